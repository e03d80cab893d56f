//! Decides which words of a record give a degree, and of what.
//!
//! The curve's own field has size q = p^k, and k is the *field's degree*. Points may be counted over
//! an extension of that field, and the *extension's degree* is what the key `degree` holds. But authors
//! write `degree` for other things too. And they write `m` or `n` for the field's degree, though `m`
//! may be a message and `n` an order.
//!
//! A *record* is the input for one curve. `self.record` has its texts under the *words* that their author chose, such
//! as `prime` or `n`. To *take* a text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. `Word::Synonym(k)` is any other
//! name for it. `self.given(k)` is the text of k in `found`, or else in the flags of the command line.
//!
//! An *order* is the number of points of the curve or of a subgroup. The *cofactor* is the first divided by the
//! second. `is_possible_order(q, n)` says whether Hasse's theorem allows a curve over F_q to have n points.

use super::Reading;
use super::size::{bounded_power, is_possible_order};
use crate::field::MAX_FIELD_BITS;
use crate::input::Key;
use crate::input::error::{Result, quoted, refuse};
use crate::input::record::{Origin, Word};
use num_bigint::BigInt;

/// By Hasse's theorem, no curve over F_2 or F_3 has more points than this.
const MOST_POINTS_OVER_F2: u32 = 5;
const MOST_POINTS_OVER_F3: u32 = 7;

/// Whether an `m` or an `n` is the field's degree. `Perhaps` becomes an error that asks the author to say.
enum IsDegree {
    Yes,
    No,
    Perhaps,
}

