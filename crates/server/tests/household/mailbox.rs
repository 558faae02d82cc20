//! The mailboxes of all households. Guardians on computers reach them over SMTP on loopback.

use std::{
    collections::HashMap,
    io::{self, BufRead, BufReader, Write},
    net::{TcpListener, TcpStream},
    sync::{LazyLock, Mutex},
    thread,
};

use sparekey_crypto::Bytes;
use sparekey_engine::guardian::{MailSettings, Security};
use sparekey_guardian::mail::{Mail, MailError, Mailer};

/// The newest code for each address.
static CODES: LazyLock<Mutex<HashMap<String, String>>> = LazyLock::new(Mutex::default);

static PORT: LazyLock<u16> = LazyLock::new(|| {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        listener.incoming().flatten().for_each(|stream| drop(thread::spawn(|| converse(stream))));
    });
    port
});

fn converse(mut stream: TcpStream) -> io::Result<()> {
    let (mut lines, mut to) = (BufReader::new(stream.try_clone()?).lines(), String::new());
    stream.write_all(b"220 mailbox\r\n")?;
    while let Some(line) = lines.next().transpose()? {
        if let Some(address) = line.strip_prefix("RCPT TO:") {
            to = address.trim_matches(['<', '>']).to_owned();
        } else if line == "DATA" {
            stream.write_all(b"354 go on\r\n")?;
            let message = lines.by_ref().map_while(Result::ok).take_while(|line| line != ".");
            let body: String = message.skip_while(|header| !header.is_empty()).collect();
            let body: Bytes = serde_json::from_value(body.into())?;
            deliver(&to, &String::from_utf8_lossy(&body));
        }
        stream.write_all(b"250 fine\r\n")?;
    }
    Ok(())
}

fn deliver(to: &str, body: &str) {
    let is_code = |line: &&str| line.len() == 6 && line.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(code) = body.lines().find(is_code) {
        CODES.lock().unwrap().insert(to.to_owned(), code.to_owned());
    }
}

pub fn take_code(address: &str) -> String {
    CODES.lock().unwrap().remove(address).expect("the code arrived")
}

pub fn settings() -> MailSettings {
    MailSettings {
        host: "127.0.0.1".into(),
        port: *PORT,
        security: Security::None,
        username: String::new(),
        sender: "sender@example.com".into(),
        private_ca: None,
    }
}

/// The server's way to the same mailboxes.
pub struct Post;

impl Mailer for Post {
    fn send(&self, mail: &Mail) -> Result<(), MailError> {
        deliver(&mail.to.to_string(), mail.body.expose());
        Ok(())
    }
}
