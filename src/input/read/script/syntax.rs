//! Cutting a line of a script, an RFC or a parameter file into its assignments.

use crate::input::number::{self, brackets};
use crate::input::read::plain::has_gap;
use crate::input::record::Word;
use crate::input::{Key, statement};

/// What may stand before a name, in transcripts, lists and typed languages.
const OPENINGS: [&str; 18] = [
    "sage: ", ">>> ", "gp > ", "? ", "> ", "- ", "* ", "• ", "const ", "let ", "var ", "static ",
    "final ", "export ", "local ", "int ", "self.", "where ",
];

#[derive(Debug, PartialEq)]
pub(in crate::input::read) enum Part {
    Assignment {
        name: String,
        value: String,
    },
    /// An equation, or a call of a constructor.
    Statement(String),
}

/// The line without a prompt before it or a comment after it.
pub(in crate::input::read) fn code(line: &str) -> &str {
    let mut line = line.trim();
    while let Some(rest) = OPENINGS.iter().find_map(|opening| line.strip_prefix(opening)) {
        line = rest.trim_start();
    }
    // In Python, // divides.
    let is_remark = |(before, after): &(&str, &str)| {
        before.trim_end().ends_with([';', ','])
            || before.is_empty()
            || number::words(after)
                .filter(|word| word.len() > 2 && word.chars().all(char::is_alphabetic))
                .count()
                > 0
    };
    let line = line.split_once("//").filter(is_remark).map_or(line, |(before, _)| before);
    let line = ["#", "\\\\", "/*"]
        .iter()
        .fold(line, |line, mark| line.split(mark).next().unwrap_or_default());
    if line.starts_with('%') { "" } else { line.trim() }
}

/// The assignments and statements of a line. With `bare`, a known name needs no sign after it.
pub(in crate::input::read) fn parts(code: &str, bare: bool) -> Vec<Part> {
    let mut parts = Vec::new();
    for sentence in
        brackets::split(&code.replace(" where ", ", ").replace(" with p", ", p"), &[';'])
    {
        if let Some(several) = unpacking(sentence) {
            parts.extend(several);
        } else {
            clauses(sentence)
                .into_iter()
                .for_each(|clause| add_clause(clause, bare, &mut parts, 0));
        }
    }
    // In a = b = 1, the first value is empty.
    for i in (1..parts.len()).rev() {
        if let [.., Part::Assignment { value: first, .. }, Part::Assignment { value, .. }] =
            &mut parts[..=i]
            && first.is_empty()
        {
            first.clone_from(value);
        }
    }
    parts
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with(|c: char| c.is_ascii_digit())
        && text.chars().all(number::is_word_character)
}

/// `a, b = 2, 3`.
fn unpacking(sentence: &str) -> Option<Vec<Part>> {
    let (names, values) = sentence.split_once('=')?;
    let [names, values] =
        [names, values].map(|side| brackets::split(brackets::inside(side).unwrap_or(side), &[',']));
    if names.len() < 2 || !names.iter().all(|name| is_name(name)) {
        return None;
    }
    // With one value for all, none of them has a value that we can know.
    let value = |i: usize| {
        if values.len() == names.len() {
            values[i].into()
        } else {
            format!("unpacked({})", values.join(","))
        }
    };
    Some(
        names
            .iter()
            .enumerate()
            .map(|(i, name)| Part::Assignment { name: name.to_string(), value: value(i) })
            .collect(),
    )
}

/// Cuts before each further `name =` or `'name':` that is outside all brackets.
fn clauses(sentence: &str) -> Vec<&str> {
    let (mut clauses, mut start, mut has_sign) = (Vec::new(), 0, false);
    for (at, sign) in brackets::outside(sentence).filter(|(_, c)| matches!(c, '=' | ':')) {
        let before = sentence[start..at].trim_end();
        let name_at = before
            .trim_end_matches(|c: char| number::is_word_character(c) || c == '\'' || c == '"')
            .len();
        let (name, left) =
            (before[name_at..].trim_matches(['\'', '"']), before[..name_at].trim_end());
        let follows_value = left.ends_with(',')
            || sign == '='
                && name_at > left.len()
                && !left.ends_with(|c: char| "+-*/^:".contains(c));
        if has_sign && is_name(name) && follows_value && !sentence[at + 1..].starts_with('=') {
            clauses.push(left.strip_suffix(" and").unwrap_or(left));
            start += name_at;
        }
        has_sign = true;
    }
    clauses.push(&sentence[start..]);
    clauses
}

