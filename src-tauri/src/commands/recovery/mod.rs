//! The recovery wizard, the recovery centre, and the papers for new secrets.

mod attempt;
mod centre;
mod papers;
mod passkeys;
mod staging;

use std::path::PathBuf;

pub use attempt::with_attempt;
use sparekey_engine::{
    Issued,
    crypto::Id,
    outlook::{Answer, Fix, Outlook},
    papers::Paper,
    recovery::KeyForm,
};

use self::{attempt::*, centre::*, papers::*, passkeys::*, staging::*};
use crate::shell::Secret;

calls! {
    recovery;
    choose_copy() -> Option<PathBuf>;
    begin_recovery(path: PathBuf) -> Progress;
    begin_rehearsal() -> Progress;
    progress() -> Progress;
    check_typed(kind: Typed, text: Secret) -> ();
    add_typed(kind: Typed, text: Secret) -> ();
    add_from_picture(kind: Typed) -> bool;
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
    review() -> Review;
    consequences() -> Vec<Answer>;
    new_secrets() -> Issued;
    commit() -> Vec<String>;

    split_key() -> Vec<Secret>;
    save_paper(paper: Paper) -> Option<SavedPaper>;
    printers() -> Vec<String>;
    print_paper(paper: Paper, printer: String) -> ();

    outlook() -> Outlook;
    set_copy_away(path: PathBuf, away: bool) -> ();
    forget_copy(path: PathBuf) -> ();
    rehearsal_is_due() -> bool;
    put_off_rehearsal() -> ();
    audit_trail(most: usize) -> Vec<AuditEntry>;
}
