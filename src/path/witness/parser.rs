//! From a word that an automaton accepts to its derivation, in time linear in the word.

use super::{Dag, DagNode};
use crate::base::{Budget, Error, Result};
use crate::bits::{Lists, Map, heap_bytes, narrow};
use crate::grammar::Letter;
use crate::graph::{Edge, Vertex};
use crate::path::automata::{Action, ESystem, Production, Symbol, Template};

/// Programs are remembered for words up to this long, which are most of those that a proof needs.
const SHORT_WORD: usize = 4;
const MOST_REMEMBERED: usize = 1 << 12;

/// One symbol of a word, with the vertex that it leads to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    symbol: Symbol,
    to: Vertex,
    /// For a call, the node that derives it.
    node: Option<DagNode>,
}

impl Piece {
    pub fn new(symbol: Symbol, to: Vertex) -> Self {
        Piece {
            symbol,
            to,
            node: None,
        }
    }

    pub fn derived(symbol: Symbol, to: Vertex, node: DagNode) -> Self {
        Piece {
            symbol,
            to,
            node: Some(node),
        }
    }
}

/// A state of the template that a prefix of the word leads to.
#[derive(Clone, Copy, Debug)]
struct ParserState {
    state: u32,
    previous: usize,
    action: Action,
}

#[derive(Debug, Default)]
pub(crate) struct Parser {
    /// The input of [`Self::parse`].
    pub word: Vec<Piece>,
    visits: Vec<ParserState>,
    /// The latest visit of each state. An entry counts only if that visit agrees.
    latest: Vec<usize>,
    program: Vec<Action>,
    remembered_for: Option<ESystem>,
    remembered: Map<(Letter, [Option<Symbol>; SHORT_WORD]), usize>,
    programs: Lists<Action>,
    machine: ParseMachine,
}

impl Parser {
    /// Adds the derivation of `letter` along the word, which starts at `from`, and returns its node.
    pub fn parse(
        &mut self,
        system: &ESystem,
        letter: Letter,
        from: Vertex,
        dag: &mut Dag,
        budget: &mut Budget,
    ) -> Result<DagNode> {
        let program = if self.word.len() <= SHORT_WORD {
            let index = self.remember(system, letter, budget)?;
            self.programs.get(index)
        } else {
            self.find_program(system.template(letter), budget)?;
            &self.program
        };
        narrow(dag.len() + 2 * program.len(), "edges of a witness")?;
        Ok(self
            .machine
            .run(system, program, &self.word, (from, letter), dag))
    }

    fn remember(&mut self, system: &ESystem, letter: Letter, budget: &mut Budget) -> Result<usize> {
        let same = self
            .remembered_for
            .as_ref()
            .is_some_and(|s| s.identity() == system.identity());
        if !same || self.programs.len() >= MOST_REMEMBERED {
            self.remembered_for = Some(system.clone());
            self.remembered.clear();
            self.programs.clear();
        }
        let key = (
            letter,
            std::array::from_fn(|at| self.word.get(at).map(|piece| piece.symbol)),
        );
        if let Some(&index) = self.remembered.get(&key) {
            return Ok(index);
        }
        self.find_program(system.template(letter), budget)?;
        self.programs.push(self.program.iter().copied());
        self.remembered.insert(key, self.programs.len() - 1);
        Ok(self.programs.len() - 1)
    }

