//! KeePass's XML, exported as it is or found inside a KDBX file.

mod old;
mod otp;

use std::collections::HashMap;

use flate2::read::GzDecoder;
use roxmltree::{Node, NodeId};

use super::draft::Draft;
use super::{Batch, Role, kinds};
use crate::error::{Error, Result};
use crate::export::{ARCHIVED_TAG, FAVORITE_TAG, KIND_KEY};
use crate::input::budget::Budget;
use crate::input::bytes::{Plain, from_base64};
use crate::input::text::is_yes;
use crate::input::{check_count, time, xml};
use crate::unlock::kdbx::{Database, InnerStream};

/// KDBX 4 counts seconds from the year 1.
const SECONDS_BEFORE_1970: i64 = 62_135_596_800;
const BAD_VALUE: Error = Error::Damaged("a protected value or attachment cannot be decoded");

pub(super) fn read_database(mut database: Database, batch: &mut Batch) -> Result<()> {
    let text = String::from_utf8_lossy(&database.xml);
    // KeePass has written control characters that XML forbids; only unprotected text can hold them.
    let is_forbidden = |c: char| c < ' ' && !matches!(c, '\t' | '\n' | '\r');
    if text.contains(is_forbidden) {
        batch.leave_out("Control characters that the database's XML should not contain");
    }
    let text = zeroize::Zeroizing::new(text.replace(is_forbidden, ""));
    check_count(entry_count(&text))?;
    let document = xml::parse(text.trim_start_matches('\u{feff}'))?;
    let root = document.root_element();
    let recorded = from_base64(xml::text(root, "Meta/HeaderHash")).unwrap_or_default();
    if database.header_hash.is_some_and(|hash| !recorded.is_empty() && recorded != hash[..]) {
        return Err(Error::Altered);
    }
    let files =
        database.attachments.into_iter().enumerate().map(|(id, file)| (id.to_string(), file));
    Reader::new(root, &mut database.stream, files.collect(), batch)?.read(root, batch)
}

pub(super) fn read_xml(text: &str, batch: &mut Batch) -> Result<()> {
    check_count(entry_count(text))?;
    let document = xml::parse(text)?;
    let root = document.root_element();
    match root.tag_name().name() {
        "KeePassFile" if root.descendants().any(|n| is_protected(&n) && n.text().is_some()) => {
            Err(Error::Unsupported(
                "This XML was taken from inside a KeePass database, and its passwords are still \
                 encrypted. Import the KDBX file itself.",
            ))
        }
        "KeePassFile" => {
            Reader::new(root, &mut InnerStream::None, HashMap::new(), batch)?.read(root, batch)
        }
        "database" | "pwlist" => old::read(root, batch),
        _ => Err(Error::Unrecognised),
    }
}

/// Entries outside any history, in the spelling of each KeePass.
fn entry_count(text: &str) -> usize {
    let parts = text.split("<History>");
    let current = parts.map(|part| part.split_once("</History>").map_or(part, |(_, after)| after));
    let count =
        |part: &str| ["<Entry>", "<entry>", "<pwentry>"].map(|tag| part.matches(tag).count());
    current.flat_map(count).sum()
}

struct Reader {
    revealed: HashMap<NodeId, Plain>,
    files: HashMap<String, Plain>,
    budget: Budget,
}

impl Reader {
    fn new(
        root: Node,
        stream: &mut InnerStream,
        files: HashMap<String, Plain>,
        batch: &Batch,
    ) -> Result<Self> {
        let mut reader = Self { revealed: HashMap::new(), files, budget: batch.attaching.clone() };
        for node in root.descendants().filter(is_protected) {
            let mut value =
                Plain::new(from_base64(node.text().unwrap_or_default()).ok_or(BAD_VALUE)?);
            stream.reveal(&mut value);
            reader.revealed.insert(node.id(), value);
        }
        for file in
            xml::find(root, "Meta/Binaries").into_iter().flat_map(|n| xml::children(n, "Binary"))
        {
            let content = reader.binary(file)?;
            reader.files.insert(file.attribute("ID").unwrap_or_default().to_owned(), content);
        }
        Ok(reader)
    }

    fn read(mut self, root: Node, batch: &mut Batch) -> Result<()> {
        let bin = xml::text(root, "Meta/RecycleBinUUID");
        let is_off = xml::text(root, "Meta/RecycleBinEnabled").eq_ignore_ascii_case("false");
        let has_bin =
            !is_off && from_base64(bin).is_some_and(|id| id.iter().any(|&byte| byte != 0));
        let is_current =
            |node: &Node| node.parent().is_some_and(|parent| parent.has_tag_name("Group"));
        for node in root.descendants().filter(is_current) {
            if node.has_tag_name("Notes")
                && node.text().is_some_and(|notes| !notes.trim().is_empty())
            {
                let group = node.parent().map_or("", |group| xml::text(group, "Name"));
                batch.warn(format!("The notes on the group “{group}” were left out."));
            }
            if !node.has_tag_name("Entry") {
                continue;
            }
            let mut draft = self.entry(node, true)?;
            let mut groups: Vec<_> = node.ancestors().filter(|n| n.has_tag_name("Group")).collect();
            let is_bin = |group: &Node| has_bin && xml::text(*group, "UUID") == bin;
            draft.trashed = groups.iter().any(is_bin);
            groups.pop();
            let names = groups.iter().rev().filter(|g| !is_bin(g)).map(|g| xml::text(*g, "Name"));
            draft.folder(&names.collect::<Vec<_>>().join("/"));
            for earlier in
                xml::find(node, "History").into_iter().flat_map(|n| xml::children(n, "Entry"))
            {
                if file_names(earlier).any(|name| file_names(node).all(|kept| kept != name)) {
                    draft.leave_out("Attachments that only earlier versions of an entry had");
                }
                draft.earlier_version(self.entry(earlier, false)?);
            }
            batch.add(draft)?;
        }
        Ok(())
    }

