//! What each item of a batch leads to, and how that is reported.
//!
//! A *batch* is the input from files or standard input. An *item* is one piece of it: a curve, a faulty line, or a
//! note from the reader. Each item leads to an [`Outcome`], which a [`Reporter`] writes out.
//!
//! `runner` works on several curves at once, and reports the outcomes in the order of the input. `one_by_one`
//! works on one curve at a time. Both go through this module.

use super::complaints::Complaints;
use super::output::{Layout, Lines, complain};
use super::sources::{Sourced, Sources};
use super::status::{self, Status};
use anyhow::Result;
use schoof::InputError;
use schoof::input::{Description, Entry, Key};
use std::sync::{Arc, Once};

/// The line number of an outcome that is about a whole file.
const WHOLE_SOURCE: u64 = 0;

/// What a subcommand has to say about one curve.
pub struct Answer {
    /// For standard output, with no final line break. If it is empty, no line is printed.
    pub text: String,
    pub status: Status,
    /// For standard error.
    pub warning: Option<String>,
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self { text, status: Status::Done, warning: None }
    }
}

impl Answer {
    /// The answer "no", with exit code 1. Nothing is printed but the reason, on standard error.
    pub fn no(reason: String) -> Self {
        Self { text: String::new(), status: Status::No, warning: Some(reason) }
    }
}

/// An answer, with what there is to say about how its curve was read.
pub struct Annotated {
    pub answer: Answer,
    /// If the input was a script, the curve that it was taken to define: "y² = x³ + 2x + 5 over F_1009".
    pub reading: Option<String>,
    /// A warning that the curve may not be the one that was meant.
    pub doubt: Option<String>,
}

/// What one item of a batch leads to.
pub struct Outcome {
    /// The name that messages give the file.
    pub source: Arc<str>,
    /// The item's line, counted from 1, or else [`WHOLE_SOURCE`].
    pub line: u64,
    pub kind: Kind,
}

pub enum Kind {
    Answered(Annotated),
    /// The curve is bad, or the work on it failed.
    Failed {
        name: Option<String>,
        error: anyhow::Error,
    },
    /// The source cannot be opened.
    Unreadable(InputError),
    /// A remark on the input, which is no fault.
    Note(String),
    /// The item is of a kind that needs no report.
    Ignored,
}

impl Outcome {
    /// The outcome of an item. If the item is a curve, `answer` is called with its description and its line.
    pub fn of(
        Sourced { source, item }: &Sourced,
        answer: impl FnOnce(&Description, u64) -> Result<Annotated>,
    ) -> Self {
        let source = source.clone();
        let item = match item {
            Ok(item) => item,
            Err(error) => {
                return Self { source, line: WHOLE_SOURCE, kind: Kind::Unreadable(error.clone()) };
            }
        };
        let kind = match &item.entry {
            Entry::Curve(description) => match answer(description, item.line) {
                Ok(annotated) => Kind::Answered(annotated),
                Err(error) => {
                    Kind::Failed { name: description.get(Key::Name).map(Into::into), error }
                }
            },
            Entry::Bad(error) => Kind::Failed { name: None, error: error.clone().into() },
            Entry::Note(note) => Kind::Note(note.to_string()),
            _ => Kind::Ignored,
        };
        Self { source, line: item.line, kind }
    }
}

/// Writes the outcomes of a batch: results to standard output, and messages to standard error.
pub struct Reporter<'a> {
    layout: &'a Layout,
    /// Makes sure that the header of CSV is printed only once.
    header: Once,
    /// The results that have not been written yet.
    lines: Lines,
    complaints: Complaints,
    /// No curve and no fault has been reported yet.
    is_empty: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            header: Once::new(),
            lines: Lines::new(),
            complaints: Complaints::default(),
            is_empty: true,
        }
    }

    /// Prints the header, unless it has been printed.
    pub fn begin(&self) {
        self.header.call_once(|| self.layout.print_header());
    }

    /// Reports one outcome. Messages are written at once. A result is buffered until the next message, or until
    /// [`Self::flush`].
    pub fn report(&mut self, Outcome { source, line, kind }: Outcome) {
        match kind {
            Kind::Answered(Annotated { answer, reading, doubt }) => {
                self.record(answer.status);
                self.begin();
                if let Some(reading) = reading {
                    self.tell_reading(&source, line, &reading);
                }
                for message in [doubt, answer.warning].into_iter().flatten() {
                    self.complain(&source, line, &message);
                }
                self.push(&answer.text);
            }
            Kind::Failed { name, error } => {
                self.record(Status::of(&error));
                self.begin();
                let message = status::message(&error);
                self.complain(&source, line, &message);
                self.push(&self.layout.error(line, name.as_deref(), &message));
            }
            Kind::Unreadable(error) => {
                self.record(Status::BadInput);
                self.complain(&source, line, &error.to_string());
            }
            Kind::Note(note) => self.complain(&source, line, &note),
            Kind::Ignored => {}
        }
    }

    /// Says how the script at this line was understood.
    pub fn tell_reading(&mut self, source: &str, line: u64, reading: &str) {
        self.flush();
        complain(&format!("{source}, line {line}: {reading}"));
    }

    pub fn flush(&mut self) {
        self.lines.flush();
    }

    /// Ends the batch. `example` is a subcommand with its arguments, in case there was no curve.
    pub fn finish(mut self, sources: &Sources<'_>, example: &str) -> Result<()> {
        self.complaints.summarise();
        if self.is_empty { sources.found_nothing(example) } else { Ok(()) }
    }

    /// Records the exit code of a curve or a fault.
    fn record(&mut self, status: Status) {
        status.record();
        self.is_empty = false;
    }

    /// Adds a result to the buffer.
    fn push(&mut self, text: &str) {
        if !text.is_empty() {
            self.lines.text.extend([text, "\n"]);
        }
    }

    /// Writes a message. The buffered results go out first, so that a terminal shows everything in order.
    fn complain(&mut self, source: &str, line: u64, message: &str) {
        self.flush();
        if line == WHOLE_SOURCE {
            complain(&format!("{source}: {message}"));
        } else {
            self.complaints.add(source, line, message);
        }
    }
}
