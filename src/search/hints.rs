//! What another search's proof tells the tableau: which steps and terms to try, and at which vertices.

use smallvec::SmallVec;

use crate::bits::{Map, Set, id};
use crate::{RuleId, Side, Term};

id! {
    /// A vertex, known by the expansions that lead to it from the root.
    pub struct VertexName
}

impl VertexName {
    pub const ROOT: VertexName = VertexName(0);
}

/// A term for a quantifier, to be used once the branch has all its eigenvariables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HintedTerm {
    pub term: Term,
    pub eigenvariables: SmallVec<[Term; 4]>,
}

/// A rule with its principal formula, at the vertices that it involves.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct HintedStep {
    pub rule: RuleId,
    pub formula: Option<Term>,
    pub vertices: SmallVec<[VertexName; 4]>,
}

/// The names of the things that steps introduce. They last from one connection proof to the next.
#[derive(Debug, Default)]
pub struct Naming {
    /// By the parent, and the formula that is expanded there.
    pub vertices: Map<(VertexName, Option<Term>), VertexName>,
    /// By the principal formula: the eigenvariable that it gets at each vertex.
    pub eigenvariables: Map<Option<Term>, Vec<(VertexName, Term)>>,
}

#[derive(Debug, Default)]
pub struct Hints {
    /// In the order in which they were given.
    pub instances: Vec<(Term, HintedTerm)>,
    /// Positions in `instances`, by the quantified formula.
    by_formula: Map<Term, Vec<usize>>,
    pub steps: Set<HintedStep>,
}

impl Hints {
    pub fn terms_for(&self, formula: Term) -> impl Iterator<Item = &HintedTerm> {
        let positions = self.by_formula.get(&formula).into_iter().flatten();
        positions.map(|&position| &self.instances[position].1)
    }

    pub fn add_term(&mut self, formula: Term, term: &HintedTerm) {
        if self.terms_for(formula).all(|known| known.term != term.term) {
            self.by_formula
                .entry(formula)
                .or_default()
                .push(self.instances.len());
            self.instances.push((formula, term.clone()));
        }
    }
}

/// How closely a tableau follows hints.
#[derive(Clone, Copy, Debug)]
pub struct Guide<'a> {
    pub hints: &'a Hints,
    pub naming: &'a Naming,
    /// Whether it takes only the hinted steps. If not, it takes any step but with the hinted terms.
    pub is_strict: bool,
}

/// Some steps, each as its rule with one of the formulas that it needs, or with none.
pub type StepSet = Set<(RuleId, Option<Term>)>;

/// What a refutation in the birelational semantics tells the tableau.
#[derive(Debug, Default)]
pub struct RefutationOutline {
    /// The steps that the goal needs, until a pair closes the branch.
    pub steps: StepSet,
    /// The steps that each pair needs in turn. They may prove too few, since the tableau takes a formula
    /// out where the refutation used it again. Then they are replaced by `None`, which allows all.
    pub pairs: Vec<Option<StepSet>>,
    /// For a formula on one side, those that it is a pair with.
    pub partners: Map<(Side, Term), Vec<Partner>>,
}

/// A formula with its side, and the position of a pair that it belongs to.
pub type Partner = (Side, Term, usize);
