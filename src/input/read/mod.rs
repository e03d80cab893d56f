//! Batches: one curve after another, from input whose kind is recognised from its content.
//!
//! A reader only cuts records. Nothing is read ahead of a curve that stands on one line, so a program
//! can hold a conversation through a pair of pipes; and memory does not grow with the input.

mod catalogue;
mod cells;
mod document;
mod folder;
#[cfg(test)]
mod fuzz;
mod json;
mod kind;
mod pem;
mod plain;
mod single;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod text;

use super::describe::describe;
use super::error::{ErrorKind, InputError, Result};
use super::record::{Record, Word};
use super::script::clauses;
use super::{Description, Key, named, statement};
use document::{Document, Found, is_program_line, notebook};
use json::Piece;
use kind::{Kind, Mode};
use std::collections::VecDeque;
use std::io::Read;
use std::path::Path;
use table::Header;
use text::{Content, Line, Text};

/// The kind of a batch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Whichever the content shows.
    #[default]
    Auto,
    /// Every line is a curve: numbers, a name, an equation or a JSON object. There are no titles.
    Lines,
    /// CSV or its like, under a header.
    Table,
    /// JSON, or Python's literals.
    Json,
    /// `p = …` and so on.
    Assignments,
    /// PEM blocks among any text, or DER.
    Pem,
}

/// What a [`Batch`] has found.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub enum Entry {
    /// A record, with the defaults for what it leaves out.
    Curve(Box<Description>),
    /// This should have been a curve.
    Bad(InputError),
    /// Something was passed over, and the user should know.
    Note(&'static str),
}

/// An entry and its place.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// Where it starts, from 1.
    pub line: u64,
    /// What it is.
    pub entry: Entry,
}

/// What the meaning of a line depends on, beside the lines before it.
#[derive(Clone, Copy)]
struct Context<'a> {
    flags: &'a Description,
    format: Format,
    /// A plain line ends in an order.
    claims: bool,
}

/// A line of words before the first curve: a title, if a curve follows.
struct Title {
    line: u64,
    /// Above plain lines, one word is more likely a name that we do not know.
    is_one_word: bool,
}

/// Above plain lines, any more than these are no titles.
const MOST_TITLES: usize = 64;

/// The curves of a file or a stream. See [the module](crate::input) for an example.
pub struct Batch<'a> {
    context: Context<'a>,
    /// `None` until the first item is asked for.
    unopened: Option<Box<dyn Read + Send + 'a>>,
    text: Text<'a>,
    mode: Mode,
    header: Option<Header>,
    json: json::Parser,
    document: Document<'a>,
    /// The PEM blocks in a program's strings, which count only if it builds no curve.
    embedded: Vec<(u64, Result<Record>)>,
    titles: Vec<Title>,
    /// The last thing read was a block of EC parameters.
    after_parameters: bool,
    /// Whether a curve or an error has come.
    has_begun: bool,
    ready: VecDeque<Item>,
}

impl<'a> Batch<'a> {
    /// `defaults` gives what a record leaves out, as the flags of the command line do.
    pub fn new(input: impl Read + Send + 'a, defaults: &'a Description) -> Self {
        Self {
            context: Context { flags: defaults, format: Format::Auto, claims: false },
            unopened: Some(Box::new(input)),
            text: Text::new(std::io::empty()),
            mode: Mode::Start,
            header: None,
            json: json::Parser::default(),
            document: Document::new(defaults),
            embedded: Vec::new(),
            titles: Vec::new(),
            after_parameters: false,
            has_begun: false,
            ready: VecDeque::new(),
        }
    }

    /// From a file, or from a folder as SafeCurves keeps a curve.
    ///
    /// # Errors
    ///
    /// If it cannot be opened.
    pub fn open(path: &Path, defaults: &'a Description) -> std::result::Result<Self, InputError> {
        if !path.is_dir() {
            return Ok(Self::new(
                std::fs::File::open(path).map_err(|error| InputError::io(&error))?,
                defaults,
            ));
        }
        let mut batch = Self::new(std::io::empty(), defaults);
        batch.push(1, Ok(folder::record(path)?));
        Ok(batch)
    }

