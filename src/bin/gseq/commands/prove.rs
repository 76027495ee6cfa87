//! `gseq prove`

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clap::Args;
use gseq::render::{Renderer, printable};
use gseq::search::{Answer, Prover, Reason};
use gseq::{Budget, Derivation, Document, ErrorKind, Limit, Sequent, Terms};

use super::Context;
use super::prove_bounds::{BoundedText, ReadingClock};
use super::prove_input::Question;
use super::prove_report::{Circumstances, Report, szs_status, szs_status_of_error};
use super::show::Rendering;
use crate::failure::{Failure, Outcome, Status};
use crate::messages;
use crate::output::Output;

/// What a step takes while a proof is unfolded, with the slack of growing vectors.
const BYTES_PER_STEP: usize = 128;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Search for a proof, or for a countermodel
#[derive(Debug, Args)]
#[command(after_help = "Examples:
  gseq prove s4 '[]p -> [][]p' --as tree
  gseq prove g3i 'p | ~p' --as dot | dot -Tpdf > countermodel.pdf
  gseq prove k '[]p |- []q' --global 'p -> q'
  gseq prove k4 'w a u, u a v |- w: ([]p =>), v: (p)'
  gseq prove mine.gs '[](p & q) -> []p' -o proof.gs
  gseq prove k --file k_d4_p.txt --timeout 2 --json
  gseq prove auto --file SYM004_1.p --szs

The proof is written when -o, --as or --labelled is given. A countermodel is drawn by --as dot and --as latex.
Exit status: 0 proved, 1 refuted, 3 unknown; for many problems, the highest.")]
pub struct Prove {
    #[command(flatten)]
    question: Question,
    /// Give up on a problem after this long, reading and checking included; `inf` for never
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = parse_seconds)]
    timeout: Duration,
    /// Give up on a problem that needs more than about this much
    #[arg(long, value_name = "MIB", default_value = "1024", value_parser = clap::value_parser!(u16).range(1..=4096))]
    memory: u16,
    /// Write a proof with its lemmas, even where it would fit as a tree
    #[arg(long)]
    lemmas: bool,
    /// Print one JSON object for each problem
    #[arg(long)]
    json: bool,
    /// Print an SZS status line for each problem, and the usual report on standard error
    #[arg(long, conflicts_with = "json")]
    szs: bool,
    #[command(flatten)]
    rendering: Rendering,
}

pub(super) fn parse_seconds(text: &str) -> Result<Duration, String> {
    match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        _ => Err("expected a number of seconds, such as 2 or 0.5".to_owned()),
    }
}

fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Makes a proof a tree, which is checked too, or else leaves it as it is.
fn unfold_if_it_fits(
    proof: &mut Derivation<Sequent>,
    document: &mut Document,
    memory: usize,
    budget: &mut Budget,
) -> Outcome<()> {
    if proof.lemma_count() == 0 {
        return Ok(());
    }
    let calculus = document.logic().calculus().clone();
    let terms = document.terms_mut();
    let most_steps = terms
        .limits()
        .get(Limit::Steps)
        .min((memory / BYTES_PER_STEP) as u64);
    let limits = terms.limits().clone().with(Limit::Steps, most_steps);
    let mut tree = proof.clone();
    let unfolded = tree.unfold(&calculus, terms, &limits, budget);
    match unfolded.and_then(|()| tree.check(&calculus, terms, budget)) {
        Ok(_) => *proof = tree,
        Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) => {
            messages::note(
                "the proof keeps its lemmas: as a tree it passes --memory, --timeout or the limit on steps",
            );
        }
        Err(error) => return Err(error.into()),
    }
    Ok(())
}

impl Prove {
    /// Whether the proof is wanted, and whether it then takes standard output.
    fn destination(&self, context: &Context) -> Outcome<(bool, bool)> {
        let standard = Some(Path::new("-"));
        let is_wanted = self.rendering.is_given() || context.output.is_some();
        let is_piped = is_wanted && context.output.as_deref().or(standard) == standard;
        if is_piped && self.json {
            return Err(Failure::bad_input(
                "`--json` takes standard output, so the proof needs `-o FILE`",
            ));
        }
        self.rendering.renderer().map(|_| (is_wanted, is_piped))
    }

    /// If nobody can read the line, the exit status still tells.
    fn say_szs(&self, status: &str, number: Option<u64>) {
        if self.szs {
            let number = number.map_or(String::new(), |number| format!(".{number}"));
            let line = format!(
                "% SZS status {status} for {}{number}\n",
                printable(&self.question.name())
            );
            let _ = Output::answer(None, &line);
        }
    }

    fn give_up_reading(&self, time: Duration, is_piped: bool) -> Outcome {
        let mut report = Report::new(1, self.json, is_piped || self.szs, std::iter::empty());
        let (mut answer, budget) = (Answer::Unknown(Reason::Cancelled), &mut Budget::unlimited());
        let circumstances = Circumstances {
            number: None,
            reading: None,
            time,
            is_interrupted: false,
            is_drawn: false,
        };
        report.add(
            &mut answer,
            circumstances,
            BoundedText::new(usize::MAX, budget),
        )?;
        self.say_szs(szs_status(&answer, false, false), None);
        report.finish()
    }

