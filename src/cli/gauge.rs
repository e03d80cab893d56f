//! What the progress bar says of the curves that are being counted, such as
//! "3 done; l = 101, 80 of 130 bits settled, about 5s left".
//!
//! Each curve takes a [`Ticket`] from the [`Gauge`], and its count reports to that ticket. The bar shows the curve
//! that has been running longest. l is the largest prime modulo which the trace of Frobenius has been examined, and
//! the bits are those of the trace.

use super::output::complain;
use super::progress::{Reading, lock};
use schoof::{Observer, Progress, Residue};
use std::sync::{Mutex, Once};
use std::time::{Duration, Instant};

/// Work counts as long if more than this many seconds are estimated to be left.
const LONG_SECONDS: f64 = 60.0;

/// An estimate from less work than this is not trusted enough to give advice.
const RELIABLE_AFTER: Duration = Duration::from_secs(2);

/// How far the curves that are being worked on have come.
#[derive(Default)]
pub struct Gauge(Mutex<State>);

#[derive(Default)]
struct State {
    /// How many curves have been started.
    begun: u64,
    /// The work in progress, the oldest first.
    running: Vec<Work>,
}

/// The work on one curve, or on a group of curves that are counted together.
struct Work {
    /// The number of its ticket.
    number: u64,
    start: Instant,
    /// The latest report, and how long after the start it came.
    report: Option<(Progress, Duration)>,
    /// The largest prime that has given a residue of the trace, or 0 before the first.
    largest_prime: u64,
    /// A message to write if the work turns out to be long.
    advice: Option<&'static str>,
}

/// The observer of one piece of work. Dropping it takes the work off the gauge.
pub struct Ticket<'a> {
    gauge: &'a Gauge,
    number: u64,
}

impl Ticket<'_> {
    fn change(&self, change: impl FnOnce(&mut Work)) {
        let mut state = lock(&self.gauge.0);
        if let Some(work) = state.running.iter_mut().find(|work| work.number == self.number) {
            change(work);
        }
    }

    /// Sets a message to be written if the work turns out to be long. At most one such message is written in a run, and
    /// only while the bar is shown.
    pub fn advise_if_long(&self, advice: &'static str) {
        self.change(|work| work.advice = Some(advice));
    }
}

impl Observer for Ticket<'_> {
    fn progress(&self, progress: Progress) {
        self.change(|work| work.report = Some((progress, work.start.elapsed())));
    }

    fn residue(&self, row: &Residue) {
        self.change(|work| work.largest_prime = work.largest_prime.max(row.l));
    }
}

impl Drop for Ticket<'_> {
    fn drop(&mut self) {
        lock(&self.gauge.0).running.retain(|work| work.number != self.number);
    }
}

impl Gauge {
    /// A ticket for a number of curves that are worked on together.
    pub fn begin(&self, curves: usize) -> Ticket<'_> {
        let mut state = lock(&self.0);
        state.begun += curves as u64;
        let number = state.begun;
        state.running.push(Work {
            number,
            start: Instant::now(),
            report: None,
            largest_prime: 0,
            advice: None,
        });
        Ticket { gauge: self, number }
    }

    /// What the bar says of the oldest curve. `None` if no curve is being worked on.
    pub fn read(&self) -> Option<Reading> {
        let state = lock(&self.0);
        let work = state.running.first()?;
        let finished = state.begun - state.running.len() as u64;
        let mut words = if finished > 0 { format!("{finished} done; ") } else { String::new() };
        // Until some of the work is done, no time can be estimated.
        let Some((progress, reported_after)) =
            work.report.filter(|(progress, _)| progress.fraction > 0.0)
        else {
            return Some(Reading { fraction: 0.0, words: words + "working" });
        };
        if work.largest_prime > 0 {
            words += &format!("l = {}, ", work.largest_prime);
        }
        let expected_seconds = reported_after.as_secs_f64() / progress.fraction;
        let seconds_left = expected_seconds - work.start.elapsed().as_secs_f64();
        let is_estimate_reliable = reported_after > RELIABLE_AFTER;
        let is_surely_long = seconds_left > LONG_SECONDS && is_estimate_reliable;
        if is_surely_long && let Some(advice) = work.advice {
            static ADVISED: Once = Once::new();
            ADVISED.call_once(|| complain(advice));
        }
        let left =
            humantime::format_duration(Duration::from_secs(seconds_left.clamp(1.0, 1e9) as u64));
        words += &format!(
            "{:.0} of {:.0} bits settled, about {left} left",
            progress.settled_bits, progress.total_bits
        );
        Some(Reading { fraction: progress.fraction, words })
    }
}
