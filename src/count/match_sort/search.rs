//! One search by baby steps and giant steps, which finds the traces t with (q + 1 − t)P = 0 for one point P.
//!
//! A [`Layout`] writes each candidate as 2t = C + M · s, for its `centre` C, its `unit` M, and an *offset* s.
//! Put Q = (2q + 2 − C)P and G = MP. Then (q + 1 − t)P is zero only if Q = sG.
//!
//! The *babies* are points bG, and the *giants* are points Q + gG. If a baby and a giant have the same x, then
//! s = −g ± b. Points are compared by their *keys*, which are 64 bits that depend on x alone.
//!
//! The babies form a [`Grid`], and so do the giants. A grid is all the points centre ± step, from a list of
//! *centres* and a list of *steps*.

use super::digits::Digits;
use super::layout::{GIANT_CENTRES, Layout};
use super::table::Filling;
use crate::count::report::order;
use crate::count::task::{Need, Task};
use crate::count::witness::Side;
use crate::curve::{Grid, Group, Point};
use crate::field::Field;
use crate::parallel::{self, lock};
use crate::simd::Backend;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigInt;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A point with more matches than this has a small order, and is given up.
const MAX_MATCHES: usize = 1024;

/// About this many pairs of a centre and a step share one inversion in the field.
const BATCH_PAIRS: usize = 4096;

/// If the babies' grid has fewer pairs of a centre and a step than this, setting up the vector lanes costs more than
/// it saves.
const VECTOR_PAIRS: usize = 48;

/// A search with no more keys than this is too short to report its progress.
const SILENT_KEYS: usize = 4 * BATCH_PAIRS;

/// Up to this many bits of q, the lists are made before a thread could start.
const SERIAL_BITS: u64 = 128;

/// Why a search ended early.
pub(super) enum Halt {
    /// The point allows too many traces. Another point may do better.
    SmallOrder,
    Cancelled,
}

/// Is called with each batch of a grid's keys: first the number of the batch's first key, and then the keys.
type Visitor<'a> = &'a (dyn Fn(usize, &[u64]) -> Result<(), Halt> + Sync);

/// Some offsets s, and for each the point sG. In the list of giant centres the point is Q + sG.
struct List<E> {
    offsets: Vec<i128>,
    points: Vec<Point<E>>,
}

/// The two lists that make a grid. Its keys are numbered by centre, then by step, with the sum before the difference.
struct GridLists<E> {
    centres: List<E>,
    steps: List<E>,
}

impl<E> GridLists<E> {
    /// The number of pairs of a centre and a step.
    fn pair_count(&self) -> usize {
        self.centres.points.len() * self.steps.points.len()
    }

    fn key_count(&self) -> usize {
        2 * self.pair_count()
    }
}

/// The numbers of a giant's key and a baby's key that seem to be equal.
struct Match {
    giant: usize,
    baby: usize,
}

/// The memory of a search beside its table: the lists, and for each thread one batch of keys.
///
/// A smaller table leaves more giants, and so the lists are longest where memory is shortest.
pub(super) fn need<F: Field>(f: &F, layout: &Layout) -> Need {
    /// An entry of a list is a point, and a step is copied with both signs on its way into the vector lanes.
    const ELEMENTS_PER_ENTRY: u64 = 12;
    /// A pair of a batch has a difference of x, and a partial product for the shared inversion.
    const ELEMENTS_PER_PAIR: u64 = 4;
    /// An entry also has its offset and its digits, and a pair has its keys and their hashes.
    const OTHER_BYTES: u64 = 64;
    let size = f.size();
    let limb_bytes = size.degree as u64 * size.p.bits().next_multiple_of(64) / 8;
    let element = limb_bytes.max(size_of::<F::Elem>() as u64);
    let lengths = layout.computed_lengths();
    let entries: u64 = lengths.iter().sum();
    let pairs = lengths.into_iter().fold(BATCH_PAIRS as u64, u64::max);
    Need {
        shared: entries * (ELEMENTS_PER_ENTRY * element + OTHER_BYTES),
        each_thread: pairs * (ELEMENTS_PER_PAIR * element + OTHER_BYTES),
    }
}

