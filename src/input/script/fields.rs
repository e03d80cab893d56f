//! A finite field, as a script states it.
//!
//! A field is F_p with a *tower* of extensions on top, which may be empty. Each *step* of the tower adds a
//! *generator*, which is a root of a polynomial, the step's *modulus*. The generator's name is its *letter*. So
//! `GF(7)` has no steps, and `GF(49, 'i', modulus=x^2 + 1)` has one, with the letter `i`.
//!
//! Elements and moduli are polynomials in the generators. A monomial is stored as an array of exponents, and the
//! *place* of a generator is its index in that array. [`place_of_letter`] gives it for the step number i. The type
//! [`Rational`] is a quotient of two such polynomials, and not just a fraction.

use crate::analysis::is_tabulated;
use crate::field::MAX_FIELD_BITS;
use crate::input::error::{InputError, Result, refuse};
use crate::input::number::{self, Calculator, MOST_LETTERS, Rational, place_of_letter};
use crate::input::{Description, Key};
use crate::integer::perfect_power;
use num_bigint::BigInt;

/// Z/p, or a tower over it. Nothing has tested yet that p is prime, or that a modulus is irreducible.
#[derive(Clone)]
pub(super) struct Field {
    pub p: BigInt,
    /// The degree of the whole tower over F_p.
    pub degree: u32,
    /// The extensions, from the lowest up.
    steps: Vec<Step>,
}

/// One extension in a tower.
#[derive(Clone)]
struct Step {
    /// `None` if the script has not named the generator.
    letter: Option<String>,
    modulus: Modulus,
}

/// What we know of the polynomial that a generator is a root of.
#[derive(Clone, PartialEq)]
pub(super) enum Modulus {
    /// The script gives it. Its variable is the step's own generator.
    Given(Rational),
    /// The default of Sage and Magma. They take Conway's polynomial, a standard choice for each p and degree, from a
    /// table by Lübeck. For a field that is not in that table, we do not know their choice.
    Usual,
    /// The script's system chooses it in a way that we do not know, as PARI's `ffgen(49)` does.
    Chosen,
}

/// An error if p < 2 or the degree is 0, or if p^degree is surely above our limit on the size of a field. It does not
/// test that p is a prime, or a power of one.
fn check_size(p: &BigInt, degree: u64) -> Result<()> {
    // As p ≥ 2^(bits − 1), the product below is a lower bound for log₂ of the size.
    if *p < BigInt::from(2) || degree == 0 {
        return Err(InputError::undefined("no field has this size"));
    } else if (p.bits() - 1).saturating_mul(degree) > MAX_FIELD_BITS {
        return refuse!(TooLarge, "the field is above the limit of {MAX_FIELD_BITS} bits");
    }
    Ok(())
}

impl Field {
    /// Z/p, the integers mod p.
    pub fn residues(p: BigInt) -> Result<Self> {
        check_size(&p, 1)?;
        Ok(Self { p, degree: 1, steps: Vec::new() })
    }

    /// The field with size^exponent elements, as a single step over F_p. `size` may itself be a power of p, as in
    /// `GF(49)`. The calculator holds the script's budget of work, which is charged for finding p.
    pub fn of_size(
        size: &BigInt,
        exponent: u32,
        modulus: Modulus,
        calculator: &mut Calculator,
    ) -> Result<Self> {
        check_size(size, exponent.into())?;
        calculator.spend_on_power(size.bits(), size.bits())?;
        let (p, power) = perfect_power(size.magnitude());
        let degree = power * exponent;
        // `GF(7)` is plain F_p, and comes with `Modulus::Usual`. But `ffgen(7)`, which comes with `Modulus::Chosen`, has
        // a generator. So it needs a step, even though its degree is 1.
        let has_generator = degree > 1 || modulus != Modulus::Usual;
        let steps = if has_generator { vec![Step { letter: None, modulus }] } else { Vec::new() };
        Ok(Self { p: p.into(), degree, steps })
    }

    /// The field of Sage's `F.extension(degree)`, where F is `self`. The result is a single step over F_p, whatever steps
    /// F has. If F is F_p, the modulus is [`Modulus::Usual`]. Otherwise we do not know it, and it is [`Modulus::Chosen`].
    pub fn extended_by_degree(&self, degree: u32, calculator: &mut Calculator) -> Result<Self> {
        let modulus = if self.is_prime() { Modulus::Usual } else { Modulus::Chosen };
        Self::of_size(&self.p, self.degree.saturating_mul(degree), modulus, calculator)
    }

