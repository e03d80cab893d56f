//! Takes the field from the words of a record.
//!
//! A field is given by its characteristic p, by its size q = p^k, or by a name such as `GF(97)`, which stands under
//! `Word::Field`. Its modulus (the polynomial that defines it) and its degree k have files of their own.
//!
//! A *record* is the input for one curve. `self.record` has its texts under the *words* that their author chose, such
//! as `prime` or `n`. To *take* a text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. `Word::Synonym(k)` is any other
//! name for it. `self.given(k)` is the text of k in `found`, or else in the flags of the command line. `has_field`
//! says whether p or q is given, or the curve is marked as lying over the rationals. `Key::Curve` is the name of a
//! standard curve, which brings its own field.

use super::Reading;
use crate::input::error::{Result, quoted, refuse};
use crate::input::record::Word;
use crate::input::{Description, Key, statement};

/// Parts of the names of a normal basis. The last two are short for "optimal" and "Gaussian normal basis".
const NORMAL_BASIS: [&str; 3] = ["normal", "onb", "gnb"];

/// Parts of the names that mean p = 2.
const BINARY_FIELD: [&str; 5] =
    ["binary", "characteristic-two", "characteristic two", "f2m", "2^m"];

/// Phrases that stand beside the size in a field's name. A name that has one of them and a digit is an error if it
/// cannot be read, whereas other unreadable names are ignored.
const BESIDE_SIZE: [&str; 4] = ["gf(", "of size ", "of order ", " elements"];

