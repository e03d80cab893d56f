//! A folder as SafeCurves keeps a curve: a file for each value, named for its key.

use super::text::{self, Content};
use crate::input::Key;
use crate::input::error::{InputError, Result, refuse};
use crate::input::record::{Origin, Record, Word};
use std::path::Path;

/// (x1, y1) is the base point. (x0, y0) generates the whole group.
const FILES: [(&str, Word); 14] = [
    ("p", Word::Key(Key::P)),
    ("shape", Word::Key(Key::Form)),
    ("a", Word::Key(Key::A)),
    ("A", Word::Key(Key::A)),
    ("b", Word::Key(Key::B)),
    ("B", Word::Key(Key::B)),
    ("c", Word::Synonym(Key::C)),
    ("d", Word::Key(Key::D)),
    ("l", Word::Subgroup),
    ("h", Word::H),
    ("x0", Word::X0),
    ("y0", Word::Y0),
    ("x1", Word::Gx),
    ("y1", Word::Gy),
];

pub(super) fn record(folder: &Path) -> Result<Record> {
    let io = |error: std::io::Error| InputError::io(&error);
    let mut record = Record::new(Origin::Assignments);
    // The names come from the listing, since some file systems do not tell a from A.
    for entry in std::fs::read_dir(folder).map_err(io)? {
        let entry = entry.map_err(io)?;
        let Some(&(name, word)) =
            FILES.iter().find(|(name, _)| entry.file_name() == *name && entry.path().is_file())
        else {
            continue;
        };
        let Content::Text(mut text) = text::open(std::fs::File::open(entry.path()).map_err(io)?)?
        else {
            return refuse!(Malformed, "the file {name} is not text");
        };
        record.push(word, text::decode(text.peek_until(|_| false).to_vec()).trim());
    }
    if !record.has(Word::Key(Key::P)) {
        return refuse!(
            Io,
            "it is a folder, and has no file named p as those of SafeCurves do: name the files in it"
        );
    }
    let primes = Some(folder.join("primes"))
        .filter(|path| path.is_file())
        .map(std::fs::read)
        .transpose()
        .map_err(io)?;
    record.primes = primes.map(text::decode);
    let name = folder
        .canonicalize()
        .ok()
        .and_then(|path| Some(path.file_name()?.to_string_lossy().into_owned()));
    Ok(name.into_iter().fold(record, |record, name| record.with(Key::Name, name)))
}
