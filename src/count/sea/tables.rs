//! The part of each modular equation that depends on p alone.

use super::eta::{EtaRows, rows_fit};
use super::eta_exact;
use super::planner::last_prime;
use crate::count::{Checkpoint, Job, Purpose};
use crate::field::{Field, Size};
use crate::integer::{e4_series, e6_series, euler_product, primes_above, residue};
use crate::parallel::lock;
use crate::poly::series;
use crate::watch::{Cancelled, Watch};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// One power sum: E_weight · Σ faber[m] F_m(j) / Δ^pole.
pub(super) struct Form<E> {
    pub weight: usize,
    pub pole: usize,
    pub faber: Vec<E>,
}

pub(super) struct PowerSums<E> {
    /// S₁ … S_(l+1).
    pub forms: Vec<Form<E>>,
    /// The most by which the pole grows from one nonzero form to the next.
    pub longest_step: usize,
    /// The series E₄²E₆, E₄³ and Δ, as far as the Faber values are needed.
    pub e14: Vec<E>,
    pub e12: Vec<E>,
    pub delta: Vec<E>,
    /// 1/k at k, for 0 < k ≤ l + 1.
    pub inverses: Vec<E>,
}

/// E_w at w/2, for the weights w = 0, 4, 6, 8, 10 and 14 that have a single form. 2 and 12 hold 1.
pub(super) fn eisenstein<T: Clone>(one: T, e4: T, e6: T, mul: impl Fn(&T, &T) -> T) -> [T; 8] {
    let (e8, e10) = (mul(&e4, &e4), mul(&e4, &e6));
    let e14 = mul(&e8, &e6);
    [one.clone(), one.clone(), e4, e6, e8, e10, one, e14]
}

/// With r = kl mod 12, S_k Δ^((kl − r)/12) is a holomorphic form of weight k − r = 12d + `weight`.
#[derive(Clone, Copy)]
struct Shape {
    l: usize,
    k: usize,
    r: usize,
    d: usize,
    weight: usize,
}

impl Shape {
    /// `None` if that weight has no forms, so that S_k = 0.
    fn of(l: usize, k: usize) -> Option<Self> {
        let r = k * l % 12;
        let total = k.checked_sub(r).filter(|&total| total != 2)?;
        let weight = if total % 12 == 2 { 14 } else { total % 12 };
        Some(Self { l, k, r, d: (total - weight) / 12, weight })
    }

    /// Where the first d + 1 terms of its expansion lie in the rows. Those before the start are zero.
    fn places(self) -> impl Iterator<Item = (usize, usize)> {
        let Self { l, k, r, d, .. } = self;
        (0..=d).filter_map(move |i| Some((k, (l * (r + 12 * i)).checked_sub(k)? / 12)))
    }
}

fn places(l: usize) -> Vec<(usize, usize)> {
    (1..=l + 1).filter_map(|k| Shape::of(l, k)).flat_map(Shape::places).collect()
}

impl<E: Clone> PowerSums<E> {
    /// From the coefficients at the places of l.
    fn new<F: Field<Elem = E>>(
        f: &F,
        l: usize,
        limbs: &[u64],
        watch: &dyn Watch,
    ) -> Result<Self, Cancelled> {
        let len = (l + 1) / 12 + 1;
        let times = |a: &Vec<E>, b: &Vec<E>| series::product(f, a, b, 0..len);
        let lift = |series: Vec<i128>| -> Vec<E> {
            series.iter().map(|&c| f.element(&[residue(&c.into(), &f.size().p)])).collect()
        };
        let euler: Vec<E> = euler_product(len).iter().map(|&c| f.integer(c.into())).collect();
        let forms = eisenstein(vec![f.one()], lift(e4_series(len)), lift(e6_series(len)), times);
        // With P = ∏(1 − qⁿ)², the series to divide by is P^(k − w) E_w.
        let p = times(&euler, &euler);
        let powers: Vec<Vec<E>> =
            std::iter::successors(Some(vec![f.one()]), |power| Some(times(power, &p)))
                .take(15)
                .collect();
        let by_weight: Vec<Vec<E>> =
            (0..8).map(|i| series::quotient(f, &powers[2 * i], &forms[i], len)).collect();
        let [inverse_p, inverse_twelfth] = [1, 12].map(|k| series::inverse(f, &powers[k], len));
        // The weight depends on k mod 12 alone. So each divisor follows from the one twelve before it.
        let (mut by_index, mut divisors) = (vec![f.integer(l as i64)], [const { None }; 12]);

        let mut table = Self {
            forms: Vec::with_capacity(l + 1),
            longest_step: 0,
            e12: times(&forms[2], &forms[4]),
            e14: forms[7].clone(),
            delta: std::iter::once(f.zero()).chain(powers[12].iter().cloned()).collect(),
            inverses: series::inverses(f, l + 1),
        };
        let (mut coefficients, mut last_pole) =
            (limbs.chunks(f.size().p.iter_u64_digits().len()).map(|limbs| f.embed(limbs)), 0);
        for k in 1..=l + 1 {
            watch.check()?;
            if k <= 3 * 12 {
                by_index = times(&by_index, &inverse_p);
            }
            let Some(shape @ Shape { r, d, weight, .. }) = Shape::of(l, k) else {
                table.forms.push(Form { weight: 0, pole: 0, faber: Vec::new() });
                continue;
            };
            let known = shape.places().count();
            let mut expansion = vec![f.zero(); d + 1 - known];
            expansion.extend(coefficients.by_ref().take(known));
            let divisor = match &divisors[k % 12] {
                Some(before) => times(before, &inverse_twelfth),
                None => times(&by_index, &by_weight[weight / 2]),
            };
            let divisor = divisors[k % 12].insert(divisor);
            let faber =
                series::product(f, &expansion, divisor, 0..d + 1).into_iter().rev().collect();
            let pole = (k * l - r) / 12 - d;
            table.longest_step = table.longest_step.max(pole - last_pole);
            last_pole = pole;
            table.forms.push(Form { weight, pole, faber });
        }
        Ok(table)
    }
}

