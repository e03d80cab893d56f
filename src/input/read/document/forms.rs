//! Looks for signs that a text is about a curve in another form than the *short form*, y² = x³ + ax + b.
//!
//! The values `p`, `a` and `b` are taken for a curve in the short form. But Montgomery's form By² = x³ + Ax² + x uses
//! the same letters, so under the comment `# a Montgomery curve` that would count the wrong curve. After such a sign
//! the curve is refused, unless its form is stated. Comments and prose are searched as well as code.

use super::clauses::{self, Part, SIGN_IS_OPTIONAL};
use crate::input::error::{Result, refuse};
use crate::input::number;
use crate::input::record::Word;
use crate::input::{Form, Key, statement};

/// A line which suggests that `a` and `b` are not the coefficients of the short form.
#[derive(Clone, Copy)]
pub(super) struct OtherForm {
    line: u32,
    evidence: Evidence,
}

#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    /// The line names Edwards' form, or has its term x²y².
    Edwards,
    /// The line names some other form, or has the equation of one.
    NotEdwards,
    /// The line uses a or b in a way that we do not understand, as `y^3 = x^3 + a*x*y + b` does.
    UnclearUse,
}

impl OtherForm {
    /// The first line of the text that names another form, or has the equation of one.
    pub fn first_in(text: &str, first_line: u32) -> Option<Self> {
        let (index, evidence) =
            text.lines().enumerate().find_map(|(index, line)| Some((index, evidence_in(line)?)))?;
        Some(Self { line: first_line.saturating_add(index as u32), evidence })
    }

    /// For a line that names no form, but uses a or b in a way that we do not understand.
    pub fn unclear_use(line: u32) -> Self {
        Self { line, evidence: Evidence::UnclearUse }
    }

    pub fn is_edwards(self) -> bool {
        self.evidence == Evidence::Edwards
    }

    /// The error for a curve whose form this line leaves in doubt.
    pub fn refuse(self) -> Result<()> {
        let line = self.line;
        match self.evidence {
            Evidence::UnclearUse => refuse!(
                Ambiguous,
                "line {line} uses a or b in a way that is not understood, so they may not be those of y^2 = x^3 + ax + b: leave that line out, or give --form"
            ),
            Evidence::Edwards | Evidence::NotEdwards => refuse!(
                Ambiguous,
                "line {line} speaks of another form than y^2 = x^3 + ax + b: say which form is meant, with --form"
            ),
        }
    }
}

/// Each names a form, or a curve that is known in another form. `a24` is the constant (A ± 2)/4 of Montgomery's form.
const NAMES: [&str; 21] = [
    "a24 =",
    "a24=",
    "montgomery",
    "edwards",
    "hessian",
    "hyperelliptic",
    "huff curve",
    "huff form",
    "legendre form",
    "legendre curve",
    "quartic",
    // Unlike "quartic" alone, this names a form even before "twist".
    "jacobi quartic",
    "jacobi intersection",
    "doche",
    "genus 2",
    "genus two",
    "curve25519",
    "x25519",
    "ed25519",
    "curve448",
    "ed448",
];

fn evidence_in(line: &str) -> Option<Evidence> {
    let lower = without_long_numbers(&line.to_lowercase());
    // An equation needs one of these signs for its powers: x^2, x*x, x² or pow(x, 2).
    let may_have_power = line.contains(['^', '*', '²', ',']);
    let formula = may_have_power.then(|| in_one_spelling(line));
    let speaks_of_form = names_form(&lower) || formula.as_deref().is_some_and(has_other_equation);
    // `form = montgomery` states the form of one curve in a list, and casts no doubt on the other curves.
    if !speaks_of_form || assigns_form(line) {
        return None;
    }
    let is_edwards = ["edwards", "ed25519", "ed448"].iter().any(|name| lower.contains(name))
        || formula.is_some_and(|formula| formula.contains("x^2y^2"));
    Some(if is_edwards { Evidence::Edwards } else { Evidence::NotEdwards })
}

/// The text without its long numbers in hex, whose digits may spell `ed448` by chance.
fn without_long_numbers(text: &str) -> String {
    /// The standards print hex in groups of so many digits. No name of a curve is as long and all hex.
    const LEAST_DIGITS: usize = 8;
    let is_long_number = |piece: &&str| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        let digits = word.strip_prefix("0x").unwrap_or(word);
        digits.len() >= LEAST_DIGITS && number::is_hex(digits)
    };
    text.split_inclusive(|c: char| !c.is_alphanumeric())
        .filter(|piece| !is_long_number(piece))
        .collect()
}

/// Whether the line is such as `form = montgomery` or `shape: edwards`.
fn assigns_form(line: &str) -> bool {
    let is_form = |part: &Part| {
        let Part::Assignment { name, value } = part else { return false };
        Word::of(name).and_then(Word::parameter) == Some(Key::Form) && value.parse::<Form>().is_ok()
    };
    clauses::parts(clauses::code(line), SIGN_IS_OPTIONAL).iter().any(is_form)
}

/// Whether a line in lower case has one of the [`NAMES`], in the sense of a form.
fn names_form(lower: &str) -> bool {
    NAMES.iter().any(|name| {
        let mut texts_after_name = lower.split(name).skip(1);
        texts_after_name.any(|after| means_form(name, after))
    })
}

