use std::ffi::OsString;

use sparekey_browser::host::{carry_to_app, carry_to_browser, is_started_by_browser};

const MIB: usize = 1024 * 1024;

fn frame(message: &[u8]) -> Vec<u8> {
    [&(message.len() as u32).to_le_bytes(), message].concat()
}

pub fn message_of_length(length: usize) -> Vec<u8> {
    format!(r#"{{"a":"{}"}}"#, "x".repeat(length - 8)).into_bytes()
}

#[test]
fn frames_become_bare_messages_and_back() {
    let messages = [br#"{"a":"}{"}"#.to_vec(), message_of_length(MIB), b"{}".to_vec()];
    let framed: Vec<_> = messages.iter().flat_map(|message| frame(message)).collect();
    let (mut app, mut browser) = (Vec::new(), Vec::new());
    carry_to_app(&framed[..], &mut app).unwrap();
    assert!(app == messages.concat());
    carry_to_browser(&app[..], &mut browser).unwrap();
    assert!(browser == framed);
}

#[test]
fn an_oversized_or_broken_frame_ends_the_relay_and_nothing_passes() {
    let oversized = frame(&message_of_length(MIB + 1));
    for bad in [oversized, vec![0xff; 4], frame(br#"{"a":"#), frame(b"{}{}"), frame(b"")] {
        let mut app = Vec::new();
        assert!(carry_to_app(&[bad, frame(b"{}")].concat()[..], &mut app).is_err());
        assert!(app.is_empty());
    }
}

#[test]
fn browsers_are_told_from_people_by_their_arguments() {
    let started = |line: &str| is_started_by_browser(line.split(' ').map(OsString::from));
    assert!(started("sparekey /a/manifest.json keepassxc-browser@keepassxc.org"));
    assert!(started(
        "sparekey chrome-extension://oboonakemofpalcgghocfoadofidjkkk/ --parent-window=0"
    ));
    assert!(started("sparekey chrome-extension://pdffhmdngciaglkoonimfcmckehcpafo/"));
    assert!(!started("sparekey Work.sparekey"));
}
