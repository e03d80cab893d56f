//! Running a subcommand on each curve of its input.
//!
//! The input is either a single curve, from the command line, or a *batch* of curves, from files or standard input.
//! A subcommand supplies a [`Handler`], which turns one curve into an answer. The [`Runner`] does the rest: threads,
//! the time limit, the progress bar and printing.
//!
//! The curves of a batch are spread over threads, and their answers come out in the order of the input. The library
//! counts curves over small prime fields much faster several at a time, so those are handed to it in *groups*.

use super::batch::{Annotated, Answer, Kind, Outcome, Reporter};
use super::flags::RunFlags;
use super::gauge::{Gauge, Ticket};
use super::in_order::in_order;
use super::output::{Format, Layout, complain, print};
use super::progress::{self, lock};
use super::sources::{Sourced, Sources};
use anyhow::{Context, Result};
use schoof::input::{Description, Key};
use schoof::{Count, CountError, Counter, Curve, Job, Options, ThreadRoom};
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::time::Duration;

/// How long a job may overrun its time before we stop waiting for it.
pub const GRACE: Duration = Duration::from_millis(400);

/// Over a prime of at most this many digits, no step of arithmetic takes long, so a job notices its deadline in time.
const QUICK_DIGITS: usize = 100;

/// One curve, and the means to work on it.
pub struct Case<'a> {
    pub curve: &'a Curve,
    /// The input that the curve was made from.
    pub description: &'a Description,
    pub job: Job<'a>,
    /// The observer that shows this curve on the progress bar. A subcommand that puts an observer of its own on the
    /// job must pass the reports on to this one.
    pub ticket: &'a Ticket<'a>,
    /// The count, if the curve has already been counted in a group.
    pub count: Option<&'a Count>,
    pub layout: &'a Layout,
    /// The curve is one of a batch.
    pub in_batch: bool,
}

impl Case<'_> {
    /// An answer of several lines. In a batch that is printed as text, a blank line parts it from the next curve.
    pub fn lines(&self, lines: impl IntoIterator<Item = String>) -> Answer {
        let gap = if self.in_batch && self.layout.format == Format::Text { "\n" } else { "" };
        let lines: Vec<String> = lines.into_iter().collect();
        Answer::from(lines.join("\n") + gap)
    }
}

/// What a subcommand does with each curve.
pub trait Handler: Sync {
    fn answer(&self, case: &Case<'_>) -> Result<Answer>;

    /// The curve to work on.
    fn curve(&self, description: &Description, job: &Job<'_>) -> Result<Curve> {
        Ok(description.curve_for(job)?)
    }

    /// Whether all the work on a curve is a plain count, which [`Case::count`] may then supply.
    fn only_counts(&self) -> bool {
        false
    }
}

/// A subcommand, with all that it needs to work on its curves.
pub struct Runner {
    /// The name of the subcommand.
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
    /// The library's tables, which later curves reuse.
    counter: Counter,
    /// The state of the progress bar.
    gauge: Gauge,
}

impl Runner {
    /// A runner whose options are those of the flags in `run`.
    pub fn new(
        name: &'static str,
        handler: &'static dyn Handler,
        sources: Sources<'static>,
        run: &'static RunFlags,
        layout: Layout,
    ) -> Self {
        Self { name, handler, sources, run, options: run.options(), layout }
    }

    pub fn run(self) -> Result<()> {
        // This is never freed, since a thread that has overrun its time may outlast this call.
        let running: &Running = Box::leak(Box::new(Running {
            runner: self,
            counter: Counter::new(),
            gauge: Gauge::default(),
        }));
        let Runner { sources, run, .. } = &running.runner;
        progress::showing(run.quiet, &|| running.gauge.read(), || match sources.single()? {
            Some(description) => running.single(description),
            None => running.batch(),
        })
    }
}

impl Running {
    fn single(&'static self, description: Description) -> Result<()> {
        let Runner { options, layout, .. } = &self.runner;
        let in_batch = false;
        let Annotated { answer, reading, doubt } =
            self.answer_in_time(description, options.clone(), in_batch)?;
        answer.status.record();
        for remark in [reading, doubt, answer.warning].iter().flatten() {
            complain(remark);
        }
        layout.print_header();
        if !answer.text.is_empty() {
            print(&answer.text);
        }
        Ok(())
    }

    fn batch(&'static self) -> Result<()> {
        let Runner { name, sources, run, options, layout, handler } = &self.runner;
        let claim = if sources.claims { " --order 100" } else { "" };
        let example = format!("{name} --p 97 --a 2 --b 3{claim}");
        sources.expect_batch(&example)?;
        // A bad field in the flags, such as `--p 91`, is reported once here, and not for each curve.
        sources.flags.check_field(&self.counter.job(options))?;
        let mut reporter = Reporter::new(layout);
        // The curves of a group share one time limit. A group takes far less than a second, so only a shorter limit matters.
        let has_time_for_a_group =
            options.timeout.is_none_or(|timeout| timeout >= Duration::from_secs(1));
        let in_groups = handler.only_counts() && has_time_for_a_group;
        let report = |outcomes: Vec<Outcome>| {
            for outcome in outcomes {
                // The header of CSV is printed even if no file can be read.
                if matches!(outcome.kind, Kind::Unreadable(_)) {
                    reporter.begin();
                }
                reporter.report(outcome);
            }
            reporter.flush();
        };
        let room = room_for_workers(run.threads());
        in_order(
            room.as_ref().map_or(1, ThreadRoom::threads),
            |submit| feed(sources, in_groups, submit),
            |items, alone| self.outcomes(items, alone),
            report,
        );
        reporter.finish(sources, &example)
    }

