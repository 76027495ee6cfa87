//! The relations of a model: the Horn closure of its edges, never written out.

use fixedbitset::FixedBitSet;

use super::super::support::{Allowance, Grouped, Halting};
use crate::{ESystem, Edge, Graph, Letter, PathFinder, Vertex};

pub type Worlds = FixedBitSet;

pub struct Frame {
    system: ESystem,
    /// For each world, the letters that lead to it and from where.
    incoming: Grouped<(Letter, u32)>,
    /// For context-free languages only.
    graph: Graph,
    finder: PathFinder,
    edges: Vec<Edge>,
    pub size: usize,
}

impl Frame {
    pub fn new(system: ESystem, size: usize, edges: &[Edge]) -> Self {
        let both_ways = edges.iter().flat_map(|edge| {
            let [from, to] = [edge.source(), edge.target()].map(|end| end.index() as u32);
            let letter = edge.edge_type().forward();
            [(to, (letter, from)), (from, (letter.converse(), to))]
        });
        Frame {
            system,
            incoming: Grouped::new(size, &both_ways.collect::<Vec<_>>()),
            graph: Graph::new(),
            finder: PathFinder::new(),
            edges: edges.to_vec(),
            size,
        }
    }

    pub fn nowhere(&self) -> Worlds {
        Worlds::with_capacity(self.size)
    }

    pub fn everywhere(&self) -> Worlds {
        complement(self.nowhere())
    }

    /// The worlds that `letter` relates to one of `targets`.
    pub fn before(
        &mut self,
        letter: Letter,
        targets: &Worlds,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Worlds> {
        let language = self.system.language(letter)?;
        let automaton = language.automaton();
        if !automaton.is_finite() {
            while self.graph.vertex_count() < self.size {
                self.graph.add_vertex()?;
            }
            for edge in self.edges.drain(..) {
                self.graph.add_edge(edge)?;
            }
            let mut found = self.nowhere();
            for target in targets.ones().map(|world| Vertex::new(world as u32)) {
                let sources =
                    self.finder
                        .sources(&self.graph, &language, target, allowance.budget)?;
                found.extend(sources.iter().map(|source| source.index()));
            }
            return Ok(found);
        }
        let states = automaton.state_count();
        let arrivals = automaton
            .transitions()
            .map(|t| (t.to as u32, (t.letter, t.from)));
        let arrivals = Grouped::new(states, &arrivals.collect::<Vec<_>>());
        let (mut reached, mut pending) = (vec![self.nowhere(); states], Vec::new());
        for state in (0..states).filter(|&state| automaton.is_accepting(state)) {
            reached[state].clone_from(targets);
            pending.extend(targets.ones().map(|world| (state as u32, world as u32)));
        }
        let mut work = 0;
        while let Some((state, world)) = pending.pop() {
            for &(letter, earlier) in arrivals.get(state) {
                for &(along, source) in self.incoming.get(world) {
                    if along == letter
                        && !reached[earlier].put(source as usize)
                        && !arrivals.get(earlier as u32).is_empty()
                    {
                        pending.push((earlier as u32, source));
                    }
                }
            }
            work += 1;
        }
        allowance.spend(work / 4 + 1)?;
        Ok(reached.swap_remove(0))
    }

    /// Whether no world reaches itself, by steps of the relation.
    pub fn is_acyclic(&mut self, letter: Letter, allowance: &mut Allowance<'_>) -> Halting<bool> {
        let mut endless = self.everywhere();
        loop {
            let longer = self.before(letter, &endless, allowance)?;
            if longer == endless {
                return Ok(endless.is_clear());
            }
            endless = longer;
        }
    }
}

pub fn complement(mut worlds: Worlds) -> Worlds {
    worlds.toggle_range(..);
    worlds
}
