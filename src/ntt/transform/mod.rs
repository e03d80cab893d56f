//! Products modulo one word prime.

pub(super) mod butterflies;
pub(super) mod plan;
pub(super) mod plane;
pub(super) mod primes;
pub(super) mod sums;
pub(super) mod twiddles;
