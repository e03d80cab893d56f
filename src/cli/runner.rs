//! Doing one thing to each curve: the one on the command line, or those of a batch.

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

/// Over a prime of at most this many digits, no step of arithmetic takes long.
const QUICK_DIGITS: usize = 100;

/// One curve, and the means to work on it.
pub struct Case<'a> {
    pub curve: &'a Curve,
    pub description: &'a Description,
    pub job: Job<'a>,
    /// The job's place on the progress bar. A command with an observer of its own passes reports on to it.
    pub follower: &'a Ticket<'a>,
    /// The count, if the curve has already been counted in a group.
    pub count: Option<&'a Count>,
    pub layout: &'a Layout,
    /// The curve is one of a batch.
    pub batched: bool,
}

impl Case<'_> {
    /// Several results for the one curve. In a batch of text, a blank line follows them.
    pub fn lines(&self, lines: impl IntoIterator<Item = String>) -> Answer {
        let gap = if self.batched && self.layout.format == Format::Text { "\n" } else { "" };
        (lines.into_iter().collect::<Vec<_>>().join("\n") + gap).into()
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
            let Annotated { answer, reading, doubt } =
                running.guarded(description, options.clone(), false)?;
            answer.status.earn();
            for remark in [reading, doubt, answer.warning].iter().flatten() {
                complain(remark);
            }
            layout.print_header();
            if !answer.text.is_empty() {
                print(&answer.text);
            }
            Ok(())
        })
    }
}

impl Running {
    fn batch(&'static self) -> Result<()> {
        let Runner { name, sources, run, options, layout, handler } = &self.runner;
        let claim = if sources.claims { " --order 100" } else { "" };
        let example = format!("{name} --p 97 --a 2 --b 3{claim}");
        sources.expect_batch(&example)?;
        sources.flags.check_field(&self.counter.job(options))?;
        let mut reporter = Reporter::new(layout);
        // A group of small curves takes far less than a second.
        let has_time_for_a_group =
            options.timeout.is_none_or(|timeout| timeout >= Duration::from_secs(1));
        let in_groups = handler.only_counts() && has_time_for_a_group;
        let report = |outcomes: Vec<Outcome>| {
            for outcome in outcomes {
                // The header stands even if no file can be read.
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
        if let [item] = &items[..] {
            let answer =
                |description: &Description, _| self.guarded(description.clone(), options, true);
            return vec![Outcome::of(item, answer)];
        }
        let follower = &self.gauge.begin(items.len());
        let job = self.counter.job(&options);
        let curves: Vec<_> =
            items.iter().filter_map(Sourced::description).map(Description::curve).collect();
        // There is a count for each curve that is good.
        let mut counts = job.count_all(curves.iter().flatten()).into_iter();
        let mut curves = curves.iter();
        let mut answer = |description: &Description, _| {
            let curve =
                curves.next().context("a curve was lost")?.as_ref().map_err(Clone::clone)?;
            let count = counts.next().transpose()?;
            self.annotated(&Case {
                curve,
                description,
                job,
                follower,
                count: count.as_ref(),
                layout: &self.runner.layout,
                batched: true,
            })
        };
        items.iter().map(|item| Outcome::of(item, &mut answer)).collect()
    }

    fn annotated(&self, case: &Case<'_>) -> Result<Annotated> {
        let answer = self.runner.handler.answer(case)?;
        let reading = if self.runner.run.quiet { None } else { case.description.reading() };
        Ok(Annotated { answer, reading, doubt: case.description.warning(case.curve) })
    }

    /// The answer, in the time allowed. Over the largest fields one step of arithmetic can take
    /// seconds, so there the work has a thread of its own, which is left behind if it is late.
    fn guarded(
        &'static self,
        description: Description,
        options: Options,
        batched: bool,
    ) -> Result<Annotated> {
        let Some(timeout) =
            options.timeout.filter(|_| !has_short_prime(&description, QUICK_DIGITS))
        else {
            return self.answer(&description, &options, batched);
        };
        let room = ThreadRoom::for_watchers(1);
        if room.threads() == 0 {
            return self.answer(&description, &options, batched);
        }
        let (sender, receiver) = std::sync::mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let answer = self.answer(&description, &options, batched);
            drop(room);
            sender.send(answer)
        })?;
        receiver
            .recv_timeout(timeout.saturating_add(GRACE))
            .unwrap_or_else(|_| Err(CountError::Stopped.into()))
    }

    fn answer(
        &self,
        description: &Description,
        options: &Options,
        batched: bool,
    ) -> Result<Annotated> {
        let follower = &self.gauge.begin(1);
        let job = self.counter.job(options).observed_by(follower);
        let curve = &self.runner.handler.curve(description, &job)?;
        self.annotated(&Case {
            curve,
            description,
            job,
            follower,
            count: None,
            layout: &self.runner.layout,
            batched,
        })
    }
}

/// The room for the threads of a batch. `None` unless at least two are wanted and fit, since this thread can do the work of one.
fn room_for_workers(wanted: usize) -> Option<ThreadRoom> {
    (wanted > 1).then(|| ThreadRoom::for_workers(wanted)).filter(|room| room.threads() > 1)
}

/// Hands in each item alone, except that small curves wait for one another for as long as more are at hand.
fn feed(sources: &Sources<'_>, in_groups: bool, submit: &(dyn Fn(Vec<Sourced>) + Sync)) {
    const GROUP: usize = 128;
    /// Enough for the 48 bits that are counted several at once.
    const SMALL_DIGITS: usize = 15;
    let waiting = Mutex::new(Vec::new());
    let release = || {
        let group = std::mem::take(&mut *lock(&waiting));
        if !group.is_empty() {
            submit(group);
        }
    };
    for item in sources.items(&release) {
        let is_small = in_groups
            && item
                .description()
                .is_some_and(|description| has_short_prime(description, SMALL_DIGITS));
        if !is_small {
            release();
        }
        lock(&waiting).push(item);
        if !is_small || lock(&waiting).len() == GROUP {
            release();
        }
    }
    release();
}

/// Whether the field is a prime one, written as a plain number of at most `digits` digits.
fn has_short_prime(description: &Description, digits: usize) -> bool {
    let is_prime_field =
        [Key::Q, Key::Modulus, Key::Degree].iter().all(|&key| description.get(key).is_none());
    let is_short_number =
        |p: &str| p.len() <= digits && p.bytes().all(|c| c.is_ascii_alphanumeric());
    is_prime_field && description.get(Key::P).is_some_and(is_short_number)
}
