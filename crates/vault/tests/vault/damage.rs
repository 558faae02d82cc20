use std::fs;

use serde_json::json;
use sparekey_crypto::Cipher;
use sparekey_vault::*;

use crate::fixture::*;

fn is_damage(error: &Error) -> bool {
    matches!(error, Error::Damaged(_) | Error::NotAVault)
}

#[test]
fn no_changed_byte_or_cut_gives_wrong_data_or_blames_the_password() {
    for cipher in [Cipher::Aes256Gcm, Cipher::XChaCha20Poly1305] {
        let (fixture, mut vault) = Fixture::with_cipher(cipher);
        let (item, file) = add_document(&mut vault, b"attached");
        fs::remove_dir_all(vault.location().backups().folder()).unwrap();
        let whole = fs::read(fixture.path()).unwrap();
        let attachment_start = whole.len() - (12 + b"attached".len() + 16);

        for place in 0..whole.len() {
            for flip in [0x01, 0x80, 0xff] {
                let mut changed = whole.clone();
                changed[place] ^= flip;
                fs::write(fixture.path(), changed).unwrap();
                if place < attachment_start {
                    assert!(is_damage(&fixture.open_by_password().err().unwrap()), "byte {place}");
                } else {
                    let opened = fixture.open();
                    assert_eq!(opened.item(item).unwrap(), vault.item(item).unwrap());
                    assert!(matches!(opened.read_attachment(file), Err(Error::AttachmentDamaged)));
                }
            }
            fs::write(fixture.path(), &whole[..place]).unwrap();
            assert!(is_damage(&fixture.open_by_password().err().unwrap()), "cut at {place}");
        }
        fs::write(fixture.path(), [&whole[..], b"\n"].concat()).unwrap();
        assert!(is_damage(&fixture.open_by_password().err().unwrap()));
        fs::write(fixture.path(), whole).unwrap();
        assert_eq!(
            *fixture.open_by_password().unwrap().read_attachment(file).unwrap(),
            b"attached"
        );
    }
}

#[test]
fn a_change_with_a_mended_checksum_is_still_refused() {
    let (fixture, mut vault) = Fixture::new();
    add(&mut vault, "Mail");
    let whole = fs::read(fixture.path()).unwrap();
    let checksum = whole.len() - 4;
    for place in 0..checksum {
        let mut forged = whole[..checksum].to_vec();
        forged[place] ^= 1;
        forged.extend(crc32fast::hash(&forged).to_be_bytes());
        fs::write(fixture.path(), forged).unwrap();
        let error = fixture.open_at(&fixture.path()).err().unwrap();
        // With its checksum right, a raised version is just what a newer format looks like.
        let is_newer = place == 8 && matches!(error, Error::NewerFormat(257));
        assert!(
            is_damage(&error) || is_newer || matches!(error, Error::Tampered),
            "byte {place}: {error}"
        );
    }
}

#[test]
fn ruinous_parameters_are_refused_before_any_work() {
    let (fixture, _) = Fixture::new();
    let (mut header, payload) = fixture.read_json();
    header["password"]["kdf"]["memoryKib"] = json!(u32::MAX);
    fixture.write_json(1, &header, &payload);
    assert!(matches!(fixture.open_by_password(), Err(Error::Tampered)));
}

#[test]
fn a_newer_format_is_refused_and_left_alone() {
    let (fixture, mut vault) = Fixture::new();
    let (mut header, payload) = fixture.read_json();
    header["saveSalt"] = json!("bmV3ZXI=");
    fixture.write_json(2, &header, &payload);
    let newer = fs::read(fixture.path()).unwrap();
    assert!(matches!(fixture.open_by_password(), Err(Error::NewerFormat(2))));
    assert!(matches!(vault.update(|t| t.add(&login("Mail", ""))), Err(Error::NewerFormat(2))));
    assert_eq!(fs::read(fixture.path()).unwrap(), newer);
}

#[test]
fn what_a_newer_build_wrote_survives_a_save() {
    let (fixture, mut vault) = Fixture::new();
    let id = add(&mut vault, "Mail");
    change(&mut vault, |t| {
        t.record(AuditEvent::new(0, "test", "A test."));
        Ok(())
    });
    let (mut header, mut payload) = fixture.read_json();
    let places = [
        "",
        "/security",
        "/security/sections",
        "/audit/0",
        "/items/0",
        "/items/0/edits/0",
        "/items/0/edits/0/set",
    ];
    header["future"] = json!([1]);
    for place in places {
        payload.pointer_mut(place).unwrap()["future"] = json!({ "at": place });
    }
    fixture.write_json(1, &header, &payload);

    set_password(&mut fixture.open(), id, "second");
    let (header, payload) = fixture.read_json();
    assert_eq!(header["future"], json!([1]));
    for place in places {
        assert_eq!(payload.pointer(place).unwrap()["future"], json!({ "at": place }));
    }
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let (fixture, _) = Fixture::new();
    fs::File::options()
        .write(true)
        .open(fixture.path())
        .unwrap()
        .set_len(limits::VAULT_BYTES + 1)
        .unwrap();
    assert!(matches!(fixture.open_by_password(), Err(Error::VaultTooLarge)));
}
