//! `cargo bench -p sparekey-browser`: matching among 100,000 logins. Exits 1 if the target is missed.

use std::{
    collections::BTreeMap,
    hint::black_box,
    process::ExitCode,
    sync::Arc,
    time::{Duration, Instant},
};

use sparekey_browser::matching::{Address, Index};
use sparekey_vault::{Content, Id, Item, Website, kinds};

const ITEMS: usize = 100_000;
const ON_THE_BUSY_SITE: usize = 100;
const VAULT_BYTES: usize = 64 << 20;
const RUNS: usize = 200;
const TARGET: Duration = Duration::from_millis(5);

/// As a vault holds them.
type Items = BTreeMap<Id, Arc<Item>>;

fn main() -> ExitCode {
    let mut items = Items::new();
    for number in 0..ITEMS {
        let host = if number < ON_THE_BUSY_SITE { "busy.com".into() } else { host(number) };
        put(&mut items, Id::random(), &host);
    }
    let mut index = Index::default();
    let mut time = |items: &Items, revision: usize, host: &str, expected: usize| {
        let started = Instant::now();
        let page = Address::parse(&format!("https://accounts.{host}/signin?next=%2F"));
        let offered = index.offered(items.values(), revision as u64, &page.expect("an address"));
        let taken = started.elapsed();
        assert_eq!(offered.len(), expected);
        taken
    };
    println!(
        "First match, which builds the index: {:.0?}",
        time(&items, 0, "busy.com", ON_THE_BUSY_SITE)
    );
    let met = [
        report("One login", |run| time(&items, 0, &host(ON_THE_BUSY_SITE + run * 499), 1)),
        report("No login", |_| time(&items, 0, "unknown.com", 0)),
        report("100 logins", |_| time(&items, 0, "busy.com", ON_THE_BUSY_SITE)),
        report("Just after an edit", |run| {
            let id = *items.keys().nth(run * 499).expect("an item");
            // Like `Vault::update`: it changes a copy, then writes enough to empty the caches.
            items = items.clone();
            put(&mut items, id, &host(ITEMS + run));
            black_box(vec![1_u8; VAULT_BYTES]);
            time(&items, run + 1, &host(ITEMS + run), 1)
        }),
    ];
    if met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn host(number: usize) -> String {
    format!("site-{number}.{}", ["com", "co.uk", "github.io", "de"][number % 4])
}

fn put(items: &mut Items, id: Id, host: &str) {
    let mut content = Content::new(kinds::LOGIN, host);
    content.set_field(kinds::USERNAME, format!("{id}@example.com"));
    content.set_field(kinds::PASSWORD, Id::random().to_string());
    content.urls.push(Website::new(format!("https://www.{host}/login")));
    items.insert(id, Arc::new(Item::with_id(id, &content, 0).expect("a valid item")));
}

fn report(name: &str, run: impl FnMut(usize) -> Duration) -> bool {
    let mut times: Vec<_> = (0..RUNS).map(run).collect();
    times.sort();
    let (median, slow) = (times[RUNS / 2], times[RUNS * 99 / 100 - 1]);
    println!("{name}: median {median:.2?}, 99th percentile {slow:.2?}, target {TARGET:?}");
    slow <= TARGET
}
