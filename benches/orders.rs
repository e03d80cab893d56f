//! Curves of a given order, searches for a divisor, and isogenies, at 256 bits on one thread: `cargo bench --bench orders`.
//! It needs `gp`, which draws the inputs and is the measure for class polynomials.

#[path = "pari/gp.rs"]
mod gp;

use gp::gp;
use std::process::{Command, Stdio};
use std::time::Instant;

/// The largest class numbers between 900,000 and 10^6 for the hardest classes of D, and some smaller cases.
const DISCRIMINANTS: [i64; 9] =
    [-191, -1019, -15991, -137507, -906099, -960671, -989364, -992631, -998819];

/// The whole process, in seconds.
fn time(arguments: &str) -> f64 {
    let mut command = Command::new(env!("CARGO_BIN_EXE_schoof"));
    command
        .args(arguments.split(' '))
        .args(["--threads", "1"])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let start = Instant::now();
    let code = command.status().unwrap().code();
    // Only `isogenies` may find nothing.
    assert!(
        code == Some(0) || code == Some(1) && arguments.starts_with("isogenies"),
        "{arguments}"
    );
    start.elapsed().as_secs_f64()
}

/// Each run has a random prime of its own.
fn row(name: &str, runs: usize, arguments: impl Fn(&str) -> String) {
    let primes =
        gp(&format!("setrand(1); for (i = 1, {runs}, print(randomprime([2^255, 2^256])))\n"));
    let times: Vec<f64> = primes.iter().map(|prime| time(&arguments(prime))).collect();
    let (mean, most) =
        (times.iter().sum::<f64>() / runs as f64, times.iter().copied().fold(0.0, f64::max));
    println!("| {name} | {runs} | {mean:.2} s | {most:.2} s |");
}

fn main() {
    println!("| Work | Runs | Mean | Longest |\n| --- | ---: | ---: | ---: |");
    row("`generate --order` for a prime", 40, |n| format!("generate --order {n}"));
    row("`search --divisor 2^16`", 10, |p| format!("search --p {p} --a -3 --divisor 2^16"));
    row("`isogenies --ell 101`", 20, |p| format!("isogenies --p {p} --a -3 --b 5 --ell 101"));

    println!(
        "\n| D | Class number | PARI | schoof | Ratio |\n| ---: | ---: | ---: | ---: | ---: |"
    );
    for d in DISCRIMINANTS {
        // An odd trace is the harder case, where D allows one.
        let lines = gp(&format!(
            "setrand(1); D = {d};
            until (n % 4 == 0 && isprime(n / 4) && t % 2 == (D % 8 == 5), t = random(2^128); n = t^2 - D * random(2^128 \\ sqrtint(-D))^2);
            p = n / 4; print(\"generate --p \", p, \" --order \", p + 1 - t); print(qfbclassno(D));
            start = getabstime(); roots = polrootsmod(polclass(D), p); print(getabstime() - start)\n"
        ));
        let (ours, theirs) = (time(&lines[0]), lines[2].parse::<f64>().unwrap() / 1e3);
        println!(
            "| −{} | {} | {theirs:.3} s | {ours:.3} s | {:.1}× |",
            -d,
            lines[1],
            theirs / ours
        );
    }
}
