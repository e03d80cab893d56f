//! Curves that are "verifiably at random": a hash of a seed fixes the curve (ANSI X9.62, annex A.3.3).

use crate::curve::{Curve, Model};
use crate::field::{Field, packed};
use num_bigint::BigUint;
use sha1::{Digest, Sha1};

const HASH_BITS: u64 = 160;

/// Whether X9.62 derives this curve from the seed. Let r be the [`number`] that the seed hashes to. Over F_p the
/// curve must be y² = x³ + ax + b with rb² = a³. Over F_2^m it must be y² + xy = x³ + ax² + b with b = r.
pub(super) fn derives(seed: &[u8], curve: &Curve) -> bool {
    fn holds<F: Field>(f: &F, seed: &[u8], curve: &Curve) -> bool {
        let size = f.size();
        let Model::Weierstrass(given) = curve.model_over(f) else { return false };
        if given != given.simplified(f) {
            false
        } else if size.small_p() == 2 {
            let bits = size.degree as u64;
            packed(&f.coordinates(&given.a6), &size.p) == number(seed, bits, bits)
        } else {
            let r = f.element(&[number(seed, size.p.bits(), size.p.bits() - 1)]);
            size.degree == 1 && f.mul(&r, &f.square(&given.a6)) == f.cube(&given.a4)
        }
    }
    holds(&*curve.field.general(), seed, curve)
}

/// The lowest `bits` of SHA-1(seed) ‖ SHA-1(seed + 1) ‖ …, with as many hashes as `field_bits` need.
pub(super) fn number(seed: &[u8], field_bits: u64, bits: u64) -> BigUint {
    let hashes: Vec<u8> = (0..field_bits.div_ceil(HASH_BITS))
        .flat_map(|k| Sha1::digest(plus(seed, &k.into())))
        .collect();
    BigUint::from_bytes_be(&hashes) % (BigUint::from(1u8) << bits)
}

/// seed + k, where the seed is a big-endian number. The sum has as many bytes as the seed, so it may wrap around.
pub(super) fn plus(seed: &[u8], k: &BigUint) -> Vec<u8> {
    let mut bytes = (BigUint::from_bytes_be(seed) + k).to_bytes_le();
    bytes.resize(seed.len(), 0);
    bytes.reverse();
    bytes
}
