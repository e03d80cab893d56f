//! Cuts one row of CSV, or of anything like it, into its cells.
//!
//! A row with no quotes is simply split at its delimiter. Only a row such as `"a, b",97,2,3` needs a real parser.

use super::text::{MAX_RECORD, Text};
use crate::input::Key;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::brackets;
use crate::input::record::Word;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use std::cell::RefCell;

/// What may separate cells, in the order in which they are tried. A space stands for any run of blanks.
pub(super) const DELIMITERS: [u8; 5] = *b"\t;,| ";

thread_local! {
    /// A parser for each delimiter. They are kept, since building one takes as long as parsing a hundred rows.
    static PARSERS: RefCell<[Option<Reader>; DELIMITERS.len()]> = RefCell::default();
}

fn trimmed(cell: &str) -> String {
    cell.trim().trim_matches('"').to_string()
}

/// The cells of a row, trimmed and unquoted. If a quoted cell has a line break in it, its further lines are taken
/// from `more`. With no `more`, such a cell is an error.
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
        let mut cells = split_with_quotes(parser, row, more)?;
        // To the parser, a run of spaces has empty cells in it.
        cells.retain(|cell| delimiter != b' ' || !cell.is_empty());
        Ok(cells)
    })
}

/// Feeds the row to the parser, and then lines of `more` for as long as a quote is open.
fn split_with_quotes(
    parser: &mut Reader,
    row: &str,
    mut more: Option<&mut Text<'_>>,
) -> Result<Vec<String>> {
    let mut cells = Vec::new();
    let mut cell = Vec::new();
    let mut buffer = [0; 256];
    let mut line = format!("{row}\n");
    // The bytes that the parser has taken from the present line, and from all the lines of the row.
    let mut read_in_line = 0;
    let mut read_in_row = 0;
    loop {
        let (result, read, written) =
            parser.read_field(&line.as_bytes()[read_in_line..], &mut buffer);
        read_in_line += read;
        read_in_row += read;
        cell.extend(&buffer[..written]);
        match result {
            // The cell is longer than the buffer, and the next round brings more of it.
            ReadFieldResult::OutputFull => {}
            // The line has ended inside quotes.
            ReadFieldResult::InputEmpty => {
                let more = more.as_mut().filter(|_| read_in_row <= MAX_RECORD);
                let Some(next) = more.and_then(|text| text.next_line()?.text.ok()) else {
                    return refuse!(Malformed, "a quote is opened here and never closed");
                };
                line = next + "\n";
                read_in_line = 0;
            }
            ReadFieldResult::Field { .. } | ReadFieldResult::End => {
                cells.push(trimmed(&String::from_utf8_lossy(&cell)));
                cell.clear();
                let row_goes_on = matches!(result, ReadFieldResult::Field { record_end: false });
                if !row_goes_on {
                    return Ok(cells);
                }
            }
        }
    }
}

/// Refuses a cell such as (3), which is how a spreadsheet may write −3. `word` is what the cell stands for.
/// A label is not refused, since a curve may well be called (3).
pub(super) fn check_sign(word: Word, cell: &str) -> Result<()> {
    let is_bracketed_number = cell.starts_with('(')
        && brackets::inside(cell).is_some_and(|inner| inner.parse::<num_bigint::BigUint>().is_ok());
    let sign_matters = match word {
        Word::Key(key) => key != Key::Name,
        _ => matches!(word, Word::Synonym(Key::A | Key::B | Key::C) | Word::Invariant(_)),
    };
    if is_bracketed_number && sign_matters {
        return refuse!(
            Ambiguous,
            "a spreadsheet may mean a negative number by {}: write a minus sign, or drop the brackets",
            quoted(cell)
        );
    }
    Ok(())
}
