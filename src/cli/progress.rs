//! The progress bar. It is drawn on standard error, only if that is a terminal, and only after half a second.
//!
//! A thread of its own asks for a [`Reading`] at regular times and draws it, so the work never has to draw.

use indicatif::{ProgressBar, ProgressStyle};
use schoof::ThreadRoom;
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long the work runs before the bar first appears.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);
/// The bar takes whole numbers, so a fraction is rounded down to this many steps.
const STEPS: u64 = 1000;

/// The bar, while it is on the screen.
static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Locks a mutex, even if a thread has panicked while holding it. That panic is reported by its own thread.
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

/// Takes the bar off the screen.
pub fn clear() {
    if let Some(bar) = lock(&BAR).take() {
        bar.finish_and_clear();
    }
}

/// What the bar shows.
pub struct Reading {
    /// The share of the work that is done, from 0 to 1.
    pub fraction: f64,
    /// The text beside the bar.
    pub words: String,
}

/// Runs `work`, and meanwhile shows what `read` returns. The bar is hidden while that is `None`.
pub fn showing<T>(
    quiet: bool,
    read: &(dyn Fn() -> Option<Reading> + Sync),
    work: impl FnOnce() -> T,
) -> T {
    if quiet || !std::io::stderr().is_terminal() {
        return work();
    }
    // A limit on memory may leave no room for the thread that draws.
    let room = ThreadRoom::for_watchers(1);
    if room.threads() == 0 {
        return work();
    }
    // Nothing is ever sent. Dropping `alive` wakes the drawing thread at once, and ends its loop.
    let (alive, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = DELAY;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                match read() {
                    Some(reading) => draw(reading),
                    None => clear(),
                }
                wait = REDRAW_INTERVAL;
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
