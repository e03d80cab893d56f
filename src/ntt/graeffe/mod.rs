//! Coefficients far out in a power series 1/Q, by Graeffe's root squaring (Bostan and Mori, "A simple and
//! fast algorithm for computing the N-th term of a linearly recurrent sequence").
//!
//! Q = 1 + xT has degree d, and we call T its *tail*. A *slice* is the d coefficients of 1/Q that end at x^N. Any
//! that would lie before x⁰ are zero.
//!
//! Q(x)Q(−x) is even, say V(x²), and V has degree d again. So 1/Q(x) = Q(−x)/V(x²), and the slice of 1/Q at N
//! follows from the slice of 1/V at ⌊N/2⌋, by one product with Q(−x). So we take a *step down* from Q to V for each
//! bit of N, until N is small enough to invert the series, and then as many *steps up*. That takes no division, and
//! about half the work of squaring modulo Q.
//!
//! A step up needs the Q of its step down, which we call its *level*. A level is best kept *prepared*, with the
//! transforms that both steps use. If memory is short it is kept *unprepared*, or the steps are cut into *stages*,
//! whose levels are computed a second time on the way up. [`store`] decides that.
//!
//! The coefficients are integers mod a large P. They come and go as *limbs*, the 64-bit words of a long integer. In
//! between they are held as residues modulo the word-sized primes of a [`Basis`], with a *plane* of residues for each
//! prime. [`Basis::reduce`] reduces a product mod P in that form, but also divides it by M, the product of some of
//! those primes. So each Q is held *scaled*, which means multiplied by M, and each slice is held *plain*, without that
//! factor. Then Q(x)Q(−x) comes out scaled again, and Q(−x) times a slice comes out plain.
//!
//! On limbs, the caller may hold a coefficient a as aR mod P, for a fixed R (Montgomery's form). Plain then means aR,
//! and scaled still means aM.
//!
//! `on_lanes!` and `with_lanes!` run their body with `s` bound to the vector back end, which provides the SIMD code.

mod down;
mod layout;
mod level;
mod schoolbook;
mod store;
mod up;

pub(crate) use store::keeping_levels;

use crate::ntt::rns::basis::Basis;
use crate::ntt::rns::residues::Residues;
use crate::ntt::transform::plan::Rates;
use crate::simd::{Buffer, Lanes, kernel, on_lanes, prefetch, with_lanes};
use crate::watch::{Cancelled, Watch};
use layout::Layout;
use level::{Constants, Level, Work};
use num_bigint::BigUint;
use store::{LevelBytes, Stage, Store};

/// The levels outgrow the near caches, so they are prefetched. This many planes lie between the plane that is being
/// worked on and the plane that is being fetched.
const PREFETCH_GAP: usize = 1;

/// Finds a slice of 1/Q, for a given degree of Q and a given number of steps.
pub(crate) struct Graeffe<'a> {
    basis: &'a Basis,
    /// The sizes of a step, such as the length of its transforms.
    layout: Layout,
    /// The coefficient 1, plain. The basis can write only a product to limbs, so results are multiplied by this.
    one: Residues,
    /// The constants of each plane.
    constants: Vec<Constants<'a>>,
    /// The transform of the polynomial x. A step needs the transform of E, where E(x²) is the even part of Q. But it
    /// has only the tail, whose odd coefficients are the U with E = 1 + xU. So it transforms U, and forms 1 + xU
    /// point by point with this.
    spectrum_of_x: Residues,
    /// The size of one level: on limbs, unprepared and prepared.
    bytes: LevelBytes,
    /// The stages, in the order of the way down. There is at least one.
    stages: Vec<Stage>,
    /// The memory in which the levels of one stage are kept.
    store: Store,
}

/// The memory of one step.
struct Scratch {
    /// What the step reads, reduced mod P: a tail on the way down, and a slice on the way up.
    input: Residues,
    /// What the step writes, before it is reduced mod P.
    output: Residues,
    /// One plane of a level that is not kept prepared.
    prepared: Buffer,
    /// The buffers for the transforms.
    work: Work,
}

