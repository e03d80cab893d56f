//! Reads the inputs whose lines depend on each other: scripts, and lists of assignments.
//!
//! A *script* is a program in Sage, Python, GP or Magma, and `script` reads it as a whole. A *list* is text such as
//! `p = 97`, `a = 2`, `b = a + 1`, perhaps among prose. Its lines are kept in a [`Document`] until it ends, since a later
//! line may change what an earlier one means.
//!
//! Either kind is parsed and then interpreted. If it has *constructors*, which are calls such as `EllipticCurve(…)`,
//! then `constructors` makes a record of each. If not, `gather` makes records from its *keys*, which are the names that
//! say something about a curve, such as `p`, `b` and `order`.
//!
//! A *curve line* is a line which shows that a curve is meant: it has a constructor or an equation, or it gives a value
//! to a key such as `p` or `b`. A line is cut into [`Part`]s, each of which is one assignment or one equation.
//!
//! A *record* is all that the input says about one curve. A *batch* is the other kind of input, which the caller
//! reads itself: each of its *plain lines*, such as `97 2 3`, is a curve alone. The caller asks the `Document` about
//! the lines so far, to decide which kind it has before it.

pub(super) mod clauses;
mod comments;
mod constructors;
mod extensions;
mod forms;
mod found;
mod gather;
mod keys;
mod list;
mod literal;
pub(super) mod markup;
pub(super) mod notebook;
pub(super) mod script;
mod surroundings;
mod suspicion;
mod transcript;
mod wrapping;

pub(super) use found::Found;

use super::text::{MAX_RECORD, Text};
use crate::input::error::InputError;
use crate::input::number::{self, brackets};
use crate::input::record::Word;
use crate::input::script::{self as interpreter, Carried, Naming, has_constructor};
use crate::input::syntax::Language;
use crate::input::{Description, Key, base};
use clauses::{Part, SIGN_IS_OPTIONAL};
use forms::OtherForm;
use gather::Gatherer;
use script::Verdict;
use std::collections::BTreeSet;
use surroundings::Surroundings;

/// The most bytes in a script. A list may be of any length, since it is read a portion at a time.
pub(super) const MAX_SCRIPT: usize = 16 << 20;

/// Names which show that a text is what `openssl -text` prints.
const NAMES_OF_OPENSSL: [&str; 5] =
    ["EC-Parameters", "ECDSA-Parameters", "Field Type", "ASN1 OID", "Public-Key"];

/// The lines of a list, or of what may turn out to be one, that wait to be read.
pub(super) struct Document<'a> {
    /// The values that the user has given as flags, such as `--p`.
    flags: &'a Description,
    /// The input's lines `first_line..next_line`. A line that was not kept is blank here, so line numbers stay right.
    text: String,
    first_line: u32,
    next_line: u32,
    /// The numbers of the lines whose value was taken to go on over the lines after them, as a long number does.
    wrapped_lines: BTreeSet<u32>,
    /// How many curve lines have come.
    curve_lines: usize,
    first_curve_line: Option<u64>,
    /// The first curve line is no curve by itself: it is such as `p = 97` or `y^2 = x^3 + ax + b`.
    starts_with_fragment: bool,
    /// How many brackets the last lines have left open.
    open_brackets: isize,
    /// A line of assignments has come, whether it is about a curve or not.
    pub has_names: bool,
    /// The last line that was not blank ended in the digits of a key's value. The caller then hands us a next line of
    /// digits, which may be the rest of that value, and does not take it for a plain line.
    pub ends_in_digits: bool,
    /// A key's value ended in digits, and only blank lines, comments and page breaks have come since. The caller then
    /// does the same for a line of long hex with no 0x.
    pub has_digits_above_gap: bool,
    /// The text is what OpenSSL prints before a PEM block.
    pub is_openssl: bool,
    /// The first error that spoils the whole document, with its line.
    fault: Option<(u32, InputError)>,

    /// The document is so long that a portion of it has been read already. The fields below are what such a portion
    /// leaves to the next.
    is_partly_read: bool,
    /// The numbers that have been assigned to names.
    carried: Carried,
    /// The keys of the curves that are not finished.
    gatherer: Gatherer,
    /// The first sign that `a` and `b` may not be the coefficients of y² = x³ + ax + b.
    other_form: Option<OtherForm>,
}

/// A line's number in the 32 bits that a syntax tree has for it. All later lines get the largest number.
pub(super) fn line_as_u32(line: u64) -> u32 {
    line.try_into().unwrap_or(u32::MAX)
}

