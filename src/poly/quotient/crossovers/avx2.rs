// Written by `cargo bench --no-default-features -F bench --bench refit`.
[15, 6, 5, 5]
