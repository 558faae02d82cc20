//! What only debug builds do: serve the pages from disk, and write the TypeScript types of the calls.

mod interface;

use std::{
    borrow::Cow,
    fs, io,
    path::{Component, Path, PathBuf},
};

pub use interface::Interface;
use tauri::utils::assets::{AssetKey, AssetsIter, CspHash};

const NOTICE: &str = "// Generated from the Rust types by scripts/build.\n";

/// The folder given after `--write-types`.
pub fn types_folder() -> Option<PathBuf> {
    let mut arguments = std::env::args_os().skip(1);
    arguments.next().filter(|flag| flag == "--write-types").and(arguments.next()).map(PathBuf::from)
}

pub fn write_types(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let mut members = String::new();
    for interface in crate::commands::describe() {
        let group = interface.group();
        members += &format!("  {group}: import('./{group}').Calls;\n");
        fs::write(folder.join(format!("{group}.ts")), format!("{NOTICE}{interface}"))?;
    }
    fs::write(folder.join("api.ts"), format!("{NOTICE}export interface Api {{\n{members}}}\n"))
}

/// Reads ui/dist on every request, so that a change to a page needs no recompiling.
pub struct PagesOnDisk;

impl tauri::Assets<tauri::Wry> for PagesOnDisk {
    fn get(&self, key: &AssetKey) -> Option<Cow<'_, [u8]>> {
        let mut path = Path::new(env!("CARGO_MANIFEST_DIR")).join("ui/dist");
        path.extend(
            Path::new(key.as_ref())
                .components()
                .filter(|part| matches!(part, Component::Normal(_))),
        );
        fs::read(path).ok().map(Cow::Owned)
    }

    fn iter(&self) -> Box<AssetsIter<'_>> {
        Box::new(std::iter::empty())
    }

    fn csp_hashes(&self, _page: &AssetKey) -> Box<dyn Iterator<Item = CspHash<'_>> + '_> {
        Box::new(std::iter::empty())
    }
}