impl<'a> Graeffe<'a> {
    /// The basis must have enough primes for a sum of `degree` + 1 products of two coefficients.
    ///
    /// `one` is the limbs of the coefficient 1, which is the constant term of Q. The caller supplies them because they
    /// depend on its form of the numbers: in Montgomery's form they hold R mod P. Every coefficient has as many limbs.
    ///
    /// `None` if there are no steps, or they would take too much memory.
    pub fn new(basis: &'a Basis, degree: usize, one: &[u64], steps: usize) -> Option<Self> {
        // The quickest length for the transforms, or 0 if the schoolbook method alone is quicker.
        let cycle = Rates::of(basis.backend).root_squaring_cycle(degree);
        let layout = with_lanes!(basis.backend, s => Layout::new(s, degree, cycle));
        let bytes = LevelBytes {
            limbs: degree * size_of_val(one),
            unprepared: layout.unprepared_words() * basis.coefficient_bytes(),
            prepared: layout.prepared_words() * basis.coefficient_bytes(),
        };
        let mut store = Store::of_this_thread();
        // Ask the process's memory budget for what is worth having, and plan the stages for as much as it grants. A
        // store that the thread has kept from earlier work may have a larger claim already.
        let wanted = store::wanted_bytes(steps, bytes, basis.coefficient_bytes());
        store.claim.grow_to(wanted as u64);
        let room = wanted.min(store.claim.bytes() as usize);
        let stages = store::stages(steps, bytes, room)?;
        if steps == 0 {
            return None;
        }
        // This is the constant term of every Q. The tails leave it out, so each plane gets its residue as a constant.
        let scaled_one = basis.load_scaled(one);
        let mut constants = Vec::with_capacity(basis.primes.len());
        on_lanes!(basis.backend, kernel::Spectra, s => for (i, plane) in basis.planes(s) {
            constants.push(Constants::new(plane, cycle, scaled_one.words(i)[0]));
        });
        let spectrum_of_x = basis.spectrum_of_x(cycle);
        let one = basis.load(one);
        Some(Self { basis, layout, one, constants, spectrum_of_x, bytes, stages, store })
    }

    /// The number of steps down, and of steps up.
    pub fn steps(&self) -> usize {
        self.stages[self.stages.len() - 1].steps.end
    }

    /// Forces the stages: `early` stages of one step each, and a last one whose first `unprepared` levels are not
    /// kept prepared.
    #[cfg(test)]
    pub(in crate::ntt) fn in_stages(self, early: usize, unprepared: usize) -> Self {
        let end = self.steps();
        let last = Stage { steps: early..end, first_prepared: end.min(early + unprepared) };
        let early = (0..early).map(|step| Stage { steps: step..step + 1, first_prepared: step });
        Self { stages: early.chain([last]).collect(), ..self }
    }

    /// Writes the d coefficients of 1/Q that end at x^`exponent` to `out`, for the Q with this tail. All are on limbs.
    ///
    /// `bottom` is given the tail of the polynomial V that the last step down leaves. It must return the slice of
    /// 1/V at ⌊exponent/2^steps⌋. Those two are on limbs too, and every list has its lowest coefficient first.
    pub fn slice(
        mut self,
        tail: &[u64],
        exponent: &BigUint,
        bottom: &dyn Fn(&[u64]) -> Vec<u64>,
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let mut store = std::mem::take(&mut self.store);
        let stage_words = |stage: &Stage| self.offset(stage, stage.steps.end);
        store.words.grow(self.stages.iter().map(stage_words).max().unwrap_or(0));
        let levels = store.words.view_mut();

        // The way down, with the current tail in `out`. The first tail of each stage is kept. The levels are kept
        // only for the last stage, where the way up begins.
        let mut first_tails = Vec::new();
        out.copy_from_slice(tail);
        for stage in &self.stages {
            first_tails.push(out.to_vec());
            let is_last = first_tails.len() == self.stages.len();
            self.descend(out, stage, is_last.then_some(levels), watch)?;
        }

        // The way up, with the current slice in `scratch.input`.
        let bottom_slice = self.basis.load(&bottom(out));
        let mut scratch = self.scratch(bottom_slice, self.layout.output_words());
        for (stages_done, (stage, mut tail)) in
            self.stages.iter().zip(first_tails).rev().enumerate()
        {
            // The levels of an earlier stage were not kept, so they are computed again from its first tail.
            if stages_done > 0 {
                self.descend(&mut tail, stage, Some(levels), watch)?;
            }
            self.ascend(exponent, stage, levels, &mut scratch, watch)?;
        }
        self.basis.store_plain(&scratch.input, &self.one, out);
        store.put_back();
        Ok(())
    }

    /// The word of the store at which the level of this step starts. Every stage starts at word 0, and for
    /// `stage.steps.end` this is the word at which its last level ends.
    fn offset(&self, stage: &Stage, step: usize) -> usize {
        stage.offset(step, self.bytes) / size_of::<u64>()
    }

    /// Fresh memory for steps that start from `input`, and write `output_len` coefficients.
    fn scratch(&self, input: Residues, output_len: usize) -> Scratch {
        Scratch {
            input,
            output: self.basis.zeroed(output_len),
            prepared: Buffer::zeroed(self.layout.prepared_words()),
            work: Work::new(&self.layout),
        }
    }

    /// Takes `tail`, which is on limbs, down through all the steps of a stage. If `levels` is given, the levels are
    /// kept there. The level of a step is the Q that it starts from.
    fn descend(
        &self,
        tail: &mut [u64],
        stage: &Stage,
        mut levels: Option<&mut [u64]>,
        watch: &dyn Watch,
    ) -> Result<(), Cancelled> {
        let basis = self.basis;
        let d = self.layout.degree;
        let mut scratch = self.scratch(basis.load_scaled(tail), d);
        for step in stage.steps.clone() {
            watch.check()?;
            let mut keep_prepared_in = None;
            if let Some(levels) = &mut levels {
                let place = &mut levels[self.offset(stage, step)..];
                if step >= stage.first_prepared {
                    keep_prepared_in = Some(place);
                } else {
                    // An unprepared level is a copy of the tail's planes, each of `layout.unprepared_words()` words.
                    let unprepared = scratch.input.planes();
                    place[..unprepared.len()].copy_from_slice(unprepared);
                }
            }
            on_lanes!(basis.backend, kernel::RootSquaring, s => self.down(s, keep_prepared_in, &mut scratch));
            basis.reduce(&scratch.output, 0..d, &mut scratch.input);
        }
        basis.store_scaled(&scratch.input, &self.one, tail);
        Ok(())
    }

