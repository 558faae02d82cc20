use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::sandbox::{OTP_SECRET, Sandbox, VAULT, text};

#[test]
fn an_item_has_the_promised_shape() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("secret", " two  spaces \"\" \n\n");
    sandbox.write("otp", OTP_SECRET.to_lowercase());
    let added = sandbox.json(
        "add --title -Forge --username ann --url a.example --url b.example --secret-file secret --otp-file otp",
    );
    let id = text(&added["id"]);
    let mut expected = json!({
        "id": id, "kind": "login", "title": "-Forge", "username": "ann",
        "urls": ["a.example", "b.example"], "folder": "", "tags": [],
    });
    assert_eq!(added, expected);
    assert_eq!(sandbox.json("list froge"), json!([expected]));

    expected["title"] = "Smithy".into();
    expected["urls"] = json!(["c.example"]);
    assert_eq!(sandbox.json(&format!("edit {id} --title Smithy --url c.example")), expected);
    expected["password"] = " two  spaces \"\" \n".into();
    expected["notes"] = "".into();
    expected["fields"] = json!([]);
    expected["otp"] = format!(
        "otpauth://totp/-Forge:ann?secret={OTP_SECRET}&issuer=-Forge&algorithm=SHA1&digits=6&period=30"
    )
    .into();
    assert_eq!(sandbox.json("list smithy --reveal"), json!([expected]));
}

#[test]
fn reading_leaves_the_file_alone_even_after_a_wrong_password() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("otp", OTP_SECRET);
    sandbox.json("edit First --otp-file otp");
    let before = sandbox.read(VAULT);
    sandbox.refuses("list --password-file new-password", 3, "not right");
    for line in [
        "list",
        "show First",
        "otp First",
        "history First",
        "conflicts",
        "recovery status",
        "recovery audit",
    ] {
        sandbox.run(line).succeeded();
        assert!(sandbox.read(VAULT) == before, "{line}");
    }
}

#[test]
fn gives_the_rfc_codes_and_spends_counters() {
    let sandbox = Sandbox::with_vault();
    sandbox.refuses("otp First", 1, "no one-time password");
    sandbox.write("otp", format!("otpauth://totp/x?secret={OTP_SECRET}&digits=8\r\n"));
    sandbox.json("edit First --otp-file otp");
    assert_eq!(sandbox.json("otp First --at 1111111109"), json!({ "code": "07081804" }));

    sandbox.write("otp", format!("otpauth://hotp/x?secret={OTP_SECRET}&counter=0"));
    sandbox.json("edit First --otp-file otp");
    for (line, code) in
        [("otp First", "755224\n"), ("otp First --peek", "287082\n"), ("otp First", "287082\n")]
    {
        assert_eq!(sandbox.run(line).succeeded(), code);
    }

    sandbox.write("otp", "not base32!");
    sandbox.refuses("edit First --otp-file otp", 1, "set-up key");
    sandbox.write("otp", "\n");
    sandbox.json("edit First --otp-file otp");
    sandbox.refuses("otp First", 1, "no one-time password");
}

#[test]
fn other_kinds_and_custom_fields_keep_their_secrets() {
    let sandbox = Sandbox::with_vault();
    sandbox.write("number", "4111111111111111");
    sandbox.write("answer", "quagga");
    sandbox.json(
        "add --kind card --title Blue --secret-file number --field cardholder=Ann --field Branch=Riverside \
         --secret-field Pet=answer --notes-file password --folder Money/Cards --tag travel --favourite --archived",
    );
    let fields = sandbox.json("show Blue --reveal")["fields"].clone();
    let fields: Vec<_> =
        fields.as_array().unwrap().iter().map(|field| text(&field["value"])).collect();
    assert_eq!(fields, ["Ann", "4111111111111111", "Riverside", "quagga"]);
    for line in ["show Blue", "show Blue --json", "list", "list --json"] {
        let shown = sandbox.run(line).stdout;
        assert!(shown.contains("Blue"), "{line}");
        assert!(
            ["41111111111", "quagga", "gravy"].iter().all(|secret| !shown.contains(secret)),
            "{line}"
        );
    }
    assert_eq!(sandbox.run("show Blue --field pet").succeeded(), "quagga\n");
    sandbox.refuses("edit Blue --field pin=1234", 2, "never arguments");
    assert_eq!(sandbox.titles("--kind card --folder Money --tag travel --favourites"), ["Blue"]);
    assert!(sandbox.titles("--folder Mon").is_empty() && sandbox.titles("quagga").is_empty());
}

