//! Collecting recovery factors from files and from the terminal.

use std::path::{Path, PathBuf};

use sparekey_engine::{
    Class, Error, Gathering,
    crypto::SecretText,
    recovery::{FactorKind, Half, Route, Share, qr},
};

use super::{gates, status::route_name};
use crate::{
    context::Context,
    error::{CliError, Result},
    input::{MailedCode, Terminal, browser_ceremony, text_of},
    output::note,
};

const PICTURE_BYTES: u64 = 40 << 20;
const PNG: &[u8] = b"\x89PNG";
const JPEG: &[u8] = b"\xff\xd8\xff";

#[derive(clap::Args)]
pub struct Factors {
    /// The recovery key, as text or a picture of its QR code; repeat it for two halves
    #[arg(long = "key-file", value_name = "FILE")]
    key_files: Vec<PathBuf>,
    /// A trustee's share, as text or a picture of its QR code; repeat it for each
    #[arg(long = "share-file", value_name = "FILE")]
    share_files: Vec<PathBuf>,
    /// A one-time code
    #[arg(long, value_name = "FILE")]
    code_file: Option<PathBuf>,
    /// Have an email code sent to this address, once the key or shares are accepted
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    #[command(flatten)]
    email_code: MailedCode,
}

impl Factors {
    pub fn is_empty(&self) -> bool {
        self.key_files.is_empty() && self.share_files.is_empty() && self.code_file.is_none()
    }

    /// A wrong key or code is an error. Refused shares are returned, since the others may do.
    pub fn add_given(
        &self,
        context: &mut Context,
        gathering: &mut Gathering,
    ) -> Result<Vec<Error>> {
        let keys = self.key_files.iter().map(|path| (FactorKind::RecoveryKey, path));
        let shares = self.share_files.iter().map(|path| (FactorKind::Trustees, path));
        let code = self.code_file.iter().map(|path| (FactorKind::OneTimeCode, path));
        let mut refused_shares = Vec::new();
        for (kind, path) in keys.chain(shares).chain(code) {
            for text in read_papers(context, path)? {
                let Err(mut refusal) = add(gathering, kind, &text) else { continue };
                refusal.message = format!("{}: {refusal}", path.display());
                if kind != FactorKind::Trustees {
                    return Err(refusal);
                }
                refused_shares.push(refusal);
            }
        }
        if context.use_passkey {
            add_passkey(gathering)?;
        }
        if let Some(address) = &self.email {
            let gates = gathering.gates();
            gathering.accept(self.email_code.exchange(
                &mut context.input,
                || gates.send_code(address),
                |_, code| gates.redeem_code(code.expose()),
            )?)?;
        }
        Ok(refused_shares)
    }
}

/// On a terminal, asks until a route is complete or the user has nothing more.
pub fn ask_for_the_rest(context: &mut Context, gathering: &mut Gathering) -> Result {
    let Some(terminal) = context.input.terminal() else { return Ok(()) };
    if !gathering.attempt().factors.is_complete() {
        list_ways(gathering);
    }
    while !gathering.attempt().factors.is_complete() {
        let Some(kind) = choose(terminal, gathering)? else { break };
        let outcome = match kind {
            FactorKind::RecoveryKey | FactorKind::Trustees | FactorKind::OneTimeCode => {
                ask_for_paper(context, terminal, gathering, kind)
            }
            FactorKind::Passkey => add_passkey(gathering),
            _ => gates::pass(terminal, gathering, kind),
        };
        // One way that fails leaves the others open.
        outcome.unwrap_or_else(note);
    }
    Ok(())
}

pub fn list_ways(gathering: &Gathering) {
    note("Any one of these opens the vault:");
    for way in gathering.ways() {
        let obstacle = way.obstacle.map(|why| format!(" (not here and now: {why})"));
        let name = route_name(&way.needs.into_iter().collect());
        note(format!("  {name}{}", obstacle.unwrap_or_default()));
    }
}

