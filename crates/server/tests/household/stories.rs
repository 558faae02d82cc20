//! Particular stories, each with the result that the user should get. Every step is also held to
//! all the checks.

use std::fs;

use sparekey_engine::{
    Gathering, begin_change_on_newest,
    outlook::{Scenario, Verdict},
    places::PlaceKind,
    recovery::{FactorKind::*, KeyForm, Level},
    sync::{DifferenceKind, SyncQuestion, sync_everywhere},
};

use crate::{
    computer::KeychainState,
    folder::vault_files,
    plan::{FolderKind, Kind, Step, Step::*, Until, Until::Done, What},
    server::USER,
    world::{BORROWED, World},
};

const ALONE: Kind = Kind { folder: None, server: false, calm: false };
const DRIVE: Kind = Kind { folder: Some(FolderKind::Drive), ..ALONE };
const CARRIED: Kind = Kind { folder: Some(FolderKind::Carried), ..ALONE };
const SERVER: Kind = Kind { server: true, ..ALONE };

const fn level(level: Level, spare_route: bool) -> What {
    What::Level { level, spare_route, wait: false }
}

fn household(kind: Kind, steps: &[Step]) -> World {
    let mut world = World::new(kind);
    world.found();
    if kind.server || kind.folder.is_some() {
        world.go(&[AddComputer(1), Reunite]);
    }
    world.go(steps);
    world
}

impl World {
    fn go(&mut self, steps: &[Step]) {
        steps.iter().for_each(|step| self.take(*step));
    }

    fn times(&self, what: &str) -> usize {
        self.tally.get(what).copied().unwrap_or_default()
    }

    fn verdict(&mut self, on: usize, scenario: Scenario) -> Verdict {
        self.sit_at(on);
        let answers = self.engine(on).outlook().unwrap().answers;
        answers.into_iter().find(|answer| answer.scenario == scenario).unwrap().verdict
    }

    fn lagging(&mut self, on: usize) -> Vec<PlaceKind> {
        self.engine(on).places().unwrap().lagging.iter().map(|lag| lag.kind).collect()
    }

    fn keys_held(&self) -> Vec<sparekey_crypto::SecretText> {
        let keys = self.model.user.papers.iter().filter(|paper| paper.kind == RecoveryKey);
        keys.map(|paper| paper.texts[0].clone()).collect()
    }

    fn wizard(&mut self, on: usize) -> Gathering {
        self.quit(on);
        self.sit_at(on);
        let path = self.path(on);
        Gathering::recover(self.engine(on), &path).unwrap()
    }

    fn signs_in(&mut self, password: usize) -> bool {
        self.sit_at(BORROWED);
        let (server, password) = (self.server(), &self.model.user.all_passwords[password]);
        let arrival = self.computers[BORROWED].engine.arrival();
        let signed_in = arrival.sign_in(&server.address, &server.fingerprint(), USER, password);
        self.wipe(BORROWED);
        signed_in.is_ok()
    }

    fn freeze_is_refused(&mut self, key: &sparekey_crypto::SecretText) -> &'static str {
        self.clock.pass(3600);
        let (address, key) = (self.server().address.clone(), [key.clone()]);
        let started = self.engine(BORROWED).arrival().rescue(&address, "", RecoveryKey, &key);
        started.err().map_or("no", |error| error.code)
    }
}

#[test]
fn a_key_is_not_replaced_while_its_only_guardian_cannot_be_told() {
    let replace = |on| Change(on, What::Key, Done);
    let mut world = household(DRIVE, &[Change(0, level(Level::Two, false), Done)]);
    let kit = world.keys_held().remove(0);
    world.go(&[Keychain(0, KeychainState::Absent), replace(0), replace(1)]);
    world.go(&[Keychain(0, KeychainState::LocksAtWrite(1)), replace(0)]);
    assert_eq!((world.times("refusal: no_working_route"), &world.keys_held()[0]), (3, &kit));
    assert_eq!(world.verdict(0, Scenario::Forgotten), Verdict::Partly);

    world.go(&[Change(0, What::Password, Done), Keychain(0, KeychainState::Open), replace(0)]);
    assert_eq!(world.times("changes finished"), 3);
    assert_eq!(world.verdict(0, Scenario::Forgotten), Verdict::Yes);
}

