//! Division polynomials, evaluated at an x from any ring.
//!
//! The *division polynomial* ψ_k vanishes at the points P ≠ 0 with kP = 0. Each follows from a few with about half
//! its index. For even k it has the factor ψ₂ = 2y + a₁x + a₃. So, to stay free of y, we work with
//!
//! - f_k, which is ψ_k for odd k and ψ_k/ψ₂ for even k;
//! - the *cubic* F = ψ₂² = 4x³ + b₂x² + 2b₄x + b₆, where the b's are the curve's b-invariants.

use super::Weierstrass;
use crate::field::{Field, Ring};
use crate::poly::{Poly, Polys};
use std::collections::BTreeMap;
use std::rc::Rc;

/// The name of a value that is computed once and then remembered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Term {
    /// x^k
    Power(u64),
    /// F^k, for k = 1 or 2
    Cubic(u64),
    /// f_k
    Value(u64),
    /// f_k²
    Square(u64),
    /// f_(k−1) f_(k+1)
    Neighbours(u64),
}

/// `top`/`bottom`, not divided out.
pub(crate) struct Fraction<E> {
    pub top: E,
    pub bottom: E,
}

/// The division polynomials of one curve at one x. Each is computed when it is first asked for,
/// and every product on the way is remembered.
pub(crate) struct Division<'r, R: Ring> {
    ring: &'r R,
    /// b₂, b₄, b₆ and b₈.
    b: [R::Elem; 4],
    known: BTreeMap<Term, Rc<R::Elem>>,
}

impl<'r, R: Ring> Division<'r, R> {
    /// From the curve's b-invariants, as elements of the ring.
    pub fn new(ring: &'r R, b: [R::Elem; 4], x: R::Elem) -> Self {
        let powers = [(Term::Power(0), Rc::new(ring.one())), (Term::Power(1), Rc::new(x))];
        Self { ring, b, known: powers.into() }
    }

    /// f_k.
    pub fn value(&mut self, k: u64) -> Rc<R::Elem> {
        self.get(Term::Value(k))
    }

    /// ψ_k².
    pub fn psi_squared(&mut self, k: u64) -> R::Elem {
        let square = self.get(Term::Square(k));
        // ψ_k² is f_k² for odd k, and F · f_k² for even k.
        self.times_cubic(&square, (k + 1) % 2)
    }

    /// x(kP) = x − ψ_(k−1) ψ_(k+1)/ψ_k².
    pub fn x_of_multiple(&mut self, k: u64) -> Fraction<R::Elem> {
        let r = self.ring;
        let bottom = self.psi_squared(k);
        let neighbours = self.get(Term::Neighbours(k));
        let x_times_bottom = r.mul(&self.get(Term::Power(1)), &bottom);
        // For odd k both neighbours have an even index, so each brings a factor ψ₂.
        let top = r.sub(&x_times_bottom, &self.times_cubic(&neighbours, k % 2));
        Fraction { top, bottom }
    }

    fn get(&mut self, term: Term) -> Rc<R::Elem> {
        if let Some(value) = self.known.get(&term) {
            return value.clone();
        }
        let value = Rc::new(self.compute(term));
        self.known.insert(term, value.clone());
        value
    }

    fn product(&mut self, a: Term, b: Term) -> R::Elem {
        self.ring.mul(&self.get(a), &self.get(b))
    }

    /// a · F^power, for a power of at most 2.
    fn times_cubic(&mut self, a: &R::Elem, power: u64) -> R::Elem {
        if power == 0 { a.clone() } else { self.ring.mul(a, &self.get(Term::Cubic(power))) }
    }

    /// The value at x of a polynomial, given from its constant term up. A pair (n, c) stands for the coefficient
    /// n · c.
    fn polynomial(&mut self, terms: &[(i64, R::Elem)]) -> R::Elem {
        let r = self.ring;
        terms.iter().zip(0..).fold(r.zero(), |sum, ((n, c), k)| {
            if r.is_zero(c) {
                sum
            } else {
                r.add(&sum, &r.mul(&r.times(*n, c), &self.get(Term::Power(k))))
            }
        })
    }

    fn compute(&mut self, term: Term) -> R::Elem {
        use Term::*;
        let r = self.ring;
        match term {
            Power(k) => self.product(Power(k / 2), Power(k - k / 2)),
            Cubic(1) => {
                let [b2, b4, b6, _] = self.b.clone();
                self.polynomial(&[(1, b6), (2, b4), (1, b2), (4, r.one())])
            }
            Cubic(_) => self.product(Cubic(1), Cubic(1)),
            Square(k) => self.product(Value(k), Value(k)),
            Neighbours(1) | Value(0) => r.zero(),
            Neighbours(k) => self.product(Value(k - 1), Value(k + 1)),
            Value(1 | 2) => r.one(),
            // f₃ = 3x⁴ + b₂x³ + 3b₄x² + 3b₆x + b₈
            Value(3) => {
                let [b2, b4, b6, b8] = self.b.clone();
                self.polynomial(&[(1, b8), (3, b6), (3, b4), (1, b2), (3, r.one())])
            }
            // f₄ = 2x⁶ + b₂x⁵ + 5b₄x⁴ + 10b₆x³ + 10b₈x² + (b₂b₈ − b₄b₆)x + (b₄b₈ − b₆²)
            Value(4) => {
                let [b2, b4, b6, b8] = self.b.clone();
                let c0 = r.cross(&b4, &b8, &b6, &b6);
                let c1 = r.cross(&b2, &b8, &b4, &b6);
                self.polynomial(&[
                    (1, c0),
                    (1, c1),
                    (10, b8),
                    (10, b6),
                    (5, b4),
                    (1, b2),
                    (2, r.one()),
                ])
            }
            // ψ_2k ψ₂ = ψ_k (ψ_(k+2) ψ_(k−1)² − ψ_(k−2) ψ_(k+1)²)
            Value(n) if n % 2 == 0 => {
                let k = n / 2;
                let first = self.product(Neighbours(k + 1), Square(k - 1));
                r.sub(&first, &self.product(Neighbours(k - 1), Square(k + 1)))
            }
            // ψ_(2k+1) = ψ_(k+2) ψ_k³ − ψ_(k−1) ψ_(k+1)³. The term with even indices has F² in it.
            Value(n) => {
                let k = n / 2;
                let first = self.product(Neighbours(k + 1), Square(k));
                let second = self.product(Neighbours(k), Square(k + 1));
                let power_in_second = 2 * (k % 2);
                let first = self.times_cubic(&first, 2 - power_in_second);
                let second = self.times_cubic(&second, power_in_second);
                r.sub(&first, &second)
            }
        }
    }
}

impl<E: Clone + PartialEq> Weierstrass<E> {
    /// The polynomial whose roots are the x-coordinates of the points of order l, for a prime l ≠ p:
    /// ψ_l, of degree (l² − 1)/2, or the cubic ψ₂².
    pub fn division_polynomial<F: Field<Elem = E>>(&self, f: &F, l: u64) -> Poly<E> {
        let polys = Polys(f);
        let b = self.b_invariants(f).map(|b| polys.constant(&b));
        let mut division = Division::new(&polys, b, polys.x());
        if l == 2 { division.psi_squared(2) } else { Poly::clone(&division.value(l)) }
    }
}
