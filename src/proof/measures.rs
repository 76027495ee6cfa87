//! The paper's measures of a derivation.

use super::{Checker, Derivation, Inference};
use crate::base::{Budget, Result};
use crate::calculus::{Calculus, SequentConstraint};
use crate::graph::{Graph, Label, Vertex};

/// What [`Derivation::measure`] finds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measures {
    /// The number of steps, open leaves included.
    pub steps: usize,
    /// How many of them apply a Horn rule.
    pub horn_steps: usize,
    /// How many of them are open leaves. A proof has none.
    pub open_leaves: usize,
    /// The paper's q: the number of distinct g-sequents, told apart by their 128-bit fingerprints.
    pub quantity: usize,
    /// Vertices plus edges of the largest g-sequent.
    pub largest: usize,
    /// The paper's s: `largest` times `quantity`.
    pub size: u64,
    /// Whether it has no open leaf, and its goal is one vertex with no edge.
    pub complete: bool,
    /// Whether every g-sequent is a polytree.
    pub polytree: bool,
    /// Whether every g-sequent is a tree: a polytree whose edges all lead away from one root.
    pub tree: bool,
}

fn has_one_parent_at_most(graph: &Graph, vertex: Vertex) -> bool {
    let incoming = graph
        .adjacent(vertex)
        .iter()
        .filter(|entry| entry.letter.is_converse());
    incoming.map(|entry| entry.row.len()).sum::<usize>() <= 1
}

impl<L: Label> Derivation<L> {
    /// Checks it as [`check_with_assumptions`](Self::check_with_assumptions) does, and measures it.
    ///
    /// Counting the g-sequents takes 16 bytes a step, and a sort.
    pub fn measure<S>(
        &self,
        calculus: &Calculus<S>,
        store: &mut S::Store,
        budget: &mut Budget,
    ) -> Result<Measures>
    where
        S: SequentConstraint<Label = L>,
    {
        let goal = self.goal.graph();
        let mut measures = Measures {
            steps: self.len(),
            open_leaves: self.steps.open_leaves(),
            complete: self.steps.open_leaves() == 0
                && goal.vertex_count() == 1
                && goal.edge_count() == 0,
            polytree: goal.is_polytree(),
            tree: goal
                .vertices()
                .all(|vertex| has_one_parent_at_most(goal, vertex)),
            ..Measures::default()
        };
        let mut fingerprints = Vec::with_capacity(self.len());
        let mut checker = Checker::new(calculus, self);
        while let Some(step) = checker.step()? {
            let (gsequent, graph) = (checker.gsequent(), checker.gsequent().graph());
            fingerprints.push(gsequent.fingerprint());
            measures.horn_steps += usize::from(matches!(step.inference, Inference::Horn(_)));
            measures.largest = measures.largest.max(gsequent.size());
            // A step adds or removes one edge, or attaches one vertex, so counting is enough.
            measures.polytree &= graph.edge_count() + 1 == graph.vertex_count();
            checker.take(step, store, budget)?;
            if let Inference::Rule(rule) = step.inference {
                let links = calculus.rules()[rule.index()].links().iter();
                let mut adopted = links
                    .filter(|link| link.1.is_converse())
                    .map(|link| step.vertices[link.0]);
                measures.tree &=
                    adopted.all(|old| has_one_parent_at_most(checker.gsequent().graph(), old));
            }
        }
        fingerprints.sort_unstable();
        fingerprints.dedup();
        measures.quantity = fingerprints.len();
        measures.size = measures.largest as u64 * measures.quantity as u64;
        measures.tree &= measures.polytree;
        Ok(measures)
    }
}
