//! The part of a g-sequent that is shown when a long proof is shortened. It consists of the formulas
//! and edges that the step below has added, and those that the step above reads. Everything else is
//! context, and is replaced by dots.

use super::reason::{Cursor, Justification};
use crate::bits::{Map, Set};
use crate::{
    Calculus, Edge, FormulaRule, GSequent, Inference, Result, Sequent, Side, Step, Term, Terms,
    Vertex,
};

/// A formula where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Member {
    pub vertex: Vertex,
    pub side: Side,
    pub formula: Term,
}

/// What the conclusion of a step held, to tell what is new in its premises.
pub(super) struct Snapshot {
    vertex_count: usize,
    edges: Set<Edge>,
    copies: Map<Member, usize>,
}

impl Snapshot {
    pub fn new(gsequent: &GSequent<Sequent>) -> Self {
        let graph = gsequent.graph();
        let mut copies = Map::default();
        for (vertex, label) in graph.vertices().zip(gsequent.labels()) {
            for (side, formula) in label.members() {
                copies.insert(
                    Member {
                        vertex,
                        side,
                        formula,
                    },
                    label.copies(side, formula),
                );
            }
        }
        Snapshot {
            vertex_count: graph.vertex_count(),
            edges: graph.edges().collect(),
            copies,
        }
    }
}

/// The formulas that a valid step reads: those of its rule's conclusion, or of the lemma that it uses.
pub(super) fn principal_formulas(
    calculus: &Calculus<FormulaRule>,
    cursor: &Cursor<'_>,
    step: Step<'_>,
    terms: &mut Terms,
) -> Result<Set<Member>> {
    let mut principal = Set::default();
    if let Inference::Rule(rule) = step.inference {
        let pattern = &calculus.sequent_constraints()[rule.index()];
        principal.extend(
            pattern
                .principal_formulas(terms, step.bindings)?
                .iter()
                .map(|at| Member {
                    vertex: step.vertices[at.slot],
                    side: at.side,
                    formula: at.formula,
                }),
        );
    } else if let Some((_, statement)) = cursor.lemma() {
        principal.extend(statement.facts().map(|(own, fact)| {
            let (side, formula) = Sequent::member_of(fact);
            // A lemma in context speaks of the branch's own vertices.
            let vertex = if statement.stands_alone() {
                step.vertices[own.index()]
            } else {
                own
            };
            Member {
                vertex,
                side,
                formula,
            }
        }));
    }
    Ok(principal)
}

pub(super) struct ShownPart<'a> {
    pub below: &'a Snapshot,
    pub principal: &'a Set<Member>,
    pub reason: Justification,
}

impl ShownPart<'_> {
    pub fn has_formula(&self, member: Member, copies: usize) -> bool {
        self.principal.contains(&member)
            || self
                .below
                .copies
                .get(&member)
                .is_none_or(|&old| old < copies)
    }

    pub fn has_edge(&self, edge: Edge) -> bool {
        self.reason.uses(edge) || !self.below.edges.contains(&edge)
    }

    pub fn has_vertex(&self, vertex: Vertex) -> bool {
        vertex.index() >= self.below.vertex_count
    }
}
