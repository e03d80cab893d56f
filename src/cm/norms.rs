//! The integers of Q(√D) that have a given norm (Bröker and Stevenhagen, "Constructing elliptic curves of prime order").
//!
//! An integer α = (t + v√D)/2 has the *trace* t and the *norm* (t² − v²D)/4. Its multiples form an *ideal* of the same
//! norm, and an ideal of this kind is called *principal*. So we list all ideals of the norm, which its prime factors
//! make easy. Cornacchia's algorithm then finds α for each ideal that is principal.
//!
//! A prime l *splits* into two ideals of norm l if D is a nonzero square mod l. It is *ramified*, the square of one
//! such ideal, if it divides D. Otherwise it is *inert*, and no ideal has the norm l.

use super::discriminant::Discriminant;
use crate::field::{Field, GeneralField, Ring, roots};
use crate::integer::{associates, cornacchia, residue};
use num_bigint::{BigInt, BigUint};
use num_traits::One;

/// A norm with many primes has very many ideals, and no more than this many are tried.
const MOST_IDEALS: usize = 1 << 14;

/// The ideal that `norm` and ω − `root` generate, times the integer `multiple`. Its own norm is
/// `multiple`² · `norm`.
///
/// ω is √D/2 for an even D and (1 + √D)/2 for an odd one. `root` is a root mod `norm` of the minimal polynomial of
/// ω.
#[derive(Clone)]
struct Ideal {
    multiple: BigUint,
    norm: BigUint,
    root: BigUint,
}

impl Ideal {
    fn principal(multiple: BigUint) -> Self {
        Self { multiple, norm: BigUint::one(), root: BigUint::ZERO }
    }

    /// The product of two ideals with coprime norms. Its root comes from the Chinese remainder theorem.
    fn times(&self, other: &Self) -> Self {
        let gap = residue(
            &(BigInt::from(other.root.clone()) - BigInt::from(self.root.clone())),
            &other.norm,
        );
        // The new root is `self.root` + `self.norm` · steps, and must be `other.root` modulo `other.norm`.
        let steps = gap * self.norm.modinv(&other.norm).unwrap_or_default() % &other.norm;
        Self {
            multiple: &self.multiple * &other.multiple,
            norm: &self.norm * &other.norm,
            root: &self.root + &self.norm * steps,
        }
    }
}

/// The traces of the integers of Q(√D) that have this norm, in increasing order. The traces of ±√norm may be missing.
/// The norm is given as the field F_l of each of its primes l, with the exponent of l.
pub(crate) fn traces_of_norm(
    discriminant: Discriminant,
    norm: &[(GeneralField, u32)],
) -> Vec<BigInt> {
    // An inert prime divides every norm to an even power.
    if norm.iter().any(|(f, exponent)| exponent % 2 == 1 && is_inert(discriminant, f)) {
        return Vec::new();
    }
    let mut ideals = vec![Ideal::principal(BigUint::one())];
    // The largest prime comes first, so that the inverses are taken modulo the others.
    for (f, exponent) in norm.iter().rev() {
        let own = of_prime_power(discriminant, f, *exponent);
        ideals = ideals
            .iter()
            .flat_map(|ideal| own.iter().map(|other| ideal.times(other)))
            .take(MOST_IDEALS)
            .collect();
    }
    let size = discriminant.size();
    let mut traces = Vec::new();
    for Ideal { multiple, norm, root } in ideals {
        // 2ω − 1 or 2ω is √D, so this is a square root of D mod 4 · norm.
        let square_root = residue(&(BigInt::from(root << 1u8) - size % 2), &(&norm << 1u8));
        if let Some((t, v)) = cornacchia(size, &norm, &square_root) {
            let multiple = BigInt::from(multiple);
            traces.extend(
                associates(discriminant.value(), &t, &v).into_iter().map(|t| t * &multiple),
            );
        }
    }
    traces.sort();
    traces.dedup();
    traces
}

/// Whether the characteristic of `f` stays prime in Q(√D).
fn is_inert(discriminant: Discriminant, f: &GeneralField) -> bool {
    match f.size().small_p() {
        2 => discriminant.size() % 8 == 3,
        _ => f.character(&f.integer(discriminant.value())) < 0,
    }
}

/// The ideals whose norm is this power of the field's prime.
fn of_prime_power(discriminant: Discriminant, f: &GeneralField, exponent: u32) -> Vec<Ideal> {
    let l = &f.size().p;
    // ω² − trace · ω + constant = 0.
    let trace = discriminant.size() % 2;
    let constant = discriminant.size().div_ceil(4);
    // That equation mod l, in the form ω² + bω = c.
    let [b, c] = [trace, constant].map(|c| f.integer(-(c as i64)));
    // The ideal of the integer l^(exponent/2), with the exponent rounded down.
    let whole = Ideal::principal(l.pow(exponent / 2));
    let Some(root) = roots::solve_quadratic(f, &b, &c, &mut crate::random::Rng::with_seed(0))
    else {
        // The prime is inert.
        return vec![whole];
    };
    let mut root = f.coordinates(&root).swap_remove(0);
    let is_ramified = f.is_zero(&f.integer(discriminant.value()));
    if is_ramified {
        let only = if exponent % 2 == 1 { Ideal { norm: l.clone(), root, ..whole } } else { whole };
        return vec![only];
    }
    // The prime splits in two. Newton's method lifts the root from mod l to mod l^exponent:
    // root becomes (root² − constant)/(2 root − trace).
    let power = l.pow(exponent);
    for _ in 0..exponent.next_power_of_two().ilog2() {
        let slope = (&root * 2u8 + &power - trace) % &power;
        root = (&root * &root + &power * constant - constant)
            * slope.modinv(&power).unwrap_or_default()
            % &power;
    }
    // The first of the two ideals of norm l to the power `first`, times the second to the power `exponent − first`.
    // One of each multiply to the integer l, so only a power of one of them is left beside a power of l.
    let ideal = |first: u32| {
        let norm = l.pow(first.abs_diff(exponent - first));
        let root =
            if 2 * first < exponent { &root % &norm } else { (&power + trace - &root) % &norm };
        Ideal { multiple: l.pow(first.min(exponent - first)), norm, root }
    };
    (0..=exponent).map(ideal).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use num_prime::nt_funcs::factorize64;

    #[test]
    fn the_traces_are_those_that_trial_finds() {
        for n in (2..400).chain([1 << 12, 3u64.pow(7), 5 * 5 * 5 * 7 * 7 * 11, 30030]) {
            let norm: Vec<_> = factorize64(n)
                .into_iter()
                .map(|(l, k)| (GeneralField::prime(l.into()), k as u32))
                .collect();
            for discriminant in Discriminant::all().take(25) {
                let solves = |t: &i64| {
                    let rest = 4 * n - (t * t) as u64;
                    (rest / discriminant.size()).isqrt().pow(2) * discriminant.size() == rest
                };
                let most = (4 * n).isqrt() as i64;
                let is_irrational = |t: &BigInt| t * t != (4 * n).into();
                let mut found = traces_of_norm(discriminant, &norm);
                found.retain(is_irrational);
                let expected: Vec<BigInt> =
                    (-most..=most).filter(solves).map(BigInt::from).filter(is_irrational).collect();
                assert_eq!(found, expected, "{n}, {discriminant:?}");
            }
        }
    }
}
