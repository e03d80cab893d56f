//! Writing the rows of `traces`. A row has a prime p, the trace a_p, and the kind of reduction of the curve mod p.
//!
//! There may be millions of rows, so the text around those three values is made only once for each curve.

use crate::cli::output::{Format, Layout, printable};
use num_traits::ToPrimitive;
use schoof::PrimeTrace;
use schoof::report::listings;
use std::fmt::Write;

/// The text before, between and after the values of a row.
pub struct RowFrame {
    before_p: String,
    before_trace: String,
    /// `None` if the format leaves out the reduction.
    before_reduction: Option<String>,
    end: String,
}

impl RowFrame {
    /// In a batch, each row starts with the `name` of its curve.
    pub fn new(format: Format, name: Option<&str>) -> Self {
        match format {
            Format::Text => Self {
                before_p: name.map_or_else(String::new, |name| printable(name) + " "),
                before_trace: " ".into(),
                before_reduction: None,
                end: "\n".into(),
            },
            Format::Json => {
                let [before_p, before_trace, before_reduction, end] =
                    listings::trace_json_frame(name);
                Self {
                    before_p,
                    before_trace,
                    before_reduction: Some(before_reduction),
                    end: end + "\n",
                }
            }
            Format::Csv => {
                let layout = Layout { format, columns: vec!["name"] };
                // A CSV row of one column gives the name its quotes, if it needs any.
                let cell = |name: &str| layout.row(&listings::curve_name(name)) + ",";
                Self {
                    before_p: name.map_or_else(String::new, cell),
                    before_trace: ",".into(),
                    before_reduction: Some(",".into()),
                    // A batch has one more column, for an error.
                    end: if name.is_some() { ",\n" } else { "\n" }.into(),
                }
            }
        }
    }

    /// Appends one row to `out`.
    pub fn write(&self, PrimeTrace { p, trace, reduction, .. }: &PrimeTrace, out: &mut String) {
        out.push_str(&self.before_p);
        let between = self.before_trace.as_str();
        // The arms differ in their types: machine words are formatted several times faster than big integers.
        _ = match p.to_u64().zip(trace.to_i64()) {
            Some((p, trace)) => write!(out, "{p}{between}{trace}"),
            None => write!(out, "{p}{between}{trace}"),
        };
        if let Some(before_reduction) = &self.before_reduction {
            out.push_str(before_reduction);
            out.push_str(reduction.name());
        }
        out.push_str(&self.end);
    }
}