impl Reading<'_> {
    /// Takes the extension's degree. The word `degree` has been taken for it already, and is removed again if the
    /// record shows that it is the degree of something else.
    pub(super) fn take_extension_degree(&mut self) -> Result<()> {
        self.take_synonym(Key::Degree)?;
        let Some(degree) = self.record.get(Word::Key(Key::Degree)) else { return Ok(()) };
        let has_modulus_by_other_name =
            self.found.has(Key::Modulus) && !self.record.has(Word::Key(Key::Modulus));
        if self.is_from_table_over_q() {
            // Such a table lists the modular degree, an invariant of curves over Q that has nothing to do with fields.
            // But if the row has a field too, an extension of that field may be meant.
            if self.found.has_field() {
                return refuse!(
                    Ambiguous,
                    "degree may be the modular degree or that of an extension: rename the column, and use --degree for an extension"
                );
            }
            self.found.remove(Key::Degree);
        } else if has_modulus_by_other_name {
            // The modulus is the polynomial that defines the field. Where it has a name such as `poly`, and not this
            // tool's name `modulus`, `degree` must be the degree of that polynomial.
            if self.integer(degree) != self.modulus_degree().map(Into::into) {
                return refuse!(
                    Ambiguous,
                    "degree = {} is not that of the field's polynomial: correct it, or use --degree for an extension",
                    quoted(degree)
                );
            }
            self.found.remove(Key::Degree);
        }
        Ok(())
    }

    /// Whether the record has a column such as `conductor` or `rank`, or a label, that only tables of curves over Q
    /// have.
    fn is_from_table_over_q(&self) -> bool {
        let record = self.record;
        let mut labels =
            record.all(Word::Synonym(Key::Name)).chain(record.all(Word::Key(Key::Name)));
        record.values.iter().any(|value| value.word == Word::OverQ) || labels.any(is_lmfdb_label)
    }

    /// Sets q = p^k, if a word gives the field's degree k. `Word::FieldDegree` surely does: it is `field_degree`, or a
    /// `degree` inside a JSON object `field`. Without that word, `m` is tried and then `n`. If the record gives
    /// the field's size too, the degree must agree with it.
    pub(super) fn take_field_degree(&mut self) -> Result<()> {
        let Some(text) = self.record.get(Word::FieldDegree) else {
            self.take_letter_as_degree(Word::M, "m")?;
            return self.take_letter_as_degree(Word::N, "n");
        };
        let stated_size = self.found_integer(Key::Q).filter(|q| *q > BigInt::ZERO);
        let degree = self.small_integer(text);
        // With no p, as in `{"field": "GF(49)", "field_degree": 2}`, p can only be the k-th root of the size.
        let root_of_size = || Some(stated_size.as_ref()?.nth_root(degree.filter(|&k| k > 0)?));
        let Some(p) = self.p().or_else(root_of_size) else { return Ok(()) };
        let Some(q) = degree.and_then(|k| bounded_power(&p, k)) else {
            return refuse!(
                TooLarge,
                "the field's degree {} is no whole number within the limit",
                quoted(text)
            );
        };
        // In `{"p": 7, "field": "GF(7)", "field_degree": 2}`, the name is only that of the prime field.
        if stated_size.is_some_and(|size| size != q && size != p) {
            return refuse!(
                Conflict,
                "the field's degree {} does not fit its size: correct one of them",
                quoted(text)
            );
        }
        self.found.set(Key::Q, format!("{q:#x}"));
        Ok(())
    }

    /// Sets q = p^k, if this letter has the value k and is the field's degree. Messages call it `name`.
    fn take_letter_as_degree(&mut self, letter: Word, name: &str) -> Result<()> {
        // A letter that is absent, or is no number, or has two different values, is not taken for the degree.
        let Ok(Some(text)) = self.only_number(letter, name) else { return Ok(()) };
        let Some(p) = self.p() else { return Ok(()) };
        // k = 1 would change nothing. The limit on a field's bits bounds its degree too, since p ≥ 2.
        let is_in_range = |k: &u32| (2..=MAX_FIELD_BITS).contains(&u64::from(*k));
        let Some(k) = self.small_integer(text).filter(is_in_range) else { return Ok(()) };
        let Some(q) = bounded_power(&p, k) else { return Ok(()) };
        match self.is_degree(letter, k, &p, &q) {
            IsDegree::Yes => self.found.set(Key::Q, format!("{q:#x}")),
            IsDegree::No => {}
            // The advice works because the extension of degree k of F_p is the field of p^k elements.
            IsDegree::Perhaps => {
                return refuse!(
                    Ambiguous,
                    "{name} = {k} may be the degree of the field: call it `degree` if it is, and otherwise rename it"
                );
            }
        }
        Ok(())
    }

    /// The value of a text, if it is a whole number from 0 to 2^32 − 1.
    fn small_integer(&self, text: &str) -> Option<u32> {
        self.integer(text)?.try_into().ok()
    }

    /// Judges an `m` or an `n` that has the value k, where q = p^k. The first rule that applies decides.
    fn is_degree(&self, letter: Word, k: u32, p: &BigInt, q: &BigInt) -> IsDegree {
        let has_size = self.found.has(Key::Q) || self.given(Key::Degree).is_some();
        let is_table = self.record.origin == Origin::Table;
        match (letter, u8::try_from(p)) {
            // Another word has settled the size already.
            _ if has_size => IsDegree::No,
            // `p = 2, m = 163` is how the standards give a binary field.
            (Word::M, Ok(2)) => IsDegree::Yes,
            // A modulus has its own degree.
            _ if self.given(Key::Modulus).is_some() => IsDegree::No,
            // The record's order is possible over F_q, and not over F_p.
            _ if self.order_fits(q) && !self.order_fits(p) => IsDegree::Yes,
            // In `p = 2, n = 163`, n is too large to be an order.
            (Word::N, Ok(2)) if k > MOST_POINTS_OVER_F2 => IsDegree::Yes,
            (Word::N, Ok(3)) if k > MOST_POINTS_OVER_F3 && !is_table => IsDegree::Yes,
            // The text around the record speaks of p^m.
            (Word::M, _) if self.record.says_power_of_p => IsDegree::Yes,
            // In `p = 2, n = 4`, n may be a degree or an order. And `p = 3, m = 97` is a usual field.
            (Word::N, Ok(2)) | (Word::M, Ok(3)) => IsDegree::Perhaps,
            // In a table, a column `m` or `n` may mean anything. And k is no degree if the numbers rule that out.
            _ if is_table || self.rules_out_degree(k, p) => IsDegree::No,
            // In `p = 97, m = 5`, m may be a degree or a message.
            (Word::M, _) => IsDegree::Perhaps,
            // In `p = 10007, n = 2`, n is likelier to be a degree than an order.
            _ if self.is_unlikely_order(k, p) => IsDegree::Perhaps,
            _ => IsDegree::No,
        }
    }

    /// Whether the record's order, alone or times its cofactor (which may be called `h`), is possible over a field of
    /// this size. It is false if no order has been taken.
    fn order_fits(&self, size: &BigInt) -> bool {
        let Some(order) = self.found_integer(Key::Order) else { return false };
        let cofactor = self.found.get(Key::Cofactor).or(self.record.get(Word::H));
        let cofactor = cofactor.and_then(|text| self.integer(text));
        is_possible_order(size, &order)
            || cofactor.is_some_and(|cofactor| is_possible_order(size, &(order * cofactor)))
    }

    /// Whether p^k surely has more bits than a field may have, or the record's order is possible over F_p itself.
    fn rules_out_degree(&self, k: u32, p: &BigInt) -> bool {
        // `bits() - 1` is log₂ p rounded down.
        let is_too_large = (p.bits() - 1) * u64::from(k) > MAX_FIELD_BITS;
        let order = self.found_integer(Key::Order);
        is_too_large || order.is_some_and(|order| is_possible_order(p, &order))
    }

    /// Whether `n` is unlikely to be an order: it is tiny beside p, and the record has no base point and no cofactor.
    /// An author who meant so small a subgroup would give one of those. It is false for a script, where a small `n`
    /// may be any variable and so is no sign of a degree.
    fn is_unlikely_order(&self, n: u32, p: &BigInt) -> bool {
        const HIGHEST_USUAL_DEGREE: u32 = 24;
        let is_tiny = n <= HIGHEST_USUAL_DEGREE && BigInt::from(n).pow(4) < *p;
        let has_point = self.record_has_any(&[Word::Gx, Word::X, Word::Synonym(Key::Generator)]);
        let has_cofactor = self.record_has_any(&[Word::H, Word::Key(Key::Cofactor)]);
        is_tiny && !has_point && !has_cofactor && !self.record.is_script
    }
}

/// Whether the label is like `37.a1`, as the database LMFDB names curves over Q.
fn is_lmfdb_label(label: &str) -> bool {
    label.split_once('.').is_some_and(|(conductor, class)| {
        conductor.parse::<u64>().is_ok() && class.starts_with(char::is_alphabetic)
    })
}
