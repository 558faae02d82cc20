use sparekey_recovery::IssuedShare;

use super::*;

fn text_of(pdf: &[u8]) -> String {
    String::from_utf8(pipe("pdftotext", &["-raw", "-", "-"], pdf)).unwrap()
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

fn scanned(pdf: &[u8], page: usize) -> String {
    let text = pipe("zbarimg", &["--raw", "--nodbus", "-q", "png:-"], &png_of(pdf, page, 100));
    String::from_utf8(text).unwrap().trim().to_owned()
}

#[test]
fn the_kit_is_one_page_with_the_key_as_text_and_as_a_qr_code() {
    let pdf = kit_pdf(&about());
    let text = text_of(&pdf);
    assert_eq!(text.matches('\u{c}').count(), 1);
    assert!(without_spaces(&text).contains(&KEY.replace('-', "")));
    assert!(text.contains("/home/user/Vaults/Personal.sparekey"));
    assert!(text.contains("/media/stick/Backups"));
    assert_eq!(scanned(&pdf, 1), KEY);
}

#[test]
fn each_trustee_gets_a_page_with_only_their_share() {
    let share = |number: u8| vec![format!("SHARE{number}"); 12].join("-");
    let sheet = |number, name: &str| {
        Sheet::Trustee(IssuedShare {
            trustee: name.into(),
            number,
            threshold: 2,
            count: 2,
            text: share(number).into(),
        })
    };
    let pdf = kit::render(&about(), &[sheet(1, "Sister"), sheet(2, "Solicitor")]).unwrap();
    let text = text_of(&pdf);
    let pages: Vec<_> = text.split_terminator('\u{c}').collect();
    assert_eq!(pages.len(), 2);
    assert!(pages[0].contains("For Sister") && !pages[0].contains("SHARE2"));
    assert!(pages[1].contains("For Solicitor") && !pages[1].contains("SHARE1"));
    assert!(!text.contains("/home/user"), "a trustee is not told where the vault is");
    assert_eq!([scanned(&pdf, 1), scanned(&pdf, 2)], [share(1), share(2)]);
}

#[test]
fn all_codes_are_listed() {
    let codes: Vec<_> = ('A'..='J').map(|letter| format!("{letter}BCDE-23456")).collect();
    let sheet = Sheet::Codes { codes: codes.iter().map(|code| code.as_str().into()).collect() };
    let text = text_of(&kit::render(&about(), &[sheet]).unwrap());
    assert!(codes.iter().all(|code| text.contains(code)));
}

#[test]
fn names_in_other_scripts_and_long_paths_are_printed_whole() {
    let path =
        format!("/home/Łódź/Ελλάδα/{}/{}2x3->.sparekey", "x".repeat(200), "Пароли/".repeat(60));
    let name = "Zoe\u{308} Nguyễn \u{10fffd}";
    let pdf = kit_pdf(&About { vault_name: name.into(), vault_path: path.clone(), ..about() });
    let text = text_of(&pdf);
    assert!(text.contains("Zoë Nguyễn [U+10FFFD]"));
    assert!(without_spaces(&text).contains(&path));
}

#[test]
fn a_script_outside_the_embedded_fonts_is_drawn_or_spelled_out_but_never_dropped() {
    let text = text_of(&kit_pdf(&About { vault_name: "家".into(), ..about() }));
    assert!(text.contains('家') || text.contains("[U+5BB6]"));
}

#[test]
fn paths_too_long_for_any_page_keep_both_ends_and_stay_above_the_footer() {
    let path = |end: &str| format!("/start/{}{end}", "folder name/".repeat(330));
    let about = About { vault_path: path("vault"), copies: vec![path("copies")], ..about() };
    let pdf = kit_pdf(&about);
    let text = without_spaces(&text_of(&pdf));
    assert!(
        text.contains("/start/") && text.contains("name/vault") && text.contains("name/copies")
    );
    let footer = ["-y", "716", "-H", "76", "-x", "0", "-W", "595", "-", "-"];
    let footer = String::from_utf8(pipe("pdftotext", &footer, &pdf)).unwrap();
    assert!(footer.starts_with("Do not keep") && !footer.contains("folder"));
}
