//! The keys of the results that give constants for an implementation: twists, conversions, isogenies and points.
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

/// The record, with the keys of the curve's field.
fn with_field(record: Record, curve: &Curve) -> Record {
    record.with("p", curve.p().clone()).with_optional("modulus", modulus(curve))
}

/// The record, with the keys of y² = x³ + ax + b and its field.
fn with_short_curve(record: Record, curve: &Curve) -> Record {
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
