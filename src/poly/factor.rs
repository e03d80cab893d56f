//! The roots of a polynomial in a field of q elements, and its factors of one degree.
//!
//! x^q − x is the product of x − r over all r in the field, so a gcd with it leaves just the roots. To tell them
//! apart, take a random polynomial that vanishes at about half of them: another gcd then splits the product in two
//! (Cantor and Zassenhaus). Factors of a higher degree are split in the same way.
//!
//! A [`Quotient`] is the ring of polynomials modulo some h, and its *Frobenius* is x^q mod h. A `watch` can cancel
//! the work.

use super::{Poly, Polys, Quotient};
use crate::field::{Field, Ring, roots};
use crate::random::Rng;
use crate::watch::{Cancelled, Watch};

impl<F: Field> Quotient<'_, F> {
    /// The product of x − r over the distinct roots r that the modulus h has in the field.
    pub fn roots(&self) -> Result<Poly<F::Elem>, Cancelled> {
        Ok(self.fixed_by(&self.frobenius()?))
    }

    /// gcd(h, frobenius − x), for the modulus h. Given x^q mod h, this is [`Self::roots`].
    pub fn fixed_by(&self, frobenius: &Poly<F::Elem>) -> Poly<F::Elem> {
        self.polys.gcd(self.modulus(), &self.sub(frobenius, &self.x()))
    }
}

impl<'f, F: Field> Polys<'f, F> {
    /// The roots in the field of a polynomial that is not zero, each once, the smallest first.
    pub fn all_roots(
        &self,
        a: &Poly<F::Elem>,
        watch: &dyn Watch,
    ) -> Result<Vec<F::Elem>, Cancelled> {
        if a.degree() == 0 {
            return Ok(Vec::new());
        }
        let f = self.0;
        let product = Quotient::new(f, a, watch).roots()?;
        let rng = &mut Rng::with_seed(0);
        let mut roots = Vec::new();
        for linear in self.factors_of_degree(product, 1, rng, watch) {
            roots.push(f.neg(&linear?[0]));
        }
        roots.sort_by_cached_key(|root| f.number(root));
        Ok(roots)
    }

    /// One root of a monic product of distinct linear factors. There must be at least one factor.
    pub fn one_root(
        &self,
        a: &Poly<F::Elem>,
        rng: &mut Rng,
        watch: &dyn Watch,
    ) -> Result<F::Elem, Cancelled> {
        let mut factors = self.factors_of_degree(a.clone(), 1, rng, watch);
        // There is always a first factor, so the default is never taken.
        let linear = factors.next().unwrap_or(Err(Cancelled))?;
        Ok(self.0.neg(&linear[0]))
    }

    /// The factors of a, which is a monic product of distinct irreducible polynomials that all have this degree.
    /// Each is found only when it is asked for. For an even q the degree must be 1.
    pub fn factors_of_degree<'a>(
        self,
        a: Poly<F::Elem>,
        degree: usize,
        rng: &'a mut Rng,
        watch: &'a dyn Watch,
    ) -> impl Iterator<Item = Result<Poly<F::Elem>, Cancelled>> + use<'a, 'f, F> {
        // The divisors of a that are still to be handed out or split.
        let mut pieces = vec![a];
        std::iter::from_fn(move || {
            loop {
                let piece = pieces.pop()?;
                if piece.degree() == degree {
                    return Some(Ok(piece));
                }
                // A random divisor may be 1 or the whole piece. The piece then comes back with a constant beside it,
                // and the constant is dropped here.
                if piece.degree() < degree {
                    continue;
                }
                match self.random_divisor(&piece, degree, rng, watch) {
                    Ok(divisor) => pieces.extend([self.div(&piece, &divisor), divisor]),
                    Err(cancelled) => return Some(Err(cancelled)),
                }
            }
        })
    }

    /// A random monic divisor of a, which may be 1 or a itself. The polynomial a is monic, and has two or more irreducible
    /// factors, which are distinct and have this degree.
    fn random_divisor(
        &self,
        a: &Poly<F::Elem>,
        degree: usize,
        rng: &mut Rng,
        watch: &dyn Watch,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let f = self.0;
        watch.check()?;
        // Coefficients are stored from the constant one up, so `[c, b, _]` is the quadratic x² + bx + c. It is solved
        // directly, as x² + bx = −c, which is the form that `solve_quadratic` takes. A root gives the divisor x − root.
        if let [c, b, _] = &a[..]
            && let Some(root) = roots::solve_quadratic(f, b, &f.neg(c), rng)
        {
            return Ok(self.from(vec![f.neg(&root), f.one()]));
        }
        let ring = Quotient::new(f, a, watch);
        // With 2 · degree random coefficients, the remainders modulo any two factors of a are uniform and independent.
        let random = self.from((0..2 * degree).map(|_| f.random(rng)).collect());
        // From that random r comes a polynomial that is zero modulo about half of the factors.
        let splitter = if f.size().small_p() == 2 {
            // For q = 2^n, the trace r + r² + r⁴ + … with n terms is 0 or 1 at each root.
            let mut trace = random.clone();
            for _ in 1..f.size().degree {
                trace = ring.add(&ring.square(&trace), &random);
            }
            trace
        } else {
            // Modulo each factor, r^((q^degree − 1)/2) is 1 or −1, unless r is zero there. For degree 1, `half_power`
            // gives that power, and knows a quicker way to it over some fields.
            let character = if degree == 1 {
                ring.half_power(&random)?.power
            } else {
                ring.power(&random, &(f.size().q.pow(degree as u32) >> 1))?
            };
            ring.sub(&character, &ring.one())
        };
        Ok(self.gcd(a, &splitter))
    }
}
