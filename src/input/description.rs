//! A curve as text: the values of the flags, or of one record of a batch.
//!
//! A [`Description`] has at most one text for each [`Key`], such as `2^255-19` for p. It only holds the
//! texts: they are read and checked when a curve is built from them. The flags of the command line are a
//! description too, and give the defaults for each *record*, which is one curve of a file or a stream.
//!
//! The *parameters* are the keys about the field and the equation. The *claim* is what the input asserts about the
//! curve, for `verify` and `inspect` to test: its order, cofactor, base point and seed.

use super::error::{InputError, Result, quoted, refuse};
use super::number::{self, Definition, Dialect, Rational};
use crate::curve::PublicKey;
use num_bigint::BigInt;
use std::str::FromStr;

/// A part of a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Key {
    /// The characteristic.
    P,
    /// The size of the field.
    Q,
    /// The polynomial that defines the field over F_p, or a list of them for a tower.
    Modulus,
    /// The name of a [`Form`].
    Form,
    /// The coefficient a of the form.
    A,
    /// The coefficient b of Weierstrass's or Montgomery's form.
    B,
    /// The coefficient c of Edwards' form.
    C,
    /// The coefficient d of Edwards' form.
    D,
    /// The list a₁, a₂, a₃, a₄, a₆ of y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, or only a₄, a₆.
    Ainvs,
    /// An equation in x and y.
    Equation,
    /// The name of a standard curve.
    Curve,
    /// Points are counted over the extension of this degree.
    Degree,
    /// A label.
    Name,
    /// The order n of a [`crate::Claim`].
    Order,
    /// The cofactor h of the claim.
    Cofactor,
    /// The base point of the claim: `x,y`, or the bytes of SEC 1 in hex.
    Generator,
    /// The seed of the claim, in hex.
    Seed,
}

impl Key {
    pub(super) const ALL: [Self; 17] = {
        use Key::*;
        [
            P, Q, Modulus, Form, A, B, C, D, Ainvs, Equation, Curve, Degree, Name, Order, Cofactor,
            Generator, Seed,
        ]
    };

    /// The keys that say which field it is.
    const FIELD: [Self; 3] = [Self::P, Self::Q, Self::Modulus];

    /// The keys that say over which field points are counted.
    pub(super) const COUNTED_FIELD: [Self; 4] = [Self::P, Self::Q, Self::Modulus, Self::Degree];

    /// The keys that can say which extension of F_p is meant. A standard curve brings its own field.
    pub(super) const EXTENSION: [Self; 4] = [Self::Q, Self::Modulus, Self::Degree, Self::Curve];

    /// The keys whose texts have coefficients of the equation in them.
    pub(super) const COEFFICIENTS: [Self; 6] =
        [Self::A, Self::B, Self::C, Self::D, Self::Ainvs, Self::Equation];

    /// The keys that say which equation it is.
    const EQUATION: [Self; 7] =
        [Self::Form, Self::A, Self::B, Self::C, Self::D, Self::Ainvs, Self::Equation];

    /// The name of its flag, column or JSON key.
    pub fn name(self) -> &'static str {
        match self {
            Self::P => "p",
            Self::Q => "q",
            Self::Modulus => "modulus",
            Self::Form => "form",
            Self::A => "a",
            Self::B => "b",
            Self::C => "c",
            Self::D => "d",
            Self::Ainvs => "ainvs",
            Self::Equation => "equation",
            Self::Curve => "curve",
            Self::Degree => "degree",
            Self::Name => "name",
            Self::Order => "order",
            Self::Cofactor => "cofactor",
            Self::Generator => "generator",
            Self::Seed => "seed",
        }
    }

    /// The key that has this name, in any letter case, with or without the dashes of the flag.
    pub(super) fn named(name: &str) -> Option<Self> {
        let name = name.trim();
        let name = name.strip_prefix("--").unwrap_or(name);
        Self::ALL.into_iter().find(|key| key.name().eq_ignore_ascii_case(name))
    }

    /// Whether it is about the field or the equation.
    pub(super) fn is_parameter(self) -> bool {
        Self::FIELD.contains(&self) || Self::EQUATION.contains(&self)
    }

    /// The error for a key that is needed and has no text.
    pub(super) fn refuse_as_missing<T>(self) -> Result<T> {
        let name = self.name();
        refuse!(Missing, "{name} is missing: give it a value, or use --{name}")
    }
}

