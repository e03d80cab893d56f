//! Batches: one curve after another, from input whose kind is recognised from its content.
//!
//! `text` decodes the bytes, `kind` says what each line is, and `reader` hands the line to the module for that kind.
//! Those modules only cut out a [`Record`], which is the names and texts of one curve as they were written. They leave
//! its meaning to `describe`.
//!
//! A *plain line* is a curve whose values have no names, such as `97 2 3`. Nothing is read ahead of a curve that stands
//! on one line, so a program can hold a conversation through a pair of pipes. Memory does not grow with the input.

mod catalogue;
mod cells;
mod document;
mod entry;
mod folder;
#[cfg(test)]
mod fuzz;
mod json;
mod kind;
mod pem;
mod plain;
mod printed;
mod public_key;
mod reader;
mod sentence;
mod single;
mod table;
#[cfg(test)]
pub(super) mod tests;
mod text;
mod titles;
mod whole;

pub use entry::{Entry, Format, Item};

use super::error::{InputError, Result};
use super::record::Record;
use super::script::Naming;
use super::syntax::Language;
use super::{Description, Key};
use document::markup::language_named;
use reader::Reader;
use std::io::Read;
use std::path::Path;
use text::{Content, Text};

/// The settings of a batch. The meaning of a line depends on these, and on the lines before it.
#[derive(Clone, Copy)]
struct Context<'a> {
    /// The defaults for what a record leaves out.
    flags: &'a Description,
    format: Format,
    /// Each plain line ends in the order that is claimed for its curve, as `97 2 3 100` does.
    lines_end_in_order: bool,
}

/// Where a batch's curves come from. No byte of a stream is read until the first item is asked for.
enum Source<'a> {
    /// A file or a stream of which nothing has been read yet.
    Bytes(Box<dyn Read + Send + 'a>),
    /// The one curve of a folder, which has a file for each value.
    Folder(Box<Record>),
    /// The reader that either of the other sources becomes when the first item is asked for.
    Opened(Box<Reader<'a>>),
}

/// The curves of a file or a stream. See [the module](crate::input) for an example.
pub struct Batch<'a> {
    context: Context<'a>,
    /// What the name of the file says about the language of a script in it.
    naming: Naming,
    source: Source<'a>,
}

impl<'a> Batch<'a> {
    /// `defaults` gives what a record leaves out, as the flags of the command line do.
    pub fn new(input: impl Read + Send + 'a, defaults: &'a Description) -> Self {
        let context = Context { flags: defaults, format: Format::Auto, lines_end_in_order: false };
        Self { context, naming: Naming::Unnamed, source: Source::Bytes(Box::new(input)) }
    }

    /// From a file, or from a folder as SafeCurves keeps a curve.
    ///
    /// # Errors
    ///
    /// If it cannot be opened.
    pub fn open(path: &Path, defaults: &'a Description) -> std::result::Result<Self, InputError> {
        if path.is_dir() {
            let source = Source::Folder(Box::new(folder::record(path)?));
            return Ok(Self { source, ..Self::new(std::io::empty(), defaults) });
        }
        let file = std::fs::File::open(path).map_err(InputError::io)?;
        Ok(Self::new(file, defaults).with_file_name(path))
    }

    /// The batch, from a file of this name. If it is a script, an ending such as `.sage` or `.gp` names its language.
    ///
    /// ```
    /// use schoof::input::{Batch, Description};
    ///
    /// let script = "from sage.all import *\nE = EllipticCurve(GF(1009), [2, 5^3])";
    /// let defaults = Description::new();
    /// let found = Batch::new(script.as_bytes(), &defaults).with_file_name("curve.py".as_ref()).only()?;
    /// assert_eq!(found.reading().unwrap(), "y² = x³ + 2x + 6 over F_1009");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    #[must_use]
    pub fn with_file_name(mut self, path: &Path) -> Self {
        let language = match path.extension().and_then(|ending| ending.to_str()) {
            Some("m" | "mag") => Some(Language::Magma),
            ending => ending.and_then(language_named),
        };
        self.naming = language.map_or(Naming::Unnamed, Naming::Name);
        self
    }

    /// The batch, read as this format whatever its content looks like.
    #[must_use]
    pub fn with_format(mut self, format: Format) -> Self {
        self.context.format = format;
        self
    }

    /// The batch, where each plain line ends in the order that is claimed for its curve, as `97 2 3 100` does.
    /// This has no effect if the defaults give an order.
    #[must_use]
    pub fn with_claims(mut self) -> Self {
        self.context.lines_end_in_order = !self.context.flags.has(Key::Order);
        self
    }

    /// The reader of a source. A folder and a DER file have no lines, so their records are handed to it at once.
    fn reader_of(&self, source: Source<'a>) -> Box<Reader<'a>> {
        let no_text = || Text::new(std::io::empty());
        let (text, records): (_, Vec<Result<Record>>) = match source {
            Source::Opened(reader) => return reader,
            Source::Folder(record) => (no_text(), vec![Ok(*record)]),
            Source::Bytes(input) => match text::open(input) {
                Ok(Content::Text(text)) => (text, Vec::new()),
                Ok(Content::Der(bytes)) => (no_text(), pem::der(&bytes)),
                Err(error) => (no_text(), vec![Err(error)]),
            },
        };
        let mut reader = Box::new(Reader::new(self.context, text, self.naming));
        for record in records {
            reader.push(1, record);
        }
        reader
    }
}

impl Iterator for Batch<'_> {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        // `reader_of` needs to own the source, so an empty one stands in for it meanwhile.
        let placeholder = Source::Bytes(Box::new(std::io::empty()));
        let source = std::mem::replace(&mut self.source, placeholder);
        let mut reader = self.reader_of(source);
        let item = reader.next_item();
        self.source = Source::Opened(reader);
        item
    }
}

impl std::fmt::Debug for Batch<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let line = if let Source::Opened(reader) = &self.source { reader.text.line } else { 1 };
        out.debug_struct("Batch").field("line", &line).finish_non_exhaustive()
    }
}
