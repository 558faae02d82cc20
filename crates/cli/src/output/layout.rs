//! Tables, dates and sizes for people to read.

use jiff::{Timestamp, tz::TimeZone};

use super::one_line;

/// One long cell should not push every other row's columns off the screen.
const WIDEST_COLUMN: usize = 40;

/// Lines with the columns aligned. Nothing is cut short.
pub fn table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> Vec<String> {
    let escaped = |cell: String| one_line(&cell).into_owned();
    let rows: Vec<[String; N]> = rows.into_iter().map(|row| row.map(escaped)).collect();
    let widths: [usize; N] = std::array::from_fn(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(WIDEST_COLUMN)
    });
    let line = |row: &[String; N]| {
        let last = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        let padded = row[..last].iter().zip(widths).filter(|(_, width)| *width > 0);
        padded.map(|(cell, width)| format!("{cell:width$}  ")).collect::<String>() + &row[last]
    };
    rows.iter().map(line).collect()
}

/// In the local time zone.
pub fn date(unix_seconds: i64) -> String {
    let time = Timestamp::from_second(unix_seconds).unwrap_or_default();
    time.to_zoned(TimeZone::system()).strftime("%Y-%m-%d %H:%M").to_string()
}

pub fn size(bytes: u64) -> String {
    match bytes {
        ..1024 => format!("{bytes} B"),
        1024..1_048_576 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1_048_576.0),
    }
}

/// "1 item", "2 items".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// This program with these arguments, as it can be pasted into a shell.
pub fn command_line(arguments: &[&str]) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "-_./:".contains(letter);
    let quoted = arguments.iter().map(|word| match word.chars().all(is_plain) {
        true => format!(" {word}"),
        false if cfg!(windows) => format!(" \"{word}\""),
        false => format!(" '{}'", word.replace('\'', r"'\''")),
    });
    format!("sparekey-cli{}", quoted.collect::<String>())
}
