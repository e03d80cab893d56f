//! Batches: one curve after another from a stream whose kind is recognised from its content.
//!
//! Nothing is read ahead of the curve that is being returned, so a program can hold a conversation
//! through a pair of pipes, and memory does not grow with the input.

mod json;
mod lines;
mod parameters;
mod pem;
mod table;
#[cfg(test)]
mod tests;

use super::{Description, InputError};
use lines::{Content, Lines};
use std::io::Read;
use table::{Row, Table};

#[derive(Debug, PartialEq)]
pub enum Entry {
    /// With the flags for what the record leaves out.
    Curve(Box<Description>),
    /// This should have been a curve.
    Bad(InputError),
    /// Something was passed over, and the user should know.
    Note(&'static str),
}

#[derive(Debug)]
pub struct Item {
    /// Where it starts, from 1.
    pub line: u64,
    pub entry: Entry,
}

type Record = Result<Description, InputError>;

/// Lines of prose that may stand above a table. Any more than this are errors.
const MAX_TITLES: usize = 64;

pub struct Batch<'a> {
    lines: Lines<'a>,
    flags: &'a Description,
    table: Table<'a>,
    armour: pem::Reader,
    in_array: bool,
    /// Prose before the first record: a title if a table follows, and errors if nothing does.
    titles: Option<Vec<(u64, Row)>>,
    ready: std::collections::VecDeque<Item>,
}

impl<'a> Batch<'a> {
    /// With `claims`, a plain line ends in an order unless the flags give one.
    pub fn new(input: impl Read + Send + 'a, flags: &'a Description, claims: bool) -> Self {
        let (lines, content) = Lines::open(input);
        let mut batch = Self {
            lines,
            flags,
            table: Table::new(flags, claims),
            armour: pem::Reader::default(),
            in_array: false,
            titles: Some(Vec::new()),
            ready: Default::default(),
        };
        match content {
            Ok(Content::Text) => {}
            Ok(Content::Der(bytes)) => {
                parameters::decode_all(&bytes).into_iter().for_each(|record| batch.whole(1, record))
            }
            Err(error) => batch.record(1, Err(error)),
        }
        batch
    }

    /// A record of a table or of JSON.
    fn record(&mut self, line: u64, record: Record) {
        self.push(line, record.map(|record| record.with_defaults(self.flags)));
    }

    /// EC parameters, which say everything about their curve.
    fn whole(&mut self, line: u64, record: Record) {
        self.push(line, record.map(|record| record.with_options(self.flags)));
    }

    fn push(&mut self, line: u64, record: Record) {
        self.settle_titles(true);
        let entry =
            record.map_or_else(Entry::Bad, |description| Entry::Curve(Box::new(description)));
        self.ready.push_back(Item { line, entry });
    }

    /// Decides on the prose held back, when no header has come to show that it was a title.
    fn settle_titles(&mut self, records_follow: bool) {
        for (line, row) in self.titles.take().unwrap_or_default() {
            let Row::Prose { words, error } = row else { continue };
            let entry = if records_follow && words > 1 {
                Entry::Note("passed over as a title")
            } else {
                Entry::Bad(error)
            };
            self.ready.push_back(Item { line, entry });
        }
    }

    /// Reads a line or a JSON value. False at the end of the input.
    fn advance(&mut self) -> bool {
        self.in_array = self.in_array
            || self.table.is_plain() && self.armour.is_idle() && json::opens_array(&mut self.lines);
        if self.in_array {
            let (element, more) = json::next_element(&mut self.lines, self.flags.hex);
            element.into_iter().for_each(|(line, record)| self.record(line, record));
            self.in_array = more;
            return true;
        }
        let (line, text) = match self.lines.next() {
            Some((line, Ok(text))) => (line, text),
            Some((line, Err(error))) => {
                self.record(line, Err(error));
                return true;
            }
            None => return false,
        };
        match self.armour.read(line, &text, self.table.is_plain()) {
            pem::Line::Other => self.read_line(line, &text),
            pem::Line::Consumed => {}
            pem::Line::Note(line, note) => {
                self.ready.push_back(Item { line, entry: Entry::Note(note) })
            }
            pem::Line::Record(line, record) => self.whole(line, *record),
        }
        true
    }

    fn read_line(&mut self, line: u64, text: &str) {
        if self.table.is_plain() && text.trim_start().starts_with('{') {
            let records = json::objects(text, &mut self.lines, self.flags.hex);
            return records.into_iter().for_each(|record| self.record(line, record));
        }
        match (self.table.read(text, &mut self.lines), &mut self.titles) {
            (Row::Nothing, _) => {}
            (Row::Header, titles) => *titles = None,
            (prose @ Row::Prose { .. }, Some(titles)) if titles.len() < MAX_TITLES => {
                titles.push((line, prose))
            }
            (Row::Prose { error, .. }, _) => {
                self.settle_titles(false);
                self.record(line, Err(error));
            }
            (Row::Record(record), _) => self.record(line, *record),
        }
    }
}

impl Iterator for Batch<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        while self.ready.is_empty() {
            if !self.advance() {
                self.settle_titles(false);
                self.armour
                    .finish()
                    .into_iter()
                    .for_each(|(line, error)| self.record(line, Err(error)));
                break;
            }
        }
        self.ready.pop_front()
    }
}