impl<'a> Document<'a> {
    pub fn new(flags: &'a Description) -> Self {
        Self {
            flags,
            text: String::new(),
            first_line: 0,
            next_line: 0,
            wrapped_lines: BTreeSet::new(),
            curve_lines: 0,
            first_curve_line: None,
            starts_with_fragment: false,
            open_brackets: 0,
            has_names: false,
            ends_in_digits: false,
            has_digits_above_gap: false,
            is_openssl: false,
            fault: None,
            is_partly_read: false,
            carried: Carried::default(),
            gatherer: Gatherer::default(),
            other_form: None,
        }
    }

    /// The number of the first curve line, unless the portion that has it has been read already.
    pub fn first_curve_line(&self) -> Option<u64> {
        if self.is_partly_read { None } else { self.first_curve_line }
    }

    /// Whether the line with this text and these parts is a curve line.
    pub fn would_begin_curve(&self, text: &str, parts: &[Part]) -> bool {
        has_constructor(clauses::code(text))
            || parts.iter().any(|part| shows_curve(part, self.flags.hex))
    }

    /// Whether a curve line has come.
    pub fn has_curve(&self) -> bool {
        self.curve_lines > 0
    }

    /// Whether one of the lines that have been kept is such as `All values are in hex`.
    pub fn says_all_are_hex(&self) -> bool {
        self.text.lines().any(base::says_all_are_hex)
    }

    /// The error for the rows of a table that gives `a` and `b`, if a line above it is such as `Montgomery curves` or
    /// `y^2 = x^3 + ax^2 + bx`. There is none if those lines name Weierstrass' form too, or the flags give a form.
    pub fn doubt_about_form(&self) -> Option<InputError> {
        if self.flags.has(Key::Form) || self.text.to_lowercase().contains("weierstra") {
            return None;
        }
        forms::OtherForm::first_in(&self.text, self.first_line)?.refuse().err()
    }

    /// The lines that have been kept, if they end just before this line. Otherwise the empty text. The caller joins
    /// them to the rest of the input, to try all of it as a script.
    pub fn text_before(&self, line: u64) -> &str {
        if self.next_line == line_as_u32(line) { &self.text } else { "" }
    }

    /// Whether the document has no curve line, or just one that is no curve by itself, such as `y^2 = x^3 + ax + b`.
    /// A batch of plain lines may then still follow.
    pub fn is_fragment(&self) -> bool {
        match self.curve_lines {
            0 => true,
            1 => self.starts_with_fragment,
            _ => false,
        }
    }

    /// Whether the document could be the title of a batch. `y^2 = x^3 + ax + b` could be, but `p = 97` could not.
    pub fn could_be_title(&self) -> bool {
        let assigns_key = |line: &str| {
            let parts = clauses::parts(clauses::code(line), SIGN_IS_OPTIONAL);
            parts.iter().any(|part| {
                matches!(part, Part::Assignment { .. }) && shows_curve(part, self.flags.hex)
            })
        };
        self.is_fragment() && !self.text.lines().any(assigns_key)
    }

    /// Whether the next line goes on with the last one, which has left a bracket open or ends in a backslash.
    pub fn is_unfinished(&self) -> bool {
        let ends_in_backslash = self.has_curve() && self.text.ends_with("\\\n");
        self.open_brackets > 0 || ends_in_backslash
    }

    /// Whether so much of a list has come (over 1 MiB) that this *portion* should be read before more is kept.
    pub fn is_full(&self) -> bool {
        self.text.len() > MAX_RECORD && !self.is_unfinished()
    }

    /// Makes this error the only result of the lines that are kept, unless they have such an error already.
    pub fn fail(&mut self, line: u64, error: InputError) {
        self.fault.get_or_insert((line_as_u32(line), error));
    }

    /// Keeps a line, without looking for assignments in it.
    pub fn push(&mut self, line: u64, text: &str) {
        if self.text.len() > MAX_SCRIPT {
            return self.fail(line, script::too_long());
        }
        let line = line_as_u32(line);
        if self.text.is_empty() {
            self.first_line = line;
            self.next_line = line;
        }
        for _skipped_line in self.next_line..line {
            self.text.push('\n');
        }
        self.text.extend([text, "\n"]);
        self.next_line = line.saturating_add(1);

        let is_blank = text.trim().is_empty();
        if !is_blank {
            self.ends_in_digits = false;
        }
        let code = clauses::code(text);
        // `code` is the line without its prompt and its comment. A page's header or footer does not end the gap.
        self.has_digits_above_gap &= code.is_empty() || wrapping::is_header_or_footer(code);
        // Only `push_assignments` starts the count of open brackets, and here it goes on. A blank line closes all
        // brackets, so that a stray bracket does not swallow the rest of the input.
        if self.open_brackets > 0 {
            self.open_brackets =
                if is_blank { 0 } else { self.open_brackets + brackets::excess(text) };
        }
    }

