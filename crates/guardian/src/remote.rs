//! The same calls, whether the guardian runs here or on a server.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use sparekey_crypto::{Bytes, Id, Key};
use webauthn_rs::prelude::{PublicKeyCredential, RequestChallengeResponse};

use crate::{
    Claim, CodeSent, Entry, Error, Guardian, PasskeyCredential, Standing, Status, Update,
    WaitStatus, mail::Address,
};

/// Carries a call to [`Guardian::answer`], showing what [`Call::needs`].
pub trait Relay: Send + Sync {
    fn relay(&self, call: &Call) -> Result<Value, Error>;
}

#[derive(Clone)]
pub enum AnyGuardian {
    Here(Guardian),
    Hosted(Arc<dyn Relay>),
}

/// Who may make a call.
pub enum Needs<'a> {
    /// Anyone, with the proof of a key, shares or device among these.
    Proofs(&'a [Key]),
    /// An enrolled device, locked or not.
    Device,
    /// An enrolled device with the vault unlocked.
    Owner,
}

macro_rules! calls {
    ($($variant:ident = $name:ident($($argument:ident: &$kind:ty),*) -> $output:ty;)*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(tag = "call", rename_all = "camelCase", rename_all_fields = "camelCase")]
        pub enum Call {
            $($variant { $($argument: <$kind as ToOwned>::Owned),* },)*
        }

        impl Guardian {
            /// Whoever calls this must have checked what the call [`Call::needs`].
            pub fn answer(&self, call: &Call) -> Result<Value, Error> {
                let answer = match call {
                    $(Call::$variant { $($argument),* } => {
                        serde_json::to_value(self.$name($($argument),*)?)
                    })*
                };
                answer.map_err(|_| Error::GuardianDamaged)
            }
        }

        impl AnyGuardian {
            $(pub fn $name(&self, $($argument: &$kind),*) -> Result<$output, Error> {
                match self {
                    Self::Here(guardian) => guardian.$name($($argument),*),
                    Self::Hosted(server) => {
                        let call = Call::$variant { $($argument: $argument.to_owned()),* };
                        serde_json::from_value(server.relay(&call)?).map_err(|_| unintelligible())
                    }
                }
            })*
        }
    };
}

calls! {
    SendCode = send_code(claim: &Claim, address: &Address) -> CodeSent;
    RedeemCode = redeem_code(claim: &Claim, code: &str) -> Key;
    ChallengePasskeys = challenge_passkeys(claim: &Claim) -> RequestChallengeResponse;
    RedeemAssertion = redeem_assertion(claim: &Claim, assertion: &PublicKeyCredential) -> Key;
    StartWait = start_wait(claim: &Claim, token: &Key) -> WaitStatus;
    FinishWait = finish_wait(claim: &Claim, token: &Key) -> Key;
    WithdrawWait = withdraw_wait(standing: &Standing, token: &Key) -> ();
    RunningWait = running_wait(standing: &Standing) -> Option<WaitStatus>;

    Status = status() -> Status;
    CancelWait = cancel_wait() -> ();
    NoteFailedUnlocks = note_failed_unlocks(times: &[i64]) -> ();
    TakeNotices = take_notices() -> Vec<Entry>;

    Apply = apply(update: &Update) -> ();
    Disown = disown(current: &[Bytes], cancelled: &[Bytes]) -> ();
    NoteUnlock = note_unlock() -> Status;
    CancelWaitAsOwner = cancel_wait_as_owner() -> ();
    ForgetEvents = forget_events(events: &[Entry]) -> ();
    CheckAddress = check_address(address: &Address) -> ();
    SendTestMessage = send_test_message(address: &Address) -> ();
    Passkeys = passkeys() -> Vec<(Id, PasskeyCredential)>;
}

impl Call {
    pub fn needs(&self) -> Needs<'_> {
        let standing = match self {
            Self::SendCode { claim, .. }
            | Self::RedeemCode { claim, .. }
            | Self::ChallengePasskeys { claim }
            | Self::RedeemAssertion { claim, .. }
            | Self::StartWait { claim, .. }
            | Self::FinishWait { claim, .. } => &claim.standing,
            Self::WithdrawWait { standing, .. } | Self::RunningWait { standing } => standing,
            Self::Status {}
            | Self::CancelWait {}
            | Self::NoteFailedUnlocks { .. }
            | Self::TakeNotices {} => return Needs::Device,
            _ => return Needs::Owner,
        };
        match standing {
            Standing::Proofs(proofs) => Needs::Proofs(proofs),
            Standing::Owner => Needs::Owner,
        }
    }
}

fn unintelligible() -> Error {
    Error::GuardianUnavailable(
        "The server's answer makes no sense to this Sparekey. Update both, then try again.".into(),
    )
}
