//! What `gseq prove` is to prove, and in which calculus.

use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use gseq::problems::{Format, Problem, ProblemReader};
use gseq::{Entailment, GoalReader, Logic, Reading, Terms, decode};

use super::Context;
use super::prove_bounds::ReadingClock;
use crate::failure::{Failure, Outcome};
use crate::input::{Input, load_include};
use crate::messages;

/// In place of a calculus, it asks for the one that the file specifies.
const AUTO: &str = "auto";

#[derive(Debug, Args)]
pub struct Question {
    /// The calculus, or `auto` for the logic that the file specifies
    calc: PathBuf,
    /// The formula to prove, a sequent such as `A, B |- C`, or a g-sequent such as `w a u |- u: (p)`
    #[arg(required_unless_present = "file", conflicts_with = "file")]
    formula: Option<String>,
    /// Add a premise that holds at the root; may repeat
    #[arg(long, value_name = "A")]
    assume: Vec<String>,
    /// Add a premise that holds at every vertex; may repeat
    #[arg(long, value_name = "A")]
    global: Vec<String>,
    /// Add a premise that holds at every vertex for each line of F; may repeat
    #[arg(long, value_name = "F")]
    global_file: Vec<PathBuf>,
    /// Read a formula, or a TPTP, QMLTP, KSP, LWB, InToHyLo or DIMACS file
    #[arg(long, value_name = "F")]
    file: Option<PathBuf>,
    /// The file's format, if its content is not to decide; `tptp` covers QMLTP
    #[arg(long, value_name = "NAME", requires = "file", ignore_case = true, value_parser = format_parser())]
    input_format: Option<Format>,
    /// Of an LWB file, take only the formula with this number
    #[arg(long, value_name = "N", requires = "file")]
    number: Option<u64>,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let value = |format: Format| {
        let aliases: &[&str] = if format == Format::Tptp {
            &["qmltp", "qmf"]
        } else {
            &[]
        };
        clap::builder::PossibleValue::new(format.name()).aliases(aliases)
    };
    PossibleValuesParser::new(Format::all().map(value)).map(|name| {
        let named = Format::all().find(|format| format.name().eq_ignore_ascii_case(&name));
        named.unwrap_or(Format::Tptp)
    })
}

pub struct PosedGoal {
    pub number: Option<u64>,
    pub entailment: Entailment,
    pub asks_satisfiability: bool,
    /// How it was read, if it was typed.
    pub reading: Option<String>,
}

impl PosedGoal {
    fn new(reading: Reading, problem: Option<&Problem>) -> Self {
        PosedGoal {
            number: problem.and_then(Problem::number),
            asks_satisfiability: problem.is_some_and(Problem::asks_satisfiability),
            reading: reading.goal().map(str::to_owned),
            entailment: reading.into_entailment(),
        }
    }
}

/// Tells the user how the goal was read, and of what may not mean what was meant.
fn show(reading: &Reading) {
    for rewording in reading.rewordings() {
        messages::note(&format!("read as {rewording}"));
    }
    (reading.entailment().notes().iter()).for_each(messages::remark);
}

impl Question {
    /// What reports call it: the file's name without its folder and extension.
    pub fn name(&self) -> String {
        match self.file.as_deref() {
            None => "goal".to_owned(),
            Some(path) if path == Path::new("-") => "stdin".to_owned(),
            Some(path) => path.file_stem().unwrap_or_default().display().to_string(),
        }
    }

    /// Reads the calculus and the goals. A file of one problem is read on that problem's `clock`.
    pub fn read(
        &self,
        context: &Context,
        terms: &mut Terms,
        clock: &mut ReadingClock,
    ) -> Outcome<(Logic, Vec<PosedGoal>)> {
        let paths = [&self.calc]
            .into_iter()
            .chain(&self.file)
            .chain(&self.global_file);
        if paths.filter(|path| *path == Path::new("-")).count() > 1 {
            let message =
                "the calculus and `--file` or `--global-file` cannot both be standard input";
            return Err(Failure::bad_input(message));
        }
        let limits = context.limits();
        let is_auto = self.calc == Path::new(AUTO) && !self.calc.is_file();
        let named = (!is_auto)
            .then(|| context.document(&self.calc))
            .transpose()?;
        let file = (self.file.as_deref())
            .map(|path| Input::file(path, &limits))
            .transpose()?;
        let mut reader =
            ProblemReader::new().with_loader(|user, path| load_include(user, path, &limits));
        if let Some(format) = self.input_format {
            reader = reader.with_format(format);
        }
        let mut premise_files = Vec::new();
        for path in &self.global_file {
            let Input { name, bytes } = Input::file(path, &limits)?;
            premise_files.push((decode(&name, &bytes, &['#'], &limits)?.into_owned(), name));
        }
        // A file without a format gets its error from the reader below.
        let format = file
            .as_ref()
            .and_then(|file| reader.format_of(&file.name, &file.bytes, &limits).ok());
        if format != Some(Format::Lwb) {
            terms.set_budget(Some(clock.start()));
        }
        let logic = match (named, &file) {
            (Some(document), _) => document.logic().clone(),
            (None, Some(Input { name, bytes })) => {
                reader.specified_logic_in(terms.clone(), name, bytes)?
            }
            (None, None) => {
                let message = "`auto` takes the calculus from a file's logic specification, so it needs `--file`";
                return Err(Failure::bad_input(message));
            }
        };
        let premises = self.premises(&logic, &premise_files);
        let reading = match &file {
            None => premises.read(terms, self.formula.as_deref().unwrap_or_default())?,
            Some(Input { name, bytes }) => {
                if self.number.is_some() || format != Some(Format::Gseq) {
                    let problems = reader.read(&logic, terms, name, bytes)?;
                    let goals = self.goals(problems, name, &premises, terms)?;
                    return Ok((logic, goals));
                }
                premises.read_file(terms, name, &decode(name, bytes, &['#'], &limits)?)?
            }
        };
        show(&reading);
        Ok((logic, vec![PosedGoal::new(reading, None)]))
    }

    /// `files` has the text and the name of each `--global-file`.
    fn premises<'a>(&'a self, logic: &'a Logic, files: &'a [(String, String)]) -> GoalReader<'a> {
        let mut reader = GoalReader::new(logic);
        for premise in &self.assume {
            reader = reader.assuming(premise);
        }
        for premise in &self.global {
            reader = reader.assuming_globally(premise);
        }
        for (text, name) in files {
            reader = reader.assuming_lines_globally(name, text);
        }
        reader
    }

    fn goals(
        &self,
        mut problems: Vec<Problem>,
        file: &str,
        premises: &GoalReader<'_>,
        terms: &mut Terms,
    ) -> Outcome<Vec<PosedGoal>> {
        if let Some(number) = self.number {
            problems.retain(|problem| problem.number() == Some(number));
            if problems.is_empty() {
                return Err(Failure::bad_input(format!(
                    "{file} has no formula numbered {number}"
                )));
            }
        }
        let mut goals = Vec::new();
        for problem in &problems {
            let reading = premises
                .clone()
                .add_to(terms, problem.entailment().clone())?;
            // The problems of one file have the same notes.
            if goals.is_empty() {
                problem.notes().iter().for_each(messages::remark);
                show(&reading);
            }
            goals.push(PosedGoal::new(reading, Some(problem)));
        }
        Ok(goals)
    }
}
