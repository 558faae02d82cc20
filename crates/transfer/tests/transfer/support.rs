use std::io::{Cursor, Write};
use std::process::{Command, Stdio};

use sparekey_transfer::{Error, Export, ExportFormat, Import, Options};
use sparekey_vault::{Content, Id, Item};
use zip::write::{SimpleFileOptions, ZipWriter};

pub const NOW: i64 = 1_800_000_000;
pub const PASSWORD: &str = "käse & 🔑 export";
pub const SECRET: &str = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ";

pub fn read_with(file: impl AsRef<[u8]>, options: &Options) -> Result<Import, Error> {
    Import::read(file.as_ref(), options, NOW)
}

#[track_caller]
pub fn read(file: impl AsRef<[u8]>) -> Import {
    read_with(file, &Options::default()).unwrap()
}

pub fn open(file: impl AsRef<[u8]>, password: &str) -> Result<Import, Error> {
    read_with(file, &Options { password: Some(password.into()), ..Options::default() })
}

#[track_caller]
pub fn refusal(outcome: Result<Import, Error>) -> Error {
    outcome.err().expect("the file should be refused")
}

#[track_caller]
pub fn refused(file: impl AsRef<[u8]>) -> Error {
    refusal(read_with(file, &Options::default()))
}

#[track_caller]
pub fn item<'a>(import: &'a Import, title: &str) -> &'a Item {
    import.items().find(|item| item.title() == title).unwrap_or_else(|| panic!("no item “{title}”"))
}

#[track_caller]
pub fn only(import: &Import) -> Content {
    assert_eq!(import.items().len(), 1);
    import.items().next().unwrap().content()
}

pub fn login(content: &Content) -> [&str; 4] {
    let url = content.urls.first().map_or("", |site| &site.url);
    [&content.title, content.username(), content.password(), url]
}

pub fn urls(content: &Content) -> Vec<&str> {
    content.urls.iter().map(|site| &*site.url).collect()
}

/// Each custom field's label, value, and whether it is masked.
pub fn custom(content: &Content) -> Vec<(&str, &str, bool)> {
    content.custom.iter().map(|f| (&*f.label, &*f.value, f.field_type.is_secret())).collect()
}

pub fn files<'a>(import: &'a Import, content: &'a Content) -> Vec<(&'a str, &'a [u8])> {
    content
        .attachments
        .iter()
        .map(|file| (&*file.name, import.attachment(file.id).unwrap()))
        .collect()
}

pub fn old_passwords(item: &Item) -> Vec<String> {
    item.history().iter().map(|old| old.content.password().to_owned()).collect()
}

#[track_caller]
pub fn assert_warns(warnings: &[String], words: &str) {
    assert!(
        warnings.iter().any(|warning| warning.contains(words)),
        "no “{words}” in {warnings:#?}"
    );
}

/// Everything that the items say, without the ids that differ on each import.
pub fn substance(import: &Import) -> Vec<String> {
    let without_ids = |mut content: Content| {
        content.custom.iter_mut().for_each(|field| field.id = Id::from_bytes([0; 16]));
        content.attachments.iter_mut().for_each(|file| file.id = Id::from_bytes([0; 16]));
        serde_json::to_string(&content).unwrap()
    };
    let mut all: Vec<_> = import.items().map(|item| without_ids(item.content())).collect();
    all.sort();
    all
}

pub fn export(format: ExportFormat, items: &[Item], files: &[(Id, Vec<u8>)]) -> Vec<u8> {
    let read_file = |id| Ok(files.iter().find(|(own, _)| *own == id).unwrap().1.clone().into());
    Export::new(format, items).write(Some(&PASSWORD.into()), &read_file).unwrap().to_vec()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        writer.start_file(*name, SimpleFileOptions::default()).unwrap();
        writer.write_all(contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// Runs an independent program to its end and gives its output.
#[track_caller]
pub fn run(command: &mut Command, input: &[u8]) -> Vec<u8> {
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().expect("a test tool is missing: run scripts/setup");
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

/// Encrypts as another program would, by way of `foreign_crypto.py`.
#[track_caller]
pub fn encrypt(scheme: &str, plain: &str) -> Vec<u8> {
    let request = serde_json::json!({ "scheme": scheme, "password": PASSWORD, "plain": plain });
    let mut python = Command::new("/usr/bin/python3");
    run(python.args(["-c", include_str!("foreign_crypto.py")]), request.to_string().as_bytes())
}
