//! Sliding-window exponentiation as a list of steps, for whatever is to be raised to a power.

use num_bigint::BigUint;

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Square,
    /// Multiply by base^(2i + 1).
    Multiply(usize),
}

/// Start from base^(2·`first` + 1) and take the steps.
pub(crate) struct Windows {
    /// How many of base, base³, base⁵, … the steps use.
    pub odd_powers: usize,
    pub first: usize,
    pub steps: Vec<Step>,
}

impl Windows {
    /// For an exponent above 0.
    pub fn of(exponent: &BigUint) -> Self {
        let bits = exponent.bits();
        // A width w takes 2^(w−1) products for the table, and then one for every w + 1 bits.
        let width = (1..=6).min_by_key(|w| (1 << (w - 1)) + bits / (w + 1)).unwrap_or(1);
        let mut windows =
            Self { odd_powers: 1, first: 0, steps: Vec::with_capacity(2 * bits as usize) };
        let mut top = bits;
        while top > 0 {
            if !exponent.bit(top - 1) {
                windows.steps.push(Step::Square);
                top -= 1;
                continue;
            }
            let low =
                (top.saturating_sub(width)..top).find(|&i| exponent.bit(i)).unwrap_or(top - 1);
            let index = (low + 1..top).rev().fold(0, |v, i| 2 * v + usize::from(exponent.bit(i)));
            windows.odd_powers = windows.odd_powers.max(index + 1);
            if top == bits {
                windows.first = index;
            } else {
                windows.steps.extend((low..top).map(|_| Step::Square));
                windows.steps.push(Step::Multiply(index));
            }
            top = low;
        }
        windows
    }
}
