//! Measures the basic operations on each back end that this processor has, and rewrites the tables in
//! `src/count/cost/rates/`: `cargo bench --no-default-features -F bench --bench refit`. Run it on a quiet machine.

use std::error::Error;
use std::path::Path;
use std::process::Command;

const VARIABLE: &str = "SCHOOF_BACKEND";

fn main() -> Result<(), Box<dyn Error>> {
    // A process keeps to one back end, so each gets its own.
    if std::env::var_os(VARIABLE).is_none() {
        for name in ["portable", "avx2", "avx512", "neon"] {
            let status = Command::new(std::env::current_exe()?).env(VARIABLE, name).status()?;
            if !status.success() {
                return Err(format!("the refit for {name} failed").into());
            }
        }
    } else if let Ok(name) = schoof::backend() {
        let table = schoof::bench::refit();
        println!("{name}\n{table}");
        std::fs::write(
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("src/count/cost/rates/{name}.rs")),
            table,
        )?;
    }
    Ok(())
}
