//! Removes the comments from a list of assignments, such as `p = 97  # the prime`.
//!
//! The language of such a list is not known, so the marks of Python, C, GP and LaTeX all count.

use crate::input::number;
use std::borrow::Cow;

/// The marks that open and close a comment of several lines. Python's strings in triple quotes serve as comments.
pub(super) const BLOCK_MARKS: [(&str, &str); 3] =
    [("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")];

/// The text with one blank in the place of each comment between [`BLOCK_MARKS`]. The line breaks inside such a comment
/// stay, so that every line keeps its number.
pub(super) fn without_blocks(text: &str) -> Cow<'_, str> {
    if !BLOCK_MARKS.iter().any(|(opening, _)| text.contains(opening)) {
        return text.into();
    }
    let mut kept = String::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        if let Some((comment, after)) = split_off_block(rest) {
            kept.push(' ');
            kept.extend(comment.matches('\n'));
            rest = after;
        } else {
            // A comment of one line is copied whole, since the mark in `# see src/*` opens nothing.
            let is_line_comment = rest.starts_with('#') || rest.starts_with("//");
            let length = if is_line_comment {
                rest.find('\n').unwrap_or(rest.len())
            } else {
                first.len_utf8()
            };
            kept += &rest[..length];
            rest = &rest[length..];
        }
    }
    kept.into()
}

/// If the text starts with an opening mark, the inside of that comment and the text after it. A comment that is never
/// closed takes all the rest.
fn split_off_block(text: &str) -> Option<(&str, &str)> {
    BLOCK_MARKS.iter().find_map(|(opening, closing)| {
        let inside = text.strip_prefix(opening)?;
        Some(inside.split_once(closing).unwrap_or((inside, "")))
    })
}

/// The line, trimmed and without the comment at its end.
pub(super) fn before_comment(mut line: &str) -> &str {
    if let Some((before, after)) = line.split_once("//")
        && slashes_start_comment(before, after)
    {
        line = before;
    }
    for mark in ["#", "\\\\", "/*"] {
        if let Some((before, _)) = line.split_once(mark) {
            line = before;
        }
    }
    // LaTeX's mark counts only at the start of a line. Elsewhere % takes a remainder.
    if line.starts_with('%') { "" } else { line.trim() }
}

/// Whether the `//` between these texts starts a comment, as in `p = 97 // the prime`. In Python's `h = n // 4` it
/// divides.
fn slashes_start_comment(before: &str, after: &str) -> bool {
    let has_no_dividend = before.is_empty() || before.trim_end().ends_with([';', ',']);
    let is_prose = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
    has_no_dividend || number::words(after).any(is_prose)
}