fn add_passkey(gathering: &mut Gathering) -> Result {
    let secret = gathering.attempt().passkeys(None).ask(browser_ceremony())?;
    gathering.add_passkey(&secret)
}

/// Which of the factors that could still help here the user has; `None` to stop.
fn choose(terminal: Terminal, gathering: &Gathering) -> Result<Option<FactorKind>> {
    let open_ways = gathering.ways().into_iter().filter(|way| way.obstacle.is_none());
    let useful: Route = open_ways.flat_map(|way| way.needs).collect();
    let choices = Vec::from_iter(&useful - &gathering.attempt().factors.kinds());
    if choices.is_empty() {
        return Ok(None);
    }
    note("What do you still have?");
    (1..).zip(&choices).for_each(|(number, kind)| note(format!("  {number}  {}", kind.name())));
    loop {
        let answer = terminal.ask("Type its number, or Enter to stop:")?;
        let choice =
            answer.parse::<usize>().ok().and_then(|number| choices.get(number.checked_sub(1)?));
        if choice.is_some() || answer.is_empty() {
            return Ok(choice.copied());
        }
    }
}

/// Asks again after a mistake, until the factor is whole or the user goes back.
fn ask_for_paper(
    context: &mut Context,
    terminal: Terminal,
    gathering: &mut Gathering,
    kind: FactorKind,
) -> Result {
    let what = if kind == FactorKind::Trustees { "trustee's share" } else { kind.name() };
    while !gathering.attempt().factors.kinds().contains(&kind) {
        let typed = terminal
            .ask_secret(&format!("{what}, or the path of a picture or file (Enter to go back)"))?;
        let path = Path::new(typed.expose().trim().trim_matches(['"', '\'']));
        let texts = match path {
            _ if path.as_os_str().is_empty() => break,
            _ if path.is_file() => read_papers(context, path),
            _ => Ok(vec![typed.clone()]),
        };
        for text in texts.inspect_err(|error| note(error)).unwrap_or_default() {
            match add(gathering, kind, &text) {
                Ok(progress) => note(progress),
                Err(refusal) if refusal.class == Class::WrongSecret => note(refusal),
                Err(error) => return Err(error),
            }
        }
    }
    Ok(())
}

/// Returns what to tell a person who typed it.
fn add(gathering: &mut Gathering, kind: FactorKind, text: &SecretText) -> Result<String> {
    gathering.add(kind, text)?;
    let factors = &gathering.attempt().factors;
    Ok(match kind {
        FactorKind::Trustees => {
            let progress = factors.share_progress();
            let (have, needed) = (progress.numbers.len(), progress.threshold);
            format!("That share is right: {have} of the {needed} needed.")
        }
        FactorKind::OneTimeCode => "That code is right.".to_owned(),
        _ if factors.kinds().contains(&kind) => "That key is right.".to_owned(),
        _ => "That is one half. Now the other.".to_owned(),
    })
}

/// A file holds QR codes, or one secret, however it is wrapped, or a share or half on each line.
fn read_papers(context: &mut Context, path: &Path) -> Result<Vec<SecretText>> {
    let bytes = context.input.bytes(path, PICTURE_BYTES)?;
    if bytes.starts_with(PNG) || bytes.starts_with(JPEG) {
        return Ok(qr::read(&bytes)?);
    }
    if bytes.starts_with(b"%PDF") {
        return Err(CliError::Usage(
            "That is a PDF. Give a photo or screenshot of its QR code, or type what it says.",
        )
        .into());
    }
    let text = text_of(&bytes, path)?;
    let lines = text.expose().lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<SecretText> = lines.map(SecretText::from).collect();
    let has_whole_line =
        lines.iter().any(|line| Share::parse(line).is_ok() || Half::parse(line).is_ok());
    Ok(if has_whole_line { lines } else { vec![text] })
}
