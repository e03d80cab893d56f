//! Root squaring of a fraction, in one pass and with no memory of the steps before.
//!
//! Let T/Q = Σ w/(1 − ax). Multiply above and below by Q(−x), and keep the even or the odd terms above. With
//! x for x², that is Σ w/(1 − a²x), or Σ wa/(1 − a²x). So the bits of N, from the lowest up, raise each a
//! to a power of two, and multiply its weight w by a^N.
//!
//! With Q = E(x²) + xO(x²), and T split in the same way into F and G, a step is
//!
//! ```text
//! Q ← E² − xO²        T ← FE − xGO,  or  GE − FO.
//! ```
//!
//! Q does not depend on T, so a second thread can follow the first with T.

use super::bases::Bases;
use super::basis::Basis;
use super::halves::Halves;
use super::plan::SHORTEST_CYCLE;
use super::plane::Plane;
use super::residues::Residues;
use super::transform::Spectrum;
use crate::simd::{Buffer, Lanes, kernel, on_lanes, with_lanes};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::ops::Range;
use std::sync::mpsc::{channel, sync_channel};

/// For a Q of one degree. T and Q come out with a common factor, which the fraction does not see.
pub(crate) struct Fractions {
    basis: Basis,
    halves: Halves,
    /// The coefficients of Q.
    len: usize,
    /// A cyclic product, and if that wraps around, a shorter one for the lowest coefficients.
    cycles: Vec<Cycle>,
}

struct Cycle {
    n: usize,
    /// It takes so many coefficients of each half.
    inputs: usize,
    /// Where its two spectra lie among those of a step.
    start: usize,
    /// The constants that multiply a transform by that of x.
    x: Residues,
}

/// T or Q between two steps.
struct Part {
    coefficients: Residues,
    /// Its two halves, their transforms, and the results of the two cycles.
    work: [Buffer; 6],
    scratch: Buffer,
}

#[derive(Clone, Copy)]
enum Step {
    Denominator,
    Even,
    Odd,
}

impl Fractions {
    /// Whether this beats [`super::Graeffe`], whose levels then no longer fit the near caches.
    pub fn pay(p: &BigUint, degree: usize) -> bool {
        const LEAST_BITS: u64 = 320;
        const LEAST_DEGREE: usize = 96;
        p.bits() >= LEAST_BITS && degree >= LEAST_DEGREE
    }

    /// For a prime field.
    pub fn new(bases: &Bases, degree: usize) -> Self {
        fn halves<S: Lanes>(_: S, bases: &Bases, basis: &Basis, first: usize) -> Halves {
            Halves::new::<S>(&basis.primes, first, &bases.modulus.value)
        }
        let (len, [first, second]) = (degree + 1, Halves::sizes(&bases.modulus.value, degree + 1));
        let basis = bases.with_primes(first + second);
        let whole = len.next_power_of_two().max(SHORTEST_CYCLE);
        let low = (2 * len.saturating_sub(whole / 2)).next_power_of_two().max(SHORTEST_CYCLE);
        let cycle = |n: usize, inputs: usize, start: usize| Cycle {
            n,
            inputs,
            start,
            x: on_lanes!(basis.backend, kernel::Spectra, s => values_of_x(s, &basis, n)),
        };
        let cycles = match low < whole / 2 {
            true => vec![cycle(whole / 2, whole / 2, 0), cycle(low, low / 2, whole)],
            false => vec![cycle(whole, whole, 0)],
        };
        Self {
            halves: with_lanes!(bases.backend, s => halves(s, bases, &basis, first)),
            basis,
            len,
            cycles,
        }
    }

    /// From the limbs of as many coefficients as Q has.
    fn part(&self, limbs: &[u64]) -> Part {
        Part {
            coefficients: self.basis.load(limbs),
            work: [(); 6].map(|()| Buffer::zeroed(self.cycles[0].n)),
            scratch: Buffer::default(),
        }
    }

    fn spectra(&self) -> Residues {
        self.basis.zeroed(self.cycles.iter().map(|cycle| 2 * cycle.n).sum())
    }

    /// Squares the roots of Q so many times, at least once.
    pub fn square_roots(
        &self,
        q: &mut [u64],
        times: u64,
        watch: &dyn Watch,
    ) -> Result<(), Cancelled> {
        let (mut part, mut spectra) = (self.part(q), self.spectra());
        for step in 1..=times {
            watch.check()?;
            self.step(
                Step::Denominator,
                &mut part,
                &mut spectra,
                (step == times).then_some(&mut *q),
            );
        }
        Ok(())
    }

    /// Takes a step for each of the `bits` of an exponent.
    pub fn raise(
        &self,
        [t, q]: [&mut [u64]; 2],
        (bit, bits): (&(dyn Fn(u64) -> bool + Sync), Range<u64>),
        watch: &dyn Watch,
    ) -> Result<(), Cancelled> {
        let (mut above, mut below, mut spectra, end) =
            (self.part(t), self.part(q), self.spectra(), bits.end);
        let mut lead = |i: u64, spectra: &mut Residues| {
            watch.check()?;
            self.step(Step::Denominator, &mut below, spectra, (i + 1 == end).then_some(&mut *q));
            Ok(())
        };
        let mut follow = |i: u64, spectra: &mut Residues| {
            let step = if bit(i) { Step::Odd } else { Step::Even };
            self.step(step, &mut above, spectra, (i + 1 == end).then_some(&mut *t));
        };
        for i in bits {
            if watch.threads() > 1 && self.side_by_side(i..end, &mut lead, &mut follow)? {
                break;
            }
            lead(i, &mut spectra)?;
            follow(i, &mut spectra);
        }
        Ok(())
    }

