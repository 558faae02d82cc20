use std::{collections::BTreeMap, sync::Arc};

use proptest::{prelude::*, test_runner::RngSeed};
use sparekey_browser::matching::{Address, Index};
use sparekey_vault::{Content, Id, Item, MatchMode, Website, kinds};

fn login(url: &str, mode: MatchMode) -> Content {
    Content { urls: vec![Website { url: url.into(), mode }], ..Content::new(kinds::LOGIN, url) }
}

fn item(content: &Content) -> Arc<Item> {
    Arc::new(Item::new(content, 0).unwrap())
}

fn titles(items: impl IntoIterator<Item = Arc<Item>>, page: &str) -> Vec<String> {
    let items: BTreeMap<_, _> = items.into_iter().map(|item| (item.id(), item)).collect();
    let offered = Index::default().offered(items.values(), 0, &Address::parse(page).unwrap());
    offered.iter().map(|item| item.title().to_owned()).collect()
}

fn offered(saved: &[&str], page: &str) -> Vec<String> {
    titles(saved.iter().map(|url| item(&login(url, MatchMode::Domain))), page)
}

#[track_caller]
fn check(saved: &str, mode: MatchMode, on: &[&str], never_on: &[&str]) {
    let is_offered = |page: &&&str| !titles([item(&login(saved, mode))], page).is_empty();
    assert_eq!(on.iter().find(|page| !is_offered(page)), None, "{saved} is missing");
    assert_eq!(never_on.iter().find(is_offered), None, "{saved} is offered");
}

#[test]
fn a_one_label_host_with_a_port_matches_itself() {
    let others = ["http://nas", "http://nas:8081", "http://printer:8080", "http://a.nas:8080"];
    for saved in ["http://nas:8080", "nas:8080", "NAS:8080/admin"] {
        check(saved, MatchMode::Domain, &["http://nas:8080/login", "https://nas:8080"], &others);
    }
    check("nas:80", MatchMode::Domain, &["http://nas"], &["https://nas"]);
}

#[test]
fn services_on_different_ports_each_get_their_own_login() {
    for host in ["https://home.example.com", "http://192.168.1.2", "http://[fd00::2]"] {
        let saved = [format!("{host}:8443"), format!("{host}:9000"), host.to_owned()];
        let saved = saved.each_ref().map(String::as_str);
        for page in saved {
            assert_eq!(offered(&saved, &format!("{page}/login")), [page]);
        }
    }
    check("https://example.com:443", MatchMode::Exact, &["https://example.com"], &[]);
}

#[test]
fn a_sibling_subdomain_is_offered_below_exact_matches() {
    let best_first =
        ["https://shop.example.com/login", "https://shop.example.com", "https://a.example.com"];
    assert_eq!(offered(&best_first, "https://shop.example.com/login#top"), best_first);
    let best_first = ["https://zoo.example.com", "https://www.example.com"];
    assert_eq!(offered(&best_first, "https://zoo.example.com/login"), best_first);
}

#[test]
fn sites_under_one_public_suffix_are_strangers() {
    for suffix in ["com", "co.uk", "github.io", "s3.amazonaws.com", "a.kawasaki.jp", "lan"] {
        let (own, other) = (format!("https://www.one.{suffix}"), format!("https://two.{suffix}"));
        let parent = format!("https://{suffix}");
        check(&format!("https://one.{suffix}"), MatchMode::Domain, &[&own], &[&other, &parent]);
        check(&parent, MatchMode::Domain, &[&parent], &[&other]);
    }
    check("http://10.0.1.1", MatchMode::Domain, &["http://10.0.1.1"], &["http://10.9.1.1"]);
}

#[test]
fn a_look_alike_host_is_never_offered() {
    let look_alikes = [
        "https://example.com.evil.test",
        "https://notexample.com",
        "https://example.co",
        "https://examp1e.com",
        "https://ex\u{430}mple.com",
        "https://example.com@evil.test",
        "https://example.com:443@evil.test",
        r"https://evil.test\@example.com",
        "https://evil.test/example.com",
        "https://evil.test?https://example.com",
        "https://evil.test#.example.com",
    ];
    check("https://example.com", MatchMode::Domain, &["https://EXAMPLE.com."], &look_alikes);
    check("bücher.de", MatchMode::Host, &["https://xn--bcher-kva.de"], &["https://bucher.de"]);
}

#[test]
fn a_login_for_https_is_never_offered_to_http() {
    for saved in ["https://example.com", "example.com"] {
        let plain = ["http://example.com", "http://www.example.com", "http://example.com:443"];
        check(saved, MatchMode::Domain, &["https://example.com"], &plain);
    }
    check("https://nas:8080", MatchMode::Domain, &[], &["http://nas:8080"]);
    let both = ["http://example.com", "https://example.com"];
    check("http://example.com", MatchMode::Domain, &both, &[]);
}

#[test]
fn each_mode_narrows_where_an_address_is_offered() {
    let pages = [
        "https://a.example.com/in?x=1#top",
        "https://a.example.com/in?x=2",
        "https://a.example.com/in/more?x=1",
        "https://b.a.example.com/in?x=1",
    ];
    use MatchMode::*;
    for (mode, count) in [(Never, 0), (Exact, 1), (Host, 3), (Domain, 4)] {
        check("https://a.example.com/in?x=1", mode, &pages[..count], &pages[count..]);
    }
}

#[test]
fn only_web_addresses_count() {
    for text in
        ["", "ftp://a.com", "androidapp://a.com", "mailto:x@a.com", "x@a.com", "about:blank"]
    {
        assert_eq!(Address::parse(text), None, "{text}");
    }
}

#[test]
fn notes_the_archive_and_the_trash_are_left_out_and_nothing_comes_twice() {
    let live = login("a.com", MatchMode::Domain);
    let mut trashed = Item::new(&live, 0).unwrap();
    trashed.trash(1);
    let mut twice = Content { title: "Twice".into(), favourite: true, ..live.clone() };
    twice.urls.extend([Website::new("b.com"), Website::new("www.a.com")]);
    let archived = Content { archived: true, ..live.clone() };
    let note = Content { kind: "note".into(), ..live.clone() };
    let items = [&live, &twice, &archived, &note].map(item).into_iter().chain([trashed.into()]);
    assert_eq!(titles(items, "a.com"), ["Twice", "a.com"]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(64)
    })]

    #[test]
    fn the_index_follows_additions_edits_and_deletions(
        rounds in prop::collection::vec(prop::collection::vec((0..8_u8, 0..4_u8), 0..4), 1..12),
    ) {
        let (mut index, mut items) = (Index::default(), BTreeMap::new());
        for (revision, changes) in (0..).zip(rounds) {
            for (id, site) in changes {
                let id = Id::from_bytes([id; 16]);
                let content = login(&format!("{site}.com"), MatchMode::Domain);
                match site {
                    0 => items.remove(&id),
                    _ => items.insert(id, Arc::new(Item::with_id(id, &content, 0).unwrap())),
                };
            }
            for site in ["1.com", "2.com", "3.com"] {
                let expected: Vec<_> = items.values().filter(|it| it.title() == site).cloned().collect();
                prop_assert!(index.offered(items.values(), revision, &Address::parse(site).unwrap()) == expected);
            }
        }
    }
}
