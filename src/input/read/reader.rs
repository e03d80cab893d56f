//! Goes through text a line at a time, and queues an answer for each curve: its description, an error or a note.
//!
//! A *lone curve* needs no other line. `97 2 3`, `P-256` and a JSON object are lone curves, and are answered at once.
//! Other lines must wait until it is clear what they belong to:
//!
//! - Assignments such as `p = 97` wait in the [`Document`], which is read when it ends. The document *has a curve* once
//!   one of its lines shows that a curve is meant: `p = 97` and an equation do, and `x = 5` does not.
//! - Words above the first curve, such as `Some test curves`, wait in [`Titles`]. They wait in the document too, since
//!   they may be the start of a script.
//!
//! The [`Mode`] says what kind of input the lines so far have been. It changes as follows.
//!
//! | What comes | The mode after it |
//! | --- | --- |
//! | A header, such as `p,a,b` | `Table`, which lasts to the end of the input |
//! | A PEM block, or an assignment after which the document has a curve | `Document` |
//! | An equation that needs other lines | `Document` if the mode was `Start` |
//! | A lone curve | `Lines`, unless the input is a settled document |
//!
//! A document is *tentative* while nothing has been answered and it has at most one line about a curve, which is no
//! whole curve. So `y^2 = x^3 + ax + b` may start a list of assignments, but it may also be a title above plain lines or
//! a table. After that the document is *settled*, and lines of numbers are more likely to be a part of it.

use super::document::{Document, Found, clauses, notebook};
use super::json::{self, Piece};
use super::kind::{Headers, Kind, Mode};
use super::table::Header;
use super::text::{Line, Text};
use super::titles::{self, Titles};
use super::{Context, Entry, Format, Item, pem, printed};
use crate::input::describe::describe;
use crate::input::error::{ErrorKind, InputError, Result};
use crate::input::record::{Record, Word};
use crate::input::script::Naming;
use crate::input::{Key, named, number, statement};
use std::collections::VecDeque;

/// What the last answer came from. A curve and an error count as answers here, and a note about a title does not.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastAnswer {
    /// There has been no answer yet.
    Nothing,
    /// A PEM block of EC parameters, which `openssl ecparam -genkey` follows with a private key.
    Parameters,
    Other,
}

/// The state of a batch between two of its items.
pub(super) struct Reader<'a> {
    pub context: Context<'a>,
    /// The input that has not been taken yet.
    pub text: Text<'a>,
    pub mode: Mode,
    /// While the input may still prove to be a script, this holds what the flags or the file's name say about its
    /// language. It is `None` once that question is closed.
    pub possible_script: Option<Naming>,
    /// The header of the table that is being read.
    header: Option<Header>,
    json: json::Parser,
    pub document: Document<'a>,
    pub titles: Titles,
    last_answer: LastAnswer,
    /// The items that have been found and not yet asked for.
    pub ready: VecDeque<Item>,
}

impl<'a> Reader<'a> {
    pub fn new(context: Context<'a>, text: Text<'a>, naming: Naming) -> Self {
        let mode = match context.format {
            Format::Lines | Format::Json => Mode::Lines,
            Format::Assignments | Format::Pem => Mode::Document,
            _ => Mode::Start,
        };
        let possible_script = match context.format {
            Format::Auto | Format::Assignments => Some(naming),
            format => format.language().map(Naming::Flag),
        };
        Self {
            context,
            text,
            mode,
            possible_script,
            header: None,
            json: json::Parser::default(),
            document: Document::new(context.flags),
            titles: Titles::default(),
            last_answer: LastAnswer::Nothing,
            ready: VecDeque::new(),
        }
    }

    /// Reads only as far as it must for one more item.
    pub fn next_item(&mut self) -> Option<Item> {
        while self.ready.is_empty() {
            if !self.advance() {
                self.end();
                break;
            }
        }
        self.ready.pop_front()
    }

    /// Queues the description that a record gives, or the error.
    pub fn push(&mut self, line: u64, record: Result<Record>) {
        let entry = match record.and_then(|record| describe(record, self.context.flags)) {
            Ok(description) => Entry::Curve(Box::new(description)),
            Err(error) => Entry::Bad(error),
        };
        self.last_answer = LastAnswer::Other;
        self.ready.push_back(Item { line, entry });
    }

    fn note(&mut self, line: u64, note: &'static str) {
        self.ready.push_back(Item { line, entry: Entry::Note(note) });
    }

