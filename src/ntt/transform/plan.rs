//! The choice of how to compute some of the coefficients of a product: by the schoolbook method, or by transforms.
//!
//! Transforms of length n, a power of two, give the *cyclic* product, which is the product mod xⁿ − 1. Coefficient
//! n + k wraps around there, and is added to coefficient k. If the lowest e coefficients are also computed apart,
//! they can be subtracted again, and the product is known mod x^e (xⁿ − 1). So a product of 264 coefficients can
//! take n = 256 and e = 8 in place of n = 512.
//!
//! [`Rates`] estimates the cost of each way, and returns the cheapest as a [`Plan`]. All of this is modulo one
//! word-sized prime, so a coefficient is one word. A *vector* is a SIMD register of up to [`MAX_WIDTH`] words, its
//! *lanes*.

use super::twiddles::RUN;
use crate::simd::{Backend, Family, MAX_WIDTH};
use std::ops::Range;

/// The length of the shortest transform. Its last levels give each lane [`RUN`] coefficients of its own.
pub(in crate::ntt) const SHORTEST_CYCLE: usize = RUN * MAX_WIDTH;

/// The cost of one term aᵢbⱼ of the schoolbook method. It fixes the unit of all the costs.
const TERM_COST: usize = 10;

/// A factor in the cost formula of [`RootSquaringRates`]: the fixed cost of repairing one coefficient, in units of
/// `per_level`.
const REPAIR_LEVELS: usize = 5;

/// What is known of the two factors that makes their product cheaper.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ntt) enum Operands {
    /// The product is a square.
    Same,
    /// The transform of one factor is at hand.
    Prepared,
    /// Two different factors, with no transform at hand.
    Distinct,
}

/// How to compute some coefficients of a product.
pub(in crate::ntt) struct Plan {
    /// How many coefficients of each factor are used. A longer factor can be cut off only between two vectors. So a
    /// factor may have further coefficients that are not zero only if its length here is a whole number of vectors.
    pub lengths: [usize; 2],
    /// The exponents of the coefficients that are wanted: `0..8` asks for those of 1, x, …, x⁷.
    pub range: Range<usize>,
    pub method: Method,
    /// The estimated time, in the unit of [`TERM_COST`].
    cost: usize,
}

pub(in crate::ntt) enum Method {
    Schoolbook,
    /// The product mod x^e (xⁿ − 1): a cyclic product of length n, and the plan `low` for the lowest e
    /// coefficients, unless e = 0. The number e is a multiple of every vector's width.
    Cyclic {
        n: usize,
        low: Option<Box<Plan>>,
    },
}

impl Plan {
    /// The length n of the transforms, or 0 if the plan has none.
    pub fn cycle(&self) -> usize {
        match self.method {
            Method::Schoolbook => 0,
            Method::Cyclic { n, .. } => n,
        }
    }

    /// The number e of coefficients that are computed apart from the cyclic product.
    pub fn low_len(&self) -> usize {
        match &self.method {
            Method::Cyclic { low: Some(low), .. } => low.range.end,
            _ => 0,
        }
    }
}

/// What things cost on one back end, where a term of the schoolbook method costs [`TERM_COST`].
#[derive(Clone, Copy)]
pub(in crate::ntt) struct Rates {
    /// For each coefficient that the schoolbook method writes, in addition to the cost of its terms.
    per_output: usize,
    /// For each of the n values in each of the log₂ n levels of a transform.
    per_level: usize,
    /// For each of the n values of a cyclic product, in addition to the cost of its transforms.
    per_point: usize,
    /// Once for each cyclic product.
    per_cycle: usize,
    root_squaring: RootSquaringRates,
}

/// The costs of *root squaring*. For a polynomial Q of degree d, [`crate::ntt::graeffe`] computes Q(x)Q(−x), and later
/// one more product by Q(−x). It has its own code for the two, and takes only the length n from here, not a [`Plan`].
/// These costs have a unit of their own, in which the schoolbook method costs d².
///
/// With transforms of length n, e = max(d − n, 0) coefficients wrap around, and are *repaired*: computed apart, by the
/// schoolbook method. The cost is `per_cycle` + `per_level` · n log₂ n + e² + [`REPAIR_LEVELS`] · `per_level` · e.
#[derive(Clone, Copy)]
struct RootSquaringRates {
    per_cycle: usize,
    per_level: usize,
}

impl Rates {
    /// The rates come from the `square_mod`, `power_of_x` and `transform` benchmarks on x86. NEON has not been
    /// measured, and borrows the rates of AVX2.
    pub fn of(backend: Backend) -> Self {
        match backend.family() {
            Family::Portable => Self {
                per_output: 60,
                per_level: 7,
                per_point: 30,
                per_cycle: 0,
                root_squaring: RootSquaringRates { per_cycle: 200, per_level: 3 },
            },
            Family::Avx2 | Family::Neon => Self {
                per_output: 80,
                per_level: 7,
                per_point: 30,
                per_cycle: 2000,
                root_squaring: RootSquaringRates { per_cycle: 1000, per_level: 6 },
            },
            Family::Avx512 => Self {
                per_output: 80,
                per_level: 9,
                per_point: 30,
                per_cycle: 6000,
                root_squaring: RootSquaringRates { per_cycle: 3500, per_level: 11 },
            },
        }
    }

