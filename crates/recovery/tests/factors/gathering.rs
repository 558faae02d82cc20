use sparekey_crypto::{Bytes, SecretText};
use sparekey_recovery::*;
use sparekey_vault::VaultKey;

fn start(sealed: &SealedRoutes, key: &VaultKey) -> Gathered {
    Gathered::for_routes(key.vault, key.generation.id, sealed.clone())
}

fn shares(setup: &mut Setup, threshold: u8, count: usize) -> Vec<SecretText> {
    let issued = setup.issue_shares(&vec![String::new(); count], threshold, 0).unwrap();
    issued.into_iter().map(|share| share.text).collect()
}

#[test]
fn every_threshold_subset_of_shares_opens_and_no_smaller_one() {
    for (threshold, count) in [(2, 2), (2, 3), (3, 5), (4, 6), (6, 6)] {
        let (mut setup, key) = (Setup::default(), VaultKey::for_new_vault());
        let shares = shares(&mut setup, threshold, count);
        let sealed = SealedRoutes::seal(&setup, &key).unwrap();
        for subset in 0..1u32 << count {
            let mut gathered = start(&sealed, &key);
            for place in (0..count).filter(|place| subset >> place & 1 == 1) {
                gathered.add_share(&shares[place]).unwrap();
            }
            let enough = subset.count_ones() >= threshold.into();
            assert_eq!(gathered.vault_key().ok(), enough.then(|| key.key.clone()));
        }
    }
}

#[test]
fn a_repeated_outdated_or_wrong_share_is_named_and_spoils_nothing() {
    let (mut setup, key) = (Setup::default(), VaultKey::for_new_vault());
    let (old, new) = (shares(&mut setup, 2, 3), shares(&mut setup, 2, 16));
    setup.issue_key(KeyForm::Groups, 0).unwrap();
    // A well-formed share that the vault did not hand out: the header expects another.
    let mut header = SealedRoutes::seal(&setup, &key).unwrap().to_json();
    header["factors"][0]["shares"]["hashes"][3] = serde_json::to_value(Bytes::random(32)).unwrap();
    let mut gathered = start(&serde_json::from_value(header).unwrap(), &key);

    gathered.add_share(&new[1]).unwrap();
    assert_eq!(gathered.add_share(&new[1]), Err(Error::RepeatedShare(2)));
    assert_eq!(gathered.add_share(&old[2]), Err(Error::OutdatedShare(3)));
    assert_eq!(gathered.add_share(&new[3]), Err(Error::WrongShare(4)));
    assert_eq!(
        gathered.vault_key(),
        Err(Error::IncompleteRoute("2 trustees' shares (1 so far)".into()))
    );
    assert_eq!(gathered.add_share(&new[15]).unwrap().numbers, [2, 16]);
    assert_eq!(gathered.vault_key(), Ok(key.key));
}

#[test]
fn the_halves_stand_in_for_the_key() {
    let (mut setup, key) = (Setup::default(), VaultKey::for_new_vault());
    let replaced = setup.issue_key(KeyForm::Groups, 0).unwrap();
    let [first, second] = setup.issue_key(KeyForm::Hex, 0).unwrap().halves();
    let mut gathered = start(&SealedRoutes::seal(&setup, &key).unwrap(), &key);

    assert_eq!(gathered.add_key(&replaced.text()), Err(Error::WrongKey));
    assert_eq!(gathered.add_key(&replaced.halves()[0].text()), Ok(KeyProgress::NeedsOtherHalf));
    assert_eq!(gathered.add_key(&second.text()), Err(Error::MismatchedHalves));
    assert!(!gathered.is_complete());
    assert_eq!(gathered.add_key(&first.text()), Ok(KeyProgress::Accepted));
    assert_eq!(gathered.vault_key(), Ok(key.key));
}
