// An estimate, not measured: the rates of the portable back end. A refit on such a processor replaces it.
Rates([
    [0.00e0, 3.36e-3, 1.20e-3, 0.00e0, 0.00e0], // PrimeProduct, within 36%
    [4.35e-2, 4.58e-2, 2.43e-2, 0.00e0, 0.00e0], // BinaryProduct, within 8%
    [8.15e-2, 1.52e-2, 2.28e-4, 0.00e0, 0.00e0], // SmallProduct, within 2%
    [2.82e-2, 0.00e0, 1.81e-3, 2.06e-3, 2.21e-3], // ExtensionProduct, within 10%
    [0.00e0, 5.82e-3, 8.53e-3, 0.00e0, 0.00e0], // PrimeKey, within 28%
    [1.81e-2, 6.15e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 21%
    [1.44e-3, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 8%
    [0.00e0, 0.00e0, 3.77e0, 6.71e-1, 0.00e0], // ShortSquare, within 30%
    [7.70e-1, 0.00e0, 1.41e-3, 6.13e-3, 7.21e-3], // PrimeSquare, within 32%
    [4.68e-1, 0.00e0, 1.15e-3, 0.00e0, 9.49e-3], // PrimePowerStep, within 34%
    [7.70e-1, 0.00e0, 1.41e-3, 6.13e-3, 7.21e-3], // ExtensionSquare, within 32%
    [4.68e-1, 0.00e0, 1.15e-3, 0.00e0, 9.49e-3], // ExtensionPowerStep, within 34%
    [0.00e0, 5.12e-3, 0.00e0, 2.05e-2, 0.00e0], // KroneckerSquare, within 110%
    [0.00e0, 2.60e-1, 1.48e-1, 7.86e0, 1.30e-1], // Lift, within 70%
])
