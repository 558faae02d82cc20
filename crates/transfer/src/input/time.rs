//! Dates, in the forms that cannot be misread. `01/02/2024` is not one of them.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

/// No time in seconds is this large, and no time in milliseconds since 1973 this small.
const FIRST_MILLISECOND_VALUE: i64 = 100_000_000_000;
/// Smaller numbers are placeholders for "never", or a spreadsheet's day numbers.
const FIRST_PLAUSIBLE_SECOND: i64 = 100_000_000;

/// Unix seconds from Unix seconds, Unix milliseconds or ISO 8601.
pub(crate) fn parse(text: &str) -> Option<i64> {
    let text = text.trim();
    let seconds = match text.strip_suffix(".0").unwrap_or(text).parse::<i64>() {
        Ok(number) if number >= FIRST_MILLISECOND_VALUE => number / 1000,
        Ok(number) => number,
        Err(_) => iso(text)?.as_second(),
    };
    (FIRST_PLAUSIBLE_SECOND..FIRST_MILLISECOND_VALUE).contains(&seconds).then_some(seconds)
}

fn iso(text: &str) -> Option<Timestamp> {
    text.parse().ok().or_else(|| Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())
}

/// `2024-02-01T10:30:00Z`
pub(crate) fn timestamp(seconds: i64) -> String {
    Timestamp::from_second(seconds).map_or_else(|_| seconds.to_string(), |time| time.to_string())
}

/// `2024-02-01`
pub(crate) fn date(seconds: i64) -> String {
    timestamp(seconds).split('T').next().unwrap_or_default().to_owned()
}

pub(crate) fn is_date(text: &str) -> bool {
    text.parse::<jiff::civil::Date>().is_ok_and(|day| day.to_string() == text)
}
