/// The time of day, behind an interface so that tests can move it.
pub trait Clock: Send + Sync {
    /// Seconds since 1970 began, UTC.
    fn now(&self) -> i64;
}

pub struct SystemClock;

impl Clock for SystemClock {
    fn now(&self) -> i64 {
        jiff::Timestamp::now().as_second()
    }
}
