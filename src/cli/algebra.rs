//! Polynomials, points and equations of curves as text.
//!
//! A polynomial is a list of coefficients with the highest power first. A *model* of a curve is one of the equations
//! that describe it. Some results are found on another model than the one that the user gave.

use schoof::{Curve, Element, Location};

/// A polynomial in x over the curve's field, from its coefficients with the highest power first.
pub fn polynomial(curve: &Curve, coefficients: &[Element]) -> String {
    sum(terms(curve, coefficients).collect())
}

/// A polynomial in x. If its degree is above 12, only its first two terms and its last are shown.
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
    coefficients.iter().enumerate().filter_map(move |(i, coefficient)| {
        let power = coefficients.len() - 1 - i;
        let text = curve.write(coefficient);
        let factor = match &*text {
            "0" => return None,
            _ if power == 0 => return Some(text),
            "1" => String::new(),
            _ if text.bytes().all(|c| c.is_ascii_digit()) => text,
            // An element of an extension field needs brackets, as in (z + 1)x^2.
            _ => format!("({text})"),
        };
        Some(if power == 1 { format!("{factor}{x}") } else { format!("{factor}{x}^{power}") })
    })
}

/// "(x, y)", or "infinity".
pub fn point(curve: &Curve, location: &Location) -> String {
    let pair = |[x, y]: &[Element; 2]| format!("({}, {})", curve.write(x), curve.write(y));
    location.coordinates().map_or("infinity".into(), pair)
}

/// The equation of `model`, followed by the polynomials that define its field, for a message that says where a
/// result lies. `None` if the equation and the field are those of the `given` curve, so that no message is needed.
pub fn other_model(given: &Curve, model: &Curve) -> Option<String> {
    let is_as_given = given.moduli() == model.moduli() && given.equation() == model.equation();
    let field: String =
        model.moduli().iter().map(|modulus| format!(", where {modulus} = 0")).collect();
    (!is_as_given).then(|| model.equation() + &field)
}

/// A message that names the field of `result`, if points are taken over an extension of the field that the `given`
/// curve's coefficients lie in. The message starts with `subject`, such as "the points lie".
pub fn new_field(given: &Curve, result: &Curve, subject: &str) -> Option<String> {
    // `degree` is the degree of that extension, and 1 if there is none. The library builds the larger field directly
    // over F_p, so `result` has exactly one modulus, and `concat` just takes it out of the list.
    (given.degree() > 1)
        .then(|| format!("{subject} in the field where {} = 0", result.moduli().concat()))
}
