//! Products of polynomials in z over Z/m for m ≤ 16, with a byte for each coefficient and no multiplication of them.
//!
//! A table holds the multiples of one factor b by every polynomial of `width` coefficients. The other factor is cut into
//! *groups* of that many coefficients, and the product is a sum of shifted rows, one for each group.
//!
//! For example, with m = 3 and a width of 2 the table has nine rows. The group 2 + z picks row 2 + 1 · 3 = 5, which holds
//! (2 + z)b.

use std::ops::Range;

/// The bytes of one vector.
pub(super) const LANES: usize = 32;

/// So many bytes of a product, a *tile*, are summed at once in registers.
pub(super) const TILE: usize = 4 * LANES;

/// The bytes of one word. A group is read as a whole word, so a factor must be followed by this many zeros.
pub(super) const WORD: usize = 8;

/// Larger tables would not stay in the second-level cache.
const TABLE_BYTES: usize = 1 << 17;

/// The number of a row must fit a byte.
const MOST_ROWS: usize = 256;

/// The bit at which the top byte of a word starts.
const TOP_BYTE: usize = 56;

/// The vectors of zeros before each row, and after the last one. A tile that overlaps an end of a row reads them.
const MARGIN: usize = TILE / LANES;

/// a + b byte by byte, mod 256.
#[inline(always)]
pub(super) fn add_bytes<const N: usize>(mut a: [u8; N], b: &[u8; N]) -> [u8; N] {
    for t in 0..N {
        a[t] = a[t].wrapping_add(b[t]);
    }
    a
}

/// Subtracts `amount` from each byte that is at least `amount`. On any other byte the difference wraps around, and is larger.
#[inline(always)]
pub(super) fn subtract_if_possible<const N: usize>(mut a: [u8; N], amount: u8) -> [u8; N] {
    for a in &mut a {
        *a = (*a).min(a.wrapping_sub(amount));
    }
    a
}

/// Each byte mod m, by subtracting …, 4m, 2m and m in turn, from the largest of those that fits a byte.
#[inline(always)]
fn reduced(mut tile: [u8; TILE], m: u8) -> [u8; TILE] {
    for shift in (0..=m.leading_zeros()).rev() {
        tile = subtract_if_possible(tile, m << shift);
    }
    tile
}

/// The N bytes from `at` on.
#[inline(always)]
fn read<const N: usize>(bytes: &[u8], at: usize) -> &[u8; N] {
    &bytes[at..at + N].as_chunks().0[0]
}

/// `bytes` becomes `len` zeros.
#[inline(always)]
pub(super) fn set_to_zero(bytes: &mut Vec<u8>, len: usize) {
    bytes.clear();
    bytes.resize(len, 0);
}

/// The table of a factor b. Row Σ cᵢ mⁱ holds (Σ cᵢ zⁱ) · b, where i runs below `width`.
#[derive(Default)]
pub(super) struct Multiples {
    m: u8,
    /// The number of coefficients in a group.
    width: usize,
    /// A word of zeros, then b, and then zeros up to the length of a row in whole vectors. Reading from i bytes before
    /// b gives zⁱ · b.
    factor: Vec<u8>,
    /// The number of coefficients in a row.
    row_len: usize,
    /// The bytes from the start of one row to the start of the next.
    stride: usize,
    /// Finds the row of a group by one multiplication. Byte 7 − i of this word is mⁱ for i < `width`, and its other
    /// bytes are 0. In its product with a word whose byte i is cᵢ, the top byte is Σ cᵢ mⁱ, the number of the row.
    ///
    /// The lower bytes of the product are sums below 256 too, so they carry nothing into it. The cᵢ
    /// with i ≥ `width`, which belong to later groups, land above the top byte and are lost.
    selector: u64,
    /// The rows, between their margins.
    rows: Vec<[u8; LANES]>,
}

