//! Searches of the product that start from given vertices and look no further than they must.

mod landmarks;
mod meeting;
mod sweep;
mod tabulation;

pub(super) use meeting::Meeting;
pub(super) use sweep::Sweep;
pub(super) use tabulation::{Outcome, Tabulation};

use std::hash::Hash;

use crate::bits::Map;

/// Empties a map that holds `keys`. A plain `clear` would make every small search pay for the
/// capacity that one large search left behind.
fn forget<K: Eq + Hash, V>(map: &mut Map<K, V>, keys: impl Iterator<Item = K>) {
    if map.len() * 64 >= map.capacity() {
        map.clear();
    } else if !map.is_empty() {
        keys.for_each(|key| drop(map.remove(&key)));
    }
}
