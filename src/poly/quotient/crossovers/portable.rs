// The crossovers of one vector back end, which this file is named after. A crossover is the largest degree of a
// polynomial h at which scalar code computes a power mod h faster than vector code does. It depends on the field,
// so there is one for each kind of field. `short_degree` in `../power.rs` reads them.
//
// Measured and written by `cargo bench --no-default-features -F bench --bench refit`.
[
    32, // Prime fields of up to 64 bits
    29, // Prime fields of up to 128 bits
    15, // Prime fields of up to 256 bits
    9, // Larger prime fields, and all extension fields
]
