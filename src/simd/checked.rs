//! A back end for tests. It runs a real one, and asserts what [`Lanes`] says of each operation: the
//! sizes of the operands, the size of the result, and its value.
//!
//! It also replaces each reduced result with the largest reduced value of the same class. So every
//! kernel meets operands close to the worst that the bounds allow, whatever its input.
//!
//! Values are only partly reduced modulo m. From the smallest up, the sizes are *tight* (a constant), *reduced* (the
//! result of a product), *loose* (a sum of three reduced values) and *widest* (the most that any operation takes).
//! [`Bounds`] gives them for each back end, in units of m. A *kernel* is a named piece of vector code.

use super::{Bounds, Kernel, Lanes, MAX_WIDTH, MODULUS_BITS, Moduli, WordLanes};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

thread_local! {
    /// The kernels that have run on this thread.
    pub(super) static ENTERED: RefCell<BTreeSet<&'static str>> = RefCell::default();
}

/// The back end `S`, with the checks around each operation.
#[derive(Clone, Copy)]
pub(crate) struct Checked<S>(pub S);

/// An integer for each lane. Those past the width are zero.
type Values = [i128; MAX_WIDTH];

/// A sum of products of the real back end, with what it should be.
#[derive(Clone, Copy)]
pub(crate) struct CheckedSum<T> {
    inner: T,
    /// The true value.
    exact: Values,
    /// The number of products so far.
    terms: usize,
}

/// The integer `value(i)` for each lane i.
fn each(value: impl FnMut(usize) -> i128) -> Values {
    std::array::from_fn(value)
}

/// Whether a value lies within a bound that is given in units of m. Both ends count.
fn fits(value: i128, bound: &Range<f64>, m: i128) -> bool {
    ((bound.start * m as f64) as i128..=(bound.end * m as f64) as i128).contains(&value)
}

/// Whether the value of every lane [`fits`] the bound.
fn is_within(values: &Values, bound: &Range<f64>, m: Values) -> bool {
    values.iter().zip(m).all(|(&value, m)| fits(value, bound, m))
}

impl<S: Lanes> Checked<S> {
    /// The integers that the lanes of a vector hold.
    fn values(a: S::Vector) -> Values {
        let words: &[u64] = bytemuck::cast_slice(std::slice::from_ref(&a));
        each(|i| words.get(i).map_or(0, |&word| S::integer(word).into()))
    }

    /// Plain words, read as signed integers.
    fn signed(a: S::Words) -> Values {
        let words: &[i64] = bytemuck::cast_slice(std::slice::from_ref(&a));
        each(|i| words.get(i).map_or(0, |&word| word.into()))
    }

    /// Asserts that a is within the bound, and returns its integers.
    #[track_caller]
    fn assert_within(a: S::Vector, bound: Range<f64>, m: Values) -> Values {
        let values = Self::values(a);
        assert!(is_within(&values, &bound, m), "{values:?} is not within {bound:?} times {m:?}");
        values
    }

    /// Asserts that a · 2^`shift` ≡ `expected`, and that a is within the bound.
    #[track_caller]
    fn assert_result(a: S::Vector, shift: u32, expected: Values, bound: Range<f64>, m: Values) {
        let values = Self::assert_within(a, bound, m);
        assert!((0..S::WIDTH).all(|i| ((values[i] << shift) - expected[i]) % m[i] == 0));
    }

    /// The reduced value of the same class that lies furthest from zero.
    fn worst(self, a: S::Vector, m: Values) -> S::Vector {
        let values = Self::values(a);
        let words: [u64; MAX_WIDTH] = std::array::from_fn(|i| {
            let class = [0, -2, -1, 1, 2].map(|k| values[i] + k * m[i]);
            let allowed = class.into_iter().filter(|&value| fits(value, &S::BOUNDS.reduced, m[i]));
            S::word(allowed.max_by_key(|value| value.abs()).unwrap() as i64)
        });
        self.0.read(&words, 0)
    }

    fn modulus(m: Moduli<S::Vector>) -> Values {
        Self::values(m.value)
    }

    /// Asserts that a is within the bound `from`, and that `result` is congruent to it and within the bound `to`.
    #[track_caller]
    fn assert_reduction(
        a: S::Vector,
        from: Range<f64>,
        result: S::Vector,
        to: Range<f64>,
        m: Values,
    ) {
        Self::assert_result(result, 0, Self::assert_within(a, from, m), to, m);
    }