    /// Queues the records and the notes of a document or a script, each of which comes with the number of its line.
    pub fn push_all(&mut self, found: Vec<(u64, Found)>) {
        for (line, found) in found {
            match found {
                Found::Record(record) => self.push(line, record),
                Found::Note(note) => self.note(line, note),
            }
        }
    }

    /// Whether the input so far is a document that may still prove to be a title, such as `y^2 = x^3 + ax + b` alone.
    fn is_tentative_document(&self) -> bool {
        self.mode == Mode::Document && self.has_barely_begun()
    }

    /// Whether the input is surely a document, as it is after `p = 97` and `a = 2`, or after a PEM block.
    fn is_settled_document(&self) -> bool {
        self.mode == Mode::Document && !self.has_barely_begun()
    }

    /// Whether nothing has been answered, and the document has at most one line about a curve, which is no whole curve.
    fn has_barely_begun(&self) -> bool {
        self.last_answer == LastAnswer::Nothing && self.document.is_fragment()
    }

    /// Reads a line or some JSON. Returns false at the end of the input.
    pub fn advance(&mut self) -> bool {
        // After `E = EllipticCurve(` or a final backslash, the next line belongs to the document, whatever it looks like.
        let is_continued = self.document.is_unfinished();
        if self.json.is_open()
            || !is_continued && self.context.opens_json(self.mode, &mut self.text)
        {
            self.read_json();
            return true;
        }
        let Some(Line { number, text }) = self.text.next_line() else { return false };
        match text {
            Ok(text) if is_continued => self.document.push(number, &text),
            Ok(text) => self.read_line(number, &text),
            // A line that cannot be read might have assigned any name, so it spoils the whole document.
            Err(error) if is_continued || self.document.has_names => {
                self.document.fail(number, error)
            }
            Err(error) => self.answer_lone_curve(number, Err(error)),
        }
        true
    }

    /// Answers the lines that still wait at the end of the input.
    pub fn end(&mut self) {
        self.end_document();
        // If the input had only words, one message serves for all its lines.
        if self.last_answer == LastAnswer::Nothing
            && let Some(line) = self.titles.first_line()
        {
            self.push(line, Err(self.context.no_curve_error()));
        }
    }

    /// Reads JSON up to its next curves. JSON at the start of the input may be a Jupyter notebook, which is a script.
    fn read_json(&mut self) {
        if !self.json.is_open() && self.mode == Mode::Start && notebook::opens(&mut self.text) {
            return self.read_notebook();
        }
        for piece in self.json.read(&mut self.text) {
            match piece {
                Piece::Record(line, record) => self.answer_lone_curve(line, record),
                Piece::Line(line, text) => {
                    self.answer_lone_curve(line, self.context.record_of_array_element(&text))
                }
            }
        }
    }

    /// Recognises the line that has just been taken, and answers it or keeps it.
    fn read_line(&mut self, line: u64, text: &str) {
        let headers = if self.is_settled_document() { Headers::RuledOut } else { Headers::Allowed };
        let kind = self.context.recognise(text, self.mode, headers);
        if self.may_open_script(&kind, text) && self.read_script(line, text) {
            return;
        }
        // Digits below a value look like a curve or a word, so they must be caught before those kinds are answered.
        if matches!(kind, Kind::Curve(_) | Kind::Words) && self.may_continue_value(text) {
            return self.keep(line, text);
        }
        match kind {
            Kind::Blank | Kind::Comment => self.keep(line, text),
            Kind::PemBlock => self.read_pem_block(line, text),
            Kind::PrivateText => self.skip_private_text(line),
            Kind::Header(header) => self.start_table(header),
            Kind::Row => {
                if let Some(header) = &self.header
                    && let Some(record) = header.record(text, &mut self.text)
                {
                    self.push(line, record);
                }
            }
            Kind::Assignments(parts) => self.keep_assignments(line, text, &parts),
            // `ellinit([a, b], p)` may use the names that the lines above it have assigned.
            Kind::Constructor(_) if self.document.has_names => {
                self.keep_assignments(line, text, &[])
            }
            Kind::Constructor(record) => self.answer_lone_curve(line, Ok(record)),
            Kind::Curve(record) if self.only_looks_like_curve(text, &record) => {
                self.keep_as_words(line, text)
            }
            Kind::Curve(record) => self.answer_lone_curve(line, record),
            Kind::Words => self.keep_as_words(line, text),
        }
    }

