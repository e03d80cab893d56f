//! From a description in which a letter varies, or a coefficient is left out, to a [`Family`] of curves.
//! A *description* holds the input's text for each key, such as `k+1` for b.
//!
//! A search *walks* the letter: it gives it one value after another. Each value gives a curve, which is a *member* of
//! the family, or it gives none, as when the curve would be singular. The family's [`Shape`] is what is known of all
//! its members beforehand, so that a search that can never succeed is not begun.
//!
//! A [`NamedField`] is a finite field with the names of its generators, such as z, which are its `letters`. The walked
//! name is no generator: it is kept in `variable`, with one value, and any formula may use it. `Key::COUNTED_FIELD` is
//! the keys p, q, modulus and degree, which give the field in which points are counted.

use super::domain::Domain;
use super::field::NamedField;
use super::model;
use crate::analysis::{Family, Shape};
use crate::curve::{Curve, unit};
use crate::field::Element;
use crate::input::error::{ErrorKind, InputError, quoted, refuse};
use crate::input::number::{
    self, Definition, Dialect, brackets, evaluate, highest_exponent, place_of_letter,
};
use crate::input::{Description, Form, Key};
use crate::integer::residue;
use crate::watch::Unwatched;
use num_bigint::BigInt;

impl Description {
    /// The curves in which the one [missing](Self::missing) coefficient takes any value.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let family = Description::new().with(Key::P, "2^61-1").with(Key::A, "-3").family()?;
    /// let counter = schoof::Counter::new();
    /// let mut search = counter.job(&Default::default()).search(&family, &Default::default())?;
    /// assert_eq!(search.next().unwrap()?.value, 111.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless it has a field, and lacks just one coefficient.
    pub fn family(&self) -> Result<Family, InputError> {
        /// The missing coefficient gets this name for its text, and the name is then walked like any letter.
        const WALKED: &str = "walked_value";
        // An unknown form is reported first, since `missing` would take it for Weierstrass's.
        self.form()?;
        match self.missing()[..] {
            // `missing` lists p first if there is no field. Only Weierstrass's form can lack two coefficients.
            [Key::P, ..] => refuse!(Missing, "search needs a field: give --p or --q"),
            [key] => self.clone().with(key, WALKED).family_of(WALKED),
            [] => refuse!(
                Conflict,
                "leave out the coefficient to walk (b; a for Montgomery; d for Edwards), or name a letter with --for"
            ),
            _ => refuse!(Missing, "search walks b, and needs --a"),
        }
    }

    /// The curves in which a letter takes any value. It may stand in the field and in the coefficients.
    /// Over F_2^n its value is a vector of bits.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let curves = Description::new().with(Key::P, "36u^4+36u^3+24u^2+6u+1").with(Key::Ainvs, "0,2");
    /// let counter = schoof::Counter::new();
    /// let mut search = counter.job(&Default::default()).search(&curves.family_in('u')?, &Default::default())?;
    /// assert_eq!(search.next().unwrap()?.count.order(), 99667u32.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no value has the letter in it, or a value is missing or cannot be read.
    pub fn family_in(&self, letter: char) -> Result<Family, InputError> {
        let name = letter.to_string();
        if !letter.is_alphabetic() || self.has(Key::Equation) && "xyXY".contains(letter) {
            return refuse!(
                Malformed,
                "{} cannot be walked: choose a letter such as k",
                quoted(&name)
            );
        }
        if let Some(key) = self.missing().first() {
            return key.refuse_as_missing();
        }
        if !self.mentions(&name, &Key::COUNTED_FIELD) && !self.mentions(&name, &Key::COEFFICIENTS) {
            return refuse!(
                Missing,
                "no value of the curve has the letter {name} in it: write it in one, as in --b {name}"
            );
        }
        self.family_of(&name)
    }

    /// The description in which this letter stands for this value, in the field and in the coefficients.
    #[must_use]
    pub fn with_value(self, letter: char, value: &BigInt) -> Self {
        self.with_variable(&letter.to_string(), value)
    }

    fn with_variable(mut self, name: &str, value: &BigInt) -> Self {
        self.variable = Some(Definition { name: name.into(), text: format!("{value:#x}") });
        self
    }

    /// Whether the text of one of these keys has the name in it, alone or in a product such as `kx`.
    fn mentions(&self, name: &str, keys: &[Key]) -> bool {
        let has_name = |text: &str| {
            number::names(&number::tidy(text))
                .any(|word| !number::is_function(word) && word.contains(name))
        };
        keys.iter().filter_map(|&key| self.get(key)).any(has_name)
    }

    /// The family in which this name is walked.
    fn family_of(&self, name: &str) -> Result<Family, InputError> {
        if self.has(Key::Curve) {
            return refuse!(
                Unsupported,
                "a standard curve has nothing to walk, so search takes no --curve"
            );
        }
        if !self.mentions(name, &Key::COUNTED_FIELD) {
            return self.family_over_one_field(name);
        }
        let four_divides_order = self.four_divides_order()?;
        // The name is in the field, as in `--p 36u^4+36u^3+24u^2+6u+1`, so each member is built from the start.
        let all_singular = self.is_singular_over_every_field(name);
        let description = self.clone();
        let name = name.to_string();
        let member = move |value: &BigInt| {
            as_member(description.clone().with_variable(&name, value).curve())
        };
        Ok(Family::new(member, Shape { four_divides_order, all_singular, ..Shape::default() }))
    }

    /// Whether the form is Montgomery's or Edwards', all of whose curves have an order that 4 divides.
    fn four_divides_order(&self) -> Result<bool, InputError> {
        Ok(self.form()? != Form::Weierstrass)
    }

