//! The assignments that belong to one curve, and the [`Record`] that they make if nothing casts doubt on them.
//!
//! Each assignment is a *mention* ([`Mention`]): a name, its line, and its value, which is an error if it is unknown.
//! A *key* is a name that says something about a curve, such as `p`, `b` or `order`, and an equation counts as one too.
//! A key's *word* ([`Word`]) is its meaning, which `a` and `A` share. A *parameter* is a key that gives a part of the
//! field or the equation, as against a claim such as the order. Keys are *whole* if no parameter is missing.
//!
//! `Word::Key(k)` is the very name of k, `Word::Synonym(k)` is another name for it, and `Word::Statement` is the word
//! of an equation. A mention's `field` is set if its value is a field, as in `F = GF(97)`, or lies in one, as in
//! `a = F(2)`. A record holds texts under words. `describe` decides what those words mean, adds the flags of the
//! command line, and gives a [`Description`], whose `missing()` lists the parameters that it lacks.

use super::surroundings::Surroundings;
use crate::input::base::Base;
use crate::input::describe::describe;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Definition, Dialect};
use crate::input::record::{Origin, Record, UNREADABLE, Value, Word};
use crate::input::script::Mention;
use crate::input::{Description, Form, Key, statement};
use std::collections::{BTreeMap, HashMap};

/// The value of each name, or the reason why it is unknown.
pub(super) type NamedValues = HashMap<String, Result<String>>;

/// The keys of one curve.
#[derive(Default)]
pub(super) struct Keys {
    /// One for each word, in the order in which the words first came.
    pub entries: Vec<Entry>,
    /// The names that an equation could use, whether they are keys or not: the `k` of `y^2 = x^3 + k`.
    pub values: NamedValues,
    /// The answer of [`Self::is_whole`], if it has been asked since the last new word.
    cached_is_whole: Option<bool>,
    /// A name for the base point has been given an unknown value, as in `G = E.lift_x(9)`.
    has_unknown_point: bool,
    /// The name of the base point had a value and has been given another, so its entry may be out of date.
    has_changed_point: bool,
}

#[derive(Clone)]
pub(super) struct Entry {
    /// The last mention of the word.
    pub mention: Mention,
    /// The word first came after a blank line, or at the start of a dictionary or of a call's named arguments.
    pub opens_paragraph: bool,
    /// The value is unknown now, and an earlier one was known.
    pub has_become_unknown: bool,
    /// The entry is a copy from the field of the curve before, and stands only until this curve gives its own.
    pub is_provisional: bool,
}

