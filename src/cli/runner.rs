//! Doing one thing to each curve: the one in the flags, or those of a batch.

use super::args::RunFlags;
use super::output::{Layout, complain, print};
use super::progress::{self, Gauge};
use super::status::{Failure, Status};
use schoof::internal::*;
use std::io::{IsTerminal, Read};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

/// One curve, and the means to work on it.
pub struct Case<'a> {
    pub subject: &'a Subject,
    pub description: &'a Description,
    pub job: Job<'a>,
    /// It is one of a batch.
    pub batched: bool,
}

pub struct Answer {
    pub text: String,
    pub status: Status,
}

/// Turns a residue into lines of a table. The flag says that it is the curve's first.
pub type RowWriter = fn(&Residue, bool) -> String;

pub struct Runner<'a> {
    /// The subcommand.
    pub name: &'static str,
    pub flags: Description,
    pub files: &'a [PathBuf],
    pub run: &'a RunFlags,
    pub layout: &'a Layout,
    pub rows: Option<RowWriter>,
    /// The records of a batch have orders in them.
    pub claims: bool,
    pub handle: &'a (dyn Fn(&Case<'_>) -> Result<Answer, Failure> + Sync),
}

/// What the curves of a run share.
#[derive(Default)]
struct Shared {
    cache: Cache,
    gauge: Gauge,
}

/// Something to write, and a message to go with it.
struct Outcome {
    text: Option<String>,
    message: Option<String>,
    status: Status,
}

