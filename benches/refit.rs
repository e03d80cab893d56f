//! Measures the basic operations on each back end that this processor has, and rewrites the tables of crossovers
//! and of rates: `cargo bench --no-default-features -F bench --bench refit`. Run it on a quiet machine.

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
        let tables = [
            ("poly/quotient/crossovers", schoof::bench::refit_crossovers()),
            ("count/cost/rates", schoof::bench::refit_rates()),
        ];
        for (folder, table) in tables {
            let path = format!("src/{folder}/{name}.rs");
            println!("{path}\n{table}");
            std::fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), table)?;
        }
    }
    Ok(())
}
