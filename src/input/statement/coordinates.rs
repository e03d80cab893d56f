//! Renames the coordinates of an equation to x and y: `v^2 = u^3 + u` becomes `y^2 = x^3 + x`.

use crate::input::number;
use std::borrow::Cow;
use std::collections::BTreeSet;

/// The equation with x and y for its coordinates. It stays as it is if they cannot be told, or if it uses
/// x or y for something else.
pub fn in_x_and_y(equation: &str) -> Cow<'_, str> {
    let Some([x, y]) = coordinates(equation) else { return equation.into() };
    let are_x_and_y = x.eq_ignore_ascii_case(&'x') && y.eq_ignore_ascii_case(&'y');
    let has_other =
        |name: &str, letters: &str| name.contains(|c| letters.contains(c) && c != x && c != y);
    // A capital X or Y is a coordinate too, but not in a name such as X25519.
    let uses_x_or_y_otherwise = |name: &str| {
        has_other(name, "xy") || has_other(name, "XY") && name.chars().all(char::is_alphabetic)
    };
    if are_x_and_y || number::names(equation).any(uses_x_or_y_otherwise) {
        return equation.into();
    }
    let renamed = |c: char| match c {
        _ if c == x => 'x',
        _ if c == y => 'y',
        _ => c,
    };
    number::with_names_rewritten(equation, |name| name.chars().map(renamed).collect()).into()
}

/// The letters that play the parts of x and y. In a cubic, x is the one that is cubed, and y the one that is
/// only squared. An equation of Edwards' has no cube, and the term x²y².
fn coordinates(equation: &str) -> Option<[char; 2]> {
    let compact = equation.replace(' ', "").replace("**", "^");
    // Brackets and signs of products go, so that `u^(2)*v^(2)` becomes `u^2v^2`. But `(u+z)^3` is no cube of z,
    // so a sign that is no letter takes the place of such a power.
    let bare = compact.replace(")^", "#").replace(['(', ')', '*'], "");
    let bare: Vec<char> = bare.chars().collect();
    let cubed = letters_raised_to('3', &bare);
    let squared = letters_raised_to('2', &bare);
    let only_squared: Vec<char> = squared.difference(&cubed).copied().collect();
    let has_term = |term: [char; 6]| bare.windows(term.len()).any(|window| window == term);
    match (&Vec::from_iter(cubed)[..], &only_squared[..]) {
        (&[x], &[y]) => Some([x, y]),
        ([], &[x, y]) if has_term([x, '^', '2', y, '^', '2']) => Some([x, y]),
        _ => None,
    }
}

/// The letters that have this one digit as their exponent somewhere in the text.
fn letters_raised_to(digit: char, text: &[char]) -> BTreeSet<char> {
    let mut letters = BTreeSet::new();
    for start in 0..text.len() {
        if let [letter, '^', exponent, ref rest @ ..] = text[start..]
            && letter.is_alphabetic()
            && exponent == digit
            && !rest.first().is_some_and(char::is_ascii_digit)
        {
            letters.insert(letter);
        }
    }
    letters
}
