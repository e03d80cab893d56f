//! The lines that `count -vv` puts under a row.

use crate::cli::algebra::shortened;
use schoof::{Curve, Element, Residue, Steps};

/// Each line starts with a line break. There are none for a row that has no steps.
pub fn of(curve: &Curve, row: &Residue) -> String {
    let l = row.l;
    let [x, y] = curve.coordinate_letters();
    let polynomial = |coefficients: &[Element]| shortened(curve, coefficients);
    let map = |[a, b]: &[Vec<Element>; 2]| format!("({}, ({}){y})", polynomial(a), polynomial(b));
    let lines: Vec<(String, String)> = match row.steps() {
        None => return String::new(),
        Some(Steps::Two { x_to_the_q, gcd, .. }) => {
            let finding = match gcd.len() {
                1 => "so the cubic has no root, no point has order 2, and t is odd",
                _ => "so the cubic has a root, some point has order 2, and t is even",
            };
            vec![
                (format!("{x}^q"), format!("{}  mod the cubic", polynomial(x_to_the_q))),
                ("gcd".into(), format!("{}  of {x}^q - {x} and the cubic", polynomial(gcd))),
                (String::new(), finding.into()),
            ]
        }
        Some(Steps::Odd {
            division_polynomial,
            frobenius,
            frobenius_squared,
            factor,
            q,
            sum,
            ..
        }) => {
            let mut lines = vec![
                (format!("ψ_{l}"), polynomial(division_polynomial)),
                ("π".into(), map(frobenius)),
                ("π²".into(), map(frobenius_squared)),
            ];
            if let Some(factor) = factor {
                let text = format!("{}  of ψ_{l}; the rest is modulo this", polynomial(factor));
                lines.push(("factor".into(), text));
            }
            let t = row.exact().unwrap_or_default();
            lines.extend([
                (format!("q = [{}]", curve.base_q() % l), map(q)),
                ("π² + q".into(), sum.as_ref().map_or("the zero map".into(), map)),
                (String::new(), format!("which is [{t}]π, so t = {t} mod {l}")),
            ]);
            lines
        }
    };
    lines.iter().map(|(label, value)| format!("\n       {label:<10}{value}")).collect()
}
