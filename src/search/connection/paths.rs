//! Giving the vertex variables of a closed tableau values that meet its path constraints.
//!
//! A vertex is a Skolem term, so the vertices form a tree in which a term names its own parent. A
//! constraint asks for a path between two terms that an automaton accepts. It is solved from both
//! ends: the automaton runs backwards from the target and forwards from the source, each end steps
//! to its parent, and where the two meet they are unified. This is prefix unification, for any
//! language. A variable that is left takes a vertex of the tableau.

use super::matrix::{ClauseCopy, Matrix};
use super::term::{self, Functor, Substitution, Term, TermShape};
use crate::bits::bytes_of;
use crate::search::ground::schema::Schema;
use crate::search::rules::is_preorder;
use crate::search::support::{Allowance, Halting};
use crate::search::task::Task;
use crate::{Automaton, Letter};

/// It gives up after so much work for each constraint.
const UNITS_PER_CONSTRAINT: u64 = 1 << 10;

/// A set of an automaton's first 64 states.
type States = u64;

fn state(number: usize) -> States {
    States::from(number < States::BITS as usize) << (number % States::BITS as usize)
}

#[derive(Clone, Copy)]
struct PathGoal<'a> {
    automaton: &'a Automaton,
    /// Whether the language is reflexive and transitive. If so, the earliest vertex that a variable may
    /// take is as good as any later one.
    is_preorder: bool,
    from: Term,
    /// The states that the automaton may be in at `from`.
    front: States,
    to: Term,
    /// The states from which it accepts at `to`.
    back: States,
}

impl PathGoal<'_> {
    fn may_meet(&self) -> bool {
        self.front & self.back != 0
    }

    /// The states at both ends of the transitions that read a letter.
    fn reading(&self, letter: Letter) -> impl Iterator<Item = (States, States)> {
        let reading = self
            .automaton
            .transitions()
            .filter(move |at| at.letter == letter);
        reading.map(|at| (state(at.from), state(at.to)))
    }
}

/// One way to go on.
#[derive(Clone, Copy)]
enum PathOption<'a> {
    Unify(Term, Term),
    Add(PathGoal<'a>),
}

struct PathChoice<'a> {
    substitution: term::SubstitutionMark,
    constraints: Vec<PathGoal<'a>>,
    /// The options that are left, with the most promising last.
    untried: Vec<PathOption<'a>>,
    /// The bytes that this choice and all earlier ones hold.
    bytes: usize,
}

struct PathSolver<'a, 's, 'm> {
    substitution: &'s mut Substitution<'m>,
    /// The vertices that the tableau's steps add, after the root.
    vertices: Vec<Term>,
    choices: Vec<PathChoice<'a>>,
}

/// Tells whether it found values. If not, the substitution is as it was.
pub fn solve(
    task: &Task<'_>,
    schema: &Schema,
    matrix: &Matrix,
    copies: &[ClauseCopy],
    substitution: &mut Substitution<'_>,
    allowance: &mut Allowance<'_>,
) -> Halting<bool> {
    let mut vertices = vec![Term {
        node: matrix.root,
        offset: 0,
    }];
    let mut constraints = Vec::new();
    for &ClauseCopy { clause, offset } in copies {
        for step in matrix.steps_of(clause) {
            allowance.spend(1)?;
            vertices.extend(step.children.iter().map(|&node| Term { node, offset }));
            let rule = &task.calculus.rules()[schema.instances[step.instance].rule.index()];
            for edge in rule.constraint().edges() {
                let automaton = edge.language().automaton();
                let accepting =
                    (0..automaton.state_count()).filter(|&at| automaton.is_accepting(at));
                let [from, to] = [edge.from(), edge.to()].map(|slot| Term {
                    node: step.vertices[slot],
                    offset,
                });
                constraints.push(PathGoal {
                    automaton,
                    is_preorder: is_preorder(edge.language()),
                    from,
                    front: state(0),
                    to,
                    back: accepting.fold(0, |all, at| all | state(at)),
                });
            }
        }
    }
    let start = substitution.mark();
    let mut solver = PathSolver {
        substitution,
        vertices,
        choices: Vec::new(),
    };
    let is_solved = solver.search(constraints, allowance)?;
    if !is_solved {
        substitution.roll_back(start);
    }
    Ok(is_solved)
}

