//! Making a curve that anyone can check to be random. `docs/cryptography.md` gives the method.
//!
//! As in ANSI X9.62, a seed is hashed to a number r, and the curve is y² = x³ + ax + b with rb² = a³. That allows
//! two b, so each seed gives two *candidates*. A search tries the seed, the seed plus 1, and so on. Its *value* 2i
//! stands for the seed plus i with the smaller b, and 2i + 1 for the same seed with the larger b.
//!
//! The *embedding degree* of a subgroup of prime order is the order of p modulo that prime. A curve is weak if this
//! degree is small, or if the prime is p itself, which is called *anomalous*.

use super::search::Shape;
use super::{Family, Found, Goal, Impossibility, export, seed};
use crate::count::{Count, CountError, Job, hasse_bound, order};
use crate::curve::{Affine, Curve, Group, Model, StatedPoint, Weierstrass};
use crate::field::{AnyField, Element, Field, MAX_FIELD_BITS};
use crate::integer::{is_prime, residue};
use crate::watch::{Cancelled, Unwatched, Watch};
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};
use std::sync::{Arc, OnceLock};

/// X9.62 asks for a seed of at least this many bytes.
const SEED_BYTES: usize = 20;

/// X9.62 asks for an embedding degree of at least this.
const LEAST_EMBEDDING_DEGREE: usize = 100;

/// In a smaller field hardly any curve reaches [`LEAST_EMBEDDING_DEGREE`].
const LEAST_BITS: u64 = 12;

/// A p that is derived from the seed does not depend on this many last bytes of it. So counting the seed up keeps
/// p, and the seed that is finally published gives the same p as the first one.
const COUNTER_BYTES: usize = 4;

/// Where p comes from: it is derived from the seed with this many bits, or it is given.
#[derive(Clone, Debug)]
enum Prime {
    OfBits(u64),
    Given(BigUint),
}

/// What [`Job::generate`] is to make.
#[derive(Clone, Debug)]
pub struct Recipe {
    prime: Prime,
    seed: Vec<u8>,
    /// The curve is y² = x³ + ax + b. By default a is −3.
    pub a: BigInt,
    /// The order is to be this times a prime: 1 by default.
    pub cofactor: BigUint,
    /// The order of the quadratic twist is to be the cofactor times a prime too.
    pub twist: bool,
}

fn unsuitable<T>(message: impl Into<String>) -> Result<T, CountError> {
    Err(CountError::Unsuitable(message.into()))
}

impl Recipe {
    /// Over a prime of `bits` bits, which follows from the seed too. A short seed gets zeros in front, up to 20 bytes.
    /// With none, the system draws one.
    ///
    /// # Errors
    ///
    /// Unless there are 12 to 4096 bits, or if the system has no randomness to give.
    pub fn with_bits(bits: u64, seed: Option<&[u8]>) -> Result<Self, CountError> {
        Self::new(Prime::OfBits(bits), bits, seed)
    }

    /// Over F_p.
    ///
    /// # Errors
    ///
    /// If p is not prime, and as for [`Self::with_bits`].
    pub fn over(p: impl Into<BigUint>, seed: Option<&[u8]>) -> Result<Self, CountError> {
        let p = p.into();
        let recipe = Self::new(Prime::Given(p.clone()), p.bits(), seed)?;
        if is_prime(&p) {
            Ok(recipe)
        } else {
            unsuitable("p is not prime, and Z/n is a field only for a prime n")
        }
    }

    fn new(prime: Prime, bits: u64, seed: Option<&[u8]>) -> Result<Self, CountError> {
        if !(LEAST_BITS..=MAX_FIELD_BITS).contains(&bits) {
            return unsuitable(format!("p must have {LEAST_BITS} to {MAX_FIELD_BITS} bits"));
        }
        let mut bytes = vec![0; SEED_BYTES.saturating_sub(seed.map_or(0, <[u8]>::len))];
        match seed {
            Some(seed) => bytes.extend(seed),
            None => getrandom::getrandom(&mut bytes).or_else(|error| {
                unsuitable(format!("the system gives no random seed ({error}): give one"))
            })?,
        }
        Ok(Self { prime, seed: bytes, a: (-3).into(), cofactor: 1u8.into(), twist: false })
    }

