//! Two uses of a [`Description`] that gives a field and no equation, such as `--p 97` alone.
//!
//! [`Job::curve_with_j`] makes a curve over that field from a j-invariant. [`Description::field_of`] makes such a
//! description from a curve, so that a second curve can be read over the same field.

use crate::count::{CountError, Job};
use crate::curve::{Curve, Weierstrass};
use crate::field::{Field, Ring};
use crate::input::{Description, ErrorKind, Key};

impl Job<'_> {
    /// y² = x³ + 3j(1728 − j)x + 2j(1728 − j)², or x³ + 1 for j = 0, or x³ + x for j = 1728.
    /// `field` has a field with p > 3 and no equation, and `j` is read as a coefficient over it would be.
    ///
    /// ```
    /// use schoof::input::{Description, Key};
    ///
    /// let counter = schoof::Counter::new();
    /// let field = Description::new().with(Key::P, "97");
    /// let curve = counter.job(&Default::default()).curve_with_j(&field, "1728")?;
    /// assert_eq!(curve.equation(), "y² = x³ + x");
    /// # Ok::<(), schoof::CountError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the field or j cannot be read, p is 2 or 3, or the work is stopped.
    pub fn curve_with_j(&self, field: &Description, j: &str) -> Result<Curve, CountError> {
        let equation_keys =
            [Key::Curve, Key::Form, Key::A, Key::B, Key::C, Key::D, Key::Ainvs, Key::Equation];
        if equation_keys.into_iter().any(|key| field.get(key).is_some()) {
            return Err(CountError::Unsuitable(
                "j stands in place of a curve: give only a field beside it".into(),
            ));
        }
        let carrier = self.read_as_coefficient(field, j)?;
        let f = &*carrier.field.general();
        if f.size().small_p() <= 3 {
            return Err(needs_larger_p());
        }
        let j = carrier.weierstrass(f).a4;
        let gap = f.sub(&f.integer(1728), &j);
        let product = f.mul(&j, &gap);
        let [a, b] = if f.is_zero(&j) {
            [f.zero(), f.one()]
        } else if f.is_zero(&gap) {
            [f.one(), f.zero()]
        } else {
            [f.times(3, &product), f.double(&f.mul(&product, &gap))]
        };
        Ok(carrier.sibling(f, &Weierstrass::short(f, a, b).into()))
    }

    /// Reads j as the coefficient of a stand-in curve y² = x³ + jx + b, which carries both the field and the value of j.
    ///
    /// The field cannot be read first and j afterwards, since the field may take its letter from the coefficients:
    /// with q = 25 and j = `w+1`, the generator is called w.
    fn read_as_coefficient(&self, field: &Description, j: &str) -> Result<Curve, CountError> {
        let read = |b: &str| field.clone().with(Key::A, j).with(Key::B, b).curve_for(self);
        // The stand-in is singular if 4j³ + 27b² = 0. For p > 3 that cannot hold for both b = 1 and b = 2.
        let carrier = match read("1") {
            Err(error) if error.kind() == ErrorKind::Singular => read("2"),
            other => other,
        };
        carrier.map_err(|error| match error.kind() {
            ErrorKind::Stopped => CountError::Stopped,
            ErrorKind::Singular => needs_larger_p(),
            _ => CountError::Unsuitable(with_j_for_a(error.to_string())),
        })
    }
}

/// A message about the coefficient a, reworded for the j that was read in its place.
fn with_j_for_a(message: String) -> String {
    match message.strip_prefix("a = ") {
        Some(rest) => format!("j = {rest}"),
        None => message,
    }
}

fn needs_larger_p() -> CountError {
    CountError::Unsuitable("a curve from its j needs p > 3".into())
}

impl Description {
    /// A description that has only the field of a curve, as the defaults for reading another curve over it.
    ///
    /// ```
    /// use schoof::input::{Batch, Description};
    ///
    /// let field = Description::field_of(&schoof::Curve::new(97, 2, 3)?);
    /// let other = Batch::new("y^2 = x^3 - 1".as_bytes(), &field).only()?.curve()?;
    /// assert_eq!(other.equation(), "y² = x³ + 96");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn field_of(curve: &Curve) -> Self {
        let moduli = curve.moduli();
        let mut field = Self::new().with(Key::P, format!("{:#x}", curve.p()));
        if !moduli.is_empty() {
            field = field.with(Key::Modulus, moduli.join(", "));
        }
        if curve.degree() > 1 {
            field = field.with(Key::Degree, curve.degree().to_string());
        }
        field
    }
}
