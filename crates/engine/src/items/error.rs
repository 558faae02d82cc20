use std::{io, path::PathBuf};

use sparekey_vault::{generator::GeneratorError, otp::OtpError};

use crate::{Class, Error};

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub(super) enum ItemError {
    #[error("This item has no {0}. Edit it to add one.")]
    NoSuchPart(&'static str),
    #[error("Give the item a title, so that you can find it again.")]
    NoTitle,
    #[error("Could not read {0}: {1}. Put the file back, or remove it from the item.")]
    FileUnreadable(PathBuf, io::Error),
    #[error("{0} cannot be attached. Choose an ordinary file whose name is plain text.")]
    NotAttachable(PathBuf),
}

impl From<ItemError> for Error {
    fn from(error: ItemError) -> Self {
        Self::of(Class::Other, &error)
    }
}

impl From<OtpError> for Error {
    fn from(error: OtpError) -> Self {
        Self::of(Class::Other, &error)
    }
}

impl From<GeneratorError> for Error {
    fn from(error: GeneratorError) -> Self {
        Self::of(Class::Usage, &error)
    }
}
