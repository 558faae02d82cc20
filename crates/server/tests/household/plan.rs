//! What happens to a household. Steps are chosen blind, and one that does not apply does nothing.

use sparekey_engine::recovery::{FactorKind, Level};

use crate::{chance::Chance, computer::KeychainState};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FolderKind {
    /// One folder for all, as on a network drive.
    Drive,
    /// A folder on each computer, which a sync program carries when it gets round to it.
    Carried,
}

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub folder: Option<FolderKind>,
    pub server: bool,
    /// Everything is always in reach. The user then keeps only the newest password and papers, and
    /// no fork may arise.
    pub calm: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum What {
    Password,
    Key,
    Trustees,
    Codes,
    Passkey { unlocks: bool },
    Remove(FactorKind),
    FurtherFactor(bool),
    Level { level: Level, spare_route: bool, wait: bool },
    MoveGuardian,
    RemoveDevice,
}

/// How far the user takes a change or a recovery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Until {
    Done,
    /// In one save, as a script does.
    DoneByScript,
    Reviewed,
    /// Leaves while the papers are shown.
    Shown {
        saves_them: bool,
    },
    Discarded,
}

/// The first number is the computer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Edit(usize),
    Sync(usize),
    Quit(usize),
    Change(usize, What, Until),
    Recover(usize, Until),
    /// Answers whatever the app asks there, and follows its advice.
    Attend {
        on: usize,
        keeps_theirs: bool,
    },
    ForgetPasswords,
    SaveCopy(usize),
    AddComputer(usize),
    /// Starts “I lost everything” on a borrowed computer, and does not come back.
    Freeze,
    CancelFromLockScreen(usize),
    PassHours(i64),

    LoseComputer(usize),
    /// While the vault is unlocked, which then locks.
    PutOlderFileBack(usize),
    Offline(usize, bool),
    Keychain(usize, KeychainState),
    Carry(usize),
    CarryHalf(usize),
    ServerDown(bool),
    BackUpServer,
    RestoreServer,
    /// Everything comes back in reach, and the user attends to every computer.
    Reunite,
}

#[derive(Clone)]
pub struct Plan {
    pub kind: Kind,
    pub steps: Vec<(u64, Step)>,
}

impl Plan {
    pub fn of(seed: u64, length: usize) -> Self {
        use FolderKind::*;
        let mut chance = Chance(seed);
        let (drive, carried) = (Some(Drive), Some(Carried));
        // A server takes most of the time, so only some have one.
        let server = chance.one_in(4);
        let folder = match server {
            true => chance.pick(&[None, None, drive, carried]),
            false => chance.pick(&[None, drive, drive, drive, carried, carried, carried]),
        };
        let kind = Kind { folder, server, calm: folder != carried && chance.one_in(4) };
        let mut steps = vec![(chance.next(), Step::AddComputer(1))];
        while steps.len() < length {
            let step = Step::any(&mut chance);
            if step.fits(kind) {
                steps.push((chance.next(), step));
            }
        }
        Self { kind, steps }
    }
}

impl Step {
    fn any(chance: &mut Chance) -> Self {
        let on = chance.pick(&[0, 0, 0, 1, 1, 1, 2]);
        let (either, saves_them) = (chance.one_in(2), chance.one_in(2));
        let until = match chance.below(10) {
            0..5 => Until::Done,
            5 => Until::DoneByScript,
            6 => Until::Reviewed,
            7 => Until::Discarded,
            _ => Until::Shown { saves_them },
        };
        match chance.below(100) {
            0..13 => Self::Edit(on),
            13..20 => Self::Sync(on),
            20..24 => Self::Quit(on),
            24..46 => Self::Change(on, What::any(chance), until),
            46..52 => Self::Recover(on, until),
            52..59 => Self::Attend { on, keeps_theirs: either },
            59..61 => Self::ForgetPasswords,
            61..63 => Self::SaveCopy(on),
            63..66 => Self::AddComputer(chance.below(3)),
            66 => Self::Freeze,
            67 => Self::CancelFromLockScreen(on),
            68..70 => Self::PassHours(chance.pick(&[2, 30, 24 * 40])),
            70 => Self::LoseComputer(on),
            71..73 => Self::PutOlderFileBack(on),
            73..80 => Self::Offline(on, either),
            80..84 => {
                let flaky = KeychainState::LocksAtWrite(1 + chance.below(4));
                Self::Keychain(
                    on,
                    chance.pick(&[
                        KeychainState::Open,
                        KeychainState::Open,
                        KeychainState::Absent,
                        KeychainState::Locked,
                        flaky,
                    ]),
                )
            }
            84..93 => Self::Carry(on),
            93 => Self::CarryHalf(on),
            94..96 => Self::ServerDown(either),
            96..98 => Self::BackUpServer,
            98 => Self::RestoreServer,
            _ => Self::Reunite,
        }
    }

    fn fits(self, kind: Kind) -> bool {
        let syncs = kind.server || kind.folder.is_some();
        match self {
            Self::Carry(_) | Self::CarryHalf(_) => kind.folder == Some(FolderKind::Carried),
            Self::Change(_, What::MoveGuardian | What::RemoveDevice, _) if !kind.server => false,
            Self::Freeze | Self::ServerDown(_) | Self::BackUpServer | Self::RestoreServer => {
                kind.server && !kind.calm
            }
            Self::Change(_, What::RemoveDevice, _)
            | Self::LoseComputer(_)
            | Self::Keychain(..)
            | Self::CancelFromLockScreen(_) => !kind.calm,
            Self::Offline(..) => syncs && !kind.calm,
            Self::AddComputer(_) | Self::Sync(_) => syncs,
            Self::Edit(on) | Self::Change(on, ..) | Self::Recover(on, _) => syncs || on == 0,
            _ => true,
        }
    }
}

impl What {
    fn any(chance: &mut Chance) -> Self {
        use FactorKind::*;
        match chance.below(24) {
            0..5 => Self::Password,
            5..10 => Self::Key,
            10..12 => Self::Trustees,
            12 => Self::Codes,
            13 => Self::Passkey { unlocks: chance.one_in(2) },
            14..16 => Self::Remove(chance.pick(&[RecoveryKey, Trustees, OneTimeCode, Passkey])),
            16 => Self::FurtherFactor(chance.one_in(2)),
            17..21 => Self::Level {
                level: chance.pick(&[
                    Level::Offline,
                    Level::One,
                    Level::Two,
                    Level::Two,
                    Level::Three,
                ]),
                spare_route: chance.one_in(2),
                wait: chance.one_in(4),
            },
            21..23 => Self::MoveGuardian,
            _ => Self::RemoveDevice,
        }
    }
}
