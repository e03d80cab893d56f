//! Cutting text at the places that lie outside all brackets.

fn depth_change(c: char) -> isize {
    isize::from("([{".contains(c)) - isize::from(")]}".contains(c))
}

/// How many more brackets the text opens than it closes.
pub fn excess(text: &str) -> isize {
    text.chars().map(depth_change).sum()
}

/// The characters that lie outside all brackets, with their places.
pub fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    text.char_indices().filter(move |&(_, c)| {
        depth += depth_change(c);
        depth <= 0 && depth_change(c) == 0
    })
}

/// For text that starts with a bracket: what is inside that pair, and what follows it.
pub fn group(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0;
    let (end, _) = text.char_indices().find(|&(_, c)| {
        depth += depth_change(c);
        depth <= 0
    })?;
    (end > 0).then(|| (&text[1..end], &text[end + 1..]))
}

/// What is inside, if the whole text is one pair of brackets. In (1+2),(3) the outer ones are no pair.
pub fn inside(text: &str) -> Option<&str> {
    group(text.trim()).filter(|(_, rest)| rest.is_empty()).map(|(inner, _)| inner)
}

/// The parts between the separators that lie outside all brackets, trimmed.
pub fn split<'a>(text: &'a str, separators: &[char]) -> Vec<&'a str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, c) in outside(text).filter(|(_, c)| separators.contains(c)) {
        parts.push(text[start..at].trim());
        start = at + c.len_utf8();
    }
    parts.push(text[start..].trim());
    parts
}

/// The entries of a list, in brackets as PARI and the LMFDB print it, in parentheses as Sage does, or bare.
pub fn list(text: &str) -> Vec<&str> {
    let inner = inside(text).unwrap_or(text);
    match split(inner, &[',', ';']) {
        entries if entries.len() > 1 => {
            entries.into_iter().map(|entry| entry.trim_matches('"')).collect()
        }
        _ => inner.split_whitespace().collect(),
    }
}
