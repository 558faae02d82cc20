//! Files that would cost too much, and files that are no export at all.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;
use sparekey_transfer::{Error, Options};

use crate::support::*;

#[test]
fn what_is_no_export_is_refused() {
    assert!(matches!(refused(""), Error::Empty));
    assert!(matches!(refused("\u{feff} \r\n"), Error::Empty));
    for text in [
        "Dear reader\nnothing here\n",
        "{\"a\": 1}",
        "[{\"a\": 1}]",
        "<?xml version=\"1.0\"?><svg/>",
    ] {
        assert!(matches!(refused(text), Error::Unrecognised), "{text}");
    }
    assert!(matches!(refused((0..=255).collect::<Vec<u8>>()), Error::UnrecognisedOrSealed));
}

#[test]
fn costly_key_settings_are_refused_before_any_work() {
    let bitwarden = |kdf, iterations: u64, memory: u64| {
        json!({ "passwordProtected": true, "encKeyValidation_DO_NOT_EDIT": "", "salt": "s", "kdfType": kdf,
            "kdfIterations": iterations, "kdfMemory": memory, "kdfParallelism": 1 })
    };
    let aegis = |n: u64, p: u64| json!({ "db": "", "header": { "slots": [{ "type": 1, "salt": "00", "n": n, "r": 8, "p": p }] } });
    let profile = json!({ "Time": 4_000_000_000_u64, "Memory": 65_536, "Parallelism": 1, "SaltLen": 16, "NonceLen": 12 }).to_string();
    let apm =
        [b"APMVAULT\x03\0", &[profile.len() as u8][..], profile.as_bytes(), &[0; 128]].concat();
    let kdbx = [
        &b"\x03\xd9\xa2\x9a\x67\xfb\x4b\xb5\x01\0\x03\0\x05\x20\0"[..],
        &[0; 32],
        b"\x06\x08\0",
        &[0x7f; 8],
        b"\0\0\0",
    ];
    let json = [
        bitwarden(0, 1 << 32, 0),
        bitwarden(1, 1, 1 << 40),
        bitwarden(1, 1 << 32, 64),
        aegis(1 << 40, 1),
        aegis(1 << 15, 1 << 20),
    ];
    for file in json.iter().map(|file| file.to_string().into_bytes()).chain([apm, kdbx.concat()]) {
        assert!(matches!(refusal(open(file, "p")), Error::TooCostly));
    }
}

#[test]
fn an_archive_is_held_to_the_sizes_that_it_declares() {
    let declaring = |size: u32| {
        let data = br#"{"items": [{"id": "1", "type": 2, "name": "Deed"}]}"#;
        let mut file = zip(&[("attachments/1/scan", b"page"), ("data.json", data)]);
        let directory = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        file[directory + 24..][..4].copy_from_slice(&size.to_le_bytes());
        file
    };
    assert!(read(declaring(4)).has_attachments());
    assert!(matches!(refused(declaring(3)), Error::Damaged(_)));
    assert!(matches!(refused(declaring((100 << 20) + 1)), Error::AttachmentTooLarge(_)));
    assert!(matches!(refused(declaring(2 << 30)), Error::TooLarge));
}

#[test]
fn separators_and_line_ends_inside_a_value_are_not_counted_as_items() {
    let notes = "\",[\n".repeat(3) + &",\n".repeat(500_001);
    let table = format!("name,password,note\nMill,p,\"{}\"\n", notes.replace('"', "\"\""));
    let json = json!({ "items": [{ "type": 2, "name": "Mill", "notes": notes }] });
    for file in [table, json.to_string()] {
        assert!(only(&read(file)).notes == notes);
    }
}

#[test]
fn deep_nesting_is_refused() {
    let mut archive = b"name,password\na,b\n".to_vec();
    for name in ["a.csv", "b.zip", "c.zip", "d.zip", "e.zip"] {
        archive = zip(&[(name, &archive)]);
    }
    let xml = format!(
        "<KeePassFile>{}{}</KeePassFile>",
        "<Group>".repeat(50_000),
        "</Group>".repeat(50_000)
    );
    for file in [archive, xml.into_bytes(), "[".repeat(50_000).into_bytes()] {
        assert!(matches!(refused(file), Error::TooDeep));
    }
}

#[test]
fn xml_entities_are_refused() {
    let file = "<!DOCTYPE a [<!ENTITY b \"c\">]><KeePassFile>&b;</KeePassFile>";
    assert!(matches!(refused(file), Error::Damaged(_)));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_mangled_file_is_read_or_refused_in_words(
        seed in prop::sample::select(&[
            "name,url,username,password\n\"é\"\"\",a.example,u,p\n",
            "Mill,Username,é,*Password,p,note\n",
            "url,extra,name,grouping\nhttp://sn,\"NoteType:é\na:b\nNotes:\",n,\n",
            "Name,Url,Login,Pwd,RfFieldsV2\na,b,c,d,\"e,,,txt,é\"\n",
            "otpauth-migration://offline?data=ChoKCjEyMzQ1Njc4OTASBk1pbGw6dRoETWlsbA==",
            r#"{"items":[{"type":1,"name":"é","creationDate":99999999999,"login":{"uris":[{"uri":"a"}]}}]}"#,
            "<KeePassFile><Root><Group><Entry><String><Key>otp</Key><Value>é</Value></String></Entry></Group></Root></KeePassFile>",
        ][..]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&b"\",;\\\r\n\0 <:9\xff"[..])), 1..5),
        end: prop::sample::Index,
        cut: bool,
    ) {
        let mut file = seed.as_bytes().to_vec();
        for (place, byte) in edits {
            *place.get_mut(&mut file) = byte;
        }
        file.truncate(if cut { end.index(file.len()) } else { file.len() });
        match read_with(&file, &Options::default()) {
            Ok(import) => prop_assert!(import.items().len() > 0 || !import.warnings.is_empty()),
            Err(error) => prop_assert!(error.to_string().ends_with('.')),
        }
    }
}
