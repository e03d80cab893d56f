// Written by `cargo bench --no-default-features -F bench --bench refit`.
Rates([
    [0.00e0, 3.16e-3, 1.38e-3, 0.00e0, 0.00e0], // PrimeProduct, within 35%
    [3.95e-2, 1.01e-2, 9.82e-4, 0.00e0, 0.00e0], // BinaryProduct, within 13%
    [1.60e-1, 3.12e-3, 3.68e-5, 0.00e0, 0.00e0], // SmallProduct, within 3%
    [2.76e-2, 0.00e0, 2.22e-3, 2.49e-3, 2.88e-3], // ExtensionProduct, within 12%
    [5.53e-3, 5.72e-4, 2.03e-3, 0.00e0, 0.00e0], // PrimeKey, within 9%
    [0.00e0, 6.76e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 17%
    [1.83e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 1%
    [0.00e0, 0.00e0, 3.37e0, 6.99e-1, 0.00e0], // ShortSquare, within 27%
    [1.64e-1, 5.39e-2, 9.97e-5, 2.35e-3, 0.00e0], // PrimeSquare, within 40%
    [2.07e-1, 5.04e-2, 4.10e-4, 7.85e-4, 0.00e0], // PrimePowerStep, within 31%
    [4.04e-1, 5.73e-2, 2.49e-3, 1.80e-4, 2.46e0], // ExtensionSquare, within 45%
    [5.33e2, 5.90e-2, 5.20e-2, 2.27e0, 0.00e0], // Lift, within 64%
])
