//! Answers the KeePassXC-Browser extension: its protocol, the native-messaging host, the host's
//! registration with browsers, and which logins belong to a page.

pub mod host;
pub mod matching;
pub mod protocol;
pub mod registration;
