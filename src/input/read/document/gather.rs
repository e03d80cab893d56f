//! Divides the assignments of a text among its curves, when the text has no constructor such as `EllipticCurve(…)`.
//!
//! Each assignment arrives as a *mention* ([`Mention`]): a name, its line, and its value, which is an error if it is
//! unknown. A *key* is a name that says something about a curve, such as `p`, `b` or `order`, and an equation counts as
//! one too. A key's *word* is its meaning, which `a` and `A` share. Keys are *whole* if they give a field and all the
//! coefficients.
//!
//! The main rule is that a key which comes again starts the next curve: `p = 97, a = 2, b = 3, p = 101, a = 2, b = 3`
//! gives two curves. Most of the exceptions are for programs, where a name that comes again may be only a variable.
//!
//! A mention's `word` is `Word::Statement` for an equation, and `None` for a name that is no key, such as the k of
//! `y^2 = x^3 + k`. Its `text` is its value. A *parameter* is a key that gives a part of the field or the equation.
//! `word.starts_curve()` holds for the parameters other than the form and c, and for a curve's name. A *paragraph* is
//! a run of mentions that starts after a blank line, or with a dictionary or a call's named arguments
//! (`opens_group`). `around` has facts about the whole text, such as whether it is a program or a *plain list* of
//! values.

use super::found::RecordAtLine;
use super::keys::{Entry, Keys, NamedValues, gives_curve, parameter};
use super::surroundings::Surroundings;
use crate::input::Key;
use crate::input::error::refuse;
use crate::input::record::Word;
use crate::input::script::{Mention, Place};
use std::collections::BTreeMap;

/// The degree of the extension over which points are counted. It changes the result, though it is no part of the curve.
const DEGREE: Word = Word::Key(Key::Degree);

#[derive(Default)]
pub(super) struct Gatherer {
    /// The keys of the curve that is being gathered.
    current: Keys,
    /// The keys of the curve before. They are held back, since the current keys may turn out to be changes to them.
    previous: Option<Keys>,
    /// The names that are no keys and were assigned beside finished curves. A later equation may use them.
    older_values: NamedValues,
    /// The line of the last mention.
    last_line: u32,
    /// The curves that are finished and not yet given out.
    finished: Vec<RecordAtLine>,
}

impl Gatherer {
    /// Takes the mentions, and gives the curves that are finished. Unless `is_end`, more mentions may follow, and the
    /// last two curves wait for them.
    ///
    /// The keys in functions and blocks only count if the keys at the top level of the text make no curve.
    pub fn records(
        &mut self,
        mentions: Vec<Mention>,
        around: &Surroundings<'_>,
        is_end: bool,
    ) -> Vec<RecordAtLine> {
        let top_level = Place::default();
        // Each function, class or branch has a number, and gets a gatherer of its own.
        let mut by_block: BTreeMap<usize, Self> = BTreeMap::new();
        for mention in mentions {
            if mention.place == top_level {
                self.add(mention, around);
            } else {
                by_block.entry(mention.place.block).or_default().add(mention, around);
            }
        }
        if !self.has_curve(around) {
            let mut of_blocks = Vec::new();
            for mut block in by_block.into_values() {
                if block.has_curve(around) {
                    block.end(around);
                    of_blocks.extend(block.finished);
                }
            }
            // Errors alone do not count: a function that only copies its arguments into p, a and b gives one.
            if of_blocks.iter().any(|(_, record)| record.is_ok()) {
                return of_blocks;
            }
        }
        if is_end {
            self.end(around);
        }
        std::mem::take(&mut self.finished)
    }

    /// Whether a curve has ended, or the current keys are whole.
    fn has_curve(&mut self, around: &Surroundings<'_>) -> bool {
        self.previous.is_some() || !self.finished.is_empty() || self.current.is_whole(around)
    }

    /// Adds the mention to the current curve, starts the next curve with it, or drops it.
    fn add(&mut self, mention: Mention, around: &Surroundings<'_>) {
        // Mentions come in the order in which they would run, so the line number may also go down.
        let lines_since_last = self.last_line.min(mention.line)..mention.line;
        self.last_line = mention.line;
        let follows_blank_line = around.blank_lines.range(lines_since_last).next().is_some();
        let opens_paragraph = follows_blank_line || mention.opens_group;

        // This comes first, since even a mention that is dropped below may put the base point in doubt.
        if mention.word == Some(Word::BASE_POINT) {
            self.current.note_base_point(&mention, around);
        }
        let earlier = self.current.entry(mention.word).map(|entry| &entry.mention);
        if is_unrelated_to_curve(&mention, earlier, around) {
            return;
        }
        if self.is_repeated(&mention) && self.can_end_before(&mention, around) {
            // In a program, a second `x` or `n` in the same paragraph is only a variable.
            let is_minor_key =
                mention.word.is_some_and(|word| !word.starts_curve() && word != DEGREE);
            if around.is_program && is_minor_key && !opens_paragraph {
                return;
            }
            self.start_next_curve(&mention, opens_paragraph, around);
        }
        self.current.insert(mention, opens_paragraph);
    }

