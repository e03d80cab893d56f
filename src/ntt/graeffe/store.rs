//! The memory for the levels of root squaring, and the choice of how to keep them.
//!
//! Root squaring takes some steps down and then the same steps up. Each step down leaves a polynomial, its *level*,
//! which the matching step up needs. The levels are kept in the best way that the memory allows:
//!
//! 1. *Prepared*, with the transforms that the step up uses.
//! 2. *Unprepared*, as its residues modulo word-sized primes. The step up must prepare its level again.
//! 3. In several *stages*, which are stretches of consecutive steps. Only the first level of each stage is kept, in
//!    its smallest form: on *limbs*, the 64-bit words of its coefficients. The way down through a stage is taken a
//!    second time just before the way up.

use crate::memory::Spare;
use crate::simd::Buffer;
use std::cell::{Cell, RefCell};
use std::ops::Range;

/// Between two counts of points a thread keeps a store of up to this size, if memory is ample. Getting fresh pages
/// from the system would cost a fifth as much as the work that fills them.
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
    /// From this step on the levels are kept prepared.
    pub first_prepared: usize,
}

impl Stage {
    /// The bytes of the stage's levels before this step.
    pub fn offset(&self, step: usize, bytes: LevelBytes) -> usize {
        let unprepared_steps = step.min(self.first_prepared) - self.steps.start;
        let prepared_steps = step.saturating_sub(self.first_prepared);
        unprepared_steps * bytes.unprepared + prepared_steps * bytes.prepared
    }
}

/// The memory that is worth asking for. One coefficient takes `coefficient_bytes` as residues.
///
/// Unprepared levels save a second way down, so their memory is always worth asking for. Prepared levels take over
/// twice as much for a smaller gain, so their memory is limited. A power over a field of b bits has b steps, and a
/// coefficient takes about b/3 bytes, so the limit comes to about 270 b² bytes.
pub(super) fn wanted_bytes(steps: usize, bytes: LevelBytes, coefficient_bytes: usize) -> usize {
    /// The limit allows each step the memory of so many coefficients.
    const COEFFICIENTS_PER_STEP: usize = 800;
    /// A power with fewer steps has the same limit as one with so many.
    const LEAST_STEPS: usize = 512;
    let limit = steps.max(LEAST_STEPS) * COEFFICIENTS_PER_STEP * coefficient_bytes;
    let all_unprepared = steps * bytes.unprepared;
    let all_prepared = steps * bytes.prepared;
    all_prepared.min(limit.max(all_unprepared))
}

/// The stages for so many steps, from the top down, in `room` bytes. `None` if no stages fit.
pub(super) fn stages(steps: usize, bytes: LevelBytes, room: usize) -> Option<Vec<Stage>> {
    let all_unprepared = steps * bytes.unprepared;
    if room < all_unprepared {
        return several_stages(steps, bytes, room);
    }
    let spare = room - all_unprepared;
    // One stage is enough, and the spare room goes to preparing its last levels.
    let extra_per_step = bytes.prepared.saturating_sub(bytes.unprepared).max(1);
    let first_prepared = steps.saturating_sub(spare / extra_per_step);
    Some(vec![Stage { steps: 0..steps, first_prepared }])
}

/// [`stages`] if not even the unprepared levels fit.
///
/// The last stage is the only one that is not taken twice. So it keeps its levels unprepared, and has as many steps
/// as can be. The earlier stages keep theirs prepared.
fn several_stages(steps: usize, bytes: LevelBytes, room: usize) -> Option<Vec<Stage>> {
    // At least half of the room is for the levels of one stage, and all the prepared levels would fill that half so
    // many times. A stage has a whole number of steps, which may double the number of stages.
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