impl<'a> PathSolver<'a, '_, '_> {
    fn search(
        &mut self,
        constraints: Vec<PathGoal<'a>>,
        allowance: &mut Allowance<'_>,
    ) -> Halting<bool> {
        let until = allowance.budget.spent() + UNITS_PER_CONSTRAINT * constraints.len() as u64;
        let mut is_solved = self.branch(constraints);
        while !is_solved && let Some(choice) = self.choices.last_mut() {
            if allowance.budget.spent() > until || choice.bytes > allowance.bytes / 2 {
                break;
            }
            allowance.spend(4 + choice.constraints.len() / 2 + self.vertices.len() / 2)?;
            self.substitution.roll_back(choice.substitution);
            let first = match choice.untried.pop() {
                Some(PathOption::Unify(left, right)) if self.substitution.unify(left, right) => {
                    None
                }
                Some(PathOption::Unify(..)) => continue,
                Some(PathOption::Add(constraint)) => Some(constraint),
                None => {
                    self.choices.pop();
                    continue;
                }
            };
            let constraints = first
                .into_iter()
                .chain(choice.constraints.iter().copied())
                .collect();
            is_solved = self.branch(constraints);
        }
        Ok(is_solved)
    }

    fn variable(&self, term: Term) -> Option<u32> {
        match self.substitution.shape(term) {
            TermShape::Unbound(variable) => Some(variable),
            TermShape::Application(..) => None,
        }
    }

    /// The parent of a vertex, with the letter that leads from there.
    fn parent(&self, vertex: Term) -> Option<(Term, Letter)> {
        match self.substitution.shape(vertex) {
            TermShape::Application(Functor::Child(_, letter), &[node, ..]) => {
                Some((Term { node, ..vertex }, letter))
            }
            _ => None,
        }
    }

    /// Pushes a choice among the ways to go on. Returns `true` if no constraint is left to solve.
    fn branch(&mut self, mut constraints: Vec<PathGoal<'a>>) -> bool {
        constraints.retain_mut(|own| {
            own.from = self.substitution.resolve(own.from);
            own.to = self.substitution.resolve(own.to);
            !(own.may_meet() && self.substitution.are_equal(own.from, own.to))
        });
        let is_ready = |own: &PathGoal<'_>| {
            self.variable(own.to).is_none()
                && (self.variable(own.from).is_none() || !own.is_preorder)
        };
        let untried = match constraints.iter().position(is_ready) {
            Some(position) => self.shorten(constraints.remove(position)),
            None if constraints.is_empty() => return true,
            None => self.assign(&constraints),
        };
        let before = self.choices.last().map_or(0, |choice| choice.bytes);
        self.choices.push(PathChoice {
            substitution: self.substitution.mark(),
            bytes: before + bytes_of(&constraints) + bytes_of(&untried),
            constraints,
            untried,
        });
        false
    }

    /// The ends meet, or one of them steps to its parent.
    fn shorten(&self, own: PathGoal<'a>) -> Vec<PathOption<'a>> {
        let mut alternatives = Vec::new();
        if let Some((from, letter)) = self.parent(own.from) {
            let steps = own
                .reading(letter.converse())
                .filter(|step| step.0 & own.front != 0);
            let front = steps.fold(0, |all, step| all | step.1);
            if front != 0 {
                alternatives.push(PathOption::Add(PathGoal { from, front, ..own }));
            }
        }
        if let Some((to, letter)) = self.parent(own.to) {
            let steps = own.reading(letter).filter(|step| step.1 & own.back != 0);
            let back = steps.fold(0, |all, step| all | step.0);
            if back != 0 {
                alternatives.push(PathOption::Add(PathGoal { to, back, ..own }));
            }
        }
        if own.may_meet() {
            alternatives.push(PathOption::Unify(own.from, own.to));
        }
        alternatives
    }

    /// Picks an unbound vertex variable and lists its possible values. It prefers one that is not the
    /// parent in any Skolem term.
    fn assign(&mut self, constraints: &[PathGoal<'a>]) -> Vec<PathOption<'a>> {
        let mut built_on = Vec::new();
        self.substitution
            .any_variable(self.vertices.iter().copied(), |variable| {
                built_on.push(variable);
                false
            });
        built_on.sort_unstable();
        let is_built_on = |term| {
            self.variable(term)
                .is_some_and(|at| built_on.binary_search(&at).is_ok())
        };
        let targets = constraints
            .iter()
            .filter(|own| self.variable(own.to).is_some());
        let best = targets.min_by_key(|own| {
            (
                is_built_on(own.to) || !own.is_preorder,
                self.variable(own.from).is_some(),
            )
        });
        let chosen = best.map_or(constraints[0].from, |own| own.to);
        let incoming = constraints
            .iter()
            .filter(|own| self.variable(own.to) == self.variable(chosen));
        let mut values: Vec<Term> = incoming
            .clone()
            .filter(|own| own.may_meet())
            .map(|own| own.from)
            .collect();
        values.retain(|&value| self.variable(value) != self.variable(chosen));
        if values.is_empty() || is_built_on(chosen) || !incoming.clone().all(|own| own.is_preorder)
        {
            values.extend(&self.vertices);
        }
        let equations = values
            .into_iter()
            .rev()
            .map(|value| PathOption::Unify(chosen, value));
        equations.collect()
    }
}
