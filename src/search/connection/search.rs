//! The search for a closed connection tableau, as in leanCoP.

use super::matrix::{ClauseCopy, ClauseId, Matrix, MatrixLiteral};
use super::term::{self, Substitution, Term};
use crate::bits::{IdVec, Lists, heap_bytes, id};
use crate::search::support::{Allowance, Halting};

id! { struct GoalId }

/// A unit of the budget pays for so many subterms.
const SUBTERMS_PER_UNIT: u64 = 3;

/// Which clauses a tableau may start with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartClauses {
    Conjecture,
    /// Every set of clauses that has no model has a positive one, and a negative one.
    Negative,
    Positive,
}

#[derive(Clone, Copy, Debug)]
pub struct ConnectionStrategy {
    pub start: StartClauses,
    /// Restricted backtracking: once a literal is closed, no other way to close it is tried.
    pub is_restricted: bool,
    /// Whether clauses, and the literals of each, are taken from the last to the first.
    pub is_reversed: bool,
}

/// A literal of a clause.
#[derive(Clone, Copy, Debug)]
struct Position {
    clause: ClauseId,
    literal: u32,
}

/// A literal of the tableau that is to be closed.
#[derive(Clone, Copy, Debug)]
struct OpenLiteral {
    literal: MatrixLiteral,
    copy: ClauseCopy,
    /// How many of its clause's literals come before it, in the strategy's order.
    rank: u32,
    /// The literal through which its clause was connected.
    entered: Option<u32>,
    /// The literal above it. These links are the active path.
    parent: Option<GoalId>,
    /// The last literal that was closed in this clause or in a clause above it. These literals are the
    /// lemmas that this one may use.
    lemma: Option<GoalId>,
    depth: u32,
    /// How many choices were open when it was set.
    choices: u32,
}

