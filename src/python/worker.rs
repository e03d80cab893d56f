//! Doing work on a thread of its own, while Python's thread waits and watches for Ctrl-C.
//!
//! Python's thread waits without the interpreter's lock, the GIL, so that other Python threads can run. The two
//! threads take turns: the worker *emits* a list of results, and then sleeps until Python asks for more.

use super::arguments::Running;
use super::values::Object;
use crate::report::Value;
use crate::{CountError, Counter, ErrorKind, InputError, Job, Observer};
use pyo3::exceptions::{PyRuntimeError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// An error that will be raised in Python, as `ValueError`, `TimeoutError` or `RuntimeError`.
pub(super) enum Failure {
    Value(String),
    Timeout,
    Runtime(String),
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        if error.kind() == ErrorKind::Stopped {
            Self::Timeout
        } else {
            Self::Value(error.to_string())
        }
    }
}

impl From<CountError> for Failure {
    fn from(error: CountError) -> Self {
        match error {
            CountError::Unsuitable(message) => Self::Value(message),
            CountError::Stopped | CountError::Unfactored(_) => Self::Timeout,
            other => Self::Runtime(other.to_string()),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            // The library's messages name the command's flags. Here those are keywords, and `--for` is `letter`.
            Failure::Value(message) => PyValueError::new_err(
                message
                    .replace(" --for", " --letter")
                    .replace("use --", "use the keyword ")
                    .replace("with --", "with the keyword ")
                    .replace(" --", " "),
            ),
            Failure::Timeout => PyTimeoutError::new_err("out of time"),
            Failure::Runtime(message) => PyRuntimeError::new_err(message),
        }
    }
}

/// The library's tables, which all the calls in this process share.
///
/// A child that has been forked gets new tables, since a thread that did not survive the fork may hold the locks of
/// the old ones. The argument shows that the GIL is held, so Python cannot fork while `COUNTER` itself is locked.
fn counter(_: Python<'_>) -> &'static Counter {
    /// The tables, with the id of the process that made them.
    static COUNTER: Mutex<Option<(u32, &Counter)>> = Mutex::new(None);
    let mut known = COUNTER.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    if let Some((owner, counter)) = *known
        && owner == process
    {
        return counter;
    }
    let counter: &Counter = Box::leak(Box::default());
    *known = Some((process, counter));
    counter
}

/// Runs `work`, and turns a panic into a `RuntimeError`.
fn without_panic<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    let bug =
        |_| Err(Failure::Runtime("schoof met a bug of its own: please report this call".into()));
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(bug)
}

