//! `gseq completions`

use std::io::Write;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Context;
use crate::Arguments;
use crate::failure::{Outcome, Status};

/// Write a script that completes gseq's commands and options in a shell
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  source <(gseq completions bash)
  gseq completions fish -o ~/.config/fish/completions/gseq.fish")]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub fn run(&self, context: &Context) -> Outcome {
        // The generator panics on a writer that fails, so it gets one that cannot.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "gseq", &mut script);
        context
            .produce(|out| Ok(out.write_all(&script)?))
            .map(|()| Status::Yes)
    }
}
