//! The output records for twists, converted curves, isogenies and points of a given order. These are the results
//! that someone who implements a curve would copy into their code as constants.
//!
//! A [`Record`] is a list of keys with values, which can be printed as a JSON object. `with` adds a key, and a value of
//! `None` is printed as null. `with_optional` leaves the key out of the JSON instead. `element` writes an element of a
//! curve's field: as an integer for F_p, and as the text of a polynomial for an extension field.
//!
//! Each record has the field and the equation of a curve, so it can be read back as input. For example,
//! `schoof twists 97 2 3 --format json | schoof inspect` inspects each twist.

use super::{Record, Value, element, modulus, polynomial};
use crate::analysis::{Converted, Isogeny, Location, Maps, Target, TorsionPoint, Twist};
use crate::curve::Curve;
use crate::input::Form;

/// x and y, or null at infinity.
fn point(curve: &Curve, location: &Location) -> Value {
    let pair = |xy: &[_; 2]| Value::Tuple(xy.iter().map(|c| element(curve, c)).collect());
    location.coordinates().map(pair).into()
}

/// Adds the curve's field: its characteristic `p`, and for an extension field the `modulus` that defines it.
fn with_field(record: Record, curve: &Curve) -> Record {
    record.with("p", curve.p().clone()).with_optional("modulus", modulus(curve))
}

/// Adds the field and the coefficients `a` and `b` of a curve, which must have the short form y² = x³ + ax + b.
fn with_short_curve(record: Record, curve: &Curve) -> Record {
    // These are a₁, a₂, a₃, a₄ and a₆ of y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆. In short form the first three are 0.
    let [.., a, b] = curve.a_invariants().map(|c| element(curve, &c));
    with_field(record, curve).with("a", a).with("b", b)
}

/// A twist, with its order.
pub fn twist(Twist { curve, j, order, trace, .. }: &Twist) -> Record {
    with_short_curve(Record::new(), curve)
        .with("j", element(curve, j))
        .with("order", order.clone())
        .with("trace", trace.clone())
}

/// A curve in a new form, with the images of its points.
pub fn converted(converted: &Converted) -> Record {
    let curve = &converted.curve;
    let form = match converted.form {
        Target::Weierstrass => Form::Weierstrass,
        Target::Montgomery => Form::Montgomery,
        Target::Edwards => Form::Edwards,
    };
    // The keys of the two coefficients: a and b, or a and d for an Edwards curve.
    let [first, second] = form.coefficients();
    let image = |location: &Option<Location>| location.as_ref().map(|at| point(curve, at));
    with_field(Record::new().with("form", form.name()), curve)
        .with(first.name(), element(curve, &converted.coefficients[0]))
        .with(second.name(), element(curve, &converted.coefficients[1]))
        .with_optional("complete", converted.is_complete)
        .with_optional("generator", image(&converted.generator))
        .with_optional("point", image(&converted.point))
}

/// An isogeny. The curve in the record is its image, and `from` is the j-invariant of the curve that it starts from.
pub fn isogeny(Isogeny { degree, image, j, domain_j, kernel, eigenvalue, .. }: &Isogeny) -> Record {
    with_short_curve(Record::new().with("l", *degree), image)
        .with("j", element(image, j))
        .with("kernel", polynomial(image, kernel))
        .with("eigenvalue", *eigenvalue)
        .with("from", element(image, domain_j))
}

/// An isogeny, with its rational functions.
pub fn isogeny_with_maps(own: &Isogeny, Maps { x_num, x_den, y_num, y_den, .. }: &Maps) -> Record {
    let image = &own.image;
    isogeny(own)
        .with("x_num", polynomial(image, x_num))
        .with("x_den", polynomial(image, x_den))
        .with("y_num", polynomial(image, y_num))
        .with("y_den", polynomial(image, y_den))
}

/// A point and its order. The point is repeated as `generator`, so that it is the base point if the record is read back.
pub fn torsion_point(TorsionPoint { curve, location, order, .. }: &TorsionPoint) -> Record {
    let coordinate = |i: usize| location.coordinates().map(|xy| element(curve, &xy[i]));
    let record = Record::new()
        .with_optional("name", curve.name())
        .with("x", coordinate(0))
        .with("y", coordinate(1))
        .with("order", order.clone());
    with_field(record, curve)
        .with("equation", curve.equation())
        .with("generator", point(curve, location))
}
