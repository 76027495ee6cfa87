//! Processor time, which other work on the machine disturbs less than the wall clock. Where the
//! system does not tell it, the wall clock stands in.

use std::time::{Duration, Instant};

/// The unit of `/proc/self/stat`.
const TICK: Duration = Duration::from_millis(10);

/// The time of this process, and of the children that it has waited for.
fn processor_time() -> Option<Duration> {
    let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
    let times = stat.rsplit_once(')')?.1.split_whitespace().skip(11).take(4);
    Some(
        TICK * times
            .map(|ticks| ticks.parse::<u32>().ok())
            .sum::<Option<u32>>()?,
    )
}

#[derive(Clone, Copy)]
pub struct Stopwatch {
    wall: Instant,
    processor: Option<Duration>,
}

impl Stopwatch {
    pub fn start() -> Self {
        Stopwatch {
            wall: Instant::now(),
            processor: processor_time(),
        }
    }

    pub fn elapsed(&self) -> Duration {
        let spent = self.processor.zip(processor_time());
        spent.map_or_else(|| self.wall.elapsed(), |(then, now)| now - then)
    }

    /// Cheap until the wall clock has passed the limit.
    pub fn has_passed(&self, limit: Duration) -> bool {
        self.wall.elapsed() > limit && self.elapsed() > limit
    }
}