impl Keys {
    /// The entry for this word. A name that is no key has `None` for its word, and never has an entry.
    pub fn entry(&self, word: Option<Word>) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.mention.word == word)
    }

    /// Adds the mention, in the place of any earlier one with the same word.
    pub fn insert(&mut self, mention: Mention, opens_paragraph: bool) {
        let is_equation = mention.word == Some(Word::Statement);
        if !is_equation && !is_built_field(&mention) {
            self.values.insert(mention.name.clone(), mention.text.clone());
        }
        if let Some(entry) =
            self.entries.iter_mut().find(|entry| entry.mention.word == mention.word)
        {
            let was_ever_known = entry.has_become_unknown || entry.mention.text.is_ok();
            entry.has_become_unknown = was_ever_known && mention.text.is_err();
            entry.is_provisional = false;
            entry.mention = mention;
        } else if mention.word.is_some() {
            self.entries.push(Entry {
                mention,
                opens_paragraph,
                has_become_unknown: false,
                is_provisional: false,
            });
            self.cached_is_whole = None;
        }
    }

    /// Notes whether a new value for the base point leaves this curve's point in doubt. It is called even for a
    /// mention that is then dropped.
    pub fn note_base_point(&mut self, point: &Mention, around: &Surroundings<'_>) {
        self.has_unknown_point |= point.text.is_err();
        let is_changed =
            |entry: &Entry| entry.mention.name == point.name && entry.mention.text != point.text;
        // In a plain list, a second `G` with a known value is the next curve's, and says nothing about this one.
        let belongs_to_next_curve = !around.is_program && point.text.is_ok();
        if !belongs_to_next_curve && self.entries.iter().any(is_changed) {
            self.has_changed_point = true;
        }
    }

    fn equation(&self) -> Option<&str> {
        self.entry(Some(Word::Statement))?.mention.text.as_deref().ok()
    }

    /// Whether the name has a value here, and there is an equation that may use it.
    pub fn equation_may_use(&self, name: &str) -> bool {
        /// A longer equation is taken to use every name, since a search for each would take quadratic time.
        const LONGEST_SEARCHED: usize = 4096;
        let may_use = |equation: &str| equation.len() > LONGEST_SEARCHED || equation.contains(name);
        self.values.contains_key(name) && self.equation().is_some_and(may_use)
    }

    /// Whether no parameter is missing. A parameter whose value is unknown is not missing.
    pub fn is_whole(&mut self, around: &Surroundings<'_>) -> bool {
        *self.cached_is_whole.get_or_insert_with(|| Self::would_be_whole(&self.entries, around))
    }

    /// Whether these entries alone would be a whole curve, if all their values were known.
    pub fn would_be_whole(entries: &[Entry], around: &Surroundings<'_>) -> bool {
        is_whole(&record_of(entries, UnknownValues::TakeAsOne, around), around.flags)
    }

    /// The curve's record, or an error if the curve rests on an unknown value or the text casts doubt on it.
    /// `older_values` has the names that were assigned beside earlier curves.
    pub fn checked_record(
        &self,
        older_values: &NamedValues,
        around: &Surroundings<'_>,
    ) -> Result<Record> {
        let mut record = record_of(&self.entries, UnknownValues::LeaveOut, around);
        record.has_lost_base_point = self.has_changed_point;
        let point = self.entry(Some(Word::BASE_POINT));
        record.states_base_point = point.is_some_and(|point| states_base_point(&point.mention));
        if self.has_unknown_point {
            // This text reads as no point. It tells `inspect` and `verify` that there is a base point which we lack.
            record.push(Word::BASE_POINT, UNREADABLE);
        }
        if self.lines_of_parameters().any(|line| around.hex_lines.contains(&line)) {
            // A remark such as `All values are in hex` holds for a parameter, and `describe` must know of it.
            record.push(Word::AllInHex, "hex");
        }
        let described = describe(record.clone(), around.flags);
        let known_values_suffice = described.as_ref().is_ok_and(|curve| curve.missing().is_empty());
        for entry in &self.entries {
            if let Err(why_unknown) = &entry.mention.text
                && self.is_needed(entry, known_values_suffice)
            {
                return Err(why_unknown.clone());
            }
        }
        record.definitions = self.definitions(older_values)?;
        // If `describe` has failed, it will fail again when the reader describes the record, and is reported then.
        if let Ok(curve) = described {
            self.check_form(&curve, around)?;
            self.check_field(&curve, around)?;
            self.check_wrapped_values(&curve, around)?;
        }
        Ok(record)
    }

    fn lines_of_parameters(&self) -> impl Iterator<Item = u32> {
        let mentions = self.entries.iter().map(|entry| &entry.mention);
        mentions.filter(|mention| parameter(mention).is_some()).map(|mention| mention.line)
    }

    /// Refuses the curve if the text puts it over an extension, and nothing says which.
    fn check_field(&self, curve: &Description, around: &Surroundings<'_>) -> Result<()> {
        let Some(p) = curve.get(Key::P) else { return Ok(()) };
        let last_line = self.lines_of_parameters().max().unwrap_or_default();
        let Some(line) = around.field_remarks.line_of_extension(p, last_line) else {
            return Ok(());
        };
        let is_given = curve.has_any(&Key::EXTENSION);
        let equation_has_field = self
            .equation()
            .is_some_and(|text| statement::cut(text).is_ok_and(|parts| parts.has_field()));
        // With `m = 1`, the field GF(p^m) is the prime field.
        let has_degree_one =
            self.entry(Some(Word::M)).is_some_and(|m| m.mention.text.as_deref() == Ok("1"));
        // A curve that lacks a parameter passes here, since it gets an error of its own later.
        if is_given || equation_has_field || has_degree_one || !curve.missing().is_empty() {
            return Ok(());
        }
        refuse!(
            Ambiguous,
            "line {line} speaks of an extension field, and no key gives one: give --modulus or --degree, or --degree 1 if the curve is over F_p"
        )
    }

    /// Whether the count needs the value of this entry, so that the curve must be refused if it is unknown.
    /// `known_values_suffice` says that the keys with known values make a whole curve by themselves.
    fn is_needed(&self, entry: &Entry, known_values_suffice: bool) -> bool {
        let is_known = |key: Key| {
            let mut mentions = self.entries.iter().map(|entry| &entry.mention);
            mentions.any(|mention| mention.text.is_ok() && parameter(mention) == Some(key))
        };
        // An equation needs only the names that stand in it, and `definitions` checks those.
        let has_equation = self.equation().is_some();
        match entry.mention.word {
            Some(Word::Key(Key::P | Key::Degree)) => true,
            Some(Word::Key(Key::A | Key::B | Key::Ainvs | Key::Modulus | Key::Form)) => {
                !has_equation
            }
            // Edwards' form has d and no b. Beside a b, `d` is something else, such as a private key.
            Some(Word::Key(Key::D)) => !has_equation && !is_known(Key::B),
            // `q`, `field` and `prime` are needed only if no other key gives the field.
            Some(Word::Q | Word::Field | Word::Synonym(Key::P)) => !is_known(Key::P),
            // A less certain name, such as `poly` or `type`, may be a variable that has nothing to do with the curve.
            _ => {
                let is_missed = !known_values_suffice || entry.has_become_unknown;
                parameter(&entry.mention).is_some() && is_missed
            }
        }
    }

    /// Refuses the curve if the text suggests another form than y² = x³ + ax + b, and nothing settles the form.
    fn check_form(&self, curve: &Description, around: &Surroundings<'_>) -> Result<()> {
        let Some(other_form) = around.other_form else { return Ok(()) };
        // An `a` with no `b` may be a whole curve in Montgomery's form. Any other lack has a better message of its own.
        let may_be_whole = curve.missing().is_empty() || curve.has(Key::A);
        if !may_be_whole {
            return Ok(());
        }
        let states_form = |entry: &Entry| {
            parameter(&entry.mention) == Some(Key::Form)
                && entry.mention.text.as_ref().is_ok_and(|text| text.parse::<Form>().is_ok())
        };
        let is_stated = self.entries.iter().any(states_form) || around.flags.has(Key::Form);
        let has_whole_equation = curve.has(Key::Equation) || curve.has(Key::Ainvs);
        let is_standard_curve = curve.has(Key::Curve) && !curve.has(Key::A);
        // A key `d` implies Edwards' form, and then a text that speaks of Edwards agrees with the keys.
        let agrees_with_text = curve.has(Key::Form) && other_form.is_edwards();
        // Over F_2^n, a and b are those of y² + xy = x³ + ax² + b, so such an equation in the text is expected.
        let is_binary = curve.has(Key::Modulus) && curve.get(Key::P) == Some("2");
        if is_stated || has_whole_equation || is_standard_curve || agrees_with_text || is_binary {
            return Ok(());
        }
        other_form.refuse()
    }

    /// Refuses a coefficient that was joined from several lines and is not below p. The later lines were then
    /// probably another number.
    fn check_wrapped_values(&self, curve: &Description, around: &Surroundings<'_>) -> Result<()> {
        // Over an extension, a coefficient may rightly be larger than p.
        if curve.has(Key::Modulus) {
            return Ok(());
        }
        let integer =
            |key: Key| number::integer("", curve.get(key)?, Dialect::integers(curve.hex)).ok();
        for key in [Key::A, Key::B, Key::D] {
            let is_wrapped = self.entries.iter().any(|Entry { mention, .. }| {
                parameter(mention) == Some(key) && around.wrapped_lines.contains(&mention.line)
            });
            if is_wrapped
                && let Some(p) = integer(Key::P)
                && integer(key).is_some_and(|coefficient| coefficient >= p)
            {
                return refuse!(
                    Ambiguous,
                    "{} = {}: with the lines after it, it is larger than p: put each value on one line",
                    key.name(),
                    quoted(curve.get(key).unwrap_or_default())
                );
            }
        }
        Ok(())
    }

    /// The values of the names that the equation and its `mod p` may use, or an error if one of them is unknown.
    fn definitions(&self, older_values: &NamedValues) -> Result<Vec<Definition>> {
        let Some(equation) = self.equation() else { return Ok(Vec::new()) };
        let parts = statement::cut(equation)?;
        let texts = [Key::Equation, Key::P, Key::Q].into_iter().filter_map(|key| parts.get(key));
        let mut used = BTreeMap::new();
        for name in texts.flat_map(number::names).flat_map(possible_names) {
            if let Some(value) = self.values.get(name).or(older_values.get(name)) {
                used.insert(name, value);
            }
        }
        used.into_iter()
            .map(|(name, value)| Ok(Definition { name: name.into(), text: value.clone()? }))
            .collect()
    }
}

