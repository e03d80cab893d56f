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
            let is_line_comment = ["#", "//", "\\\\"].iter().any(|mark| rest.starts_with(mark))
                || first == '%' && (kept.is_empty() || kept.ends_with('\n'));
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

/// The line, trimmed and without the comment at its end. The line must not be indented.
pub(super) fn before_comment(line: &str) -> &str {
    // LaTeX's mark counts only at the start of a line. Elsewhere % takes a remainder.
    if line.starts_with('%') {
        return "";
    }
    let line = before_sure_comment(line);
    match line.split_once("//") {
        Some((before, after)) if slashes_start_comment(before, after) => before.trim(),
        _ => line.trim(),
    }
}

/// The line up to the first mark that can only start a comment: Python's `#`, GP's two backslashes, or C's `/*`.
fn before_sure_comment(mut line: &str) -> &str {
    for mark in ["#", "\\\\", "/*"] {
        if let Some((before, _)) = line.split_once(mark) {
            line = before;
        }
    }
    line
}

/// Whether the `//` between these texts starts a comment, as in `p = 97 // the prime`. In Python's `h = n // 4` it
/// divides. It is a comment if an operand is missing, or if a word of three or more letters follows.
fn slashes_start_comment(before: &str, after: &str) -> bool {
    let has_no_dividend = before.is_empty() || before.trim_end().ends_with([';', ',']);
    let is_prose = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
    has_no_dividend || after.trim().is_empty() || number::words(after).any(is_prose)
}

/// Whether the line has a `//` that is taken for a comment, though it could well divide. That is so if each word after
/// it is a number, a variable or a function that is called: in `b = num // den`, or in `h = n // gcd(n, 6)`.
pub(super) fn may_hide_division(line: &str, is_variable: impl Fn(&str) -> bool) -> bool {
    let Some((before, after)) = before_sure_comment(line).split_once("//") else { return false };
    let has_dividend = before.trim_end().ends_with(|c: char| c.is_alphanumeric() || c == ')');
    let is_operand = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_digit())
            || is_variable(word)
            || after.contains(&format!("{word}("))
    };
    /// A comment with more words is prose. The limit also bounds the time that the test takes.
    const MOST_WORDS: usize = 16;
    has_dividend
        && (1..=MOST_WORDS).contains(&number::words(after).count())
        && slashes_start_comment(before, after)
        && number::words(after).all(is_operand)
}

#[cfg(test)]
mod tests {
    use crate::input::read::tests::read;

    /// Over F_1009, y² = x³ + 2x + b has 979 points for b = 5, and 1018 for b = 20.
    #[test]
    fn a_division_is_not_taken_for_a_comment() {
        let with = |lines: &str| read(format!("p = 1009\na = 2\n{lines}\n")).join(" ");
        assert_eq!(with("b = 20 // 4  # the coefficient"), "979");
        assert_eq!(with("b = 20 // the coefficient"), "1018");
        assert_eq!(with("b = 20 // # 4"), "1018");
        assert!(with("den = 4\nb = 20 // den").contains("may divide"));
        assert!(with("b = 20 // gcd(20, 8)").contains("may divide"));
    }

    #[test]
    fn a_mark_inside_a_comment_of_one_line_opens_no_block() {
        for mark in ["#", "//", "%", "\\\\"] {
            assert_eq!(
                read(format!("p = 1009\n{mark} see src/*\na = 2\nb = 5\n")),
                ["979"],
                "{mark}"
            );
        }
    }
}
