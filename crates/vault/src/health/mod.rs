//! Finds what is weak, reused, old, expiring or sent unencrypted. It makes no network request.

mod address;

use std::collections::HashMap;

use jiff::{Timestamp, civil::Date, tz::TimeZone};
use serde::Serialize;
use sparekey_crypto::Id;

pub use self::address::with_https;
use crate::generator::{StrengthLevel, strength};
use crate::{Item, Version, kinds};

const DAY: i64 = 86_400;
const YEAR: i64 = 365 * DAY;
const OLD_AFTER: i64 = 2 * YEAR;
const EXPIRY_NOTICE_DAYS: i32 = 30;

/// In order of urgency.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ts_rs::TS, strum::Display,
)]
#[serde(rename_all = "camelCase")]
#[strum(serialize_all = "lowercase")]
#[ts(rename = "HealthProblem")]
pub enum Problem {
    Breached,
    Weak,
    Reused,
    Unencrypted,
    Expiring,
    Old,
}

/// One problem of one item. It holds no secret.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ts_rs::TS)]
#[ts(rename = "HealthFinding")]
pub struct Finding {
    pub problem: Problem,
    pub id: Id,
    pub title: String,
    pub subtitle: String,
    /// The particulars, as a sentence.
    pub detail: String,
}

impl Finding {
    pub fn new(problem: Problem, item: &Item, detail: String) -> Self {
        let (title, subtitle) = (item.title().to_owned(), item.subtitle().to_owned());
        Self { problem, id: item.id(), title, subtitle, detail }
    }
}

/// Remembers each item's verdict, since judging a password is the slow part.
#[derive(Default)]
pub struct Inspector {
    verdicts: HashMap<Id, (Version, Option<String>)>,
}

/// Items in the trash or the archive are out of use, so nothing about them needs fixing.
pub fn is_in_use(item: &Item) -> bool {
    !item.is_trashed() && !item.is_archived()
}

/// The password that a person chose and can change; an API key or a card's PIN is not one.
pub fn chosen_password(item: &Item) -> Option<&str> {
    let is_issued = [kinds::API_CREDENTIAL, kinds::SERVICE_CREDENTIAL].contains(&item.kind());
    Some(item.password()).filter(|password| !password.is_empty() && !is_issued)
}

impl Inspector {
    /// The findings, most urgent first. Items that share a password are listed together.
    pub fn inspect<'a>(
        &mut self,
        items: impl IntoIterator<Item = &'a Item>,
        now: i64,
    ) -> Vec<Finding> {
        let mut items: Vec<_> = items.into_iter().filter(|item| is_in_use(item)).collect();
        items.sort_by_cached_key(|item| (item.title().to_lowercase(), item.id()));
        let mut findings = reused(&items);
        let today =
            Timestamp::from_second(now).unwrap_or_default().to_zoned(TimeZone::system()).date();
        for item in items {
            let details = [
                (Problem::Weak, self.weakness(item)),
                (Problem::Unencrypted, unencrypted(item)),
                (Problem::Expiring, expiry(item, today)),
                (Problem::Old, age(item, now)),
            ];
            let found = details
                .into_iter()
                .filter_map(|(problem, detail)| Some(Finding::new(problem, item, detail?)));
            findings.extend(found);
        }
        findings.sort_by_key(|finding| finding.problem);
        findings
    }

    fn weakness(&mut self, item: &Item) -> Option<String> {
        let (password, version) = (chosen_password(item)?, item.version());
        if let Some((_, verdict)) =
            self.verdicts.get(&item.id()).filter(|(judged, _)| *judged == version)
        {
            return verdict.clone();
        }
        let judged = strength(password, &[item.title(), item.username()]);
        let verdict = (judged.level <= StrengthLevel::Weak).then(|| {
            judged.warning.unwrap_or_else(|| "It is short enough to be guessed.".to_owned())
        });
        self.verdicts.insert(item.id(), (version, verdict.clone()));
        verdict
    }
}

fn reused(items: &[&Item]) -> Vec<Finding> {
    let mut sharers: HashMap<&str, Vec<&Item>> = HashMap::new();
    for item in items {
        if let Some(password) = chosen_password(item) {
            sharers.entry(password).or_default().push(item);
        }
    }
    let groups = items.iter().filter_map(|item| sharers.remove(chosen_password(item)?));
    let mut findings = Vec::new();
    for group in groups.filter(|group| group.len() > 1) {
        for (place, item) in group.iter().enumerate() {
            let other = group[usize::from(place == 0)].title();
            let detail = match group.len() - 2 {
                0 => format!("Same password as “{other}”."),
                more => format!("Same password as “{other}” and {more} more."),
            };
            findings.push(Finding::new(Problem::Reused, item, detail));
        }
    }
    findings
}

fn unencrypted(item: &Item) -> Option<String> {
    chosen_password(item)?;
    let host = item.urls().find_map(address::unencrypted_host)?;
    Some(format!("Signs in at http://{host}, without encryption."))
}

fn age(item: &Item, now: i64) -> Option<String> {
    chosen_password(item)?;
    let age = now.saturating_sub(item.field_changed_at(kinds::PASSWORD)?);
    (age >= OLD_AFTER).then(|| format!("Unchanged for {} years.", age / YEAR))
}

fn expiry(item: &Item, today: Date) -> Option<String> {
    let last_day =
        item.expires().parse().ok().or_else(|| card_last_day(item.field("cardExpiry")))?;
    match today.until(last_day).ok()?.get_days() {
        ..0 => Some(format!("Expired on {last_day}.")),
        0 => Some("Expires today.".to_owned()),
        1 => Some("Expires tomorrow.".to_owned()),
        days @ ..=EXPIRY_NOTICE_DAYS => Some(format!("Expires in {days} days, on {last_day}.")),
        _ => None,
    }
}

/// A card works through the month printed on it: `MM/YY`, `MM/YYYY` or `YYYY-MM`.
fn card_last_day(text: &str) -> Option<Date> {
    let (month, year) =
        text.split_once('/').or_else(|| text.split_once('-').map(|(y, m)| (m, y)))?;
    let year: i16 = year.trim().parse().ok()?;
    let first =
        Date::new(if year < 100 { year + 2000 } else { year }, month.trim().parse().ok()?, 1);
    first.ok().map(Date::last_of_month)
}
