//! Cuts one line into assignments and equations, as prose and parameter files write them: `Prime (p): 97`, `q 97`,
//! `a = 2 and b = 3`.
//!
//! Semicolons cut a line into *sentences*. A sentence is cut into *clauses* before each further `name =` or
//! `, name:`, and each clause gives at most one [`Part`]. A *sign* is what stands between a name and its value.
//! Within a clause that may also be `:=`, `<-`, or a full-width `=` or `:`, but those start no new clause.
//!
//! A *key* is a name that we know to say something about a curve, such as `p` or `order`. `Word::of(name)` is `Some`
//! for a key, and tells its meaning. `statement::has_equation` is a rough test for the equation of a curve: mostly,
//! whether the text has an equals sign, an x and a y². Nothing inside brackets counts as a semicolon or a sign.

use super::comments;
use crate::input::number::{self, brackets};
use crate::input::record::Word;
use crate::input::{Key, statement};

/// What may stand before a name: prompts, the bullets of a list, and a few words.
const OPENINGS: [&str; 11] =
    ["sage: ", ">>> ", "gp > ", "? ", "> ", "- ", "* ", "• ", "o ", "self.", "where "];

/// What stands before a name that a language such as JavaScript, Rust or C declares.
const DECLARATIONS: [&str; 12] = [
    "const ", "let ", "var ", "static ", "final ", "export ", "pub ", "mut ", "local ", "int ",
    "long ", "auto ",
];

/// For [`parts`]: `q 97` is an assignment too.
pub(super) const SIGN_IS_OPTIONAL: bool = true;
/// For [`parts`]: `q = 97` is an assignment, and `q 97` is not.
pub(super) const SIGN_IS_NEEDED: bool = false;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::input::read) enum Part {
    /// The name may have several words, as `Field Type` has, and the value may be empty.
    Assignment { name: String, value: String },
    /// The equation of a curve, perhaps with its field: `y^2 = x^3 + 7 mod 97`.
    Equation(String),
}

/// Whether the line is such as `const p = 97n;`.
pub(super) fn is_declaration(line: &str) -> bool {
    DECLARATIONS.iter().any(|word| line.trim_start().starts_with(word))
}

/// The line without any prompts, bullets or words of declaration before it, and without a comment after it.
pub(in crate::input::read) fn code(line: &str) -> &str {
    let mut line = line.trim();
    while let Some(rest) =
        OPENINGS.iter().chain(&DECLARATIONS).find_map(|opening| line.strip_prefix(opening))
    {
        line = rest.trim_start();
    }
    comments::before_comment(line)
}

/// The assignments and equations in the [`code`] of a line. A clause that is neither gives no part.
pub(in crate::input::read) fn parts(code: &str, sign_is_optional: bool) -> Vec<Part> {
    // In `y^2 = x^3 + b where b = 7` and `… with p = 97`, the word separates two clauses as a comma does.
    let code = code.replace(" where ", ", ").replace(" with p", ", p");
    let mut parts = Vec::new();
    for sentence in brackets::split(&code, &[';']) {
        for clause in clauses(sentence) {
            parts.extend(part(clause, sign_is_optional));
        }
    }
    parts
}

/// Whether the text could be the name of a variable.
pub(in crate::input::read) fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(number::is_word_character)
}

/// Whether the text is nothing but the decimal or hex digits of one number, perhaps in groups or in quotes.
pub(in crate::input::read) fn is_digits(text: &str) -> bool {
    let digits = text.trim_matches(['"', '\'']).trim_start_matches("0x");
    digits.contains(|c: char| c.is_ascii_hexdigit())
        && digits.chars().all(|c| c.is_ascii_hexdigit() || " :\t".contains(c))
}

/// Cuts a sentence before each further `name =` or `, name:` that is outside all brackets. The name may be in quotes.
/// So `a = 2 and b = 3` gives `a = 2` and `b = 3`, and `a: 2, b: 3` gives `a: 2,` and `b: 3`.
fn clauses(sentence: &str) -> Vec<&str> {
    let is_in_name = |c: char| number::is_word_character(c) || c == '\'' || c == '"';
    let signs = brackets::outside(sentence).filter(|(_, c)| matches!(c, '=' | ':'));
    let mut clauses = Vec::new();
    // `clause_start` and `at` are offsets in `sentence`, in bytes: those of the current clause and of a sign.
    let mut clause_start = 0;
    // The first sign belongs to the first clause.
    for (at, sign) in signs.skip(1) {
        // At the second sign of `a = 2 and b = 3`, `before_sign` is `a = 2 and b`, `name` is `b`, and `before_name`
        // is `a = 2 and`. `name_start` is an offset in `before_sign`, so it counts from `clause_start`.
        let before_sign = sentence[clause_start..at].trim_end();
        let name_start = before_sign.trim_end_matches(is_in_name).len();
        let name = before_sign[name_start..].trim_matches(['\'', '"']);
        let before_name = before_sign[..name_start].trim_end();

        let follows_comma = before_name.ends_with(',');
        // `before_name` is shorter than `name_start` just if blanks were trimmed from its end.
        let follows_blank = before_name.len() < name_start;
        // In `E: y^2 + y = x^3`, the second `y` is a term and starts no clause.
        let is_operand = before_name.ends_with(['+', '-', '*', '/', '^', ':']);
        // A blank is enough before `b = 3`, but not before `b: 3`, since a name with a colon may have several words.
        let follows_value = follows_comma || (sign == '=' && follows_blank && !is_operand);
        // The sign is only the first character of `==` or `:=`.
        let is_followed_by_equals = sentence[at + 1..].starts_with('=');
        if is_name(name) && follows_value && !is_followed_by_equals {
            clauses.push(before_name.strip_suffix(" and").unwrap_or(before_name));
            clause_start += name_start;
        }
    }
    clauses.push(&sentence[clause_start..]);
    clauses
}

