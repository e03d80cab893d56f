//! Every l-th coefficient of many powers of a series, modulo one word prime.
//!
//! Power k is a giant power times a baby power. Cut each of the two into its l sections, which are the
//! terms of one class mod l. One section of the product is then a sum of l products of sections, and that
//! sum is taken on their transforms. With B babies and as many giants, 2B long products and 2Bl short
//! transforms serve B² powers.

use super::transform::butterflies::Spectrum;
use super::transform::plan::{Operands, Plan, Rates, SHORTEST_CYCLE};
use super::transform::plane::{Plane, Scratch};
use super::transform::primes::Prime;
use crate::simd::{Backend, Buffer, Lanes, MAX_WIDTH, kernel, on_lanes, with_lanes};
use crate::watch::{Cancelled, Watch};
use std::ops::Range;
use std::sync::Arc;

/// The classes whose sections are transformed together, and the babies that share a pass over a giant.
const CLASSES: usize = 32;
const BABIES_AT_ONCE: usize = 4;

pub(crate) struct Sections<'a> {
    pub backend: Backend,
    /// As far as any term is wanted.
    pub series: &'a [i32],
    /// They share the long products.
    pub cuts: &'a [Cut],
}

/// Of each power k up to l + 1, the terms are wanted whose exponent is below `len`, and is k · `slope` mod l.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub l: usize,
    pub slope: usize,
    pub len: usize,
}

impl Cut {
    /// Of a section.
    fn terms(self) -> usize {
        self.len.div_ceil(self.l) + 1
    }

    /// The length of a section's transform.
    pub fn cycle(self) -> usize {
        (2 * self.terms() - 1).next_power_of_two().max(SHORTEST_CYCLE)
    }

    /// Each row is moved up by so many places. Then class c of any giant meets class l − 1 − c of any baby.
    fn shift(self, row: &Row, is_baby: bool) -> usize {
        (self.l - (row.exponent * self.slope + usize::from(is_baby)) % self.l) % self.l
    }
}

/// Word primes, from 2^49 down.
pub(crate) struct WordPrimes(Vec<Arc<Prime>>);

impl WordPrimes {
    pub fn new(backend: Backend, count: usize) -> Self {
        fn first<S: Lanes>(_: S, backend: Backend, count: usize) -> Vec<Arc<Prime>> {
            Prime::first::<S>(backend, count)
        }
        Self(with_lanes!(backend, s => first(s, backend, count)))
    }

    pub fn values(&self) -> Vec<u64> {
        self.0.iter().map(|prime| prime.value).collect()
    }
}

/// The work modulo one prime.
struct Work<'a> {
    of: &'a Sections<'a>,
    /// With twiddles of its own: those of all the primes together would take more memory than the rest of a count.
    prime: Prime,
    plan: Plan,
    watch: &'a dyn Watch,
}

/// A power of the series.
struct Row {
    exponent: usize,
    terms: Buffer,
}

impl Sections<'_> {
    /// The baby powers that serve so many powers best.
    pub fn babies(powers: usize) -> usize {
        (powers.isqrt() + 1).next_multiple_of(BABIES_AT_ONCE)
    }

    /// Hands `put` the number of a cut and each k from `first` ≥ 1 on, with the residues of the wanted terms, the lowest first.
    pub fn residues(
        &self,
        (primes, index): (&WordPrimes, usize),
        first: usize,
        watch: &dyn Watch,
        put: &mut dyn FnMut(usize, usize, &[u64]),
    ) -> Result<(), Cancelled> {
        let len = self.series.len().next_multiple_of(MAX_WIDTH);
        let plan = Rates::of(self.backend).exact([len, len], 0..len, Operands::Prepared);
        let work = Work { of: self, prime: primes.0[index].without_twiddles(), plan, watch };
        let end = self.cuts.iter().map(|cut| cut.l + 2).max().unwrap_or(0);
        let [babies, giants] =
            on_lanes!(self.backend, kernel::Product, s => work.rows(s, first..end))?;
        for (i, &cut) in self.cuts.iter().enumerate().filter(|(_, cut)| first < cut.l + 2) {
            let rows =
                [&babies[..], &giants[..giants.partition_point(|giant| giant.exponent <= cut.l)]];
            let mut sums = Buffer::zeroed(rows[0].len() * rows[1].len() * cut.cycle());
            on_lanes!(self.backend, kernel::DotProducts, s => work.add_products(s, cut, rows, &mut sums))?;
            on_lanes!(self.backend, kernel::Unwrap, s => work.hand_out(s, cut, rows, &sums, first, &mut |k, residues| put(i, k, residues)));
        }
        Ok(())
    }
}