    /// Whether the mention gives anew a value that the current curve has: a key, or a name in its equation.
    fn is_repeated(&self, mention: &Mention) -> bool {
        // An update, such as `b += 1`, changes the current curve.
        if mention.is_update {
            return false;
        }
        match mention.word {
            // Such as `pubkey`, of which one curve may have many.
            Some(word) if word.may_repeat() => false,
            // A provisional entry was only copied from the curve before, and the mention will replace it.
            Some(_) => self.current.entry(mention.word).is_some_and(|entry| !entry.is_provisional),
            None => self.current.equation_may_use(&mention.name),
        }
    }

    /// Whether a repeated mention may end the current curve. A whole curve can always end. In a plain list, a second
    /// `p` or `a` ends even a curve that lacks a key, so that the lack is reported.
    fn can_end_before(&mut self, repeated: &Mention, around: &Surroundings<'_>) -> bool {
        let surely_starts_curve = !around.is_program
            && repeated.text.is_ok()
            && repeated.word.is_some_and(Word::starts_curve);
        surely_starts_curve || self.current.is_whole(around)
    }

    /// Ends the current curve before the `repeated` mention, which the caller then adds to the new curve.
    fn start_next_curve(
        &mut self,
        repeated: &Mention,
        opens_paragraph: bool,
        around: &Surroundings<'_>,
    ) {
        let mut ended = std::mem::take(&mut self.current);
        if !opens_paragraph {
            self.take_last_paragraph(&mut ended, repeated, around);
        }
        // Several equations may follow one field, and so may several values for a name in one equation.
        if matches!(repeated.word, Some(Word::Statement) | None) {
            self.inherit_field(&ended, repeated.line);
        }
        // OpenSSL names a key's curve twice, by `ASN1 OID` and then by `NIST CURVE`. The key belongs to both.
        if repeated.name == "NIST CURVE" {
            self.current.entries.extend(ended.entry(Some(Word::PublicKey)).cloned());
        }
        if let Some(previous) = self.previous.replace(ended) {
            self.finish(previous, around);
        }
    }

    /// Moves the last paragraph of the `ended` curve to the new curve, if the ended curve is whole without it.
    ///
    /// After one curve and a blank line, `name = second` and `p = 101` may follow. Only the repeated `p` shows that a new
    /// curve has begun, but the name is the new curve's too.
    fn take_last_paragraph(
        &mut self,
        ended: &mut Keys,
        repeated: &Mention,
        around: &Surroundings<'_>,
    ) {
        let Some(start) = ended.entries.iter().rposition(|entry| entry.opens_paragraph) else {
            return;
        };
        let before_paragraph = &ended.entries[..start];
        // The first value of the repeated key must stay with the ended curve.
        let keeps_key = before_paragraph.iter().any(|entry| entry.mention.word == repeated.word);
        if keeps_key && Keys::would_be_whole(before_paragraph, around) {
            for entry in ended.entries.split_off(start) {
                ended.values.remove(&entry.mention.name);
                self.current.insert(entry.mention, entry.opens_paragraph);
            }
        }
    }

    /// Copies the keys of the `ended` curve's field to the new curve, which starts on `line`, unless it has its own.
    fn inherit_field(&mut self, ended: &Keys, line: u32) {
        let is_equation = |entry: &Entry| entry.mention.word == Some(Word::Statement);
        let equation_index = ended.entries.iter().position(is_equation).unwrap_or(0);
        for (index, entry) in ended.entries.iter().enumerate() {
            let gives_field =
                matches!(parameter(&entry.mention), Some(Key::P | Key::Q | Key::Modulus));
            if gives_field && self.current.entry(entry.mention.word).is_none() {
                // In a text that puts each p after its equation, the next p is the new curve's, and replaces the copy.
                // In a text that puts p first, the next p starts yet another curve.
                let follows_equation = index > equation_index;
                self.current.entries.push(Entry {
                    mention: Mention { line, ..entry.mention.clone() },
                    opens_paragraph: false,
                    has_become_unknown: false,
                    is_provisional: entry.is_provisional || follows_equation,
                });
            }
        }
    }

