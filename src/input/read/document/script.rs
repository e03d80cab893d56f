//! Decides whether a text is a script in Sage, Python, GP or Magma, and gives its curves if it is.
//!
//! The language is often not known. So the text is interpreted in each language that fits it, which gives one
//! [`Reading`] for each, and a curve counts only if the readings agree on it. A [`Naming`] is what is known of the
//! language beforehand, and from where: from the user's flag, which is always believed, or from a hint such as a prompt.
//!
//! A *constructor* is a call that builds a curve, such as `EllipticCurve(…)`. A *program* is a script that defines or
//! imports something. A text that is no script may still be a *list* of assignments among prose, or a batch with a
//! curve on each line, and the caller then reads it line by line.

use super::forms::OtherForm;
use super::found::Found;
use super::gather::Gatherer;
use super::markup::{self, Section};
use super::surroundings::Surroundings;
use super::{MAX_SCRIPT, constructors, list};
use crate::input::Description;
use crate::input::describe::describe;
use crate::input::error::{ErrorKind, InputError};
use crate::input::read::text::MAX_RECORD;
use crate::input::record::Record;
use crate::input::script::{self, Naming, Reading, has_constructor};
use crate::memory::{self, Needed};
use std::collections::{BTreeSet, HashSet};

/// What a text has turned out to be.
pub(in crate::input::read) enum Verdict {
    /// A script, with these curves, errors and notes, each with the number of its line.
    Script(Vec<(u64, Found)>),
    /// A script that builds no curve.
    NoCurve,
    /// No script, so it must be read line by line. If a text comes with this verdict, that is to be read instead: it is
    /// the code inside Markdown's fences or after a transcript's prompts.
    Lines(Option<String>),
}

impl Verdict {
    /// Whether the text is a script with at least one curve that is not refused.
    pub fn has_curve(&self) -> bool {
        let Self::Script(found) = self else { return false };
        found.iter().any(|(_, found)| matches!(found, Found::Record(Ok(_))))
    }

    /// Whether the text was not read because it is too long for the memory that there is.
    pub fn lacks_memory(&self) -> bool {
        let Self::Script(found) = self else { return false };
        matches!(&found[..], [(_, Found::Record(Err(error)))] if *error == too_long_for_memory())
    }
}

pub(in crate::input::read) fn too_long() -> InputError {
    InputError::new(
        ErrorKind::TooLarge,
        format!("the script is too long: the limit is {} MiB", MAX_SCRIPT >> 20),
    )
}

pub(in crate::input::read) fn too_long_for_memory() -> InputError {
    let message = format!(
        "the text is too long to be read whole in {} of memory: raise the limit, or give only the lines that make the curve",
        memory::with_unit(memory::limit())
    );
    InputError::new(ErrorKind::TooLarge, message)
}

/// About the most memory that the tokens, the trees and the values of this script take.
///
/// Most nodes of a tree begin at a *mark*, which is punctuation or a line break. For each of its bytes, `a=1;a=1;…` was
/// measured at 340 bytes and gets 448 here, and `a or a or …` was measured at 105 and gets 128.
fn script_bytes(code: &str) -> u64 {
    const FOR_EACH_BYTE: u64 = 128;
    const FOR_EACH_MARK: u64 = 640;
    let marks = code.bytes().filter(|&byte| byte.is_ascii_punctuation() || byte == b'\n').count();
    FOR_EACH_BYTE * code.len() as u64 + FOR_EACH_MARK * marks as u64
}

/// Reserves so many bytes of the process's memory limit, until the result is dropped. If other threads hold them, it
/// may wait for those: the closure says never to stop waiting.
fn claim_memory(bytes: u64) -> Result<Needed, InputError> {
    Needed::claim(bytes, &|| true).map_err(|_| too_long_for_memory())
}

/// Decides what the text is, and reads it if it is a script. `first_line` is the number of its first line in the
/// input. `naming` is what the flags, the file's name or a notebook's kernel say about the language.
pub(in crate::input::read) fn read(
    text: &str,
    first_line: u32,
    mut naming: Naming,
    flags: &Description,
) -> Verdict {
    let is_named_by_flag = matches!(naming, Naming::Flag(_));
    if !is_named_by_flag && let Some(language) = markup::language_of_first_line(text) {
        naming = Naming::Name(language);
    }
    // Markdown or a transcript has a section of code for each language in it. Any other text is code as a whole.
    let sections = markup::sections(text);
    let pieces_of_code: Vec<(&str, Naming)> = match &sections {
        None => vec![(text, naming)],
        Some(sections) => {
            sections.iter().map(|section| (&*section.code, naming_of(section, naming))).collect()
        }
    };

    let has_docstring = text.contains("\"\"\"") || text.contains("'''");
    let mut is_program = false;
    let mut found = Vec::new();
    for (code, naming) in pieces_of_code {
        let readings = match Readings::of(code, first_line, naming, flags) {
            Ok(readings) => readings,
            Err(error) => {
                return Verdict::Script(vec![(first_line.into(), Found::Record(Err(error)))]);
            }
        };
        // A text of nothing but comments gives no curve and no error.
        let has_only_comments = readings.by_language.iter().any(|reading| reading.is_empty);
        if has_only_comments && sections.is_none() {
            return Verdict::Script(Vec::new());
        }
        // A docstring also shows a program, but only if some language can read the code.
        is_program |=
            readings.by_language.iter().any(|reading| reading.is_program || has_docstring);
        found.extend(readings.agreed_curves(text, first_line, flags));
    }
    if found.iter().any(|(_, found)| matches!(found, Found::Record(_))) {
        // The records come first and the notes after them, each in the order of their lines.
        found.sort_by_key(|(line, found)| (matches!(found, Found::Note(_)), *line));
        return Verdict::Script(found);
    }

    // No code builds a curve. But Sage and Magma print one as "Elliptic Curve defined by …", which is read line by line.
    let has_printed_curve = text.contains(" defined by ");
    if is_named_by_flag {
        Verdict::NoCurve
    } else if has_printed_curve {
        Verdict::Lines(None)
    } else if is_program {
        Verdict::NoCurve
    } else if let Some(mut sections) = sections
        && sections.len() == 1
    {
        Verdict::Lines(Some(sections.swap_remove(0).code))
    } else {
        Verdict::Lines(None)
    }
}

