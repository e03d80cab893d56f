// The rates of one vector back end, which this file is named after. From them the planner estimates times.
//
// Each row is for one operation: the `Formula` in `../model.rs` that is named beside it. There the time of the
// operation is a sum of five terms that depend on its size, and the row has the microseconds for one unit of each term.
// For example, `PrimeProduct` has the terms 1, w and w² for a prime of w words, so a row [a, b, c, 0, 0] says that a
// product mod that prime takes a + bw + cw² microseconds. A rate is 0 if its term is unused or did not help the fit.
//
// These numbers are estimates from the portable back end on x86, and have not been measured on ARM.
// To replace them, run `cargo bench --no-default-features -F bench --bench refit` on such a processor.
Rates([
    [0.00e0, 3.55e-3, 1.25e-3, 0.00e0, 0.00e0], // PrimeProduct
    [4.10e-2, 5.68e-2, 2.48e-2, 0.00e0, 0.00e0], // BinaryProduct
    [2.65e-1, 0.00e0, 2.52e-5, 0.00e0, 0.00e0], // SmallProduct
    [0.00e0, 0.00e0, 0.00e0, 1.53e-2, 5.78e-4], // ExtensionProduct
    [0.00e0, 6.85e-3, 9.12e-3, 0.00e0, 0.00e0], // PrimeKey
    [0.00e0, 6.69e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey
    [1.06e-3, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term
    [0.00e0, 0.00e0, 3.21e0, 6.01e-1, 0.00e0], // ShortSquare
    [5.58e-2, 0.00e0, 1.28e-3, 0.00e0, 1.63e-2], // PrimeSquare
    [7.91e-1, 0.00e0, 1.69e-3, 0.00e0, 7.83e-3], // PrimePowerStep
    [2.58e0, 5.58e-2, 1.65e-2, 5.09e-3, 5.87e-3], // ExtensionSquare
    [1.52e0, 0.00e0, 1.00e-2, 3.80e-3, 3.75e-3], // ExtensionPowerStep
    [0.00e0, 0.00e0, 0.00e0, 1.04e-3, 0.00e0], // KroneckerSquare
    [8.09e1, 0.00e0, 0.00e0, 7.90e0, 7.45e-1], // GenusZeroLift
    [5.84e2, 5.66e0, 2.19e-1, 2.52e1, 0.00e0], // ClassicalLift
])
