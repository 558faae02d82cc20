//! Text in any encoding: each product's table, any other table, and lists of one-time passwords.
#![no_main]

use sparekey_fuzz::imports::import;
use sparekey_transfer::{Format, Options, Role};
use strum::VariantArray;

sparekey_fuzz::target!(accepts);

/// A first byte of 1 is followed by one that stands for the user's choices.
fn accepts(input: &[u8]) -> bool {
    let [1, choice, file @ ..] = input else { return import(input, &Options::default()) };
    let (format, rest) = (usize::from(choice & 63), choice >> 6);
    let options = Options {
        format: Format::VARIANTS.get(format).copied(),
        columns: (format == 63).then(|| vec![Role::Password, Role::Skip, Role::Otp, Role::Created]),
        has_header: (rest < 2).then_some(rest == 1),
        encoding: (rest == 3).then(|| "shift_jis".to_owned()),
        ..Options::default()
    };
    import(file, &options)
}
