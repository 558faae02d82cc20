//! JSON export, then import, changes nothing.

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use sparekey_transfer::ExportFormat;
use sparekey_vault::{
    Attachment, Content, CustomField, DeviceCertificate, FieldType, Id, Item, MatchMode, Website,
    kinds,
};

use crate::support::*;

type Files = Vec<(Id, Vec<u8>)>;

fn text() -> impl Strategy<Value = String> {
    prop_oneof![Just(String::new()), "[ a/,\"\\\\\r\n\0é\u{301}🔑]{1,6}", ".{1,12}"].boxed()
}

fn content() -> impl Strategy<Value = (Content, Files)> {
    let kind = select(
        kinds::KINDS.iter().map(|kind| kind.id).chain(["from-the-future"]).collect::<Vec<_>>(),
    );
    let names =
        select(&["username", "password", "cardNumber", "unknown"][..]).prop_map(str::to_owned);
    let types = select(
        &[FieldType::Text, FieldType::Date, FieldType::Secret, FieldType::SecretMultiline][..],
    );
    let modes =
        select(&[MatchMode::Domain, MatchMode::Host, MatchMode::Exact, MatchMode::Never][..]);
    let lists = (
        vec(
            (text(), text(), types)
                .prop_map(|(label, value, kind)| CustomField::new(label, value, kind)),
            0..3,
        ),
        vec((text(), modes).prop_map(|(url, mode)| Website { url, mode }), 0..3),
        vec(text(), 0..3),
        vec(
            (text(), text())
                .prop_map(|(name, certificate)| DeviceCertificate { name, certificate }),
            0..2,
        ),
        vec((text(), vec(any::<u8>(), 0..20)), 0..3),
    );
    let texts = [text(), text(), text(), text()];
    (
        kind,
        texts,
        btree_map(names, text(), 0..4),
        lists,
        select(&["", "2031-04-30"][..]),
        any::<[bool; 2]>(),
    )
        .prop_map(
            |(
                kind,
                [title, otp, notes, folder],
                fields,
                (custom, urls, tags, devices, files),
                expires,
                [favourite, archived],
            )| {
                let attach = |(name, bytes): (String, Vec<u8>)| {
                    let file = Attachment { id: Id::random(), name, size: bytes.len() as u64 };
                    ((file.id, bytes), file)
                };
                let (files, attachments) = files.into_iter().map(attach).unzip();
                let (kind, expires) = (kind.to_owned(), expires.to_owned());
                let content = Content {
                    kind,
                    title,
                    fields,
                    custom,
                    urls,
                    otp,
                    notes,
                    folder,
                    tags,
                    devices,
                    attachments,
                    expires,
                    favourite,
                    archived,
                };
                (content, files)
            },
        )
}

fn item_with_past() -> impl Strategy<Value = (Item, Files)> {
    (vec((content(), 0..NOW), 1..4), prop::option::of(0..NOW), any::<bool>()).prop_map(
        |(versions, dates, trashed)| {
            let ((first, _), created) = &versions[0];
            let mut item = Item::new(first, *created).unwrap();
            versions[1..].iter().for_each(|((content, _), at)| item.revise(content, *at).unwrap());
            if let Some(at) = dates {
                item.set_dates(at, at);
            }
            if trashed {
                item.trash(NOW);
            }
            (item, versions.into_iter().flat_map(|((_, files), _)| files).collect())
        },
    )
}

/// All that a user can see of an item.
fn seen(item: &Item) -> String {
    let history: Vec<_> = item.history().into_iter().map(|old| (old.at, old.content)).collect();
    let dates = (
        item.created_at(),
        item.modified_at(),
        item.trashed_at(),
        item.field_changed_at("password"),
    );
    serde_json::to_string(&(item.id(), item.content(), history, dates)).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 100, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn json_export_then_import_changes_nothing(vault in vec(item_with_past(), 0..4), twin: bool) {
        let (mut items, files): (Vec<_>, Vec<_>) = vault.into_iter().unzip();
        let files = files.concat();
        items.extend(items.first().filter(|_| twin).map(|item| Item::new(&item.content(), NOW).unwrap()));
        let exported = export(ExportFormat::Json, &items, &files);
        let import = read(&exported);

        prop_assert_eq!(import.items().len(), items.len());
        for item in &items {
            prop_assert_eq!(import.items().find(|back| back.id() == item.id()).map(seen), Some(seen(item)));
        }
        for (id, bytes) in &files {
            prop_assert_eq!(import.attachment(*id), Some(&bytes[..]));
        }
        let back: Vec<_> = import.items().cloned().collect();
        prop_assert_eq!(export(ExportFormat::Json, &back, &files), exported);
    }
}