    /// Whether the discriminant is known to be zero for every value of the name, whatever p is. It is tested over one
    /// large prime field. That says nothing of other fields if a coefficient may use p or a generator (as it may
    /// beside a modulus or a q), so the answer is then false.
    fn is_singular_over_every_field(&self, name: &str) -> bool {
        /// The first prime after 2^125·√13. A famous one such as 2^127 − 1 might be a coefficient, which would then vanish.
        const LARGE_PRIME: u128 = 0x7360_ad11_8567_cd83_fb7b_33cd_fe79_21af;
        if self.may_have_letters() || self.mentions("p", &Key::COEFFICIENTS) {
            return false;
        }
        let stand_in = self.clone().with(Key::P, format!("{LARGE_PRIME:#x}"));
        stand_in.family_over_one_field(name).is_ok_and(|family| family.shape.all_singular)
    }

    /// The family of a name that stands only in the coefficients, so that the field is built just once.
    fn family_over_one_field(&self, name: &str) -> Result<Family, InputError> {
        let four_divides_order = self.four_divides_order()?;
        // The name needs some value, so that it is not taken for a generator of the field.
        let field = NamedField::new(&self.clone().with_variable(name, &1.into()), &Unwatched)?;
        let degree = self.degree_in(name, &field);

        // If the coefficients are quotients of polynomials in the name (`degree` is `Some`), a member depends only on
        // the element that the value stands for. So the members repeat with the period p. In F_2^n a value is a vector
        // of bits, with 0b110 for z² + z, and there are q of them.
        let bit_vectors = field.dialect().bit_vectors;
        let element_count = if bit_vectors { &field.size().q } else { &field.size().p };
        let period = degree.is_some().then(|| element_count.clone());
        // A value may then be reduced mod p first, which keeps its powers small.
        let reduce_mod = if bit_vectors { None } else { period.clone() };

        let description = self.clone();
        let name = name.to_string();
        let member = move |value: &BigInt| {
            let value = match &reduce_mod {
                Some(p) => residue(value, p).into(),
                None => value.clone(),
            };
            let description = description.clone().with_variable(&name, &value);
            let field = NamedField { variable: description.variable.clone(), ..field.clone() };
            // `model::of` reads the coefficients, `curve` fails if they are singular, and `extend` applies the key
            // `degree`.
            let curve = model::of(&description, &field).and_then(|model| field.curve(model));
            as_member(curve.and_then(|curve| description.extend(curve)))
        };

        // In the name, the discriminant and the j-invariant have at most 12 times the degree of the coefficients, and
        // a nonzero polynomial has no more roots than its degree. So a few more values than that show whether the
        // discriminant is always 0, and whether j is always 0 or always 1728, which `Shape::of` notes. With no known
        // degree there are no samples, and neither is claimed.
        let sample_count = degree.map_or(0, |degree| 12 * degree + 2);
        let mut samples = Vec::new();
        for value in 0..sample_count {
            samples.extend(member(&value.into())?);
        }
        let shape = Shape {
            four_divides_order,
            all_singular: degree.is_some() && samples.is_empty(),
            ..Shape::of(&samples, period)
        };
        Ok(Family::new(member, shape))
    }

    /// The degrees in this name of the coefficients' numerators and denominators, all added up. `None` if the
    /// sum is high, or if a coefficient is no quotient of polynomials in the name, as 2^k is not.
    fn degree_in(&self, name: &str, field: &NamedField) -> Option<u32> {
        /// A higher degree would take too many samples.
        const HIGHEST: u32 = 64;
        // The name is read as one more generator, so it stays unknown. `place` is the index of its exponent in a monomial.
        let letters = field.letters_and(name);
        let place = place_of_letter(field.letters.len());
        let dialect = Dialect {
            letters: &letters,
            variable: None,
            coordinates: self.has(Key::Equation),
            ..field.dialect()
        };
        let mut degree = 0;
        for key in Key::COEFFICIENTS {
            let Some(text) = self.get(key) else { continue };
            let formulas =
                if key == Key::Ainvs { brackets::list(text) } else { text.split('=').collect() };
            for formula in formulas {
                let value = evaluate(formula, dialect).ok()?;
                degree += highest_exponent(&value.top, place);
                degree += value.bottom.map_or(0, |bottom| highest_exponent(&bottom, place));
            }
        }
        (degree <= HIGHEST).then_some(degree)
    }

    /// The value of a coefficient, as an element of the field. A key with no text gives 1, which is the default for
    /// Montgomery's b and for Edwards' a and c.
    ///
    /// # Errors
    ///
    /// If the field or the coefficient cannot be read.
    pub fn coefficient(&self, key: Key) -> Result<Element, InputError> {
        let field = NamedField::new(self, &Unwatched)?;
        let coordinates = match self.get(key) {
            Some(text) => field.element(key.name(), text)?,
            None => unit(),
        };
        Ok(Element::polynomial(coordinates))
    }
}

/// Turns into `None` an error that concerns just one value of the letter, which the search then passes over. These are
/// a formula with no value, such as 1/k at k = 0, a singular curve, and a p or a modulus that gives no field.
fn as_member(curve: Result<Curve, InputError>) -> Result<Option<Curve>, InputError> {
    match curve {
        Ok(curve) => Ok(Some(curve)),
        Err(error) if error.is_undefined() => Ok(None),
        Err(error) if matches!(error.kind(), ErrorKind::Singular | ErrorKind::NotAField) => {
            Ok(None)
        }
        Err(error) => Err(error),
    }
}
