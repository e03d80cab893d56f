//! The inner operations, and whole counts: `cargo bench --no-default-features -F bench --bench kernel`.
//!
//! Arguments are (bits of p, size). `SCHOOF_BACKEND` chooses the back end.

use divan::Bencher;
use divan::counter::ItemsCount;
use schoof::bench::{Operation, REPEATS, prime_below, workload};
use schoof::{Algorithm, Curve, Options};
use std::fmt::{self, Display};

fn main() {
    divan::main();
}

#[derive(Clone, Copy)]
struct Size(u64, usize);

impl Display for Size {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} bits, {}", self.0, self.1)
    }
}

fn time(bencher: Bencher, bits: u64, operation: Operation, items: usize) {
    workload(bits, operation, |run| bencher.counter(ItemsCount::new(items)).bench_local(run));
}

/// A hundred in a row.
#[divan::bench(args = [64, 128, 192, 256, 384, 521, 1024])]
fn field_multiplication(bencher: Bencher, bits: u64) {
    time(bencher, bits, Operation::Multiply, REPEATS);
}

/// A whole product of polynomials of this length: three transforms of twice the length.
#[divan::bench(args = [Size(64, 128), Size(256, 4), Size(256, 6), Size(256, 32), Size(256, 128), Size(256, 1024), Size(256, 8192)])]
fn transform(bencher: Bencher, Size(bits, length): Size) {
    time(bencher, bits, Operation::Product(length), 1);
}

/// A hundred squares modulo a polynomial of this degree.
#[divan::bench(max_time = 2, args = [
    Size(64, 3), Size(64, 6), Size(64, 14), Size(128, 6), Size(128, 14), Size(128, 30), Size(128, 50), Size(192, 60),
    Size(256, 3), Size(256, 6), Size(256, 14), Size(256, 24), Size(256, 32), Size(256, 44), Size(256, 64), Size(256, 80), Size(256, 100),
    Size(256, 128), Size(256, 5304), Size(384, 160), Size(521, 200),
])]
fn square_mod(bencher: Bencher, Size(bits, degree): Size) {
    time(bencher, bits, Operation::SquareMod(degree), REPEATS);
}

/// x^p modulo a polynomial of this degree, for each bit of p.
#[divan::bench(max_time = 1, args = [
    Size(64, 14), Size(128, 14), Size(128, 30), Size(128, 50), Size(128, 1404), Size(256, 14), Size(256, 32), Size(256, 64),
    Size(256, 80), Size(256, 100), Size(256, 128), Size(384, 160), Size(521, 200),
])]
fn power_of_x(bencher: Bencher, Size(bits, degree): Size) {
    time(bencher, bits, Operation::PowerOfX(degree), bits as usize);
}

#[divan::bench(max_time = 1, args = [Size(256, 50), Size(256, 150), Size(256, 300), Size(256, 5304)])]
fn gcd(bencher: Bencher, Size(bits, degree): Size) {
    time(bencher, bits, Operation::Gcd(degree), 1);
}

/// 8192 keys.
#[divan::bench(args = [32, 64, 128, 192, 256, 384, 521])]
fn match_and_sort(bencher: Bencher, bits: u64) {
    time(bencher, bits, Operation::Grid(64), 2 * 64 * 64);
}

fn count(bencher: Bencher, curve: &Curve, algorithm: Algorithm) {
    let mut options = Options::default();
    (options.algorithm, options.threads) = (algorithm, 1.try_into().ok());
    bencher.bench_local(|| schoof::count(curve, &options).unwrap());
}

/// y² = x³ − 3x + 5 over the largest prime of this size, on one thread.
#[divan::bench(max_time = 2, args = [32, 64, 128, 192, 256, 384])]
fn whole_count(bencher: Bencher, bits: u64) {
    count(bencher, &Curve::new(prime_below(bits), -3, 5).unwrap(), Algorithm::Auto);
}

#[divan::bench(max_time = 2, args = [32, 64, 128])]
fn whole_count_by_schoof(bencher: Bencher, bits: u64) {
    count(bencher, &Curve::new(prime_below(bits), -3, 5).unwrap(), Algorithm::Schoof);
}

#[divan::bench(max_time = 2, args = ["B-163", "B-283", "B-571"])]
fn whole_count_by_lifting(bencher: Bencher, name: &str) {
    count(bencher, &Curve::parse([("curve", name)]).unwrap(), Algorithm::PAdic);
}
