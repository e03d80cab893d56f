// Written by `cargo bench --no-default-features -F bench --bench refit`.
[32, 29, 15, 9]
