//! Where the curves of a run come from.
//!
//! A *single* curve is given by the flags (`--p 97 --a 2 --b 3`) or by the arguments (`97 2 3`). Otherwise there is a
//! *batch*, which is read from the files that the arguments name, or from standard input. An *item* is one piece of
//! a batch: a curve, a faulty line, or a note from the reader.

use super::flags::InputFlags;
use super::output::complain;
use anyhow::{Result, anyhow, bail};
use schoof::InputError;
use schoof::input::{Batch, Description, Entry, Item};
use std::fs::File;
use std::io::{BufReader, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The input of one run.
pub struct Sources<'a> {
    pub input: &'a InputFlags,
    /// The flags that describe a curve. In a batch they supply what a line leaves out, as `--p 97` does for `2 3`.
    pub flags: Description,
    /// Whether each curve comes with a claimed order, as for `verify`. A plain line may then end in it: `97 2 3 100`.
    pub claims: bool,
}

/// An item of a batch, with the name that messages give its file.
pub struct Sourced {
    pub source: Arc<str>,
    /// The error is that the file cannot be opened.
    pub item: Result<Item, InputError>,
}

impl Sourced {
    pub fn description(&self) -> Option<&Description> {
        if let Entry::Curve(description) = &self.item.as_ref().ok()?.entry {
            Some(description)
        } else {
            None
        }
    }
}

const READ_BYTES: usize = 1 << 16;

/// A buffered reader that calls `before_waiting` before each read that could block.
struct AnnouncedReads<'a> {
    input: BufReader<Box<dyn Read + Send>>,
    before_waiting: &'a (dyn Fn() + Sync),
}

impl Read for AnnouncedReads<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        if self.input.buffer().is_empty() {
            (self.before_waiting)();
        }
        self.input.read(out)
    }
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Sources<'_> {
    /// The one curve of the flags or the arguments. `None` if there is a batch to read.
    pub fn single(&self) -> Result<Option<Description>> {
        /// How much of the arguments a message repeats.
        const MOST_QUOTED_CHARS: usize = 60;
        const FILE_NAME_LIMIT: usize = 255;
        let arguments = &self.input.arguments;
        let flags_are_whole = self.flags.missing().is_empty();
        if arguments.is_empty() {
            return Ok(flags_are_whole.then(|| self.flags.clone()));
        }
        let words: Vec<_> = arguments.iter().map(|argument| argument.to_string_lossy()).collect();
        let line = words.join(" ");
        let shown: String = line.chars().take(MOST_QUOTED_CHARS).collect();
        if flags_are_whole {
            bail!(
                "the flags give a whole curve, so '{shown}' would not be read: leave out one or the other (a value with spaces needs quotes)"
            );
        }
        // The system may be unable to say whether a file exists, as when the name is too long. The argument is then
        // taken for a file only if the line is short enough to be a file's name.
        let fits_a_file_name = line.len() < FILE_NAME_LIMIT;
        let is_source = |path: &PathBuf| {
            is_standard_input(path) || path.try_exists().unwrap_or(fits_a_file_name)
        };
        if arguments.iter().any(is_source) {
            return Ok(None);
        }
        let only = self.configured(Batch::new(line.as_bytes(), &self.flags)).only();
        only.map(Some).map_err(|error| {
            anyhow!("no file is named '{shown}', and it is no curve either: {error}")
        })
    }

    fn reads_standard_input(&self) -> bool {
        self.input.arguments.is_empty()
            || self.input.arguments.iter().any(|path| is_standard_input(path))
    }

    /// The items of all the files, in order. `before_waiting` is called before each step that could block: opening
    /// a file, or reading more of it.
    pub fn items<'s>(
        &'s self,
        before_waiting: &'s (dyn Fn() + Sync),
    ) -> impl Iterator<Item = Sourced> + Send + 's {
        let files = if self.input.arguments.is_empty() {
            vec![PathBuf::from("-")]
        } else {
            self.input.arguments.clone()
        };
        files.into_iter().flat_map(move |path| {
            before_waiting();
            let source: Arc<str> = if is_standard_input(&path) {
                "standard input".into()
            } else {
                path.to_string_lossy().into()
            };
            // A file gives either its items, or one error if it cannot be opened.
            let opened = self.open(&path, before_waiting);
            let error = opened.as_ref().err().cloned();
            let items = opened.into_iter().flat_map(move |batch| self.configured(batch));
            let items_or_error = items.map(Ok).chain(error.map(Err));
            items_or_error.map(move |item| Sourced { source: source.clone(), item })
        })
    }

    fn open<'s>(
        &'s self,
        path: &Path,
        before_waiting: &'s (dyn Fn() + Sync),
    ) -> Result<Batch<'s>, InputError> {
        let batch_of = |input: Box<dyn Read + Send>| {
            let input = BufReader::with_capacity(READ_BYTES, input);
            Batch::new(AnnouncedReads { input, before_waiting }, &self.flags)
        };
        if is_standard_input(path) {
            Ok(batch_of(Box::new(std::io::stdin())))
        } else if let Ok(file) = File::open(path)
            && !path.is_dir()
        {
            Ok(batch_of(Box::new(file)).with_file_name(path))
        } else {
            // The library reads a folder, or says why the path cannot be read.
            Batch::open(path, &self.flags)
        }
    }

    /// Fails if the batch would have to be typed at the keyboard, since the user has then probably forgotten the curve.
    pub fn expect_batch(&self, example: &str) -> Result<()> {
        if self.reads_standard_input() && std::io::stdin().is_terminal() {
            Err(self.no_curve(example))
        } else {
            Ok(())
        }
    }

    /// Reports a batch with no curves. That is only a remark, unless the flags give part of a curve and no file was
    /// named. With `--p 97 --a 2` alone, the user has probably forgotten `--b`, and that is an error.
    pub fn found_nothing(&self, example: &str) -> Result<()> {
        if self.input.arguments.is_empty() && self.flags.has_parameters() {
            return Err(self.no_curve(example));
        }
        complain("the input has no curve in it");
        Ok(())
    }

    /// The error that no curve was given. `example` is a subcommand with its arguments.
    fn no_curve(&self, example: &str) -> anyhow::Error {
        let missing: Vec<String> =
            self.flags.missing().iter().map(|key| format!("--{}", key.name())).collect();
        anyhow!(
            "no curve: give {}, or a name or an equation, or curves in a file or a pipe\n  usage: schoof {example} (see schoof {} --help)",
            missing.join(" and "),
            example.split(' ').next().unwrap_or_default()
        )
    }

    /// The batch, set to follow `--input-format` and to expect claimed orders if there are any.
    fn configured<'b>(&self, batch: Batch<'b>) -> Batch<'b> {
        let batch = batch.with_format(self.input.format());
        if self.claims { batch.with_claims() } else { batch }
    }
}
