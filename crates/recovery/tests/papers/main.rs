//! Sheets are checked as rendered by Poppler, and their QR codes as read by ZBar.

#![cfg(test)]

mod pictures;
mod sheets;

use std::io::Write;
use std::process::{Command, Stdio};

use sparekey_recovery::kit::{self, About, Sheet};

const KEY: &str = "ABCDEF-GHJKMN-PQRSTU-VWXYZ2-345678-9ABCDE-FGHJKM-NPQRSTU";

fn about() -> About {
    About {
        server: None,
        vault_name: "Personal".into(),
        date: "3 March 2027".into(),
        vault_path: "/home/user/Vaults/Personal.sparekey".into(),
        copies: vec!["/media/stick/Backups".into()],
    }
}

fn kit_pdf(about: &About) -> Vec<u8> {
    kit::render(about, &[Sheet::Kit { key: KEY.into(), also_needed: None }]).unwrap().to_vec()
}

fn pipe(program: &str, arguments: &[&str], input: &[u8]) -> Vec<u8> {
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap_or_else(|error| panic!("{program} is needed; run scripts/setup ({error})"));
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{program} failed");
    output.stdout
}

fn png_of(pdf: &[u8], page: usize, dots_per_inch: u32) -> Vec<u8> {
    let (page, resolution) = (page.to_string(), dots_per_inch.to_string());
    pipe("pdftoppm", &["-png", "-gray", "-r", &resolution, "-f", &page, "-l", &page, "-"], pdf)
}
