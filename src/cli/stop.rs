//! Ctrl-C and `--timeout`, for the commands whose work is one piece.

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

type Advice = Box<dyn Fn() -> String + Send>;

/// Says when the work is to stop.
pub struct Stopper {
    is_due: AtomicBool,
    /// How to go on from where the work has come to.
    advice: Mutex<Advice>,
}

impl Observer for Stopper {
    fn should_stop(&self) -> bool {
        self.is_due.load(Relaxed)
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
            is_due: false.into(),
            advice: Mutex::new(Box::new(advice)),
        }));
        // The handler of Ctrl-C has a thread, and so has the timer. Without them, the job still has its own deadline.
        let room = ThreadRoom::for_watchers(2);
        if room.threads() < 2 {
            return stopper;
        }
        let (sender, receiver) = channel();
        // This keeps the channel open even if no handler can be set.
        let kept = sender.clone();
        // Without a handler Ctrl-C still ends the program, only with no word of where to go on.
        ctrlc::set_handler(move || _ = sender.send(())).ok();
        _ = std::thread::Builder::new().spawn(move || {
            let _room = room;
            _ = receiver.recv_timeout(timeout.unwrap_or(Duration::MAX));
            drop(kept);
            stopper.is_due.store(true, Relaxed);
            std::thread::sleep(GRACE);
            Status::Undecided.earn();
            complain(&stopper.message());
            exit();
        });
        stopper
    }

    fn message(&self) -> String {
        format!("stopped: {}", lock(&self.advice)())
    }

    /// The error, with the advice if it is that the work has stopped.
    pub fn explain(&self, error: CountError) -> Error {
        match error {
            CountError::Stopped => Error::new(error).context(self.message()),
            other => other.into(),
        }
    }
}
