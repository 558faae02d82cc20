//! Which routes would work, from what the guardian really holds.

use std::collections::BTreeSet;

use sparekey_crypto::{Bytes, Id};
use sparekey_guardian::Status;
use sparekey_recovery::{Factor, FactorKind, Route, Setup};

use super::{
    VaultGuardian,
    local::Local,
    section::{is_starter, starters, uses_guardian},
    staging::held,
};
use crate::Error;

/// What the unlocked vault's guardian and server said, for [`crate::Engine::outlook_with`].
#[derive(Clone, Default)]
pub struct GuardianReport {
    pub(super) heard: Heard,
    pub(super) is_hosted: bool,
    /// The verifiers of the secrets that this computer keeps as its own.
    pub(super) devices: Vec<Bytes>,
    /// The factors that the guardian is taken to know while it cannot say.
    pub(super) told: BTreeSet<Id>,
    /// What a linked vault's server said of the keys and shares that may start a freeze.
    pub(super) server: Heard,
}

#[derive(Clone, Default)]
pub(super) enum Heard {
    /// It was not asked, and is taken to be in order.
    #[default]
    Assumed,
    /// It could not be asked, for this reason.
    Silent(String),
    /// There is none on this computer.
    Absent,
    Status(Box<Status>),
}

impl From<Result<Option<Status>, Error>> for Heard {
    fn from(answer: Result<Option<Status>, Error>) -> Self {
        match answer {
            Ok(Some(status)) => Self::Status(Box::new(status)),
            Ok(None) => Self::Absent,
            Err(error) => Self::Silent(error.message),
        }
    }
}

/// Whether a route would work, from best to worst.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Prospect {
    Works,
    /// As far as is known it does, but the guardian cannot be asked now, for this reason.
    Unasked(String),
    /// As far as is known it does, on another computer.
    Elsewhere,
    /// The guardian has not been told of its papers, for this reason.
    Untold(String),
    Disabled,
    Lost,
}

impl Prospect {
    /// Nothing is known to be wrong with it.
    pub fn is_fair(&self) -> bool {
        matches!(self, Self::Works | Self::Unasked(_) | Self::Elsewhere)
    }

    /// Why it is not simply "yes", and what would help.
    pub fn text(&self) -> String {
        match self {
            Self::Works => String::new(),
            Self::Unasked(why) => {
                format!("It takes the guardian, which cannot be asked now. {why}")
            }
            Self::Elsewhere => "It works only on the computer that has the guardian.".into(),
            Self::Untold(why) => format!("The guardian has not been told of the new papers. {why}"),
            Self::Disabled => "A cancelled recovery disabled the key or shares that it takes. \
                Replace them."
                .into(),
            Self::Lost => {
                "The guardian lacks what it takes, as after a server was restored from a \
                backup. Unlock with the master password to renew its secrets, and check the \
                email address under Recovery."
                    .into()
            }
        }
    }
}

const GO_THERE: &str = "It is on another computer: use Sparekey there, or keep a spare route.";

impl GuardianReport {
    pub(crate) fn silent(why: &str) -> Self {
        let silent = Heard::Silent(why.to_owned());
        Self { heard: silent.clone(), server: silent, ..Self::default() }
    }

    pub(crate) fn prospect(&self, route: &Route, setup: &Setup) -> Prospect {
        let gates = || route.iter().filter(|kind| kind.is_held_by_guardian());
        if gates().next().is_none() {
            return Prospect::Works;
        }
        let is_told = |kind: &FactorKind| {
            !concerns_guardian(*kind) || setup.of_kind(*kind).any(|it| self.told.contains(&it.id()))
        };
        let if_told = |prospect, why: &str| match route.iter().all(is_told) {
            true => prospect,
            false => Prospect::Untold(why.to_owned()),
        };
        let status = match &self.heard {
            Heard::Assumed => return Prospect::Works,
            Heard::Silent(why) => return if_told(Prospect::Unasked(why.clone()), why),
            Heard::Absent => return if_told(Prospect::Elsewhere, GO_THERE),
            Heard::Status(status) => status,
        };
        let is_held = |kind: &FactorKind| setup.of_kind(*kind).any(|it| held(status, it).is_some());
        if !self.is_hosted && !gates().any(is_held) {
            return if_told(Prospect::Elsewhere, GO_THERE);
        }
        let lacks_address = self.is_hosted && status.address.is_none();
        if !gates().all(is_held) || (lacks_address && route.contains(&FactorKind::Email)) {
            return Prospect::Lost;
        }
        let is_here = |factor: &Factor| self.devices.contains(factor.public.verifier());
        match admits(status, route, setup) {
            Prospect::Works
                if route.contains(&FactorKind::Device)
                    && !setup.of_kind(FactorKind::Device).any(is_here) =>
            {
                if_told(Prospect::Elsewhere, "This computer's keychain must be unlocked.")
            }
            prospect => prospect,
        }
    }