    /// The same, with its kind given and not recognised.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.context.format = format;
        self.mode = match format {
            Format::Auto | Format::Table => Mode::Start,
            Format::Lines | Format::Json => Mode::Lines,
            Format::Assignments | Format::Pem => Mode::Document,
        };
        self
    }

    /// The same, where a plain line ends in the order that is claimed, unless the defaults give that.
    #[must_use]
    pub fn with_claims(mut self) -> Self {
        self.context.claims = !self.context.flags.has(Key::Order);
        self
    }

    fn push(&mut self, line: u64, record: Result<Record>) {
        let description = record.and_then(|record| describe(record, self.context.flags));
        let entry =
            description.map_or_else(Entry::Bad, |description| Entry::Curve(Box::new(description)));
        (self.has_begun, self.after_parameters) = (true, false);
        self.ready.push_back(Item { line, entry });
    }

    fn note(&mut self, line: u64, note: &'static str) {
        self.ready.push_back(Item { line, entry: Entry::Note(note) });
    }

    /// Ends the assignments that were being gathered, because something else has come.
    fn end_document(&mut self) {
        let is_title = !self.has_begun && self.document.could_be_title();
        for (line, found) in self.document.finish() {
            match found {
                Found::Record(_) if is_title => self.note(line, "passed over as a title"),
                found => self.take(line, found),
            }
        }
    }

    fn take(&mut self, line: u64, found: Found) {
        match found {
            Found::Record(record) => self.push(line, record),
            Found::Note(note) => self.note(line, note),
        }
    }

    /// A curve that stands by itself. What came before it is settled first.
    fn standalone(&mut self, line: u64, record: Result<Record>) {
        if self.mode != Mode::Lines || self.document.has_curve() {
            let is_program =
                self.mode == Mode::Document && (self.has_begun || !self.document.could_be_title());
            let too_many = self.titles.len() > MOST_TITLES;
            for title in std::mem::take(&mut self.titles).into_iter().take(if too_many {
                1
            } else {
                MOST_TITLES
            }) {
                match title.is_one_word || too_many {
                    true => self.ready.push_back(Item {
                        line: title.line,
                        entry: Entry::Bad(self.context.words_error()),
                    }),
                    false => self.note(title.line, "passed over as a title"),
                }
            }
            self.end_document();
            self.mode =
                if is_program || self.mode == Mode::Table { self.mode } else { Mode::Lines };
        }
        self.document.discard();
        self.push(line, record);
    }

    /// Keeps a line that is no curve, in case a script or a list of parameters follows.
    fn keep(&mut self, line: u64, text: &str) {
        self.make_room();
        if self.mode != Mode::Table {
            self.document.push(line, text);
        }
    }

    fn make_room(&mut self) {
        if self.document.is_full() {
            for (line, found) in self.document.read(false) {
                self.take(line, found);
            }
        }
    }

    fn words(&mut self, line: u64, text: &str) {
        self.keep(line, text);
        self.pass_over(line, text);
    }

    fn pass_over(&mut self, line: u64, text: &str) {
        match self.mode {
            Mode::Lines => self.standalone(line, Err(self.context.words_error())),
            Mode::Start if self.titles.len() <= MOST_TITLES => {
                self.titles.push(Title {
                    line,
                    is_one_word: text.split_whitespace().count() == 1 && !text.contains([':', '=']),
                });
                // After this much prose nobody waits for an answer, so we may look ahead.
                if self.titles.len() == 2
                    || self.titles.len() == 1 && text.trim_end().ends_with(['.', ':'])
                {
                    let ahead = text::decode(self.text.peek_until(|_| false).to_vec());
                    self.document.is_program =
                        self.may_have_script() && ahead.lines().any(document::opens_code);
                }
            }
            _ => {}
        }
    }

    fn may_have_script(&self) -> bool {
        matches!(self.context.format, Format::Auto | Format::Assignments)
            && (matches!(self.mode, Mode::Start | Mode::Document) || self.document.has_curve())
    }

    fn notebook(&mut self) {
        self.end_document();
        self.document.is_program = true;
        match notebook::script(&mut self.text) {
            Ok(code) => {
                (1..).zip(code.lines()).for_each(|(line, text)| self.document.push(line, text))
            }
            Err(error) => self.document.fail(1, error),
        }
    }

    /// A line of a program, which goes on to the end of the input.
    fn program_line(&mut self, line: u64, text: &str) {
        self.document.is_program = true;
        self.document.push(line, text);
        if text.starts_with(pem::BEGIN) && self.embedded.len() < MOST_TITLES {
            self.embedded.push((line, pem::block(text, &mut self.text).record));
        }
    }

    /// Reads a line or some JSON. False at the end of the input.
    fn advance(&mut self) -> bool {
        let is_in_script = self.document.is_program || self.document.is_unfinished();
        if self.json.is_open()
            || !is_in_script && self.context.opens_json(self.mode, &mut self.text)
        {
            if !self.json.is_open() && self.mode == Mode::Start && notebook::opens(&mut self.text) {
                self.notebook();
                return true;
            }
            for piece in self.json.read(&mut self.text) {
                match piece {
                    Piece::Record(line, record) => self.standalone(line, record),
                    Piece::Line(line, text) => self.standalone(line, self.context.element(&text)),
                }
            }
            return true;
        }
        match self.text.next_line() {
            Some(Line { number, text: Ok(text) }) => self.read_line(number, &text),
            Some(Line { number, text: Err(error) }) if is_in_script || self.document.has_names => {
                self.document.fail(number, error);
            }
            Some(Line { number, text: Err(error) }) => self.standalone(number, Err(error)),
            None => return false,
        }
        true
    }

    fn read_line(&mut self, line: u64, text: &str) {
        if self.document.is_program
            || self.may_have_script() && is_program_line(text, self.document.has_names)
        {
            return self.program_line(line, text);
        } else if self.document.is_unfinished() {
            return self.document.push(line, text);
        }
        let after_title =
            self.mode == Mode::Document && !self.has_begun && self.document.could_be_title();
        match self.context.recognise(text, self.mode, after_title) {
            Kind::Blank | Kind::Comment => self.keep(line, text),
            Kind::PemBlock => self.pem_block(line, text),
            Kind::PrivateText => self.private_text(line),
            Kind::Header(header) => {
                self.titles.clear();
                self.end_document();
                (self.mode, self.header) = (Mode::Table, Some(header));
            }
            Kind::Row => {
                let record =
                    self.header.as_ref().and_then(|header| header.record(text, &mut self.text));
                record.into_iter().for_each(|record| self.push(line, record));
            }
            Kind::Assignments(parts) => self.assignments(line, text, &parts),
            Kind::Constructor(_) if self.document.has_names => self.assignments(line, text, &[]),
            Kind::Constructor(record) => self.standalone(line, Ok(record)),
            // It may be the rest of the value before it.
            Kind::Curve(_) | Kind::Words
                if !after_title
                    && self.document.after_digits
                    && clauses::is_digits(text.trim()) =>
            {
                self.keep(line, text)
            }
            // In a program, data in a list or a function is none of our business.
            Kind::Curve(record)
                if self.mode == Mode::Document && !after_title && is_data(text, &record) =>
            {
                self.words(line, text)
            }
            // Among assignments, an unknown name and a number are an assignment that we have no use for.
            Kind::Curve(Ok(record))
                if self.document.has_curve()
                    && record
                        .get(Word::Key(Key::Curve))
                        .is_some_and(|name| !named::is_misspelt(name)) =>
            {
                self.words(line, text)
            }
            Kind::Curve(record) => self.standalone(line, record),
            Kind::Words => self.words(line, text),
        }
    }

    fn assignments(&mut self, line: u64, text: &str, parts: &[clauses::Part]) {
        self.make_room();
        self.document.push_assignments(line, text, parts, &mut self.text);
        if !self.document.has_curve() {
            return self.pass_over(line, text);
        }
        // After plain lines, one more equation does not make the input a document.
        if self.mode == Mode::Start || !statement::has_equation(text) {
            self.titles.clear();
            self.mode = Mode::Document;
        }
    }

    fn pem_block(&mut self, line: u64, text: &str) {
        let key_is_expected = self.after_parameters;
        // What OpenSSL prints before a block says the same as the block.
        if self.document.is_openssl {
            self.document.discard();
        }
        self.titles.clear();
        self.end_document();
        self.mode = if self.mode == Mode::Table { Mode::Table } else { Mode::Document };
        let block = pem::block(text, &mut self.text);
        match block.record {
            Err(error) if error.kind() == ErrorKind::PrivateKey && key_is_expected => {
                self.note(line, "passed over the private key that follows the parameters");
            }
            record => self.push(line, record),
        }
        self.after_parameters = block.is_parameters;
    }

    fn private_text(&mut self, start: u64) {
        self.titles.clear();
        while let Some(Line { number, text }) = self.text.next_line() {
            if let Some(text) = text.ok().filter(|text| text.contains(pem::BEGIN)) {
                return self.pem_block(number, &text);
            }
        }
        self.end_document();
        self.push(start, Err(InputError::private_key()));
    }

    fn end(&mut self) {
        let (is_program, first_line) = (self.document.is_program, self.document.first_line());
        let found = self.document.finish();
        let has_record = found.iter().any(|(_, found)| matches!(found, Found::Record(_)));
        found.into_iter().for_each(|(line, found)| self.take(line, found));
        let embedded = std::mem::take(&mut self.embedded);
        if is_program {
            self.titles.clear();
        }
        if is_program && !has_record {
            embedded.into_iter().for_each(|(line, record)| self.push(line, record));
            if !self.has_begun {
                let message = "this script builds no curve that we can see: give EllipticCurve(GF(p), [a, b]), or assign p, a and b";
                self.push(first_line, Err(InputError::new(ErrorKind::Missing, message)));
            }
        }
        // Words and no curve: one message serves for all the lines.
        if let Some(title) = std::mem::take(&mut self.titles).first() {
            self.push(title.line, Err(self.context.words_error()));
        }
    }
}

