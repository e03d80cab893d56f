//! The ways in which typesetting, LaTeX and spreadsheets spell what is plain ASCII underneath.
//!
//! For example, [`tidy`] turns both `2²⁵⁵−19` and `$2^{255}-19$` into `2^(255)-19`.
//! What could be rewritten in two ways stays as it is, so that the parser of formulas later gives an error.

use super::latex::{is_latex, without_latex};
use std::borrow::Cow;

/// Characters that are set above or below the line.
struct SmallCharacters {
    small: &'static str,
    /// The ordinary character for each small one, in the same order.
    ordinary: &'static str,
}

const SUPERSCRIPTS: SmallCharacters =
    SmallCharacters { small: "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", ordinary: "0123456789-" };
const SUBSCRIPTS: SmallCharacters =
    SmallCharacters { small: "₀₁₂₃₄₅₆₇₈₉ₚ", ordinary: "0123456789p" };

impl SmallCharacters {
    fn has(&self, c: char) -> bool {
        !c.is_ascii() && self.small.contains(c)
    }

    /// The run of these characters that the text starts with, and the text after it. `None` if there is no such run.
    fn split_run<'a>(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let after_run = text.trim_start_matches(|c| self.has(c));
        let run = &text[..text.len() - after_run.len()];
        (!run.is_empty()).then_some((run, after_run))
    }

    /// A run of these characters in ordinary ones: `255` for `²⁵⁵`.
    fn in_ordinary(&self, run: &str) -> String {
        let ordinary = |c: char| {
            let index = self.small.chars().position(|small| small == c)?;
            self.ordinary.chars().nth(index)
        };
        run.chars().filter_map(ordinary).collect()
    }
}

/// The text in plain signs, trimmed and without quotes around it.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = without_quotes(text.trim()).trim();
    // Most texts need no rewriting: they are ASCII, with no sign of LaTeX and no opening brace.
    let is_plain = text.bytes().all(|c| c.is_ascii() && !b"\\{$".contains(&c));
    if is_plain {
        return text.into();
    }
    let text = if is_latex(text) { Cow::Owned(without_latex(text)) } else { text.into() };
    plain_signs(&text).trim().to_string().into()
}

/// Takes off `"…"` and `'…'`, and also `="…"` and a leading `'`, which tell a spreadsheet to leave a cell alone.
fn without_quotes(text: &str) -> &str {
    let after_opening = text.strip_prefix("=\"").or(text.strip_prefix('"'));
    let text = after_opening.and_then(|rest| rest.strip_suffix('"')).unwrap_or(text);
    match text.strip_prefix('\'') {
        Some(rest) => rest.strip_suffix('\'').unwrap_or(rest),
        None => text,
    }
}

/// The text with each character as a formula spells it, and with `^(…)` and `_(…)` for superscripts and subscripts.
fn plain_signs(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some(c) = rest.chars().next() {
        if let Some((run, after_run)) = SUPERSCRIPTS.split_run(rest) {
            if starts_with_power(after_run) {
                // `z²^3` is (z²)³ to the eye, but `z^(2)^3` is z to the power 2³. So the superscript stays as it is,
                // and the parser will give an error.
                plain += run;
            } else {
                plain += &format!("^({})", SUPERSCRIPTS.in_ordinary(run));
            }
            rest = after_run;
        } else if let Some((run, after_run)) = SUBSCRIPTS.split_run(rest) {
            plain += &format!("_({})", SUBSCRIPTS.in_ordinary(run));
            rest = after_run;
        } else {
            plain.extend(plain_sign(c));
            rest = &rest[c.len_utf8()..];
        }
    }
    plain
}

/// Whether the first thing that can be seen in the text is `^`, `**` or a superscript.
fn starts_with_power(text: &str) -> bool {
    let mut visible = text.chars().filter_map(plain_sign).filter(|&c| c != ' ');
    match visible.next() {
        Some('*') => visible.next() == Some('*'),
        Some(c) => c == '^' || SUPERSCRIPTS.has(c),
        None => false,
    }
}

/// The character as a formula spells it, or `None` if it is invisible.
fn plain_sign(c: char) -> Option<char> {
    /// The full-width forms of East Asian text, such as `＋`, lie this far above the ASCII characters that they stand for.
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    Some(match c {
        '\u{ff01}'..='\u{ff5e}' => return char::from_u32(c as u32 - FULL_WIDTH_OFFSET),
        // Spaces and joiners of no width, and marks of direction or byte order. The soft hyphen is not among
        // them, since text that is copied from a PDF file may have it for a minus sign. It stays, and gives an error.
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => return None,
        // Hyphens, dashes and the minus sign.
        '\u{2010}'..='\u{2013}' | '\u{2212}' => '-',
        '{' => '(',
        '}' => ')',
        '×' | '·' | '⋅' | '∗' => '*',
        '÷' => '/',
        '≡' => '=',
        '’' => '\'',
        '𝔽' => 'F',
        'ℤ' => 'Z',
        'ℚ' => 'Q',
        '𝑥' => 'x',
        '𝑦' => 'y',
        'ˆ' => '^',
        _ if c.is_whitespace() => ' ',
        _ => c,
    })
}
