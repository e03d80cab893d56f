//! `schoof points`.

use crate::*;

fn listed(curve: &str) -> Vec<Value> {
    schoof(&format!("points {curve} --format json")).objects()
}

fn number(value: &Value) -> u64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn the_points_are_the_solutions_of_the_equation_after_infinity() {
    let points = listed("97 2 3");
    assert!(points[0]["x"].is_null() && points[0]["order"] == "1");
    let pairs = (0..97).flat_map(|x| (0..97).map(move |y| (x, y)));
    let solutions: Vec<(u64, u64)> =
        pairs.filter(|(x, y)| y * y % 97 == (x * x * x + 2 * x + 3) % 97).collect();
    assert_eq!(
        points[1..]
            .iter()
            .map(|point| (number(&point["x"]), number(&point["y"])))
            .collect::<Vec<_>>(),
        solutions
    );
}

#[test]
fn the_orders_are_those_of_the_group() {
    // Z/n1 x Z/n2, by PARI.
    for (curve, n1, n2) in [
        ("97 2 3", 50, 2),
        ("127 0 1", 18, 6),
        ("--q 9 --a z --b 1", 10, 1),
        ("--q 8 --ainvs 1,0,0,0,1", 4, 1),
        ("--p 13 --form edwards --d 2", 8, 1),
        ("--p 13 --form montgomery --a 3 --b 2", 12, 1),
    ] {
        let order =
            |(i, j): (u64, u64)| (1..).find(|k| k * i % n1 == 0 && k * j % n2 == 0).unwrap();
        let mut expected: Vec<u64> =
            (0..n1).flat_map(|i| (0..n2).map(move |j| (i, j))).map(order).collect();
        let mut orders: Vec<u64> =
            listed(curve).iter().map(|point| number(&point["order"])).collect();
        expected.sort_unstable();
        orders.sort_unstable();
        assert_eq!(orders, expected, "{curve}");
    }
}

#[test]
fn a_large_curve_is_refused() {
    assert!(refusal("points P-256", 2).contains("2^24"));
}

/// A count over this field would take hours.
#[test]
fn an_order_of_one_or_above_hasses_bound_needs_no_count() {
    let command = "points --p 2^3217-1 --a 2 --b 3 --timeout 5m --order";
    assert_eq!(schoof(&format!("{command} 1")).ok(), "infinity  order 1");
    assert!(refusal(&format!("{command} 2^3218"), 1).contains("no point of order"));
}

/// Over F_7, Hasse's bound is 13, and y² = x³ + 3 has that many points.
#[test]
fn a_point_may_have_the_order_of_hasses_bound() {
    assert_eq!(enumerate(7, 0, 3), Some(13));
    assert_eq!(json("points 7 0 3 --order 13")["order"], "13");
}

#[test]
fn the_neutral_point_has_coordinates_only_on_an_edwards_curve() {
    assert!(json("points 97 2 3 --order 1")["generator"].is_null());
    let edwards = schoof("points --form edwards --p 13 --d 2 --order 1 --format json").ok();
    assert!(edwards.contains(r#""generator":["0","1"]"#));
    assert!(feed("verify", edwards).ok().starts_with("right"));
}
