//! Countermodels, and the model checker that must accept them.

mod checker;
mod frame;
mod writing;

pub(super) use checker::ModelChecker;

use crate::{Edge, Grammar};

/// A finite Kripke model in which a formula fails at world 0.
///
/// Its relations are the closure of its [edges](Self::edges) under the calculus's productions.
#[derive(Clone, Debug)]
pub struct Countermodel {
    grammar: Grammar,
    /// Sorted.
    atoms: Vec<String>,
    /// For each world, positions in `atoms`, ascending.
    worlds: Vec<Vec<u32>>,
    edges: Vec<Edge>,
}

impl Countermodel {
    /// The number of its worlds, which are counted from 0.
    pub fn world_count(&self) -> usize {
        self.worlds.len()
    }

    /// The atoms that are true at a world, in alphabetical order.
    pub fn atoms(&self, world: usize) -> impl Iterator<Item = &str> {
        let numbers = self.worlds.get(world).into_iter().flatten();
        numbers.map(|&number| self.atoms[number as usize].as_str())
    }

    /// Its edges. A vertex's index is its world, and the types are those of the calculus.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }
}

/// An open branch that no rule can extend, folded into a finite graph.
#[derive(Debug, Default)]
pub(super) struct Saturation {
    /// For each vertex, at least the [facts](super::ground::Fact) about atoms.
    pub labels: Vec<Vec<u32>>,
    pub edges: Vec<Edge>,
}
