//! Makes a record of each curve that a script builds, with the claims that the script makes about that curve.
//!
//! A *constructor* is a call that builds a curve, and a *claim* is an assignment of the curve's order, base point, name
//! or the like. The script's interpreter reports both as *mentions* ([`Mention`]), in the order in which they would run.
//!
//! ```text
//! n = 100                              a claim
//! E = EllipticCurve(GF(97), [2, 3])    a constructor
//! G = E(3, 6)                          a claim
//! ```
//!
//! A claim may stand before or after its constructor. So the claims go to one curve until something shows that the next
//! curve has begun: another constructor, a new field, or a claim that is made again. Each function of the script is
//! taken by itself. Only a base point that is made on a curve, as `G` is here, goes to that curve wherever it stands.
//!
//! A mention's `text` is its value, or an error if that is unknown. Its `word` is the meaning of its name, which `G`
//! and `generator` share. `word.parameter()` is `Some` if the word gives a part of the field (`Key::P` for `p`, `q`
//! or a whole field) or of the equation.

use super::found::RecordAtLine;
use super::keys::{known_value, states_base_point};
use crate::input::Key;
use crate::input::record::{Origin, Record, Word};
use crate::input::script::{Mention, Outcome};
use std::collections::{BTreeMap, HashMap};

/// A record or an error for each constructor that is not left out. `outcomes` has what each constructor has built.
/// One with no `description` is *left out*, for example because it repeats an earlier curve. Two fields of a mention
/// are indices into `outcomes`: `curve` if the mention is that constructor, and `origin` if its value comes from that
/// curve.
pub(super) fn records(mentions: Vec<Mention>, mut outcomes: Vec<Outcome>) -> Vec<RecordAtLine> {
    let mut curves = Curves::default();
    let mut claims_by_function: BTreeMap<usize, Claims> = BTreeMap::new();
    for mention in mentions {
        let claims = claims_by_function.entry(mention.place.function).or_default();
        if let Some(outcome) = mention.curve {
            curves.add_constructor(outcome, &mut outcomes, claims);
        } else if let Some(curve) = curves.curve_of_base_point(&mention) {
            curves.add_own_point(curve, mention);
        } else {
            curves.add_assignment(mention, claims);
        }
    }
    for claims in claims_by_function.values_mut() {
        claims.hand_over(&mut curves.records);
    }
    for (curve, point) in curves.own_points {
        if let (_, Ok(record)) = &mut curves.records[curve] {
            set_base_point(record, &point);
        }
    }
    curves.records
}

/// The curves whose constructors have come so far. A curve is known by its index in `records`.
#[derive(Default)]
struct Curves {
    records: Vec<RecordAtLine>,
    /// The curve for the index of an outcome. The indices differ because some outcomes are left out.
    by_outcome: HashMap<usize, usize>,
    /// For a curve, the base point that was made on it, as in `G = E(x, y)`.
    own_points: BTreeMap<usize, Mention>,
}

impl Curves {
    /// Adds the curve of `outcomes[outcome]`, unless it is left out. `claims` are those of the constructor's function.
    fn add_constructor(&mut self, outcome: usize, outcomes: &mut [Outcome], claims: &mut Claims) {
        let Some(description) = outcomes[outcome].description.take() else { return };
        // If the claims have a curve already, they are that curve's. Otherwise they stood before this constructor,
        // and are kept for it.
        if claims.curve.is_some() {
            claims.hand_over(&mut self.records);
        }
        let curve = self.records.len();
        claims.curve = Some(curve);
        self.by_outcome.insert(outcome, curve);
        let record = description.map(|built| Record {
            built: Some(Box::new(built)),
            is_script: true,
            ..Record::new(Origin::Assignments)
        });
        self.records.push((outcomes[outcome].line, record));
    }

