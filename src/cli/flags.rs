//! The flags that the subcommands share.
//!
//! The doc comment of a flag is its text in `--help`. The flags of a curve stay text here: they are gathered into a
//! [`Description`], from which the library reads the numbers.

use clap::{Args, ValueEnum};
use schoof::Options;
use schoof::input::{Description, Format, Key};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Args)]
#[command(next_help_heading = "Curve")]
pub struct CurveFlags {
    /// The characteristic: decimal, 0x hex, 0b binary, or an expression such as 2^255-19
    #[arg(short, long, allow_hyphen_values = true)]
    p: Option<String>,
    /// The size of the field, such as 3^97. A letter in the coefficients is a root of Conway's polynomial
    #[arg(long, allow_hyphen_values = true)]
    q: Option<String>,
    #[command(flatten)]
    pub equation: EquationFlags,
    /// A standard curve, such as P-256; see `schoof curves`
    #[arg(long, value_name = "NAME")]
    curve: Option<String>,
    /// The field is F_p[z]/(POLYNOMIAL), and coefficients are polynomials in its letter. Repeat it for a tower
    #[arg(long, allow_hyphen_values = true, value_name = "POLYNOMIAL", verbatim_doc_comment)]
    modulus: Vec<String>,
    /// Count over the extension of the curve's field that has this degree
    #[arg(long, allow_hyphen_values = true, value_name = "N")]
    degree: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Curve")]
pub struct EquationFlags {
    /// y^2 = x^3 + Ax + B; for p = 2, y^2 + xy = x^3 + Ax^2 + B
    #[arg(short, long, allow_hyphen_values = true)]
    a: Option<String>,
    /// See --a. Coefficients may be negative, and fractions
    #[arg(short, long, allow_hyphen_values = true)]
    b: Option<String>,
    /// The D of an Edwards curve
    #[arg(short, long, allow_hyphen_values = true)]
    d: Option<String>,
    /// Long Weierstrass coefficients: a1,a2,a3,a4,a6, or a4,a6
    #[arg(long, allow_hyphen_values = true, value_name = "LIST")]
    ainvs: Option<String>,
    /// weierstrass; montgomery: By^2 = x^3 + Ax^2 + x; edwards: Ax^2 + y^2 = 1 + Dx^2y^2
    #[arg(long)]
    form: Option<String>,
    /// Read bare digits as hex
    #[arg(long)]
    pub hex: bool,
}

impl EquationFlags {
    pub fn description(&self) -> Description {
        let values = [
            (Key::A, &self.a),
            (Key::B, &self.b),
            (Key::D, &self.d),
            (Key::Ainvs, &self.ainvs),
            (Key::Form, &self.form),
        ];
        with_given(Description::new().with_hex(self.hex), values)
    }
}

impl CurveFlags {
    pub fn description(&self) -> Description {
        let moduli = (!self.modulus.is_empty()).then(|| self.modulus.join(", "));
        let values = [
            (Key::P, &self.p),
            (Key::Q, &self.q),
            (Key::Curve, &self.curve),
            (Key::Modulus, &moduli),
            (Key::Degree, &self.degree),
        ];
        with_given(self.equation.description(), values)
    }
}

/// Adds each flag that was given to the description, under its key.
pub fn with_given<'a>(
    mut description: Description,
    flags: impl IntoIterator<Item = (Key, &'a Option<String>)>,
) -> Description {
    for (key, flag) in flags {
        if let Some(text) = flag {
            description = description.with(key, text);
        }
    }
    description
}

#[derive(Clone, Copy, ValueEnum)]
enum InputFormat {
    /// Recognise it from the content
    Auto,
    /// A curve on every line, and no titles: numbers, a name, an equation or a JSON object
    #[value(aliases = ["plain", "equation"])]
    Lines,
    /// A header and rows
    #[value(aliases = ["tsv", "table"])]
    Csv,
    /// JSON, or Python's literals
    #[value(alias = "jsonl")]
    Json,
    /// p = …, a = …, b = …
    Assignments,
    /// PEM blocks among any text, or DER
    #[value(alias = "der")]
    Pem,
    /// A script of Sage's, where ^ is a power
    Sage,
    /// A script of plain Python's, where ^ is exclusive or
    Python,
    /// A script of PARI/GP's
    #[value(alias = "pari")]
    Gp,
    /// A script of Magma's
    Magma,
}

#[derive(Args)]
pub struct InputFlags {
    /// Files of curves in nearly any layout, or one curve: `97 2 3`, a name or an equation. With none, and no whole curve in the flags, standard input is read
    #[arg(value_name = "FILE|CURVE", allow_negative_numbers = true)]
    pub arguments: Vec<PathBuf>,
    /// The kind of the input, or the language of a script
    #[arg(long, value_enum, value_name = "NAME", default_value = "auto", ignore_case = true)]
    input_format: InputFormat,
}

impl InputFlags {
    pub fn format(&self) -> Format {
        match self.input_format {
            InputFormat::Auto => Format::Auto,
            InputFormat::Lines => Format::Lines,
            InputFormat::Csv => Format::Table,
            InputFormat::Json => Format::Json,
            InputFormat::Assignments => Format::Assignments,
            InputFormat::Pem => Format::Pem,
            InputFormat::Sage => Format::Sage,
            InputFormat::Python => Format::Python,
            InputFormat::Gp => Format::Gp,
            InputFormat::Magma => Format::Magma,
        }
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Give up on a curve, or on a whole search or range, after this long: 90s, 500ms, 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,
    /// Show no progress bar, and do not say how a script was read
    #[arg(long, short)]
    pub quiet: bool,
}

impl RunFlags {
    pub fn threads(&self) -> usize {
        /// More than any machine has cores, and few enough to start.
        const MOST: usize = 1024;
        let wanted = self.threads.or_else(|| std::thread::available_parallelism().ok());
        wanted.map_or(1, NonZeroUsize::get).min(MOST)
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.threads = NonZeroUsize::new(self.threads());
        options.timeout = self.timeout;
        options
    }
}

/// Reads a number of seconds, such as `90` or `1.5s`, or a time with units, such as `1h 30m`.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    if let Some(time) = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()) {
        return Ok(time);
    }
    // The terms are added here, since humantime panics if their sum overflows.
    let mut sum = Duration::ZERO;
    for term in terms_of_duration(text) {
        let time =
            humantime::parse_duration(term).map_err(|_| "write a time such as 90s, 500ms or 2h")?;
        sum = sum.saturating_add(time);
    }
    Ok(sum)
}

/// Cuts the text before each number that follows a unit: `1h30m` gives `1h` and `30m`.
fn terms_of_duration(text: &str) -> Vec<&str> {
    let mut terms = Vec::new();
    let mut start = 0;
    for (i, c) in text.char_indices() {
        if c.is_ascii_digit() && text[start..i].contains(char::is_alphabetic) {
            terms.push(&text[start..i]);
            start = i;
        }
    }
    terms.push(&text[start..]);
    terms
}
