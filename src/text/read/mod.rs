//! Reading `.gs` files.

mod axiom;
mod binding;
mod calculus;
mod edge_types;
mod elaboration;
mod formula;
mod goal;
mod gsequent;
mod production;
mod proof;
mod rule;
mod source;
mod step;
mod symbols;
mod title;
mod warnings;

use std::fmt;

use calculus::{CalculusReader, Loader};
use elaboration::Scrutiny;
pub use goal::{GoalReader, Reading};
use source::Source;

use super::{Builtin, Document, decode};
use crate::base::{Budget, Limits, Result};

/// Reads `.gs` files, with limits and a budget. [`Document::parse`] is the short way.
///
/// It opens no file: `use "path"` is an error unless it is given a [loader](Self::with_loader).
#[derive(Default)]
#[must_use]
pub struct Reader<'a> {
    limits: Limits,
    budget: Budget,
    loader: Option<Box<Loader<'a>>>,
    scrutiny: Scrutiny,
}

impl<'a> Reader<'a> {
    /// A reader with the default limits and no bound on work.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps to these limits. The document's store of terms inherits them.
    pub fn with_limits(self, limits: Limits) -> Self {
        Reader { limits, ..self }
    }

    /// Spends this budget. Finding the bindings that a step leaves out is a search, and can be long.
    pub fn with_budget(self, budget: Budget) -> Self {
        Reader { budget, ..self }
    }

    /// Resolves `use "path"`. The loader gets the name of the file with that line, and the path; it
    /// gives the name and the bytes of the file that is meant. One file should have one name.
    pub fn with_loader(
        self,
        loader: impl FnMut(&str, &str) -> std::io::Result<(String, Vec<u8>)> + 'a,
    ) -> Self {
        Reader {
            loader: Some(Box::new(loader)),
            ..self
        }
    }

    /// Checks each proof in the replay that reading needs anyway, so that [`Document::translate`]
    /// does not have to, and [`Document::write`] checks only their graphs. A wrong proof is still no error of reading.
    pub fn checking(self) -> Self {
        let scrutiny = Scrutiny::Check;
        Reader { scrutiny, ..self }
    }

    /// As [`checking`](Self::checking), and measures too: [`Document::check`] then answers at once.
    pub fn measuring(self) -> Self {
        let scrutiny = Scrutiny::Measure;
        Reader { scrutiny, ..self }
    }

    /// Its budget, with what reading has spent.
    pub fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// Reads a calculus and its proofs. `file` is the name that messages use.
    ///
    /// A wrong proof is no error here: [`Document::check`] finds it.
    ///
    /// # Errors
    /// [`BadInput`](crate::ErrorKind::BadInput), with a [diagnostic](crate::Error::diagnostics) for
    /// each of the first faults; a refused move on a `use` line; a limit; or the budget ends.
    pub fn read(&mut self, file: &str, bytes: &[u8]) -> Result<Document> {
        let text = decode(file, bytes, &['#'], &self.limits)?;
        let mut source = Source::new(file, &text);
        let calculus = CalculusReader::new(&self.limits, self.loader.as_deref_mut());
        let (mut document, parser, default_type) = calculus.read(&mut source)?;
        proof::read_all(
            &mut source,
            &mut document,
            parser,
            default_type,
            self.scrutiny,
            &mut self.budget,
        )?;
        Ok(document)
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}

impl Document {
    /// Reads the text of a `.gs` file, as [`Reader::read`] does with its defaults.
    pub fn parse(text: &str) -> Result<Self> {
        Reader::new().read("input", text.as_bytes())
    }

    /// A calculus of the [catalogue](Builtin), with its sample proofs.
    ///
    /// # Errors
    /// There is none of this name.
    pub fn builtin(name: &str) -> Result<Self> {
        let builtin = Builtin::named(name)?;
        Reader::new().read(&builtin.file(), builtin.source().as_bytes())
    }
}
