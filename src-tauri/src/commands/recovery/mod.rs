//! The recovery wizard, the recovery centre, and the papers for new secrets.

mod attempt;
mod centre;
mod papers;
mod passkeys;
mod staging;

use std::path::PathBuf;

pub use attempt::{begin_attempt, with_attempt};
use sparekey_engine::{
    Done, Progress, Way,
    crypto::Id,
    outlook::{Answer, Fix, KnownCopy, Outlook},
    papers::Paper,
    places::Places,
    recovery::{FactorKind, KeyForm},
};

use self::{attempt::*, centre::*, papers::*, passkeys::*, staging::*};
use crate::shell::Secret;

calls! {
    recovery;
    choose_copy() -> Option<PathBuf>;
    begin_recovery(path: PathBuf) -> Progress;
    begin_recovery_from_copy(path: PathBuf) -> Progress;
    begin_recovery_of_held_copy() -> Progress;
    begin_rehearsal() -> Progress;
    progress() -> Progress;
    best_way(have: Vec<FactorKind>) -> Option<Way>;
    check_again() -> Progress;
    check_typed(kind: Typed, text: Secret) -> ();
    add_typed(kind: Typed, text: Secret) -> ();
    add_from_picture(kind: Typed) -> bool;
    open_recovered(go_on: bool) -> ();
    finish_recovery(from_copy: bool) -> ();
    record_rehearsal() -> ();
    end_attempt() -> ();

    use_passkey(only: Option<Id>, alone: bool) -> ();
    add_passkey(name: String, unlocks: bool) -> ();
    can_unlock_with_passkey() -> bool;
    unlock_with_passkey() -> ();
    cancel_passkey() -> ();

    issue_key(form: KeyForm) -> ();
    issue_shares(names: Vec<String>, threshold: u8) -> ();
    reissue_shares() -> ();
    issue_codes() -> ();
    edit_passkey(id: Id, name: String, unlocks: bool) -> ();
    set_factor_kept(id: Id, kept: bool) -> ();
    set_further_factor(required: bool) -> ();
    apply_fix(fix: Fix) -> ();
    settle_papers(kind: FactorKind, keep_new: bool) -> ();
    use_profile_that_fits() -> ();
    review() -> Review;
    consequences() -> Vec<Answer>;
    new_secrets() -> NewPapers;
    discard_papers() -> Option<Done>;
    commit() -> Vec<String>;

    split_key() -> Vec<Secret>;
    save_paper(paper: Paper) -> Option<SavedPaper>;
    printers() -> Vec<String>;
    print_paper(paper: Paper, printer: String) -> ();

    outlook() -> Outlook;
    copies() -> Vec<KnownCopy>;
    places() -> Places;
    stop_waiting_for(computer: Id) -> ();
    unconfirmed_papers() -> Vec<UnconfirmedPaper>;
    set_copy_away(path: PathBuf, away: bool) -> ();
    forget_copy(path: PathBuf) -> ();
    rehearsal_is_due() -> bool;
    put_off_rehearsal() -> ();
    audit_trail(most: usize) -> Vec<AuditEntry>;
}