    /// The seed of the candidate that [`Observer::searched`](crate::Observer::searched) calls `value`.
    /// Each seed gives two candidates, and the values count them from 0.
    pub fn seed_at(&self, value: &BigInt) -> Vec<u8> {
        seed::plus(&self.seed, &(value.magnitude() >> 1u8))
    }

    /// F_p for the given p, or for the first prime p ≡ 3 mod 4 of the right size among the hashes of the seed.
    fn field(&self, seed: &[u8], watch: &dyn Watch) -> Result<Arc<AnyField>, Cancelled> {
        let bits = match &self.prime {
            Prime::Given(p) => return Ok(Arc::new(AnyField::prime(p.clone()))),
            Prime::OfBits(bits) => *bits,
        };
        for attempt in 0u32.. {
            watch.check()?;
            // The four zero bytes at the end are room for the counter that `seed::number` adds.
            let text = [&seed[..seed.len() - COUNTER_BYTES], b"p", &attempt.to_be_bytes(), &[0; 4]]
                .concat();
            // The top bit gives p its size, and the two lowest bits make it 3 mod 4.
            let top_bit = BigUint::one() << (bits - 1);
            let p = seed::number(&text, bits, bits) | top_bit | BigUint::from(3u8);
            if is_prime(&p) {
                return Ok(Arc::new(AnyField::prime(p)));
            }
        }
        Err(Cancelled)
    }

    /// The candidates, by their values. `first` is the field of the first seed.
    /// If adding to the seed carries beyond its last [`COUNTER_BYTES`], a second field takes over.
    fn family(&self, first: Arc<AnyField>) -> Family {
        let shape = Shape {
            q: Some(first.size().q.clone()),
            // If a is 0, then rb² = a³ makes b zero too.
            all_singular: residue(&self.a, &first.size().p).is_zero(),
            // The candidates do not truly repeat. But after 64p of them, each possible b has almost surely come up.
            period: Some(&first.size().p * 64u8),
            ..Shape::default()
        };
        let recipe = self.clone();
        let second = OnceLock::new();
        let member = move |value: &BigInt| -> Result<Option<Curve>, CountError> {
            let seed = recipe.seed_at(value);
            let shared = ..recipe.seed.len() - COUNTER_BYTES;
            let field = if seed[shared] == recipe.seed[shared] {
                &first
            } else {
                second
                    .get_or_init(|| recipe.field(&seed, &Unwatched))
                    .as_ref()
                    .map_err(|&stop| stop)?
            };
            let takes_larger_b = value.bit(0);
            let model = candidate(&*field.general(), &recipe.a, &seed, takes_larger_b);
            Ok(model.and_then(|model| Curve::checked(field.clone(), model, 1)))
        };
        Family::new(member, shape)
    }
}

/// The curve with rb² = a³, where r is the hash of the seed. Of the two b, it has the larger if `larger` is set.
/// `None` if there is no such b other than 0, or the curve need not be tried.
fn candidate<F: Field>(
    f: &F,
    a: &BigInt,
    seed: &[u8],
    larger: bool,
) -> Option<Model<Vec<BigUint>>> {
    let p = &f.size().p;
    // For p ≡ 1 mod 4, −1 is a square. The curves with b and −b are then isomorphic, and the smaller b has been
    // tried.
    if larger && !p.bit(1) {
        return None;
    }
    let a = f.element(&[residue(a, p)]);
    let r = f.element(&[seed::number(seed, p.bits(), p.bits() - 1)]);
    let b_squared = f.div(&f.cube(&a), &r);
    if f.character(&b_squared) <= 0 {
        return None;
    }
    let smaller = smaller_root(f, &b_squared)?;
    let b = if larger { f.neg(&smaller) } else { smaller };
    Some(Model::Weierstrass(Weierstrass::short(f, a, b).map(|c| f.coordinates(c))))
}

fn smaller_root<F: Field>(f: &F, square: &F::Elem) -> Option<F::Elem> {
    let root = f.square_root(square, &mut crate::random::Rng::with_seed(0))?;
    [f.neg(&root), root].into_iter().min_by_key(|root| f.coordinates(root))
}

