//! The progress bar: on standard error, only on a terminal, and only after half a second.

use indicatif::{ProgressBar, ProgressStyle};
use schoof::{Observer, Progress, Residue};
use std::io::IsTerminal;
use std::sync::Once;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;
const LONG_SECONDS: f64 = 60.0;

/// The bar, while it is on the screen.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Locks a mutex. A panic elsewhere is already on its way up, so poison adds nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `write` with the bar out of the way.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    match &*lock(&BAR) {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

pub fn clear() {
    lock(&BAR).take().inspect(|bar| bar.finish_and_clear());
}

/// What the bar shows.
pub struct Reading {
    /// The share that is done.
    pub fraction: f64,
    pub words: String,
}

/// Runs `work`, and meanwhile shows what `read` says. While it says nothing there is no bar.
pub fn showing<T>(
    quiet: bool,
    read: &(dyn Fn() -> Option<Reading> + Sync),
    work: impl FnOnce() -> T,
) -> T {
    if quiet || !std::io::stderr().is_terminal() {
        return work();
    }
    let (alive, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = DELAY;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                read().map_or_else(clear, draw);
                wait = TICK;
            }
            clear();
        });
        let result = work();
        drop(alive);
        result
    })
}

fn draw(Reading { fraction, words }: Reading) {
    let mut bar = lock(&BAR);
    let bar = bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("[{bar:24}] {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar());
        ProgressBar::new(STEPS).with_style(style.progress_chars("=> "))
    });
    bar.set_position((fraction * STEPS as f64) as u64);
    bar.set_message(words);
}

/// How far the curves that are being worked on have come.
#[derive(Default)]
pub struct Gauge(Mutex<State>);

#[derive(Default)]
struct State {
    begun: u64,
    /// The oldest first.
    running: Vec<Work>,
}

struct Work {
    number: u64,
    start: Instant,
    /// The last report, and how long after the start it came.
    report: Option<(Progress, Duration)>,
    largest_prime: u64,
    advice: Option<&'static str>,
}

/// One curve's place on the gauge, which it gives up when dropped.
pub struct Ticket<'a> {
    gauge: &'a Gauge,
    number: u64,
}

impl Ticket<'_> {
    fn change(&self, change: impl FnOnce(&mut Work)) {
        lock(&self.gauge.0).running.iter_mut().find(|work| work.number == self.number).map(change);
    }

    /// Says this once, beside the bar, if the work turns out to be long.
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
    /// For so many curves at once.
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

    /// About the oldest curve.
    pub fn read(&self) -> Option<Reading> {
        let state = lock(&self.0);
        let (work, finished) = (state.running.first()?, state.begun - state.running.len() as u64);
        let mut words = if finished > 0 { format!("{finished} done; ") } else { String::new() };
        let Some((progress, after)) = work.report.filter(|(progress, _)| progress.fraction > 0.0)
        else {
            return Some(Reading { fraction: 0.0, words: words + "working" });
        };
        if work.largest_prime > 0 {
            words += &format!("l = {}, ", work.largest_prime);
        }
        let left = after.as_secs_f64() / progress.fraction - work.start.elapsed().as_secs_f64();
        if let Some(advice) = work.advice.filter(|_| left > LONG_SECONDS && after > 4 * DELAY) {
            static ADVISED: Once = Once::new();
            ADVISED.call_once(|| super::output::complain(advice));
        }
        let left = humantime::format_duration(Duration::from_secs(left.clamp(1.0, 1e9) as u64));
        words += &format!(
            "{:.0} of {:.0} bits settled, about {left} left",
            progress.settled_bits, progress.total_bits
        );
        Some(Reading { fraction: progress.fraction, words })
    }
}
