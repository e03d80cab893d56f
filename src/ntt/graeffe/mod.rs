//! Coefficients far out in a series 1/Q, by Graeffe's root squaring (Bostan and Mori, "A simple and
//! fast algorithm for computing the N-th term of a linearly recurrent sequence").
//!
//! Q(x)Q(−x) is even, say V(x²), so 1/Q(x) = Q(−x)/V(x²). With Q of degree d, the d coefficients of 1/Q
//! up to x^N follow from the d coefficients of 1/V up to x^⌊N/2⌋. So we go down from Q to V once for each
//! bit of N, and then back up. That takes no division, and about half the work of squaring modulo Q.

mod level;

use crate::ntt::rns::basis::Basis;
use crate::ntt::rns::residues::Residues;
use crate::ntt::transform::plan::Rates;
use crate::simd::{Buffer, Lanes, kernel, on_lanes, prefetch};
use crate::watch::{Cancelled, Watch};
use level::{Halving, Level, Scratch};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::ops::Range;

/// Up to this size, the way up reuses all that the way down has computed from each Q. Beyond it that
/// would no longer fit the caches, and only each Q is kept. It is also the most that a thread holds between powers.
const PREPARED_BYTES: usize = 12 << 20;

/// The most that the levels may take at one time.
const LEVEL_BYTES: usize = 48 << 20;

/// The levels outgrow the near caches, so they are fetched so many primes before the next.
const AHEAD: usize = 1;

thread_local! {
    /// Fresh pages cost as much as a fifth of the work that fills them.
    static LEVELS: RefCell<Buffer> = RefCell::default();
}

/// For polynomials Q = 1 + xT of one degree.
pub(crate) struct Graeffe<'a> {
    basis: &'a Basis,
    halving: Halving,
    /// The field's 1.
    one: Residues,
    /// The transform of x.
    x: Residues,
    /// The steps, from the top. The way down is taken twice through all but the last of these.
    stages: Vec<Stage>,
}

/// Steps whose levels are in memory together.
struct Stage {
    steps: Range<usize>,
    keeps_prepared: bool,
}

impl<'a> Graeffe<'a> {
    /// The basis holds `degree` + 1 products. `None` if there are no steps, or they would take too much memory.
    pub fn new(basis: &'a Basis, degree: usize, one: &[u64], steps: usize) -> Option<Self> {
        let halving = Halving::new(degree, Rates::of(basis.backend).halving_cycle(degree));
        let [plain, prepared] =
            [degree, halving.level_words()].map(|words| words * basis.coefficient_bytes());
        let (early, len) =
            (steps.saturating_sub(LEVEL_BYTES / plain), (LEVEL_BYTES / prepared).max(1));
        let stage =
            |start: usize| Stage { steps: start..early.min(start + len), keeps_prepared: true };
        let last =
            Stage { steps: early..steps, keeps_prepared: steps * prepared <= PREPARED_BYTES };
        let stages: Vec<_> = (0..early).step_by(len).map(stage).chain([last]).collect();
        (early < steps && stages.len() * degree * size_of_val(one) <= LEVEL_BYTES).then(|| Self {
            basis,
            halving,
            one: basis.load(one),
            x: basis.spectrum_of_x(halving.cycle),
            stages,
        })
    }

    pub fn steps(&self) -> usize {
        self.stages[self.stages.len() - 1].steps.end
    }

    /// With `early` stages of one step before the last.
    #[cfg(test)]
    pub(in crate::ntt) fn in_stages(self, early: usize, keeps_prepared: bool) -> Self {
        let end = self.steps();
        let early = early.min(end - 1);
        let ranges = (0..early).map(|step| step..step + 1).chain(std::iter::once(early..end));
        Self { stages: ranges.map(|steps| Stage { steps, keeps_prepared }).collect(), ..self }
    }

