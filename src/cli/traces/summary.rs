//! The statistics of `traces --summary`, and the histogram of `--plot`.
//!
//! Both are about x = a_p/√p, where a_p is the trace of Frobenius mod p. By Hasse's bound x lies between −2 and 2.
//! Only *good* primes count: those modulo which the curve is still an elliptic curve. The k-th *moment* is the mean
//! of x^k.
//!
//! As the range grows, x tends to one of two distributions:
//!
//! - For most curves it is Sato and Tate's, with the density √(4 − x²)/2π.
//! - For a curve with complex multiplication (CM), half of the traces are 0. The others follow the arcsine law, with
//!   the density 1/(π√(4 − x²)).

use crate::cli::svg::{Axis, COLOURS, Chart};
use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};
use schoof::report::Record;
use schoof::report::listings::{self, TraceSummary};
use schoof::{PrimeTrace, Reduction};
use std::f64::consts::PI;

/// The first six moments of Sato and Tate's distribution.
const SATO_TATE_MOMENTS: [u8; 6] = [0, 1, 0, 2, 0, 5];

/// The first six moments for a curve with complex multiplication (Deuring, Hecke).
const CM_MOMENTS: [u8; 6] = [0, 1, 0, 3, 0, 10];

/// The number of equal bins from −2 to 2. A bar of the histogram has 1, 3 or 9 bins, so the number of bars is always
/// odd, and zero lies in the middle of a bar.
const BINS: usize = 81;

/// x = a_p/√p.
fn normalised_trace(trace: &BigInt, p: &BigUint) -> f64 {
    /// A float overflows at 2^1024. So a p of more bits than this is divided by 4^shift, and its trace by 2^shift.
    const MOST_BITS: u64 = 900;
    let floats = match p.bits().saturating_sub(MOST_BITS) / 2 {
        0 => trace.to_f64().zip(p.to_f64()),
        shift => (trace >> shift).to_f64().zip((p >> (2 * shift)).to_f64()),
    };
    floats.map_or(0.0, |(trace, p)| trace / p.sqrt())
}

/// Statistics of x = a_p/√p over the good primes.
pub struct Summary {
    /// `None` if the curve has no complex multiplication.
    cm_discriminant: Option<i64>,
    /// The number of good primes.
    primes: u64,
    /// The sum of their a_p.
    sum: BigInt,
    /// The number of good primes where a_p = 0.
    supersingular: u64,
    /// The sums of x, x², …
    power_sums: [f64; SATO_TATE_MOMENTS.len()],
    /// How many values of x have fallen into each bin.
    bins: [u64; BINS],
}

impl Summary {
    pub fn new(cm_discriminant: Option<i64>) -> Self {
        Self {
            cm_discriminant,
            primes: 0,
            sum: BigInt::ZERO,
            supersingular: 0,
            power_sums: [0.0; SATO_TATE_MOMENTS.len()],
            bins: [0; BINS],
        }
    }

    pub fn add(&mut self, PrimeTrace { p, trace, reduction, .. }: &PrimeTrace) {
        if *reduction != Reduction::Good {
            return;
        }
        let x = normalised_trace(trace, p);
        let mut power = 1.0;
        for sum in &mut self.power_sums {
            power *= x;
            *sum += power;
        }
        self.primes += 1;
        self.sum += trace;
        self.supersingular += u64::from(trace.is_zero());
        // With complex multiplication, the spike of the zero traces would flatten the rest of the histogram.
        if self.cm_discriminant.is_none() || !trace.is_zero() {
            let bin = ((x + 2.0) / 4.0 * BINS as f64) as usize;
            self.bins[bin.min(BINS - 1)] += 1;
        }
    }

    /// The moments to six decimals, or none if there is no good prime.
    fn moments(&self) -> Vec<f64> {
        if self.primes == 0 {
            return Vec::new();
        }
        // Adding 0 turns −0 into 0.
        let rounded = |mean: f64| (mean * 1e6).round() / 1e6 + 0.0;
        self.power_sums.iter().map(|sum| rounded(sum / self.primes as f64)).collect()
    }

