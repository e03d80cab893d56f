//! `--checkpoint` and `--plan`. The orders are PARI's.

use crate::*;
use std::fs::{read_to_string, write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

const CURVE: &str = "--p 2^127-1 --a 1 --b 3";
const ORDER: &str = "170141183460469231745272592119361636540";

/// Rows for that curve, in version 1 of the format. This file never changes.
const STORED: &str = include_str!("checkpoint-1.jsonl");

fn file_with(text: &str) -> (tempfile::TempDir, PathBuf) {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("rows");
    write(&path, text).unwrap();
    (directory, path)
}

fn with_file(arguments: &str, path: &Path) -> Command {
    let mut command = command(&format!("count {arguments} --checkpoint"));
    command.arg(path);
    command
}

fn run(arguments: &str, path: &Path) -> Run {
    Run::of(with_file(arguments, path), "")
}

#[test]
fn a_count_that_is_killed_again_and_again_ends_in_the_right_order() {
    let (_directory, path) = file_with("");
    let rows = || read_to_string(&path).unwrap();
    for _ in 0..4 {
        let before = rows();
        let mut count =
            with_file("P-384 --threads 1", &path).stdout(Stdio::null()).spawn().unwrap();
        while rows().lines().count() < before.lines().count() + 6
            && count.try_wait().unwrap().is_none()
        {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        _ = count.kill();
        count.wait().unwrap();
        let after = rows();
        assert!(after.starts_with(&before));
        write(&path, &after[..after.len() - 17]).unwrap();
    }
    let order = "39402006196394479212279040100143613805079739270465446667946905279627659399113263569398956308152294913554433653942643";
    assert_eq!(run("P-384", &path).ok(), order);
}

#[test]
fn a_stored_file_opens_whole_and_its_rows_are_not_found_again() {
    let (_directory, path) = file_with(STORED);
    // The rows reach to 29. Whether they are enough depends on the processor.
    let plan = run(&format!("{CURVE} --plan"), &path).ok();
    assert!(plan.lines().all(|l| l.parse::<u64>().unwrap() > 29), "{plan:?}");
    let answer =
        run(&format!("{CURVE} --algorithm sea -v --format json"), &path).objects().remove(0);
    assert_eq!(answer["order"], ORDER);
    for row in STORED.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        assert!(
            answer["residues"].as_array().unwrap().iter().any(|used| used["l"] == row["l"]),
            "{row}"
        );
    }
    let added = read_to_string(&path).unwrap();
    assert!(
        added
            .strip_prefix(STORED)
            .unwrap()
            .lines()
            .all(|line| !STORED.contains(&line[..line.find("\"seconds").unwrap()]))
    );
}

#[test]
fn files_may_be_joined_with_repeated_rows_and_a_torn_line_between_them() {
    let (_directory, path) = file_with(&[&STORED[..STORED.len() / 2], STORED].concat());
    assert_eq!(run(CURVE, &path).ok(), ORDER);
}

#[test]
fn a_false_row_never_gives_a_false_order() {
    let mut refused = 0;
    for line in STORED.lines() {
        let mut row: Value = serde_json::from_str(line).unwrap();
        let (t, modulus) = (row["t"][0].as_u64().unwrap(), row["modulus"].as_u64().unwrap());
        let is_possible = |u: &u64| row["t"].as_array().unwrap().iter().any(|t| t == u);
        row["t"] = vec![(t..).map(|u| u % modulus).find(|u| !is_possible(u)).unwrap()].into();
        let (_directory, path) = file_with(&STORED.replace(line, &row.to_string()));
        let run = run(CURVE, &path);
        assert!([(3, ""), (0, ORDER)].contains(&(run.code, run.out.trim_end())), "{row}: {run:?}");
        refused += usize::from(run.code == 3);
    }
    assert!(refused > 0);
}

#[test]
fn a_stored_row_is_never_printed_unchecked() {
    let (_directory, path) = file_with("");
    assert_eq!(run("P-256 --ell 5", &path).ok(), "t = 3 mod 5");
    write(&path, read_to_string(&path).unwrap().replace("[3]", "[4]")).unwrap();
    let run = run("P-256 --ell 5", &path);
    assert_eq!((run.code, &*run.out), (3, ""));
}

#[test]
fn a_file_that_holds_something_else_is_refused_and_left_as_it_is() {
    let later = STORED.replace("\"checkpoint\":1", "\"checkpoint\":2");
    for (curve, text, word) in [
        ("--p 2^127-1 --a 1 --b 4", STORED, "another curve"),
        (CURVE, "my notes\n", "no row"),
        (CURVE, &later, "later version"),
    ] {
        let (_directory, path) = file_with(text);
        let run = run(curve, &path);
        assert!(run.code == 2 && run.out.is_empty() && run.err.contains(word), "{run:?}");
        assert_eq!(read_to_string(&path).unwrap(), text);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_and_an_unwritable_file_are_named() {
    assert!(
        refusal(&format!("count {CURVE} --checkpoint /dev/full"), 2)
            .contains("cannot write to /dev/full")
    );
    assert!(refusal(&format!("count {CURVE} --checkpoint ."), 2).contains("cannot open ."));
}

#[test]
fn the_plan_is_dearest_first_and_leaves_out_what_the_file_has() {
    let (_directory, path) = file_with("");
    let plan = || {
        run("P-256 --plan", &path).ok().lines().map(|l| l.parse().unwrap()).collect::<Vec<u64>>()
    };
    let whole = plan();
    assert!(whole.len() > 10 && whole.is_sorted_by(|a, b| a > b));
    run(&format!("P-256 --algorithm sea --ell {}", whole[5]), &path).ok();
    assert!(!plan().contains(&whole[5]));
}
