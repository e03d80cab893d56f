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
    [0.00e0, 3.21e-3, 1.12e-3, 0.00e0, 0.00e0], // PrimeProduct, within 36%
    [3.81e-2, 6.52e-3, 1.15e-3, 0.00e0, 0.00e0], // BinaryProduct, within 16%
    [1.38e-1, 1.08e-3, 1.90e-5, 0.00e0, 0.00e0], // SmallProduct, within 2%
    [3.65e-3, 0.00e0, 0.00e0, 1.25e-2, 6.27e-4], // ExtensionProduct, within 17%
    [3.70e-3, 2.45e-3, 1.45e-3, 0.00e0, 0.00e0], // PrimeKey, within 11%
    [1.07e-2, 6.22e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 20%
    [1.38e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 1%
    [0.00e0, 0.00e0, 2.92e0, 6.26e-1, 0.00e0], // ShortSquare, within 19%
    [1.42e-1, 4.34e-2, 1.36e-4, 1.83e-3, 0.00e0], // PrimeSquare, within 27%
    [1.86e-1, 3.47e-2, 2.15e-4, 8.10e-4, 0.00e0], // PrimePowerStep, within 26%
    [4.80e-1, 5.80e-2, 1.14e-3, 1.37e-3, 6.69e-4], // ExtensionSquare, within 36%
    [2.26e-1, 5.46e-2, 3.62e-4, 1.04e-3, 3.41e-4], // ExtensionPowerStep, within 23%
    [0.00e0, 0.00e0, 0.00e0, 4.90e-5, 6.21e0], // KroneckerSquare, within 73%
    [9.58e1, 0.00e0, 0.00e0, 2.75e0, 0.00e0], // GenusZeroLift, estimated from avx2
    [5.34e2, 1.42e0, 4.67e-2, 8.33e0, 0.00e0], // ClassicalLift, estimated from avx2
])
