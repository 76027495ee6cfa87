//! The product of a machine with a graph, as far as the sources reach it.
//!
//! Summary edges are stored factored. A call site has one successor, its *summary*: its only return,
//! or else an *auxiliary node*, which has no state and leads to returns and to other auxiliary nodes.

use super::node_index::{NodeId, NodeIndex};
use crate::base::Result;
use crate::bits::{Components, Id, IdVec, MaybeId, bytes_of, id, narrow, reserve};
use crate::graph::{Graph, Vertex};
use crate::path::automata::Move;
use crate::path::closure::machine::{Machine, State};
use crate::path::closure::meter::{Meter, Table};

/// What ids count, for the message if they overflow.
pub(super) const COUNTED: &str = "states of a path search";

id! {
    /// A call site.
    pub(super) struct SiteId
}

#[derive(Clone, Copy, Debug)]
struct ProductNode {
    /// None for an auxiliary node.
    state: MaybeId<State>,
    vertex: Vertex,
    /// Where its successors lie, in `edges` or `auxiliary_edges`.
    start: u32,
    end: u32,
}

impl ProductNode {
    const AUXILIARY: ProductNode = ProductNode {
        state: MaybeId::NONE,
        vertex: Vertex(0),
        start: 0,
        end: 0,
    };
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub node: NodeId,
    pub callee: NodeId,
    pub returns_to: State,
    /// The number of returns that it is known to have.
    pub return_count: u32,
}

/// A call site, and a return of it or an auxiliary node of such. It follows from earlier discoveries.
#[derive(Clone, Copy, Debug)]
pub(super) struct Discovery {
    pub caller: NodeId,
    pub target: NodeId,
}

#[derive(Debug)]
struct Nodes {
    all: IdVec<NodeId, ProductNode>,
    index: NodeIndex,
}

impl Nodes {
    #[inline]
    fn intern(&mut self, state: State, vertex: Vertex) -> NodeId {
        let fresh = self.all.next_id();
        let node = self.index.get_or_insert(state, vertex, fresh);
        if node == fresh {
            self.all.push(ProductNode {
                state: state.into(),
                vertex,
                ..ProductNode::AUXILIARY
            });
        }
        node
    }
}

#[derive(Debug)]
pub(super) struct Product {
    pub machine: Machine,
    pub sites: IdVec<SiteId, Site>,
    /// The order in which returns were found, or `None` where no witness will be asked for.
    pub log: Option<Vec<Discovery>>,
    nodes: Nodes,
    edges: Vec<NodeId>,
    /// The nodes before this one have their successors.
    expanded: usize,
    auxiliary_edges: Vec<NodeId>,
    /// Those past `auxiliaries_in_use` wait to be reused.
    auxiliaries: Vec<NodeId>,
    auxiliaries_in_use: usize,
}

impl Product {
    /// The auxiliary node that leads nowhere.
    pub const NOWHERE: NodeId = NodeId(0);

    pub fn new(machine: Machine, graph: &Graph) -> Self {
        Product {
            nodes: Nodes {
                all: vec![ProductNode::AUXILIARY].into(),
                index: NodeIndex::new(machine.state_count(), graph.vertex_count()),
            },
            machine,
            sites: IdVec::default(),
            log: None,
            edges: Vec::new(),
            expanded: 0,
            auxiliary_edges: Vec::new(),
            auxiliaries: Vec::new(),
            auxiliaries_in_use: 0,
        }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.all.len()
    }

    /// The node of a state at a vertex. A new one has no successors until [`Self::expand`].
    #[inline]
    pub fn node(&mut self, state: State, vertex: Vertex) -> NodeId {
        self.nodes.intern(state, vertex)
    }

    /// The state and vertex of a node, unless it is auxiliary.
    #[inline]
    pub fn position(&self, node: NodeId) -> Option<(State, Vertex)> {
        let ProductNode { state, vertex, .. } = self.nodes.all[node];
        Some((state.get()?, vertex))
    }

    /// The vertex of a node whose state accepts.
    #[inline]
    pub fn accepted(&self, node: NodeId) -> Option<Vertex> {
        let (state, vertex) = self.position(node)?;
        self.machine.accepts(state).then_some(vertex)
    }

