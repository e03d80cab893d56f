//! Where the curves come from: the flags, the arguments, files, or standard input.

use super::flags::InputFlags;
use anyhow::{Result, anyhow, bail};
use schoof::InputError;
use schoof::input::{Batch, Description, Item};
use std::path::{Path, PathBuf};

pub struct Sources<'a> {
    pub input: &'a InputFlags,
    pub flags: Description,
    /// The records have orders in them.
    pub claims: bool,
}

/// A file, by the name that messages give it, and something from it.
pub struct Sourced {
    pub source: std::sync::Arc<str>,
    pub item: Result<Item, InputError>,
}

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

impl Sources<'_> {
    /// The one curve of the flags or the arguments. `None` if there is a batch to read.
    pub fn single(&self) -> Result<Option<Description>> {
        let arguments = &self.input.arguments;
        let line = arguments
            .iter()
            .map(|argument| argument.to_string_lossy())
            .collect::<Vec<_>>()
            .join(" ");
        let shown: String = line.chars().take(60).collect();
        match (arguments.is_empty(), self.flags.missing().is_empty()) {
            (true, whole) => Ok(whole.then(|| self.flags.clone())),
            (false, true) => bail!(
                "the flags give a whole curve, so '{shown}' would not be read: leave out one or the other (a value with spaces needs quotes)"
            ),
            _ if arguments.iter().any(|path| {
                is_standard_input(path) || path.try_exists().unwrap_or(line.len() < 255)
            }) =>
            {
                Ok(None)
            }
            _ => {
                let only = self.configured(Batch::new(line.as_bytes(), &self.flags)).only();
                only.map(Some).map_err(|error| {
                    anyhow!("no file is named '{shown}', and it is no curve either: {error}")
                })
            }
        }
    }

    pub fn reads_standard_input(&self) -> bool {
        self.input.arguments.is_empty()
            || self.input.arguments.iter().any(|path| is_standard_input(path))
    }

    /// All that the files hold, in order.
    pub fn items(&self) -> impl Iterator<Item = Sourced> + Send {
        let files = if self.input.arguments.is_empty() {
            vec![PathBuf::from("-")]
        } else {
            self.input.arguments.clone()
        };
        files.into_iter().flat_map(move |path| {
            let (source, opened): (std::sync::Arc<str>, _) = match is_standard_input(&path) {
                true => ("standard input".into(), Ok(Batch::new(std::io::stdin(), &self.flags))),
                false => (path.to_string_lossy().into(), Batch::open(&path, &self.flags)),
            };
            let error = opened.as_ref().err().cloned();
            let items = opened.into_iter().flat_map(move |batch| self.configured(batch));
            items
                .map(Ok)
                .chain(error.map(Err))
                .map(move |item| Sourced { source: source.clone(), item })
        })
    }

    fn configured<'b>(&self, batch: Batch<'b>) -> Batch<'b> {
        let batch = batch.with_format(self.input.format());
        if self.claims { batch.with_claims() } else { batch }
    }
}
