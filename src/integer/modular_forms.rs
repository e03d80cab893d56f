//! The q-expansions that the modular equations are built from.

/// The first `len` coefficients of ∏(1 − qⁿ) = Σ (−1)^k q^(k(3k ± 1)/2), Euler's pentagonal series.
pub(crate) fn euler_product(len: usize) -> Vec<i8> {
    let mut series = vec![0; len];
    for k in (0usize..).take_while(|k| (3 * k * k - k) / 2 < len) {
        for place in
            [(3 * k * k - k) / 2, (3 * k * k + k) / 2].into_iter().filter(|&place| place < len)
        {
            series[place] = if k % 2 == 0 { 1 } else { -1 };
        }
    }
    series
}

/// The first `len` coefficients of E₄ = 1 + 240 Σ σ₃(n) qⁿ.
pub(crate) fn e4_series(len: usize) -> Vec<i128> {
    divisor_series(240, 3, len)
}

/// The first `len` coefficients of E₆ = 1 − 504 Σ σ₅(n) qⁿ, for `len` below 2^23.
pub(crate) fn e6_series(len: usize) -> Vec<i128> {
    divisor_series(-504, 5, len)
}

fn divisor_series(factor: i128, power: u32, len: usize) -> Vec<i128> {
    let mut series: Vec<i128> = (0..len).map(|n| (n == 0).into()).collect();
    for d in 1..len {
        (d..len).step_by(d).for_each(|n| series[n] += factor * (d as i128).pow(power));
    }
    series
}