    /// Whether the key or shares of `route` would start the server's freeze.
    pub(crate) fn freeze_prospect(&self, route: &Route, setup: &Setup) -> Prospect {
        match &self.server {
            Heard::Assumed => Prospect::Works,
            Heard::Silent(why) => Prospect::Unasked(why.clone()),
            Heard::Absent => Prospect::Lost,
            Heard::Status(status) => admits(status, route, setup),
        }
    }

    /// The best that any route of `setup` offers.
    pub(super) fn best(&self, setup: &Setup) -> Prospect {
        let prospects = setup.routes().into_iter().map(|route| self.prospect(&route, setup));
        prospects.min().unwrap_or(Prospect::Lost)
    }

    pub(crate) fn leaves_a_way_in(&self, setup: &Setup) -> bool {
        self.best(setup).is_fair()
    }

    pub(crate) fn knows_all_starters(&self, setup: &Setup) -> bool {
        self.untold(setup).is_empty()
    }

    /// The factors of `setup` that the guardian is not known to have.
    pub(super) fn untold(&self, setup: &Setup) -> BTreeSet<Id> {
        let is_ours = |status: &Status| self.is_hosted || holds_a_gate(status, setup);
        let is_known = |factor: &Factor| match &self.heard {
            Heard::Assumed => true,
            Heard::Status(status) if is_ours(status) && is_starter(factor.kind()) => {
                status.counts_on(&factor.proof_hash)
            }
            Heard::Status(status) if held(status, factor).is_some() => true,
            _ => self.told.contains(&factor.id()),
        };
        // A guardian that only sends alerts is on no route, and needs to know nothing.
        let is_relied_on = setup.routes().iter().flatten().any(|kind| kind.is_held_by_guardian());
        let concerned = setup.factors().filter(|it| is_relied_on && concerns_guardian(it.kind()));
        concerned.filter(|factor| !is_known(factor)).map(Factor::id).collect()
    }
}

pub(super) fn holds_a_gate(status: &Status, setup: &Setup) -> bool {
    setup.factors().any(|factor| held(status, factor).is_some())
}

fn concerns_guardian(kind: FactorKind) -> bool {
    is_starter(kind) || kind.is_held_by_guardian()
}

/// One starter of a route is enough to be let in.
fn admits(status: &Status, route: &Route, setup: &Setup) -> Prospect {
    let prospects = starters(setup).filter(|it| route.contains(&it.kind())).map(|starter| {
        if status.cancelled.contains(&starter.proof_hash) {
            Prospect::Disabled
        } else if status.counts_on(&starter.proof_hash) {
            Prospect::Works
        } else {
            Prospect::Untold("Sparekey tells it as soon as it takes changes again.".into())
        }
    });
    prospects.min().unwrap_or(Prospect::Lost)
}

impl Local {
    /// Raises no dialog: a keychain that is not open has none.
    pub(super) fn device_verifiers(&self) -> Vec<Bytes> {
        let kept = self.check_keychain_is_open().and_then(|()| self.belongings());
        kept.map(|kept| kept.device_verifiers()).unwrap_or_default()
    }
}

impl VaultGuardian {
    /// Tells the guardian what it has missed, and asks it and the server. Raises no dialog.
    pub fn report(&self) -> GuardianReport {
        let is_hosted = self.local.is_hosted();
        let mut report = GuardianReport {
            is_hosted,
            told: self.section.told(&self.setup),
            ..Default::default()
        };
        if uses_guardian(&self.setup) {
            report.heard = self.catch_up().into();
        }
        if self.setup.has(FactorKind::Device) {
            report.devices = self.local.device_verifiers();
        }
        report.server = match self.local.on_server() {
            Some(_) if is_hosted && uses_guardian(&self.setup) => report.heard.clone(),
            Some(server) => server.status().map(Some).map_err(Error::from).into(),
            None => Heard::Assumed,
        };
        report
    }
}
