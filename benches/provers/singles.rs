//! Problems that count one by one: hard modal formulas, and random 3-SAT beside MiniSat.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::Outcome;
use crate::attempt::Attempt;
use crate::congruential::Congruential;

pub const LIMIT: Duration = Duration::from_secs(2);
pub const LIMIT_OF_LOSSES: Duration = Duration::from_secs(5);

/// Random formulas are hardest at this many clauses a variable.
const RATIO: f64 = 4.26;
const SEEDS: u64 = 8;

/// The folder's `expected.tsv` has a file, its calculus and its answer in each row.
pub fn modal(folder: &Path, limit: Duration, lists_each: bool) -> Outcome<()> {
    let table = fs::read_to_string(folder.join("expected.tsv"))?;
    let mut scores: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
    for row in table.lines().skip(1) {
        let [file, calculus, expected, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        let attempt = Attempt::of_file(calculus, &fs::read(folder.join(file))?, limit)?;
        let is_valid = attempt.verdict_against(file, expected)?;
        if lists_each {
            println!("{file:<56} {is_valid:?} {:.2?}", attempt.time);
        }
        let (solved, all) = scores.entry(calculus).or_default();
        *solved += usize::from(is_valid.is_some());
        *all += 1;
    }
    for (calculus, (solved, all)) in scores {
        println!("modal, in {calculus} at {limit:?}: {solved} of {all}");
    }
    Ok(())
}

/// Each file of the folder is a problem for `k`.
pub fn losses(folder: &Path, limit: Duration) -> Outcome<()> {
    let mut files = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<Outcome<Vec<_>>>()?;
    files.sort();
    for file in files {
        let attempt = Attempt::of_file("k", &fs::read(&file)?, limit)?;
        let word = attempt.verdict().map_or(
            "unknown",
            |is_valid| if is_valid { "proved" } else { "refuted" },
        );
        let name = file.file_name().unwrap_or_default().display();
        println!(
            "losses, {name} at {limit:?}: {word} after {:.2?}",
            attempt.time
        );
    }
    Ok(())
}

/// In DIMACS, with three different variables in each clause.
fn random_clauses(variables: usize, seed: u64) -> String {
    let mut random = Congruential((variables as u64) << 32 | seed);
    let clauses = (variables as f64 * RATIO).round();
    let mut text = format!("p cnf {variables} {clauses}\n");
    for _ in 0..clauses as usize {
        let mut chosen = Vec::new();
        while chosen.len() < 3 {
            let variable = random.among(1..variables + 1);
            if !chosen.contains(&variable) {
                chosen.push(variable);
                let _ = write!(text, "{}{variable} ", ["", "-"][random.among(0..2)]);
            }
        }
        text += "0\n";
    }
    text
}

/// Whether the clauses are unsatisfiable, and the time on the wall clock, as the processor's ticks
/// are too coarse for it. `None` if MiniSat is not installed.
fn ask_minisat(clauses: &str) -> Outcome<Option<(bool, Duration)>> {
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, clauses)?;
    let start = Instant::now();
    let status = Command::new("minisat")
        .arg(file.path())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .status();
    Ok(status
        .ok()
        .map(|status| (status.code() == Some(20), start.elapsed())))
}

pub fn random_sat(limit: Duration) -> Outcome<()> {
    println!(
        "3-SAT at {limit:?}: variables, decided, unsatisfiable, slowest, in all, MiniSat in all"
    );
    for variables in [100, 150, 200] {
        let (mut answers, mut times, mut peer) = (Vec::new(), Vec::new(), Duration::ZERO);
        for seed in 1..=SEEDS {
            let clauses = random_clauses(variables, seed);
            let attempt = Attempt::of_file("classical", clauses.as_bytes(), limit)?;
            let (is_unsatisfiable, time) = (attempt.verdict(), attempt.time);
            if let Some((theirs, time)) = ask_minisat(&clauses)? {
                if is_unsatisfiable == Some(!theirs) {
                    return Err(format!("MiniSat disagrees on seed {seed} of {variables}").into());
                }
                peer += time;
            }
            answers.extend(is_unsatisfiable);
            times.push(time);
        }
        let unsatisfiable = answers.iter().filter(|&&answer| answer).count();
        let (slowest, total) = (
            times.iter().max().copied().unwrap_or_default(),
            times.iter().sum::<Duration>(),
        );
        println!(
            "{variables}  {} of {SEEDS}  {unsatisfiable}  {slowest:.2?}  {total:.2?}  {peer:.2?}",
            answers.len()
        );
    }
    Ok(())
}
