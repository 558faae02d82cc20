//! KeePass files in both directions, against the real KeePassXC.

use std::process::Command;

use sparekey_transfer::{Error, ExportFormat, Options};
use sparekey_vault::otp::Otp;
use sparekey_vault::{Clock, SystemClock};
use tempfile::TempDir;

use crate::exports::{FILE, sample};
use crate::support::*;

const XML: &str = r#"<?xml version="1.0" encoding="utf-8"?>
<KeePassFile><Meta><RecycleBinUUID>AQEBAQEBAQEBAQEBAQEBAQ==</RecycleBinUUID>
<Binaries><Binary ID="0">aGk=</Binary></Binaries></Meta>
<Root><Group><UUID>AgEBAQEBAQEBAQEBAQEBAQ==</UUID><Name>Top</Name>
  <Group><UUID>AwEBAQEBAQEBAQEBAQEBAQ==</UUID><Name>Work</Name>
    <Entry><UUID>BAEBAQEBAQEBAQEBAQEBAQ==</UUID><Tags>a;b</Tags>
      <Times><CreationTime>2020-01-01T00:00:00Z</CreationTime><LastModificationTime>2022-01-01T00:00:00Z</LastModificationTime>
        <Expires>True</Expires><ExpiryTime>2031-04-30T10:00:00Z</ExpiryTime></Times>
      <String><Key>Title</Key><Value>Mill</Value></String>
      <String><Key>Password</Key><Value ProtectInMemory="True"> new &amp; é </Value></String>
      <String><Key>Pet</Key><Value ProtectInMemory="True">cat</Value></String>
      <String><Key>KP2A_URL_1</Key><Value>b.example</Value></String>
      <String><Key>TimeOtp-Secret</Key><Value>12345678901234567890</Value></String>
      <String><Key>TimeOtp-Algorithm</Key><Value>HMAC-SHA-256</Value></String>
      <Binary><Key>a.txt</Key><Value Ref="0"/></Binary>
      <History><Entry><UUID>BAEBAQEBAQEBAQEBAQEBAQ==</UUID>
        <Times><LastModificationTime>2020-01-01T00:00:00Z</LastModificationTime></Times>
        <String><Key>Title</Key><Value>Mill</Value></String>
        <String><Key>Password</Key><Value ProtectInMemory="True">old</Value></String>
      </Entry></History></Entry></Group>
  <Group><UUID>AQEBAQEBAQEBAQEBAQEBAQ==</UUID><Name>Bin</Name>
    <Entry><UUID>BQEBAQEBAQEBAQEBAQEBAQ==</UUID><String><Key>Title</Key><Value>Gone</Value></String>
      <String><Key>TOTP Seed</Key><Value>gezd gnbv</Value></String>
      <String><Key>TOTP Settings</Key><Value>30;S</Value></String></Entry></Group>
</Group></Root></KeePassFile>"#;

struct KeePassXc(TempDir);

impl KeePassXc {
    fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, contents)| {
            std::fs::write(folder.path().join(name), contents).unwrap()
        });
        Self(folder)
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        let mut command = Command::new("keepassxc-cli");
        command
            .env_clear()
            .env("PATH", "/usr/bin:/bin")
            .env("HOME", self.0.path())
            .env("LC_ALL", "C.UTF-8");
        let output = run(
            command.current_dir(&self.0).args(arguments),
            format!("{PASSWORD}\n{PASSWORD}\n").as_bytes(),
        );
        String::from_utf8(output).unwrap()
    }

    fn file(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// Makes a database of `XML`, protected as the options say.
    fn database(&self, protection: &[&str]) -> Vec<u8> {
        self.run(&[&["import", "-q", "-t", "100"], protection, &["in.xml", "made.kdbx"]].concat());
        self.file("made.kdbx")
    }
}

#[track_caller]
fn assert_is_the_sample(import: &sparekey_transfer::Import) {
    let mill = item(import, "Mill");
    let content = mill.content();
    assert_eq!(
        (login(&content), &*content.folder),
        (["Mill", "", " new & é ", "b.example"], "Work")
    );
    assert_eq!(
        (custom(&content), files(import, &content)),
        (vec![("Pet", "cat", true)], vec![("a.txt", &b"hi"[..])])
    );
    assert_eq!((content.tags.join("+"), &*content.expires), ("a+b".to_owned(), "2031-04-30"));
    assert!(content.otp.contains(SECRET) && content.otp.contains("SHA256"));
    assert_eq!(
        (old_passwords(mill), mill.created_at(), mill.modified_at()),
        (vec!["old".to_owned()], 1_577_836_800, 1_640_995_200)
    );
    assert!(item(import, "Gone").is_trashed() && item(import, "Gone").otp().contains("steam"));
}

#[test]
fn xml_keeps_fields_history_attachments_and_the_bin() {
    assert_is_the_sample(&read(XML));
}

