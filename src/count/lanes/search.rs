//! Baby steps and giant steps, with a curve in each lane.
//!
//! For a point P, the babies are jP for 0 < j ≤ m, and the giants are (p + 1 − g)P for every multiple g of 2m + 1
//! in Hasse's interval. An equal x means that P allows the trace g + j or g − j. Both kinds of step are points
//! c ± s of a grid, as in [`crate::curve::Grid`].

use super::SmallCurve;
use super::curves::{Affine, Curves, Jacobian, Numbers};
use crate::simd::{Buffer, Lanes, MAX_WIDTH};

/// `centres` points, 2 · `steps` + 1 apart, and all the points within `steps` of each.
#[derive(Clone, Copy)]
struct Shape {
    centres: usize,
    steps: usize,
}

impl Shape {
    /// With at least so many points, and two of each kind.
    fn with(points: usize) -> Self {
        let steps = (points / 2).isqrt().max(2);
        Self { centres: points.div_ceil(2 * steps + 1).max(2), steps }
    }

    fn width(self) -> usize {
        2 * self.steps + 1
    }

    fn len(self) -> usize {
        self.centres * self.width()
    }
}

/// The memory of a search, which the next one uses again.
#[derive(Default)]
pub(super) struct Scratch {
    keys: Buffer,
    products: Buffer,
    /// For each hash, the last baby that has it, and for each baby the one before. They count from 1.
    buckets: Vec<u16>,
    links: Vec<u16>,
    hits: Vec<u32>,
}

/// The trace of each lane's curve, unless the point leaves several or meets a special case.
#[inline(always)]
pub(super) fn traces<S: Lanes>(
    s: S,
    given: &[SmallCurve; MAX_WIDTH],
    scratch: &mut Scratch,
) -> [Option<i64>; MAX_WIDTH] {
    let curves = Curves::new(s, given);
    let bound = (4 * curves.primes[..S::WIDTH].iter().max().unwrap_or(&0)).isqrt() as usize;
    let babies = Shape::with(bound.isqrt());
    let reach = babies.steps + babies.len();
    let stride = 2 * reach + 1;
    let giants = Shape::with((2 * bound + 1).div_ceil(stride));
    // Giant number i has g = `first` + i · stride.
    let first = reach as i64 - bound as i64;

    // With d = x³ + ax + b, the point (dx, d²) lies on the twist by d: the curve itself if d is a square.
    let x = curves.abscissa(0);
    let (d, [on_curve, on_twist]) = (curves.cubic(x), curves.sides(x));
    let twist = Curves { a: curves.mul(curves.a, curves.mul(d, d)), ..curves };
    let top =
        curves.primes.map(|p| (p + 1).wrapping_add_signed(-first - (giants.steps * stride) as i64));
    let point = [curves.mul(d, x), curves.mul(d, d)];
    let sound = (on_curve | on_twist) & all_keys(&twist, point, [babies, giants], &top, scratch);

    let (mut found, mut orders) = ([None; MAX_WIDTH], [1; MAX_WIDTH]);
    for lane in (0..S::WIDTH).filter(|lane| sound >> lane & 1 == 1) {
        let Some((giant, baby)) = scratch.only_match(S::WIDTH, lane, reach, giants.len()) else {
            continue;
        };
        let (g, j) = (first + (giant * stride) as i64, baby as i64 + 1);
        (found[lane], orders[lane]) =
            (Some([g + j, g - j]), (curves.primes[lane] + 1).wrapping_add_signed(-g - j));
    }
    let is_sum = curves.annihilates(&orders, x);
    let mut traces = [None; MAX_WIDTH];
    for lane in 0..S::WIDTH {
        let sign = if on_curve >> lane & 1 == 1 { 1 } else { -1 };
        traces[lane] = found[lane]
            .map(|[sum, difference]| sign * if is_sum >> lane & 1 == 1 { sum } else { difference });
    }
    confirmed(&curves, traces)
}