    /// The cheapest plan for the coefficients `range` of a product whose factors have these lengths.
    pub fn exact(self, lengths: [usize; 2], range: Range<usize>, operands: Operands) -> Plan {
        let product_len = lengths[0] + lengths[1] - 1;
        self.wrapped(lengths, range, product_len, operands)
    }

    /// [`Self::exact`] for a caller that lets the product wrap around. The plan may give the coefficients `range` of
    /// the product modulo any x^e (xⁿ − 1) with e + n ≥ `degree`, in place of those of the product itself.
    ///
    /// That is enough for a remainder c − qh that is known to have at most `degree` coefficients: if c is reduced by
    /// the same modulus as qh, their difference is the true one.
    pub fn wrapped(
        self,
        lengths: [usize; 2],
        range: Range<usize>,
        degree: usize,
        operands: Operands,
    ) -> Plan {
        let mut best = self.schoolbook(lengths, range.clone(), operands);
        // A remainder has only e + n coefficients, and all the wanted ones must be among them.
        let degree = degree.max(range.end);
        // There are two lengths to try: the shortest that needs no e, and half of that.
        for n in [degree.next_power_of_two(), degree.next_power_of_two() / 2] {
            // A forward transform reads at most 2n coefficients.
            let is_possible = n >= SHORTEST_CYCLE && lengths.iter().all(|&len| len <= 2 * n);
            if !is_possible {
                continue;
            }
            let cyclic_cost = self.cyclic_cost(n, operands);
            if cyclic_cost >= best.cost {
                continue;
            }
            let e = degree.saturating_sub(n).next_multiple_of(MAX_WIDTH);
            let low = (e > 0).then(|| self.lowest(lengths, e, n, operands));
            let cost = cyclic_cost + low.as_ref().map_or(0, |low| low.cost);
            if cost < best.cost {
                let method = Method::Cyclic { n, low: low.map(Box::new) };
                best = Plan { lengths, range: range.clone(), method, cost };
            }
        }
        best
    }

    /// The best length of the transforms for root squaring at this degree, or 0 for the schoolbook method alone.
    pub fn root_squaring_cycle(self, degree: usize) -> usize {
        const NO_TRANSFORMS: usize = 0;
        let RootSquaringRates { per_cycle, per_level } = self.root_squaring;
        let cost = |n: usize| {
            if n == NO_TRANSFORMS {
                return degree * degree;
            }
            let transforms = per_cycle + per_level * n * n.ilog2() as usize;
            // The schoolbook method repairs the e coefficients that wrap around.
            let e = degree.saturating_sub(n);
            let repair = e * e + REPAIR_LEVELS * per_level * e;
            transforms + repair
        };
        // The powers of two on either side of the degree.
        let above = degree.next_power_of_two().max(SHORTEST_CYCLE);
        let below = (above / 2).max(SHORTEST_CYCLE);
        [NO_TRANSFORMS, above, below].into_iter().min_by_key(|&n| cost(n)).unwrap_or(NO_TRANSFORMS)
    }

    /// The cost of a cyclic product of length n: an inverse transform, and a forward one for each factor. A square or
    /// a prepared factor saves one forward transform.
    fn cyclic_cost(self, n: usize, operands: Operands) -> usize {
        let transforms = if operands == Operands::Distinct { 3 } else { 2 };
        let levels = transforms * n.ilog2() as usize;
        self.per_cycle + n * (levels * self.per_level + self.per_point)
    }

    /// The plan that computes the coefficients `range` by the schoolbook method.
    fn schoolbook(self, lengths: [usize; 2], range: Range<usize>, operands: Operands) -> Plan {
        let terms = terms_below(lengths, range.end) - terms_below(lengths, range.start);
        // A square computes aᵢaⱼ and aⱼaᵢ only once.
        let per_term = if operands == Operands::Same { TERM_COST / 2 } else { TERM_COST };
        let cost = terms * per_term + range.len() * self.per_output;
        Plan { lengths, range, method: Method::Schoolbook, cost }
    }

    /// The plan for the lowest e coefficients, to go with a cyclic product of length n. They depend only on the *low
    /// parts* of the factors, which are the lowest e coefficients of each.
    fn lowest(self, lengths: [usize; 2], e: usize, n: usize, operands: Operands) -> Plan {
        let lengths = lengths.map(|len| len.min(e));
        // For e > n/2, the product of the low parts would need a transform of length 2n. That could have done the
        // whole product, so only the schoolbook method is worth trying.
        if 2 * e > n {
            return self.schoolbook(lengths, 0..e, operands);
        }
        // A prepared transform is of the whole factor, so it does not help here.
        let operands = if operands == Operands::Same { Operands::Same } else { Operands::Distinct };
        self.exact(lengths, 0..e, operands)
    }
}

/// The number of terms in the coefficients below x^k of a product whose factors have a and b coefficients. Those are
/// the pairs i < a, j < b with i + j < k, which are counted by inclusion and exclusion.
fn terms_below([a, b]: [usize; 2], k: usize) -> usize {
    // The number of all pairs i, j ≥ 0 with i + j < k − shift.
    let triangle = |shift: usize| {
        let side = k.saturating_sub(shift);
        side * (side + 1) / 2
    };
    // From all pairs, take away those with i ≥ a and those with j ≥ b. Those with both must be added back once.
    triangle(0) + triangle(a + b) - triangle(a) - triangle(b)
}
