//! Gathering factors, for a recovery or a rehearsal.

use std::path::PathBuf;

use serde::Deserialize;
use sparekey_engine::{
    Class, Error, Gathering, Progress, Way,
    recovery::{self, FactorKind, Half, OneTimeCode, RecoveryKey, Share, qr},
};
use ts_rs::TS;

use crate::shell::{Result, Secret, Shell, Turn};

/// The factors that are typed or read from a picture.
#[derive(Clone, Copy, Deserialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum Typed {
    RecoveryKey,
    Trustees,
    OneTimeCode,
}

impl From<Typed> for FactorKind {
    fn from(typed: Typed) -> Self {
        match typed {
            Typed::RecoveryKey => Self::RecoveryKey,
            Typed::Trustees => Self::Trustees,
            Typed::OneTimeCode => Self::OneTimeCode,
        }
    }
}

struct UnderWay {
    gathering: Gathering,
    from_copy: bool,
}

fn with_under_way<R>(shell: &Shell, work: impl FnOnce(&mut UnderWay) -> Result<R>) -> Result<R> {
    let message = "Sparekey locked itself and forgot what you had entered. Nothing was changed: \
        start again.";
    shell.with_state(|current: &mut Option<UnderWay>| {
        work(current.as_mut().ok_or_else(|| Error::new("no_attempt", Class::Other, message))?)
    })
}

/// Works on the one recovery or rehearsal in progress. `work` may take the engine.
pub fn with_attempt<R>(shell: &Shell, work: impl FnOnce(&mut Gathering) -> Result<R>) -> Result<R> {
    with_under_way(shell, |under_way| work(&mut under_way.gathering))
}

/// Keeps what `begin` returns, unless the vault locks meanwhile.
pub fn begin_attempt(
    shell: &Shell,
    from_copy: bool,
    begin: impl FnOnce(&mut Turn) -> Result<Gathering>,
) -> Result<Progress> {
    shell.with_state(|current: &mut Option<UnderWay>| {
        let gathering = begin(&mut shell.turn())?;
        Ok(current.insert(UnderWay { gathering, from_copy }).gathering.progress())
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
    begin_attempt(shell, false, |turn| Gathering::recover(turn, &path))
}

pub fn begin_recovery_from_copy(shell: &Shell, path: PathBuf) -> Result<Progress> {
    begin_attempt(shell, true, |turn| Gathering::recover_from_copy(turn, &path))
}

pub fn begin_recovery_of_held_copy(shell: &Shell) -> Result<Progress> {
    begin_attempt(shell, false, |turn| Gathering::recover_held_copy(turn))
}

pub fn begin_rehearsal(shell: &Shell) -> Result<Progress> {
    begin_attempt(shell, false, |turn| Gathering::rehearse(turn))
}

pub fn progress(shell: &Shell) -> Result<Progress> {
    with_attempt(shell, |attempt| Ok(attempt.progress()))
}

pub fn best_way(shell: &Shell, have: Vec<FactorKind>) -> Result<Option<Way>> {
    with_attempt(shell, |attempt| Ok(attempt.best_way(&have.into_iter().collect())))
}

pub fn check_again(shell: &Shell) -> Result<Progress> {
    with_attempt(shell, |attempt| {
        attempt.check_again();
        Ok(attempt.progress())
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
    with_attempt(shell, |attempt| attempt.add(kind.into(), &text))
}

/// Returns whether a picture was chosen. It may show several sheets; one good code is enough.
pub fn add_from_picture(shell: &Shell, kind: Typed) -> Result<bool> {
    let endings = ["png", "jpg", "jpeg", "PNG", "JPG", "JPEG"];
    let chosen = shell.pick_file("Choose a picture of the QR code", &[("Pictures", &endings)]);
    let Some(path) = chosen else { return Ok(false) };
    let texts = qr::read_file(&path)?;
    with_attempt(shell, |attempt| {
        let outcomes = texts.iter().map(|text| attempt.add(kind.into(), text));
        outcomes.reduce(Result::or).transpose().map(|added| added.is_some())
    })
}

/// Opens the vault, and stages the change that ends the recovery. Without `go_on` it stops at a
/// copy that stays shut.
pub fn open_recovered(shell: &Shell, go_on: bool) -> Result<()> {
    shell.stage(|| {
        with_attempt(shell, |attempt| {
            let _turn = shell.turn();
            attempt.open(go_on)
        })
    })
}

/// For a caller that says only at the end that the file is a copy, which must be left as it is.
pub fn finish_recovery(shell: &Shell, from_copy: bool) -> Result<()> {
    if !from_copy || with_under_way(shell, |under_way| Ok(under_way.from_copy))? {
        return open_recovered(shell, false);
    }
    shell.stage(|| with_attempt(shell, |it| shell.engine().finish_recovery_from_copy(it.attempt())))
}

pub fn record_rehearsal(shell: &Shell) -> Result<()> {
    with_attempt(shell, |gathering| shell.engine().record_rehearsal(gathering.attempt()))
}

pub fn end_attempt(shell: &Shell) -> Result<()> {
    shell.with_state(|attempt: &mut Option<UnderWay>| *attempt = None);
    Ok(())
}