impl Reading<'_> {
    /// Takes all that the record says of the field. Each step relies on what those before it have found.
    pub(super) fn take_field(&mut self) -> Result<()> {
        if self.record.all(Word::Basis).any(|basis| mentions(basis, &NORMAL_BASIS)) {
            return refuse!(
                Unsupported,
                "this curve is in a normal basis, which is not supported: give it in a polynomial basis"
            );
        }
        self.take_synonym(Key::P)?;
        self.take_synonym(Key::Q)?;
        for name in self.record.all(Word::Field) {
            self.take_field_name(name)?;
        }
        self.take_modulus()?;
        self.take_q_as_size()?;
        self.take_extension_degree()?;
        self.take_field_degree()?;
        self.check_extension_is_given()
    }

    /// Refuses a field that is called `Fp2` or the like, if no key says which extension it is. The curve would otherwise
    /// be counted over the prime field.
    fn check_extension_is_given(&self) -> Result<()> {
        let is_given = Key::EXTENSION.iter().any(|&key| self.given(key).is_some());
        match self.record.all(Word::Field).find(|name| speaks_of_extension(name)) {
            Some(name) if !is_given => refuse!(
                Missing,
                "the field {} is an extension, and no key says which: give its modulus, or its size as q",
                quoted(name)
            ),
            _ => Ok(()),
        }
    }

    /// Takes p, q and the modulus from a name such as `GF(97)`, unless the record has given them already. A p or a q
    /// that differs from the record's is an error. If the record has a modulus, the name's is ignored.
    fn take_field_name(&mut self, name: &str) -> Result<()> {
        let Some(field) = self.field_named(name)? else { return Ok(()) };
        for key in [Key::P, Key::Q, Key::Modulus] {
            let Some(text) = field.get(key) else { continue };
            // `GF(p)` and `GF(p^m)` only refer to other words, so they are skipped. But `GF(p^2)` and Magma's `GF(p,
            // 2)` add the degree. They come here as the texts `p^2` and `(p)^(2)` for q.
            let exponent = text.strip_prefix("p^").or(text.strip_prefix("(p)^"));
            let is_power_of_p = exponent.is_some_and(|k| k.contains(|c: char| c.is_ascii_digit()));
            let has_value = key == Key::Modulus || self.integer(text).is_some() || is_power_of_p;
            if !has_value {
                continue;
            }
            match self.found.get(key) {
                None => self.found.set(key, text),
                Some(p) if key == Key::P && self.integer(p) != self.integer(text) => {
                    return refuse!(
                        Conflict,
                        "p = {} is not the characteristic of the field {}: correct one of them",
                        quoted(p),
                        quoted(text)
                    );
                }
                Some(q) if key == Key::Q && self.are_different_numbers(q, text) => {
                    return refuse!(
                        Conflict,
                        "the field's size is given as {} and as {}: correct one of them",
                        quoted(q),
                        quoted(text)
                    );
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Whether both texts are whole numbers, and not the same one.
    fn are_different_numbers(&self, one: &str, other: &str) -> bool {
        self.integer(one).zip(self.integer(other)).is_some_and(|(one, other)| one != other)
    }

    /// The keys that a field's name gives: p = 2 for `binary`, p = 97 for `mod 97`, and q = 97 for `GF(97)`. A bare
    /// `97` gives q too, unless the record has a field already. `None` for a name that says nothing of a finite field,
    /// such as `algebra`.
    fn field_named(&self, name: &str) -> Result<Option<Description>> {
        if mentions(name, &BINARY_FIELD) {
            return Ok(Some(Description::new().with(Key::P, "2")));
        }
        let states_size =
            mentions(name, &BESIDE_SIZE) && name.contains(|c: char| c.is_ascii_digit());
        match statement::field(name) {
            Ok(field) => Ok(Some(field)),
            Err(error) if states_size => Err(error),
            Err(_) if self.is_number(name) && !self.found.has_field() => {
                Ok(Some(Description::new().with(Key::Q, name)))
            }
            Err(_) => Ok(None),
        }
    }

    /// The word `q` is ambiguous, so it is `Word::Q` and has not been taken for the key q.
    ///
    /// Decides whether the word `q` is the size of the field, and takes it if that adds anything. Authors also write
    /// `q` for the order of the base point. Such a `q` is left in the record, where the reader of orders finds it
    /// later.
    fn take_q_as_size(&mut self) -> Result<()> {
        let Some(q) = self.only_number(Word::Q, "q")? else { return Ok(()) };
        if self.found.has(Key::Q) || self.found.has(Key::Curve) {
            return Ok(());
        }
        // If p is known and q = p^k, then q is the size.
        if let Some(k) = self.logarithm(q) {
            let has_degree =
                self.given(Key::Modulus).is_some() || self.given(Key::Degree).is_some();
            // With k = 1, or with a modulus or a degree, the other keys give the field already.
            if k > 1 && !has_degree {
                self.found.set(Key::Q, q);
            }
            return Ok(());
        }
        // A record that has a base point (`x` or `gx`) and a cofactor (`h`) must have an order too. If no other word
        // (`n`, `r`, `order` or the like) gives it, q does.
        let is_order = self.record_has_any(&[Word::X, Word::Gx])
            && self.record.has(Word::H)
            && !self.record_has_any(&[Word::N, Word::Subgroup, Word::Key(Key::Order)]);
        // Beside a p of which it is no power, q cannot be the size either.
        if is_order || self.found.has_field() {
            return Ok(());
        }
        if self.flags.has_field() {
            return refuse!(
                Ambiguous,
                "q = {} may be the size of another field than that of the flags: call it p, or leave --p out",
                quoted(q)
            );
        }
        self.found.set(Key::Q, q);
        Ok(())
    }
}

/// Whether the name of a field says that it is no prime field, as `Fp2`, `quadratic extension` and `binary, m = 163` do.
fn speaks_of_extension(name: &str) -> bool {
    let lower = name.to_lowercase().replace('_', "");
    let after_fp = lower.strip_prefix("fp").or(lower.strip_prefix("fq"));
    let has_degree = after_fp.is_some_and(statement::is_degree_after_fp);
    // The digit in `binary, GF(2)` is only the characteristic.
    let has_more_than_a_two = lower.replacen('2', "", 1).contains(|c: char| c.is_ascii_digit());
    has_degree
        || lower.contains("extension")
        || mentions(name, &BINARY_FIELD) && has_more_than_a_two
}

/// Whether the text has one of these phrases in it, in any letter case.
fn mentions(text: &str, phrases: &[&str]) -> bool {
    let lower = text.to_lowercase();
    phrases.iter().any(|phrase| lower.contains(phrase))
}
