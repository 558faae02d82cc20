//! What can go wrong, in the words that the user sees. None of them quotes a value from the file.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case", prefix = "file_")]
pub enum Error {
    #[error("The file is empty. Export from the other program again.")]
    Empty,
    #[error("This is not an export that Sparekey knows. Export from the other program as CSV.")]
    Unrecognised,
    #[error(
        "This is not an export that Sparekey knows. If it is an encrypted export from Sparekey or \
         APM, give its password."
    )]
    UnrecognisedOrSealed,
    #[error("This file is in the {found} format, not {wanted}. Leave the format to be detected.")]
    OtherFormat { wanted: &'static str, found: &'static str },
    #[error("The file is damaged: {0}. Export it again, or use a backup of it.")]
    Damaged(&'static str),
    #[error("The file ends too early. Copy or export it again.")]
    CutShort,
    #[error("The file was changed or damaged after it was encrypted. Export it again.")]
    Altered,
    #[error("The {language} cannot be read at line {line}: {cause}. Correct it or export again.")]
    Syntax { language: &'static str, line: usize, cause: String },
    #[error(
        "A quote (\") opens on line {line} and is not closed properly, so the rows after it cannot \
         be told apart. Close it, doubling any quote inside the value."
    )]
    UnclosedQuote { line: usize },
    #[error(
        "Line {line} is not valid {encoding} text. Choose the file's text encoding, or correct \
         that line and save the file as UTF-8."
    )]
    Encoding { encoding: &'static str, line: usize },
    #[error("“{0}” is not a known text encoding. Use a name such as utf-8 or windows-1252.")]
    UnknownEncoding(String),
    #[error("No column of this table is clearly the password. Say what each column holds.")]
    UnclearColumns,
    #[error("This file is protected. Give the password that it was saved with.")]
    NeedsPassword,
    #[error("This KeePass database is protected. Give its password, its key file, or both.")]
    NeedsPasswordOrKeyFile,
    #[error("That password does not open the file. Use the one that it was saved with.")]
    WrongPassword,
    #[error(
        "That password or key file does not open the database. Check both. A database that needs \
         a hardware key has to be exported as XML first."
    )]
    WrongPasswordOrKeyFile,
    #[error(
        "That password does not open the file. Either it is the wrong one, or the file is not an \
         intact encrypted export from Sparekey or APM."
    )]
    WrongPasswordOrUnrecognised,
    #[error("The key file is damaged: its check digits do not match. Use another copy of it.")]
    DamagedKeyFile,
    #[error(
        "This file is encrypted by a method that Sparekey does not know; your password may well \
         be right. Export it again with the default settings, or unencrypted."
    )]
    UnknownProtection,
    #[error("{0}")]
    Unsupported(&'static str),
    #[error("The file, unpacked, is larger than 1 GiB. Export it in several parts.")]
    TooLarge,
    #[error("The file has more than 500,000 items. Export it in several parts.")]
    TooManyItems,
    #[error(
        "The attachment “{0}” in the archive is larger than 100 MiB. Remove it in the other \
         program, and export again."
    )]
    AttachmentTooLarge(String),
    #[error("Line {line} has more than 16,384 columns. Check that this is the right file.")]
    TooManyColumns { line: usize },
    #[error(
        "There is not enough free memory to read the file. Close other programs, or export it in \
         several parts."
    )]
    OutOfMemory,
    #[error("The file's folders or archives are nested too deeply. Flatten them and try again.")]
    TooDeep,
    #[error(
        "Opening this file would take more time or memory than Sparekey allows. Lower its key \
         derivation settings in the program that made it, and save it again."
    )]
    TooCostly,
    #[error("Nothing was imported, because of item {number}, “{title}”. {cause}")]
    Item { number: usize, title: String, cause: sparekey_vault::Error },
    #[error(
        "Nothing was imported, because item {number} is incomplete or malformed. Export again."
    )]
    MalformedItem { number: usize },
    #[error("This format is encrypted. Choose a password for the exported file.")]
    NeedsTargetPassword,
    #[error("The export could not be put together: {0}. Try another format.")]
    Unwritable(String),
    #[error(transparent)]
    Vault(#[from] sparekey_vault::Error),
    #[error(transparent)]
    Crypto(#[from] sparekey_crypto::Error),
}
