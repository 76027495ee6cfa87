//! Linked lists that share one vector.

use super::id::{IdVec, MaybeId, id};

id! {
    struct LinkId
}

/// One list of a [`Chains`], or what is left of it. The default is empty.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Chain(MaybeId<LinkId>);

impl Chain {
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.get().is_none()
    }
}

#[derive(Clone, Copy, Debug)]
struct ChainLink<T> {
    item: T,
    rest: Chain,
}

/// Lists that grow at the front. A copy of a [`Chain`] can be walked while that list grows.
#[derive(Debug)]
pub(crate) struct Chains<T>(IdVec<LinkId, ChainLink<T>>);

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Chains(IdVec::default())
    }
}

impl<T: Copy> Chains<T> {
    /// The items of all lists together, which the owner must keep within an id.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, chain: &mut Chain, item: T) {
        let link = self.0.push(ChainLink { item, rest: *chain });
        *chain = Chain(link.into());
    }

    /// The first item of a list, which then stands for the rest.
    #[inline]
    pub fn next(&self, chain: &mut Chain) -> Option<T> {
        let ChainLink { item, rest } = self.0[chain.0.get()?];
        *chain = rest;
        Some(item)
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