/// The equation that the coefficients belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// y² = x³ + ax + b, and for p = 2, y² + xy = x³ + ax² + b.
    Weierstrass,
    /// by² = x³ + ax² + x.
    Montgomery,
    /// ax² + y² = c²(1 + dx²y²).
    Edwards,
}

impl Form {
    /// The name of the form: one word, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Weierstrass => "weierstrass",
            Self::Montgomery => "montgomery",
            Self::Edwards => "edwards",
        }
    }

    /// The keys of its two main coefficients.
    pub fn coefficients(self) -> [Key; 2] {
        [Key::A, if self == Self::Edwards { Key::D } else { Key::B }]
    }
}

impl FromStr for Form {
    type Err = InputError;

    /// Reads names such as `Twisted Edwards curve`. Letter case, blanks and punctuation make no difference.
    fn from_str(text: &str) -> Result<Self> {
        let letters: String = text.to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect();
        let bare = ["curve", "form", "model"].iter().find_map(|noun| letters.strip_suffix(noun));
        match bare.unwrap_or(&letters) {
            "weierstrass" | "shortweierstrass" | "weierstraß" | "shortw" | "sw" => {
                Ok(Self::Weierstrass)
            }
            "montgomery" | "mont" => Ok(Self::Montgomery),
            "edwards" | "twistededwards" | "tedwards" | "twedwards" => Ok(Self::Edwards),
            _ => refuse!(
                Unsupported,
                "form = {}: the forms are weierstrass, montgomery and edwards",
                quoted(text)
            ),
        }
    }
}

/// A curve and its claim, as text that has not been read yet.
///
/// ```
/// use schoof::input::{Description, Key};
///
/// let description = Description::new().with(Key::P, "2^61-1").with(Key::Equation, "y^2 = x^3 - 3x + 3");
/// assert_eq!(description.curve()?.p().bits(), 61);
/// # Ok::<(), schoof::InputError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    /// The text of each key, at the index `key as usize`.
    values: [Option<Box<str>>; Key::ALL.len()],
    /// Digits with no 0x are hexadecimal.
    pub(super) hex: bool,
    /// The curve lies over Q, and so needs no finite field.
    pub(super) is_over_q: bool,
    /// The names that a script has assigned, with their values, for the equation to use.
    pub(super) definitions: Vec<Definition>,
    /// It was read from a script.
    pub(super) is_script: bool,
    /// The field is given as Sage prints it, `Finite Field in z of size 7^2`, which does not show the modulus.
    pub(super) is_printout: bool,
    /// The values of the keys that a script or a DER file has given as numbers. The texts of these keys are only shown
    /// to people, and are not read.
    known_values: Vec<(Key, Vec<Rational>)>,
    /// The names of the field's generators in `known_values`.
    pub(super) letters: Vec<String>,
    /// The letter that a search varies, with its present value. Any text may use it.
    pub(super) variable: Option<Definition>,
    /// The flags have given an order and no base point. The record's base point need not have that order, so it is
    /// only required to lie on the curve.
    pub(super) point_only: bool,
    /// The text of the file `primes` of a SafeCurves folder, which lists known primes.
    pub(super) primes: Option<String>,
    /// The point `x0,y0` of a SafeCurves folder, which generates the whole group.
    pub(super) second_point: Option<String>,
    /// The point of the key or the certificate that it was read from.
    pub(super) public_key: Option<PublicKey>,
    /// Why the claim cannot be read. The error is kept until the claim is asked for, since counting does not need it.
    pub(super) claim_fault: Option<InputError>,
    /// Set if the base point of the input could not be read, or was given twice.
    pub(super) point_doubt: Option<PointDoubt>,
    /// The input writes out its base point, so a doubt about that point is a fault of the input. That is so for
    /// `G = 12345`, but not for `g = 5` or for a script's `G = E.lift_x(1)`.
    pub(super) states_base_point: bool,
    /// Why a point other than the base point was not read, such as the value of `publicKey`.
    pub(crate) unread_point: Option<&'static str>,
}

