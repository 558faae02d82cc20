//! The XML of KeePass 1 (`pwlist`) and KeePassX 0.4 (`database`).

use roxmltree::Node;

use crate::error::Result;
use crate::import::Batch;
use crate::import::draft::Draft;
use crate::input::{time, xml};

/// KeePass 1 writes "never" as a date at the end of the year 2999.
const NEVER: i64 = 32_472_144_000;

pub(super) fn read(root: Node, batch: &mut Batch) -> Result<()> {
    for entry in root.descendants().filter(|n| n.has_tag_name("entry") || n.has_tag_name("pwentry"))
    {
        let mut draft = Draft::default();
        let groups = entry.ancestors().filter(|node| node.has_tag_name("group"));
        let mut path: Vec<_> = groups.map(|group| xml::text(group, "title")).collect();
        path.reverse();
        draft.folder(&path.join("/"));
        for part in entry.children().filter(Node::is_element) {
            let text = lines(part);
            match part.tag_name().name() {
                "title" => draft.title(&text),
                "username" => draft.username(&text),
                "password" => draft.password(&text),
                "url" => draft.url(&text),
                "comment" | "notes" => draft.notes(&text),
                "group" => {
                    let parents = part.attribute("tree").unwrap_or_default().replace('\\', "/");
                    draft.folder(&format!("{parents}/{text}"));
                }
                "creation" | "creationtime" => draft.created = time::parse(&text),
                "lastmod" | "lastmodtime" => draft.modified = time::parse(&text),
                "expire" | "expiretime" => {
                    draft.expires = time::parse(&text).filter(|&at| at < NEVER)
                }
                "bin" => draft.attach_base64(xml::text(entry, "bindesc"), &text),
                "attachment" => draft.attach_base64(xml::text(entry, "attachdesc"), &text),
                "icon" | "image" if text != "0" => draft.leave_out("Icons"),
                "icon" | "image" | "uuid" | "lastaccess" | "lastaccesstime" | "bindesc"
                | "attachdesc" => {}
                other => draft.text(other, &text),
            }
        }
        batch.add(draft)?;
    }
    Ok(())
}

/// An element's text, in which KeePassX writes line breaks as `<br/>`.
fn lines(element: Node) -> String {
    let parts = element
        .children()
        .map(|part| if part.has_tag_name("br") { Some("\n") } else { part.text() });
    parts.flatten().collect()
}
