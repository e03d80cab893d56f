//! Guesses what a line could do, from its characters alone.
//!
//! A list of assignments may have lines that none of our grammars takes: prose, or code in any language. Such a line is
//! passed over, but it must not lead to a wrong curve. So we ask which names it could assign, as `b++` does, and whether
//! it uses the coefficients a and b in an equation or a call that we do not know. A wrong suspicion only costs a refusal.

use crate::input::number::{self, brackets, is_word_character};
use crate::input::syntax::is_surely_power;

/// The letters, digits and underscores that the text ends in. There may be none.
fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_word_character).len()..]
}

/// The letters, digits and underscores that the text starts with. There may be none.
fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_word_character).len()]
}

/// Whether the line starts with a keyword of some common programming language.
pub(super) fn starts_with_keyword(code: &str) -> bool {
    const KEYWORDS: &str = "if elif else for while until try with def class function fn func lambda return assert print import from del";
    let word = first_word(code);
    let after_word = &code[word.len()..];
    // In YAML's `class: prime`, the word is a name with a value. In `else:` it is a keyword.
    let is_name = after_word.starts_with(':') && after_word != ":";
    KEYWORDS.split(' ').any(|keyword| keyword == word) && !is_name
}

/// Whether the lines under this one may not run, as under `if p > 3:`, `while (b)` or `for i in s do`.
pub(super) fn opens_condition(code: &str) -> bool {
    let expects_body =
        code.ends_with([':', ')']) || matches!(last_word(code), "else" | "then" | "do");
    starts_with_keyword(code) && expects_body
}

/// Whether C or JavaScript may give the formula another value than a mathematician would.
pub(super) fn differs_between_languages(formula: &str) -> bool {
    // There `5 ^ 3` is an exclusive or. But nobody means that by `2^255`.
    let may_have_xor = formula.match_indices('^').any(|(at, _)| {
        let base = last_word(formula[..at].trim_end());
        let exponent = first_word(formula[at + 1..].trim_start());
        !is_surely_power(base, exponent)
    });
    // There `1 / 2` is 0 or 0.5, `-3 % 97` is negative, and `010` is 8.
    let has_quotient = formula.contains('/');
    let may_have_negative_remainder = formula.contains('%') && formula.contains('-');
    let has_octal = number::words(formula).any(|word| {
        word.len() > 2 && word.starts_with('0') && word.bytes().all(|c| c.is_ascii_digit())
    });
    may_have_xor || has_quotient || may_have_negative_remainder || has_octal
}

/// The function's name and the text of the arguments, for each call in the code: `f(a, b)` gives `f` and `a, b`.
pub(super) fn calls(code: &str) -> impl Iterator<Item = (&str, &str)> {
    /// No real line has so many calls. The limit keeps the time linear in the length of the line.
    const MOST_CALLS: usize = 64;
    let call_at = |parenthesis: usize| {
        let function = last_word(&code[..parenthesis]);
        if !function.starts_with(char::is_alphabetic) {
            return None;
        }
        let arguments = match brackets::group(&code[parenthesis..]) {
            Some((inside, _)) => inside,
            // The call is not closed on this line.
            None => &code[parenthesis + 1..],
        };
        Some((function, arguments))
    };
    code.match_indices('(').filter_map(move |(at, _)| call_at(at)).take(MOST_CALLS)
}

/// A place where a or b stands in a line, as the texts on either side of the letter, with no blanks next to it.
struct Coefficient<'a> {
    /// It is also without the digits of a factor, such as the 2 of `2a`.
    before: &'a str,
    after: &'a str,
}

/// Each place where a, b, A or B stands as a name: alone, or in a product such as `2a` or `ax`.
fn coefficients(code: &str) -> impl Iterator<Item = Coefficient<'_>> {
    code.match_indices(['a', 'b', 'A', 'B']).filter_map(|(at, _)| {
        let before = code[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        let after = &code[at + 1..];
        let starts_name = !before.ends_with(is_word_character);
        let ends_name = !after.starts_with(is_word_character) || after.starts_with('x');
        // `A'` is the coefficient of a second curve.
        let has_prime = after.starts_with('\'');
        (starts_name && ends_name && !has_prime)
            .then(|| Coefficient { before: before.trim_end(), after: after.trim_start() })
    })
}

