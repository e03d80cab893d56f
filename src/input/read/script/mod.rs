//! Assignments, one or a few on a line, as in scripts, RFCs, parameter files and `openssl -text`.
//!
//! They are gathered into a record until a key comes again. Any other line is passed over.

mod gather;
pub(super) mod syntax;
mod value;

use super::text::Text;
use crate::input::error::{Result, refuse};
use crate::input::number::{self, brackets};
use crate::input::record::{Record, Word};
use crate::input::{Description, Form, Key, statement};
use syntax::Part;
use value::Names;

/// A record, after the line that it starts on.
pub(super) type Finished = (u64, Result<Record>);

#[derive(Clone)]
struct Entry {
    word: Word,
    text: Result<String>,
    line: u64,
    /// The value is a number, a name or an equation, and not the result of running something.
    is_known: bool,
    /// Its digits stood on several lines.
    is_wrapped: bool,
    /// It is the first after a blank line.
    opens_paragraph: bool,
}

impl Entry {
    /// Whether it shows that a curve is meant.
    fn is_telling(&self) -> bool {
        let is_parameter =
            self.word.parameter().is_some_and(|key| key != Key::Form && key != Key::C);
        self.is_known && (is_parameter || self.word == Word::Standard)
    }
}

pub(super) struct Script<'a> {
    flags: &'a Description,
    /// Those of the curve that is being gathered.
    entries: Vec<Entry>,
    names: Names,
    after_blank: bool,
    /// The last line that was not blank ended in the digits of a value.
    after_digits: bool,
    /// A constructor has come, so that loose assignments are only variables.
    has_constructor: bool,
    /// The text is what OpenSSL prints before a PEM block.
    pub is_openssl: bool,
    /// A line that was passed over speaks of another form than Weierstrass's short one.
    other_form: Option<u64>,
    /// The indentation of the last function's head, if that came after the curve's first key.
    function: Option<usize>,
}

impl<'a> Script<'a> {
    pub fn new(flags: &'a Description) -> Self {
        Self {
            flags,
            entries: Vec::new(),
            names: Names::default(),
            after_blank: false,
            after_digits: false,
            has_constructor: false,
            is_openssl: false,
            other_form: None,
            function: None,
        }
    }

    /// Whether what has been gathered is meant as a curve.
    pub fn has_curve(&self) -> bool {
        self.entries.iter().any(Entry::is_telling)
    }

    /// Whether it is no more than a title might say: one line, such as "p = 97" or "y^2 = x^3 + ax + b".
    pub fn could_be_title(&self) -> bool {
        let is_general = |entry: &Entry| {
            entry.word != Word::Statement
                || entry
                    .text
                    .as_ref()
                    .is_ok_and(|text| ['a', 'b'].iter().all(|&c| text.to_lowercase().contains(c)))
        };
        let mut telling = self.entries.iter().filter(|entry| entry.is_telling());
        let first = telling.clone().next().map(|entry| entry.line);
        telling.all(|entry| Some(entry.line) == first && is_general(entry))
            && !self.is_whole(&self.entries)
    }

    pub fn note_blank(&mut self) {
        self.after_blank = true;
    }

    /// Takes note of a line that is passed over, a comment too.
    pub fn note_other(&mut self, line: u64, text: &str) {
        let plain =
            number::tidy(text).to_lowercase().replace([' ', '(', ')'], "").replace("**", "^");
        if plain.contains('=')
            && ["x^2", "u^2"].iter().any(|square| plain.contains(square))
            && ["y^2", "v^2"].iter().any(|square| plain.contains(square))
        {
            self.other_form = Some(line);
        }
        self.note_function(text);
        self.after_digits = false;
    }

    fn note_function(&mut self, text: &str) {
        if self.has_curve()
            && ["def ", "class ", "function "]
                .iter()
                .any(|head| text.trim_start().starts_with(head))
        {
            self.function = self.function.or(Some(indentation(text)));
        }
    }

    /// Spoils the curve if the line may be the rest of the last value. True if it does.
    pub fn note_stray_digits(&mut self, line: u64, text: &str) -> bool {
        let is_stray = self.after_digits && value::is_digits(text.trim());
        if let Some(last) = self.entries.last_mut().filter(|_| is_stray) {
            last.text = refuse!(
                Ambiguous,
                "line {line} has a number with no name, which may be the rest of the value before it: join the two, or name it"
            );
        }
        is_stray
    }

    /// Takes the parts of a line. Returns the curves that they end.
    pub fn read(
        &mut self,
        line: u64,
        whole: &str,
        parts: Vec<Part>,
        text: &mut Text<'_>,
    ) -> Vec<Finished> {
        let (indent, last) = (indentation(whole), parts.len().saturating_sub(1));
        self.function.take_if(|head| indent <= *head);
        self.note_other(line, whole.split_once('#').map_or("", |(_, comment)| comment));
        self.note_function(whole);
        let mut finished = Vec::new();
        for (i, part) in parts.into_iter().enumerate() {
            let more = (i == last).then_some(&mut *text);
            let entry = match part {
                Part::Statement(statement) => self.statement(line, statement, more),
                // The variables of a function are its own.
                Part::Assignment { .. } if self.function.is_some() => None,
                Part::Assignment { name, value } => self.assignment(line, &name, value, more),
            };
            // In the body of a function, a lone letter is a variable.
            let entry = entry.map(|entry| {
                let is_letter = entry
                    .text
                    .as_ref()
                    .is_ok_and(|text| text.parse().is_ok_and(char::is_alphabetic));
                Entry {
                    is_known: entry.is_known && !(indent > 0 && is_letter && !self.flags.hex),
                    ..entry
                }
            });
            finished.extend(entry.and_then(|entry| self.add(entry, indent)));
        }
        finished
    }

