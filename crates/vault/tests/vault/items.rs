use std::fs;

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use sparekey_vault::*;

use crate::fixture::*;

fn passwords_in_history(item: &Item) -> Vec<String> {
    item.history().iter().map(|earlier| earlier.content.password().to_owned()).collect()
}

#[test]
fn history_is_restorable_and_can_be_erased_for_good() {
    let (fixture, mut vault) = Fixture::new();
    let id = add(&mut vault, "Mail");
    set_password(&mut vault, id, "second");
    change(&mut vault, |t| t.trash(id).and_then(|()| t.untrash(id)));
    set_password(&mut vault, id, "");
    assert_eq!(passwords_in_history(vault.item(id).unwrap()), ["second", "first"]);

    let first = vault.item(id).unwrap().history()[1].id;
    change(&mut vault, |t| t.restore_revision(id, first));
    assert_eq!(vault.item(id).unwrap().password(), "first");
    assert_eq!(passwords_in_history(vault.item(id).unwrap()), ["", "second", "first"]);

    let remembering = fixture.copy("other.sparekey");
    change(&mut vault, |t| t.forget_history(id));
    vault.merge(&vault.read_copy(remembering.path(), None).unwrap()).unwrap();
    assert_eq!(vault.item(id).unwrap().history(), []);
    assert_eq!(vault.item(id).unwrap().content(), login("Mail", "first"));
    assert!(!fixture.read_json().1.to_string().contains("second"));
}

#[test]
fn an_open_editor_and_a_change_from_elsewhere_both_survive() {
    let (fixture, mut vault) = Fixture::new();
    let id = add(&mut vault, "Mail");
    let (base, mut draft) = (vault.item(id).unwrap().version(), vault.item(id).unwrap().content());
    change(&mut fixture.open(), |t| {
        t.modify(id, |item| *item = Content { notes: "theirs".into(), ..login("Mail", "theirs") })
    });
    draft.title = "Post".into();
    draft.set_field(kinds::PASSWORD, "ours");
    change(&mut vault, |t| t.edit(id, &base, &draft));

    let item = vault.item(id).unwrap();
    assert_eq!((item.title(), item.notes(), item.password()), ("Post", "theirs", "ours"));
    let [conflict] = item.conflicts().try_into().unwrap();
    assert_eq!((conflict.label.as_str(), conflict.secret), ("Password", true));
    assert_eq!(
        conflict.values.iter().map(|value| value.text.expose()).collect::<Vec<_>>(),
        ["ours", "theirs"]
    );

    change(&mut vault, |t| t.resolve_conflict(id, &conflict.cell, conflict.values[1].edit));
    let item = vault.item(id).unwrap();
    assert_eq!((item.password(), item.conflicts()), ("theirs", vec![]));
    assert_eq!(passwords_in_history(item)[0], "ours");
}

#[test]
fn an_open_editor_outlives_a_trashing_or_a_deletion() {
    for for_good in [false, true] {
        let (fixture, mut vault) = Fixture::new();
        let id = add(&mut vault, "Mail");
        let base = vault.item(id).unwrap().version();
        change(&mut fixture.open(), |t| if for_good { t.delete(id) } else { t.trash(id) });
        change(&mut vault, |t| t.edit(id, &base, &login("Mail", "edited")));
        let item = fixture.open().item(id).unwrap().clone();
        assert_eq!((item.content(), item.is_trashed()), (login("Mail", "edited"), false));
    }
}

#[test]
fn an_attachment_leaves_the_file_with_the_last_mention_of_it() {
    let (fixture, mut vault) = Fixture::new();
    let (id, file) = add_document(&mut vault, &[7; 100_000]);
    change(&mut vault, |t| t.modify(id, |item| item.attachments.clear()));
    assert_eq!(*fixture.open().read_attachment(file).unwrap(), [7; 100_000]);
    change(&mut vault, |t| t.forget_history(id));
    assert!(fs::metadata(fixture.path()).unwrap().len() < 10_000);
    assert!(matches!(vault.read_attachment(file), Err(Error::NoSuchAttachment)));
}

#[test]
fn limits_and_bad_content_are_refused() {
    let (_fixture, mut vault) = Fixture::new();
    let mut add = |content: Content| vault.update(|t| t.add(&content));
    assert!(add(login("", &"x".repeat(limits::FIELD_BYTES))).is_ok());
    assert!(matches!(
        add(login("", &"x".repeat(limits::FIELD_BYTES + 1))),
        Err(Error::FieldTooLarge)
    ));
    for expires in ["2031-02-30", "20310203", "soon"] {
        assert!(matches!(
            add(Content { expires: expires.into(), ..login("", "") }),
            Err(Error::BadExpiryDate)
        ));
    }
    let custom = vec![CustomField::new("", "", FieldType::Text); 2];
    assert!(matches!(add(Content { custom, ..login("", "") }), Err(Error::RepeatedFieldId)));

    let too_large = vec![0; limits::ATTACHMENT_BYTES as usize + 1];
    assert!(matches!(
        vault.update(|t| t.attach("big", &too_large)),
        Err(Error::AttachmentTooLarge)
    ));
    let mut added = 0;
    let too_many = vault.update(|t| {
        (0..limits::ITEMS).try_for_each(|_| t.add(&Content::default()).map(|_| added += 1))
    });
    assert!(matches!(too_many, Err(Error::TooManyItems)));
    assert_eq!((added, vault.items().len()), (limits::ITEMS - 1, 1));
}

#[test]
fn no_kind_shows_a_secret_in_lists() {
    for kind in kinds::KINDS {
        assert!(
            kind.subtitle_field.is_none_or(|name| !kind
                .field(name)
                .unwrap()
                .field_type
                .is_secret())
        );
        assert!(
            kind.secret_field.is_none_or(|name| kind.field(name).unwrap().field_type.is_secret())
        );
    }
}

prop_compose! {
    fn any_content()(
        [kind, title, notes, folder] in prop::array::uniform4(".{0,6}"),
        fields in prop::collection::btree_map("[a-c.]{1,2}", ".{1,6}", 0..4),
        custom in vec((".{0,4}", ".{0,4}"), 0..4),
        urls in vec((".{0,6}", prop_oneof![Just(MatchMode::Domain), Just(MatchMode::Exact)]), 0..3),
        tags in vec(".{0,4}", 0..3),
        devices in vec((".{0,4}", ".{0,4}"), 0..2),
        (favourite, archived) in any::<(bool, bool)>(),
    ) -> Content {
        Content {
            kind, title, notes, folder, fields, tags, favourite, archived,
            custom: custom.into_iter().map(|(label, value)| CustomField::new(label, value, FieldType::Secret)).collect(),
            urls: urls.into_iter().map(|(url, mode)| Website { url, mode }).collect(),
            devices: devices.into_iter().map(|(name, certificate)| DeviceCertificate { name, certificate }).collect(),
            ..Content::default()
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_version_of_an_item_reads_back_exactly(mut versions in vec(any_content(), 1..5)) {
        versions.dedup();
        let mut item = Item::new(&versions[0], 0).unwrap();
        for version in &versions[1..] {
            item.revise(version, 0).unwrap();
        }
        let item: Item = serde_json::from_str(&serde_json::to_string(&item).unwrap()).unwrap();
        let earlier = item.history().into_iter().rev().map(|earlier| earlier.content);
        prop_assert_eq!(earlier.chain([item.content()]).collect::<Vec<_>>(), versions);
    }
}
