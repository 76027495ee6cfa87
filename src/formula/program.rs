//! One formula of a rule, compiled to a list of nodes that does not depend on any store.

use super::{NONE, Occurrence, Side, Tag, Term, Terms, View};
use crate::base::Result;

/// As a node of a store, but its children are earlier instructions and its symbol is the calculus's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub tag: Tag,
    pub first: u32,
    pub second: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub slot: usize,
    pub side: Side,
    /// The last is the whole formula.
    pub instructions: Vec<Instruction>,
    /// Whether it has a binder or a substitution.
    pub schematic: bool,
}

pub(super) fn is_metavariable(patterns: &Terms, term: Term) -> bool {
    matches!(patterns.view(term), Some(View::Name(name, arguments))
        if arguments.is_empty() && name.starts_with(char::is_uppercase))
}

impl Program {
    pub fn compile(
        patterns: &mut Terms,
        occurrence: Occurrence,
        number_of: impl Fn(Term) -> Option<u32>,
    ) -> Self {
        let mut parts = Vec::new();
        patterns.explore([occurrence.formula], |_, term| {
            parts.push(term);
            true
        });
        parts.sort_unstable();
        let place = |part: u32| {
            if part == NONE {
                NONE
            } else {
                parts.partition_point(|p| p.0 < part) as u32
            }
        };
        let instruction = |&term: &Term| match (number_of(term), patterns.node(term)) {
            (Some(number), _) => Instruction {
                tag: Tag::Metavariable,
                first: NONE,
                second: number,
            },
            (None, node) => {
                let second = if node.tag.has_second_child() {
                    place(node.second)
                } else {
                    node.second
                };
                Instruction {
                    tag: node.tag,
                    first: place(node.first),
                    second,
                }
            }
        };
        Program {
            slot: occurrence.slot,
            side: occurrence.side,
            instructions: parts.iter().map(instruction).collect(),
            schematic: patterns.node(occurrence.formula).schematic,
        }
    }

    pub fn metavariables(&self) -> impl Iterator<Item = usize> + '_ {
        let own = self
            .instructions
            .iter()
            .filter(|instruction| instruction.tag == Tag::Metavariable);
        own.map(|instruction| instruction.second as usize)
    }

    /// The formula under `bindings`, which must all be formulas. `None` if something that must be a
    /// variable is not, or, unless `create`, if the store does not hold it and so no label does.
    #[inline]
    pub fn run(&self, terms: &mut Terms, bindings: &[u32], create: bool) -> Result<Option<Term>> {
        match self.instructions[..] {
            [
                Instruction {
                    tag: Tag::Metavariable,
                    second,
                    ..
                },
            ] => Ok(Some(Term(bindings[second as usize]))),
            _ => self.run_compound(terms, bindings, create || self.schematic),
        }
    }

    fn run_compound(
        &self,
        terms: &mut Terms,
        bindings: &[u32],
        create: bool,
    ) -> Result<Option<Term>> {
        terms.values.clear();
        for &Instruction { tag, first, second } in &self.instructions {
            if tag == Tag::Metavariable {
                terms.values.push(bindings[second as usize]);
                continue;
            }
            let value = |part: u32| terms.values.get(part as usize).copied().unwrap_or(NONE);
            let (first, second) = match tag {
                Tag::Name => (value(first), terms.adopted.symbols[second as usize]),
                _ if tag.has_second_child() => (value(first), value(second)),
                _ => (value(first), second),
            };
            let made = match tag {
                Tag::Binder(_) | Tag::Substitution => bind(terms, tag, Term(first), Term(second))?,
                _ if create => Some(terms.make(tag, first, second)?),
                _ => terms.find(tag, first, second),
            };
            let Some(term) = made else { return Ok(None) };
            terms.values.push(term.0);
        }
        Ok(terms.values.last().copied().map(Term))
    }
}

#[cold]
fn bind(terms: &mut Terms, tag: Tag, body: Term, second: Term) -> Result<Option<Term>> {
    if let Tag::Binder(quantifier) = tag {
        return terms
            .is_variable(second)
            .then(|| terms.quantify(quantifier, second, body))
            .transpose();
    }
    let list = *terms.node(second);
    let (new, variable) = (Term(list.first), Term(terms.node(Term(list.second)).first));
    terms
        .is_variable(variable)
        .then(|| terms.substitute(body, new, variable))
        .transpose()
}
