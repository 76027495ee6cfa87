//! Reading off a solved product which edges a path needs.
//!
//! A path that takes a call's return needs a path through the callee, and one exists that takes only
//! returns found earlier. So the search goes back in time, and ends.

use super::log::Discovery;
use super::meter::Meter;
use super::product::Product;
use crate::base::{Error, Result};
use crate::bits::{Lists, Map, Set, narrow};
use crate::graph::{Edge, Graph, Vertex};

/// Where a call has more discoveries than this, the last before the deadline is tried first. In a
/// derivation of very many rounds it is the one, and going through all would cost a factor more.
const MANY_DISCOVERIES: usize = 64;

/// A path to find: from the node `entry` to acceptance at `to`.
#[derive(Clone, Copy)]
struct Goal {
    entry: u32,
    to: Vertex,
    /// It may use the discoveries before this one.
    deadline: u32,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    search: u32,
    previous: u32,
    /// If `previous` calls, the discovery that led here.
    time: u32,
}

pub(super) struct Trace<'a> {
    graph: &'a Graph,
    product: &'a Product,
    log: &'a [Discovery],
    /// For each node, the times of its discoveries.
    times: Lists<u32>,
    /// The callee of each node that calls.
    callees: Map<u32, u32>,
    visits: Vec<Visit>,
    search: u32,
    queue: Vec<u32>,
    pending: Vec<u32>,
}

impl<'a> Trace<'a> {
    pub fn new(graph: &'a Graph, product: &'a Product, log: &'a [Discovery]) -> Result<Self> {
        narrow(log.len(), "states of a path search")?;
        let times: Vec<(u32, u32)> = log.iter().map(|found| found.caller).zip(0..).collect();
        let callees = product.sites.iter().map(|site| (site.node, site.callee));
        Ok(Trace {
            graph,
            product,
            log,
            times: Lists::grouped(product.node_count(), &times),
            callees: callees.collect(),
            visits: vec![Visit::default(); product.node_count()],
            search: 0,
            queue: Vec::new(),
            pending: Vec::new(),
        })
    }

    /// The graph with only the edges of one path, which must exist, from the node `entry` to `to`.
    pub fn subgraph(&mut self, entry: u32, to: Vertex, meter: &mut Meter) -> Result<Graph> {
        let mut subgraph = Graph::new();
        for _ in self.graph.vertices() {
            subgraph.add_vertex()?;
        }
        // A goal counts as met only after all below it, or it could come to rest on itself.
        let mut met: Set<(u32, Vertex)> = Set::default();
        let deadline = u32::MAX;
        let mut goals = vec![(
            Goal {
                entry,
                to,
                deadline,
            },
            false,
        )];
        while let Some((goal, is_met)) = goals.pop() {
            if is_met {
                met.insert((goal.entry, goal.to));
            } else if !met.contains(&(goal.entry, goal.to)) {
                goals.push((goal, true));
                let mut node = self.find(goal, meter)?;
                while node != goal.entry {
                    let Visit { previous, time, .. } = self.visits[node as usize];
                    goals.extend(self.call(previous, node, time).map(|inner| (inner, false)));
                    if let Some(edge) = self.edge(previous, node) {
                        subgraph.add_edge(edge)?;
                    }
                    node = previous;
                }
            }
        }
        Ok(subgraph)
    }

    /// The accepting node at which a path for `goal` ends.
    fn find(&mut self, goal: Goal, meter: &mut Meter) -> Result<u32> {
        for most_discoveries in [MANY_DISCOVERIES, usize::MAX] {
            if let Some(end) = self.search(goal, most_discoveries, meter)? {
                return Ok(end);
            }
        }
        Err(Error::misuse(
            "a witness was asked of a path that is not there",
        ))
    }

    fn search(&mut self, goal: Goal, most: usize, meter: &mut Meter) -> Result<Option<u32>> {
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
            if self.product.calls(node) {
                let times = self.times.get(node as usize);
                let usable = times.partition_point(|&time| time < goal.deadline);
                for at in if usable > most { usable - 1 } else { 0 }..usable {
                    let time = self.times.get(node as usize)[at];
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

    /// Queues a node, or all that a hub leads to, and returns how many it looked at.
    fn visit(&mut self, node: u32, previous: u32, time: u32) -> usize {
        let (search, mut work) = (self.search, 0);
        self.pending.push(node);
        while let Some(node) = self.pending.pop() {
            work += 1;
            let visit = &mut self.visits[node as usize];
            if visit.search != search {
                *visit = Visit {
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

    /// The goal that is left by a step from a node that calls.
    fn call(&self, previous: u32, node: u32, deadline: u32) -> Option<Goal> {
        let (&entry, (_, to)) = (self.callees.get(&previous)?, self.product.position(node)?);
        Some(Goal {
            entry,
            to,
            deadline,
        })
    }

    /// The edge that a step follows, unless it jumps or calls.
    fn edge(&self, previous: u32, node: u32) -> Option<Edge> {
        let (state, from) = self.product.position(previous)?;
        let (next_state, to) = self.product.position(node)?;
        let moves = self.product.machine.edges.get(state as usize).iter();
        (moves.filter(|step| step.to == next_state))
            .map(|step| Edge::new(from, step.symbol.letter(), to))
            .find(|&edge| self.graph.has_edge(edge))
    }
}
