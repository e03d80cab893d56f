//! A script or a list of parameters. Its lines are kept until it ends, since a later one may change what an earlier one means.

mod forms;
mod gather;
mod markup;
pub(super) mod notebook;
mod wrapping;

pub(super) use markup::{is_program_line, opens_code};

use super::text::{MAX_RECORD, Text};
use crate::input::error::{ErrorKind, InputError, Result};
use crate::input::number::{self, brackets};
use crate::input::record::{Record, Word};
use crate::input::script::clauses::{self, Part};
use crate::input::script::{self, Names, Source};
use crate::input::{Description, Key};
use gather::{Gatherer, Setting};
use std::collections::BTreeSet;

/// A list of parameters may be of any length, since it is read a part at a time.
const MAX_SCRIPT: usize = 16 << 20;

pub(super) enum Found {
    Record(Result<Record>),
    Note(&'static str),
}

pub(super) struct Document<'a> {
    flags: &'a Description,
    /// With a line for each line of the input, from the first to before the next.
    text: String,
    first_line: u32,
    next_line: u32,
    joined: BTreeSet<u32>,
    /// The lines that show that a curve is meant.
    telling_lines: usize,
    /// There is one of them, and a title might say as much.
    is_title: bool,
    /// The brackets and the backslash that the last lines have left open.
    open_brackets: isize,
    pub has_names: bool,
    /// A line has come that only a program has. All that follows belongs to it.
    pub is_program: bool,
    /// The last line that was not blank ended in the digits of a key's value.
    pub after_digits: bool,
    /// The text is what OpenSSL prints before a PEM block.
    pub is_openssl: bool,
    fault: Option<(u32, InputError)>,
    /// What the parts that have been read leave to the next.
    names: Names,
    gatherer: Gatherer,
    other_form: Option<forms::Mention>,
}

/// No input has more lines than a word can count, but one might have more than half a word can.
fn narrow(line: u64) -> u32 {
    line.try_into().unwrap_or(u32::MAX)
}

/// Whether the part shows that a curve is meant.
fn is_telling(part: &Part, hex: bool) -> bool {
    let Part::Assignment { name, value } = part else { return true };
    let has_key = |text: &str| {
        number::words(text).any(|word| Word::of(word).is_some_and(Word::gives_equation))
    };
    // `p, a, b = 97, 2, 3`, a dictionary, or a call with named arguments.
    let has_several = name.contains(',') && has_key(name)
        || value.contains(['(', '{']) && value.contains([':', '=']) && has_key(value);
    let Some(word) = Word::of(name).filter(|_| !has_several) else { return has_several };
    let is_parameter = word.parameter().is_some_and(|key| key != Key::Form && key != Key::C);
    let has_value = match word.is_label() {
        true => !value.is_empty(),
        false => {
            value.contains(char::is_numeric)
                || hex && clauses::is_digits(value)
                || value.chars().count() == 1
                || value.contains('(')
        }
    };
    (is_parameter || word == Word::Standard) && has_value
}

impl<'a> Document<'a> {
    pub fn new(flags: &'a Description) -> Self {
        Self {
            flags,
            text: String::new(),
            first_line: 0,
            next_line: 0,
            joined: BTreeSet::new(),
            telling_lines: 0,
            is_title: false,
            open_brackets: 0,
            has_names: false,
            is_program: false,
            after_digits: false,
            is_openssl: false,
            fault: None,
            names: Names::default(),
            gatherer: Gatherer::default(),
            other_form: None,
        }
    }

    pub fn first_line(&self) -> u64 {
        self.first_line.max(1).into()
    }

    pub fn has_curve(&self) -> bool {
        self.telling_lines > 0
    }

    /// Whether it is no more than a title might say: one line, such as "p = 97" or "y^2 = x^3 + ax + b".
    pub fn could_be_title(&self) -> bool {
        self.telling_lines == 0 || self.telling_lines == 1 && self.is_title
    }

    /// Whether the next line goes on with a key's value or a constructor.
    pub fn is_unfinished(&self) -> bool {
        self.open_brackets > 0 || self.has_curve() && self.text.ends_with("\\\n")
    }

    /// Whether so much of a list has come that it should be read before more does.
    pub fn is_full(&self) -> bool {
        self.text.len() > MAX_RECORD && !self.is_program && !self.is_unfinished()
    }

    /// Spoils all of it.
    pub fn fail(&mut self, line: u64, error: InputError) {
        self.fault.get_or_insert((narrow(line), error));
    }

    pub fn push(&mut self, line: u64, text: &str) {
        if self.text.len() > MAX_SCRIPT {
            return self.fail(
                line,
                InputError::new(ErrorKind::TooLarge, "the script is too long: the limit is 16 MiB"),
            );
        } else if self.text.is_empty() {
            (self.first_line, self.next_line) = (narrow(line), narrow(line));
        }
        self.text.extend((self.next_line..narrow(line)).map(|_| '\n'));
        self.text.extend([text, "\n"]);
        self.next_line = narrow(line).saturating_add(1);
        self.after_digits &= text.trim().is_empty();
        if self.open_brackets > 0 {
            self.open_brackets +=
                if text.trim().is_empty() { -self.open_brackets } else { brackets::excess(text) };
        }
    }

