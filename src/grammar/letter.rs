//! Edge types and their converses.

use crate::bits::id;

id! {
    /// An edge type, issued by [`Grammar::add_edge_type`](crate::Grammar::add_edge_type).
    pub struct EdgeType
}

id! {
    /// An edge type or its converse: what strings and paths are spelled with.
    pub struct Letter
}

impl EdgeType {
    /// The letter that follows edges of this type from source to target.
    #[inline]
    pub const fn forward(self) -> Letter {
        Letter(self.0 << 1)
    }

    /// The letter that follows edges of this type from target to source.
    #[inline]
    pub const fn backward(self) -> Letter {
        self.forward().converse()
    }
}

impl Letter {
    /// The same edge type in the other direction.
    #[inline]
    #[must_use]
    pub const fn converse(self) -> Letter {
        Letter(self.0 ^ 1)
    }

    /// Whether this is `~a` rather than `a`.
    #[inline]
    pub const fn is_converse(self) -> bool {
        self.0 & 1 == 1
    }

    /// The edge type that it follows.
    #[inline]
    pub const fn edge_type(self) -> EdgeType {
        EdgeType(self.0 >> 1)
    }
}

impl From<EdgeType> for Letter {
    #[inline]
    fn from(edge_type: EdgeType) -> Letter {
        edge_type.forward()
    }
}
