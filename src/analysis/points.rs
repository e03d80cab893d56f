//! Every point of a small curve, with its order.
//!
//! An element of the field is stored as its *number*: the integer whose digits in base p are its coefficients. The
//! *model* is the curve's equation in the form that the user gave. The arithmetic is done on a Weierstrass curve
//! with the same group, and each point is then mapped to the model.

use super::extension::Extended;
use crate::count::{CountError, Job, Need};
use crate::curve::{Affine, Curve, Group};
use crate::field::{AnyField, Element, Field, packed, roots};
use crate::watch::Watch;
use num_bigint::BigInt;
use num_integer::Integer;

const MOST_POINTS: u32 = 1 << 24;

/// This many multiples of a point are computed together, so that they share one inversion in the field.
const AT_ONCE: u32 = 4096;

/// Stands for both coordinates of a point that lies at infinity on the model.
const INFINITE: u32 = u32::MAX;

/// The points of a curve: the neutral one, and then the others, sorted by the numbers of x and y.
#[derive(Clone, Debug)]
pub struct Points {
    curve: Curve,
    /// For each point: the numbers of x and y, and the point's order.
    rows: Vec<[u32; 3]>,
}

/// One of the [`Points`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ListedPoint {
    /// x and y on the model given, each by its number among the elements of the field: see [`Points::element`].
    /// `None` at infinity.
    pub coordinates: Option<[u32; 2]>,
    /// Its order in the group.
    pub order: u32,
}

impl Points {
    /// The curve over the field that the points lie in, which is a new one if [`Curve::degree`] was above 1.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = ListedPoint> + '_ {
        self.rows.iter().map(|&[x, y, order]| ListedPoint {
            coordinates: (x != INFINITE).then_some([x, y]),
            order,
        })
    }

    /// The element whose coefficients are the digits of this number in base p.
    pub fn element(&self, number: u32) -> Element {
        Element::polynomial(self.curve.field.size().unpacked(&number.into()))
    }
}

impl Job<'_> {
    /// Lists the points of a curve that has at most 2^24.
    ///
    /// ```
    /// let points = schoof::Counter::new().job(&Default::default()).points(&schoof::Curve::new(5, 1, 0)?)?;
    /// let rows: Vec<_> = points.iter().map(|point| (point.coordinates, point.order)).collect();
    /// assert_eq!(rows, [(None, 1), (Some([0, 0]), 2), (Some([2, 0]), 2), (Some([3, 0]), 2)]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it has more, if the list would not fit in memory, and as for [`Job::count`].
    pub fn points(&self, curve: &Curve) -> Result<Points, CountError> {
        // A field of twice `MOST_POINTS` elements or more has too many points by Hasse's bound, so it is not
        // counted.
        let total = if curve.q() < (2 * MOST_POINTS).into() {
            u32::try_from(self.count(curve)?.order()).ok()
        } else {
            None
        };
        let Some(total) = total.filter(|&total| total <= MOST_POINTS) else {
            return Err(CountError::Unsuitable("the curve has more than 2^24 points, which is too many to list: use count, or inspect".into()));
        };
        // Points may be counted over an extension of the field of the coefficients. This rewrites the curve over that
        // extension, so that `curve.field` holds all the coordinates. With no extension it is a copy.
        let curve = Extended::new(curve, self)?.curve;
        // Reserves the memory for `list`, which runs on one thread, until this function returns.
        let one_thread = Job { threads: 1, ..*self };
        let _memory =
            need(&curve, total).claim(&one_thread, format_args!("a list of {total} points"))?;
        // `Limbs1` is the fast type for an odd prime field whose p fits one word. `general()` serves any field.
        let mut rows = match &*curve.field {
            AnyField::Limbs1(f) => list(&**f, &curve, total, self),
            other => list(&*other.general(), &curve, total, self),
        }?;
        if rows.len() != total as usize {
            return Err(CountError::SelfCheck("the points are not as many as the count says"));
        }
        // The neutral point stays first.
        rows[1..].sort_unstable();
        Ok(Points { curve, rows })
    }
}