/// What a search needs besides its point.
pub(super) struct Search<'a, F: Field> {
    pub task: &'a Task<'a, F>,
    /// The group that the point lies in: that of the curve, or of its twist.
    pub group: &'a Group<'a, F>,
    pub layout: &'a Layout,
    /// How many of the job's threads there is memory for.
    pub threads: usize,
    /// Is told what fraction of the search is done.
    pub progress: &'a (dyn Fn(f64) + Sync),
}

impl<F: Field> Search<'_, F> {
    /// A list of offsets that includes every offset whose trace the point allows. The point lies on `side`.
    pub fn offsets(&self, side: Side, point: &Point<F::Elem>) -> Result<Vec<i128>, Halt> {
        let group = self.group;
        let Layout { centre, unit, lists, .. } = self.layout;
        // Q and G. On the twist the trace is −t, so C and M change sign.
        let q_plus_one = order(self.task.q(), &BigInt::ZERO);
        let start = group.times(&(q_plus_one * 2 - side.trace(centre)), point);
        let generator = group.times(&side.trace(unit), point);

        let threads = if self.task.q().bits() <= SERIAL_BITS { 1 } else { self.threads };
        let list =
            |i: usize| self.list(&lists[i], &generator, (i == GIANT_CENTRES).then_some(&start));
        let [baby_centres, baby_steps, giant_steps, giant_centres] =
            parallel::array(threads, &list);
        let babies = GridLists { centres: baby_centres, steps: baby_steps };
        let giants = GridLists { centres: giant_centres, steps: giant_steps };

        // Equal keys are only a hint, so the points themselves are compared. That also gives the sign of b.
        let mut offsets = Vec::new();
        for found in self.matches(&babies, &giants)? {
            let (g, giant) = self.offset_and_point(&giants, found.giant);
            let (b, baby) = self.offset_and_point(&babies, found.baby);
            if giant == baby {
                offsets.push(b - g);
            }
            if giant == group.neg(&baby) {
                offsets.push(-b - g);
            }
        }
        Ok(offsets)
    }

    /// Puts the keys of the babies into a table, and looks up the key of each giant.
    fn matches(
        &self,
        babies: &GridLists<F::Elem>,
        giants: &GridLists<F::Elem>,
    ) -> Result<Vec<Match>, Halt> {
        let backend = (babies.pair_count() >= VECTOR_PAIRS).then(Backend::current);
        let mut grid = Grid::new(self.group, backend);
        let total_keys = babies.key_count() + giants.key_count();
        let keys_done = AtomicUsize::new(0);
        let advance = |keys: usize| {
            if total_keys > SILENT_KEYS {
                (self.progress)(keys_done.fetch_add(keys, Relaxed) as f64 / total_keys as f64);
            }
        };

        let table = Filling::new(babies.key_count(), self.threads);
        self.scan(&mut grid, babies, &|first, keys| {
            advance(keys.len());
            table.insert_all(first, keys);
            Ok(())
        })?;
        let table = table.finished();

        let found = Mutex::new(Vec::new());
        self.scan(&mut grid, giants, &|first, keys| {
            advance(keys.len());
            let in_batch = table.matches(keys, MAX_MATCHES).ok_or(Halt::SmallOrder)?;
            let mut found = lock(&found);
            found.extend(in_batch.into_iter().map(|(i, baby)| Match { giant: first + i, baby }));
            if found.len() > MAX_MATCHES { Err(Halt::SmallOrder) } else { Ok(()) }
        })?;
        Ok(std::mem::take(&mut *lock(&found)))
    }

    /// Computes all the keys of a grid, and shows them to `visit` batch by batch, on the search's threads.
    fn scan<'g>(
        &self,
        grid: &mut Grid<'g, F>,
        lists: &'g GridLists<F::Elem>,
        visit: Visitor<'_>,
    ) -> Result<(), Halt> {
        grid.set_steps(&lists.steps.points);
        let grid = &*grid;
        let step_count = lists.steps.points.len();
        let centres_per_batch = BATCH_PAIRS.div_ceil(step_count);
        let keys_per_batch = 2 * centres_per_batch * step_count;
        let batches: Vec<_> = lists.centres.points.chunks(centres_per_batch).collect();
        parallel::for_each(self.threads, batches.len(), &|i| {
            self.task.job.check().map_err(|Cancelled| Halt::Cancelled)?;
            visit(i * keys_per_batch, grid.keys(batches[i]).as_flattened())
        })
    }

    /// The offset and the point behind the key of a grid that has this number.
    fn offset_and_point(
        &self,
        lists: &GridLists<F::Elem>,
        number: usize,
    ) -> (i128, Point<F::Elem>) {
        let GridLists { centres, steps } = lists;
        let pair = number / 2;
        let centre = pair / steps.offsets.len();
        let step = pair % steps.offsets.len();
        let (step_offset, step_point) = match number % 2 {
            0 => (steps.offsets[step], steps.points[step].clone()),
            _ => (-steps.offsets[step], self.group.neg(&steps.points[step])),
        };
        let offset = centres.offsets[centre] + step_offset;
        (offset, self.group.sum(&centres.points[centre], &step_point))
    }

    /// Every sum s of one member from each of `sets`, with the point `start` + sG.
    ///
    /// With no `start`, only the sums s ≥ 0 are listed. The others are their negatives, and would give the same keys:
    /// a grid takes each step with both signs, and opposite points have the same x.
    fn list(
        &self,
        sets: &[Digits],
        generator: &Point<F::Elem>,
        start: Option<&Point<F::Elem>>,
    ) -> List<F::Elem> {
        let mut list = List { offsets: vec![0], points: vec![start.cloned().flatten()] };
        for (i, set) in sets.iter().enumerate() {
            // A negative sum is needed as long as a later set can still make it positive.
            let keeps_negatives = start.is_some() || i + 1 < sets.len();
            list = self.extended(&list, set, generator, keeps_negatives);
        }
        list
    }

    /// The list of all the sums of an entry of `list` and a member of `set`.
    fn extended(
        &self,
        list: &List<F::Elem>,
        set: &Digits,
        generator: &Point<F::Elem>,
        keeps_negatives: bool,
    ) -> List<F::Elem> {
        let group = self.group;
        // The point d · stride · G of a digit d ≥ 0 is `multiples[d / spacing]`. With spacing 2, only odd d occur.
        let base = group.times(&set.stride.into(), generator);
        // `None` is the point at infinity, so this progression is 0, base, 2 · base, …. The other is base, 3 · base, ….
        let multiples = match set.spacing {
            1 => group.progression(&None, &base, set.reach + 1),
            _ => group.progression(&base, &group.sum(&base, &base), set.reach / 2 + 1),
        };
        let opposites: Vec<Point<F::Elem>> = multiples.iter().map(|p| group.neg(p)).collect();

        let most_sums = list.offsets.len() * set.len();
        let mut offsets = Vec::with_capacity(most_sums);
        // The points are added at the end, so that they share one inversion.
        let mut summands = Vec::with_capacity(most_sums);
        for (&offset, point) in list.offsets.iter().zip(&list.points) {
            for digit in set.after(offset) {
                let sum = offset + i128::from(digit) * set.stride;
                if sum >= 0 || keeps_negatives {
                    let table = if digit < 0 { &opposites } else { &multiples };
                    summands.push([point, &table[digit.unsigned_abs() as usize / set.spacing]]);
                    offsets.push(sum);
                }
            }
        }
        List { points: group.sums(&summands), offsets }
    }
}
