//! The curves that have the same j over a field, one from each class up to isomorphism.
//!
//! Two such curves differ by an element of F_q* modulo squares. For j = 1728 it is modulo fourth powers, and for
//! j = 0 modulo sixth powers. So the powers of one element g give all the classes.

use super::checks::require_short_model;
use super::extension::{Elem, Extended};
use crate::count::{CountError, Job, order};
use crate::curve::{Curve, Weierstrass};
use crate::field::{Element, Field, GeneralField, Ring};
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// One of [`Job::twists`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Twist {
    /// y² = x³ + ax + b, over the field in which points are counted.
    pub curve: Curve,
    /// Its j-invariant.
    pub j: Element,
    /// Its number of points.
    pub order: BigUint,
    /// Its trace of Frobenius.
    pub trace: BigInt,
}

impl Job<'_> {
    /// One curve from each of the 2, 4 or 6 classes that have the curve's j, from one count. It needs p > 3.
    ///
    /// The first is [`Curve::short_model`], with a and b. Counting from 0, curve i is (a·g^(2i), b·g^(3i)).
    /// For j = 1728 it is (a·g^i, 0), and for j = 0 it is (0, b·g^i).
    /// g is the first element that is no square and, where there are six classes, no cube. The elements go 2, 3, 4, … in a
    /// prime field, and z, z + 1, z + 2, … in an extension.
    ///
    /// ```
    /// let twists = schoof::Counter::new().job(&Default::default()).twists(&schoof::Curve::new(101, 1, 0)?)?;
    /// let orders: Vec<_> = twists.into_iter().map(|twist| twist.order).collect();
    /// assert_eq!(orders, [100u8, 82, 104, 122].map(Into::into));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If p is 2 or 3, if the field in which points are counted is above 4096 bits, and as for [`Job::count`].
    pub fn twists(&self, curve: &Curve) -> Result<Vec<Twist>, CountError> {
        require_short_model(curve, "a list of twists")?;
        let extended = Extended::new(curve, self)?;
        let f = &*extended.field;
        let own_trace = self.count(curve)?.trace().clone();
        let first = extended.curve.weierstrass(f).simplified(f);
        let j = f.public(&first.j_invariant(f));
        let mut twists = Vec::new();
        for equation in classes(f, first, self)? {
            let curve = extended.curve.sibling(f, &equation.into());
            let is_own_class = twists.is_empty();
            let trace = if is_own_class {
                own_trace.clone()
            } else {
                self.trace_of_twist(&curve, &own_trace, 1)?
            };
            let order = order(&f.size().q, &trace).into_parts().1;
            twists.push(Twist { curve, j: j.clone(), order, trace });
        }
        Ok(twists)
    }
}

/// A short equation for each isomorphism class that has the j of `first`. The list starts with `first` itself.
fn classes(
    f: &GeneralField,
    first: Weierstrass<Elem>,
    watch: &dyn Watch,
) -> Result<Vec<Weierstrass<Elem>>, CountError> {
    let units = &f.size().q - 1u8;
    let has_roots_of_unity = |n: u8| (&units % n).is_zero();
    let j_is_0 = f.is_zero(&first.a4);
    let j_is_1728 = f.is_zero(&first.a6);
    let class_count = if j_is_0 && has_roots_of_unity(3) {
        6
    } else if j_is_1728 && has_roots_of_unity(4) {
        4
    } else {
        2
    };
    // g is the first element that is no square and, for six classes, no cube. Elements are numbered by their
    // coefficients as digits in base p. In an extension field the search starts at number p, after the elements of
    // F_p.
    let mut number = if f.size().degree == 1 { 2u8.into() } else { f.size().p.clone() };
    let g = loop {
        watch.check()?;
        let g = f.element(&f.size().unpacked(&number));
        let is_cube = || f.watched_pow(&g, &(&units / 3u8), watch).map(|power| power == f.one());
        if f.character(&g) < 0 && (class_count < 6 || !is_cube()?) {
            break g;
        }
        number += 1u8;
    };
    // What a and b are multiplied by, from one class to the next.
    let [for_a, for_b] =
        if j_is_0 || j_is_1728 { [g.clone(), g] } else { [f.square(&g), f.cube(&g)] };
    let next = |last: &Weierstrass<Elem>| {
        Some(Weierstrass::short(f, f.mul(&last.a4, &for_a), f.mul(&last.a6, &for_b)))
    };
    Ok(std::iter::successors(Some(first), next).take(class_count).collect())
}
