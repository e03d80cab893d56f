// An estimate, not measured: the rates of the portable back end. A refit on such a processor replaces it.
Rates([
    [0.00e0, 3.34e-3, 1.11e-3, 0.00e0, 0.00e0], // PrimeProduct, within 36%
    [4.16e-2, 4.64e-2, 2.31e-2, 0.00e0, 0.00e0], // BinaryProduct, within 8%
    [4.77e-1, 3.71e-3, 1.78e-4, 0.00e0, 0.00e0], // SmallProduct, within 19%
    [3.60e-3, 0.00e0, 0.00e0, 1.25e-2, 5.95e-4], // ExtensionProduct, within 17%
    [0.00e0, 5.96e-3, 7.98e-3, 0.00e0, 0.00e0], // PrimeKey, within 27%
    [2.36e-2, 5.80e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 23%
    [9.42e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 2%
    [0.00e0, 0.00e0, 2.86e0, 6.12e-1, 0.00e0], // ShortSquare, within 20%
    [2.50e-1, 0.00e0, 1.26e-3, 4.25e-3, 8.27e-3], // PrimeSquare, within 22%
    [4.47e-1, 0.00e0, 1.36e-3, 0.00e0, 7.33e-3], // PrimePowerStep, within 28%
    [1.93e0, 3.01e-2, 1.44e-2, 4.47e-3, 5.30e-3], // ExtensionSquare, within 43%
    [9.33e-1, 0.00e0, 8.21e-3, 3.80e-3, 3.25e-3], // ExtensionPowerStep, within 43%
    [0.00e0, 0.00e0, 0.00e0, 0.00e0, 9.86e0], // KroneckerSquare, within 87%
    [1.00e2, 2.00e0, 1.00e0, 1.00e0, 0.00e0], // GenusZeroLift
    [0.00e0, 2.67e-1, 1.30e-1, 7.20e0, 0.00e0], // Lift, within 53%
])
