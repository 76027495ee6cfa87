//! The derivation of an edge from those of a graph.

use crate::bits::{Id, IdVec, Lists, heap_bytes, id};
use crate::grammar::{Grammar, Letter, Pair};
use crate::graph::{Edge, Vertex};

id! { pub(crate) struct DagNode }

/// Edges, each in the graph or derived by a production from earlier ones. The last is the root.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dag {
    nodes: IdVec<DagNode, (Edge, Option<Pair>)>,
    /// In the order of the production's body as it is written.
    children: Lists<DagNode>,
}

impl Dag {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.children.clear();
    }

    #[inline]
    pub fn push(
        &mut self,
        edge: Edge,
        pair: Option<Pair>,
        children: impl IntoIterator<Item = DagNode>,
    ) -> DagNode {
        self.nodes.push((edge, pair));
        self.children.push(children);
        self.root()
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = DagNode> + use<> {
        self.nodes.ids()
    }

    #[inline]
    pub fn root(&self) -> DagNode {
        DagNode::at(self.len() - 1)
    }

    #[inline]
    pub fn edge(&self, node: DagNode) -> Edge {
        self.nodes[node].0
    }

    /// The production that derives a node, or `None` for an edge of the graph.
    #[inline]
    pub fn pair(&self, node: DagNode) -> Option<Pair> {
        self.nodes[node].1
    }

    #[inline]
    pub fn children(&self, node: DagNode) -> &[DagNode] {
        self.children.get(node)
    }

    /// Where a node's edge starts and ends when it is walked along `letter`.
    #[inline]
    pub fn ends(&self, node: DagNode, letter: Letter) -> [Vertex; 2] {
        let Edge { source, target, .. } = self.edge(node);
        if letter.is_converse() {
            [target, source]
        } else {
            [source, target]
        }
    }

    /// The vertices of the Horn step that derives a node by `pair`.
    #[inline]
    pub fn path<'a>(
        &'a self,
        grammar: &'a Grammar,
        node: DagNode,
        pair: Pair,
    ) -> impl Iterator<Item = Vertex> + 'a {
        let parts = self.children(node).iter().zip(grammar.body(pair));
        let [start, _] = self.ends(node, grammar.head(pair));
        std::iter::once(start).chain(parts.map(|(&child, &letter)| self.ends(child, letter)[1]))
    }

    heap_bytes!(nodes, children);
}
