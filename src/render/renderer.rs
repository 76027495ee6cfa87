//! The entry point: a format and its options.

use super::article::Article;
use super::notation::Notation;
use super::replay::Replay;
use super::selection::{Part, Selection};
use super::{commented, dot, html, latex, text};
use crate::{Budget, Calculus, Document, Error, ErrorKind, FormulaRule, Result};

/// What a [`Renderer`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A `.gs` file, which always has the rules and is always labelled.
    Gs,
    /// Unicode text, for a terminal.
    Text,
    /// Figures in `bussproofs`, to include in a document that also loads `amsmath`, `amssymb` and `graphicx`.
    Latex,
    /// The same as a whole document, for pdfLaTeX.
    LatexDocument,
    /// One Graphviz graph: the dependency graph, the automata, and the g-sequent at each step.
    Dot,
    /// A self-contained page with the rules and proofs at each point of the lattice.
    Html,
}

/// Writes the rules and proofs of a [`Document`], with the g-sequent at each step.
///
/// It keeps to the limits of the document's [`Terms`](crate::Terms).
#[derive(Clone, Debug)]
#[must_use]
pub struct Renderer {
    format: Format,
    selection: Selection,
}

impl Renderer {
    /// A renderer of all rules and proofs, as labelled sequents.
    pub fn new(format: Format) -> Self {
        Renderer {
            format,
            selection: Selection::default(),
        }
    }

    /// Whether to write polytrees in brackets. Any other g-sequent stays labelled, and is marked.
    pub fn nested(mut self, nested: bool) -> Self {
        self.selection.nested = nested;
        self
    }

    /// Leaves the proofs out.
    pub fn only_rules(mut self) -> Self {
        self.selection.part = Part::Rules;
        self
    }

    /// Leaves out all other proofs, and the rules where the format can do without them.
    pub fn only_proof(mut self, name: &str) -> Self {
        self.selection.part = Part::Proof(name.to_owned());
        self
    }

    /// Renders a document, at the cost of checking its proofs and of the text itself.
    ///
    /// # Errors
    /// A proof is wrong (open leaves are not) or not there, the result would be too large, or the
    /// budget ends.
    pub fn document(&self, document: &Document, budget: &mut Budget) -> Result<String> {
        let (selection, mut replay) = (&self.selection, self.replay(document, budget));
        let text = match self.format {
            Format::Gs => {
                let mut chosen = Document::new(document.logic().clone(), document.terms().clone());
                for proof in selection.proofs(document)? {
                    chosen.add_proof(proof.name(), proof.derivation().clone())?;
                }
                return chosen.to_text();
            }
            Format::Dot => dot::document(selection, document, &mut replay)?,
            Format::Html => html::document(selection, document, &mut replay)?,
            _ => self.lay_out(&Article::new(selection, document, &mut replay)?),
        };
        replay.allowance.finish(text)
    }

    /// Renders the rules of `target`, and every derivation on each proof's [way](crate::Trace) there
    /// with a line on the move that gave it. In a `.gs` file these are comments, and the last
    /// derivations are its proofs.
    ///
    /// # Errors
    /// As for [`document`](Self::document); the move is refused; or the format is DOT or HTML.
    pub fn trace(
        &self,
        document: &Document,
        target: &Calculus<FormulaRule>,
        budget: &mut Budget,
    ) -> Result<String> {
        if matches!(self.format, Format::Dot | Format::Html) {
            return Err(Error::new(
                ErrorKind::Misuse,
                "a trace is written as a .gs file, as text or as LaTeX",
            ));
        }
        let mut selection = self.selection.clone();
        selection.nested &= self.format != Format::Gs;
        let mut replay = self.replay(document, budget);
        let (article, end) = Article::of_trace(&selection, document, target, &mut replay)?;
        replay.allowance.finish(match self.format {
            Format::Gs => commented::file(&end, article)?,
            _ => self.lay_out(&article),
        })
    }

    fn replay<'a>(&self, document: &'a Document, budget: &'a mut Budget) -> Replay<'a> {
        let is_latex = matches!(self.format, Format::Latex | Format::LatexDocument);
        Replay::new(
            document,
            if is_latex {
                Notation::Latex
            } else {
                Notation::Text
            },
            budget,
        )
    }

    fn lay_out(&self, article: &Article) -> String {
        match self.format {
            Format::Latex => latex::article(article, false),
            Format::LatexDocument => latex::article(article, true),
            _ => text::article(article),
        }
    }
}
