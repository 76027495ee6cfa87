//! Synthetic graphs.

use super::random::{Random, plain_letters};
use crate::bits::Id;
use crate::{Budget, Edge, Grammar, Graph, Result, Vertex};

/// The shape of a synthetic graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphShape {
    /// Each vertex hangs below a random earlier one.
    #[default]
    Tree,
    /// A tree with each edge in a random direction.
    Polytree,
    /// A polytree, and as many random edges again.
    Sparse,
    /// A polytree, and an edge between each ordered pair with probability 1/4.
    Dense,
}

/// The settings for a synthetic graph.
#[derive(Clone, Debug)]
#[must_use]
pub struct Graphs {
    shape: GraphShape,
    vertices: u32,
    seed: u64,
}

impl Graphs {
    /// A graph of this shape and size.
    pub fn new(shape: GraphShape, vertices: u32) -> Self {
        Graphs {
            shape,
            vertices,
            seed: 0,
        }
    }

    /// Sets the seed, which starts as 0.
    pub fn seed(self, seed: u64) -> Self {
        Graphs { seed, ..self }
    }

    /// The graph. Its edges have the types that no production of `grammar` derives, or any if all are.
    ///
    /// # Errors
    /// The grammar has no edge type, an id would overflow, or the budget ends.
    pub fn generate(&self, grammar: &Grammar, budget: &mut Budget) -> Result<Graph> {
        let (letters, mut random, mut graph) = (
            plain_letters(grammar)?,
            Random::new(self.seed),
            Graph::new(),
        );
        let any_below = |random: &mut Random, bound: u32| Vertex::at(random.below(bound as usize));
        for count in 0..self.vertices {
            budget.spend(1)?;
            let (vertex, letter) = (graph.add_vertex()?, random.pick(&letters));
            let letter = if self.shape == GraphShape::Tree {
                letter
            } else {
                random.turn(letter)
            };
            if count > 0 {
                graph.add_edge(Edge::new(any_below(&mut random, count), letter, vertex))?;
            }
        }
        for source in graph.vertices() {
            match self.shape {
                GraphShape::Tree | GraphShape::Polytree => break,
                GraphShape::Sparse => {
                    graph.add_edge(Edge::new(
                        source,
                        random.pick(&letters),
                        any_below(&mut random, self.vertices),
                    ))?;
                }
                GraphShape::Dense => {
                    budget.spend(self.vertices.into())?;
                    for target in graph.vertices() {
                        if random.one_in(4) {
                            graph.add_edge(Edge::new(source, random.pick(&letters), target))?;
                        }
                    }
                }
            }
        }
        Ok(graph)
    }
}