    /// The outcomes of one item of any kind, or of a group of small curves.
    ///
    /// `alone` says that no other thread is at work.
    fn outcomes(&'static self, items: Vec<Sourced>, alone: bool) -> Vec<Outcome> {
        let mut options = self.runner.options.clone();
        let may_use_all_threads = alone && items.len() == 1;
        if !may_use_all_threads {
            options.threads = Some(NonZeroUsize::MIN);
        }
        let [item] = &items[..] else { return self.outcomes_of_group(&items, &options) };
        let in_batch = true;
        let answer = |description: &Description, _line| {
            self.answer_in_time(description.clone(), options, in_batch)
        };
        vec![Outcome::of(item, answer)]
    }

    /// Counts a group of small curves in one call, and then gives each to the handler with its count.
    fn outcomes_of_group(&self, items: &[Sourced], options: &Options) -> Vec<Outcome> {
        let ticket = &self.gauge.begin(items.len());
        let job = self.counter.job(options);
        let curves: Vec<_> =
            items.iter().filter_map(Sourced::description).map(Description::curve).collect();
        // `curves` has a curve or an error for each description. `counts` has an entry only for each curve, so
        // `answer` must return on an error before it takes a count.
        let mut counts = job.count_all(curves.iter().flatten()).into_iter();
        let mut curves = curves.iter();
        let mut answer = |description: &Description, _line| {
            let curve =
                curves.next().context("a curve was lost")?.as_ref().map_err(Clone::clone)?;
            let count = counts.next().transpose()?;
            self.annotated(&Case {
                curve,
                description,
                job,
                ticket,
                count: count.as_ref(),
                layout: &self.runner.layout,
                in_batch: true,
            })
        };
        items.iter().map(|item| Outcome::of(item, &mut answer)).collect()
    }

    /// The handler's answer, with the remarks on how the curve was read.
    fn annotated(&self, case: &Case<'_>) -> Result<Annotated> {
        let answer = self.runner.handler.answer(case)?;
        let reading = if self.runner.run.quiet { None } else { case.description.reading() };
        Ok(Annotated { answer, reading, doubt: case.description.warning(case.curve) })
    }

    /// The answer, in the time allowed. Over the largest fields one step of arithmetic can take
    /// seconds, so there the work has a thread of its own, which is left behind if it is late.
    fn answer_in_time(
        &'static self,
        description: Description,
        options: Options,
        in_batch: bool,
    ) -> Result<Annotated> {
        let may_overrun = |_: &Duration| !has_short_prime(&description, QUICK_DIGITS);
        let Some(timeout) = options.timeout.filter(may_overrun) else {
            return self.answer(&description, &options, in_batch);
        };
        let room = ThreadRoom::for_watchers(1);
        // If a limit on memory leaves no room for a thread, the job's own checks of its deadline must do.
        if room.threads() == 0 {
            return self.answer(&description, &options, in_batch);
        }
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let answer = self.answer(&description, &options, in_batch);
            drop(room);
            sender.send(answer)
        })?;
        receiver
            .recv_timeout(timeout.saturating_add(GRACE))
            .unwrap_or_else(|_| Err(CountError::Stopped.into()))
    }

    /// Makes the curve and gets its answer, on the current thread.
    fn answer(
        &self,
        description: &Description,
        options: &Options,
        in_batch: bool,
    ) -> Result<Annotated> {
        let ticket = &self.gauge.begin(1);
        let job = self.counter.job(options).observed_by(ticket);
        let curve = &self.runner.handler.curve(description, &job)?;
        self.annotated(&Case {
            curve,
            description,
            job,
            ticket,
            count: None,
            layout: &self.runner.layout,
            in_batch,
        })
    }
}

/// Reserves memory for the threads of a batch. `None` unless at least two threads are wanted and fit in memory,
/// since the current thread can do the work of one.
fn room_for_workers(wanted: usize) -> Option<ThreadRoom> {
    (wanted > 1).then(|| ThreadRoom::for_workers(wanted)).filter(|room| room.threads() > 1)
}

/// Reads the batch, and gives its items to `submit` in order.
///
/// An item is submitted alone, unless `in_groups` is set and it is a small curve. Consecutive small curves are
/// gathered into a group. The group is submitted when it is full, when another kind of item comes, or before a read
/// that could block, so that a program at the other end of a pipe gets its answers.
fn feed(sources: &Sources<'_>, in_groups: bool, submit: &(dyn Fn(Vec<Sourced>) + Sync)) {
    const FULL_GROUP: usize = 128;
    /// The library counts curves together if p has at most 48 bits, and such a p has at most this many digits.
    const SMALL_DIGITS: usize = 15;
    let waiting = Mutex::new(Vec::new());
    let submit_waiting = || {
        let group = std::mem::take(&mut *lock(&waiting));
        if !group.is_empty() {
            submit(group);
        }
    };
    let is_small = |description: &Description| has_short_prime(description, SMALL_DIGITS);
    for item in sources.items(&submit_waiting) {
        if in_groups && item.description().is_some_and(is_small) {
            lock(&waiting).push(item);
            if lock(&waiting).len() == FULL_GROUP {
                submit_waiting();
            }
        } else {
            submit_waiting();
            submit(vec![item]);
        }
    }
    submit_waiting();
}

/// Whether the field is a prime one, written as a plain number of at most `digits` digits.
fn has_short_prime(description: &Description, digits: usize) -> bool {
    let is_prime_field =
        [Key::Q, Key::Modulus, Key::Degree].iter().all(|&key| description.get(key).is_none());
    // Letters are allowed for hex. An expression such as 2^9689-1 is short to write, but may be huge.
    let is_short_number =
        |p: &str| p.len() <= digits && p.bytes().all(|c| c.is_ascii_alphanumeric());
    is_prime_field && description.get(Key::P).is_some_and(is_short_number)
}
