//! Jacobi's relations, which test a value of t at an Atkin prime. `docs/sea.md` has the argument.
//!
//! The square roots of the roots of Φ are theta series, which satisfy linear relations with signs for coefficients.
//! With the g_k of [`super::walk`], and χ_k the Legendre symbol mod l of the Lucas number u_k(εt, q), where ε = (−3/q):
//!
//! ```text
//! one cycle:   Σ χ_k Tr(g_k) = 0
//! two cycles:  (Σ χ_k Tr(W g_k))² = l* · (2 Σ Tr(W σ^i W) − Tr(W)²)
//! ```
//!
//! Here 0 < k < r and 0 ≤ i < r, l* = ±l ≡ 1 mod 4, and W is U, or U² for l ≡ 7 mod 12.
//! All the traces come from one table, of the baby steps against the giant steps.

use super::classes::{Classes, Relation};
use super::walk::Walk;
use crate::field::{Field, Ring};
use crate::integer::{primes, word};
use crate::poly::{Composer, Poly, Quotient};
use crate::watch::Cancelled;

/// The last k whose trace is needed. With W = U, the terms for k and r − k are the same.
pub(super) fn last_index(relation: Relation, classes: Classes) -> u64 {
    let last = classes.largest_order() - 1;
    if relation == Relation::TwoCycles { last / 2 } else { last }
}

/// Whether χ_k is 1, for k = 1, 2, ….
fn symbols<F: Field>(
    f: &F,
    classes: Classes,
    is_square: &[bool],
    t: u64,
) -> impl Iterator<Item = bool> {
    let twisted = if word::reduce(&f.size().q, 3) == 1 { t } else { (classes.l - t) % classes.l };
    classes.lucas(twisted).map(|u| is_square[u as usize])
}

fn signed_l<F: Field>(f: &F, l: u64) -> F::Elem {
    f.integer(if l % 4 == 1 { l as i64 } else { -(l as i64) })
}

/// Those of the candidates for which the relation holds.
pub(super) fn survivors<F: Field>(
    walk: &mut Walk<'_, F>,
    relation: Relation,
    classes: Classes,
    mut candidates: Vec<u64>,
) -> Result<Vec<u64>, Cancelled> {
    let (f, last) = (walk.ring.field(), last_index(relation, classes) as usize);
    let (traces, square) = match relation {
        Relation::OneCycle => (one_cycle(walk, last)?, f.zero()),
        _ => two_cycles(walk, relation, last)
            .map(|(traces, square)| (traces, f.mul(&signed_l(f, classes.l), &square)))?,
    };
    let is_square = classes.squares();
    candidates.retain(|&t| {
        // The table has g_(−k), and u_(−k) = −u_k/q^k.
        let sign =
            |(k, is_positive): (usize, bool)| is_positive == (classes.q_is_square || k % 2 == 0);
        let signs = symbols(f, classes, &is_square, t).enumerate().map(sign);
        let add = |sum, (is_positive, trace)| {
            if is_positive { f.add(&sum, trace) } else { f.sub(&sum, trace) }
        };
        let sum = signs.zip(&traces).fold(f.zero(), add);
        f.square(&if relation == Relation::TwoCycles { f.double(&sum) } else { sum }) == square
    });
    Ok(candidates)
}

/// Tr(U · a · g_j) for each giant a, and j = m − 1 … 0. If giant i is W/U moved im steps on, these are Tr(W g_(−k)) for k = 1, 2, ….
fn table<F: Field>(walk: &Walk<'_, F>, giants: &[Poly<F::Elem>], len: usize) -> Vec<F::Elem> {
    let (ring, f) = (walk.ring, walk.ring.field());
    let weight = ring.times_x(&ring.polys.derivative(ring.modulus()));
    let row = |giant: &Poly<F::Elem>| {
        let form = ring.linear_form(&ring.mul(&weight, giant));
        walk.babies.iter().rev().map(move |baby| f.dot(baby.iter().zip(&form)))
    };
    giants.iter().flat_map(row).take(len).collect()
}

/// The traces for W = 1.
fn one_cycle<F: Field>(walk: &mut Walk<'_, F>, last: usize) -> Result<Vec<F::Elem>, Cancelled> {
    let (ring, phi) = (walk.ring, walk.ring.modulus());
    // This is 1/U, times a constant that does no harm.
    let mut giants = vec![ring.polys.from(phi[1..].to_vec())];
    for i in 0..last.div_ceil(walk.babies.len()) {
        giants.push(walk.stride(&giants[i])?);
    }
    Ok(table(walk, &giants[1..], last))
}

