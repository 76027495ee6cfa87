//! The steps that the branch could take, in queues that only grow and so roll back at no cost.

use smallvec::SmallVec;

use super::branch::{CopyId, Cost, Place};
use super::plan::PlanId;
use crate::bits::{IdVec, bytes_of, id};
use crate::{Term, Vertex};

id! { pub struct MoveId }

pub type Bindings = SmallVec<[Option<Term>; 4]>;

/// An instance of a rule. Its fresh vertices, its eigenvariables and the output are left open.
#[derive(Clone, Debug)]
pub struct TableauMove {
    pub plan: PlanId,
    /// The vertex for each vertex of the rule. One that only the output determines is filled in later,
    /// and is the root until then.
    pub vertices: SmallVec<[Vertex; 4]>,
    pub bindings: Bindings,
    pub demands: SmallVec<[CopyId; 2]>,
    pub cost: Cost,
    /// What the premises add, one after another. Empty if the rule has a fresh vertex or variable.
    pub additions: SmallVec<[Place; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Queue {
    Closing,
    Linear,
    Branching,
    OnDemand,
    Choices,
    /// Those that cost more than the current stage.
    Later,
    /// Moves of a quantifier's rule that still lack the term to substitute.
    Templates,
}

const QUEUES: usize = Queue::Templates as usize + 1;

/// A state of an agenda to come back to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    moves: MoveId,
    starts: [usize; QUEUES],
    ends: [usize; QUEUES],
}

#[derive(Debug, Default)]
pub struct Agenda {
    pub moves: IdVec<MoveId, TableauMove>,
    queues: [Vec<MoveId>; QUEUES],
    /// For each queue, the position of the first move that has not been taken.
    starts: [usize; QUEUES],
}

impl Agenda {
    pub fn push(&mut self, queue: Queue, id: MoveId) {
        self.queues[queue as usize].push(id);
    }

    pub fn waiting(&self, queue: Queue) -> &[MoveId] {
        &self.queues[queue as usize][self.starts[queue as usize]..]
    }

    pub fn pop(&mut self, queue: Queue) -> Option<MoveId> {
        let first = self.waiting(queue).first().copied()?;
        self.starts[queue as usize] += 1;
        Some(first)
    }

    pub fn skip_all(&mut self) {
        self.starts = self.mark().ends;
    }

    pub fn mark(&self) -> Mark {
        Mark {
            moves: self.moves.next_id(),
            starts: self.starts,
            ends: self.queues.each_ref().map(|queue| queue.len()),
        }
    }

    pub fn roll_back(&mut self, mark: &Mark) {
        debug_assert!(
            mark.moves <= self.moves.next_id(),
            "a mark is from earlier on the branch"
        );
        self.moves.raw().truncate(mark.moves.index());
        self.starts = mark.starts;
        for (queue, end) in self.queues.iter_mut().zip(mark.ends) {
            queue.truncate(end);
        }
    }

    pub fn bytes(&self) -> usize {
        self.moves.bytes() + self.queues.iter().map(bytes_of).sum::<usize>()
    }
}
