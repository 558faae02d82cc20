//! What an export leaves out or changes, counted from the items at hand.

use sparekey_vault::{Content, Item, MatchMode, kinds};

use super::ExportFormat::{self, Bitwarden, Csv, Kdbx, Spreadsheet};
use super::{Export, bitwarden, csv, flat};

const NAMED_TITLES: usize = 3;

struct Loss {
    formats: &'static [ExportFormat],
    applies: fn(&Item, &Content) -> bool,
    text: &'static str,
}

const LOSSES: &[Loss] = &[
    Loss {
        formats: &[Csv],
        applies: |_, content| csv::has_formula(content),
        text: "A spreadsheet would run cells that start with =, +, - or @ as formulas. Do not open \
               this file in one, or use the spreadsheet form",
    },
    Loss {
        formats: &[Spreadsheet],
        applies: |_, content| csv::has_formula(content),
        text: "Cells that start with =, +, - or @ get an apostrophe in front, passwords too. Do \
               not import this file into a password manager",
    },
    Loss {
        formats: &[Bitwarden, Csv, Spreadsheet],
        applies: |_, content| !content.attachments.is_empty(),
        text: "Attachments are left out",
    },
    Loss {
        formats: &[Csv, Spreadsheet],
        applies: |item, _| !item.history().is_empty(),
        text: "Earlier versions are left out",
    },
    Loss {
        formats: &[Bitwarden],
        applies: |item, _| !item.history().is_empty(),
        text: "Of earlier versions, only the passwords are kept",
    },
    Loss {
        formats: &[Kdbx],
        applies: |item, content| {
            let earlier = item.history().into_iter();
            earlier
                .flat_map(|old| old.content.attachments)
                .any(|file| !content.attachments.contains(&file))
        },
        text: "Attachments that only earlier versions have are left out",
    },
    Loss {
        formats: &[Csv],
        applies: |_, content| {
            content.urls.len() > 1
                || !flat::fields(content, &[kinds::USERNAME, kinds::PASSWORD]).is_empty()
        },
        text: "Further addresses and fields go into columns that most other managers ignore",
    },
    Loss {
        formats: &[Kdbx],
        applies: |_, content| content.kind != kinds::LOGIN && content.kind != kinds::NOTE,
        text: "Cards, identities and other kinds become entries with named fields",
    },
    Loss {
        formats: &[Bitwarden],
        applies: |_, content| {
            bitwarden::shape(content).0 <= 2
                && content.kind != kinds::LOGIN
                && content.kind != kinds::NOTE
        },
        text: "Kinds that Bitwarden lacks become logins or notes with custom fields",
    },
    Loss {
        formats: &[Bitwarden],
        applies: |_, content| !content.tags.is_empty() || !content.expires.is_empty(),
        text: "Tags and expiry dates become custom fields",
    },
    Loss {
        formats: &[Kdbx, Csv, Spreadsheet],
        applies: |_, content| content.tags.iter().any(|tag| tag.contains([',', ';'])),
        text: "A tag with a comma or semicolon becomes several tags",
    },
    Loss {
        formats: &[Kdbx, Bitwarden],
        applies: |_, content| flat::is_counter_based(content),
        text: "Counter-based one-time passwords are kept as hidden fields, and will show no codes",
    },
    Loss {
        formats: &[Kdbx, Csv, Spreadsheet],
        applies: |_, content| content.urls.iter().any(|site| site.mode != MatchMode::default()),
        text: "Rules for matching addresses are left out",
    },
    Loss {
        formats: &[Kdbx, Bitwarden, Csv, Spreadsheet],
        applies: |item, _| !item.conflicts().is_empty(),
        text: "Of a conflict that is not resolved yet, only the value shown is kept",
    },
];

pub(super) fn list(export: &Export) -> Vec<String> {
    let losses = LOSSES.iter().filter(|loss| loss.formats.contains(&export.format));
    let mut affected: Vec<(&Loss, Vec<&str>)> = losses.map(|loss| (loss, Vec::new())).collect();
    for item in &export.items {
        let content = item.content();
        for (_, titles) in affected.iter_mut().filter(|(loss, _)| (loss.applies)(item, &content)) {
            titles.push(item.title());
        }
    }
    affected.retain(|(_, titles)| !titles.is_empty());
    let mut list: Vec<_> = affected
        .iter()
        .map(|(loss, titles)| format!("{} ({}).", loss.text, named(titles)))
        .collect();
    if export.trash_left_out > 0 {
        list.push(format!("The trash is left out ({} in it).", export.trash_left_out));
    }
    if matches!(export.format, Csv | Spreadsheet) {
        list.push("The dates on which items were created and changed are left out.".to_owned());
    }
    list
}

fn named(titles: &[&str]) -> String {
    let first: Vec<_> =
        titles.iter().take(NAMED_TITLES).map(|title| format!("“{title}”")).collect();
    match titles.len() - first.len() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}
