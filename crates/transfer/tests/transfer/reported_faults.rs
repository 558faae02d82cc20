//! Faults that users of other password managers reported when importing.

use serde_json::{Value, json};
use sparekey_transfer::Error;
use sparekey_vault::kinds;

use crate::support::*;

#[test]
fn a_lastpass_row_at_sn_is_a_note_with_its_line_breaks() {
    let note = only(&read(
        "url,username,password,totp,extra,name,grouping,fav\nhttp://sn,,,,\"Door: 12\n\n  Gate: 34\n\",Codes,Home\\Shed,1\n",
    ));
    assert_eq!((&*note.kind, &*note.notes), (kinds::NOTE, "Door: 12\n\n  Gate: 34\n"));
    assert_eq!((urls(&note).len(), &*note.folder, note.favourite), (0, "Home/Shed", true));
}

#[test]
fn two_quotes_in_a_row_both_stay() {
    for (cell, password) in [
        (r#""a""""b""#, r#"a""b"#),
        (r#""""""""#, r#""""#),
        (r#""end""""""#, r#"end"""#),
        (r#"a""b"#, r#"a""b"#),
        (r#""back\""""slash""#, r#"back\""slash"#),
    ] {
        let import = read(format!("name,url,username,password\nMill,,u,{cell}\n"));
        assert_eq!(only(&import).password(), password);
        assert!(import.warnings.is_empty());
    }
}

#[test]
fn a_cell_of_many_lines_a_blank_last_line_and_a_bare_address_make_one_item() {
    let import =
        read("Title,Username,Password,URL,Notes\r\nMill,u,p,mill.example/in,\"a\r\nb,c\"\r\n\r\n");
    assert_eq!(login(&only(&import)), ["Mill", "u", "p", "mill.example/in"]);
    assert_eq!(only(&import).notes, "a\nb,c");
}

#[test]
fn bitwarden_collections_become_folders() {
    let file = json!({
        "encrypted": false,
        "collections": [{ "id": "a", "name": "Ops/Servers" }, { "id": "b", "name": "Shared" }],
        "items": [
            { "type": 1, "name": "Both", "folderId": null, "collectionIds": ["a", "b"], "login": {} },
            { "type": 2, "name": "None", "collectionIds": null },
        ],
    });
    let import = read(file.to_string());
    let both = item(&import, "Both").content();
    assert_eq!((&*both.folder, both.tags), ("Ops/Servers", vec!["Shared".to_owned()]));
    assert_eq!(item(&import, "None").folder(), "");
}

#[test]
fn every_key_derivation_opens_and_an_unknown_one_is_no_wrong_password() {
    let plain = r#"{"items":[{"type":1,"name":"Mill","login":{"password":"p"}}]}"#;
    for scheme in ["bitwarden pbkdf2", "bitwarden argon2id"] {
        let file = encrypt(scheme, plain);
        assert_eq!(only(&open(&file, PASSWORD).unwrap()).password(), "p");
        assert!(matches!(refusal(open(&file, "other")), Error::WrongPassword));

        let mut future: Value = serde_json::from_slice(&file).unwrap();
        future["kdfType"] = 7.into();
        assert!(matches!(refusal(open(future.to_string(), PASSWORD)), Error::UnknownProtection));
    }
}

#[test]
fn a_proton_email_stands_in_for_a_missing_user_name() {
    let json = |content: Value| {
        let item = json!({ "data": { "type": "login", "metadata": { "name": "Mill" }, "content": content } });
        json!({ "vaults": { "v": { "items": [item] } } }).to_string()
    };
    let new_csv = |email, name| {
        format!(
            "type,name,url,email,username,password,note,totp,createTime,modifyTime,vault\nlogin,Mill,,{email},{name},p,,,,,\n"
        )
    };
    let old_csv = "type,name,url,username,password,note,totp,createTime,modifyTime\nlogin,Mill,,e@mill.example,p,,,,\n";
    for file in [
        json(json!({ "username": "e@mill.example" })),
        json(json!({ "itemEmail": "e@mill.example", "itemUsername": "" })),
        new_csv("e@mill.example", ""),
        old_csv.to_owned(),
    ] {
        let content = only(&read(file));
        assert_eq!((content.username(), content.custom.len()), ("e@mill.example", 0));
    }
    for file in [
        json(json!({ "itemEmail": "e@mill.example", "itemUsername": "u" })),
        new_csv("e@mill.example", "u"),
    ] {
        let content = only(&read(file));
        assert_eq!(
            (content.username(), custom(&content)),
            ("u", vec![("Email", "e@mill.example", false)])
        );
    }
}

#[test]
fn a_1pux_item_gets_its_files() {
    let item = json!({ "categoryUuid": "006", "overview": { "title": "Deed" }, "details": {
        "documentAttributes": { "fileName": "deed.pdf", "documentId": "one" },
        "sections": [{ "fields": [
            { "value": { "file": { "fileName": "map.png", "documentId": "two" } } },
            { "value": { "file": { "fileName": "lost.txt", "documentId": "three" } } },
        ]}],
    }});
    let data = json!({ "accounts": [{ "vaults": [{ "items": [item] }] }] }).to_string();
    let import = read(zip(&[
        ("export.data", data.as_bytes()),
        ("files/one__deed.pdf", b"\0deed"),
        ("files/two___map.png", b"map"),
    ]));
    assert_eq!(files(&import, &only(&import)), [("map.png", &b"map"[..]), ("deed.pdf", b"\0deed")]);
    assert_warns(&import.warnings, "“Deed”: its attachment “lost.txt” is not in the export");
}

#[test]
fn a_failure_midway_names_the_item() {
    let huge = "x".repeat((1 << 20) + 1);
    let error = refused(format!(
        "name,url,username,password\nFine,,u,p\nBloated,,u,{huge}\nAlso fine,,u,p\n"
    ));
    let message = error.to_string();
    assert!(message.contains("item 2, “Bloated”") && message.contains("1 MiB"), "{message}");
}
