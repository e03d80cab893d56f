//! Makes fields and curves from numbers, and refuses the numbers that give none.
//!
//! A field is F_p, or F_p\[z\]/(modulus). It is one only if p is prime and the modulus is irreducible. A curve must
//! not be singular. A polynomial is the list of its coefficients, the constant first: z² + 2 is `[2, 0, 1]`.

use crate::checked::error::{InputError, refuse};
use crate::curve::{Curve, Model, Singularity, unit};
use crate::field::{AnyField, Coordinates, Element, MAX_FIELD_BITS};
use crate::integer::{is_prime, log2, perfect_power, residue};
use crate::poly::is_irreducible;
use crate::watch::{Unwatched, Watch};
use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use std::cell::RefCell;
use std::sync::Arc;

/// The order over an extension has at most this many bits.
const MAX_RESULT_BITS: u32 = 1 << 20;

/// A finite field of at most 4096 bits, checked to be one, from which curves are made.
///
/// ```
/// use schoof::{Element, FiniteField};
///
/// // y² = x³ + zx + 1 over F_9, where z² + 1 = 0
/// let field = FiniteField::extension(3, [1, 0, 1])?;
/// let curve = field.weierstrass(Element::polynomial([0, 1]), 1)?;
/// assert_eq!(schoof::count(&curve, &Default::default())?.order(), 13u8.into());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct FiniteField(pub(crate) Arc<AnyField>);

thread_local! {
    /// The last field that passed its tests. The curves of a batch often share a field, which is then tested once.
    static LAST: RefCell<Option<FiniteField>> = const { RefCell::new(None) };
}

impl FiniteField {
    /// F_p.
    ///
    /// # Errors
    ///
    /// If p is not a prime of at most 4096 bits.
    pub fn prime(p: impl Into<BigInt>) -> Result<Self, InputError> {
        let p = p.into().to_biguint().unwrap_or_default();
        let is_same = |last: &Self| last.0.size().degree == 1 && last.0.size().p == p;
        if let Some(known) = Self::last().filter(is_same) {
            return Ok(known);
        }
        check_characteristic(&p)?;
        Ok(Self::remembered(AnyField::prime(p)))
    }

    /// F_p\[z\]/(modulus), from the coefficients of 1, z, z², … in the modulus.
    ///
    /// # Errors
    ///
    /// If p is not prime, the modulus is not irreducible of degree 2 or more, or the field is too large.
    pub fn extension<T: Into<BigInt>>(
        p: impl Into<BigInt>,
        modulus: impl IntoIterator<Item = T>,
    ) -> Result<Self, InputError> {
        let p = p.into().to_biguint().unwrap_or_default();
        Self::check_prime(&p)?;
        let reduced = modulus.into_iter().map(|c| residue(&c.into(), &p)).collect();
        let modulus = monic(&p, reduced)?;
        if modulus.len() == 2 {
            return refuse!(NotAField, "the modulus has degree 1: use the prime field");
        }
        Self::quotient(p, modulus, &Unwatched)
    }

    /// Checks that p is a prime within the limit, unless the last field had the same p.
    pub(crate) fn check_prime(p: &BigUint) -> Result<(), InputError> {
        let is_known = Self::last().is_some_and(|last| last.0.size().p == *p);
        if is_known { Ok(()) } else { check_characteristic(p) }
    }

    /// F_p\[z\]/(modulus), if the modulus is irreducible. p must be prime, and the modulus [`monic`] of degree above 1.
    pub(crate) fn quotient(
        p: BigUint,
        modulus: Vec<BigUint>,
        watch: &dyn Watch,
    ) -> Result<Self, InputError> {
        let is_same = |last: &Self| last.0.size().p == p && last.0.modulus() == Some(&modulus);
        if let Some(known) = Self::last().filter(is_same) {
            return Ok(known);
        }
        match AnyField::extension(p, modulus) {
            AnyField::General(ring) if !is_irreducible(&ring, watch)? => {
                refuse!(
                    NotAField,
                    "it is reducible mod p, so it gives no field: choose an irreducible one"
                )
            }
            field => Ok(Self::remembered(field)),
        }
    }

    fn last() -> Option<Self> {
        LAST.with_borrow(Clone::clone)
    }

