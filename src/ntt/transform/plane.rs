//! Products modulo one prime m: of polynomials, by the schoolbook method or by transforms, and dot products.
//!
//! The residues of a polynomial modulo one prime are called a *plane*, and [`Plane`] does the work on them. `s` is
//! the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. A polynomial is a slice of
//! vectors, with neighbouring coefficients in the lanes of one vector. `s.splat` copies a word to all lanes, and
//! `s.enter` runs a closure with the vector instructions enabled.
//!
//! The back end divides every product by a constant R, its *radix*, and reduces values only partly. A *reduced* value
//! is as small as a product comes out, and a *tight* one is smaller still, as a constant is. `s.shrink` makes a
//! short sum reduced again, and `s.tighten` makes a reduced value tight. [`Lanes`] has the bounds.
//!
//! Each product comes out *weighted*, which means multiplied by a constant of the plane, its *weight*: for the
//! weight w, the result is w · ab mod m. The caller chooses w. It joins the planes of many primes by the Chinese
//! remainder theorem, which multiplies each plane by a constant, and that product costs next to nothing here.
//!
//! A [`Plan`] says which coefficients of a product are wanted, its `range`, and by which method. With transforms it has
//! two numbers, n = `plan.cycle()` and e = `plan.low_len()`, which are both whole numbers of vectors. The transforms
//! give the *cyclic* product, mod xⁿ − 1, in which coefficient n + k is added to coefficient k. The lowest e ≤ n
//! coefficients are computed apart, by the plan `low`. Subtracting them from those sums gives the coefficients from n
//! up to n + e. The transform of a polynomial is called its *spectrum*.

use super::butterflies::{MultiplyBy, Transform};
use super::plan::{Method, Plan};
use super::primes::Prime;
use super::sums::Dot;
use crate::simd::{Buffer, Lanes, MAX_WIDTH, kernel};
use std::ops::Range;

/// Memory that products reuse. A buffer holds whatever the last product left in it.
#[derive(Default)]
pub(in crate::ntt) struct Scratch {
    /// A spectrum, or the schoolbook method's copy of a factor.
    first: Buffer,
    /// A second spectrum.
    second: Buffer,
    /// One product of a sum, before it is added to the others.
    term: Buffer,
}

impl Scratch {
    /// Makes room for n words in each buffer, and returns the places for two spectra of that length.
    #[inline(always)]
    fn two_spectra<S: Lanes>(&mut self, n: usize) -> [&mut [S::Vector]; 2] {
        self.first.reserve(n);
        self.second.reserve(n);
        self.term.reserve(n);
        let vectors = n / S::WIDTH;
        [&mut self.first.view_mut()[..vectors], &mut self.second.view_mut()[..vectors]]
    }
}

/// One product ab of a sum. The factor b is fixed, and comes with its [`Plane::spectrum`].
pub(in crate::ntt) struct Term<'a, V> {
    pub a: &'a [V],
    pub b: &'a [V],
    pub spectrum_of_b: &'a [V],
}

/// The work modulo one prime.
#[derive(Clone, Copy)]
pub(in crate::ntt) struct Plane<'a, S> {
    pub s: S,
    pub prime: &'a Prime,
    /// The weight times R², as the word that `s.splat` copies to all lanes. One R is lost in multiplying by it, and
    /// the other in the product of the two factors.
    pub weight: u64,
}

impl<'a, S: Lanes> Plane<'a, S> {
    /// The plane with the weight 1, whose products are the true ones mod m. `times_radix` and `constant` each
    /// multiply by R, so the stored weight is R².
    #[inline(always)]
    pub fn unweighted(s: S, prime: &'a Prime) -> Self {
        Self { s, prime, weight: prime.constant::<S>(prime.times_radix::<S>(1)) }
    }