    /// If the mention is a base point that was made on one of the curves, that curve.
    fn curve_of_base_point(&self, mention: &Mention) -> Option<usize> {
        if mention.word != Some(Word::BASE_POINT) {
            return None;
        }
        self.by_outcome.get(&mention.origin?).copied()
    }

    /// If a curve has points under two names, such as `G` and `g`, the first name counts, with its last value.
    fn add_own_point(&mut self, curve: usize, point: Mention) {
        if self.own_points.get(&curve).is_none_or(|first| first.name == point.name) {
            self.own_points.insert(curve, point);
        }
    }

    /// Takes an assignment that is not tied to a curve. It may be a claim, and it may show that the next curve begins.
    fn add_assignment(&mut self, mention: Mention, claims: &mut Claims) {
        let Some(word) = mention.word else { return };
        let is_base_point = word == Word::BASE_POINT;
        let earlier = claims.mentions.iter().find(|earlier| earlier.word == mention.word);
        if mention.text.is_err() {
            // An unknown value claims nothing. Only an unknown base point is kept, so that `inspect` knows that there
            // is one. But an unknown `g` after a `G` is just another variable.
            let is_other_variable = earlier.is_some_and(|earlier| earlier.name != mention.name);
            if !is_base_point || is_other_variable {
                return;
            }
        }

        // The constructor has the field and the coefficients, so `p` and `a` are no claims. But `q` may be an order.
        let is_claim = word == Word::Q || word.parameter().is_none();
        let is_new_field = !is_claim && word.parameter() == Some(Key::P);
        // An update, such as `n = n // 4`, changes a claim and does not make it again.
        let is_made_again = earlier.is_some_and(|earlier| earlier.text.is_ok())
            && !mention.is_update
            && !word.may_repeat();
        if (is_new_field || is_made_again) && claims.curve.is_some() {
            claims.hand_over(&mut self.records);
        }

        // After `G = E(3, 6)`, a plain `G = (0, 10)` replaces the point that was made on the curve.
        if is_base_point
            && let Some(curve) = claims.curve
            && self.own_points.get(&curve).is_some_and(|own| own.name == mention.name)
        {
            self.own_points.remove(&curve);
        }
        claims.mentions.retain(|earlier| earlier.word != mention.word);
        if is_claim {
            claims.mentions.push(mention);
        }
    }
}

/// The claims that one function is collecting for one curve.
#[derive(Default)]
struct Claims {
    /// At most one for each meaning: one order, one base point, and so on.
    mentions: Vec<Mention>,
    /// The curve that the claims are for, once its constructor has come.
    curve: Option<usize>,
    /// The curve before it in the same function.
    previous_curve: Option<usize>,
}

impl Claims {
    /// Writes the claims into the record of their curve, and starts afresh for the next curve.
    fn hand_over(&mut self, records: &mut [RecordAtLine]) {
        let next = Self { previous_curve: self.curve, ..Self::default() };
        let Self { mentions, curve, previous_curve } = std::mem::replace(self, next);
        let is_base_point = |mention: &Mention| mention.word == Some(Word::BASE_POINT);
        if let Some(curve) = curve {
            let (_, Ok(record)) = &mut records[curve] else { return };
            for mention in &mentions {
                if is_base_point(mention) {
                    set_base_point(record, mention);
                } else {
                    record.values.extend(known_value(mention));
                }
            }
        } else if let Some(previous_curve) = previous_curve
            && let (_, Ok(record)) = &mut records[previous_curve]
            && mentions.iter().any(is_base_point)
        {
            // No constructor came for these claims, so their base point may be a new one for the curve before them.
            record.has_lost_base_point = true;
        }
    }
}

/// Replaces the record's base point. If the new point's value is unknown, the record says so and has none.
fn set_base_point(record: &mut Record, point: &Mention) {
    record.values.retain(|value| value.word != Word::BASE_POINT);
    record.values.extend(known_value(point));
    record.has_lost_base_point = point.text.is_err();
    record.states_base_point = states_base_point(point);
}
