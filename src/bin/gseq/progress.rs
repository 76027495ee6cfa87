//! A sign of life during long work, on a terminal only.

use std::io::{IsTerminal, stderr};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use gseq::Budget;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is over sooner shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

fn spinner(activity: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg} ({elapsed})");
    ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
        .with_message(activity)
        .with_elapsed(PATIENCE)
        .with_finish(ProgressFinish::AndClear)
}

/// The same budget, which turns a spinner while it is spent and wipes it when it is dropped.
pub fn watched(budget: Budget, activity: &'static str) -> Budget {
    if !stderr().is_terminal() {
        return budget;
    }
    let (start, bar) = (Instant::now(), OnceLock::new());
    budget.cancel_when(move || {
        if start.elapsed() >= PATIENCE {
            bar.get_or_init(|| spinner(activity)).inc(1);
        }
        false
    })
}

pub fn unlimited(activity: &'static str) -> Budget {
    watched(Budget::unlimited(), activity)
}
