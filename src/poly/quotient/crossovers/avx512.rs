// The crossovers of one vector back end, which this file is named after. A crossover is the largest degree of a
// polynomial h at which scalar code computes a power mod h faster than vector code does. It depends on the field,
// so there is one for each kind of field. `short_degree` in `../power.rs` reads them.
//
// These numbers were measured with AVX-512 on an earlier version of the code.
// To replace them, run `cargo bench --no-default-features -F bench --bench refit` on such a processor.
[
    12, // Prime fields of up to 64 bits
    6, // Prime fields of up to 128 bits
    4, // Prime fields of up to 256 bits
    3, // Larger prime fields, and all extension fields
]
