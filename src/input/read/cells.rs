//! The cells of one row of CSV, or of anything like it.

use super::text::{MAX_RECORD, Text};
use crate::input::Key;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::brackets;
use crate::input::record::Word;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use std::cell::RefCell;

/// In the order in which they are tried. A space stands for any run of blanks.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;,| ";

thread_local! {
    /// A parser for each delimiter, since building one takes as long as a hundred rows.
    static PARSERS: RefCell<[Option<Reader>; DELIMITERS.len()]> = RefCell::default();
}

fn trimmed(cell: &str) -> String {
    cell.trim().trim_matches('"').to_string()
}

/// The cells, trimmed and unquoted. A quoted cell may go on over `more` lines.
pub(super) fn split(row: &str, delimiter: u8, more: Option<&mut Text<'_>>) -> Result<Vec<String>> {
    if !row.contains('"') {
        return Ok(match delimiter {
            b' ' => row.split_whitespace().map(trimmed).collect(),
            _ => row.split(char::from(delimiter)).map(trimmed).collect(),
        });
    }
    PARSERS.with_borrow_mut(|parsers| {
        let index = DELIMITERS.iter().position(|&known| known == delimiter).unwrap_or(0);
        let parser = parsers[index]
            .get_or_insert_with(|| ReaderBuilder::new().delimiter(DELIMITERS[index]).build());
        parser.reset();
        let mut cells = with_quotes(parser, row, more)?;
        cells.retain(|cell| delimiter != b' ' || !cell.is_empty());
        Ok(cells)
    })
}

fn with_quotes(
    parser: &mut Reader,
    row: &str,
    mut more: Option<&mut Text<'_>>,
) -> Result<Vec<String>> {
    let (mut cells, mut cell, mut buffer) = (Vec::new(), Vec::new(), [0; 256]);
    let (mut input, mut used, mut total) = (format!("{row}\n"), 0, 0);
    loop {
        let (result, read, written) = parser.read_field(&input.as_bytes()[used..], &mut buffer);
        used += read;
        cell.extend(&buffer[..written]);
        match result {
            ReadFieldResult::OutputFull => {}
            ReadFieldResult::InputEmpty => {
                total += used;
                let next = more
                    .as_mut()
                    .filter(|_| total <= MAX_RECORD)
                    .and_then(|text| text.next_line()?.text.ok());
                let Some(next) = next else {
                    return refuse!(Malformed, "a quote is opened here and never closed");
                };
                (input, used) = (next + "\n", 0);
            }
            ReadFieldResult::Field { record_end: false } => {
                cells.push(trimmed(&String::from_utf8_lossy(&std::mem::take(&mut cell))));
            }
            ReadFieldResult::Field { .. } | ReadFieldResult::End => {
                cells.push(trimmed(&String::from_utf8_lossy(&cell)));
                return Ok(cells);
            }
        }
    }
}

/// Refuses (3), which is how a spreadsheet may write −3.
pub(super) fn check_sign(word: Word, cell: &str) -> Result<()> {
    let is_accounting = cell.starts_with('(')
        && brackets::inside(cell).is_some_and(|inner| inner.parse::<num_bigint::BigUint>().is_ok());
    match word {
        Word::Key(Key::Name) => Ok(()),
        Word::Key(_) | Word::Synonym(Key::A | Key::B | Key::C) | Word::Invariant(_)
            if is_accounting =>
        {
            refuse!(
                Ambiguous,
                "a spreadsheet may mean a negative number by {}: write a minus sign, or drop the brackets",
                quoted(cell)
            )
        }
        _ => Ok(()),
    }
}
