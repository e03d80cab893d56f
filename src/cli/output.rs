//! Standard output and standard error, and results as JSON or CSV.

use super::progress;
use super::status::Status;
use clap::ValueEnum;
use serde::Serializer;
use serde_json::Value;
use std::io::{ErrorKind, Write};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    /// One object a line
    Json,
    Csv,
}

/// For the commands that can write a curve out.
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

/// Room for the JSON of a count over a small field, where growing the line would show in the time.
const LINE_BYTES: usize = 128;

/// A result, by its JSON keys.
#[derive(Default)]
pub struct Fields(Vec<(&'static str, Value)>);

impl Fields {
    fn get(&self, key: &str) -> Option<&Value> {
        self.0.iter().find(|(known, _)| *known == key).map(|(_, value)| value)
    }

    pub fn set(&mut self, key: &'static str, value: impl Into<Value>) -> &mut Self {
        match self.0.iter_mut().find(|(known, _)| *known == key) {
            Some((_, old)) => *old = value.into(),
            None => self.0.push((key, value.into())),
        }
        self
    }

    fn json(&self) -> String {
        let mut text = Vec::with_capacity(LINE_BYTES);
        // Writing plain values to memory cannot fail.
        _ = serde_json::Serializer::new(&mut text)
            .collect_map(self.0.iter().map(|(key, value)| (key, value)));
        String::from_utf8(text).unwrap_or_default()
    }

    /// A large number goes in a string, since JSON readers round.
    pub fn number(&mut self, key: &'static str, value: &impl ToString) -> &mut Self {
        self.set(key, value.to_string())
    }
}

/// How results are written. CSV has a fixed set of columns.
pub struct Layout {
    pub format: Format,
    pub columns: Vec<&'static str>,
}

impl Layout {
    pub fn print_header(&self) {
        if self.format == Format::Csv {
            print(&self.columns.join(","));
        }
    }

    pub fn render(&self, text: impl FnOnce() -> String, fields: impl FnOnce() -> Fields) -> String {
        match self.format {
            Format::Text => text(),
            Format::Json => fields().json(),
            Format::Csv => {
                let fields = fields();
                csv_row(self.columns.iter().map(|&column| cell(column, fields.get(column))))
            }
        }
    }

    /// What stands in the place of a bad curve.
    pub fn error(&self, line: u64, name: Option<&str>, message: &str) -> String {
        self.render(
            || "error".into(),
            || {
                let mut fields = Fields::default();
                fields.set("line", line).set("error", message);
                name.into_iter().for_each(|name| _ = fields.set("name", name));
                if self.format == Format::Csv {
                    fields.set("order", "error");
                }
                fields
            },
        )
    }
}

fn cell(column: &str, value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        // These two come from the input. An apostrophe keeps a spreadsheet from running them.
        Some(Value::String(text)) if column == "name" || column == "error" => {
            let text = printable(text);
            if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
                format!("'{text}")
            } else {
                text
            }
        }
        Some(Value::String(text)) => text.clone(),
        Some(other) => other.to_string(),
    }
}

fn csv_row(cells: impl Iterator<Item = String>) -> String {
    let mut row = Vec::new();
    for cell in cells {
        // A spreadsheet set to semicolons would otherwise start a new cell, and a formula, at one.
        let quoted = cell.contains([',', ';', '"']);
        row.push(if quoted { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell });
    }
    row.join(",")
}

/// The text with nothing that could control a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Writes a line at once. If nobody is reading any more, the program ends quietly.
pub fn print(text: &str) {
    write(&format!("{text}\n"));
}

/// Lines that come too fast to be written one by one.
pub struct Lines {
    pub text: String,
    count: u32,
    flushed: Instant,
}

impl Lines {
    pub fn new() -> Self {
        Self { text: String::new(), count: 0, flushed: Instant::now() }
    }

    /// After each line: whether it is time to flush. Unless the lines are `slow`, the clock is seldom asked.
    pub fn is_due(&mut self, slow: bool) -> bool {
        const BYTES: usize = 1 << 16;
        const PATIENCE: Duration = Duration::from_millis(50);
        self.count = self.count.wrapping_add(1);
        self.text.len() >= BYTES
            || (slow || self.count.is_multiple_of(64)) && self.flushed.elapsed() > PATIENCE
    }

    pub fn flush(&mut self) {
        if !self.text.is_empty() {
            write(&self.text);
        }
        self.text.clear();
        self.flushed = Instant::now();
    }
}

fn write(text: &str) {
    let written = progress::suspend(|| {
        let mut out = std::io::stdout().lock();
        out.write_all(text.as_bytes()).and_then(|()| out.flush())
    });
    if let Err(error) = written {
        let closed = error.kind() == ErrorKind::BrokenPipe;
        if !closed {
            Status::BadInput.earn();
            complain(&format!("cannot write the results: {error}"));
        }
        exit();
    }
}

/// Ends the program at once, with the exit code that it has earned.
pub fn exit() -> ! {
    progress::clear();
    std::process::exit(Status::earned() as i32)
}

/// Says so if OpenSSL would refuse the curve's PEM.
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
