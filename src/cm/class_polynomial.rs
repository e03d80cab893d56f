//! The *class polynomial*: the polynomial over Z whose roots are the values of a class invariant.
//!
//! The invariant is a complex function, with one value for each class of quadratic [`Form`]s. We compute those
//! values v in fixed point, multiply all the X − v together, and round the coefficients to integers. A first pass
//! at low precision shows how large the coefficients are, and so how many bits the second pass needs.

use super::fixed::Fixed;
use super::forms::Form;
use super::weber::{Evaluator, Invariant};
use crate::count::{CountError, Job};
use crate::integer::log2;
use crate::parallel;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigInt;
use num_traits::One;
use std::sync::OnceLock;

/// Extra bits of precision: for the rounding errors, and so that a polynomial that is not integral shows it.
const GUARD_BITS: u64 = 128;

/// The coefficients, the constant one first. `progress` is told the share that is done.
pub(super) fn of(
    invariant: Invariant,
    job: &Job<'_>,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Vec<BigInt>, CountError> {
    /// The share of the time that goes into the values. The rest goes into multiplying out.
    const SHARE: f64 = 0.7;
    let forms = Form::reduced(invariant.m);
    // `height` bounds the bits of a coefficient. The size of a polynomial is the sum of its coefficients' absolute
    // values, and the size of a product is at most the product of its factors' sizes.
    let rough = Fixed(64);
    let bits =
        |factor: &Vec<BigInt>| log2(&factor.iter().map(BigInt::magnitude).sum()) - rough.0 as f64;
    let height: f64 = real_factors(invariant, rough, &forms, job, &|_| {})?.iter().map(bits).sum();

    let fixed = Fixed(height as u64 + GUARD_BITS);
    let factors =
        real_factors(invariant, fixed, &forms, job, &|fraction| progress(SHARE * fraction))?;
    let coefficients = product(fixed, &factors, job)?;
    progress(1.0);
    let rounded = |c: BigInt| {
        let (integer, error) = split(c, fixed.0);
        (error.bits() < fixed.0 - GUARD_BITS / 4).then_some(integer)
    };
    coefficients
        .into_iter()
        .map(rounded)
        .collect::<Option<_>>()
        .ok_or(CountError::SelfCheck("a class polynomial is not integral"))
}

/// The polynomial's factors over the reals, one for each form. A form that is its own mirror image up to
/// equivalence has a real value v, and gives X − v. Any other also stands for its mirror image, and gives
/// (X − v)(X − v̄).
fn real_factors(
    invariant: Invariant,
    fixed: Fixed,
    forms: &[Form],
    job: &Job<'_>,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Vec<Vec<BigInt>>, Cancelled> {
    let evaluator = Evaluator::new(invariant, fixed);
    let factors = vec![OnceLock::new(); forms.len()];
    parallel::for_each::<Cancelled>(job.threads, forms.len(), &|i| {
        job.check()?;
        progress(i as f64 / forms.len() as f64);
        let value = evaluator.value(forms[i]);
        let one = BigInt::one() << fixed.0;
        let is_real = forms[i].is_ambiguous();
        let factor = if is_real {
            vec![-value.re, one]
        } else {
            vec![fixed.norm(&value), value.re * -2, one]
        };
        factors[i].get_or_init(|| factor);
        Ok(())
    })?;
    Ok(factors.into_iter().filter_map(OnceLock::into_inner).collect())
}

/// The product of one or more polynomials, by halves.
/// Two polynomials are multiplied as long integers, their values at a large power of two (Kronecker).
fn product(
    fixed: Fixed,
    factors: &[Vec<BigInt>],
    watch: &dyn Watch,
) -> Result<Vec<BigInt>, Cancelled> {
    if let [only] = factors {
        return Ok(only.clone());
    }
    let (left, right) = factors.split_at(factors.len() / 2);
    let left = product(fixed, left, watch)?;
    let right = product(fixed, right, watch)?;
    watch.check()?;
    let most_bits = |a: &[BigInt]| a.iter().map(BigInt::bits).max().unwrap_or(0);
    // Room for each coefficient of the product, which is a sum of at most `left.len()` products, and for its sign.
    let width = most_bits(&left) + most_bits(&right) + u64::from(left.len().ilog2()) + 2;
    let packed = pack(&left, width) * pack(&right, width);
    let len = left.len() + right.len() - 1;
    let mut coefficients = Vec::new();
    unpack(packed, len, width, &mut coefficients);
    Ok(coefficients.into_iter().map(|c| c >> fixed.0).collect())
}

/// The value of the polynomial at 2^width.
fn pack(a: &[BigInt], width: u64) -> BigInt {
    if let [only] = a {
        return only.clone();
    }
    let (low, high) = a.split_at(a.len() / 2);
    pack(low, width) + (pack(high, width) << (low.len() as u64 * width))
}

/// Undoes [`pack`], for `len` coefficients that are less than half of 2^width in size.
fn unpack(value: BigInt, len: usize, width: u64, out: &mut Vec<BigInt>) {
    if len == 1 {
        return out.push(value);
    }
    let (high, low) = split(value, (len / 2) as u64 * width);
    unpack(low, len / 2, width, out);
    unpack(high, len - len / 2, width, out);
}

/// The integer nearest to a/2^bits, and what is left of a.
fn split(a: BigInt, bits: u64) -> (BigInt, BigInt) {
    let nearest = ((&a >> (bits - 1)) + 1u8) >> 1u8;
    let rest = a - (&nearest << bits);
    (nearest, rest)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cm::Discriminant;
    use crate::testing::job;

    #[test]
    fn the_polynomial_for_71_is_webers() {
        let found = of(Invariant::of(Discriminant::of_word(71)), &job(), &|_| {}).unwrap();
        assert_eq!(found, [-1, -1, 1, 1, 1, -1, -2, 1].map(BigInt::from));
    }
}
