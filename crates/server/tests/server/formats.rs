//! The vectors of `docs/format.md`, computed with Python's `cryptography`.

use sparekey_crypto::{Bytes, Id, Key, PasswordKeys, Profile, sha256};
use sparekey_engine::recovery::{FactorKind, ServerSeed};
use sparekey_sync::{Server, signature::Covered};

const S: &[u8; 16] = b"0123456789abcdef";

#[test]
fn tokens_keys_and_signatures_match_the_published_vectors() {
    let server =
        Server { address: String::new(), authority: Bytes(S.to_vec()), publicly_trusted: false };
    assert_eq!(server.fingerprint(), "9F9F-5111-F7B2-7A78-1F1F-1DDD-E5EB-C2DD");

    let password =
        PasswordKeys::derive(&"pässword".into(), Profile::Standard.kdf(), Bytes(S.to_vec()));
    let sign_in_token = password.unwrap().sign_in_token(&server.id());
    assert_eq!(
        hex::encode(sign_in_token.expose()),
        "90133aae5127151538126a58f164595b6d3ab11fe5cf41fcaf91eea095245d97"
    );

    let key = "ABCDEF-GHJKMN-PQRSTU-VWXYZ2-345678-9ABCDE-FGHJKM-JNRUX25".into();
    let recovery_token =
        ServerSeed::of_typed(FactorKind::RecoveryKey, &[key]).unwrap().token(&server.id());
    assert_eq!(
        hex::encode(recovery_token.expose()),
        "f359bd642907d43ca8b2791ae85ef8c597255f484f4bd74b17fb8b898aaa7e75"
    );

    let owner = server.owner_key(&Key::from_slice(&Vec::from_iter(0..32)).unwrap());
    assert_eq!(
        hex::encode(&*owner.public_key()),
        "e3a453fc204150a926f823eacc63a299f0c6950c6b41795b1954a8b657e328b9"
    );
    let request = Covered {
        server_id: &server.id(),
        method: "GET",
        path: "/api/users/owner",
        time: 1_800_000_000,
        nonce: Id::from_bytes(*S),
        digest: &sha256(b""),
        certificate: &[],
    };
    assert_eq!(
        hex::encode(&*owner.sign(&request.message())),
        "098eaad5264449ed4072f2e71460988d8b58e081a444856b721203a88dec572cd305f098a6745a050d2b7c290b3ecd342964f7ccd66172478e4eaac50cb0890a"
    );
}
