//! The wait for someone who has a key or shares but no copy of the vault.
//!
//! Without the vault's salt they cannot make a guardian proof, so the server that runs the guardian
//! recognises them itself, and names their starter. No secret is released this way.

use sparekey_crypto::Bytes;

use crate::{Error, Guardian, WaitStatus};

impl Guardian {
    pub fn start_freeze(&self, starter: &Bytes) -> Result<WaitStatus, Error> {
        self.transact(|state, now| {
            let starters = state.admitted(|known| known.proof_hash == *starter, now)?;
            state.open_request(starters, None, now)
        })
    }

    /// The open request, if it is a freeze that `starter` began.
    pub fn freeze_of(&self, starter: &Bytes) -> Result<Option<WaitStatus>, Error> {
        self.transact(|state, _| {
            let own = state.request.as_ref().filter(|request| request.is_freeze_by(starter));
            Ok(own.map(|request| request.status))
        })
    }
}
