//! From the keys and the constructors of a document to records.

use super::forms;
use super::keys::{Entry, Keys};
use crate::input::describe::describe;
use crate::input::error::{Result, refuse};
use crate::input::record::{Origin, Record, Value, Word};
use crate::input::script::{Mention, Outcome, Place};
use crate::input::{Description, Key};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A record, after the line that it starts on.
type Finished = (u32, Result<Record>);

/// What the text around the keys says.
pub(super) struct Setting<'a> {
    pub flags: &'a Description,
    pub is_program: bool,
    pub blank_lines: BTreeSet<u32>,
    pub joined: &'a BTreeSet<u32>,
    pub other_form: Option<forms::Mention>,
    /// It speaks of p^m.
    pub has_power_of_p: bool,
    /// It is one of RFC 9380's, whose L is a length.
    pub is_hashing_suite: bool,
}

impl<'a> Setting<'a> {
    /// `joined` has the lines whose value goes on over the lines after them.
    pub fn new(
        text: &str,
        first_line: u32,
        flags: &'a Description,
        is_program: bool,
        joined: &'a BTreeSet<u32>,
        other_form: Option<forms::Mention>,
    ) -> Self {
        let blank = text.lines().enumerate().filter(|(_, line)| line.trim().is_empty());
        Self {
            flags,
            is_program,
            blank_lines: blank.map(|(i, _)| first_line.saturating_add(i as u32)).collect(),
            joined,
            other_form,
            has_power_of_p: ["p^m", "p**m", "p^{m}"].iter().any(|power| text.contains(power)),
            is_hashing_suite: text.contains("_eff"),
        }
    }
}

pub(super) fn is_whole(record: &Record, flags: &Description) -> bool {
    describe(record.clone(), flags).is_ok_and(|found| found.missing().is_empty())
}

pub(super) fn parameter(mention: &Mention) -> Option<Key> {
    mention.word?.parameter()
}

pub(super) fn value(mention: &Mention) -> Option<Value> {
    Some(Value { word: mention.word?, text: mention.text.clone().ok()?, decimal: false })
}

/// The claims that stand around one constructor: its order, its base point and its name.
#[derive(Default)]
struct Claims {
    /// At most one for each word.
    mentions: Vec<Mention>,
    /// The place of the curve among those that are finished, once its constructor has come.
    curve: Option<usize>,
    /// The place of the curve before it in the same function.
    previous: Option<usize>,
}

impl Claims {
    /// Hands the claims to their curve, and starts afresh for the next one.
    fn close(&mut self, finished: &mut [Finished]) {
        let next = Self { previous: self.curve, ..Self::default() };
        let Self { mentions, curve, previous } = std::mem::replace(self, next);
        let Some((_, Ok(record))) = curve.or(previous).map(|place| &mut finished[place]) else {
            return;
        };
        for mention in &mentions {
            if mention.word == Some(Word::BASE_POINT) && curve.is_some() {
                set_base_point(record, mention);
            } else if mention.word == Some(Word::BASE_POINT) {
                // A second base point, after which no curve has come.
                record.has_lost_base_point = true;
            } else if curve.is_some() {
                record.values.extend(value(mention));
            }
        }
    }
}

fn set_base_point(record: &mut Record, point: &Mention) {
    record.values.retain(|value| value.word != Word::BASE_POINT);
    record.values.extend(value(point));
    record.has_lost_base_point = point.text.is_err();
}

