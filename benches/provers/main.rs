//! The prover on public benchmarks and on random 3-SAT, beside FaCT++ and MiniSat.

mod attempt;
mod clock;
mod congruential;
mod first_order;
mod peer;
mod singles;
mod suites;
mod typed;

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use gseq::problems::read_problems;
use gseq::search::Answer;
use gseq::{Budget, Derivation, Document, Lattice, Logic, Sequent, Term, Terms, Translation};

use attempt::Attempt;
use suites::{Case, Family, Suite};

const USAGE: &str = "usage: cargo bench --bench provers -- DATA [FILTER...] [OPTION...]

DATA holds lwb/k, lwb/s4, iltp, cube, modal, ontology, general, first-order/iltp and first-order/qmltp.
A family's score is the number of its problems that are decided before the first miss; from modal on,
problems count one by one. Times are processor times, with reading and checking.

  FILTER        run only the families whose suite or name has this in it
  --alone       leave FaCT++ out
  --each        list each problem of modal and first-order
  --recheck     check each proof again at every point of its lattice, untimed
  --seconds S   change the time for each problem";

type Outcome<T> = Result<T, Box<dyn Error>>;

#[derive(Default)]
struct Options {
    data: Option<PathBuf>,
    filters: Vec<String>,
    has_peer: bool,
    rechecks: bool,
    lists_each: bool,
    limit: Option<Duration>,
}

/// How far gseq came in one family.
#[derive(Default)]
struct Score {
    solved: usize,
    /// The time and the answer at the last problem solved.
    last: String,
    miss: &'static str,
    rechecks: usize,
}

fn options() -> Outcome<Options> {
    let mut options = Options {
        has_peer: peer::is_installed(),
        ..Options::default()
    };
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--alone" => options.has_peer = false,
            "--each" => options.lists_each = true,
            "--recheck" => options.rechecks = true,
            "--seconds" => {
                let seconds = arguments
                    .next()
                    .ok_or("--seconds needs a number")?
                    .parse()?;
                options.limit = Some(Duration::try_from_secs_f64(seconds)?);
            }
            // Cargo passes options of its own.
            _ if argument.starts_with('-') => {}
            _ if options.data.is_none() => options.data = Some(argument.into()),
            _ => options.filters.push(argument),
        }
    }
    Ok(options)
}

fn read(family: &Family, case: &Case) -> Outcome<(Terms, Term)> {
    let (logic, mut terms) = (
        Document::builtin(&family.calculus)?.logic().clone(),
        Terms::new(),
    );
    let problems = read_problems(&logic, &mut terms, &family.name, case.text.as_bytes())?;
    Ok((terms, problems[0].formula()))
}

/// Gives the number of points at which the proof was checked.
fn recheck(logic: &Logic, terms: &mut Terms, proof: &Derivation<Sequent>) -> Outcome<usize> {
    let (calculus, budget, mut points) = (logic.calculus(), &mut Budget::unlimited(), 0);
    for horn_rules in Lattice::around(calculus).points() {
        let (target, mut moved) = (calculus.move_to(&horn_rules)?, proof.clone());
        Translation::new(calculus, &target)?.apply(&mut moved, budget)?;
        moved.check(&target, terms, budget)?;
        points += 1;
    }
    Ok(points)
}

fn confirm(prover: &str, family: &Family, index: usize, is_valid: bool) -> Outcome<()> {
    match family.cases[index].is_valid == is_valid {
        true => Ok(()),
        false => Err(format!(
            "{prover} is wrong on problem {} of {}",
            index + 1,
            family.name
        )
        .into()),
    }
}

fn own_score(family: &Family, limit: Duration, rechecks: bool) -> Outcome<Score> {
    let mut score = Score::default();
    for (index, case) in family.cases.iter().enumerate() {
        let Attempt {
            logic,
            mut terms,
            answer,
            time,
            ..
        } = Attempt::of_file(&family.calculus, case.text.as_bytes(), limit)?;
        let size = match &answer {
            Answer::Proved(proof) => format!("steps: {}", proof.len()),
            Answer::Refuted(model) => format!("worlds: {}", model.world_count()),
            Answer::Unknown(reason) => {
                score.miss = if time > limit { "time" } else { reason.name() };
                break;
            }
        };
        confirm("gseq", family, index, matches!(answer, Answer::Proved(_)))?;
        if time > limit {
            score.miss = "time";
            break;
        }
        if let (Answer::Proved(proof), true) = (&answer, rechecks) {
            score.rechecks += recheck(&logic, &mut terms, proof)?;
        }
        (score.solved, score.last) = (index + 1, format!("{:.2} s, {size}", time.as_secs_f64()));
    }
    Ok(score)
}

