//! Every l-th term of many powers of a series, modulo one word-sized prime.
//!
//! Each power is the product of a *baby* power, which has a small exponent, and a *giant* power. The exponents of the
//! giants lie as far apart as there are babies. This file finds the wanted terms of each giant times each baby,
//! without forming the whole products.
//!
//! A *section* is the terms whose exponents lie in one *class* mod l. Term i of section c has the exponent il + c.
//! Each giant and each baby is first *moved up*, which means multiplied by a power of x below x^l, so that in every
//! product the wanted class becomes l − 1. Two classes with that sum never carry into the next multiple of l, so
//!
//! ```text
//! wanted section of giant · baby = Σ (section c of the giant) · (section l − 1 − c of the baby),  over c < l.
//! ```
//!
//! We call those two sections *partners*. Each section is transformed once, and the sum is taken on the transforms,
//! which are called *spectra*. At each point of the spectra, that is a matrix product of the giants with the babies.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. `s.shrink` and
//! `s.fold` reduce a value and an exact sum of products modulo the prime.

use super::powers::{BABIES_AT_ONCE, Power};
use crate::ntt::transform::butterflies::MultiplyBy;
use crate::ntt::transform::plan::SHORTEST_CYCLE;
use crate::ntt::transform::plane::Plane;
use crate::ntt::transform::primes::Prime;
use crate::simd::{Buffer, Lanes, MAX_WIDTH, Moduli};
use crate::watch::{Cancelled, Watch};

/// The values of c whose spectra are in memory together.
pub(crate) const CLASSES_AT_ONCE: usize = 32;

/// The terms that are wanted for one l: of each power k up to l + 1, those whose exponent is below `len`, and is
/// k · `slope` mod l. With l = 5, a slope of 2 and `len` = 12, power 3 is wanted at the exponents 1, 6 and 11.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    pub l: usize,
    pub slope: usize,
    pub len: usize,
}

/// Which of the two factors a power is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Baby,
    Giant,
}

impl Cut {
    /// The highest power of which terms are wanted.
    pub(super) fn last_power(self) -> usize {
        self.l + 1
    }

    /// The number of terms in a section. The series is moved up by fewer than l places, which may add one term.
    fn section_len(self) -> usize {
        self.len.div_ceil(self.l) + 1
    }

    /// The length of a section's transform, which holds the product of two sections.
    pub fn cycle(self) -> usize {
        (2 * self.section_len() - 1).next_power_of_two().max(SHORTEST_CYCLE)
    }

    /// The places by which a power is moved up: −exponent · `slope` mod l for a giant, and one less for a baby. Here
    /// the exponent is the k of the k-th power. The wanted class of a product is the sum of its two exponents times
    /// `slope`, so the two shifts take it to −1 mod l. Each shift lies in 0 … l − 1.
    fn shift(self, power: &Power, role: Role) -> usize {
        let class = (power.exponent * self.slope + usize::from(role == Role::Baby)) % self.l;
        (self.l - class) % self.l
    }

    /// Copies sections of a power, once it is moved up, to `out`, where they start `spacing` words apart. For each of
    /// `classes` values of c from `first_class` on, a giant gives its section c, and a baby its section l − 1 − c.
    #[inline(always)]
    fn copy_sections(
        self,
        power: &Power,
        role: Role,
        first_class: usize,
        classes: usize,
        spacing: usize,
        out: &mut [u64],
    ) {
        let terms = power.terms.view::<u64>();
        let is_baby = role == Role::Baby;
        let class = if is_baby { self.l - 1 - first_class } else { first_class };
        // Place j of the moved power is place j − shift of `terms`. A negative place wraps around to a huge index, and
        // so reads as zero, like a place after the end.
        let first_place = class.wrapping_sub(self.shift(power, role));
        for i in 0..self.section_len() {
            let start = first_place.wrapping_add(i * self.l);
            for c in 0..classes {
                let place = if is_baby { start.wrapping_sub(c) } else { start.wrapping_add(c) };
                out[c * spacing + i] = *terms.get(place).unwrap_or(&0);
            }
        }
    }
}

