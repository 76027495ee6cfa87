//! The bound on the size of what is rendered.

use crate::{Error, ErrorKind, Limit, Limits, Result};

/// What is left of [`Limit::RenderedBytes`]. Text is paid for before it is built.
#[derive(Clone, Debug)]
pub(super) struct OutputAllowance {
    limit: u64,
    spent: u64,
}

impl OutputAllowance {
    pub fn new(limits: &Limits) -> Self {
        OutputAllowance {
            limit: limits.get(Limit::RenderedBytes),
            spent: 0,
        }
    }

    pub fn spend(&mut self, bytes: usize) -> Result<()> {
        self.spent = self.spent.saturating_add(bytes as u64);
        if self.spent <= self.limit && bytes < usize::MAX {
            return Ok(());
        }
        let message = format!(
            "the output would pass the limit `{}` of {}: this form spells every part out, while a .gs file and a count stay small",
            Limit::RenderedBytes.name(),
            self.limit
        );
        Err(Error::new(ErrorKind::Limit, message))
    }

    /// Pays for a piece whose size is linear in the input.
    pub fn take(&mut self, text: String) -> Result<String> {
        self.spend(text.len()).map(|()| text)
    }

    /// Holds the finished text, layout included, to the whole limit.
    pub fn finish(&self, text: String) -> Result<String> {
        OutputAllowance { spent: 0, ..*self }.take(text)
    }
}
