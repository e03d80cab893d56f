//! The keys of one curve: whether they are whole, and the record that they make.

use super::gather::{Setting, is_whole, parameter, value};
use crate::input::describe::describe;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Definition, Dialect};
use crate::input::record::{Origin, Record, UNREADABLE, Word};
use crate::input::script::Mention;
use crate::input::{Description, Form, Key, statement};
use std::collections::{BTreeMap, HashMap};

/// The keys of one curve.
#[derive(Clone, Default)]
pub(super) struct Keys {
    /// At most one for each word.
    pub entries: Vec<Entry>,
    /// What an equation could use.
    pub values: HashMap<String, Result<String>>,
    /// Whether the entries are those of a whole curve, if that has been worked out since one was added.
    pub is_whole: Option<bool>,
    /// A name for the base point has been given a value that is unknown.
    pub has_unknown_point: bool,
    /// The name of the base point had a value, and has been given another, which the entries do not show.
    pub has_lost_point: bool,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub mention: Mention,
    /// A blank line is before it.
    pub opens_paragraph: bool,
    /// It is unknown, and had a value before.
    pub is_lost: bool,
    /// It is the field of the curve before, until this one gives its own.
    pub is_inherited: bool,
}

impl Keys {
    pub fn insert(&mut self, mention: Mention, opens_paragraph: bool) {
        if mention.word != Some(Word::Statement)
            && mention.field.as_ref().is_none_or(|_| mention.word != Some(Word::Field))
        {
            self.values.insert(mention.name.clone(), mention.text.clone());
        }
        match self.entries.iter_mut().find(|old| old.mention.word == mention.word) {
            Some(old) => {
                old.is_lost = mention.text.is_err() && (old.is_lost || old.mention.text.is_ok());
                (old.mention, old.is_inherited) = (mention, false);
            }
            None if mention.word.is_some() => {
                self.entries.push(Entry {
                    mention,
                    opens_paragraph,
                    is_lost: false,
                    is_inherited: false,
                });
                self.is_whole = None;
            }
            None => {}
        }
    }

    /// Notes what a new value for the base point says of these keys, whether it becomes an entry or not.
    pub fn note_base_point(&mut self, point: &Mention, setting: &Setting<'_>) {
        self.has_unknown_point |= point.text.is_err();
        let is_changed =
            |old: &Entry| old.mention.name == point.name && old.mention.text != point.text;
        // In a list, a second point that is known belongs to the next curve.
        let may_be_same_curve = setting.is_program || point.text.is_err();
        self.has_lost_point |= may_be_same_curve && self.entries.iter().any(is_changed);
    }

    fn equation(&self) -> Option<&str> {
        self.entries
            .iter()
            .find(|entry| entry.mention.word == Some(Word::Statement))?
            .mention
            .text
            .as_deref()
            .ok()
    }

    /// Whether the name has had a value, and the equation may have used it.
    pub fn needs_again(&self, name: &str) -> bool {
        /// An equation of any length would make this take quadratic time.
        const SEARCHED: usize = 4096;
        self.values.contains_key(name)
            && self.equation().is_some_and(|text| text.len() > SEARCHED || text.contains(name))
    }

    /// Whether they would be a whole curve if all their values were known.
    pub fn is_whole(&mut self, setting: &Setting<'_>) -> bool {
        let entries = &self.entries;
        *self
            .is_whole
            .get_or_insert_with(|| is_whole(&record(entries, Some("1"), setting), setting.flags))
    }

    /// Refuses a curve that rests on an unknown value, or that the lines around it cast doubt on.
    pub fn checked(
        &self,
        older: &HashMap<String, Result<String>>,
        setting: &Setting<'_>,
    ) -> Result<Record> {
        let mut record = record(&self.entries, None, setting);
        record.has_lost_base_point = self.has_lost_point;
        if self.has_unknown_point {
            record.push(Word::BASE_POINT, UNREADABLE);
        }
        let found = describe(record.clone(), setting.flags);
        let lacks_key = !found.as_ref().is_ok_and(|found| found.missing().is_empty());
        let has_own = |key: Key| {
            self.entries
                .iter()
                .any(|entry| entry.mention.text.is_ok() && parameter(&entry.mention) == Some(key))
        };
        for Entry { mention, is_lost, .. } in &self.entries {
            let is_needed = match mention.word {
                Some(Word::Key(
                    Key::P | Key::A | Key::B | Key::Ainvs | Key::Modulus | Key::Form,
                )) => self.equation().is_none() || parameter(mention) == Some(Key::P),
                Some(Word::Key(Key::D)) => !has_own(Key::B) && self.equation().is_none(),
                Some(Word::Q | Word::Field | Word::Synonym(Key::P)) => !has_own(Key::P),
                _ => {
                    parameter(mention).is_some() && (lacks_key || *is_lost)
                        || mention.word == Some(Word::Key(Key::Degree))
                }
            };
            if is_needed {
                mention.text.clone()?;
            }
        }
        record.definitions = self.definitions(older)?;
        let Ok(found) = found else { return Ok(record) };
        self.check_form(&found, setting)?;
        let number =
            |key: Key| number::integer("", found.get(key)?, Dialect::integers(found.hex)).ok();
        let is_too_long = |key: &Key| {
            self.entries.iter().any(|entry| {
                setting.joined.contains(&entry.mention.line)
                    && parameter(&entry.mention) == Some(*key)
            }) && !found.has(Key::Modulus)
                && number(Key::P).is_some_and(|p| number(*key) >= Some(p))
        };
        match [Key::A, Key::B, Key::D].into_iter().find(is_too_long) {
            Some(key) => refuse!(
                Ambiguous,
                "{} = {}: with the lines after it, it is larger than p: put each value on one line",
                key.name(),
                quoted(found.get(key).unwrap_or_default())
            ),
            None => Ok(record),
        }
    }

