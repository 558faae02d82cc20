//! Replies that the standards allow, or that real servers give, but the test server does not.
#![cfg(test)]

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    thread,
};

use sparekey_guardian::mail::{Mail, MailError, Mailer, Security, SmtpAccount};

const USUAL: [(&str, &str); 6] = [
    ("EHLO", "250-localhost\r\n250 AUTH PLAIN"),
    ("AUTH", "235 2.7.0 Welcome"),
    ("MAIL", "250 2.1.0 OK"),
    ("RCPT", "250 2.1.5 OK"),
    ("DATA", "354 Go on"),
    (".", "250 2.0.0 Queued"),
];

/// Sends to a server that gives `reply` to `command`. Also says whether the message reached it.
fn send(command: &'static str, reply: &'static str) -> (Result<(), MailError>, bool) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let account = SmtpAccount {
        host: "127.0.0.1".into(),
        port: listener.local_addr().unwrap().port(),
        security: Security::None,
        username: "sender".into(),
        password: "app password".into(),
        sender: "sender@example.com".parse().unwrap(),
        private_ca: None,
    };
    let server = thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        stream.write_all(b"220 localhost\r\n").unwrap();
        let lines = BufReader::new(&stream).lines().map_while(Result::ok).take(100);
        let mut has_message = false;
        for line in lines.take_while(|line| line != "QUIT") {
            has_message |= line.starts_with("Subject:");
            let mut replies = [(command, reply)].into_iter().chain(USUAL);
            if let Some((_, reply)) = replies.find(|(start, _)| line.starts_with(start)) {
                (&stream).write_all(format!("{reply}\r\n").as_bytes()).unwrap();
            }
        }
        has_message
    });
    let to = "owner@example.com".parse().unwrap();
    let outcome = account.send(&Mail { to, subject: "Hello".into(), body: "Hello".into() });
    (outcome, server.join().unwrap())
}

#[test]
fn a_forwarded_recipient_counts_as_accepted() {
    assert_eq!(send("RCPT", "251 2.1.5 Will forward"), (Ok(()), true));
}

#[test]
fn a_refusal_is_put_down_to_its_cause() {
    for (command, reply, cause) in [
        ("AUTH", "454 4.7.0 Temporary authentication failure", "mail_server_busy"),
        ("AUTH", "534-5.7.9 Use an\r\n534 5.7.9 app password", "mail_login_refused"),
        ("MAIL", "421 4.3.2 Closing", "mail_server_busy"),
        ("RCPT", "550 5.1.1 No such mailbox", "recipient_refused"),
        ("RCPT", "553 5.7.1 <sender@example.com>: Sender address rejected", "message_refused"),
        ("RCPT", "550 5.1.8 Unknown domain", "message_refused"),
        (".", "554 5.7.1 Looks like spam", "message_refused"),
    ] {
        assert_eq!(<&str>::from(send(command, reply).0.unwrap_err()), cause, "{reply}");
    }
}

#[test]
fn a_reply_out_of_turn_is_never_taken_for_success() {
    let broken = Err(MailError::MailConnectionBroken);
    assert_eq!(send("DATA", "250 OK"), (broken.clone(), false));
    assert_eq!(send(".", "354 Go on"), (broken, true));
}

#[test]
fn a_blank_line_among_the_extensions_is_no_crash() {
    let (outcome, delivered) = send("EHLO", "250-localhost\r\n250-  \r\n250 AUTH PLAIN");
    assert_eq!(outcome.is_ok(), delivered);
}
