//! The JSON formats with their types of item, and lists of one-time passwords.

use serde_json::json;
use sparekey_transfer::Format;
use sparekey_vault::{MatchMode, kinds};

use crate::support::*;

#[test]
fn bitwarden_types_history_and_unknown_keys() {
    let import = read(
        json!({ "items": [
            { "type": 1, "name": "Mill", "colour": "red", "creationDate": "2020-01-01T00:00:00.000Z",
              "revisionDate": "2024-01-01T00:00:00Z",
              "passwordHistory": [
                  { "password": "second", "lastUsedDate": "2022-01-01T00:00:00Z" },
                  { "password": "first", "lastUsedDate": "2021-01-01T00:00:00Z" },
              ],
              "login": { "password": "third", "passwordRevisionDate": "2022-01-01T00:00:00Z",
                  "totp": format!("steam://{SECRET}"), "uris": [{ "uri": "a.example", "match": 5 }],
                  "fido2Credentials": [{ "keyValue": "private" }] } },
            { "type": 3, "name": "Card", "card": { "number": "4111", "expMonth": "3", "expYear": "2031", "code": "012" } },
            { "type": 4, "name": "Me", "identity": { "firstName": "A", "address2": "Flat 2", "ssn": "1" } },
            { "type": 5, "name": "Key", "sshKey": { "privateKey": "a\nb", "keyFingerprint": "SHA256:x" } },
            { "type": 9, "name": "Future", "deletedDate": "2024-01-01T00:00:00Z", "wallet": { "secretWords": "w" } },
        ]})
        .to_string(),
    );
    let mill = item(&import, "Mill");
    assert_eq!(old_passwords(mill), ["second", "first"]);
    let dates = [mill.created_at(), mill.field_changed_at("password").unwrap(), mill.modified_at()];
    assert_eq!(dates, [1_577_836_800, 1_640_995_200, 1_704_067_200]);
    assert!(mill.otp().contains("steam") && mill.content().urls[0].mode == MatchMode::Never);
    assert_eq!(
        custom(&mill.content()),
        [("Passkey", r#"{"keyValue":"private"}"#, true), ("Colour", "red", false)]
    );
    assert_warns(&import.warnings, "“Mill”: its passkey");

    let card = item(&import, "Card");
    assert_eq!(
        ["cardNumber", "cardExpiry", "securityCode"].map(|name| card.field(name)),
        ["4111", "03/2031", "012"]
    );
    let me = item(&import, "Me").content();
    assert_eq!((me.field("nationalId"), custom(&me)), ("1", vec![("Address2", "Flat 2", false)]));
    assert_eq!(
        ["privateKey", "fingerprint"].map(|name| item(&import, "Key").field(name)),
        ["a\nb", "SHA256:x"]
    );
    let future = item(&import, "Future");
    assert!(
        future.is_trashed()
            && custom(&future.content())[0].1 == "w"
            && custom(&future.content())[0].2
    );
}

#[test]
fn onepassword_fields_are_placed_by_id_in_any_language() {
    let field = |id: &str, title: &str, value| json!({ "id": id, "title": title, "value": value });
    let entry = |category: &str, title: &str, fields| {
        json!({ "categoryUuid": category, "state": "archived", "overview": { "title": title },
            "details": { "sections": [{ "fields": fields }] } })
    };
    let items = [
        entry(
            "002",
            "Card",
            json!([
                field("ccnum", "Nummer", json!({ "creditCardNumber": "4111" })),
                field("expiry", "Ablauf", json!({ "monthYear": 203103 })),
            ]),
        ),
        entry(
            "109",
            "Router",
            json!([
                field("password", "base station password", json!({ "concealed": "admin" })),
                field("wireless_password", "WLAN", json!({ "concealed": "air" })),
            ]),
        ),
        entry(
            "110",
            "Box",
            json!([
                field("username", "Name", json!({ "string": "root" })),
                field("password", "Kennwort", json!({ "concealed": "p" })),
                field("x", "Seit", json!({ "date": 1_000_000_000 })),
                field("y", "", json!({ "totp": SECRET })),
            ]),
        ),
    ];
    let vault = json!({ "attrs": { "name": "Home" }, "items": items });
    let import = read(json!({ "accounts": [{ "vaults": [vault] }] }).to_string());
    assert_eq!(
        ["cardNumber", "cardExpiry"].map(|name| item(&import, "Card").field(name)),
        ["4111", "03/2031"]
    );
    let router = item(&import, "Router").content();
    assert_eq!(
        (router.password(), custom(&router)),
        ("air", vec![("base station password", "admin", true)])
    );
    let server = item(&import, "Box").content();
    assert_eq!(
        (login(&server), &*server.folder, server.archived),
        (["Box", "root", "p", ""], "Home", true)
    );
    assert_eq!(custom(&server), [("Item type", "Server", false), ("Seit", "2001-09-09", false)]);
    assert!(server.otp.contains(SECRET));
}

#[test]
fn proton_types_sections_and_further_codes() {
    let entry = |name: &str, kind: &str, content, extra| json!({ "data": { "type": kind, "metadata": { "name": name }, "content": content, "extraFields": extra } });
    let section = json!([{ "sectionFields": [{ "fieldName": "K", "type": "hidden", "data": { "content": "v" } }] }]);
    let second =
        json!([{ "fieldName": "Spare", "type": "totp", "data": { "totpUri": "MFRGGZDF" } }]);
    let items = [
        entry(
            "Air",
            "wifi",
            json!({ "ssid": "mill", "password": "p", "security": 2, "sections": section }),
            json!([]),
        ),
        entry("Codes", "login", json!({ "totpUri": SECRET }), second),
    ];
    let import = read(json!({ "vaults": { "v": { "items": items } } }).to_string());
    let air = item(&import, "Air").content();
    assert_eq!(
        [air.field("network"), air.password(), air.field("security")],
        ["mill", "p", "WPA2"]
    );
    assert_eq!(custom(&air), [("K", "v", true)]);
    assert_eq!(custom(&item(&import, "Codes").content()), [("Spare", "MFRGGZDF", true)]);
    assert_warns(&import.warnings, "“Codes”: its further one-time passwords");
}

#[test]
fn enpass_folders_history_and_attachments() {
    let import = read(
        json!({
            "folders": [{ "uuid": "a", "title": "A", "parent_uuid": "" }, { "uuid": "b", "title": "B", "parent_uuid": "a" }],
            "items": [{ "category": "login", "template_type": "login.default", "title": "Mill", "folders": ["b"],
                "attachments": [{ "name": "a.txt", "data": "aGk=" }],
                "fields": [
                    { "type": "email", "label": "E-mail", "value": "e@mill.example" },
                    { "type": "password", "label": "Old", "value": "gone", "deleted": 1 },
                    { "type": "password", "label": "Password", "value": "p", "history": [{ "value": "o", "updated_at": 1_500_000_000 }] },
                    { "type": "text", "label": "Pet", "value": "cat", "sensitive": 1 },
                ]}],
        })
        .to_string(),
    );
    let mill = only(&import);
    assert_eq!(
        (import.format, login(&mill), &*mill.folder),
        (Format::EnpassJson, ["Mill", "e@mill.example", "p", ""], "A/B")
    );
    assert_eq!(
        (custom(&mill), files(&import, &mill)),
        (vec![("Pet", "cat", true)], vec![("a.txt", &b"hi"[..])])
    );
    assert_eq!(old_passwords(item(&import, "Mill")), ["o"]);
    assert_warns(&import.warnings, "deleted in Enpass were left out");
}

#[test]
fn keeper_typed_fields() {
    let card = only(&read(
        json!({ "records": [{ "title": "Card", "$type": "bankCard", "folders": [{ "folder": "A\\B" }], "custom_fields": {
            "$paymentCard::1": { "cardNumber": "4111", "cardSecurityCode": "012" },
            "$text:cardholderName:1": "A Miller",
            "$secret:Hint: pet:1": "cat",
            "$phone::1": [{ "number": "1" }, { "number": "2" }],
        }}]})
        .to_string(),
    ));
    assert_eq!(
        ["cardNumber", "securityCode", "cardholder"].map(|name| card.field(name)),
        ["4111", "012", "A Miller"]
    );
    assert_eq!(
        custom(&card),
        [("Phone number", "1", false), ("Phone number", "2", false), ("Hint: pet", "cat", true)]
    );
    assert_eq!(card.folder, "A/B");
}

#[test]
fn dashlane_lists() {
    let import = read(
        json!({
            "AUTHENTIFIANT": [{ "domain": "mill.example", "email": "e@mill.example", "login": "", "password": "p" }],
            "BANKSTATEMENT": [{ "BankAccountName": "Savings", "BankAccountIBAN": "XX00" }],
        })
        .to_string(),
    );
    assert_eq!(
        login(&item(&import, "mill.example").content()),
        ["mill.example", "e@mill.example", "p", "mill.example"]
    );
    assert_eq!(item(&import, "Savings").field("iban"), "XX00");
}

#[test]
fn cxf_credentials_and_nested_collections() {
    let value = |text: &str| json!({ "fieldType": "concealed-string", "value": text });
    let account = json!({
        "collections": [{ "title": "A", "items": [], "subCollections": [{ "title": "B", "items": [{ "item": "1" }] }] }],
        "items": [
            { "id": "1", "title": "Mill", "scope": { "urls": ["mill.example"] }, "credentials": [
                { "type": "note", "content": value("n") },
                { "type": "basic-auth", "username": value("u"), "password": value("p") },
                { "type": "totp", "secret": SECRET, "period": 60, "digits": 8, "algorithm": "sha512" },
                { "type": "custom-fields", "fields": [{ "label": "K", "fieldType": "concealed-string", "value": "v" }] },
            ]},
            { "id": "2", "title": "Api", "credentials": [{ "type": "api-key", "key": value("k") }] },
        ],
    });
    for file in [json!({ "exporterRpId": "x", "accounts": [account] }), account] {
        let import = read(file.to_string());
        let mill = item(&import, "Mill").content();
        assert_eq!((&*mill.kind, login(&mill)), (kinds::LOGIN, ["Mill", "u", "p", "mill.example"]));
        assert_eq!(
            (&*mill.folder, &*mill.notes, custom(&mill)),
            ("A/B", "n", vec![("K", "v", true)])
        );
        assert!(mill.otp.ends_with("algorithm=SHA512&digits=8&period=60"));
        assert_eq!(
            (item(&import, "Api").kind(), item(&import, "Api").password()),
            (kinds::API_CREDENTIAL, "k")
        );
    }
}

#[test]
fn apm_entries_keep_their_spaces_and_dates_but_not_its_keys() {
    let import = read(
        json!({
            "dek": "vault-key", "recovery_email": "e", "entries": null,
            "secret_telemetry": { "TOKEN|Build|ci": { "created_at": "2020-01-01T00:00:00Z" } },
            "tokens": [{ "name": "Build", "token": "t", "space": "ci" }],
            "k8s_secrets": [{ "name": "Pods", "namespace": "prod", "apm_namespace": "ops", "expiration": "0001-01-01T00:00:00Z" }],
            "documents": [{ "name": "Deed", "file_name": "d.txt", "content": "aGk=", "expiry": "2031-04-30" }],
            "recovery_codes": [{ "service": "Codes", "codes": ["1", "2"] }],
        })
        .to_string(),
    );
    let build = item(&import, "Build");
    assert_eq!((build.password(), build.folder(), build.created_at()), ("t", "ci", 1_577_836_800));
    let pods = item(&import, "Pods").content();
    assert_eq!((&*pods.folder, &custom(&pods)[1..]), ("ops", &[("Namespace", "prod", false)][..]));
    let deed = item(&import, "Deed").content();
    assert_eq!(
        (files(&import, &deed), &*deed.expires),
        (vec![("d.txt", &b"hi"[..])], "2031-04-30")
    );
    assert!(custom(&item(&import, "Codes").content()).contains(&("Codes", "1\n2", true)));
    assert!(!substance(&import).concat().contains("vault-key"));
}

#[test]
fn a_list_of_codes_names_the_lines_it_leaves_out() {
    let import = read(format!(
        "# mine\notpauth://totp/Mill%20Co:%20miller?secret={SECRET}\r\n\notpauth://steam/x?secret={SECRET}&issuer=Games\n"
    ));
    assert_eq!(item(&import, "Mill Co").username(), "miller");
    assert!(item(&import, "Games").otp().contains("steam"));
    assert_eq!(import.warnings, ["Line 1 is not an otpauth:// address and was left out."]);
}

#[test]
fn a_google_authenticator_transfer_holds_several_accounts() {
    use base64::Engine;
    let timed = b"\x0a\x1a\x0a\x0a1234567890\x12\x06Mill:u\x1a\x04Mill";
    let counted = b"\x0a\x18\x0a\x0a1234567890\x12\x01v\x20\x02\x28\x02\x30\x01\x38\xac\x02";
    let data = base64::engine::general_purpose::STANDARD
        .encode([&timed[..], counted, b"\x18\x02"].concat());
    let import = read(format!("otpauth-migration://offline?data={data}"));
    assert!(
        item(&import, "Mill").otp().starts_with("otpauth://totp/Mill:u?secret=GEZDGNBVGY3TQOJQ&")
    );
    assert!(item(&import, "v").otp().ends_with("algorithm=SHA256&digits=8&counter=300"));
    assert_warns(&import.warnings, "several QR codes");
}
