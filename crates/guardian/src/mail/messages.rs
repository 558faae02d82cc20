//! The wording of every message. Plain text. The only link is one that cancels and grants nothing.

use jiff::{Timestamp, tz::TimeZone};
use sparekey_crypto::SecretText;

use super::{Address, Mail};
use crate::{Entry, Event, Standing};

const LONGEST_QUOTE: usize = 160;

/// Keeps text that others chose from passing for lines of our own.
pub(crate) fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_control() || c.is_whitespace());
    let line = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    line.chars().take(LONGEST_QUOTE).collect()
}

pub(crate) fn local_time(seconds: i64) -> String {
    let time = Timestamp::from_second(seconds).unwrap_or_default().to_zoned(TimeZone::system());
    time.strftime("%-d %B %Y, %H:%M %Z").to_string()
}

fn mail(to: &Address, subject: &'static str, vault_name: &str, paragraphs: &[&str]) -> Mail {
    let footer = format!("Sent by Sparekey for the vault \"{}\".\n", one_line(vault_name));
    let body = [paragraphs, &[&footer]].concat().join("\n\n").into();
    Mail { to: to.clone(), subject: subject.into(), body }
}

pub(crate) fn code(to: &Address, vault_name: &str, code: &SecretText, standing: &Standing) -> Mail {
    let advice = match standing {
        Standing::Owner => "This is a rehearsal: nothing in your vault changes.",
        Standing::Proofs(_) => {
            "If you did not ask for it, someone is trying to recover your vault. Unlock it and \
             replace your recovery key and your trustees' shares."
        }
    };
    let paragraphs = [
        "Your email code is:",
        code.expose(),
        "It works once, for 10 minutes. Type it only into Sparekey, and tell it to nobody.",
        advice,
    ];
    mail(to, "Your Sparekey email code", vault_name, &paragraphs)
}

pub(crate) fn confirmation(to: &Address, vault_name: &str, code: &SecretText) -> Mail {
    let paragraphs = [
        "This test message shows that Sparekey can reach you. To confirm the address, enter:",
        code.expose(),
        "It works for 10 minutes. If you did not ask for it, ignore this message.",
    ];
    mail(to, "Confirm your address for Sparekey", vault_name, &paragraphs)
}

pub(crate) fn test(to: &Address, vault_name: &str) -> Mail {
    let paragraphs = ["Email codes and alerts will reach you at this address."];
    mail(to, "Test message from Sparekey", vault_name, &paragraphs)
}

pub(crate) fn alert(
    to: &Address,
    vault_name: &str,
    entries: &[Entry],
    cancel_link: impl FnOnce() -> Option<SecretText>,
) -> Mail {
    let wait = entries.iter().find(|entry| matches!(entry.event, Event::WaitStarted { .. }));
    let lines: Vec<String> = entries
        .iter()
        .map(|entry| format!("{}: {}", local_time(entry.at), entry.sentence()))
        .collect();
    let link = wait.and_then(|_| cancel_link());
    let advice = if link.is_some() {
        "If this was not you, choose \"Cancel recovery\" in Sparekey on any of your computers, or \
         open this link before the wait ends. It asks for no password."
    } else if wait.is_some() {
        "If this was not you, open Sparekey on your computer before the wait ends and choose \
         \"Cancel recovery\"."
    } else {
        "If this was not you, unlock your vault, change the master password and check the \
         recovery centre."
    };
    let subject = wait.or(entries.first()).map_or("Sparekey alert", |entry| entry.event.headline());
    let lines = lines.join("\n");
    let paragraphs = [&lines, advice].into_iter().chain(link.as_ref().map(SecretText::expose));
    mail(to, subject, vault_name, &paragraphs.collect::<Vec<_>>())
}
