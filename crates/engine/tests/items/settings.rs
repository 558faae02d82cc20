use std::{fs, path::PathBuf};

use serde::{Deserialize, Serialize};
use sparekey_engine::settings::Section;
use tempfile::TempDir;

use crate::engine_at;

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Volume(u8);

impl Section for Volume {
    const NAME: &'static str = "volume";
}

#[test]
fn a_section_is_kept_and_a_broken_one_gives_the_defaults() {
    let home = TempDir::new().unwrap();
    engine_at(&home).settings().set(&Volume(7)).unwrap();
    assert_eq!(engine_at(&home).settings().get::<Volume>(), Volume(7));

    fs::write(home.path().join("settings/volume.json"), "{ half").unwrap();
    assert_eq!(engine_at(&home).settings().get::<Volume>(), Volume(0));
}

#[test]
fn recent_vaults_come_newest_first_and_once() {
    let home = TempDir::new().unwrap();
    let engine = engine_at(&home);
    for name in ["/a", "/b", "/a"] {
        engine.remember_vault(name.as_ref()).unwrap();
    }
    assert_eq!(engine.recent_vaults(), ["/a", "/b"].map(PathBuf::from));
}