/// Those that pass the last check of every answer: Hasse's bound, and a fresh point on each side.
#[inline(always)]
fn confirmed<S: Lanes>(
    curves: &Curves<S>,
    mut traces: [Option<i64>; MAX_WIDTH],
) -> [Option<i64>; MAX_WIDTH] {
    const TRIES: u64 = 24;
    let wanted =
        (0..S::WIDTH).fold(0u8, |lanes, lane| lanes | u8::from(traces[lane].is_some()) << lane);
    let (mut points, mut has_point) = ([curves.one; 2], [0u8; 2]);
    for k in 1..=TRIES {
        let x = curves.abscissa(k);
        for (side, lanes) in curves.sides(x).into_iter().enumerate() {
            (points[side], has_point[side]) =
                (curves.choose(lanes, x, points[side]), has_point[side] | lanes);
        }
        if wanted & has_point[0] & has_point[1] == wanted {
            break;
        }
    }
    let mut holds = has_point[0] & has_point[1];
    for (x, sign) in points.into_iter().zip([-1, 1]) {
        let orders = std::array::from_fn(|lane| {
            (curves.primes[lane] + 1).wrapping_add_signed(sign * traces[lane].unwrap_or(0))
        });
        holds &= curves.annihilates(&orders, x);
    }
    for (lane, trace) in traces.iter_mut().enumerate() {
        *trace = trace.filter(|t| {
            holds >> lane & 1 == 1 && t.unsigned_abs().pow(2) <= 4 * curves.primes[lane]
        });
    }
    traces
}

/// Writes the keys of the babies and then of the giants, each in order. `top` is the multiple of P at the centre
/// of the first row of giants. Returns the lanes that met no special case.
#[inline(always)]
fn all_keys<S: Lanes>(
    curves: &Curves<S>,
    point: Affine<S::Vector>,
    [babies, giants]: [Shape; 2],
    top: &Numbers,
    scratch: &mut Scratch,
) -> u8 {
    let (reach, mut sound) = (babies.steps + babies.len(), u8::MAX);
    let stride = 2 * reach + 1;
    let mut starts = Vec::with_capacity(4);
    for n in [babies.width(), stride, giants.width() * stride]
        .map(|n| [n as u64; MAX_WIDTH])
        .iter()
        .chain([top])
    {
        starts.push(curves.multiple(n, point));
    }
    let starts = normalised(curves, &starts, &mut sound);
    // The giants go down.
    let (giant_step, giant_row) =
        ([starts[1][0], curves.neg(starts[1][1])], [starts[2][0], curves.neg(starts[2][1])]);
    let mut lists =
        Vec::with_capacity(babies.steps + babies.centres + giants.steps + giants.centres);
    for (start, step, len) in [
        (None, point, babies.steps),
        (None, starts[0], babies.centres),
        (None, giant_step, giants.steps),
        (Some(starts[3]), giant_row, giants.centres),
    ] {
        let mut last = curves.jacobian(start.unwrap_or(step));
        lists.push(last);
        for i in 1..len {
            last = if i == 1 && start.is_none() {
                curves.double(last)
            } else {
                curves.sum(last, step)
            };
            lists.push(last);
        }
    }
    let lists = normalised(curves, &lists, &mut sound);
    let (of_babies, of_giants) = lists.split_at(babies.steps + babies.centres);
    scratch.keys.reserve((reach + giants.len()) * MAX_WIDTH);
    scratch.products.reserve(reach.max(giants.len()) * MAX_WIDTH);
    let (first_keys, keys) = scratch.keys.view_mut::<S::Words>().split_at_mut(babies.steps);
    for (key, [x, _]) in first_keys.iter_mut().zip(of_babies) {
        *key = curves.s.key(*x, curves.m);
    }
    let (baby_keys, giant_keys) = keys.split_at_mut(babies.len());
    for (shape, points, keys) in [(babies, of_babies, baby_keys), (giants, of_giants, giant_keys)] {
        let (steps, centres) = points.split_at(shape.steps);
        sound &= grid(curves, [centres, steps], scratch.products.view_mut(), keys);
    }
    sound
}

/// With one inversion for all. A lane in which some z is zero is no longer `sound`.
#[inline(always)]
fn normalised<S: Lanes>(
    curves: &Curves<S>,
    points: &[Jacobian<S::Vector>],
    sound: &mut u8,
) -> Vec<Affine<S::Vector>> {
    let (mut out, mut product) = (Vec::with_capacity(points.len()), curves.one);
    for point in points {
        out.push([product; 2]);
        product = curves.mul(product, point.z);
    }
    *sound &= !curves.zeros(product);
    let mut inverse = curves.inverse(product);
    for (out, point) in out.iter_mut().zip(points).rev() {
        let over_z = curves.mul(inverse, out[0]);
        let square = curves.mul(over_z, over_z);
        (*out, inverse) = (
            [curves.mul(point.x, square), curves.mul(curves.mul(point.y, over_z), square)],
            curves.mul(inverse, point.z),
        );
    }
    out
}

