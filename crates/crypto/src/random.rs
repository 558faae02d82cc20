//! Randomness, always straight from the operating system.

/// # Panics
/// If the system has no randomness to give: nothing safe can be done without it.
pub fn fill(buffer: &mut [u8]) {
    #[cfg(feature = "simulation")]
    if crate::simulation::installed().is_some_and(|simulation| simulation.fill(buffer)) {
        return;
    }
    getrandom::fill(buffer).expect("the system's random number generator failed");
}

pub fn bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    fill(&mut bytes);
    bytes
}

/// A uniform number in `0..bound`.
///
/// # Panics
/// If `bound` is zero.
pub fn below(bound: usize) -> usize {
    let bound = bound as u64;
    // Draws from the last, partial run of `bound` values would favour small results.
    let whole_runs_end = u64::MAX - u64::MAX % bound;
    loop {
        let draw = u64::from_le_bytes(bytes());
        if draw < whole_runs_end {
            return (draw % bound) as usize;
        }
    }
}