    fn entry(&mut self, word: Word, text: Result<String>, line: u64) -> Entry {
        Entry {
            word,
            text,
            line,
            is_known: true,
            is_wrapped: false,
            opens_paragraph: std::mem::take(&mut self.after_blank),
        }
    }

    fn statement(
        &mut self,
        line: u64,
        mut text: String,
        more: Option<&mut Text<'_>>,
    ) -> Option<Entry> {
        more.into_iter().for_each(|more| value::join_unfinished(&mut text, more));
        if !statement::has_constructor(&text) {
            // Such as `assert y^2 == x^3 + a*x + b`, in a program that has its curve already.
            let is_code = text.contains(['%', '.']) && !text.ends_with('.')
                || ["assert", "if", "return", "while"].contains(&number::words(&text).next()?);
            return (!is_code && !self.has_constructor)
                .then(|| self.entry(Word::Statement, Ok(text), line));
        }
        let expanded = self.names.expand(&text, self.flags.hex);
        if expanded
            .as_ref()
            .is_ok_and(|call| !statement::is_known_constructor(call) && !call.contains("j="))
        {
            return None;
        }
        self.has_constructor = true;
        Some(self.entry(Word::Statement, expanded, line))
    }

    fn assignment(
        &mut self,
        line: u64,
        name: &str,
        mut text: String,
        more: Option<&mut Text<'_>>,
    ) -> Option<Entry> {
        self.is_openssl |=
            ["EC-Parameters", "ECDSA-Parameters", "Field Type", "ASN1 OID", "Public-Key"]
                .contains(&name);
        let mut word =
            Word::of(name).or(text.parse::<Form>().ok().map(|_| Word::Synonym(Key::Form)));
        let is_label = matches!(
            word,
            Some(
                Word::Key(Key::Name | Key::Curve | Key::Form)
                    | Word::Synonym(Key::Name | Key::Form)
                    | Word::Standard
                    | Word::Field
                    | Word::Basis
            )
        );
        let mut is_wrapped = false;
        if let Some(more) = more.filter(|_| !is_label) {
            // After a heading, a line of numbers is a curve of its own.
            if word.is_some() || !text.is_empty() || number::is_hex_bytes(&more.peek_line()) {
                is_wrapped = value::join_digits(&mut text, more);
            }
            if word.is_some()
                && !text.ends_with('{')
                && (number::looks_numeric(&text) || text.starts_with(['(', '[']))
                || text.ends_with('\\')
            {
                value::join_unfinished(&mut text, more);
            }
        }
        let mut given = value::plain(&text);
        self.after_digits = word.is_some() && !is_label && value::is_digits(&text);
        if word == Some(Word::Synonym(Key::Generator))
            && let Some(at) = given.find('(').filter(|&at| !given[..at].contains(['.', ' ', '[']))
        {
            // G = E(x, y)
            given = brackets::inside(&given[at..]).map_or(given.clone(), |inner| {
                format!("({})", brackets::inside(inner).unwrap_or(inner))
            });
        }
        let keeps_letters = is_label && !statement::is_field_call(&given)
            || value::is_digits(&given) && given.len() > 1
            || matches!(
                word,
                Some(Word::Key(Key::Modulus) | Word::Synonym(Key::Modulus) | Word::F)
            ) && given.contains('x')
                && !statement::is_field_call(&given);
        let expanded = if keeps_letters {
            Ok(given.clone())
        } else {
            self.names.expand(&given, self.flags.hex)
        };
        let value = expanded.as_deref().unwrap_or_default();
        let is_field = statement::is_field_call(value);
        let is_known = expanded.is_err()
            || is_field
            || match is_label {
                true => !value.is_empty() && !value.contains(['(', '[']),
                false => {
                    number::looks_numeric(value) && !is_call(value)
                        || self.flags.hex && value::is_digits(value)
                        || number::words(value).eq([value]) && value.len() == 1
                }
            };
        self.names
            .set(name, expanded.as_deref().ok().filter(|_| is_known && !is_label || is_field));
        let is_pair = brackets::inside(value)
            .is_some_and(|inner| brackets::split(inner, &[',', ':']).len() > 1);
        if is_field {
            // A second field, such as that of the scalars, is not the curve's.
            let has_field = self.entries.iter().any(|entry| {
                entry.word == Word::Field
                    || entry.word.parameter() == Some(Key::P) && !value.contains(['^', '*', ','])
            });
            word = (!has_field).then_some(Word::Field);
        } else if is_pair && matches!(word?.parameter(), Some(Key::P | Key::A | Key::B | Key::D)) {
            // P, A and B are also the usual names of points.
            return None;
        }
        let is_update = number::words(&given).any(|used| used == name) && !is_label;
        let entry = Entry { is_known, is_wrapped, ..self.entry(word?, expanded, line) };
        if let Some(old) = self.entries.iter_mut().find(|old| is_update && old.word == entry.word) {
            old.text = entry.text;
            return None;
        }
        Some(entry)
    }
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether the text calls a function that has a name of one letter, such as `E(1, 2)`, or indexes a list.
fn is_call(text: &str) -> bool {
    text.match_indices(['(', '[']).any(|(at, _)| {
        let name = text[..at].rsplit(|c| !number::is_word_character(c)).next().unwrap_or_default();
        name.starts_with(char::is_alphabetic)
            && !number::CASTS.contains(&name)
            && name != "p"
            && name.starts_with(char::is_uppercase) | (&text[at..=at] == "[")
    })
}
