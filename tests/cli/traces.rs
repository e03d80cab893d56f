//! `schoof traces`. The expected values are by enumeration, or PARI's.

use crate::*;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

fn primes(end: u64) -> impl Iterator<Item = u64> {
    (2..end).filter(|n| (2..=n.isqrt()).all(|d| n % d != 0))
}

#[test]
fn traces_agree_with_enumeration_on_every_back_end() {
    // The last two have CM.
    for (a, b) in [(2, 3), (0, 7), (5, 0)] {
        let row = |p| Some(format!("{p} {}", (p + 1) as i64 - enumerate(p, a, b)? as i64));
        let expected: Vec<_> = primes(5000).skip(5).filter_map(row).collect();
        for backend in backends() {
            let mut traces = command(&format!("traces --a {a} --b {b} --from 13 --to 5000"));
            traces.env("SCHOOF_BACKEND", backend);
            assert_eq!(Run::of(traces, "").ok(), expected.join("\n"), "{backend}");
        }
    }
}

#[test]
fn every_model_of_a_curve_has_the_same_rows_at_the_bad_primes_too() {
    let rows =
        "p,trace,reduction\n2,-1,nonsplit\n3,-2,good\n5,0,good\n7,1,split\n11,0,good\n13,-4,good";
    // The curve 14a1, and then with x and y scaled by u = 6, 1/2 and 1/35.
    for model in
        ["1,0,1,4,-6", "6,0,6^3,4*6^4,-6^7", "1/2,0,1/8,1/4,-3/32", "1/35,0,1/35^3,4/35^4,-6/35^6"]
    {
        assert_eq!(
            schoof(&format!("traces --ainvs {model} --to 13 --format csv")).ok(),
            rows,
            "{model}"
        );
    }
    assert_eq!(
        schoof("traces --a 0 --b 1 --to 3 --format json").objects()[1]["reduction"],
        "additive"
    );
}

#[test]
fn there_is_no_seam_where_the_lanes_end() {
    let rows = "281474976710591 -22317819\n281474976710597 -476916\n281474976710677 -24786308\n281474976710717 -17470197";
    assert_eq!(schoof("traces --a 1 --b 1 --from 2^48-65 --to 2^48+61").ok(), rows);
}

#[test]
fn the_summary_is_the_same_on_any_number_of_threads() {
    for threads in [1, 3] {
        let summary = json(&format!("traces [0,0,1,-7,6] --to 1e5 --summary --threads {threads}"));
        let figures =
            ["primes", "sum", "supersingular"].map(|key| summary[key].to_string().replace('"', ""));
        assert_eq!(figures, ["9591", "-25507", "39"]);
    }
}

#[test]
fn a_range_that_runs_out_of_time_says_where_to_go_on() {
    let run = schoof("traces --a 1 --b 1 --to 1e15 --timeout 200ms");
    let next: u64 = run
        .err
        .split("--from ")
        .nth(1)
        .unwrap()
        .split_whitespace()
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(
        (run.code, &run.out),
        (3, &schoof(&format!("traces --a 1 --b 1 --to {}", next - 1)).out)
    );
}

#[test]
fn a_batch_names_its_curves_and_goes_on_after_a_bad_one() {
    let run = feed(
        "traces --to 3 --format csv",
        "11 a 1 [0,-1,1,-10,-20] 0 5\n[0,0,0,0,0]\n37 a 1 [0,0,1,-1,0] 1 1\n",
    );
    let lines: Vec<_> = run.out.lines().collect();
    assert_eq!(
        (run.code, lines.len(), lines[1], lines[5]),
        (2, 6, "11a1,2,-2,good,", "37a1,3,-3,good,")
    );
}

#[test]
fn a_curve_over_a_finite_field_is_refused() {
    assert!(refusal("traces 97 2 3 --to 10", 2).contains("over Q"));
}

#[test]
fn a_name_stays_text_in_the_plot() {
    let directory = tempfile::tempdir().unwrap();
    let mut traces = command("traces --to 1000 --summary --plot out.svg");
    traces.current_dir(&directory);
    Run::of(traces, r#"{"name": "<script>&", "ainvs": [0,0,1,-1,0]}"#).ok();
    let plot = std::fs::read_to_string(directory.path().join("out.svg")).unwrap();
    assert!(plot.contains("&lt;script&gt;&amp;") && !plot.contains("<script"));
}

#[test]
fn small_curves_that_come_in_bursts_are_answered_before_the_next_burst() {
    let mut count = command("count").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut answers) =
        (count.stdin.take().unwrap(), BufReader::new(count.stdout.take().unwrap()).lines());
    for burst in [1, 20, 3] {
        input
            .write_all((1..=burst).map(|b| format!("10007 2 {b}\n")).collect::<String>().as_bytes())
            .unwrap();
        for b in 1..=burst {
            assert_eq!(
                answers.next().unwrap().unwrap(),
                enumerate(10007, 2, b).unwrap().to_string()
            );
        }
    }
    drop(input);
    assert!(count.wait().unwrap().success());
}

#[test]
fn a_plot_that_cannot_be_written_is_refused_before_any_row() {
    for path in ["no/such/folder.svg", "."] {
        let message = refusal(&format!("traces --a 1 --b 2 --to 1e15 --plot {path}"), 2);
        assert!(message.contains("cannot write the plot"), "{message}");
    }
}

#[test]
fn a_curve_with_cm_is_set_beside_its_own_law() {
    let text = schoof("traces [0,0,0,-1,0] --to 1e5 --summary").ok();
    assert!(text.contains("discriminant -4") && !text.contains("(Sato"), "{text}");
    for line in text.lines().filter(|line| line.starts_with("moment")) {
        let words: Vec<&str> = line.trim_end_matches(')').split_whitespace().collect();
        let [value, limit] = [words[2], words[5]].map(|word| word.parse::<f64>().unwrap());
        assert!((value - limit).abs() < 0.15, "{line}");
    }
}
