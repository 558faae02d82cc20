//! Which of a vault's places have its newest password and papers, and what to keep until all do.

mod record;

use std::collections::BTreeSet;

use record::Record;
pub(crate) use record::{Opening, Seen};
use serde::Serialize;
use sparekey_crypto::Id;
use sparekey_recovery::{Factor, FactorKind, Setup};

use crate::{Engine, Error, guardian, sync::server::ServerSection};

/// Something that must know the vault's password and papers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum PlaceKind {
    Folder,
    Server,
    Guardian,
    Computer,
    Copy,
}

/// A place that is not known to have the latest security change.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Lag {
    pub kind: PlaceKind,
    /// For [`Engine::stop_waiting_for`].
    pub computer: Option<Id>,
    /// What still works there, and what to keep until when.
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Places {
    pub lagging: Vec<Lag>,
    /// The places that are known to have the latest security change, this computer among them.
    pub in_step: Vec<String>,
    /// The kinds of which a new paper works beside the old one, until the owner chooses.
    pub unconfirmed: Vec<FactorKind>,
}

impl Places {
    /// While this is false, nothing may offer to throw old papers away or to delete old backups.
    pub fn are_settled(&self) -> bool {
        self.lagging.is_empty() && self.unconfirmed.is_empty()
    }

    pub fn lags(&self, kind: PlaceKind) -> bool {
        self.lagging.iter().any(|lag| lag.kind == kind)
    }

    fn add_lag(&mut self, kind: PlaceKind, text: impl Into<String>) {
        self.lagging.push(Lag { kind, computer: None, text: text.into() });
    }

    fn add_synced(&mut self, kind: PlaceKind, name: &str, seen: &Seen, ours: &Opening) {
        if seen.opening.as_ref() == Some(ours) {
            return self.in_step.push(format!("the {name}"));
        }
        let problem = seen.problem.as_ref().map(|why| format!(" {why}")).unwrap_or_default();
        let state = match &seen.opening {
            None => format!("Sparekey has not yet seen the {name} take this vault."),
            Some(_) => format!(
                "The {name} does not have this computer's latest security change, so it still \
                 opens with the password and papers of before."
            ),
        };
        let advice = "Keep your old kit and password as well as the new ones until it has synced.";
        self.add_lag(kind, format!("{state} {advice}{problem}"));
    }
}

impl Engine {
    /// From this computer's record: it asks nobody.
    pub fn places(&self) -> Result<Places, Error> {
        let (vault, record, setup) = (self.vault()?, self.record(), self.recovery_setup()?);
        let ours = Opening::of(vault.header());
        let mut places = Places {
            lagging: Vec::new(),
            in_step: vec!["this computer".to_owned()],
            unconfirmed: setup.unconfirmed_kinds().into_iter().collect(),
        };
        let (folder, is_linked) =
            (self.sync_file(vault.path()), ServerSection::of(vault)?.is_some());
        if folder.is_some() {
            places.add_synced(PlaceKind::Folder, "sync folder", &record.folder, &ours);
        }
        if is_linked {
            places.add_synced(PlaceKind::Server, "server", &record.server, &ours);
        }
        if guardian::is_behind(vault, &setup)? {
            let text = "The guardian has not been told of your new papers, so email codes and the \
                wait do not work with them yet. Keep your old kit until the vault has been \
                unlocked on the computer that has the guardian, with its keychain open, or until \
                the server has it.";
            places.add_lag(PlaceKind::Guardian, text);
        }
        let this = self.this_computer();
        let is_other = |id| Some(id) != this && !record.unused_computers.contains(&id);
        // One that was recovered from a synced copy has yet to join the others.
        let has_left =
            folder.is_none() && !is_linked && vault.computers().any(|(id, _)| Some(id) == this);
        for (id, computer) in vault.computers().filter(|_| !has_left) {
            if is_other(id) && has_old_papers(&computer.factors, &setup) {
                let text = format!(
                    "Your computer “{}” has not synced since the papers were replaced, so its own \
                     copy still opens with the old ones. Keep your old kit until you have \
                     unlocked Sparekey there.",
                    computer.name
                );
                places.lagging.push(Lag { kind: PlaceKind::Computer, computer: Some(id), text });
            }
        }
        let mut copies = self.copies_of(vault.path());
        copies.retain(|copy| copy.away && Some(&copy.path) != folder.as_ref());
        let is_old = |copy: &crate::outlook::KnownCopy| has_old_papers(&copy.factors(), &setup);
        if let Some(newest) = copies.first().filter(|_| folder.is_none() && !is_linked)
            && copies.iter().all(is_old)
        {
            let text = format!(
                "Your copy at {} opens only with the old papers. Keep your old kit until you have \
                 saved a fresh copy.",
                newest.path.display()
            );
            places.add_lag(PlaceKind::Copy, text);
        }
        Ok(places)
    }

    /// Whether the vault syncs, and the last try failed with every place that it syncs with.
    pub(crate) fn is_cut_off(&self) -> bool {
        let Record { folder, server, .. } = self.record();
        let is_reached = |seen: &Seen| seen.problem.is_none() && seen.opening.is_some();
        (folder.problem.is_some() || server.problem.is_some())
            && !is_reached(&folder)
            && !is_reached(&server)
    }

    /// For a computer that is lost or no longer used, and so will never catch up.
    pub fn stop_waiting_for(&mut self, computer: Id) -> Result<(), Error> {
        self.vault()?;
        self.change_record(|record| record.unused_computers.extend([computer]));
        Ok(())
    }
}

/// Whether a copy with these factors has some that are gone, and lacks one of today's papers.
fn has_old_papers(factors: &BTreeSet<Id>, setup: &Setup) -> bool {
    let is_lacking = |paper: &Factor| paper.kind().is_paper() && !factors.contains(&paper.id());
    factors.iter().any(|id| setup.factor(*id).is_none()) && setup.factors().any(is_lacking)
}