/// Each piece of a run of letters that could be a name, other than a coordinate. An equation may write a product with
/// no sign, so `Ax` gives `A` and `Ax`.
fn possible_names(letters: &str) -> impl Iterator<Item = &str> {
    const LONGEST_NAME: usize = 12;
    let pieces_from = move |start: usize| {
        (1..=LONGEST_NAME).filter_map(move |length| letters.get(start..start + length))
    };
    let pieces = letters.char_indices().flat_map(move |(start, _)| pieces_from(start));
    pieces.filter(|piece| !["x", "y", "X", "Y"].contains(piece))
}

/// Whether the record, with the flags, gives a field and all the coefficients.
pub(super) fn is_whole(record: &Record, flags: &Description) -> bool {
    describe(record.clone(), flags).is_ok_and(|curve| curve.missing().is_empty())
}

/// Whether the word gives a part of the field or the equation, or names a standard curve. `form` and `c` do not
/// count, since names such as `type` and `c` are common in any text.
pub(super) fn gives_curve(word: Word) -> bool {
    let is_sure_parameter = word.parameter().is_some_and(|key| key != Key::Form && key != Key::C);
    is_sure_parameter || word == Word::Standard
}

/// The parameter that the mention gives, if any. `Key::P` also stands for a whole field.
pub(super) fn parameter(mention: &Mention) -> Option<Key> {
    mention.word?.parameter()
}

