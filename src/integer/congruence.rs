//! A residue class that the Chinese remainder theorem narrows, one modulus at a time.

use super::word;
use num_bigint::{BigInt, BigUint};

/// The integers congruent to `residue`, which lies in 0 … `modulus` − 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Congruence {
    pub residue: BigUint,
    pub modulus: BigUint,
}

impl Congruence {
    /// Solves x ≡ r (mod m) for all the pairs (r, m), whose moduli must be coprime.
    pub fn of(pairs: impl IntoIterator<Item = (u64, u64)>) -> Self {
        let everything = Self { residue: BigUint::ZERO, modulus: 1u8.into() };
        pairs.into_iter().fold(everything, |class, (r, m)| class.and(r, m))
    }

    /// Those of the class that are r mod m, for m prime to the modulus.
    pub fn and(self, r: u64, m: u64) -> Self {
        let gap = r + m - word::reduce(&self.residue, m);
        let steps = word::mul(gap, word::inverse(word::reduce(&self.modulus, m), m), m);
        Self { residue: self.residue + &self.modulus * steps, modulus: self.modulus * m }
    }

    /// The member nearest to zero.
    pub fn centred(&self) -> BigInt {
        let residue = BigInt::from(self.residue.clone());
        if &self.residue << 1 > self.modulus {
            residue - BigInt::from(self.modulus.clone())
        } else {
            residue
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sunzis_problem_has_the_answer_23() {
        let class = Congruence::of([(2, 3), (3, 5), (2, 7)]);
        assert_eq!((class.centred(), class.modulus), (23.into(), 105u8.into()));
        assert_eq!(Congruence::of([(1, 3), (3, 5)]).centred(), (-2).into());
    }
}