    /// Takes the slice in `scratch.input` up through all the steps of a stage, whose levels are in `levels`.
    fn ascend(
        &self,
        exponent: &BigUint,
        stage: &Stage,
        levels: &[u64],
        scratch: &mut Scratch,
        watch: &dyn Watch,
    ) -> Result<(), Cancelled> {
        let basis = self.basis;
        for step in stage.steps.clone().rev() {
            watch.check()?;
            // The N of this step is ⌊exponent/2^step⌋.
            let exponent_is_odd = exponent.bit(step as u64);
            let is_prepared = step >= stage.first_prepared;
            // The levels lie in the order of the steps, so this one ends where the next would start. `up` takes its
            // level from the end of the slice, and prefetches from the earlier levels before it.
            let levels = &levels[..self.offset(stage, step + 1)];
            on_lanes!(basis.backend, kernel::MiddleProduct, s => self.up(s, exponent_is_odd, levels, is_prepared, scratch));
            // The output has a few extra coefficients, and `wanted` is the range of the new slice in it.
            basis.reduce(&scratch.output, self.layout.wanted(exponent_is_odd), &mut scratch.input);
        }
        Ok(())
    }

    /// One step down, in every plane. If the level is to be kept prepared, it is written to the start of `kept`,
    /// one plane after another. `kept` goes on to the end of the store, so that the next level can be prefetched.
    #[inline(always)]
    fn down<S: Lanes>(&self, s: S, kept: Option<&mut [u64]>, scratch: &mut Scratch) {
        let Scratch { input, output, prepared, work } = scratch;
        let words = self.layout.prepared_words();
        // `step_down` always writes its plane of the prepared level, since it computes with it. That takes the first
        // `words` words of `room`. If the level is kept, `room` then moves on past them. If not, `room` is scratch
        // memory for one plane and does not move, so each plane overwrites the one before.
        let advance = if kept.is_some() { words } else { 0 };
        let mut room = kept.unwrap_or(prepared.view_mut());
        let planes = input
            .each_plane()
            .zip(output.each_plane_mut::<S>())
            .zip(self.spectrum_of_x.each_plane())
            .zip(&self.constants);
        for (((tail, out), spectrum_of_x), constants) in planes {
            // A `Level` has the two steps modulo one prime. It holds no polynomial.
            let level = Level { s, layout: &self.layout, constants };
            let (place, later) = room.split_at_mut(words);
            // `step_down` prefetches `upcoming`, the place of a later plane. It is empty if `room` ends before that
            // place does, as the scratch memory does.
            let upcoming =
                later.get(PREFETCH_GAP * words..(PREFETCH_GAP + 1) * words).unwrap_or_default();
            level.step_down(tail, spectrum_of_x, place, upcoming, out, work);
            room = &mut room[advance..];
        }
    }

    /// One step up, in every plane. `levels` ends with the level of this step. It is read backwards, so the planes
    /// are taken from the last to the first.
    #[inline(always)]
    fn up<S: Lanes>(
        &self,
        s: S,
        exponent_is_odd: bool,
        mut levels: &[u64],
        is_prepared: bool,
        scratch: &mut Scratch,
    ) {
        let Scratch { input, output, prepared, work } = scratch;
        let layout = &self.layout;
        let words = if is_prepared { layout.prepared_words() } else { layout.unprepared_words() };
        let planes = input.each_plane().rev().zip(output.each_plane_mut::<S>().rev());
        for ((slice, out), (i, constants)) in planes.zip(self.constants.iter().enumerate().rev()) {
            let level = Level { s, layout, constants };
            let (earlier, mut kept) = levels.split_at(levels.len() - words);
            levels = earlier;
            // The plane that a later call will read, for prefetching. It is empty if the store starts after it.
            let mut upcoming = match earlier.len().checked_sub((PREFETCH_GAP + 1) * words) {
                Some(at) => &earlier[at..][..words],
                None => &[],
            };
            if !is_prepared {
                // `step_up` expects `upcoming` to be a prepared plane, so an unprepared one is prefetched here instead.
                prefetch(upcoming);
                upcoming = &[];
                // The level was kept as a bare tail, so it is prepared now, in the scratch memory.
                level.prepare(kept, self.spectrum_of_x.words(i), prepared.view_mut(), &[], work);
                kept = prepared.view();
            }
            level.step_up(slice, exponent_is_odd, kept, upcoming, out, work);
        }
    }
}
