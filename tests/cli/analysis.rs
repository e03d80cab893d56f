//! `verify`, `inspect` and `search`, against brute force.

use crate::*;
use serde_json::json;

fn is_prime(n: u64) -> bool {
    n > 1 && (2..).take_while(|d| d * d <= n).all(|d| !n.is_multiple_of(d))
}

#[test]
fn a_claim_that_kills_every_point_can_still_be_wrong() {
    assert_eq!(schoof("verify --p 127 --a 0 --b 1 --order 126").code, 1);
    assert_eq!(schoof("verify --p 127 --a 0 --b 1 --order 108").code, 0);
}

#[test]
fn of_all_claims_near_q_only_the_true_one_holds() {
    let (mut input, mut expected) = (String::from("p,a,b,order\n"), Vec::new());
    for p in [5u64, 7, 13, 31, 73, 127] {
        for (a, b) in (0..5).flat_map(|a| (0..7).map(move |b| (a, b))) {
            let Some(order) = enumerate(p, a, b) else { continue };
            for claim in p.saturating_sub(24).max(1)..p + 26 {
                input += &format!("{p},{a},{b},{claim}\n");
                expected.push(json!(claim == order));
            }
        }
    }
    let run = feed("verify --format json", input);
    assert_eq!(run.code, 1);
    assert_eq!(
        run.objects().iter().map(|verdict| verdict["holds"].clone()).collect::<Vec<_>>(),
        expected
    );
}

#[test]
fn a_large_prime_factor_proves_a_claim_with_no_count() {
    let verdict = json(
        "verify --curve Ed25519 --cofactor 8 --order 2^252+27742317777372353535851937790883648493",
    );
    assert_eq!([&verdict["holds"], &verdict["argument"]], [&json!(true), &json!("point-orders")]);
}

/// The order of each affine point, by adding it to itself.
fn point_orders(p: i64, a: i64, b: i64) -> Vec<([i64; 2], u64)> {
    let over = |top: i64, bottom: i64| (0..p).find(|k| (k * bottom - top) % p == 0).unwrap();
    let add = |[x, y]: [i64; 2], [u, v]: [i64; 2]| {
        let slope = if x != u {
            over(v - y, u - x)
        } else {
            ((y + v) % p != 0).then(|| over(3 * x * x + a, 2 * y))?
        };
        let third = (slope * slope - x - u).rem_euclid(p);
        Some([third, (slope * (x - third) - y).rem_euclid(p)])
    };
    let points = (0..p * p)
        .map(|k| [k / p, k % p])
        .filter(|[x, y]| (y * y - x * x * x - a * x - b) % p == 0);
    points
        .map(|point| {
            (point, 1 + std::iter::successors(Some(point), |&sum| add(sum, point)).count() as u64)
        })
        .collect()
}

#[test]
fn the_group_the_generator_and_the_embedding_degree_match_brute_force() {
    let curves: Vec<[u64; 3]> = [13, 37, 73]
        .into_iter()
        .flat_map(|p| (0..150).map(move |k| [p, k / 13, k % 13]))
        .filter(|&[p, a, b]| enumerate(p, a, b).is_some())
        .collect();
    let input: String = curves.iter().map(|[p, a, b]| format!("{p} {a} {b}\n")).collect();
    let (reports, mut non_cyclic) = (feed("inspect --format json", input).objects(), 0);
    assert_eq!(reports.len(), curves.len());
    for (&[p, a, b], report) in curves.iter().zip(reports) {
        let number = |value: &Value| value.as_str().unwrap().parse::<u64>().unwrap();
        let orders = point_orders(p as i64, a as i64, b as i64);
        let (points, exponent) =
            (orders.len() as u64 + 1, orders.iter().map(|point| point.1).max().unwrap());
        let group: Vec<u64> = report["group"].as_array().unwrap().iter().map(number).collect();
        assert_eq!(
            group,
            [exponent, points / exponent].into_iter().filter(|&n| n > 1).collect::<Vec<_>>()
        );
        non_cyclic += group.len() - 1;
        let prime = (2..=points).rfind(|&r| points % r == 0 && is_prime(r)).unwrap();
        let generator = [0, 1].map(|i| number(&report["generator"][i]) as i64);
        assert!(
            orders.contains(&(generator, prime)) && number(&report["cofactor"]) == points / prime
        );
        let degree = (1..prime)
            .scan(1, |power, k| Some((k, std::mem::replace(power, *power * p % prime) * p % prime)))
            .find(|&(_, power)| power == 1);
        assert_eq!(report["embedding_degree"], json!(degree.map(|(k, _)| k.to_string())));
        assert_eq!(
            [&report["supersingular"], &report["anomalous"]],
            [points == p + 1, points == p]
        );
    }
    assert!(non_cyclic > 50);
}