impl Runner<'_> {
    pub fn run(&self) -> Result<Status, Failure> {
        let shared = Shared::default();
        progress::showing(self.run.quiet, &|| shared.gauge.read(), || match self.files {
            [] if self.flags.missing().is_empty() => self.single(&shared),
            [file, ..] if self.flags.missing().is_empty() => Err(Failure::usage(format!(
                "the flags give a whole curve, so {} would not be read: leave out one or the other (a value with spaces needs quotes)",
                quoted(&file.to_string_lossy())
            ))),
            _ => self.batch(&shared),
        })
    }

    fn single(&self, shared: &Shared) -> Result<Status, Failure> {
        let answer =
            self.answer(shared, &mut Builder::default(), &self.flags, self.run.threads(), false)?;
        self.layout.print_header();
        print(&answer.text);
        Ok(answer.status)
    }

    fn batch(&self, shared: &Shared) -> Result<Status, Failure> {
        let standard_input = [PathBuf::from("-")];
        let files = if self.files.is_empty() { &standard_input } else { self.files };
        if files.contains(&standard_input[0]) && std::io::stdin().is_terminal() {
            return Err(self.no_curve());
        }
        self.flags.form()?;
        if self.flags.has(Key::P) {
            Builder::default().check_field(&self.flags)?;
        }
        let (threads, mut status, mut seen) = (self.run.threads(), Status::Done, false);
        let items = files.iter().flat_map(|file| self.items(file).map(move |item| (file, item)));
        let work = |builder: &mut Builder, (file, item): (&PathBuf, _), alone: bool| {
            self.outcome(shared, builder, file, item, if alone { threads } else { 1 })
        };
        in_order(threads, items, work, |outcome: Outcome| {
            if !std::mem::replace(&mut seen, true) {
                self.layout.print_header();
            }
            outcome.message.inspect(|message| complain(message));
            outcome.text.inspect(|text| print(text));
            status = status.max(outcome.status);
            ControlFlow::Continue(())
        });
        // Half a curve in the flags and no input is a forgotten flag, not an empty batch.
        if !seen && self.files.is_empty() && self.flags.has_parameters() {
            Err(self.no_curve())
        } else {
            Ok(status)
        }
    }

    fn no_curve(&self) -> Failure {
        let missing: Vec<String> =
            self.flags.missing().iter().map(|key| format!("--{}", key.name())).collect();
        Failure::usage(format!(
            "no curve: give {}, or --curve NAME, or lines of curves in a file or a pipe\n  usage: schoof {1} --p 97 --a 2 --b 3{2} (see schoof {1} --help)",
            missing.join(" and "),
            self.name,
            if self.claims { " --order 100" } else { "" },
        ))
    }

    fn items<'s>(
        &'s self,
        file: &Path,
    ) -> impl Iterator<Item = std::io::Result<Item>> + Send + use<'s> {
        let input = match file.to_str() {
            Some("-") => Ok(Box::new(std::io::stdin()) as Box<dyn Read + Send>),
            _ if file.is_dir() => Err(std::io::ErrorKind::IsADirectory.into()),
            _ => std::fs::File::open(file).map(|file| Box::new(file) as _),
        };
        let (batch, error) = match input {
            Ok(input) => (Some(Batch::new(input, &self.flags, self.claims)), None),
            Err(error) => (None, Some(Err(error))),
        };
        batch.into_iter().flatten().map(Ok).chain(error)
    }

    fn outcome(
        &self,
        shared: &Shared,
        builder: &mut Builder,
        file: &Path,
        item: std::io::Result<Item>,
        threads: usize,
    ) -> Outcome {
        let source = || {
            if file == Path::new("-") { "standard input".into() } else { file.to_string_lossy() }
        };
        let Item { line, entry } = match item {
            Ok(item) => item,
            Err(error) => {
                return Outcome {
                    text: None,
                    message: Some(format!("cannot read {}: {error}", source())),
                    status: Status::BadInput,
                };
            }
        };
        let located = |message: &str| Some(format!("{}, line {line}: {message}", source()));
        let (answer, name) = match &entry {
            Entry::Note(note) => {
                return Outcome { text: None, message: located(note), status: Status::Done };
            }
            Entry::Bad(error) => (Err(error.clone().into()), None),
            Entry::Curve(description) => (
                self.answer(shared, builder, description, threads, true),
                description.get(Key::Name),
            ),
        };
        match answer {
            Ok(Answer { text, status }) => Outcome { text: Some(text), message: None, status },
            Err(Failure { status, message }) => Outcome {
                text: Some(self.layout.error(line, name, &message)),
                message: located(&message),
                status,
            },
        }
    }

    fn answer(
        &self,
        shared: &Shared,
        builder: &mut Builder,
        description: &Description,
        threads: usize,
        batched: bool,
    ) -> Result<Answer, Failure> {
        let deadline = Deadline::after(self.run.timeout);
        let subject = &builder.build(description)?;
        let follower = Follower {
            deadline,
            gauge: &shared.gauge,
            ticket: shared.gauge.begin(),
            rows: self.rows,
            batched,
            table: Mutex::default(),
        };
        let job =
            Job { threads, observer: &follower, cache: &shared.cache, purpose: Purpose::Order };
        let answer = (self.handle)(&Case { subject, description, job, batched });
        shared.gauge.end(follower.ticket);
        match lock(&follower.table).take() {
            Some(table) => answer.map(|answer| Answer { text: table + &answer.text, ..answer }),
            None => answer,
        }
    }
}

/// Follows the work on one curve.
struct Follower<'a> {
    deadline: Deadline,
    gauge: &'a Gauge,
    ticket: Instant,
    rows: Option<RowWriter>,
    /// Rows wait for the curve's turn, instead of being printed as they come.
    batched: bool,
    /// The rows that are waiting, once there has been one.
    table: Mutex<Option<String>>,
}

impl Observer for Follower<'_> {
    fn residue(&self, residue: &Residue) {
        let Some(write) = self.rows else { return };
        let mut table = lock(&self.table);
        let row = write(residue, table.is_none());
        let table = table.get_or_insert_default();
        if self.batched { *table += &(row + "\n") } else { print(&row) }
    }

    fn progress(&self, progress: Progress) {
        self.gauge.update(self.ticket, progress);
    }

    fn should_stop(&self) -> bool {
        self.deadline.should_stop()
    }
}
