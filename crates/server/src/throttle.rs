//! Limits on how often something may be tried, shared by all instances.

use sparekey_sync::Refusal;

use crate::{App, HOUR, MINUTE, failure::Result};

pub(crate) struct Limit {
    name: &'static str,
    tries: i64,
    period: i64,
}

const fn limit(name: &'static str, tries: i64, period: i64) -> Limit {
    Limit { name, tries, period }
}

/// By network: every call that needs no signature.
pub(crate) const UNSIGNED_CALLS: Limit = limit("unsigned", 120, 15 * MINUTE);
/// By user name, whether or not it exists.
pub(crate) const SIGN_INS: Limit = limit("sign-in", 10, 15 * MINUTE);
/// By network.
pub(crate) const RECOVERY_STARTS: Limit = limit("recover", 1, HOUR);
/// For the whole server. Past the first, the second takes over.
pub(crate) const ALL_RECOVERY_STARTS: Limit = limit("all-recover", 100, HOUR);
pub(crate) const RECOVERY_BACK_OFF: Limit = limit("back-off", 1, MINUTE);
/// By account: messages that its owner can cause.
pub(crate) const MESSAGES: Limit = limit("messages", 10, HOUR);

impl App {
    /// Counts one try, before it is known to be right or wrong.
    pub(crate) async fn count_try(&self, limit: &Limit, subject: &str) -> Result<()> {
        let now = self.now();
        let count = sqlx::query_as(
            "INSERT INTO throttles VALUES ($1, 1, $2) ON CONFLICT (name) DO UPDATE SET
               count = CASE WHEN throttles.resets_at <= $3 THEN 1 ELSE throttles.count + 1 END,
               resets_at = CASE WHEN throttles.resets_at <= $3 THEN $2 ELSE throttles.resets_at END
             RETURNING count, resets_at",
        );
        let count =
            count.bind(format!("{} {subject}", limit.name)).bind(now + limit.period).bind(now);
        // Read to the end, because SQLite commits only then.
        let rows: Vec<(i64, i64)> = count.fetch_all(self.pool()).await?;
        match rows[..] {
            [(count, resets_at)] if count > limit.tries => {
                Err(Refusal::TooManyTries { seconds: resets_at - now }.into())
            }
            _ => Ok(()),
        }
    }

    pub(crate) async fn forget_tries(&self, limit: &Limit, subject: &str) -> Result<()> {
        let forget = sqlx::query("DELETE FROM throttles WHERE name = $1");
        forget.bind(format!("{} {subject}", limit.name)).execute(self.pool()).await?;
        Ok(())
    }
}
