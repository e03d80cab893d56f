//! Under a limit on memory, a count gives its order or is refused. It never aborts.

use crate::{Run, shell};

fn limited(limit: &str, arguments: &str) -> Run {
    Run::of(shell(&format!("ulimit {limit}; schoof {arguments}"), ".".as_ref()), "")
}

#[test]
fn what_cannot_fit_is_refused_with_its_estimate() {
    for limit in ["-v 500000", "-d 500000"] {
        let run = limited(limit, "count --p 2^4096-2549 --a 2 --b 3 --timeout 100h");
        assert!(run.code == 2 && run.err.contains("GB"), "{run:?}");
    }
}

/// Without the limit the table would take 55 MB. The order is PARI's.
#[test]
fn baby_steps_make_do_with_a_smaller_table() {
    let run = limited("-d 30000", "count --p 2^85-19 --a 2 --b 3 --algorithm bsgs");
    assert_eq!(run.ok(), "38685626227668780325223754");
}

/// The orders are the published ones.
#[test]
fn under_each_limit_a_count_is_right_or_refused() {
    let counts = [
        ("P-256", "115792089210356248762697446949407573529996955224135760342422259061068512044369"),
        ("secp112r1 --algorithm schoof", "4451685225093714776491891542548933"),
        ("B-163", "11692013098647223345629484885752781378513686403174"),
    ];
    let mut refusals = 0;
    for (arguments, order) in counts {
        for megabytes in [5, 7, 10, 40] {
            let run =
                limited(&format!("-d {megabytes}000"), &format!("count {arguments} --threads 2"));
            if run.code == 2 && run.err.contains("of memory") && megabytes < 40 {
                refusals += 1;
            } else {
                assert_eq!(run.ok(), order, "{arguments} in {megabytes} MB");
            }
        }
    }
    assert!(refusals > 0);
}

#[test]
fn lists_of_points_and_of_giant_steps_that_cannot_fit_are_refused() {
    for (limit, arguments) in [
        ("-d 100000", "points 16000057 2 3"),
        ("-d 9000", "points 1000003 2 3"),
        ("-d 16000", "count --p 2^100-15 --a 1 --b 5 --algorithm bsgs --threads 1"),
    ] {
        let run = limited(limit, arguments);
        assert!(run.code == 2 && run.err.contains("of memory"), "{run:?}");
    }
}

#[test]
fn steps_that_cannot_fit_are_refused() {
    for (limit, arguments) in [
        ("-d 24000", "2^127-1 3 8 --format json --threads 1"),
        ("-d 10000", "2^127-1 3 8 --threads 1"),
        ("-d 24000", "2^127-1 3 8 --ell 41,43,47,53,59 --format csv"),
        ("-d 60000", "2^192-2^64-1 3 8 --format json --threads 2"),
    ] {
        let run = limited(limit, &format!("count -vv {arguments}"));
        assert!(run.code == 2 && run.err.contains("of memory"), "{run:?}");
    }
}

/// The last row is PARI's.
#[test]
fn traces_take_fewer_primes_at_a_time() {
    for (limit, threads) in [("-d 6000", 1), ("-d 16000", 4)] {
        let arguments = format!("traces --ainvs 0,0,1,-7,6 --to 1e6 --threads {threads}");
        assert_eq!(limited(limit, &arguments).ok().lines().last(), Some("999983 1147"));
    }
}

#[test]
fn a_script_that_cannot_fit_is_refused() {
    for (limit, lines) in [("-d 12000", 20_000), ("-d 64000", 200_000), ("-d 12000", 3_000_000)] {
        let script = "v = 1\n".repeat(lines) + "E = EllipticCurve(GF(97), [2, 3])\n";
        let run = Run::of(shell(&format!("ulimit {limit}; schoof count"), ".".as_ref()), script);
        assert!(run.code == 2 && run.err.contains("of memory"), "{run:?}");
    }
}

/// The order is PARI's.
#[test]
fn a_batch_under_a_title_needs_no_room_for_a_script() {
    const CURVES: usize = 2000;
    let comment = format!("# {}\n", "-".repeat(70));
    let batch =
        format!("Some curves\nfor a test.\n{}", format!("97 2 3\n{comment}").repeat(CURVES));
    let run = Run::of(shell("ulimit -d 12000; schoof count", ".".as_ref()), batch);
    assert_eq!(run.ok(), ["100"; CURVES].join("\n"));
}

#[test]
fn a_plot_takes_little_memory_beside_its_points() {
    assert_eq!(limited("-d 20000", "points 1000003 2 3 --plot /dev/null >/dev/null").ok(), "");
}

/// The order is PARI's.
#[test]
fn a_batch_starts_only_the_threads_that_fit() {
    const CURVES: usize = 20;
    let batch = "2^127-1 3 5\n".repeat(CURVES);
    for limit in ["-d 10000", "-d 16000", "-v 60000", "-v 150000", "-v 500000"] {
        for flags in ["--threads 4", "--threads 4 --timeout 1h"] {
            let script = format!("ulimit {limit}; schoof count {flags}");
            let orders = Run::of(shell(&script, ".".as_ref()), batch.clone()).ok();
            assert_eq!(
                orders,
                ["170141183460469231722712300949342487166"; CURVES].join("\n"),
                "{script}"
            );
        }
    }
}

#[test]
fn a_timeout_holds_with_no_room_for_a_timer() {
    for arguments in
        ["generate --bits 256 --twist --seed 01", "traces [0,0,1,-1,0] --to 1e12 --summary"]
    {
        let run = limited("-v 100000", &format!("{arguments} --timeout 50ms"));
        assert!(run.code == 3 && run.err.contains("stopped"), "{run:?}");
    }
}
