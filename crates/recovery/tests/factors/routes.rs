//! At the cryptographic layer: what a thief can compute, not what the app would allow.

use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::Value;
use sparekey_crypto::{Bytes, FactorSecret, Id, Key, frame, labels};
use sparekey_recovery::{FactorKind::*, *};
use sparekey_vault::VaultKey;

const KINDS: [FactorKind; 8] =
    [RecoveryKey, Trustees, Passkey, OneTimeCode, Device, SecurityKey, Email, Wait];

#[derive(Clone, Debug)]
struct Enrolled {
    id: Id,
    kind: FactorKind,
    secret: Key,
    unlocks: bool,
}

/// The levels as the documentation states them, written apart from `Policy::routes`.
fn should_open(policy: Policy, held: &[&Enrolled]) -> bool {
    let has = |kind| held.iter().any(|factor| factor.kind == kind);
    let count = |kinds: &[FactorKind]| kinds.iter().filter(|kind| has(**kind)).count();
    let paper = has(RecoveryKey) || has(Trustees);
    let offline_factors = count(&[RecoveryKey, Trustees, Passkey, OneTimeCode]);
    let by_level = match policy.level {
        Level::Offline => paper && (!policy.further_factor || offline_factors >= 2),
        Level::One => has(Email) && (paper || has(Device)),
        Level::Two => has(Email) && paper,
        Level::Three => has(Email) && paper && offline_factors + count(&[SecurityKey]) >= 2,
    };
    let by_spare = has(RecoveryKey)
        && if policy.level == Level::Three { offline_factors >= 3 } else { has(OneTimeCode) };
    let is_plain = policy.level == Level::Offline && !policy.further_factor && !policy.wait;
    (by_level && (!policy.wait || has(Wait)))
        || (policy.spare_route && by_spare)
        || (policy.heirs && has(Trustees) && has(Wait))
        || (is_plain && held.iter().any(|factor| factor.unlocks))
}

/// Every piece, of any route, that a secret opens.
fn pieces_opened_by(secret: &Key, header: &Value, key: &VaultKey) -> Vec<Key> {
    let secret = FactorSecret::from(secret.clone());
    let mut pieces = Vec::new();
    for route in header["routes"].as_array().unwrap() {
        let mut needs: Vec<String> = serde_json::from_value(route["needs"].clone()).unwrap();
        needs.sort();
        for piece in route["pieces"].as_array().unwrap() {
            let factor: Id = serde_json::from_value(piece["factor"].clone()).unwrap();
            let sealed: Bytes = serde_json::from_value(piece["sealed"].clone()).unwrap();
            let (label, name) = (labels::ROUTE_PIECE.as_bytes(), needs.join("+"));
            let info = frame(&[
                label,
                key.vault.as_bytes(),
                key.generation.id.as_bytes(),
                name.as_bytes(),
                factor.as_bytes(),
            ]);
            pieces.extend(secret.open(&info, &sealed));
        }
    }
    pieces
}

/// Whether any XOR of the pieces, across routes, is the key: Gaussian elimination over GF(2).
fn spans<'a>(pieces: impl Iterator<Item = &'a Key>, key: &Key) -> bool {
    let bits = |key: &Key| {
        [0, 16].map(|at| u128::from_be_bytes(key.expose()[at..at + 16].try_into().unwrap()))
    };
    let reduce = |basis: &[[u128; 2]], row: [u128; 2]| {
        basis.iter().fold(row, |row, base| row.min([row[0] ^ base[0], row[1] ^ base[1]]))
    };
    let mut basis = Vec::new();
    for piece in pieces {
        basis.push(reduce(&basis, bits(piece)));
    }
    reduce(&basis, bits(key)) == [0, 0]
}

prop_compose! {
    fn any_policy()(level in 0..4usize, [further_factor, spare_route, wait, heirs] in any::<[bool; 4]>()) -> Policy {
        let level = [Level::Offline, Level::One, Level::Two, Level::Three][level];
        Policy { level, further_factor, spare_route, wait, heirs }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 160, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_set_of_factors_yields_the_key_exactly_when_it_contains_a_route(
        policy in any_policy(),
        present in prop::array::uniform8(prop::bool::weighted(0.8)),
        second in prop::sample::select(vec![Passkey, OneTimeCode]),
        first_passkey_unlocks: bool,
        samples: [u16; 8],
    ) {
        let mut setup = Setup::default();
        setup.policy = policy;
        let kinds = KINDS.into_iter().zip(present).filter_map(|(kind, present)| present.then_some(kind));
        let mut enrolled: Vec<Enrolled> = Vec::new();
        for kind in kinds.chain([second]) {
            let secret = Key::random();
            let id = setup.add_secret(kind, "", secret.clone(), 0).unwrap();
            let unlocks = kind == Passkey && first_passkey_unlocks && setup.of_kind(Passkey).count() == 1;
            setup.set_unlocks(id, unlocks).unwrap();
            enrolled.push(Enrolled { id, kind, secret, unlocks });
        }
        let key = VaultKey::for_new_vault();
        let Ok(sealed) = SealedRoutes::seal(&setup, &key) else {
            prop_assert!(!should_open(policy, &enrolled.iter().collect::<Vec<_>>()));
            return Ok(());
        };
        let header = sealed.to_json();
        let pieces: Vec<Vec<Key>> = enrolled.iter().map(|factor| pieces_opened_by(&factor.secret, &header, &key)).collect();

        let subsets = 1usize << enrolled.len();
        for subset in 0..subsets {
            let places = || (0..enrolled.len()).filter(move |place| subset >> place & 1 == 1);
            let held: Vec<&Enrolled> = places().map(|place| &enrolled[place]).collect();
            let expected = should_open(policy, &held);
            prop_assert_eq!(spans(places().flat_map(|place| &pieces[place]), &key.key), expected, "{:?}", held);

            if samples.iter().any(|sample| usize::from(*sample) % subsets == subset) {
                let mut gathered = Gathered::for_routes(key.vault, key.generation.id, sealed.clone());
                for factor in &held {
                    prop_assert_eq!(gathered.add_secret(factor.kind, factor.secret.clone()), Ok(factor.id));
                }
                prop_assert_eq!(gathered.vault_key().ok(), expected.then(|| key.key.clone()));
                prop_assert_eq!(gathered.missing().is_empty(), expected);
            }
        }
    }

    #[test]
    fn every_route_has_a_strong_factor_that_no_guardian_holds(policy in any_policy()) {
        for route in policy.routes(&KINDS.into()) {
            prop_assert!([RecoveryKey, Trustees, Passkey, Device].iter().any(|strong| route.contains(strong)));
        }
    }
}

#[test]
fn a_piece_opens_only_in_its_own_vault_and_generation() {
    let (mut setup, key, secret) = (Setup::default(), VaultKey::for_new_vault(), Key::random());
    setup.add_secret(RecoveryKey, "", secret.clone(), 0).unwrap();
    let header = SealedRoutes::seal(&setup, &key).unwrap().to_json();
    assert_eq!(pieces_opened_by(&secret, &header, &key), std::slice::from_ref(&key.key));
    assert_eq!(pieces_opened_by(&secret, &header, &key.rotated()), []);
    assert_eq!(pieces_opened_by(&secret, &header, &VaultKey { vault: Id::random(), ..key }), []);
}
