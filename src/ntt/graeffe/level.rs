//! The constants and the memory that the two steps of root squaring share, modulo one word-sized prime.
//!
//! A *level* is a polynomial Q = 1 + xT. The step [`super::down`] goes from Q to the V with V(x²) = Q(x)Q(−x). The
//! step [`super::up`] multiplies a *slice*, which is a stretch of the series 1/V, by Q(−x). Each step takes three
//! transforms, or the schoolbook method, or both: see [`super::layout`].
//!
//! The coefficients are integers mod a large P. The caller runs each step modulo many primes, and `Basis::reduce`
//! then reduces the results mod P. It expects each residue *weighted*: multiplied by a constant of its prime, the
//! *weight*, which the basis supplies as [`Plane::weight`]. The constants here put that factor into the results.
//!
//! `Basis::reduce` also divides by a constant M, so every coefficient of Q is held times M mod P. The residue of Q's
//! constant term is therefore that of M mod P, and is not 1.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*.

use super::layout::{Layout, MISSED_MARGIN};
use crate::ntt::transform::butterflies::Transform;
use crate::ntt::transform::plane::Plane;
use crate::ntt::transform::primes::Prime;
use crate::ntt::transform::twiddles::Twiddles;
use crate::simd::{Buffer, Lanes, Moduli, prefetch};

/// What the two steps need modulo one prime. It does not hold Q, which is an argument of each step, so it serves every
/// level.
#[derive(Clone, Copy)]
pub(super) struct Level<'a, S> {
    /// The vector back end.
    pub s: S,
    /// The degree of Q, the length `cycle` of the transforms, and the sizes that follow from them.
    pub layout: &'a Layout,
    pub constants: &'a Constants<'a>,
}

impl<'a, S: Lanes> Level<'a, S> {
    /// The prime, in every lane.
    #[inline(always)]
    pub fn moduli(self) -> Moduli<S::Vector> {
        self.constants.moduli.in_lanes(self.s)
    }

    #[inline(always)]
    pub fn transform(self, cyclic: &CyclicConstants<'a>) -> Transform<'a, S> {
        Transform { s: self.s, prime: self.constants.prime, twiddles: cyclic.twiddles }
    }
}

/// What is the same in all the levels of one prime. Each number is held as the word that `s.splat` copies to all
/// lanes.
pub(super) struct Constants<'a> {
    prime: &'a Prime,
    /// The prime and its reciprocal, as the back end needs them to reduce.
    moduli: Moduli<u64>,
    /// The factor that makes a number weighted, by one `s.mul`.
    pub weight: u64,
    pub minus_weight: u64,
    /// Q's constant term, weighted.
    pub constant_term: u64,
    /// `None` if the steps take no transforms.
    pub cyclic: Option<CyclicConstants<'a>>,
}

/// The constants of the transforms. The *scale* is the weight divided by the length of the transforms, since an
/// inverse transform multiplies by that length.
pub(super) struct CyclicConstants<'a> {
    /// The roots of unity.
    twiddles: &'a Twiddles,
    /// Q's constant term, times the scale.
    pub one: u64,
    /// The negative of the scale, as a factor for `s.mul`.
    pub minus_scale: u64,
}

impl<'a> Constants<'a> {
    /// For transforms of length `cycle`, or for none if that is 0. `one` is the residue of Q's constant term.
    #[inline(always)]
    pub fn new<S: Lanes>(plane: Plane<'a, S>, cycle: usize, one: u64) -> Self {
        let Plane { s, prime, weight } = plane;
        let m = prime.moduli(s);
        // The constants are computed on vectors whose lanes are all the same, and one lane is kept.
        let first_lane = |a: S::Vector| bytemuck::cast_slice::<_, u64>(&[a])[0];
        let mut cyclic = None;
        if cycle > 0 {
            let scale = plane.scale(cycle);
            cyclic = Some(CyclicConstants {
                twiddles: prime.twiddles(s, cycle),
                one: first_lane(s.mul(s.splat(one), scale, m)),
                minus_scale: first_lane(negative(s, scale, m)),
            });
        }
        Self {
            prime,
            moduli: prime.words(),
            weight,
            minus_weight: first_lane(negative(s, s.splat(weight), m)),
            constant_term: first_lane(plane.weighted(s.splat(one))),
            cyclic,
        }
    }
}

/// The memory that all the steps reuse.
pub(super) struct Work {
    /// On the way down, the even and the odd coefficients of T. Neither has more than `layout.cycle`.
    pub halves: [Buffer; 2],
    /// Two transforms.
    pub spectra: [Buffer; 2],
    /// On the way up, the difference between the slice and what the transforms have multiplied by, with a margin on
    /// each side. A transform that is shorter than the slice takes only its middle, so the difference is zero there.
    /// Every step writes the same places at the two ends, and relies on the rest staying zero from [`Work::new`].
    pub missed: Buffer,
}

impl Work {
    pub fn new(layout: &Layout) -> Self {
        let two_cycles = || [Buffer::zeroed(layout.cycle), Buffer::zeroed(layout.cycle)];
        let missed = Buffer::zeroed(layout.tail_words() + 2 * MISSED_MARGIN);
        Self { halves: two_cycles(), spectra: two_cycles(), missed }
    }
}

/// −a mod m, for a reduced a. `shrink` and then `tighten` bring it into the narrowest range that [`Lanes`] has, which
/// a constant factor of `s.mul` needs.
#[inline(always)]
fn negative<S: Lanes>(s: S, a: S::Vector, m: Moduli<S::Vector>) -> S::Vector {
    s.tighten(s.shrink(s.sub(s.splat(0), a, m), m), m)
}

/// Prefetches the vectors 2k and 2k + 1 of `words`, if it has them.
#[inline(always)]
pub(super) fn prefetch_pair<S: Lanes>(words: &[u64], k: usize) {
    if let Some(pair) = words.get(2 * k * S::WIDTH..2 * (k + 1) * S::WIDTH) {
        prefetch(pair);
    }
}

/// The first `len` vectors of each of two buffers.
#[inline(always)]
pub(super) fn view_both<V: bytemuck::Pod>([a, b]: &mut [Buffer; 2], len: usize) -> [&mut [V]; 2] {
    [&mut a.view_mut()[..len], &mut b.view_mut()[..len]]
}
