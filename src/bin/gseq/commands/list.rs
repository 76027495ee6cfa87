//! `gseq list`

use std::io::Write;

use clap::Args;
use gseq::Builtin;
use serde_json::json;

use super::Context;
use crate::failure::{Outcome, Status};

/// List the built-in calculi
#[derive(Debug, Args)]
#[command(after_help = "Examples:\n  gseq list\n  gseq show kd45")]
pub struct List {
    /// Print one JSON object for each
    #[arg(long)]
    json: bool,
}

impl List {
    pub fn run(&self, context: &Context) -> Outcome {
        let width = Builtin::all()
            .map(|builtin| builtin.name().len())
            .max()
            .unwrap_or(0);
        context.produce(|out| {
            for builtin in Builtin::all() {
                let (name, summary) = (builtin.name(), builtin.summary());
                match self.json {
                    true => writeln!(out, "{}", json!({"name": name, "summary": summary}))?,
                    false => writeln!(out, "{name:width$}  {summary}")?,
                }
            }
            Ok(Status::Yes)
        })
    }
}
