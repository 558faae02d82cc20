//! KDBX 4, laid out as KeePassXC expects it.

use std::collections::{HashMap, HashSet};

use keepass::config::KdfConfig;
use keepass::db::{CustomDataItem, CustomDataValue, Entry, EntryMut, GroupId, History, Value};
use keepass::{Database, DatabaseKey};
use sparekey_vault::{Content, Item, kinds};

use super::{ReadFile, flat, unwritable};
use crate::error::Result;
use crate::input::bytes::Plain;
use crate::input::time;

/// KeePass has no such flags, so they travel as tags.
pub(crate) const FAVORITE_TAG: &str = "Favorite";
pub(crate) const ARCHIVED_TAG: &str = "Archived";
/// The entry's custom data that lets our own import restore its kind.
pub(crate) const KIND_KEY: &str = "Sparekey.Kind";

const STANDARD_FIELDS: [&str; 6] = ["Title", "UserName", "Password", "URL", "Notes", "otp"];
const RECYCLE_BIN_ICON: usize = 43;
/// The library writes groups recursively. Deeper folders share one group.
const MAX_DEPTH: usize = 32;

pub(super) fn write(items: &[&Item], password: &str, read_file: ReadFile) -> Result<Plain> {
    let mut database = Database::new();
    if let KdfConfig::Argon2 { version, .. } = database.config.kdf_config {
        database.config.kdf_config =
            KdfConfig::Argon2id { iterations: 3, memory: 64 << 20, parallelism: 2, version };
    }
    database.meta.generator = Some("Sparekey".to_owned());
    database.meta.database_name = Some("Sparekey export".to_owned());
    database.root_mut().name = "Root".to_owned();
    let mut groups = HashMap::new();
    for item in items {
        let group = group_for(item, &mut database, &mut groups)?;
        let mut group =
            database.group_mut(group).ok_or_else(|| unwritable("a group is missing"))?;
        write_entry(item, &mut group.add_entry(), read_file)?;
    }
    let mut file = Plain::default();
    database.save(&mut *file, DatabaseKey::new().with_password(password)).map_err(unwritable)?;
    Ok(file)
}

/// `groups` knows each group by its parent and name; the recycle bin has no name there.
fn group_for<'a>(
    item: &'a Item,
    database: &mut Database,
    groups: &mut HashMap<(GroupId, Option<&'a str>), GroupId>,
) -> Result<GroupId> {
    let folders = item.folder().splitn(MAX_DEPTH, '/').filter(|name| !name.is_empty());
    let mut id = database.root().id();
    for name in item.is_trashed().then_some(None).into_iter().chain(folders.map(Some)) {
        if let Some(known) = groups.get(&(id, name)) {
            id = *known;
            continue;
        }
        let mut parent = database.group_mut(id).ok_or_else(|| unwritable("a group is missing"))?;
        let mut group = parent.add_group();
        group.name = printable(name.unwrap_or("Recycle Bin"));
        groups.insert((id, name), group.id());
        id = group.id();
        if name.is_none() {
            group.set_icon_builtin(RECYCLE_BIN_ICON);
            database.meta.recyclebin_enabled = Some(true);
            database.meta.recyclebin_uuid = Some(id.uuid());
        }
    }
    Ok(id)
}

fn write_entry(item: &Item, entry: &mut EntryMut, read_file: ReadFile) -> Result<()> {
    entry.times.creation = time::timestamp(item.created_at()).trim_end_matches('Z').parse().ok();
    let mut history = History::default();
    for revision in item.history() {
        let mut earlier = Entry::clone(entry);
        fill(&mut earlier, &revision.content, revision.at);
        history.add_entry(earlier);
    }
    let content = item.content();
    fill(entry, &content, item.modified_at());
    entry.history = Some(history);
    let mut names = HashSet::new();
    for file in &content.attachments {
        entry.add_attachment(
            unique(&file.name, &mut names),
            Value::protected(read_file(file.id)?.to_vec()),
        );
    }
    Ok(())
}

fn fill(entry: &mut Entry, content: &Content, modified: i64) {
    let mut set = |name: String, value: &str, hidden: bool| {
        // XML cannot carry every character, and may not keep every space; a protected value can.
        if hidden || value.chars().any(|c| c != '\n' && is_unprintable(c)) || value.trim() != value
        {
            entry.set_protected(name, value);
        } else {
            entry.set_unprotected(name, value);
        }
    };
    let mut names: HashSet<_> = STANDARD_FIELDS.map(str::to_owned).into();
    let mut urls = content.urls.iter().map(|site| site.url.as_str());
    set("Title".into(), &content.title, false);
    set("UserName".into(), content.username(), false);
    set("Password".into(), content.password(), true);
    set("URL".into(), urls.next().unwrap_or_default(), false);
    set("Notes".into(), &content.notes, false);
    for (index, url) in urls.enumerate() {
        set(unique(&format!("KP2A_URL_{}", index + 1), &mut names), url, false);
    }
    if flat::is_counter_based(content) {
        set(unique("One-time password", &mut names), &content.otp, true);
    } else if !content.otp.is_empty() {
        set("otp".into(), &content.otp, true);
    }
    for field in flat::fields(content, &[kinds::USERNAME, kinds::PASSWORD]) {
        set(unique(&field.label, &mut names), field.value, field.hidden);
    }

    let flags = [(content.favourite, FAVORITE_TAG), (content.archived, ARCHIVED_TAG)];
    let flags = flags.into_iter().filter(|(is_set, _)| *is_set).map(|(_, tag)| tag);
    entry.tags = content.tags.iter().map(String::as_str).chain(flags).map(printable).collect();
    let kind = Some(CustomDataValue::String(printable(&content.kind)));
    entry
        .custom_data
        .insert(KIND_KEY.to_owned(), CustomDataItem { value: kind, last_modification_time: None });
    entry.times.last_modification = time::timestamp(modified).trim_end_matches('Z').parse().ok();
    // Noon, so that it is the same day in most time zones.
    if let Ok(expiry) = format!("{}T12:00:00", content.expires).parse() {
        (entry.times.expires, entry.times.expiry) = (Some(true), expiry);
    }
}

/// Within an entry, KeePass knows fields and attachments by name alone.
fn unique(name: &str, taken: &mut HashSet<String>) -> String {
    let name = Some(printable(name).trim().to_owned()).filter(|name| !name.is_empty());
    let name = name.unwrap_or_else(|| "Field".to_owned());
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    let mut candidates = std::iter::once(name.clone()).chain(numbered);
    candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
}

fn printable(name: &str) -> String {
    name.replace(is_unprintable, " ")
}

fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}' | '\u{fffe}' | '\u{ffff}')
}
