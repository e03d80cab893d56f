// Written by `cargo bench --no-default-features -F bench --bench refit`.
Rates([
    [0.00e0, 3.54e-3, 1.26e-3, 0.00e0, 0.00e0], // PrimeProduct, within 35%
    [2.93e-2, 0.00e0, 1.78e-3, 0.00e0, 0.00e0], // BinaryProduct, within 1%
    [1.66e-1, 0.00e0, 2.05e-5, 0.00e0, 0.00e0], // SmallProduct, within 17%
    [0.00e0, 0.00e0, 0.00e0, 1.51e-2, 5.86e-4], // ExtensionProduct, within 16%
    [9.01e-3, 2.63e-3, 4.90e-3, 0.00e0, 0.00e0], // PrimeKey, within 11%
    [1.65e-3, 6.36e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 16%
    [3.60e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 1%
    [0.00e0, 0.00e0, 3.16e0, 6.06e-1, 0.00e0], // ShortSquare, within 27%
    [4.20e-1, 2.20e-2, 5.71e-4, 1.77e-3, 2.27e-3], // PrimeSquare, within 29%
    [3.87e-1, 2.49e-2, 5.27e-4, 1.12e-3, 8.34e-4], // PrimePowerStep, within 20%
    [1.14e0, 9.07e-2, 4.28e-3, 1.51e-3, 1.67e-3], // ExtensionSquare, within 37%
    [5.81e-1, 6.21e-2, 1.60e-3, 1.81e-3, 9.16e-4], // ExtensionPowerStep, within 26%
    [0.00e0, 0.00e0, 0.00e0, 4.85e-5, 7.63e0], // KroneckerSquare, within 84%
    [9.58e1, 0.00e0, 0.00e0, 3.66e0, 0.00e0], // GenusZeroLift, within 38%
    [5.34e2, 1.89e0, 6.22e-2, 1.11e1, 0.00e0], // Lift, within 24%
])
