//! From a curve's trace of Frobenius over F_q to its trace over the extension of degree n.
//!
//! Let α and β be the roots of X² − tX + q. Over the field of q^k elements the trace is t_k = α^k + β^k. So t_0 = 2,
//! t_1 = t, and t_(k+1) = t · t_k − q · t_(k−1). A ladder reaches t_n in log₂ n steps, by these rules:
//!
//! ```text
//! t_2k     = t_k² − 2q^k
//! t_(2k+1) = t_k · t_(k+1) − t · q^k
//! ```

use super::CountError;
use super::report::order;
use crate::integer::word;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// t_n, the checked trace over the extension of degree n, for a curve that has trace t over F_q. n must be at least 1.
pub(super) fn trace(t: &BigInt, q: &BigUint, n: u32) -> Result<BigInt, CountError> {
    if n == 1 {
        return Ok(t.clone());
    }
    let signed_q = BigInt::from(q.clone());
    // k is the number formed by the bits of n that have been read, and `t_next` is t_(k+1).
    let mut t_k = BigInt::from(2);
    let mut t_next = t.clone();
    let mut q_to_the_k = BigInt::from(1);
    for bit in (0..=n.ilog2()).rev() {
        let t_2k_plus_1 = &t_k * &t_next - t * &q_to_the_k;
        if n >> bit & 1 == 1 {
            // k becomes 2k + 1.
            let q_to_the_next = &q_to_the_k * &signed_q;
            t_k = t_2k_plus_1;
            t_next = &t_next * &t_next - (&q_to_the_next << 1);
            q_to_the_k *= q_to_the_next;
        } else {
            // k becomes 2k.
            t_k = &t_k * &t_k - (&q_to_the_k << 1);
            t_next = t_2k_plus_1;
            q_to_the_k = &q_to_the_k * &q_to_the_k;
        }
    }
    check(t, q, n, &t_k)?;
    Ok(t_k)
}

/// Checks a value for t_n in two ways that do not use the ladder.
fn check(t: &BigInt, q: &BigUint, n: u32, t_n: &BigInt) -> Result<(), CountError> {
    // The recurrence is followed one step at a time. Working modulo a large prime keeps that quick.
    const PRIME: u64 = (1 << 61) - 1;
    let t_1 = word::reduce_signed(t, PRIME);
    let minus_q = PRIME - word::reduce(q, PRIME);
    let mut previous = 2;
    let mut current = t_1;
    for _ in 1..n {
        let next = (word::mul(t_1, current, PRIME) + word::mul(minus_q, previous, PRIME)) % PRIME;
        previous = current;
        current = next;
    }
    let obeys_recurrence = current == word::reduce_signed(t_n, PRIME);
    // The points over F_q are a subgroup of the points over the extension, so one order divides the other.
    let has_subgroup = (order(&q.pow(n), t_n) % order(q, t)).is_zero();
    if obeys_recurrence && has_subgroup {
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
        let t = BigInt::from(1);
        let q = BigUint::from(2u8);
        let published =
            "11692013098647223345629483507196896696658237148126".parse::<BigInt>().unwrap();
        let found = trace(&t, &q, 163).unwrap();
        assert_eq!(order(&q.pow(163), &found), published);
        assert!(check(&t, &q, 163, &(&found + 1)).is_err());
        assert!(check(&t, &q, 163, &(&found + 2)).is_err());
    }
}
