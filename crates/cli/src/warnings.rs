//! What the owner must hear whichever command they ran.

use sparekey_engine::{
    guardian::Probe,
    places::{Lag, Places},
    recovery::FactorKind,
};

use crate::output::{date, note};

pub fn of_wait(probe: &Probe) {
    if let Some(wait) = probe.wait {
        note(format!(
            "warning: A recovery of this vault has been waiting since {}, and can go on from {}. \
             If you did not start it, stop it with `sparekey-cli recovery cancel`. If you did, \
             `sparekey-cli recovery withdraw` ends it and disables nothing.",
            date(wait.started_at),
            date(wait.ends_at)
        ));
    } else if !probe.unasked.is_empty() {
        note(format!(
            "warning: Could not ask {} whether someone is recovering this vault.",
            probe.unasked.join(" or ")
        ));
    }
}

pub fn of_unconfirmed(kinds: impl IntoIterator<Item = FactorKind>) {
    for kind in kinds {
        let (word, name) = (paper_word(kind), paper_name(kind));
        note(format!(
            "warning: You have not confirmed saving your new {name}, so what you had before still \
             works too. Run `sparekey-cli recovery confirm {word}`, with --keep-old if you did not \
             save the new."
        ));
    }
}

pub fn of_lags(places: &Places) {
    places.lagging.iter().for_each(|lag| note(format!("warning: {}", lag_text(lag))));
}

pub fn lag_text(lag: &Lag) -> String {
    let way_out = lag.computer.map(|id| {
        format!(" If you no longer use it, run `sparekey-cli recovery stop-waiting {id}`.")
    });
    format!("{}{}", lag.text, way_out.unwrap_or_default())
}

/// For what a cancelled recovery disabled.
pub fn disabled_text(kind: FactorKind) -> String {
    let (what, command) = match kind {
        FactorKind::Trustees => ("your trustees' shares", "trustees"),
        FactorKind::Device => ("this computer's secret", "replace-disabled"),
        _ => ("your recovery key", "key"),
    };
    format!(
        "A cancelled recovery disabled {what}, which the guardian and the server now refuse. \
         Make a replacement with `sparekey-cli recovery {command}`."
    )
}

pub fn paper_name(kind: FactorKind) -> &'static str {
    match kind {
        FactorKind::Trustees => "trustees' shares",
        FactorKind::OneTimeCode => "one-time codes",
        _ => kind.name(),
    }
}

fn paper_word(kind: FactorKind) -> &'static str {
    match kind {
        FactorKind::Trustees => "trustees",
        FactorKind::OneTimeCode => "codes",
        _ => "key",
    }
}