impl Multiples {
    /// Makes this the table of b. `uses` is how many coefficients the factors that it will multiply have, in all.
    #[inline(always)]
    pub fn fill(&mut self, m: u8, b: &[u8], uses: usize) {
        // Successive products often have the same b. Its table is then kept as it is, whatever `uses` says.
        if self.is_table_of(m, b) {
            return;
        }
        let base = usize::from(m);
        let mut width = 1;
        let mut row_count = base;
        let mut selector = 1 << TOP_BYTE;
        // One more coefficient in a group makes row_count · (m − 1) more rows, and saves uses/(width · (width + 1)) additions
        // of a row. A row takes about as long to make as to add twice.
        while row_count * base <= MOST_ROWS
            && row_count * base * (b.len() + TILE) <= TABLE_BYTES
            && 2 * row_count * (base - 1) * width * (width + 1) < uses
        {
            selector |= (row_count as u64) << (TOP_BYTE - 8 * width);
            row_count *= base;
            width += 1;
        }
        let row_len = b.len() + width - 1;
        let row_vectors = row_len.div_ceil(LANES);
        let stride_vectors = MARGIN + row_vectors;
        let table_vectors = row_count * stride_vectors + MARGIN;
        // In a table of the same shape as the last one, the margins and row 0 are zero already.
        if stride_vectors * LANES != self.stride || table_vectors != self.rows.len() {
            self.rows.clear();
            self.rows.resize(table_vectors, [0; LANES]);
        }
        self.m = m;
        self.width = width;
        self.selector = selector;
        self.row_len = row_len;
        self.stride = stride_vectors * LANES;
        set_to_zero(&mut self.factor, WORD + row_vectors * LANES);
        self.factor[WORD..][..b.len()].copy_from_slice(b);
        self.write_rows(m, width, row_vectors);
    }

    /// Whether the last call of [`Self::fill`] had this m and this b. A new table has m = 0, and so matches nothing.
    #[inline(always)]
    fn is_table_of(&self, m: u8, b: &[u8]) -> bool {
        // The stored factor has row_len + 1 − width coefficients, so the second test compares the lengths.
        m == self.m
            && b.len() + self.width == self.row_len + 1
            && self.factor[WORD..].starts_with(b)
    }

    /// Computes each row after row 0 from an earlier one: adding zⁱ · b to a row gives the row that is mⁱ further on.
    #[inline(always)]
    fn write_rows(&mut self, m: u8, width: usize, row_vectors: usize) {
        let base = usize::from(m);
        let stride_vectors = MARGIN + row_vectors;
        let rows = &mut self.rows[..];
        // The number of vectors in mⁱ rows. Round i fills the rows from mⁱ up to mⁱ⁺¹, one column v at a time.
        let mut distance = stride_vectors;
        for i in 0..width {
            for v in 0..row_vectors {
                // Vector v of zⁱ · b.
                let term = *read::<LANES>(&self.factor, WORD + v * LANES - i);
                let mut at = distance + MARGIN + v;
                while at < distance * base {
                    rows[at] = subtract_if_possible(add_bytes(term, &rows[at - distance]), m);
                    at += stride_vectors;
                }
            }
            distance *= base;
        }
    }

    /// Adds the coefficients `range` of ab to `out`, mod m, where b is the factor of this table. Coefficient
    /// `range.start` is added to `out[0]`.
    ///
    /// The length of the range is rounded up to whole tiles, and `out` must have that many bytes, each below m. The
    /// slice `a` holds its coefficients and then [`WORD`] zeros, which `a.len()` includes.
    #[inline(always)]
    pub fn add_product(&self, a: &[u8], range: Range<usize>, out: &mut [u8]) {
        let Self { m, width, row_len, stride, selector, .. } = *self;
        // A *run* is the coefficients of a whose rows are added before the sum is reduced mod m again. A byte holds the
        // sum of ⌊255/(m − 1)⌋ values below m. One of them is the sum so far, and each other is a row, which stands for
        // `width` coefficients. If m is a power of two it divides 256, so overflow does no harm, and all of a is one run.
        let run =
            if m.is_power_of_two() { a.len() } else { width * usize::from(255 / (m - 1) - 1) };
        let rows = self.rows.as_flattened();
        // The group that starts at coefficient i adds to the coefficients i..i + row_len of the product. So the tile from k
        // on takes the groups that start in first..end.
        let mut first = 0;
        for (k, tile) in range.step_by(TILE).zip(out.as_chunks_mut::<TILE>().0) {
            while first + row_len <= k {
                first += width;
            }
            let end = (a.len() - WORD).min(k + TILE);
            let mut i = first;
            let mut sum = *tile;
            while i < end {
                let end_of_run = end.min(i + run);
                while i < end_of_run {
                    // The low `width` bytes of this word are the group, and the selector ignores the rest.
                    let group = u64::from_le_bytes(*read(a, i));
                    let row = (group.wrapping_mul(selector) >> TOP_BYTE) as usize;
                    let row_start = row * stride + MARGIN * LANES;
                    // The row is shifted by zⁱ, so coefficient k of the product takes its byte k − i. Where the tile
                    // reaches beyond either end of the row, it reads the zeros of a margin.
                    sum = add_bytes(sum, read(rows, row_start + k - i));
                    i += width;
                }
                sum = reduced(sum, m);
            }
            *tile = sum;
        }
    }
}
