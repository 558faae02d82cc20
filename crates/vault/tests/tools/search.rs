use std::{collections::BTreeMap, sync::Arc};

use proptest::prelude::*;
use sparekey_vault::{Content, CustomField, FieldType, Id, Item, Website, kinds, search::Index};

fn login(title: &str, username: &str, url: &str) -> Content {
    let mut content = titled(title);
    content.set_field(kinds::USERNAME, username);
    content.urls.push(Website::new(url));
    content
}

fn titled(title: &str) -> Content {
    Content::new(kinds::LOGIN, title)
}

fn index_of(contents: impl IntoIterator<Item = Content>) -> Index {
    let item = |content| Arc::new(Item::new(&content, 0).unwrap());
    let mut items: Vec<_> = contents.into_iter().map(item).collect();
    items.sort_by_key(|item| item.id());
    let mut index = Index::default();
    index.update(items.iter());
    index
}

fn titles<'a>(index: &'a Index, query: &str) -> Vec<&'a str> {
    index.search(query, |_| true).into_iter().map(|item| item.title()).collect()
}

#[test]
fn ranks_by_where_and_how_well_a_word_matches() {
    let index = index_of([
        Content { notes: "Opened at the post office".into(), ..titled("Savings") },
        titled("Compost club"),
        login("Parcels", "me", "https://post.example"),
        titled("Old post"),
        titled("Post"),
        titled("Postbank"),
        Content { folder: "Post".into(), ..titled("Stamps") },
        titled("Unrelated"),
    ]);
    let expected = ["Post", "Postbank", "Old post", "Parcels", "Compost club", "Stamps", "Savings"];
    assert_eq!(titles(&index, "post"), expected);
}

#[test]
fn favourites_lead_equal_matches_and_the_archive_follows() {
    let index = index_of([
        Content { archived: true, ..titled("Shop A") },
        titled("Shop B"),
        Content { favourite: true, ..titled("Shop C") },
    ]);
    assert_eq!(titles(&index, "shop"), ["Shop C", "Shop B", "Shop A"]);
}

#[test]
fn an_empty_query_lists_by_title() {
    let sorted = ["", "a very long common start 1", "A very long common start 2", "Éclair", "zoo"];
    assert_eq!(titles(&index_of(sorted.map(titled)), "  "), sorted);
}

#[test]
fn ignores_case_accents_and_apostrophes() {
    for (title, query) in [
        ("Crédit Agricole", "CREDIT"),
        ("Credit", "cre\u{301}dit"),
        ("Straße", "strasse"),
        ("Łódź", "lodz"),
        ("İstanbul", "istanbul"),
        ("ΟΔΌΣ", "οδος"),
        ("Сбербанк", "сбер"),
        ("三井住友銀行", "銀行"),
        ("Ｂａｎｋ", "bank"),
        ("Jo’s", "jos"),
        ("Jo’s", "jo's"),
    ] {
        assert_eq!(titles(&index_of([titled(title), titled("Other")]), query), [title], "{query}");
    }
}

#[test]
fn forgives_typos() {
    let index = index_of(["GitHub", "Amazon", "Wi-Fi", "Cloudflare", "Сбербанк"].map(titled));
    for (query, title) in [
        ("githb", "GitHub"),
        ("gihtub", "GitHub"),
        ("igthub", "GitHub"),
        ("amazzon", "Amazon"),
        ("emaz", "Amazon"),
        ("wifi", "Wi-Fi"),
        ("cluodflair", "Cloudflare"),
        ("сбирбанк", "Сбербанк"),
    ] {
        assert_eq!(titles(&index, query), [title], "{query}");
    }
    assert!(titles(&index, "gxthxb").is_empty());
}

#[test]
fn does_not_guess_when_the_query_is_right_short_or_a_number() {
    let index = index_of(["Mail", "Main", "Card 1234"].map(titled));
    assert_eq!(titles(&index, "mail"), ["Mail"]);
    assert!(titles(&index, "mal").is_empty() && titles(&index, "1235").is_empty());
    let without_mail = index.search("mail", |item| item.title() != "Mail");
    assert_eq!(without_mail[0].title(), "Main");
}

#[test]
fn every_word_must_match_in_any_order() {
    let index = index_of([
        login("Forge", "work@example.com", "https://www.forge.example/login"),
        login("Forge 2", "home@example.com", "forge.example:8443"),
        Content { tags: vec!["work".into()], ..titled("Payroll") },
    ]);
    assert_eq!(titles(&index, "work forge"), ["Forge"]);
    assert_eq!(titles(&index, "froge wrok"), ["Forge"]);
    assert_eq!(titles(&index, "https://forge.example:8443/a?b"), ["Forge 2"]);
    assert!(titles(&index, "https").is_empty() && titles(&index, "payroll home").is_empty());
}

#[test]
fn finds_plain_fields_and_never_secret_ones() {
    for kind in kinds::KINDS {
        let mut content = Content::new(kind.id, "Item");
        for field in kind.fields.iter().filter(|field| field.field_type.is_secret()) {
            content.set_field(field.name, "quagga");
        }
        content.set_field("fromANewerBuild", "quagga");
        content.otp = "otpauth://totp/x?secret=QUAGGA".into();
        content.urls.push(Website::new("https://me:quagga@host.example/quagga?token=quagga"));
        content.custom = vec![
            CustomField::new("Answer", "quagga", FieldType::Secret),
            CustomField::new("Key", "quagga", FieldType::SecretMultiline),
            CustomField::new("Branch", "Riverside", FieldType::Text),
        ];
        let index = index_of([content]);
        assert!(titles(&index, "quagga").is_empty(), "{}", kind.id);
        assert_eq!(titles(&index, "branch riverside host.example"), ["Item"]);
    }
    let mut card = Content::new(kinds::CARD, "Blue");
    card.set_field("brand", "Visa");
    assert_eq!(titles(&index_of([card]), "visa"), ["Blue"]);
}

#[test]
fn a_list_long_enough_for_several_threads_keeps_its_order() {
    // Alike for longer than the start of a title that is sorted first.
    let title = |number: usize| format!("Harbour authority, berth {number:04}");
    let index = index_of((0..9000).map(|number| titled(&title(number))));
    assert_eq!(titles(&index, "harbuor"), (0..9000).map(title).collect::<Vec<_>>());
    assert_eq!(
        titles(&index, "berth 899"),
        (8990..9000)
            .chain([899, 1899, 2899, 3899, 4899, 5899, 6899, 7899, 8899])
            .map(title)
            .collect::<Vec<_>>()
    );
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn an_updated_index_answers_like_a_fresh_one(
        steps in prop::collection::vec((0..6u8, prop::option::of("[abé ]{0,6}")), 1..30),
        query in "[abe ]{0,5}",
    ) {
        let (mut items, mut index) = (BTreeMap::new(), Index::default());
        for (number, title) in steps {
            let id = Id::from_bytes([number; 16]);
            match title {
                Some(title) => items.insert(id, Arc::new(Item::with_id(id, &titled(&title), 0).unwrap())),
                None => items.remove(&id),
            };
            index.update(items.values());
            let mut fresh = Index::default();
            fresh.update(items.values());
            prop_assert_eq!(titles(&index, &query), titles(&fresh, &query));
            prop_assert_eq!(titles(&index, "").len(), items.len());
        }
    }

    #[test]
    fn any_title_finds_itself(title in "[^:w]{0,20}", other in ".{0,80}") {
        let index = index_of([titled(&title)]);
        prop_assert_eq!(titles(&index, &title), [&title]);
        prop_assert!(titles(&index, &other).len() <= 1);
    }
}
