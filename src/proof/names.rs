//! The names that a file gave to a derivation's vertices.
//!
//! Steps know a vertex by its position on the branch. Names matter to people, and to the measure
//! *quantity*, for which g-sequents that differ only in a name are two.

use crate::bits::{Names, heap_bytes, push_number};

/// A vertex's key is the id of its name. The goal's vertices have the first ids, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct VertexNames {
    pub table: Names,
    /// The key of each fresh vertex that a step lists, and of each that a lemma has of its own, in
    /// order. No translation reorders those.
    pub fresh: Vec<u32>,
    /// The names of the lemmas, in order.
    pub lemmas: Names,
}

impl VertexNames {
    /// The key for fresh vertex number `ordinal`. If it has no name, it is known by `position`.
    #[inline]
    pub fn fresh_key(&self, ordinal: usize, position: usize) -> u32 {
        self.fresh
            .get(ordinal)
            .copied()
            .unwrap_or((self.table.len() + position) as u32)
    }

    /// Appends the name with this key. An unnamed vertex gets one that no other has.
    #[inline]
    pub fn spell(&self, key: u32, out: &mut String) {
        match self.table.get(key) {
            Some(name) => out.push_str(name),
            None => self.invent(key, out),
        }
    }

    fn invent(&self, key: u32, out: &mut String) {
        let start = out.len();
        push_number(out, "w", key - self.table.len() as u32);
        while self.table.find(&out[start..]).is_some() {
            out.push('\'');
        }
    }

    pub fn name(&self, key: u32) -> String {
        let mut name = String::new();
        self.spell(key, &mut name);
        name
    }

    /// The name of the lemma that is stated after so many others.
    pub fn lemma(&self, ordinal: u32) -> String {
        if let Some(name) = self.lemmas.get(ordinal) {
            return name.to_owned();
        }
        let mut name = format!("L{}", ordinal + 1);
        while self.lemmas.find(&name).is_some() {
            name.push('\'');
        }
        name
    }

    heap_bytes!(table, fresh, lemmas);
}