#[test]
fn with_a_spare_route_the_old_kit_is_kept_until_the_guardian_has_the_new_one() {
    let mut world = household(DRIVE, &[Change(0, level(Level::Two, true), Done), Reunite]);
    world.take(Change(1, What::Key, Done));
    assert_eq!(world.lagging(1), [PlaceKind::Guardian, PlaceKind::Computer]);
    assert_eq!(world.keys_held().len(), 2);
    world.go(&[Attend { on: 0, keeps_theirs: true }, Sync(1)]);
    assert_eq!((world.lagging(1), world.keys_held().len()), (vec![], 1));
}

#[test]
fn a_recovery_takes_the_newest_copy_and_keeps_unsynced_edits() {
    for kind in [DRIVE, SERVER] {
        for change in [What::Password, What::Key] {
            let steps = [Edit(1), Change(0, change, Done), Edit(0), Sync(0), ForgetPasswords];
            let mut world = household(Kind { calm: true, ..kind }, &steps);
            world.take(Recover(1, Done));
            assert_eq!(world.titles(1), world.model.owed);
            world.go(&[Sync(0), Sync(1)]);
            assert_eq!((world.titles(0).len(), world.lagging(1)), (3, vec![]));
        }
    }
}

#[test]
fn an_old_kit_does_not_quietly_recover_an_older_copy() {
    let mut world = household(DRIVE, &[Change(0, What::Key, Done), Edit(0), Sync(0)]);
    let (mut wizard, keys) = (world.wizard(1), world.keys_held());
    wizard.add(RecoveryKey, &keys[1]).unwrap();
    assert_eq!(wizard.open(false).err().unwrap().code, "copy_not_opened");
    wizard.add(RecoveryKey, &keys[0]).unwrap();
    assert!(wizard.open(false).is_ok());
}

#[test]
fn a_change_on_a_computer_that_is_behind_arrives_and_loses_nothing() {
    for kind in [DRIVE, SERVER] {
        let earlier = [What::Codes, What::Codes, What::Trustees].map(|it| Change(0, it, Done));
        let mut world = household(Kind { calm: true, ..kind }, &earlier);
        world.go(&[Edit(0), Sync(0), Change(1, What::Password, Done), Change(0, What::Key, Done)]);
        assert!(world.engine(0).recovery_setup().unwrap().has(Trustees));
        assert_eq!((world.titles(1).len(), world.times("changes finished")), (2, 5));
        assert!(!kind.server || (world.signs_in(0) && !world.signs_in(1)));
    }
}

#[test]
fn the_old_password_changes_nothing_once_a_newer_one_is_in_reach() {
    let mut world = household(DRIVE, &[Change(0, What::Password, Done)]);
    let old = world.model.user.all_passwords[1].clone();
    let refusal = begin_change_on_newest(world.engine(1), &old).err().unwrap();
    assert_eq!(refusal.code, "sync_needs_password");
    assert_eq!(world.engine(1).folder_status().unwrap().unwrap().synced_at, None);
    assert_eq!(world.verdict(1, Scenario::Forgotten), Verdict::Partly);
}

#[test]
fn a_change_that_the_server_missed_says_what_still_works_there() {
    let mut world = household(SERVER, &[ServerDown(true), Change(0, What::Key, Done)]);
    assert_eq!(world.lagging(0), [PlaceKind::Server, PlaceKind::Computer]);
    for scenario in [Scenario::ComputerLost, Scenario::ForgottenAndComputerLost] {
        assert_eq!(world.verdict(0, scenario), Verdict::Partly);
    }
    world.go(&[ServerDown(false), Sync(0)]);
    assert_eq!(world.lagging(0), [PlaceKind::Computer]);
    assert_eq!(world.verdict(0, Scenario::ForgottenAndComputerLost), Verdict::Yes);
}

