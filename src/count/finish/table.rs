//! The baby steps, by key.

/// Open addressing. An entry is 32 bits of the key's hash, then its number plus one; 0 is empty.
/// Two keys may share those bits, which only adds a candidate that a point will remove.
pub(super) struct Table {
    entries: Vec<u64>,
    /// A bit for each of several hashes per entry. It is small enough to stay in the cache, and
    /// most giant steps go no further.
    filter: Vec<u64>,
}

/// 2^64 over the golden ratio, which spreads nearby keys apart.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

/// A point of large order gives a key four times at most: zero is its own opposite in two lists.
const MAX_REPEATS: usize = 16;

const FILTER_BITS_PER_KEY: usize = 16;

/// The place of a hash among `len`, from its top bits.
fn place(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> 64) as usize
}

impl Table {
    /// For fewer than 2^32 keys.
    pub fn new(keys: usize) -> Self {
        Self {
            entries: vec![0; 2 * keys + 1],
            filter: vec![0; (keys * FILTER_BITS_PER_KEY).div_ceil(64)],
        }
    }

    /// Enters keys number `first`, `first` + 1, … False if one has come too often.
    pub fn insert_all(&mut self, first: usize, keys: &[u64]) -> bool {
        for (&key, number) in keys.iter().zip(first as u64 + 1..) {
            let hash = key.wrapping_mul(SPREAD);
            let bit = place(hash, 64 * self.filter.len());
            self.filter[bit / 64] |= 1 << (bit % 64);
            let (mut slot, mut repeats) = (place(hash, self.entries.len()), 0);
            while self.entries[slot] != 0 {
                repeats += usize::from(self.entries[slot] >> 32 == hash & u64::from(u32::MAX));
                slot = self.next(slot);
            }
            if repeats > MAX_REPEATS {
                return false;
            }
            self.entries[slot] = hash << 32 | number;
        }
        true
    }

    /// (i, number) for each entry that may have the key `keys[i]`.
    pub fn matches(&self, keys: &[u64]) -> Vec<(usize, usize)> {
        let mut found = Vec::new();
        for (i, &key) in keys.iter().enumerate() {
            let hash = key.wrapping_mul(SPREAD);
            let bit = place(hash, 64 * self.filter.len());
            if self.filter[bit / 64] >> (bit % 64) & 1 == 0 {
                continue;
            }
            let mut slot = place(hash, self.entries.len());
            while self.entries[slot] != 0 {
                if self.entries[slot] >> 32 == hash & u64::from(u32::MAX) {
                    found.push((i, self.entries[slot] as u32 as usize - 1));
                }
                slot = self.next(slot);
            }
        }
        found
    }

    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.entries.len() { 0 } else { slot + 1 }
    }
}
