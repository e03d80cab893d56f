//! `inspect`'s verdict, and the help that it takes.

use crate::*;

const CRITERIA: [&str; 10] =
    ["field", "equation", "base", "rho", "transfer", "disc", "ladder", "twist", "complete", "ind"];

/// A letter for each criterion: true, false or open.
fn criteria(facts: &Value) -> String {
    CRITERIA
        .iter()
        .map(|name| {
            facts["safecurves"][name].as_bool().map_or('?', |holds| if holds { 'T' } else { 'F' })
        })
        .collect()
}

#[test]
fn the_criteria_are_those_that_safecurves_publishes() {
    for (curve, published) in [("P-224", "TTTTTTFFFF"), ("secp256k1", "TTTTTFFTFF")] {
        assert_eq!(
            criteria(&json(&format!("inspect {curve} --effort 600s"))),
            published,
            "{curve}"
        );
    }
}

#[test]
fn what_factoring_leaves_open_is_null_until_the_factors_are_given() {
    assert_eq!(criteria(&json("inspect Curve25519 --effort 0")).chars().nth(4), Some('?'));
    let directory = tempfile::tempdir().unwrap();
    // The last two are false: one is composite, and one divides nothing.
    let primes = "# by Bernstein\n198211423230930754013084525763697, 0x5\n91 1000003\n";
    std::fs::write(directory.path().join("primes"), primes).unwrap();
    let mut inspect = command("inspect Curve25519 --effort 600s --factors primes --format json");
    inspect.current_dir(&directory);
    let facts = Run::of(inspect, "").objects().remove(0);
    assert_eq!(criteria(&facts), "TTTTTTTTTT");
    assert_eq!(
        facts["embedding_degree"],
        "1206167596222043702328864427173832373476186059896651267666991823047575708498"
    );
    assert_eq!(
        facts["cm_discriminant"],
        "-45581865488086735760375465490143625275457651809622790057958535113426043391588"
    );
}

#[test]
fn a_point_gets_its_order() {
    assert_eq!(json("inspect 97 2 3 --point 3,6")["point_order"], "5");
    refusal("inspect 97 2 3 --point 3,7", 2);
}

#[test]
fn a_claimed_order_is_proved_and_not_believed() {
    assert_eq!(json("inspect 10007 2 3 --order 9846")["group"][0], "9846");
    assert!(refusal("inspect 10007 2 3 --order 9847", 1).contains("wrong"));
    let run = feed("inspect --format json", r#"{"p": 10007, "a": 2, "b": 3, "order": 9847}"#);
    assert!(run.objects()[0]["order"] == "9846" && run.err.contains("wrong"), "{run:?}");
}

#[test]
fn a_false_claim_in_a_safecurves_folder_fails_base() {
    // On y² = x³ + 2x + 3 over F_97, (3, 6) has order 5 and (0, 10) is a point.
    let values =
        [("p", 97), ("a", 2), ("b", 3), ("l", 5), ("x1", 3), ("y1", 6), ("x0", 0), ("y0", 10)];
    for (changed, holds) in [("none", true), ("l", false), ("y0", false)] {
        let folder = tempfile::tempdir().unwrap();
        for (name, value) in values {
            let value = value + if name == changed { 2 } else { 0 };
            std::fs::write(folder.path().join(name), value.to_string()).unwrap();
        }
        let facts = json(&format!("inspect {}", folder.path().display()));
        assert_eq!(facts["safecurves"]["base"], holds, "{changed}");
    }
}

#[test]
fn the_key_fit_is_the_verdict_that_the_text_ends_in() {
    let verdicts = [
        ("P-256", Some(true), "FIT with"),
        ("secp112r1", Some(false), "NOT FIT"),
        ("BLS12-381", None, "FIT ONLY"),
    ];
    for (name, fit, words) in verdicts {
        let arguments = format!("inspect {name} --effort 100ms");
        assert_eq!(json(&arguments)["fit"].as_bool(), fit, "{name}");
        assert!(schoof(&arguments).ok().contains(&format!("\n\n{words}")), "{name}");
    }
}