    /// Checks a product modulo an m below 2^48, which must come out reduced. A modulus of half the usual size leaves
    /// room for a product of four times the size.
    fn assert_product_mod_small(a: S::Vector, b: S::Vector, result: S::Vector, m: Values) {
        let x = Self::values(a);
        let y = Self::values(b);
        let most = |i: usize| (2.0 * S::BOUNDS.reduced.end * m[i] as f64).powi(2);
        assert!(
            (0..S::WIDTH).all(|i| (x[i] * y[i]).abs() as f64 <= most(i)),
            "{x:?} times {y:?} mod {m:?}"
        );
        Self::assert_result(result, S::RADIX_BITS, each(|i| x[i] * y[i]), S::BOUNDS.reduced, m);
    }
}

impl<S: WordLanes> WordLanes for Checked<S> {
    const WIDTH: usize = S::WIDTH;
    type Words = S::Words;

    fn enter<K: Kernel, T>(self, _: K, body: impl FnOnce() -> T) -> T {
        ENTERED.with_borrow_mut(|names| names.insert(K::NAME));
        body()
    }

    fn repeat(self, word: u64) -> S::Words {
        self.0.repeat(word)
    }

    fn plus(self, a: S::Words, b: S::Words) -> S::Words {
        self.0.plus(a, b)
    }

    fn minus(self, a: S::Words, b: S::Words) -> S::Words {
        self.0.minus(a, b)
    }

    fn and(self, a: S::Words, b: S::Words) -> S::Words {
        self.0.and(a, b)
    }

    fn shift_up(self, a: S::Words, bits: usize) -> S::Words {
        self.0.shift_up(a, bits)
    }

    fn shift_down(self, a: S::Words, bits: usize) -> S::Words {
        self.0.shift_down(a, bits)
    }
}

impl<S: Lanes> Lanes for Checked<S> {
    const RADIX_BITS: u32 = S::RADIX_BITS;
    const DIGIT_BITS: usize = S::DIGIT_BITS;
    const SUM_TERMS: usize = S::SUM_TERMS;
    const CHAINS: usize = S::CHAINS;
    const MOST_SUMS: usize = S::MOST_SUMS;
    const BOUNDS: Bounds = S::BOUNDS;
    type Vector = S::Vector;
    type Sum = CheckedSum<S::Sum>;

    fn word(value: i64) -> u64 {
        assert_eq!(S::integer(S::word(value)), value);
        S::word(value)
    }

    fn integer(word: u64) -> i64 {
        S::integer(word)
    }

    fn tight_word(residue: u64, m: u64) -> u64 {
        assert!(residue < m);
        S::tight_word(residue, m)
    }

    fn reciprocal(m: u64) -> u64 {
        S::reciprocal(m)
    }

    fn splat(self, word: u64) -> S::Vector {
        self.0.splat(word)
    }

    #[inline(never)]
    fn lanes(self, a: S::Words) -> S::Vector {
        let result = self.0.lanes(a);
        assert_eq!(Self::values(result), Self::signed(a));
        result
    }

    #[inline(never)]
    fn integers(self, a: S::Vector) -> S::Words {
        let result = self.0.integers(a);
        assert_eq!(Self::signed(result), Self::values(a));
        result
    }

    #[inline(never)]
    fn expect_within(self, a: S::Words, bound: Range<i64>) {
        let values = &Self::signed(a)[..S::WIDTH];
        let is_within = values.iter().all(|&value| bound.contains(&(value as i64)));
        assert!(is_within, "{values:?} is not within {bound:?}");
    }

    #[inline(never)]
    fn add(self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.0.add(a, b)
    }

    #[inline(never)]
    fn sub(self, a: S::Vector, b: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.sub(a, b, m);
        let [x, y] = [a, b].map(Self::values);
        Self::assert_result(result, 0, each(|i| x[i] - y[i]), S::BOUNDS.widest, Self::modulus(m));
        result
    }