impl Work<'_> {
    /// With this weight, a product is the plain one.
    #[inline(always)]
    fn plane<S: Lanes>(&self, s: S) -> Plane<'_, S> {
        Plane {
            s,
            prime: &self.prime,
            weight: self.prime.constant::<S>(self.prime.times_radix::<S>(1)),
        }
    }

    /// Appends the last row times `factor`, or its square, so many times.
    #[inline(always)]
    fn extend<S: Lanes>(
        &self,
        s: S,
        rows: &mut Vec<Row>,
        factor: Option<&Row>,
        times: usize,
    ) -> Result<(), Cancelled> {
        let (plane, len, scratch) = (self.plane(s), self.plan.range.end, &mut Scratch::default());
        let mut spectrum = Buffer::zeroed(self.plan.cycle());
        let prepared = factor.filter(|_| self.plan.cycle() > 0 && times > 0);
        if let Some(factor) = prepared {
            plane.spectrum(factor.terms.view(), spectrum.view_mut());
        }
        for _ in 0..times {
            self.watch.check()?;
            let (last, mut terms) = (&rows[rows.len() - 1], Buffer::zeroed(len));
            let other = factor.unwrap_or(last);
            plane.product(
                &self.plan,
                (last.terms.view(), other.terms.view()),
                prepared.map(|_| spectrum.view()),
                terms.view_mut(),
                scratch,
            );
            rows.push(Row { exponent: last.exponent + other.exponent, terms });
        }
        Ok(())
    }

    /// The babies, and the giants.
    #[inline(always)]
    fn rows<S: Lanes>(&self, s: S, powers: Range<usize>) -> Result<[Vec<Row>; 2], Cancelled> {
        let (m, count) = (self.prime.value, Sections::babies(powers.len()));
        let row = |exponent: usize, series: &[i32]| {
            let word = |i: usize| {
                S::tight_word(
                    i64::from(*series.get(i).unwrap_or(&0)).rem_euclid(m as i64) as u64,
                    m,
                )
            };
            Row { exponent, terms: Buffer::from_fn(self.plan.range.end, word) }
        };
        let mut babies = vec![row(1, self.of.series)];
        self.extend(s, &mut babies, Some(&row(1, self.of.series)), count - 1)?;
        // The first giant is a baby, squared a few times.
        let squarings = ((powers.start - 1) / count).checked_ilog2().map_or(0, |log| log + 1);
        let mut giants = vec![match (powers.start - 1) >> squarings {
            0 => row(0, &[1]),
            exponent => Row { exponent, terms: babies[exponent - 1].terms.clone() },
        }];
        self.extend(s, &mut giants, None, squarings as usize)?;
        giants.drain(..giants.len() - 1);
        let more = (powers.end - 2 - giants[0].exponent) / count;
        self.extend(s, &mut giants, babies.last(), more)?;
        Ok([babies, giants])
    }

    /// `sums` has a vector for each giant and baby, for each vector of a transform.
    #[inline(always)]
    fn add_products<S: Lanes>(
        &self,
        s: S,
        cut: Cut,
        [babies, giants]: [&[Row]; 2],
        sums: &mut Buffer,
    ) -> Result<(), Cancelled> {
        let (l, m, vectors) = (cut.l, self.prime.moduli(s), cut.cycle() / S::WIDTH);
        let (rows, transform) = (babies.len() + giants.len(), self.plane(s).transform(cut.cycle()));
        let width = cut.terms().next_multiple_of(MAX_WIDTH);
        let [mut sections, mut values, mut spectra] =
            [CLASSES * width, cut.cycle(), rows * CLASSES * cut.cycle()].map(Buffer::zeroed);
        let spectra: &mut [[S::Vector; CLASSES]] = spectra.view_mut().as_chunks_mut().0;
        for first in (0..l).step_by(CLASSES) {
            self.watch.check()?;
            let classes = CLASSES.min(l - first);
            for (r, row) in babies.iter().chain(giants).enumerate() {
                let (is_baby, words, terms) =
                    (r < babies.len(), sections.view_mut::<u64>(), row.terms.view::<u64>());
                let start = (if is_baby { l - 1 - first } else { first })
                    .wrapping_sub(cut.shift(row, is_baby));
                for i in 0..cut.terms() {
                    let start = start.wrapping_add(i * l);
                    for c in 0..classes {
                        let place =
                            if is_baby { start.wrapping_sub(c) } else { start.wrapping_add(c) };
                        words[c * width + i] = *terms.get(place).unwrap_or(&0);
                    }
                }
                for (c, section) in
                    sections.view::<S::Vector>().chunks(width / S::WIDTH).take(classes).enumerate()
                {
                    transform.forward(section, values.view_mut());
                    for (v, &value) in values.view::<S::Vector>().iter().enumerate() {
                        spectra[v * rows + r][c] = s.shrink(value, m);
                    }
                }
            }
            for (v, sums) in sums
                .view_mut::<S::Vector>()
                .chunks_mut(giants.len() * babies.len())
                .take(vectors)
                .enumerate()
            {
                let (of_babies, of_giants) = spectra[v * rows..][..rows].split_at(babies.len());
                let blocks = of_babies
                    .as_chunks::<BABIES_AT_ONCE>()
                    .0
                    .iter()
                    .zip(sums.chunks_mut(BABIES_AT_ONCE * giants.len()));
                for (some, sums) in blocks {
                    for (giant, sums) in
                        of_giants.iter().zip(sums.as_chunks_mut::<BABIES_AT_ONCE>().0)
                    {
                        for start in (0..classes).step_by(S::SUM_TERMS) {
                            let mut parts = [s.empty_sum(); BABIES_AT_ONCE];
                            for c in start..CLASSES.min(classes).min(start + S::SUM_TERMS) {
                                for b in 0..BABIES_AT_ONCE {
                                    parts[b] = s.mul_add(parts[b], giant[c], some[b][c]);
                                }
                            }
                            for b in 0..BABIES_AT_ONCE {
                                sums[b] = s.shrink(s.add(sums[b], s.fold(parts[b], m)), m);
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn hand_out<S: Lanes>(
        &self,
        s: S,
        cut: Cut,
        [babies, giants]: [&[Row]; 2],
        sums: &Buffer,
        first: usize,
        put: &mut dyn FnMut(usize, &[u64]),
    ) {
        let (plane, m, l) = (self.plane(s), self.prime.moduli(s), cut.l);
        let (mut values, scale) = (Buffer::zeroed(cut.cycle()), plane.scale(cut.cycle()));
        let powers = first..l + 2;
        for (g, giant) in giants.iter().enumerate() {
            for (b, baby) in babies
                .iter()
                .enumerate()
                .filter(|(_, baby)| powers.contains(&(giant.exponent + baby.exponent)))
            {
                let (k, at) = (
                    giant.exponent + baby.exponent,
                    (b / BABIES_AT_ONCE * giants.len() + g) * BABIES_AT_ONCE + b % BABIES_AT_ONCE,
                );
                for (v, value) in values.view_mut::<S::Vector>().iter_mut().enumerate() {
                    *value = s.mul(sums.view()[v * giants.len() * babies.len() + at], scale, m);
                }
                plane.transform(cut.cycle()).inverse(values.view_mut(), Spectrum::Applied);
                let first =
                    (k * cut.slope % l + cut.shift(giant, false) + cut.shift(baby, true) + 1) / l
                        - 1;
                let residue =
                    |&word: &u64| S::integer(word).rem_euclid(self.prime.value as i64) as u64;
                put(k, &values.view()[first..cut.terms()].iter().map(residue).collect::<Vec<_>>());
            }
        }
    }
}
