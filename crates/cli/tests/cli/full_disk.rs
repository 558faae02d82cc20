//! Copies and exports that meet a full disk or a kill.

use std::fs;

use crate::{sandbox::Sandbox, strace};

const EXPORT: &str = "--yes export out/items.json --format json --force";

fn contents_of_out(sandbox: &Sandbox) -> Vec<String> {
    let files = fs::read_dir(sandbox.path("out")).unwrap();
    files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect()
}

#[test]
fn an_export_that_is_cut_off_leaves_the_last_one_and_no_other_file() {
    let sandbox = Sandbox::with_vault();
    fs::create_dir(sandbox.path("out")).unwrap();
    sandbox.write("out/items.json", "the last export");
    let calls = strace::calls(&sandbox, EXPORT).into_iter();
    assert!(matches!(&contents_of_out(&sandbox)[..], [only] if only.contains("first secret")));
    let writing = calls.skip_while(|call| !call.line.contains("O_TMPFILE"));
    let writing = writing.take_while(|call| !call.name.starts_with("rename"));
    let steps: Vec<_> =
        writing.filter(|call| ["write", "fsync", "linkat"].contains(&&*call.name)).collect();
    assert!(steps.len() >= 3);

    sandbox.write("out/items.json", "the last export");
    for call in steps {
        call.fail("ENOSPC", &sandbox, EXPORT).failed(1, "No space left");
        call.kill(&sandbox, EXPORT);
        assert_eq!(contents_of_out(&sandbox), ["the last export"], "{call:?}");
    }
}
