//! Flattening a tower of fields: an extension K[v]/(h) of a finite field K is rewritten as F_p[w]/(M), with one
//! generator w (Shoup, "Efficient computation of minimal polynomials in algebraic extensions of finite fields"). The
//! extension is given as a [`Quotient`], whose methods call the variable x where we write v.
//!
//! Let λ take an element of the extension to its first coordinate over F_p. For any element a, the sequence λ(a), λ(aw),
//! λ(aw²), … obeys the linear recurrence whose coefficients are those of M, the minimal polynomial of w. So M can be
//! read from the sequence of a = 1.
//!
//! In other words, the series Σ λ(aw^k)/x^(k+1) is a fraction with the denominator M(x). If its numerator is N_a, then
//! a = N_a(w)/N_1(w). That expresses the old generators in the new one: z, the generator of K, and v.

use super::{Composer, Poly, Polys, Quotient, series};
use crate::field::{Coordinates, Field, GeneralField, Ring};
use crate::random::Rng;
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// The field K[v]/(h), described by one generator w over F_p.
pub(crate) struct Flattened {
    /// F_p[w]/(M).
    pub field: GeneralField,
    /// The generator z of K, as a polynomial in w. It is zero if K is F_p.
    pub old_generator: Coordinates,
    /// The root v of h, as a polynomial in w.
    pub root: Coordinates,
    /// w, as a polynomial in v over K.
    pub generator: Vec<Coordinates>,
}

impl<F: Field> Quotient<'_, F> {
    /// Whether h is irreducible. If it is not, it has a factor of some degree k up to half its own, and that factor also
    /// divides x^(q^k) − x, where K has q elements.
    fn is_field(&self) -> Result<bool, Cancelled> {
        // x^(q^k), from k = 1 on. Substituting x^q into it gives the next.
        let mut power = self.frobenius()?;
        // With d the degree of h, there are d/2 substitutions into polynomials of d coefficients.
        let terms = self.degree().pow(2) / 2;
        let composer = Composer::new(self, &power, terms)?;
        for _ in 0..self.degree() / 2 {
            // This is gcd(h, x^(q^k) − x).
            if self.fixed_by(&power).degree() > 0 {
                return Ok(false);
            }
            power = composer.apply(&power)?;
        }
        Ok(true)
    }

    /// This ring as a field with one generator, for an h of degree above 1. `None` if h is reducible.
    pub fn flattened(&self) -> Result<Option<Flattened>, Cancelled> {
        if !self.is_field()? {
            return Ok(None);
        }
        let f = self.field();
        let rng = &mut Rng::with_seed(0);
        // v is tried first as the generator, since it gives the modulus that people expect, and a short one. If v
        // generates only a subfield, random elements are tried, and most of them will do.
        let mut w = self.x();
        loop {
            if let Some(flattened) = self.flattened_by(&w)? {
                return Ok(Some(flattened));
            }
            w = self.polys.from((0..self.degree()).map(|_| f.random(rng)).collect());
        }
    }

    /// This field with the generator w. `None` if w generates only a subfield.
    fn flattened_by(&self, w: &Poly<F::Elem>) -> Result<Option<Flattened>, Cancelled> {
        let f = self.field();
        let p = &f.size().p;
        // The degree over F_p. A recurrence of that length is fixed by twice as many terms.
        let n = self.degree() * f.size().degree;
        let z =
            if f.size().degree > 1 { f.element(&[BigUint::ZERO, 1u8.into()]) } else { f.zero() };
        let sequence_of_one = self.sequence(self.one(), w, 2 * n)?;
        let sequence_of_z = self.sequence(self.polys.constant(&z), w, n)?;
        let sequence_of_v = self.sequence(self.x(), w, n)?;

        let base = GeneralField::prime(p.clone());
        let modulus_from_top = shortest_recurrence(&base, &elements(&base, &sequence_of_one));
        // If the minimal polynomial of w has a degree below n, then w generates only a subfield.
        if modulus_from_top.len() != n + 1 {
            return Ok(None);
        }
        let field = GeneralField::new(p.clone(), integers_from_bottom(&base, &modulus_from_top));
        // N_a(w), from the sequence of a. The numerator is the series times M, both read from the top.
        let numerator = |sequence: &[BigUint]| {
            let from_top =
                series::product(&base, &elements(&base, sequence), &modulus_from_top, 0..n);
            field.element(&integers_from_bottom(&base, &from_top))
        };
        let numerator_of_one = numerator(&sequence_of_one);
        // a = N_a(w)/N_1(w), as a polynomial in w.
        let in_w =
            |sequence| field.coordinates(&field.div(&numerator(sequence), &numerator_of_one));
        let old_generator = in_w(&sequence_of_z);
        let root = in_w(&sequence_of_v);
        let generator = w.iter().map(|c| f.coordinates(c)).collect();
        Ok(Some(Flattened { field, old_generator, root, generator }))
    }

    /// The first `len` of λ(a), λ(aw), λ(aw²), …
    fn sequence(
        &self,
        mut a: Poly<F::Elem>,
        w: &Poly<F::Elem>,
        len: usize,
    ) -> Result<Vec<BigUint>, Cancelled> {
        let mut terms = Vec::new();
        for _ in 0..len {
            self.watch().check()?;
            let constant_term = self.polys.coefficient(&a, 0);
            terms.push(self.field().coordinates(&constant_term).swap_remove(0));
            a = self.mul(&a, w);
        }
        Ok(terms)
    }
}

/// Integers below p, as elements of the prime field.
fn elements<F: Field>(base: &F, integers: &[BigUint]) -> Vec<F::Elem> {
    integers.chunks(1).map(|integer| base.element(integer)).collect()
}

/// The coefficients of a polynomial over the prime field as integers, turned round so that the constant one is first.
fn integers_from_bottom<F: Field>(base: &F, from_top: &[F::Elem]) -> Coordinates {
    from_top.iter().rev().flat_map(|c| base.coordinates(c)).collect()
}

/// The shortest recurrence that the terms s obey (Berlekamp and Massey). It is 1, c₁, …, c_L, where
/// s_k + c₁ s_(k−1) + … + c_L s_(k−L) = 0 for every k ≥ L.
fn shortest_recurrence<F: Field>(f: &F, terms: &[F::Elem]) -> Vec<F::Elem> {
    let polys = Polys(f);
    // The shortest recurrence of the terms so far, and its length L.
    let mut current = polys.one();
    let mut length = 0;
    // The last recurrence that proved too short. It is scaled and shifted so that it is off by exactly 1 at term k.
    let mut earlier = polys.one();
    for k in 0..terms.len() {
        // Multiplying by x moves a recurrence on by one term.
        earlier = polys.from([&[f.zero()], &earlier[..]].concat());
        // `current` is off by `error` at term k, and that multiple of `earlier` cancels it.
        let error = series::product_term(f, &current, terms, k);
        let corrected = polys.sub(&current, &polys.scale(&error, &earlier));
        if !f.is_zero(&error) && 2 * length <= k {
            // No recurrence of the present length fits term k too, so the length grows.
            earlier = polys.scale(&f.inverse(&error), &current);
            length = k + 1 - length;
        }
        current = corrected;
    }
    polys.padded(&current, length + 1)
}
