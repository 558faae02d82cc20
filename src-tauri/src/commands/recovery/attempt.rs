//! Gathering factors, for a recovery or a rehearsal.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use sparekey_engine::{
    Attempt, Class, Error,
    recovery::{
        self, FactorKind, Gathered, Half, OneTimeCode, RecoveryKey, Share, ShareProgress, qr,
    },
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell};

#[derive(Serialize, TS)]
pub struct Progress {
    /// Shortest first.
    routes: Vec<Vec<FactorKind>>,
    held: Vec<FactorKind>,
    shares: ShareProgress,
    complete: bool,
}

/// The factors that are typed or read from a picture.
#[derive(Clone, Copy, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Typed {
    RecoveryKey,
    Trustees,
    OneTimeCode,
}

impl Typed {
    fn add(self, factors: &mut Gathered, text: &Secret) -> Result<()> {
        Ok(match self {
            Self::RecoveryKey => factors.add_key(text).map(drop),
            Self::Trustees => factors.add_share(text).map(drop),
            Self::OneTimeCode => factors.add_code(text),
        }?)
    }
}

/// Works on the one recovery or rehearsal in progress. `work` may take the engine.
pub fn with_attempt<R>(shell: &Shell, work: impl FnOnce(&mut Attempt) -> Result<R>) -> Result<R> {
    let message = "Sparekey locked itself and forgot what you had entered. Nothing was changed: \
        start again.";
    shell.with_state(|attempt: &mut Option<Attempt>| {
        work(attempt.as_mut().ok_or_else(|| Error::new("no_attempt", Class::Other, message))?)
    })
}

pub fn choose_copy(shell: &Shell) -> Result<Option<PathBuf>> {
    let filters: [(&str, &[&str]); 2] = [("Sparekey vaults", &["sparekey"]), ("All files", &["*"])];
    Ok(shell.pick_file("Choose a copy or backup", &filters))
}

pub fn begin_recovery(shell: &Shell, path: PathBuf) -> Result<Progress> {
    // A vault that has just come from its server has its key accepted already.
    if with_attempt(shell, |attempt| Ok(attempt.path() == path && !attempt.is_rehearsal()))
        == Ok(true)
    {
        return progress(shell);
    }
    let attempt = shell.engine().begin_recovery(&path)?;
    begin(shell, attempt)
}

pub fn begin_rehearsal(shell: &Shell) -> Result<Progress> {
    let attempt = shell.engine().begin_rehearsal()?;
    begin(shell, attempt)
}

fn begin(shell: &Shell, attempt: Attempt) -> Result<Progress> {
    shell.with_state(|current| *current = Some(attempt));
    progress(shell)
}

pub fn progress(shell: &Shell) -> Result<Progress> {
    with_attempt(shell, |Attempt { factors, .. }| {
        let routes = factors.sealed().routes().map(|route| route.iter().copied().collect());
        Ok(Progress {
            routes: routes.collect(),
            held: factors.kinds().into_iter().collect(),
            shares: factors.share_progress(),
            complete: factors.is_complete(),
        })
    })
}

/// Looks only at the spelling, which is quick enough for every keystroke.
pub fn check_typed(_: &Shell, kind: Typed, text: Secret) -> Result<()> {
    let checked: std::result::Result<(), recovery::Error> = match kind {
        Typed::RecoveryKey if Half::parse(&text).is_ok() => Ok(()),
        Typed::RecoveryKey if Half::is_meant(&text) => Half::parse(&text).map(drop),
        Typed::RecoveryKey => RecoveryKey::parse(&text).map(drop),
        Typed::Trustees => Share::parse(&text).map(drop),
        Typed::OneTimeCode => OneTimeCode::parse(&text).map(drop),
    };
    Ok(checked?)
}

pub fn add_typed(shell: &Shell, kind: Typed, text: Secret) -> Result<()> {
    with_attempt(shell, |attempt| kind.add(&mut attempt.factors, &text))
}

/// Returns whether a picture was chosen. It may show several sheets; one good code is enough.
pub fn add_from_picture(shell: &Shell, kind: Typed) -> Result<bool> {
    let endings = ["png", "jpg", "jpeg", "PNG", "JPG", "JPEG"];
    let chosen = shell.pick_file("Choose a picture of the QR code", &[("Pictures", &endings)]);
    let Some(path) = chosen else { return Ok(false) };
    let texts = qr::read_file(&path)?;
    with_attempt(shell, |attempt| {
        let outcomes = texts.iter().map(|text| kind.add(&mut attempt.factors, text));
        outcomes.reduce(Result::or).transpose().map(|added| added.is_some())
    })
}

pub fn finish_recovery(shell: &Shell, from_copy: bool) -> Result<()> {
    let change = with_attempt(shell, |attempt| {
        let engine = shell.engine();
        if from_copy {
            engine.finish_recovery_from_copy(attempt)
        } else {
            engine.finish_recovery(attempt)
        }
    })?;
    shell.stage(change);
    Ok(())
}

pub fn record_rehearsal(shell: &Shell) -> Result<()> {
    with_attempt(shell, |attempt| shell.engine().record_rehearsal(attempt))
}

pub fn end_attempt(shell: &Shell) -> Result<()> {
    shell.with_state(|attempt: &mut Option<Attempt>| *attempt = None);
    Ok(())
}