    /// Wraps a field that has passed its tests, and keeps it as the last one.
    fn remembered(field: AnyField) -> Self {
        LAST.with_borrow_mut(|last| last.insert(Self(Arc::new(field))).clone())
    }

    /// y² = x³ + ax + b, and for p = 2, y² + xy = x³ + ax² + b.
    ///
    /// # Errors
    ///
    /// If the curve is singular, or a coefficient has as high a degree as the modulus.
    pub fn weierstrass(
        &self,
        a: impl Into<Element>,
        b: impl Into<Element>,
    ) -> Result<Curve, InputError> {
        let coefficients = [self.element(a)?, self.element(b)?];
        self.curve(Model::standard(coefficients, zero_and_one(), self.is_binary()))
    }

    /// y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆, from \[a₁, a₂, a₃, a₄, a₆\].
    ///
    /// # Errors
    ///
    /// As for [`Self::weierstrass`].
    pub fn long_weierstrass(&self, ainvs: [impl Into<Element>; 5]) -> Result<Curve, InputError> {
        let [a1, a2, a3, a4, a6] = ainvs.map(|a| self.element(a));
        self.curve(Model::Weierstrass([a1?, a2?, a3?, a4?, a6?].into()))
    }

    /// by² = x³ + ax² + x.
    ///
    /// # Errors
    ///
    /// As for [`Self::weierstrass`].
    pub fn montgomery(
        &self,
        a: impl Into<Element>,
        b: impl Into<Element>,
    ) -> Result<Curve, InputError> {
        self.curve(Model::montgomery([self.element(a)?, self.element(b)?], zero_and_one()))
    }

    /// ax² + y² = 1 + dx²y².
    ///
    /// # Errors
    ///
    /// As for [`Self::weierstrass`].
    pub fn edwards(
        &self,
        a: impl Into<Element>,
        d: impl Into<Element>,
    ) -> Result<Curve, InputError> {
        self.curve(Model::Edwards { a: self.element(a)?, c: unit(), d: self.element(d)? })
    }

    pub(crate) fn is_binary(&self) -> bool {
        self.0.size().small_p() == 2
    }

    fn element(&self, value: impl Into<Element>) -> Result<Coordinates, InputError> {
        match value.into().reduced(self.0.size()) {
            Some(coordinates) => Ok(coordinates),
            None => {
                refuse!(TooLarge, "a coefficient must have a lower degree than the field's modulus")
            }
        }
    }

    /// The curve with this equation, unless it is singular.
    pub(crate) fn curve(&self, model: Model<Coordinates>) -> Result<Curve, InputError> {
        self.curve_over_extension(model, 1)
    }

    /// The curve with this equation, unless it is singular. It is counted over the extension of this degree.
    pub(crate) fn curve_over_extension(
        &self,
        model: Model<Coordinates>,
        degree: u32,
    ) -> Result<Curve, InputError> {
        let curve = Curve::unchecked(self.0.clone(), model, degree);
        if curve.is_smooth() {
            return Ok(curve);
        }
        if self.is_binary() && !matches!(curve.model, Model::Weierstrass(_)) {
            return refuse!(
                Singular,
                "the curve is singular: Montgomery and Edwards forms need an odd p"
            );
        }
        let f = &*self.0.general();
        let model = curve.model_over(f);
        let detail = match Singularity::of(f, &model) {
            Some(singularity) => {
                format!("it has {}; ", singularity.describe(f, &model.weierstrass(f), degree))
            }
            None => String::new(),
        };
        refuse!(
            Singular,
            "the curve is singular, since its discriminant is 0 mod p: {detail}change a coefficient"
        )
    }
}

impl std::fmt::Debug for FiniteField {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("FiniteField")
            .field("p", &self.0.size().p)
            .field("modulus", &self.0.modulus())
            .finish()
    }
}

impl Curve {
    /// y² = x³ + ax + b over F_p, and for p = 2, y² + xy = x³ + ax² + b. [`FiniteField`] has the
    /// other forms and fields.
    ///
    /// # Errors
    ///
    /// If p is not a prime of at most 4096 bits, or the curve is singular.
    pub fn new(
        p: impl Into<BigInt>,
        a: impl Into<BigInt>,
        b: impl Into<BigInt>,
    ) -> Result<Self, InputError> {
        let p = p.into();
        let field =
            FiniteField::prime(p.clone()).map_err(|error| error.about("p", &p.to_string()))?;
        field.weierstrass(a.into(), b.into())
    }