/// A section's own label or prompt wins over what is known of the whole text, unless that comes from the user's flag.
fn naming_of(section: &Section, of_text: Naming) -> Naming {
    if matches!(of_text, Naming::Flag(_)) || section.naming == Naming::Unnamed {
        of_text
    } else {
        section.naming
    }
}

/// One piece of code, as the languages read it.
struct Readings {
    /// A reading for each language that fits. There is none if the code is no more than a list.
    by_language: Vec<Reading>,
    /// The first line that uses a or b in a way that we do not understand, as `C = quartic(a, b)` does. It is looked
    /// for only in code that is no program and has no constructor.
    unclear_line: Option<u32>,
}

impl Readings {
    /// Fails if the code is too long for the memory that there is.
    fn of(
        code: &str,
        first_line: u32,
        naming: Naming,
        flags: &Description,
    ) -> Result<Self, InputError> {
        let interpret = || {
            claim_memory(script_bytes(code))
                .map(|_memory| script::readings(code, first_line, naming, flags))
        };
        let mut by_language = Vec::new();
        // The second test finds a constructor that is named and not called, as in an import.
        let may_have_constructor = has_constructor(code) || code.contains("EllipticCurve");
        // The test for a list below sees only the first `MAX_RECORD` bytes (1 MiB). So a longer text whose language
        // the user has named is interpreted first.
        let is_long_script = matches!(naming, Naming::Flag(_)) && code.len() > MAX_RECORD;
        if may_have_constructor || is_long_script {
            by_language = interpret()?;
            let is_surely_script =
                |reading: &Reading| reading.is_program || !reading.findings.curves.is_empty();
            if by_language.iter().any(is_surely_script) {
                return Ok(Self { by_language, unclear_line: None });
            }
        }

        // The code may be a script or a list. Its start is parsed as a list, to see whether it has more than lists have.
        let start = &code[..code.floor_char_boundary(MAX_RECORD)];
        // A list has one tree, where a script has one for each language, so it takes less than half as much.
        let list = match claim_memory(script_bytes(start) / 2) {
            Ok(_memory) => list::parse(start, first_line, flags.hex, HashSet::new()),
            // A text that assigns nothing, such as a title above lines like `97 2 3`, can be read line by line.
            Err(_) if !code.contains('=') => return Ok(Self { by_language, unclear_line: None }),
            Err(error) => return Err(error),
        };
        drop(list.tree);
        // Under `--hex`, `p = 61` means 0x61, which it does in no language. So the text is then taken for a list.
        let looks_like_script = list.has_code && !flags.hex;
        // `by_language` is not empty if the code has been interpreted above.
        if by_language.is_empty() && (looks_like_script || naming != Naming::Unnamed) {
            by_language = interpret()?;
        }
        if by_language.iter().any(|reading| reading.is_program) {
            return Ok(Self { by_language, unclear_line: None });
        }
        // Only the grammar of lists understands an equation such as `y^2 = x^3 + 7`, or a number that
        // goes on over lines.
        if list.has_equation || list.has_loose_digits {
            by_language.clear();
        }
        Ok(Self { by_language, unclear_line: list.unclear_line })
    }

    /// The curves that the readings agree on, an error for each other curve, and a note for each that is left out.
    /// `text` is the whole text, with the prose around the code, since prose too may say which form a curve is in.
    fn agreed_curves(self, text: &str, first_line: u32, flags: &Description) -> Vec<(u64, Found)> {
        let mut left_out = BTreeSet::new();
        let mut records_by_language = Vec::new();
        for Reading { language, findings, is_program, .. } in self.by_language {
            // `findings` has the curves that constructors build, a *mention* for each assignment to a name such as p
            // or b, and in `left_out` the lines that make a further curve which we do not work out.
            left_out.extend(findings.left_out);
            let mut records = if findings.curves.is_empty() {
                // With no constructor, the curves are made from names such as p, a and b.
                let unclear_use = self.unclear_line.map(OtherForm::unclear_use);
                // In `Surroundings`, `is_program` has a wider sense than in this file: it holds for any script, and
                // means that names are variables which may change.
                let mut around = Surroundings {
                    is_program: true,
                    other_form: OtherForm::first_in(text, first_line).or(unclear_use),
                    ..Surroundings::of(text, first_line, flags)
                };
                // In a program, `17` is decimal whatever a comment or a variable `radix` says.
                if is_program {
                    around.hex_lines = 0..0;
                }
                let is_end = true;
                Gatherer::default().records(findings.mentions, &around, is_end)
            } else {
                constructors::records(findings.mentions, findings.curves)
            };
            records.sort_by_key(|&(line, _)| line);
            records_by_language.push((language, records));
        }
        // A language has no say on a curve that it could not build, such as a singular one.
        let try_to_build = |record: &Record| describe(record.clone(), flags)?.curve().map(drop);
        Found::all(script::agreed(records_by_language, try_to_build), left_out)
    }
}