/// The memory of [`list`]: a row for each point, a flag for each x, and the multiples that it works on.
fn need(curve: &Curve, total: u32) -> Need {
    /// A generous bound for a point and the values that go into it, over any field that is small enough to list.
    const BYTES_PER_MULTIPLE: u64 = 768;
    let rows = u64::from(total) * size_of::<[u32; 3]>() as u64;
    let flags = u64::try_from(curve.q()).unwrap_or(0);
    Need { shared: rows + flags, each_thread: u64::from(AT_ONCE.min(total)) * BYTES_PER_MULTIPLE }
}

/// x, y and the order of each of the `total` points, the neutral one first.
///
/// It takes a point P that is not listed yet, finds its order n, and lists all its multiples. The order of kP is
/// then n/gcd(n, k), which is much quicker than finding each order on its own.
fn list<F: Field>(
    f: &F,
    curve: &Curve,
    total: u32,
    watch: &dyn Watch,
) -> Result<Vec<[u32; 3]>, CountError> {
    let model = curve.model_over(f);
    let group = Group::new(f, curve.weierstrass(f));
    let rng = &mut crate::random::Rng::with_seed(0);
    // The caller has checked that q < 2^25. So q and every number fit a u32, and neither `unwrap_or` below is taken.
    let number =
        |a: &F::Elem| u32::try_from(packed(&f.coordinates(a), &f.size().p)).unwrap_or(INFINITE);
    let row = |point: Option<Affine<F::Elem>>, order: u32| {
        point.map_or([INFINITE, INFINITE, order], |point| {
            [number(&point.x), number(&point.y), order]
        })
    };
    let q = u32::try_from(&f.size().q).unwrap_or(0);
    let mut rows = Vec::with_capacity(total as usize);
    // The neutral point, of order 1, is `None` on the Weierstrass curve. `any_point` gives its place on the model:
    // at infinity, except on an Edwards curve, where it has coordinates.
    rows.push(row(model.any_point(f, &None), 1));
    // For each x of the Weierstrass curve, by its number: whether the one or two points with that x are listed.
    let mut is_seen = vec![false; q as usize];
    let primes = num_prime::nt_funcs::factorize64(total.into());
    for start in 0..q {
        if rows.len() >= total as usize {
            break;
        }
        if is_seen[start as usize] {
            continue;
        }
        watch.check()?;
        let x = f.element(&f.size().unpacked(&start.into()));
        // At this x, the curve's equation reads y² + linear·y = constant. With no solution, no point has this x.
        let (linear, constant) = group.curve.fibre(f, &x);
        let Some(y) = roots::solve_quadratic(f, &linear, &constant, rng) else { continue };
        let point = Some(Affine { x, y });
        // The order of the point is what is left of `total` when every prime that is not needed has been divided
        // out.
        let mut order = total;
        for r in primes.keys().map(|&r| r as u32) {
            while order.is_multiple_of(r) && group.annihilates(&(order / r).into(), &point) {
                order /= r;
            }
        }
        // The multiples beyond order/2 are the opposites of the earlier ones.
        for first in (1..=order / 2).step_by(AT_ONCE as usize) {
            watch.check()?;
            let len = AT_ONCE.min(order / 2 + 1 - first) as usize;
            let first_multiple = group.times(&BigInt::from(first), &point);
            // The `len` points kP for k = first, first + 1, …. As k < order, none is `None`, so `flatten` drops nothing.
            let multiples = group.progression(&first_multiple, &point, len);
            for (multiple, k) in multiples.into_iter().flatten().zip(first..) {
                let was_seen = std::mem::replace(&mut is_seen[number(&multiple.x) as usize], true);
                if was_seen {
                    continue;
                }
                let own_order = order / order.gcd(&k);
                // A point of order 2 is its own opposite.
                if 2 * k < order {
                    let opposite = Affine { x: multiple.x.clone(), y: group.opposite_y(&multiple) };
                    rows.push(row(model.point(f, &opposite), own_order));
                }
                rows.push(row(model.point(f, &multiple), own_order));
            }
        }
    }
    Ok(rows)
}
