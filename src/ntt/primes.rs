//! The transform primes, a vector's worth at a time, with their roots of unity.

use crate::integer::{primes, word};
use crate::parallel::lock;
use crate::simd::{Backend, Buffer, Lanes, MODULUS_BITS, Moduli, with_lanes};
use std::sync::{Arc, Mutex, OnceLock};

/// Every prime is 1 mod 2^`MAX_LOG_LENGTH`, the length of the longest transform.
const MAX_LOG_LENGTH: usize = 26;

#[derive(Clone, Copy)]
struct Prime {
    value: u64,
    /// A root of unity of order 2^`MAX_LOG_LENGTH`.
    root: u64,
}

impl Prime {
    /// The next one down. By Proth's theorem a^((m − 1)/2) = −1 proves m prime.
    fn below(bound: u64) -> Self {
        let mut m = bound;
        loop {
            m -= 1 << MAX_LOG_LENGTH;
            if primes().take(12).any(|l| m.is_multiple_of(l)) {
                continue;
            }
            let euler = |a: u64| (a, word::pow(a, m / 2, m));
            let witness = primes().skip(1).take(64).map(euler).find(|&(_, power)| power != 1);
            if let Some((a, _)) = witness.filter(|&(_, power)| power == m - 1) {
                return Self { value: m, root: word::pow(a, m >> MAX_LOG_LENGTH, m) };
            }
        }
    }
}

/// The constants of one transform length n, with ω of order n.
pub(super) struct Twiddles {
    /// ω^i for i < n/2, in bit-reversed order.
    pub forward: Buffer,
    /// At h + j, for j < h < n and h a power of two: ω^(−jn/2h).
    pub inverse: Buffer,
    /// 1/n.
    pub scale: Buffer,
}

/// The primes that share a vector.
pub(super) struct Group {
    backend: Backend,
    primes: Vec<Prime>,
    values: Buffer,
    reciprocals: Buffer,
    twiddles: [OnceLock<Twiddles>; MAX_LOG_LENGTH + 1],
}

impl Group {
    /// The first `count` groups. They belong to no field, so the process shares them.
    pub fn first(backend: Backend, count: usize) -> Vec<Arc<Self>> {
        static GROUPS: Mutex<Vec<Arc<Group>>> = Mutex::new(Vec::new());
        let mut all = lock(&GROUPS);
        let ours = all.iter().filter(|group| group.backend.name() == backend.name());
        let mut groups: Vec<Arc<Self>> = ours.take(count).cloned().collect();
        while groups.len() < count {
            let last = groups.last().and_then(|group| group.primes.last());
            let bound = last.map_or((1 << MODULUS_BITS) + 1, |prime| prime.value);
            let group = Arc::new(with_lanes!(backend, s => Self::below(s, backend, bound)));
            all.push(group.clone());
            groups.push(group);
        }
        groups
    }

    fn below<S: Lanes>(_: S, backend: Backend, mut bound: u64) -> Self {
        let next = |_| {
            let prime = Prime::below(bound);
            bound = prime.value;
            prime
        };
        let primes: Vec<Prime> = (0..S::WIDTH).map(next).collect();
        Self {
            backend,
            values: primes.iter().map(|m| S::word(m.value as i64)).collect(),
            reciprocals: primes.iter().map(|m| S::reciprocal(m.value)).collect(),
            primes,
            twiddles: [const { OnceLock::new() }; MAX_LOG_LENGTH + 1],
        }
    }

    pub fn primes(&self) -> impl Iterator<Item = u64> + '_ {
        self.primes.iter().map(|prime| prime.value)
    }

    #[inline(always)]
    pub fn moduli<S: Lanes>(&self, _: S) -> Moduli<S::Vector> {
        Moduli { value: self.values.view()[0], reciprocal: self.reciprocals.view()[0] }
    }

    #[inline]
    pub fn twiddles<S: Lanes>(&self, s: S, n: usize) -> &Twiddles {
        self.twiddles[n.ilog2() as usize].get_or_init(|| Twiddles {
            forward: self.forward_table(s, n),
            inverse: self.inverse_table(s, n),
            scale: self.constant::<S>(|m| m.value - (m.value - 1) / n as u64),
        })
    }

    fn constant<S: Lanes>(&self, value: impl Fn(Prime) -> u64) -> Buffer {
        self.primes.iter().map(|&m| constant_word::<S>(value(m), m.value)).collect()
    }

    /// ω^exponent, for ω of the given order.
    fn root<S: Lanes>(&self, order: usize, exponent: usize) -> S::Vector {
        let exponent = (exponent as u64) << (MAX_LOG_LENGTH as u32 - order.ilog2());
        self.constant::<S>(|m| word::pow(m.root, exponent, m.value)).view()[0]
    }

    fn forward_table<S: Lanes>(&self, s: S, n: usize) -> Buffer {
        let mut buffer = Buffer::zeroed(n / 2 * S::WIDTH);
        let table: &mut [S::Vector] = buffer.view_mut();
        table[0] = self.root::<S>(1, 0);
        for known in (0..n.ilog2() - 1).map(|level| 1 << level) {
            self.extend(s, &mut table[..2 * known], self.root::<S>(4 * known, 1));
        }
        buffer
    }

    fn inverse_table<S: Lanes>(&self, s: S, n: usize) -> Buffer {
        let mut buffer = Buffer::zeroed(n * S::WIDTH);
        let table: &mut [S::Vector] = buffer.view_mut();
        table[n / 2] = self.root::<S>(1, 0);
        let (m, mut step) = (self.moduli(s), self.root::<S>(n, n - 1));
        for known in (0..n.ilog2() - 1).map(|level| 1 << level) {
            self.extend(s, &mut table[n / 2..][..2 * known], step);
            step = s.tighten(s.mul(step, step, m), m);
        }
        for i in (1..n / 2).rev() {
            table[i] = table[2 * i];
        }
        buffer
    }

    /// Fills the second half of the table with the first, times `factor`.
    fn extend<S: Lanes>(&self, s: S, table: &mut [S::Vector], factor: S::Vector) {
        let (known, new) = table.split_at_mut(table.len() / 2);
        s.enter(
            #[inline(always)]
            || {
                let m = self.moduli(s);
                for (new, &known) in new.iter_mut().zip(&*known) {
                    *new = s.tighten(s.mul(known, factor, m), m);
                }
            },
        );
    }
}

/// value · R mod m.
pub(super) fn times_radix<S: Lanes>(value: u64, m: u64) -> u64 {
    match S::RADIX_BITS {
        0 => value,
        bits => ((u128::from(value) << bits) % u128::from(m)) as u64,
    }
}

/// The lane that multiplies by `value` < m.
pub(super) fn constant_word<S: Lanes>(value: u64, m: u64) -> u64 {
    S::tight_word(times_radix::<S>(value, m), m)
}
