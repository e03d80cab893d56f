//! Working on the curves of a run one at a time, for `points` and `traces`.
//!
//! These subcommands may have millions of rows for a curve, so they print the rows themselves as they come. A run has
//! either a single curve, from the command line, or a *batch* of curves, from files or standard input.

use super::batch::{Annotated, Kind, Outcome, Reporter};
use super::output::{Layout, complain};
use super::sources::Sources;
use super::status;
use anyhow::{Result, bail};
use schoof::input::Description;

/// A curve's position in the input.
pub struct Place<'a> {
    /// The curve's line in its file. `None` unless the curve is one of a batch.
    line: Option<u64>,
    /// Whether it is the first curve of the run.
    is_first: bool,
    reporter: &'a Reporter<'a>,
}

impl Place<'_> {
    /// Prints the header of CSV, unless an earlier curve has done so. Call this before printing the curve's rows.
    pub fn begin(&self) {
        self.reporter.begin();
    }

    /// What the rows of a batch call the curve: its own name, or else its line. `None` outside a batch.
    pub fn name(&self, own_name: Option<&str>) -> Option<String> {
        let line = self.line?;
        Some(own_name.map_or_else(|| format!("line-{line}"), Into::into))
    }

    /// Refuses `--plot` for any curve but the first, since a second plot would overwrite the file.
    pub fn check_plot(&self) -> Result<()> {
        if !self.is_first {
            bail!("--plot draws one curve: give each curve a run of its own");
        }
        Ok(())
    }
}

/// Calls `work` on the `single` curve, or else on each curve of the batch in turn.
///
/// `example` is a subcommand with its arguments, for the message that there is no curve.
pub fn one_by_one(
    sources: &Sources<'_>,
    example: &str,
    single: Option<Description>,
    layout: &Layout,
    quiet: bool,
    work: impl Fn(&Description, &Place<'_>) -> Result<()>,
) -> Result<()> {
    let mut reporter = Reporter::new(layout);
    // The *reading* of a script is the curve that it was taken to define, such as "y² = x³ + 2x + 5 over F_1009". Other
    // input has none. It is no error, but `complain` and `tell_reading` put it on standard error, before the rows.
    let reading = |description: &Description| if quiet { None } else { description.reading() };
    if let Some(description) = single {
        if let Some(reading) = reading(&description) {
            complain(&reading);
        }
        return work(&description, &Place { line: None, is_first: true, reporter: &reporter });
    }
    // This fails if the batch would have to be typed at a terminal, since the curve was then probably forgotten.
    sources.expect_batch(example)?;
    let mut is_first = true;
    // `items` calls its closure before a read that may block, so that output can be flushed. Here that is done below.
    for sourced in sources.items(&|| {}) {
        // An item is a curve, a faulty line, a note or a file that cannot be opened. The closure runs only for a curve.
        // The outcome is then `Answered`, or `Failed` if the closure fails. A faulty line is `Failed` too.
        let outcome = Outcome::of(&sourced, |description, line| {
            if let Some(reading) = reading(description) {
                reporter.tell_reading(&sourced.source, line, &reading);
            }
            work(description, &Place { line: Some(line), is_first, reporter: &reporter })?;
            // `work` has printed the rows itself, so the answer is empty.
            Ok(Annotated { answer: String::new().into(), reading: None, doubt: None })
        });
        // A curve that failed, or a faulty line, also counts as the first curve. A note or an unopened file does not.
        if matches!(outcome.kind, Kind::Answered(_) | Kind::Failed { .. }) {
            is_first = false;
        }
        match outcome.kind {
            Kind::Failed { error, .. } if ends_the_run(&error) => return Err(error),
            _ => reporter.report(outcome),
        }
        reporter.flush();
    }
    reporter.finish(sources, example)
}

/// Whether the rest of the batch is to be skipped. `traces` has one time limit for the whole run, and it adds advice
/// on how to go on. `points` has a limit for each curve and adds no advice, so the next curve still gets its turn.
fn ends_the_run(error: &anyhow::Error) -> bool {
    status::is_out_of_time(error) && status::has_advice(error)
}
