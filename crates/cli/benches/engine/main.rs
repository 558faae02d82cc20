//! The engine's part of `scripts/bench`, which `docs/performance.md` describes.
//!
//! `engine [FOLDER ITEMS]` times searches and saves, and leaves its vault in the folder.
//! `engine derive SALT` stretches standard input once, to be timed as a whole process.

mod items;

use std::{
    error::Error,
    fs,
    io::{self, Write},
    path::Path,
    process::ExitCode,
    sync::Arc,
    time::Instant,
};

use sparekey_engine::{
    Engine, Home,
    crypto::{Profile, random},
    items::Listing,
    vault::{Id, SystemClock},
};
use sparekey_platform::{hardening, keychain::MemoryKeychain};

/// As in the programs, where wiping freed memory has its cost.
#[global_allocator]
static ALLOCATOR: hardening::WipingAllocator = hardening::WIPING_ALLOCATOR;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PASSWORD: &str = "benchmark password";
const RUNS: usize = 15;
/// The targets are set for this many items.
const TARGET_ITEMS: usize = 10_000;
const SEARCH_TARGET_MS: f64 = 10.0;
const SAVE_TARGET_MS: f64 = 50.0;
const ROWS_ON_SCREEN: usize = 50;
const ATTACHMENTS: usize = 5;
const ATTACHMENT_BYTES: usize = 10_000_000;

/// Each is typed a letter at a time: a rare name, typos, words that every item has (also
/// mistyped), and a miss.
const QUERIES: [&str; 7] = [
    "quarterdeck",
    "quatrerdeck insurnace",
    "mail example",
    "exmaple",
    "cafe work",
    "loyalty",
    "zzyzx road",
];

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let met = match &arguments[..] {
        [mode, salt] if mode == "derive" => derive(salt).map(|()| true)?,
        [folder, count] => measure(Path::new(folder), count.parse()?)?,
        _ => measure(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?.path(), TARGET_ITEMS)?,
    };
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn derive(salt: &str) -> Result<()> {
    let password = io::read_to_string(io::stdin())?;
    let key = Profile::Standard.kdf().stretch(password.as_bytes(), salt.as_bytes())?;
    println!("{}", key.expose().iter().map(|byte| format!("{byte:02x}")).collect::<String>());
    Ok(())
}

/// Returns whether the targets were met.
fn measure(folder: &Path, count: usize) -> Result<bool> {
    let (mut engine, needle) = new_vault(folder, count)?;
    let path = engine.vault()?.path().to_owned();
    fs::copy(&path, folder.join("items.sparekey"))?;
    let mut report = Report { has_targets: count == TARGET_ITEMS, met: true };
    println!("In the engine, {count} items ({:.1} MB)", path.metadata()?.len() as f64 / 1e6);

    let first_search = median(|_| {
        engine.lock();
        engine.unlock_to_read(&path, &PASSWORD.into())?;
        search(&mut engine, "quarterdeck")
    })?;
    report.line("First search, which builds the index", first_search, None);
    let (slowest, typed) = slowest_keystroke(&mut engine)?;
    report.line(&format!("Slowest keystroke (\"{typed}\")"), slowest, Some(SEARCH_TARGET_MS));
    let after_an_edit = median(|run| {
        save(&mut engine, needle, run)?;
        search(&mut engine, "quarterdeck")
    })?;
    report.line("Search after an edit", after_an_edit, Some(SEARCH_TARGET_MS));

    let saved = median(|run| save(&mut engine, needle, run))?;
    report.line("Save an edit", saved, Some(SAVE_TARGET_MS));
    report.line("  the disk alone: write and sync that file", plain_write(&path)?, None);
    attach_files(&mut engine, needle)?;
    let saved = median(|run| save(&mut engine, needle, run))?;
    report.line("Save an edit, with 50 MB of attachments", saved, None);
    report.line("  the disk alone: write and sync that file", plain_write(&path)?, None);
    Ok(report.met)
}

