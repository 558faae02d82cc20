//! What a simulation replaces, so that thousands of households can run from a seed.

use std::sync::OnceLock;

/// No implementation exists outside the tests.
pub trait Simulation: Send + Sync {
    /// Takes the place of Argon2id and PBKDF2.
    fn stretch(&self, secret: &[u8], salt: &[u8], output: &mut [u8]);

    /// Returns false to leave it to the operating system.
    fn fill(&self, buffer: &mut [u8]) -> bool;
}

static INSTALLED: OnceLock<&'static dyn Simulation> = OnceLock::new();

/// For the whole process. Only the first call has an effect.
pub fn install(simulation: &'static dyn Simulation) {
    INSTALLED.get_or_init(|| simulation);
}

pub(crate) fn installed() -> Option<&'static dyn Simulation> {
    INSTALLED.get().copied()
}
