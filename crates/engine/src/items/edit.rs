//! Opening an item in an editor, and saving what comes back.

use std::{fs::File, io::Read, path::Path};

use serde::{Deserialize, Serialize};
use sparekey_crypto::Id;
use sparekey_vault::{Attachment, Content, Version, Website, kinds, limits, otp::Otp};
use ts_rs::TS;
use zeroize::Zeroizing;

use super::error::ItemError;
use crate::{Engine, Error, drafts::Unfinished};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, TS)]
pub struct Edit {
    /// `None` for a new item.
    pub id: Option<Id>,
    /// What the editor has seen. Changes made since are kept.
    pub base: Version,
    pub content: Content,
}

impl Edit {
    pub fn new(kind: &str) -> Self {
        let mut content = Content::new(kind, "");
        if kind == kinds::LOGIN {
            content.urls.push(Website::new(""));
        }
        Self { id: None, base: Version::default(), content }
    }
}

impl Engine {
    pub fn edit_item(&self, id: Id) -> Result<Edit, Error> {
        let item = self.vault()?.item(id)?;
        Ok(Edit { id: Some(id), base: item.version(), content: item.content() })
    }

    /// Adds a file to `edit`, which becomes the draft. The file is read when the edit is saved.
    pub fn attach_to_draft(&mut self, mut edit: Edit, path: &Path) -> Result<Attachment, Error> {
        let size = attachable_size(path)?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let attachment = Attachment { id: Id::random(), name, size };
        let mut files = self.draft_files();
        files.insert(attachment.id, path.to_owned());
        edit.content.attachments.push(attachment.clone());
        self.keep_unfinished(&Unfinished { edit, files })?;
        Ok(attachment)
    }

    /// Saves the edit and ends its draft. After an error the draft is still there.
    pub fn save_edit(&mut self, Edit { id, base, mut content }: Edit) -> Result<Id, Error> {
        let saved = id.and_then(|id| self.content_at(id, None).ok()).unwrap_or_default();
        tidy(&mut content, &saved)?;
        let paths = self.draft_files();
        let files = content
            .attachments
            .iter()
            .map(|file| paths.get(&file.id).map(|path| read(path)).transpose());
        let files = files.collect::<Result<Vec<_>, _>>()?;

        let id = self.update(|vault| {
            for (attachment, file) in content.attachments.iter_mut().zip(files) {
                if let Some(contents) = file {
                    *attachment = vault.attach(&attachment.name, &contents)?;
                }
            }
            match id {
                Some(id) => vault.edit(id, &base, &content).map(|()| id),
                None => vault.add(&content),
            }
        })?;
        self.discard_draft()?;
        Ok(id)
    }

    pub fn empty_trash(&mut self) -> Result<(), Error> {
        self.update(|vault| {
            let trashed = vault.items().filter(|item| item.is_trashed());
            let ids: Vec<_> = trashed.map(|item| item.id()).collect();
            ids.into_iter().try_for_each(|id| vault.delete(id))
        })
    }
}

/// Drops the rows that were left blank. It never touches a value, and refuses only what was just typed.
fn tidy(content: &mut Content, saved: &Content) -> Result<(), Error> {
    content.fields.retain(|_, value| !value.is_empty());
    content.urls.retain(|site| !site.url.trim().is_empty());
    content.custom.retain(|field| !(field.label.is_empty() && field.value.is_empty()));
    content.devices.retain(|device| !(device.name.is_empty() && device.certificate.is_empty()));
    if content.title.trim().is_empty() {
        let stand_in = content.urls.first().map_or(content.username(), |site| &site.url).trim();
        content.title = Some(stand_in.to_owned())
            .filter(|title| !title.is_empty())
            .ok_or(ItemError::NoTitle)?;
    }
    if content.folder != saved.folder {
        let names: Vec<_> =
            content.folder.split('/').map(str::trim).filter(|name| !name.is_empty()).collect();
        content.folder = names.join("/");
    }
    if content.otp != saved.otp {
        let otp =
            Otp::parse(&content.otp)?.map(|otp| otp.or_named(&content.title, content.username()));
        content.otp = otp.map(|otp| otp.to_uri().to_string()).unwrap_or_default();
    }
    Ok(())
}

fn attachable_size(path: &Path) -> Result<u64, Error> {
    let metadata =
        path.metadata().map_err(|cause| ItemError::FileUnreadable(path.to_owned(), cause))?;
    if !metadata.is_file() || path.to_str().is_none() {
        return Err(ItemError::NotAttachable(path.to_owned()).into());
    }
    if metadata.len() > limits::ATTACHMENT_BYTES {
        return Err(sparekey_vault::Error::AttachmentTooLarge.into());
    }
    Ok(metadata.len())
}

fn read(path: &Path) -> Result<Zeroizing<Vec<u8>>, Error> {
    let mut contents = Zeroizing::new(Vec::with_capacity(attachable_size(path)? as usize));
    File::open(path)
        .and_then(|file| file.take(limits::ATTACHMENT_BYTES + 1).read_to_end(&mut contents))
        .map_err(|cause| ItemError::FileUnreadable(path.to_owned(), cause))?;
    Ok(contents)
}