/// Why the text of [`Key::Generator`], or the lack of one, may not be all that the input says of its base point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum PointDoubt {
    /// The input has a base point that cannot be read, for this reason.
    Unread(String),
    /// The input gives its base point a second time, by this text.
    Rival(String),
}

impl Description {
    /// A description with no values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Gives the key this text, in place of any that it had.
    #[must_use]
    pub fn with(mut self, key: Key, text: impl Into<String>) -> Self {
        self.set(key, text);
        self
    }

    /// Sets whether digits with no 0x are read as hexadecimal. By default they are decimal.
    #[must_use]
    pub fn with_hex(self, hex: bool) -> Self {
        Self { hex, ..self }
    }

    /// The text of a key, if it has one.
    pub fn get(&self, key: Key) -> Option<&str> {
        self.values[key as usize].as_deref()
    }

    pub(super) fn has(&self, key: Key) -> bool {
        self.get(key).is_some()
    }

    pub(super) fn has_any(&self, keys: &[Key]) -> bool {
        keys.iter().any(|&key| self.has(key))
    }

    /// Gives the key this text, and forgets any values that it had.
    pub(super) fn set(&mut self, key: Key, text: impl Into<String>) {
        self.remove(key);
        self.values[key as usize] = Some(text.into().into());
    }

    /// Gives the key values that have been worked out already, and a text to show for them. There is one
    /// value for each coefficient of `ainvs` and for each step of a tower, and otherwise just one.
    pub(super) fn set_with_values(&mut self, key: Key, text: String, values: Vec<Rational>) {
        self.set(key, text);
        self.known_values.push((key, values));
    }

    /// The values that [`Self::set_with_values`] has given to the key.
    pub(super) fn values_of(&self, key: Key) -> Option<&[Rational]> {
        self.known_values.iter().find(|(own, _)| *own == key).map(|(_, values)| &values[..])
    }

    /// Forgets the values that have been worked out, so that the texts are read in their place.
    pub(super) fn without_values(self) -> Self {
        Self { known_values: Vec::new(), letters: Vec::new(), ..self }
    }

    /// Takes a key from another description, if that has it.
    pub(super) fn copy(&mut self, key: Key, other: &Self) {
        match (other.get(key), other.values_of(key)) {
            (Some(text), Some(values)) => self.set_with_values(key, text.into(), values.to_vec()),
            (Some(text), None) => self.set(key, text),
            (None, _) => {}
        }
    }

    pub(super) fn remove(&mut self, key: Key) {
        self.values[key as usize] = None;
        self.known_values.retain(|(own, _)| *own != key);
    }

    /// The text of a key that must have one.
    pub(super) fn required(&self, key: Key) -> Result<&str> {
        self.get(key).map_or_else(|| key.refuse_as_missing(), Ok)
    }

    /// Whether it says anything about the field or the equation.
    pub fn has_parameters(&self) -> bool {
        self.has_any(&Key::FIELD) || self.has_any(&Key::EQUATION)
    }

    /// Whether it gives its curve by the name of a standard, and not by parameters.
    pub(super) fn is_only_a_name(&self) -> bool {
        self.has(Key::Curve) && !self.has_parameters()
    }

    /// Whether one key gives all the coefficients.
    fn has_whole_equation(&self) -> bool {
        self.has(Key::Ainvs) || self.has(Key::Equation)
    }