    #[inline(never)]
    fn mul(self, a: S::Vector, b: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.mul(a, b, m);
        let m = Self::modulus(m);
        let is_small_modulus = m[0] < 1 << (MODULUS_BITS - 1);
        if is_small_modulus {
            Self::assert_product_mod_small(a, b, result, m);
            return self.worst(result, m);
        }
        let Bounds { tight, reduced, loose, widest } = S::BOUNDS;
        let is_reduced = |c: S::Vector| is_within(&Self::values(c), &reduced, m);
        let b_is_tight = is_within(&Self::values(b), &tight, m);
        // In these two cases `Lanes::mul` promises a reduced result. Otherwise it takes loose factors to a loose
        // result.
        let gives_reduced = b_is_tight || (is_reduced(a) && is_reduced(b));
        let operand_bound = if gives_reduced { widest } else { loose.clone() };
        let result_bound = if gives_reduced { reduced } else { loose };
        let x = Self::assert_within(a, operand_bound.clone(), m);
        let y = Self::assert_within(b, operand_bound, m);
        Self::assert_result(result, S::RADIX_BITS, each(|i| x[i] * y[i]), result_bound, m);
        if gives_reduced { self.worst(result, m) } else { result }
    }

    #[inline(never)]
    fn shrink(self, a: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.shrink(a, m);
        let m = Self::modulus(m);
        Self::assert_reduction(a, S::BOUNDS.widest, result, S::BOUNDS.reduced, m);
        self.worst(result, m)
    }

    #[inline(never)]
    fn ease(self, a: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.ease(a, m);
        let m = Self::modulus(m);
        Self::assert_reduction(a, S::BOUNDS.widest, result, S::BOUNDS.loose, m);
        // A back end may leave the value as it is, and only a reduced value can be replaced by the worst of its class.
        if is_within(&Self::values(result), &S::BOUNDS.reduced, m) {
            self.worst(result, m)
        } else {
            result
        }
    }

    #[inline(never)]
    fn settle(self, a: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.settle(a, m);
        let m = Self::modulus(m);
        Self::assert_reduction(a, S::BOUNDS.widest, result, S::BOUNDS.reduced, m);
        self.worst(result, m)
    }

    #[inline(never)]
    fn tighten(self, a: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.tighten(a, m);
        let m = Self::modulus(m);
        Self::assert_reduction(a, S::BOUNDS.reduced, result, S::BOUNDS.tight, m);
        result
    }

    fn key(self, a: S::Vector, m: Moduli<S::Vector>) -> S::Words {
        Self::assert_within(a, S::BOUNDS.widest, Self::modulus(m));
        self.0.key(a, m)
    }

    fn top(self, a: S::Vector) -> S::Vector {
        assert_eq!(Self::values(self.0.top(a)), Self::values(a).map(|a| a >> MODULUS_BITS));
        self.0.top(a)
    }

    fn empty_sum(self) -> Self::Sum {
        CheckedSum { inner: self.0.empty_sum(), exact: [0; MAX_WIDTH], terms: 0 }
    }

    #[inline(never)]
    fn sum_from(self, a: S::Vector, m: Moduli<S::Vector>) -> Self::Sum {
        let values = Self::assert_within(a, S::BOUNDS.reduced, Self::modulus(m));
        let exact = values.map(|value| value << S::RADIX_BITS);
        CheckedSum { inner: self.0.sum_from(a, m), exact, terms: 1 }
    }

    #[inline(never)]
    fn mul_add(self, sum: Self::Sum, a: S::Vector, b: S::Vector) -> Self::Sum {
        let Range { start, end } = S::BOUNDS.reduced;
        // A sum does not know its modulus, so the bound is in units of 2^49.
        let unit = [1 << MODULUS_BITS; MAX_WIDTH];
        let largest_digit = (S::DIGIT_BITS as f64 - f64::from(MODULUS_BITS)).exp2();
        let reduced_or_digit = start..end.max(largest_digit);
        let x = Self::assert_within(a, reduced_or_digit.clone(), unit);
        let y = Self::assert_within(b, reduced_or_digit, unit);
        assert!(sum.terms < S::SUM_TERMS);
        let exact = each(|i| sum.exact[i] + x[i] * y[i]);
        CheckedSum { inner: self.0.mul_add(sum.inner, a, b), exact, terms: sum.terms + 1 }
    }

    #[inline(never)]
    fn join(self, a: Self::Sum, b: Self::Sum) -> Self::Sum {
        assert!(a.terms + b.terms <= S::SUM_TERMS);
        let exact = each(|i| a.exact[i] + b.exact[i]);
        CheckedSum { inner: self.0.join(a.inner, b.inner), exact, terms: a.terms + b.terms }
    }

