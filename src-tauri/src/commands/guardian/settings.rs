//! The recovery centre's calls. Most add to the staged change.

use std::{fs::File, io::Read};

use serde::Serialize;
use sparekey_engine::guardian::{
    AlertSettings, GuardianOverview, LevelChoice, MailCheck, MailSettings, PRESETS, Preset,
    VaultGuardian,
};
use sparekey_engine::recovery::{FactorKind, Route};

use crate::shell::{Result, Secret, Shell, ShellError};

/// More than any certificate that is accepted.
const MOST_CERTIFICATE_BYTES: u64 = 64 * 1024;

/// Lets go of the engine before anything slow is asked.
pub fn of_vault(shell: &Shell) -> Result<VaultGuardian> {
    shell.engine().guardian()
}

pub fn overview(shell: &Shell) -> Result<GuardianOverview> {
    Ok(of_vault(shell)?.overview())
}

pub fn wake_keychain(shell: &Shell) -> Result<()> {
    of_vault(shell)?.wake_keychain().inspect(|()| super::watching::announce(shell))
}

pub fn presets(_: &Shell) -> Result<Vec<Preset>> {
    Ok(PRESETS.to_vec())
}

pub fn pick_certificate(shell: &Shell) -> Result<Option<String>> {
    let filters: [(&str, &[&str]); 1] = [("Certificates", &["pem", "crt", "cer"])];
    let Some(path) = shell.pick_file("Choose a certificate authority", &filters) else {
        return Ok(None);
    };
    let mut pem = String::new();
    // What cannot be read as text stays empty, and is refused as no certificate.
    let _ = File::open(path)
        .and_then(|file| file.take(MOST_CERTIFICATE_BYTES).read_to_string(&mut pem));
    MailSettings::check_private_ca(&pem).map(|()| Some(pem))
}

pub fn send_confirmation(
    shell: &Shell,
    settings: MailSettings,
    password: Secret,
    address: String,
) -> Result<()> {
    let check = of_vault(shell)?.send_confirmation(settings, password, &address)?;
    shell.with_state(|awaited| *awaited = Some(check));
    // It holds the mail password, so it must not outlast a lock that came while it was sending.
    of_vault(shell).map(drop).inspect_err(|_| forget_mail_check(shell))
}

pub fn confirm_address(shell: &Shell, code: Secret) -> Result<()> {
    let overview = overview(shell)?;
    shell.with_state(|awaited: &mut Option<MailCheck>| {
        let check = awaited.as_mut().ok_or(ShellError::NoChange)?;
        shell.with_change(|change| {
            shell.engine().confirm_address(change, check, code.expose(), &overview)
        })
    })?;
    forget_mail_check(shell);
    Ok(())
}

fn forget_mail_check(shell: &Shell) {
    shell.with_state(|awaited: &mut Option<MailCheck>| *awaited = None);
}

pub fn restate_address(shell: &Shell, address: String) -> Result<()> {
    let guardian = of_vault(shell)?;
    shell.with_change(|change| guardian.restate_address(change, &address))
}

pub fn send_test_message(shell: &Shell, address: String) -> Result<()> {
    of_vault(shell)?.send_test_message(&address)
}

pub fn remove_mail(shell: &Shell) -> Result<()> {
    shell.with_change(|change| change.remove_mail())
}

/// What a staged level would do.
#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct LevelPreview {
    routes: Vec<Vec<FactorKind>>,
    closed_routes: Vec<Vec<FactorKind>>,
    replaces_papers: bool,
}

pub fn choose_level(shell: &Shell, choice: LevelChoice) -> Result<LevelPreview> {
    let overview = overview(shell)?;
    shell.with_change(|change| {
        shell.engine().choose_level(change, choice, &overview)?;
        let (routes, mut closed) = (change.setup().routes(), change.setup_before().routes());
        closed.retain(|old| !routes.iter().any(|route| route.is_subset(old)));
        let listed = |routes: Vec<Route>| routes.into_iter().map(Vec::from_iter).collect();
        let issued = change.issued();
        Ok(LevelPreview {
            routes: listed(routes),
            closed_routes: listed(closed),
            replaces_papers: issued.recovery_key.is_some() || !issued.shares.is_empty(),
        })
    })
}

pub fn set_alerts(shell: &Shell, alerts: AlertSettings) -> Result<()> {
    let overview = overview(shell)?;
    shell.with_change(|change| change.set_alerts(alerts, &overview))
}

pub fn replace_cancelled(shell: &Shell) -> Result<()> {
    let overview = overview(shell)?;
    shell.with_change(|change| shell.engine().replace_cancelled(change, &overview))
}

pub fn erase(shell: &Shell, password: Secret) -> Result<()> {
    shell.engine().erase_guardian(&password)
}