    /// The rules by which its whole numbers, such as p, are read.
    pub(super) fn dialect(&self) -> Dialect<'_> {
        Dialect { variable: self.variable.as_ref(), ..Dialect::integers(self.hex) }
    }

    /// Whether its coefficients may name a generator of the field.
    pub(super) fn may_have_letters(&self) -> bool {
        self.has(Key::Modulus) || self.has(Key::Q)
    }

    /// Whether it says which field the curve lies over, be that a finite field or Q.
    pub(super) fn has_field(&self) -> bool {
        self.has(Key::P) || self.has(Key::Q) || self.is_over_q
    }

    /// The keys that it lacks, without which there is no curve.
    pub fn missing(&self) -> Vec<Key> {
        if self.has(Key::Curve) {
            return Vec::new();
        }
        let needed: &[Key] = match self.form_or_default() {
            _ if self.has_whole_equation() => &[],
            Form::Weierstrass => &[Key::A, Key::B],
            Form::Montgomery => &[Key::A],
            Form::Edwards => &[Key::D],
        };
        let mut missing = Vec::new();
        if !self.has_field() {
            missing.push(Key::P);
        }
        missing.extend(needed.iter().filter(|&&key| !self.has(key)));
        missing
    }

    /// The form that it names, or Weierstrass's if it names none.
    ///
    /// # Errors
    ///
    /// If no form has that name.
    pub fn form(&self) -> std::result::Result<Form, InputError> {
        self.get(Key::Form).map_or(Ok(Form::Weierstrass), str::parse)
    }

    /// The form, with Weierstrass's in place of an unknown one. That is refused later, when the curve is built.
    pub(super) fn form_or_default(&self) -> Form {
        self.form().unwrap_or(Form::Weierstrass)
    }

    /// Reads a whole number in the way that its own values are read. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// If the text is no whole number.
    pub fn integer(&self, name: &str, text: &str) -> std::result::Result<BigInt, InputError> {
        number::integer(name, text, Dialect::integers(self.hex))
    }

    /// Checks that the record has used every parameter of the defaults that it was read with.
    ///
    /// This is for input that has only one record, where a default that goes unused is a mistake.
    ///
    /// # Errors
    ///
    /// If the record has left out one of those parameters, or has a value of its own in its place.
    pub fn check_uses(&self, defaults: &Self) -> std::result::Result<(), InputError> {
        let is_unused = |&key: &Key| {
            key.is_parameter() && defaults.has(key) && self.get(key) != defaults.get(key)
        };
        match Key::ALL.into_iter().find(is_unused) {
            Some(key) => refuse!(
                Conflict,
                "the curve is whole without {0}, so {0} would not be used: leave it out",
                key.name()
            ),
            None => Ok(()),
        }
    }

    /// Adds the flags to the description of a record, for what the record leaves out.
    ///
    /// It takes no flag that would contradict the record. `is_complete` says that the record has all its parameters, as a
    /// PEM block does, and then no flag for the field or the equation is taken. But an order, a cofactor or a base point
    /// in the flags always replaces the record's own.
    pub(super) fn with_flags(mut self, flags: &Self, is_complete: bool) -> Self {
        // These four facts are about the record alone, so they are noted before any flag is taken.
        let is_complete = is_complete || self.is_only_a_name();
        let has_field = self.has_field();
        let has_whole_equation = self.has_whole_equation();
        let has_single_coefficient = self.has_any(&[Key::A, Key::B, Key::D]);

        if flags.has(Key::Order) {
            // The record's cofactor went with the record's own order, which is now replaced.
            if self.has(Key::Order) {
                self.remove(Key::Cofactor);
            }
            self.point_only = !flags.has(Key::Generator);
            self.claim_fault = None;
        }
        if flags.has(Key::Generator) {
            self.point_doubt = None;
        }
        for key in Key::ALL.into_iter().filter(|&key| flags.has(key)) {
            let is_taken = match key {
                Key::Order | Key::Cofactor | Key::Generator => true,
                _ if self.has(key) || is_complete && key.is_parameter() => false,
                // --p must not be added to a record that has q, nor --q to one that has p.
                Key::P | Key::Q => !has_field,
                // The equation is given either whole or by single coefficients, and the two ways are never mixed.
                Key::Ainvs | Key::Equation => !has_whole_equation && !has_single_coefficient,
                Key::Form | Key::A | Key::B | Key::C | Key::D => !has_whole_equation,
                Key::Modulus | Key::Curve | Key::Degree | Key::Name | Key::Seed => true,
            };
            if is_taken {
                self.copy(key, flags);
            }
        }
        self.hex = flags.hex;
        self.is_over_q = flags.is_over_q;
        self
    }
}