    /// Keeps a line that has these parts. If its last value goes on over the next lines, they are taken from `more`
    /// and joined to it.
    pub fn push_assignments(&mut self, line: u64, text: &str, parts: &[Part], more: &mut Text<'_>) {
        let code = clauses::code(text);
        let mut joined_text = text.to_string();
        let mut parts = parts.to_vec();
        let mut ends_in_digits = false;
        if let Some(Part::Assignment { name, value }) = parts.last_mut() {
            self.is_openssl |= NAMES_OF_OPENSSL.contains(&name.as_str());
            let word = Word::of(name);
            let own_length = value.len();
            // A label, as in `name = P-256`, has just one line, and a semicolon ends any value.
            let may_go_on = !word.is_some_and(Word::is_label) && !code.ends_with(';');
            if may_go_on {
                join_next_lines(value, word, more);
                ends_in_digits = word.is_some() && clauses::is_digits(value);
            }
            let added = &value[own_length..];
            if !added.is_empty() {
                // A value that starts below its name, as under OpenSSL's `Prime:`, is not listed in `wrapped_lines`.
                // Those are the values for which joining was a guess, which is checked later.
                if own_length == 0 {
                    joined_text = format!("{code} {added}");
                } else {
                    joined_text = format!("{code}{added}");
                    self.wrapped_lines.insert(line_as_u32(line));
                }
            }
        }

        self.push(line, &joined_text);
        self.has_names = true;
        self.ends_in_digits = ends_in_digits;
        self.has_digits_above_gap = ends_in_digits;
        if self.would_begin_curve(text, &parts) {
            self.curve_lines += 1;
            if self.curve_lines == 1 {
                self.first_curve_line = Some(line);
                self.starts_with_fragment = !has_constructor(code)
                    && !parts.iter().any(is_equation_of_one_curve)
                    && !self.is_curve_by_itself(&joined_text);
            }
        }
        // Before the first curve line, an open bracket may be prose, and must not claim the lines after it.
        if self.has_curve() {
            self.open_brackets = brackets::excess(code);
        }
    }

    /// Whether this one line gives a whole curve, as `p = 97, a = 2, b = 3` does.
    fn is_curve_by_itself(&self, line: &str) -> bool {
        let mut alone = Self::new(self.flags);
        alone.push(1, line);
        alone.read_to_end().iter().any(|(_, found)| match found {
            Found::Record(Ok(record)) => keys::is_whole(record, self.flags),
            _ => false,
        })
    }

    /// Forgets what has been kept, except the numbers that have been assigned to names.
    pub fn discard(&mut self) {
        if !self.text.is_empty() || self.has_curve() {
            *self = Self { carried: std::mem::take(&mut self.carried), ..Self::new(self.flags) };
        }
    }

    /// Ends the document, and gives its curves, errors and notes, each with its line.
    pub fn finish(&mut self) -> Vec<(u64, Found)> {
        let has_result = self.has_curve() || self.fault.is_some();
        let found = if has_result { self.read_to_end() } else { Vec::new() };
        self.discard();
        found
    }

    fn read_to_end(&mut self) -> Vec<(u64, Found)> {
        let is_end = true;
        self.read(is_end)
    }

    /// Reads the lines that have been kept, and gives the curves that are finished. Unless `is_end`, more lines will
    /// follow, and the curves that they could still change wait for them.
    pub fn read(&mut self, is_end: bool) -> Vec<(u64, Found)> {
        let text = std::mem::take(&mut self.text);
        let wrapped_lines = std::mem::take(&mut self.wrapped_lines);
        if let Some((line, error)) = self.fault.take() {
            return vec![(line.into(), Found::Record(Err(error)))];
        }
        self.is_partly_read |= !is_end;
        // A few lines of a script may stand between the plain lines of a batch, and then arrive here. So a text with
        // a constructor is tried as a script in any language first, and is read as a list only if that gives no
        // verdict `Script`.
        if has_constructor(&text) {
            // A script cannot be read a portion at a time.
            if self.is_partly_read {
                return vec![(self.first_line.into(), Found::Record(Err(script::too_long())))];
            }
            let verdict = script::read(&text, self.first_line, Naming::Unnamed, self.flags);
            if let Verdict::Script(found) = verdict {
                return found;
            }
        }
        self.read_as_list(&text, wrapped_lines, is_end)
    }