fn add_clause(clause: &str, bare: bool, parts: &mut Vec<Part>, depth: usize) {
    let clause = clause.trim().trim_end_matches(',');
    let assignment = split(clause, bare);
    let is_named = assignment
        .as_ref()
        .is_some_and(|(name, value)| Word::of(name).is_some() && statement::has_equation(value));
    if statement::has_constructor(clause) && !clause.contains("p=") && !clause.contains("p =")
        || statement::has_equation(clause) && !is_named && !clause.contains('\'')
    {
        return parts.push(Part::Statement(clause.into()));
    }
    let Some((name, value)) = assignment else { return };
    // A dict or a call with named arguments has assignments of its own.
    let opening = value.find(['{', '(']).filter(|&at| {
        depth == 0 && value[..at].chars().all(|c| number::is_word_character(c) || c == '.')
    });
    let inner = opening
        .and_then(|at| brackets::inside(&value[at..]))
        .filter(|inner| inner.contains(['=', ':']) && !statement::is_field_call(&value));
    match inner.filter(|_| !matches!(Word::of(&name), Some(Word::Synonym(Key::Generator)))) {
        Some(inner) => brackets::split(inner, &[','])
            .into_iter()
            .for_each(|clause| add_clause(clause, false, parts, depth + 1)),
        None if is_named => parts.push(Part::Statement(value)),
        None => parts.push(Part::Assignment { name, value }),
    }
}

/// The name and the value, on either side of `=`, `:`, `:=` or `<-`.
fn split(clause: &str, bare: bool) -> Option<(String, String)> {
    /// A longer run of words is a sentence.
    const LONGEST_NAME: usize = 48;
    let sign = brackets::outside(clause)
        .find(|&(at, c)| matches!(c, '=' | ':' | '＝' | '：') || clause[at..].starts_with("<-"));
    let Some((at, sign)) = sign else {
        let (name, value) = clause.split_once(char::is_whitespace).filter(|_| bare)?;
        let is_value = match Word::of(name)? {
            Word::Synonym(Key::Form) | Word::Key(Key::Form) => !value.trim().contains(' '),
            // Long numbers are printed in groups, and "P 257 100" is a name and a claim.
            _ => number::looks_numeric(value) && (value.len() > 16 || !has_gap(value)),
        };
        return is_value.then(|| (name.into(), value.trim().into()));
    };
    let (name, rest) =
        (clause[..at].trim().trim_matches(['\'', '"', '$', '`']), &clause[at + sign.len_utf8()..]);
    let mut value = match sign {
        '<' => &rest[1..],
        '=' if rest.starts_with('=') => return None,
        // `p := 97`, and `p: int = 97`.
        ':' => rest
            .split_once('=')
            .filter(|(kind, _)| {
                is_name(name) && (kind.is_empty() || is_name(kind.trim()) && kind.trim().len() > 2)
            })
            .map_or(rest, |(_, value)| value),
        _ => rest,
    };
    value = value.trim().trim_end_matches(['$', '`']);
    if name.is_empty()
        || name.len() > LONGEST_NAME
        || !name.starts_with(|c: char| c.is_alphabetic() || "_*".contains(c))
    {
        return None;
    }
    // `a += 1`.
    if let Some(target) = name.strip_suffix(['+', '-', '*', '/', '%', '^']).filter(|_| sign == '=')
    {
        let plain = target.trim_end_matches(['*', '/']);
        return Some((
            plain.trim().into(),
            format!("{}{}({value})", plain.trim(), &name[plain.len()..]),
        ));
    }
    // `F.<i> = GF(p^2)` names the field's letter.
    if let (Some((field, letter)), Some(call)) = (name.split_once(".<"), value.strip_suffix(')')) {
        return Some((field.into(), format!("{call}, name={})", letter.trim_end_matches('>'))));
    }
    Some((name.into(), value.into()))
}
