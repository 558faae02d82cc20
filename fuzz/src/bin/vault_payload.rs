//! The payload behind the seal, as someone who has the vault key could write it.
#![no_main]

use std::{hint::black_box, path::Path, sync::Arc};

use serde_json::Value;
use sparekey_crypto::{Key, labels};
use sparekey_fuzz::{
    items::use_items,
    vault_file::{assemble, read},
};
use sparekey_recovery::Setup;
use sparekey_vault::{Header, Location, SystemClock, Vault};

const HEADER: &[u8] = include_bytes!("../../seeds/vault_file/header");

thread_local! {
    static SEALING: (Header, Key, Location) = (
        serde_json::from_slice(HEADER).expect("a header"),
        Key::random(),
        // Nothing is saved.
        Location::new(Path::new("unused"), Path::new("unused")),
    );
}

sparekey_fuzz::target!(accepts);

fn accepts(payload: &[u8]) -> bool {
    let Some(vault) = SEALING.with(|sealing| open(payload, sealing)) else { return false };
    use_items(&vault.items().cloned().collect::<Vec<_>>());
    for file in vault.items().flat_map(|item| item.content().attachments) {
        assert!(vault.read_attachment(file.id).is_err(), "no attachment was supplied");
    }
    let setup = vault.section::<Setup>("recovery").ok().flatten();
    black_box(setup.map(|setup| setup.routes()));
    true
}

fn open(payload: &[u8], (header, key, location): &(Header, Key, Location)) -> Option<Vault> {
    let derive = |label| key.derive(&header.save_salt, label);
    let sealed = header.cipher.seal(&derive(labels::PAYLOAD_KEY), &[], payload);
    let tree: Value = serde_json::from_slice(payload).unwrap_or_default();
    let blobs = tree["attachments"].as_array().into_iter().flatten();
    let attached = blobs.filter_map(|blob| blob["length"].as_u64()).fold(0, u64::wrapping_add);
    let file =
        assemble(HEADER, &sealed, attached as u32, |signed| derive(labels::FILE_KEY).mac(signed));
    Vault::open(location.clone(), read(&file).ok()?, key.clone(), Arc::new(SystemClock)).ok()
}
