//! The baby steps, by key.

/// Chains of keys that share a bucket. An entry keeps only 32 bits of its key's hash, so a match
/// is no more than a hint.
pub(super) struct Table {
    /// A link is the number of an entry plus one, and 0 ends a chain.
    buckets: Vec<u32>,
    entries: Vec<Entry>,
    /// A bit for each of several hashes per entry. It is small enough to stay in the cache, and
    /// most giant steps go no further.
    filter: Vec<u64>,
}

/// The low bits of the hash, and the link to the entry before.
type Entry = [u32; 2];

/// 2^64 over the golden ratio, which spreads nearby keys apart.
const SPREAD: u64 = 0x9E37_79B9_7F4A_7C15;

const FILTER_BITS_PER_KEY: usize = 32;

/// The place of a hash among `len`, from its top bits.
fn place(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> 64) as usize
}

impl Table {
    /// For fewer than 2^32 keys.
    pub fn new(keys: usize) -> Self {
        Self {
            buckets: vec![0; keys.div_ceil(2)],
            entries: vec![[0; 2]; keys],
            filter: vec![0; (keys * FILTER_BITS_PER_KEY).div_ceil(64)],
        }
    }

    /// Enters keys number `first`, `first` + 1, …
    pub fn insert_all(&mut self, first: usize, keys: &[u64]) {
        let (buckets, filter) = (&mut self.buckets[..], &mut self.filter[..]);
        for ((&key, entry), link) in
            keys.iter().zip(&mut self.entries[first..]).zip(first as u32 + 1..)
        {
            let hash = key.wrapping_mul(SPREAD);
            let bit = place(hash, 64 * filter.len());
            filter[bit / 64] |= 1 << (bit % 64);
            *entry =
                [hash as u32, std::mem::replace(&mut buckets[place(hash, buckets.len())], link)];
        }
    }

    /// (i, number) for each entry that may have the key `keys[i]`. `None` if there are more than `most`.
    pub fn matches(&self, keys: &[u64], most: usize) -> Option<Vec<(usize, usize)>> {
        let mut found = Vec::new();
        for (i, &key) in keys.iter().enumerate() {
            let hash = key.wrapping_mul(SPREAD);
            let bit = place(hash, 64 * self.filter.len());
            if self.filter[bit / 64] >> (bit % 64) & 1 == 0 {
                continue;
            }
            let mut link = self.buckets[place(hash, self.buckets.len())];
            while let Some(number) = (link as usize).checked_sub(1) {
                if self.entries[number][0] == hash as u32 {
                    found.push((i, number));
                }
                link = self.entries[number][1];
            }
            if found.len() > most {
                return None;
            }
        }
        Some(found)
    }
}
