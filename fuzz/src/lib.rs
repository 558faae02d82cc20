//! What the fuzz targets in `bin/` share.

pub mod imports;
pub mod items;
pub mod json;
pub mod vault_file;

use std::{env, sync::LazyLock};

pub const NOW: i64 = 1_800_000_000;

/// Set while the seeds alone are run. One that is refused shows a target gone stale.
pub static MUST_ACCEPT: LazyLock<bool> = LazyLock::new(|| env::var_os("MUST_ACCEPT").is_some());

/// Declares a target: a function that says whether the parser accepted its input.
#[macro_export]
macro_rules! target {
    ($accepts:expr) => {
        libfuzzer_sys::fuzz_target!(|input: &[u8]| {
            let accepted = $accepts(input);
            assert!(accepted || !*$crate::MUST_ACCEPT, "this seed is refused");
        });
        libfuzzer_sys::fuzz_mutator!(|input: &mut [u8], size: usize, most: usize, seed: u32| {
            $crate::json::mutate(input, size, most, seed)
                .unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(input, size, most))
        });
    };
}