    /// The d coefficients of 1/Q that end at x^N, for the Q with this T.
    ///
    /// `bottom` is given the T of the last level, and returns the same for that and N/2^steps.
    pub fn slice(
        &self,
        tail: &[u64],
        n: &BigUint,
        bottom: &dyn Fn(&[u64]) -> Vec<u64>,
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let (basis, mut scratch) = (self.basis, Scratch::new(self.halving));
        let words = |stage: &Stage| basis.primes.len() * self.kept_words(stage.keeps_prepared);
        let needed =
            self.stages.iter().map(|stage| stage.steps.len() * words(stage)).fold(0, usize::max);
        // Degrees grow in small steps, so a buffer that will be kept gets room for the next ones.
        let (mut levels, most_kept) = (LEVELS.take(), PREPARED_BYTES / size_of::<u64>());
        levels.reserve(needed.next_power_of_two().min(most_kept).max(needed));
        let mut tails = Vec::new();
        out.copy_from_slice(tail);
        for (i, stage) in self.stages.iter().enumerate() {
            tails.push(out.to_vec());
            // Only the last stage's levels are wanted yet, so the others write over one place.
            let spacing = if i + 1 == self.stages.len() { words(stage) } else { 0 };
            self.descend(out, stage, (levels.view_mut(), spacing), watch)?;
        }
        let (mut reduced, mut weighted) =
            (basis.load(&bottom(out)), basis.zeroed(self.halving.output_words()));
        for (i, (stage, mut tail)) in self.stages.iter().zip(tails).rev().enumerate() {
            if i > 0 {
                self.descend(&mut tail, stage, (levels.view_mut(), words(stage)), watch)?;
            }
            for (place, step) in stage.steps.clone().enumerate().rev() {
                let kept = (&levels.view()[..(place + 1) * words(stage)], stage.keeps_prepared);
                watch.check()?;
                let is_odd = n.bit(step as u64);
                on_lanes!(basis.backend, kernel::MiddleProduct, s => self.up(s, (&reduced, is_odd), kept, &mut weighted, &mut scratch));
                let range = self.halving.wanted(is_odd);
                match step {
                    0 => basis.store(&weighted, range, out),
                    _ => basis.reduce(&weighted, range, &mut reduced),
                }
            }
        }
        if needed <= most_kept {
            LEVELS.set(levels);
        }
        Ok(())
    }

    /// Replaces T by that after the stage, and keeps the levels before it, `spacing` words apart.
    fn descend(
        &self,
        tail: &mut [u64],
        stage: &Stage,
        (levels, spacing): (&mut [u64], usize),
        watch: &dyn Watch,
    ) -> Result<(), Cancelled> {
        let (basis, d, mut scratch) = (self.basis, self.halving.degree, Scratch::new(self.halving));
        let (mut reduced, mut weighted) = (basis.load(tail), basis.zeroed(d));
        for step in 0..stage.steps.len() {
            watch.check()?;
            if step > 0 {
                basis.reduce(&weighted, 0..d, &mut reduced);
            }
            let kept = (&mut levels[step * spacing..], stage.keeps_prepared);
            on_lanes!(basis.backend, kernel::RootSquaring, s => self.down(s, &reduced, kept, &mut weighted, &mut scratch));
        }
        basis.store(&weighted, 0..d, tail);
        Ok(())
    }

    /// What is kept of each level, for one prime.
    fn kept_words(&self, keeps_prepared: bool) -> usize {
        if keeps_prepared { self.halving.level_words() } else { self.halving.tail_words() }
    }

    #[inline(always)]
    fn level<S: Lanes>(&self, s: S, i: usize) -> Level<'_, S> {
        Level {
            plane: self.basis.plane(s, i),
            halving: self.halving,
            one: self.one.words(i)[0],
            x: self.x.vectors::<S>(i),
        }
    }

    /// `kept` starts with this level.
    #[inline(always)]
    fn down<S: Lanes>(
        &self,
        s: S,
        tail: &Residues,
        (kept, keeps_prepared): (&mut [u64], bool),
        out: &mut Residues,
        scratch: &mut Scratch,
    ) {
        let words = self.kept_words(keeps_prepared);
        for i in 0..self.basis.primes.len() {
            let (level, (kept, later)) = (self.level(s, i), kept[i * words..].split_at_mut(words));
            prefetch(later.get(AHEAD * words..(AHEAD + 1) * words).unwrap_or_default());
            let (tail, kept) = (tail.vectors::<S>(i), bytemuck::cast_slice_mut(kept));
            let prepared = if keeps_prepared {
                kept
            } else {
                kept[..tail.len()].copy_from_slice(tail);
                scratch.prepared.view_mut()
            };
            level.prepare(tail, prepared, &mut scratch.work);
            level.halve(tail, prepared, out.vectors_mut::<S>(i), &mut scratch.work);
        }
    }

    /// `kept` ends with this level.
    #[inline(always)]
    fn up<S: Lanes>(
        &self,
        s: S,
        (slice, is_odd): (&Residues, bool),
        (kept, keeps_prepared): (&[u64], bool),
        out: &mut Residues,
        scratch: &mut Scratch,
    ) {
        let (words, mut earlier) = (self.kept_words(keeps_prepared), kept);
        for i in (0..self.basis.primes.len()).rev() {
            let (level, kept) =
                (self.level(s, i), earlier.split_off(earlier.len() - words..).unwrap_or_default());
            prefetch(
                earlier
                    .len()
                    .checked_sub((AHEAD + 1) * words)
                    .map_or(&[], |at| &earlier[at..][..words]),
            );
            let mut prepared: &[S::Vector] = bytemuck::cast_slice(kept);
            if !keeps_prepared {
                let tail = &prepared[..self.halving.degree.div_ceil(S::WIDTH)];
                level.prepare(tail, scratch.prepared.view_mut(), &mut scratch.work);
                prepared = scratch.prepared.view();
            }
            level.spread(
                slice.words(i),
                is_odd,
                prepared,
                out.vectors_mut::<S>(i),
                &mut scratch.work,
            );
        }
    }
}
