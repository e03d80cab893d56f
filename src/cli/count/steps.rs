//! The lines that `count -vv` puts under the row of a prime l: the polynomials from which Schoof's algorithm found
//! the trace t modulo l.
//!
//! The curve is y² = x³ + ax + b over F_q, and "the cubic" is its right side. π is the Frobenius map
//! (x, y) ↦ (x^q, y^q), and \[k\] is multiplication by k. The roots of the division polynomial ψ_l are the
//! x-coordinates of the points of order l. On those points π² + q = tπ.

use crate::cli::algebra::shortened;
use schoof::{Curve, Element, Residue, Steps};

/// The steps of a row as text, with a line break before each line. The text is empty if the row has no steps.
pub fn of(curve: &Curve, row: &Residue) -> String {
    let l = row.l;
    let [x, y] = curve.coordinate_letters();
    let polynomial = |coefficients: &[Element]| shortened(curve, coefficients);
    // A map (x, y) ↦ (u(x), v(x) · y) comes as the polynomials u and v.
    let map = |[u, v]: &[Vec<Element>; 2]| format!("({}, ({}){y})", polynomial(u), polynomial(v));
    // Each line has a label and a value.
    let lines: Vec<(String, String)> = match row.steps() {
        None => return String::new(),
        Some(Steps::Two { x_to_the_q, gcd, .. }) => {
            let gcd_is_constant = gcd.len() == 1;
            let finding = if gcd_is_constant {
                "so the cubic has no root, no point has order 2, and t is odd"
            } else {
                "so the cubic has a root, some point has order 2, and t is even"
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