fn new_vault(folder: &Path, count: usize) -> Result<(Engine, Id)> {
    let home = Home::at(folder.join("home"));
    let path = home.default_vault();
    let mut engine = Engine::new(home, Arc::new(SystemClock), Arc::new(MemoryKeychain::default()));
    let mut change = engine.begin_vault(&path, &PASSWORD.into())?;
    engine.commit(&mut change)?;
    fs::write(folder.join("password"), PASSWORD)?;
    let needle = engine.update(|transaction| {
        (1..count).try_for_each(|number| transaction.add(&items::login(number)).map(drop))?;
        transaction.add(&items::login(0))
    })?;
    Ok((engine, needle))
}

fn attach_files(engine: &mut Engine, id: Id) -> Result<()> {
    let mut contents = vec![0; ATTACHMENT_BYTES];
    random::fill(&mut contents);
    Ok(engine.update(|transaction| {
        (0..ATTACHMENTS).try_for_each(|_| {
            let file = transaction.attach("scan.pdf", &contents)?;
            transaction.modify(id, |content| content.attachments.push(file))
        })
    })?)
}

/// What the window asks for on a keystroke. The engine keeps only the last answer, so each
/// different query is a full search.
fn search(engine: &mut Engine, query: &str) -> Result<f64> {
    let listing = Listing { query: query.to_owned(), ..Listing::default() };
    let start = Instant::now();
    let page = engine.item_page(&listing, 0, ROWS_ON_SCREEN)?;
    let time = milliseconds_since(start);
    if QUERIES[..2].contains(&query)
        && page.rows.first().is_none_or(|row| row.title != items::NEEDLE)
    {
        return Err(format!("\"{query}\" did not find {}", items::NEEDLE).into());
    }
    Ok(time)
}

fn slowest_keystroke(engine: &mut Engine) -> Result<(f64, &'static str)> {
    let mut slowest = (0.0, "");
    for typed in QUERIES.iter().flat_map(|query| (0..=query.len()).map(|end| &query[..end])) {
        let time = median(|_| {
            search(engine, "#")?;
            search(engine, typed)
        })?;
        if time > slowest.0 {
            slowest = (time, typed);
        }
    }
    Ok(slowest)
}

/// What the editor's Save does, with every sync and the backup.
fn save(engine: &mut Engine, id: Id, run: usize) -> Result<f64> {
    let mut edit = engine.edit_item(id)?;
    edit.content.notes = format!("Edit {run} at {:?}", Instant::now());
    let start = Instant::now();
    engine.save_edit(edit)?;
    let time = milliseconds_since(start);
    engine.vault()?.backup_problem().map_or(Ok(time), |problem| Err(problem.to_string().into()))
}

/// The floor that the disk sets under a save.
fn plain_write(vault: &Path) -> Result<f64> {
    let bytes = fs::read(vault)?;
    let copy = vault.with_extension("plain");
    median(|_| {
        let start = Instant::now();
        let mut file = fs::File::create(&copy)?;
        file.write_all(&bytes)?;
        file.sync_all()?;
        let time = milliseconds_since(start);
        fs::remove_file(&copy)?;
        Ok(time)
    })
}

fn median(run: impl FnMut(usize) -> Result<f64>) -> Result<f64> {
    let mut times = (0..RUNS).map(run).collect::<Result<Vec<_>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[RUNS / 2])
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

struct Report {
    has_targets: bool,
    met: bool,
}

impl Report {
    fn line(&mut self, what: &str, milliseconds: f64, target: Option<f64>) {
        let verdict = target.filter(|_| self.has_targets).map(|target| {
            self.met &= milliseconds < target;
            format!(
                "  target {target} ms: {}",
                if milliseconds < target { "met" } else { "MISSED" }
            )
        });
        println!("  {what:48}{milliseconds:8.1} ms{}", verdict.unwrap_or_default());
    }
}
