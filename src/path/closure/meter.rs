//! A part of a budget.

use crate::base::{Budget, Error, ErrorKind, Result};

/// Spends from a budget, and can be told to stop sooner than the budget would.
pub(super) struct Meter<'a> {
    budget: &'a mut Budget,
    stop_at: u64,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        let stop_at = u64::MAX;
        Meter { budget, stop_at }
    }

    /// Runs `work`, and gives `None` if it would spend more than `units`.
    pub fn attempt<T>(
        budget: &mut Budget,
        units: u64,
        work: impl FnOnce(&mut Meter) -> Result<T>,
    ) -> Result<Option<T>> {
        let stop_at = budget.spent().saturating_add(units);
        match work(&mut Meter { budget, stop_at }) {
            // If it was the budget itself that ended, it says so again.
            Err(error) if error.kind() == ErrorKind::OutOfBudget => budget.spend(0).map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.budget.spent()
    }

    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<()> {
        self.budget.spend(units as u64)?;
        if self.spent() > self.stop_at {
            return Err(Error::new(ErrorKind::OutOfBudget, "an attempt ran out"));
        }
        Ok(())
    }
}