    pub fn text(&self, [from, to]: [&BigUint; 2]) -> String {
        let mut lines = vec![
            format!("range          {from} to {to}"),
            format!("good primes    {}", self.primes),
            format!("sum of a_p     {}", self.sum),
            format!("a_p = 0        {}", self.supersingular),
        ];
        let (law, limits) = match self.cm_discriminant {
            Some(discriminant) => {
                lines.push(format!(
                    "CM             by discriminant {discriminant}, so Sato-Tate does not apply"
                ));
                ("with CM", CM_MOMENTS)
            }
            None => ("Sato-Tate", SATO_TATE_MOMENTS),
        };
        for (i, value) in self.moments().into_iter().enumerate() {
            lines.push(format!("moment {}      {value:9.6}  ({law}: {})", i + 1, limits[i]));
        }
        lines.join("\n")
    }

    pub fn record(&self, name: Option<&str>, range: [&BigUint; 2]) -> Record {
        listings::trace_summary(TraceSummary {
            name,
            range,
            primes: self.primes,
            sum: &self.sum,
            supersingular: self.supersingular,
            moments: self.moments(),
            cm_discriminant: self.cm_discriminant,
        })
    }

    /// The histogram of x, with the density that it tends to drawn over it.
    pub fn chart(&self) -> Chart {
        let drawn: u64 = self.bins.iter().sum();
        // With few primes, neighbouring bins are joined into one bar.
        let bins_per_bar: usize = match drawn {
            5000.. => 1,
            300.. => 3,
            _ => 9,
        };
        let width = 4.0 * bins_per_bar as f64 / BINS as f64;
        // The heights are densities, so the areas of the bars add up to 1.
        let density = |bins: &[u64]| bins.iter().sum::<u64>() as f64 / drawn.max(1) as f64 / width;
        let heights: Vec<f64> = self.bins.chunks(bins_per_bar).map(density).collect();
        // The y-axis ends a little above the highest bar, and above 1/π, the peak of Sato and Tate's density.
        let top = 1.08 * heights.iter().fold(1.0 / PI, |most, &height| height.max(most));
        let x_axis = Axis { label: "a_p / √p".into(), range: -2.1..2.1, is_whole: false };
        let y_axis = Axis { label: "density".into(), range: 0.0..top, is_whole: false };
        let mut chart = Chart::new([560.0, 280.0], [x_axis, y_axis]);
        let edge = |k: usize| -2.0 + k as f64 * width;
        let bars = heights.iter().enumerate().map(|(k, &height)| (edge(k)..edge(k + 1), height));
        // The limit is drawn through the points x = 2 cos θ, where √(4 − x²) = 2 sin θ.
        let angles = (0..=120).map(|k| f64::from(k) / 120.0 * PI);
        match self.cm_discriminant {
            None => {
                chart.bars(bars, COLOURS[0], format!("{drawn} good primes"));
                let curve = angles.map(|angle| [2.0 * angle.cos(), angle.sin() / PI]);
                chart.line(curve, COLOURS[1], "Sato–Tate, the limit for a curve without CM".into());
            }
            Some(discriminant) => {
                let zeros = self.supersingular;
                chart.bars(
                    bars,
                    COLOURS[0],
                    format!("{drawn} good primes, without the {zeros} where a_p = 0"),
                );
                let curve = angles.map(|angle| [2.0 * angle.cos(), 0.5 / PI / angle.sin()]);
                let label =
                    format!("The arcsine law, the limit with CM (discriminant {discriminant})");
                // This density is infinite at both ends, so it is cut off at the top of the chart.
                chart.line(curve.filter(|&[_, y]| y <= top), COLOURS[1], label);
            }
        }
        chart
    }
}
