//! The command line, and the flags that the subcommands share.

use super::output::{self, Format};
use super::status::{Failure, Status};
use super::{count, inspect, search, verify};
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand};
use schoof::internal::{Description, Key, thread_count};
use std::num::NonZeroUsize;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  schoof count --p 97 --a 2 --b 3 -v
  schoof count --curve P-256
  schoof count curves.csv --format json
  schoof verify --p 127 --a 0 --b 1 --order 108
  schoof inspect --curve Curve25519
  schoof search --p 2^127-1 --a -3 --from 1

Exit codes: 0 done, 1 the answer is no, 2 bad usage or input, 3 out of time or a failed self-check.
SCHOOF_BACKEND=portable|avx2|avx512 forces a vector back end.";

/// Count the points on an elliptic curve over any finite field
#[derive(Parser)]
#[command(name = "schoof", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the number of points
    Count(count::Count),
    /// Prove a claimed order right or wrong
    Verify(verify::Verify),
    /// Report the group, the twist and any weakness
    Inspect(inspect::Inspect),
    /// Walk a coefficient until the order is a prime times a cofactor
    Search(search::Search),
    /// List the curves that --curve knows
    Curves {
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page, in roff
    Man,
}

#[derive(Args)]
#[command(next_help_heading = "Curve")]
pub struct CurveFlags {
    /// The characteristic: decimal, 0x hex, 0b binary, or an expression such as 2^255-19
    #[arg(long, allow_hyphen_values = true)]
    p: Option<String>,
    /// y^2 = x^3 + Ax + B; for p = 2, y^2 + xy = x^3 + Ax^2 + B
    #[arg(long, allow_hyphen_values = true)]
    a: Option<String>,
    /// See --a. Coefficients may be negative, and fractions
    #[arg(long, allow_hyphen_values = true)]
    b: Option<String>,
    /// The D of an Edwards curve
    #[arg(long, allow_hyphen_values = true)]
    d: Option<String>,
    /// Long Weierstrass coefficients: a1,a2,a3,a4,a6, or a4,a6
    #[arg(long, allow_hyphen_values = true, value_name = "LIST")]
    ainvs: Option<String>,
    /// weierstrass; montgomery: By^2 = x^3 + Ax^2 + x; edwards: Ax^2 + y^2 = 1 + Dx^2y^2
    #[arg(long)]
    form: Option<String>,
    /// A standard curve, such as P-256; see `schoof curves`
    #[arg(long, value_name = "NAME")]
    curve: Option<String>,
    /// The field is F_p[z]/(POLYNOMIAL), and coefficients are polynomials in its letter
    #[arg(long, allow_hyphen_values = true, value_name = "POLYNOMIAL", verbatim_doc_comment)]
    modulus: Option<String>,
    /// Count over the extension of the curve's field that has this degree
    #[arg(long, allow_hyphen_values = true, value_name = "N")]
    degree: Option<String>,
    /// Read bare digits as hex
    #[arg(long)]
    hex: bool,
}

impl CurveFlags {
    pub fn description(&self) -> Description {
        let Self { p, a, b, d, ainvs, form, curve, modulus, degree, hex } = self;
        let keys = [
            Key::P,
            Key::A,
            Key::B,
            Key::D,
            Key::Ainvs,
            Key::Form,
            Key::Curve,
            Key::Modulus,
            Key::Degree,
        ];
        let mut description = Description::default();
        description.hex = *hex;
        for (key, value) in keys.into_iter().zip([p, a, b, d, ainvs, form, curve, modulus, degree])
        {
            value.iter().for_each(|value| description.set(key, value));
        }
        description
    }
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct RunFlags {
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Give up on a curve, or on a whole search, after this long: 90s, 500ms, 2h
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,
    /// Show no progress bar
    #[arg(long, short)]
    pub quiet: bool,
}

impl RunFlags {
    pub fn threads(&self) -> usize {
        /// More than any machine has cores, and few enough to start.
        const MOST: usize = 1024;
        thread_count(self.threads).min(MOST)
    }
}

/// A time with units, or a number of seconds.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| "write a time such as 90s, 500ms or 2h".into())
}

/// Prints help or the version, or cuts clap's complaint down to two lines.
pub fn explain(error: &clap::Error) -> Result<Status, Failure> {
    let text = error.to_string();
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => {
            output::print(text.trim_end());
            Ok(Status::Done)
        }
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            Err(Failure::usage(format!("name a command\n\n{}", text.trim_end())))
        }
        _ => {
            let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
            let tip = text.lines().find_map(|line| line.trim().strip_prefix("tip: a similar"));
            let remedy = tip.map_or("see --help".into(), |tip| format!("a similar{tip}"));
            Err(Failure::usage(format!(
                "{}\n  {remedy}",
                cause.split_whitespace().collect::<Vec<_>>().join(" ")
            )))
        }
    }
}