/// Whether the code has a call such as `quartic(a, b)`, of a function for which `is_known` is false.
pub(super) fn passes_a_or_b_to_unknown_function(
    code: &str,
    is_known: impl Fn(&str) -> bool,
) -> bool {
    let is_passed = |Coefficient { after, .. }: Coefficient<'_>| {
        // In `f(a=1)` and `f(a: int)`, the letter is the name of a parameter.
        let names_parameter = after.starts_with(['=', ':']);
        // In `Prime(a large one)`, the letter is an English word. In `f(a x)` it is a factor.
        let is_prose = after.starts_with(|c: char| c.is_alphabetic() && c != 'x');
        !names_parameter && !is_prose
    };
    calls(code)
        .any(|(function, arguments)| !is_known(function) && coefficients(arguments).any(is_passed))
}

/// Whether the code has an equals sign, and a or b next to an operator, as `y^3 = x^3 + a*x*y + b` has.
pub(super) fn is_equation_in_a_or_b(code: &str) -> bool {
    const OPERATORS: [char; 9] = ['+', '-', '*', '^', '/', '−', '·', '²', '³'];
    // The condition `4a^3 + 27b^2 != 0` is no equation.
    let code = code.replace("!=", "≠");
    let is_in_term = |Coefficient { before, after }: Coefficient<'_>| {
        // The operators of `b++` and `b += 1` make no term.
        let after_operator = &after[after.ceil_char_boundary(1)..];
        let is_updated = after.starts_with("++") || after_operator.starts_with('=');
        before.ends_with(OPERATORS) || (after.starts_with(OPERATORS) && !is_updated)
    };
    code.contains(['=', '≡']) && coefficients(&code).any(is_in_term)
}

/// The names that the code could assign in some language.
pub(super) fn targets(code: &str) -> Vec<&str> {
    /// A line with more signs is taken to assign all its words, since looking back from each could take quadratic time.
    const MOST_SIGNS: usize = 256;
    let signs = code.match_indices(['=', '+', '-', '&']);
    if signs.clone().count() > MOST_SIGNS {
        return number::words(code).collect();
    }
    let mut names = Vec::new();
    for (at, sign) in signs {
        let before = &code[..at];
        let after = &code[at + 1..];
        match sign {
            // `b = 1`, `b := 1`, `b += 1` and `b <<= 1`.
            "=" if equals_sign_assigns(before, after) => {
                let target = before.trim_end_matches(|c| ":+-*/%^&|<>\\ ".contains(c));
                names.extend(names_in_last_target(target));
            }
            // R's `b <- 1`.
            "-" if before.ends_with('<') => {
                names.extend(names_in_last_target(before.trim_end_matches(['<', ' '])));
            }
            // `b++`, `++b`, `b--` and `--b`.
            "+" | "-" if after.starts_with(sign) => {
                // In `b -- the constant` and `b --hex`, the name before the signs is not changed.
                let is_dash = sign == "-" && before.ends_with(' ');
                if !is_dash {
                    names.extend(names_in_last_target(before.trim_end()));
                }
                names.push(first_word(&after[1..]));
            }
            // C's `read(&b)`, but not `a &&b`.
            "&" if !before.ends_with('&') => names.push(first_word(after)),
            _ => {}
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// Whether the `=` between these texts assigns, and is no part of `==`, `!=`, `<=`, `>=` or `=>`.
fn equals_sign_assigns(before: &str, after: &str) -> bool {
    let follows_shift = before.ends_with("<<") || before.ends_with(">>");
    let ends_comparison = before.ends_with(['=', '!', '<', '>']) && !follows_shift;
    !ends_comparison && !after.starts_with(['=', '>'])
}

/// The names in the target of an assignment that the text ends in, such as `b`, `c[i]`, `curve.b` or `(a, b)`.
/// The text is read backwards, a name at a time.
fn names_in_last_target(mut text: &str) -> Vec<&str> {
    let mut names = Vec::new();
    loop {
        text = text.trim_end_matches([']', ')', '}', ' ']);
        let name = last_word(text);
        text = &text[..text.len() - name.len()];
        // `f(b = 1)` and `f(b) = 1` do not assign b, but `if(b = 1)` does.
        if let Some(before_parenthesis) = text.strip_suffix('(')
            && before_parenthesis.ends_with(is_word_character)
        {
            let is_call = !matches!(last_word(before_parenthesis), "if" | "for" | "while");
            return if is_call { Vec::new() } else { vec![name] };
        }
        names.push(name);
        // One of these marks before the name shows that the target has another name further left.
        match text.trim_end().strip_suffix([',', '[', '.', ':']) {
            Some(further_left) if !name.is_empty() => text = further_left,
            _ => return names,
        }
    }
}