#[test]
fn trustees_added_under_a_key_that_was_replaced_offline_are_offered_back() {
    let apart = [Offline(1, true), Change(1, What::Password, Done), Offline(1, false)];
    let mut world = household(SERVER, &[Change(0, What::Trustees, Done), Edit(0), Sync(0)]);
    world.go(&apart);
    world.take(Sync(1));
    let Some(SyncQuestion::Review { differences, .. }) = world.engine(1).sync_question().unwrap()
    else {
        panic!("nothing is up for review");
    };
    let kinds: Vec<_> = differences.iter().map(|difference| difference.kind).collect();
    assert_eq!(kinds, [DifferenceKind::Added, DifferenceKind::WayInAdded]);
    world.go(&[LoseComputer(0), Attend { on: 1, keeps_theirs: false }]);
    assert!(world.engine(1).recovery_setup().unwrap().has(Trustees));
    assert_eq!(world.titles(1).len(), 2);
}

#[test]
fn a_join_replaces_a_chosen_kit_that_the_other_side_retired_and_keeps_the_longer_wait() {
    let wait = What::Level { level: Level::Offline, spare_route: true, wait: true };
    let mut world = household(DRIVE, &[Change(0, wait, Done), Reunite, Offline(0, true)]);
    let mut longer = world.begin(1).unwrap();
    let mut overview = world.engine(1).guardian().unwrap().overview();
    overview.elsewhere.clear();
    let choice = sparekey_engine::guardian::LevelChoice {
        level: Level::Offline,
        spare_route: true,
        wait: true,
        heirs: false,
        wait_seconds: 3 * overview.wait_seconds,
        accepts_device_risk: false,
        accepts_no_spare_route: false,
    };
    world.engine(1).choose_level(&mut longer, choice, &overview).unwrap();
    world.finish(1, longer, None, Done).unwrap();
    world.go(&[Change(0, What::Key, Done), Change(1, What::Password, Done), Offline(0, false)]);
    let before = world.keys_held();
    world.take(Attend { on: 0, keeps_theirs: true });

    let kit = world.keys_held().remove(0);
    assert!(world.times("forks joined") == 1 && !before.contains(&kit));
    assert_eq!(world.engine(0).guardian().unwrap().overview().wait_seconds, choice.wait_seconds);
    assert!(world.wizard(0).add(RecoveryKey, &before[0]).is_err(), "the rejected side's kit");
    world.wizard(1).add(RecoveryKey, &kit).unwrap();
}

#[test]
fn a_join_keeps_the_guardian_where_the_other_side_moved_it() {
    let mut world = household(SERVER, &[Change(0, level(Level::Two, true), Done), Reunite]);
    world.go(&[
        Change(0, What::MoveGuardian, Done),
        Offline(1, true),
        Change(1, What::Password, Done),
    ]);
    world.go(&[Offline(1, false), Attend { on: 1, keeps_theirs: false }, ForgetPasswords]);
    assert_eq!(world.times("forks joined"), 1);
    let path = world.path(1);
    let by_email = world.gather(1, &[OneTimeCode], |engine| Gathering::recover(engine, &path));
    assert_eq!(by_email.unwrap().progress().held, [RecoveryKey, Email]);
}

#[test]
fn a_rescue_on_the_guardians_own_computer_still_uses_that_guardian() {
    let mut world =
        household(SERVER, &[Change(0, level(Level::Two, false), Done), ForgetPasswords]);
    let gathering = world.rescue(0).unwrap();
    assert_eq!(gathering.progress().held, [RecoveryKey, Email]);
    assert!(world.finish_recovery(0, &gathering, Done).is_some());
}

#[test]
fn an_older_file_put_back_while_unlocked_is_saved_over_at_the_lock() {
    let mut world = household(ALONE, &[Change(0, What::Key, Done), Edit(0), PutOlderFileBack(0)]);
    let kit = world.keys_held().remove(0);
    assert!(world.wizard(0).add(RecoveryKey, &kit).is_ok());
    assert!(world.unlock(0) && world.titles(0).len() == 2);
}

