use std::collections::BTreeSet;

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use sparekey_vault::*;

use crate::fixture::*;

fn pull(vaults: &mut [Vault], into: usize, from: usize) -> usize {
    let copy = vaults[into].read_copy(vaults[from].path(), None).unwrap();
    vaults[into].merge(&copy).unwrap()
}

#[test]
fn a_deletion_spreads_unless_the_item_was_edited_meanwhile() {
    let (fixture, mut first) = Fixture::new();
    let (untouched, edited) = (add(&mut first, "Untouched"), add(&mut first, "Edited"));
    let mut vaults = [first, fixture.copy("second.sparekey")];
    change(&mut vaults[0], |t| t.delete(untouched).and_then(|()| t.delete(edited)));
    set_password(&mut vaults[1], edited, "second");
    assert_eq!((pull(&mut vaults, 0, 1), pull(&mut vaults, 1, 0)), (0, 0));
    assert_eq!((titles(&vaults[0]), titles(&vaults[1])), (vec!["Edited"], vec!["Edited"]));
}

#[test]
fn the_same_value_written_twice_is_no_conflict() {
    let (fixture, mut first) = Fixture::new();
    let (same, different) = (add(&mut first, "Same"), add(&mut first, "Different"));
    let mut vaults = [first, fixture.copy("second.sparekey")];
    for (vault, password) in vaults.iter_mut().zip(["one", "two"]) {
        set_password(vault, same, "agreed");
        set_password(vault, different, password);
    }
    assert_eq!(pull(&mut vaults, 0, 1), 1);
    assert_eq!(vaults[0].item(same).unwrap().conflicts(), []);
}

fn everything_held(item: &Item) -> BTreeSet<String> {
    let versions =
        item.history().into_iter().map(|earlier| earlier.content).chain([item.content()]);
    versions.flat_map(|content| content.fields.into_values()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn three_copies_with_wrong_clocks_converge_and_lose_no_value(
        steps in vec((0..3usize, 0..7usize, 0..2_000_000_000i64), 1..25),
    ) {
        let (fixture, mut first) = Fixture::new();
        let id = add(&mut first, "Shared");
        let mut vaults = [first, fixture.copy("second.sparekey"), fixture.copy("third.sparekey")];
        let mut written = BTreeSet::from(["first".to_owned()]);
        for (number, (device, action, time)) in steps.into_iter().enumerate() {
            fixture.clock.set(time);
            match action {
                0..3 => {
                    let field = ["password", "username", "pin"][action];
                    change(&mut vaults[device], |t| t.modify(id, |item| item.set_field(field, number.to_string())));
                    written.insert(number.to_string());
                }
                3 => change(&mut vaults[device], |t| t.trash(id)),
                _ => drop(pull(&mut vaults, device, action - 4)),
            }
        }
        for (into, from) in [(0, 1), (2, 0), (1, 2), (0, 1)] {
            pull(&mut vaults, into, from);
        }
        let views = vaults.each_ref().map(|vault| {
            let item = vault.item(id).unwrap();
            (item.content(), item.history(), item.conflicts(), item.trashed_at())
        });
        prop_assert!(views[0] == views[1] && views[1] == views[2]);
        prop_assert_eq!(everything_held(vaults[0].item(id).unwrap()), written);
    }
}
