//! How to compute some of the coefficients of a product: directly, or by a transform.

use std::ops::Range;

/// Costs in tenths of a multiply-add, from the `square_mod` and `transform` benchmarks.
const DIRECT_TERM: usize = 11;
const DIRECT_OUTPUT: usize = 70;
const POINT_LEVEL: usize = 13;
const POINT: usize = 20;

/// No shorter transform beats the schoolbook method.
const SHORTEST_CYCLE: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operands {
    /// A square.
    Same,
    /// The transform of one factor is at hand.
    Prepared,
    Plain,
}

impl Operands {
    fn direct_cost(self, terms: usize) -> usize {
        terms * DIRECT_TERM / if self == Self::Same { 2 } else { 1 }
    }
}

pub(super) struct Plan {
    /// The coefficients wanted.
    pub range: Range<usize>,
    pub method: Method,
    cost: usize,
}

pub(super) enum Method {
    /// The schoolbook method.
    Direct,
    /// The product mod x^e (x^n − 1): a cyclic product of length n, a power of two, and the lowest
    /// e coefficients by a plan of their own. A length just above a power of two costs only a little more.
    Cyclic { n: usize, low: Option<Box<Plan>> },
}

impl Plan {
    /// For the coefficients `range` of a product whose factors have these lengths.
    pub fn exact(lengths: (usize, usize), range: Range<usize>, operands: Operands) -> Self {
        Self::wrapped(lengths, range, lengths.0 + lengths.1 - 1, operands)
    }

    /// The same, for the product modulo any x^e (x^n − 1) of degree at least `degree`, or modulo
    /// x^`degree`.
    pub fn wrapped(
        lengths: (usize, usize),
        range: Range<usize>,
        degree: usize,
        operands: Operands,
    ) -> Self {
        let terms = terms_below(lengths, range.end) - terms_below(lengths, range.start);
        let transforms = if operands == Operands::Plain { 3 } else { 2 };
        let cost = operands.direct_cost(terms) + range.len() * DIRECT_OUTPUT;
        let mut best = Self { range: range.clone(), method: Method::Direct, cost };
        let above = degree.max(range.end).next_power_of_two();
        for n in [above, above / 2] {
            let cycle = n * (transforms * n.max(1).ilog2() as usize * POINT_LEVEL + POINT);
            if n < SHORTEST_CYCLE || cycle >= best.cost {
                continue;
            }
            let e = degree.max(range.end).saturating_sub(n);
            let low =
                (e > 0).then(|| Self::low((lengths.0.min(e), lengths.1.min(e)), e, n, operands));
            let cost = cycle + low.as_ref().map_or(0, |low| low.cost);
            if cost < best.cost {
                let method = Method::Cyclic { n, low: low.map(Box::new) };
                best = Self { range: range.clone(), method, cost };
            }
        }
        best
    }

    /// The lowest e coefficients, beside a cyclic product of length n. For e > n/2 they would need
    /// a transform of length 2n, which could have done everything.
    fn low(lengths: (usize, usize), e: usize, n: usize, operands: Operands) -> Self {
        if 2 * e <= n {
            let plain = if operands == Operands::Same { operands } else { Operands::Plain };
            return Self::exact(lengths, 0..e, plain);
        }
        let cost = operands.direct_cost(terms_below(lengths, e)) + e * DIRECT_OUTPUT;
        Self { range: 0..e, method: Method::Direct, cost }
    }

    /// The length of the transform, or 0 if there is none.
    pub fn cycle(&self) -> usize {
        match self.method {
            Method::Direct => 0,
            Method::Cyclic { n, .. } => n,
        }
    }
}

/// The number of pairs i < a, j < b with i + j < k, by inclusion and exclusion.
fn terms_below((a, b): (usize, usize), k: usize) -> usize {
    let triangle = |cut: usize| k.saturating_sub(cut) * (k.saturating_sub(cut) + 1) / 2;
    triangle(0) + triangle(a + b) - triangle(a) - triangle(b)
}
