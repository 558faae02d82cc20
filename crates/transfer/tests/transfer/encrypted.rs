//! Protected files, written by independent programs.

use std::process::Command;

use serde_json::{Value, json};
use sparekey_transfer::{Error, Format};

use crate::support::*;

const APM: &str = r#"{"entries":[{"account":"Mill","username":"u","password":" p ","space":"work"}],"tokens":null}"#;
const PROTON: &str = r#"{"vaults":{"v":{"name":"Home","items":[{"data":{"type":"login",
    "metadata":{"name":"Mill"},"content":{"itemUsername":"u","password":" p "}}}]}}}"#;
const MILL: [&str; 4] = ["Mill", "u", " p ", ""];

#[test]
fn an_apm_vault_of_each_release_opens_by_password_or_recovery_key() {
    for release in ["8", "9", "10.1", "11.1"] {
        let file = encrypt(&format!("apm {release}"), APM);
        let import = open(&file, PASSWORD).unwrap();
        assert_eq!((login(&only(&import)), &*only(&import).folder), (MILL, "work"));
        assert!(!import.is_plain_text);
        assert!(matches!(refused(&file), Error::NeedsPassword));
        assert!(matches!(refusal(open(&file, "other")), Error::WrongPassword));
        if release != "8" {
            assert_eq!(login(&only(&open(&file, " ab12-cd34-ef56-gh78 ").unwrap())), MILL);
        }
        let warned = import.warnings.iter().any(|text| text.contains("its own recovery key"));
        assert_eq!(warned, ["9", "10.1"].contains(&release));
    }
}

#[test]
fn an_altered_apm_vault_is_not_called_a_wrong_password() {
    let mut file = encrypt("apm 9", APM);
    let inside_body = file.len() - 40;
    file[inside_body] ^= 1;
    assert!(matches!(refusal(open(file, PASSWORD)), Error::Altered));
}

#[test]
fn an_apm_export_opens_with_or_without_its_trailer() {
    for scheme in ["apm-export mac", "apm-export bare"] {
        let file = encrypt(scheme, APM);
        let import = open(&file, PASSWORD).unwrap();
        assert_eq!((import.format, login(&only(&import))), (Format::ApmEncrypted, MILL));
    }
}

#[test]
fn aegis_opens_by_its_password_slot() {
    let db = json!({ "version": 3, "groups": [{ "uuid": "g", "name": "Work" }], "entries": [
        { "type": "hotp", "name": "u", "issuer": "Mill & Co", "groups": ["g"], "note": "n",
          "info": { "secret": SECRET, "algo": "SHA256", "digits": 8, "counter": 7 } },
        { "type": "motp", "name": "u", "issuer": "Odd", "info": { "secret": SECRET, "pin": "1234" } },
    ]});
    let file = encrypt("aegis", &db.to_string());
    let import = open(&file, PASSWORD).unwrap();
    let mill = item(&import, "Mill & Co");
    assert!(mill.otp().starts_with("otpauth://hotp/Mill%20%26%20Co:u?"));
    assert!(mill.otp().ends_with("algorithm=SHA256&digits=8&counter=7"));
    assert_eq!((mill.folder(), mill.notes()), ("Work", "n"));

    let odd = item(&import, "Odd").content();
    assert!(odd.otp.is_empty() && custom(&odd)[0].1.contains(SECRET));
    assert_eq!(custom(&odd)[1], ("PIN", "1234", true));
    assert_warns(&import.warnings, "“Odd”: Sparekey cannot make codes");
    assert!(matches!(refusal(open(&file, "other")), Error::WrongPassword));
}

#[test]
fn altered_bitwarden_data_is_not_called_a_wrong_password() {
    let mut file: Value = serde_json::from_slice(&encrypt("bitwarden pbkdf2", "{}")).unwrap();
    let mut parts: Vec<_> = file["data"].as_str().unwrap().split('|').collect();
    parts[1] = "AAAAAAAAAAAAAAAAAAAAAA==";
    file["data"] = parts.join("|").into();
    assert!(matches!(refusal(open(file.to_string(), PASSWORD)), Error::Altered));
}

#[test]
fn an_account_restricted_bitwarden_export_says_what_to_do() {
    let file = json!({ "encrypted": true, "encKeyValidation_DO_NOT_EDIT": "2.a|b|c", "items": [] });
    assert!(refused(file.to_string()).to_string().contains("choose “password protected”"));
}

fn gpg(plain: &[u8], options: &[&str]) -> Vec<u8> {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("passphrase"), PASSWORD).unwrap();
    let mut gpg = Command::new("gpg");
    gpg.current_dir(&home).args([
        "--homedir",
        ".",
        "--batch",
        "--no-autostart",
        "--no-symkey-cache",
    ]);
    gpg.args([
        "--passphrase-file",
        "passphrase",
        "--s2k-count",
        "65536",
        "--rfc4880",
        "--force-mdc",
    ]);
    run(gpg.args(["--gnupg", "--symmetric"]).args(options), plain)
}

#[test]
fn a_pgp_protected_proton_export_opens_in_either_wrapping() {
    let inner = zip(&[("Proton Pass/data.json", PROTON.as_bytes())]);
    let around_zip =
        gpg(&inner, &["--armor", "--cipher-algo", "AES256", "--s2k-digest-algo", "SHA256"]);
    let data = gpg(
        PROTON.as_bytes(),
        &["--cipher-algo", "AES192", "--s2k-digest-algo", "SHA1", "-z", "0"],
    );
    for file in [around_zip, zip(&[("Proton Pass/data.pgp", &data)])] {
        let import = open(&file, PASSWORD).unwrap();
        assert_eq!((import.format, login(&only(&import))), (Format::ProtonZip, MILL));
        assert!(!import.is_plain_text);
        assert!(matches!(refused(&file), Error::NeedsPassword));
        assert!(matches!(refusal(open(&file, "other")), Error::WrongPassword));
    }
}

#[test]
fn an_altered_pgp_message_is_refused() {
    let mut file = gpg(PROTON.as_bytes(), &["--cipher-algo", "AES256", "-z", "0"]);
    file[100] ^= 1;
    assert!(matches!(refusal(open(file, PASSWORD)), Error::Altered));
}
