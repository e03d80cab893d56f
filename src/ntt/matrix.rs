//! A constant matrix that takes the digits of a number to its residues.

use super::primes::{Group, constant_word};
use super::residues::Residues;
use super::sums::{BLOCK, carried};
use crate::simd::{Buffer, Lanes, Moduli};
use std::ops::Range;
use std::sync::Arc;

/// The digits of some blocks of numbers. The first are read in place from the lanes of `planes`
/// whole planes of residues, and the others from a list.
pub(super) struct Digits<'a, S: Lanes> {
    /// The vector of plane g and number i is at `g * stride + i`.
    pub vectors: &'a [S::Vector],
    pub stride: usize,
    pub planes: usize,
    /// For each block and each further digit, its word in each of the numbers.
    pub listed: &'a [[u64; BLOCK]],
}

/// For each group of primes, a vector of constants for each digit.
pub(super) struct Matrix {
    pub digits: usize,
    entries: Buffer,
}

impl Matrix {
    /// `column(m)` gives the value of each digit's place, mod m.
    pub fn new<S: Lanes>(lanes: &[u64], column: impl Fn(u64) -> Vec<u64>) -> Self {
        let columns: Vec<Vec<u64>> = lanes.iter().map(|&m| column(m)).collect();
        let digits = columns[0].len();
        let mut entries = Buffer::zeroed(lanes.len() * digits);
        for (lane, (column, &m)) in columns.iter().zip(lanes).enumerate() {
            for (digit, &value) in column.iter().enumerate() {
                let vector = lane / S::WIDTH * digits + digit;
                entries.view_mut()[vector * S::WIDTH + lane % S::WIDTH] =
                    constant_word::<S>(value, m);
            }
        }
        Self { digits, entries }
    }

    /// Fills these blocks of `out`.
    pub fn apply<S: Lanes>(
        &self,
        s: S,
        groups: &[Arc<Group>],
        digits: &Digits<'_, S>,
        blocks: Range<usize>,
        out: &mut Residues,
    ) {
        for (g, group) in groups.iter().enumerate() {
            let column = &self.entries.view::<S::Vector>()[g * self.digits..][..self.digits];
            apply_column(
                s,
                group.moduli(s),
                column,
                digits,
                &mut out.blocks_mut::<S>(g)[blocks.clone()],
            );
        }
    }
}

#[inline(always)]
fn apply_column<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    column: &[S::Vector],
    digits: &Digits<'_, S>,
    out: &mut [[S::Vector; BLOCK]],
) {
    s.enter(
        #[inline(always)]
        || {
            let &Digits { vectors, stride, planes, mut listed } = digits;
            let (in_place, others) = column.split_at(planes * S::WIDTH);
            for (block, out) in out.iter_mut().enumerate() {
                let (mut sums, mut terms) = ([s.empty_sum(); BLOCK], 0);
                for (plane, constants) in in_place.chunks_exact(S::WIDTH).enumerate() {
                    if terms + S::WIDTH > S::SUM_TERMS {
                        (sums, terms) = (carried(s, m, sums), 1);
                    }
                    let words: &[u64] =
                        bytemuck::cast_slice(&vectors[plane * stride + block * BLOCK..][..BLOCK]);
                    for (lane, &constant) in constants.iter().enumerate() {
                        for (t, sum) in sums.iter_mut().enumerate() {
                            *sum = s.mul_add(*sum, s.splat(words[t * S::WIDTH + lane]), constant);
                        }
                    }
                    terms += S::WIDTH;
                }
                for (&constant, words) in others.iter().zip(listed) {
                    if terms == S::SUM_TERMS {
                        (sums, terms) = (carried(s, m, sums), 1);
                    }
                    for (sum, &word) in sums.iter_mut().zip(words) {
                        *sum = s.mul_add(*sum, s.splat(word), constant);
                    }
                    terms += 1;
                }
                listed = &listed[others.len()..];
                for (out, sum) in out.iter_mut().zip(sums) {
                    *out = s.fold(sum, m);
                }
            }
        },
    );
}
