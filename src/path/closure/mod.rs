//! Path queries in bulk: all pairs, and whatever is too heavy for a search item by item.
//!
//! The [`machine`] of a language is multiplied with the graph. The [`solver`] turns each call in that
//! [`product`] into edges to where it returns. One last [`wave`] then gives every source its row.

mod gates;
mod handover;
mod hubs;
mod index;
mod log;
mod machine;
mod meter;
mod pairs;
mod product;
mod returns;
mod sets;
mod snapshot;
mod solver;
mod trace;
mod trickle;
mod union;
mod wave;

pub(super) use handover::Handover;
pub use pairs::Closure;
pub(super) use snapshot::Snapshot;