fn peer_score(family: &Family, limit: Duration) -> Outcome<usize> {
    for (index, case) in family.cases.iter().enumerate() {
        let (terms, formula) = read(family, case)?;
        match peer::decide(&terms, formula, family.calculus == "s4", limit)? {
            Some(is_valid) => confirm("FaCT++", family, index, is_valid)?,
            None => return Ok(index),
        }
    }
    Ok(family.cases.len())
}

fn run(suite: &Suite, options: &Options) -> Outcome<()> {
    let is_chosen = |family: &&Family| {
        let mut filters = options.filters.iter();
        filters.len() == 0
            || filters.any(|part| suite.name.contains(part) || family.name.contains(part))
    };
    let families: Vec<&Family> = suite.families.iter().filter(is_chosen).collect();
    if families.is_empty() {
        return Ok(());
    }
    let (limit, has_peer) = (
        options.limit.unwrap_or(suite.limit),
        options.has_peer && suite.has_peer,
    );
    let row = |name: &str, [all, own, peer]: [&dyn ToString; 3], remark: &str| {
        let (all, own) = (all.to_string(), own.to_string());
        let peer = if has_peer {
            peer.to_string()
        } else {
            String::new()
        };
        println!(
            "{}",
            format!("{name:<24} {all:>4} {own:>5} {peer:>7}   {remark}").trim_end()
        );
    };
    row(
        &format!("{} at {limit:?}", suite.name),
        [&"of", &"gseq", &"FaCT++"],
        "gseq's last",
    );
    let (mut all, mut own, mut peer, mut rechecks) = (0, 0, 0, 0);
    for family in families {
        let score = own_score(family, limit, options.rechecks)?;
        let theirs = if has_peer {
            peer_score(family, limit)?
        } else {
            0
        };
        // The many short families are listed only where they have a miss.
        if family.cases.len() > 4 || !score.miss.is_empty() {
            let miss = if score.miss.is_empty() {
                ""
            } else {
                "; then out of "
            };
            let remark = format!("{}{miss}{}", score.last, score.miss);
            row(
                &family.name,
                [&family.cases.len(), &score.solved, &theirs],
                &remark,
            );
        }
        (all, own, peer) = (all + family.cases.len(), own + score.solved, peer + theirs);
        rechecks += score.rechecks;
    }
    let remark = format!("{rechecks} checks at lattice points passed");
    row(
        "total",
        [&all, &own, &peer],
        if options.rechecks { &remark } else { "" },
    );
    println!();
    Ok(())
}

fn main() -> Outcome<()> {
    let options = options()?;
    let Some(data) = options.data.as_ref().filter(|data| data.is_dir()) else {
        println!("{USAGE}");
        return Ok(());
    };
    suites::load(data)?
        .iter()
        .try_for_each(|suite| run(suite, &options))?;
    let is_wanted = |suite: &str| {
        options.filters.is_empty() || options.filters.iter().any(|part| suite.contains(part))
    };
    let limit = options.limit.unwrap_or(singles::LIMIT);
    if is_wanted("modal") && data.join("modal").is_dir() {
        singles::modal(&data.join("modal"), limit, options.lists_each)?;
    }
    if is_wanted("losses") && data.join("modal/losses").is_dir() {
        singles::losses(
            &data.join("modal/losses"),
            options.limit.unwrap_or(singles::LIMIT_OF_LOSSES),
        )?;
    }
    if is_wanted("ontology") && data.join("ontology").is_dir() {
        typed::ontology(
            &data.join("ontology"),
            options.limit.unwrap_or(typed::LIMIT),
        )?;
    }
    if is_wanted("general") && data.join("general").is_dir() {
        typed::general(&data.join("general"), options.limit.unwrap_or(typed::LIMIT))?;
    }
    if is_wanted("3-sat") {
        singles::random_sat(limit)?;
    }
    for (library, calculus) in first_order::LIBRARIES {
        let suite = format!("first-order/{library}");
        let is_chosen = |name: &str| {
            let mut filters = options.filters.iter();
            filters.len() == 0 || filters.any(|part| format!("{suite}/{name}").contains(part))
        };
        let folder = data.join(&suite);
        let limit = options.limit.unwrap_or(first_order::LIMIT);
        if folder.is_dir() {
            first_order::run(&folder, calculus, limit, is_chosen, options.lists_each)?;
        }
    }
    Ok(())
}
