use std::collections::{HashMap, HashSet};

use proptest::prelude::*;
use sparekey_vault::generator::{
    GeneratorError, PassphraseRecipe, PasswordRecipe, StrengthLevel, strength,
};

fn recipe(length: u32, [lowercase, uppercase, digits, symbols]: [bool; 4]) -> PasswordRecipe {
    PasswordRecipe { length, lowercase, uppercase, digits, symbols, avoid_look_alikes: false }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn a_password_has_exactly_the_chosen_kinds(length in 4..=64u32, kinds: [bool; 4], avoid: bool) {
        prop_assume!(kinds.contains(&true));
        let recipe = PasswordRecipe { avoid_look_alikes: avoid, ..recipe(length, kinds) };
        let text = recipe.generate().unwrap().text;
        let tests = [u8::is_ascii_lowercase, u8::is_ascii_uppercase, u8::is_ascii_digit, u8::is_ascii_punctuation];
        prop_assert_eq!(text.len(), length as usize);
        prop_assert_eq!(tests.map(|test| text.as_bytes().iter().any(test)), kinds);
        prop_assert!(!(avoid && text.contains(['0', 'O', 'o', '1', 'l', 'I'])));
    }
}

/// The limit is some ten standard deviations out, so chance cannot fail this. Taking a byte modulo
/// 26 would score about 290.
#[test]
fn every_letter_is_equally_likely() {
    let mut counts = HashMap::new();
    for _ in 0..800 {
        for c in recipe(256, [true, false, false, false]).generate().unwrap().text.chars() {
            *counts.entry(c).or_insert(0.0) += 1.0;
        }
    }
    let expected = 800.0 * 256.0 / 26.0;
    let chi_squared: f64 = counts.values().map(|n: &f64| (n - expected).powi(2) / expected).sum();
    assert_eq!(counts.len(), 26);
    assert!(chi_squared < 110.0, "{chi_squared}");
}

#[test]
fn entropy_counts_the_possible_results() {
    let bits = |recipe: PasswordRecipe| recipe.generate().unwrap().bits;
    assert!((bits(recipe(6, [false, false, true, false])) - 1e6f64.log2()).abs() < 1e-9);
    // One character of each kind, in any of 24 orders.
    let possible = f64::from(24 * 26 * 26 * 10 * 14);
    assert!((bits(recipe(4, [true; 4])) - possible.log2()).abs() < 1e-9);
    let phrase = PassphraseRecipe::default().generate().unwrap();
    assert!((phrase.bits - 7772f64.powi(6).log2()).abs() < 1e-9);
    assert_eq!(phrase.strength().level, StrengthLevel::Strong);
}

#[test]
fn the_word_list_is_as_large_as_claimed() {
    let words: HashSet<&str> = include_str!("../../src/generator/words.txt").lines().collect();
    assert_eq!(words.len(), 7772);
    let plain = |word: &&str| word.bytes().all(|byte| byte.is_ascii_lowercase());
    assert!(words.iter().all(|word| plain(word) && (3..=9).contains(&word.len())));
}

#[test]
fn a_passphrase_follows_its_recipe() {
    let recipe =
        PassphraseRecipe { words: 5, separator: "·".into(), capitalize: true, digit: true };
    let text = recipe.generate().unwrap().text;
    assert_eq!(text.split('·').count(), 5);
    assert!(text.split('·').all(|word| word.starts_with(char::is_uppercase)));
    assert!(text.ends_with(|c: char| c.is_ascii_digit()));
    assert_ne!(text, recipe.generate().unwrap().text);
}

#[test]
fn impossible_recipes_are_refused() {
    assert_eq!(recipe(3, [true; 4]).generate().err(), Some(GeneratorError::BadLength));
    assert_eq!(recipe(u32::MAX, [true; 4]).generate().err(), Some(GeneratorError::BadLength));
    assert_eq!(recipe(20, [false; 4]).generate().err(), Some(GeneratorError::NoCharacters));
    let phrase = |words, separator: &str| {
        PassphraseRecipe { words, separator: separator.into(), ..Default::default() }.generate()
    };
    assert_eq!(phrase(2, "-").err(), Some(GeneratorError::BadWordCount));
    assert_eq!(phrase(6, "\n").err(), Some(GeneratorError::BadSeparator));
}

#[test]
fn strength_is_not_fooled_by_looks() {
    for password in ["", "P@ssw0rd", "qwertyuiop123", "Sparekey1", &"a".repeat(1 << 20)] {
        let strength = strength(password, &[]);
        assert_eq!(strength.level, StrengthLevel::VeryWeak, "{password:.20}");
        assert!(strength.bits >= 0.0 && !strength.suggestions.is_empty());
    }
    assert!(strength("password", &[]).warning.unwrap().contains("common"));
    assert_eq!(strength("unsworn-gravy-tiptoeing-cobalt", &[]).level, StrengthLevel::Strong);
}

#[test]
fn strength_counts_the_context_and_ignores_composition() {
    assert!(strength("zorblaxquuv", &[]).level >= StrengthLevel::Fair);
    assert_eq!(
        strength("zorblaxquuv", &["zorblaxquuv@example.com"]).level,
        StrengthLevel::VeryWeak
    );
    assert_eq!(strength("zx\u{e9}\u{e8}q", &[]), strength("zxe\u{301}e\u{300}q", &[]));
}
