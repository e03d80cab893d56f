//! A finite field, as a script states it.

use num_bigint::BigInt;

/// Z/p, or a tower over it. p has not been tested.
#[derive(Clone, PartialEq)]
pub(super) struct Field {
    pub p: BigInt,
    /// Over F_p, if the script states it.
    pub degree: Option<u32>,
    pub steps: Vec<Step>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Step {
    pub letter: Option<String>,
    pub modulus: Modulus,
}

#[derive(Clone, PartialEq)]
pub(super) enum Modulus {
    /// A formula in one free letter.
    Given(String),
    /// Conway's polynomial where Lübeck's table has one, in Sage and in Magma.
    Usual,
    /// The system chooses it in a way that we do not follow.
    Chosen,
}