impl OpenLiteral {
    fn atom(&self) -> Term {
        Term {
            node: self.literal.atom,
            offset: self.copy.offset,
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Connection {
    /// A reduction step, with this literal of the active path or with one above it.
    Reduction(GoalId),
    /// An extension step, with the clause at this place in the index or with a later one.
    Extension(usize),
}

#[derive(Clone, Copy, Debug)]
struct ChoicePoint {
    goal: GoalId,
    next: Connection,
    substitution: term::SubstitutionMark,
    goals: GoalId,
    copies: usize,
}

#[derive(Clone, Copy, Debug)]
enum Next {
    Attack(GoalId),
    Backtrack,
    Closed,
}

pub enum Attempt {
    /// The tableau is in [`Search::copies`]. The next turn looks for another.
    Closed,
    Searching,
    Exhausted,
}

pub struct Search<'a> {
    matrix: &'a Matrix,
    strategy: ConnectionStrategy,
    /// By the key of the literal.
    index: Lists<Position>,
    starts: Vec<ClauseId>,
    next_start: usize,
    pub substitution: Substitution<'a>,
    empty: term::SubstitutionMark,
    pub copies: Vec<ClauseCopy>,
    goals: IdVec<GoalId, OpenLiteral>,
    choices: Vec<ChoicePoint>,
    next: Next,
    /// The length of path up to which a clause with variables may be added.
    limit: u32,
    is_cut_short: bool,
}

impl<'a> Search<'a> {
    pub fn new(matrix: &'a Matrix, strategy: ConnectionStrategy) -> Self {
        let mut order: Vec<ClauseId> = matrix.clauses.ids().collect();
        if strategy.is_reversed {
            order.reverse();
        }
        order.sort_by_key(|&id| matrix.clauses[id].literals.len());
        let mut entries = Vec::new();
        for &clause in &order {
            let literals = (0..).zip(&matrix.clauses[clause].literals);
            entries.extend(literals.map(|(literal, own)| (own.key, Position { clause, literal })));
        }
        order.retain(|&id| {
            let clause = &matrix.clauses[id];
            let mut signs = clause.literals.iter().map(|literal| literal.is_positive());
            match strategy.start {
                StartClauses::Conjecture => clause.is_conjecture,
                StartClauses::Negative => signs.all(|is_positive| !is_positive),
                StartClauses::Positive => signs.all(|is_positive| is_positive),
            }
        });
        let substitution = Substitution::new(&matrix.nodes);
        Search {
            matrix,
            strategy,
            index: Lists::grouped(2 * matrix.predicates, &entries),
            starts: order,
            next_start: 0,
            empty: substitution.mark(),
            substitution,
            copies: Vec::new(),
            goals: IdVec::default(),
            choices: Vec::new(),
            next: Next::Backtrack,
            limit: 1,
            is_cut_short: false,
        }
    }

    /// Searches until it has spent about so many units.
    pub fn advance(&mut self, units: u64, allowance: &mut Allowance<'_>) -> Halting<Attempt> {
        allowance.hold(2 * self.bytes())?;
        let until = allowance.budget.spent().saturating_add(units);
        while allowance.budget.spent() < until {
            let work = std::mem::take(&mut self.substitution.work);
            allowance.budget.spend(1 + work / SUBTERMS_PER_UNIT)?;
            self.next = match self.next {
                Next::Attack(goal) => self.attack(goal),
                Next::Closed => {
                    self.next = Next::Backtrack;
                    return Ok(Attempt::Closed);
                }
                Next::Backtrack => match self.choices.pop() {
                    Some(choice) => self.resume(choice),
                    None if self.next_start < self.starts.len() => self.start(),
                    None if std::mem::take(&mut self.is_cut_short) => {
                        self.limit += 1;
                        self.next_start = 0;
                        Next::Backtrack
                    }
                    None => return Ok(Attempt::Exhausted),
                },
            };
        }
        Ok(Attempt::Searching)
    }

    heap_bytes!(goals, choices, copies, substitution, index);

    fn start(&mut self) -> Next {
        let clause = self.starts[self.next_start];
        self.next_start += 1;
        self.substitution.roll_back(self.empty);
        self.goals.raw().clear();
        let copy = ClauseCopy {
            clause,
            offset: self
                .substitution
                .allocate(self.matrix.clauses[clause].variables),
        };
        self.copies.clear();
        self.copies.push(copy);
        self.enter(copy, None, None)
            .map_or(Next::Closed, Next::Attack)
    }

    /// The literal of a clause with this rank or the next, without the one that was entered.
    fn literal_from(
        &self,
        clause: ClauseId,
        rank: u32,
        entered: Option<u32>,
    ) -> Option<(u32, MatrixLiteral)> {
        let literals = &self.matrix.clauses[clause].literals;
        let count = literals.len() as u32;
        let position = |rank| {
            if self.strategy.is_reversed {
                count - 1 - rank
            } else {
                rank
            }
        };
        let rank = (rank..count).find(|&rank| Some(position(rank)) != entered)?;
        Some((rank, literals[position(rank) as usize]))
    }

    /// Sets the first goal of a new clause, if it has one.
    fn enter(
        &mut self,
        copy: ClauseCopy,
        entered: Option<u32>,
        parent: Option<GoalId>,
    ) -> Option<GoalId> {
        let (rank, literal) = self.literal_from(copy.clause, 0, entered)?;
        let above = parent.map(|parent| self.goals[parent]);
        Some(self.goals.push(OpenLiteral {
            literal,
            copy,
            rank,
            entered,
            parent,
            lemma: above.and_then(|goal| goal.lemma),
            depth: above.map_or(0, |goal| goal.depth + 1),
            choices: self.choices.len() as u32,
        }))
    }

    /// Goes on from a goal that is closed, to the next that is open.
    fn proceed(&mut self, mut closed: GoalId) -> Next {
        loop {
            let goal = self.goals[closed];
            if self.strategy.is_restricted {
                self.choices.truncate(goal.choices as usize);
            }
            if let Some((rank, literal)) =
                self.literal_from(goal.copy.clause, goal.rank + 1, goal.entered)
            {
                return Next::Attack(self.goals.push(OpenLiteral {
                    literal,
                    rank,
                    lemma: Some(closed),
                    choices: self.choices.len() as u32,
                    ..goal
                }));
            }
            match goal.parent {
                Some(parent) => closed = parent,
                None => return Next::Closed,
            }
        }
    }

    /// Whether a literal is the same as one in a list of goals.
    fn is_among(
        &mut self,
        literal: MatrixLiteral,
        offset: u32,
        first: Option<GoalId>,
        link: fn(&OpenLiteral) -> Option<GoalId>,
    ) -> bool {
        let atom = Term {
            node: literal.atom,
            offset,
        };
        let mut next = first;
        while let Some(other) = next.map(|id| &self.goals[id]) {
            self.substitution.work += 1;
            if other.literal.key == literal.key && self.substitution.are_equal(atom, other.atom()) {
                return true;
            }
            next = link(other);
        }
        false
    }

    fn attack(&mut self, id: GoalId) -> Next {
        let goal = self.goals[id];
        // Regularity: no literal that is yet to be closed may repeat one of the path.
        let mut rank = goal.rank;
        while let Some((own, literal)) = self.literal_from(goal.copy.clause, rank, goal.entered) {
            if self.is_among(literal, goal.copy.offset, goal.parent, |above| above.parent) {
                return Next::Backtrack;
            }
            rank = own + 1;
        }
        if self.is_among(goal.literal, goal.copy.offset, goal.lemma, |closed| {
            closed.lemma
        }) {
            return self.proceed(id);
        }
        self.resume(ChoicePoint {
            goal: id,
            next: goal
                .parent
                .map_or(Connection::Extension(0), Connection::Reduction),
            substitution: self.substitution.mark(),
            goals: self.goals.next_id(),
            copies: self.copies.len(),
        })
    }

    /// Takes the next alternative that unifies.
    fn resume(&mut self, mut choice: ChoicePoint) -> Next {
        self.goals.raw().truncate(choice.goals.index());
        self.copies.truncate(choice.copies);
        let goal = self.goals[choice.goal];
        let key = goal.literal.opposite_key();
        loop {
            self.substitution.roll_back(choice.substitution);
            self.substitution.work += 1;
            match choice.next {
                Connection::Reduction(above) => {
                    let above = self.goals[above];
                    choice.next = above
                        .parent
                        .map_or(Connection::Extension(0), Connection::Reduction);
                    if above.literal.key == key
                        && self.substitution.unify(goal.atom(), above.atom())
                    {
                        self.leave_choice(choice);
                        return self.proceed(choice.goal);
                    }
                }
                Connection::Extension(place) => {
                    let Some(&Position { clause, literal }) = self.index.get(key).get(place) else {
                        return Next::Backtrack;
                    };
                    choice.next = Connection::Extension(place + 1);
                    let own = &self.matrix.clauses[clause];
                    let is_too_deep =
                        goal.depth + 1 >= self.limit && own.variables > 0 && own.literals.len() > 1;
                    if is_too_deep && self.is_cut_short {
                        continue;
                    }
                    let offset = self.substitution.allocate(own.variables);
                    let node = own.literals[literal as usize].atom;
                    if !self.substitution.unify(goal.atom(), Term { node, offset }) {
                        continue;
                    } else if is_too_deep {
                        self.is_cut_short = true;
                        continue;
                    }
                    let copy = ClauseCopy { clause, offset };
                    self.copies.push(copy);
                    self.choices.push(choice);
                    return match self.enter(copy, Some(literal), Some(choice.goal)) {
                        Some(first) => Next::Attack(first),
                        None => self.proceed(choice.goal),
                    };
                }
            }
        }
    }

    /// A reduction that binds no variable is at least as good as any other way to close the literal, so
    /// no other is tried.
    fn leave_choice(&mut self, choice: ChoicePoint) {
        if self.substitution.mark() != choice.substitution {
            self.choices.push(choice);
        }
    }
}