    #[inline(never)]
    fn fold(self, sum: Self::Sum, m: Moduli<S::Vector>) -> S::Vector {
        let result = self.0.fold(sum.inner, m);
        let m = Self::modulus(m);
        Self::assert_result(result, S::RADIX_BITS, sum.exact, S::BOUNDS.reduced, m);
        self.worst(result, m)
    }

    #[inline(never)]
    fn split_sum(self, sum: Self::Sum) -> (S::Words, S::Words) {
        let (low, high) = self.0.split_sum(sum.inner);
        let lows = Self::signed(low);
        let highs = Self::signed(high);
        for i in 0..S::WIDTH {
            assert_eq!(lows[i] + (highs[i] << S::DIGIT_BITS), sum.exact[i]);
        }
        (low, high)
    }

    fn window(self, low: S::Vector, high: S::Vector, shift: usize) -> S::Vector {
        self.0.window(low, high, shift)
    }

    fn zip(self, even: S::Vector, odd: S::Vector) -> [S::Vector; 2] {
        self.0.zip(even, odd)
    }

    fn unzip(self, low: S::Vector, high: S::Vector) -> [S::Vector; 2] {
        self.0.unzip(low, high)
    }

    fn deal(self, runs: [S::Vector; 8]) -> [S::Vector; 8] {
        self.0.deal(runs)
    }

    fn collect(self, hands: [S::Vector; 8]) -> [S::Vector; 8] {
        self.0.collect(hands)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Backend, with_lanes};

    /// A modulus that lies further below 2^49 than most transform primes do.
    const M: u64 = (1 << MODULUS_BITS) - (1 << 37) + 1;

    /// [`M`] in every lane.
    fn moduli<S: Lanes>(s: S) -> Moduli<S::Vector> {
        Moduli { value: s.splat(S::word(M as i64)), reciprocal: s.splat(S::reciprocal(M)) }
    }

    /// Values just inside both ends of a bound, the low end and the high end in turn.
    fn ends<S: Lanes>(s: S, bound: Range<f64>) -> impl Iterator<Item = S::Vector> + Clone {
        let low = (bound.start * M as f64) as i64;
        let high = (bound.end * M as f64) as i64;
        (1..40)
            .flat_map(move |k| [low + k * k * k, high - k * k * k])
            .map(move |value| s.splat(S::word(value)))
    }

    /// The results are dropped, since [`Checked`] asserts all that there is to assert.
    #[test]
    fn every_operation_keeps_its_bounds_on_the_largest_operands() {
        fn check<S: Lanes>(s: S) {
            let m = moduli(s);
            let Bounds { reduced, loose, widest, .. } = S::BOUNDS;
            for a in ends(s, widest) {
                s.shrink(a, m);
                for b in ends(s, reduced.clone()) {
                    s.mul(a, s.tighten(b, m), m);
                }
            }
            for a in ends(s, loose.clone()) {
                for b in ends(s, loose.clone()) {
                    s.mul(a, b, m);
                }
            }
            for a in ends(s, reduced.clone()) {
                for b in ends(s, reduced.clone()).take(2) {
                    let add_product = |sum, _| s.mul_add(sum, a, b);
                    let full_sum = (0..S::SUM_TERMS).fold(s.empty_sum(), add_product);
                    s.fold(full_sum, m);
                    s.split_sum(full_sum);
                    let full_sum_from_a = (1..S::SUM_TERMS).fold(s.sum_from(a, m), add_product);
                    s.fold(full_sum_from_a, m);
                }
            }
        }
        for backend in Backend::available() {
            with_lanes!(backend, s => check(Checked(s)));
        }
    }

    #[test]
    fn a_value_beyond_its_bound_is_caught() {
        fn shrink_too_much<S: Lanes>(s: S) {
            let largest = ends(s, S::BOUNDS.widest).nth(1).unwrap();
            s.shrink(s.add(largest, s.splat(S::word(M as i64))), moduli(s));
        }
        for backend in Backend::available() {
            let run = || with_lanes!(backend, s => shrink_too_much(Checked(s)));
            assert!(std::panic::catch_unwind(run).is_err());
        }
    }
}
