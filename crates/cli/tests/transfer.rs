//! `import`, `export` and `health`, through the real program.
#![allow(clippy::unwrap_used)]

use std::{fs, process::Command};

use serde_json::{Value, json};
use tempfile::TempDir;

const TABLE: &str =
    "name,url,username,password,note\nMill,http://mill.example,miller,=1+1 ,\"a\nb\"\n";

struct Home(TempDir);

impl Home {
    fn with(files: &[(&str, &str)]) -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        let passwords = [("master", "walnut harbour tinsel gravy 58\n"), ("other", "käse\n")];
        for (name, text) in passwords.iter().chain(files) {
            fs::write(home.0.path().join(name), text).unwrap();
        }
        home.json("init");
        home
    }

    /// The exit code, standard output and standard error.
    fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sparekey-cli"));
        command
            .current_dir(&self.0)
            .env("SPAREKEY_HOME", self.0.path())
            .env_remove("SPAREKEY_VAULT");
        command.env(
            "DBUS_SESSION_BUS_ADDRESS",
            format!("unix:path={}/no-bus", self.0.path().display()),
        );
        let output = command
            .args(["--json", "--password-file", "master"])
            .args(arguments.split(' '))
            .output()
            .unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        let (code, output, errors) = self.run(arguments);
        assert_eq!(code, 0, "{errors}");
        serde_json::from_str(&output).unwrap()
    }

    #[track_caller]
    fn assert_says(&self, arguments: &str, code: i32, words: &str) {
        let (actual, _, errors) = self.run(arguments);
        assert!(actual == code && errors.contains(words), "{arguments} exited {actual}: {errors}");
    }
}

#[test]
fn import_counts_items_and_duplicates() {
    let home = Home::with(&[("in.csv", TABLE)]);
    assert_eq!(home.json("import in.csv --dry-run")["format"], "Chrome CSV");
    assert_eq!(
        home.json("import in.csv"),
        json!({ "imported": 1, "duplicates": 0, "warnings": [] })
    );
    assert_eq!(
        home.json("import in.csv --format csv"),
        json!({ "imported": 0, "duplicates": 1, "warnings": [] })
    );
    home.assert_says("import in.csv", 0, "not encrypted. Check your items, then delete it");
    assert_eq!(home.json("list --reveal")[0]["password"], "=1+1 ");
}

#[test]
fn every_exact_format_carries_a_login_to_another_vault() {
    let home = Home::with(&[("in.csv", TABLE)]);
    home.json("import in.csv");
    let shown = |list: Value| {
        ["title", "username", "password", "urls", "notes"].map(|key| list[0][key].clone())
    };
    for format in ["kdbx", "bitwarden", "csv", "json", "sealed"] {
        assert_eq!(
            home.json(&format!(
                "export out.{format} --format {format} --target-password-file other"
            )),
            json!({ "exported": 1 })
        );
        let vault = format!("--vault {format}.sparekey");
        home.json(&format!("init {vault}"));
        assert_eq!(
            home.json(&format!("import out.{format} --source-password-file other {vault}"))["imported"],
            1
        );
        assert_eq!(
            shown(home.json(&format!("list --reveal {vault}"))),
            shown(home.json("list --reveal")),
            "{format}"
        );
    }
}

#[test]
fn each_failure_has_its_exit_code_and_names_the_way_on() {
    let huge = format!("name,password\nBloated,{}\n", "x".repeat(2 << 20));
    let home = Home::with(&[
        ("in.csv", TABLE),
        ("odd.csv", "Mill,p\n"),
        ("text", "Dear reader"),
        ("huge.csv", &huge),
    ]);
    home.assert_says("export out --format sealed", 2, "--target-password-file");
    home.json("export out --format sealed --target-password-file other");
    home.assert_says("export out --format json", 1, "already a file");
    home.assert_says("import out --source-password-file master", 3, "does not open the file");
    home.assert_says("import text", 4, "not an export that Sparekey knows");
    home.assert_says("import odd.csv", 4, "--columns");
    home.assert_says("import huge.csv", 5, "“Bloated”");
    home.assert_says("import missing", 1, "Could not read missing");
    assert_eq!(home.json("list"), json!([]));

    home.json("import odd.csv --columns title,password");
    home.json("import in.csv");
    home.assert_says("export out --format csv --force", 0, "A spreadsheet would run cells");
    home.assert_says("export out --format bitwarden --force", 0, "This file is not encrypted");
}

#[test]
fn health_lists_findings_without_secrets() {
    let home = Home::with(&[("in.csv", TABLE)]);
    home.json("import in.csv");
    let report = home.json("health");
    assert_eq!([0, 1].map(|at| &report["findings"][at]["problem"]), ["weak", "unencrypted"]);
    assert!(report["breaches_checked"] == false && !report.to_string().contains("=1+1"));
}
