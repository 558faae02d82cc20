//! Folders as the extension's groups.
//!
//! A folder exists only through the items in it, so a group's id spells out its path.

use std::collections::BTreeMap;

use serde_json::{Value, json};

/// Keeps an absurd path from exhausting the stack.
const DEEPEST: usize = 16;

#[derive(Default)]
struct Tree<'a>(BTreeMap<&'a str, Tree<'a>>);

pub fn tree_of<'a>(folders: impl IntoIterator<Item = &'a String>) -> Value {
    let mut root = Tree::default();
    for folder in folders {
        names_in(folder).fold(&mut root, |parent, name| parent.0.entry(name).or_default());
    }
    root.to_json("Sparekey", "")
}

pub fn group_of(folder: &str) -> Value {
    json!({ "name": names_in(folder).last().unwrap_or_default(), "uuid": id_of(folder) })
}

/// The top level, for an id that is not ours.
pub fn folder_of(id: &str) -> String {
    let path = hex::decode(id).ok().and_then(|path| String::from_utf8(path).ok());
    path.filter(|path| path.starts_with('/')).map(|path| tidy(&path)).unwrap_or_default()
}

impl Tree<'_> {
    fn to_json(&self, name: &str, path: &str) -> Value {
        let child = |(name, tree): (&&str, &Self)| tree.to_json(name, &format!("{path}/{name}"));
        let children: Vec<_> = self.0.iter().map(child).collect();
        json!({ "name": name, "uuid": id_of(path), "children": children })
    }
}

/// The slash gives the top level an id too.
fn id_of(folder: &str) -> String {
    hex::encode(format!("/{}", tidy(folder)))
}

fn tidy(folder: &str) -> String {
    names_in(folder).collect::<Vec<_>>().join("/")
}

fn names_in(folder: &str) -> impl Iterator<Item = &str> {
    folder.split('/').map(str::trim).filter(|name| !name.is_empty()).take(DEEPEST)
}
