//! Tables: CSV, TSV and their like, under a header such as `name,p,a,b`.
//!
//! Nothing marks a line as a header, so it is known by its cells: enough of them must be names that we know. The
//! header then fixes the delimiter for the rows below it, and the [`Word`] of each column, which is what the column's
//! name stands for.

use super::cells::{self, DELIMITERS};
use super::text::Text;
use crate::input::base::{self, Base};
use crate::input::error::{InputError, Result, refuse};
use crate::input::number;
use crate::input::record::{Origin, Record, Value, Word};
use crate::input::{Description, Key};

/// The layout of a table, as its first line gives it.
pub(super) struct Header {
    delimiter: u8,
    /// `None` for a column whose name we do not know.
    columns: Vec<Option<Word>>,
    /// The name of each column as it is written, which may state a base: `a (hex)`.
    names: Vec<String>,
    /// A line above the header says that all the numbers are hex.
    pub all_in_hex: bool,
    /// A line above the header speaks of another form than y² = x³ + ax + b. This is the error that says so.
    pub doubt_about_form: Option<InputError>,
}

impl Header {
    /// The header that this line is, if it is one. `is_expected` says that the user has called the input a table,
    /// and then one known name among several cells is enough.
    pub fn of(line: &str, flags: &Description, is_expected: bool) -> Option<Self> {
        // `global p, a, b` and its like are lines of Python.
        let is_code =
            ["from ", "import ", "def ", "global "].iter().any(|start| line.starts_with(start));
        let has_no_letter = !line.bytes().any(|c| c.is_ascii_alphabetic()) && line.is_ascii();
        if is_code || has_no_letter {
            return None;
        }
        DELIMITERS.into_iter().find_map(|delimiter| {
            // A header of one column is tried only once, as CSV.
            let is_one_column = !line.trim().contains(char::from(delimiter));
            if is_one_column && delimiter != b',' || !may_have_known_name(line, delimiter) {
                return None;
            }
            let cells = cells::split(line, delimiter, None).ok()?;
            let columns = cells.iter().map(|cell| Word::of(cell)).collect();
            let header = Self {
                delimiter,
                columns,
                names: cells,
                all_in_hex: false,
                doubt_about_form: None,
            };
            (is_expected && !is_one_column || header.is_convincing(flags)).then_some(header)
        })
    }

