//! Typed 32-bit ids.

use crate::base::{Error, Result};

/// Ids stay below this, which leaves two bits for tags and sentinels.
const ID_BOUND: usize = 1 << 30;

/// Narrows a count or position to an id, in release builds too.
#[inline]
pub(crate) fn narrow(index: usize, what: &str) -> Result<u32> {
    if index < ID_BOUND {
        Ok(index as u32)
    } else {
        Err(Error::overflow(what))
    }
}

/// Declares a `u32` newtype that indexes a table.
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub(crate) u32);

        impl $name {
            /// Its position among its kind, counted from 0 without gaps: a key for side tables.
            #[inline]
            $visibility const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;
