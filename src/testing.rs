//! What the unit tests share.

use crate::count::{Counter, Job};
use crate::field::AnyField;
use crate::poly::irreducible_modulus;
use crate::watch::Unwatched;
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1985), failure_persistence: None, ..Config::default() }
}

/// On one thread, with tables that all the tests share.
pub fn job() -> Job<'static> {
    static COUNTER: std::sync::LazyLock<Counter> = std::sync::LazyLock::new(Counter::new);
    Job { threads: 1, ..COUNTER.job(&Default::default()) }
}

/// A field with p^n elements.
pub fn field_of(p: u64, n: usize) -> AnyField {
    match n {
        1 => AnyField::prime(p.into()),
        _ => AnyField::extension(p.into(), irreducible_modulus(&p.into(), n, &Unwatched).unwrap()),
    }
}

/// (a, b, order) for every curve y² = x³ + ax + b over F_p, by trying every (x, y).
pub fn short_curves(p: u64) -> impl Iterator<Item = (u64, u64, u64)> {
    let pairs = move || (0..p * p).map(move |k| (k / p, k % p));
    let order =
        move |a, b| 1 + pairs().filter(|(x, y)| y * y % p == (x * x * x + a * x + b) % p).count();
    let smooth = pairs().filter(move |(a, b)| (4 * a * a * a + 27 * b * b) % p != 0);
    smooth.map(move |(a, b)| (a, b, order(a, b) as u64))
}
