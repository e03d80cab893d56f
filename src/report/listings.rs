//! The keys of what the subcommands `traces`, `points` and `curves` list. This is for the command alone, and is no
//! part of the API.
//!
//! A *batch* is a run over several curves. `traces` reduces a curve over Q modulo primes p, and a_p is the trace of
//! Frobenius there. A prime is *good* if the reduced curve is still an elliptic curve.

use super::{Record, Value};
use crate::input::{Key, Standard};
use num_bigint::{BigInt, BigUint};

/// The columns of CSV for a batch: the curve's name, then the `columns` for a single curve, then one for an error.
pub fn batch_columns(columns: &[&'static str]) -> Vec<&'static str> {
    [&["name"], columns, &["error"]].concat()
}

/// The keys of a row of `traces`.
pub const TRACE_COLUMNS: [&str; 3] = ["p", "trace", "reduction"];

/// A record with only the curve's name, which each row of `traces` starts with in a batch.
pub fn curve_name(name: &str) -> Record {
    Record::new().with("name", name)
}

/// The four pieces of JSON around the three values of a row of `traces`, which is
/// `{"p":"…","trace":"…","reduction":"…"}`. In a batch, the curve's `name` is the first key.
///
/// A curve may have millions of rows, which are too many to make a [`Record`] of each.
pub fn trace_json_frame(name: Option<&str>) -> [String; 4] {
    let [p, trace, reduction] = TRACE_COLUMNS;
    let opening = match name {
        Some(name) => {
            // `{"name":"…"}` is reopened by putting a comma in place of its closing brace.
            let object = curve_name(name).to_json();
            format!("{},", object.strip_suffix('}').unwrap_or(&object))
        }
        None => "{".into(),
    };
    [
        format!("{opening}\"{p}\":\""),
        format!("\",\"{trace}\":\""),
        format!("\",\"{reduction}\":\""),
        "\"}".into(),
    ]
}

/// The keys of a [`TraceSummary`] that CSV has.
pub const SUMMARY_COLUMNS: [&str; 6] = ["from", "to", "primes", "sum", "supersingular", "moments"];

/// The result of `traces --summary`.
pub struct TraceSummary<'a> {
    /// The curve's name, in a batch.
    pub name: Option<&'a str>,
    /// Both ends are included.
    pub range: [&'a BigUint; 2],
    /// The number of good primes.
    pub primes: u64,
    /// The sum of their a_p.
    pub sum: &'a BigInt,
    /// The number of good primes where a_p = 0.
    pub supersingular: u64,
    /// The moments of a_p/√p, from the first.
    pub moments: Vec<f64>,
    /// `None` if the curve has no complex multiplication.
    pub cm_discriminant: Option<i64>,
}

/// The statistics of a range of primes.
pub fn trace_summary(summary: TraceSummary<'_>) -> Record {
    let [from, to] = summary.range;
    Record::new()
        .with_optional("name", summary.name)
        .with("from", from.clone())
        .with("to", to.clone())
        .with("primes", summary.primes)
        .with("sum", summary.sum.clone())
        .with("supersingular", summary.supersingular)
        .with("moments", Value::from_iter(summary.moments))
        .with_optional("cm_discriminant", summary.cm_discriminant.map(BigInt::from))
}

/// The keys of a [`point`], other than the curve's name.
pub const POINT_COLUMNS: [&str; 3] = ["x", "y", "order"];

/// A row of `points`. The coordinates are already text, and a point at infinity has none.
pub fn point(name: Option<&str>, coordinates: Option<&[String; 2]>, order: u32) -> Record {
    Record::new()
        .with_optional("name", name)
        .with("x", coordinates.map(|[x, _]| x.as_str()))
        .with("y", coordinates.map(|[_, y]| y.as_str()))
        .with("order", order.to_string())
}

const STANDARD_PARAMETERS: [Key; 6] = [Key::P, Key::Modulus, Key::Form, Key::A, Key::B, Key::D];

/// The keys of a [`standard`].
pub fn standard_columns() -> Vec<&'static str> {
    ["name", "aliases", "oids"].into_iter().chain(STANDARD_PARAMETERS.map(Key::name)).collect()
}

/// A row of `curves`. It has the curve's parameters, so it can be read back as input.
pub fn standard(standard: &Standard) -> Record {
    let mut record = Record::new()
        .with("name", standard.name())
        .with("aliases", standard.aliases().iter().copied().collect::<Value>())
        .with("oids", standard.identifiers().iter().copied().collect::<Value>());
    for key in STANDARD_PARAMETERS {
        record = record.with_optional(key.name(), standard.description().get(key));
    }
    record
}