    fn entry(&mut self, entry: Node, with_files: bool) -> Result<Draft> {
        let mut fields =
            Fields(xml::children(entry, "String").map(|node| self.field(node)).collect());
        let mut draft = Draft::default();
        let mut data =
            xml::find(entry, "CustomData").into_iter().flat_map(|n| xml::children(n, "Item"));
        let kind = data.find(|item| xml::text(*item, "Key") == KIND_KEY);
        draft.kind = kind.and_then(|item| kinds::named(xml::text(item, "Value")));
        draft.title(&fields.take("Title"));
        draft.username(&fields.take("UserName"));
        draft.password(&fields.take("Password"));
        draft.url(&fields.take("URL"));
        draft.notes(&fields.take("Notes"));
        otp::read(&mut fields, &mut draft);
        for field in fields.0 {
            let role = match field.protected {
                _ if field.name.starts_with("KP2A_URL") => Role::Url,
                _ if field.value.starts_with("otpauth://") => Role::Otp,
                true => Role::Hidden,
                false => Role::Field,
            };
            draft.put(role, &field.name, &field.value);
        }
        for tag in xml::text(entry, "Tags").split([';', ',']) {
            match tag.trim() {
                FAVORITE_TAG => draft.favorite = true,
                ARCHIVED_TAG => draft.archived = true,
                tag => draft.tag(tag),
            }
        }
        draft.created = time_at(entry, "Times/CreationTime");
        draft.modified = time_at(entry, "Times/LastModificationTime");
        draft.expires = time_at(entry, "Times/ExpiryTime")
            .filter(|_| is_yes(xml::text(entry, "Times/Expires")));
        read_settings(entry, &mut draft);
        for file in xml::children(entry, "Binary").filter(|_| with_files) {
            self.attach(file, &mut draft)?;
        }
        Ok(draft)
    }

    fn field(&self, node: Node) -> Field {
        let value = xml::find(node, "Value");
        let revealed = value.and_then(|value| self.revealed.get(&value.id()));
        Field {
            name: xml::text(node, "Key").to_owned(),
            value: revealed
                .map_or(xml::text(node, "Value").into(), |b| String::from_utf8_lossy(b))
                .into(),
            protected: revealed.is_some()
                || value.and_then(|value| value.attribute("ProtectInMemory")).is_some_and(is_yes),
        }
    }

    fn attach(&mut self, file: Node, draft: &mut Draft) -> Result<()> {
        let name = xml::text(file, "Key");
        let Some(value) = xml::find(file, "Value") else { return Ok(()) };
        match value.attribute("Ref").map(|id| self.files.get(id)) {
            None => draft.attach(name, self.binary(value)?),
            Some(None) => draft.missing_file(name),
            Some(Some(content)) => {
                self.budget.spend(content.len() as u64)?;
                draft.attach(name, content.clone());
            }
        }
        Ok(())
    }

    fn binary(&mut self, node: Node) -> Result<Plain> {
        let content = match self.revealed.remove(&node.id()) {
            Some(content) => content,
            None => Plain::new(from_base64(node.text().unwrap_or_default()).ok_or(BAD_VALUE)?),
        };
        if node.attribute("Compressed").is_some_and(is_yes) && content.starts_with(&[0x1f, 0x8b]) {
            return self.budget.unpack(|| GzDecoder::new(&content[..]));
        }
        Ok(content)
    }
}

struct Field {
    name: String,
    value: String,
    protected: bool,
}

struct Fields(Vec<Field>);

impl Fields {
    fn get(&self, name: &str) -> &str {
        self.0.iter().find(|field| field.name == name).map_or("", |field| &field.value)
    }

    fn take(&mut self, name: &str) -> String {
        let found = self.0.iter().position(|field| field.name == name);
        found.map(|index| self.0.remove(index).value).unwrap_or_default()
    }
}

fn read_settings(entry: Node, draft: &mut Draft) {
    draft.text("Open with", xml::text(entry, "OverrideURL"));
    draft.text("Auto-type sequence", xml::text(entry, "AutoType/DefaultSequence"));
    for rule in
        xml::find(entry, "AutoType").into_iter().flat_map(|n| xml::children(n, "Association"))
    {
        let parts = [xml::text(rule, "Window"), xml::text(rule, "KeystrokeSequence")];
        draft.text("Auto-type window", parts.join(" ").trim());
    }
    let is_set = |path| !matches!(xml::text(entry, path), "" | "0");
    if ["IconID", "CustomIconUUID", "ForegroundColor", "BackgroundColor"].into_iter().any(is_set) {
        draft.leave_out("Icons and colours");
    }
    let mut data =
        xml::find(entry, "CustomData").into_iter().flat_map(|n| xml::children(n, "Item"));
    if data.any(|item| xml::text(item, "Key") != KIND_KEY) {
        draft.leave_out("The settings of KeePass plugins and browser extensions");
    }
}

fn file_names<'a>(entry: Node<'a, '_>) -> impl Iterator<Item = &'a str> {
    xml::children(entry, "Binary").map(|file| xml::text(file, "Key"))
}

fn is_protected(node: &Node) -> bool {
    node.attribute("Protected").is_some_and(is_yes)
}

fn time_at(entry: Node, path: &'static str) -> Option<i64> {
    let text = xml::text(entry, path);
    time::parse(text).or_else(|| {
        let seconds = i64::from_le_bytes(from_base64(text)?.try_into().ok()?);
        time::parse(&seconds.checked_sub(SECONDS_BEFORE_1970)?.to_string())
    })
}
