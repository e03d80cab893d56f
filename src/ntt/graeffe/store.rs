//! The memory for the levels of root squaring, and the choice of how to keep them.
//!
//! Root squaring takes some steps down and then the same steps up. Each step down leaves a polynomial, its *level*,
//! which the matching step up needs. The steps are numbered in the order of the way down, so the way up starts with
//! the last. The levels are kept in the best way that the memory allows:
//!
//! 1. *Prepared*, with the transforms that the step up uses.
//! 2. *Unprepared*, as its residues modulo word-sized primes. The step up must prepare its level again.
//! 3. In several *stages*, which are stretches of consecutive steps. Only the first level of each stage is kept, in
//!    its smallest form: on *limbs*, the 64-bit words of its coefficients. The way down through a stage is taken a
//!    second time just before the way up through it. All the stages use the same memory in turn.

use crate::memory::Spare;
use crate::simd::Buffer;
use std::cell::{Cell, RefCell};
use std::ops::Range;

/// Outside [`keeping_levels`], a thread keeps a store of up to this size for its next root squaring, if that is only a
/// slight share of the process's memory budget. Getting fresh pages from the system would cost a fifth as much as the
/// work that fills them.
const ALWAYS_KEPT_BYTES: u64 = 64 << 20;

thread_local! {
    /// The store that this thread has kept from its last root squaring.
    static STORE: RefCell<Store> = RefCell::default();
    /// Whether the thread is inside [`keeping_levels`].
    static KEEPS_ALL: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, during which this thread keeps its store from one root squaring to the next, however large it is.
pub(crate) fn keeping_levels<T>(work: impl FnOnce() -> T) -> T {
    let kept_all_before = KEEPS_ALL.replace(true);
    let result = work();
    KEEPS_ALL.set(kept_all_before);
    // This frees a large store, unless an outer call still keeps it.
    Store::of_this_thread().put_back();
    result
}

/// The memory for levels, with its claim on the process's budget.
#[derive(Default)]
pub(super) struct Store {
    pub words: Buffer,
    /// The bytes that the budget has granted for `words`. They go back to the budget when the store is dropped.
    pub claim: Spare,
}

impl Store {
    /// Takes the store that this thread has kept. It is empty if the thread has kept none.
    pub fn of_this_thread() -> Self {
        STORE.take()
    }

    /// Keeps the store for the thread's next root squaring, or frees it if it is too large to keep.
    pub fn put_back(self) {
        let is_small = || self.claim.bytes() <= ALWAYS_KEPT_BYTES && self.claim.is_slight();
        if KEEPS_ALL.get() || is_small() {
            STORE.set(self);
        }
    }
}

/// The bytes of one level, in each of its forms.
#[derive(Clone, Copy)]
pub(super) struct LevelBytes {
    pub limbs: usize,
    pub unprepared: usize,
    pub prepared: usize,
}

/// Consecutive steps whose levels are in memory together, the unprepared ones first.
pub(super) struct Stage {
    pub steps: Range<usize>,
    /// From this step on the levels are kept prepared. It is `steps.end` if none of them are.
    pub first_prepared: usize,
}

impl Stage {
    /// The bytes of the stage's levels before this step, which is counted from the first step of all. For `steps.end`
    /// it is the size of the whole stage.
    pub fn offset(&self, step: usize, bytes: LevelBytes) -> usize {
        let unprepared_steps = step.min(self.first_prepared) - self.steps.start;
        let prepared_steps = step.saturating_sub(self.first_prepared);
        unprepared_steps * bytes.unprepared + prepared_steps * bytes.prepared
    }
}

/// The memory that is worth asking for. One coefficient takes `coefficient_bytes` as residues.
///
/// Unprepared levels save a second way down, so their memory is always worth asking for. Prepared levels take over
/// twice as much for a smaller gain, so their memory is limited. Root squaring takes one step for each bit of an
/// exponent. If the exponent and the field both have b bits, a coefficient takes about b/3 bytes, so the limit comes
/// to about 270 b² bytes.
pub(super) fn wanted_bytes(steps: usize, bytes: LevelBytes, coefficient_bytes: usize) -> usize {
    /// The limit allows each step the memory of so many coefficients.
    const COEFFICIENTS_PER_STEP: usize = 800;
    /// A root squaring with fewer steps has the same limit as one with so many.
    const LEAST_STEPS: usize = 512;
    let limit = steps.max(LEAST_STEPS) * COEFFICIENTS_PER_STEP * coefficient_bytes;
    let all_unprepared = steps * bytes.unprepared;
    let all_prepared = steps * bytes.prepared;
    all_prepared.min(limit.max(all_unprepared))
}

/// The stages for so many steps, in the order of the way down, in `room` bytes. `None` if no stages fit.
pub(super) fn stages(steps: usize, bytes: LevelBytes, room: usize) -> Option<Vec<Stage>> {
    let all_unprepared = steps * bytes.unprepared;
    if room < all_unprepared {
        return several_stages(steps, bytes, room);
    }
    let spare = room - all_unprepared;
    // One stage is enough, and the spare room goes to preparing its last levels. The `max(1)` keeps the divisor
    // positive if a prepared level is no larger than an unprepared one.
    let extra_per_step = bytes.prepared.saturating_sub(bytes.unprepared).max(1);
    let first_prepared = steps.saturating_sub(spare / extra_per_step);
    Some(vec![Stage { steps: 0..steps, first_prepared }])
}

/// [`stages`] if not even the unprepared levels fit.
///
/// The last stage is the only one whose way down is not taken twice. So it keeps its levels unprepared, to have as
/// many steps as can be. The earlier stages keep theirs prepared, since the second way down prepares them anyway.
fn several_stages(steps: usize, bytes: LevelBytes, room: usize) -> Option<Vec<Stage>> {
    // The room is shared between the levels of the stage in hand and the first level of every stage. The second part
    // depends on the number of stages, so we bound that first. We will give the stage in hand at least half of the
    // room, and all the prepared levels would fill that half `halves_filled` times. Rounding a stage down to a whole
    // number of steps loses less than half of it, so there are at most twice as many early stages.
    let halves_filled = (2 * steps * bytes.prepared).div_ceil(room.max(1));
    let most_stages = 2 * halves_filled;
    // The first levels of the stages, on limbs, must fit the other half.
    let room_for_levels = room.checked_sub(most_stages * bytes.limbs)?;
    if 2 * room_for_levels < room {
        return None;
    }
    let steps_per_stage = room_for_levels / bytes.prepared;
    if steps_per_stage == 0 {
        return None;
    }
    // The last stage takes as many steps as fit unprepared. That is not all of them, or one stage would have done.
    let early_steps = steps - room_for_levels / bytes.unprepared;
    let early = (0..early_steps).step_by(steps_per_stage).map(|start| Stage {
        steps: start..early_steps.min(start + steps_per_stage),
        first_prepared: start,
    });
    let last = Stage { steps: early_steps..steps, first_prepared: steps };
    Some(early.chain([last]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_stages_cover_all_steps_within_their_room() {
        let bytes = LevelBytes { limbs: 30, unprepared: 100, prepared: 260 };
        let mut with_several_stages = 0;
        for room in (0..300_000).step_by(97) {
            let Some(stages) = stages(1000, bytes, room) else {
                assert!(room < 10_000);
                continue;
            };
            assert!(stages.iter().flat_map(|stage| stage.steps.clone()).eq(0..1000));
            let first_levels = (stages.len() - 1) * bytes.limbs;
            for stage in &stages {
                assert!(stage.offset(stage.steps.end, bytes) + first_levels <= room);
            }
            with_several_stages += usize::from(stages.len() > 2);
        }
        assert!(with_several_stages > 0);
    }
}