    /// Takes a line with these parts, and from `more` the lines that go on with its last value.
    pub fn push_assignments(&mut self, line: u64, text: &str, parts: &[Part], more: &mut Text<'_>) {
        const OPENSSL: [&str; 5] =
            ["EC-Parameters", "ECDSA-Parameters", "Field Type", "ASN1 OID", "Public-Key"];
        let (mut whole, mut parts) = (text.to_string(), parts.to_vec());
        let mut ends_in_digits = false;
        let code = clauses::code(text);
        if let Some(Part::Assignment { name, value }) = parts.last_mut() {
            self.is_openssl |= OPENSSL.contains(&&**name);
            let (word, length) = (Word::of(name), value.len());
            if !word.is_some_and(Word::is_label) && !code.ends_with(';') {
                // After a heading, a line of numbers is a curve of its own.
                if word.is_some() || length > 0 || number::is_hex_bytes(&more.peek_line()) {
                    wrapping::join_digits(value, more);
                }
                if word.is_some() && number::looks_numeric(value) && brackets::excess(value) == 0 {
                    wrapping::join_terms(value, more);
                }
                ends_in_digits = word.is_some() && clauses::is_digits(value);
            }
            if value.len() > length {
                whole = format!("{code}{}{}", if length == 0 { " " } else { "" }, &value[length..]);
                self.joined.extend((length > 0).then_some(narrow(line)));
            }
        }
        let has_constructor = script::has_constructor(code);
        let is_telling =
            has_constructor || parts.iter().any(|part| is_telling(part, self.flags.hex));
        self.push(line, &whole);
        (self.has_names, self.after_digits) = (true, ends_in_digits);
        if is_telling || self.has_curve() {
            self.open_brackets = brackets::excess(code);
        }
        self.telling_lines += usize::from(is_telling);
        if is_telling && self.telling_lines == 1 {
            let is_general = |part: &Part| match part {
                Part::Equation(text) => ['a', 'b'].iter().all(|&c| text.to_lowercase().contains(c)),
                Part::Assignment { .. } => true,
            };
            self.is_title =
                !has_constructor && parts.iter().all(is_general) && !self.is_whole(&whole);
        }
    }

    /// Whether one line gives a curve by itself.
    fn is_whole(&self, line: &str) -> bool {
        let mut alone = Self::new(self.flags);
        alone.push(1, line);
        let is_whole = |(_, found): (u64, Found)| matches!(found, Found::Record(Ok(record)) if gather::is_whole(&record, self.flags));
        alone.read(true).into_iter().any(is_whole)
    }

    /// Forgets what has been kept.
    pub fn discard(&mut self) {
        if !self.text.is_empty() || self.has_curve() || self.is_program {
            *self = Self { names: std::mem::take(&mut self.names), ..Self::new(self.flags) };
        }
    }

    /// Its curves, each with its line.
    pub fn finish(&mut self) -> Vec<(u64, Found)> {
        let found = if self.has_curve() || self.is_program || self.fault.is_some() {
            self.read(true)
        } else {
            Vec::new()
        };
        self.discard();
        found
    }

    /// The curves that are whole so far, or with `is_end` all that are left.
    pub fn read(&mut self, is_end: bool) -> Vec<(u64, Found)> {
        let (text, joined) = (std::mem::take(&mut self.text), std::mem::take(&mut self.joined));
        let (code, isogenous) = markup::code(&text, self.first_line);
        let source = Source { text: &code, first_line: self.first_line, joined: &joined };
        let reading = match (self.fault.take(), script::read(&source, self.flags, &mut self.names))
        {
            (Some((line, error)), _) => return vec![(line.into(), Found::Record(Err(error)))],
            (_, Err(error)) => return vec![(self.first_line.into(), Found::Record(Err(error)))],
            (_, Ok(reading)) => reading,
        };
        let numbered = || (0..).map(|i| self.first_line.saturating_add(i)).zip(text.lines());
        if reading.curves.is_empty() {
            self.other_form = self.other_form.or_else(|| forms::first_mention(numbered()));
        }
        let setting = Setting {
            flags: self.flags,
            is_program: reading.is_program || self.is_program,
            blank_lines: numbered()
                .filter(|(_, line)| line.trim().is_empty())
                .map(|(number, _)| number)
                .collect(),
            joined: &joined,
            other_form: self.other_form,
            has_power_of_p: ["p^m", "p**m", "p^{m}"].iter().any(|power| text.contains(power)),
            is_hashing_suite: text.contains("_eff"),
        };
        let mut records = match reading.curves.is_empty() {
            true => self.gatherer.keys(reading.mentions, &setting, is_end),
            false => gather::constructors(reading.mentions, reading.curves),
        };
        records.sort_by_key(|&(line, _)| line);
        let left_out: BTreeSet<u32> = reading.left_out.into_iter().chain(isogenous).collect();
        let note = |line: u32| {
            (
                line.into(),
                Found::Note(
                    "left out another curve, which is made here in a way that is not followed",
                ),
            )
        };
        let records =
            records.into_iter().map(|(line, record)| (line.into(), Found::Record(record)));
        records.chain(left_out.into_iter().map(note)).collect()
    }
}
