//! Gathering the entries of a script into curves.

use super::{Entry, Finished, Script};
use crate::input::describe::describe;
use crate::input::error::{ErrorKind, InputError, Result, quoted, refuse};
use crate::input::number::{self, Dialect};
use crate::input::record::{Origin, Record, Word};
use crate::input::{Key, statement};

/// More than a curve has words.
const MOST_ENTRIES: usize = 256;

impl Script<'_> {
    /// Adds an entry. If its key comes again, that ends the curve before it.
    pub(super) fn add(&mut self, entry: Entry, indent: usize) -> Option<Finished> {
        let Some(i) = self.entries.iter().position(|old| old.word == entry.word) else {
            let is_needed =
                entry.is_known || matches!(entry.word.parameter(), Some(key) if key != Key::Curve);
            self.entries.extend((is_needed && self.entries.len() < MOST_ENTRIES).then_some(entry));
            return None;
        };
        let is_constructed =
            self.entries.iter().any(|old| old.word == Word::Statement) && self.has_constructor;
        if !entry.is_known && (indent > 0 || is_constructed || entry.word.parameter().is_none()) {
            return None;
        }
        let is_essential = entry.is_telling()
            || matches!(entry.word, Word::Key(Key::Name) | Word::Synonym(Key::Name));
        if !entry.is_known
            || !self.entries[i].is_known
            || !is_essential && !self.is_whole(&self.entries)
        {
            self.entries[i] = entry;
            return None;
        }
        // What came after the last blank line belongs to the next curve, if the curve before can spare it.
        let paragraph = self
            .entries
            .iter()
            .rposition(|old| old.opens_paragraph)
            .filter(|&start| !entry.opens_paragraph && start > i);
        let start = paragraph
            .filter(|&start| self.is_whole(&self.entries[..start]))
            .unwrap_or(self.entries.len());
        let mut next = self.entries.split_off(start);
        if entry.word == Word::Statement {
            // Several equations may follow one field.
            let is_field = |old: &&Entry| {
                matches!(old.word.parameter(), Some(Key::P | Key::Q | Key::Modulus))
                    && next.iter().all(|new| new.word != old.word)
            };
            let inherited: Vec<Entry> = self
                .entries
                .iter()
                .filter(is_field)
                .map(|old| Entry { line: entry.line, ..old.clone() })
                .collect();
            next.extend(inherited);
        }
        let finished = self.finish();
        self.entries = next;
        self.entries.push(entry);
        finished
    }

    pub(super) fn is_whole(&self, entries: &[Entry]) -> bool {
        self.record(entries)
            .and_then(|record| describe(record, self.flags))
            .is_ok_and(|found| found.missing().is_empty())
    }

    /// Forgets what has been gathered.
    pub fn discard(&mut self) {
        *self = Self::new(self.flags);
    }

    /// The curve that has been gathered, if one is meant.
    pub fn finish(&mut self) -> Option<Finished> {
        let entries = std::mem::take(&mut self.entries);
        let line = entries.iter().find(|entry| entry.is_telling())?.line;
        let has_statement = entries.iter().any(|entry| entry.word == Word::Statement);
        let is_leftover = self.has_constructor && !has_statement && !self.is_whole(&entries);
        let record = self.record(&entries).and_then(|record| self.checked(record, &entries));
        self.is_openssl = false;
        (!is_leftover).then_some((line, record))
    }

    fn record(&self, entries: &[Entry]) -> Result<Record> {
        let call = entries
            .iter()
            .find(|entry| entry.word == Word::Statement)
            .and_then(|entry| entry.text.as_deref().ok());
        let call =
            call.filter(|text| statement::has_constructor(text)).map(statement::cut).transpose()?;
        let has_weierstrass_b = entries.iter().any(|entry| entry.word == Word::Key(Key::B));
        // A constructor has used the variables that it wanted, and the others say nothing about its curve.
        let is_used = |entry: &&Entry| match (entry.word.parameter(), &call) {
            _ if entry.word == Word::Statement => true,
            (Some(Key::P | Key::Q | Key::Modulus), Some(call)) => {
                !call.has_field()
                    || entry.word == Word::Q
                        && entry.is_known
                        && call.get(Key::Q).is_none_or(|q| Ok(q) != entry.text.as_deref())
            }
            (Some(_), Some(_)) => false,
            (None, Some(_)) => !matches!(
                entry.word,
                Word::M | Word::F | Word::Invariant(_) | Word::Key(Key::Degree)
            ),
            (Some(Key::D), None) => entry.is_known || !has_weierstrass_b,
            _ => true,
        };
        let mut record = Record::new(Origin::Assignments);
        for entry in entries.iter().filter(is_used) {
            record.push(entry.word, entry.text.clone()?);
        }
        if call.is_none() && record.has(Word::Statement) {
            record.definitions.clone_from(&self.names.0);
        }
        Ok(record)
    }

    /// Refuses a curve that the lines around it cast doubt on.
    fn checked(&self, record: Record, entries: &[Entry]) -> Result<Record> {
        let Ok(found) = describe(record.clone(), self.flags) else { return Ok(record) };
        let names_form = [Key::Form, Key::Equation, Key::Ainvs, Key::Modulus, Key::Curve]
            .into_iter()
            .any(|key| found.has(key));
        if let Some(line) = self.other_form.filter(|_| !names_form) {
            return refuse!(
                Ambiguous,
                "line {line} has an equation that is not y^2 = x^3 + ax + b: say which form is meant, with --form"
            );
        }
        let value =
            |key: Key| number::integer("", found.get(key)?, Dialect::integers(found.hex)).ok();
        let is_too_long = |key: &Key| {
            entries.iter().any(|entry| entry.is_wrapped && entry.word.parameter() == Some(*key))
                && !found.has(Key::Modulus)
                && value(*key) >= value(Key::P)
                && value(Key::P).is_some()
        };
        match [Key::A, Key::B, Key::D].into_iter().find(is_too_long) {
            Some(key) => Err(InputError::new(
                ErrorKind::Ambiguous,
                format!(
                    "{} = {}: with the lines after it, it is larger than p: put each value on one line",
                    key.name(),
                    quoted(found.get(key).unwrap_or_default())
                ),
            )),
            None => Ok(record),
        }
    }
}