/// For each centre c, the keys of c − s for the last step to the first, of c, and of c + s. Returns the lanes in which no c is ±s.
#[inline(always)]
fn grid<S: Lanes>(
    curves: &Curves<S>,
    [centres, steps]: [&[Affine<S::Vector>]; 2],
    products: &mut [S::Vector],
    keys: &mut [S::Words],
) -> u8 {
    let (s, m, n) = (curves.s, curves.m, steps.len());
    // Montgomery's trick, first down each column, so that neighbouring products do not wait for one another.
    let mut totals = vec![curves.one; n];
    for ([x, _], before) in centres.iter().zip(products.chunks_mut(n)) {
        for ((step, total), before) in steps.iter().zip(&mut totals).zip(before) {
            (*before, *total) = (*total, curves.mul(*total, curves.sub(step[0], *x)));
        }
    }
    let (mut inverses, mut product) = (Vec::with_capacity(n), curves.one);
    for &total in &totals {
        inverses.push(product);
        product = curves.mul(product, total);
    }
    let mut inverse = curves.inverse(product);
    for (out, &total) in inverses.iter_mut().zip(&totals).rev() {
        (*out, inverse) = (curves.mul(inverse, *out), curves.mul(inverse, total));
    }
    for (i, &[x, y]) in centres.iter().enumerate().rev() {
        let (below, rest) = keys[i * (2 * n + 1)..][..2 * n + 1].split_at_mut(n);
        rest[0] = s.key(x, m);
        let (minus_x, columns) =
            (curves.neg(x), steps.iter().zip(&mut inverses).zip(&products[i * n..]));
        for (((&[step_x, step_y], inverse), &before), (below, above)) in
            columns.zip(below.iter_mut().rev().zip(&mut rest[1..]))
        {
            let (over_run, minus_sum) = (curves.mul(*inverse, before), curves.sub(minus_x, step_x));
            *inverse = curves.mul(*inverse, curves.add(step_x, minus_x));
            // The second slope has the wrong sign, which its square forgets.
            let slopes = [
                curves.mul(curves.sub(step_y, y), over_run),
                curves.mul(curves.add(step_y, y), over_run),
            ];
            *above = s.key(curves.add(curves.mul(slopes[0], slopes[0]), minus_sum), m);
            *below = s.key(curves.add(curves.mul(slopes[1], slopes[1]), minus_sum), m);
        }
    }
    !curves.zeros(product)
}

impl Scratch {
    /// The numbers of the giant and the baby that have the same key in this lane, if just one pair does.
    #[inline(never)]
    fn only_match(
        &mut self,
        width: usize,
        lane: usize,
        babies: usize,
        giants: usize,
    ) -> Option<(usize, usize)> {
        const BUCKETS_PER_BABY: usize = 6;
        let (of_babies, of_giants) =
            self.keys.view::<u64>()[..(babies + giants) * width].split_at(babies * width);
        let mask = (BUCKETS_PER_BABY * babies).next_power_of_two() - 1;
        self.buckets.clear();
        self.buckets.resize(mask + 1, 0);
        self.links.resize(babies, 0);
        self.hits.resize(giants + 1, 0);
        let (buckets, links, hits) =
            (&mut self.buckets[..=mask], &mut self.links[..], &mut self.hits[..]);
        for ((&key, link), number) in
            of_babies[lane..].iter().step_by(width).zip(&mut *links).zip(1..)
        {
            *link = std::mem::replace(&mut buckets[key as usize & mask], number);
        }
        // Whether a bucket is empty cannot be predicted, so this loop has no branch.
        let mut count = 0;
        for (&key, giant) in of_giants[lane..].iter().step_by(width).zip(0..) {
            hits[count] = giant;
            count += usize::from(buckets[key as usize & mask] != 0);
        }
        let mut found = None;
        for &giant in &hits[..count] {
            let key = of_giants[giant as usize * width + lane];
            let mut link = buckets[key as usize & mask];
            while let Some(baby) = usize::from(link).checked_sub(1) {
                if of_babies[baby * width + lane] == key
                    && found.replace((giant as usize, baby)).is_some()
                {
                    return None;
                }
                link = links[baby];
            }
        }
        found
    }
}