/// Does work that is surely brief on Python's own thread, without the GIL.
pub(super) fn inline<T: Send>(
    py: Python<'_>,
    running: &Running,
    work: impl FnOnce(&Job<'_>) -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let counter = counter(py);
    Ok(py.detach(|| without_panic(|| work(&counter.job(&running.0))))?)
}

/// An observer that stops the job once its flag is set.
struct Stop(AtomicBool);

impl Observer for Stop {
    fn should_stop(&self) -> bool {
        self.0.load(Relaxed)
    }
}

/// Python's ends of the channels to the worker's thread.
struct Channels {
    /// Each message asks the thread for one more list of results.
    ask: Sender<()>,
    answers: Receiver<Result<Vec<Value>, Failure>>,
}

/// Work on another thread, which Python sees as an iterator over lists of results. Dropping it stops the work.
#[pyclass(module = "schoof._native")]
pub(super) struct Worker {
    /// `None` once the work has ended or failed.
    channels: Option<Mutex<Channels>>,
    stop: Arc<Stop>,
    deadline: Option<Instant>,
    /// The id of the process that has the thread. A forked child does not have it.
    process: u32,
}

/// Hands over some results, and waits to be asked for more. False if no more are wanted.
type Emit<'a> = &'a dyn Fn(Vec<Value>) -> bool;

impl Worker {
    fn start(
        py: Python<'_>,
        Running(options): Running,
        body: impl FnOnce(&Job<'_>, Emit<'_>) -> Result<(), Failure> + Send + 'static,
    ) -> PyResult<Self> {
        let counter = counter(py);
        let stop = Arc::new(Stop(false.into()));
        let deadline = options.timeout.map(|timeout| Instant::now() + timeout);
        let (ask, asked) = channel();
        let (answer, answers) = channel();
        let observer = stop.clone();
        std::thread::Builder::new().spawn(move || {
            let job = counter.job(&options).observed_by(&*observer);
            let emit = |values: Vec<Value>| answer.send(Ok(values)).is_ok() && asked.recv().is_ok();
            if let Err(failure) = without_panic(|| body(&job, &emit)) {
                _ = answer.send(Err(failure));
            }
        })?;
        Ok(Self {
            channels: Some(Mutex::new(Channels { ask, answers })),
            stop,
            deadline,
            process: std::process::id(),
        })
    }

    /// Does work that has one result, and waits for it.
    pub fn once(
        py: Python<'_>,
        running: Running,
        work: impl FnOnce(&Job<'_>) -> Result<Value, Failure> + Send + 'static,
    ) -> PyResult<Object> {
        let mut worker =
            Self::start(py, running, |job, emit| work(job).map(|value| _ = emit(vec![value])))?;
        worker
            .wait(py)?
            .and_then(|mut values| values.pop())
            .ok_or_else(|| PyRuntimeError::new_err("the work ended with no result"))
    }

    /// Starts work that has many results, and returns an iterator over them.
    ///
    /// `body` must emit an empty list as soon as it has checked its input. This function waits for that list, so bad
    /// input raises an exception at the call, and not at the first step of the iteration.
    pub fn stream(
        py: Python<'_>,
        running: Running,
        body: impl FnOnce(&Job<'_>, Emit<'_>) -> Result<(), Failure> + Send + 'static,
    ) -> PyResult<Self> {
        let mut worker = Self::start(py, running, body)?;
        worker.wait(py)?;
        Ok(worker)
    }

    /// Waits for the next results. `None` if there are no more.
    ///
    /// After an exception or the last results, the work is over. A thread in a long step of arithmetic is left to end by itself.
    fn wait(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Object>>> {
        /// How often to look for Ctrl-C.
        const TICK: Duration = Duration::from_millis(50);
        /// How long the thread is given to notice its deadline.
        const GRACE: Duration = Duration::from_millis(400);
        // The channels are put back only if results come. Any other outcome drops them, which wakes a sleeping thread.
        let Some(channels) = self.channels.take() else { return Ok(None) };
        let begun = Instant::now();
        let deadline = self.deadline;
        // If Python asks for more only after the deadline, the grace runs from the moment that it asks.
        let is_overdue = || deadline.is_some_and(|deadline| deadline.max(begun).elapsed() > GRACE);
        let receive =
            || channels.lock().unwrap_or_else(PoisonError::into_inner).answers.recv_timeout(TICK);
        let outcome = loop {
            match py.detach(receive) {
                Ok(Ok(values)) => {
                    self.channels = Some(channels);
                    return Ok(Some(values.into_iter().map(Object).collect()));
                }
                Ok(Err(failure)) => break Err(failure.into()),
                Err(RecvTimeoutError::Disconnected) => break Ok(None),
                Err(RecvTimeoutError::Timeout) => {
                    if is_overdue() {
                        break Err(Failure::Timeout.into());
                    }
                    if let Err(interrupt) = py.check_signals() {
                        break Err(interrupt);
                    }
                }
            }
        };
        self.stop.0.store(true, Relaxed);
        outcome
    }
}

#[pymethods]
impl Worker {
    fn __iter__(worker: PyRef<'_, Self>) -> PyRef<'_, Self> {
        worker
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Object>>> {
        if self.process != std::process::id() {
            return Err(PyRuntimeError::new_err(
                "an iterator does not survive a fork: make a new one in this process",
            ));
        }
        if let Some(channels) = &mut self.channels {
            _ = channels.get_mut().unwrap_or_else(PoisonError::into_inner).ask.send(());
        }
        self.wait(py)
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop.0.store(true, Relaxed);
    }
}
