//! What happens to a vault's security, and the guardian's own record of it.

use serde::{Deserialize, Serialize};

use crate::mail::messages::{local_time, one_line};

const MOST_ENTRIES: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
#[strum(serialize_all = "snake_case")]
pub enum Event {
    RecoveryStarted,
    WaitStarted {
        ends_at: i64,
    },
    RecoveryCancelled,
    RecoveryWithdrawn,
    RecoveryCompleted,
    FailedUnlock,
    PasswordChanged,
    Reencrypted,
    ProfileChanged,
    /// A factor, a device or the level. `what` is a sentence.
    FactorsChanged {
        what: String,
    },
    GuardianChanged,
}

/// The groups in which alerts are switched.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Topic {
    Recovery,
    FailedUnlocks,
    Password,
    Profile,
    Factors,
}

impl Event {
    pub(crate) fn topic(&self) -> Topic {
        match self {
            Self::RecoveryStarted
            | Self::WaitStarted { .. }
            | Self::RecoveryCancelled
            | Self::RecoveryWithdrawn
            | Self::RecoveryCompleted => Topic::Recovery,
            Self::FailedUnlock => Topic::FailedUnlocks,
            Self::PasswordChanged | Self::Reencrypted => Topic::Password,
            Self::ProfileChanged => Topic::Profile,
            Self::FactorsChanged { .. } | Self::GuardianChanged => Topic::Factors,
        }
    }

    /// Fixed text, so nothing that a user typed reaches a mail header.
    pub fn headline(&self) -> &'static str {
        match self {
            Self::RecoveryStarted => "A recovery of your vault was started",
            Self::WaitStarted { .. } => "A recovery of your vault is waiting",
            Self::RecoveryCancelled => "A recovery of your vault was cancelled",
            Self::RecoveryWithdrawn => "A recovery of your vault was withdrawn",
            Self::RecoveryCompleted => "Your vault was recovered",
            Self::FailedUnlock => "Someone failed to unlock your vault",
            Self::PasswordChanged => "Your master password was changed",
            Self::Reencrypted => "Your vault was encrypted with a new key",
            Self::ProfileChanged => "Your vault's security profile was changed",
            Self::FactorsChanged { .. } => "The ways to recover your vault were changed",
            Self::GuardianChanged => "Your vault's email or alert settings were changed",
        }
    }
}

/// An event, or a run of the same one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    pub event: Event,
    /// When it last happened.
    pub at: i64,
    pub count: u32,
}

impl Entry {
    pub(crate) fn new(event: Event, at: i64) -> Self {
        Self { event, at, count: 1 }
    }

    pub(crate) fn absorb(&mut self, later: &Self) {
        self.at = later.at;
        self.count = self.count.saturating_add(later.count);
    }

    /// One sentence, for a mail or a desktop notice.
    pub fn sentence(&self) -> String {
        let headline = self.event.headline();
        let text = match &self.event {
            Event::WaitStarted { ends_at } => format!("{headline} until {}", local_time(*ends_at)),
            Event::FactorsChanged { what } => one_line(what.trim_end_matches('.')),
            _ => headline.to_owned(),
        };
        match self.count {
            1 => format!("{text}."),
            count => format!("{text} ({count} times)."),
        }
    }
}

/// Holds events until the vault is next unlocked and its audit trail takes them.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Log(pub Vec<Entry>);

impl Log {
    pub fn push(&mut self, event: Event, now: i64) {
        let entry = Entry::new(event, now);
        match self.0.last_mut() {
            Some(last) if last.event == entry.event => last.absorb(&entry),
            _ => self.0.push(entry),
        }
        if self.0.len() > MOST_ENTRIES {
            // From the middle, so that a flood pushes out neither how it began nor how it ended.
            self.0.remove(MOST_ENTRIES / 2);
        }
    }

    /// An entry that has grown since it was read keeps the difference.
    pub fn remove(&mut self, taken: &[Entry]) {
        for taken in taken {
            let is_same = |entry: &&mut Entry| entry.event == taken.event && entry.count > 0;
            if let Some(entry) = self.0.iter_mut().find(is_same) {
                entry.count = entry.count.saturating_sub(taken.count);
            }
        }
        self.0.retain(|entry| entry.count > 0);
    }
}