    /// Whether the cells that gave this header are surely names, and not a row, a comment or a sentence.
    fn is_convincing(&self, flags: &Description) -> bool {
        let cells = &self.names;
        // `# p a b` and `#p,a,b` are comments, but in `#,p,a,b` the first column numbers the rows.
        let is_comment =
            cells[0].starts_with('#') && (cells[0].len() > 1 || self.delimiter == b' ');
        let assigns =
            |cell: &String| cell.split_once('=').is_some_and(|(name, _)| Word::of(name).is_some());
        if is_comment || cells.iter().any(assigns) {
            return false;
        }
        let words = self.known_words(cells, flags);
        // A strong name is one that a table of curves has, such as `p`, `a4` or `order`. Names such as `x` and `rank`
        // are too common to count.
        let is_strong = |word: &&Word| {
            matches!(word, Word::Key(_) | Word::Invariant(_)) || word.parameter().is_some()
        };
        let strong_names = words.iter().filter(is_strong).count();
        let gives_curve = gives_whole_curve(&words, flags);
        if self.delimiter == b' ' {
            // A sentence is words between blanks too, so this takes more evidence: `p a b`, or `p a b remark`.
            let are_all_known = words.len() == cells.len();
            let has_enough_names = are_all_known && strong_names >= 1 || strong_names >= 3;
            let has_equals_sign = cells.iter().any(|cell| cell == "=");
            gives_curve && has_enough_names && !has_equals_sign
        } else if cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit())) {
            // A line with a number in it is more likely a row, but `p,a,b,2024` is a header.
            gives_curve && strong_names >= 3
        } else {
            // A table of curves over Q, such as `conductor,ainvs`, has no column for the field.
            let is_over_q =
                words.contains(&Word::OverQ) && words.iter().any(|word| word.gives_equation());
            gives_curve && strong_names >= 1 || strong_names >= 2 || is_over_q
        }
    }

    /// The words of the columns whose names we know. `cells` are the names.
    fn known_words(&self, cells: &[String], flags: &Description) -> Vec<Word> {
        let mut words = Vec::new();
        for (&column, cell) in self.columns.iter().zip(cells) {
            let Some(word) = column else { continue };
            // Under --hex, `a4` is a number. But a key's own name, such as `a`, is still a name.
            let is_number = flags.hex && number::is_hex(cell) && !matches!(word, Word::Key(_));
            if !is_number {
                words.push(word);
            }
        }
        words
    }

    /// The record of a row, or `None` if the row is a comment. If a quoted cell has a line break in it, its further
    /// lines are taken from `more`.
    pub fn record(&self, row: &str, more: &mut Text<'_>) -> Option<Result<Record>> {
        if self.is_comment(row) {
            return None;
        }
        let cells = cells::split(row, self.delimiter, Some(more));
        let record = cells.and_then(|cells| self.record_of_cells(cells));
        Some(record.and_then(|record| self.unless_form_is_in_doubt(record)))
    }

    /// Refuses a row under a title such as `Montgomery curves`, if it has `a` and `b` and nothing that says what they mean.
    fn unless_form_is_in_doubt(&self, record: Record) -> Result<Record> {
        let Some(error) = &self.doubt_about_form else { return Ok(record) };
        let has = |key| record.values.iter().any(|value| value.word.parameter() == Some(key));
        let shows_form = [Key::Form, Key::D, Key::Ainvs, Key::Equation].into_iter().any(has);
        if has(Key::A) && has(Key::B) && !shows_form { Err(error.clone()) } else { Ok(record) }
    }

    /// Whether the row is a comment. A row that starts with # is one, except for a row such as `#1,97,2,3`: it has
    /// every column, no blank after the #, and a first column that may hold a label.
    fn is_comment(&self, row: &str) -> bool {
        let Some(rest) = row.trim_start().strip_prefix('#') else { return false };
        let starts_with_parameter = self.columns[0].and_then(Word::parameter).is_some();
        let has_every_column = || {
            cells::split(row, self.delimiter, None)
                .is_ok_and(|cells| cells.len() == self.columns.len())
        };
        starts_with_parameter || rest.starts_with(' ') || !has_every_column()
    }

    /// Gives each cell the word of its column. Cells that are missing at the row's end count as empty.
    fn record_of_cells(&self, mut cells: Vec<String>) -> Result<Record> {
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
        if self.all_in_hex {
            record.push(Word::AllInHex, "hex");
        }
        for ((&column, name), cell) in self.columns.iter().zip(&self.names).zip(cells) {
            // A column such as `radix` may state the base of its row.
            let may_state_base = matches!(column, None | Some(Word::BASE_POINT));
            if may_state_base
                && base::says_all_are_hex(&format!("{name} {cell}"))
                && !cell.is_empty()
            {
                record.push(Word::AllInHex, cell);
            } else if let Some(word) = column {
                cells::check_sign(word, &cell)?;
                record.states_base_point |= word == Word::BASE_POINT
                    && !cell.is_empty()
                    && Word::surely_names_base_point(name);
                let text = self.unformatted(word, cell)?;
                record.values.push(Value { word, text, base: Base::of_name(name) });
            }
        }
        Ok(record)
    }

    /// A cell without what a spreadsheet has added: a link around it, or a decimal comma.
    fn unformatted(&self, word: Word, cell: String) -> Result<String> {
        // The LMFDB writes its labels as =HYPERLINK("address", "label").
        if let Some(label) =
            cell.strip_prefix("=HYPERLINK(").and_then(|rest| rest.rsplit('"').nth(1))
        {
            return Ok(label.into());
        }
        // Where semicolons separate the cells, a comma starts a fraction: `97,00` is 97, and `1,009` may be 1.009 or 1009.
        let is_number =
            matches!(word.parameter(), Some(Key::P | Key::A | Key::B | Key::C | Key::D))
                || matches!(word, Word::Key(Key::Order | Key::Cofactor) | Word::Invariant(_));
        match cell.split_once(',').filter(|_| self.delimiter == b';' && is_number) {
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

/// A quick test that rules out most rows before they are split properly.
fn may_have_known_name(line: &str, delimiter: u8) -> bool {
    let ends_cell =
        |c: char| c == char::from(delimiter) || c == '"' || delimiter == b' ' && c.is_whitespace();
    line.split(ends_cell).any(|piece| Word::of(piece).is_some())
}

/// Whether columns with these words, and the flags, give all that a curve needs.
fn gives_whole_curve(words: &[Word], flags: &Description) -> bool {
    // Each column is entered with an empty text, since `missing` asks only which keys are there.
    let mut given = flags.clone();
    for key in words.iter().filter_map(|word| word.parameter()) {
        // A column d shows Edwards' form, which needs no other coefficient. Unless the flags name that form,
        // `missing` would ask for a and b, so d is entered as a whole list of coefficients.
        let is_whole_equation = key == Key::D && !flags.has(Key::Form);
        given.set(if is_whole_equation { Key::Ainvs } else { key }, "");
    }
    given.missing().is_empty()
}
