//! A change in plain words, for the user, the audit trail and alerts.

use serde::Serialize;
use sparekey_crypto::{Cipher, Profile};
use sparekey_recovery::{Factor, FactorKind, Level, Policy, Setup};

use super::Change;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[ts(rename = "ChangeStep")]
pub struct Step {
    /// The audit trail's code for it.
    pub event: &'static str,
    pub text: String,
}

pub(super) const REPLACED: &str = "factor_replaced";
pub(super) const PAPERS_MADE: &str = "papers_made";

fn step(event: &'static str, text: impl Into<String>) -> Step {
    Step { event, text: text.into() }
}

impl Change {
    /// What committing does, worded as done.
    pub fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        if self.before.generation.is_none() {
            steps.push(step("vault_created", "The vault was created."));
        } else {
            steps.extend(self.protection_steps());
        }
        if self.fork.is_some() {
            steps.push(step(
                "fork_joined",
                "Security changes made apart on two devices were joined.",
            ));
        }
        steps.extend(policy_steps(self.before.setup.policy, self.setup.policy));
        steps.extend(factor_steps(&self.before.setup.confirmed(), &self.setup.confirmed()));
        steps.extend(unconfirmed_steps(&self.before.setup, &self.setup));
        steps.extend(self.server_step());
        steps.extend(self.further_steps.iter().cloned());
        if self.rotates() {
            steps.push(step("key_rotated", "The vault was encrypted again under a new key."));
        }
        steps
    }

    fn protection_steps(&self) -> impl Iterator<Item = Step> {
        let used: Vec<&str> = self.recovered_with.iter().map(|kind| kind.name()).collect();
        let profile = match self.profile {
            Profile::Standard => "Standard",
            Profile::Hardened => "Hardened",
            Profile::Paranoid => "Paranoid",
            Profile::Legacy => "Legacy",
            Profile::Custom { .. } => "Custom",
        };
        let cipher = match self.cipher {
            Cipher::Aes256Gcm => "AES-256-GCM",
            Cipher::XChaCha20Poly1305 => "XChaCha20-Poly1305",
        };
        let steps = [
            (
                !used.is_empty(),
                step(
                    "recovery_completed",
                    format!("The vault was recovered with: {}.", used.join(", ")),
                ),
            ),
            (self.password_is_new, step("password_changed", "A new master password was set.")),
            (
                self.profile != self.before.profile,
                step("profile_changed", format!("The profile was changed to {profile}.")),
            ),
            (
                self.cipher != self.before.cipher,
                step("cipher_changed", format!("The cipher was changed to {cipher}.")),
            ),
        ];
        steps.into_iter().filter_map(|(happened, step)| happened.then_some(step))
    }
}

fn policy_steps(before: Policy, after: Policy) -> Vec<Step> {
    let level = match after.level {
        Level::Offline => "Offline",
        Level::One => "1",
        Level::Two => "2",
        Level::Three => "3",
    };
    let switches = [
        ("Requiring a further factor", before.further_factor, after.further_factor),
        ("The spare route", before.spare_route, after.spare_route),
        ("Making recovery wait", before.wait, after.wait),
        ("Recovery by heirs", before.heirs, after.heirs),
    ];
    let switched = switches.into_iter().filter(|(_, was, is)| was != is);
    let switched = switched
        .map(|(name, _, on)| format!("{name} was turned {}.", if on { "on" } else { "off" }));
    let level = (before.level != after.level)
        .then(|| format!("The security level was changed to {level}."));
    level.into_iter().chain(switched).map(|text| step("policy_changed", text)).collect()
}

fn factor_steps(before: &Setup, after: &Setup) -> Vec<Step> {
    let mut steps = Vec::new();
    for factor in after.factors() {
        let name = subject(factor);
        let replaces = |old: &Factor| old.name == factor.name && after.factor(old.id()).is_none();
        match before.factor(factor.id()) {
            None if before.of_kind(factor.kind()).any(replaces) => {
                steps.push(step(REPLACED, format!("{name} was replaced.")));
            }
            None => steps.push(step("factor_added", format!("{name} was added."))),
            Some(old) if old.name != factor.name => {
                steps.push(step(
                    "factor_changed",
                    format!("{} was renamed “{}”.", subject(old), factor.name),
                ));
            }
            Some(_) => {}
        }
        let unlocks =
            |setup: &Setup| setup.unlocking_passkeys().any(|passkey| passkey.id() == factor.id());
        if unlocks(before) != unlocks(after) {
            let can = if unlocks(after) { "can now" } else { "can no longer" };
            steps.push(step("factor_changed", format!("{name} {can} unlock the vault by itself.")));
        }
    }
    for old in before.factors().filter(|old| after.factor(old.id()).is_none()) {
        let successors: Vec<&Factor> =
            after.of_kind(old.kind()).filter(|new| new.name == old.name).collect();
        if successors.iter().any(|new| before.factor(new.id()).is_none()) {
            continue;
        }
        steps.push(if old.kind() == FactorKind::OneTimeCode && !successors.is_empty() {
            step("code_spent", format!("A one-time code was spent; {} left.", successors.len()))
        } else {
            step("factor_removed", format!("{} was removed.", subject(old)))
        });
    }
    // Each of a set's ten codes is a factor.
    steps.dedup();
    steps
}

fn unconfirmed_steps(before: &Setup, after: &Setup) -> Vec<Step> {
    let only_in = |one: &Setup, other: &Setup, event, what: &str| -> Vec<Step> {
        let new = one.factors().filter(|new| new.unconfirmed && other.factor(new.id()).is_none());
        let name = |new| subject(new).replacen("The ", "A new ", 1);
        new.map(|new| step(event, format!("{} {what}.", name(new)))).collect()
    };
    let mut steps = only_in(after, before, PAPERS_MADE, "was made, and is not confirmed yet");
    steps.extend(only_in(before, after, "papers_discarded", "was discarded unconfirmed"));
    steps.dedup();
    steps
}

/// A factor as the start of a sentence.
pub(crate) fn subject(factor: &Factor) -> String {
    let noun = match factor.kind() {
        FactorKind::RecoveryKey => "The recovery key",
        FactorKind::Trustees => "The set of trustees' shares",
        FactorKind::OneTimeCode => "The list of one-time codes",
        FactorKind::Passkey => "The passkey",
        FactorKind::SecurityKey => "The security key",
        FactorKind::Device => "The secret kept on this computer",
        FactorKind::Email => "The secret behind email codes",
        FactorKind::Wait => "The secret behind the wait",
    };
    if factor.name.is_empty() { noun.to_owned() } else { format!("{noun} “{}”", factor.name) }
}
