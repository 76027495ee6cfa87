//! The normal form of a machine in which no call is followed by another.

use super::panels::BitMatrix;
use crate::bits::{Id, Map, id};
use crate::grammar::Letter;
use crate::graph::Graph;
use crate::path::closure::machine::{Call, Machine, State};

/// A machine that needs more relations has no normal form here: their matrices would fit only for a
/// graph that is easy anyway.
const MOST_RELATIONS: usize = 1024;

id! {
    /// A nonterminal of the normal form, and the pairs that it joins.
    pub(super) struct Relation
}

/// What a rule does to a path of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extension {
    Nothing,
    Before(Letter),
    After(Letter),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub head: Relation,
    /// `None` stands for the empty path.
    pub body: Option<Relation>,
    pub extension: Extension,
}

#[derive(Debug)]
pub(crate) struct LinearGrammar {
    pub(super) rules: Vec<Rule>,
    pub(super) relation_count: usize,
    /// Those of the rules and their converses, sorted.
    pub(super) letters: Vec<Letter>,
    /// A bound on the rows of a matrix.
    most_rows: usize,
}

impl LinearGrammar {
    pub(super) const START: Relation = Relation(0);

    /// `None` unless the machine has calls and is linear.
    pub fn of(machine: &Machine, graph: &Graph) -> Option<Self> {
        machine.calls().next()?;
        let mut builder = LinearBuilder {
            machine,
            rules: Vec::new(),
            meanings: Vec::new(),
            relations: Map::default(),
        };
        builder.relation(RelationMeaning::From(Machine::START));
        let mut done = 0;
        while let Some(&meaning) = builder.meanings.get(done) {
            if builder.meanings.len() > MOST_RELATIONS {
                return None;
            }
            builder.add_rules(Relation::at(done), meaning)?;
            done += 1;
        }
        let mut letters = Vec::new();
        for rule in &builder.rules {
            if let Extension::Before(letter) | Extension::After(letter) = rule.extension {
                letters.extend([letter, letter.converse()]);
            }
        }
        letters.sort_unstable();
        letters.dedup();
        let ends: usize = letters.iter().map(|&x| machine.tail_count(x)).sum();
        Some(LinearGrammar {
            rules: builder.rules,
            relation_count: done,
            letters,
            most_rows: graph.vertex_count().min(ends + 1),
        })
    }

    /// A bound on the words of all its matrices.
    pub fn word_count(&self) -> usize {
        BitMatrix::word_count(self.most_rows).saturating_mul(self.relation_count)
    }
}

/// The paths that a relation stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum RelationMeaning {
    /// From this state to acceptance.
    From(State),
    /// The beginnings of paths of `head`: a call, and then edges up to `state`.
    UpTo { head: Relation, state: State },
}

struct LinearBuilder<'a> {
    machine: &'a Machine,
    rules: Vec<Rule>,
    /// By relation.
    meanings: Vec<RelationMeaning>,
    relations: Map<RelationMeaning, Relation>,
}

impl LinearBuilder<'_> {
    fn relation(&mut self, meaning: RelationMeaning) -> Relation {
        *self.relations.entry(meaning).or_insert_with(|| {
            self.meanings.push(meaning);
            Relation(self.meanings.len() as u32 - 1)
        })
    }

    /// Whether all that a state can do is accept. It needs no relation.
    fn is_last(&self, state: State) -> bool {
        let machine = self.machine;
        machine.accepts(state) && machine.only_reads(state) && machine.moves(state).is_empty()
    }

    fn body_from(&mut self, state: State) -> Option<Relation> {
        (!self.is_last(state)).then(|| self.relation(RelationMeaning::From(state)))
    }

    fn rule(&mut self, head: Relation, body: Option<Relation>, extension: Extension) {
        self.rules.push(Rule {
            head,
            body,
            extension,
        });
    }

    /// `None` if a call follows a call.
    fn add_rules(&mut self, relation: Relation, meaning: RelationMeaning) -> Option<()> {
        let machine = self.machine;
        let state = match meaning {
            RelationMeaning::UpTo { head, state } => {
                return self.go_on(head, Some(relation), state);
            }
            RelationMeaning::From(state) => state,
        };
        if let Some(call) = machine.call(state) {
            return self.add_call(relation, call);
        }
        if machine.accepts(state) {
            self.rule(relation, None, Extension::Nothing);
        }
        for step in machine.moves(state) {
            let body = self.body_from(State(step.to));
            self.rule(relation, body, Extension::Before(step.symbol.letter()));
        }
        for &next in machine.jumps(state) {
            if let Some(call) = machine.call(next) {
                self.add_call(relation, call)?;
            } else {
                let body = self.body_from(next);
                self.rule(relation, body, Extension::Nothing);
            }
        }
        Some(())
    }

    fn add_call(&mut self, head: Relation, call: Call) -> Option<()> {
        let callee = self.body_from(call.entry);
        self.go_on(head, callee, call.returns_to)
    }

    /// Extends the paths of `body`, which have come to `state`, on their way to paths of `head`.
    fn go_on(&mut self, head: Relation, body: Option<Relation>, state: State) -> Option<()> {
        if !self.machine.only_reads(state) {
            return None;
        }
        if self.machine.accepts(state) {
            self.rule(head, body, Extension::Nothing);
        }
        for step in self.machine.moves(state) {
            let state = State(step.to);
            let extended = match self.is_last(state) {
                true => head,
                false => self.relation(RelationMeaning::UpTo { head, state }),
            };
            self.rule(extended, body, Extension::After(step.symbol.letter()));
        }
        Some(())
    }
}
