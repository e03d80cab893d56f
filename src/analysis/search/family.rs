//! Curves that depend on one integer.

use crate::curve::Curve;
use num_bigint::{BigInt, BigUint};
use std::sync::Arc;

type Member = dyn Fn(&BigInt) -> Option<Curve> + Send + Sync;

/// The candidates of a search: a curve for each integer, or none.
///
/// [`crate::input::Description::family`] makes one in which a coefficient is that integer.
#[derive(Clone)]
pub struct Family {
    member: Arc<Member>,
    pub(crate) line: Option<Line>,
}

/// What is known of a family in which the integer is one coefficient, over a fixed prime field.
#[derive(Clone)]
pub(crate) struct Line {
    pub p: BigUint,
    /// As on every Montgomery and Edwards curve.
    pub four_divides_order: bool,
    /// 6 if every j is 0, and 4 if every j is 1728. The curve then depends only on the class of
    /// the coefficient modulo such powers.
    pub twists: Option<u8>,
}

impl Family {
    /// From a function that gives the curve for a value. Where it gives none, the value is passed over.
    pub fn from_fn(member: impl Fn(&BigInt) -> Option<Curve> + Send + Sync + 'static) -> Self {
        Self { member: Arc::new(member), line: None }
    }

    pub(super) fn member(&self, value: &BigInt) -> Option<Curve> {
        (self.member)(value)
    }
}

impl std::fmt::Debug for Family {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Family").finish_non_exhaustive()
    }
}
