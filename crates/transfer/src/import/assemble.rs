//! Turns a draft into an item with its dates and history.

use sparekey_vault::{Content, Error, Id, Item};

use super::draft::Draft;
use super::{Role, kinds};
use crate::input::time;

/// An item as it was from some moment on.
pub(super) type Version = (i64, Content);

impl Draft {
    /// The earlier versions, oldest first, and the current one.
    pub(super) fn versions(&mut self, now: i64) -> (Vec<Version>, Version) {
        let current = self.settle();
        let at = self.password_changed.or(self.modified).or(self.created).unwrap_or(now).min(now);
        let mut earlier = Vec::new();
        for version in &mut self.earlier {
            let mut content = version.settle();
            (content.kind, content.folder) = (current.kind.clone(), current.folder.clone());
            content.attachments = current.attachments.clone();
            keep_field_ids(&mut content, &current);
            earlier.push((version.modified.unwrap_or(at).min(at), content));
        }
        earlier.sort_by_key(|(since, _)| *since);

        self.old_passwords.sort_by_key(|(replaced, _)| *replaced);
        let mut since = self.created.or(self.old_passwords.first().and_then(|old| old.0));
        for (replaced, password) in self.old_passwords.drain(..) {
            let mut content = current.clone();
            content.set_field(kinds::PASSWORD, password);
            earlier.push((since.unwrap_or(at).min(at), content));
            since = replaced;
        }
        (earlier, (at, current))
    }

    /// Decides what had to wait for the whole item: its user name, kind and title.
    fn settle(&mut self) -> Content {
        let email = std::mem::take(&mut self.email);
        self.put(Role::Username, "Email", &email);
        let mut content = std::mem::take(&mut self.content);
        let is_login =
            !(content.fields.is_empty() && content.urls.is_empty() && self.code.is_none());
        let has_text = !content.notes.is_empty() || !content.custom.is_empty();
        let by_content = match (is_login, has_text, content.attachments.is_empty()) {
            (false, true, _) => kinds::NOTE,
            (false, false, false) => kinds::DOCUMENT,
            _ => kinds::LOGIN,
        };
        content.kind = self.kind.unwrap_or(by_content).to_owned();
        if content.title.is_empty() {
            content.title = default_title(&content);
        }
        if let Some(code) = self.code.take() {
            content.otp = code.or_named(&content.title, content.username()).to_uri().to_string();
        }
        content.expires =
            self.expires.map(time::date).filter(|day| time::is_date(day)).unwrap_or_default();
        (content.favourite, content.archived) = (self.favorite, self.archived);
        content
    }
}

pub(super) fn build(id: Id, earlier: &[Version], current: &Version) -> Result<Item, Error> {
    let (since, first) = earlier.first().unwrap_or(current);
    let mut item = Item::with_id(id, first, *since)?;
    for (since, content) in earlier.iter().chain([current]).skip(1) {
        item.revise(content, *since)?;
    }
    Ok(item)
}

/// A field that has the same label in two versions is the same field.
fn keep_field_ids(earlier: &mut Content, current: &Content) {
    let mut unmatched: Vec<_> = current.custom.iter().collect();
    for field in &mut earlier.custom {
        if let Some(index) = unmatched.iter().position(|other| other.label == field.label) {
            field.id = unmatched.remove(index).id;
        }
    }
}

fn default_title(content: &Content) -> String {
    let address = content.urls.first().map_or("", |site| site.url.as_str());
    let parsed = url::Url::parse(address).ok();
    let host = parsed.as_ref().and_then(|url| url.host_str());
    let site = host.unwrap_or(if address.contains("://") { "" } else { address });
    let kind = kinds::find(&content.kind).map_or("Item", |kind| kind.name);
    let titles = [site.trim_start_matches("www."), content.username(), kind];
    titles.into_iter().find(|title| !title.is_empty()).unwrap_or_default().to_owned()
}
