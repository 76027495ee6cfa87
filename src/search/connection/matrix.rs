//! The clauses of a goal, each with the rule instances that it was put together from.

use smallvec::SmallVec;

use super::term::{Functor, NodeId, StepId, TermNodes};
use crate::bits::{IdVec, id};
use crate::search::ground::schema::InstanceId;

id! { pub struct ClauseId }

/// A positive literal says that a formula is on the branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatrixLiteral {
    /// Twice its predicate's number, and one more if it is negative.
    pub key: u32,
    pub atom: NodeId,
}

impl MatrixLiteral {
    pub fn new(predicate: usize, is_positive: bool, atom: NodeId) -> Self {
        MatrixLiteral {
            key: 2 * predicate as u32 + u32::from(!is_positive),
            atom,
        }
    }

    pub fn is_positive(self) -> bool {
        self.key & 1 == 0
    }

    pub fn opposite_key(self) -> u32 {
        self.key ^ 1
    }
}

/// An instance, in the variables of the clauses that have it.
#[derive(Debug)]
pub struct ClauseStep {
    pub instance: InstanceId,
    /// The values of its parameters and its universal variables.
    pub values: SmallVec<[NodeId; 4]>,
    /// By slot of the conclusion.
    pub vertices: SmallVec<[NodeId; 4]>,
    /// The vertices that its premises add.
    pub children: SmallVec<[NodeId; 1]>,
    /// The step that was unfolded before this one, in the clauses that have it.
    pub previous: Option<StepId>,
}

#[derive(Debug)]
pub struct MatrixClause {
    pub literals: Vec<MatrixLiteral>,
    pub variables: u32,
    pub last_step: Option<StepId>,
    /// Whether it comes from the goal's conclusion, and not from its assumptions.
    pub is_conjecture: bool,
}

#[derive(Debug)]
pub struct Matrix {
    pub nodes: TermNodes,
    pub root: NodeId,
    pub steps: IdVec<StepId, ClauseStep>,
    pub clauses: IdVec<ClauseId, MatrixClause>,
    pub predicates: usize,
}

impl Matrix {
    pub fn new(predicates: usize) -> Self {
        let mut nodes = TermNodes::default();
        Matrix {
            root: nodes.apply(Functor::Root, &[]),
            nodes,
            steps: IdVec::default(),
            clauses: IdVec::default(),
            predicates,
        }
    }

    pub fn steps_of(&self, clause: ClauseId) -> impl Iterator<Item = &ClauseStep> {
        let ids = std::iter::successors(self.clauses[clause].last_step, |&id| {
            self.steps[id].previous
        });
        ids.map(|id| &self.steps[id])
    }
}

/// A copy of a clause in a connection tableau.
#[derive(Clone, Copy, Debug)]
pub struct ClauseCopy {
    pub clause: ClauseId,
    pub offset: u32,
}
