//! Takes a statement from a record: one text that gives the equation, and perhaps the field too.
//!
//! A statement is a sentence such as `y^2 = x^3 + ax + b mod p`, or a constructor such as
//! `EllipticCurve(GF(97), [2, 3])`. Its parts must agree with what the record's other words give.
//!
//! A *record* is the input for one curve. `self.record` has its texts under the *words* that their author chose, such
//! as `prime` or `n`. To *take* a text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. `Word::Synonym(k)` is any other
//! name for it. `self.flags` has the keys that the command line gives.
//!
//! The *parts* of a statement are the keys that it gives: `y^2 = x^3 + 7 mod 97` has an equation and a p. A record's
//! `definitions` are the other names that its input assigns, such as `N = 97`, each with its text.

use super::Reading;
use crate::input::error::{Result, quoted, refuse};
use crate::input::record::Word;
use crate::input::{Description, Key, number, script, statement};

/// The words under which an author may have put a statement, in place of what the word stands for.
const MAY_HOLD_STATEMENT: [Word; 4] = [
    Word::Key(Key::Curve),
    Word::Synonym(Key::Equation),
    Word::Synonym(Key::Ainvs),
    Word::Synonym(Key::Form),
];

impl<'a> Reading<'a> {
    /// Takes the parts of the record's statement, if it has one.
    pub(super) fn take_statement(&mut self) -> Result<()> {
        let Some(text) = self.find_statement() else { return Ok(()) };
        // In `{"curve": "y^2 = x^3 + 7"}`, the text has been taken for the name of a standard curve, which it is not.
        if self.found.get(Key::Curve) == Some(text) {
            self.found.remove(Key::Curve);
        }
        let parts = if script::has_constructor(text) {
            script::constructor(text, self.flags, self.found.get(Key::P))?
        } else {
            statement::cut(text)?
        };
        // `letters` are a constructor's names for the field's generators. `is_printout` says that the field is written
        // as Sage prints it, which hides the modulus. Both are needed when the field is built.
        self.found.letters.clone_from(&parts.letters);
        self.found.is_printout = parts.is_printout;
        for key in Key::ALL {
            self.take_part(key, &parts)?;
        }
        self.take_p_of_flags();
        // The equation may use these names.
        self.found.definitions.clone_from(&self.record.definitions);
        Ok(())
    }

    /// The text of the statement: one that the reader has recognised, or else one under a word such as `curve`.
    fn find_statement(&self) -> Option<&'a str> {
        let record = self.record;
        let is_statement =
            |text: &&str| statement::has_equation(text) || script::has_constructor(text);
        let mut other_texts = MAY_HOLD_STATEMENT.into_iter().flat_map(|word| record.all(word));
        record.get(Word::Statement).or_else(|| other_texts.find(is_statement))
    }

    /// Takes one key from the parts of a statement, if they have it. If the record has given the key already, the two
    /// texts must be the same, or it is an error. Only p is compared by its value, so that 97 agrees with 0x61.
    fn take_part(&mut self, key: Key, parts: &Description) -> Result<()> {
        let Some(mut text) = parts.get(key) else { return Ok(()) };
        if matches!(key, Key::P | Key::Q) {
            // "mod p" only refers to the key p.
            if number::tidy(text).to_lowercase() == "p" {
                return Ok(());
            }
            text = self.size_named(text).unwrap_or(text);
        }
        if let Some(earlier) = self.found.get(key) {
            let agrees =
                earlier == text || key == Key::P && self.integer(earlier) == self.integer(text);
            if !agrees {
                return refuse!(
                    Conflict,
                    "{} is given as {} and as {}: leave one out",
                    key.name(),
                    quoted(earlier),
                    quoted(text)
                );
            }
        }
        // A constructor has worked out the key's values as numbers, and its text is only for messages. `copy` keeps
        // those values, whereas `set` would store the text alone.
        if parts.values_of(key).is_some() {
            self.found.copy(key, parts);
        } else {
            self.found.set(key, text);
        }
        Ok(())
    }

    /// The text that the record gives to the name in "over GF(q)" or "mod N": `97` for `N`, if it has `N = 97`. `None`
    /// if it has no such name, as when `name` is a number already.
    fn size_named(&self, name: &str) -> Option<&'a str> {
        let record = self.record;
        if number::tidy(name).to_lowercase() == "q" && record.has(Word::Q) {
            return record.get(Word::Q);
        }
        let definition = record.definitions.iter().find(|known| known.name == name)?;
        Some(&definition.text)
    }

    /// Takes `--p` for a statement such as `… over GF(p^2)`, whose q is written in terms of p. The flags are merged
    /// into the record later, but that step never adds `--p` to a record that has a q.
    fn take_p_of_flags(&mut self) {
        if let Some(size) = self.found.get(Key::Q)
            && let Some(p) = self.flags.get(Key::P)
            && !self.found.has(Key::P)
            && number::words(size).any(|word| word == "p")
        {
            self.found.set(Key::P, p);
        }
    }
}