/// Each constructor, with the order, the base point and the name that stand around it.
pub(super) fn constructors(mentions: Vec<Mention>, mut curves: Vec<Outcome>) -> Vec<Finished> {
    let mut finished: Vec<Finished> = Vec::new();
    // From the place of a curve in `curves` to its place in `finished`.
    let mut places: HashMap<usize, usize> = HashMap::new();
    // The base points that were made on a curve, as in `G = E(x, y)`. They are its own wherever they stand.
    let mut own_points: BTreeMap<usize, Mention> = BTreeMap::new();
    let mut by_function: BTreeMap<usize, Claims> = BTreeMap::new();
    for mention in mentions {
        let claims = by_function.entry(mention.place.function).or_default();
        let is_base_point = mention.word == Some(Word::BASE_POINT);
        if let Some(index) = mention.curve {
            let Some(description) = curves[index].description.take() else { continue };
            if claims.curve.is_some() {
                claims.close(&mut finished);
            }
            claims.curve = Some(finished.len());
            places.insert(index, finished.len());
            let record = |built| Record {
                built: Some(Box::new(built)),
                is_script: true,
                ..Record::new(Origin::Assignments)
            };
            finished.push((curves[index].line, description.map(record)));
        } else if is_base_point
            && let Some(&place) = mention.origin.and_then(|curve| places.get(&curve))
        {
            // Of two names, such as G and g, the first counts, with its last value.
            if own_points.get(&place).is_none_or(|first| first.name == mention.name) {
                own_points.insert(place, mention);
            }
        } else if let Some(word) = mention.word.filter(|_| mention.text.is_ok() || is_base_point) {
            let old = claims.mentions.iter().find(|old| old.word == mention.word);
            // A `g` beside a `G` is another variable.
            if is_base_point
                && mention.text.is_err()
                && old.is_some_and(|old| old.name != mention.name)
            {
                continue;
            }
            let is_parameter = word != Word::Q && word.parameter().is_some();
            let is_new_field = is_parameter && word.parameter() == Some(Key::P);
            let comes_again = old.is_some_and(|old| old.text.is_ok()) && !mention.is_update;
            if (is_new_field || comes_again) && claims.curve.is_some() {
                claims.close(&mut finished);
            }
            let is_its_next_value = |own: &&Mention| is_base_point && own.name == mention.name;
            if let Some(place) = claims.curve
                && own_points.get(&place).filter(is_its_next_value).is_some()
            {
                own_points.remove(&place);
            }
            claims.mentions.retain(|old| old.word != mention.word);
            claims.mentions.extend((!is_parameter).then_some(mention));
        }
    }
    by_function.values_mut().for_each(|claims| claims.close(&mut finished));
    for (place, point) in own_points {
        if let Ok(record) = &mut finished[place].1 {
            set_base_point(record, &point);
        }
    }
    finished
}

/// Gathers keys into curves. A key that comes again starts the next one.
#[derive(Default)]
pub(super) struct Gatherer {
    current: Keys,
    /// The curve before, while the current keys may yet turn out to be changes to it.
    previous: Option<Keys>,
    /// The names of earlier curves that are no keys.
    older: HashMap<String, Result<String>>,
    last_line: u32,
    finished: Vec<Finished>,
}

impl Gatherer {
    /// The curves of the script's own keys. If there is none, those that a function or a block has whole.
    pub fn keys(
        &mut self,
        mentions: Vec<Mention>,
        setting: &Setting<'_>,
        is_end: bool,
    ) -> Vec<Finished> {
        let mut inner: BTreeMap<usize, Self> = BTreeMap::new();
        for mention in mentions {
            match mention.place == Place::default() {
                true => self.add(mention, setting),
                false => inner.entry(mention.place.block).or_default().add(mention, setting),
            }
        }
        let has_own =
            self.previous.is_some() || !self.finished.is_empty() || self.current.is_whole(setting);
        let mut whole = Vec::new();
        for mut gatherer in inner.into_values().filter(|_| !has_own) {
            if gatherer.previous.is_some() || gatherer.current.is_whole(setting) {
                gatherer.end(setting);
                whole.extend(gatherer.finished);
            }
        }
        // A function that only copies its parameters into p, a and b has no curve.
        if whole.iter().any(|(_, record)| record.is_ok()) {
            return whole;
        } else if is_end {
            self.end(setting);
        }
        std::mem::take(&mut self.finished)
    }

    fn add(&mut self, mention: Mention, setting: &Setting<'_>) {
        let since = std::mem::replace(&mut self.last_line, mention.line).min(mention.line);
        let opens_paragraph =
            mention.opens_group || setting.blank_lines.range(since..mention.line).next().is_some();
        let is_unknown = mention.text.is_err();
        let old = self.current.entries.iter().position(|old| old.mention.word == mention.word);
        let is_ignored = match (mention.word, old.map(|old| &self.current.entries[old].mention)) {
            (Some(Word::Subgroup), _) if setting.is_hashing_suite && mention.name == "L" => true,
            // A second field, such as that of the scalars.
            (Some(Word::Field), Some(_)) => mention.field.is_some(),
            // P and A are not p and a, but a point or a key that is worked out.
            (_, Some(old)) if is_unknown && old.name != mention.name => true,
            (Some(Word::Key(Key::Degree)), old) if old.is_some() || !setting.is_program => false,
            (Some(word), _) => is_unknown && word.parameter().is_none() && !mention.is_update,
            (None, _) => false,
        };
        if mention.word == Some(Word::BASE_POINT) {
            self.current.note_base_point(&mention, setting);
        }
        if is_ignored {
            return;
        }
        let comes_again =
            old.is_some() || mention.word.is_none() && self.current.needs_again(&mention.name);
        let is_essential =
            !setting.is_program && !is_unknown && mention.word.is_some_and(Word::starts_curve);
        let is_minor = setting.is_program
            && mention
                .word
                .is_some_and(|word| !word.starts_curve() && word != Word::Key(Key::Degree));
        let is_inherited = old.is_some_and(|old| self.current.entries[old].is_inherited);
        if comes_again
            && !mention.is_update
            && !is_inherited
            && (is_essential || self.current.is_whole(setting))
        {
            // In a program, a second x or n is only a variable.
            if is_minor && !opens_paragraph {
                return;
            }
            self.start_next(old.filter(|_| !opens_paragraph), &mention, setting);
        }
        self.current.insert(mention, opens_paragraph);
    }

