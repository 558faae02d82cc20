//! Saving a copy of the vault to keep elsewhere.

use std::path::Path;

use crate::{Engine, Error};

impl Engine {
    /// Writes the unlocked vault to `path`, whatever has become of its own file. An earlier copy
    /// there is replaced, and the new one counted, only once it is whole and on the disk.
    pub fn save_copy(&mut self, path: &Path) -> Result<(), Error> {
        let target = self.home().locate(path);
        self.vault()?.save_copy(target.path())?;
        self.note_copy(target.path())
    }
}
