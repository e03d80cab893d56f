//! Following a search through candidate curves, for `search` and `generate`.
//!
//! The position of the search is needed for the progress bar, and to tell the user how to go on after a stop.

use super::progress::{Reading, lock};
use super::stop::Stopper;
use num_bigint::BigInt;
use schoof::Observer;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// How far the search has come.
struct Position {
    start: Instant,
    /// How many candidates have been settled.
    tried: u64,
    /// The value of the first candidate that has not been settled.
    next: BigInt,
}

impl Position {
    fn pace(&self) -> String {
        format!(
            "{} candidates, {:.0} a second",
            self.tried,
            self.tried as f64 / self.start.elapsed().as_secs_f64()
        )
    }
}

/// Follows a search, and stops it at Ctrl-C or at the end of its time.
pub struct Tracker {
    position: &'static Mutex<Position>,
    pub stopper: &'static Stopper,
}

impl Observer for Tracker {
    fn searched(&self, tried: u64, next: &BigInt) {
        let mut position = lock(self.position);
        position.tried = tried;
        position.next = next.clone();
    }

    fn should_stop(&self) -> bool {
        self.stopper.should_stop()
    }
}

impl Tracker {
    /// Starts to follow a search that begins at the value `from`. Given a value, `resuming_flag` returns the flag that
    /// would make a new run begin there, such as `--from 1000`.
    pub fn start(
        from: BigInt,
        timeout: Option<Duration>,
        resuming_flag: impl Fn(&BigInt) -> String + Send + 'static,
    ) -> Self {
        let position: &Mutex<Position> = Box::leak(Box::new(Mutex::new(Position {
            start: Instant::now(),
            tried: 0,
            next: from,
        })));
        let advice = move || {
            let position = lock(position);
            format!("go on with {} ({})", resuming_flag(&position.next), position.pace())
        };
        Self { position, stopper: Stopper::start(timeout, advice) }
    }

    /// How many candidates have been tried, and how fast, in words.
    pub fn pace(&self) -> String {
        lock(self.position).pace()
    }

    /// What the bar says of a search through `total` values.
    pub fn reading(&self, total: f64) -> Option<Reading> {
        let position = lock(self.position);
        Some(Reading { fraction: position.tried as f64 / total, words: position.pace() })
    }
}
