//! Doing one thing to each curve: the one on the command line, or those of a batch.

use super::complaints::Complaints;
use super::flags::RunFlags;
use super::in_order::in_order;
use super::output::{Layout, complain, print};
use super::progress::{self, Gauge, Ticket};
use super::sources::{Sourced, Sources};
use super::status::{self, Status};
use anyhow::{Result, anyhow};
use schoof::input::{Description, Entry, Key};
use schoof::{CountError, Counter, Curve, Job, Options};
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::time::Duration;

/// How long a job may overrun its time before we stop waiting for it.
pub const GRACE: Duration = Duration::from_millis(400);

/// One curve, and the means to work on it.
pub struct Case<'a> {
    pub curve: &'a Curve,
    pub description: &'a Description,
    pub job: Job<'a>,
    /// What follows the job, for a command that observes it too.
    pub follower: &'a Ticket<'a>,
    pub layout: &'a Layout,
    /// It is one of a batch.
    pub batched: bool,
}

pub struct Answer {
    pub text: String,
    pub status: Status,
    pub warning: Option<String>,
}

impl From<String> for Answer {
    fn from(text: String) -> Self {
        Self { text, status: Status::Done, warning: None }
    }
}

/// What a subcommand does with each curve.
pub trait Handler: Sync {
    fn answer(&self, case: &Case<'_>) -> Result<Answer>;
}

pub struct Runner {
    /// The subcommand.
    pub name: &'static str,
    pub handler: &'static dyn Handler,
    pub sources: Sources<'static>,
    pub run: &'static RunFlags,
    pub options: Options,
    pub layout: Layout,
}

/// A runner, with what the curves of its run share.
struct Running {
    runner: Runner,
    counter: Counter,
    gauge: Gauge,
}

/// What one item of a batch leads to.
struct Outcome {
    source: Arc<str>,
    /// 0 if it is about the whole source.
    line: u64,
    text: Option<String>,
    message: Option<String>,
    status: Status,
}

impl Runner {
    pub fn run(self) -> Result<()> {
        let running: &Running = Box::leak(Box::new(Running {
            runner: self,
            counter: Counter::new(),
            gauge: Gauge::default(),
        }));
        let Runner { sources, run, options, layout, .. } = &running.runner;
        progress::showing(run.quiet, &|| running.gauge.read(), || {
            let Some(description) = sources.single()? else { return running.batch() };
            let answer = running.guarded(description, options.clone(), false)?;
            answer.status.earn();
            answer.warning.inspect(|warning| complain(warning));
            layout.print_header();
            if !answer.text.is_empty() {
                print(&answer.text);
            }
            Ok(())
        })
    }

    fn no_curve(&self) -> anyhow::Error {
        let missing: Vec<String> =
            self.sources.flags.missing().iter().map(|key| format!("--{}", key.name())).collect();
        anyhow!(
            "no curve: give {}, or a name or an equation, or curves in a file or a pipe\n  usage: schoof {1} --p 97 --a 2 --b 3{2} (see schoof {1} --help)",
            missing.join(" and "),
            self.name,
            if self.sources.claims { " --order 100" } else { "" },
        )
    }
}

impl Running {
    fn batch(&'static self) -> Result<()> {
        let Runner { sources, run, options, layout, .. } = &self.runner;
        if sources.reads_standard_input() && std::io::stdin().is_terminal() {
            return Err(self.runner.no_curve());
        }
        sources.flags.check_field(&self.counter.job(options))?;
        let (mut complaints, mut has_begun) = (Complaints::default(), false);
        in_order(
            run.threads(),
            sources.items(),
            |item, alone| self.outcome(item, alone),
            |outcome| {
                outcome.status.earn();
                if (outcome.text.is_some() || outcome.status != Status::Done)
                    && !std::mem::replace(&mut has_begun, true)
                {
                    layout.print_header();
                }
                match (outcome.message, outcome.line) {
                    (Some(message), 0) => complain(&format!("{}: {message}", outcome.source)),
                    (Some(message), line) => complaints.add(&outcome.source, line, &message),
                    (None, _) => {}
                }
                outcome.text.filter(|text| !text.is_empty()).inspect(|text| print(text));
            },
        );
        complaints.summarise();
        // Half a curve in the flags and no input is a forgotten flag, not an empty batch.
        if !has_begun && sources.input.arguments.is_empty() && sources.flags.has_parameters() {
            return Err(self.runner.no_curve());
        } else if !has_begun {
            complain("the input has no curve in it");
        }
        Ok(())
    }

    fn outcome(&'static self, Sourced { source, item }: Sourced, alone: bool) -> Outcome {
        let mut outcome =
            Outcome { source, line: 0, text: None, message: None, status: Status::Done };
        let item = match item {
            Ok(item) => item,
            Err(error) => {
                return Outcome {
                    message: Some(error.to_string()),
                    status: Status::BadInput,
                    ..outcome
                };
            }
        };
        outcome.line = item.line;
        let mut options = self.runner.options.clone();
        options.threads = if alone { options.threads } else { Some(NonZeroUsize::MIN) };
        let (name, answer) = match item.entry {
            Entry::Curve(description) => (
                description.get(Key::Name).map(String::from),
                self.guarded(*description, options, true),
            ),
            Entry::Bad(error) => (None, Err(error.into())),
            Entry::Note(note) => return Outcome { message: Some(note.into()), ..outcome },
            _ => return outcome,
        };
        match answer {
            Ok(Answer { text, status, warning }) => {
                Outcome { text: Some(text), message: warning, status, ..outcome }
            }
            Err(error) => {
                let message = status::message(&error);
                let text = self.runner.layout.error(item.line, name.as_deref(), &message);
                Outcome {
                    text: Some(text),
                    message: Some(message),
                    status: Status::of(&error),
                    ..outcome
                }
            }
        }
    }

    /// The answer, in the time allowed. Over the largest fields one step of arithmetic can take
    /// seconds, so there the work has a thread of its own, which is left behind if it is late.
    fn guarded(
        &'static self,
        description: Description,
        options: Options,
        batched: bool,
    ) -> Result<Answer> {
        let Some(timeout) = options.timeout.filter(|_| !is_surely_small(&description)) else {
            return self.answer(&description, &options, batched);
        };
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::Builder::new()
            .spawn(move || sender.send(self.answer(&description, &options, batched)))?;
        receiver
            .recv_timeout(timeout.saturating_add(GRACE))
            .unwrap_or_else(|_| Err(CountError::Stopped.into()))
    }

    fn answer(
        &self,
        description: &Description,
        options: &Options,
        batched: bool,
    ) -> Result<Answer> {
        let follower = &self.gauge.begin();
        let job = self.counter.job(options).observed_by(follower);
        let curve = &description.curve_for(&job)?;
        self.runner.handler.answer(&Case {
            curve,
            description,
            job,
            follower,
            layout: &self.runner.layout,
            batched,
        })
    }
}

/// Whether the field is a prime one of a few hundred bits at most, by the look of its text.
fn is_surely_small(description: &Description) -> bool {
    const DIGITS: usize = 100;
    [Key::Q, Key::Modulus, Key::Degree].iter().all(|&key| description.get(key).is_none())
        && description
            .get(Key::P)
            .is_some_and(|p| p.len() <= DIGITS && p.bytes().all(|c| c.is_ascii_alphanumeric()))
}
