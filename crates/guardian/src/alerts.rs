//! Alerts: switched by topic, batched, and queued until they are delivered.

use std::mem;

use serde::{Deserialize, Serialize};

use crate::{
    Entry, Error, Event, Guardian, HOUR, MINUTE, Topic,
    mail::{Address, MailError, messages},
};

/// Fewer than this in a row are taken for typing mistakes.
const FAILED_UNLOCKS_TO_ALERT: u32 = 3;
const FAILED_UNLOCKS_GAP: i64 = HOUR;
const BURST: usize = 5;
const BURST_PERIOD: i64 = 30 * MINUTE;
/// How long a sender has before another may assume that it crashed.
const TIME_TO_SEND: i64 = 3 * MINUTE;
const MOST_ENTRIES: usize = 20;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
pub struct AlertSettings {
    pub email: bool,
    pub desktop: bool,
    pub muted: Vec<Topic>,
}

impl Default for AlertSettings {
    fn default() -> Self {
        Self { email: true, desktop: true, muted: Vec::new() }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Alerts {
    pub settings: AlertSettings,
    /// Present only while email alerts or the wait are on.
    pub address: Option<Address>,
    outbox: Vec<Batch>,
    notices: Vec<Entry>,
    sent_at: Vec<i64>,
    failed_unlocks: FailedUnlocks,
    pub last_failure: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct FailedUnlocks {
    in_a_row: u32,
    unreported: Option<Entry>,
    /// Whether the unreported ones include a run long enough to matter.
    due: bool,
    reported_at: Option<i64>,
}

/// One message. It names its own recipient, so the old mailbox hears that it was replaced.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Batch {
    to: Address,
    entries: Vec<Entry>,
    not_before: i64,
    failures: u32,
    /// Set while somebody is sending it; it then takes no more entries.
    ticket: Option<u64>,
}

fn add_entry(entries: &mut Vec<Entry>, entry: Entry) {
    if let Some(same) = entries.iter_mut().find(|known| known.event == entry.event) {
        return same.absorb(&entry);
    }
    if entries.len() >= MOST_ENTRIES {
        entries.remove(MOST_ENTRIES / 2);
    }
    entries.push(entry);
}

impl Alerts {
    pub fn raise(&mut self, event: Event, now: i64) {
        let entry = Entry::new(event, now);
        if entry.event != Event::FailedUnlock {
            return self.queue(entry);
        }
        let failed = &mut self.failed_unlocks;
        failed.in_a_row = failed.in_a_row.saturating_add(1);
        failed.due |= failed.in_a_row >= FAILED_UNLOCKS_TO_ALERT;
        match &mut failed.unreported {
            Some(unreported) => unreported.absorb(&entry),
            None => failed.unreported = Some(entry),
        }
    }

    pub fn note_unlock(&mut self) {
        self.failed_unlocks.in_a_row = 0;
        if !self.failed_unlocks.due {
            self.failed_unlocks.unreported = None;
        }
    }

    pub fn queued(&self) -> usize {
        self.outbox.iter().map(|batch| batch.entries.len()).sum()
    }

    pub fn are_pending(&self) -> bool {
        self.failed_unlocks.due || !self.outbox.is_empty() || !self.notices.is_empty()
    }

    fn queue(&mut self, entry: Entry) {
        // A wait that nobody hears of protects nobody, so no switch silences it.
        let is_forced = matches!(entry.event, Event::WaitStarted { .. });
        let is_wanted = !self.settings.muted.contains(&entry.event.topic());
        if is_forced || (is_wanted && self.settings.desktop) {
            add_entry(&mut self.notices, entry.clone());
        }
        let Some(to) = &self.address else { return };
        if !(is_forced || (is_wanted && self.settings.email)) {
            return;
        }
        match self.outbox.iter_mut().find(|batch| batch.to == *to && batch.ticket.is_none()) {
            Some(batch) => {
                add_entry(&mut batch.entries, entry);
                if is_forced {
                    batch.not_before = 0;
                }
            }
            None => self.outbox.push(Batch {
                to: to.clone(),
                entries: vec![entry],
                not_before: 0,
                failures: 0,
                ticket: None,
            }),
        }
    }

    fn queue_failed_unlocks(&mut self, now: i64) {
        let failed = &mut self.failed_unlocks;
        let is_resting =
            failed.reported_at.is_some_and(|at| (at..at + FAILED_UNLOCKS_GAP).contains(&now));
        if failed.due && !is_resting {
            failed.due = false;
            failed.reported_at = Some(now);
            if let Some(entry) = failed.unreported.take() {
                self.queue(entry);
            }
        }
    }

    fn claim_batch(&mut self, now: i64) -> Option<Batch> {
        self.queue_failed_unlocks(now);
        self.sent_at.retain(|at| (*at..at + BURST_PERIOD).contains(&now));
        if self.sent_at.len() >= BURST {
            return None;
        }
        // A time further off than any delay we set was written under a wrong clock.
        let is_due = |batch: &&mut Batch| !(1..=HOUR).contains(&(batch.not_before - now));
        let batch = self.outbox.iter_mut().find(is_due)?;
        batch.not_before = now + TIME_TO_SEND;
        batch.ticket = Some(u64::from_le_bytes(sparekey_crypto::random::bytes()));
        Some(batch.clone())
    }

    fn settle_batch(&mut self, ticket: Option<u64>, outcome: &Result<(), MailError>, now: i64) {
        let Some(position) = self.outbox.iter().position(|batch| batch.ticket == ticket) else {
            return;
        };
        let mut batch = self.outbox.remove(position);
        self.last_failure = outcome.as_ref().err().map(MailError::to_string);
        match outcome {
            Ok(()) => self.sent_at.push(now),
            // A former mailbox may be gone for good.
            Err(MailError::RecipientRefused(_)) if self.address.as_ref() != Some(&batch.to) => {}
            Err(_) => {
                batch.not_before = now + (MINUTE << batch.failures.min(4));
                batch.failures = batch.failures.saturating_add(1);
                batch.ticket = None;
                let joins = |later: &mut Batch| later.to == batch.to && later.ticket.is_none();
                let later: Vec<Batch> = self.outbox.extract_if(.., joins).collect();
                for entry in later.into_iter().flat_map(|later| later.entries) {
                    add_entry(&mut batch.entries, entry);
                }
                self.outbox.push(batch);
            }
        }
    }
}

impl Guardian {
    pub fn note_failed_unlocks(&self, times: &[i64]) -> Result<(), Error> {
        self.transact(|state, _| {
            times.iter().for_each(|at| state.record(Event::FailedUnlock, *at));
            Ok(())
        })
    }

    /// Sends the mail that is due. What fails stays queued, and [`crate::Status`] says why.
    /// Call it after anything that raises an alert, and every minute or so.
    pub fn deliver_alerts(&self) -> Result<(), Error> {
        for _ in 0..BURST {
            let (batch, vault_name) = self.transact(|state, now| {
                Ok((state.alerts.claim_batch(now), state.vault_name.clone()))
            })?;
            let Some(batch) = batch else { break };
            let link = || self.mailer.cancel_link();
            let outcome =
                self.mailer.send(&messages::alert(&batch.to, &vault_name, &batch.entries, link));
            self.transact(|state, now| {
                state.alerts.settle_batch(batch.ticket, &outcome, now);
                Ok(())
            })?;
        }
        Ok(())
    }

    /// The alerts to show on the desktop. Each is handed out once.
    pub fn take_notices(&self) -> Result<Vec<Entry>, Error> {
        self.transact(|state, now| {
            state.alerts.queue_failed_unlocks(now);
            Ok(mem::take(&mut state.alerts.notices))
        })
    }
}
