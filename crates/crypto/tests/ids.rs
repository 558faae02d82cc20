use sparekey_crypto::Id;

#[test]
fn ids_agree_with_the_hex_library() {
    let whole = "00ff19a0A9Fe8d7C6b5a4932e1f0c3d4";
    for (place, digit) in (0..32).flat_map(|at| ('\0'..='ÿ').map(move |digit| (at, digit))) {
        let text = format!("{}{digit}{}", &whole[..place], &whole[place + 1..]);
        assert_eq!(
            text.parse::<Id>().ok().map(|id| id.as_bytes().to_vec()),
            hex::decode(&text).ok()
        );
    }
    assert_eq!(whole.parse::<Id>().unwrap().to_string(), whole.to_lowercase());
    assert!(whole[2..].parse::<Id>().is_err());
}