#[test]
fn an_item_is_named_by_id_prefix_or_a_title_that_is_unique() {
    let sandbox = Sandbox::with_vault();
    let id = text(&sandbox.json("add --title first")["id"]);
    sandbox.refuses("rm FIRST", 2, "fits 2 items");
    sandbox.refuses("edit Fir --title x", 1, "No item");
    assert_eq!(sandbox.json(&format!("show {}", &id[..12]))["id"], id);
}

#[test]
fn the_trash_holds_items_until_it_is_emptied() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("rm First");
    assert!(sandbox.titles("").is_empty());
    sandbox.refuses("edit First --title x", 1, "in the trash");
    sandbox.json("restore First");
    assert_eq!(sandbox.titles(""), ["First"]);
    sandbox.refuses("restore First", 1, "no such item in the trash");

    sandbox.json("add --title Second");
    sandbox.json("rm First");
    assert_eq!(sandbox.titles("--trash"), ["First"]);
    sandbox.refuses("rm --empty-trash", 2, "--yes");
    assert_eq!(sandbox.json("rm --empty-trash --yes"), json!({ "deleted": 1 }));
    assert!(sandbox.titles("--trash").is_empty());
    assert_eq!(sandbox.titles(""), ["Second"]);
}

#[test]
fn an_earlier_password_can_be_seen_restored_and_erased() {
    let sandbox = Sandbox::with_vault();
    sandbox.json("edit First --generate");
    let generated = sandbox.run("show First --field password").stdout;
    assert_eq!(generated.trim_end().len(), 20);
    let masked = json!([{ "name": "password", "label": "Password", "value": null }]);
    assert_eq!(sandbox.json("history First")[0]["fields"], masked);
    assert!(sandbox.run("history First --reveal").succeeded().contains("first secret"));

    sandbox.json("restore First --version 1");
    assert_eq!(sandbox.run("show First --field password").succeeded(), "first secret\n");
    assert!(sandbox.run("history First --reveal").succeeded().contains(&generated));
    sandbox.json("history First --clear --yes");
    assert_eq!(sandbox.json("history First"), json!([]));
}

#[test]
fn an_attachment_comes_back_whole_and_overwrites_nothing() {
    let sandbox = Sandbox::with_vault();
    let contents: Vec<u8> = (0..=255).cycle().take(70_000).collect();
    sandbox.write("scan.bin", &contents);
    sandbox.json("attachments add First scan.bin");
    assert_eq!(sandbox.json("attachments list First")[0]["size"], 70_000);
    sandbox.json("attachments save First scan.bin out");
    assert!(sandbox.read("out") == contents);
    assert_eq!(sandbox.path("out").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(sandbox.cli("attachments save First scan.bin -").output().unwrap().stdout == contents);
    sandbox.refuses(&format!("attachments save First scan.bin {VAULT}"), 1, "already a file");
    sandbox.json("attachments rm First scan.bin");
    assert_eq!(sandbox.json("attachments list First"), json!([]));
}

#[test]
fn generates_without_a_vault() {
    let sandbox = Sandbox::empty();
    let pin = sandbox.json("generate --length 6 --no-lowercase --no-uppercase --no-symbols");
    assert!(text(&pin["password"]).parse::<u32>().unwrap() < 1_000_000);
    assert_eq!(pin["bits"], 19);
    assert_eq!(sandbox.run("generate --words").succeeded().split('-').count(), 6);
    assert_eq!(sandbox.run("generate --words 4 --separator .").succeeded().split('.').count(), 4);
    sandbox.refuses("generate --length 2", 2, "Choose a length");
    sandbox.refuses("generate --length 9 --words 4", 2, "cannot be used with");
}