    /// Takes the steps on two threads. False if the system has no thread to give.
    fn side_by_side(
        &self,
        steps: Range<u64>,
        lead: &mut dyn FnMut(u64, &mut Residues) -> Result<(), Cancelled>,
        follow: &mut (dyn FnMut(u64, &mut Residues) + Send),
    ) -> Result<bool, Cancelled> {
        /// The steps by which Q may be ahead.
        const LEAD: usize = 3;
        std::thread::scope(|scope| {
            let ((send, filled), (give_back, spent)) = (sync_channel(LEAD), channel());
            let follower = move || {
                for (i, mut spectra) in filled {
                    follow(i, &mut spectra);
                    _ = give_back.send(spectra);
                }
            };
            if std::thread::Builder::new().spawn_scoped(scope, follower).is_err() {
                return Ok(false);
            }
            for i in steps {
                let mut spectra = spent.try_recv().unwrap_or_else(|_| self.spectra());
                lead(i, &mut spectra)?;
                _ = send.send((i, spectra));
            }
            Ok(true)
        })
    }

    /// The step of Q writes `spectra`, and that of T reads them. The last step gives limbs.
    fn step(&self, step: Step, part: &mut Part, spectra: &mut Residues, last: Option<&mut [u64]>) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            of: &Fractions,
            step: Step,
            weights: &[u64],
            part: &mut Part,
            spectra: &mut Residues,
        ) {
            for (i, prime) in of.basis.primes.iter().enumerate() {
                let plane = Plane { s, prime, weight: weights[i] };
                of.on_plane(
                    (i, plane),
                    step,
                    part.coefficients.vectors_mut::<S>(i),
                    spectra.vectors_mut::<S>(i),
                    &mut part.work,
                );
            }
        }
        let (basis, weights) =
            (&self.basis, if last.is_some() { &self.basis.weights } else { &self.halves.weights });
        on_lanes!(basis.backend, kernel::RootSquaring, s => run(s, self, step, weights, part, spectra));
        let Part { coefficients, scratch, .. } = part;
        match last {
            Some(limbs) => basis.store(coefficients, 0..self.len, limbs),
            None => {
                on_lanes!(basis.backend, kernel::HalfToHalf, s => self.halves.reduce(s, &basis.primes, coefficients, scratch))
            }
        }
    }

    #[inline(always)]
    fn on_plane<S: Lanes>(
        &self,
        (i, plane): (usize, Plane<'_, S>),
        step: Step,
        coefficients: &mut [S::Vector],
        spectra: &mut [S::Vector],
        [even, odd, even_hat, odd_hat, whole, low]: &mut [Buffer; 6],
    ) {
        let (s, m, zero) = (plane.s, plane.prime.moduli(plane.s), plane.s.splat(0));
        let half = coefficients.len().div_ceil(2);
        let (even, odd) = (&mut even.view_mut()[..half], &mut odd.view_mut()[..half]);
        for k in 0..half {
            [even[k], odd[k]] =
                s.unzip(coefficients[2 * k], *coefficients.get(2 * k + 1).unwrap_or(&zero));
        }
        for (cycle, out) in self.cycles.iter().zip([&mut *whole, &mut *low]) {
            let (n, taken, transform) =
                (cycle.n / S::WIDTH, half.min(cycle.inputs / S::WIDTH), plane.transform(cycle.n));
            let (f, g) = (&mut even_hat.view_mut()[..n], &mut odd_hat.view_mut()[..n]);
            transform.forward(&even[..taken], f);
            transform.forward(&odd[..taken], g);
            let (e, minus_o) = spectra[cycle.start / S::WIDTH..][..2 * n].split_at_mut(n);
            let (x, out) = (&cycle.x.vectors::<S>(i)[..n], &mut out.view_mut()[..n]);
            if let Step::Denominator = step {
                let scale = plane.scale(cycle.n);
                let minus_scale = s.tighten(s.shrink(s.sub(zero, scale, m), m), m);
                for k in 0..n {
                    e[k] = s.tighten(s.mul(f[k], scale, m), m);
                    minus_o[k] = s.tighten(s.mul(g[k], minus_scale, m), m);
                }
            }
            if let Step::Odd = step {
                for k in 0..n {
                    out[k] = s.ease(s.add(s.mul(g[k], e[k], m), s.mul(f[k], minus_o[k], m)), m);
                }
            } else {
                for k in 0..n {
                    let shifted = s.mul(s.mul(g[k], minus_o[k], m), x[k], m);
                    out[k] = s.ease(s.add(s.mul(f[k], e[k], m), shifted), m);
                }
            }
            transform.inverse(out, Spectrum::Applied);
        }
        let (n, whole, low) = (self.cycles[0].n / S::WIDTH, whole.view(), low.view());
        let (first, wrapped) = coefficients.split_at_mut(n.min(coefficients.len()));
        for (out, &value) in first.iter_mut().zip(whole) {
            *out = s.shrink(value, m);
        }
        for ((high, first), &low) in wrapped.iter_mut().zip(first).zip(low) {
            let low = s.shrink(low, m);
            (*first, *high) = (low, s.shrink(s.sub(*first, low, m), m));
        }
    }
}

#[inline(always)]
fn values_of_x<S: Lanes>(s: S, basis: &Basis, n: usize) -> Residues {
    let (mut x, mut values) = (basis.zeroed(2), basis.zeroed(n));
    for (i, prime) in basis.primes.iter().enumerate() {
        x.words_mut(i)[1] = prime.constant::<S>(1);
        // This weight cancels the division by n.
        Plane { s, prime, weight: prime.constant::<S>(n as u64) }
            .spectrum(x.vectors::<S>(i), values.vectors_mut::<S>(i));
    }
    values
}