/// The traces, and 2 Σ Tr(W σ^i W) − Tr(W)².
fn two_cycles<F: Field>(
    walk: &mut Walk<'_, F>,
    relation: Relation,
    last: usize,
) -> Result<(Vec<F::Elem>, F::Elem), Cancelled> {
    let (ring, f, m) = (walk.ring, walk.ring.field(), walk.babies.len());
    let has_cubes = relation == Relation::TwoCyclesWithCubes;
    // From g_n to σⁿU, and from that to σⁿW.
    let conjugate = |g: &Poly<F::Elem>| ring.times_x(&ring.square(g));
    let of_w = |u: Poly<F::Elem>| if has_cubes { ring.square(&u) } else { u };
    let (mut giants, mut far) = (Vec::new(), Vec::new());
    for i in 1..=last.div_ceil(m) {
        let giant = walk.giant(i)?;
        let u = conjugate(giant);
        giants.push(if has_cubes { ring.mul(&u, giant) } else { giant.clone() });
        far.push(of_w(u));
    }
    let near: Vec<_> = walk.babies.iter().map(|baby| of_w(conjugate(baby))).collect();
    // Σ Tr(W σ^k W) over k = im − j = 1 … last. The last giant step goes beyond, so it lacks the first babies.
    let sum =
        |terms: &[Poly<F::Elem>]| terms.iter().fold(ring.zero(), |sum, term| ring.add(&sum, term));
    let beyond = sum(&near[..giants.len() * m - last]);
    let moved = ring.trace(&ring.cross(&sum(&far), &sum(&near), &far[far.len() - 1], &beyond));
    let (w, times) = (&near[0], if has_cubes { 2 } else { 4 });
    let square = f.linear(&[
        (times, &moved),
        (2, &ring.trace(&ring.square(w))),
        (-1, &f.square(&ring.trace(w))),
    ]);
    Ok((table(walk, &giants, last), square))
}

/// Checks r and the survivors in another way, with no table: x = Σ χ_k g_k is worked out as a polynomial.
///
/// With one cycle, x² = l*. With two, the relation holds again with every g moved one step on, and W g₁ for W on its right.
pub(super) fn confirm<F: Field>(
    walk: &mut Walk<'_, F>,
    relation: Option<Relation>,
    classes: Classes,
    order: u64,
    survivors: &[u64],
) -> Result<bool, Cancelled> {
    let (ring, f) = (walk.ring, walk.ring.field());
    let first = match walk.babies.get(1) {
        Some(first) => first.clone(),
        None => walk.giant(1)?.clone(),
    };
    let frobenius = ring.times_x(&ring.square(&first));
    let Some(relation) = relation else {
        let returns = |n: u64| Ok(orbit(ring, &frobenius, &ring.zero(), n)?.end == ring.x());
        let divisors = primes().take_while(|&s| s <= order).filter(|s| order.is_multiple_of(*s));
        let early =
            divisors.map(|s| returns(order / s)).collect::<Result<Vec<bool>, Cancelled>>()?;
        return Ok(returns(order)? && !early.contains(&true));
    };
    let has_two = relation != Relation::OneCycle;
    let w =
        if relation == Relation::TwoCyclesWithCubes { ring.square(&ring.x()) } else { ring.x() };
    let expected = match has_two {
        false => f.one(),
        true => {
            let moved = ring.mul(&w, &first);
            let sum = orbit(ring, &frobenius, &moved, order)?.sum;
            f.sub(&f.double(&ring.trace(&ring.mul(&moved, &sum))), &f.square(&ring.trace(&moved)))
        }
    };
    let expected = ring.polys.constant(&f.mul(&expected, &signed_l(f, classes.l)));
    for &t in survivors {
        let zeros = std::iter::repeat_n(0, 1 + usize::from(has_two));
        let signs: Vec<i64> = zeros
            .chain(symbols(f, classes, &classes.squares(), t).map(|plus| if plus { 1 } else { -1 }))
            .collect();
        let mut x = ring.zero();
        for block in signs.chunks(walk.babies.len()).rev() {
            let further = walk.stride(&x)?;
            x = ring.add(
                &further,
                &ring.linear(&block.iter().copied().zip(&walk.babies).collect::<Vec<_>>()),
            );
        }
        let value = if has_two { ring.polys.constant(&ring.trace(&ring.mul(&w, &x))) } else { x };
        if ring.square(&value) == expected {
            return Ok(true);
        }
    }
    Ok(false)
}

struct Orbit<E> {
    /// a + σa + … + σ^(n−1)a.
    sum: Poly<E>,
    /// σⁿU.
    end: Poly<E>,
}

/// By doubling n, for n ≥ 1.
fn orbit<F: Field>(
    ring: &Quotient<'_, F>,
    frobenius: &Poly<F::Elem>,
    a: &Poly<F::Elem>,
    n: u64,
) -> Result<Orbit<F::Elem>, Cancelled> {
    let step = Composer::new(ring, frobenius, n.count_ones() as usize * ring.degree())?;
    let mut orbit = Orbit { sum: a.clone(), end: frobenius.clone() };
    for bit in (0..n.ilog2()).rev() {
        let leap = Composer::new(ring, &orbit.end, orbit.sum.len() + orbit.end.len())?;
        orbit = Orbit {
            sum: ring.add(&orbit.sum, &leap.apply(&orbit.sum)?),
            end: leap.apply(&orbit.end)?,
        };
        if n >> bit & 1 == 1 {
            orbit =
                Orbit { sum: ring.add(a, &step.apply(&orbit.sum)?), end: step.apply(&orbit.end)? };
        }
    }
    Ok(orbit)
}
