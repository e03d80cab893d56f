//! The baby steps, by key.

use crate::parallel::lock;
use crate::simd::prefetch;
use std::sync::{Mutex, PoisonError};

/// 2^64 over the golden ratio, which spreads nearby keys apart.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

const FILTER_BITS_PER_KEY: usize = 24;

/// In a large table: a slot for each key and a third more, and the filter.
pub(super) const BYTES_PER_KEY: f64 = 8.0 * 4.0 / 3.0 + FILTER_BITS_PER_KEY as f64 / 8.0;

/// Keys that are not all alike never fill so many slots in a row.
const LONGEST_RUN: usize = 1 << 13;

/// The place of a hash among `len`, from its top bits, and the bits that are left.
fn place(hash: u64, len: usize) -> (usize, u64) {
    let product = u128::from(hash) * len as u128;
    ((product >> 64) as usize, product as u64)
}

/// The keys of one range of hashes, each in the first free slot from its own place on.
struct Shard {
    /// The low half of a hash, above the number of its key plus one. So a match is no more than a hint.
    slots: Vec<u64>,
    /// The slots that are some hash's own place. More are added after them if they are needed.
    places: usize,
    /// A bit for each of several hashes per key. It is small enough to stay in the cache, and
    /// most giant steps go no further.
    filter: Vec<u64>,
}

impl Shard {
    fn new(keys: usize) -> Self {
        /// Room for the last run to grow in place.
        const SPARE: usize = 64;
        /// A table of up to so many slots stays in the cache, so it may be sparse and have short runs.
        const CACHED: usize = 1 << 15;
        let places = (keys + keys / 3 + 1).max((4 * keys).min(CACHED));
        Self {
            slots: vec![0; places + SPARE],
            places,
            filter: vec![0; (keys * FILTER_BITS_PER_KEY).div_ceil(64).max(1)],
        }
    }

    /// False if there is no room near its place.
    #[inline]
    fn insert(&mut self, hash: u64, number: usize) -> bool {
        let (bit, start) = (place(hash, 64 * self.filter.len()).0, place(hash, self.places).0);
        self.filter[bit / 64] |= 1 << (bit % 64);
        let (run, entry) = (
            self.slots[start..].iter().take_while(|&&slot| slot != 0).count(),
            hash << 32 | (number as u64 + 1),
        );
        match self.slots.get_mut(start + run) {
            Some(slot) => *slot = entry,
            None => self.slots.push(entry),
        }
        run < LONGEST_RUN
    }
}

/// A table that threads are filling. Each locks one shard at a time.
pub(super) struct Filling(Vec<Mutex<Shard>>);

pub(super) struct Table(Vec<Shard>);

impl Filling {
    /// For fewer than 2^32 keys, which so many threads will enter.
    pub fn new(keys: usize, threads: usize) -> Self {
        /// So many keys fall evenly enough among shards.
        const LEAST_KEYS: usize = 1 << 13;
        let shards = if threads == 1 { 1 } else { (4 * threads).min(keys / LEAST_KEYS).max(1) };
        Self((0..shards).map(|_| Mutex::new(Shard::new(keys.div_ceil(shards)))).collect())
    }

    /// Enters keys number `first`, `first` + 1, … False if very many keys are the same.
    pub fn insert_all(&self, first: usize, keys: &[u64]) -> bool {
        let shards = self.0.len();
        let mut dealt = vec![Vec::with_capacity(keys.len() / shards * 9 / 8); shards];
        for (&key, number) in keys.iter().zip(first..) {
            let (shard, hash) = place(key.wrapping_mul(SPREAD), shards);
            dealt[shard].push((hash, number));
        }
        // Each batch starts at a shard of its own, so that threads seldom wait.
        let start = place((first as u64).wrapping_mul(SPREAD), shards).0;
        (start..shards).chain(0..start).all(|i| {
            let shard = &mut *lock(&self.0[i]);
            dealt[i]
                .iter()
                .for_each(|&(hash, _)| prefetch(&shard.slots[place(hash, shard.places).0..][..1]));
            dealt[i].iter().all(|&(hash, number)| shard.insert(hash, number))
        })
    }

    pub fn finished(self) -> Table {
        Table(
            self.0
                .into_iter()
                .map(|shard| shard.into_inner().unwrap_or_else(PoisonError::into_inner))
                .collect(),
        )
    }
}

impl Table {
    /// (i, number) for each entry that may have the key `keys[i]`. `None` if there are more than `most`.
    pub fn matches(&self, keys: &[u64], most: usize) -> Option<Vec<(usize, usize)>> {
        let mut found = Vec::new();
        for (i, &key) in keys.iter().enumerate() {
            let (shard, hash) = place(key.wrapping_mul(SPREAD), self.0.len());
            let Shard { slots, places, filter } = &self.0[shard];
            let bit = place(hash, 64 * filter.len()).0;
            if filter[bit / 64] >> (bit % 64) & 1 == 0 {
                continue;
            }
            let run = slots[place(hash, *places).0..].iter().take_while(|&&slot| slot != 0);
            found.extend(
                run.filter(|&&slot| slot >> 32 == hash << 32 >> 32)
                    .map(|&slot| (i, slot as u32 as usize - 1)),
            );
            if found.len() > most {
                return None;
            }
        }
        Some(found)
    }
}
