//! `gseq show`

use std::io::Write;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use gseq::render::{self, Renderer};
use gseq::{Budget, Document};

use super::Context;
use crate::failure::{Outcome, Status};
use crate::output::Output;

/// Render a calculus and its proofs
#[derive(Debug, Args)]
#[command(after_help = "Examples:\n  gseq show g3s4 --as tree")]
pub struct Show {
    /// A calculus, with or without proofs
    file: PathBuf,
    #[command(flatten)]
    rendering: Rendering,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// A self-contained .gs file
    Gs,
    /// Rules and proofs as trees of labelled sequents
    Tree,
    /// Rules and proofs as trees of nested sequents
    Nested,
}

/// The options of the commands that write a document.
#[derive(Debug, Args)]
pub struct Rendering {
    /// The form of the output
    #[arg(long = "as", value_name = "FORMAT", default_value = "gs")]
    pub format: Format,
}

impl Rendering {
    pub fn write(&self, document: &Document, out: &mut Output) -> Outcome<()> {
        match self.format {
            Format::Gs => Ok(document.write(out, &mut Budget::unlimited())?),
            format => {
                let renderer = Renderer::new(render::Format::Text).nested(format == Format::Nested);
                Ok(out.write_all(
                    renderer
                        .document(document, &mut Budget::unlimited())?
                        .as_bytes(),
                )?)
            }
        }
    }
}

impl Show {
    pub fn run(&self, context: &Context) -> Outcome {
        let mut document = context.document(&self.file)?;
        for index in 0..document.proofs().len() {
            document.check_with_assumptions(index, &mut Budget::unlimited())?;
        }
        context
            .produce(|out| self.rendering.write(&document, out))
            .map(|()| Status::Yes)
    }
}
