//! A made-up vault that looks like a real one, the same on every run.

use sparekey_engine::vault::{Content, CustomField, FieldType, Website, kinds};

const SYLLABLES: [&str; 24] = [
    "ba", "cor", "den", "el", "fi", "gram", "hub", "is", "jo", "kit", "lu", "mar", "net", "on",
    "pay", "qui", "ro", "sto", "tel", "um", "ver", "wa", "xe", "zo",
];
const SERVICES: [&str; 8] =
    ["Bank", "Mail", "Shop", "Cloud", "Forum", "Café", "Travel", "Insurance"];
const FOLDERS: [&str; 5] = ["", "Work", "Work/Clients", "Home", "Money"];
const NOTE: &str = "Opened in person at the counter. Ask for the loyalty scheme when renewing, \
                    and quote the customer number on the last statement.";

/// The title of item 0, and of no other.
pub const NEEDLE: &str = "Quarterdeck Insurance";

/// Every fifth item has a note, every tenth a one-time password and a custom field.
pub fn login(number: usize) -> Content {
    let scattered = (number as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let pick = |place: u32, choices: &[&'static str]| {
        choices[(scattered >> (56 - 8 * place)) as u8 as usize % choices.len()]
    };
    let name: String = (0..3).map(|place| pick(place, &SYLLABLES)).collect();
    let title = format!("{}{} {}", name[..1].to_uppercase(), &name[1..], pick(3, &SERVICES));
    let mut content = Content::new(kinds::LOGIN, if number == 0 { NEEDLE } else { &title });
    content.set_field(kinds::USERNAME, format!("user{number}@mail.example"));
    content.set_field(kinds::PASSWORD, format!("{scattered:016x}#Aa!"));
    content.urls.push(Website::new(format!("https://www.{name}.example/login")));
    content.folder = pick(4, &FOLDERS).to_owned();
    if number.is_multiple_of(5) {
        content.notes = NOTE.to_owned();
    }
    if number % 10 == 1 {
        content.otp = "otpauth://totp/Example?secret=GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ".to_owned();
        content.custom.push(CustomField::new(
            "Customer number",
            number.to_string(),
            FieldType::Text,
        ));
    }
    content
}