#[test]
fn papers_left_on_the_screen_work_beside_the_old_ones_until_the_user_chooses() {
    for saves_them in [true, false] {
        let leave = Until::Shown { saves_them };
        let mut world = household(ALONE, &[Change(0, What::Trustees, Done)]);
        let old = world.model.user.papers.clone();
        world.go(&[Change(0, What::Trustees, leave), Recover(0, leave)]);
        assert!(world.unlock(0));
        assert_eq!(world.engine(0).places().unwrap().unconfirmed, [RecoveryKey, Trustees]);
        let header = world.engine(0).vault().unwrap().header().clone();
        assert!(world.model.user.papers.iter().all(|paper| paper.fits(&header)));

        world.take(Attend { on: 0, keeps_theirs: false });
        let header = world.engine(0).vault().unwrap().header().clone();
        assert!(old.iter().all(|paper| paper.fits(&header) != saves_them));
        assert!(world.engine(0).places().unwrap().are_settled());
    }
}

#[test]
fn papers_that_a_stricter_setting_depends_on_are_not_saved_before_they_are_confirmed() {
    let mut world = household(ALONE, &[]);
    let (file, mut change) = (fs::read(world.path(0)).unwrap(), world.begin(0).unwrap());
    change.apply_fix(sparekey_engine::outlook::Fix::FurtherFactor).unwrap();
    let shown =
        change.finish_review(world.engine(0)).unwrap().show_papers(world.engine(0)).unwrap();
    assert!(!shown.work_already() && fs::read(world.path(0)).unwrap() == file);
}

#[test]
fn a_paper_is_named_by_vault_and_date_and_never_replaces_a_file() {
    let mut world = household(ALONE, &[]);
    let mut change = world.begin(0).unwrap();
    change.issue_key(KeyForm::default()).unwrap();
    let kit = world.engine(0).paper(&change, &sparekey_engine::papers::Paper::Kit).unwrap();
    assert!(kit.file_name.starts_with("Sparekey recovery kit - Personal - 2027-01-1"));
    let taken = world.place("stick").join(&kit.file_name);
    fs::write(&taken, "the old kit").unwrap();
    assert_eq!(kit.save(&taken).unwrap_err().code, "paper_exists");
    assert!(kit.save_near(&taken).unwrap().to_string_lossy().ends_with(" (2).pdf"));
    assert_eq!(fs::read(taken).unwrap(), b"the old kit");
}

#[test]
fn the_wizard_offers_only_what_can_work_on_this_computer() {
    let mut world = household(DRIVE, &[Change(0, level(Level::One, true), Done)]);
    assert_eq!(world.wizard(0).best_way(&[Email].into()).unwrap().needs, [Device, Email]);
    let elsewhere = world.wizard(1);
    assert_eq!(elsewhere.best_way(&[Email, RecoveryKey].into()), None);
    let open: Vec<_> = elsewhere.ways().into_iter().filter(|way| way.obstacle.is_none()).collect();
    assert_eq!((open.len(), &open[0].needs[..]), (1, &[RecoveryKey, OneTimeCode][..]));
}

#[test]
fn a_cancelled_key_is_called_disabled_by_a_rehearsal_and_by_the_centre() {
    let mut world = household(SERVER, &[Freeze, CancelFromLockScreen(0), Sync(0)]);
    let mut rehearsal = Gathering::rehearse(world.engine(0)).unwrap();
    rehearsal.add(RecoveryKey, &world.keys_held()[0]).unwrap();
    assert_eq!(rehearsal.progress().disabled, [RecoveryKey]);
    assert_eq!(world.verdict(0, Scenario::ForgottenAndComputerLost), Verdict::No);
}

#[test]
fn a_freeze_stops_changes_and_one_begun_with_a_replaced_key_is_ended() {
    let mut world = household(SERVER, &[Freeze, Change(0, What::Key, Done)]);
    assert_eq!(world.times("refusal: frozen_by_wait"), 1);
    assert!(world.engine(0).server_status().unwrap().unwrap().wait.is_some());

    world.go(&[Offline(1, true), Change(1, What::Key, Done), Offline(1, false), Sync(1)]);
    assert_eq!(world.engine(1).server_status().unwrap().unwrap().wait, None);
    let old = world.keys_held().remove(1);
    assert_eq!(world.freeze_is_refused(&old), "unknown_key");
}

