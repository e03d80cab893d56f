//! `schoof` beside PARI/GP on the same random curves: `cargo bench --bench pari [FILTER]`.
//!
//! Both run on one thread, in turn, for some rounds with new curves in each. Times are means of processor time, where the
//! system tells it. PARI is timed from inside, so it
//! has its start-up for free; `schoof` is timed as a whole process. The orders must agree.
//! With no filter it takes about 15 minutes, and rewrites the plot in `docs/`.

mod gp;
mod plot;

use gp::gp;
use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

const BINARY: &str = env!("CARGO_BIN_EXE_schoof");

/// A curve with no rational torsion and no CM.
const TRACED: &str = "0,0,1,-7,6";

#[derive(Clone, Copy)]
enum Work {
    /// Random curves, each over a prime of its own with so many bits.
    Count(u32),
    /// Such curves on one of our back ends.
    CountOn(u32, &'static str),
    /// `--algorithm schoof`, against PARI computing only x^p mod ψ_l for the same l.
    Schoof(u32),
    /// Random curves over one field p^n.
    Field(&'static str, u32),
    /// One curve over Q, at the primes from this power of two on.
    Traces(u32),
}

/// The work, the number of curves in a round, and the number of rounds.
const RACES: [(Work, usize, usize); 30] = [
    (Work::Count(32), 10_000, 3),
    (Work::Count(48), 2000, 3),
    (Work::Count(64), 500, 3),
    (Work::Count(128), 50, 3),
    (Work::Count(192), 10, 4),
    (Work::Count(256), 10, 4),
    (Work::CountOn(256, "avx2"), 10, 4),
    (Work::CountOn(256, "portable"), 10, 4),
    (Work::Count(384), 4, 4),
    (Work::CountOn(384, "avx2"), 4, 4),
    (Work::Count(521), 2, 4),
    (Work::CountOn(521, "avx2"), 2, 4),
    (Work::Schoof(128), 1, 4),
    (Work::Field("2", 17), 3000, 3),
    (Work::Field("2", 30), 1000, 3),
    (Work::Field("2", 163), 1, 20),
    (Work::Field("2", 283), 20, 5),
    (Work::Field("2", 571), 8, 3),
    (Work::Field("3", 11), 3000, 3),
    (Work::Field("3", 17), 1000, 3),
    (Work::Field("3", 97), 20, 5),
    (Work::Field("3", 97), 1, 20),
    (Work::Field("7", 53), 20, 5),
    (Work::Field("1009", 2), 3000, 3),
    (Work::Field("1009", 19), 3, 3),
    (Work::Field("(2^61-1)", 3), 6, 3),
    (Work::Field("(2^127-1)", 2), 3, 3),
    (Work::Field("(2^31-1)", 8), 3, 3),
    (Work::Traces(22), 100_000, 3),
    (Work::Traces(40), 10_000, 3),
];

impl Work {
    fn label(self) -> String {
        match self {
            Self::Count(bits) => format!("{bits}-bit p"),
            Self::CountOn(bits, backend) => format!("{bits}-bit p, {backend} back end"),
            Self::Schoof(bits) => format!("{bits}-bit p, `--algorithm schoof`"),
            Self::Field(p, n) => format!("q = {p}^{n}"),
            Self::Traces(bits) => format!("`traces`, for each p from 2^{bits} on"),
        }
    }

    /// A program for gp that prints the curves as JSON, then its milliseconds, then their orders.
    fn program(self, curves: usize, seed: usize) -> String {
        let (field, modulus) = match self {
            Self::Traces(bits) => {
                return format!(
                    r#"p = 2^{bits} + {seed} * 10^6; P = vector({curves}, i, p = nextprime(p + 1)); E = ellinit([{TRACED}]);
                    for (i = 1, #P, print(P[i])); T = getabstime(); N = [ellap(E, p) | p <- P]; print(getabstime() - T);
                    for (i = 1, #P, print(P[i], " ", N[i]));
                    "#
                );
            }
            Self::Field(p, n) => {
                (format!("ffgen([{p}, {n}], 'z)"), r#"",\"modulus\":\"", G[i].mod, "\"","#)
            }
            Self::Count(bits) | Self::CountOn(bits, _) | Self::Schoof(bits) => {
                (format!("Mod(1, randomprime([2^{}, 2^{bits}]))", bits - 1), "")
            }
        };
        let p = if modulus.is_empty() { "G[i].mod" } else { "G[i].p" };
        let count = "N = [ellcard(ellinit(c)) | c <- C];";
        let powers = "for (i = 1, #C, E = ellinit(C[i]); M = 2; \
            forprime (l = 3, oo, if (M^2 > 16 * E.p, break); M *= l; Mod('x, elldivpol(E, l))^E.p));";
        let (timed, after) = match self {
            Self::Schoof(_) => (powers, count),
            _ => (count, ""),
        };
        let coefficients = if modulus.is_empty() { 2 } else { 5 };
        format!(
            r#"setrand({seed}); G = vector({curves}, i, {field}); C = vector({curves});
            for (i = 1, #C, until (#ellinit(C[i]), C[i] = vector({coefficients}, k, random(G[i]))));
            for (i = 1, #C, print("{{\"p\":\"", {p}, "\"", {modulus} ",\"ainvs\":", [Str(lift(x)) | x <- C[i]], "}}"));
            T = getabstime(); {timed} print(getabstime() - T); {after} for (i = 1, #N, print(N[i]));
            "#
        )
    }

    fn command(self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        match self {
            Self::CountOn(_, backend) => command.env("SCHOOF_BACKEND", backend),
            Self::Schoof(_) => command.args(["--algorithm", "schoof"]),
            _ => &mut command,
        };
        command
    }
}

/// The orders, the seconds, and the peak memory in megabytes where the system tells it.
fn ours(work: Work, curves: &[String]) -> (Vec<String>, f64, Option<f64>) {
    let (arguments, text) = match (work, curves) {
        (Work::Traces(_), [from, .., to]) => {
            (vec!["traces", "--ainvs", TRACED, "--from", from, "--to", to], String::new())
        }
        _ => (vec!["count"], curves.join("\n") + "\n"),
    };
    let start = Instant::now();
    let mut child = work.command(&arguments).args(["--threads", "1"]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // The input stays open, so that the process is still there to be measured.
    let writer = std::thread::spawn(move || input.write_all(text.as_bytes()).map(|()| input));
    let output = BufReader::new(child.stdout.take().unwrap());
    let orders = output.lines().take(curves.len()).map(Result::unwrap).collect();
    let elapsed = start.elapsed().as_secs_f64();
    let about_it = |file: &str| {
        std::fs::read_to_string(format!("/proc/{}/{file}", child.id())).unwrap_or_default()
    };
    // The first number is the nanoseconds that the main thread has run. With `--threads 1` that does all the work.
    let nanoseconds =
        about_it("schedstat").split(' ').next().and_then(|word| word.parse::<f64>().ok());
    let seconds = nanoseconds.filter(|&time| time > 0.0).map_or(elapsed, |time| time / 1e9);
    let status = about_it("status");
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<f64>().ok()
    });
    drop(writer.join());
    assert!(child.wait().unwrap().success());
    (orders, seconds, peak.map(|kilobytes| kilobytes / 1024.0))
}

/// It names the back end, and fails if the processor lacks it.
fn version(work: Work) -> Option<String> {
    let output = work.command(&["--version"]).stderr(Stdio::null()).output().unwrap();
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}

fn time(seconds: f64) -> String {
    let (value, unit) = match seconds {
        ..1e-4 => (seconds * 1e6, "µs"),
        ..1.0 => (seconds * 1e3, "ms"),
        _ => (seconds, "s"),
    };
    format!("{value:.*} {unit}", (1.0 - value.log10().floor()).max(0.0) as usize)
}

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with("--"));
    let own_version = version(Work::Count(0)).unwrap();
    println!("{own_version}, PARI/GP {}\n", gp("print(strjoin(version()[1..3], \".\"))\n")[0]);
    println!(
        "| Work | Curves | PARI | schoof | Ratio | Peak memory |\n| --- | ---: | ---: | ---: | ---: | ---: |"
    );
    let mut our_points = Vec::new();
    let mut their_points = Vec::new();
    // The rows for other back ends share PARI's run.
    let mut answers = HashMap::new();
    for (work, curves, rounds) in RACES {
        // A back end has a row of its own if the processor has it, and would not choose it.
        let is_idle = matches!(work, Work::CountOn(..))
            && version(work).is_none_or(|forced| forced == own_version);
        if is_idle || filter.as_ref().is_some_and(|filter| !work.label().contains(filter)) {
            continue;
        }
        let mut theirs = 0.0;
        let mut mine = 0.0;
        let mut memory = None::<f64>;
        let total = curves * rounds;
        for seed in 1..=rounds {
            let lines =
                answers.entry(work.program(curves, seed)).or_insert_with_key(|program| gp(program));
            let (orders, seconds, peak) = ours(work, &lines[..curves]);
            assert!(orders == lines[curves + 1..], "the orders differ for {}", work.label());
            theirs += lines[curves].parse::<f64>().unwrap() / 1e3 / total as f64;
            mine += seconds / total as f64;
            memory = memory.into_iter().chain(peak).reduce(f64::max);
        }
        let memory = memory.map_or("–".into(), |megabytes| format!("{megabytes:.0} MB"));
        println!(
            "| {} | {rounds} × {curves} | {} | {} | {:.1}× | {memory} |",
            work.label(),
            time(theirs),
            time(mine),
            theirs / mine
        );
        if let Work::Count(bits) = work {
            our_points.push((bits, mine));
            their_points.push((bits, theirs));
        }
    }
    if filter.is_none() {
        std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/docs/speed.svg"),
            plot::svg(&our_points, &their_points),
        )
        .unwrap();
    }
}
