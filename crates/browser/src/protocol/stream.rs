//! On the socket, messages are JSON objects with nothing between them, as on KeePassXC's own.

use std::io::{self, BufRead, Write};

use serde::de::DeserializeOwned;
use serde_json::Deserializer;

/// Browsers take no larger message from a host.
pub const LARGEST_MESSAGE: usize = 1024 * 1024;

/// `None` once the other end has left. After an error the stream is out of step, and must be closed.
pub fn read<T: DeserializeOwned>(stream: impl BufRead) -> io::Result<Option<T>> {
    let message = Deserializer::from_reader(stream.take(LARGEST_MESSAGE as u64)).into_iter().next();
    // The parser's own wording can quote the message.
    message.transpose().map_err(|_| invalid("a message is malformed or larger than 1 MiB"))
}

pub fn write(mut stream: impl Write, message: &[u8]) -> io::Result<()> {
    stream.write_all(message).and_then(|()| stream.flush())
}

pub fn invalid(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason)
}