/// Whether one of the [`NAMES`] means a form when this text follows it. "Montgomery's ladder" and
/// `montgomery_reduce` are methods, which serve a curve of any form. A "quartic twist" is in the short form too.
fn means_form(name: &str, after: &str) -> bool {
    let starts_of_other_senses: &[&str] = match name {
        "montgomery" => {
            &["ladder", "reduc", "mul", "trick", "arith", "inver", "repres", "domain", "const"]
        }
        "quartic" => &["twist", "extension", "residu"],
        _ => &[],
    };
    // The s is that of "Montgomery's".
    let next_word = after.trim_start_matches(['\'', 's', ' ', '_', '-']);
    !starts_of_other_senses.iter().any(|start| next_word.starts_with(start))
}

/// The line in lower case, with x and y for its coordinates and ^ for its powers, and without blanks, parentheses or
/// signs of multiplication. So `B*y*y = pow(x, 3) + x` becomes `by^2=x^3+x`.
fn in_one_spelling(line: &str) -> String {
    /// They are applied in this order, once the parentheses are gone. So `powx,` is what is left of `pow(x,`.
    const REPLACEMENTS: [(&str, &str); 7] = [
        ("**", "^"),
        ("x*x*x", "x^3"),
        ("x*x", "x^2"),
        ("y*y", "y^2"),
        ("powx,", "x^"),
        ("powy,", "y^"),
        ("*", ""),
    ];
    // `tidy` rewrites LaTeX and signs such as ² in ASCII. `in_x_and_y` renames other coordinates, such as u and v.
    let lower = statement::in_x_and_y(&number::tidy(line)).to_lowercase();
    let mut formula = without_blanks(&lower.replace(['(', ')'], ""));
    for (written, replacement) in REPLACEMENTS {
        formula = formula.replace(written, replacement);
    }
    formula
}

/// The text without its blanks. One blank stays: that between a word of prose which ends in b or d, and a y. Otherwise
/// `and y^2 =` would seem to have the term `dy^2`, which is a sign of another form.
fn without_blanks(text: &str) -> String {
    // One or two letters may be a coefficient, as in `d y^2` and `ab y^2`.
    let is_prose = |word: &str| {
        let last_part = word.rsplit('-').next().unwrap_or(word);
        last_part.len() > 2 && last_part.bytes().all(|c| c.is_ascii_alphabetic())
    };
    let mut joined = String::new();
    let mut previous = "";
    for piece in text.split(' ').filter(|piece| !piece.is_empty()) {
        if is_prose(previous) && previous.ends_with(['b', 'd']) && piece.starts_with('y') {
            joined.push(' ');
        }
        joined += piece;
        previous = piece;
    }
    joined
}

/// Whether a line, as [`in_one_spelling`] gives it, has an equation that is not the short form.
fn has_other_equation(formula: &str) -> bool {
    /// Terms that the short form does not have.
    const OTHER_TERMS: [&str; 9] =
        ["x^2", "x^4", "x^5", "x^6", "x^7", "y^2+xy", "y^2+y", "y^2+a1", "y^2+a_1"];
    /// Pieces of the short form with a sign changed, with its letters exchanged, or with a coefficient before y².
    const VARIANTS: [&str; 6] = ["x^3-ax", "x^3+bx", "x^3-bx", "x^3+ax-b", "by^2=", "dy^2="];
    let has = |piece: &str| formula.contains(piece);

    let has_square_and_cube = has("y^2") && has("x^3");
    let is_equation = has("y^2=") || has("y^2+") || has("=y^2") || has_square_and_cube;
    let has_other_term = is_equation && OTHER_TERMS.into_iter().any(has);
    let is_variant = has("y^2=") && has("x^3") && VARIANTS.into_iter().any(has);
    // A program may never write y² = x³ + Ax² + x, but only its right side, or that side's derivative for a tangent.
    let has_piece_of_montgomery = has("x^3+ax^2") || has("3x^2+2ax");
    has_other_term || is_variant || has_piece_of_montgomery
}

#[cfg(test)]
mod tests {
    use crate::input::read::tests::read;

    /// Reads y² = x³ + 2x + 5 over F_1009, which has 979 points, with a comment after it.
    fn read_with_comment(comment: &str) -> String {
        read(format!("p = 1009\na = 2\nb = 5\n# {comment}\n")).join(" ")
    }

    #[test]
    fn prose_about_the_short_form_casts_no_doubt() {
        for comment in [
            "p is prime and y^2 = x^3 + ax + b",
            "it has no quartic twist",
            "it splits over a quartic extension",
            "2 is a quartic residue",
            "the NIST-approved y^2 = x^3 + ax + b",
            "its hash is 0x25519c3aed448f01",
        ] {
            assert_eq!(read_with_comment(comment), "979", "{comment}");
        }
    }

    #[test]
    fn another_form_is_noticed_among_prose() {
        for comment in [
            "the curve By^2 = x^3 + ax + b",
            "and d y^2 = x^3 + ax + b",
            "a Jacobi quartic twist",
            "a quartic model",
            "as in Ed448",
            "a24=121665",
        ] {
            assert!(read_with_comment(comment).contains("another form"), "{comment}");
        }
    }
}
