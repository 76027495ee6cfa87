//! The terms of one instance, as a straight-line program.

use smallvec::SmallVec;

use crate::bits::{IdVec, Map, id};
use crate::{Term, Terms, View};

id! { pub struct SymbolId }

/// A function or a constant.
#[derive(Debug)]
pub struct SchemaSymbol {
    /// One term that has it outermost.
    pub example: Term,
}

/// A function applied to earlier values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub symbol: SymbolId,
    pub arguments: SmallVec<[u32; 4]>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Name(String, usize),
    /// A formula where a term should be counts as a constant.
    Other(Term),
}

#[derive(Default)]
pub struct SchemaSymbols {
    pub all: IdVec<SymbolId, SchemaSymbol>,
    ids: Map<Key, SymbolId>,
}

/// A program that is being written.
pub struct TermProgram {
    positions: Map<Term, u32>,
    values: u32,
    pub applications: Vec<Application>,
}

impl TermProgram {
    pub fn new(variables: &[Term]) -> Self {
        TermProgram {
            positions: variables.iter().copied().zip(0..).collect(),
            values: variables.len() as u32,
            applications: Vec::new(),
        }
    }

    /// The position of a term's value, with applications added for whatever of it is new.
    pub fn position(&mut self, terms: &Terms, symbols: &mut SchemaSymbols, root: Term) -> u32 {
        let mut pending = vec![root];
        while let Some(&term) = pending.last() {
            if self.positions.contains_key(&term) {
                pending.pop();
                continue;
            }
            let (name, arguments): (_, SmallVec<[Term; 4]>) = match terms.view(term) {
                Some(View::Name(name, arguments)) => (Some(name), arguments.collect()),
                _ => (None, SmallVec::new()),
            };
            let waiting = pending.len();
            pending.extend(
                arguments
                    .iter()
                    .filter(|&at| !self.positions.contains_key(at)),
            );
            if pending.len() > waiting {
                continue;
            }
            let key = match name {
                Some(name) => Key::Name(name.to_owned(), arguments.len()),
                None => Key::Other(term),
            };
            let known = symbols.ids.entry(key);
            self.applications.push(Application {
                symbol: *known.or_insert_with(|| symbols.all.push(SchemaSymbol { example: term })),
                arguments: arguments.iter().map(|at| self.positions[at]).collect(),
            });
            self.positions.insert(term, self.values);
            self.values += 1;
        }
        self.positions[&root]
    }
}
