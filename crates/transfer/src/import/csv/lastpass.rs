//! LastPass's CSV. Everything but a login is a note at `http://sn`, some with `Label:value` lines.

use super::{Layout, Record};
use crate::import::draft::Draft;
use crate::import::{Format, Role, kinds};
use crate::input::text::unix_lines;

pub(super) const LAYOUT: Layout = Layout {
    format: Format::LastpassCsv,
    matches: |headings| headings.has_all(&["extra", "grouping"]) || headings.has("profilename"),
    read,
};

fn read(record: &mut Record) -> Option<Draft> {
    let mut draft = match record.get("url").trim() {
        "http://group" if record.get("password").is_empty() && record.get("extra").is_empty() => {
            return None;
        }
        "http://sn" => {
            record.take("url");
            note(&unix_lines(record.take("extra")))
        }
        _ if record.headings.has("profilename") => form_profile(record),
        _ => Draft::default(),
    };
    let folder = record.take("grouping");
    if folder != "(none)" {
        draft.folder(&folder.replace('\\', "/"));
    }
    if ["&amp;", "&lt;", "&gt;"].iter().any(|entity| record.get("password").contains(entity)) {
        draft.warn(
            "its password has an HTML code such as &amp; in it, kept as it is. LastPass sometimes \
             writes that for a single character, so try this login",
        );
    }
    Some(draft)
}

/// A row of the separate "form fills" export, whose `title` is Mr or Ms.
fn form_profile(record: &mut Record) -> Draft {
    let mut draft = Draft::of(kinds::IDENTITY);
    draft.title(record.take("profilename"));
    draft.text("Title", record.take("title"));
    draft.hidden("Card number", record.take("ccnum"));
    draft.hidden("Security code", record.take("cccsc"));
    draft
}

fn note(text: &str) -> Draft {
    let Some((note_type, body)) = text.strip_prefix("NoteType:").and_then(|t| t.split_once('\n'))
    else {
        let mut draft = Draft::of(kinds::NOTE);
        draft.notes(text);
        return draft;
    };
    let mut draft = Draft::of(kinds::named(note_type).unwrap_or(kinds::NOTE));
    if !note_type.starts_with("Custom_") {
        draft.remember_type(note_type);
    }
    let (lines, notes) = body.split_once("\nNotes:").unwrap_or((body, ""));
    let mut fields: Vec<(&str, String)> = Vec::new();
    for line in lines.split('\n') {
        match (line.split_once(':'), fields.last_mut()) {
            (Some((label, value)), _) => fields.push((label, value.to_owned())),
            (None, Some((_, value))) => value.extend(["\n", line]),
            (None, None) => draft.notes(line),
        }
    }
    for (label, value) in fields {
        // An unset date is written as its bare commas.
        let is_unset = label != "Password" && matches!(&*value, "," | ",,");
        match label {
            "Language" => draft.leave_out("The language tags of LastPass notes"),
            "Title" => draft.text(label, &value),
            _ if is_unset => {}
            _ => draft.put(Role::of_field(label), label, &value),
        }
    }
    draft.notes(notes);
    draft
}
