//! A set of transform primes that is large enough for products modulo P, and what it can multiply.

use super::convert::Conversions;
use super::plan::{Operands, Plan};
use super::plane::Scratch;
use super::primes::{Group, constant_word, times_radix};
use super::product::Factor;
use super::residues::{Residues, Span};
use crate::integer::{log2, word};
use crate::simd::{Backend, Buffer, Lanes, MODULUS_BITS, with_lanes};
use num_bigint::BigUint;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Coefficients are at most 0.54 P in size, and a sum of their products must stay below M/3 for
/// the rounding in [`super::convert`]. M is above 0.9 · 2^(49K). This is log₂(3 · 0.54² / 0.9),
/// rounded up.
const MARGIN_BITS: f64 = 0.0;

/// The bases for one modulus P, built when first needed.
///
/// Numbers are `stride` limbs each and lie below P. Every product comes out multiplied by
/// `factor`: the inverse of the Montgomery radix for a field that has one, and otherwise 1.
pub(crate) struct Bases {
    backend: Backend,
    modulus: BigUint,
    factor: BigUint,
    stride: usize,
    /// The bits of one product, with the margin.
    product_bits: f64,
    /// The fewest primes that hold one product, and one prime more, which holds 2^49 of them.
    bases: [OnceLock<Arc<Basis>>; 2],
}

impl Bases {
    pub fn new(backend: Backend, modulus: BigUint, factor: BigUint, stride: usize) -> Self {
        let product_bits = 2.0 * log2(&modulus) + MARGIN_BITS;
        Self { backend, modulus, factor, stride, product_bits, bases: Default::default() }
    }

    /// The smallest basis that holds a sum of `terms` products.
    pub fn holding(&self, terms: usize) -> &Arc<Basis> {
        let primes_for = |bits: f64| (bits / f64::from(MODULUS_BITS)).ceil() as usize;
        let needed = primes_for(self.product_bits + (terms.max(1) as f64).log2());
        self.bases[needed - primes_for(self.product_bits)]
            .get_or_init(|| Arc::new(with_lanes!(self.backend, s => Basis::new(s, self, needed))))
    }

    /// The coefficients `range` of ab. Neither factor is empty, and the range lies in the product.
    pub fn multiply(&self, a: &[u64], b: &[u64], range: Range<usize>, out: &mut [u64]) {
        let lengths = (a.len() / self.stride, b.len() / self.stride);
        let basis = self.holding(lengths.0.min(lengths.1));
        let second = (!std::ptr::eq(a, b)).then(|| basis.load(b));
        let product = basis.exact_product(&basis.load(a), second.as_ref(), range.clone());
        basis.store(product.span(range), out);
    }
}

/// The primes m₁ … m_K, with product M. Spare lanes of the last group compute along, unread.
pub(crate) struct Basis {
    pub(super) backend: Backend,
    pub(super) groups: Vec<Arc<Group>>,
    /// (M/mᵢ)⁻¹ mod mᵢ, times R to make up for a product's division by it.
    pub(super) weights: Buffer,
    pub(super) conversions: Conversions,
    /// The limbs of one number.
    pub(super) stride: usize,
    pub(super) lanes: usize,
}

impl Basis {
    fn new<S: Lanes>(s: S, of: &Bases, count: usize) -> Self {
        let groups = Group::first(of.backend, count.div_ceil(S::WIDTH));
        let lanes: Vec<u64> = groups.iter().flat_map(|group| group.primes()).collect();
        let weight = |&m: &u64| {
            let others = lanes[..count].iter().filter(|&&other| other != m);
            let cofactor = others.fold(1, |product, &other| word::mul(product, other, m));
            constant_word::<S>(times_radix::<S>(word::inverse(cofactor, m), m), m)
        };
        Self {
            backend: of.backend,
            weights: lanes.iter().map(weight).collect(),
            conversions: Conversions::new(s, &lanes, count, &of.modulus, &of.factor),
            stride: of.stride,
            lanes: lanes.len(),
            groups,
        }
    }

    pub(super) fn zeroed(&self, len: usize) -> Residues {
        Residues::zeroed(self.lanes, len)
    }

    /// The bytes that one coefficient takes as residues.
    pub fn coefficient_bytes(&self) -> usize {
        self.lanes * size_of::<u64>()
    }

    /// The coefficients `range` of ab, or of a², weighted and in their own places.
    fn exact_product(&self, a: &Residues, b: Option<&Residues>, range: Range<usize>) -> Residues {
        let cut = |len: usize| 0..len.min(range.end);
        let (a, b) = (a.span(cut(a.len())), b.map(|b| b.span(cut(b.len()))));
        let (factor, operands) =
            b.map_or((Factor::Same, Operands::Same), |b| (Factor::Plain(b), Operands::Plain));
        let plan = Plan::exact((a.len, b.map_or(a.len, |b| b.len)), range.clone(), operands);
        let mut product = self.zeroed(range.end);
        self.product(&plan, (a, factor), (&mut product, 0), &mut Scratch::default());
        product
    }

    /// The first `len` coefficients of ab.
    pub fn multiply_series(&self, a: &Residues, b: &Residues, len: usize) -> Residues {
        let product = self.exact_product(a, (!std::ptr::eq(a, b)).then_some(b), 0..len);
        let mut reduced = self.zeroed(len);
        self.reduce(product.all(), &mut reduced, &mut Vec::new());
        reduced
    }

    /// The coefficients of ab at `places`, which lie within both factors.
    pub fn coefficients(&self, a: &Residues, b: &Residues, places: &[usize], out: &mut [u64]) {
        let mut picked = self.zeroed(places.len());
        self.pick(a.all(), b.all(), places, &mut picked);
        self.store(picked.all(), out);
    }

    /// out[k] = Σ weights[k][i] · rows[i], for rows of one length and no more weights than rows.
    pub fn combine(&self, weights: &[&[u64]], rows: &[Residues], out: &mut [&mut [u64]]) {
        let weights: Vec<Residues> = weights.iter().map(|weights| self.load(weights)).collect();
        let mut sums = vec![self.zeroed(rows[0].len()); weights.len()];
        self.matrix_product(&weights, rows, &mut sums);
        sums.iter().zip(out).for_each(|(sum, out)| self.store(sum.all(), out));
    }

    /// The first `len` numbers of a.
    pub fn truncated(&self, a: &Residues, len: usize) -> Residues {
        fn copy<S: Lanes>(_: S, groups: usize, a: Span<'_>, out: &mut Residues) {
            (0..groups).for_each(|g| out.plane_mut::<S>(g).copy_from_slice(a.plane::<S>(g)));
        }
        let mut out = self.zeroed(len);
        with_lanes!(self.backend, s => copy(s, self.groups.len(), a.span(0..len), &mut out));
        out
    }
}
