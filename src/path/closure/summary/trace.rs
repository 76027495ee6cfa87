//! Reading off a solved product which edges a path needs.
//!
//! A path that takes a summary edge needs a path through the callee, and one exists that takes only
//! summary edges found earlier. So the search goes back in time, and ends.

use super::node_index::NodeId;
use super::product::{COUNTED, Discovery, Product};
use crate::base::{Error, Result};
use crate::bits::{IdVec, Lists, Map, Set, bytes_of, narrow};
use crate::graph::{Edge, Graph, Vertex};
use crate::path::closure::machine::State;
use crate::path::closure::meter::{Meter, Table};

/// Where a site has more discoveries than this, the last before the deadline is tried first. In a
/// derivation of very many rounds it is the one, and going through all would cost a factor more.
const MANY_DISCOVERIES: usize = 64;

/// A position in the product's log.
type Time = u32;

/// A path to find: from the node `entry` to acceptance at `to`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct WantedPath {
    entry: NodeId,
    to: Vertex,
}

enum TracingTask {
    /// It may use the discoveries before the deadline.
    Find { goal: WantedPath, deadline: Time },
    /// A goal counts as met only after all below it, or it could come to rest on itself.
    MarkMet(WantedPath),
}

#[derive(Clone, Copy)]
struct TracedNode {
    /// The number of the last search that came here.
    search: u32,
    previous: NodeId,
    /// If `previous` calls, the discovery that led here.
    time: Time,
}

pub(super) struct Trace<'a> {
    graph: &'a Graph,
    product: &'a Product,
    log: &'a [Discovery],
    /// By node: the times of its discoveries.
    times: Lists<Time>,
    /// The callee of each node that calls.
    callees: Map<NodeId, NodeId>,
    visits: IdVec<NodeId, TracedNode>,
    search: u32,
    queue: Vec<NodeId>,
    pending: Vec<NodeId>,
}

impl<'a> Trace<'a> {
    pub fn new(graph: &'a Graph, product: &'a Product) -> Result<Self> {
        let log = product.log.as_deref().unwrap_or_default();
        narrow(log.len(), COUNTED)?;
        let times: Vec<(u32, Time)> = log.iter().map(|found| found.caller.0).zip(0..).collect();
        let callees = product.sites.iter().map(|site| (site.node, site.callee));
        let unvisited = TracedNode {
            search: 0,
            previous: Product::NOWHERE,
            time: 0,
        };
        Ok(Trace {
            graph,
            product,
            log,
            times: Lists::grouped(product.node_count(), &times),
            callees: callees.collect(),
            visits: vec![unvisited; product.node_count()].into(),
            search: 0,
            queue: Vec::new(),
            pending: Vec::new(),
        })
    }

    /// The graph with only the edges of one path, which must exist, from the node `entry` to `to`.
    pub fn subgraph(&mut self, entry: NodeId, to: Vertex, meter: &mut Meter) -> Result<Graph> {
        let mut subgraph = Graph::new();
        for _ in self.graph.vertices() {
            subgraph.add_vertex()?;
        }
        let mut met: Set<WantedPath> = Set::default();
        let mut tasks = vec![TracingTask::Find {
            goal: WantedPath { entry, to },
            deadline: Time::MAX,
        }];
        while let Some(task) = tasks.pop() {
            match task {
                TracingTask::MarkMet(goal) => _ = met.insert(goal),
                TracingTask::Find { goal, .. } if met.contains(&goal) => {}
                TracingTask::Find { goal, deadline } => {
                    tasks.push(TracingTask::MarkMet(goal));
                    let mut node = self.find(goal, deadline, meter)?;
                    while node != goal.entry {
                        let TracedNode { previous, time, .. } = self.visits[node];
                        tasks.extend(self.path_through_callee(previous, node, time));
                        if let Some(edge) = self.edge(previous, node) {
                            subgraph.add_edge(edge)?;
                        }
                        node = previous;
                    }
                }
            }
            let search = || self.times.bytes() + self.visits.bytes();
            meter.weigh(Table::Scratch, || {
                search() + bytes_of(&tasks) + met.allocation_size()
            })?;
        }
        Ok(subgraph)
    }

    /// The accepting node at which a path for `goal` ends.
    fn find(&mut self, goal: WantedPath, deadline: Time, meter: &mut Meter) -> Result<NodeId> {
        for most_discoveries in [MANY_DISCOVERIES, usize::MAX] {
            if let Some(end) = self.search(goal, deadline, most_discoveries, meter)? {
                return Ok(end);
            }
        }
        Err(Error::misuse(
            "a witness was asked of a path that is not there",
        ))
    }

    /// Breadth first. At a site with more than `most_discoveries` it takes only the last.
    fn search(
        &mut self,
        goal: WantedPath,
        deadline: Time,
        most_discoveries: usize,
        meter: &mut Meter,
    ) -> Result<Option<NodeId>> {
        self.search = narrow(self.search as usize + 1, "edges of a witness")?;
        self.queue.clear();
        self.visit(goal.entry, goal.entry, 0);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            if self.product.accepted(node) == Some(goal.to) {
                return Ok(Some(node));
            }
            let mut work = 1;
            if self.callees.contains_key(&node) {
                let times = self.times.get(node.index());
                let usable = times.partition_point(|&time| time < deadline);
                let first = if usable > most_discoveries {
                    usable - 1
                } else {
                    0
                };
                for at in first..usable {
                    let time = self.times.get(node.index())[at];
                    work += self.visit(self.log[time as usize].target, node, time);
                }
            } else {
                for &successor in self.product.successors(node) {
                    work += self.visit(successor, node, 0);
                }
            }
            meter.spend(work)?;
        }
        Ok(None)
    }

    /// Queues a node, or all that an auxiliary one leads to, and returns how many it looked at.
    fn visit(&mut self, node: NodeId, previous: NodeId, time: Time) -> usize {
        let search = self.search;
        let mut work = 0;
        self.pending.push(node);
        while let Some(node) = self.pending.pop() {
            work += 1;
            if self.visits[node].search != search {
                self.visits[node] = TracedNode {
                    search,
                    previous,
                    time,
                };
                match self.product.position(node) {
                    Some(_) => self.queue.push(node),
                    None => self.pending.extend(self.product.successors(node)),
                }
            }
        }
        work
    }

    /// The task that a step leaves if it is a summary edge.
    fn path_through_callee(
        &self,
        previous: NodeId,
        node: NodeId,
        deadline: Time,
    ) -> Option<TracingTask> {
        let entry = *self.callees.get(&previous)?;
        let (_, to) = self.product.position(node)?;
        let goal = WantedPath { entry, to };
        Some(TracingTask::Find { goal, deadline })
    }

    /// The edge that a step follows, unless it jumps or calls.
    fn edge(&self, previous: NodeId, node: NodeId) -> Option<Edge> {
        let (state, from) = self.product.position(previous)?;
        let (next_state, to) = self.product.position(node)?;
        let moves = self.product.machine.moves(state).iter();
        moves
            .filter(|step| State(step.to) == next_state)
            .map(|step| Edge::new(from, step.symbol.letter(), to))
            .find(|&edge| self.graph.has_edge(edge))
    }
}
