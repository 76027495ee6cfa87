//! Calculi, proofs and lattices for people: as text, LaTeX, Graphviz and HTML.
//!
//! This module uses only the crate's public items, as an outside tool would. Names stay text in
//! every format. What would pass [`Limit::RenderedBytes`](crate::Limit::RenderedBytes) is refused
//! before it is built. The exact layout may change between releases.
//!
//! ```
//! use gseq::render::{Format, Renderer};
//! use gseq::{Budget, Document};
//!
//! # fn main() -> gseq::Result<()> {
//! let document = Document::builtin("ns4")?;
//! let text = Renderer::new(Format::Text).nested(true).document(&document, &mut Budget::unlimited())?;
//! assert!(text.contains("◇p, [ [ ¬p, p ] ]"));
//! # Ok(()) }
//! ```

mod allowance;
mod formula;
mod hasse;
mod notation;
mod regex;
mod replay;
mod rules;
mod sketch;
mod text;
mod tree;

pub use hasse::Hasse;
pub use notation::printable;

use crate::{Budget, Document, Result};
use notation::Notation;
use replay::Replay;

/// What a [`Renderer`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Unicode text, for a terminal.
    Text,
}

/// Writes the rules and proofs of a [`Document`], with the g-sequent at each step.
#[derive(Clone, Debug)]
#[must_use]
pub struct Renderer {
    format: Format,
    nested: bool,
}

impl Renderer {
    /// A renderer of labelled sequents.
    pub fn new(format: Format) -> Self {
        Renderer {
            format,
            nested: false,
        }
    }

    /// Whether to write polytrees in brackets. Any other g-sequent stays labelled, and is marked.
    pub fn nested(self, nested: bool) -> Self {
        Renderer { nested, ..self }
    }

    /// Renders a document, under the limits of its [`Terms`](crate::Terms), in time linear in the result.
    ///
    /// # Errors
    /// A proof is wrong (open leaves are not), the result would be too large, or the budget ends.
    pub fn document(&self, document: &Document, budget: &mut Budget) -> Result<String> {
        let mut replay = Replay::new(document, Notation::Text, budget);
        let text = match self.format {
            Format::Text => text::document(document, &mut replay, self.nested)?,
        };
        replay.allowance.finish(text)
    }
}
