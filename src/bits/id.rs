//! Typed 32-bit ids, and vectors that they index.

use super::heap_bytes;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};
use std::sync::atomic::{AtomicU64, Ordering};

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

/// A number above 0 that no other call in this process gets, to tell owners of handles apart.
pub(crate) fn unique_number() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// A position in one kind of table.
pub(crate) trait Id: Copy {
    /// The id of a position, which must have passed [`narrow`] or be bounded by one that has.
    fn at(index: usize) -> Self;

    fn position(self) -> usize;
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

        impl $crate::bits::Id for $name {
            #[inline]
            fn at(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                $name(index as u32)
            }

            #[inline]
            fn position(self) -> usize {
                self.index()
            }
        }
    };
}
pub(crate) use id;

impl Id for u32 {
    #[inline]
    fn at(index: usize) -> Self {
        index as u32
    }

    #[inline]
    fn position(self) -> usize {
        self as usize
    }
}

impl Id for usize {
    #[inline]
    fn at(index: usize) -> Self {
        index
    }

    #[inline]
    fn position(self) -> usize {
        self
    }
}

/// An `Option` of an id, in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MaybeId<I>(u32, PhantomData<fn() -> I>);

impl<I: Id> MaybeId<I> {
    pub const NONE: Self = MaybeId(u32::MAX, PhantomData);

    #[inline]
    pub fn get(self) -> Option<I> {
        (self.0 != u32::MAX).then(|| I::at(self.0 as usize))
    }
}

impl<I: Id> Default for MaybeId<I> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<I: Id> From<I> for MaybeId<I> {
    #[inline]
    fn from(id: I) -> Self {
        MaybeId(id.position() as u32, PhantomData)
    }
}

/// A vector that only ids of the kind `I` index. It dereferences to a slice for all else.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IdVec<I, T> {
    items: Vec<T>,
    key: PhantomData<fn(I)>,
}

impl<I: Id, T> IdVec<I, T> {
    /// The id that the next item gets.
    #[inline]
    pub fn next_id(&self) -> I {
        I::at(self.items.len())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> I {
        let id = self.next_id();
        self.items.push(item);
        id
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[inline]
    pub fn clear(&mut self) {
        self.items.clear();
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + use<I, T> {
        (0..self.items.len()).map(I::at)
    }

    /// The plain vector, to shorten or resize.
    #[inline]
    pub fn raw(&mut self) -> &mut Vec<T> {
        &mut self.items
    }

    heap_bytes!(items);
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        IdVec {
            items,
            key: PhantomData,
        }
    }
}

impl<I, T> std::ops::Deref for IdVec<I, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> std::ops::DerefMut for IdVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.position()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.position()]
    }
}
