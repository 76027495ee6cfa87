//! Finding the bindings with which a rule's conclusion fits.

use std::ops::ControlFlow;

use super::program::{Instruction, PatternProgram};
use super::rule::all_formulas;
use super::{FormulaRule, NONE, Sequent, Tag, Term, Terms};
use crate::base::{Budget, Error, Limit, Result};
use crate::calculus::{Conclusion, SequentConstraint};

/// Gives an instruction a value, and tells whether that agrees with the one that it has.
#[inline]
fn assign(slot: &mut u32, value: u32) -> bool {
    if *slot == NONE {
        *slot = value;
    }
    *slot == value
}

impl FormulaRule {
    /// Extends the bindings `given` in every way that makes the conclusion's formulas fit. `NONE` marks
    /// an unbound metavariable. Side conditions, numbers of copies and substitutions are not tested
    /// here, but by `holds`.
    pub(super) fn for_each_match(
        &self,
        terms: &mut Terms,
        at: Conclusion<'_, Sequent>,
        given: &[u32],
        budget: &mut Budget,
        mut visit: impl FnMut(&mut Terms, &mut [u32], &mut Budget) -> Result<ControlFlow<()>>,
    ) -> Result<()> {
        terms.adopt(&self.signature)?;
        let mut search = std::mem::take(&mut terms.backtracking);
        let (programs, width) = (&self.compiled.conclusion, given.len());
        search.bindings.clear();
        search.bindings.extend(given);
        search.bindings.resize(width * (programs.len() + 1), NONE);
        search.tried.clear();
        search.tried.push(0);
        let start = budget.spent();
        while let Some(level) = search.tried.len().checked_sub(1) {
            budget.spend(1)?;
            terms
                .limits()
                .check(Limit::FormulaWork, (budget.spent() - start) as usize)?;
            let (before, after) = search.bindings[level * width..].split_at_mut(width);
            let Some(program) = programs.get(level) else {
                if visit(terms, before, budget)?.is_break() {
                    break;
                }
                search.tried.pop();
                continue;
            };
            let (label, after) = (at.label(program.slot)?, &mut after[..width]);
            after.copy_from_slice(before);
            let determined = program.metavariables().all(|number| before[number] != NONE);
            let might_fit = |&at: &usize| {
                let (side, formula) = label.member_at(at);
                side == program.side
                    && program
                        .head()
                        .is_none_or(|head| terms.node(formula).tag == head)
            };
            let untried = search.tried[level];
            let attempt = if determined {
                untried
            } else {
                (untried..label.len())
                    .find(might_fit)
                    .unwrap_or(label.len())
            };
            search.tried[level] = attempt + 1;
            let fits = if attempt >= if determined { 1 } else { label.len() } {
                search.tried.pop();
                false
            } else if determined {
                program.locate(terms, label, before)?.is_some()
            } else {
                self.unify(terms, Some(at), program, label.member_at(attempt).1, after)?
            };
            search.tried.extend(fits.then_some(0));
        }
        terms.backtracking = search;
        Ok(())
    }

