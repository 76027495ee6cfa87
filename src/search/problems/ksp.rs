//! KSP's input: lists of formulas whose conjunction is to be shown unsatisfiable.

use super::{Source, infix, joined};
use crate::{Connective, Logic, Result, Term, Terms};

pub fn read(logic: &Logic, terms: &mut Terms, source: Source<'_>) -> Result<Term> {
    let (mut formulas, mut at) = (Vec::new(), 0);
    while let Some((start, list)) = source.tokens(at).next() {
        let is_global = list.eq_ignore_ascii_case("usable");
        let header = [
            if is_global { "usable" } else { "sos" },
            "(",
            "formulas",
            ")",
            ".",
        ];
        at = source.expect(start, &header)?;
        while !source.token(at).1.eq_ignore_ascii_case("end_of_list") {
            if is_global {
                let message = "a `usable` list holds at every world, which no one goal can say";
                return Err(source.error(start..start + list.len(), message));
            }
            let (formula, end) = infix::formula(logic, terms, source, at)?;
            formulas.push(formula);
            at = source.expect(end, &["."])?;
        }
        at = source.expect(at, &["end_of_list", "."])?;
    }
    let all = joined(terms, Connective::And, &formulas)?;
    terms.not(all.ok_or_else(|| source.error(0..0, "the file holds no formula"))?)
}
