//! Goals as a user types them: under the premises of an ontology, and in calculi with geometric rules
//! or one output formula.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use gseq::{Document, GoalReader, Logic};

use crate::Outcome;
use crate::attempt::Attempt;

pub const LIMIT: Duration = Duration::from_secs(1);

#[derive(Default)]
struct Tally {
    goals: usize,
    decided: usize,
    slowest: Duration,
}

/// A calculus is a file of the folder if its name ends in `.gs`, and otherwise built in.
fn load(folder: &Path, calculus: &str) -> Outcome<Logic> {
    let document = match calculus.ends_with(".gs") {
        true => Document::parse(&fs::read_to_string(folder.join(calculus))?)?,
        false => Document::builtin(calculus)?,
    };
    Ok(document.logic().clone())
}

/// Runs each row of a table, and prints a line for each value of its first column.
fn run(
    table: &Path,
    limit: Duration,
    decide: impl Fn([&str; 3]) -> Outcome<(bool, Duration)>,
) -> Outcome<()> {
    let rows = fs::read_to_string(table)?;
    let mut tallies: BTreeMap<(bool, &str), Tally> = BTreeMap::new();
    for row in rows.lines().skip(1) {
        let [group, second, third, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (is_decided, time) = decide([group, second, third])?;
        for key in [(false, group), (true, "total")] {
            let tally = tallies.entry(key).or_default();
            tally.goals += 1;
            if is_decided {
                (tally.decided, tally.slowest) = (tally.decided + 1, tally.slowest.max(time));
            }
        }
    }
    println!("{:<24}   of  gseq slowest", format!("at {limit:?}"));
    for ((_, group), tally) in tallies {
        let seconds = tally.slowest.as_secs_f64();
        println!(
            "{group:<24} {:>4} {:>5}  {seconds:.2} s",
            tally.goals, tally.decided
        );
    }
    println!();
    Ok(())
}

/// A row has an ontology, a goal and its answer. The ontology is `NAME.gs` and `NAME.premises`.
pub fn ontology(folder: &Path, limit: Duration) -> Outcome<()> {
    run(
        &folder.join("queries.tsv"),
        limit,
        |[ontology, goal, expected]| {
            let attempt = Attempt::new(limit, |terms| {
                let logic = load(folder, &format!("{ontology}.gs"))?;
                let premises = fs::read_to_string(folder.join(format!("{ontology}.premises")))?;
                let reader = GoalReader::new(&logic).assuming_lines_globally(ontology, &premises);
                let goal = reader.read(terms, goal)?.into_entailment();
                Ok((logic, goal))
            })?;
            Ok((
                attempt.verdict_against(goal, expected)?.is_some(),
                attempt.time,
            ))
        },
    )
}

/// A row has a calculus, an answer if one is known, and a goal.
pub fn general(folder: &Path, limit: Duration) -> Outcome<()> {
    run(
        &folder.join("goals.tsv"),
        limit,
        |[calculus, expected, goal]| {
            let attempt = Attempt::new(limit, |terms| {
                let logic = load(folder, calculus)?;
                let goal = logic.parse_entailment(terms, goal)?;
                Ok((logic, goal))
            })?;
            Ok((
                attempt.verdict_against(goal, expected)?.is_some(),
                attempt.time,
            ))
        },
    )
}
