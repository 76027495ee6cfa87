//! The work and memory of one query, held against its budget.

use crate::base::{Budget, Error, ErrorKind, Result};

/// Under a memory limit, a growing table is weighed again after so many units of work.
const WEIGHING_INTERVAL: u64 = 1024;

/// The parts of a solver that grow.
#[derive(Clone, Copy, Debug)]
pub(super) enum Table {
    Product,
    Rows,
    Returns,
    /// A worklist, a search for a witness, or matrices.
    Scratch,
}

const TABLE_COUNT: usize = Table::Scratch as usize + 1;

#[derive(Clone, Copy, Debug)]
struct Weight {
    bytes: usize,
    /// What the budget must have spent before it is weighed again.
    due_at: u64,
}

/// Spends from a budget, and can be told to stop sooner than the budget would.
pub(crate) struct Meter<'a> {
    budget: &'a mut Budget,
    stop_at: u64,
    weights: [Weight; TABLE_COUNT],
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a mut Budget) -> Self {
        let is_limited = budget.memory_limit() < usize::MAX;
        let due_at = if is_limited { 0 } else { u64::MAX };
        Meter {
            budget,
            stop_at: u64::MAX,
            weights: [Weight { bytes: 0, due_at }; TABLE_COUNT],
        }
    }

    /// Runs `work`, and gives `None` if it would spend more than `units` or needs too much memory.
    /// What it built must then be dropped.
    pub fn attempt<T>(
        &mut self,
        units: u64,
        work: impl FnOnce(&mut Meter) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut part = Meter {
            stop_at: self.spent().saturating_add(units).min(self.stop_at),
            weights: self.weights,
            budget: self.budget,
        };
        match work(&mut part) {
            // If it was the budget itself that ended, it says so again.
            Err(error) if error.kind() == ErrorKind::OutOfBudget => self.spend(0).map(|()| None),
            outcome => outcome.map(Some),
        }
    }

    pub fn memory_limit(&self) -> usize {
        self.budget.memory_limit()
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.budget.spent()
    }

    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<()> {
        self.budget.spend_on(units)?;
        if self.spent() > self.stop_at {
            return Err(Error::new(ErrorKind::OutOfBudget, "an attempt ran out"));
        }
        Ok(())
    }

    /// Fails if all tables together pass the memory limit. `bytes` is asked only now and then.
    #[inline]
    pub(super) fn weigh(&mut self, table: Table, bytes: impl FnOnce() -> usize) -> Result<()> {
        if self.spent() < self.weights[table as usize].due_at {
            return Ok(());
        }
        self.weights[table as usize] = Weight {
            bytes: bytes(),
            due_at: self.spent().saturating_add(WEIGHING_INTERVAL),
        };
        let total: usize = self.weights.iter().map(|weight| weight.bytes).sum();
        if total > self.memory_limit() {
            return Err(self.budget.out_of_memory());
        }
        Ok(())
    }

    /// Notes that tables were dropped.
    pub(super) fn release(&mut self, tables: &[Table]) {
        for &table in tables {
            self.weights[table as usize].bytes = 0;
        }
    }
}
