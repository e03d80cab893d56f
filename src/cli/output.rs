//! Writing results to standard output, as text, JSON or CSV, and messages to standard error.
//!
//! Every write first moves the progress bar out of the way.

use super::progress;
use super::status::Status;
use clap::ValueEnum;
use schoof::report::{Record, Value};
use std::io::{ErrorKind, Write};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// One object a line
    Json,
    Csv,
}

/// The formats of the commands that can write a curve out.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CurveFormat {
    Text,
    /// One object a line
    Json,
    Csv,
    /// Explicit EC parameters, as OpenSSL reads them
    Pem,
}

impl From<CurveFormat> for Format {
    fn from(format: CurveFormat) -> Self {
        match format {
            CurveFormat::Text | CurveFormat::Pem => Self::Text,
            CurveFormat::Json => Self::Json,
            CurveFormat::Csv => Self::Csv,
        }
    }
}

/// The columns of CSV for a count. The first three say which curve it is.
pub const COUNT_COLUMNS: [&str; 6] = ["name", "p", "q", "order", "trace", "algorithm"];

/// How results are written. CSV has a fixed set of columns.
pub struct Layout {
    pub format: Format,
    pub columns: Vec<&'static str>,
}

impl Layout {
    /// Prints the names of the columns, if the format is CSV.
    pub fn print_header(&self) {
        if self.format == Format::Csv {
            print(&self.columns.join(","));
        }
    }

    /// One result in this format. Only the closure that the format needs is called.
    pub fn render(&self, text: impl FnOnce() -> String, record: impl FnOnce() -> Record) -> String {
        match self.format {
            Format::Text => text(),
            Format::Json => record().to_json(),
            Format::Csv => self.row(&record()),
        }
    }

    /// The record as a line of CSV.
    pub fn row(&self, record: &Record) -> String {
        csv_row(self.columns.iter().map(|&column| cell(column, record.get(column))))
    }

    /// What a batch prints in place of a result, when the curve on this line of the input has failed.
    pub fn error(&self, line: u64, name: Option<&str>, message: &str) -> String {
        // In text and in CSV, the word "error" stands where the order would.
        let record = Record::new()
            .with("line", line)
            .with("error", message)
            .with_optional("name", name)
            .with_optional("order", (self.format == Format::Csv).then_some("error"));
        self.render(|| "error".into(), || record)
    }
}

/// The text of one cell of CSV, before any quoting.
fn cell(column: &str, value: &Value) -> String {
    if column != "name" && column != "error" {
        return value.to_cell();
    }
    // A name or an error can quote the input, such as a curve named `=1+1`. A spreadsheet would run that as a
    // formula, unless an apostrophe comes first.
    let text = printable(&value.to_cell());
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula { format!("'{text}") } else { text }
}

fn csv_row(cells: impl Iterator<Item = String>) -> String {
    let mut row = Vec::new();
    for cell in cells {
        // A spreadsheet set to semicolons would otherwise start a new cell, and perhaps a formula, at a semicolon.
        let needs_quotes = cell.contains([',', ';', '"']);
        row.push(if needs_quotes { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell });
    }
    row.join(",")
}

/// The text with each control character replaced by a space, so that it cannot control a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Writes a line at once. If nobody is reading any more, the program ends quietly.
pub fn print(text: &str) {
    // `concat` allocates exactly the length, where `format!` may take twice that for a text of many megabytes.
    write(&[text, "\n"].concat());
}

/// How quickly lines are made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// Reading the clock after every line would cost a noticeable share of the time.
    Fast,
    Slow,
}

/// A buffer for lines that come too fast to be written one by one. The caller appends to `text`.
pub struct Lines {
    /// The lines that have not been written yet, each with its line break.
    pub text: String,
    /// How many times [`Self::is_due`] has been called.
    count: u32,
    last_flush: Instant,
}

impl Lines {
    pub fn new() -> Self {
        Self { text: String::new(), count: 0, last_flush: Instant::now() }
    }

    /// Whether it is time to flush, because the buffer is full or the last flush was a while ago.
    /// Call this after each line.
    pub fn is_due(&mut self, pace: Pace) -> bool {
        const FULL_BYTES: usize = 1 << 16;
        const LONGEST_WAIT: Duration = Duration::from_millis(50);
        const FAST_LINES_PER_CLOCK_READING: u32 = 64;
        self.count = self.count.wrapping_add(1);
        let is_full = self.text.len() >= FULL_BYTES;
        let reads_clock =
            pace == Pace::Slow || self.count.is_multiple_of(FAST_LINES_PER_CLOCK_READING);
        is_full || (reads_clock && self.last_flush.elapsed() > LONGEST_WAIT)
    }

    pub fn flush(&mut self) {
        if !self.text.is_empty() {
            write(&self.text);
        }
        self.text.clear();
        self.last_flush = Instant::now();
    }
}

/// Writes to standard output, or ends the program if that fails. A closed pipe, as in `schoof … | head`, is no error.
fn write(text: &str) {
    let written = progress::suspend(|| {
        let mut out = std::io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    });
    if let Err(error) = written {
        let is_pipe_closed = error.kind() == ErrorKind::BrokenPipe;
        if !is_pipe_closed {
            Status::BadInput.record();
            complain(&format!("cannot write the results: {error}"));
        }
        exit();
    }
}

/// Ends the program at once, with the highest exit code that has been recorded.
pub fn exit() -> ! {
    progress::clear();
    std::process::exit(Status::highest() as i32)
}

/// A warning, if OpenSSL would refuse the curve's PEM.
pub fn pem_warning(curve: &schoof::Curve) -> Option<String> {
    const OPENSSL_BITS: u64 = 661;
    ((curve.base_q() - 1u8).bits() > OPENSSL_BITS).then(|| {
        format!("OpenSSL cannot load parameters over a field of more than {OPENSSL_BITS} bits")
    })
}

/// Writes a message to standard error, if that can be written to.
pub fn complain(message: &str) {
    let lines: Vec<String> = message.lines().map(printable).collect();
    let text = format!("schoof: {}\n", lines.join("\n"));
    progress::suspend(|| std::io::stderr().write_all(text.as_bytes())).ok();
}
