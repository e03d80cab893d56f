//! What the digits and the names in a formula mean.
//!
//! That depends on the flags and on the field. `10` is sixteen under `--hex`, `z` has a value only in an
//! extension field, and `x` only in an equation.
//!
//! A *letter* names a generator of the field, such as the z of F_7\[z\]/(z² + 1). A value is a polynomial that keeps
//! the exponent of each letter at a fixed index, which is the letter's *place*. The coordinates x and y have
//! places too, [`X`] and [`Y`].
//!
//! A *literal* is one number as it is written. *Bare* digits have no 0x in front. A *search* tries a family of curves,
//! by giving one name in their coefficients one value after another.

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
    /// The name that a search varies, such as the k of `--for k`, with its value for the curve that is being read.
    pub variable: Option<&'a Definition>,
    /// The field is F_{2^n}, n > 1, where a hex or binary literal is a vector of bits: `0b1011` is z³ + z + 1.
    pub bit_vectors: bool,
    /// The formula is in an equation over F_2. A hex or binary literal above 1, such as 0x1b, is then an error: its
    /// author surely meant an element of an F_2^n, and forgot `--modulus`.
    pub lacks_modulus: bool,
    /// The value of the name `p`, which is the field's characteristic. With `None`, that name is not built in.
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

    /// The length in bytes and the meaning of the longest name that the text starts with. Where two names are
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

    /// Whether the word has two readings under `--hex`: where a is a name, `2a` may be 0x2a or 2 · a. Such a word is
    /// decimal digits and then known names, of which the first starts with a hex digit. Over F_2^n the answer is always
    /// no, since nobody writes an integer factor there.
    pub(super) fn may_be_hex_or_product(&self, word: &str) -> bool {
        let after_digits = word.trim_start_matches(|c: char| c.is_ascii_digit());
        self.hex
            && !self.bit_vectors
            && after_digits.len() < word.len()
            && after_digits.starts_with(|c: char| c.is_ascii_hexdigit())
            && self.is_names(after_digits)
    }

    /// The words of the text, less any digits in front, that are neither made of known names nor functions like `Mod`.
    pub fn unknown_names(self, text: &str) -> impl Iterator<Item = &str> {
        names(text).filter(move |name| !self.is_names(name) && !is_function(name))
    }

    /// Whether the word is nothing but known names with no sign between them, as `x` and `xy` are. The empty word
    /// passes too.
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
