//! Products of polynomials whose coefficients are integers mod a large P.
//!
//! The coefficients are held as their *residues* modulo the word-sized primes of a [`Basis`]. A product is computed
//! one *plane* at a time: modulo each prime in turn. It is not yet reduced mod P. [`Basis::reduce`] and
//! [`Basis::store`] do that, and expect it *weighted*: multiplied in each plane by a constant of the Chinese remainder
//! theorem, which [`super::basis`] derives. The methods of `plane` put that constant into every product.
//!
//! A [`Plan`] says which coefficients are wanted, and whether transforms or the schoolbook method compute them. The
//! transform of a polynomial is called its *spectrum*. Transforms of length n give a product mod xⁿ − 1. A plan may
//! also compute the lowest e coefficients apart, which gives the product mod x^e (xⁿ − 1). `plan.cycle()` is n and
//! `plan.low_len()` is e. Both are multiples of the vector width, and both are 0 for the schoolbook method.
//!
//! Each inner function `run` is inlined where vector instructions are enabled. `s` is the vector back end. A *vector*
//! is a SIMD register of `S::WIDTH` words, its *lanes*. `a.vectors(i)` is plane i of a as vectors. `a.words_mut(i)` is
//! the same memory as single words, with spare room after it, so that a vector can be written at any coefficient.

use super::basis::Basis;
use super::residues::Residues;
use crate::ntt::transform::plan::{Operands, Plan, Rates};
use crate::ntt::transform::plane::{Scratch, Term};
use crate::ntt::transform::primes::Prime;
use crate::simd::{Lanes, MAX_WIDTH, kernel, on_lanes, with_lanes};
use std::cell::RefCell;
use std::ops::Range;

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// A polynomial that many others are multiplied by, with the spectrum that the plan for those products needs.
pub(crate) struct Fixed {
    value: Residues,
    /// The spectrum of `value`. It is empty if the plan has no transforms.
    spectrum: Residues,
}

/// The second factor of a product.
#[derive(Clone, Copy)]
pub(in crate::ntt) enum Factor<'a> {
    /// The first factor again.
    Same,
    /// Another polynomial, whose spectrum is not at hand.
    Distinct(&'a Residues),
    /// A polynomial whose spectrum has been kept.
    Prepared(&'a Fixed),
}

/// The two factors of one product in a sum.
pub(in crate::ntt) struct Product<'a> {
    pub a: &'a Residues,
    pub b: &'a Fixed,
}

impl Basis {
    /// Writes the coefficients `plan.range` of ab to the same places of `out`. Places below that range are left with
    /// any value, and those above become zero. `out` must already have a length of at least `plan.range.end`.
    pub(in crate::ntt) fn product(
        &self,
        plan: &Plan,
        a: &Residues,
        b: Factor<'_>,
        out: &mut Residues,
    ) {
        self.shifted_product(plan, a, b, 0, out);
    }

