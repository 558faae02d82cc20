use serde::{Deserialize, Serialize};

use crate::{DAY, HOUR, MINUTE, mail::MailError};

#[derive(Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error, strum::IntoStaticStr)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
#[strum(serialize_all = "snake_case")]
pub enum Error {
    /// The store's own wording, which names the cause and the next step.
    #[error("{0}")]
    GuardianUnavailable(String),
    #[error(
        "The guardian's records on this computer cannot be read. If a newer Sparekey wrote them, \
         update this one. Your master password and the spare route still work."
    )]
    GuardianDamaged,
    #[error(
        "The guardian for this vault is not on this computer. Use the computer where you set it \
         up, or a route without email or a wait, such as the spare route. If the guardian is on \
         a server, choose \"I lost everything\"."
    )]
    GuardianMissing,
    #[error("Enter your recovery key or your trustees' shares first, or use this device.")]
    ProofNeeded,
    #[error(
        "A recovery started with this key, these shares or this device was cancelled, so the \
         guardian refuses them. Unlock with the master password, or take another route. If nobody \
         unlocks the vault, they work again in {}.", span(*.seconds)
    )]
    StarterDisabled { seconds: i64 },
    #[error(
        "This key or these shares were cancelled and then replaced. Use the newest recovery kit."
    )]
    StarterRevoked,
    #[error("That is not the address this vault sends its codes to. Check it, or try another.")]
    WrongAddress,
    #[error("The code has six digits. Copy it from the message.")]
    MalformedCode,
    #[error("That code is wrong. Check the newest message: {} left.", count(*.tries_left, "try", "tries"))]
    WrongCode { tries_left: i64 },
    #[error("That code has expired. Send a new one.")]
    CodeExpired,
    #[error("No code is waiting: each works only once. Send a new one.")]
    NoCode,
    #[error("Too many wrong tries. Try again in {}, or take another route.", span(*.seconds))]
    CoolingDown { seconds: i64 },
    #[error(
        "Several codes were sent already. Look in the spam folder, or send another in {}.",
        span(*.seconds)
    )]
    TooManyCodes { seconds: i64 },
    #[error("A recovery is already waiting. Cancel or withdraw it first.")]
    WaitRunning,
    #[error("No recovery is waiting: it was cancelled, withdrawn or left too long. Start again.")]
    NoWait,
    #[error("The wait is not over. Come back in {}.", span(*.seconds))]
    WaitNotOver { seconds: i64 },
    #[error("This recovery was started with something else. Enter the same key or shares again.")]
    NotTheStarter,
    #[error("This recovery follows an earlier cancellation. Unlock the vault to cancel it.")]
    UnlockToCancel,
    #[error("The wait must last between 1 hour and 30 days.")]
    WaitOutOfRange,
    #[error("The security key's answer was not accepted. Try again with a key that you enrolled.")]
    SecurityKeyRefused,
    #[error(transparent)]
    Mail(#[from] MailError),
}

/// A duration for a sentence, rounded up so that coming back after it is never too early.
fn span(seconds: i64) -> String {
    let whole = |unit: i64| (seconds.max(1) + unit - 1) / unit;
    if seconds > 2 * DAY {
        count(whole(DAY), "day", "days")
    } else if seconds > 2 * HOUR {
        count(whole(HOUR), "hour", "hours")
    } else {
        count(whole(MINUTE), "minute", "minutes")
    }
}

fn count(number: i64, one: &str, many: &str) -> String {
    format!("{number} {}", if number == 1 { one } else { many })
}