    /// Writes ab, weighted, to those vectors of `out` that the plan's range touches. Coefficient k goes to `out[k]`,
    /// wherever the range starts, and is reduced. The lowest e coefficients are written too, even outside the range.
    ///
    /// A square is recognised by a and b being the same slice in memory. `spectrum_of_b` comes from
    /// [`Self::spectrum`] for the plan's n, if it is at hand.
    #[inline(always)]
    pub fn product(
        self,
        plan: &Plan,
        a: &[S::Vector],
        b: &[S::Vector],
        spectrum_of_b: Option<&[S::Vector]>,
        out: &mut [u64],
        scratch: &mut Scratch,
    ) {
        let vectors = plan.range.start / S::WIDTH..plan.range.end.div_ceil(S::WIDTH);
        match plan.method {
            Method::Schoolbook => self.schoolbook(a, b, vectors, out, &mut scratch.first),
            Method::Cyclic { .. } => self.by_transform(plan, a, b, spectrum_of_b, out, scratch),
        }
    }

    /// The transforms of length n.
    #[inline(always)]
    pub fn transform(self, n: usize) -> Transform<'a, S> {
        Transform { s: self.s, prime: self.prime, twiddles: self.prime.twiddles(self.s, n) }
    }

    /// [`Self::product`] for a plan with transforms.
    #[inline(never)]
    fn by_transform(
        self,
        plan: &Plan,
        a: &[S::Vector],
        b: &[S::Vector],
        spectrum_of_b: Option<&[S::Vector]>,
        out: &mut [u64],
        scratch: &mut Scratch,
    ) {
        // The lowest e coefficients come first, by their own plan.
        if let Method::Cyclic { low: Some(low_plan), .. } = &plan.method {
            let e = plan.low_len() / S::WIDTH;
            let a_low = &a[..a.len().min(e)];
            let b_low = &b[..b.len().min(e)];
            self.s.enter(
                kernel::Product,
                #[inline(always)]
                || self.product(low_plan, a_low, b_low, None, out, scratch),
            );
        }
        let [values, values_of_b] = scratch.two_spectra::<S>(plan.cycle());
        let transform = self.transform(plan.cycle());
        transform.forward(a, values);
        let factor = match spectrum_of_b {
            Some(spectrum) => MultiplyBy::Tight(spectrum),
            None if std::ptr::eq(a, b) => MultiplyBy::Itself,
            None => {
                transform.forward(b, values_of_b);
                MultiplyBy::Loose(values_of_b)
            }
        };
        transform.inverse(values, factor);
        // A cyclic product must be multiplied by `self.scale(n)`. A spectrum from `Self::spectrum` includes that factor.
        let has_scale = spectrum_of_b.is_some();
        self.undo_wrap(plan, values, has_scale, out);
    }

    /// [`Self::product`] for Σ ab. All the terms share one inverse transform. There must be at least one term, and no
    /// factor may be longer than the plan says.
    #[inline(never)]
    pub fn sum_of_products(
        self,
        plan: &Plan,
        terms: &[Term<'_, S::Vector>],
        out: &mut [u64],
        scratch: &mut Scratch,
    ) {
        // Only the cyclic products can be added up as spectra. The schoolbook method, and the plan for the lowest e
        // coefficients, take the products one by one.
        let plan_for_each_term = match &plan.method {
            Method::Schoolbook => Some(plan),
            Method::Cyclic { low, .. } => low.as_deref(),
        };
        if let Some(plan) = plan_for_each_term {
            self.sum_term_by_term(plan, terms, out, scratch);
        }
        if let Method::Cyclic { .. } = plan.method {
            self.sum_on_spectra(plan, terms, out, scratch);
        }
    }

    /// Writes Σ ab to `out`, with each product computed on its own.
    #[inline(always)]
    fn sum_term_by_term(
        self,
        plan: &Plan,
        terms: &[Term<'_, S::Vector>],
        out: &mut [u64],
        scratch: &mut Scratch,
    ) {
        let s = self.s;
        // The buffer is taken out of `scratch` until the end, because `self.product` borrows all of `scratch`.
        let mut product = std::mem::take(&mut scratch.term);
        // A product is written in whole vectors, so it may reach beyond the end of the range.
        product.reserve(plan.range.end + 2 * MAX_WIDTH);
        // The plan for the lowest e coefficients uses only the start of each factor.
        let [a_len, b_len] = plan.lengths.map(|len| len.div_ceil(S::WIDTH));
        s.enter(
            kernel::Product,
            #[inline(always)]
            || {
                let m = self.prime.moduli(s);
                for (i, Term { a, b, .. }) in terms.iter().enumerate() {
                    let a = &a[..a.len().min(a_len)];
                    let b = &b[..b.len().min(b_len)];
                    // The first product goes straight to `out`, and the others are added to it.
                    let target = if i == 0 { &mut *out } else { product.view_mut() };
                    self.product(plan, a, b, None, target, scratch);
                    if i > 0 {
                        for at in (0..plan.range.end).step_by(S::WIDTH) {
                            let sum = s.add(s.read(out, at), s.read(product.view(), at));
                            s.write(s.shrink(sum, m), out, at);
                        }
                    }
                }
            },
        );
        scratch.term = product;
    }

    /// Writes Σ ab to `out`, from the sum of the spectra of the products. `out` has the lowest e coefficients already.
    #[inline(always)]
    fn sum_on_spectra(
        self,
        plan: &Plan,
        terms: &[Term<'_, S::Vector>],
        out: &mut [u64],
        scratch: &mut Scratch,
    ) {
        let s = self.s;
        let [sum, spectrum_of_a] = scratch.two_spectra::<S>(plan.cycle());
        let transform = self.transform(plan.cycle());
        for (i, term) in terms.iter().enumerate() {
            transform.forward(term.a, spectrum_of_a);
            s.enter(
                kernel::InverseTransform,
                #[inline(always)]
                || {
                    let m = self.prime.moduli(s);
                    let values = sum.iter_mut().zip(&*spectrum_of_a).zip(term.spectrum_of_b);
                    for ((sum, &x), &y) in values {
                        let product = s.mul(x, y, m);
                        *sum = if i == 0 { product } else { s.shrink(s.add(*sum, product), m) };
                    }
                },
            );
        }
        transform.inverse(sum, MultiplyBy::Nothing);
        // Every `spectrum_of_b` comes from `Self::spectrum`, and so includes the factor `self.scale(n)`.
        let has_scale = true;
        self.undo_wrap(plan, sum, has_scale, out);
    }

    /// Writes the wanted coefficients to `out`, which has the lowest e of them already.
    ///
    /// `cyclic` is the result of an inverse transform. It still lacks the factor [`Self::scale`], unless `has_scale`.
    #[inline(always)]
    fn undo_wrap(self, plan: &Plan, cyclic: &[S::Vector], has_scale: bool, out: &mut [u64]) {
        let s = self.s;
        // Here n and e count vectors.
        let n = plan.cycle() / S::WIDTH;
        let e = plan.low_len() / S::WIDTH;
        s.enter(
            kernel::Unwrap,
            #[inline(always)]
            || {
                let m = self.prime.moduli(s);
                let start = e.max(plan.range.start / S::WIDTH);
                let end = plan.range.end.div_ceil(S::WIDTH);
                let scale = (!has_scale).then_some(self.scale(plan.cycle()));
                // From vector e up to vector n, the cyclic product is the wanted result as it stands.
                for (k, &value) in cyclic[..end.min(n)].iter().enumerate().skip(start) {
                    s.write(self.reduced(value, scale), out, k * S::WIDTH);
                }
                // For k < e, the cyclic product has the sum of the vectors k and n + k, and vector k is in `out`. The
                // plan's range ends at n + e or before, so k stays below e.
                for (k, &sum) in cyclic[..end.saturating_sub(n)].iter().enumerate() {
                    let high = s.sub(self.reduced(sum, scale), s.read(out, k * S::WIDTH), m);
                    s.write(s.shrink(high, m), out, (n + k) * S::WIDTH);
                }
            },
        );
    }

    /// Reduces a result of an inverse transform, and multiplies it by `scale` if there is one.
    #[inline(always)]
    fn reduced(self, a: S::Vector, scale: Option<S::Vector>) -> S::Vector {
        let s = self.s;
        let m = self.prime.moduli(s);
        match scale {
            Some(scale) => s.mul(a, scale, m),
            None => s.shrink(a, m),
        }
    }

    /// The *scale* of a cyclic product of length n: the weight over n, since an inverse transform multiplies by n.
    /// Like the weight it is held times R², and it is tight.
    #[inline(always)]
    pub fn scale(self, n: usize) -> S::Vector {
        let s = self.s;
        let inverse_of_n = s.splat(self.prime.twiddles(s, n).scale);
        s.tighten(self.weighted(inverse_of_n), self.prime.moduli(s))
    }

    /// Fills `out`, which has n words, with the spectrum of a factor b that many products will use. It is tight, and
    /// has been multiplied by [`Self::scale`], which saves each of those products that step.
    #[inline(always)]
    pub fn spectrum(self, b: &[S::Vector], out: &mut [S::Vector]) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let n = out.len() * S::WIDTH;
        self.transform(n).forward(b, out);
        let scale = self.scale(n);
        for value in out {
            *value = s.tighten(s.mul(*value, scale, m), m);
        }
    }

    /// Writes these `vectors` of ab, weighted, by the schoolbook method.
    ///
    /// Vector k of the product is a sum over the vectors u of a. Each coefficient in vector u is multiplied by a
    /// *window*: a vector's worth of consecutive coefficients that lies across the vectors k − u − 1 and k − u of b.
    /// With four lanes, vector 2 of the product has the coefficients 8 … 11. Coefficient 5 of a, in vector 1, adds to
    /// them its product with the window b₃ … b₆, which lies across the vectors 0 and 1.
    #[inline(always)]
    fn schoolbook(
        self,
        a: &[S::Vector],
        b: &[S::Vector],
        vectors: Range<usize>,
        out: &mut [u64],
        scratch: &mut Buffer,
    ) {
        let s = self.s;
        let m = self.prime.moduli(s);
        let zero = s.splat(0);
        let is_square = std::ptr::eq(a, b);

        // `padded` is b, weighted, with a vector of zeros on each side, so vector j of b is `padded[j + 1]`. In a
        // square, each product of two different vectors comes twice. It is taken only once, with b doubled.
        scratch.reserve((b.len() + 2) * S::WIDTH);
        let padded = &mut scratch.view_mut()[..b.len() + 2];
        padded[0] = zero;
        padded[b.len() + 1] = zero;
        for (padded, &b) in padded[1..].iter_mut().zip(b) {
            *padded = self.weighted(if is_square { s.add(b, b) } else { b });
        }

        for k in vectors {
            // The vectors u of a that reach vector k are those in first..end. A square takes only those below the
            // *middle* one, u = ⌊k/2⌋, and then that one apart.
            let first = k.saturating_sub(b.len());
            let end = a.len().min(if is_square { k / 2 } else { k + 1 });
            let mut dot = Dot::new(s, m);
            if first < end {
                // Vector u of a goes with `padded[k − u]` and `padded[k − u + 1]`, so the pairs run downwards.
                let pairs_of_b = padded[k + 1 - end..k + 2 - first].windows(2).rev();
                for (a, pair) in a[first..end].iter().zip(pairs_of_b) {
                    self.add_windows(&mut dot, a, pair[0], pair[1]);
                }
            }
            if is_square && let Some(middle) = a.get(k / 2) {
                // The product of the middle vector with itself comes only once, so it takes b undoubled. For an even
                // k the windows also reach into the vector before it. The loop above has counted that product, so zeros
                // stand in its place. For an odd k they reach into the next vector, whose product does come twice.
                let undoubled = self.weighted(*middle);
                let [low, high] =
                    if k % 2 == 0 { [zero, undoubled] } else { [undoubled, padded[k / 2 + 2]] };
                self.add_windows(&mut dot, middle, low, high);
            }
            s.write(dot.total(), out, k * S::WIDTH);
        }
    }

    /// For each lane t of a, adds that coefficient times the window that starts t places before `high`. That window
    /// is the last t lanes of `low`, followed by the first lanes of `high`.
    #[inline(always)]
    fn add_windows(self, dot: &mut Dot<S>, a: &S::Vector, low: S::Vector, high: S::Vector) {
        let s = self.s;
        let coefficients: &[u64] = bytemuck::cast_slice(std::slice::from_ref(a));
        dot.add_tile(
            #[inline(always)]
            |t| (s.splat(coefficients[t]), s.window(low, high, t)),
        );
    }

    /// a times the weight and R. The product of this value with another factor loses the R, and so is weighted.
    #[inline(always)]
    pub fn weighted(self, a: S::Vector) -> S::Vector {
        self.s.mul(a, self.s.splat(self.weight), self.prime.moduli(self.s))
    }

    /// Σ cᵢ · `rows[i]`, where c₀, c₁, … are the single lanes of `coefficients`. Either the coefficients or the rows
    /// must have come from [`Self::weighted`], and the sum is then weighted.
    ///
    /// The rows are taken `S::WIDTH` at a time. The sum ends when the coefficients run out, or fewer rows are left.
    #[inline(always)]
    pub fn combination(self, coefficients: &[S::Vector], rows: &[S::Vector]) -> S::Vector {
        let s = self.s;
        let coefficients: &[u64] = bytemuck::cast_slice(coefficients);
        let mut dot = Dot::new(s, self.prime.moduli(s));
        for (c, rows) in coefficients.chunks_exact(S::WIDTH).zip(rows.chunks_exact(S::WIDTH)) {
            dot.add_tile(
                #[inline(always)]
                |t| (s.splat(c[t]), rows[t]),
            );
        }
        dot.total()
    }

    /// A vector whose lanes add up to Σ aᵢbᵢ/R, not weighted. b has at least as many words as a, and need not be
    /// aligned.
    #[inline(always)]
    pub fn dot(self, a: &[S::Vector], b: &[u64]) -> S::Vector {
        /// The vectors that one turn of the main loop takes.
        const UNROLLED: usize = 4;
        let s = self.s;
        let mut dot = Dot::new(s, self.prime.moduli(s));
        let (a_groups, a_rest) = a.as_chunks::<UNROLLED>();
        let (b_groups, b_rest) = b.split_at(a_groups.len() * UNROLLED * S::WIDTH);
        for (a, b) in a_rest.iter().zip(b_rest.chunks_exact(S::WIDTH)) {
            dot.add(
                1,
                #[inline(always)]
                |_| (*a, s.read(b, 0)),
            );
        }
        for (a, b) in a_groups.iter().zip(b_groups.chunks_exact(UNROLLED * S::WIDTH)) {
            dot.add(
                UNROLLED,
                #[inline(always)]
                |t| (a[t], s.read(b, t * S::WIDTH)),
            );
        }
        dot.total()
    }

    /// The vector whose lane t is the sum of the lanes of `vectors[t]`. Both the input and the result are reduced.
    /// Only the first `S::WIDTH` vectors are read.
    #[inline(always)]
    pub fn lane_sums(self, mut vectors: [S::Vector; MAX_WIDTH]) -> S::Vector {
        let s = self.s;
        // Each round adds neighbouring lanes, and so packs two vectors into one. `unzip` sorts the lanes of two
        // vectors into those at even places and those at odd places.
        for round in 1..=S::WIDTH.ilog2() {
            for t in 0..S::WIDTH >> round {
                let [even, odd] = s.unzip(vectors[2 * t], vectors[2 * t + 1]);
                vectors[t] = s.shrink(s.add(even, odd), self.prime.moduli(s));
            }
        }
        vectors[0]
    }
}