    /// [`Self::product`] times x^`shift`, for a shift of 0 or 1. Coefficient k of ab goes to place k + `shift`.
    pub(in crate::ntt) fn shifted_product(
        &self,
        plan: &Plan,
        a: &Residues,
        b: Factor<'_>,
        shift: usize,
        out: &mut Residues,
    ) {
        #[inline(always)]
        #[expect(clippy::too_many_arguments, reason = "those of the method, and the kernel's own")]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            plan: &Plan,
            a: &Residues,
            b: Factor<'_>,
            shift: usize,
            out: &mut Residues,
            scratch: &mut Scratch,
        ) {
            let end = plan.range.end;
            let out_len = out.len().next_multiple_of(MAX_WIDTH);
            // The plan uses only so many vectors of each factor.
            let [a_len, b_len] = plan.lengths.map(|len| len.div_ceil(S::WIDTH));
            for (i, plane) in basis.planes(s) {
                let (b, spectrum) = match b {
                    Factor::Same => (a, None),
                    Factor::Distinct(b) => (b, None),
                    Factor::Prepared(b) => (&b.value, Some(b.spectrum.vectors::<S>(i))),
                };
                let a = &a.vectors::<S>(i)[..a_len];
                let b = &b.vectors::<S>(i)[..b_len];
                let out = out.words_mut(i);
                // A shifted product has no constant term. With no shift, the product overwrites this word.
                out[0] = 0;
                plane.product(plan, a, b, spectrum, &mut out[shift..], scratch);
                // Clear the places above the range, up to the end of the last vector.
                for at in (shift + end..out_len).step_by(S::WIDTH) {
                    s.write(s.splat(0), out, at);
                }
            }
        }
        SCRATCH.with_borrow_mut(|scratch| {
            on_lanes!(self.backend, kernel::Product, s => run(s, self, plan, a, b, shift, out, scratch));
        });
    }

    /// [`Self::product`] for Σ ab. All the products share one inverse transform.
    pub(in crate::ntt) fn sum_of_products(
        &self,
        plan: &Plan,
        products: &[Product<'_>],
        out: &mut Residues,
    ) {
        #[inline(always)]
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            plan: &Plan,
            products: &[Product<'_>],
            out: &mut Residues,
            scratch: &mut Scratch,
        ) {
            let end = plan.range.end;
            let out_len = out.len().next_multiple_of(MAX_WIDTH);
            let mut terms = Vec::with_capacity(products.len());
            for (i, plane) in basis.planes(s) {
                terms.clear();
                terms.extend(products.iter().map(|Product { a, b }| Term {
                    a: a.vectors::<S>(i),
                    b: b.value.vectors::<S>(i),
                    spectrum_of_b: b.spectrum.vectors::<S>(i),
                }));
                plane.sum_of_products(plan, &terms, out.words_mut(i), scratch);
                for at in (end..out_len).step_by(S::WIDTH) {
                    s.write(s.splat(0), out.words_mut(i), at);
                }
            }
        }
        SCRATCH.with_borrow_mut(|scratch| {
            on_lanes!(self.backend, kernel::Product, s => run(s, self, plan, products, out, scratch));
        });
    }

    /// The coefficients `range` of ab, weighted, with nothing wrapped around. Coefficient k is at place k of the result,
    /// and the places below the range have any value. With no b it is the square of a.
    pub(super) fn exact_product(
        &self,
        a: &Residues,
        b: Option<&Residues>,
        range: Range<usize>,
    ) -> Residues {
        let (factor, operands) = match b {
            Some(b) => (Factor::Distinct(b), Operands::Distinct),
            None => (Factor::Same, Operands::Same),
        };
        // The coefficients of a factor that lie beyond the range do not matter. A plan can cut a factor off only between
        // two vectors.
        let reach = range.end.next_multiple_of(MAX_WIDTH);
        let lengths = [a.len().min(reach), b.unwrap_or(a).len().min(reach)];
        // The cheapest plan, by the costs of this back end.
        let plan = Rates::of(self.backend).exact(lengths, range.clone(), operands);
        let mut product = self.zeroed(range.end);
        self.product(&plan, a, factor, &mut product);
        product
    }

    /// The first `len` coefficients of ab/M mod P, ready to be multiplied again. The reduction mod P is Montgomery's,
    /// and M, which it divides by, is the product of some of the primes. So pass a b that is *scaled*, which means
    /// multiplied by M (see [`Self::scaled`]). The result is then scaled exactly if a is.
    pub fn multiply_series(&self, a: &Residues, b: &Residues, len: usize) -> Residues {
        self.reduced(&self.exact_product(a, Some(b), 0..len))
    }

    /// Prepares `value` as the second factor of products by `plan`.
    pub(in crate::ntt) fn fixed(&self, plan: &Plan, value: Residues) -> Fixed {
        let spectrum = self.spectrum(plan.cycle(), &value);
        Fixed { value, spectrum }
    }

    /// The spectrum of length n of the polynomial x, times `Plane::scale`, which is the plane's weight over n. So `s.mul`
    /// by it does what `s.mul` by that scale does, and multiplies by x as well. For n = 0 it is empty.
    pub(in crate::ntt) fn spectrum_of_x(&self, n: usize) -> Residues {
        /// The word with which the back end multiplies by 1 modulo this prime.
        fn one<S: Lanes>(_: S, prime: &Prime) -> u64 {
            prime.constant::<S>(1)
        }
        let mut x = self.zeroed(2);
        for (i, prime) in self.primes.iter().enumerate() {
            x.words_mut(i)[1] = with_lanes!(self.backend, s => one(s, prime));
        }
        self.spectrum(n, &x)
    }

    /// The spectrum of length n of a fixed factor b. It includes the weight, and the 1/n of the inverse transform, so
    /// that products by b need not apply them. For n = 0, which stands for the schoolbook method, it is empty.
    fn spectrum(&self, n: usize, b: &Residues) -> Residues {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, b: &Residues, out: &mut Residues) {
            for (i, plane) in basis.planes(s) {
                plane.spectrum(b.vectors::<S>(i), out.vectors_mut::<S>(i));
            }
        }
        let mut out = self.zeroed(n);
        if n > 0 {
            on_lanes!(self.backend, kernel::Spectra, s => run(s, self, b, &mut out));
        }
        out
    }

    /// Adds c to `out`, which holds a product by `plan`. c is weighted too, and at least as long as `out`.
    ///
    /// If the plan has transforms, the product has wrapped around mod x^e (xⁿ − 1), and c is wrapped around in the same
    /// way. It must then have fewer than e + 3n coefficients. Otherwise what c has beyond `out` is ignored.
    pub(in crate::ntt) fn add_wrapped(&self, plan: &Plan, c: &Residues, out: &mut Residues) {
        #[inline(always)]
        fn run<S: Lanes>(s: S, basis: &Basis, plan: &Plan, c: &Residues, out: &mut Residues) {
            // Here n and e count vectors.
            let n = plan.cycle() / S::WIDTH;
            let e = plan.low_len() / S::WIDTH;
            for (i, plane) in basis.planes(s) {
                let m = plane.prime.moduli(s);
                let c = c.vectors::<S>(i);
                for (k, out) in out.vectors_mut::<S>(i).iter_mut().enumerate() {
                    let mut sum = s.add(*out, c[k]);
                    // With transforms, x^(k + 2n) ≡ x^(k + n) ≡ x^k for k ≥ e. Without them n is 0, and nothing wraps
                    // around.
                    if n > 0 && k >= e {
                        for at in [k + n, k + 2 * n] {
                            sum = s.add(sum, *c.get(at).unwrap_or(&s.splat(0)));
                        }
                    }
                    // `add` does not reduce mod m. `shrink` reduces a sum of up to four residues.
                    *out = s.shrink(sum, m);
                }
            }
        }
        on_lanes!(self.backend, kernel::Unwrap, s => run(s, self, plan, c, out));
    }
}
