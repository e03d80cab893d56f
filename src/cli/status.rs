//! Exit codes, and the errors that lead to them.
//!
//! A run over many curves can meet several outcomes. Each is recorded as it happens, and the highest code wins.

use schoof::{CountError, ErrorKind, InputError};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// An exit code. It can also be wrapped in an error, as in `Error::new(Status::No).context(…)`, to choose the exit
/// code that the error leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("exit code {}", *self as u8)]
pub enum Status {
    Done = 0,
    /// A claim is wrong, or a search found nothing.
    No = 1,
    BadInput = 2,
    /// Out of time, or a self-check failed.
    Undecided = 3,
}

/// The highest code so far. The program ends with it, however it ends.
static HIGHEST: AtomicU8 = AtomicU8::new(Status::Done as u8);

impl Status {
    /// Raises the exit code of the program to this one, unless it is already higher.
    pub fn record(self) {
        HIGHEST.fetch_max(self as u8, Relaxed);
    }

    /// The highest code that has been recorded.
    pub fn highest() -> Self {
        [Self::Done, Self::No, Self::BadInput, Self::Undecided][usize::from(HIGHEST.load(Relaxed))]
    }

    /// The exit code that an error leads to.
    pub fn of(error: &anyhow::Error) -> Self {
        if is_out_of_time(error) {
            return Self::Undecided;
        }
        match error.downcast_ref::<CountError>() {
            None => error.downcast_ref::<Self>().copied().unwrap_or(Self::BadInput),
            Some(CountError::Unsuitable(_) | CountError::Checkpoint(_)) => Self::BadInput,
            Some(_) => Self::Undecided,
        }
    }
}

impl From<Status> for std::process::ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Whether the error is that the work was stopped, by `--timeout` or by Ctrl-C.
pub fn is_out_of_time(error: &anyhow::Error) -> bool {
    let stopped_counting = error.downcast_ref() == Some(&CountError::Stopped);
    let stopped_reading =
        error.downcast_ref::<InputError>().is_some_and(|error| error.kind() == ErrorKind::Stopped);
    stopped_counting || stopped_reading
}

/// Whether a subcommand has wrapped the error in a message of its own, such as "stopped: go on with --from 1000".
pub fn has_advice(error: &anyhow::Error) -> bool {
    error.chain().len() > 1
}

/// The text to show for an error. The library knows nothing of `--timeout`, so that flag is suggested here.
pub fn message(error: &anyhow::Error) -> String {
    if is_out_of_time(error) && !has_advice(error) {
        return "out of time: raise --timeout, or leave it out".into();
    }
    error.to_string()
}
