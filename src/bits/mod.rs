//! Ids, arenas, bitset rows and word kernels.

mod arena;
mod components;
mod hash;
mod id;
pub(crate) mod kernel;
mod lists;
mod names;
mod row;

pub(crate) use arena::Arena;
pub(crate) use components::Components;
pub(crate) use hash::{Map, Set, forget, hash_of, mix};
pub(crate) use id::{id, narrow};
pub(crate) use lists::Lists;
pub(crate) use names::{Names, push_number};
pub(crate) use row::{Ones, Row, Rows};

/// The heap bytes that a vector holds, for memory reports.
pub(crate) fn bytes_of<T>(vector: &Vec<T>) -> usize {
    vector.capacity() * size_of::<T>()
}
