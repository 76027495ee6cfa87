//! Clauses, and the least part of a satisfying assignment that they call for.

use std::ops::Not;

use fixedbitset::FixedBitSet;

use crate::bits::Lists;
use crate::search::support::{Allowance, Halting};

/// These costs include the solver's copy of each literal, and the encoder's tables.
const BYTES_PER_VARIABLE: usize = 256;
pub const BYTES_PER_LITERAL: usize = 48;
pub const UNITS_PER_LITERAL: usize = 8;

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SatLiteral(u32);

impl SatLiteral {
    pub const TRUE: SatLiteral = SatLiteral(0);
    pub const FALSE: SatLiteral = SatLiteral(1);

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal so many variables further on in a [block](Cnf::block).
    pub fn plus(self, offset: usize) -> SatLiteral {
        SatLiteral(self.0 + 2 * offset as u32)
    }
}

impl Not for SatLiteral {
    type Output = SatLiteral;

    fn not(self) -> SatLiteral {
        SatLiteral(self.0 ^ 1)
    }
}

/// Why a clause is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Condition,
    /// The clause closes a relation under a production. A pair that only such a clause asks for need
    /// not be listed as an edge.
    Production,
    /// The clause only breaks a symmetry: it excludes models that are renumberings of others.
    Symmetry,
}

#[derive(Clone, Copy, Debug)]
struct SatClause {
    start: u32,
    end: u32,
    purpose: Purpose,
}

#[derive(Debug)]
pub struct Cnf {
    variables: usize,
    literals: Vec<SatLiteral>,
    clauses: Vec<SatClause>,
}

/// The variables that are true.
#[derive(Debug)]
pub struct SatModel {
    truths: FixedBitSet,
    by_production: FixedBitSet,
}

impl SatModel {
    pub fn holds(&self, literal: SatLiteral) -> bool {
        self.truths[literal.variable()] == literal.is_positive()
    }

    pub fn is_by_production(&self, literal: SatLiteral) -> bool {
        self.by_production[literal.variable()]
    }
}

impl Cnf {
    pub fn new() -> Self {
        Cnf {
            variables: 1,
            literals: vec![SatLiteral::TRUE],
            clauses: vec![SatClause {
                start: 0,
                end: 1,
                purpose: Purpose::Condition,
            }],
        }
    }

    pub fn variable_count(&self) -> usize {
        self.variables
    }

    pub fn bytes(&self) -> usize {
        self.variables * BYTES_PER_VARIABLE + self.literals.len() * BYTES_PER_LITERAL
    }

    /// Pays for so many literals, and tests that there is room for all so far and their solver.
    pub fn account(&self, literals: usize, allowance: &mut Allowance<'_>) -> Halting<()> {
        allowance.spend(UNITS_PER_LITERAL * literals)?;
        allowance.hold(self.bytes())
    }

    /// The first of so many new variables.
    pub fn block(&mut self, size: usize) -> SatLiteral {
        self.variables += size;
        SatLiteral::TRUE.plus(self.variables - size)
    }

    pub fn require(&mut self, clause: impl IntoIterator<Item = SatLiteral>) {
        self.add(Purpose::Condition, clause);
    }

    pub fn add(&mut self, purpose: Purpose, clause: impl IntoIterator<Item = SatLiteral>) {
        let start = self.literals.len();
        for literal in clause {
            if literal == SatLiteral::TRUE {
                return self.literals.truncate(start);
            } else if literal != SatLiteral::FALSE {
                self.literals.push(literal);
            }
        }
        self.clauses.push(SatClause {
            start: start as u32,
            end: self.literals.len() as u32,
            purpose,
        });
    }

    /// A literal that implies all of these.
    pub fn all_of(&mut self, literals: &mut Vec<SatLiteral>) -> SatLiteral {
        literals.retain(|&literal| literal != SatLiteral::TRUE);
        match literals[..] {
            [] => SatLiteral::TRUE,
            [only] => only,
            _ if literals.contains(&SatLiteral::FALSE) => SatLiteral::FALSE,
            _ => {
                let all = self.block(1);
                literals.iter().for_each(|&part| self.require([!all, part]));
                all
            }
        }
    }

    fn literals_of(&self, clause: SatClause) -> &[SatLiteral] {
        &self.literals[clause.start as usize..clause.end as usize]
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[SatLiteral]> {
        self.clauses.iter().map(|&clause| self.literals_of(clause))
    }

    /// Starts with only `assumed` true, and while a clause is false makes true one of its variables
    /// that is true in `model`. What is left has no edge and no formula that nothing asked for.
    pub fn shrink(&self, model: &FixedBitSet, assumed: SatLiteral) -> SatModel {
        let mut result = SatModel {
            truths: FixedBitSet::with_capacity(self.variables),
            by_production: FixedBitSet::with_capacity(self.variables),
        };
        result.truths.insert(assumed.variable());
        // For each clause, how many of its negative literals are still true.
        let mut waiting = vec![0; self.clauses.len()];
        let mut watches = Vec::new();
        // Clauses that leave no choice go first.
        let mut forced = Vec::new();
        let mut free = std::collections::VecDeque::new();
        for (number, &clause) in self.clauses.iter().enumerate() {
            let literals = self.literals_of(clause).iter();
            let negative = literals.filter(|&&at| !at.is_positive() && result.holds(at));
            if clause.purpose == Purpose::Symmetry
                || negative.clone().any(|at| !model[at.variable()])
            {
                continue;
            }
            waiting[number] = negative.clone().count();
            watches.extend(negative.map(|literal| (literal.variable(), number)));
            forced.extend((waiting[number] == 0).then_some(number));
        }
        let watches = Lists::grouped(self.variables, &watches);
        loop {
            let may_choose = forced.is_empty();
            let Some(number) = forced.pop().or_else(|| free.pop_front()) else {
                return result;
            };
            let clause = self.clauses[number];
            let positive = self
                .literals_of(clause)
                .iter()
                .filter(|at| at.is_positive());
            if positive.clone().any(|&literal| result.holds(literal)) {
                continue;
            }
            let mut options = positive.map(|at| at.variable()).filter(|&at| model[at]);
            let Some(variable) = options.next() else {
                debug_assert!(false, "the model satisfies every clause");
                continue;
            };
            if options.next().is_some() && !may_choose {
                free.push_back(number);
                continue;
            }
            result.truths.insert(variable);
            result
                .by_production
                .set(variable, clause.purpose == Purpose::Production);
            for &watcher in watches.get(variable) {
                waiting[watcher] -= 1;
                forced.extend((waiting[watcher] == 0).then_some(watcher));
            }
        }
    }
}
