//! Streams of curves.

use crate::*;
use serde_json::json;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Stdio;

#[test]
fn a_bad_line_gets_error_and_the_batch_goes_on() {
    let input = "97 2 3\n\n91 2 3\n101 2 3\n";
    let run = feed("count", input);
    assert_eq!((run.code, run.out.as_str()), (2, "100\nerror\n96\n"));
    assert!(run.err.contains("standard input, line 3"));
    let objects = feed("count --format json", input).objects();
    assert_eq!([&objects[1]["line"], &objects[2]["order"]], [&json!(3), &json!("96")]);
}

#[test]
fn a_curve_that_runs_out_of_time_does_not_stop_the_batch() {
    let run = feed("count --timeout 1s --algorithm schoof", "2^521-1 1 1\n97 2 3\n");
    assert_eq!((run.code, run.out.as_str()), (3, "error\n100\n"));
}

#[test]
fn results_keep_the_order_of_the_input_on_any_number_of_threads() {
    let curves = (0..3000).filter_map(|k| {
        Some((format!("1009 {} {}\n", k / 60, k % 60), enumerate(1009, k / 60, k % 60)?))
    });
    let (input, expected): (String, Vec<u64>) = curves.unzip();
    for threads in [1, 5] {
        let orders = feed(&format!("count --threads {threads}"), input.as_str()).ok();
        assert_eq!(
            orders.lines().map(|line| line.parse().unwrap()).collect::<Vec<u64>>(),
            expected
        );
    }
}

#[test]
fn each_answer_comes_before_the_next_line_is_sent() {
    let mut child =
        command("count --p 97 --a 2").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for b in [3, 5, 7] {
        input.write_all(format!("{b}\n").as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), enumerate(97, 2, b).unwrap().to_string());
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = command("count")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    // The input stays open, so only the closed pipe can end it.
    let mut input = child.stdin.take().unwrap();
    input.write_all(b"97 2 3\n").unwrap();
    let mut message = String::new();
    child.stderr.take().unwrap().read_to_string(&mut message).unwrap();
    assert_eq!((child.wait().unwrap().code(), message.as_str()), (Some(0), ""));
}

#[test]
fn a_name_in_csv_is_neither_a_formula_nor_an_escape_code() {
    let input = "{\"name\":\"=1+1;\\u001b[2J\",\"p\":97,\"a\":2,\"b\":3}";
    let table = feed("count --format csv --algorithm naive", input).ok();
    assert_eq!(table, "name,p,q,order,trace,algorithm,error\n\"'=1+1; [2J\",97,97,100,-2,naive,");
}

#[test]
fn the_list_of_curves_is_a_batch() {
    for format in ["csv", "json"] {
        let list = schoof(&format!("curves --format {format}")).ok();
        let wanted =
            list.lines().filter(|line| line.starts_with("name,") || line.contains("secp112r1"));
        assert_eq!(
            feed("count", wanted.collect::<Vec<_>>().join("\n")).ok(),
            "4451685225093714776491891542548933"
        );
    }
}

#[test]
fn many_lines_with_one_fault_get_one_message_and_a_summary() {
    let run = feed("count", "FFFFFFFB 2 3\n".repeat(500));
    assert_eq!((run.out.lines().count(), run.err.lines().count()), (500, 2), "{}", run.err);
}

#[test]
fn input_with_no_curve_says_so() {
    let run = feed("count", "# nothing\n");
    assert!(run.code == 0 && run.out.is_empty() && run.err.contains("no curve"), "{run:?}");
}

#[test]
fn a_format_that_is_given_has_no_titles() {
    let input = "no curve\n97 2 3\n";
    assert_eq!(
        [feed("count", input).out, feed("count --input-format lines", input).out],
        ["100\n", "error\n100\n"]
    );
}
