//! Rewrites LaTeX as a plain formula: `$2 \cdot \mathrm{z}^{3}$` becomes `2 * z^{3}`.
//!
//! The text is read *token* by token, as TeX reads it. A token is a whole command, such as `\cdot` or `\,`,
//! or else one character. A token that is not understood stays in the text, so that the parser of formulas
//! later gives an error. `\frac` and the braces of arguments stay too: a later step turns braces into parentheses, and
//! the parser knows `\frac`.

/// The tokens that always have one plain spelling. An empty spelling drops the token.
const SPELLINGS: [(&str, &str); 22] = [
    ("\\cdot", "*"),
    ("\\times", "*"),
    ("\\equiv", "="),
    ("\\colon", ":"),
    ("\\pmod", " mod "),
    ("\\bmod", " mod "),
    ("\\mod", " mod "),
    ("\\dfrac", "\\frac"),
    ("\\tfrac", "\\frac"),
    ("\\F", "F"),
    ("\\Z", "Z"),
    ("\\qquad", " "),
    ("\\quad", " "),
    ("\\,", " "),
    ("\\;", " "),
    ("\\ ", " "),
    ("~", " "),
    ("\\left", ""),
    ("\\right", ""),
    ("\\displaystyle", ""),
    ("\\!", ""),
    ("$", ""),
];

/// Commands that only choose a font for their argument.
const FONTS: [&str; 6] =
    ["\\mathbb", "\\mathbf", "\\mathrm", "\\text", "\\textrm", "\\operatorname"];

/// Whether the text seems to be LaTeX. A single `$` does not show that.
pub(super) fn is_latex(text: &str) -> bool {
    text.contains('\\') || text.matches('$').count() >= 2
}

/// The text with the tokens that are understood in their plain spelling.
pub(super) fn without_latex(text: &str) -> String {
    let mut rewriter = Rewriter { rest: text, ..Rewriter::default() };
    while let Some(token) = rewriter.next_token() {
        let spelling = rewriter.spelling_of(token);
        rewriter.write(spelling);
    }
    rewriter.plain
}

/// What has become of an opening brace, and so must become of the closing brace that matches it.
#[derive(PartialEq)]
enum Brace {
    Kept,
    Dropped,
}

#[derive(Default)]
struct Rewriter<'a> {
    /// The text that has not been read yet.
    rest: &'a str,
    /// The text that has been written so far.
    plain: String,
    /// The last character of `plain` that is no blank.
    last_visible: Option<char>,
    /// Nothing was written for the last token, so the tokens on either side of it will stand next to each other.
    has_just_dropped: bool,
    /// The braces that are still open, the innermost last.
    open_braces: Vec<Brace>,
}

impl<'a> Rewriter<'a> {
    /// Takes the next token. A command ends where its letters end, so `\cdots` is not `\cdot` and an s.
    fn next_token(&mut self) -> Option<&'a str> {
        let first_length = |text: &str| text.chars().next().map(char::len_utf8);
        let length = match self.rest.strip_prefix('\\') {
            Some(name) => match name.bytes().take_while(u8::is_ascii_alphabetic).count() {
                // A backslash and one character that is no letter, such as `\,`, or a backslash at the very end.
                0 => 1 + first_length(name).unwrap_or(0),
                letters => 1 + letters,
            },
            None => first_length(self.rest)?,
        };
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        Some(token)
    }

    /// What to write for the token that has just been taken. It is empty if the token is dropped.
    fn spelling_of(&mut self, token: &'a str) -> &'a str {
        let is_dropped = match token {
            "{" => {
                self.open_braces.push(Brace::Kept);
                false
            }
            "}" => self.open_braces.pop() == Some(Brace::Dropped),
            "&" => self.only_aligns(),
            // As marks around mathematics, these are dropped. But dropping a parenthesis would change the value:
            // `2*\(3+4\)` is not 2*3+4. So one that may be a parenthesis stays, backslash and all, and gives an error.
            "\\(" | "\\[" => !self.may_open_group(),
            "\\)" | "\\]" => !self.may_close_group(),
            _ if FONTS.contains(&token) => {
                self.skip_brace_of_font();
                true
            }
            _ => false,
        };
        if is_dropped {
            return "";
        }
        SPELLINGS.iter().find(|(known, _)| *known == token).map_or(token, |(_, plain)| plain)
    }

    /// Skips the brace that opens the argument of a font, and notes that its closing brace must be dropped too. After
    /// `^` or `_` the braces stay, since they also group: `2^\mathrm{1+2}` becomes `2^{1+2}`.
    fn skip_brace_of_font(&mut self) {
        self.rest = self.rest.trim_start();
        if !matches!(self.last_visible, Some('^' | '_'))
            && let Some(argument) = self.rest.strip_prefix('{')
        {
            self.open_braces.push(Brace::Dropped);
            self.rest = argument;
        }
    }

    /// Whether the `&` that was just taken only aligns an equation, as in `y^2 &= x^3`, and so can be dropped. In
    /// `5 & -3` it separates the cells of a table, and dropping it would give 5 − 3.
    fn only_aligns(&self) -> bool {
        const ALIGNED_SIGNS: [&str; 4] = ["=", "≡", "\\equiv", "\\pmod"];
        let next = self.rest.trim_start();
        matches!(self.last_visible, None | Some('=' | '≡'))
            || ALIGNED_SIGNS.iter().any(|sign| next.starts_with(sign))
    }

    /// Whether a `\(` may be a parenthesis that was escaped for a shell, as in `2*\(3+4\)` and `4\(z+1\)`.
    /// Otherwise it starts mathematics inside prose, as in `over \(F_7\)`, `2\(^{255}\)` and `3 \(\pmod 7\)`.
    fn may_open_group(&self) -> bool {
        let follows_sign_or_number =
            self.last_visible.is_some_and(|c| c.is_ascii_digit() || "-*/^%<)".contains(c));
        let touches_name = self.plain.ends_with(char::is_alphabetic);
        let starts_as_latex = self.rest.starts_with(['^', '_', '\\']);
        (follows_sign_or_number || touches_name) && !starts_as_latex
    }

    /// Whether a `\)` may be a parenthesis that was escaped for a shell, as in `\(3+4\)*2` and `\(z+1\)z`.
    fn may_close_group(&self) -> bool {
        self.rest.trim_start().starts_with(['*', '/', '^', '%', '<'])
            || self.rest.starts_with(|c: char| c.is_alphanumeric() || c == '(')
    }

    /// Appends the spelling of one token to `plain`.
    fn write(&mut self, spelling: &str) {
        // Two numbers must not run into one: `$2^2$3` is not 2^23.
        let is_digit = |c: char| c.is_ascii_digit();
        if self.has_just_dropped && self.plain.ends_with(is_digit) && spelling.starts_with(is_digit)
        {
            self.plain.push(' ');
        }
        self.plain.push_str(spelling);
        self.last_visible = spelling.trim_end().chars().last().or(self.last_visible);
        self.has_just_dropped = spelling.is_empty();
    }
}