    /// Whether the line may be the rest of a long number, as `5678` may be below `b = 1234`. The document decides that.
    fn may_continue_value(&self, text: &str) -> bool {
        // Below a comment, `101 2 3` is the next curve. But `cc53b0f6 3bce3c3e 27d2604b` is none, unless under `--hex`.
        let is_hex_below_gap = self.document.has_digits_above_gap
            && !self.context.flags.hex
            && number::is_bare_hex(text);
        !self.is_tentative_document()
            && (self.document.ends_in_digits || is_hex_below_gap)
            && clauses::is_digits(text.trim())
    }

    /// Whether a line that was recognised as a lone curve is really a line of the document around it.
    fn only_looks_like_curve(&self, text: &str, record: &Result<Record>) -> bool {
        let is_code = self.is_settled_document() && is_part_of_program(text, record);
        // Where lines end in orders, `coeff0 1234567` looks like the name of a curve and its order. In a list of
        // assignments it is one more assignment, for which we have no use.
        let is_unused_assignment =
            self.document.has_curve() && record.as_ref().is_ok_and(has_unheard_of_name);
        is_code || is_unused_assignment
    }

    /// Queues a lone curve, or the error in its place, after the answers to the lines that wait above it.
    fn answer_lone_curve(&mut self, line: u64, record: Result<Record>) {
        // Between two plain lines nothing waits for an answer, unless it is an equation that needs other lines.
        let lines_may_wait = self.mode != Mode::Lines || self.document.has_curve();
        if lines_may_wait {
            // The mode is chosen first, since a document no longer looks tentative once it has been answered.
            let next_mode = self.mode_after_lone_curve();
            self.ready.extend(self.titles.answers_above_plain_line(&self.context));
            self.end_title_or_document();
            self.mode = next_mode;
        }
        // The comments and blank lines above the curve were kept only in case a script followed them.
        self.document.discard();
        self.push(line, record);
    }

    /// A lone curve shows that the input is plain lines, unless the input is already known to be something else.
    fn mode_after_lone_curve(&self) -> Mode {
        match self.mode {
            Mode::Table => Mode::Table,
            Mode::Document if self.is_settled_document() => Mode::Document,
            Mode::Start | Mode::Lines | Mode::Document => Mode::Lines,
        }
    }

    /// Answers the lines that wait above a header, and takes the lines below it as rows.
    fn start_table(&mut self, mut header: Header) {
        header.all_in_hex = self.document.says_all_are_hex();
        header.doubt_about_form = self.document.doubt_about_form();
        self.ready.extend(self.titles.answers_above_header());
        self.end_title_or_document();
        self.mode = Mode::Table;
        self.header = Some(header);
    }

    /// Ends the document because a lone curve or a header follows it. If the input so far has only a general equation,
    /// such as `y^2 = x^3 + ax + b`, that equation is a title and gets a note in place of an error.
    fn end_title_or_document(&mut self) {
        if self.last_answer == LastAnswer::Nothing
            && let Some(line_of_title) = self.document.first_curve_line()
            && self.document.could_be_title()
        {
            drop(self.document.finish());
            self.note(line_of_title, titles::NOTE);
        } else {
            self.end_document();
        }
    }

    /// Ends the document and queues its curves. It is an error if a line showed that a curve is meant and none is found.
    fn end_document(&mut self) {
        let first_line_about_curve = self.document.first_curve_line();
        let found = self.document.finish();
        match first_line_about_curve {
            Some(line) if found.is_empty() => {
                let message = "a curve is begun here, and none of its values is understood: write p = …, a = … and b = …";
                self.push(line, Err(InputError::new(ErrorKind::Malformed, message)));
            }
            _ => self.push_all(found),
        }
    }

    /// Keeps a line that is no curve in the document, in case it is part of a script or a list of assignments.
    fn keep(&mut self, line: u64, text: &str) {
        self.make_room();
        if self.mode != Mode::Table {
            self.document.push(line, text);
        }
    }

    /// Keeps a line of words in the document, and answers it if the mode asks for that.
    fn keep_as_words(&mut self, line: u64, text: &str) {
        self.keep(line, text);
        self.answer_words(line, text);
    }

    /// Keeps a line of assignments in the document. Until the document has a curve, such a line counts as words.
    fn keep_assignments(&mut self, line: u64, text: &str, parts: &[clauses::Part]) {
        self.make_room();
        self.document.push_assignments(line, text, parts, &mut self.text);
        if !self.document.has_curve() {
            return self.answer_words(line, text);
        }
        // `p = 97` makes the input a document wherever it stands. An equation does so only at the start, since below
        // plain lines it is more likely one more curve, whose field has been forgotten.
        let starts_document = self.mode == Mode::Start || !statement::has_equation(text);
        if starts_document {
            // The words above this line were the document's prose, and need no answer.
            self.titles.clear();
            self.mode = Mode::Document;
        }
    }