    /// Finishes the curves that are still open when the text ends.
    fn end(&mut self, around: &Surroundings<'_>) {
        let mut last = std::mem::take(&mut self.current);
        let Some(mut previous) = self.previous.take() else { return self.finish(last, around) };
        // In a plain list, keys after a blank line are meant as a curve even if they are too few.
        let starts_paragraph = |first: &Entry| first.opens_paragraph && first.mention.text.is_ok();
        let stands_apart = !around.is_program && last.entries.first().is_some_and(starts_paragraph);
        let are_two_curves = last.is_whole(around) || stands_apart || !previous.is_whole(around);
        if are_two_curves {
            self.finish(previous, around);
            self.finish(last, around);
        } else {
            // The last keys are too few for a curve, and the curve before them is whole. So they are added to that
            // curve.
            for entry in last.entries {
                add_leftover(&mut previous, entry.mention);
            }
            self.finish(previous, around);
        }
    }

    /// Makes a record or an error of the keys, if they are meant as a curve at all.
    fn finish(&mut self, keys: Keys, around: &Surroundings<'_>) {
        /// More names than the equations of any list share. It bounds the memory that a long list takes.
        const MOST_OLDER_VALUES: usize = 4096;
        if let Some(line) = start_of_curve(&keys, around) {
            self.finished.push((line, keys.checked_record(&self.older_values, around)));
        }
        let other_names = keys.values.into_iter().filter(|(name, _)| Word::of(name).is_none());
        self.older_values.extend(other_names);
        if self.older_values.len() > MOST_OLDER_VALUES {
            self.older_values.clear();
        }
    }
}

/// Whether the mention has the name of a key, but is about something else than the curve. `earlier` is the mention
/// that the current curve already has for the same word.
fn is_unrelated_to_curve(
    mention: &Mention,
    earlier: Option<&Mention>,
    around: &Surroundings<'_>,
) -> bool {
    let Some(word) = mention.word else { return false };
    // In RFC 9380, `L: 48` is a length in bytes, and not the order of a subgroup.
    if word == Word::Subgroup && around.is_hashing_suite && mention.name == "L" {
        return true;
    }
    // After `F = GF(p)`, a second field such as `S = GF(n)` is that of the scalars. `mention.field` is set if the
    // value is a field that the text builds, and not a mere text such as `binary`.
    if word == Word::Field && earlier.is_some() {
        return mention.field.is_some();
    }
    if mention.text.is_ok() {
        return false;
    }

    // The value is unknown. After `p = 97`, the name in `P = mul(7, G)` is a point's, and not the prime's.
    if earlier.is_some_and(|earlier| earlier.name != mention.name) {
        return true;
    }
    // An unknown value that the count may need is kept, so that the curve is refused for it. A program's first
    // `degree` is not such a value, since it may be the degree of anything.
    let is_degree_of_extension = word == DEGREE && (earlier.is_some() || !around.is_program);
    let may_be_needed = word.parameter().is_some() || is_degree_of_extension || mention.is_update;
    !may_be_needed
}

/// Adds to a whole curve a key that came after it, among too few keys for a curve of their own.
fn add_leftover(curve: &mut Keys, mut mention: Mention) {
    if let Some(earlier) = curve.entry(mention.word) {
        // A second `n` or `x` is taken for another variable.
        let changes_count = parameter(&mention).is_some() || mention.word == Some(DEGREE);
        if !changes_count {
            return;
        }
        // After `b = 5`, a lone `b = 9` may be a correction, or the start of another curve.
        if let (Ok(first), Ok(second)) = (&earlier.mention.text, &mention.text)
            && first != second
        {
            mention.text = refuse!(
                Ambiguous,
                "line {} gives {} a second value, and no constructor says which is the curve's: leave one out",
                mention.line,
                mention.name
            );
        }
    }
    let opens_paragraph = false;
    curve.insert(mention, opens_paragraph);
}

/// The line of the first key that gives a part of the field or the equation, or names a standard curve. `None` if the
/// keys are not meant as a curve: there is no such key, or there are only a few and all their values are unknown.
fn start_of_curve(keys: &Keys, around: &Surroundings<'_>) -> Option<u32> {
    let mentions = keys.entries.iter().map(|entry| &entry.mention);
    let of_curve: Vec<&Mention> =
        mentions.filter(|mention| mention.word.is_some_and(gives_curve)).collect();
    // A program may well have two variables that are called a and b.
    let most_by_chance = if around.is_program { 2 } else { 1 };
    let has_known_value = of_curve.iter().any(|mention| mention.text.is_ok());
    let is_meant = has_known_value || of_curve.len() > most_by_chance;
    is_meant.then(|| of_curve[0].line)
}
