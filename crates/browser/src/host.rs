//! The native-messaging host: carries messages, still encrypted, between a browser and the app.
//!
//! Towards the browser each message follows its length, 32 bits and little-endian.

use std::{
    ffi::OsString,
    io::{self, BufReader, Read, Write},
};

use serde_json::{Map, Value};

use crate::{
    protocol::stream::{self, LARGEST_MESSAGE, invalid},
    registration::{CHROMIUM_ORIGINS, FIREFOX_EXTENSION},
};

type Message = Map<String, Value>;

/// A manifest cannot give the host an option, but browsers name the extension that is calling.
pub fn is_started_by_browser(mut arguments: impl Iterator<Item = OsString>) -> bool {
    arguments.any(|word| word == FIREFOX_EXTENSION || CHROMIUM_ORIGINS.iter().any(|id| word == *id))
}

/// Returns when the browser leaves.
pub fn carry_to_app(mut browser: impl Read, mut app: impl Write) -> io::Result<()> {
    loop {
        let mut length = [0; 4];
        match browser.read_exact(&mut length) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => return Ok(()),
            outcome => outcome?,
        }
        let length = u32::from_le_bytes(length) as usize;
        if length > LARGEST_MESSAGE {
            return Err(invalid("a message is larger than 1 MiB"));
        }
        let mut message = vec![0; length];
        browser.read_exact(&mut message)?;
        // Half an object would run into the next message.
        serde_json::from_slice::<Message>(&message).or(Err(invalid("a message is malformed")))?;
        stream::write(&mut app, &message)?;
    }
}

/// Returns when the app leaves.
pub fn carry_to_browser(app: impl Read, mut browser: impl Write) -> io::Result<()> {
    let mut app = BufReader::new(app);
    while let Some(message) = stream::read::<Message>(&mut app)? {
        let message = serde_json::to_vec(&message)?;
        let length = (message.len() as u32).to_le_bytes();
        stream::write(&mut browser, &[&length[..], &message].concat())?;
    }
    Ok(())
}
