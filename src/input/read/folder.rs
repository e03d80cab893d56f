//! Reads a folder as SafeCurves keeps a curve: a file for each value, so that the file `p` holds the prime.

use super::text::{self, Content};
use crate::input::Key;
use crate::input::error::{InputError, Result, refuse};
use crate::input::record::{Origin, Record, Word};
use std::path::Path;

/// The name of each file, and what it holds. (x1, y1) is the base point, l is its order, and h is the cofactor.
/// (x0, y0) generates the whole group.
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

/// The folder's curve, which is named after the folder.
pub(super) fn record(folder: &Path) -> Result<Record> {
    let mut record = Record::new(Origin::Assignments);
    // The names come from the listing, since some file systems do not tell a from A.
    for entry in std::fs::read_dir(folder).map_err(InputError::io)? {
        let entry = entry.map_err(InputError::io)?;
        if let Some(&(name, word)) = FILES.iter().find(|(name, _)| entry.file_name() == *name)
            && entry.path().is_file()
        {
            let file = std::fs::File::open(entry.path()).map_err(InputError::io)?;
            let Content::Text(mut text) = text::open(file)? else {
                return refuse!(Malformed, "the file {name} is not text");
            };
            let all_bytes = text.peek_until(|_| false).to_vec();
            record.push(word, text::decode(all_bytes).trim());
        }
    }
    if !record.has(Word::Key(Key::P)) {
        return refuse!(
            Io,
            "it is a folder, and has no file named p as those of SafeCurves do: name the files in it"
        );
    }
    // SafeCurves lists the primes that its proofs need, which saves factoring.
    let primes = folder.join("primes");
    if primes.is_file() {
        record.primes = Some(text::decode(std::fs::read(primes).map_err(InputError::io)?));
    }
    let full_path = folder.canonicalize().unwrap_or_default();
    Ok(record.with_optional(Key::Name, full_path.file_name().map(|name| name.to_string_lossy())))
}
