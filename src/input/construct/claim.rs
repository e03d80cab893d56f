//! From the text of an order, a cofactor, a base point and a seed to a [`Claim`].
//!
//! A *claim* is what the input says of the curve's points. Counting does not need it, and `verify` tests it.
//! `self` is the description, which holds the input's text for each key. It may name a standard curve, such as
//! P-256, in place of giving a field and an equation.

use super::domain::Domain;
use super::field::NamedField;
use super::numbers::{hex_bytes, numbers_in};
use crate::analysis::Claim;
use crate::curve::{Affine, Curve, StatedPoint};
use crate::field::Element;
use crate::input::description::PointDoubt;
use crate::input::error::{InputError, Result, quoted, refuse};
use crate::input::number::{self, Dialect, brackets};
use crate::input::{Description, Key};
use crate::watch::Unwatched;
use num_bigint::BigUint;
use num_traits::Signed;

impl Description {
    /// What the description says about the curve's order and base point. If it names a standard curve, the
    /// standard's base point is not added, since the order that is given need not be that point's.
    ///
    /// # Errors
    ///
    /// If it has no order, or a value cannot be read. A base point that a script works out is no error: the verdict
    /// then says that it was not checked.
    pub fn claim(&self) -> std::result::Result<Claim, InputError> {
        let claim = self.readable_claim()?;
        match &claim.why_point_is_unread {
            // If the flags have replaced the order, the claim is theirs, and does not rest on the input's point.
            Some(reason) if self.states_base_point && !self.point_only => refuse!(
                Malformed,
                "the base point cannot be read, since {reason}: correct it, leave it out, or give --generator"
            ),
            _ => Ok(claim),
        }
    }

    /// [The claim](Self::claim), but a base point such as `G = 12345` is only noted as unread, and is no error.
    pub(crate) fn readable_claim(&self) -> Result<Claim> {
        if let Some(fault) = &self.claim_fault {
            return Err(fault.clone());
        }
        let field = self.named_field()?;
        let Some(order) = self.positive(Key::Order, &field)? else {
            return self.refuse_without_order();
        };
        let read_point = |text: Option<&str>| text.map(|text| point(text, &field)).transpose();
        let base_point = read_point(self.get(Key::Generator))?;
        let mut claim = Claim {
            order,
            generator: None,
            point: None,
            second_point: read_point(self.second_point.as_deref())?,
            cofactor: self.positive(Key::Cofactor, &field)?,
            seed: self.get(Key::Seed).and_then(hex_bytes),
            why_point_is_unread: self.why_point_is_unread(),
        };
        if self.point_only {
            // The flags have replaced the order that went with this point, so it need only lie on the curve.
            claim.point = base_point;
        } else {
            claim.generator = base_point;
        }
        Ok(claim)
    }

    /// Why the input's base point is not known, if it has one and that is so.
    fn why_point_is_unread(&self) -> Option<String> {
        match self.point_doubt.as_ref()? {
            PointDoubt::Unread(reason) => Some(reason.clone()),
            // Two texts of a point can be compared only on the curve.
            PointDoubt::Rival(_) => match self.curve().ok()?.base_point? {
                StatedPoint::Unread(reason) => Some(reason),
                _ => None,
            },
        }
    }

    /// The value of the order or the cofactor, if there is one. Its text may use the field's p.
    fn positive(&self, key: Key, field: &NamedField) -> Result<Option<BigUint>> {
        let Some(text) = self.get(key) else { return Ok(None) };
        let dialect = Dialect { prime: Some(&field.size().p), ..Dialect::integers(self.hex) };
        let value = number::integer(key.name(), text, dialect)?;
        if !value.is_positive() {
            return refuse!(Malformed, "an order and a cofactor must be positive");
        }
        Ok(value.to_biguint())
    }

    fn refuse_without_order(&self) -> Result<Claim> {
        match self.get(Key::Curve) {
            Some(name) => refuse!(
                Missing,
                "this names the curve {} and gives no order to verify: give --order, or use count",
                quoted(name)
            ),
            None => refuse!(
                Missing,
                "there is no order to verify: give --order, or an `order` key or column"
            ),
        }
    }

