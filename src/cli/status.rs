//! Exit codes, and the errors that lead to them.

use schoof::{CountError, InputError};

/// A batch ends with the highest of its curves' codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    /// A claim is wrong, or a search found nothing.
    No = 1,
    BadInput = 2,
    /// Out of time, or a self-check failed.
    Undecided = 3,
}

impl From<Status> for std::process::ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn usage(message: impl ToString) -> Self {
        Self { status: Status::BadInput, message: message.to_string() }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::usage(error)
    }
}

impl From<CountError> for Failure {
    fn from(error: CountError) -> Self {
        match error {
            CountError::Unsuitable(message) => Self::usage(message),
            CountError::Stopped => Self {
                status: Status::Undecided,
                message: "out of time: raise --timeout, or leave it out".into(),
            },
            _ => Self { status: Status::Undecided, message: error.to_string() },
        }
    }
}