#[test]
fn the_first_device_to_connect_puts_a_restored_server_right() {
    let mut world = household(SERVER, &[Freeze, BackUpServer, CancelFromLockScreen(0), Sync(0)]);
    world.go(&[
        Change(0, What::Password, Done),
        Change(0, What::RemoveDevice, Done),
        AddComputer(2),
    ]);
    world.go(&[Sync(0), RestoreServer, PassHours(30)]);
    assert!(world.signs_in(1), "the restore brought back the old password");

    world.go(&[RestoreServer, Sync(2), Sync(2), Sync(0)]);
    assert_eq!(world.times("refusal: rolled_back"), 2, "the warning stays until it is accepted");
    assert!(world.signs_in(0) && !world.signs_in(1));
    let kit = world.keys_held().remove(0);
    assert_eq!(world.freeze_is_refused(&kit), "starter_disabled");
    assert_eq!(sync_everywhere(world.engine(1), None).unwrap_err().code, "device_refused");
    world.engine(2).server().unwrap().accept_older_copy().unwrap();
    sync_everywhere(world.engine(2), None).unwrap();
}

#[test]
fn secrets_that_a_restored_server_lost_are_renewed_at_the_next_unlock() {
    let hosted = [Change(0, level(Level::Two, false), Done), Change(0, What::MoveGuardian, Done)];
    let mut world = household(SERVER, &hosted);
    world.go(&[BackUpServer, Recover(0, Done), RestoreServer, Sync(0)]);
    assert_eq!(world.verdict(0, Scenario::Forgotten), Verdict::No);
    world.go(&[Quit(0), Edit(0)]);
    assert_eq!(world.verdict(0, Scenario::Forgotten), Verdict::Yes);
}

#[test]
fn a_half_written_file_is_waited_for_and_set_aside_only_after_ten_minutes() {
    let mut world = household(CARRIED, &[]);
    world.engine(1).stop_folder_sync().unwrap();
    world.go(&[Edit(0), Sync(0), Carry(0), CarryHalf(1)]);
    let folder = world.folder(1);
    assert_eq!(
        world.engine(1).start_folder_sync(&folder).unwrap_err().code,
        "sync_file_incomplete"
    );
    world.go(&[Carry(1), Sync(1)]);
    assert_eq!((world.titles(1).len(), vault_files(&folder).len()), (2, 1));

    world.go(&[
        Carry(1),
        Carry(0),
        Edit(0),
        Sync(0),
        Carry(0),
        CarryHalf(1),
        Sync(1),
        Quit(1),
        Sync(1),
    ]);
    assert_eq!(world.times("refusal: sync_file_incomplete"), 1);
    assert!(world.try_sealed(&vault_files(&folder)["Personal.sparekey"]).is_some());
}

#[test]
fn two_names_for_one_vault_in_a_folder_still_sync_both_ways() {
    let mut world = household(DRIVE, &[]);
    let settings = world.computers[1].home.join("settings/sync-folders.json");
    let split =
        fs::read_to_string(&settings).unwrap().replace("drive/Personal", "drive/Personal 2");
    fs::write(settings, split).unwrap();
    world.go(&[Edit(0), Edit(1), Sync(0), Sync(1), Sync(0)]);
    assert_eq!((world.titles(0).len(), world.titles(1).len()), (3, 3));
}

#[test]
fn a_new_password_reaches_the_folder_at_once_and_is_taken_by_commands_that_only_read() {
    let mut world = household(DRIVE, &[Quit(1), Change(0, What::Password, Done)]);
    let (path, password) = (world.path(1), world.model.user.all_passwords[0].clone());
    world.engine(1).unlock_to_read(&path, &password).unwrap();
}

#[test]
fn a_forked_file_that_a_recovery_could_not_open_is_kept_and_opens_by_its_own_kit() {
    let mut world = household(DRIVE, &[Offline(1, true), Change(1, What::Password, Done), Edit(1)]);
    world.go(&[Change(0, What::Key, Done), Offline(1, false), ForgetPasswords, Recover(1, Done)]);
    assert_eq!((world.times("refusal: copy_not_opened"), world.titles(1).len()), (1, 1));
    world.take(Attend { on: 1, keeps_theirs: false });
    assert_eq!((world.times("held copies opened by papers"), world.titles(1).len()), (1, 2));
}

