//! `gseq query`

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use gseq::{Budget, Closure, Columns, GraphFile, PathFinder, Vertex};

use super::Context;
use crate::failure::{Failure, Outcome, Status};
use crate::input::Input;
use crate::messages;
use crate::output::Output;

/// List the pairs that a path in a letter's language joins
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  gseq query s4 tree.edges a --from root
  gseq query grammar.gs data.csv S --columns source,target,type --count")]
pub struct Query {
    /// The calculus whose productions make up the grammar
    #[arg(value_name = "CALC")]
    calculus: PathBuf,
    /// A file with one edge a line: SOURCE TYPE TARGET
    graph: PathBuf,
    /// An edge type, or its converse such as `~a`
    letter: String,
    /// Only the pairs with this source
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Option<String>,
    /// Only the pairs with this target
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    to: Option<String>,
    /// Print the number of pairs alone
    #[arg(long)]
    count: bool,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// The order of the graph file's columns, such as `source,target,type`
    #[arg(long, value_name = "ORDER")]
    columns: Option<Columns>,
}

impl Query {
    pub fn run(&self, context: &Context) -> Outcome {
        if [&self.calculus, &self.graph]
            .iter()
            .all(|&path| path == Path::new("-"))
        {
            return Err(Failure::bad_input(
                "the calculus and the graph cannot both be standard input",
            ));
        }
        let (logic, limits) = (
            context.document(&self.calculus)?.logic().clone(),
            context.limits(),
        );
        let language = logic
            .calculus()
            .system()
            .language(logic.grammar().letter(&self.letter)?)?;
        let Input { name, bytes } = Input::file(&self.graph, &limits)?;
        let file = GraphFile::read(&name, &bytes, logic.grammar(), self.columns, &limits)?;
        drop(bytes);
        file.notes().iter().for_each(|note| messages::warning(note));
        let vertex =
            |name: &Option<String>| name.as_deref().map(|name| file.vertex(name)).transpose();
        let (graph, finder, budget) = (
            file.graph(),
            &mut PathFinder::new(),
            &mut Budget::unlimited(),
        );
        let pairs: Vec<(Vertex, Vertex)> = match (vertex(&self.from)?, vertex(&self.to)?) {
            (Some(from), Some(to)) => finder
                .reaches(graph, &language, from, to, budget)?
                .then_some((from, to))
                .into_iter()
                .collect(),
            (Some(from), None) => finder
                .targets(graph, &language, from, budget)?
                .iter()
                .map(|&to| (from, to))
                .collect(),
            (None, Some(to)) => finder
                .sources(graph, &language, to, budget)?
                .iter()
                .map(|&from| (from, to))
                .collect(),
            (None, None) => {
                let closure = Closure::new(graph, &language, budget)?;
                return context
                    .produce(|out| self.write(&file, closure.count(), closure.pairs(), out));
            }
        };
        context.produce(|out| self.write(&file, pairs.len() as u64, pairs.into_iter(), out))
    }

    fn write(
        &self,
        file: &GraphFile,
        count: u64,
        pairs: impl Iterator<Item = (Vertex, Vertex)>,
        out: &mut Output,
    ) -> Outcome {
        match (self.count, self.json) {
            (true, true) => writeln!(out, "{}", serde_json::json!({"count": count}))?,
            (true, false) => writeln!(out, "{count}")?,
            (false, json) => {
                let spell = |vertex| {
                    if json {
                        serde_json::json!(file.name(vertex)).to_string()
                    } else {
                        field(file.name(vertex))
                    }
                };
                let names: Vec<String> = file.graph().vertices().map(spell).collect();
                let [open, between, close] = if json {
                    ["{\"source\":", ",\"target\":", "}\n"]
                } else {
                    ["", " ", "\n"]
                };
                for (from, to) in pairs {
                    let line = [
                        open,
                        &names[from.index()],
                        between,
                        &names[to.index()],
                        close,
                    ];
                    line.iter()
                        .try_for_each(|part| out.write_all(part.as_bytes()))?;
                }
            }
        }
        Ok(Status::Yes)
    }
}

/// A name as one field of a line: quoted if it holds a separator, and with no control character.
fn field(name: &str) -> String {
    let escape = |c: char| {
        if c.is_control() {
            c.escape_unicode().to_string()
        } else {
            c.to_string()
        }
    };
    let text: String = if name.contains(char::is_control) {
        name.chars().map(escape).collect()
    } else {
        name.to_owned()
    };
    if text.contains(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"')) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text
}
