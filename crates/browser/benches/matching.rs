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
    println!("Building the index: {:.0?}", timed(|| index.follow(items.values(), 0)));
    let mut following = Vec::new();
    let met = [
        report("One login", |run| {
            time_match(&mut index, &items, 0, &host(ON_THE_BUSY_SITE + run * 499), 1)
        }),
        report("No login", |_| time_match(&mut index, &items, 0, "unknown.com", 0)),
        report("100 logins", |_| time_match(&mut index, &items, 0, "busy.com", ON_THE_BUSY_SITE)),
        report("Just after an edit", |run| {
            let (id, revision) = (*items.keys().nth(run * 499).expect("an item"), run as u64 + 1);
            // Like `Engine::update`: change a copy, write enough to empty the caches, follow it.
            items = items.clone();
            put(&mut items, id, &host(ITEMS + run));
            black_box(vec![1_u8; VAULT_BYTES]);
            following.push(timed(|| index.follow(items.values(), revision)));
            time_match(&mut index, &items, revision, &host(ITEMS + run), 1)
        }),
    ];
    let (median, slow) = median_and_slow(following);
    println!("Following an edit, in the save: median {median:.2?}, 99th percentile {slow:.2?}");
    if met.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}

fn timed(work: impl FnOnce()) -> Duration {
    let started = Instant::now();
    work();
    started.elapsed()
}

fn time_match(
    index: &mut Index,
    items: &Items,
    revision: u64,
    host: &str,
    hits: usize,
) -> Duration {
    timed(|| {
        let page = Address::parse(&format!("https://accounts.{host}/signin?next=%2F"));
        assert_eq!(index.offered(items.values(), revision, &page.expect("an address")).len(), hits);
    })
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

fn median_and_slow(mut times: Vec<Duration>) -> (Duration, Duration) {
    times.sort();
    (times[RUNS / 2], times[RUNS * 99 / 100 - 1])
}

fn report(name: &str, run: impl FnMut(usize) -> Duration) -> bool {
    let (median, slow) = median_and_slow((0..RUNS).map(run).collect());
    println!("{name}: median {median:.2?}, 99th percentile {slow:.2?}, target {TARGET:?}");
    slow <= TARGET
}
