#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Error {
    #[error(transparent)]
    Crypto(#[from] sparekey_crypto::Error),

    #[error("That is {typed} of the {needed} characters. Type the rest.")]
    Unfinished { typed: usize, needed: usize },
    #[error(
        "That is {typed} characters, but there should be {needed}. Check that nothing was typed twice."
    )]
    TooLong { typed: usize, needed: usize },
    #[error("Group {0} has a typo. Compare it with the paper, character by character.")]
    Typo(usize),
    #[error(
        "Group {0} has a typo, or character {0} of the last group does. Compare them with the paper."
    )]
    KeyTypo(usize),
    #[error(
        "Group {0} has a character that is never used: 0, 1, I, L and O do not appear. Look at it again."
    )]
    UnusedCharacter(usize),
    #[error("There is a typo somewhere. Compare every group with the paper.")]
    Garbled,
    #[error("That looks like {found}, but {wanted} is needed here.")]
    WrongPaper { found: &'static str, wanted: &'static str },

    #[error(
        "That is not this vault's recovery key. It may have a typo, have been replaced by a newer one, or belong to another vault. Look for the newest kit."
    )]
    WrongKey,
    #[error("That is half {0} again. Enter the other half.")]
    RepeatedHalf(u8),
    #[error(
        "Those two halves were not made together. Find the two that were printed at the same time."
    )]
    MismatchedHalves,
    #[error(
        "That is not one of this vault's one-time codes, or it has been used. Try another from the newest list."
    )]
    WrongCode,
    #[error("That is Share {0} again. Enter another trustee's share.")]
    RepeatedShare(u8),
    #[error(
        "This Share {0} is from an older set, or from another vault. Ask that trustee for a newer sheet, or use another share."
    )]
    OutdatedShare(u8),
    #[error(
        "Share {0} is not the one that was handed out. Ask that trustee to read it again, or use another share."
    )]
    WrongShare(u8),
    #[error("This vault does not recognise that {0}. It may have been removed. Try another way.")]
    WrongFactor(&'static str),
    #[error("This vault has no {0} set up. Try another way.")]
    NotSetUp(&'static str),
    #[error("That is not yet enough to open the vault. It also needs: {0}.")]
    IncompleteRoute(String),

    #[error(
        "This would leave no way to recover the vault. Add a recovery key, trustees or the missing further factor first."
    )]
    NoRouteLeft,
    #[error("That factor has already been removed. Open the recovery centre again.")]
    NoSuchFactor,
    #[error("A name may be at most 100 characters on one line. Shorten it.")]
    BadName,
    #[error("The vault's recovery data is unreadable. Use a backup or another copy.")]
    RoutesUnreadable,
}
