//! The progress bar: on standard error, only on a terminal, and only after half a second.

use indicatif::{ProgressBar, ProgressStyle};
use schoof::internal::{Progress, lock};
use std::io::IsTerminal;
use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// The bar, while it is on the screen.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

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

/// What the bar shows: the share done, and some words.
pub type Reading = (f64, String);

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

fn draw((fraction, words): Reading) {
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
    finished: u64,
    /// When each began, oldest first, with its last report and when that came.
    running: Vec<(Instant, Option<(Progress, Instant)>)>,
}

impl Gauge {
    /// The start serves as the curve's ticket.
    pub fn begin(&self) -> Instant {
        let start = Instant::now();
        lock(&self.0).running.push((start, None));
        start
    }

    pub fn update(&self, ticket: Instant, progress: Progress) {
        let mut state = lock(&self.0);
        state
            .running
            .iter_mut()
            .filter(|(start, _)| *start == ticket)
            .for_each(|(_, last)| *last = Some((progress, Instant::now())));
    }

    pub fn end(&self, ticket: Instant) {
        let mut state = lock(&self.0);
        state.finished += 1;
        state
            .running
            .iter()
            .position(|(start, _)| *start == ticket)
            .map(|i| state.running.remove(i));
    }

    /// About the oldest curve.
    pub fn read(&self) -> Option<Reading> {
        let state = lock(&self.0);
        let &(start, last) = state.running.first()?;
        let mut words =
            if state.finished > 0 { format!("{} done; ", state.finished) } else { String::new() };
        let Some((Progress { settled_bits, total_bits, fraction }, at)) =
            last.filter(|(progress, _)| progress.fraction > 0.0)
        else {
            return Some((0.0, words + "working"));
        };
        let left = (at - start).as_secs_f64() / fraction - start.elapsed().as_secs_f64();
        let left = humantime::format_duration(Duration::from_secs(left.clamp(1.0, 1e9) as u64));
        words += &format!("{settled_bits:.0} of {total_bits:.0} bits settled, about {left} left");
        Some((fraction, words))
    }
}
