//! One pair in a finite automaton's language: breadth-first from both ends, the cheaper end first.

use super::forget;
use super::landmarks::{Landmark, Landmarks};
use crate::base::{Budget, Result};
use crate::bits::{Map, heap_bytes, narrow};
use crate::grammar::Letter;
use crate::graph::{Adjacent, Graph, Vertex};
use crate::path::automata::{Automaton, Move, Symbol};
use crate::path::witness::Piece;

/// A landmark is left at every so many edges of a path.
const LANDMARK_SPACING: usize = 16;
const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// A state of the product, with the way that the search came to it. A root is its own parent.
#[derive(Clone, Copy, Debug)]
struct ReachedVertex {
    state: u32,
    vertex: Vertex,
    parent: u32,
    letter: Letter,
}

/// The search from one end.
#[derive(Debug, Default)]
struct SearchFront {
    nodes: Vec<ReachedVertex>,
    /// The first node at each vertex. An entry counts only if that node agrees, so none is ever reset.
    first_at: Vec<u32>,
    /// The other nodes at a vertex.
    others: Map<(u32, Vertex), u32>,
    expanded: usize,
    work: usize,
}

impl SearchFront {
    fn reset(&mut self, vertices: usize) {
        if !self.others.is_empty() {
            forget(
                &mut self.others,
                self.nodes.iter().map(|node| (node.state, node.vertex)),
            );
        }
        self.nodes.clear();
        if self.first_at.len() < vertices {
            self.first_at.resize(vertices, 0);
        }
        (self.expanded, self.work) = (0, 0);
    }

    #[inline]
    fn first(&self, vertex: Vertex) -> Option<(u32, u32)> {
        let index = self.first_at[vertex.index()];
        let node = self
            .nodes
            .get(index as usize)
            .filter(|node| node.vertex == vertex)?;
        Some((index, node.state))
    }

    #[inline(always)]
    fn find(&self, state: u32, vertex: Vertex) -> Option<u32> {
        let (index, first_state) = self.first(vertex)?;
        if first_state == state {
            Some(index)
        } else {
            self.find_other(state, vertex)
        }
    }

    #[inline(never)]
    fn find_other(&self, state: u32, vertex: Vertex) -> Option<u32> {
        self.others.get(&(state, vertex)).copied()
    }

    #[inline(never)]
    fn insert_other(&mut self, node: ReachedVertex, index: u32) -> Option<()> {
        self.others
            .try_insert((node.state, node.vertex), index)
            .ok()
            .map(drop)
    }

    /// Adds a node unless its state and vertex have one, and returns its index.
    #[inline(always)]
    fn insert(&mut self, node: ReachedVertex) -> Option<u32> {
        let index = self.nodes.len() as u32;
        match self.first(node.vertex) {
            None => self.first_at[node.vertex.index()] = index,
            Some((_, state)) if state == node.state => return None,
            Some(_) => self.insert_other(node, index)?,
        }
        self.nodes.push(node);
        Some(index)
    }

    fn insert_root(&mut self, state: u32, vertex: Vertex) {
        self.insert(ReachedVertex {
            state,
            vertex,
            parent: self.nodes.len() as u32,
            letter: Letter(0),
        });
    }

    /// The nodes from this one back to its root, the root left out.
    fn trace(&self, index: u32) -> impl Iterator<Item = &ReachedVertex> {
        let chain = std::iter::successors(Some(index), |&at| Some(self.nodes[at as usize].parent));
        chain.map_while(|at| Some(&self.nodes[at as usize]).filter(|node| node.parent != at))
    }

    heap_bytes!(nodes, first_at, others);
}

