//! First-order terms, shared by all copies of a clause, and their unification.

use smallvec::SmallVec;

use crate::Letter;
use crate::bits::{IdVec, Map, bytes_of, heap_bytes, id};
use crate::search::ground::schema::SymbolId;

id! { pub struct NodeId }
id! { pub struct StepId }

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Functor {
    /// The functor of a literal, whose arguments are its vertex and its terms.
    Atom,
    Function(SymbolId),
    /// The Skolem function for an eigenvariable of a step.
    Eigenvariable(StepId, u32),
    Root,
    /// The Skolem function for the vertex that a step adds along a letter. The parent is its first argument.
    Child(StepId, Letter),
}

#[derive(Clone, Copy, Debug)]
enum TermNode {
    Variable(u32),
    Application {
        functor: Functor,
        first: u32,
        arity: u32,
        is_ground: bool,
    },
}

/// The store of terms, in which equal terms are one node.
#[derive(Debug, Default)]
pub struct TermNodes {
    nodes: IdVec<NodeId, TermNode>,
    arguments: Vec<NodeId>,
    variables: Vec<NodeId>,
    known: Map<(Functor, SmallVec<[NodeId; 4]>), NodeId>,
}

impl TermNodes {
    /// The variable of a clause with this number.
    pub fn variable(&mut self, number: u32) -> NodeId {
        for next in self.variables.len() as u32..=number {
            self.variables
                .push(self.nodes.push(TermNode::Variable(next)));
        }
        self.variables[number as usize]
    }

    pub fn apply(&mut self, functor: Functor, arguments: &[NodeId]) -> NodeId {
        debug_assert!(
            arguments
                .iter()
                .all(|&argument| argument < self.nodes.next_id())
        );
        let is_ground = arguments.iter().all(|&argument| self.is_ground(argument));
        *self
            .known
            .entry((functor, arguments.into()))
            .or_insert_with(|| {
                let first = self.arguments.len() as u32;
                self.arguments.extend(arguments);
                self.nodes.push(TermNode::Application {
                    functor,
                    first,
                    arity: arguments.len() as u32,
                    is_ground,
                })
            })
    }

    #[inline]
    fn is_ground(&self, node: NodeId) -> bool {
        matches!(
            self.nodes[node],
            TermNode::Application {
                is_ground: true,
                ..
            }
        )
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + 2 * bytes_of(&self.arguments) + self.known.allocation_size()
    }
}

/// A term in one copy of a clause, whose variables start at `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub node: NodeId,
    pub offset: u32,
}

/// A term whose outermost variable has been looked up.
#[derive(Clone, Copy, Debug)]
pub enum TermShape<'a> {
    Unbound(u32),
    Application(Functor, &'a [NodeId]),
}

/// A state of a substitution to come back to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SubstitutionMark {
    trail: usize,
    variables: usize,
}

#[derive(Debug)]
pub struct Substitution<'a> {
    nodes: &'a TermNodes,
    values: Vec<Option<Term>>,
    /// Variables, with the values that they had.
    trail: Vec<(u32, Option<Term>)>,
    /// For each variable, the last walk that met it. Terms are DAGs, and may be exponential as trees.
    visits: Vec<u64>,
    walks: u64,
    pairs: Vec<(Term, Term)>,
    pending: Vec<Term>,
    /// The number of subterms that it has looked at.
    pub work: u64,
}

impl<'a> Substitution<'a> {
    pub fn new(nodes: &'a TermNodes) -> Self {
        Substitution {
            nodes,
            values: Vec::new(),
            trail: Vec::new(),
            visits: Vec::new(),
            walks: 0,
            pairs: Vec::new(),
            pending: Vec::new(),
            work: 0,
        }
    }

    /// The offset for a new copy of a clause with so many variables.
    #[inline]
    pub fn allocate(&mut self, variables: u32) -> u32 {
        let offset = self.values.len();
        self.values.resize(offset + variables as usize, None);
        if self.visits.len() < self.values.len() {
            self.visits.resize(self.values.len(), 0);
        }
        offset as u32
    }

    #[inline]
    pub fn mark(&self) -> SubstitutionMark {
        SubstitutionMark {
            trail: self.trail.len(),
            variables: self.values.len(),
        }
    }

    #[inline]
    pub fn roll_back(&mut self, mark: SubstitutionMark) {
        debug_assert!(
            mark.variables <= self.values.len(),
            "a mark is from earlier in the search"
        );
        for (variable, value) in self.trail.drain(mark.trail..).rev() {
            self.values[variable as usize] = value;
        }
        self.values.truncate(mark.variables);
    }

