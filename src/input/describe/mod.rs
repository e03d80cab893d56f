//! Decides what the words of a record mean, and so turns it into a description.
//!
//! A [`Record`] is the input for one curve. It has texts under the words that their author chose, such as `prime`, `q`
//! or `n`. A [`Description`] has them under keys, each of which has one meaning. `Word::Key(k)` is the very name of
//! the key k, and `Word::Synonym(k)` is another name for it. The flags of the command line are a description too, and
//! give what the record leaves out.
//!
//! The *parameters* are the keys of the field and the equation. The *claim* is what the input asserts of the curve:
//! its order, cofactor, base point and seed.
//!
//! The rule is to read all of a record rightly, or to return an error. Where a word has two meanings, the words around
//! it decide: `n = 163` is the degree of the field beside `p = 2`, and an order beside `p = 167`. A synonym whose
//! value cannot be what it stands for, as in `prime = yes`, is ignored.

mod base_point;
mod claim;
mod degree;
mod equation;
mod field;
mod hex;
mod modulus;
mod size;
mod statement;

use super::error::{Result, quoted, refuse};
use super::number::{self, Dialect};
use super::record::{Origin, Record, Word};
use super::{Description, Key, named};
use num_bigint::BigInt;

/// The description that a record gives, with the flags for what the record leaves out.
pub(super) fn describe(mut record: Record, flags: &Description) -> Result<Description> {
    // This rewrites with 0x each number that would otherwise be read in the wrong base.
    hex::settle_bases(&mut record, flags.hex)?;
    // `built` is set if a script's call such as `EllipticCurve(…)`, or a binary (DER) file, has given the field and
    // the equation already. The words then only add such things as a name, an order and a base point.
    let built = record.built.as_deref().cloned().unwrap_or_default();
    let mut reading = Reading { record: &record, flags, found: built.with_hex(flags.hex) };
    reading.take_keys()?;
    // Most records of a long batch are lines such as `97 2 3`, and skip the rest. A script whose base point has an
    // unknown value, as after `G = 8*G`, may not skip it: `take_claim` notes that the point could not be read.
    let is_all_plain = record.values.iter().all(|value| is_plain(value.word));
    if !is_all_plain || record.has_lost_base_point {
        reading.take_other_words()?;
    }
    let mut found = reading.found;
    // These need no interpreting. `primes` is a list of known primes that came with the curve.
    found.primes.clone_from(&record.primes);
    found.public_key = record.public_key.clone().or(found.public_key);
    found.is_script = record.is_script;
    // `Origin::Parameters` is a fixed format, such as EC parameters or a public key. It always has the whole field and
    // equation, so the flags add nothing to those.
    let is_complete = record.origin == Origin::Parameters;
    Ok(found.with_flags(flags, is_complete))
}

/// Whether the word is one of those that a plain line such as `97 2 3` gives. Such words leave nothing to decide.
fn is_plain(word: Word) -> bool {
    matches!(word, Word::Key(Key::P | Key::A | Key::B | Key::Ainvs | Key::Order))
}

/// A record that is being read. Each method named `take_…` moves some of its texts into `found`.
struct Reading<'a> {
    record: &'a Record,
    /// The flags of the command line.
    flags: &'a Description,
    /// What the record has given so far, without the flags.
    found: Description,
}

impl<'a> Reading<'a> {
    /// Takes the words that are the very names of keys. An empty text is skipped, and a key that comes twice is an
    /// error.
    fn take_keys(&mut self) -> Result<()> {
        for value in &self.record.values {
            let Word::Key(key) = value.word else { continue };
            // A script's constructor has said which field is meant, whatever a variable `degree` holds.
            let is_ignored = key == Key::Degree && self.record.built.is_some();
            if is_ignored || value.text.is_empty() {
                continue;
            }
            if self.found.has(key) {
                let name = key.name();
                return match self.record.origin {
                    Origin::Table => {
                        refuse!(Conflict, "two columns are named {}: rename one", quoted(name))
                    }
                    _ => refuse!(Conflict, "the key {name} comes twice: leave one out"),
                };
            }
            self.found.set(key, &value.text);
        }
        Ok(())
    }

    /// Takes the synonyms, and the words whose meaning depends on the rest of the record.
    fn take_other_words(&mut self) -> Result<()> {
        if self.record.built.is_none() {
            self.take_equation()?;
            self.take_field()?;
        }
        self.take_name();
        self.take_public_key();
        // A curve can be counted even if its claim cannot be read, so that error is kept for later.
        self.found.claim_fault = self.take_claim().err();
        Ok(())
    }

    /// Takes the label as `Key::Name`, if the record gives a curve by other words. If it does not, this looks for the
    /// name of a standard curve, which becomes `Key::Curve`: first under a word such as `oid` or `crv`
    /// (`Word::Standard`), and then in the label. A label that names no standard curve is then not taken.
    fn take_name(&mut self) {
        let record = self.record;
        let label = record.get(Word::Key(Key::Name)).or(record.get(Word::Synonym(Key::Name)));
        if self.found.has_parameters() || self.found.has(Key::Curve) {
            if let Some(label) = label {
                self.found.set(Key::Name, label);
            }
            return;
        }
        // With parameters in the flags, a row that is labelled P-256 is still the curve of the flags.
        let names_standard =
            |label: &&str| named::lookup(label).is_some() && !self.flags.has_parameters();
        if let Some(name) = record.get(Word::Standard).or(label.filter(names_standard)) {
            self.found.set(Key::Curve, name);
        }
    }

    /// Gives a key that has no value yet the number that stands under a synonym of it.
    fn take_synonym(&mut self, key: Key) -> Result<()> {
        if !self.found.has(key)
            && let Some(text) = self.only_number(Word::Synonym(key), key.name())?
        {
            self.found.set(key, text);
        }
        Ok(())
    }

    /// The text under this word for which `fits` is true, or `None` if there is no such text. Two such texts
    /// that differ are an error, whose message calls the word `name`.
    fn only(&self, word: Word, name: &str, fits: impl Fn(&str) -> bool) -> Result<Option<&'a str>> {
        let mut texts = self.record.all(word).filter(|text| fits(text));
        let first = texts.next();
        if texts.any(|text| Some(text) != first) {
            return refuse!(Conflict, "two keys give {name}, and they differ: leave one out");
        }
        Ok(first)
    }

    /// The [only](Self::only) text under this word that is meant as a number.
    fn only_number(&self, word: Word, name: &str) -> Result<Option<&'a str>> {
        self.only(word, name, |text| self.is_number(text))
    }

    /// Whether the text looks like a number, a formula or a list of them, as against prose. It may still be
    /// unreadable.
    fn is_number(&self, text: &str) -> bool {
        number::looks_numeric(text) || self.flags.hex && number::is_hex(text)
    }

    /// The value of a text, if it is a whole number. Errors are left for when the curve is built.
    fn integer(&self, text: &str) -> Option<BigInt> {
        number::evaluate(text, Dialect::integers(self.flags.hex)).ok()?.integer()
    }

    /// The value that the record has given to a key, if it is a whole number.
    fn found_integer(&self, key: Key) -> Option<BigInt> {
        self.integer(self.found.get(key)?)
    }

    /// The text of a key, from the record or else from the flags.
    fn given(&self, key: Key) -> Option<&str> {
        self.found.get(key).or(self.flags.get(key))
    }

    fn record_has_any(&self, words: &[Word]) -> bool {
        words.iter().any(|&word| self.record.has(word))
    }
}
