//! The lines of words before the first curve, such as "Some test curves".
//!
//! Such a line may be a title, or a curve that is damaged. It gets no answer until a later line shows what the input is:
//!
//! | The line of words | Above a plain line, such as `97 2 3` | Above a table's header |
//! | --- | --- | --- |
//! | `Some test curves` | A note | No answer |
//! | `mycurve` | An error | No answer |
//! | `degree = 2` | An error | An error |
//!
//! Above a list of assignments, such as `p = 97`, the lines are that list's prose and get no answer here.

use super::document::clauses;
use super::{Context, Entry, Item};
use crate::input::error::{ErrorKind, InputError};
use crate::input::record::Word;
use crate::input::statement;

/// The note for a line that has been taken for a title.
pub(super) const NOTE: &str = "passed over as a title";

/// If more lines of words than this stand above plain lines, they are no titles, and get one error together.
const MOST_TITLES: usize = 64;

/// What a line of words looks like, which decides its answer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// An ordinary title, such as `Some test curves`.
    Sentence,
    /// Above plain lines, one word is more likely the name of a curve that we do not know.
    OneWord,
    /// A line such as `degree = 2`. It may be meant for the curves below, so it must not be passed over.
    Assignment,
}

impl Shape {
    fn of(text: &str) -> Self {
        if assigns(text) {
            Self::Assignment
        } else if text.split_whitespace().count() == 1 && !text.contains([':', '=']) {
            Self::OneWord
        } else {
            Self::Sentence
        }
    }
}

/// Whether the line gives a name a value that could matter to a curve.
fn assigns(text: &str) -> bool {
    let Some((name, value)) = clauses::code(text).split_once('=') else { return false };
    // These only lay out the data: Excel's `sep=;`, and the LMFDB's `data = [` and `columns = ["label", …]`.
    let is_layout = name == "sep"
        || value.trim_end_matches(['\\', '*', ' ']).ends_with('[')
        || value.trim_start().starts_with("[\"");
    let is_name = clauses::is_name(name.trim_end_matches([' ', ':'])) || Word::of(name).is_some();
    is_name && !is_layout && !statement::has_equation(text)
}

/// A line of words that waits for its answer.
struct Title {
    line: u64,
    shape: Shape,
}

/// The lines of words that wait, in the order of the input.
#[derive(Default)]
pub(super) struct Titles(Vec<Title>);

impl Titles {
    pub fn add(&mut self, line: u64, text: &str) {
        // One line beyond the limit is kept, to show that there are too many.
        if self.0.len() <= MOST_TITLES {
            self.0.push(Title { line, shape: Shape::of(text) });
        }
    }

    /// The number of the first line that waits, if any does.
    pub fn first_line(&self) -> Option<u64> {
        self.0.first().map(|title| title.line)
    }

    /// Drops the lines, which have turned out to be prose or part of a script.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Takes the lines and gives a note or an error for each, now that a plain line has followed them.
    pub fn answers_above_plain_line(&mut self, context: &Context<'_>) -> Vec<Item> {
        let titles = std::mem::take(&mut self.0);
        if titles.len() > MOST_TITLES {
            return vec![Item { line: titles[0].line, entry: Entry::Bad(context.words_error()) }];
        }
        let entry = |shape: Shape| match shape {
            Shape::Sentence => Entry::Note(NOTE),
            Shape::OneWord => Entry::Bad(context.words_error()),
            Shape::Assignment => Entry::Bad(stray_assignment()),
        };
        titles
            .into_iter()
            .map(|title| Item { line: title.line, entry: entry(title.shape) })
            .collect()
    }

    /// Takes the lines and gives an error for each that assigns, now that a header has followed them.
    pub fn answers_above_header(&mut self) -> Vec<Item> {
        let assignments = self.0.drain(..).filter(|title| title.shape == Shape::Assignment);
        assignments
            .map(|title| Item { line: title.line, entry: Entry::Bad(stray_assignment()) })
            .collect()
    }
}

fn stray_assignment() -> InputError {
    let message = "this line assigns something, but is no curve, and the curves below do not use it: give it as a flag, or put # in front";
    InputError::new(ErrorKind::Malformed, message)
}