    /// Follows bound variables. Also returns the last of them.
    #[inline]
    fn follow(&self, mut term: Term) -> (Term, Option<u32>) {
        let mut last = None;
        while let TermNode::Variable(number) = self.nodes.nodes[term.node]
            && let Some(value) = self.values[(term.offset + number) as usize]
        {
            last = Some(term.offset + number);
            term = value;
        }
        (term, last)
    }

    #[inline]
    pub fn resolve(&self, term: Term) -> Term {
        self.follow(term).0
    }

    /// `term` must be resolved.
    #[inline]
    pub fn shape(&self, term: Term) -> TermShape<'a> {
        match self.nodes.nodes[term.node] {
            TermNode::Variable(number) => TermShape::Unbound(term.offset + number),
            TermNode::Application {
                functor,
                first,
                arity,
                ..
            } => TermShape::Application(
                functor,
                &self.nodes.arguments[first as usize..][..arity as usize],
            ),
        }
    }

    #[inline]
    fn bind(&mut self, variable: u32, value: Term) {
        let old = self.values[variable as usize].replace(value);
        self.trail.push((variable, old));
    }

    /// Whether `test` holds of some unbound variable of these terms.
    pub fn any_variable(
        &mut self,
        terms: impl IntoIterator<Item = Term>,
        mut test: impl FnMut(u32) -> bool,
    ) -> bool {
        self.walks += 1;
        self.pending.clear();
        self.pending.extend(terms);
        while let Some(term) = self.pending.pop() {
            self.work += 1;
            match self.shape(term) {
                TermShape::Application(..) if self.nodes.is_ground(term.node) => {}
                TermShape::Application(_, arguments) => {
                    self.pending
                        .extend(arguments.iter().map(|&node| Term { node, ..term }));
                }
                TermShape::Unbound(variable) => {
                    let last_walk =
                        std::mem::replace(&mut self.visits[variable as usize], self.walks);
                    match self.values[variable as usize] {
                        _ if last_walk == self.walks => {}
                        Some(value) => self.pending.push(value),
                        None if test(variable) => return true,
                        None => {}
                    }
                }
            }
        }
        false
    }

    /// Robinson's algorithm, with the occurs check. On failure the caller must roll back.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        self.compare::<true>(left, right)
    }

    /// Whether two terms are the same already.
    #[inline]
    pub fn are_equal(&mut self, left: Term, right: Term) -> bool {
        let mark = self.mark();
        let are_equal = self.compare::<false>(left, right);
        self.roll_back(mark);
        are_equal
    }

    fn compare<const MAY_BIND: bool>(&mut self, left: Term, right: Term) -> bool {
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            self.work += 1;
            let (left, through) = self.follow(left);
            let right = self.resolve(right);
            let are_ground = self.nodes.is_ground(left.node) && self.nodes.is_ground(right.node);
            if left == right || (are_ground && left.node == right.node) {
                continue;
            }
            match (self.shape(left), self.shape(right)) {
                (TermShape::Unbound(one), TermShape::Unbound(other)) if one == other => {}
                (TermShape::Application(own, lefts), TermShape::Application(other, rights)) => {
                    if are_ground || own != other || lefts.len() != rights.len() {
                        return false;
                    }
                    let pair = |(&l, &r)| (Term { node: l, ..left }, Term { node: r, ..right });
                    self.pairs.extend(lefts.iter().zip(rights).rev().map(pair));
                    // The two terms are about to be unified. Binding one variable to the other now lets
                    // a second meeting of them end at once.
                    if let Some(variable) = through.filter(|_| lefts.len() > 1) {
                        if self.reaches(right, variable) {
                            return false;
                        }
                        self.bind(variable, right);
                    }
                }
                _ if !MAY_BIND => return false,
                (_, TermShape::Unbound(variable)) if !self.reaches(left, variable) => {
                    self.bind(variable, left)
                }
                (TermShape::Unbound(variable), _) if !self.reaches(right, variable) => {
                    self.bind(variable, right)
                }
                _ => return false,
            }
        }
        true
    }

    /// The occurs check, for a variable that may be bound.
    #[inline]
    fn reaches(&mut self, term: Term, variable: u32) -> bool {
        if self.nodes.is_ground(term.node) {
            return false;
        }
        self.any_variable([term], |_| false);
        self.visits[variable as usize] == self.walks
    }

    heap_bytes!(values, trail, visits);
}
