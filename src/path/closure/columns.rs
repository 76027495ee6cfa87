//! The numbers that vertices have in rows.

use crate::bits::{IdVec, MaybeId, Ones, heap_bytes, id};
use crate::graph::Vertex;

id! {
    /// The position of a vertex's bit in a row.
    pub(super) struct Column
}

/// Some of the 64 columns from `64 * index` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Word {
    pub index: u32,
    pub bits: u64,
}

impl Word {
    #[inline]
    pub fn of(column: Column) -> Self {
        Word {
            index: column.0 / 64,
            bits: 1 << (column.0 % 64),
        }
    }

    /// Those of its columns that `mask` has too.
    #[inline]
    pub fn masked(self, mask: u64) -> Self {
        let bits = self.bits & mask;
        Word { bits, ..self }
    }

    #[inline]
    pub fn columns(self) -> impl Iterator<Item = Column> {
        Ones::new(self.index, self.bits).map(Column)
    }
}

/// Vertices, numbered in the order in which a solver meets them. One that it never meets takes no bit.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub vertices: IdVec<Column, Vertex>,
    by_vertex: IdVec<Vertex, MaybeId<Column>>,
}

impl Columns {
    pub fn new(vertex_count: usize) -> Self {
        Columns {
            vertices: IdVec::default(),
            by_vertex: vec![MaybeId::NONE; vertex_count].into(),
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline]
    pub fn of(&self, vertex: Vertex) -> Option<Column> {
        self.by_vertex.get(vertex.index())?.get()
    }

    /// Gives the next column to a vertex that has none.
    #[inline]
    pub fn add(&mut self, vertex: Vertex) -> Column {
        debug_assert_eq!(self.of(vertex), None);
        let column = self.vertices.push(vertex);
        self.by_vertex[vertex] = column.into();
        column
    }

    heap_bytes!(vertices, by_vertex);
}
