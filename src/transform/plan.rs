//! The edits of one rewrite, gathered before any is made.

use crate::base::Result;
use crate::proof::{Step, Steps};

/// Positions are those before the rewrite, and must be given in ascending order.
#[derive(Debug, Default)]
pub(super) struct Plan {
    pub removed: Vec<u32>,
    pub inserted: Steps,
    positions: Vec<u32>,
}

impl Plan {
    pub fn remove(&mut self, position: usize) {
        self.removed.push(position as u32);
    }

    /// Puts a step directly below the one at `position`, and above those planned there so far.
    #[inline]
    pub fn insert(&mut self, position: usize, step: Step<'_>) -> Result<()> {
        self.inserted.push(step)?;
        self.positions.push(position as u32);
        Ok(())
    }

    /// Takes back all but the first `len` insertions.
    pub fn keep_insertions(&mut self, len: usize) {
        self.inserted.truncate(len);
        self.positions.truncate(len);
    }

    pub fn carry_out(&self, steps: &mut Steps) -> Result<()> {
        steps.splice(&self.removed, &self.inserted, &self.positions)
    }
}
