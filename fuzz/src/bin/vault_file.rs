//! A vault file as far as it is read without a key. The input is a file, or only its header.
#![no_main]

use std::hint::black_box;

use sparekey_crypto::Key;
use sparekey_fuzz::vault_file::{assemble, read};
use sparekey_recovery::{FactorKind, Gathered};

/// Enough of the shares of the seeds' vault.
const SHARES: [&str; 2] = [
    "SHARE-JW4ZGZ-ADPFDT-HHFXH8-C2E53J-H7HHZK-FFZCXJ-AWCKSG-RZK2EV-UCAHBA-MYW2H7-Q7FZA6-AAF9VW-UP53T7",
    "SHARE-JW4ZGZ-BJMWBF-J7JEZ9-PEQGKH-P66TA8-TQD6SZ-BM9QBW-N6ZPYP-PJGTA4-BDWZPE-KZCYA8-CK9TJJ-HJJA33",
];

sparekey_fuzz::target!(accepts);

fn accepts(input: &[u8]) -> bool {
    let sealed = read(input).or_else(|_| read(&assemble(input, &[], 0, |_| [0; 32])));
    let Ok(sealed) = sealed else { return false };
    let kdf = sealed.header().password.kdf;
    black_box((kdf.check().is_ok(), kdf.profile()));
    let Ok(mut factors) = Gathered::new(sealed.header()) else { return false };
    assert!(factors.add_secret(FactorKind::Passkey, Key::random()).is_err());
    for share in SHARES {
        black_box((factors.add_share(&share.into()).is_ok(), factors.missing()));
    }
    factors.vault_key().map(|key| sealed.is_authentic(&key)).is_ok()
}