    /// If the document has grown long, queues the curves that are whole so far, so that memory does not grow.
    fn make_room(&mut self) {
        if self.document.is_full() {
            let is_end = false;
            let found = self.document.read(is_end);
            self.push_all(found);
        }
    }

    /// Among plain lines, a line of words is an error. Above the first curve it may be a title, and waits.
    /// Anywhere else it is prose, and gets no answer.
    fn answer_words(&mut self, line: u64, text: &str) {
        if self.mode == Mode::Lines {
            self.answer_lone_curve(line, Err(self.context.words_error()));
        } else if self.last_answer == LastAnswer::Nothing && !self.document.has_curve() {
            self.titles.add(line, text);
        }
    }

    /// Ends the text above a PEM block, and queues the curves that the text has of its own. `block` is the block's
    /// record, if it has one.
    fn end_text_before_block(&mut self, mut block: Option<&mut Record>) {
        // A text that has barely begun is only prose, such as a letter around a certificate.
        if self.has_barely_begun() {
            self.document.discard();
        }
        self.titles.clear();
        let is_openssl = self.document.is_openssl;
        let mut found = self.document.finish();
        // `openssl ecparam -text` prints the block's own curve above the block, and that curve must not count twice.
        if is_openssl {
            found.retain(|(_, found)| match found {
                Found::Record(Ok(text)) => !printed::merge_into_block(text, block.as_deref_mut()),
                _ => false,
            });
        }
        self.push_all(found);
    }

    /// Takes and answers the PEM block whose BEGIN line is `text`.
    fn read_pem_block(&mut self, line: u64, text: &str) {
        let key_is_expected = self.last_answer == LastAnswer::Parameters;
        let mut block = pem::block(text, &mut self.text);
        self.end_text_before_block(block.record.as_mut().ok());
        if self.mode != Mode::Table {
            self.mode = Mode::Document;
        }
        match block.record {
            Err(error) if error.kind() == ErrorKind::PrivateKey && key_is_expected => {
                self.note(line, "passed over the private key that follows the parameters");
            }
            record => self.push(line, record),
        }
        self.last_answer =
            if block.is_parameters { LastAnswer::Parameters } else { LastAnswer::Other };
    }

    /// Takes the rest of what `openssl ec -text` prints of a private key, so that no message can quote it.
    /// If a PEM block follows, only that block is answered. Otherwise the text itself is refused.
    fn skip_private_text(&mut self, first_line: u64) {
        loop {
            let next = self.text.peek_line();
            let opens_block = next.contains(pem::BEGIN);
            if !opens_block && !self.context.continues_private_text(&next, self.mode) {
                break;
            }
            let Some(Line { number, text }) = self.text.next_line() else { break };
            if opens_block && let Ok(text) = text {
                return self.read_pem_block(number, &text);
            }
        }
        self.end_text_before_block(None);
        self.push(first_line, Err(InputError::private_key()));
    }
}

/// Whether the record names its curve by a word that is far from every standard name, as `coeff0` is.
/// `secp256k1` and the misspelt `secp256kl` are near one. The name in a public key is never doubted.
fn has_unheard_of_name(record: &Record) -> bool {
    let name = record.get(Word::Key(Key::Curve));
    record.public_key.is_none() && name.is_some_and(|name| !named::is_misspelt(name))
}

/// Whether a line that looks like a lone curve is more likely a piece of a program or of prose.
/// `record` is what the line gives if it is read as a curve.
pub(super) fn is_part_of_program(text: &str, record: &Result<Record>) -> bool {
    // A labelled row of Cremona's tables, an equation and a public key cannot look like a curve by accident.
    let is_surely_curve = record.as_ref().is_ok_and(|record| {
        record.has(Word::Key(Key::Name))
            || record.has(Word::Statement)
            || record.public_key.is_some()
    });
    // `    1, 2, 3,` is a row of some array.
    let is_in_list = text.starts_with(char::is_whitespace) || text.trim_end().ends_with(',');
    // `f(1, 2, 3)` is a call.
    let is_code = text.contains('=') || text.starts_with(char::is_alphabetic) && text.contains('(');
    // `42` and `1 2 3 and so on` are not even damaged curves. A stray END line of PEM has words too, but keeps its error.
    let is_one_value = text.split_whitespace().count() == 1;
    let has_words = text.contains(char::is_alphabetic) && !text.contains(pem::END);
    let is_stray = record.is_err() && (is_one_value || has_words);
    !is_surely_curve && (is_in_list || is_code || is_stray)
}
