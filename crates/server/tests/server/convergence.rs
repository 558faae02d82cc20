use std::{collections::BTreeSet, sync::atomic::Ordering::SeqCst};

use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};
use sparekey_engine::{
    crypto::Id,
    vault::{Content, Item, kinds},
};

use crate::{computer::Computer, databases::Place, rig::*};

const FIELDS: [&str; 2] = ["password", "username"];

fn everything_held(item: &Item) -> BTreeSet<String> {
    let earlier = item.history().into_iter().map(|revision| revision.content);
    earlier.chain([item.content()]).flat_map(|content| content.fields.into_values()).collect()
}

/// Each case works on items of its own, so that the three devices sign in only once.
#[test]
fn three_devices_with_wrong_clocks_converge_in_any_order_and_lose_no_value() {
    let rig = Rig::start(Place::sqlite());
    let devices = std::sync::Mutex::new([
        Computer::linked(&rig),
        Computer::signed_in(&rig),
        Computer::signed_in(&rig),
    ]);
    let config = Config {
        cases: 25,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 50,
        ..Config::default()
    };
    let steps = vec((0..3usize, 0..9usize, 0..4usize, -3000 * DAY..3000 * DAY), 5..30);

    let outcome = TestRunner::new(config).run(&steps, |steps| {
        let mut devices = devices.lock().unwrap();
        let (mut items, mut written): (Vec<Id>, Vec<(Id, String)>) = Default::default();
        for (number, (device, action, pick, clock)) in steps.into_iter().enumerate() {
            let device = &mut devices[device];
            device.clock.0.store(clock, SeqCst);
            let vault = device.engine.vault().unwrap();
            let known: Vec<Id> =
                items.iter().copied().filter(|id| vault.item(*id).is_ok()).collect();
            let (value, field) = (format!("value {number}"), FIELDS[action % 2]);
            match (action, known.get(pick % known.len().max(1)).copied()) {
                (6.., _) => device.sync().unwrap(),
                (0, _) | (_, None) => {
                    let mut content = Content::new(kinds::LOGIN, "Item");
                    content.set_field(field, value.clone());
                    items.push(device.engine.update(|t| t.add(&content)).unwrap());
                    written.push((items[items.len() - 1], value));
                }
                (1..=4, Some(id)) => {
                    device
                        .engine
                        .update(|t| t.modify(id, |item| item.set_field(field, value.clone())))
                        .unwrap();
                    written.push((id, value));
                }
                (_, Some(id)) if pick == 0 => {
                    // Deleting for good may lose what this device had seen of the item, and no more.
                    let seen = everything_held(vault.item(id).unwrap());
                    written.retain(|(item, value)| *item != id || !seen.contains(value));
                    device.engine.update(|t| t.delete(id)).unwrap();
                }
                (_, Some(id)) => device.engine.update(|t| t.trash(id)).unwrap(),
            }
        }
        for device in [0, 1, 2, 0, 1] {
            devices[device].sync().unwrap();
        }
        let views = devices.each_ref().map(|device| {
            let items = device.engine.vault().unwrap().items();
            items
                .map(|item| {
                    (item.id(), item.content(), item.history(), item.conflicts(), item.trashed_at())
                })
                .collect::<Vec<_>>()
        });
        prop_assert!(views[0] == views[1] && views[1] == views[2]);
        for (id, value) in written {
            let item = devices[0].engine.vault().unwrap().item(id);
            prop_assert!(
                item.is_ok_and(|item| everything_held(item).contains(&value)),
                "{value} is lost"
            );
        }
        Ok(())
    });
    outcome.unwrap();
}