    fn check_form(&self, found: &Description, setting: &Setting<'_>) -> Result<()> {
        let Some(other) =
            setting.other_form.filter(|_| found.missing().is_empty() || found.has(Key::A))
        else {
            return Ok(());
        };
        let has_form_key = self.entries.iter().any(|entry| {
            parameter(&entry.mention) == Some(Key::Form)
                && entry.mention.text.as_ref().is_ok_and(|text| text.parse::<Form>().is_ok())
        });
        let is_stated = has_form_key
            || setting.flags.has(Key::Form)
            || [Key::Equation, Key::Ainvs].into_iter().any(|key| found.has(key))
            || found.has(Key::Curve) && !found.has(Key::A)
            || found.has(Key::Form) && other.is_edwards
            || found.has(Key::Modulus) && found.get(Key::P).is_some_and(|p| p == "2");
        match is_stated {
            true => Ok(()),
            false if other.is_doubt => refuse!(
                Ambiguous,
                "line {} uses a or b in a way that is not understood, so they may not be those of y^2 = x^3 + ax + b: leave that line out, or give --form",
                other.line
            ),
            false => refuse!(
                Ambiguous,
                "line {} speaks of another form than y^2 = x^3 + ax + b: say which form is meant, with --form",
                other.line
            ),
        }
    }

    /// The values of the names in the equation. Names may stand side by side there, as in `Ax^2`.
    fn definitions(&self, older: &HashMap<String, Result<String>>) -> Result<Vec<Definition>> {
        const LONGEST_NAME: usize = 12;
        let parts = self.equation().map(statement::cut).transpose()?.unwrap_or_default();
        let texts = [Key::Equation, Key::P, Key::Q].into_iter().filter_map(|key| parts.get(key));
        let mut used = BTreeMap::new();
        for word in texts.flat_map(number::names) {
            let starts = word.char_indices().map(|(start, _)| start);
            let pieces = starts.flat_map(|start| {
                (1..=LONGEST_NAME).filter_map(move |length| word.get(start..start + length))
            });
            for name in pieces.filter(|name| !["x", "y", "X", "Y"].contains(name)) {
                used.extend(self.values.get(name).or(older.get(name)).map(|text| (name, text)));
            }
        }
        used.into_iter()
            .map(|(name, text)| Ok(Definition { name: name.into(), text: text.clone()? }))
            .collect()
    }
}

/// The record of the entries whose values are known. The others get the stand-in, if there is one.
fn record(entries: &[Entry], stand_in: Option<&str>, setting: &Setting<'_>) -> Record {
    let mentions = || entries.iter().map(|entry| &entry.mention);
    let p =
        mentions().find(|mention| parameter(mention) == Some(Key::P) && mention.field.is_none());
    // The coefficients know their field. A field by itself counts if it has no rival, or extends it.
    let of_coefficient = mentions()
        .filter(|mention| mention.word != Some(Word::Field))
        .filter_map(|mention| mention.field.as_ref());
    let by_itself = mentions()
        .filter_map(|mention| mention.field.as_ref())
        .find(|field| p.is_none() || field.has(Key::Q));
    let field = of_coefficient.max_by_key(|field| field.has(Key::Q)).or(by_itself);
    let mut record = Record {
        is_script: setting.is_program,
        says_power_of_p: setting.has_power_of_p,
        ..Record::new(Origin::Assignments)
    };
    for mention in mentions() {
        let is_replaced = match mention.word {
            Some(Word::Field) if mention.field.is_some() => true,
            Some(
                Word::Key(Key::P | Key::Modulus) | Word::Synonym(Key::P | Key::Q | Key::Modulus),
            ) => field.is_some(),
            // In a program it is far more often a message, or a slope.
            Some(Word::M) => {
                setting.is_program
                    && !setting.has_power_of_p
                    && p.is_some_and(|p| p.text.as_ref().is_ok_and(|p| p != "2" && p != "3"))
            }
            _ => false,
        };
        match (value(mention), mention.word.zip(stand_in)) {
            _ if is_replaced => {}
            (Some(value), _) => record.values.push(value),
            (None, Some((word, text))) if word.parameter() != Some(Key::Form) => {
                record.push(word, text)
            }
            (None, _) => {}
        }
    }
    for key in [Key::P, Key::Q, Key::Modulus] {
        field
            .and_then(|field| field.get(key))
            .into_iter()
            .for_each(|text| record.push(Word::Key(key), text));
    }
    record
}
