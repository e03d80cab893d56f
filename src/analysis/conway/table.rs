//! The fields for which Conway's polynomial has been published.

use crate::integer::is_prime;

/// Whether Frank Lübeck's table, which Sage and Magma use, surely has the polynomial for F_p^n.
///
/// The table also has a few fields of high degree over small primes for which this returns false.
pub(crate) fn is_tabulated(p: u64, n: u32) -> bool {
    // The table has every degree up to `all`, every prime degree up to `primes`, and the degrees in `others`.
    let (all, primes, others): (u32, u32, &[u32]) = match p {
        2 => (
            92,
            409,
            &[
                95, 96, 98, 100, 102, 108, 110, 114, 115, 119, 120, 121, 125, 126, 132, 133, 143,
                150,
            ],
        ),
        3 => (57, 263, &[60, 65, 66, 72, 77, 85, 91, 121, 169]),
        5 => (31, 251, &[33, 35, 36, 39, 42, 49, 55, 121]),
        7 => (31, 199, &[35, 36, 42, 49]),
        11 => (25, 197, &[27, 30, 35, 49]),
        13 => (21, 163, &[24, 25, 27, 30, 49]),
        17 | 19 => (21, 103, &[24, 25, 30, 49]),
        23..=31 => (19, 83, &[25]),
        37..=67 => (15, 73, &[18, 25]),
        71..=73 => (13, 73, &[15, 25]),
        79..=97 => (13, 73, &[25]),
        101..=257 => (13, 47, &[]),
        263..=293 => (12, 0, &[]),
        307..=997 => (9, 0, &[]),
        2689 | 2797 | 2833 | 3019 | 3163 | 3209 | 3331 | 3371..=10_993 => (6, 0, &[]),
        1009..=3361 => (7, 0, &[9]),
        11_003..=109_987 => (4, 0, &[]),
        _ => (1, 0, &[]),
    };
    n <= all || (n <= primes && is_prime(&n.into())) || others.contains(&n)
}
