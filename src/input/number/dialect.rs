//! What the digits and the names in a formula mean.
//!
//! That depends on the flags and on the field. `10` is sixteen under `--hex`, `z` has a value only in an
//! extension field, and `x` only in an equation.
//!
//! A *letter* names a generator of the field, such as the z of F_7\[z\]/(z² + 1). A value is a polynomial that keeps
//! the exponent of each letter at a fixed index, which is the letter's *place*.

use super::rational::{X, Y, place_of_letter};
use super::words::{is_function, names};
use num_bigint::BigUint;

/// A name that an equation may use, and the text of its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: String,
    pub text: String,
}

/// The rules by which one formula is read. The default has decimal numbers and no names.
#[derive(Clone, Copy, Default)]
pub struct Dialect<'a> {
    /// Bare digits are hexadecimal.
    pub hex: bool,
    /// The names of the field's generators.
    pub letters: &'a [String],
    /// The name that a search gives one value after another, as in `--for k`, with its present value.
    pub variable: Option<&'a Definition>,
    /// The field is F_{2^n}, where a hex or binary literal is a vector of bits.
    pub bit_vectors: bool,
    /// The field is F_2. A literal such as 0x1b is then refused, since it was meant for an F_2^n.
    pub lacks_modulus: bool,
    /// The value of `p`.
    pub prime: Option<&'a BigUint>,
    /// The formula is a side of an equation, so x and y are letters too.
    pub coordinates: bool,
    /// Further names, such as the a and b in `y^2 = x^3 + ax + b`.
    pub definitions: &'a [Definition],
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// A generator or a coordinate, by its place in a monomial.
    Letter(usize),
    /// The characteristic p.
    Prime(&'a BigUint),
    /// A [`Definition`], by the text of its value.
    Defined(&'a str),
}

impl<'a> Dialect<'a> {
    /// The dialect that has no names.
    pub fn integers(hex: bool) -> Self {
        Self { hex, ..Self::default() }
    }

    /// The dialect inside an exponent. Nobody writes an exponent in hex, or as a vector of bits.
    pub(super) fn for_exponent(self) -> Self {
        Self { hex: false, bit_vectors: false, lacks_modulus: false, ..self }
    }

    /// The length and the meaning of the longest name that the text starts with. Where two names are
    /// equal, a letter beats p, and p beats a definition.
    pub(super) fn name_at(&self, text: &str) -> Option<(usize, Meaning<'a>)> {
        let definitions = self.definitions.iter().chain(self.variable);
        let defined = definitions.map(|known| (&*known.name, Meaning::Defined(&known.text)));
        let prime = self.prime.map(|p| ("p", Meaning::Prime(p)));
        let coordinates =
            [("x", X), ("X", X), ("y", Y), ("Y", Y)].into_iter().filter(|_| self.coordinates);
        let generators =
            self.letters.iter().enumerate().map(|(i, letter)| (&**letter, place_of_letter(i)));
        let letters =
            coordinates.chain(generators).map(|(name, place)| (name, Meaning::Letter(place)));
        // Of several that are longest, `max_by_key` takes the last.
        let all_names = defined.chain(prime).chain(letters);
        all_names
            .filter(|(name, _)| !name.is_empty() && text.starts_with(name))
            .map(|(name, meaning)| (name.len(), meaning))
            .max_by_key(|&(length, _)| length)
    }

    /// Whether the word is a generator of the field, or the letter that a search varies.
    pub(super) fn has_letter(&self, word: &str) -> bool {
        let varied = self.variable.map(|variable| &variable.name);
        self.letters.iter().chain(varied).any(|letter| letter == word)
    }

    /// Whether `--hex` makes a number of a word that may be meant as a product, such as `2a` where a is a name.
    /// Over F_2^n nobody writes such a product.
    pub(super) fn may_be_hex_or_product(&self, word: &str) -> bool {
        let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
        self.hex
            && !self.bit_vectors
            && after_digits.len() < word.len()
            && after_digits.starts_with(|c: char| c.is_ascii_hexdigit())
            && self.is_names(after_digits)
    }

    /// The names in the text that have no meaning in this dialect.
    pub fn unknown_names(self, text: &str) -> impl Iterator<Item = &str> {
        names(text).filter(move |name| !self.is_names(name) && !is_function(name))
    }

    /// Whether the word is nothing but known names with no sign between them, as `x` and `xy` are.
    pub(super) fn is_names(&self, word: &str) -> bool {
        /// A longer run is likelier to be an unknown word than a product.
        const MOST_NAMES: usize = 4;
        let mut rest = word;
        for _ in 0..MOST_NAMES {
            let Some((length, _)) = self.name_at(rest) else { break };
            rest = &rest[length..];
        }
        rest.is_empty()
    }
}
