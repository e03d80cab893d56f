//! Plain lines of `p a b`, and CSV or TSV under a header.

use super::Record;
use super::lines::{Lines, MAX_LINE};
use crate::input::error::{quoted, refuse};
use crate::input::{Description, InputError, Key, literal, named};
use csv_core::{ReadFieldResult, Reader, ReaderBuilder};
use num_bigint::BigUint;

/// A space stands for any run of blanks.
const DELIMITERS: [u8; 5] = *b"\t;,| ";

pub(super) enum Row {
    /// Empty, or a comment.
    Nothing,
    Header,
    /// Words, not numbers: a title if it comes first.
    Prose {
        words: usize,
        error: InputError,
    },
    Record(Box<Record>),
}

struct Header {
    delimiter: u8,
    columns: Vec<Option<Key>>,
}

pub(super) struct Table<'a> {
    flags: &'a Description,
    claims: bool,
    header: Option<Header>,
    /// The parser for the last quoted line, and its delimiter.
    quoting: Option<(u8, Reader)>,
}

impl<'a> Table<'a> {
    pub fn new(flags: &'a Description, claims: bool) -> Self {
        Self { flags, claims: claims && !flags.has(Key::Order), header: None, quoting: None }
    }

    /// No header has been seen.
    pub fn is_plain(&self) -> bool {
        self.header.is_none()
    }

