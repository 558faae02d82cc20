use super::{Edit, Item};
use crate::payload::adopt_unknown;

impl Item {
    /// Takes in another copy of this item.
    pub(crate) fn merge(&mut self, other: &Self) {
        for theirs in &other.edits {
            match self.edits.iter_mut().find(|ours| ours.id == theirs.id) {
                Some(ours) => ours.merge(theirs),
                None => self.edits.push(theirs.clone()),
            }
        }
        self.edits.sort_by_key(Edit::order);
        adopt_unknown(&mut self.unknown, &other.unknown);
    }
}

impl Edit {
    /// A value is current, then replaced, then erased. The copy that is further along wins.
    fn merge(&mut self, other: &Self) {
        self.was.0.extend(self.set.0.extract_if(.., |(name, _)| !other.set.has(name)));
        self.was.0.retain(|(name, _)| other.set.has(name) || other.was.has(name));
        self.forgotten |= other.forgotten;
        adopt_unknown(&mut self.unknown, &other.unknown);
    }
}