/// The products of every giant with every baby, for one cut.
#[derive(Clone, Copy)]
pub(super) struct SectionProducts<'a> {
    pub prime: &'a Prime,
    pub cut: Cut,
    /// The number of babies is a multiple of [`BABIES_AT_ONCE`].
    pub babies: &'a [Power],
    pub giants: &'a [Power],
}

impl SectionProducts<'_> {
    /// The number of products.
    #[inline(always)]
    fn pairs(self) -> usize {
        self.giants.len() * self.babies.len()
    }

    /// The place of giant g with baby b among the products. They are sorted by the baby's group of
    /// [`BABIES_AT_ONCE`], then by the giant, and then by the baby.
    #[inline(always)]
    fn place_of_pair(self, g: usize, b: usize) -> usize {
        let group = b / BABIES_AT_ONCE;
        (group * self.giants.len() + g) * BABIES_AT_ONCE + b % BABIES_AT_ONCE
    }

    /// The memory for the spectrum of each product's section: vector 0 of every product, then vector 1, and so on.
    pub fn zero_sums(self) -> Buffer {
        Buffer::zeroed(self.pairs() * self.cut.cycle())
    }

    /// Adds the products of all the partners to `sums`, which comes from [`Self::zero_sums`].
    #[inline(always)]
    pub fn add_up<S: Lanes>(
        self,
        s: S,
        watch: &dyn Watch,
        sums: &mut Buffer,
    ) -> Result<(), Cancelled> {
        let Self { prime, cut, babies, giants } = self;
        let m = prime.moduli(s);
        let transform = Plane::unweighted(s, prime).transform(cut.cycle());
        let vectors = cut.cycle() / S::WIDTH;
        let powers = babies.len() + giants.len();
        // Each section is padded to whole vectors. The padding is never written, so it stays zero.
        let spacing = cut.section_len().next_multiple_of(MAX_WIDTH);
        let mut sections = Buffer::zeroed(CLASSES_AT_ONCE * spacing);
        let mut spectrum = Buffer::zeroed(cut.cycle());
        // `spectra[v * powers + r][c]` is vector v of the spectrum of power number r, for class `first_class` + c. The
        // babies are numbered first. Partners have the same c.
        let mut spectra = Buffer::zeroed(powers * CLASSES_AT_ONCE * cut.cycle());
        let spectra: &mut [[S::Vector; CLASSES_AT_ONCE]] = spectra.view_mut().as_chunks_mut().0;

        for first_class in (0..cut.l).step_by(CLASSES_AT_ONCE) {
            watch.check()?;
            let classes = CLASSES_AT_ONCE.min(cut.l - first_class);
            for (r, power) in babies.iter().chain(giants).enumerate() {
                let role = if r < babies.len() { Role::Baby } else { Role::Giant };
                cut.copy_sections(power, role, first_class, classes, spacing, sections.view_mut());
                let copied = sections.view::<S::Vector>().chunks(spacing / S::WIDTH).take(classes);
                for (c, section) in copied.enumerate() {
                    transform.forward(section, spectrum.view_mut());
                    for (v, &value) in spectrum.view::<S::Vector>().iter().enumerate() {
                        spectra[v * powers + r][c] = s.shrink(value, m);
                    }
                }
            }
            let sums_by_vector = sums.view_mut::<S::Vector>().chunks_mut(self.pairs());
            for (v, sums) in sums_by_vector.take(vectors).enumerate() {
                let (of_babies, of_giants) = spectra[v * powers..][..powers].split_at(babies.len());
                add_matrix_product(s, m, of_babies, of_giants, classes, sums);
            }
        }
        Ok(())
    }

    /// Transforms `sums` back. For each power k from `first_power` on, calls `put(k, residues)` with its wanted terms.
    ///
    /// The residues are fully reduced, with the lowest term first. Up to two further words may follow the wanted
    /// terms. They stand for exponents of `cut.len` or more and may be wrong, so `put` must ignore them.
    #[inline(always)]
    pub fn hand_out<S: Lanes>(
        self,
        s: S,
        sums: &Buffer,
        first_power: usize,
        put: &mut dyn FnMut(usize, &[u64]),
    ) {
        let Self { prime, cut, babies, giants } = self;
        let m = prime.moduli(s);
        let plane = Plane::unweighted(s, prime);
        // An inverse transform multiplies by its length, and `s.fold` has divided the sums by the back end's Montgomery
        // radix. This factor cancels both. An unweighted plane adds no factor of its own.
        let scale = plane.scale(cut.cycle());
        let mut section = Buffer::zeroed(cut.cycle());
        for (g, giant) in giants.iter().enumerate() {
            for (b, baby) in babies.iter().enumerate() {
                let k = giant.exponent + baby.exponent;
                // The products also include some powers on either side of the wanted ones.
                if k < first_power || k > cut.last_power() {
                    continue;
                }
                let place = self.place_of_pair(g, b);
                for (v, value) in section.view_mut::<S::Vector>().iter_mut().enumerate() {
                    *value = s.mul(sums.view()[v * self.pairs() + place], scale, m);
                }
                plane.transform(cut.cycle()).inverse(section.view_mut(), MultiplyBy::Nothing);

                // Term i of the section has the exponent il + l − 1 after the shifts. So the lowest wanted term is
                // the one with il + l − 1 = lowest_exponent + shifts. The division is exact, and i is 0 or 1.
                let lowest_exponent = k * cut.slope % cut.l;
                let shifts = cut.shift(giant, Role::Giant) + cut.shift(baby, Role::Baby);
                let first_term = (lowest_exponent + shifts + 1) / cut.l - 1;
                let words: &[u64] = &section.view()[first_term..cut.section_len()];
                // `S::integer` reads a word in the back end's form, which may be negative or only partly reduced.
                let residue = |&word: &u64| S::integer(word).rem_euclid(prime.value as i64) as u64;
                put(k, &words.iter().map(residue).collect::<Vec<_>>());
            }
        }
    }
}