    /// A quoted cell may go on over further `lines`.
    pub fn read(&mut self, text: &str, lines: &mut Lines<'_>) -> Row {
        if text.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c)) {
            return Row::Nothing;
        }
        if let Some(header) = self.header_in(text) {
            self.header = Some(header);
            return Row::Header;
        }
        let comment = text.trim_start().strip_prefix('#');
        let Some(Header { delimiter, columns }) = &self.header else {
            return if comment.is_some() { Row::Nothing } else { self.plain(text) };
        };
        // A first cell such as #1 is a name, if the row is a whole one.
        let (delimiter, width, labelled) =
            (*delimiter, columns.len(), matches!(columns[0], None | Some(Key::Name)));
        if comment.is_some_and(|rest| {
            !labelled || rest.starts_with(' ') || self.cells(text, delimiter, None).len() != width
        }) {
            return Row::Nothing;
        }
        let cells = self.cells(text, delimiter, Some(lines));
        Row::Record(Box::new(
            self.header.as_ref().map_or(Ok(Description::default()), |header| header.record(cells)),
        ))
    }

    fn header_in(&mut self, text: &str) -> Option<Header> {
        if !text.bytes().any(|c| c.is_ascii_alphabetic()) {
            return None;
        }
        DELIMITERS.into_iter().find_map(|delimiter| {
            // A key starts or ends a cell, so most rows are ruled out before they are split.
            let mut rough = text.split(|c: char| {
                c == char::from(delimiter) || c == '"' || delimiter == b' ' && c.is_whitespace()
            });
            let single = !text.trim().contains(char::from(delimiter));
            if !rough.any(|cell| Key::named(cell).is_some()) || single && delimiter != b',' {
                return None;
            }
            let cells = self.cells(text, delimiter, None);
            let columns: Vec<Option<Key>> = cells.iter().map(|cell| Key::named(cell)).collect();
            let keys = columns.iter().flatten().count();
            let whole = columns
                .iter()
                .flatten()
                .fold(self.flags.clone(), |all, &key| all.with(key, ""))
                .missing()
                .is_empty();
            let numbers = cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
            let convincing = match delimiter {
                _ if cells[0].starts_with('#') && cells[0].len() > 1 => false,
                b' ' => !text.starts_with('#') && whole && (keys == cells.len() || keys > 2),
                _ if numbers => whole && keys > 2,
                _ => whole && keys > 0 || keys > 1,
            };
            convincing.then_some(Header { delimiter, columns })
        })
    }

    /// The cells of a row, trimmed and unquoted.
    fn cells(
        &mut self,
        text: &str,
        delimiter: u8,
        mut more: Option<&mut Lines<'_>>,
    ) -> Vec<String> {
        let trimmed = |cell: &str| cell.trim().trim_matches('"').to_string();
        if !text.contains('"') {
            return match delimiter {
                b' ' => text.split_whitespace().map(trimmed).collect(),
                _ => text.split(char::from(delimiter)).map(trimmed).collect(),
            };
        }
        self.quoting.take_if(|(last, _)| *last != delimiter);
        let (_, reader) = self
            .quoting
            .get_or_insert_with(|| (delimiter, ReaderBuilder::new().delimiter(delimiter).build()));
        reader.reset();
        let (mut cells, mut cell, mut buffer) = (Vec::new(), Vec::new(), [0; 256]);
        let (mut input, mut used, mut total) = (format!("{text}\n"), 0, 0);
        loop {
            let (result, read, written) = reader.read_field(&input.as_bytes()[used..], &mut buffer);
            used += read;
            cell.extend(&buffer[..written]);
            match result {
                ReadFieldResult::OutputFull => {}
                ReadFieldResult::InputEmpty => {
                    total += used;
                    let Some((_, Ok(next))) =
                        more.as_mut().filter(|_| total <= MAX_LINE).and_then(|lines| lines.next())
                    else {
                        cells.push(UNCLOSED.into());
                        return cells;
                    };
                    (input, used) = (next + "\n", 0);
                }
                ReadFieldResult::Field { record_end: false } => {
                    cells.push(trimmed(&String::from_utf8_lossy(&std::mem::take(&mut cell))))
                }
                ReadFieldResult::Field { .. } | ReadFieldResult::End => {
                    cells.push(trimmed(&String::from_utf8_lossy(&cell)));
                    cells.retain(|cell| delimiter != b' ' || !cell.is_empty());
                    return cells;
                }
            }
        }
    }

    fn plain(&mut self, text: &str) -> Row {
        let text = text.split('#').next().unwrap_or_default().trim();
        let mut values = self.values(text);
        let numeric = values.iter().filter(|value| self.is_numeric(value)).count();
        let named = values
            .first()
            .is_some_and(|first| numeric < values.len() && named::lookup(first).is_some());
        let order = if self.claims && values.len() > 1 { values.pop() } else { None };
        let record = match (named, values.len()) {
            (true, 1) => Ok(Description::default().with(Key::Curve, values.remove(0))),
            _ if 2 * numeric <= values.len() + order.iter().len()
                && !text.starts_with(|c: char| c.is_ascii_digit())
                || self.is_wordy(text) =>
            {
                let error = InputError(format!(
                    "expected {}, or a header that names them, but found words",
                    self.expected()
                ));
                return Row::Prose { words: text.split_whitespace().count(), error };
            }
            _ => self.assign(text, values),
        };
        Row::Record(Box::new(record.map(|record| {
            order.into_iter().fold(record, |record, order| record.with(Key::Order, order))
        })))
    }

    fn is_numeric(&self, value: &str) -> bool {
        let hex = literal::is_hex(value) && (self.flags.hex || value.len() > 6);
        let polynomial = self.flags.has(Key::Modulus)
            && (value.chars().count() == 1 || value.contains(['^', '*', '+']));
        value.starts_with(|c: char| c.is_ascii_digit() || "-+([\u{2212}'=".contains(c))
            || hex
            || polynomial
    }

    /// A title that starts with a number, such as "2024 curves".
    fn is_wordy(&self, text: &str) -> bool {
        let is_word = |word: &&str| {
            word.len() > 2 && word.chars().all(char::is_alphabetic) && !literal::is_hex(word)
        };
        let words = || text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        words().filter(|word| word.starts_with(|c: char| c.is_ascii_digit())).count() == 1
            && words().skip(1).any(|word| is_word(&word))
    }

    /// The values of a plain line. A list in brackets is one value.
    fn values(&mut self, text: &str) -> Vec<String> {
        let separators = |c: char| c.is_whitespace() || c == ',' || c == ';';
        if let Some((start, end)) =
            text.find('[').zip(text.rfind(']')).filter(|(start, end)| start < end)
        {
            let parts = text[..start]
                .split(separators)
                .chain([&text[start..=end]])
                .chain(text[end + 1..].split(separators));
            return parts
                .map(|part| part.trim_matches('"'))
                .filter(|part| !part.is_empty())
                .map(Into::into)
                .collect();
        }
        let delimiter =
            DELIMITERS[..3].iter().copied().find(|&delimiter| text.contains(char::from(delimiter)));
        let mut cells = self.cells(text, delimiter.unwrap_or(b' '), None);
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells.retain(|cell| !cell.is_empty() || delimiter != Some(b'\t'));
        let fits = self.keys(cells.len().saturating_sub(self.claims.into())).is_some();
        if delimiter.is_none()
            || text.contains('"')
            || fits && !cells.iter().any(|cell| has_gap(cell))
        {
            return cells;
        }
        // Separators of several kinds. 1,009 stays whole, to be refused for what it is.
        let words = text.split(|c: char| c.is_whitespace() || c == ';');
        let split = words.flat_map(|word| {
            word.splitn(
                if literal::has_thousands(word, &[',']) && word != text { 1 } else { usize::MAX },
                ',',
            )
        });
        if cells.iter().any(String::is_empty) {
            cells
        } else {
            split.filter(|value| !value.is_empty()).map(Into::into).collect()
        }
    }

    /// What so many values on a plain line stand for: the keys that the flags leave out, or all of them.
    fn keys(&self, count: usize) -> Option<Vec<Key>> {
        let [first, second] = self.flags.form_or_default().coefficients();
        let all = vec![Key::P, first, second];
        if count == all.len() {
            return Some(all);
        }
        let unset = all.iter().copied().filter(|&key| !self.flags.has(key)).collect();
        let coefficients = if self.flags.has(Key::P) { vec![first, second] } else { Vec::new() };
        [self.flags.missing(), unset, coefficients]
            .into_iter()
            .find(|keys| count > 0 && keys.len() == count)
    }

    fn expected(&self) -> String {
        let keys = self.flags.missing().into_iter().chain(self.claims.then_some(Key::Order));
        format!("`{}`", keys.map(Key::name).collect::<Vec<_>>().join(" "))
    }

    fn assign(&self, text: &str, values: Vec<String>) -> Record {
        let keys = match values.last() {
            Some(last) if last.starts_with('[') => {
                [Key::P, Key::Ainvs].get(2usize.wrapping_sub(values.len())..).map(Vec::from)
            }
            _ => self.keys(values.len()),
        };
        let Some(keys) = keys else {
            let count =
                values.len() + usize::from(self.claims && text.contains([' ', '\t', ',', ';']));
            return refuse!(
                "expected {}, but found {count} value{}",
                self.expected(),
                if count == 1 { "" } else { "s" }
            );
        };
        fill(keys.into_iter().map(Some), values)
    }
}

