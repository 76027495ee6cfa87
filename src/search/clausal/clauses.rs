//! Clauses over the facts of one vertex, and the proofs that they stand for.

use crate::search::ground::Fact;
use crate::search::support::bytes_of;

/// A fact that is *present* in the label, or *doomed*: adding it would close the branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal(pub u32);

impl Literal {
    #[inline]
    pub fn present(fact: Fact) -> Self {
        Literal(fact << 1)
    }

    #[inline]
    pub fn doomed(fact: Fact) -> Self {
        Literal(fact << 1 | 1)
    }

    #[inline]
    pub fn fact(self) -> Fact {
        self.0 >> 1
    }

    #[inline]
    pub fn is_doomed(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn opposite(self) -> Self {
        Literal(self.0 ^ 1)
    }
}

pub type ClauseId = u32;

/// A place in [`Proofs`].
pub type Node = u32;

/// What makes a clause so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Warrant {
    /// A step by this instance.
    Step(u32),
    /// No step: its head only stands for its triggers, or for a part of them.
    Alias,
    /// Its token reaches the parent as this one, which the parent lacks. The proof goes on there.
    Escape(Fact),
    /// A step by this expansion, then this proof at the fresh vertex, whose escapes are the heads.
    Expansion(u32, Node),
    /// This initial instance if its formulas are still whole, or else the one subproof.
    Shortcut(u32),
    /// This proof. The clause has no head.
    Lemma(Node),
}

/// If all its triggers are present, one of its heads can be added.
#[derive(Clone, Copy, Debug)]
pub struct Clause {
    start: u32,
    triggers: u32,
    len: u32,
    pub warrant: Warrant,
}

#[derive(Clone, Debug, Default)]
pub struct Clauses {
    clauses: Vec<Clause>,
    /// Of each clause, its triggers as doomed, then its heads as present.
    literals: Vec<Literal>,
}

impl Clauses {
    pub fn add(&mut self, triggers: &[Fact], heads: &[Fact], warrant: Warrant) -> ClauseId {
        self.clauses.push(Clause {
            start: self.literals.len() as u32,
            triggers: triggers.len() as u32,
            len: (triggers.len() + heads.len()) as u32,
            warrant,
        });
        self.literals
            .extend(triggers.iter().copied().map(Literal::doomed));
        self.literals
            .extend(heads.iter().copied().map(Literal::present));
        self.clauses.len() as ClauseId - 1
    }

    pub fn len(&self) -> usize {
        self.clauses.len()
    }

    #[inline]
    pub fn warrant(&self, id: ClauseId) -> Warrant {
        self.clauses[id as usize].warrant
    }

    #[inline]
    pub fn literals(&self, id: ClauseId) -> &[Literal] {
        let clause = &self.clauses[id as usize];
        &self.literals[clause.start as usize..][..clause.len as usize]
    }

    #[inline]
    pub fn literals_mut(&mut self, id: ClauseId) -> &mut [Literal] {
        let clause = &self.clauses[id as usize];
        &mut self.literals[clause.start as usize..][..clause.len as usize]
    }

    #[inline]
    pub fn triggers(&self, id: ClauseId) -> &[Literal] {
        &self.literals(id)[..self.clauses[id as usize].triggers as usize]
    }

    #[inline]
    pub fn heads(&self, id: ClauseId) -> &[Literal] {
        &self.literals(id)[self.clauses[id as usize].triggers as usize..]
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.clauses) + bytes_of(&self.literals)
    }
}

/// Proofs as one DAG. A node is a clause, then for each head the node that goes on from it.
#[derive(Debug, Default)]
pub struct Proofs(Vec<u32>);

impl Proofs {
    #[inline]
    pub fn add(&mut self, clause: ClauseId, subproofs: impl IntoIterator<Item = Node>) -> Node {
        let node = self.0.len() as Node;
        self.0.push(clause);
        self.0.extend(subproofs);
        node
    }

    #[inline]
    pub fn clause(&self, node: Node) -> ClauseId {
        self.0[node as usize]
    }

    #[inline]
    pub fn subproof(&self, node: Node, head: usize) -> Node {
        self.0[node as usize + 1 + head]
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }
}
