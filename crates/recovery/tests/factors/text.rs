use sparekey_crypto::SecretText;
use sparekey_recovery::*;

const ALPHABET: &str = "ABCDEFGHJKMNPQRSTUVWXYZ23456789";

/// The published vectors were computed by a separate program.
fn vector(name: &str) -> &'static str {
    let row = include_str!("../../../../docs/format.md")
        .lines()
        .rfind(|row| row.starts_with(&format!("| {name}")));
    row.unwrap().rsplit('`').nth(1).unwrap()
}

fn key(text: &str) -> Result<RecoveryKey, Error> {
    RecoveryKey::parse(&text.into())
}

/// Every way to get one character wrong or to swap two neighbours, with the group it falls in.
fn slips(text: &str) -> Vec<(usize, usize, SecretText)> {
    let groups: Vec<&str> = text.split('-').collect();
    let mut slips = Vec::new();
    for (group, right) in groups.iter().enumerate() {
        for place in 0..right.len() {
            let mut swapped = right.as_bytes().to_vec();
            swapped.swap(place, (place + 1).min(right.len() - 1));
            let replaced = ALPHABET
                .chars()
                .map(|wrong| format!("{}{wrong}{}", &right[..place], &right[place + 1..]));
            for wrong in
                replaced.chain([String::from_utf8(swapped).unwrap()]).filter(|wrong| wrong != right)
            {
                let mut typed = groups.clone();
                typed[group] = &wrong;
                slips.push((group, place, typed.join("-").into()));
            }
        }
    }
    slips
}

#[test]
fn the_published_vectors_hold() {
    let whole = key(&vector("Recovery key")[..48]).unwrap();
    assert_eq!(whole.text().expose(), vector("Recovery key"));
    let [first, second] =
        ["First half", "Second half"].map(|name| Half::parse(&vector(name).into()).unwrap());
    assert_eq!(second.join(&first), Ok(whole));
    let share = Share::parse(&vector("Share 2").into()).unwrap();
    assert_eq!(
        (share.number(), share.threshold(), share.text().expose()),
        (2, 3, vector("Share 2"))
    );
}

#[test]
fn case_spaces_and_dashes_of_any_kind_are_ignored() {
    let text = vector("Recovery key");
    for separator in ["", " ", "\r\n", "\t", "–", "—", "‑", "−", "\u{a0}", "\u{ad}", "_", " - "]
    {
        let typed = format!("\u{feff} {}\n", text.replace('-', separator).to_lowercase());
        assert_eq!(key(&typed), key(text), "{separator:?}");
    }
    let full_width: String =
        text.chars().map(|c| char::from_u32(c as u32 + 0xfee0).unwrap()).collect();
    assert_eq!(key(&full_width), key(text));
    assert_eq!(
        Share::parse(&vector("Share 2")[6..].into()),
        Share::parse(&vector("Share 2").into())
    );
    assert_eq!(OneTimeCode::parse(&"abcde 23456".into()).unwrap().text().expose(), "ABCDE-23456");
}

#[test]
fn every_slip_in_a_key_is_located() {
    for (group, place, typed) in slips(vector("Recovery key")) {
        let expected = if group == 7 { place + 1 } else { group + 1 };
        assert_eq!(RecoveryKey::parse(&typed), Err(Error::KeyTypo(expected)));
    }
    let text = vector("Recovery key");
    assert_eq!(key(&text.replacen("PQR", "P0R", 1)), Err(Error::UnusedCharacter(3)));
    assert_eq!(key(&text.replacen("PQR", "PR", 1)), Err(Error::Typo(3)));
    assert_eq!(key(&text.replacen("PQR", "PQQR", 1)), Err(Error::Typo(3)));
    assert_eq!(key(&text[..20]), Err(Error::Unfinished { typed: 18, needed: 42 }));
    assert!(matches!(key(vector("Share 2")), Err(Error::WrongPaper { .. })));
}

#[test]
fn every_slip_in_a_share_is_located() {
    for (group, _, typed) in slips(&vector("Share 2")[6..]) {
        assert_eq!(
            Share::parse(&format!("SHARE-{}", typed.expose()).into()),
            Err(Error::Typo(group + 1))
        );
    }
}

#[test]
fn text_in_the_middle_of_being_typed_is_never_called_wrong() {
    let unfinished = |error: Option<Error>| matches!(error, None | Some(Error::Unfinished { .. }));
    let hex = "0123ABCD-".repeat(8);
    for text in [vector("Recovery key"), &hex] {
        assert!((0..text.len()).all(|end| unfinished(key(&text[..end]).err())));
    }
    let share = vector("Share 2");
    assert!((0..share.len()).all(|end| unfinished(Share::parse(&share[..end].into()).err())));
}

#[test]
fn either_form_of_key_survives_its_text_and_its_halves() {
    for (form, length) in [(KeyForm::Groups, 56), (KeyForm::Hex, 71)] {
        let issued = Setup::default().issue_key(form, 0).unwrap();
        assert_eq!(issued.text().expose().len(), length);
        assert_eq!(key(&issued.text().expose().to_lowercase()).as_ref(), Ok(&issued));

        let [first, second] = issued.halves().map(|half| Half::parse(&half.text()).unwrap());
        assert_eq!(first.join(&second).as_ref(), Ok(&issued));
        assert_eq!(first.join(&first), Err(Error::RepeatedHalf(1)));
        assert_eq!(first.join(&issued.halves()[1]), Err(Error::MismatchedHalves));
    }
}