/// The mention as a value of a record. `None` if it is no key, or its value is unknown.
pub(super) fn known_value(mention: &Mention) -> Option<Value> {
    let base = Base::of_name(&mention.name);
    Some(Value { word: mention.word?, text: mention.text.clone().ok()?, base })
}

/// Whether the mention writes out the base point, as `G = 00` does. `g = 5` and `G = E.lift_x(1)` do not.
pub(super) fn states_base_point(mention: &Mention) -> bool {
    mention.text.is_ok() && Word::surely_names_base_point(&mention.name)
}

/// Whether the mention is such as `F = GF(97)`, whose value is a field and no text.
fn is_built_field(mention: &Mention) -> bool {
    mention.word == Some(Word::Field) && mention.field.is_some()
}

/// What becomes of the keys whose values are unknown, when a record is made.
#[derive(Clone, Copy, PartialEq)]
enum UnknownValues {
    LeaveOut,
    /// They get the value 1, for a record that only serves to see which keys are missing.
    TakeAsOne,
}

fn record_of(entries: &[Entry], unknown: UnknownValues, around: &Surroundings<'_>) -> Record {
    let mentions = || entries.iter().map(|entry| &entry.mention);
    // A *plain p* gives the field by a text, as `p = 97` does and `F = GF(97)` does not.
    let plain_p =
        mentions().find(|mention| parameter(mention) == Some(Key::P) && mention.field.is_none());
    let field = built_field(entries, plain_p.is_some());
    // In a program, `m` is far more often a message or a slope than the degree of the field, unless p is 2 or 3.
    let is_above_3 = |p: &Mention| p.text.as_ref().is_ok_and(|p| p != "2" && p != "3");
    let m_is_variable =
        around.is_program && !around.has_power_of_p && plain_p.is_some_and(is_above_3);

    let mut record = Record {
        is_script: around.is_program,
        says_power_of_p: around.has_power_of_p,
        ..Record::new(Origin::Assignments)
    };
    for mention in mentions() {
        let Some(word) = mention.word else { continue };
        let is_left_out = match word {
            // A field that the text builds is added below, in the place of the keys that would describe it.
            Word::Field => is_built_field(mention),
            Word::Key(Key::P | Key::Modulus) | Word::Synonym(Key::P | Key::Q | Key::Modulus) => {
                field.is_some()
            }
            Word::M => m_is_variable,
            _ => false,
        };
        if is_left_out {
            continue;
        }
        if let Some(value) = known_value(mention) {
            record.values.push(value);
        } else if unknown == UnknownValues::TakeAsOne && word.parameter() != Some(Key::Form) {
            // The form stays out, since 1 is the name of no form.
            record.push(word, "1");
        }
    }
    for key in [Key::P, Key::Q, Key::Modulus] {
        if let Some(text) = field.and_then(|field| field.get(key)) {
            record.push(Word::Key(key), text);
        }
    }
    record
}

/// The curve's field, if the text builds it as in `F = GF(97)`. `has_plain_p` says that a number gives a field too.
fn built_field(entries: &[Entry], has_plain_p: bool) -> Option<&Description> {
    let mentions = || entries.iter().map(|entry| &entry.mention);
    // A prime field has only p. An extension has its size q.
    let is_extension = |field: &Description| field.has(Key::Q);
    // A coefficient such as `a = F(2)` shows which field is the curve's. An extension wins over a prime field.
    let of_coefficient = mentions()
        .filter(|mention| mention.word != Some(Word::Field))
        .filter_map(|mention| mention.field.as_deref())
        .max_by_key(|field| is_extension(field));
    // A prime field that no coefficient lies in gives way to a plain `p`, since it may be the field of the scalars.
    let standing_alone = mentions()
        .filter_map(|mention| mention.field.as_deref())
        .find(|field| !has_plain_p || is_extension(field));
    of_coefficient.or(standing_alone)
}
