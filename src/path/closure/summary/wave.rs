//! One pass over the product, which gives each node its row.
//!
//! The nodes of a strongly connected component share a row, and so do all others that turn out to have
//! equal ones. Components come in topological order, so each row is made once, from its successors'.
//! Columns are numbered in that order too, which is depth first, so the row of a subtree is one run.

use super::node_index::NodeId;
use super::product::Product;
use crate::base::Result;
use crate::bits::{Components, Lists, heap_bytes};
use crate::graph::{Graph, Vertex};
use crate::path::closure::columns::Columns;
use crate::path::closure::meter::{Meter, Table};
use crate::path::closure::sets::{SetId, Sets};
use crate::path::closure::union::Union;

/// Rows that take more cells than this for each node are worth a better order of the roots.
const CELLS_FOR_A_NODE: usize = 4;
/// So many entries of a table are cleared in one unit of work.
const CLEARED_IN_A_UNIT: usize = 16;

/// The nodes that a wave starts from.
#[derive(Debug, Default)]
pub(super) struct Roots {
    pub nodes: Vec<NodeId>,
    /// How many there were when they were last put in order.
    ordered: usize,
}

impl From<Vec<NodeId>> for Roots {
    fn from(nodes: Vec<NodeId>) -> Self {
        Roots { nodes, ordered: 0 }
    }
}

/// The row of each node that some roots reach.
pub(super) struct Wave {
    pub components: Components<NodeId>,
    /// By component.
    pub rows: Vec<SetId>,
    pub sets: Sets,
    pub columns: Columns,
}

impl Wave {
    /// Rows hold only the vertices that are `wanted`.
    pub fn new(
        product: &Product,
        graph: &Graph,
        roots: &mut Roots,
        wanted: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<Self> {
        loop {
            meter.spend((graph.vertex_count() + product.node_count()) / CLEARED_IN_A_UNIT)?;
            let components = product.components(&roots.nodes);
            // The roots are put in order again only once they have doubled.
            let most_cells = match roots.nodes.len() > 2 * roots.ordered {
                true => CELLS_FOR_A_NODE * components.members.items().len(),
                false => usize::MAX,
            };
            let mut wave = Wave {
                rows: Vec::with_capacity(components.members.len()),
                components,
                sets: Sets::new(),
                columns: Columns::new(graph.vertex_count()),
            };
            wave.make_rows(product, most_cells, &wanted, meter)?;
            if wave.rows.len() == wave.components.members.len() {
                return Ok(wave);
            }
            roots.nodes = tallest_first(product, &wave.components, &roots.nodes);
            roots.ordered = roots.nodes.len();
        }
    }

    /// Leaves the last rows out if the first take more than `most_cells`.
    fn make_rows(
        &mut self,
        product: &Product,
        most_cells: usize,
        wanted: impl Fn(Vertex) -> bool,
        meter: &mut Meter,
    ) -> Result<()> {
        let mut union = Union::default();
        for members in self.components.members.iter() {
            let mut edges = 0;
            for &node in members {
                if let Some(vertex) = product.accepted(node).filter(|&vertex| wanted(vertex)) {
                    match self.columns.of(vertex) {
                        Some(column) => union.add_column(column),
                        None => union.add_novel_column(self.columns.add(vertex)),
                    }
                }
                let successors = product.successors(node);
                for next in successors {
                    // Only this very component has no row yet.
                    if let Some(&row) = self.rows.get(self.components.of[next.index()] as usize) {
                        union.add_set(row);
                    }
                }
                edges += successors.len();
            }
            self.rows.push(union.finish(&mut self.sets)?);
            meter.spend(members.len() + edges / 2 + std::mem::take(&mut union.work) / 2)?;
            meter.weigh(Table::Rows, || self.bytes())?;
            if self.sets.cell_count() > most_cells {
                break;
            }
        }
        Ok(())
    }

    /// The row of a node that a root reaches.
    #[inline]
    pub fn row(&self, node: NodeId) -> SetId {
        self.rows[self.components.of[node.index()] as usize]
    }

    heap_bytes!(components.of, components.members, rows, sets, columns);
}

/// The roots, those of the longest paths first. A wave then numbers long paths without a break,
/// which keeps the runs few however the graph's own vertices are numbered.
fn tallest_first(
    product: &Product,
    components: &Components<NodeId>,
    roots: &[NodeId],
) -> Vec<NodeId> {
    let component = |node: &NodeId| components.of[node.index()] as usize;
    let mut heights: Vec<u32> = Vec::with_capacity(components.members.len());
    for members in components.members.iter() {
        let successors = members.iter().flat_map(|&node| product.successors(node));
        let below = successors.filter_map(|next| heights.get(component(next)));
        heights.push(below.max().map_or(0, |height| height + 1));
    }
    let tallest = heights.iter().copied().max().unwrap_or(0);
    let rank = |root: &NodeId| (tallest - heights[component(root)], *root);
    let ranked: Vec<(u32, NodeId)> = roots.iter().map(rank).collect();
    let sorted = Lists::grouped(tallest as usize + 1, &ranked);
    sorted.items().to_vec()
}