/// The last cell of a row whose quote is never closed. No cell that was read can equal it.
const UNCLOSED: &str = "\"";

/// Whether two values stand in one cell, as against an expression with spaces in it.
fn has_gap(cell: &str) -> bool {
    let words: Vec<&str> = cell.split_whitespace().collect();
    let operator = |c: char| "+-*/^".contains(c);
    let gap = |pair: &[&str]| {
        !pair[0].ends_with(operator)
            && (pair[1].len() > 1 && pair[1].starts_with('-') || !pair[1].starts_with(operator))
    };
    !cell.starts_with("0x") && words.windows(2).any(gap)
}

fn fill(keys: impl Iterator<Item = Option<Key>>, cells: Vec<String>) -> Record {
    if cells.last().is_some_and(|cell| cell == UNCLOSED) {
        return refuse!("a quote is opened here and never closed");
    }
    let mut record = Description::default();
    for (key, cell) in keys
        .zip(cells)
        .filter_map(|(key, cell)| Some((key?, cell)))
        .filter(|(_, cell)| !cell.is_empty())
    {
        if record.has(key) {
            return refuse!("two columns are named {}: rename one", quoted(key.name()));
        }
        let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        if key != Key::Name && bracketed.is_some_and(|n| n.parse::<BigUint>().is_ok()) {
            return refuse!(
                "{} = {}: a spreadsheet may mean a negative number by that: write a minus sign, or drop the brackets",
                key.name(),
                quoted(&cell)
            );
        }
        record.set(key, cell);
    }
    Ok(record)
}

impl Header {
    fn record(&self, cells: Vec<String>) -> Record {
        if cells.iter().skip(self.columns.len()).any(|cell| !cell.is_empty()) {
            return refuse!(
                "the row has {} cells and the header {}: look for a thousands separator, or a list that needs quotes",
                cells.len(),
                self.columns.len()
            );
        }
        fill(self.columns.iter().copied(), cells)
    }
}
