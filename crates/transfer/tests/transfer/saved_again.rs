//! One table and one JSON file, saved again as people, editors and spreadsheets do.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sparekey_transfer::{Error, Format, Options};

use crate::support::*;

const ROWS: [[&str; 5]; 4] = [
    ["name", "url", "username", "password", "note"],
    ["Bücherei", "https://books.example", "zoë", " a,b;c\t\"d\" ", "one\ntwo"],
    ["Zeros", "zeros.example", "0042", "007", ""],
    ["Formula", "https://sum.example", "u", "=1+1&amp;%20\\n", "é"],
];
const JSON: &str = r#"{
  "encrypted": false,
  "folders": [{"id": "f", "name": "Café"}],
  "items": [{"type": 1, "folderId": "f", "name": "Bücherei", "favorite": true,
    "fields": [{"name": "PIN", "value": "0042", "type": 1}],
    "login": {"username": "zoë", "password": " a\"b ", "uris": [{"uri": "books.example"}]}}]
}
"#;

fn table(rows: &[Vec<String>], separator: &str, line_end: &str, quote_all: bool) -> String {
    let cell = |text: &String| {
        let needs_quotes = text.contains(['"', '\r', '\n']) || text.contains(&separator[..1]);
        if quote_all || needs_quotes {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.clone()
        }
    };
    rows.iter()
        .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + line_end)
        .collect()
}

fn rows(change: impl Fn(usize, &mut Vec<String>)) -> Vec<Vec<String>> {
    let mut rows: Vec<Vec<String>> = ROWS.iter().map(|row| row.map(str::to_owned).into()).collect();
    rows.iter_mut().enumerate().for_each(|(index, row)| change(index, row));
    rows
}

fn saved(separator: &str, line_end: &str) -> String {
    table(&rows(|_, _| {}), separator, line_end, false)
}

fn changed(change: impl Fn(usize, &mut Vec<String>)) -> String {
    table(&rows(change), ",", "\n", false)
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.trim_end().into(),
        format!("\n{text}\n  \n\n").into_bytes(),
        format!("```text\n{text}```\n").into_bytes(),
    ]
}

#[test]
fn the_clean_table_keeps_every_value_exact() {
    let import = read(saved(",", "\n"));
    assert_eq!(import.items().len(), 3);
    for [title, url, username, password, note] in &ROWS[1..] {
        let content = item(&import, title).content();
        assert_eq!(
            (login(&content), &*content.notes),
            ([*title, *username, *password, *url], *note)
        );
    }
}

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let clean = saved(",", "\n");
    let texts = [
        saved(";", "\r\n"),
        saved("\t", "\r\n"),
        saved("|", "\n"),
        saved(", ", "\n"),
        saved(",", ",\n"),
        saved(",", "\n,,,,\n"),
        saved(",", "\n\n"),
        format!("sep=;\n{}", saved(";", "\n")),
        table(&rows(|_, _| {}), ",", "\n", true),
        table(&rows(|_, _| {}), "; ", "\n", true),
        changed(|_, row| row.reverse()),
        changed(|index, row| {
            row.iter_mut().filter(|_| index == 0).for_each(|cell| *cell = cell.to_uppercase() + " ")
        }),
        changed(|_, row| row.insert(0, String::new())),
        clean.replacen('\n', "\r\n", 1),
        format!("{clean}{clean}"),
    ];
    for file in texts
        .map(String::into_bytes)
        .into_iter()
        .chain(encodings(&clean))
        .chain(encodings(&saved("\t", "\n")))
    {
        let import = read(&file);
        let shown = String::from_utf8_lossy(&file);
        assert_eq!(substance(&import), substance(&read(&clean)), "{shown}");
        assert_eq!((import.format, &import.warnings), (Format::ChromeCsv, &vec![]), "{shown}");
    }
}

#[test]
fn rows_above_the_headings_are_left_out_and_listed() {
    for above in [
        "My passwords\n\n",
        "My passwords,,,,\n,,,,\n",
        "Name,Passwords\nUser,admin\n",
        "Site,,Login,,\n",
    ] {
        let import = read(format!("{above}{}", saved(",", "\n")));
        assert_eq!(substance(&import), substance(&read(saved(",", "\n"))), "{above}");
        assert_warns(&import.warnings, "Line 1 stands above the table");
    }
}

