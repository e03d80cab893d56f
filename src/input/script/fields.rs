//! Building the finite fields of a script, as its system would.

use super::numbers::{Amount, Arithmetic, Binding, FREE, Number};
use super::tower::{Field, Modulus, Step};
use crate::analysis::is_tabulated;
use crate::field::MAX_FIELD_BITS;
use crate::input::error::{Result, refuse};
use crate::input::{Description, Key};
use crate::integer::perfect_power;
use num_bigint::BigInt;
use std::sync::Arc;

fn check_size(p: &BigInt, degree: u64) -> Result<()> {
    if *p < BigInt::from(2) || degree == 0 {
        return refuse!(NotAField, "no field has this size");
    } else if (p.bits() - 1).saturating_mul(degree) > MAX_FIELD_BITS {
        return refuse!(TooLarge, "the field is above the limit of {MAX_FIELD_BITS} bits");
    }
    Ok(())
}

impl Field {
    pub fn residues(p: BigInt) -> Result<Self> {
        check_size(&p, 1)?;
        Ok(Self { p, degree: Some(1), steps: Vec::new() })
    }

    /// The field with size^exponent elements.
    pub fn of_size(
        size: &BigInt,
        exponent: u32,
        modulus: Modulus,
        arithmetic: &mut Arithmetic,
    ) -> Result<Self> {
        check_size(size, exponent.into())?;
        arithmetic.calculator.spend_on_power(size.bits(), size.bits())?;
        let (p, degree) = perfect_power(size.magnitude());
        let mut field = Self::residues(p.into())?;
        if degree * exponent > 1 || matches!(modulus, Modulus::Given(_)) {
            field.degree = Some(degree * exponent);
            field.steps.push(Step { letter: None, modulus });
        }
        Ok(field)
    }

    pub fn extended_by_degree(&self, degree: u32, arithmetic: &mut Arithmetic) -> Result<Self> {
        let Some(whole) = self.degree.and_then(|own| own.checked_mul(degree)) else {
            return refuse!(Unsupported, "the degree of this field is not followed");
        };
        let modulus = if self.steps.is_empty() { Modulus::Usual } else { Modulus::Chosen };
        Self::of_size(&self.p, whole, modulus, arithmetic)
    }

    pub fn extended_by_root(&self, modulus: Modulus) -> Result<Self> {
        if self.steps.iter().any(|step| !matches!(step.modulus, Modulus::Given(_))) {
            return refuse!(Unsupported, "each step of a tower needs its modulus");
        } else if self.steps.len() == crate::input::number::MOST_LETTERS {
            return refuse!(TooLarge, "the tower has too many steps");
        }
        let steps = [&self.steps[..], &[Step { letter: None, modulus }]].concat();
        Ok(Self { p: self.p.clone(), degree: None, steps })
    }

    /// The modulus that a polynomial gives, whichever its letter.
    pub fn modulus(polynomial: &Number, arithmetic: &mut Arithmetic) -> Result<Modulus> {
        let mut letters = polynomial.free_letters();
        match letters.next() {
            Some(first) if letters.all(|letter| letter == first) => {
                let text = arithmetic.write(polynomial, Binding::Sum)?;
                Ok(Modulus::Given(Number::renamed(&text, &FREE.to_string())))
            }
            _ => refuse!(Malformed, "a modulus must be a polynomial in one letter"),
        }
    }

    /// Names its generator, unless that has a name.
    pub fn named(mut self, letter: Option<&str>) -> Self {
        if let Some(top) = self.steps.last_mut() {
            top.letter = top.letter.take().or(letter.map(Into::into));
        }
        self
    }

    pub fn contains(&self, other: &Self) -> bool {
        let is_same_size = other.steps.len() != self.steps.len() || other.degree == self.degree;
        self.p == other.p && self.steps.starts_with(&other.steps) && is_same_size
    }

    pub fn is_prime(&self) -> bool {
        self.steps.is_empty()
    }

    /// Whether its elements are polynomials in one letter over F_p.
    pub fn is_simple(&self) -> bool {
        self.steps.len() == 1
    }

    pub fn size(&self) -> Option<BigInt> {
        Some(self.p.pow(self.degree?))
    }

    pub fn letter(&self, step: usize) -> String {
        let usual = || if step == 0 { "z".into() } else { format!("w{step}") };
        self.steps[step].letter.clone().unwrap_or_else(usual)
    }

    /// Whether a name with no value can only mean the generator: it is its letter, or Sage's for it.
    pub fn has_letter(&self, name: &str) -> bool {
        self.is_simple()
            && (name == self.letter(0)
                || self.steps[0].letter.is_none()
                    && Some(name) == self.degree.map(|n| format!("z{n}")).as_deref())
    }

    pub fn generator(self: &Arc<Self>) -> Result<Number> {
        let is_conway = || {
            u64::try_from(&self.p).is_ok_and(|p| self.degree.is_some_and(|n| is_tabulated(p, n)))
        };
        let Some(top) = self.steps.last() else {
            return refuse!(Unsupported, "a prime field has no letter");
        };
        if top.modulus == Modulus::Chosen || top.modulus == Modulus::Usual && !is_conway() {
            return refuse!(
                Unsupported,
                "it generates a field whose modulus each system chooses in its own way, so that modulus must be written out"
            );
        }
        let letter = self.letter(self.steps.len() - 1);
        Ok(Number::new(Amount::Formula(letter, Binding::Atom), Some(self.clone())))
    }

    /// Its keys. `uses_letter` says that a coefficient is not in F_p.
    pub fn description(
        &self,
        uses_letter: bool,
        arithmetic: &mut Arithmetic,
    ) -> Result<Description> {
        let mut write = |n: BigInt| arithmetic.write(&n.into(), Binding::Sum);
        let mut found = Description::new().with(Key::P, write(self.p.clone())?);
        if let Some(size) = self.size().filter(|_| !self.is_prime()) {
            found.set(Key::Q, write(size)?);
        }
        let given = |(i, step): (usize, &Step)| match &step.modulus {
            Modulus::Given(text) => Some(text.replace(FREE, &self.letter(i))),
            _ => None,
        };
        match self.steps.iter().enumerate().filter_map(given).collect::<Vec<_>>() {
            moduli if moduli.is_empty() => {
                found.conway_letter = (uses_letter && !self.is_prime()).then(|| self.letter(0));
            }
            moduli => found.set(Key::Modulus, moduli.join(", ")),
        }
        Ok(found)
    }
}
