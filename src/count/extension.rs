//! From the trace over F_q to the trace over an extension of it.

use super::CountError;
use super::report::order;
use crate::integer::word;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// The trace over the extension of degree n: αⁿ + βⁿ for the roots α, β of X² − tX + q.
pub(super) fn trace(t: &BigInt, q: &BigUint, n: u32) -> Result<BigInt, CountError> {
    if n == 1 {
        return Ok(t.clone());
    }
    // The ladder holds the traces for k and k + 1, and q^k.
    let signed_q = BigInt::from(q.clone());
    let (mut low, mut high, mut norm) = (BigInt::from(2), t.clone(), BigInt::from(1));
    for bit in (0..=n.ilog2()).rev() {
        let middle = &low * &high - t * &norm;
        (low, high, norm) = if n >> bit & 1 == 1 {
            let next_norm = &norm * &signed_q;
            (middle, &high * &high - (&next_norm << 1), norm * next_norm)
        } else {
            (&low * &low - (&norm << 1), middle, &norm * &norm)
        };
    }
    check(t, q, n, &low).map(|()| low)
}

/// The points over F_q are a subgroup of those over the extension. And the traces obey
/// t_(k+1) = t · t_k − q · t_(k−1), which is followed one step at a time modulo a large prime.
fn check(t: &BigInt, q: &BigUint, n: u32, result: &BigInt) -> Result<(), CountError> {
    const PRIME: u64 = (1 << 61) - 1;
    let (t_word, minus_q) = (word::reduce_signed(t, PRIME), PRIME - word::reduce(q, PRIME));
    let (_, last) = (1..n).fold((2, t_word), |(before, current), _| {
        (current, (word::mul(t_word, current, PRIME) + word::mul(minus_q, before, PRIME)) % PRIME)
    });
    let has_subgroup = (order(&q.pow(n), result) % order(q, t)).is_zero();
    if has_subgroup && last == word::reduce_signed(result, PRIME) {
        return Ok(());
    }
    Err(CountError::SelfCheck("the order over the extension does not follow from that below it"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_koblitz_curve_has_its_published_trace_and_no_other_passes() {
        // K-163 has trace 1 over F_2, and the order of FIPS 186-4 over F_2^163.
        let (t, q) = (BigInt::from(1), BigUint::from(2u8));
        let published =
            "11692013098647223345629483507196896696658237148126".parse::<BigInt>().unwrap();
        let found = trace(&t, &q, 163).unwrap();
        assert_eq!(order(&q.pow(163), &found), published);
        assert!(check(&t, &q, 163, &(&found + 1)).is_err());
        assert!(check(&t, &q, 163, &(&found + 2)).is_err());
    }
}