    /// Ends the current curve, because a key has come again. Its first entry for that key is at `old`.
    fn start_next(&mut self, old: Option<usize>, next: &Mention, setting: &Setting<'_>) {
        let mut ended = std::mem::take(&mut self.current);
        // What came after the last blank line belongs to the next curve, if the curve before can spare it.
        let paragraph = ended.entries.iter().rposition(|entry| entry.opens_paragraph);
        if let Some(start) = paragraph.filter(|&start| old.is_some_and(|old| start > old)) {
            let mut before = Keys { entries: ended.entries[..start].to_vec(), ..Keys::default() };
            if before.is_whole(setting) {
                for entry in ended.entries.split_off(start) {
                    ended.values.remove(&entry.mention.name);
                    self.current.insert(entry.mention, entry.opens_paragraph);
                }
            }
        }
        // Several equations may follow one field.
        if next.word.is_none_or(|word| word == Word::Statement) {
            let equation = ended
                .entries
                .iter()
                .position(|entry| entry.mention.word == Some(Word::Statement))
                .unwrap_or(0);
            for (at, entry) in ended.entries.iter().enumerate().filter(|(_, entry)| {
                matches!(parameter(&entry.mention), Some(Key::P | Key::Q | Key::Modulus))
            }) {
                if self.current.entries.iter().all(|own| own.mention.word != entry.mention.word) {
                    // If that field stood before its equation, a new one stands before the next.
                    let is_inherited = entry.is_inherited || at > equation;
                    let mention = Mention { line: next.line, ..entry.mention.clone() };
                    self.current.entries.push(Entry {
                        mention,
                        opens_paragraph: false,
                        is_lost: false,
                        is_inherited,
                    });
                }
            }
        }
        if let Some(previous) = self.previous.replace(ended) {
            self.emit(previous, setting);
        }
    }

    fn end(&mut self, setting: &Setting<'_>) {
        let mut last = std::mem::take(&mut self.current);
        let Some(mut previous) = self.previous.take() else { return self.emit(last, setting) };
        let stands_apart = !setting.is_program
            && last
                .entries
                .first()
                .is_some_and(|entry| entry.opens_paragraph && entry.mention.text.is_ok());
        if last.is_whole(setting) || stands_apart || !previous.is_whole(setting) {
            self.emit(previous, setting);
            return self.emit(last, setting);
        }
        // Too few keys for a curve of their own: they change the one before, or are other variables.
        for Entry { mention, .. } in last.entries {
            match previous
                .entries
                .iter()
                .find(|old| old.mention.word == mention.word)
                .map(|old| &old.mention.text)
            {
                Some(_)
                    if parameter(&mention).is_none()
                        && mention.word != Some(Word::Key(Key::Degree)) => {}
                Some(Ok(old)) if mention.text.as_ref().is_ok_and(|new| new != old) => {
                    let (line, name) = (mention.line, &mention.name);
                    let text = refuse!(
                        Ambiguous,
                        "line {line} gives {name} a second value, and no constructor says which is the curve's: leave one out"
                    );
                    previous.insert(Mention { text, ..mention }, false);
                }
                _ => previous.insert(mention, false),
            }
        }
        self.emit(previous, setting);
    }

    fn emit(&mut self, keys: Keys, setting: &Setting<'_>) {
        let is_telling = |entry: &&Entry| {
            let is_parameter =
                parameter(&entry.mention).is_some_and(|key| key != Key::Form && key != Key::C);
            is_parameter || entry.mention.word == Some(Word::Standard)
        };
        let telling = || keys.entries.iter().filter(is_telling);
        if let Some(first) = telling().next().filter(|_| {
            telling().count() > 1 + usize::from(setting.is_program)
                || telling().any(|entry| entry.mention.text.is_ok())
        }) {
            let record = keys.checked(&self.older, setting);
            self.finished.push((first.mention.line, record));
        }
        self.older.extend(keys.values.into_iter().filter(|(name, _)| Word::of(name).is_none()));
        /// More names than the equations of any list share.
        const MOST_OLDER: usize = 4096;
        if self.older.len() > MOST_OLDER {
            self.older.clear();
        }
    }
}