    pub fn run(&self, context: &Context) -> Outcome {
        let (is_wanted, is_piped) = self.destination(context)?;
        let mut terms = Terms::with_limits(context.limits());
        let mut clock = ReadingClock::new(self.timeout);
        let read = self.question.read(context, &mut terms, &mut clock);
        terms.set_budget(None);
        if read.is_err() && clock.has_run_out() {
            return self.give_up_reading(clock.take_start().elapsed(), is_piped);
        }
        let (logic, goals) = read.inspect_err(|failure| match failure {
            Failure::Error(error) => self.say_szs(szs_status_of_error(error), None),
            Failure::ClosedPipe => {}
        })?;
        let mut prover = Prover::new(&logic).with_lemmas().naming_limits();
        // All goals have the same global premises, and so one calculus.
        let extended = match goals.first() {
            Some(goal) if is_wanted && !goal.entailment.global_premises().is_empty() => {
                let extended = prover.logic_for(&mut terms, &goal.entailment);
                extended.inspect_err(|error| self.say_szs(szs_status_of_error(error), None))?
            }
            _ => logic,
        };
        let mut renderer = self.rendering.renderer()?;
        let mut document = Document::new(extended, terms);
        prover.warnings().for_each(messages::warning);
        // Without a handler, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));

        let mut report = Report::new(
            goals.len(),
            self.json,
            is_piped || self.szs,
            prover.unused_rules(),
        );
        let (mut memory, mut drawings) = (
            usize::from(self.memory).saturating_mul(1 << 20),
            String::new(),
        );
        for goal in goals {
            let number = goal.number;
            let (start, timeout, tick) = (clock.take_start(), self.timeout, report.ticker());
            let mut budget = Budget::unlimited().cancel_when(move || {
                tick();
                is_interrupted() || start.elapsed() >= timeout
            });
            prover = prover.with_memory_limit(memory);
            let answer = prover
                .goal_warnings(document.terms_mut(), &goal.entailment)
                .and_then(|warnings| {
                    warnings
                        .iter()
                        .for_each(|warning| messages::warning(warning));
                    prover.prove_entailment(document.terms_mut(), &goal.entailment, &mut budget)
                });
            let mut answer =
                answer.inspect_err(|error| self.say_szs(szs_status_of_error(error), number))?;
            if let Answer::Proved(proof) = &mut answer
                && is_wanted
                && !self.lemmas
            {
                unfold_if_it_fits(proof, &mut document, memory, &mut budget)?;
            }
            let time = start.elapsed();
            let drawing = match &answer {
                Answer::Refuted(model) if is_wanted => self.rendering.draw(model)?,
                _ => None,
            };
            let circumstances = Circumstances {
                number,
                reading: goal.reading.as_deref(),
                time,
                is_interrupted: is_interrupted(),
                is_drawn: drawing.is_some(),
            };
            let text = BoundedText::new(memory, &mut budget);
            let is_read = report.add(&mut answer, circumstances, text)?;
            let status = szs_status(&answer, goal.asks_satisfiability, is_interrupted());
            self.say_szs(status, number);
            match answer {
                Answer::Proved(mut proof) if is_wanted => {
                    proof.shrink_to_fit();
                    memory = memory.saturating_sub(proof.memory());
                    let name = number.map_or("goal".to_owned(), |n| format!("goal{n}"));
                    document.add_proof(&name, proof)?;
                    renderer = renderer.typed_goal(&name, goal.entailment);
                }
                Answer::Refuted(_) => drawings.extend(drawing),
                _ => {}
            }
            if is_interrupted() || !(is_read || is_wanted) {
                break;
            }
        }
        let status = report.finish()?;
        if is_interrupted() {
            return Ok(Status::Undecided);
        }
        self.write(
            context,
            &renderer,
            &document,
            &drawings,
            is_wanted && !is_piped,
        )
        .map(|()| status)
    }

    fn write(
        &self,
        context: &Context,
        renderer: &Renderer,
        document: &Document,
        drawings: &str,
        is_filed: bool,
    ) -> Outcome<()> {
        let has_proofs = !document.proofs().is_empty();
        if !has_proofs && drawings.is_empty() {
            if is_filed {
                messages::note("there is no proof, so no file is written");
            }
            return Ok(());
        }
        let outcome = context.produce(|out| {
            if !has_proofs {
                return self.rendering.write_text(drawings, out);
            }
            let budget = &mut Budget::unlimited().cancel_when(is_interrupted);
            self.rendering
                .write_with(renderer, document, drawings, out, budget)
        });
        match outcome {
            Err(Failure::ClosedPipe) => Ok(()),
            outcome => outcome,
        }
    }
}