/// Decides whether a clause is an assignment or an equation, since both have an equals sign. The first rule that
/// applies wins:
///
/// - A key whose value is an equation gives that equation: `curve: y^2 = x^3 + 7`.
/// - A variable's name before `=` gives an assignment, unless the value is itself an equation: `w = y^2 - x^3`.
/// - A clause that has an equation and no prime (`'`) is an equation as a whole, with any label: `E: y^2 = x^3 + 7`.
/// - Anything else is an assignment if it has a name and a value, and otherwise gives `None`.
fn part(clause: &str, sign_is_optional: bool) -> Option<Part> {
    let clause = clause.trim().trim_end_matches(',');
    let assignment = name_and_value(clause, sign_is_optional);
    let mut is_surely_assignment = false;
    if let Some((name, value)) = assignment {
        if Word::of(name).is_some() && statement::has_equation(value) {
            return Some(Part::Equation(value.into()));
        }
        // `w = y^2 - x^3` and `ok = (y^2 == x^3 + 7)` give a name a value. `E = y^2 = x^3 + 7` labels an equation.
        let value_is_equation = value.contains(['=', '≡']) && !value.starts_with('(');
        // A name before a colon may be only a label, whatever follows, as in `E: (y^2 + y) = x^3 + 7`.
        is_surely_assignment = is_name(name) && !clause.contains(':') && !value_is_equation;
    }
    // A prime, as in `E': y^2 = x^3 + 7` or `y^2 = x^3 + B'`, marks a second curve, which must not be counted. Such a
    // clause falls through, and becomes an assignment to `E'` or `y^2`. Neither is a key, so no curve comes of it.
    if !is_surely_assignment && statement::has_equation(clause) && !clause.contains('\'') {
        return Some(Part::Equation(clause.into()));
    }
    let (name, value) = assignment?;
    Some(Part::Assignment { name: name.into(), value: value.into() })
}

/// The texts on either side of the first `=`, `:`, `:=` or `<-`. `None` if the clause is no assignment.
fn name_and_value(clause: &str, sign_is_optional: bool) -> Option<(&str, &str)> {
    /// A longer run of words is prose.
    const LONGEST_NAME: usize = 48;
    let first_sign = brackets::outside(clause)
        .find(|&(at, c)| matches!(c, '=' | ':' | '＝' | '：') || clause[at..].starts_with("<-"));
    let Some((at, sign)) = first_sign else {
        return if sign_is_optional { key_and_value_with_no_sign(clause) } else { None };
    };

    let name = without_quotes(clause[..at].trim());
    // A star may be Markdown's emphasis, as in `**p**: 97`. It stays in the name, and `Word::of` ignores it.
    let starts_as_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '*');
    // As in `b += 1` and `b <= 1`.
    let sign_ends_operator =
        sign == '=' && name.ends_with(['+', '-', '*', '/', '%', '^', '<', '>', '!']);
    if !starts_as_name || name.len() > LONGEST_NAME || sign_ends_operator {
        return None;
    }

    let after_sign = &clause[at + sign.len_utf8()..];
    let value = match sign {
        '<' => &after_sign["-".len()..],
        // `b == 1` compares.
        '=' if after_sign.starts_with('=') => return None,
        ':' if is_name(name) => value_after_colon(after_sign),
        _ => after_sign,
    };
    // LaTeX's `$` or Markdown's backquote may be around the whole assignment.
    Some((name, value.trim().trim_end_matches(['$', '`'])))
}

/// A name without the quotes of `'p'` or `"p"`, or the marks of LaTeX and Markdown. `A'` keeps its prime: it is not `A`.
fn without_quotes(name: &str) -> &str {
    let name = if name.starts_with(char::is_alphabetic) { name } else { name.trim_matches('\'') };
    name.trim_matches(['"', '$', '`'])
}

/// The value in what follows the colon of `p: 97`, `p := 97` or `p: int = 97`.
fn value_after_colon(after_colon: &str) -> &str {
    // A shorter word, such as the `p` of `field: p = 97`, is a variable and no type.
    let is_type = |text: &str| is_name(text) && text.len() > 2;
    match after_colon.split_once('=') {
        Some((between, value)) if between.is_empty() || is_type(between.trim()) => value,
        _ => after_colon,
    }
}

/// Reads `q 97` and `type edwards`, as the parameter files of the pairing library PBC write them. The name must be a
/// key, and the value must suit it, so that prose such as `a large prime` is no assignment.
fn key_and_value_with_no_sign(clause: &str) -> Option<(&str, &str)> {
    /// A longer value with blanks in it is one number whose digits are in groups.
    const LONGEST_PAIR_OF_NUMBERS: usize = 16;
    let (name, value) = clause.split_once(char::is_whitespace)?;
    let suits_key = match Word::of(name)? {
        // `form` and its synonyms, such as `type`, name the kind of equation. So their value is one word, such as
        // `edwards`. Any other key must have a number or a formula here.
        Word::Synonym(Key::Form) | Word::Key(Key::Form) => !value.trim().contains(' '),
        _ => {
            // `P 257 100` is the name of a curve and a claim about its order. `has_gap` finds two values with only
            // blanks between them.
            let is_two_numbers = value.len() <= LONGEST_PAIR_OF_NUMBERS && number::has_gap(value);
            number::looks_numeric(value) && !is_two_numbers
        }
    };
    suits_key.then_some((name, value.trim()))
}
