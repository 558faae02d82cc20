//! A sync program such as Dropbox: it carries files between each computer's folder and its cloud,
//! late, sometimes by halves, and makes a conflicted copy when two have written.

use std::{collections::BTreeMap, fs, path::Path, sync::Arc};

type Contents = Arc<Vec<u8>>;
pub type Files = BTreeMap<String, Contents>;

#[derive(Clone, Default)]
pub struct Carrier {
    pub cloud: Files,
    /// For each computer and file: what was left there, and the cloud's version that it stands for.
    left: [BTreeMap<String, (Contents, Contents)>; 4],
    conflicts: usize,
}

pub fn vault_files(folder: &Path) -> Files {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name().into_string().unwrap());
    let read = |name: String| (name.clone(), Arc::new(fs::read(folder.join(name)).unwrap()));
    names.filter(|name| name.ends_with(".sparekey")).map(read).collect()
}

impl Carrier {
    pub fn carry(&mut self, computer: usize, folder: &Path, is_cut_short: bool) {
        let (local, left) = (vault_files(folder), &mut self.left[computer]);
        for (name, bytes) in &local {
            let (was, base) = left.get(name).cloned().unzip();
            if was.as_ref() == Some(bytes) {
                continue;
            }
            let mut name = name.clone();
            if self.cloud.get(&name).is_some_and(|theirs| Some(theirs) != base.as_ref()) {
                self.conflicts += 1;
                name = name.replace(
                    ".sparekey",
                    &format!(" (conflicted copy {}).sparekey", self.conflicts),
                );
            }
            self.cloud.insert(name, bytes.clone());
        }
        for (name, bytes) in &self.cloud {
            let mut written = bytes.clone();
            if local.get(name) != Some(bytes) {
                if is_cut_short {
                    written = Arc::new(bytes[..bytes.len() / 2].to_vec());
                }
                let _ = fs::remove_file(folder.join(name));
                fs::write(folder.join(name), &*written).unwrap();
            }
            left.insert(name.clone(), (written, bytes.clone()));
        }
    }

    pub fn forget(&mut self, computer: usize) {
        self.left[computer].clear();
    }
}
