//! Cuts text at the places that lie outside all brackets, so that `f(1, 2), 3` has two parts.
//!
//! Round, square and curly brackets count alike, and any kind closes any other.

/// 1 for an opening bracket, −1 for a closing one, and 0 for any other character.
fn depth_change(c: char) -> isize {
    isize::from("([{".contains(c)) - isize::from(")]}".contains(c))
}

/// How many more brackets the text opens than it closes.
pub fn excess(text: &str) -> isize {
    text.chars().map(depth_change).sum()
}

/// The characters that lie outside all brackets, as pairs of an offset in bytes and the character. The brackets
/// themselves are never among them.
pub fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |&(_, c)| {
        depth += depth_change(c);
        depth <= 0 && depth_change(c) == 0
    })
}

/// What is inside the pair of brackets that the text starts with, and what follows that pair: `(a)b` gives `a` and `b`.
/// `None` if the text does not start with an opening bracket, or that bracket is never closed.
pub fn group(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let (end, _) = text.char_indices().find(|&(_, c)| {
        depth += depth_change(c);
        depth <= 0
    })?;
    // Any first character but an opening bracket leaves the depth at 0 or below, and so ends the search at once.
    let starts_with_bracket = end > 0;
    starts_with_bracket.then(|| (&text[1..end], &text[end + 1..]))
}

/// What is inside, if the whole text is one pair of brackets. In (1+2),(3) the outer ones are no pair.
pub fn inside(text: &str) -> Option<&str> {
    let (inner, rest) = group(text.trim())?;
    rest.is_empty().then_some(inner)
}

/// The parts between the separators that lie outside all brackets, trimmed.
pub fn split<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (at, c) in outside(text).filter(|(_, c)| separators.contains(c)) {
        parts.push(text[start..at].trim());
        start = at + c.len_utf8();
    }
    parts.push(text[start..].trim());
    parts
}

/// The entries of a list, in brackets as PARI and the LMFDB print it, in parentheses as Sage does, or bare.
/// Commas or semicolons separate them, or blanks if there are none of those. In the first case, double quotes around
/// an entry are taken off.
pub fn list(text: &str) -> Vec<&str> {
    let inner = inside(text).unwrap_or(text);
    let entries = split(inner, &[',', ';']);
    if entries.len() > 1 {
        entries.into_iter().map(|entry| entry.trim_matches('"')).collect()
    } else {
        inner.split_whitespace().collect()
    }
}
