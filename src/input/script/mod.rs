//! What a script of Sage, Python, PARI or Magma would build, found without running it.
//!
//! ```text
//! text → tokens → statements → names and their values → curves, and the keys beside them
//! ```
//!
//! A statement that is understood takes effect. Any other makes each name that it could change
//! unknown (`effects`), and unknown spreads through every operation. So a curve is either the one that
//! the script builds, or is refused with the name and the line that stand in the way. A list of
//! parameters is a script in which every statement is an assignment.
//!
//! All work is paid from one budget, which grows with the length of the text.

mod assignment;
mod calls;
pub(super) mod clauses;
mod curves;
mod effects;
mod expression;
mod fields;
mod findings;
mod keys;
mod language;
mod library;
mod names;
mod numbers;
mod run;
mod statements;
#[cfg(test)]
mod tests;
mod tokens;
mod tower;
mod value;

pub(super) use findings::{Mention, Outcome, Place};
pub(super) use language::is_code;
pub(super) use library::has_constructor;
pub(super) use names::Names;

use super::error::{Result, refuse};
use super::{Description, Key};
use language::{Dialect, Language};
use run::Interpreter;
use std::collections::BTreeSet;

/// The text of a script, and where it stands in its file.
pub(super) struct Source<'a> {
    pub text: &'a str,
    pub first_line: u32,
    /// Lines that have been joined with those after them, as a list of parameters allows and no language does.
    pub joined: &'a BTreeSet<u32>,
}

pub(super) struct Reading {
    /// The assignments that could be keys, and the constructors, in the order in which they would run.
    pub mentions: Vec<Mention>,
    /// What became of each constructor.
    pub curves: Vec<Outcome>,
    /// The lines where a curve is made from another, and left out.
    pub left_out: Vec<u32>,
    /// It is more than a list of assignments.
    pub is_program: bool,
}

/// `names` has the values that earlier text has assigned, and gains those of this.
pub(super) fn read(source: &Source<'_>, flags: &Description, names: &mut Names) -> Result<Reading> {
    let dialect = Dialect::of(source.text);
    let tokens = tokens::tokens(source.text, source.first_line, dialect.language)?;
    let statements = statements::statements(&tokens, dialect.language)?;
    let mut interpreter = Interpreter::new(source, dialect, flags, names);
    interpreter.run_script(&tokens, &statements);
    let reading = Reading {
        curves: interpreter.outcomes(),
        is_program: interpreter.has_acted || dialect.language != Language::Plain,
        left_out: interpreter.left_out,
        mentions: interpreter.mentions,
    };
    names.keep_only_values();
    Ok(reading)
}

/// The field and the coefficients of a constructor that stands by itself, or beside a key p.
pub(super) fn constructor(text: &str, flags: &Description, p: Option<&str>) -> Result<Description> {
    let flags = &p.into_iter().fold(flags.clone(), |flags, p| flags.with(Key::P, p));
    let text = clauses::code(text).trim_end_matches(['.', ',']);
    let source = Source { text, first_line: 1, joined: &BTreeSet::new() };
    let curves = read(&source, flags, &mut Names::default())?.curves;
    let mut kept = curves.into_iter().filter_map(|curve| curve.description);
    match (kept.next(), kept.next()) {
        (Some(only), None) => only,
        _ => refuse!(Malformed, "expected one constructor, such as EllipticCurve(GF(97), [2, 3])"),
    }
}
