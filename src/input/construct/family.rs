//! From a description in which a letter varies, or a coefficient is left out, to a family of curves.

use super::field::NamedField;
use super::model::Domain;
use crate::analysis::{Family, Shape};
use crate::curve::{Curve, unit};
use crate::field::Element;
use crate::input::error::{ErrorKind, InputError, quoted, refuse};
use crate::input::number::{self, Definition, Dialect, brackets, evaluate, place_of_letter};
use crate::input::{Description, Form, Key};
use crate::integer::residue;
use crate::watch::Unwatched;
use num_bigint::{BigInt, BigUint};

const FIELD: [Key; 4] = [Key::P, Key::Q, Key::Modulus, Key::Degree];
const COEFFICIENTS: [Key; 6] = [Key::A, Key::B, Key::C, Key::D, Key::Ainvs, Key::Equation];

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
        /// No text has this name in it.
        const WALKED: &str = "walked_value";
        self.form()?;
        match self.missing()[..] {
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
        } else if let Some(key) = self.missing().first() {
            return refuse!(Missing, "{0} is missing: give it a value, or use --{0}", key.name());
        } else if !self.mentions(&name, &FIELD) && !self.mentions(&name, &COEFFICIENTS) {
            return refuse!(
                Missing,
                "no value of the curve has the letter {name} in it: write it in one, as in --b {name}"
            );
        }
        self.family_of(&name)
    }

    /// The same description, in which this letter stands for this value.
    #[must_use]
    pub fn with_value(self, letter: char, value: &BigInt) -> Self {
        self.at(&letter.to_string(), value)
    }

    fn at(mut self, name: &str, value: &BigInt) -> Self {
        self.variable = Some(Definition { name: name.into(), text: format!("{value:#x}") });
        self
    }

    fn mentions(&self, name: &str, keys: &[Key]) -> bool {
        let is_function = |word: &&str| number::CASTS.contains(word) || *word == "frac";
        let has_name = |text: &str| {
            number::names(&number::tidy(text))
                .any(|word| !is_function(&word) && word.contains(name))
        };
        keys.iter().filter_map(|&key| self.get(key)).any(has_name)
    }

    fn family_of(&self, name: &str) -> Result<Family, InputError> {
        if self.has(Key::Curve) {
            return refuse!(
                Unsupported,
                "a standard curve has nothing to walk, so search takes no --curve"
            );
        }
        let four_divides_order = self.form()? != Form::Weierstrass;
        if !self.mentions(name, &FIELD) {
            return self.family_over_one_field(name, four_divides_order);
        }
        let (description, own_name) = (self.clone(), name.to_string());
        let member =
            move |value: &BigInt| passed_over(description.clone().at(&own_name, value).curve());
        // A discriminant that is zero for every value over one large field is zero over all.
        let stand_in =
            Some(self.clone().with(Key::P, format!("{:#x}", u128::MAX >> 1))).filter(|_| {
                !self.has(Key::Q) && !self.has(Key::Modulus) && !self.mentions("p", &COEFFICIENTS)
            });
        let stand_in = stand_in.and_then(|curves| curves.family_over_one_field(name, false).ok());
        let all_singular = stand_in.is_some_and(|family| family.shape.all_singular);
        Ok(Family::new(member, Shape { four_divides_order, all_singular, ..Shape::default() }))
    }

    fn family_over_one_field(
        &self,
        name: &str,
        four_divides_order: bool,
    ) -> Result<Family, InputError> {
        let field = NamedField::new(&self.clone().at(name, &1.into()), &Unwatched)?;
        let (size, degree) = (field.field.0.size().clone(), self.degree_in(name, &field));
        let bit_vectors = field.dialect().bit_vectors;
        let period: Option<BigUint> = degree.map(|_| if bit_vectors { size.q } else { size.p });
        let (description, name, modulus) =
            (self.clone(), name.to_string(), period.clone().filter(|_| !bit_vectors));
        let member = move |value: &BigInt| {
            let value =
                modulus.as_ref().map_or_else(|| value.clone(), |p| residue(value, p).into());
            let description = description.clone().at(&name, &value);
            let field = NamedField { variable: description.variable.clone(), ..field.clone() };
            let curve = super::model::of(&description, &field).and_then(|model| field.curve(model));
            passed_over(curve.and_then(|curve| description.extend(curve)))
        };
        // The invariants have at most 12 times the degree of the coefficients, so that many values show what they are.
        let samples = (0..degree.map_or(0, |degree| 12 * degree + 2))
            .map(|value| member(&value.into()).transpose());
        let samples: Vec<Curve> = samples.flatten().collect::<Result<_, _>>()?;
        let shape = Shape {
            four_divides_order,
            all_singular: degree.is_some() && samples.is_empty(),
            ..Shape::of(&samples, period)
        };
        Ok(Family::new(member, shape))
    }

    /// The degrees of the coefficients in this name, added up. `None` if they are high, or it stands in an exponent.
    fn degree_in(&self, name: &str, field: &NamedField) -> Option<u32> {
        const HIGHEST: u32 = 64;
        let (letters, place) =
            ([&field.letters[..], &[name.into()]].concat(), place_of_letter(field.letters.len()));
        let degree = |text: &str| {
            let dialect = Dialect {
                letters: &letters,
                variable: None,
                coordinates: self.has(Key::Equation),
                ..field.dialect()
            };
            let value = evaluate(text, dialect).ok()?;
            let parts = [Some(value.top), value.bottom].into_iter().flatten();
            Some(
                parts
                    .map(|terms| terms.keys().map(|monomial| monomial[place]).max().unwrap_or(0))
                    .sum::<u32>(),
            )
        };
        let texts = COEFFICIENTS.into_iter().filter_map(|key| Some((key, self.get(key)?)));
        let parts = texts.flat_map(|(key, text)| {
            if key == Key::Ainvs { brackets::list(text) } else { text.split('=').collect() }
        });
        parts.map(degree).sum::<Option<u32>>().filter(|&degree| degree <= HIGHEST)
    }

    /// The value of a coefficient, reduced. One that the form lets be left out is 1.
    ///
    /// # Errors
    ///
    /// If the field or the coefficient cannot be read.
    pub fn coefficient(&self, key: Key) -> Result<Element, InputError> {
        let field = NamedField::new(self, &Unwatched)?;
        self.get(key)
            .map_or(Ok(unit()), |text| field.element(key.name(), text))
            .map(Element::polynomial)
    }
}

/// `None` where it is only this value that gives no curve.
fn passed_over(curve: Result<Curve, InputError>) -> Result<Option<Curve>, InputError> {
    match curve {
        Err(error)
            if error.is_undefined()
                || matches!(error.kind(), ErrorKind::Singular | ErrorKind::NotAField) =>
        {
            Ok(None)
        }
        other => other.map(Some),
    }
}
