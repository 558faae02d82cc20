//! A new vault in the place of one that went missing.

use std::fs;

use crate::{
    sandbox::{Sandbox, VAULT},
    terminal::converse,
};

fn with_lost_vault() -> Sandbox {
    let sandbox = Sandbox::with_vault();
    sandbox.json("add --title Second");
    fs::remove_file(sandbox.path(VAULT)).unwrap();
    sandbox
}

#[test]
fn a_script_is_warned_and_the_lost_vaults_backups_outlast_the_new_ones() {
    let sandbox = with_lost_vault();
    let init = "init --profile custom --memory 19 --passes 2 --lanes 1";
    sandbox.run(init).failed(0, "is missing, but it has a backup");
    for number in 0..11 {
        sandbox.json(&format!("add --title New{number}"));
    }
    let backups = sandbox.json("backups list");
    let others = backups.as_array().unwrap().iter().map(|backup| backup["other_vault"] == true);
    assert_eq!(others.collect::<Vec<_>>(), [[false; 10].as_slice(), &[true]].concat());
    assert_eq!(sandbox.json("backups restore 11")["restored"], 2);
    assert_eq!(sandbox.titles("second"), ["Second"]);
}

#[test]
fn a_terminal_is_offered_the_backup_before_any_password() {
    let sandbox = with_lost_vault();
    let shown = converse(&sandbox, "init", &[("new vault? [y/N] ", "y")]);
    assert!(shown.succeeded().contains("is now the vault"));
    assert_eq!(sandbox.titles(""), ["First", "Second"]);
}
