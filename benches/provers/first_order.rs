//! The first-order libraries ILTP and QMLTP, where every problem is tried and counted by itself.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use gseq::Document;
use gseq::problems::ProblemReader;

use crate::Outcome;
use crate::attempt::Attempt;

pub const LIMIT: Duration = Duration::from_millis(500);

/// The folder of each under `first-order`, with its calculus.
pub const LIBRARIES: [(&str, &str); 2] = [("iltp", "g3iq"), ("qmltp", "qs4_const")];

#[derive(Clone, Copy, Default)]
struct Tally {
    problems: usize,
    proved: usize,
    refuted: usize,
}

fn attempt(folder: &Path, calculus: &str, name: &str, limit: Duration) -> Outcome<Attempt> {
    Attempt::new(limit, |terms| {
        let logic = Document::builtin(calculus)?.logic().clone();
        let text = fs::read(folder.join("Problems").join(format!("{name}.p")))?;
        let load = |_: &str, path: &str| Ok((path.to_owned(), fs::read(folder.join(path))?));
        let problems = ProblemReader::new()
            .with_loader(load)
            .read(&logic, terms, name, &text)?;
        Ok((logic, problems[0].entailment().clone()))
    })
}

/// Prints a row for each domain, and with `lists_each` one for each problem before.
pub fn run(
    folder: &Path,
    calculus: &str,
    limit: Duration,
    is_chosen: impl Fn(&str) -> bool,
    lists_each: bool,
) -> Outcome<()> {
    let table = fs::read_to_string(folder.join("expected.tsv"))?;
    let mut domains: BTreeMap<&str, Tally> = BTreeMap::new();
    for row in table.lines().skip(1) {
        let mut fields = row.split('\t');
        let (Some(name), Some(expected)) = (fields.next(), fields.next()) else {
            continue;
        };
        if !is_chosen(name) {
            continue;
        }
        let attempt = attempt(folder, calculus, name, limit)?;
        let is_valid = attempt.verdict_against(name, expected)?;
        if lists_each {
            println!("{name:<24} {is_valid:?} {:.2?}", attempt.time);
        }
        for domain in [name.get(..3).unwrap_or(name), "total"] {
            let tally = domains.entry(domain).or_default();
            tally.problems += 1;
            tally.proved += usize::from(is_valid == Some(true));
            tally.refuted += usize::from(is_valid == Some(false));
        }
    }
    if !domains.is_empty() {
        println!(
            "{:<24}   of proved refuted",
            format!("{calculus} at {limit:?}")
        );
        for (
            domain,
            Tally {
                problems,
                proved,
                refuted,
            },
        ) in domains
        {
            println!("{domain:<24} {problems:>4} {proved:>6} {refuted:>7}");
        }
        println!();
    }
    Ok(())
}