/// All that is known for one field size. Elements of F_p look the same under every modulus.
pub(super) struct Tables<E> {
    rows: Mutex<Option<Arc<EtaRows>>>,
    power_sums: Mutex<Vec<(u64, Arc<PowerSums<E>>)>>,
    /// Exact coefficients that wait for their prime.
    exact: Mutex<BTreeMap<u64, Vec<u64>>>,
}

impl<E> Default for Tables<E> {
    fn default() -> Self {
        Self { rows: Mutex::default(), power_sums: Mutex::default(), exact: Mutex::default() }
    }
}

impl<E: Clone> Tables<E> {
    pub fn power_sums<F: Field<Elem = E>>(
        &self,
        f: &F,
        l: u64,
        job: &Job<'_>,
    ) -> Result<Arc<PowerSums<E>>, Cancelled> {
        if let Some((_, known)) = lock(&self.power_sums).iter().find(|(prime, _)| *prime == l) {
            return Ok(known.clone());
        }
        let Some(rows) = self.rows(f.size(), l, job)? else {
            // At this size there is no room to keep the result either.
            return Ok(Arc::new(PowerSums::new(
                f,
                l as usize,
                &self.exact(f.size(), l, job)?,
                job,
            )?));
        };
        let sums = Arc::new(PowerSums::new(
            f,
            l as usize,
            &rows.coefficients(&places(l as usize), job)?,
            job,
        )?);
        lock(&self.power_sums).push((l, sums.clone()));
        Ok(sums)
    }

    /// The coefficients for l. Those for the next few primes are computed along with them.
    fn exact(&self, size: &Size, l: u64, job: &Job<'_>) -> Result<Vec<u64>, Cancelled> {
        let mut waiting = lock(&self.exact);
        if !waiting.contains_key(&l) {
            let last = match job.purpose {
                Purpose::Rows { last } => last,
                // It is a later step on an early prime.
                _ if waiting.keys().any(|&other| other > 2 * l) => l,
                _ => size.small_p() - 2,
            };
            let stored = job.checkpoint.map(Checkpoint::rows).unwrap_or_default();
            let is_new = |next: &u64| {
                *next <= last
                    && !waiting.contains_key(next)
                    && stored.iter().all(|row| row.l != *next)
            };
            let next =
                primes_above(l).take(eta_exact::group_size(&size.p, l as usize) - 1).filter(is_new);
            let wanted: Vec<_> =
                [l].into_iter().chain(next).map(|l| (l as usize, places(l as usize))).collect();
            let found = eta_exact::coefficients(&size.p, &wanted, job.threads, job)?;
            waiting.extend(wanted.iter().map(|&(l, _)| l as u64).zip(found));
        }
        Ok(waiting.remove(&l).unwrap_or_default())
    }

    /// Rows that reach l, unless exact coefficients are the better way.
    fn rows(&self, size: &Size, l: u64, job: &Job<'_>) -> Result<Option<Arc<EtaRows>>, Cancelled> {
        let mut rows = lock(&self.rows);
        if let Some(rows) = rows.as_ref().filter(|rows| rows.reach as u64 >= l) {
            return Ok(Some(rows.clone()));
        }
        let Some(reach) = reach_for(size, l, job.purpose) else { return Ok(None) };
        // Free the old ones first.
        *rows = None;
        Ok(Some(rows.insert(Arc::new(EtaRows::new(&size.p, reach, job.threads, job)?)).clone()))
    }
}

/// How far new rows go when l is asked for: a little beyond the forecast, and after that a quarter
/// further each time. A forecast that is far off is approached by doubling, so that a count starts at once.
fn reach_for(size: &Size, l: u64, purpose: Purpose) -> Option<usize> {
    /// Rows of this reach take a few milliseconds.
    const CHEAP_REACH: u64 = 64;
    if let Purpose::Rows { last: l } = purpose {
        let is_dearer =
            eta_exact::word_primes(l as usize, l as usize) as u64 * 24 > 2 * size.p.bits();
        return ((is_dearer || l <= CHEAP_REACH) && rows_fit(size, l as usize))
            .then_some(l.min(size.small_p()) as usize);
    }
    let (forecast, near) = (last_prime(size) * 9 / 8, l.max(CHEAP_REACH));
    let wanted = match forecast {
        _ if forecast > 3 * near => 2 * near,
        _ if forecast >= l => forecast,
        _ => l + l / 4,
    };
    rows_fit(size, wanted.max(forecast) as usize).then_some(wanted.min(size.small_p()) as usize)
}