    /// Matches a program against a formula from the top down. An instruction that gets no value lies
    /// under a substitution, and is skipped.
    pub(super) fn unify(
        &self,
        terms: &mut Terms,
        at: Option<Conclusion<'_, Sequent>>,
        program: &PatternProgram,
        formula: Term,
        bindings: &mut [u32],
    ) -> Result<bool> {
        terms.values.clear();
        terms.values.resize(program.instructions.len() - 1, NONE);
        terms.values.push(formula.0);
        for (index, &Instruction { tag, first, second }) in
            program.instructions.iter().enumerate().rev()
        {
            let value = terms.values[index];
            let node = *terms.node(Term(value));
            let mut child = |part: u32, value: u32| match part {
                NONE => value == NONE,
                _ => value != NONE && assign(&mut terms.values[part as usize], value),
            };
            let agrees = match tag {
                _ if value == NONE => true,
                Tag::Substitution => true,
                Tag::Metavariable => assign(&mut bindings[second as usize], value),
                Tag::Binder(quantifier) if node.tag == Tag::Quantified(quantifier) => {
                    let [body, variable] =
                        [first, second].map(|part| known(terms, program, part, bindings));
                    let variable = match variable? {
                        Some(variable) => variable,
                        None => self.choose_variable(terms, at, Term(value), body?)?,
                    };
                    terms.is_variable(variable) && !terms.occurs(variable, [Term(value)]) && {
                        let body = terms.instantiate(Term(value), variable)?;
                        assign(&mut terms.values[first as usize], body.0)
                            && assign(&mut terms.values[second as usize], variable.0)
                    }
                }
                _ if node.tag != tag => false,
                Tag::Name => {
                    child(first, node.first)
                        && node.second == terms.adopted.symbols[second as usize]
                }
                _ if tag.has_second_child() => {
                    child(first, node.first) && child(second, node.second)
                }
                _ => child(first, node.first) && node.second == second,
            };
            if !agrees {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A name for the variable of `quantified`, which turns its body into `body` if any does.
    fn choose_variable(
        &self,
        terms: &mut Terms,
        at: Option<Conclusion<'_, Sequent>>,
        quantified: Term,
        body: Option<Term>,
    ) -> Result<Term> {
        let mut names = Vec::new();
        terms.explore(body, |terms, term| {
            names.extend(terms.is_variable(term).then_some(term));
            true
        });
        // If the variable occurs at all, it is the one name of `body` that the quantified formula
        // lacks.
        if let Some(&name) = names
            .iter()
            .find(|&&name| !terms.occurs(name, [quantified]))
        {
            return Ok(name);
        }
        let binders = self
            .compiled
            .conclusion
            .iter()
            .flat_map(|program| &program.instructions);
        if let Some(at) = at
            && binders
                .filter(|instruction| matches!(instruction.tag, Tag::Binder(_)))
                .count()
                > 1
        {
            return terms.variable_of(quantified, all_formulas(at));
        }
        terms.variable_of(quantified, std::iter::once(quantified))
    }

    /// Visits the ways to bind what matching has left open, as `propose` promises them.
    pub(super) fn complete(
        &self,
        terms: &mut Terms,
        at: Conclusion<'_, Sequent>,
        bindings: &mut [u32],
        mut visit: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<()> {
        if !bindings.contains(&NONE) {
            return visit(bindings);
        }
        let mut open = Vec::new();
        for number in 0..bindings.len() {
            if bindings[number] != NONE {
                continue;
            } else if self.compiled.fresh.contains(&number) {
                let constants = self
                    .signature
                    .constants
                    .iter()
                    .filter(|name| name.starts_with('y'));
                let mut taken = constants
                    .map(|name| terms.name(name))
                    .collect::<Result<Vec<_>>>()?;
                taken.extend(bindings.iter().copied().map(Term));
                let taken = all_formulas(at).chain(taken.iter().copied());
                bindings[number] = terms.fresh_variable("y", taken)?.0;
            } else if self.compiled.substituted.contains(&number) {
                open.push(number);
            } else {
                let name = self.metavariable_name(number);
                return Err(Error::misuse(format!(
                    "{name} can be any formula, so the instances cannot be listed"
                )));
            }
        }
        let values = if open.is_empty() {
            Vec::new()
        } else {
            arguments_in(terms, at)?
        };
        for_each_assignment(bindings, &open, &values, |all| {
            visit(all).map(ControlFlow::Continue)
        })
        .map(drop)
    }

    /// Fills in the bindings that a step leaves out, or says why it cannot. `any` takes the first
    /// instance that fits, where otherwise there must be exactly one.
    #[inline]
    pub(crate) fn infer(
        &self,
        terms: &mut Terms,
        at: Conclusion<'_, Sequent>,
        (bindings, any): (&mut [u32], bool),
        budget: &mut Budget,
    ) -> Result<Result<(), Unfit>> {
        if !self.compiled.is_simple {
            return self.infer_by_search(terms, at, (bindings, any), budget);
        }
        let program = &self.compiled.conclusion[0];
        let given = [bindings[0], bindings.get(1).copied().unwrap_or(NONE)];
        let mut found = None;
        for (side, formula) in at.label(program.slot)?.members() {
            if let Some(values) = program.operands(terms, side, formula)
                && (given[0] == NONE || given[0] == values[0])
                && (given[1] == NONE || given[1] == values[1])
            {
                if found.is_none() {
                    found = Some(values);
                } else if !any {
                    return Ok(Err(Unfit::Several));
                }
            }
        }
        let Some(values) = found else {
            return Ok(Err(Unfit::None));
        };
        for (binding, value) in bindings.iter_mut().zip(values) {
            *binding = value;
        }
        Ok(Ok(()))
    }

    fn infer_by_search(
        &self,
        terms: &mut Terms,
        at: Conclusion<'_, Sequent>,
        (bindings, any): (&mut [u32], bool),
        budget: &mut Budget,
    ) -> Result<Result<(), Unfit>> {
        let is_open = |&number: &usize| bindings[number] == NONE;
        if let Some(untold) = self
            .compiled
            .telling
            .iter()
            .find(|(_, telling)| telling.iter().all(is_open))
        {
            return Ok(Err(Unfit::Unbound(untold.0)));
        }
        let mut first = smallvec::SmallVec::<[u32; 8]>::new();
        let mut outcome = Err(Unfit::None);
        self.for_each_match(terms, at, bindings, budget, |terms, found, budget| {
            let open: Vec<usize> = (0..found.len())
                .filter(|&number| found[number] == NONE)
                .collect();
            // What the conclusion substitutes for a variable is a part of one of its formulas.
            let in_conclusion = |number: &usize| {
                self.compiled
                    .conclusion
                    .iter()
                    .any(|program| program.metavariables().any(|own| own == *number))
            };
            if let Some(&number) = open.iter().find(|number| {
                !self.compiled.substituted.contains(number) || !in_conclusion(number)
            }) {
                outcome = Err(Unfit::Unbound(number));
                return Ok(ControlFlow::Break(()));
            }
            let (mut parts, start) = (Vec::new(), budget.spent());
            if !open.is_empty() {
                terms.explore(all_formulas(at), |terms, term| {
                    parts.extend(terms.bound(term.0));
                    true
                });
            }
            for_each_assignment(found, &open, &parts, |found| {
                budget.spend(1)?;
                terms
                    .limits()
                    .check(Limit::FormulaWork, (budget.spent() - start) as usize)?;
                match (self.holds(terms, at, found)?, &outcome) {
                    (false, Err(Unfit::None)) if open.is_empty() => {
                        outcome = Err(Unfit::Near(found.to_vec()))
                    }
                    (true, Ok(())) if first[..] != *found => outcome = Err(Unfit::Several),
                    (true, Err(_)) => (outcome, first) = (Ok(()), found.into()),
                    _ => {}
                }
                let settled = matches!(outcome, Err(Unfit::Several)) || (any && outcome.is_ok());
                Ok(if settled {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                })
            })
        })?;
        Ok(outcome.map(|()| bindings.copy_from_slice(&first)))
    }
}

/// Visits every way to give the `open` bindings one of `values` each.
fn for_each_assignment(
    bindings: &mut [u32],
    open: &[usize],
    values: &[Term],
    mut visit: impl FnMut(&[u32]) -> Result<ControlFlow<()>>,
) -> Result<ControlFlow<()>> {
    if open.is_empty() {
        return visit(bindings);
    }
    let mut digits = vec![0; open.len()];
    while !values.is_empty() {
        open.iter()
            .zip(&digits)
            .for_each(|(&number, &digit)| bindings[number] = values[digit].0);
        if visit(bindings)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        let Some(carry) = digits.iter().position(|&digit| digit + 1 < values.len()) else {
            break;
        };
        digits[..carry].fill(0);
        digits[carry] += 1;
    }
    Ok(ControlFlow::Continue(()))
}

/// Why the bindings that a step leaves out cannot be filled in.
#[derive(Debug)]
pub(crate) enum Unfit {
    None,
    /// These bindings match the formulas, and fail another condition.
    Near(Vec<u32>),
    Several,
    /// The conclusion does not determine this metavariable.
    Unbound(usize),
}

/// The value of an instruction, if it is a bare name or a metavariable that has one already.
fn known(
    terms: &mut Terms,
    program: &PatternProgram,
    part: u32,
    bindings: &[u32],
) -> Result<Option<Term>> {
    let value = match program.instructions[part as usize] {
        _ if terms.values[part as usize] != NONE => terms.values[part as usize],
        Instruction {
            tag: Tag::Metavariable,
            second,
            ..
        } => bindings[second as usize],
        Instruction {
            tag: Tag::Name,
            first: NONE,
            second,
        } => {
            terms
                .make(Tag::Name, NONE, terms.adopted.symbols[second as usize])?
                .0
        }
        _ => NONE,
    };
    Ok((value != NONE).then_some(Term(value)))
}

/// The closed terms that are arguments in the g-sequent, or one variable if there is none.
fn arguments_in(terms: &mut Terms, at: Conclusion<'_, Sequent>) -> Result<Vec<Term>> {
    let mut found = Vec::new();
    terms.explore(all_formulas(at), |terms, term| {
        let node = terms.node(term);
        found.extend(
            terms
                .bound(node.first)
                .filter(|&first| node.tag == Tag::List && terms.is_atom(first)),
        );
        true
    });
    found.sort_unstable();
    found.dedup();
    if found.is_empty() {
        found.push(terms.fresh_variable("y", all_formulas(at))?);
    }
    Ok(found)
}