    /// Simulates the template on the word, breadth-first so that needless productions lose.
    fn find_program(&mut self, template: &Template, budget: &mut Budget) -> Result<()> {
        let Parser {
            word,
            visits,
            latest,
            program,
            ..
        } = self;
        latest.resize(template.state_count(), 0);
        visits.clear();
        let mut visit = |visits: &mut Vec<ParserState>, layer: usize, visit: ParserState| {
            let known = &mut latest[visit.state as usize];
            let same = visits
                .get(*known)
                .is_some_and(|other| other.state == visit.state);
            if !same || *known < layer {
                *known = visits.len();
                visits.push(visit);
            }
        };
        visit(
            visits,
            0,
            ParserState {
                state: Template::ENTRY,
                previous: 0,
                action: Action::Skip,
            },
        );
        let mut layer = 0;
        for position in 0..=word.len() {
            let mut end = layer;
            while let Some(&ParserState { state, .. }) = visits.get(end) {
                for &(action, state) in template.silent.get(state) {
                    visit(
                        visits,
                        layer,
                        ParserState {
                            state,
                            previous: end,
                            action,
                        },
                    );
                }
                end += 1;
            }
            budget.spend_on(end - layer)?;
            narrow(end, "states of a witness")?;
            let Some(&Piece { symbol, .. }) = word.get(position) else {
                break;
            };
            for previous in layer..end {
                let reads = template.reads.get(visits[previous].state);
                let reads = &reads[reads.partition_point(|read| read.0 < symbol)..];
                for &(_, state) in reads.iter().take_while(|read| read.0 == symbol) {
                    let action = Action::Read(symbol);
                    visit(
                        visits,
                        end,
                        ParserState {
                            state,
                            previous,
                            action,
                        },
                    );
                }
            }
            layer = end;
        }
        let exit = (layer..visits.len()).find(|&at| visits[at].state == Template::EXIT);
        let mut at = exit.ok_or_else(|| Error::misuse("the path is not in the language"))?;
        program.clear();
        while at != 0 {
            program.push(visits[at].action);
            at = visits[at].previous;
        }
        program.reverse();
        Ok(())
    }

    heap_bytes!(remembered, programs, word, visits, program);
}

/// A stretch of the word that derives `letter`.
#[derive(Clone, Copy, Debug)]
struct Span {
    node: DagNode,
    letter: Letter,
    from: Vertex,
    to: Vertex,
}

impl Span {
    /// The node that derives `wanted` over this span, by symmetry if it has the converse.
    #[inline]
    fn facing(self, wanted: Letter, system: &ESystem, dag: &mut Dag) -> DagNode {
        if self.letter == wanted {
            return self.node;
        }
        let edge = Edge::new(self.from, wanted, self.to);
        dag.push(edge, system.rules().symmetry(wanted), [self.node])
    }
}

/// Runs the actions of a template.
#[derive(Debug, Default)]
struct ParseMachine {
    spans: Vec<Span>,
    /// `None` opens a scope.
    deferred: Vec<Option<Production>>,
}

impl ParseMachine {
    fn run(
        &mut self,
        system: &ESystem,
        program: &[Action],
        word: &[Piece],
        (mut at, letter): (Vertex, Letter),
        dag: &mut Dag,
    ) -> DagNode {
        self.spans.clear();
        let mut read = 0;
        for &action in program {
            match action {
                Action::Read(symbol) => {
                    let (Piece { to, node, .. }, letter) = (word[read], symbol.letter());
                    let node =
                        node.unwrap_or_else(|| dag.push(Edge::new(at, letter, to), None, []));
                    self.spans.push(Span {
                        node,
                        letter,
                        from: at,
                        to,
                    });
                    (at, read) = (to, read + 1);
                }
                Action::Skip => {}
                Action::Reduce(production) => self.reduce(system, production, at, dag),
                Action::Begin => self.deferred.push(None),
                Action::Defer(production) => self.deferred.push(Some(production)),
                Action::Flush | Action::End => {
                    while let Some(Some(production)) = self.deferred.pop() {
                        self.reduce(system, production, at, dag);
                    }
                    if action == Action::Flush {
                        self.deferred.push(None);
                    }
                }
            }
        }
        self.spans[0].facing(letter, system, dag)
    }

    fn reduce(&mut self, system: &ESystem, production: Production, to: Vertex, dag: &mut Dag) {
        let (letter, body) = (
            system.rules().head(production),
            system.rules().body(production),
        );
        let first = self.spans.len() - body.len();
        let parts = &mut self.spans[first..];
        let from = parts.first().map_or(to, |span| span.from);
        for (span, &wanted) in parts.iter_mut().zip(body) {
            span.node = span.facing(wanted, system, dag);
        }
        if production.is_converse() {
            parts.reverse();
        }
        let children = self.spans.drain(first..).map(|span| span.node);
        let node = dag.push(
            Edge::new(from, letter, to),
            Some(production.pair()),
            children,
        );
        self.spans.push(Span {
            node,
            letter,
            from,
            to,
        });
    }
}
