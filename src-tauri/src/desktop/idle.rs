use std::time::Duration;

/// How long an unlocked vault has gone unused. Times are readings of `uptime::now`.
pub struct Idle {
    last_use: Duration,
}

impl Idle {
    pub fn starting(now: Duration) -> Self {
        Self { last_use: now }
    }

    pub fn has_run_out(&self, now: Duration, limit: Option<Duration>) -> bool {
        limit.is_some_and(|limit| now.saturating_sub(self.last_use) >= limit)
    }

    /// A use that comes too late does not count: the key that wakes the computer must not keep
    /// the vault open.
    pub fn note_use(&mut self, now: Duration, limit: Option<Duration>) {
        if !self.has_run_out(now, limit) {
            self.last_use = now;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LIMIT: Option<Duration> = Some(Duration::from_mins(30));

    #[test]
    fn each_use_starts_the_time_again() {
        let mut idle = Idle::starting(Duration::ZERO);
        idle.note_use(Duration::from_mins(29), LIMIT);
        assert!(!idle.has_run_out(Duration::from_mins(58), LIMIT));
        assert!(idle.has_run_out(Duration::from_mins(59), LIMIT));
        assert!(!idle.has_run_out(Duration::from_hours(1000), None));
    }

    #[test]
    fn the_first_key_after_a_night_of_hibernation_does_not_keep_the_vault_open() {
        let mut idle = Idle::starting(Duration::ZERO);
        let morning = Duration::from_hours(8);
        idle.note_use(morning, LIMIT);
        assert!(idle.has_run_out(morning, LIMIT));
    }
}