/// About how many edges the moves follow at a vertex. Where there are few, it does not look closer.
#[inline]
fn fan_out(moves: &[Move], adjacent: &[Adjacent]) -> usize {
    match adjacent {
        [only] if only.row.len() <= 2 => only.row.len(),
        [one, other] if one.row.len() + other.row.len() <= 4 => one.row.len() + other.row.len(),
        _ => {
            let mut edges = 0;
            Move::join(moves, adjacent, |_, row| edges += row.len());
            edges
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Meeting {
    sides: [SearchFront; 2],
    /// Where each side's part of the last path ends. A side that a landmark stood in for has none.
    met: [Option<u32>; 2],
    landmarks: Landmarks,
}

impl Meeting {
    /// Whether a path joins the two `ends`. Given the `number` that the finder has for this language,
    /// it uses and leaves landmarks; without one, [`Self::spell`] can give the path.
    pub fn run(
        &mut self,
        graph: &Graph,
        automaton: &Automaton,
        ends: [Vertex; 2],
        number: Option<u32>,
        budget: &mut Budget,
    ) -> Result<bool> {
        self.landmarks.catch_up(graph);
        self.sides
            .iter_mut()
            .for_each(|side| side.reset(graph.vertex_count()));
        self.sides[FORWARD].insert_root(0, ends[FORWARD]);
        for &state in automaton.finals() {
            self.sides[BACKWARD].insert_root(state, ends[BACKWARD]);
        }
        self.met = [Some(0), self.sides[BACKWARD].find(0, ends[FORWARD])];
        let mut found = self.met[BACKWARD].is_some();
        let moves = |side: usize, state: u32| match side {
            FORWARD => automaton.edges(state),
            _ => automaton.reversed_edges(state),
        };
        let landmark = |number: u32, side: usize, node: &ReachedVertex| {
            let search = 2 * number + side as u32;
            Landmark {
                search,
                end: ends[side],
                state: node.state,
                vertex: node.vertex,
            }
        };
        // What a side will have spent once its next node is expanded, or `None` if it has no such node.
        let cost = |index: usize, side: &SearchFront| {
            let node = side.nodes.get(side.expanded)?;
            Some(side.work + 1 + fan_out(moves(index, node.state), graph.adjacent(node.vertex)))
        };
        let mut costs = [FORWARD, BACKWARD].map(|index| cost(index, &self.sides[index]));
        while !found {
            let [Some(ahead), Some(behind)] = costs else {
                return Ok(false);
            };
            let [forward, backward] = &mut self.sides;
            let (near, work, side, far) = match ahead < behind {
                true => (FORWARD, ahead, forward, &*backward),
                false => (BACKWARD, behind, backward, &*forward),
            };
            budget.spend_on(work - side.work)?;
            narrow(work, "states of a path search")?;
            let (parent, from) = (side.expanded as u32, side.nodes[side.expanded]);
            (side.expanded, side.work) = (side.expanded + 1, work);
            Move::join(
                moves(near, from.state),
                graph.adjacent(from.vertex),
                |step, row| {
                    let meets = |vertex| {
                        let node = ReachedVertex {
                            state: step.to,
                            vertex: Vertex(vertex),
                            parent,
                            letter: step.symbol.letter(),
                        };
                        let Some(index) = side.insert(node) else {
                            return false;
                        };
                        let other = far.find(node.state, node.vertex);
                        let is_landmark =
                            |number| self.landmarks.contains(landmark(number, 1 - near, &node));
                        let meets = other.is_some() || number.is_some_and(is_landmark);
                        if meets {
                            (self.met[near], self.met[1 - near]) = (Some(index), other);
                        }
                        meets
                    };
                    found = found || graph.rows().any(row, meets);
                },
            );
            costs[near] = if found { None } else { cost(near, side) };
        }
        for (side, met) in self.sides.iter().zip(self.met) {
            let (Some(number), Some(end), true) = (number, met, side.expanded > LANDMARK_SPACING)
            else {
                continue;
            };
            for node in side
                .trace(end)
                .skip(LANDMARK_SPACING)
                .step_by(LANDMARK_SPACING)
            {
                self.landmarks
                    .insert(graph, landmark(number, FORWARD, node));
                self.landmarks
                    .insert(graph, landmark(number, BACKWARD, node));
            }
        }
        Ok(true)
    }

    /// Appends the path that the last run found.
    pub fn spell(&self, word: &mut Vec<Piece>) {
        let [Some(ahead), Some(behind)] = self.met else {
            return;
        };
        let [forward, backward] = &self.sides;
        let start = word.len();
        word.extend(
            forward
                .trace(ahead)
                .map(|node| Piece::new(Symbol::edge(node.letter), node.vertex)),
        );
        word[start..].reverse();
        word.extend(backward.trace(behind).map(|node| {
            let next = backward.nodes[node.parent as usize].vertex;
            Piece::new(Symbol::edge(node.letter.converse()), next)
        }));
    }

    /// For when the finder numbers its languages afresh.
    pub fn forget_landmarks(&mut self) {
        self.landmarks.keep(0);
    }

    pub fn bytes(&self) -> usize {
        self.sides.iter().map(SearchFront::bytes).sum::<usize>() + self.landmarks.bytes()
    }
}
