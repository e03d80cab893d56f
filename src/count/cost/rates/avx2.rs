// The rates of one vector back end, which this file is named after. From them the planner estimates times.
//
// Each row is for one operation: the `Formula` in `../model.rs` that is named beside it. There the time of the
// operation is a sum of five terms that depend on its size, and the row has the microseconds for one unit of each term.
// For example, `PrimeProduct` has the terms 1, w and w² for a prime of w words, so a row [a, b, c, 0, 0] says that a
// product mod that prime takes a + bw + cw² microseconds. A rate is 0 if its term is unused or did not help the fit.
// "Within" gives the worst error of the formula on the operations that were timed.
//
// Measured and written by `cargo bench --no-default-features -F bench --bench refit`.
Rates([
    [0.00e0, 3.22e-3, 1.10e-3, 0.00e0, 0.00e0], // PrimeProduct, within 36%
    [2.93e-2, 0.00e0, 1.78e-3, 0.00e0, 0.00e0], // BinaryProduct, within 1%
    [1.24e-1, 1.56e-3, 2.40e-5, 0.00e0, 0.00e0], // SmallProduct, within 5%
    [3.35e-3, 0.00e0, 0.00e0, 1.25e-2, 6.32e-4], // ExtensionProduct, within 17%
    [6.18e-3, 4.35e-3, 3.73e-3, 0.00e0, 0.00e0], // PrimeKey, within 7%
    [1.44e-2, 6.06e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 21%
    [3.02e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 1%
    [0.00e0, 0.00e0, 2.93e0, 6.22e-1, 0.00e0], // ShortSquare, within 20%
    [2.48e-1, 0.00e0, 3.84e-4, 5.16e-4, 2.76e-3], // PrimeSquare, within 20%
    [3.36e-1, 1.76e-2, 4.96e-4, 1.33e-3, 1.66e-4], // PrimePowerStep, within 16%
    [7.58e-1, 5.48e-2, 3.39e-3, 1.23e-3, 1.40e-3], // ExtensionSquare, within 37%
    [3.84e-1, 4.89e-2, 1.16e-3, 1.57e-3, 7.26e-4], // ExtensionPowerStep, within 28%
    [0.00e0, 0.00e0, 0.00e0, 6.68e-5, 5.60e0], // KroneckerSquare, within 80%
    [9.58e1, 0.00e0, 0.00e0, 3.66e0, 0.00e0], // GenusZeroLift, within 38%
    [5.34e2, 1.89e0, 6.22e-2, 1.11e1, 0.00e0], // ClassicalLift, within 24%
])
