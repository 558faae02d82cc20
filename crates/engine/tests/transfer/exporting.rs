use std::{fs, path::Path};

use sparekey_engine::{
    Class, Error,
    transfer::{ExportFormat, ExportTarget},
    vault::Item,
};

use crate::{Desk, MASTER, fresh, login};

fn export(desk: &mut Desk, path: &Path, replace: bool) -> Result<usize, Error> {
    desk.engine.export(
        &MASTER.into(),
        &ExportTarget { path, format: ExportFormat::Json, password: None, replace },
    )
}

fn json_of(desk: &mut Desk) -> Vec<u8> {
    let path = desk.path("export.json");
    export(desk, &path, true).unwrap();
    fs::read(path).unwrap()
}

#[test]
fn an_export_takes_the_master_password_and_is_private() {
    let mut desk = Desk::with([fresh(login("Mill", "p", ""))]);
    let (path, before) = (desk.path("out.json"), desk.vault_file());
    let target =
        ExportTarget { path: &path, format: ExportFormat::Json, password: None, replace: false };
    assert_eq!(desk.engine.export(&"other".into(), &target).unwrap_err().class, Class::WrongSecret);
    assert!(!path.exists());

    assert_eq!((export(&mut desk, &path, false), desk.vault_file()), (Ok(1), before));
    #[cfg(unix)]
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o777, 0o600);
}

#[test]
fn a_file_is_replaced_only_on_request_and_a_vault_never() {
    let mut desk = Desk::new();
    let (taken, copy) = (desk.path("taken"), desk.path("copy"));
    fs::write(&taken, "mine").unwrap();
    fs::write(&copy, desk.vault_file()).unwrap();
    assert_eq!(export(&mut desk, &taken, false).unwrap_err().code, "transfer_target_exists");
    assert_eq!(fs::read(&taken).unwrap(), b"mine");
    for vault in [copy, desk.engine.home().default_vault()] {
        assert_eq!(export(&mut desk, &vault, true).unwrap_err().code, "transfer_target_is_vault");
    }
    export(&mut desk, &taken, true).unwrap();
    assert!(fs::read(&taken).unwrap().starts_with(b"{"));
    assert_eq!(fs::read_dir(desk.folder.path()).unwrap().count(), 3);
}

#[test]
fn json_carries_files_history_conflicts_and_trash_into_another_vault() {
    let mut first = Desk::with(["Mill", "Gone"].map(|title| fresh(login(title, "p", ""))));
    let (mill, gone) = (first.item("Mill"), first.item("Gone"));
    let change = |vault: &mut sparekey_engine::vault::Transaction| {
        let file = vault.attach("deed", b"\0deed")?;
        vault.modify(mill.id(), |content| content.attachments.push(file))?;
        vault.edit(mill.id(), &mill.version(), &login("Mill", "left", ""))?;
        vault.edit(mill.id(), &mill.version(), &login("Mill", "right", ""))?;
        vault.trash(gone.id())
    };
    first.engine.update(change).unwrap();
    let exported = json_of(&mut first);

    let mut second = Desk::new();
    assert_eq!(second.counts(&exported), (2, 0));
    let arrived: &Item = &second.item("Mill");
    assert_eq!((arrived.conflicts().len(), arrived), (1, &*first.item("Mill")));
    let file = arrived.content().attachments[0].id;
    assert_eq!(**second.engine.vault().unwrap().read_attachment(file).unwrap(), *b"\0deed");
    assert_eq!(json_of(&mut second), exported);
    assert_eq!(first.counts(&exported), (0, 2));

    // A newer copy of an item arrives beside the one that is here, never over it.
    second.edit("Mill", |content| content.title = "Newer".into());
    assert_eq!(first.counts(json_of(&mut second)), (1, 1));
    assert_eq!(first.titles(), ["Gone", "Mill", "Newer"]);
}
