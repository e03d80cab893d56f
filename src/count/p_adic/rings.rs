//! The ring Z_q to every number of digits, and the inverse of its Frobenius.
//!
//! Z_p is the p-adic integers. They are computed with modulo a power of p, and the exponent is the number of *digits*,
//! or the *precision*.
//!
//! Z_q is `Z_p[z]/(M)`, for a lift M of the polynomial that defines the field F_q. We take the lift
//! whose roots are roots of unity, for then Frobenius σ is simply the substitution z ↦ z^p.
//!
//! Newton's method mostly needs the inverse τ of σ. Let ζ = τz. Any element can be written as
//! Σ zⁱ aᵢ(z^p) with i < p, and τ takes that to Σ ζⁱ aᵢ(z). This is the work of one product.
//!
//! At first M and ζ are known only mod p. [`super::lift`] finds further digits of M, and
//! [`Rings::extend`] then finds those of ζ.

use super::integers::{Integers, Vector};
use super::level::{Level, Weights};
use crate::parallel::lock;
use num_bigint::BigUint;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// Z_q at every precision that has been asked for. It depends on the field alone.
pub(super) struct Rings {
    /// The integers modulo the power of p to which M and ζ are known.
    pub known: Integers,
    /// The coefficients of M, without its leading 1.
    pub modulus: Vector,
    zeta: Vector,
    /// The ring for each precision.
    levels: Mutex<BTreeMap<usize, Arc<Level>>>,
    /// For each precision, the factors 1, ζ, ζ², … in the sum that gives τ.
    tau_weights: Mutex<BTreeMap<usize, Arc<Weights>>>,
}

impl Rings {
    /// The start, with one digit: the field's own modulus, and the p-th root of z in the field.
    pub fn mod_p(p: u64, modulus: &[BigUint], pth_root_of_z: &[BigUint]) -> Self {
        let known = Integers::new(p, 1);
        Self {
            modulus: known.pack(modulus.iter().cloned()),
            zeta: known.pack(pth_root_of_z.iter().cloned()),
            known,
            levels: Mutex::default(),
            tau_weights: Mutex::default(),
        }
    }

    /// Replaces M by `modulus`, which is right to a new precision of at most twice the known one, and lifts ζ to match.
    pub fn extend(&mut self, precision: usize, modulus: Vector) {
        let p = self.known.p;
        let level = Arc::new(Level::new(Integers::new(p, precision), &modulus));
        self.zeta = self.zeta_in(&level);
        self.modulus = modulus;
        self.known = Integers::new(p, precision);
        // This replaces any ring of that precision which was made before its digits of M were known.
        lock(&self.levels).insert(precision, level);
    }

    /// ζ in a ring with up to twice the known digits. If ζ₀ is the known value, then ζ = ζ₀ + τ(z − σζ₀).
    fn zeta_in(&self, level: &Level) -> Vector {
        let full = &level.integers;
        let known_digits = self.known.precision;
        let high = self.level(full.precision - known_digits);
        let sigma_zeta = level.frobenius(&full.convert(&self.known, &self.zeta));
        let z = full.pack_signed([0, 1]);
        let error = full.add(full.neg(&sigma_zeta), &z);
        let new_digits =
            self.inverse_frobenius(&high, &high.integers.quotient(full, &error, known_digits));
        full.join(&self.known, &self.zeta, &high.integers, &new_digits)
    }

    /// Z_q mod p^`precision`. Beyond the known digits of M it is still the right ring, but there
    /// z ↦ z^p is not its Frobenius.
    pub fn level(&self, precision: usize) -> Arc<Level> {
        let mut levels = lock(&self.levels);
        if let Some(level) = levels.get(&precision) {
            return level.clone();
        }
        let level = Arc::new(match levels.get(&self.known.precision) {
            Some(known) if precision < self.known.precision => known.truncated(precision),
            _ => {
                let integers = Integers::new(self.known.p, precision);
                let modulus = integers.convert(&self.known, &self.modulus);
                Level::new(integers, &modulus)
            }
        });
        levels.insert(precision, level.clone());
        level
    }

    /// b, bζ, bζ², …: the factors with which [`Level::weigh`] computes the map a ↦ b · τa.
    pub fn times_powers_of_zeta(&self, level: &Level, b: Vector) -> impl Iterator<Item = Vector> {
        let zeta = level.integers.convert(&self.known, &self.zeta);
        let count = level.degree.min(self.known.p as usize);
        let mut product = b;
        (0..count).map(move |i| {
            if i > 0 {
                product = level.mul(&product, &zeta);
            }
            product.clone()
        })
    }

    /// τa.
    pub fn inverse_frobenius(&self, level: &Level, a: &[u64]) -> Vector {
        let build = || Arc::new(level.weights(self.times_powers_of_zeta(level, level.one())));
        let weights =
            lock(&self.tau_weights).entry(level.integers.precision).or_insert_with(build).clone();
        level.weigh(&weights, a)
    }
}