/// For each giant and each baby, adds Σ `giant[c]` · `baby[c]` over c < `classes` to their place in `sums`.
/// The loops visit the places in the order of [`SectionProducts::place_of_pair`].
#[inline(always)]
fn add_matrix_product<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    babies: &[[S::Vector; CLASSES_AT_ONCE]],
    giants: &[[S::Vector; CLASSES_AT_ONCE]],
    classes: usize,
    sums: &mut [S::Vector],
) {
    let groups = babies.as_chunks::<BABIES_AT_ONCE>().0;
    for (group, sums) in groups.iter().zip(sums.chunks_mut(BABIES_AT_ONCE * giants.len())) {
        for (giant, sums) in giants.iter().zip(sums.as_chunks_mut::<BABIES_AT_ONCE>().0) {
            // One exact sum holds only so many products, so the classes are taken in parts.
            for start in (0..classes).step_by(S::SUM_TERMS) {
                // `classes` is never above the constant, but saying so lets the compiler drop the bounds checks.
                let end = CLASSES_AT_ONCE.min(classes).min(start + S::SUM_TERMS);
                let mut parts = [s.empty_sum(); BABIES_AT_ONCE];
                for c in start..end {
                    for b in 0..BABIES_AT_ONCE {
                        parts[b] = s.mul_add(parts[b], giant[c], group[b][c]);
                    }
                }
                for b in 0..BABIES_AT_ONCE {
                    sums[b] = s.shrink(s.add(sums[b], s.fold(parts[b], m)), m);
                }
            }
        }
    }
}
