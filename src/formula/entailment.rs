//! A goal with premises.

use super::{Sequent, Side, Term, Terms};
use crate::base::{Diagnostic, Error, Result};
use crate::graph::{Edge, GSequent, Vertex};

/// The claim that a conclusion follows from premises.
///
/// A *local* premise holds at the world where the conclusion is to hold, and a *global* one at every
/// world. In K, `[]p` follows from the global premise `p`, and not from the local one.
///
/// What is claimed may also be a whole [g-sequent](Self::of_gsequent).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entailment {
    conclusion: Term,
    local: Vec<Term>,
    global: Vec<Term>,
    pub(crate) gsequent: Option<GoalGraph>,
    pub(crate) notes: Vec<Diagnostic>,
}

/// A g-sequent as a goal: named vertices, edges, and formulas that are in no normal form yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GoalGraph {
    pub(crate) vertices: Vec<String>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) formulas: Vec<(Vertex, Side, Term)>,
}

impl GoalGraph {
    /// The name of each vertex, by its index. There is at least one.
    pub fn vertices(&self) -> &[String] {
        &self.vertices
    }

    /// Its edges.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Each formula, with its vertex and its side.
    pub fn formulas(&self) -> &[(Vertex, Side, Term)] {
        &self.formulas
    }
}

impl Entailment {
    /// The claim that a formula holds, with no premise yet.
    pub fn new(conclusion: Term) -> Self {
        Entailment {
            conclusion,
            local: Vec::new(),
            global: Vec::new(),
            gsequent: None,
            notes: Vec::new(),
        }
    }

    /// The claim that a g-sequent is valid: wherever its edges lie in a model, a formula on the left
    /// is false at its vertex, or one on the right is true. Local premises hold at its first vertex.
    ///
    /// Its vertices are called `w0`, `w1` and so on, and its [conclusion](Self::conclusion) is `false`.
    ///
    /// # Errors
    /// The g-sequent has no vertex, or the store is full.
    pub fn of_gsequent(terms: &mut Terms, gsequent: &GSequent<Sequent>) -> Result<Self> {
        let graph = gsequent.graph();
        let mut formulas = Vec::new();
        for (vertex, label) in graph.vertices().zip(gsequent.labels()) {
            for side in [Side::Left, Side::Right] {
                formulas.extend(label.formulas(side).map(|formula| (vertex, side, formula)));
            }
        }
        let names = graph
            .vertices()
            .map(|vertex| format!("w{}", vertex.index()));
        let graph = GoalGraph {
            vertices: names.collect(),
            edges: graph.edges().collect(),
            formulas,
        };
        Self::of_graph(terms, graph)
    }

    pub(crate) fn of_graph(terms: &mut Terms, graph: GoalGraph) -> Result<Self> {
        if graph.vertices.is_empty() {
            return Err(Error::bad_input("a goal needs a vertex"));
        }
        Ok(Entailment {
            gsequent: Some(graph),
            ..Entailment::new(terms.name("false")?)
        })
    }

    /// Adds local premises.
    #[must_use]
    pub fn assuming(mut self, premises: impl IntoIterator<Item = Term>) -> Self {
        self.local.extend(premises);
        self
    }

    /// Adds global premises.
    #[must_use]
    pub fn assuming_globally(mut self, premises: impl IntoIterator<Item = Term>) -> Self {
        self.global.extend(premises);
        self
    }

    /// What is to follow.
    pub fn conclusion(&self) -> Term {
        self.conclusion
    }

    /// The g-sequent that is claimed in place of the conclusion, if there is one.
    pub fn gsequent(&self) -> Option<&GoalGraph> {
        self.gsequent.as_ref()
    }

    /// Its local premises.
    pub fn local_premises(&self) -> &[Term] {
        &self.local
    }

    /// Its global premises.
    pub fn global_premises(&self) -> &[Term] {
        &self.global
    }

    /// Its formulas that stand at a vertex: the conclusion or those of the g-sequent, and then the
    /// local premises, which are on the left.
    pub fn placed_formulas(&self) -> impl Iterator<Item = (Vertex, Side, Term)> + '_ {
        let root = Vertex::new(0);
        let conclusion = (self.gsequent.is_none()).then_some((root, Side::Right, self.conclusion));
        let labels = self.gsequent.iter().flat_map(|graph| &graph.formulas);
        let premises = self.local.iter().map(move |&at| (root, Side::Left, at));
        conclusion
            .into_iter()
            .chain(labels.copied())
            .chain(premises)
    }

    /// All its formulas, with the global premises last.
    pub fn formulas(&self) -> impl Iterator<Item = Term> + '_ {
        let placed = self.placed_formulas().map(|(_, _, formula)| formula);
        placed.chain(self.global.iter().copied())
    }

    /// The same claim with each formula changed, as by [`Terms::import`].
    ///
    /// # Errors
    /// Those of `change`.
    pub fn map(mut self, mut change: impl FnMut(Term) -> Result<Term>) -> Result<Self> {
        let labels = self.gsequent.iter_mut().flat_map(|at| &mut at.formulas);
        let premises = self.local.iter_mut().chain(&mut self.global);
        let formulas = premises.chain(labels.map(|(_, _, formula)| formula));
        for formula in std::iter::once(&mut self.conclusion).chain(formulas) {
            *formula = change(*formula)?;
        }
        Ok(self)
    }

    /// If it was [parsed](crate::Logic::parse_entailment), the places that may not mean what was meant.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}
