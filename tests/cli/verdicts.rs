//! `verify` on base points, subgroups and seeds, and the limits on time.

use crate::*;
use serde_json::json;
use std::io::Write;
use std::process::Stdio;

/// The JSON for y² = x³ + 2x + 3 over F_97. It has 100 points, and (3, 6) has order 5.
fn verdict(flags: &str) -> Value {
    schoof(&format!("verify 97 2 3 {flags} --format json")).objects().remove(0)
}

#[test]
fn a_base_point_must_lie_on_the_curve_and_have_the_order_exactly() {
    assert_eq!(verdict("--order 5 --cofactor 20 --generator 3,6")["holds"], true);
    for flags in [
        "--order 5 --cofactor 20 --generator 3,7",
        "--order 10 --cofactor 10 --generator 3,6",
        "--order 1 --cofactor 100 --generator 3,6",
        "--order 4 --cofactor 25 --generator 3,6",
        "--order 5 --cofactor 20 --generator 0x00",
    ] {
        let verdict = verdict(flags);
        assert_eq!(
            [&verdict["holds"], &verdict["argument"]],
            [&json!(false), &json!("generator")],
            "{flags}"
        );
    }
}

#[test]
fn with_a_base_point_the_cofactor_may_be_left_out() {
    for generator in ["3,6", "0x040306", "0x0203"] {
        let verdict = verdict(&format!("--order 5 --generator {generator}"));
        assert_eq!(
            [&verdict["holds"], &verdict["cofactor"], &verdict["order"]],
            [&json!(true), &json!("20"), &json!("100")]
        );
    }
}

#[test]
fn base_points_are_read_on_the_model_given() {
    let order = "--order 2^252+27742317777372353535851937790883648493";
    for curve in [
        "Curve25519 --generator 9,14781619447589544791020593568409986887264606134616475288964881837755586237401",
        "Ed25519 --generator 15112221349535400772501151409588531511454012693041857206046113283949847762202,4/5",
    ] {
        assert_eq!(json(&format!("verify {curve} {order}"))["cofactor"], "8");
    }
    for equation in ["x^2 + y^2 = 4(1 + 11x^2y^2)", "3y^2 + xy = 5x^3 + x + 7"] {
        let report = feed("inspect --p 1009 --format json", equation).objects().remove(0);
        let text = |value: &Value| value.as_str().unwrap().to_string();
        let prime = text(&report["factors"].as_array().unwrap().last().unwrap()[0]);
        let point = format!("{},{}", text(&report["generator"][0]), text(&report["generator"][1]));
        feed(&format!("verify --p 1009 --order {prime} --generator {point}"), equation).ok();
    }
}

#[test]
fn a_wrong_claim_that_divides_the_order_is_told_its_cofactor() {
    for (arguments, cofactor) in [
        ("97 2 3 --order 5", 20),
        ("97 2 3 --order 50 --cofactor 4", 2),
        ("Curve25519 --order 2^252+27742317777372353535851937790883648493", 8),
    ] {
        let run = schoof(&format!("verify {arguments}"));
        assert!(run.code == 1 && run.out.contains(&format!("cofactor {cofactor}\n")), "{run:?}");
    }
    assert!(!schoof("verify 97 2 3 --order 7").out.contains("cofactor"));
}

#[test]
fn the_order_in_the_flags_beats_that_of_the_file() {
    let pem = schoof("inspect 97 2 3 --format pem").ok();
    for input in [pem.as_str(), "p,a,b,order,cofactor\n97,2,3,7,3"] {
        assert_eq!(
            ["100", "99", "5"].map(|order| feed(&format!("verify --order {order}"), input).code),
            [0, 1, 1]
        );
    }
}

#[test]
fn a_seed_is_reported_and_does_not_decide() {
    // From SEC 2, version 1.
    for (curve, order, seed) in [
        ("secp112r1", "0xdb7c2abf62e35e7628dfac6561c5", "00f50b028e4d696e676875615175290472783fb1"),
        (
            "P-192",
            "0xffffffffffffffffffffffff99def836146bc9b1b4d22831",
            "3045ae6fc8422f64ed579528d38120eae12196d5",
        ),
        (
            "sect113r1",
            "2*0x100000000000000d9ccec8a39e56f",
            "10e723ab14d696e6768756151756febf8fcb49a9",
        ),
    ] {
        for (seed, holds) in [(seed.to_string(), true), (seed.replace('5', "6"), false)] {
            let verdict = &feed(
                "verify --format json",
                json!({"curve": curve, "order": order, "seed": seed}).to_string(),
            )
            .objects()[0];
            assert_eq!([&verdict["holds"], &verdict["seed_holds"]], [true, holds], "{curve}");
        }
    }
}

#[test]
fn a_closed_pipe_keeps_the_exit_code_of_a_wrong_claim() {
    let mut child = command("verify").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.as_mut().unwrap().write_all(b"97 2 3 101\n").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_search_that_cannot_succeed_ends_with_its_reason() {
    for (flags, reason) in [
        ("--p 2^255-19 --form edwards --a 0", "singular"),
        ("--p 2^127-1 --form montgomery --cofactor 2", "4 divides"),
        ("--p 2^255-19 --form montgomery --cofactor 4 --twist", "4 divides"),
        ("--p 2^127-1 --a -3 --twist-cofactor 2", "2q + 2"),
        ("--p 2^127-1 --a -3 --cofactor 2^127", "smaller cofactor"),
        ("--p 2^127-1 --a 0 --cofactor 5", "few different"),
        ("--p 2^127-1 --b 0", "few different"),
    ] {
        let run = schoof(&format!("search {flags}"));
        assert!(run.code == 1 && run.err.contains(reason), "{flags}: {run:?}");
    }
}

#[test]
fn the_time_limit_reaches_the_tests_of_the_field() {
    for arguments in [
        "count --p 7 --modulus z^1458-3 --a z --b 1",
        "inspect B-283 --degree 13",
        "search --p 2^4096-2549 --a 1",
    ] {
        assert_eq!(schoof(&format!("{arguments} --timeout 1ms")).code, 3, "{arguments}");
    }
    assert_eq!(schoof("count 97 2 3 --timeout 18446744073709551615s1000000000ns").ok(), "100");
}

#[test]
fn a_pem_that_openssl_cannot_load_gets_a_warning() {
    let run = schoof("inspect --p 2^1279-1 --a 1 --b 0 --format pem");
    assert!(run.code == 0 && run.err.contains("661"), "{run:?}");
}

/// By PARI, y² = x³ + 2^127 − 1 has the prime order 43 over F_31, and no prime order over the other fields of this range.
#[test]
fn a_famous_prime_as_a_coefficient_does_not_make_a_family_singular() {
    let found = json("search --p k --a 0 --b 2^127-1 --for k --from 5 --to 50");
    assert_eq!(found["p"], "31");
}