#[test]
fn a_key_that_only_the_guardians_computer_could_recover_is_not_made_out_of_its_reach() {
    let level_one = Change(0, level(Level::One, false), Done);
    let mut world = household(DRIVE, &[level_one, Reunite, Offline(1, true), Edit(1)]);
    world.go(&[Change(1, What::Password, Done)]);
    assert_eq!(world.times("refusal: no_working_route"), 1);
    world.go(&[Offline(1, false), Change(1, What::Password, Done), ForgetPasswords, Reunite]);
    assert_eq!(world.times("refusal: no_working_route"), 1);
}

#[test]
fn a_copy_that_stays_shut_for_want_of_the_guardian_says_so() {
    let mut world = household(DRIVE, &[]);
    let old_key = world.keys_held().remove(0);
    world.go(&[Change(0, level(Level::Two, false), Done)]);
    let mut wizard = world.wizard(1);
    wizard.add(RecoveryKey, &old_key).unwrap();
    let refusal = wizard.open(false).err().unwrap();
    assert!(refusal.message.contains("only on the computer where they were set up"), "{refusal:?}");
}

#[test]
fn the_computer_with_the_only_way_in_is_not_removed_from_the_server() {
    let mut world = household(SERVER, &[Change(0, level(Level::Two, false), Done), Reunite]);
    world.go(&[Change(1, What::RemoveDevice, Done), ForgetPasswords, Reunite]);
    assert_eq!(world.times("refusal: no_working_route"), 1);
}

#[test]
fn a_spent_code_does_not_lead_a_computer_that_is_behind_to_its_own_copy() {
    let calm = Kind { calm: true, ..DRIVE };
    let mut world = household(calm, &[Change(0, What::FurtherFactor(true), Done)]);
    world.go(&[Recover(1, Until::Discarded), ForgetPasswords, Recover(0, Done)]);
    assert_eq!(world.times("recoveries finished"), 2);
}

#[test]
fn a_join_of_two_guardians_keeps_the_one_that_is_here() {
    let mut world = household(DRIVE, &[Offline(1, true)]);
    let with_wait = What::Level { level: Level::One, spare_route: true, wait: true };
    world.go(&[Change(0, with_wait, Done), Change(1, level(Level::Two, false), Done)]);
    world.go(&[Offline(1, false), Attend { on: 1, keeps_theirs: true }]);
    let overview = world.engine(1).guardian().unwrap().overview();
    assert!(world.times("forks joined") == 1 && !overview.elsewhere.contains(&Email));
}

#[test]
fn a_vault_recovered_from_a_synced_copy_waits_for_the_other_computers() {
    let mut world = household(DRIVE, &[]);
    let gathering = world.gather_elsewhere(2).unwrap();
    let done = world.finish_recovery(2, &gathering, Done).unwrap();
    assert!(done.places.lags(PlaceKind::Computer));
}

#[test]
fn between_two_sides_that_take_the_key_the_wizard_uses_the_guardian_that_is_here() {
    let mut world = household(CARRIED, &[Edit(0)]);
    let (two, unsaved) = (level(Level::Two, true), Until::Shown { saves_them: false });
    world.go(&[Change(0, two, Until::Discarded), Change(1, two, unsaved)]);
    world.carry_everywhere();
    world.go(&[ForgetPasswords, Recover(0, Done)]);
    assert_eq!(world.times("recoveries finished"), 1);
}

#[test]
fn a_keychain_that_cannot_be_asked_is_not_taken_to_have_the_guardian() {
    let mut world = household(DRIVE, &[Change(0, level(Level::Two, false), Done), Reunite]);
    world.go(&[Keychain(1, KeychainState::Locked), Offline(1, true), Edit(1)]);
    world.go(&[Change(1, What::Password, Done)]);
    assert_eq!(world.times("refusal: no_working_route"), 1);
}
