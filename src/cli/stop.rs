//! Stopping at Ctrl-C or at the end of `--timeout`, for `search`, `generate` and `traces`.
//!
//! These subcommands have one time limit for the whole run. When they stop, they say how to go on from where they
//! were, as in "stopped: go on with --from 1000".

use super::output::{complain, exit};
use super::progress::lock;
use super::runner::GRACE;
use super::status::Status;
use anyhow::Error;
use schoof::{CountError, Observer, ThreadRoom};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::time::Duration;

/// Makes the text that says how to go on. It is called when the work stops.
type Advice = Box<dyn Fn() -> String + Send>;

/// An observer that tells the library when to stop.
pub struct Stopper {
    must_stop: AtomicBool,
    advice: Mutex<Advice>,
}

impl Observer for Stopper {
    fn should_stop(&self) -> bool {
        self.must_stop.load(Relaxed)
    }
}

impl Stopper {
    /// Starts to watch for Ctrl-C and for the end of the time.
    ///
    /// Over the largest fields one step of arithmetic can take seconds. So if the work is still there soon after
    /// it was told to stop, this ends the program.
    pub fn start(
        timeout: Option<Duration>,
        advice: impl Fn() -> String + Send + 'static,
    ) -> &'static Self {
        let stopper: &Self = Box::leak(Box::new(Self {
            must_stop: false.into(),
            advice: Mutex::new(Box::new(advice)),
        }));
        // The handler of Ctrl-C needs a thread, and so does the timer. If memory has no room for them, the job still
        // checks its own deadline.
        let room = ThreadRoom::for_watchers(2);
        if room.threads() < 2 {
            return stopper;
        }
        let (sender, receiver) = channel();
        // If no handler can be set, `sender` is dropped. A second sender keeps the timer from waking because of that.
        let spare_sender = sender.clone();
        // Without a handler Ctrl-C still ends the program, but with no advice.
        ctrlc::set_handler(move || _ = sender.send(())).ok();
        _ = std::thread::Builder::new().spawn(move || {
            // The memory stays reserved for as long as this thread lives.
            let _room = room;
            // This returns at Ctrl-C, or when the time is up.
            _ = receiver.recv_timeout(timeout.unwrap_or(Duration::MAX));
            drop(spare_sender);
            stopper.must_stop.store(true, Relaxed);
            // Normally the work now stops, and the program ends during this sleep.
            std::thread::sleep(GRACE);
            Status::Undecided.record();
            complain(&stopper.message());
            exit();
        });
        stopper
    }

    fn message(&self) -> String {
        format!("stopped: {}", lock(&self.advice)())
    }

    /// Converts an error of the library. If the error is that the work was stopped, the advice is added to it.
    pub fn explain(&self, error: CountError) -> Error {
        match error {
            CountError::Stopped => Error::new(error).context(self.message()),
            other => other.into(),
        }
    }
}