    /// The same curve, with its points counted over the extension that has this degree.
    ///
    /// ```
    /// let curve = schoof::Curve::new(97, 2, 3)?.extended(2)?;
    /// assert_eq!(schoof::count(&curve, &Default::default())?.order(), 9600u16.into());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the degree is 0, or the order would have more than 2^20 bits.
    pub fn extended(self, degree: u32) -> Result<Self, InputError> {
        self.extended_by(&degree.into())
    }

    /// [`Self::extended`], for a degree of any size or sign. It multiplies the degree that the curve has already.
    pub(crate) fn extended_by(self, degree: &BigInt) -> Result<Self, InputError> {
        if !degree.is_positive() {
            return refuse!(Malformed, "it must be at least 1");
        }
        // Over the extension of degree n, the order has about n·log₂ q bits.
        let fits = |n: &u32| f64::from(*n) * log2(self.base_q()) <= f64::from(MAX_RESULT_BITS);
        match u32::try_from(degree * self.degree).ok().filter(fits) {
            Some(degree) => Ok(Self { degree, ..self }),
            None => refuse!(TooLarge, "the order would be too large, above the limit of 2^20 bits"),
        }
    }
}

/// The coordinates of 0 and of 1, in any field.
fn zero_and_one() -> [Coordinates; 2] {
    [Vec::new(), unit()]
}

fn check_size(q: &BigUint) -> Result<(), InputError> {
    if q.bits() > MAX_FIELD_BITS {
        return refuse!(
            TooLarge,
            "it has {} bits, and the limit for a field is {MAX_FIELD_BITS} bits",
            q.bits()
        );
    }
    Ok(())
}

/// (p, k) with q = p^k, if there is such a prime p.
pub(crate) fn prime_power(q: &BigUint) -> Result<Option<(BigUint, u32)>, InputError> {
    check_size(q)?;
    let power = (q.bits() > 1).then(|| perfect_power(q));
    Ok(power.filter(|(root, _)| FiniteField::check_prime(root).is_ok()))
}

/// Checks that p is a prime within the limit. If it is a power of a prime, the error says how to ask for that field.
fn check_characteristic(p: &BigUint) -> Result<(), InputError> {
    check_size(p)?;
    if is_prime(p) {
        return Ok(());
    }
    let power = (p.bits() > 1).then(|| perfect_power(p));
    match power.filter(|(root, k)| *k > 1 && is_prime(root)) {
        Some((root, k)) => refuse!(
            NotAField,
            "it is not prime, but {root}^{k}, and Z/p^{k} is not the field F_p^{k}: for that field use --q {root}^{k}, or --p {root} with --degree {k} or with a --modulus of degree {k}"
        ),
        None => refuse!(NotAField, "it is not prime, and Z/n is a field only for a prime n"),
    }
}

/// The modulus divided by its leading coefficient, mod p. It must not be constant, nor give too large a field.
pub(crate) fn monic(p: &BigUint, mut modulus: Vec<BigUint>) -> Result<Vec<BigUint>, InputError> {
    while modulus.pop_if(|top| *top == BigUint::ZERO).is_some() {}
    let leading = modulus.last().filter(|_| modulus.len() > 1);
    let Some(inverse) = leading.and_then(|leading| leading.modinv(p)) else {
        return refuse!(NotAField, "it is constant mod p: give a polynomial such as z^2+1");
    };
    check_degree(p, modulus.len() - 1)?;
    Ok(modulus.iter().map(|c| c * &inverse % p).collect())
}

/// Checks that a field of p^degree elements is within the limit.
pub(crate) fn check_degree(p: &BigUint, degree: usize) -> Result<(), InputError> {
    if degree as f64 * log2(p) > MAX_FIELD_BITS as f64 {
        return refuse!(
            TooLarge,
            "a field of degree {degree} over F_p is above the limit of {MAX_FIELD_BITS} bits"
        );
    }
    Ok(())
}