/// Whether a line of numbers in a document is part of something else, and no curve.
fn is_data(text: &str, record: &Result<Record>) -> bool {
    let is_row = record
        .as_ref()
        .is_ok_and(|record| record.has(Word::Key(Key::Name)) || record.has(Word::Statement));
    let is_one_number = text.split_whitespace().count() == 1 && record.is_err();
    !is_row
        && (text.starts_with(char::is_whitespace)
            || text.contains('=')
            || text.trim_end().ends_with(',')
            || is_one_number
            || text.starts_with(char::is_alphabetic) && text.contains('(')
            || record.is_err() && text.contains(char::is_alphabetic) && !text.contains(pem::END))
}

impl Context<'_> {
    /// An element of a JSON array that is not an object.
    fn element(&self, text: &str) -> Result<Record> {
        match (Context { format: Format::Lines, ..*self }).recognise(text, Mode::Lines, false) {
            Kind::Curve(record) => record,
            _ => Err(self.words_error()),
        }
    }
}

impl Iterator for Batch<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        match self.unopened.take().map(text::open) {
            Some(Ok(Content::Text(text))) => self.text = text,
            Some(Ok(Content::Der(bytes))) => {
                pem::der(&bytes).into_iter().for_each(|record| self.push(1, record))
            }
            Some(Err(error)) => self.push(1, Err(error)),
            None => {}
        }
        while self.ready.is_empty() {
            if !self.advance() {
                self.end();
                break;
            }
        }
        self.ready.pop_front()
    }
}

impl std::fmt::Debug for Batch<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Batch").field("line", &self.text.line).finish_non_exhaustive()
    }
}
