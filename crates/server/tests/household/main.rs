//! The household simulation. Up to three computers run the real engine, with a sync folder, the
//! real server, keychains, saved copies and a clock. A model user does anything that the app
//! offers, abandons it at any step, and keeps exactly the papers that the screens say to keep.
//! `checks.rs` has what must hold after every step. A seed decides everything.

#![allow(clippy::unwrap_used, reason = "a failed step fails the test")]

mod acting;
mod attending;
mod chance;
mod changing;
mod checks;
mod computer;
mod folder;
mod mailbox;
mod plan;
mod promises;
mod recovering;
mod server;
mod stories;
mod user;
mod world;

use std::{
    cell::Cell,
    collections::BTreeMap,
    panic::{self, AssertUnwindSafe, catch_unwind},
    sync::{
        Mutex, Once,
        atomic::{AtomicU64, Ordering::SeqCst},
    },
    thread,
};

use plan::Plan;
use world::World;

const STEPS: usize = 50;
/// More than the cores, since each spends some of its time waiting for its server.
const THREADS: u64 = 3;
const MOST_FAILURES: usize = 5;
const MOST_SHRINKING_RUNS: u64 = 60;

struct Run {
    failure: Option<String>,
    story: Vec<String>,
    steps_taken: usize,
    tally: BTreeMap<String, usize>,
}

thread_local! {
    /// A failure is told once, as a story, and not again by each run that shrinks it.
    static IS_CAUGHT: Cell<bool> = const { Cell::new(false) };
}

fn run(plan: &Plan) -> Run {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_CAUGHT.get() {
                usual(info)
            }
        }));
    });
    IS_CAUGHT.set(true);
    let (mut world, mut steps_taken) = (World::new(plan.kind), 0);
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        world.found();
        for (seed, step) in &plan.steps {
            steps_taken += 1;
            chance::reseed(*seed);
            world.take(*step);
        }
        world.take(plan::Step::Reunite);
    }));
    IS_CAUGHT.set(false);
    let failure = outcome.err().map(|panic| match panic.downcast::<String>() {
        Ok(text) => *text,
        Err(other) => other.downcast_ref::<&str>().unwrap_or(&"a panic").to_string(),
    });
    Run { failure, story: world.story.clone(), steps_taken, tally: world.tally.clone() }
}

/// Leaves out whatever steps the same failure does not need.
fn shrink(mut plan: Plan, mut failed: Run) -> Run {
    let kind_of =
        |run: &Run| run.failure.as_ref().map(|text| text.split(':').next().map(str::to_owned));
    let (kind, mut runs) = (kind_of(&failed), 0);
    plan.steps.truncate(failed.steps_taken);
    for length in [8, 3, 1, 1] {
        let mut end = plan.steps.len();
        while end > 0 && runs < setting("SHRINKING_RUNS", MOST_SHRINKING_RUNS) {
            let (mut shorter, start) = (plan.clone(), end.saturating_sub(length));
            shorter.steps.drain(start..end);
            let tried = run(&shorter);
            if kind_of(&tried) == kind {
                (plan, failed) = (shorter, tried);
            }
            (end, runs) = (start, runs + 1);
        }
    }
    failed
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().expect("a number"))
}

/// `scripts/trial household` runs this with many more.
#[test]
fn no_household_is_locked_out_loses_an_edit_or_is_told_a_false_yes() {
    let (first, count) = (setting("FIRST_SEED", 0), setting("HOUSEHOLDS", 24));
    let (next, failures, tally) =
        (AtomicU64::new(first), Mutex::new(Vec::new()), Mutex::new(BTreeMap::new()));
    let work = || {
        while failures.lock().unwrap().len() < MOST_FAILURES {
            let seed = next.fetch_add(1, SeqCst);
            if seed >= first + count {
                break;
            }
            let mut outcome = run(&Plan::of(seed, STEPS));
            for (what, times) in std::mem::take(&mut outcome.tally) {
                *tally.lock().unwrap().entry(what).or_insert(0) += times;
            }
            if outcome.failure.is_some() {
                failures.lock().unwrap().push((seed, outcome));
            }
        }
    };
    thread::scope(|scope| (0..setting("THREADS", THREADS)).for_each(|_| drop(scope.spawn(work))));

    let (failures, tally) = (failures.into_inner().unwrap(), tally.into_inner().unwrap());
    tally.iter().for_each(|(what, times)| println!("{times:8}  {what}"));
    let stories = failures.into_iter().take(MOST_FAILURES).map(|(seed, failed)| {
        let Run { failure, story, .. } = shrink(Plan::of(seed, STEPS), failed);
        format!("Seed {seed}\n  {}\n  FAILED: {}\n", story.join("\n  "), failure.unwrap())
    });
    let stories: Vec<String> = stories.collect();
    assert!(stories.is_empty(), "\n{}", stories.join("\n"));
    println!("{count} households of {STEPS} steps, from seed {first}: nothing failed.");
    for vital in ["recoveries finished", "forks joined", "yeses carried out", "papers thrown away"]
    {
        assert!(
            first > 0 || count < 24 || tally.contains_key(vital),
            "the households had no {vital}"
        );
    }
}
