//! Takes the claim from the words of a record: what it says of the curve's points, for `verify` to test.
//!
//! A claim has an order and may have a cofactor, a base point and a seed. The order is that of a
//! subgroup, and the curve is said to have order · cofactor points. Authors write `order`, `n`, `r` or
//! `q` for the subgroup's order, but also `order` or `n` for the number of all points.
//!
//! `self.record` has the input's texts under the *words* that their author chose, such as `prime` or `n`. To *take* a
//! text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. So is the field.
//! `self.take_synonym(k)` takes the number under another name for k, unless k has a value already.
//!
//! `self.only(word, name, fits)` is the word's text for which `fits` is true, if there is one. Two different such
//! texts are an error, whose message says `name`. `only_number` is `only` for texts that look like numbers or
//! formulas. `self.logarithm(q)` is the k ≥ 1 with q = p^k, if there is one.

use super::Reading;
use super::size::is_possible_order;
use crate::input::Key;
use crate::input::error::{Result, refuse};
use crate::input::number;
use crate::input::record::{Origin, Word};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

impl<'a> Reading<'a> {
    /// Takes all the parts of the claim.
    pub(super) fn take_claim(&mut self) -> Result<()> {
        self.take_base_point()?;
        self.take_synonym(Key::Cofactor)?;
        // A folder of SafeCurves also has a point (x0, y0), which generates the whole group.
        let second_point = self.record.get(Word::X0).zip(self.record.get(Word::Y0));
        self.found.second_point = second_point.map(|(x, y)| format!("{x},{y}"));
        if let Some(seed) = self.only(Word::Synonym(Key::Seed), "the seed", is_seed)? {
            self.found.set(Key::Seed, seed);
        }
        self.take_synonym(Key::Order)?;
        if self.found.has(Key::Order) {
            self.take_cofactor_beside_order()
        } else {
            self.take_order_from_letters()
        }
    }

    /// The text under `cofactor`, or else under `h`.
    fn cofactor(&self) -> Result<Option<String>> {
        let h = self.only_number(Word::H, "the cofactor")?;
        Ok(self.found.get(Key::Cofactor).or(h).map(String::from))
    }

    /// Takes the cofactor of a record that has an `order`. If that order is the number of all points
    /// already, it is divided by the cofactor.
    fn take_cofactor_beside_order(&mut self) -> Result<()> {
        let Some(text) = self.cofactor()? else { return Ok(()) };
        if let Some(order) = self.found_integer(Key::Order)
            && let Some(cofactor) = self.integer(&text).filter(BigInt::is_positive)
            && self.counts_all_points(&order)
        {
            if (&order % &cofactor).is_zero() {
                self.found.set(Key::Order, format!("{:#x}", order / cofactor));
            } else if self.record.origin != Origin::Assignments {
                // In a table or in JSON, a number that does not divide the order is something else, such as a
                // class number h. In assignments it is kept, so that the claim fails.
                return Ok(());
            }
        }
        self.found.set(Key::Cofactor, text);
        Ok(())
    }

    /// Whether the record's `order` is the number of all points, and not the order of a subgroup.
    fn counts_all_points(&self, order: &BigInt) -> bool {
        // q is the size of the field in which points are counted. A curve with the trace t has q + 1 − t points.
        let Some(q) = self.counted_size() else { return false };
        let trace = self.record.get(Word::Trace).and_then(|trace| self.integer(trace));
        if trace.is_some_and(|trace| &q + 1u8 - trace == *order) {
            return true;
        }
        // An author who writes `cofactor` means order · cofactor points. Beside a mere `h`, an order that
        // Hasse's theorem allows for the whole curve is taken for the number of all points.
        !self.found.has(Key::Cofactor) && is_possible_order(&q, order)
    }

    /// Takes the order from `n`, or from a letter for the subgroup's order, in a record with no `order`.
    fn take_order_from_letters(&mut self) -> Result<()> {
        let n = self.only_number(Word::N, "the order")?.filter(|n| !self.is_field_degree(n));
        let r = self.subgroup_order()?;
        let mut cofactor = self.cofactor()?;
        let Some(order) = r.or(n) else { return Ok(()) };
        // The claim's order is r if there is one, and otherwise n. This only settles the cofactor.
        match (r, n, &cofactor) {
            (Some(r), Some(n), _) => cofactor = self.cofactor_between(r, n, cofactor)?,
            // The curves of type e in the pairing library PBC have the group Z/r × Z/hr.
            // So the cofactor of a subgroup of order r is hr, and not the h that the file states.
            (Some(r), None, Some(h)) if self.pbc_type() == Some("e") => {
                cofactor = Some(format!("({h})*({r})"));
            }
            _ => {}
        }
        self.found.set(Key::Order, order);
        if let Some(cofactor) = cofactor {
            self.found.set(Key::Cofactor, cofactor);
        }
        Ok(())
    }

    /// Whether the record's field has the size p^n, so that `n` is the field's degree and no order.
    fn is_field_degree(&self, n: &str) -> bool {
        let degree = self.found.get(Key::Q).and_then(|q| self.logarithm(q));
        degree.is_some_and(|degree| self.integer(n) == Some(degree.into()))
    }

    /// The text that gives the subgroup's order: that of `r` or `l`, or else that of `q`. But in the record of an
    /// isogeny `l` is its degree, and a `q` that is a power of p is the size of the field.
    fn subgroup_order(&self) -> Result<Option<&'a str>> {
        let is_size = |q: &str| self.found.get(Key::Q) == Some(q) || self.logarithm(q).is_some();
        let q = self.only_number(Word::Q, "q")?.filter(|q| !is_size(q));
        let r = self.only_number(Word::Subgroup, "the order")?;
        Ok(if self.record.has(Word::Isogeny) { q } else { r.or(q) })
    }

    /// The cofactor of a record that has both `n` and a subgroup's order r. Either n = r, or n = hr,
    /// where h is the stated cofactor if there is one.
    fn cofactor_between(&self, r: &str, n: &str, stated: Option<String>) -> Result<Option<String>> {
        // A text that is no whole number counts as 0 here.
        let value = |text: &str| self.integer(text).unwrap_or_default();
        let r = value(r);
        let n = value(n);
        match stated.as_deref().map(value) {
            _ if n == r => Ok(stated),
            Some(h) if &h * &r == n => Ok(stated),
            None if r.is_positive() && (&n % &r).is_zero() => Ok(Some(format!("{:#x}", n / r))),
            _ => refuse!(
                Conflict,
                "n and the order of the subgroup do not agree: keep one, and call it `order`"
            ),
        }
    }
}

/// Whether the text is hex, and long enough for the 160 bits that the standards ask of a seed.
fn is_seed(text: &str) -> bool {
    const SHORTEST: usize = 40;
    text.len() >= SHORTEST
        && number::words(text).all(|word| number::is_hex(word.trim_start_matches("0x")))
}
