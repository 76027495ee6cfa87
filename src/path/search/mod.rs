//! Searches of the product that start from given vertices and look no further than they must.

mod landmarks;
mod meeting;
mod sweep;
mod tabulation;

pub(super) use meeting::Meeting;
pub(super) use sweep::Sweep;
pub(super) use tabulation::{Tabulated, Tabulation};

use crate::bits::forget;