#[test]
fn json_reads_the_same_however_it_was_saved() {
    let texts = [
        JSON.replace('\n', ""),
        JSON.replace("\"type\": 1", "\"type\": 1.0"),
        JSON.replace("\"type\": 1", "\"type\": \"1\"").replace("true", "\"True\""),
        JSON.replace('ü', "\\u00fc"),
    ];
    let clean = only(&read(JSON));
    assert_eq!(login(&clean), ["Bücherei", "zoë", " a\"b ", "books.example"]);
    assert_eq!((custom(&clean), clean.favourite), (vec![("PIN", "0042", true)], true));
    for file in texts.map(String::into_bytes).into_iter().chain(encodings(JSON)) {
        assert_eq!(
            substance(&read(&file)),
            substance(&read(JSON)),
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
}

#[test]
fn broken_json_names_the_line_and_the_cause_but_no_value() {
    for (file, words) in [
        (JSON.replace("}}]", "}},]"), "line 6: trailing comma"),
        (format!("// mine\n{JSON}"), "line 1: JSON has no comments"),
        (JSON[..JSON.find("books").unwrap()].to_owned(), "line 6: EOF"),
    ] {
        let message = refused(file).to_string();
        assert!(message.contains(words) && !message.contains("zoë"), "{message}");
    }
}

#[test]
fn a_legacy_code_page_is_guessed_aloud_and_can_be_chosen() {
    for (encoding, name, text) in [
        (WINDOWS_1252, "cp1252", "Bücherei am Küchengarten"),
        (WINDOWS_1251, "windows-1251", "Городская библиотека"),
        (SHIFT_JIS, "cp932", "としょかんのパスワード"),
        (GBK, "gbk", "我们的图书馆密码"),
    ] {
        let table = format!("name,url,username,password\n{text},,u,{text}\n");
        let (file, ..) = encoding.encode(&table);
        let guessed = read(&file);
        assert_eq!(only(&guessed).password(), text);
        assert_warns(&guessed.warnings, &format!("was read as {}", encoding.name()));

        let chosen =
            read_with(&file, &Options { encoding: Some(name.into()), ..Options::default() })
                .unwrap();
        assert_eq!((only(&chosen).password(), chosen.warnings.len()), (text, 0));
    }
}

#[test]
fn a_stray_byte_in_utf8_names_its_line() {
    let file = [saved(",", "\n").as_bytes(), b"Caf\xe9,,u,p\n"].concat();
    assert!(matches!(refused(file), Error::Encoding { encoding: "UTF-8", line: 6 }));
}

#[test]
fn a_quote_that_is_never_closed_names_its_line() {
    for rest in ["B,,u,p\n", "B,,u,\"p,q\"\n"] {
        let file = format!("name,url,username,password\nFine,,u,p\nA,,u,\"open\n{rest}");
        assert!(matches!(refused(file), Error::UnclosedQuote { line: 3 }));
    }
}

#[test]
fn a_row_that_may_be_misread_is_kept_and_named() {
    let import = read("name,url,username,password\nSplit,,u,left,right\nQuote,,u,\"a\"b\n");
    assert_eq!(custom(&item(&import, "Split").content()), [("Column 5", "right", true)]);
    assert_eq!(item(&import, "Quote").password(), "\"a\"b");
    assert_warns(&import.warnings, "“Split”: line 2 has more cells");
    assert_warns(&import.warnings, "“Quote”: line 3 has a stray quote");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_password_survives_any_dialect(
        passwords in prop::collection::vec("[ a\\\\\",;|\t\r\n'=é0]{1,8}", 1..6),
        separator in prop::sample::select(&[",", ";", "\t", ", "][..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r"][..]),
        quote_all: bool,
    ) {
        let mut rows = vec![vec!["Title".to_owned(), "Password".to_owned(), "Login".to_owned()]];
        rows.extend(passwords.iter().enumerate().map(|(n, p)| vec![n.to_string(), p.clone(), "u".into()]));
        let import = read(table(&rows, separator, line_end, quote_all));
        prop_assert_eq!(import.items().map(|item| item.password()).collect::<Vec<_>>(), passwords);
    }
}