    /// Parses the text by the grammar of lists, works out its values, and divides them among curves.
    fn read_as_list(
        &mut self,
        text: &str,
        wrapped_lines: BTreeSet<u32>,
        is_end: bool,
    ) -> Vec<(u64, Found)> {
        let assigned = self.carried.names().map(String::from).collect();
        let list = list::parse(text, self.first_line, self.flags.hex, assigned);
        let setting = interpreter::Setting {
            language: Language::List,
            is_guess: false,
            has_constructor: false,
            length: text.len(),
            flags: self.flags,
        };
        // `findings` has the curves that constructors build, and a *mention* for each assignment to a key.
        let findings = interpreter::read(&list.tree, setting, &mut self.carried);
        if self.other_form.is_none() {
            let unclear_use = list.unclear_line.map(OtherForm::unclear_use);
            self.other_form = OtherForm::first_in(text, self.first_line).or(unclear_use);
        }

        let mut records = if findings.curves.is_empty() {
            // Only a program has an update, such as `b += 1`.
            let has_update = findings.mentions.iter().any(|mention| mention.is_update);
            let around = Surroundings {
                is_program: list.is_foreign || has_update,
                wrapped_lines,
                other_form: self.other_form,
                ..Surroundings::of(text, self.first_line, self.flags)
            };
            self.gatherer.records(findings.mentions, &around, is_end)
        } else {
            constructors::records(findings.mentions, findings.curves)
        };
        records.sort_by_key(|&(line, _)| line);
        // Both of these are lines that give a further curve, which is not counted. Each gets a note.
        Found::all(records, findings.left_out.into_iter().chain(list.isogenous_lines))
    }
}

/// Adds to a value the lines of `more` that go on with it. `word` is the meaning of the value's name, if it is a key.
fn join_next_lines(value: &mut String, word: Option<Word>, more: &mut Text<'_>) {
    let is_key = word.is_some();
    // `My curves:` looks like a name with no value, but a line of numbers under it is a curve of its own.
    // Only OpenSSL's bytes, such as `00:ff:ff:fe`, are surely the value of an unknown name above them.
    let is_heading = !is_key && value.is_empty() && !number::is_hex_bytes(&more.peek_line());
    if !is_heading {
        wrapping::join_digits(value, more);
    }
    // A formula may go on with `+ 2^96 - 1`. One that leaves a bracket open is joined later, by the list's parser.
    if is_key && number::looks_numeric(value) && brackets::excess(value) == 0 {
        wrapping::join_terms(value, more);
    }
}

/// Whether the part is an equation such as `y^2 = x^3 + 7`, which lacks the letters a and b of the general one.
fn is_equation_of_one_curve(part: &Part) -> bool {
    let Part::Equation(text) = part else { return false };
    let lower = text.to_lowercase();
    let is_general = lower.contains('a') && lower.contains('b');
    !is_general
}

/// Whether the part makes its line a curve line. `hex` is the flag `--hex`.
fn shows_curve(part: &Part, hex: bool) -> bool {
    let (name, value) = match part {
        Part::Equation(_) => return true,
        Part::Assignment { name, value } => (name, value),
    };
    let names_coefficient = |text: &str| {
        number::words(text).any(|word| Word::of(word).is_some_and(Word::gives_equation))
    };
    // As in `p, a, b = 97, 2, 3`.
    let assigns_several_keys = name.contains(',') && names_coefficient(name);
    // As in `params = {'a': 2, 'b': 3}` and `E = Curve(a=2, b=3)`.
    let has_keys_in_value =
        value.contains(['(', '{']) && value.contains([':', '=']) && names_coefficient(value);
    if assigns_several_keys || has_keys_in_value {
        return true;
    }

    let Some(word) = Word::of(name).filter(|&word| keys::gives_curve(word)) else { return false };
    if word.is_label() {
        return !value.is_empty();
    }
    // `p: a large prime` is prose. A value has a digit, or is such as `ff` under `--hex`, `z`, or `f(t)`.
    value.contains(char::is_numeric)
        || (hex && clauses::is_digits(value))
        || value.chars().count() == 1
        || value.contains('(')
}
