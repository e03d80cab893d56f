// Written by `cargo bench --no-default-features -F bench --bench refit`.
Rates([
    [0.00e0, 3.16e-3, 1.39e-3, 0.00e0, 0.00e0], // PrimeProduct, within 35%
    [4.24e-2, 8.28e-3, 1.28e-3, 0.00e0, 0.00e0], // BinaryProduct, within 13%
    [2.00e-1, 0.00e0, 6.22e-5, 0.00e0, 0.00e0], // SmallProduct, within 7%
    [2.89e-2, 0.00e0, 2.11e-3, 0.00e0, 3.64e-3], // ExtensionProduct, within 12%
    [8.65e-3, 0.00e0, 7.17e-3, 0.00e0, 0.00e0], // PrimeKey, within 24%
    [2.91e-3, 6.66e0, 0.00e0, 0.00e0, 0.00e0], // ExtensionKey, within 32%
    [3.38e-4, 0.00e0, 0.00e0, 0.00e0, 0.00e0], // Term, within 5%
    [0.00e0, 0.00e0, 2.88e0, 6.50e-1, 0.00e0], // ShortSquare, within 34%
    [0.00e0, 1.26e-1, 1.01e-4, 2.72e-3, 2.31e-3], // PrimeSquare, within 37%
    [2.84e-1, 0.00e0, 9.50e-4, 1.32e-3, 0.00e0], // PrimePowerStep, within 29%
    [0.00e0, 5.38e-2, 2.42e-3, 3.92e-3, 1.26e0], // ExtensionSquare, within 30%
    [5.75e2, 8.52e-2, 9.23e-2, 2.79e0, 0.00e0], // Lift, within 56%
])
