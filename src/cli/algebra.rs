//! Polynomials, points and models as text.

use schoof::{Curve, Element, Location};

/// A polynomial in x over the curve's field, from its coefficients with the highest power first.
pub fn polynomial(curve: &Curve, coefficients: &[Element]) -> String {
    sum(terms(curve, coefficients).collect())
}

/// A polynomial in x, with only its first and last terms if its degree is above 12.
pub fn shortened(curve: &Curve, coefficients: &[Element]) -> String {
    const WHOLE_DEGREE: usize = 12;
    const FIRST_TERMS: usize = 2;
    let mut terms = terms(curve, coefficients);
    if coefficients.len() <= WHOLE_DEGREE + 1 {
        return sum(terms.collect());
    }
    let mut shown: Vec<String> = terms.by_ref().take(FIRST_TERMS).collect();
    let last = terms.next_back();
    if terms.next().is_some() {
        shown.push("…".into());
    }
    shown.extend(last);
    sum(shown)
}

fn sum(terms: Vec<String>) -> String {
    if terms.is_empty() { "0".into() } else { terms.join(" + ") }
}

/// The terms that are not zero, the highest power first.
fn terms<'a>(
    curve: &'a Curve,
    coefficients: &'a [Element],
) -> impl DoubleEndedIterator<Item = String> + 'a {
    let [x, _] = curve.coordinate_letters();
    let term = move |(power, c): (usize, &Element)| {
        let c = curve.write(c);
        let factor = match &*c {
            "0" => return None,
            _ if power == 0 => return Some(c),
            "1" => String::new(),
            _ if c.bytes().all(|c| c.is_ascii_digit()) => c,
            _ => format!("({c})"),
        };
        Some(if power == 1 { format!("{factor}{x}") } else { format!("{factor}{x}^{power}") })
    };
    coefficients.iter().rev().enumerate().rev().filter_map(term)
}

pub fn point(curve: &Curve, location: &Location) -> String {
    let pair = |[x, y]: &[Element; 2]| format!("({}, {})", curve.write(x), curve.write(y));
    location.coordinates().map_or("infinity".into(), pair)
}

/// The equation of the model that a result is on, with its field's polynomials. `None` if that is the curve as it was given.
/// Coefficients mean nothing without the model and the field that they belong to.
pub fn other_model(given: &Curve, model: &Curve) -> Option<String> {
    let is_as_given = given.moduli() == model.moduli() && given.equation() == model.equation();
    let field: String =
        model.moduli().iter().map(|modulus| format!(", where {modulus} = 0")).collect();
    (!is_as_given).then(|| model.equation() + &field)
}

/// Names the field of a result, if `--degree` or `--q` has made it a new one.
pub fn new_field(given: &Curve, result: &Curve, subject: &str) -> Option<String> {
    (given.degree() > 1)
        .then(|| format!("{subject} in the field where {} = 0", result.moduli().concat()))
}
