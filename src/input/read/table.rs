//! CSV, TSV and their like, under a header.

use super::cells::{self, DELIMITERS};
use super::text::Text;
use crate::input::error::{Result, refuse};
use crate::input::number;
use crate::input::record::{Origin, Record, Word};
use crate::input::{Description, Key};

pub(super) struct Header {
    delimiter: u8,
    columns: Vec<Option<Word>>,
}

impl Header {
    /// The header that this line is, if it is one. If it is `expected`, one known name is enough.
    pub fn of(line: &str, flags: &Description, expected: bool) -> Option<Self> {
        let is_code =
            ["from ", "import ", "def ", "global "].iter().any(|start| line.starts_with(start));
        if is_code || !line.bytes().any(|c| c.is_ascii_alphabetic()) && line.is_ascii() {
            return None;
        }
        DELIMITERS.into_iter().find_map(|delimiter| {
            // A name starts or ends a cell, so most rows are ruled out before they are split.
            let mut rough = line.split(|c: char| {
                c == char::from(delimiter) || c == '"' || delimiter == b' ' && c.is_whitespace()
            });
            let single = !line.trim().contains(char::from(delimiter));
            if single && delimiter != b',' || !rough.any(|cell| Word::of(cell).is_some()) {
                return None;
            }
            let cells = cells::split(line, delimiter, None).ok()?;
            let header =
                Self { delimiter, columns: cells.iter().map(|cell| Word::of(cell)).collect() };
            (expected && !single || header.is_convincing(&cells, flags)).then_some(header)
        })
    }

    fn is_convincing(&self, cells: &[String], flags: &Description) -> bool {
        // Under --hex, a4 is a number.
        let is_name = |(word, cell): &(&Word, &String)| {
            matches!(word, Word::Key(_)) || !(flags.hex && number::is_hex(cell))
        };
        let words: Vec<Word> = self
            .columns
            .iter()
            .zip(cells)
            .filter_map(|(word, cell)| Some((word.as_ref()?, cell)))
            .filter(is_name)
            .map(|(word, _)| *word)
            .collect();
        let names = words
            .iter()
            .filter(|word| {
                matches!(word, Word::Key(_) | Word::Invariant(_)) || word.parameter().is_some()
            })
            .count();
        // A form may call for other coefficients, and one that is not known yet is taken as Weierstrass's.
        let given = words
            .iter()
            .filter_map(|word| word.parameter())
            .map(|key| if key == Key::D && !flags.has(Key::Form) { Key::Ainvs } else { key });
        let whole = given.fold(flags.clone(), |all, key| all.with(key, "")).missing().is_empty();
        let numbers = cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        let over_q = words.contains(&Word::OverQ) && words.iter().any(|word| word.gives_equation());
        match self.delimiter {
            _ if cells[0].starts_with('#') && cells[0].len() > 1 => false,
            _ if cells.iter().any(|cell| {
                cell.split_once('=').is_some_and(|(name, _)| Word::of(name).is_some())
            }) =>
            {
                false
            }
            b' ' => {
                !cells[0].starts_with('#')
                    && whole
                    && !cells.iter().any(|cell| cell == "=")
                    && (words.len() == cells.len() && names > 0 || names > 2)
            }
            _ if numbers => whole && names > 2,
            _ => whole && names > 0 || names > 1 || over_q,
        }
    }

    /// The record of a row, unless the row is a comment. A quoted cell may go on over `more` lines.
    pub fn record(&self, row: &str, more: &mut Text<'_>) -> Option<Result<Record>> {
        // A first cell such as #1 is a name, if the row is a whole one.
        let labelled = self.columns[0].is_none_or(|word| word.parameter().is_none());
        let is_whole = || {
            cells::split(row, self.delimiter, None)
                .is_ok_and(|cells| cells.len() == self.columns.len())
        };
        if row
            .trim_start()
            .strip_prefix('#')
            .is_some_and(|rest| !labelled || rest.starts_with(' ') || !is_whole())
        {
            return None;
        }
        Some(cells::split(row, self.delimiter, Some(more)).and_then(|cells| self.fill(cells)))
    }

    fn fill(&self, mut cells: Vec<String>) -> Result<Record> {
        if cells.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
            return refuse!(
                Malformed,
                "the row has {} cells and the header {}: look for a thousands separator, or a list that needs quotes",
                cells.len(),
                self.columns.len()
            );
        }
        cells.resize(self.columns.len(), String::new());
        let mut record = Record::new(Origin::Table);
        for (word, cell) in
            self.columns.iter().zip(cells).filter_map(|(word, cell)| Some(((*word)?, cell)))
        {
            cells::check_sign(word, &cell)?;
            record.push(word, self.plain(word, cell)?);
        }
        Ok(record)
    }

    /// A cell without what a spreadsheet or its language has added.
    fn plain(&self, word: Word, cell: String) -> Result<String> {
        // The LMFDB writes its labels as =HYPERLINK("address", "label").
        if let Some(label) =
            cell.strip_prefix("=HYPERLINK(").and_then(|rest| rest.rsplit('"').nth(1))
        {
            return Ok(label.into());
        }
        // Where semicolons separate the cells, a comma starts a fraction.
        let is_coefficient =
            matches!(word.parameter(), Some(Key::P | Key::A | Key::B | Key::C | Key::D))
                || matches!(word, Word::Key(Key::Order | Key::Cofactor) | Word::Invariant(_));
        match cell.split_once(',').filter(|_| self.delimiter == b';' && is_coefficient) {
            Some((whole, "0" | "00")) if !whole.contains('.') => Ok(format!("{whole}.0")),
            Some((_, fraction)) if number::has_thousands(&cell, ',') && fraction.len() == 3 => {
                refuse!(
                    Ambiguous,
                    "the comma in {cell} may be a thousands separator or start a fraction: write the digits alone"
                )
            }
            _ => Ok(cell),
        }
    }
}