    /// This field with one more step, whose modulus is `polynomial`. The caller must have moved the variable of that
    /// polynomial to the place [`Self::next_place`].
    pub fn extended_by_root(&self, polynomial: Rational) -> Result<Self> {
        if self.steps.iter().any(|step| !matches!(step.modulus, Modulus::Given(_))) {
            return refuse!(Unsupported, "each step of a tower needs its modulus");
        } else if self.steps.len() == MOST_LETTERS {
            return refuse!(TooLarge, "the tower has too many steps");
        }
        let degree = self.degree.saturating_mul(polynomial.degree_in(self.next_place()));
        check_size(&self.p, degree.into())?;
        let step = Step { letter: None, modulus: Modulus::Given(polynomial) };
        Ok(Self { p: self.p.clone(), degree, steps: [&self.steps[..], &[step]].concat() })
    }

    /// The place that the generator of one more step would take.
    pub fn next_place(&self) -> usize {
        place_of_letter(self.steps.len())
    }

    /// The same field, with this letter for its top generator, unless that generator has a letter already.
    pub fn named(mut self, letter: Option<&str>) -> Self {
        if let Some(top) = self.steps.last_mut() {
            top.letter = top.letter.take().or(letter.map(Into::into));
        }
        self
    }

    /// Whether the elements of the other field are elements of this one, just as they are written.
    pub fn contains(&self, other: &Self) -> bool {
        // The other tower must be the lower part of this one, or all of it.
        let starts_alike =
            self.steps.iter().zip(&other.steps).all(|(own, other)| own.modulus == other.modulus);
        let is_taller = self.steps.len() > other.steps.len();
        // The degrees must be compared too: `GF(49)` and `GF(343)` both have one step with `Modulus::Usual`.
        let is_as_large = self.steps.len() == other.steps.len() && self.degree == other.degree;
        self.p == other.p && starts_alike && (is_taller || is_as_large)
    }

    /// Whether it is F_p itself, with no generator. This does not test p.
    pub fn is_prime(&self) -> bool {
        self.steps.is_empty()
    }

    /// Whether it has just one step, so that its elements are polynomials over F_p in one generator.
    pub fn is_simple(&self) -> bool {
        self.steps.len() == 1
    }

    /// The number of its elements.
    pub fn size(&self) -> BigInt {
        self.p.pow(self.degree)
    }

    /// The letter of each step, from the lowest up. Generators with no name are called z, w1, w2 and so on.
    pub fn letters(&self) -> Vec<String> {
        let letter = |(i, step): (usize, &Step)| match &step.letter {
            Some(letter) => letter.clone(),
            None if i == 0 => "z".into(),
            None => format!("w{i}"),
        };
        self.steps.iter().enumerate().map(letter).collect()
    }

    /// Whether `name`, which the script uses but has never assigned, can only mean the field's one generator. That
    /// is so for `z` after `GF(49, 'z')`, and for Sage's default name `z2` after `GF(49)`.
    pub fn has_letter(&self, name: &str) -> bool {
        // `steps[0]` exists, since this runs only after `is_simple`.
        let is_default = || self.steps[0].letter.is_none() && name == format!("z{}", self.degree);
        self.is_simple() && (name == self.letters()[0] || is_default())
    }

    /// The generator of its top step.
    pub fn generator(&self) -> Result<Rational> {
        match self.steps.len().checked_sub(1) {
            Some(top) => Ok(Rational::letter(place_of_letter(top))),
            None => refuse!(Unsupported, "a prime field has no letter"),
        }
    }

    /// Whether we know the modulus of every step. If not, we cannot tell which element a generator is.
    pub fn has_known_modulus(&self) -> bool {
        self.steps.iter().all(|step| match step.modulus {
            Modulus::Given(_) => true,
            Modulus::Usual => u64::try_from(&self.p).is_ok_and(|p| is_tabulated(p, self.degree)),
            Modulus::Chosen => false,
        })
    }

    /// The field in the form that the flags `--p`, `--q` and `--modulus` would give. `uses_letter` says that a
    /// coefficient of the curve has a generator in it, so that the letters are needed even with no given modulus.
    /// With `hex`, the numbers in the texts are written in hex, with 0x in front.
    pub fn description(&self, uses_letter: bool, hex: bool) -> Description {
        let letters = self.letters();
        let mut description = Description::new();
        let mut set = |key: Key, values: Vec<Rational>| {
            // The third argument of `write` is the name of one further variable, beside the generators. p, q and the moduli
            // have no such variable, so the name is left empty.
            let texts: Vec<String> =
                values.iter().map(|value| number::write(value, &letters, "", hex)).collect();
            description.set_with_values(key, texts.join(", "), values);
        };
        set(Key::P, vec![Rational::constant(self.p.clone())]);
        if !self.is_prime() {
            set(Key::Q, vec![Rational::constant(self.size())]);
        }
        let given = |step: &Step| match &step.modulus {
            Modulus::Given(polynomial) => Some(polynomial.clone()),
            _ => None,
        };
        let moduli: Vec<Rational> = self.steps.iter().filter_map(given).collect();
        let has_moduli = !moduli.is_empty();
        if has_moduli {
            set(Key::Modulus, moduli);
        }
        if has_moduli || uses_letter {
            description.letters = letters;
        }
        description
    }
}
