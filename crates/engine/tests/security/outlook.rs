use std::{fs, sync::Arc};

use sparekey_engine::{
    Change, Engine, Home,
    outlook::{Answer, FactorState, Fix, Scenario, Scenario::*, Verdict, Verdict::*},
    papers::Paper,
    recovery::{FactorKind, KeyForm},
    vault::{Clock, Content, kinds},
};
use sparekey_platform::keychain::MemoryKeychain;

use crate::fixture::{Owner, PASSWORD, code, engine_in};

const DAY: i64 = 86_400;

struct At(i64);

impl Clock for At {
    fn now(&self) -> i64 {
        self.0
    }
}

fn days_later(owner: &Owner, days: i64) -> Engine {
    let clock = Arc::new(At(owner.engine.now() + days * DAY));
    let mut engine =
        Engine::new(Home::at(owner.folder.path()), clock, Arc::new(MemoryKeychain::default()));
    engine.unlock(&owner.path(), &PASSWORD.into()).unwrap();
    engine
}

fn answer(engine: &Engine, scenario: Scenario) -> Answer {
    engine.outlook().unwrap().answers.into_iter().find(|a| a.scenario == scenario).unwrap()
}

fn keep_a_copy_elsewhere(owner: &mut Owner) {
    let copy = owner.folder.path().join("copy.sparekey");
    fs::copy(owner.path(), &copy).unwrap();
    owner.engine.note_copy(&copy).unwrap();
    owner.engine.set_copy_away(&copy, true).unwrap();
}

fn begin(owner: &mut Owner) -> Change {
    owner.engine.begin_change(&PASSWORD.into()).unwrap()
}

fn worsened(owner: &Owner, change: &Change) -> Vec<(Scenario, Verdict, Option<Fix>)> {
    let answers = owner.engine.consequences(change).into_iter();
    answers.map(|answer| (answer.scenario, answer.verdict, answer.fix)).collect()
}

#[test]
fn a_new_vault_is_told_what_it_lacks() {
    let answers = Owner::new().engine.outlook().unwrap().answers;
    let found: Vec<_> = answers.iter().map(|a| (a.scenario, a.verdict, a.fix)).collect();
    let expected = [
        (Forgotten, Yes, None),
        (ComputerLost, No, Some(Fix::SaveCopy)),
        (ForgottenAndComputerLost, No, Some(Fix::SaveCopy)),
        (KitLost, No, Some(Fix::AddTrustees)),
        (KeyFound, Partly, Some(Fix::FurtherFactor)),
    ];
    assert_eq!(found, expected);
    assert_eq!(answers[0].routes, ["Recovery key"]);
}

#[test]
fn a_copy_is_opened_only_by_factors_that_it_was_saved_with() {
    let mut owner = Owner::new();
    keep_a_copy_elsewhere(&mut owner);
    owner.change(|change| {
        change.issue_shares(&["A".into(), "B".into()], 2).unwrap();
    });
    assert_eq!(answer(&owner.engine, Forgotten).routes, ["Recovery key", "2 of 2 trustees"]);
    assert_eq!(answer(&owner.engine, ForgottenAndComputerLost).routes, ["Recovery key"]);

    let mut change = begin(&mut owner);
    change.issue_key(KeyForm::Hex).unwrap();
    let fix = Some(Fix::SaveCopy);
    let expected = [(ComputerLost, Partly, fix), (ForgottenAndComputerLost, No, fix)];
    assert_eq!(worsened(&owner, &change), expected);
    owner.save_papers_and_commit(&mut change);
    assert_eq!(answer(&owner.engine, ForgottenAndComputerLost).verdict, No);

    keep_a_copy_elsewhere(&mut owner);
    assert_eq!(answer(&owner.engine, ForgottenAndComputerLost).routes.len(), 2);
    assert_eq!(owner.engine.outlook().unwrap().copies.len(), 1);
}

#[test]
fn a_copy_goes_stale_only_when_the_vault_moves_on() {
    let mut owner = Owner::new();
    keep_a_copy_elsewhere(&mut owner);
    let mut later = days_later(&owner, 40);
    assert_eq!(answer(&later, ComputerLost).verdict, Yes);
    later.update(|transaction| transaction.add(&Content::new(kinds::LOGIN, "Shop"))).unwrap();
    assert_eq!(answer(&later, ComputerLost).verdict, Partly);
}

#[test]
fn removing_the_further_factor_that_every_route_needs_offers_it_back() {
    let mut owner = Owner::new();
    owner.change(|change| change.apply_fix(Fix::FurtherFactor).unwrap());
    assert!(
        answer(&owner.engine, KeyFound).text.contains("a one-time code. You would not be told")
    );

    let mut change = begin(&mut owner);
    change.remove_kind(FactorKind::OneTimeCode);
    assert_eq!(worsened(&owner, &change)[0], (Forgotten, No, Some(Fix::AddCodes)));
    let states: Vec<_> = change.review().iter().map(|f| (f.count, f.state)).collect();
    assert_eq!(states, [(1, FactorState::Kept), (10, FactorState::Removed)]);
    change.apply_fix(Fix::AddCodes).unwrap();
    assert_eq!(worsened(&owner, &change), []);
}

#[test]
fn the_reminder_comes_half_a_year_after_the_last_rehearsal_or_refusal() {
    let owner = Owner::new();
    let is_due = |days| days_later(&owner, days).rehearsal_is_due().unwrap();
    assert_eq!([is_due(180), is_due(183)], [false, true]);

    days_later(&owner, 183).put_off_rehearsal().unwrap();
    assert_eq!([is_due(360), is_due(370)], [false, true]);

    let mut engine = days_later(&owner, 370);
    let mut rehearsal = engine.begin_rehearsal().unwrap();
    owner.present(&mut rehearsal, FactorKind::RecoveryKey).unwrap();
    engine.record_rehearsal(&rehearsal).unwrap();
    assert_eq!([is_due(550), is_due(555)], [false, true]);
}

#[test]
fn recovering_from_a_copy_overwrites_neither_it_nor_another_vault() {
    let (owner, other) = (Owner::new(), Owner::new());
    let files = || [owner.path(), other.path()].map(|path| fs::read(path).unwrap());
    let before = files();
    let mut engine = engine_in(&other.folder);
    let mut attempt = engine.begin_recovery(&owner.path()).unwrap();
    assert_eq!(code(engine.finish_recovery_from_copy(&attempt)), "incomplete_route");

    owner.present(&mut attempt, FactorKind::RecoveryKey).unwrap();
    let mut change = engine.finish_recovery_from_copy(&attempt).unwrap();
    change.set_password(&"another password".into()).unwrap();
    engine.commit(&mut change).unwrap();
    assert!(engine.vault().unwrap().path().ends_with("Recovered 1.sparekey"));
    assert_eq!(files(), before);
}

#[test]
fn a_sheet_is_never_saved_over_the_vault() {
    let mut owner = Owner::new();
    let mut change = begin(&mut owner);
    assert_eq!(code(owner.engine.paper(&change, &Paper::Kit)), "nothing_to_print");
    change.issue_key(KeyForm::Groups).unwrap();
    let kit = owner.engine.paper(&change, &Paper::Kit).unwrap();
    assert_eq!(code(kit.save(&owner.path())), "would_replace_vault");
    assert_eq!(code(kit.save(&owner.folder.path().join("missing/kit.pdf"))), "paper_not_saved");
    owner.unlock(PASSWORD).unwrap();
}
