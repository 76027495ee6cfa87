//! Holding the reading of a problem and the report of its answer to `--timeout` and `--memory`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use gseq::Budget;
use gseq::search::Reason;

/// Writing so many bytes is a unit of work.
const BYTES_PER_UNIT: usize = 8;

/// Text that stops growing at a problem's limits. None of it is printed before all of it is there.
pub struct BoundedText<'a> {
    bytes: Vec<u8>,
    memory: usize,
    budget: &'a mut Budget,
    stop: Option<Reason>,
}

impl<'a> BoundedText<'a> {
    pub fn new(memory: usize, budget: &'a mut Budget) -> Self {
        BoundedText {
            bytes: Vec::new(),
            memory,
            budget,
            stop: None,
        }
    }

    pub fn finish(self) -> Result<Vec<u8>, Reason> {
        self.stop.map_or(Ok(self.bytes), Err)
    }
}

impl Write for BoundedText<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let length = self.bytes.len() + bytes.len();
        let units = length / BYTES_PER_UNIT - self.bytes.len() / BYTES_PER_UNIT;
        if length > self.memory {
            self.stop = Some(Reason::Memory);
        } else if self.budget.spend(units as u64).is_err() {
            self.stop = Some(Reason::Cancelled);
        } else {
            self.bytes.extend_from_slice(bytes);
            return Ok(bytes.len());
        }
        Err(io::ErrorKind::QuotaExceeded.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// How to get past the limit that ended a search.
pub fn remedy(reason: Reason) -> Option<String> {
    Some(match reason {
        Reason::Cancelled => "`--timeout SECONDS` raises the limit on time".to_owned(),
        Reason::Memory => "`--memory MIB` raises the limit on memory".to_owned(),
        Reason::ProofSize => {
            "`--memory MIB` and `--limit steps=N` raise the limits on a proof's size".to_owned()
        }
        Reason::Limit(limit) => format!("`--limit {}=N` raises that limit", limit.name()),
        _ => return None,
    })
}

/// Reading has this much time beyond the timeout, so that even under `--timeout 0` a goal of ordinary
/// size is shown, or its mistake is.
const GRACE: Duration = Duration::from_millis(200);

/// The time that a problem spends on being read, which counts towards its timeout.
pub struct ReadingClock {
    limit: Duration,
    start: Option<Instant>,
}

impl ReadingClock {
    pub fn new(timeout: Duration) -> Self {
        ReadingClock {
            limit: timeout.saturating_add(GRACE),
            start: None,
        }
    }

    /// Gives the budget that ends the reading.
    pub fn start(&mut self) -> Budget {
        let (start, limit) = (*self.start.insert(Instant::now()), self.limit);
        Budget::unlimited().cancel_when(move || start.elapsed() >= limit)
    }

    pub fn has_run_out(&self) -> bool {
        self.start
            .is_some_and(|start| start.elapsed() >= self.limit)
    }

    /// When the next problem started. Only the first can have started before now.
    pub fn take_start(&mut self) -> Instant {
        self.start.take().unwrap_or_else(Instant::now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_meets_either_limit() {
        let outcome = |memory, mut budget: Budget| {
            let mut text = BoundedText::new(memory, &mut budget);
            let _ = (0..1 << 20).try_for_each(|_| text.write_all(b"p, "));
            text.finish().map(|bytes| bytes.len())
        };
        assert_eq!(outcome(3 << 20, Budget::unlimited()), Ok(3 << 20));
        assert_eq!(outcome(1 << 20, Budget::unlimited()), Err(Reason::Memory));
        let late = Budget::unlimited().cancel_when(|| true);
        assert_eq!(outcome(3 << 20, late), Err(Reason::Cancelled));
    }
}
