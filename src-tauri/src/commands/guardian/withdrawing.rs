//! Withdrawing a waiting recovery while the vault is locked, with what started it.

use serde::{Deserialize, Serialize};
use sparekey_engine::{crypto::Id, recovery::ShareProgress};
use ts_rs::TS;

use super::watching::{announce, attempt_on};
use crate::shell::{Result, Secret, Shell, ShellError};

#[derive(Clone, Copy, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Proof {
    Key,
    Shares,
}

#[derive(Serialize, TS)]
#[serde(tag = "state", rename_all = "camelCase")]
pub enum Withdrawal {
    NeedsOtherHalf,
    NeedsShares { shares: ShareProgress },
    Done,
}

/// `typed` is everything entered so far, so that no factor is kept between calls.
pub fn withdraw_wait_with(
    shell: &Shell,
    vault: Id,
    proof: Proof,
    typed: Vec<Secret>,
) -> Result<Withdrawal> {
    let mut attempt = attempt_on(shell, vault).ok_or(ShellError::VaultNotAtHand)?;
    for text in &typed {
        match proof {
            Proof::Key => attempt.factors.add_key(text).map(drop),
            Proof::Shares => attempt.factors.add_share(text).map(drop),
        }?;
    }
    if attempt.factors.held().is_empty() {
        return Ok(match proof {
            Proof::Key => Withdrawal::NeedsOtherHalf,
            Proof::Shares => Withdrawal::NeedsShares { shares: attempt.factors.share_progress() },
        });
    }
    let gates = shell.engine().gates(&attempt)?;
    gates.withdraw_wait()?;
    announce(shell);
    Ok(Withdrawal::Done)
}
