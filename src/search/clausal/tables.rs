//! The instances compiled to clauses about one vertex.
//!
//! Beside the formulas there are four kinds of fact. *Top* is always present. A *bundle* stands for the
//! formulas of one premise. A *token* says that a path leads here, in some state of its automaton, from
//! a vertex with certain formulas. A *fence* says that the parent lacks a token.

use std::rc::Rc;

use smallvec::SmallVec;

use super::clauses::{ClauseId, Clauses, Literal, Warrant};
use super::routes::Route;
use crate::search::ground::{Fact, Facts, Form, Forms, Ground, Instance};
use crate::search::support::{Allowance, Grouped, Halting, Map, NONE, bytes_of};
use crate::{Language, Letter};

const VERTEX_COST: u32 = 16;

/// A clause, as it is looked at when one of its literals fails.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub clause: ClauseId,
    pub others: Others,
}

#[derive(Clone, Copy, Debug)]
pub enum Others {
    One(Literal),
    Two(Literal, Literal),
    Any,
}

/// What a token becomes across an edge.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub letter: Letter,
    pub to: Fact,
    /// `NONE` if no such edge ever leads to a parent.
    pub fence: Fact,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// It matters to other vertices or to a model, so a stored label has it.
    pub is_public: bool,
    /// Stored labels are looked up by it.
    pub is_key: bool,
    /// For a fence, the token that the parent lacks.
    pub fenced: Option<Fact>,
    /// A guess at the work that the fact brings to a vertex that stays open.
    pub cost: u32,
}

#[derive(Debug)]
pub struct Tables {
    pub top: Fact,
    pub clauses: Clauses,
    pub traits: Vec<Traits>,
    /// By the literal whose truth makes one of the clause's fail.
    pub occurrences: Grouped<Occurrence>,
    pub moves: Grouped<Move>,
    /// The instances that add a vertex, by their first demand.
    pub expansions: Grouped<(u32, Letter)>,
    /// For a formula on the right, the initial instance that closes it against the same on the left,
    /// where another rule may have taken one of the two apart.
    pub shortcuts: Map<Fact, u32>,
    pub has_fences: bool,
    /// Whether every instance and every path is in the clauses.
    pub is_exact: bool,
    pub is_shallow: bool,
}

/// How the instances use a formula.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Never,
    /// Only as the start of this route, so that it can be its own first token.
    Start(usize),
    Otherwise,
}

struct Compiler<'a> {
    ground: &'a Ground,
    forms: &'a Forms,
    top: Fact,
    traits: Vec<Traits>,
    clauses: Clauses,
    routes: Vec<Rc<Route>>,
    /// By rule.
    route_of: Vec<Option<usize>>,
    /// The letters of the expansions.
    downward: Vec<Letter>,
    uses: Vec<Use>,
    /// The accepting tokens of a route from these formulas.
    arrivals: Map<(usize, Facts), Facts>,
    fences: Map<(Letter, Fact), Fact>,
    moves: Vec<(Fact, Move)>,
    expansions: Vec<(Fact, (u32, Letter))>,
}

impl Tables {
    /// Context-free paths are followed through `most_calls` open calls.
    pub fn new(
        ground: &Ground,
        forms: &Forms,
        most_calls: usize,
        allowance: &mut Allowance<'_>,
    ) -> Halting<Tables> {
        let mut compiler = Compiler {
            ground,
            forms,
            top: ground.facts.len() as Fact,
            traits: vec![Traits::default(); ground.facts.len() + 1],
            clauses: Clauses::default(),
            routes: Vec::new(),
            route_of: vec![None; forms.of.len()],
            downward: Vec::new(),
            uses: vec![Use::Never; ground.facts.len()],
            arrivals: Map::default(),
            fences: Map::default(),
            moves: Vec::new(),
            expansions: Vec::new(),
        };
        compiler.plan_routes(most_calls, allowance)?;
        compiler.estimate_costs();
        let consumed = compiler.note_uses();
        let (mut shortcuts, mut is_exact) = (Map::default(), true);
        for (number, instance) in (0..).zip(&ground.instances) {
            allowance.spend(4)?;
            allowance.hold(4 * (compiler.clauses.bytes() + bytes_of(&compiler.moves)))?;
            // Facts only accumulate here, so a rule for any formula would find one that is gone.
            let mut needs = instance.remote.iter().chain(&instance.demands);
            let is_at_risk = instance.is_indiscriminate
                && instance.consumed.is_empty()
                && needs.any(|&fact| consumed[fact as usize]);
            match compiler.identity(instance) {
                Some(right) if is_at_risk => _ = shortcuts.insert(right, number),
                None if is_at_risk && !instance.premises.is_empty() => is_exact = false,
                _ => compiler.add_instance(number, instance),
            }
        }
        // What no rule takes apart is an atom, a constant, or a token already.
        for (traits, consumed) in compiler.traits.iter_mut().zip(consumed) {
            traits.is_public |= !consumed;
        }
        let size = compiler.traits.len();
        let tables = Tables {
            top: compiler.top,
            occurrences: occurrences(&compiler.clauses, size),
            moves: Grouped::new(size, &compiler.moves),
            expansions: Grouped::new(size, &compiler.expansions),
            has_fences: !compiler.fences.is_empty(),
            is_exact: is_exact && shortcuts.is_empty() && !compiler.is_unrolled(),
            is_shallow: compiler.routes.iter().any(|route| route.is_shallow),
            shortcuts,
            traits: compiler.traits,
            clauses: compiler.clauses,
        };
        Ok(tables)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.traits)
            + self.occurrences.bytes()
            + self.moves.bytes()
            + self.expansions.bytes()
    }
}