    #[inline]
    pub fn successors(&self, node: NodeId) -> &[NodeId] {
        let node = &self.nodes.all[node];
        let edges = match node.state.get() {
            Some(_) => &self.edges,
            None => &self.auxiliary_edges,
        };
        &edges[node.start as usize..node.end as usize]
    }

    pub fn components(&self, roots: &[NodeId]) -> Components<NodeId> {
        let successors = |node: usize| self.successors(NodeId::at(node));
        Components::reached_from(roots.iter().copied(), self.node_count(), successors)
    }

    /// The vertices where a run from any of `roots` accepts, in order.
    pub fn image(&self, roots: &[NodeId]) -> Vec<Vertex> {
        let components = self.components(roots);
        let reached = components.members.items().iter();
        let mut vertices: Vec<Vertex> = reached.filter_map(|&node| self.accepted(node)).collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Gives every new node its successors, and so on for those.
    pub fn expand(&mut self, graph: &Graph, meter: &mut Meter) -> Result<()> {
        while let Some(&ProductNode { state, vertex, .. }) = self.nodes.all.get(self.expanded) {
            let node = NodeId::at(self.expanded);
            self.expanded += 1;
            let Some(state) = state.get() else {
                continue;
            };
            let Product {
                machine,
                nodes,
                edges,
                ..
            } = self;
            let start = edges.len();
            if let Some(call) = machine.call(state) {
                edges.push(Self::NOWHERE);
                self.sites.push(Site {
                    node,
                    callee: nodes.intern(call.entry, vertex),
                    returns_to: call.returns_to,
                    return_count: 0,
                });
            } else {
                Move::join(machine.moves(state), graph.adjacent(vertex), |step, row| {
                    let ends = graph.rows().members(row).map(Vertex);
                    ends.for_each(|end| edges.push(nodes.intern(State(step.to), end)));
                });
                for &next in machine.jumps(state) {
                    edges.push(nodes.intern(next, vertex));
                }
            }
            narrow(nodes.all.len().max(edges.len()), COUNTED)?;
            let stored = &mut nodes.all[node];
            stored.start = start as u32;
            stored.end = edges.len() as u32;
            meter.spend(1 + edges.len() - start)?;
            meter.weigh(Table::Product, || self.bytes())?;
        }
        Ok(())
    }

    /// A node that leads to `targets` and nowhere else, or that is the one target.
    pub fn fan_out(&mut self, targets: &[NodeId]) -> Result<NodeId> {
        match *targets {
            [] => return Ok(Self::NOWHERE),
            [only] => return Ok(only),
            _ => {}
        }
        if self.auxiliaries_in_use == self.auxiliaries.len() {
            self.auxiliaries
                .push(self.nodes.all.push(ProductNode::AUXILIARY));
        }
        let auxiliary = self.auxiliaries[self.auxiliaries_in_use];
        self.auxiliaries_in_use += 1;
        let node = &mut self.nodes.all[auxiliary];
        node.start = self.auxiliary_edges.len() as u32;
        reserve(&mut self.auxiliary_edges, targets.len())?;
        self.auxiliary_edges.extend_from_slice(targets);
        node.end = narrow(self.auxiliary_edges.len(), COUNTED)?;
        Ok(auxiliary)
    }

    /// Frees the auxiliary nodes, unless a log names them. Every site must then get a new summary.
    pub fn forget_summaries(&mut self) {
        if self.log.is_none() {
            self.auxiliaries_in_use = 0;
            self.auxiliary_edges.clear();
        }
    }

    /// The summary of a node that calls.
    #[inline]
    pub fn summary(&self, caller: NodeId) -> NodeId {
        self.successors(caller)[0]
    }

    #[inline]
    pub fn set_summary(&mut self, caller: NodeId, summary: NodeId) {
        self.edges[self.nodes.all[caller].start as usize] = summary;
    }

    #[inline]
    pub fn record(&mut self, discovery: Discovery) {
        if let Some(log) = &mut self.log {
            log.push(discovery);
        }
    }

    pub fn bytes(&self) -> usize {
        let nodes = self.nodes.all.bytes() + self.nodes.index.bytes() + self.sites.bytes();
        let auxiliaries = bytes_of(&self.auxiliaries) + bytes_of(&self.auxiliary_edges);
        let log = self.log.as_ref().map_or(0, bytes_of);
        self.machine.bytes() + nodes + bytes_of(&self.edges) + auxiliaries + log
    }
}
