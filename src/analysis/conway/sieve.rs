//! Ruling out elements of F_p^n whose polynomial x^n − a₁x^(n−1) + a₂x^(n−2) − … does not start with enough zeros.
//!
//! The *trace* of an element is the sum of its conjugates, and lies in F_p. If a₁ … a_k are zero, then so are the
//! traces of the element's first k powers, by Newton's identities.
//!
//! The elements come as products gb, of one *giant* g and each *baby* b from a fixed table. For a fixed g, the
//! trace of (gb)^k is a linear function of the n coordinates of b^k. So testing a baby takes one dot product of
//! machine words, and no multiplication in the field.

use super::Element;
use crate::field::{Field, GeneralField, Ring};
use std::collections::BTreeMap;

pub(super) struct Sieve<'a> {
    f: &'a GeneralField,
    /// 1, step, step², ….
    pub babies: Vec<Element>,
    /// For each k so far, the coordinates of each baby's k-th power, one baby after another.
    powers: BTreeMap<usize, Vec<u32>>,
    /// The traces of z⁰ … z^(2n−2), where z is the field's generator.
    traces: Vec<u64>,
}

/// The coordinates of an element, as words.
fn words(f: &GeneralField, a: &Element) -> impl Iterator<Item = u32> + use<> {
    f.coordinates(a).into_iter().map(|c| c.try_into().unwrap_or(0))
}

impl<'a> Sieve<'a> {
    pub fn new(f: &'a GeneralField, step: &Element, babies: usize) -> Self {
        let powers = |base: Element| {
            std::iter::successors(Some(f.one()), move |power| Some(f.mul(power, &base)))
        };
        let trace = |a: Element| {
            let sum = (1..f.size().degree).fold(a.clone(), |sum, _| f.add(&f.conjugate(&sum), &a));
            words(f, &sum).next().unwrap_or(0).into()
        };
        let traces = powers(f.generator()).take(2 * f.size().degree - 1).map(trace).collect();
        Self {
            f,
            babies: powers(step.clone()).take(babies).collect(),
            powers: BTreeMap::new(),
            traces,
        }
    }

    /// The indices of the babies b for which the first `zeros` powers of `giant` · b all have trace 0.
    pub fn with_zero_sums(&mut self, giant: &Element, zeros: usize) -> Vec<usize> {
        let f = self.f;
        let n = f.size().degree;
        let p = f.size().small_p();
        let mut survivors: Vec<usize> = (0..self.babies.len()).collect();
        // An element and its p-th power have the same trace, so multiples of p are skipped.
        for k in (1..=zeros).filter(|&k| !(k as u64).is_multiple_of(p)) {
            let table = || {
                self.babies.iter().flat_map(|baby| words(f, &f.pow_word(baby, k as u64))).collect()
            };
            let table = self.powers.entry(k).or_insert_with(table);
            let power: Vec<u32> = words(f, &f.pow_word(giant, k as u64)).collect();
            // Weight i is the trace of giant^k · z^i.
            let weight = |i: usize| {
                power.iter().zip(&self.traces[i..]).map(|(&c, t)| u64::from(c) * t).sum::<u64>() % p
            };
            let weights: Vec<u32> = (0..n).map(|i| weight(i) as u32).collect();
            survivors.retain(|&i| {
                let terms = table[i * n..][..n].iter().zip(&weights);
                terms.map(|(&c, &w)| u64::from(c) * u64::from(w)).sum::<u64>().is_multiple_of(p)
            });
        }
        survivors
    }
}
