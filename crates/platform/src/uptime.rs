//! A clock for time-outs.

use std::time::Duration;

/// Time since an arbitrary start. It counts sleep and hibernation, which [`std::time::Instant`]
/// does not on Linux and macOS, and setting the date does not move it.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn now() -> Duration {
    #[cfg(target_os = "linux")]
    const CLOCK: libc::clockid_t = libc::CLOCK_BOOTTIME;
    #[cfg(not(target_os = "linux"))]
    const CLOCK: libc::clockid_t = libc::CLOCK_MONOTONIC;

    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place for the result, and the clock exists on this system.
    unsafe { libc::clock_gettime(CLOCK, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

/// Time since an arbitrary start. Windows' performance counter counts sleep and hibernation.
#[cfg(windows)]
pub fn now() -> Duration {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed()
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::Command;

    const NIGHT_SECONDS: u64 = 8 * 60 * 60;

    #[test]
    #[ignore = "run by the test below"]
    fn print_reading() {
        println!("\nreading {}", super::now().as_secs());
    }

    /// A time namespace adds to the clock that counts sleep and to no other, as hibernating does.
    #[test]
    fn a_night_of_hibernation_is_counted() {
        let after_a_night = || {
            let mut unshare = Command::new("unshare");
            unshare.args(["--map-root-user", "--fork", "--time", "--boottime"]);
            unshare.arg(NIGHT_SECONDS.to_string());
            unshare
        };
        if !after_a_night().arg("true").status().is_ok_and(|status| status.success()) {
            return eprintln!("skipped: this system allows no time namespace");
        }
        let evening = super::now().as_secs();
        let arguments = ["--ignored", "--nocapture", "uptime::tests::print_reading"];
        let run = after_a_night().arg(std::env::current_exe().unwrap()).args(arguments).output();
        let output = String::from_utf8(run.unwrap().stdout).unwrap();
        let morning = output.lines().find_map(|line| line.strip_prefix("reading ")).unwrap();
        assert!(morning.parse::<u64>().unwrap() >= evening + NIGHT_SECONDS);
    }
}
