use std::{
    io,
    path::{Path, PathBuf},
};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Error {
    #[error(transparent)]
    Crypto(#[from] sparekey_crypto::Error),

    #[error("There is no vault at {0}. Check the place, restore a backup, or create a vault.")]
    VaultMissing(PathBuf),
    #[error("There is already a file at {0}, and it was left alone. Choose another name.")]
    VaultExists(PathBuf),
    #[error(
        "This file is not a Sparekey vault, or its start is damaged. Check that it is the right file, or restore a backup."
    )]
    NotAVault,
    #[error(
        "This vault was saved by a newer Sparekey (format {0}) and was left alone. Update Sparekey to open it."
    )]
    NewerFormat(u16),
    #[error(
        "The vault file is damaged: {0}. Your password is not the problem. Restore a backup or use another copy."
    )]
    Damaged(&'static str),
    #[error(
        "The vault file was altered by something other than Sparekey, so it cannot be trusted. Use a backup or another copy."
    )]
    Tampered,
    #[error(
        "The attachment is damaged, and no backup has it whole. Attach the file again, or take it from another copy of the vault."
    )]
    AttachmentDamaged,
    #[error(
        "An attachment of “{0}” is damaged, and no backup has it whole, so the vault cannot be copied or sent to a sync folder. Sync or merge a copy that has it, or remove it and erase that item's history."
    )]
    AttachmentLost(String),
    #[error("An attachment could not be fetched: {0}. Nothing was changed here. Try again later.")]
    AttachmentNotFetched(io::Error),
    #[error(
        "That is a copy of a different vault, so it was refused and nothing was changed here. Check where this vault is set to sync."
    )]
    UnrelatedCopy,

    #[error(
        "The vault's keys were changed somewhere else, so this change was not saved. Unlock again with the current master password."
    )]
    KeysChanged,
    #[error(
        "The vault's security settings were changed somewhere else meanwhile, so nothing was changed here. Start again."
    )]
    SecurityChanged,
    #[error(
        "The file at {0} is now a different vault, and it was left alone. Put this vault's file back, or restore a backup."
    )]
    DifferentVault(PathBuf),
    #[error(
        "That copy is protected by keys this vault does not have. Enter that copy's master password."
    )]
    CopyNeedsPassword,
    #[error(
        "The vault is readable, so a backup may not take its place. Unlock it and restore the backup's items instead."
    )]
    VaultNotDamaged,
    #[error("Another program has been saving this vault for too long. Close it, then try again.")]
    VaultBusy,
    #[error(
        "The disk that holds {0} is full. Nothing was changed. Free some space, then try again."
    )]
    DiskFull(PathBuf),
    #[error(
        "Could not {action} {path}: {cause}. Nothing was changed. Check the disk and the folder's permissions, then try again."
    )]
    Disk { action: &'static str, path: PathBuf, cause: io::Error },
    #[error(
        "The change was written, but the disk did not confirm it ({0}), so a power cut could undo it. Check the disk, and keep both the old and the new password and keys for now."
    )]
    SaveUnconfirmed(io::Error),
    #[error(
        "The copy was written, but the disk did not confirm it ({0}). Check the disk, then save the copy again."
    )]
    CopyUnconfirmed(io::Error),
    #[error("That is the vault's own file, and it was left alone. Choose another name.")]
    WouldReplaceVault,
    #[error("{0} is a different vault, and it was left alone. Choose another name.")]
    WouldReplaceOtherVault(PathBuf),
    #[error(
        "The vault was saved, but its backup could not be written to {folder}: {cause}. Check that folder's free space and permissions."
    )]
    BackupFailed { folder: PathBuf, cause: io::Error },

    #[error("That item is no longer in the vault. Search for it again, or look in the trash.")]
    NoSuchItem,
    #[error("That version of the item no longer exists. Open the item again.")]
    NoSuchVersion,
    #[error("The expiry date is not a real date. Write it as year-month-day, such as 2031-04-30.")]
    BadExpiryDate,
    #[error(
        "Two custom fields or attachments of this item have the same id. Remove one and add it again."
    )]
    RepeatedFieldId,
    #[error(
        "An attachment of this item is no longer in the vault. Remove it, or attach the file again."
    )]
    NoSuchAttachment,

    #[error("A vault holds at most 500,000 items. Empty the trash, or start a second vault.")]
    TooManyItems,
    #[error("A field holds at most 1 MiB. Attach the text as a file instead.")]
    FieldTooLarge,
    #[error("An attachment may be at most 100 MiB. Compress or split the file.")]
    AttachmentTooLarge,
    #[error(
        "A vault may be at most 1 GiB. Delete large attachments and their history, or start a second vault."
    )]
    VaultTooLarge,
    #[error("The vault has more recovery factors than it can hold. Remove some passkeys first.")]
    TooManyFactors,
}

impl Error {
    /// For `map_err`: names what was being done, and to which file.
    pub(crate) fn disk(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| match cause.kind() {
            io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
                Self::DiskFull(path.to_owned())
            }
            _ => Self::Disk { action, path: path.to_owned(), cause },
        }
    }
}