#[test]
fn the_generator_lies_on_the_model_given() {
    let point = |flags: &str| {
        [0, 1].map(|i| {
            json(&format!("inspect --p 1009 {flags}"))["generator"][i]
                .as_str()
                .unwrap()
                .parse::<i64>()
                .unwrap()
        })
    };
    let [x, y] = point("--form montgomery --a 6 --b 5");
    assert_eq!((5 * y * y - x * x * x - 6 * x * x - x) % 1009, 0);
    let [x, y] = point("--form edwards --a 3 --d 11");
    assert_eq!((3 * x * x + y * y - 1 - 11 * x * x * y * y) % 1009, 0);
    let [x, y] = point("--ainvs 1,2,3,4,5");
    assert_eq!((y * y + x * y + 3 * y - x * x * x - 2 * x * x - 4 * x - 5) % 1009, 0);
}

#[test]
fn inspect_works_over_extensions() {
    // Supersingular, so Frobenius is −7 over F_49.
    for field in ["--degree 2", "--modulus z^2+1"] {
        let report = json(&format!("inspect --p 7 --a 1 --b 0 {field}"));
        assert_eq!(
            [&report["group"], &report["cm_discriminant"]],
            [&json!(["8", "8"]), &json!("0")]
        );
    }
    assert_eq!(
        json("inspect --p 7 --a 1 --b 0 --modulus z^2+1 --degree 2")["group"],
        json!(["48", "48"])
    );
}

#[test]
fn what_factoring_leaves_open_is_null_or_a_bound() {
    assert_eq!(json("inspect --curve secp256k1 --effort 0")["cm_discriminant"], "-3");
    let report = json("inspect --curve brainpoolP160r1 --effort 0");
    assert!(
        report["embedding_degree"].is_null() && report["embedding_degree_at_least"].is_string(),
        "{report}"
    );
}

#[test]
fn search_lists_what_counting_every_candidate_gives() {
    // Above 40 bits residues rule candidates out. In the smallest fields the prime is a small l.
    for p in [5u64, 7, 11, 13, 29, 211, 1009, 70368744177643] {
        let last = (p - 1).min(400);
        let input: String = (0..=last).map(|b| format!("{b}\n")).collect();
        let counts = feed(&format!("count --p {p} --a 2 --algorithm bsgs"), input).out;
        let orders: Vec<Option<u64>> = counts.lines().map(|line| line.parse().ok()).collect();
        for (h, twist) in [1, 2, 3, 4, 8].into_iter().flat_map(|h| [(h, ""), (h, " --twist")]) {
            let good = |n: u64| n.is_multiple_of(h) && num_prime::nt_funcs::is_prime64(n / h);
            let meets = |n: &u64| good(*n) && (twist.is_empty() || good(2 * p + 2 - n));
            let expected: Vec<String> = orders
                .iter()
                .enumerate()
                .filter_map(|(b, n)| Some(format!("b = {b}  order = {}", n.filter(meets)?)))
                .collect();
            let run = schoof(&format!(
                "search --p {p} --a 2 --from 0 --to {last} --cofactor {h} --all --threads 3{twist}"
            ));
            assert_eq!(
                (run.out.lines().collect::<Vec<_>>(), run.code),
                (expected.iter().map(String::as_str).collect(), expected.is_empty().into()),
                "p = {p}, h = {h}{twist}"
            );
        }
    }
}

#[test]
fn search_finds_the_coefficient_of_curve25519() {
    let found = json(
        "search --p 2^255-19 --form montgomery --from 486622 --step 4 --cofactor 8 --twist --twist-cofactor 4",
    );
    assert_eq!(found["a"], "486662");
}

#[test]
fn a_search_that_is_stopped_says_where_to_go_on() {
    let run = schoof("search --p 2^521-1 --a -3 --from 7 --step 5 --twist --timeout 0s");
    assert!(run.code == 3 && run.err.contains("--from 7 "), "{run:?}");
}

#[test]
fn exported_parameters_verify() {
    for arguments in [
        "inspect --p 2^89-1 --form edwards --d 7",
        "inspect --curve sect113r1",
        "search --p 2^61-1 --a -3 --from 1 --cofactor 2",
    ] {
        assert!(
            feed("verify", schoof(&format!("{arguments} --format pem")).ok())
                .ok()
                .starts_with("right")
        );
    }
}
