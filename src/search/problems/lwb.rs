//! The Logics Workbench's benchmark files: a title, `begin`, numbered formulas, `end`.

use super::{Problem, Source, infix};
use crate::{Logic, Result, Terms};

/// Where the first number stands, if the file is of this form. No formula of gseq's has a colon.
pub fn start(source: Source<'_>) -> Option<usize> {
    let mut start = 0;
    source.text.split_inclusive('\n').find_map(|line| {
        let own = Source {
            text: line,
            ..source
        };
        let at = start;
        start += line.len();
        let mut tokens = own.tokens(0).skip_while(|token| token.1 == "begin");
        let (number, colon) = (tokens.next()?, tokens.next()?);
        (number.1.parse::<u64>().is_ok() && colon.1 == ":").then_some(at + number.0)
    })
}

pub fn read(
    logic: &Logic,
    terms: &mut Terms,
    source: Source<'_>,
    mut at: usize,
) -> Result<Vec<Problem>> {
    // A file that is cut short may still end in a whole formula, and a wrong one.
    let before = Source {
        text: &source.text[..at],
        ..source
    };
    let needs_end = before
        .tokens(0)
        .any(|token| token.1.eq_ignore_ascii_case("begin"));
    let mut problems = Vec::new();
    loop {
        let (start, token) = source.token(at);
        let after = start + token.len();
        let number = match token.parse() {
            Ok(number) => Some(number),
            Err(_) if token.is_empty() && !needs_end => return Ok(problems),
            Err(_) if token.eq_ignore_ascii_case("end") => {
                return match source.token(after) {
                    (_, "") => Ok(problems),
                    more => Err(source.unexpected(more, "nothing after `end`")),
                };
            }
            Err(_) => {
                return Err(
                    source.unexpected((start, token), "a connective, the next number or `end`")
                );
            }
        };
        let (formula, end) = infix::formula(logic, terms, source, source.expect(after, &[":"])?)?;
        problems.push(Problem { number, formula });
        at = end;
    }
}
