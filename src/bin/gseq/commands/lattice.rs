//! `gseq lattice`

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use gseq::render::{Hasse, latex_document};
use gseq::{Budget, Count, ErrorKind, Logic};
use serde_json::json;

use super::Context;
use crate::failure::{Failure, Outcome, Status};
use crate::{messages, progress};

const MOST_DRAWN: usize = 256;
const MOST_LISTED: usize = 65_536;

/// Show the lattice that a calculus sits in
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  gseq lattice g3s4
  gseq lattice s5 --as dot | dot -Tpdf > lattice.pdf
  gseq lattice s5 --as latex --standalone -o lattice.tex
  gseq lattice many-rules.gs --count")]
pub struct Lattice {
    /// A calculus at any point of the lattice
    #[arg(value_name = "CALC")]
    calculus: PathBuf,
    /// Print the number of points alone
    #[arg(long)]
    count: bool,
    /// Print the points and covers as one JSON object
    #[arg(long)]
    json: bool,
    /// The form of the diagram
    #[arg(long = "as", value_name = "FORMAT", default_value = "text", conflicts_with_all = ["count", "json"])]
    format: LatticeFormat,
    /// In LaTeX, write a whole document
    #[arg(long)]
    standalone: bool,
    /// Only count a lattice with more points than this [default: 256, or 65536 with --json]
    #[arg(long, value_name = "N")]
    max_points: Option<usize>,
    /// Give up counting after this much work, in millions of units
    #[arg(long, value_name = "MILLIONS", default_value_t = 200)]
    budget: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LatticeFormat {
    /// For a terminal
    Text,
    /// For Graphviz
    Dot,
    /// A TikZ picture
    Latex,
}

impl Lattice {
    pub fn run(&self, context: &Context) -> Outcome {
        if self.standalone && self.format != LatticeFormat::Latex {
            return Err(Failure::bad_input("`--standalone` goes with `--as latex`"));
        }
        let logic = context.document(&self.calculus)?.logic().clone();
        if let Some(reason) = logic.calculus().off_lattice() {
            messages::warning(&format!(
                "the calculus is off the lattice, as {reason}; it can be moved to the points shown, but they are not promised to be equivalent to it"
            ));
        }
        let text = match self.count {
            true => self.count_alone(&self.count(&logic)?),
            false => self.diagram(&logic, context)?,
        };
        let text = if self.standalone {
            latex_document(&text)
        } else {
            text
        };
        context
            .produce(|out| Ok(out.write_all(text.as_bytes())?))
            .map(|()| Status::Yes)
    }

    fn count(&self, logic: &Logic) -> Outcome<Count> {
        let budget = &mut progress::watched(
            Budget::of(self.budget.saturating_mul(1_000_000)),
            "counting",
        );
        gseq::Lattice::around(logic.calculus()).count(budget).map_err(|error| match error.kind() {
            ErrorKind::OutOfBudget => Failure::undecided(format!(
                "this lattice is hard to count, and the budget of {} million units of work ran out; `--budget MILLIONS` raises it",
                self.budget
            )),
            ErrorKind::Limit => Failure::undecided(error.message()),
            _ => error.into(),
        })
    }

    fn count_alone(&self, count: &Count) -> String {
        match self.json {
            true => format!("{}\n", json!({"count": count.to_string()})),
            false => format!("{count}\n"),
        }
    }

    fn diagram(&self, logic: &Logic, context: &Context) -> Outcome<String> {
        let most = self
            .max_points
            .unwrap_or(if self.json { MOST_LISTED } else { MOST_DRAWN });
        let count = self.count(logic)?;
        let hasse = match count.to_u64().is_some_and(|count| count <= most as u64) {
            true => Hasse::new(
                logic,
                most,
                &context.limits(),
                &mut progress::unlimited("listing"),
            )?,
            false => None,
        };
        let Some(hasse) = hasse else {
            messages::note(&format!(
                "the lattice has more than {most} points, so it is only counted; `--max-points N` shows more"
            ));
            return Ok(match self.format {
                _ if self.json => self.count_alone(&count),
                LatticeFormat::Text | LatticeFormat::Latex => format!("{count} calculi\n"),
                LatticeFormat::Dot => format!("digraph gseq {{ label=\"{count} calculi\" }}\n"),
            });
        };
        Ok(match self.format {
            _ if self.json => as_json(logic, &hasse),
            LatticeFormat::Text => hasse.to_text()?,
            LatticeFormat::Dot => hasse.to_dot()?,
            LatticeFormat::Latex => hasse.to_latex()?,
        })
    }
}

fn as_json(logic: &Logic, hasse: &Hasse) -> String {
    let elements = hasse.points().iter().map(|point| {
        let names: Vec<&str> = point
            .iter()
            .map(|pair| logic.grammar().pair_name(pair))
            .collect();
        json!({"horn": names})
    });
    let (count, elements) = (
        hasse.points().len().to_string(),
        elements.collect::<Vec<_>>(),
    );
    format!(
        "{}\n",
        json!({"count": count, "elements": elements, "covers": hasse.covers()})
    )
}
