//! The product of a machine with a graph, as far as the sources reach it.
//!
//! A node is a state at a vertex. One that calls has a single successor, its *summary*, which leads
//! to all the nodes where the call is known to return. Calls that return to the same nodes share a
//! *hub*: a node that only fans out.

use super::index::NodeIndex;
use super::machine::Machine;
use super::meter::Meter;
use crate::base::Result;
use crate::bits::{Components, bytes_of, narrow};
use crate::graph::{Graph, Vertex};
use crate::path::automata::Move;

/// The state of a hub.
const HUB: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Node {
    state: u32,
    vertex: Vertex,
    /// Where its successors lie, in `edges` or `hub_edges`.
    start: u32,
    end: u32,
}

/// A node that calls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub node: u32,
    /// The callee's first state, at the same vertex.
    pub callee: u32,
    pub returns_to: u32,
    /// The number of nodes where it is known to return.
    pub returns: u32,
}

#[derive(Debug)]
pub(super) struct Product {
    pub machine: Machine,
    pub sites: Vec<Site>,
    index: NodeIndex,
    nodes: Vec<Node>,
    edges: Vec<u32>,
    /// The nodes before this one have their successors.
    expanded: usize,
    hub_edges: Vec<u32>,
    /// Those past `hubs_in_use` wait to be reused.
    hubs: Vec<u32>,
    hubs_in_use: usize,
}

impl Product {
    /// The hub that leads nowhere.
    pub const NOWHERE: u32 = 0;

    pub fn new(machine: Machine, graph: &Graph) -> Self {
        Product {
            index: NodeIndex::new(machine.state_count(), graph.vertex_count()),
            machine,
            sites: Vec::new(),
            nodes: vec![Node::new(HUB, Vertex(0))],
            edges: Vec::new(),
            expanded: 0,
            hub_edges: Vec::new(),
            hubs: Vec::new(),
            hubs_in_use: 0,
        }
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node of a state at a vertex. A new one has no successors until [`Self::expand`].
    #[inline]
    pub fn node(&mut self, state: u32, vertex: Vertex) -> u32 {
        intern(&mut self.index, &mut self.nodes, state, vertex)
    }

    /// The state and vertex of a node, or `None` for a hub.
    #[inline]
    pub fn position(&self, node: u32) -> Option<(u32, Vertex)> {
        let Node { state, vertex, .. } = self.nodes[node as usize];
        (state != HUB).then_some((state, vertex))
    }

    /// The vertex of a node whose state accepts.
    #[inline]
    pub fn accepted(&self, node: u32) -> Option<Vertex> {
        let Node { state, vertex, .. } = self.nodes[node as usize];
        (self.machine.accepting.get(state as usize) == Some(&true)).then_some(vertex)
    }

    /// Whether a node calls.
    #[inline]
    pub fn calls(&self, node: u32) -> bool {
        let state = self.nodes[node as usize].state;
        matches!(self.machine.calls.get(state as usize), Some(Some(_)))
    }

    #[inline]
    pub fn successors(&self, node: u32) -> &[u32] {
        let node = &self.nodes[node as usize];
        let edges = if node.state == HUB {
            &self.hub_edges
        } else {
            &self.edges
        };
        &edges[node.start as usize..node.end as usize]
    }

    pub fn components(&self, roots: &[u32]) -> Components {
        let successors = |node: usize| self.successors(node as u32);
        Components::reached_from(roots.iter().copied(), self.nodes.len(), successors)
    }

    /// The vertices where a run from any of `roots` accepts, in order.
    pub fn image(&self, roots: &[u32]) -> Vec<Vertex> {
        let reached = self.components(roots).members;
        let accepted = reached
            .items()
            .iter()
            .filter_map(|&node| self.accepted(node));
        let mut vertices: Vec<Vertex> = accepted.collect();
        vertices.sort_unstable();
        vertices.dedup();
        vertices
    }

    /// Gives every new node its successors, and so on for those.
    pub fn expand(&mut self, graph: &Graph, meter: &mut Meter) -> Result<()> {
        let Product {
            machine,
            index,
            nodes,
            edges,
            ..
        } = self;
        while let Some(&Node { state, vertex, .. }) = nodes.get(self.expanded) {
            let (node, start) = (self.expanded, edges.len());
            self.expanded += 1;
            if state == HUB {
                continue;
            }
            if let Some(call) = machine.calls[state as usize] {
                edges.push(Self::NOWHERE);
                self.sites.push(Site {
                    node: node as u32,
                    callee: intern(index, nodes, call.entry, vertex),
                    returns_to: call.returns_to,
                    returns: 0,
                });
            } else {
                let moves = machine.edges.get(state as usize);
                Move::join(moves, graph.adjacent(vertex), |step, row| {
                    (graph.rows().members(row))
                        .for_each(|next| edges.push(intern(index, nodes, step.to, Vertex(next))));
                });
                for &next in machine.jumps.get(state as usize) {
                    edges.push(intern(index, nodes, next, vertex));
                }
            }
            narrow(nodes.len().max(edges.len()), "states of a path search")?;
            (nodes[node].start, nodes[node].end) = (start as u32, edges.len() as u32);
            meter.spend(1 + edges.len() - start)?;
        }
        Ok(())
    }

    /// A node that leads to `targets` and nowhere else.
    pub fn hub(&mut self, targets: &[u32]) -> Result<u32> {
        match *targets {
            [] => return Ok(Self::NOWHERE),
            [only] => return Ok(only),
            _ => {}
        }
        if self.hubs_in_use == self.hubs.len() {
            self.hubs.push(self.nodes.len() as u32);
            self.nodes.push(Node::new(HUB, Vertex(0)));
        }
        let hub = self.hubs[self.hubs_in_use];
        self.hubs_in_use += 1;
        let node = &mut self.nodes[hub as usize];
        node.start = self.hub_edges.len() as u32;
        self.hub_edges.extend_from_slice(targets);
        node.end = narrow(self.hub_edges.len(), "states of a path search")?;
        Ok(hub)
    }

    /// Frees all hubs. Every site must then get a new summary.
    pub fn forget_hubs(&mut self) {
        self.hubs_in_use = 0;
        self.hub_edges.clear();
    }

    /// The summary of a node that calls.
    #[inline]
    pub fn summary(&self, node: u32) -> u32 {
        self.successors(node)[0]
    }

    #[inline]
    pub fn set_summary(&mut self, node: u32, summary: u32) {
        self.edges[self.nodes[node as usize].start as usize] = summary;
    }

    pub fn bytes(&self) -> usize {
        let edges = bytes_of(&self.edges) + bytes_of(&self.hub_edges) + bytes_of(&self.hubs);
        let nodes = bytes_of(&self.nodes) + bytes_of(&self.sites) + self.index.bytes();
        self.machine.bytes() + nodes + edges
    }
}

impl Node {
    fn new(state: u32, vertex: Vertex) -> Self {
        Node {
            state,
            vertex,
            start: 0,
            end: 0,
        }
    }
}

#[inline]
fn intern(index: &mut NodeIndex, nodes: &mut Vec<Node>, state: u32, vertex: Vertex) -> u32 {
    let node = index.get_or_insert(state, vertex, nodes.len() as u32);
    if node as usize == nodes.len() {
        nodes.push(Node::new(state, vertex));
    }
    node
}
