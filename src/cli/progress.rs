//! The progress bar: on standard error, only on a terminal, and only after half a second.

use indicatif::{ProgressBar, ProgressStyle};
use schoof::ThreadRoom;
use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub const DELAY: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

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
    if let Some(bar) = lock(&BAR).take() {
        bar.finish_and_clear();
    }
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
    let room = ThreadRoom::for_watchers(1);
    if room.threads() == 0 {
        return work();
    }
    let (alive, ended) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut wait = DELAY;
            while ended.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                match read() {
                    Some(reading) => draw(reading),
                    None => clear(),
                }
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