fn occurrences(clauses: &Clauses, facts: usize) -> Grouped<Occurrence> {
    let mut entries = Vec::new();
    for clause in 0..clauses.len() as ClauseId {
        let literals = clauses.literals(clause);
        for (at, literal) in literals.iter().enumerate() {
            let other = |offset: usize| literals[offset + usize::from(offset >= at)];
            let others = match literals.len() {
                2 => Others::One(other(0)),
                3 => Others::Two(other(0), other(1)),
                _ => Others::Any,
            };
            entries.push((literal.opposite().0, Occurrence { clause, others }));
        }
    }
    Grouped::new(2 * facts, &entries)
}

impl Compiler<'_> {
    fn form(&self, instance: &Instance) -> &Form {
        &self.forms.of[instance.rule.index()]
    }

    fn is_unrolled(&self) -> bool {
        (self.routes.iter())
            .any(|route| route.is_shallow || route.moves.iter().any(|m| m.1.is_none()))
    }

    fn new_fact(&mut self, traits: Traits) -> Fact {
        self.traits.push(traits);
        self.traits.len() as Fact - 1
    }

    fn plan_routes(&mut self, most_calls: usize, allowance: &mut Allowance<'_>) -> Halting<()> {
        let forms = (self.ground.instances.iter())
            .map(|i| (i.rule.index(), &self.forms.of[i.rule.index()]));
        let letters = forms.clone().filter_map(|(_, form)| match form {
            Form::Expansion(letter) => Some(*letter),
            _ => None,
        });
        self.downward = letters.collect();
        self.downward.sort_unstable();
        self.downward.dedup();
        let occurs = |x: Letter| {
            [x, x.converse()]
                .iter()
                .any(|x| self.downward.binary_search(x).is_ok())
        };
        let mut languages: Vec<&Language> = Vec::new();
        for (rule, form) in forms {
            let (Form::Path { language, .. }, None) = (form, self.route_of[rule]) else {
                continue;
            };
            let known = languages.iter().position(|other| {
                other.letter() == language.letter()
                    && other.system().pairs() == language.system().pairs()
            });
            self.route_of[rule] = known.or(Some(languages.len()));
            if known.is_none() {
                languages.push(language);
                self.routes
                    .push(Route::new(language, occurs, most_calls, allowance)?.into());
            }
        }
        Ok(())
    }

    fn cost(&self, facts: &[Fact]) -> u32 {
        facts.iter().fold(1, |sum, &fact| {
            sum.saturating_add(self.traits[fact as usize].cost)
        })
    }

    /// A formula costs what its cheapest premise does, and more if that is at a fresh vertex.
    fn estimate_costs(&mut self) {
        let ground = self.ground;
        let principals = ground.instances.iter().filter_map(|instance| {
            Some((
                *instance.remote.first().or(instance.demands.first())?,
                instance,
            ))
        });
        let mut principals: Vec<(Fact, &Instance)> = principals.collect();
        principals.sort_by_key(|principal| ground.facts[principal.0 as usize].1);
        for (fact, instance) in principals {
            let expands = matches!(self.form(instance), Form::Expansion(_));
            if let Some(least) = instance.premises.iter().map(|facts| self.cost(facts)).min() {
                self.traits[fact as usize].cost =
                    least.saturating_add(u32::from(expands) * VERTEX_COST);
            }
        }
    }

    /// Also tells, for each formula, whether some instance consumes it.
    fn note_uses(&mut self) -> Vec<bool> {
        let mut consumed = vec![false; self.uses.len()];
        for instance in &self.ground.instances {
            let start = match self.route_of[instance.rule.index()] {
                Some(route) if instance.remote.len() == 1 => Use::Start(route),
                _ => Use::Otherwise,
            };
            let remote = instance.remote.iter().map(|&fact| (fact, start));
            for (fact, new) in remote.chain(instance.demands.iter().map(|&f| (f, Use::Otherwise))) {
                let known = &mut self.uses[fact as usize];
                *known = if [Use::Never, new].contains(known) {
                    new
                } else {
                    Use::Otherwise
                };
            }
            instance
                .consumed
                .iter()
                .for_each(|&fact| consumed[fact as usize] = true);
        }
        consumed
    }

    /// If the instance closes any vertex that has one formula on both sides, the one on the right.
    fn identity(&self, instance: &Instance) -> Option<Fact> {
        let mut facts: Facts = instance
            .remote
            .iter()
            .chain(&instance.demands)
            .copied()
            .collect();
        facts.sort_by_key(|&fact| self.ground.facts[fact as usize]);
        let &[left, right] = &facts[..] else {
            return None;
        };
        let [left_formula, right_formula] =
            [left, right].map(|fact| self.ground.facts[fact as usize].1);
        let route = self.route_of[instance.rule.index()];
        let is_reflexive = route.is_none_or(|route| self.routes[route].accepting[0]);
        (instance.premises.is_empty()
            && left != right
            && left_formula == right_formula
            && is_reflexive)
            .then_some(right)
    }

    fn add_clause(&mut self, triggers: &[Fact], heads: &[Fact], warrant: Warrant) {
        let top = [self.top];
        let triggers = if triggers.is_empty() { &top } else { triggers };
        if !heads.iter().any(|head| triggers.contains(head)) {
            self.clauses.add(triggers, heads, warrant);
        }
    }

    fn add_instance(&mut self, number: u32, instance: &Instance) {
        if let &Form::Expansion(letter) = self.form(instance) {
            let first = |facts: &Facts| facts.first().copied().unwrap_or(self.top);
            self.expansions
                .push((first(&instance.demands), (number, letter)));
            let key = first(&instance.premises[0]);
            self.traits[key as usize].is_key = true;
            for &fact in instance.premises[0].iter().chain([&key]) {
                self.traits[fact as usize].is_public = true;
            }
            return;
        }
        let choices: SmallVec<[Facts; 4]> = match &instance.premises[..] {
            [only] => only.iter().map(|&fact| Facts::from_elem(fact, 1)).collect(),
            premises => SmallVec::from_elem(premises.iter().map(|p| self.bundle(p)).collect(), 1),
        };
        let tokens = self.route_of[instance.rule.index()]
            .map(|route| self.arrivals(route, &instance.remote));
        for token in 0..tokens.as_ref().map_or(1, Facts::len) {
            let mut triggers: Facts = tokens.iter().map(|tokens| tokens[token]).collect();
            triggers.extend_from_slice(&instance.demands);
            for heads in &choices {
                self.add_clause(&triggers, heads, Warrant::Step(number));
            }
        }
    }

    fn bundle(&mut self, facts: &[Fact]) -> Fact {
        if let &[only] = facts {
            return only;
        }
        let bundle = self.new_fact(Traits {
            cost: self.cost(facts),
            ..Traits::default()
        });
        facts
            .iter()
            .for_each(|&fact| self.add_clause(&[bundle], &[fact], Warrant::Alias));
        bundle
    }

    fn arrivals(&mut self, route: usize, remote: &Facts) -> Facts {
        if let Some(known) = self.arrivals.get(&(route, remote.clone())) {
            return known.clone();
        }
        let Route {
            accepting, moves, ..
        } = &*self.routes[route].clone();
        let public = Traits {
            is_public: true,
            ..Traits::default()
        };
        let start = match remote[..] {
            [fact] if self.uses[fact as usize] == Use::Start(route) => fact,
            _ => self.new_fact(public),
        };
        self.add_clause(remote, &[start], Warrant::Alias);
        let later = (1..accepting.len()).map(|_| self.new_fact(public));
        let tokens: Facts = std::iter::once(start).chain(later).collect();
        for &(from, letter, to) in moves {
            match letter {
                Some(letter) => self.add_move(tokens[from], letter, tokens[to]),
                None => self.add_clause(&[tokens[from]], &[tokens[to]], Warrant::Alias),
            }
        }
        let arrivals: Facts = tokens
            .iter()
            .zip(accepting)
            .filter(|t| *t.1)
            .map(|t| *t.0)
            .collect();
        self.arrivals
            .insert((route, remote.clone()), arrivals.clone());
        arrivals
    }

    fn add_move(&mut self, from: Fact, letter: Letter, to: Fact) {
        let mut fence = NONE;
        if self.downward.binary_search(&letter.converse()).is_ok() {
            let new = self.traits.len() as Fact;
            fence = *self.fences.entry((letter, to)).or_insert(new);
            if fence == new {
                self.new_fact(Traits {
                    fenced: Some(to),
                    ..Traits::default()
                });
            }
            self.add_clause(&[from, fence], &[], Warrant::Escape(to));
        }
        self.moves.push((from, Move { letter, to, fence }));
    }
}
