//! One pass over the product, which finds where each node can end.
//!
//! Nodes on a cycle share a row, and so do all others that turn out to have equal ones. The rest
//! comes in topological order, so each row is made once.

use super::meter::Meter;
use super::product::Product;
use super::sets::{SetId, Sets};
use super::union::Union;
use crate::base::Result;
use crate::bits::{Components, Lists, bytes_of};
use crate::graph::Vertex;

const UNNUMBERED: u32 = u32::MAX;
/// Rows that take more cells than this for each node are worth a better order of the roots.
const CELLS_FOR_A_NODE: usize = 4;

/// The nodes that a wave starts from.
#[derive(Debug, Default)]
pub(super) struct Roots {
    pub nodes: Vec<u32>,
    /// How many there were when they were last put in order.
    ordered: usize,
}

impl From<Vec<u32>> for Roots {
    fn from(nodes: Vec<u32>) -> Self {
        Roots { nodes, ordered: 0 }
    }
}

/// Vertices in the order in which a wave meets them: depth first, so a subtree is one run.
#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub vertices: Vec<Vertex>,
    by_vertex: Vec<u32>,
}

impl Columns {
    /// The column of a vertex, and whether it has only now got one.
    #[inline]
    pub fn number(&mut self, vertex: Vertex) -> (u32, bool) {
        let column = &mut self.by_vertex[vertex.index()];
        let is_new = *column == UNNUMBERED;
        if is_new {
            *column = self.vertices.len() as u32;
            self.vertices.push(vertex);
        }
        (*column, is_new)
    }

    #[inline]
    pub fn of(&self, vertex: Vertex) -> Option<u32> {
        let column = self.by_vertex.get(vertex.index()).copied();
        column.filter(|&column| column != UNNUMBERED)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.vertices) + bytes_of(&self.by_vertex)
    }
}

/// For each node that some roots reach, its row: the vertices where a run from it accepts.
pub(super) struct Wave {
    pub components: Components,
    /// By component.
    pub rows: Vec<SetId>,
    pub sets: Sets,
    pub columns: Columns,
}

impl Wave {
    /// Rows hold only the vertices that are `wanted`.
    pub fn new(
        product: &Product,
        roots: &mut Roots,
        vertex_count: usize,
        wanted: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<Self> {
        loop {
            meter.spend((vertex_count + product.node_count()) / 16)?;
            let components = product.components(&roots.nodes);
            let most_cells = match roots.nodes.len() > 2 * roots.ordered {
                true => CELLS_FOR_A_NODE * components.members.items().len(),
                false => usize::MAX,
            };
            let wave = Self::within(
                most_cells,
                product,
                components,
                vertex_count,
                &wanted,
                meter,
            )?;
            if wave.rows.len() == wave.components.members.len() {
                return Ok(wave);
            }
            roots.nodes = tallest_first(product, &wave.components, &roots.nodes);
            roots.ordered = roots.nodes.len();
        }
    }

    /// Leaves the last rows out if the first take too many cells.
    fn within(
        most_cells: usize,
        product: &Product,
        components: Components,
        vertex_count: usize,
        wanted: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<Self> {
        let mut columns = Columns {
            vertices: Vec::new(),
            by_vertex: vec![UNNUMBERED; vertex_count],
        };
        let (mut sets, mut union) = (Sets::new(), Union::default());
        let mut rows = Vec::with_capacity(components.members.len());
        for members in components.members.iter() {
            let mut edges = 0;
            for &node in members {
                if let Some(vertex) = product.accepted(node).filter(|&vertex| wanted(vertex)) {
                    let (column, is_new) = columns.number(vertex);
                    union.add_column(column, is_new);
                }
                let successors = product.successors(node);
                for &next in successors {
                    // Only this very component has no row yet.
                    if let Some(&row) = rows.get(components.of[next as usize] as usize) {
                        union.add_set(row);
                    }
                }
                edges += successors.len();
            }
            let (row, work) = union.finish(&mut sets);
            rows.push(row);
            meter.spend(members.len() + edges / 2 + work / 2)?;
            if sets.cell_count() > most_cells {
                break;
            }
        }
        Ok(Wave {
            components,
            rows,
            sets,
            columns,
        })
    }

    /// The row of a node that a root reaches.
    #[inline]
    pub fn row(&self, node: u32) -> SetId {
        self.rows[self.components.of[node as usize] as usize]
    }
}

/// The roots, those of the longest paths first. A wave then numbers long paths without a break,
/// which keeps the runs few however the graph's own vertices are numbered.
fn tallest_first(product: &Product, components: &Components, roots: &[u32]) -> Vec<u32> {
    let mut heights: Vec<u32> = Vec::with_capacity(components.members.len());
    for members in components.members.iter() {
        let successors = members.iter().flat_map(|&node| product.successors(node));
        let below =
            successors.filter_map(|&next| heights.get(components.of[next as usize] as usize));
        heights.push(below.max().map_or(0, |height| height + 1));
    }
    let tallest = heights.iter().copied().max().unwrap_or(0);
    let rank = |&root: &u32| {
        (
            tallest - heights[components.of[root as usize] as usize],
            root,
        )
    };
    let ranked: Vec<(u32, u32)> = roots.iter().map(rank).collect();
    Lists::grouped(tallest as usize + 1, &ranked)
        .items()
        .to_vec()
}
