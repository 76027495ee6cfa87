//! Interned strings.

use hashbrown::HashTable;

use super::{bytes_of, hash_of, narrow};
use crate::base::Result;

/// Strings numbered in order of first sight, stored end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
    ids: HashTable<u32>,
}

fn spelled<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let start = id.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &text[start..ends[id as usize]]
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        self.ids
            .find(hash_of(name), |&id| self.name(id) == name)
            .copied()
    }

    pub fn intern(&mut self, name: &str) -> Result<u32> {
        if let Some(id) = self.find(name) {
            return Ok(id);
        }
        let id = narrow(self.len(), "names")?;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        let Names { text, ends, ids } = self;
        ids.insert_unique(hash_of(name), id, |&other| {
            hash_of(spelled(text, ends, other))
        });
        Ok(id)
    }

    /// The name with this id, which must have come from this table.
    #[inline]
    pub fn name(&self, id: u32) -> &str {
        spelled(&self.text, &self.ends, id)
    }

    pub fn get(&self, id: u32) -> Option<&str> {
        ((id as usize) < self.len()).then(|| self.name(id))
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len() as u32).map(|id| self.name(id))
    }

    pub fn bytes(&self) -> usize {
        self.text.capacity() + bytes_of(&self.ends) + self.ids.allocation_size()
    }
}

/// Appends a generated name: a prefix and a number.
pub(crate) fn push_number(out: &mut String, prefix: &str, number: u32) {
    out.push_str(prefix);
    let digits = number.checked_ilog10().unwrap_or(0);
    out.extend(
        (0..=digits)
            .rev()
            .map(|place| char::from(b'0' + (number / 10u32.pow(place) % 10) as u8)),
    );
}
