//! The ways in which typesetting, LaTeX and spreadsheets spell what is plain ASCII underneath.

use std::borrow::Cow;

/// LaTeX's commands, each before any that it starts with. `\frac` is left to the parser.
const LATEX: [(&str, &str); 26] = [
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\equiv", "="),
    ("\\colon", ":"),
    ("\\pmod", " mod "),
    ("\\bmod", " mod "),
    ("\\mod", " mod "),
    ("\\dfrac", "\\frac"),
    ("\\tfrac", "\\frac"),
    ("\\left", ""),
    ("\\right", ""),
    ("\\qquad", " "),
    ("\\quad", " "),
    ("\\displaystyle", ""),
    ("\\mathbb ", ""),
    ("\\F", "F"),
    ("\\Z", "Z"),
    ("\\,", " "),
    ("\\;", " "),
    ("\\!", ""),
    ("\\ ", " "),
    ("\\(", ""),
    ("\\)", ""),
    ("\\[", ""),
    ("\\]", ""),
    ("~", " "),
];

/// Commands that only choose a font for their argument.
const FONTS: [&str; 6] =
    ["\\mathbb{", "\\mathbf{", "\\mathrm{", "\\text{", "\\textrm{", "\\operatorname{"];

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉ₚ";

/// The text in plain signs, without the quotes that tell a spreadsheet to leave it alone.
pub fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let quoted =
        text.strip_prefix("=\"").or(text.strip_prefix('"')).and_then(|text| text.strip_suffix('"'));
    let text = quoted.unwrap_or(text);
    let text =
        text.strip_prefix('\'').map_or(text, |text| text.strip_suffix('\'').unwrap_or(text)).trim();
    if text.bytes().all(|c| c.is_ascii() && !b"\\{$".contains(&c)) {
        return text.into();
    }
    let is_latex = text.contains('\\') || text.matches('$').count() >= 2;
    let text = if is_latex { Cow::Owned(without_latex(text)) } else { text.into() };
    plain_signs(&text).trim().to_string().into()
}

fn without_latex(text: &str) -> String {
    let mut text = text.replace(['$', '&'], "");
    for font in FONTS {
        let mut parts = text.split(font);
        let first = parts.next().unwrap_or_default().to_string();
        text = parts.fold(first, |text, part| text + &part.replacen('}', "", 1));
    }
    LATEX.iter().fold(text, |text, (command, plain)| text.replace(command, plain))
}

fn plain_signs(text: &str) -> String {
    let plain = |c: char, table: &str, twins: &str| {
        Some(table.chars().zip(twins.chars()).find(|pair| pair.0 == c)?.1)
    };
    let (mut out, mut characters) = (String::new(), text.chars().peekable());
    while let Some(c) = characters.next() {
        let script = [(SUPERSCRIPTS, "0123456789-", "^("), (SUBSCRIPTS, "0123456789p", "_(")]
            .into_iter()
            .find(|(table, ..)| !c.is_ascii() && table.contains(c));
        if let Some((table, twins, opening)) = script {
            let rest = std::iter::from_fn(|| characters.next_if(|&c| table.contains(c)));
            out.push_str(opening);
            out.extend(std::iter::once(c).chain(rest).filter_map(|c| plain(c, table, twins)));
            out.push(')');
            continue;
        }
        out.extend(match c {
            // The full-width forms lie a fixed distance from ASCII.
            '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => None,
            '\u{2010}'..='\u{2013}' | '\u{2212}' => Some('-'),
            _ if c.is_whitespace() => Some(' '),
            _ => plain(c, "{}×·⋅∗÷≡’𝔽ℤℚ𝑥𝑦ˆ", "()****/='FZQxy^").or(Some(c)),
        });
    }
    out
}
