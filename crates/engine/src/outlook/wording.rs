//! Routes in plain words.

use sparekey_recovery::{FactorKind, Route, Setup};

/// "Recovery key + one-time code".
pub fn route(route: &Route, setup: &Setup) -> String {
    let names: Vec<_> = route.iter().map(|kind| name(*kind, setup)).collect();
    let mut text = names.join(" + ");
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_uppercase();
    }
    text
}

/// What must go with `kind`, as the end of "you also need…"; `None` if it is enough alone.
pub fn needed_beside(kind: FactorKind, setup: &Setup) -> Option<String> {
    let alternatives: Vec<Vec<_>> = (setup.routes().iter().filter(|route| route.contains(&kind)))
        .map(|route| route.iter().filter(|other| **other != kind).copied().collect())
        .collect();
    if alternatives.is_empty() || alternatives.iter().any(Vec::is_empty) {
        return None;
    }
    let phrase = |others: &Vec<FactorKind>| {
        others.iter().map(|other| with_article(*other, setup)).collect::<Vec<_>>().join(" and ")
    };
    Some(alternatives.iter().map(phrase).collect::<Vec<_>>().join(", or "))
}

fn name(kind: FactorKind, setup: &Setup) -> String {
    let shares = setup.of_kind(kind).find_map(|factor| factor.public.shares.as_ref());
    shares.map_or_else(
        || kind.name().to_owned(),
        |set| format!("{} of {} trustees", set.threshold, set.hashes.len()),
    )
}

fn with_article(kind: FactorKind, setup: &Setup) -> String {
    let article = match kind {
        FactorKind::Trustees | FactorKind::Device => "",
        FactorKind::RecoveryKey | FactorKind::Wait => "the ",
        FactorKind::Email => "an ",
        FactorKind::Passkey | FactorKind::OneTimeCode | FactorKind::SecurityKey => "a ",
    };
    format!("{article}{}", name(kind, setup))
}
