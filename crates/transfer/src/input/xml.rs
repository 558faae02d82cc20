//! XML documents.

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{Error, Result};

const MAX_DEPTH: usize = 128;

/// Parses XML of bounded depth that defines no entities, so its size bounds the work.
pub(crate) fn parse(text: &str) -> Result<Document<'_>> {
    if text.contains("<!ENTITY") {
        return Err(Error::Damaged("it defines XML entities, which no export does"));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(text.trim_start(), options).map_err(|error| {
        let cause = "the markup is broken or cut off".to_owned();
        Error::Syntax { language: "XML", line: error.pos().row as usize, cause }
    })?;
    if document.descendants().any(|node| node.ancestors().nth(MAX_DEPTH).is_some()) {
        return Err(Error::TooDeep);
    }
    Ok(document)
}

pub(crate) fn children<'a, 'input>(
    node: Node<'a, 'input>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'input>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

/// The first element at a path such as `Times/Expires`.
pub(crate) fn find<'a, 'input>(
    node: Node<'a, 'input>,
    path: &'static str,
) -> Option<Node<'a, 'input>> {
    path.split('/').try_fold(node, |node, name| children(node, name).next())
}

/// The text at a path, exactly as written; empty if there is none.
pub(crate) fn text<'a>(node: Node<'a, '_>, path: &'static str) -> &'a str {
    find(node, path).and_then(|node| node.text()).unwrap_or_default()
}
