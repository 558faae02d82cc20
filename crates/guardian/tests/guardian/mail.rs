//! Against a real SMTP server.

use std::{fs, sync::Arc};

use proptest::{prelude::*, test_runner::RngSeed};
use sparekey_guardian::{
    Event, Guardian, Update,
    mail::{Address, Mail, MailError, Mailer, Security, SmtpAccount},
};

use crate::{
    rig::*,
    smtp_server::{SmtpServer, code_in},
};

const LINE_BREAKS: [&str; 8] = ["\r\n", "\n", "\r", "\0", "\u{b}", "\u{c}", "\u{85}", "\u{2028}"];

fn send(account: &SmtpAccount, to: &str) -> Result<(), MailError> {
    account
        .send(&Mail { to: to.parse()?, subject: "Hello".into(), body: "Grüße\n.\nQUIT".into() })
}

#[test]
fn mail_is_delivered_over_tls_starttls_and_plain_loopback() {
    for security in [Security::Tls, Security::StartTls, Security::None] {
        let server = SmtpServer::start(security);
        send(&server.account, "owner@example.com").unwrap();
        let [mail] = &server.received()[..] else { panic!("expected one message") };
        assert_eq!((&*mail.subject, &*mail.body), ("Hello", "Grüße\n.\nQUIT"));
        assert_eq!(mail.encrypted, security != Security::None);
    }
}

#[test]
fn the_certificate_is_verified() {
    let (tls, starttls) = (SmtpServer::start(Security::Tls), SmtpServer::start(Security::StartTls));
    for (server, other) in [(&tls, &starttls), (&starttls, &tls)] {
        let account = || server.account.clone();
        for untrusted in [
            SmtpAccount { private_ca: None, ..account() },
            SmtpAccount { private_ca: other.account.private_ca.clone(), ..account() },
            SmtpAccount { host: "127.0.0.1".into(), ..account() },
        ] {
            assert_eq!(send(&untrusted, "owner@example.com"), Err(MailError::UntrustedCertificate));
        }
        assert!(server.received().is_empty());
    }
    let with_key = ["ca.pem", "ca.key"].map(|name| fs::read_to_string(tls.file(name)).unwrap());
    let damaged = "-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n";
    for pem in ["", "hello", damaged, &with_key.concat()] {
        assert_eq!(SmtpAccount::check_private_ca(pem), Err(MailError::InvalidCertificate));
    }
}

#[test]
fn encryption_is_never_dropped() {
    let server = SmtpServer::start(Security::None);
    for security in [Security::Tls, Security::StartTls] {
        let account = SmtpAccount { security, ..server.account.clone() };
        assert_eq!(send(&account, "owner@example.com"), Err(MailError::EncryptionFailed));
    }
    assert!(server.received().is_empty());
}

#[test]
fn a_failed_send_names_its_cause() {
    let server = SmtpServer::start(Security::Tls);
    let account = server.account.clone();
    let cause = |account: &SmtpAccount, to| <&str>::from(send(account, to).unwrap_err());
    let wrong = SmtpAccount { password: "hunter2".into(), ..account.clone() };
    assert_eq!(cause(&wrong, "owner@example.com"), "mail_login_refused");
    let anonymous = SmtpAccount { username: String::new(), ..account.clone() };
    assert_eq!(cause(&anonymous, "owner@example.com"), "mail_login_refused");
    let refused = MailError::RecipientRefused("550 No such mailbox".into());
    assert_eq!(send(&account, "nobody@example.com"), Err(refused));
    fs::write(server.file("busy"), "").unwrap();
    assert_eq!(cause(&account, "owner@example.com"), "mail_server_busy");
    drop(server);
    assert_eq!(cause(&account, "owner@example.com"), "mail_server_unreachable");
}

#[test]
fn line_breaks_in_an_address_or_a_login_are_refused() {
    let server = SmtpServer::start(Security::Tls);
    for gap in LINE_BREAKS {
        for to in [
            format!("owner@example.com{gap}Bcc: thief@example.com"),
            format!("owner@example.com>{gap}RCPT TO:<thief@example.com"),
            format!("owner{gap}DATA@example.com"),
            format!("\"owner\\{gap}DATA\"@example.com"),
            format!("owner@[127.0.0.1{gap}DATA]"),
            format!("owner@exam{gap}ple.com"),
        ] {
            assert_eq!(send(&server.account, &to), Err(MailError::InvalidAddress), "{to:?}");
            assert!(serde_json::from_value::<Address>(to.into()).is_err());
        }
    }
    let account = SmtpAccount { username: "sender\r\nRSET".into(), ..server.account.clone() };
    assert_eq!(send(&account, "owner@example.com"), Err(MailError::InvalidMailLogin));
    assert!(server.received().is_empty());
}

#[test]
fn line_breaks_in_a_name_add_no_header_command_or_line() {
    let server = SmtpServer::start(Security::Tls);
    for gap in LINE_BREAKS {
        let rig = Rig::new();
        let name = ["Mine", "Bcc: thief@example.com", "", ".", "RCPT TO:<thief@example.com>", ""]
            .join(gap);
        let events = vec![Event::FactorsChanged { what: name.clone() }];
        rig.apply(Update { vault_name: name, events, ..rig.update() });
        let mailer = Arc::new(server.account.clone());
        let guardian = Guardian::new(rig.world.clone(), mailer, rig.world.clone());
        guardian.deliver_alerts().unwrap();
        guardian.send_code(&rig.claim(), &address()).unwrap();
        let code = code_in(&server.received().pop().unwrap().body).unwrap();
        assert_eq!(rig.redeem(&code).unwrap(), rig.email_secret);
    }
    let received = server.received();
    assert_eq!(received.len(), 2 * LINE_BREAKS.len());
    for mail in received {
        assert_eq!(mail.recipients, ["owner@example.com"]);
        let headers = "Content-Transfer-Encoding Content-Type Date From MIME-Version Message-ID";
        assert_eq!(mail.headers.join(" "), format!("{headers} Subject To"));
        assert!(
            mail.body.contains("\"Mine Bcc: thief@example.com . RCPT TO:<thief@example.com>\"")
        );
        assert!(!mail.body.lines().any(|line| line.starts_with("Bcc")));
    }
}

#[test]
fn ordinary_addresses_are_accepted() {
    for (typed, sent) in [
        (" first.last+vault@Example.COM\n", "first.last+vault@example.com"),
        ("o'neill@mail.example.co.uk", "o'neill@mail.example.co.uk"),
        ("post@bücher.example", "post@xn--bcher-kva.example"),
        ("root@localhost", "root@localhost"),
    ] {
        assert_eq!(typed.parse::<Address>().unwrap().to_string(), sent);
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2_000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn whatever_is_accepted_is_one_plain_address(
        text in "[ab\\x00-\\x7f]{1,3}@[ab\\x00-\\x7fü＠：，]{1,3}\\.example",
    ) {
        if let Ok(address) = text.parse::<Address>() {
            let address = address.to_string();
            prop_assert_eq!(address.matches('@').count(), 1);
            prop_assert!(address.chars().all(|c| c.is_ascii_graphic() && !"<>()[]\\,;:\"".contains(c)));
        }
    }
}