/// The generator h·P, where h is the cofactor. P is the point with the least x, and the smaller y, for which
/// h·P ≠ 0.
fn base_point<F: Field>(f: &F, Found { curve, count, prime, .. }: &Found) -> Option<[BigUint; 2]> {
    /// Only if the prime divides the cofactor can so many fail.
    const TRIES: i64 = 1000;
    let group = Group::new(f, curve.weierstrass(f));
    let cofactor = BigInt::from(count.order() / prime);
    let multiple = |x: F::Elem| {
        let (_, y_squared) = group.curve.fibre(f, &x);
        let y = smaller_root(f, &y_squared)?;
        group.times(&cofactor, &Some(Affine { x, y }))
    };
    let Affine { x, y } = (0..TRIES).find_map(|x| multiple(f.integer(x)))?;
    Some([x, y].map(|c| f.coordinates(&c).swap_remove(0)))
}

/// Whether the curve is not anomalous, and its embedding degree, the order of p mod the prime, is large enough.
fn is_sound(Found { curve, prime, .. }: &Found) -> bool {
    let p = curve.p();
    let powers = std::iter::successors(Some(p % prime), |power| Some(power * p % prime));
    prime != p && !powers.take(LEAST_EMBEDDING_DEGREE - 1).any(|power| power.is_one())
}

/// A curve y² = x³ + ax + b that follows from its seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// It has the generator for its base point.
    pub curve: Curve,
    /// Its number of points.
    pub count: Count,
    /// The seed that gave it.
    pub seed: Vec<u8>,
    /// x and y of a point of order `prime`.
    pub generator: [BigUint; 2],
    /// The order over the cofactor.
    pub prime: BigUint,
}

impl Generated {
    /// Explicit EC parameters in PEM, with the seed.
    ///
    /// # Errors
    ///
    /// If a self-check fails.
    pub fn to_pem(&self) -> Result<String, CountError> {
        export::pem(&self.curve, &self.count.order(), &self.prime, Some(&self.seed))
    }
}

impl Job<'_> {
    /// The first curve that ANSI X9.62 derives from the seed, the seed plus 1, and so on, and that has the order asked
    /// for. It passes over anomalous curves and small embedding degrees. The inner error says why there is none.
    ///
    /// ```
    /// let recipe = schoof::Recipe::with_bits(64, Some(b"any twenty bytes do."))?;
    /// let made = schoof::Counter::new().job(&Default::default()).generate(&recipe)?.unwrap();
    /// assert_eq!((made.curve.p().bits(), made.count.order()), (64, made.prime));
    /// # Ok::<(), schoof::CountError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the cofactor is 0, and as for [`Job::count`].
    pub fn generate(
        &self,
        recipe: &Recipe,
    ) -> Result<Result<Generated, Impossibility>, CountError> {
        let twist_cofactor = recipe.twist.then(|| recipe.cofactor.clone());
        let goal = Goal {
            from: BigInt::ZERO,
            cofactor: recipe.cofactor.clone(),
            twist_cofactor,
            ..Goal::default()
        };
        let field = recipe.field(&recipe.seed, self)?;
        let q = field.size().q.clone();
        let mut search = self.search(&recipe.family(field), &goal)?;
        // The embedding degree is below the prime, so a small prime cannot have a large one.
        let largest_prime = order(&q, &-hasse_bound(&q)) / BigInt::from(goal.cofactor);
        if largest_prime <= LEAST_EMBEDDING_DEGREE.into() {
            return Ok(Err(Impossibility::NoSuchOrder));
        }
        for found in search.by_ref() {
            let found = found?;
            if !is_sound(&found) {
                continue;
            }
            let Some(generator) = base_point(&*found.curve.field.general(), &found) else {
                continue;
            };
            let [x, y] = generator.clone().map(Element::from);
            let curve =
                Curve { base_point: Some(StatedPoint::Affine(Affine { x, y })), ..found.curve };
            return Ok(Ok(Generated {
                curve,
                count: found.count,
                seed: recipe.seed_at(&found.value),
                generator,
                prime: found.prime,
            }));
        }
        Ok(Err(search.impossibility().unwrap_or(Impossibility::Exhausted)))
    }
}