#[test]
fn a_database_from_keepassxc_opens_and_tells_damage_from_a_wrong_password() {
    let file = KeePassXc::with(&[("in.xml", XML.as_bytes())]).database(&["-p"]);
    assert_is_the_sample(&open(&file, PASSWORD).unwrap());
    assert!(matches!(refused(&file), Error::NeedsPasswordOrKeyFile));
    assert!(matches!(refusal(open(&file, "other")), Error::WrongPasswordOrKeyFile));
    assert!(matches!(
        refusal(open(&file[..file.len() - 100], PASSWORD)),
        Error::CutShort | Error::Altered
    ));
}

#[test]
fn a_key_file_of_each_form_opens_its_database() {
    let xml_key = b"<KeyFile><Meta><Version>2.0</Version></Meta><Key><Data Hash=\"66687AAD\">\n00000000 00000000 00000000 00000000\n00000000 00000000 00000000 00000000</Data></Key></KeyFile>";
    for (key, password) in
        [(&xml_key[..], None), (&[b'a'; 64], None), (b"any file at all", Some(PASSWORD))]
    {
        let keepassxc = KeePassXc::with(&[("in.xml", XML.as_bytes()), ("key", key)]);
        let file = keepassxc
            .database(&["--set-key-file", "key", "-p"][..2 + usize::from(password.is_some())]);
        let options = Options {
            key_file: Some(key.to_vec().into()),
            password: password.map(Into::into),
            ..Options::default()
        };
        assert_is_the_sample(&read_with(file, &options).unwrap());
    }
}

#[test]
fn the_xml_of_keepass_1_and_keepassx() {
    let keepassx = "<!DOCTYPE KEEPASSX_DATABASE><database><group><title>A</title><group><title>B</title><entry>\
        <title>Mill</title><password> p</password><comment>a<br/>b</comment><expire>Never</expire></entry></group></group></database>";
    let keepass = "<pwlist><pwentry><group tree=\"A\">B</group><title>Mill</title><password> p</password>\
        <notes>a\nb</notes><expiretime expires=\"false\">2999-12-28T23:59:59</expiretime></pwentry></pwlist>";
    for file in [keepassx, keepass] {
        let mill = only(&read(file));
        assert_eq!(
            [mill.password(), &mill.folder, &mill.notes, &mill.expires],
            [" p", "A/B", "a\nb", ""]
        );
    }
}

#[test]
fn keepassxc_shows_the_same_fields_codes_and_attachments() {
    let (items, files) = sample();
    let keepassxc = KeePassXc::with(&[("out.kdbx", &export(ExportFormat::Kdbx, &items, &files))]);
    let mill = items[0].content();
    let names =
        ["Title", "UserName", "Password", "URL", "KP2A_URL_1", "Notes", "Password (2)", "Motto"];
    let values = [
        &mill.title,
        mill.username(),
        mill.password(),
        &mill.urls[0].url,
        &mill.urls[1].url,
        &mill.notes,
        "clash",
        "a & <b>",
    ];
    let asked = names.iter().flat_map(|name| ["-a", name]);
    let show: Vec<_> =
        ["show", "-q", "-s", "out.kdbx", "Work/Old/Mill"].into_iter().chain(asked).collect();
    assert_eq!(keepassxc.run(&show), values.join("\n") + "\n");
    assert_eq!(keepassxc.run(&["show", "-q", "-s", "-a", "Number", "out.kdbx", "Card"]), "4111\n");

    keepassxc.run(&["attachment-export", "-q", "out.kdbx", "Work/Old/Mill", "deed.bin", "saved"]);
    assert_eq!(keepassxc.file("saved"), FILE);

    for (path, item) in [("Work/Old/Mill", &items[0]), ("Games", &items[2])] {
        let (otp, before) = (Otp::parse(item.otp()).unwrap().unwrap(), SystemClock.now());
        let code = keepassxc.run(&["show", "-q", "--totp", "out.kdbx", path]);
        assert!((before..=SystemClock.now()).any(|at| otp.code(at).code == code.trim()), "{path}");
    }

    let as_seen = keepassxc.run(&["export", "-q", "out.kdbx"]);
    let back = read(&as_seen);
    assert_eq!(old_passwords(item(&back, "Mill")), ["second", "first"]);
    assert_eq!(
        (item(&back, "Mill").expires(), item(&back, "Gone").is_trashed()),
        ("2031-04-30", true)
    );
}

#[test]
fn our_own_database_comes_back_with_its_kinds() {
    let (items, files) = sample();
    let mut file = export(ExportFormat::Kdbx, &items, &files);
    let import = open(&file, PASSWORD).unwrap();
    let (mill, card) = (item(&import, "Mill").content(), item(&import, "Card").content());
    assert_eq!(
        (login(&mill), &mill.notes, mill.favourite),
        (login(&items[0].content()), &items[0].content().notes, true)
    );
    assert_eq!(card, items[1].content());
    assert_eq!(crate::support::files(&import, &mill), [("deed.bin", FILE)]);

    let middle = file.len() / 2;
    file[middle] ^= 1;
    assert!(matches!(refusal(open(file, PASSWORD)), Error::Altered));
}