    /// Reads a point `x,y` over the description's field, in the way that its coefficients are read.
    ///
    /// # Errors
    ///
    /// If the field or the text cannot be read.
    pub fn point(&self, text: &str) -> std::result::Result<[Element; 2], InputError> {
        match point(text, &self.named_field()?) {
            Ok(StatedPoint::Affine(Affine { x, y })) => Ok([x, y]),
            // With a comma the shape is right, and the error says what is wrong with a coordinate.
            Err(error) if text.contains(',') => Err(error),
            _ => refuse!(Malformed, "point = {}: write x,y", quoted(text)),
        }
    }

    /// The numbers in the file `primes`, if it was read from a folder that has one.
    pub fn known_factors(&self) -> Vec<BigUint> {
        self.primes.as_deref().map(numbers_in).unwrap_or_default()
    }

    /// The description's own base point, or else that of the standard curve that it names. `None` if there is neither.
    ///
    /// A point that cannot be read is no error, since counting does not need it. It becomes
    /// [`StatedPoint::Unread`], so that `inspect` does not judge the curve as if it had no base point.
    pub(super) fn base_point(&self, field: &NamedField, curve: &Curve) -> Option<StatedPoint> {
        if let Some(PointDoubt::Unread(reason)) = &self.point_doubt {
            return Some(StatedPoint::Unread(reason.clone()));
        }
        // `field` may be a standard's, which knows nothing of this description's `--hex`.
        let read_own = |text: &str| point(text, &NamedField { hex: self.hex, ..field.clone() });
        let read = match (self.get(Key::Generator), &self.claim_fault) {
            (Some(text), _) => read_own(text),
            (None, Some(fault)) => Err(fault.clone()),
            (None, None) => point(self.parameters().ok()?.get(Key::Generator)?, field),
        };
        // The input may give the point twice, as with `gx` and `gy` beside `G`. Both must then agree.
        if let (Ok(first), Some(PointDoubt::Rival(text))) = (&read, &self.point_doubt)
            && !read_own(text).is_ok_and(|second| is_same_point(curve, first, &second))
        {
            return Some(StatedPoint::Unread("two keys give it, and they differ".into()));
        }
        Some(read.unwrap_or_else(|error| StatedPoint::Unread(error.to_string())))
    }

    /// The description's field, or that of the standard curve that it names. Either way, the description's own
    /// `hex` says how elements are read.
    fn named_field(&self) -> Result<NamedField> {
        Ok(NamedField { hex: self.hex, ..NamedField::new(self.parameters()?, &Unwatched)? })
    }
}

/// Two points that are both off the curve count as the same, since either is a bad base point.
fn is_same_point(curve: &Curve, one: &StatedPoint, other: &StatedPoint) -> bool {
    let f = &*curve.field.general();
    curve.locate(f, one) == curve.locate(f, other)
}

/// Reads a point: `x,y`, in brackets or not; Sage's `(x : y : 1)`; or the bytes of SEC 1 in hex.
fn point(text: &str, field: &NamedField) -> Result<StatedPoint> {
    let plain = number::tidy(text);
    // Outside brackets, colons stand between bytes.
    let is_bracketed = brackets::inside(&plain).is_some();
    let separators: &[char] = if is_bracketed { &[',', ';', ':'] } else { &[',', ';'] };
    let parts = brackets::split(brackets::inside(&plain).unwrap_or(&plain), separators);
    // Three parts need their brackets: `1,009,1` may be x = 1009 and y = 1.
    if let ([x, y], _) | ([x, y, "1"], true) = (&parts[..], is_bracketed) {
        let x = Element::polynomial(field.element("gx", x)?);
        let y = Element::polynomial(field.element("gy", y)?);
        return Ok(StatedPoint::Affine(Affine { x, y }));
    }
    match hex_bytes(text).and_then(|bytes| StatedPoint::from_sec1(&bytes, field.size())) {
        Some(point) => Ok(point),
        None => refuse!(
            Malformed,
            "generator = {}: write x,y, or a point as SEC 1 encodes it for this field",
            quoted(text)
        ),
    }
}
