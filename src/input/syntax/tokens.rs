//! The lexer, which cuts the text of a script into tokens.
//!
//! Comments and blanks are dropped, and a string is one token. The end of a line is a token only where it ends a
//! statement. Python's indentation makes no tokens: each token carries the indent of its line. The lexer never
//! fails. What it cannot read becomes a [`Class::Damaged`] token, which no grammar accepts.

use super::{Language, MAX_NESTING};

/// What kind of token it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    /// A name or a keyword.
    Name,
    /// A word that starts with a digit.
    Number,
    /// A string. The token's text is what stands between the quotes.
    Text,
    /// An operator, a bracket, or any character that is nothing else.
    Sign,
    /// The end of a line, where that ends a statement.
    LineEnd,
    /// A string or a comment that is never closed, or a Python name whose spelling is in doubt.
    Damaged,
    /// The end of the script.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub class: Class,
    pub text: &'a str,
    pub line: u32,
    /// The width of the blanks at the start of its line.
    pub indent: u16,
    /// A blank stands before the token. That tells the prose `see (1)` from the call `see(1)`.
    pub is_after_blank: bool,
}

/// The sign that opens a *template*, which is one of Python's f-strings or t-strings. Only the expressions in a
/// template are kept, each with a comma after it: `f"p is {p}, b is {b:x}"` gives the tokens `f(` `p` `,` `b` `,`
/// `)`.
pub(super) const TEMPLATE: &str = "f(";

/// The signs of more than one character. The first that matches is taken, so `**=` must come before `**`.
fn long_signs(language: Language) -> &'static [&'static str] {
    match language {
        Language::Gp => &[
            "===", "<<=", ">>=", "\\/=", "==", "!=", "<>", "<=", ">=", "&&", "||", "++", "--",
            "+=", "-=", "*=", "/=", "\\=", "%=", "<<", ">>", "\\/", "->", "..",
        ],
        Language::Magma => &[":=", "->", "..", "!!", "@@", "^^", "$$", "::"],
        _ => &[
            "**=", "//=", "<<=", ">>=", "^^=", "...", "**", "//", "<<", ">>", "<=", ">=", "==",
            "!=", "<>", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "@=", "^^", ":=", "->",
            "..",
        ],
    }
}

pub(super) fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The tokens of a text whose first line has the number `first_line`. The last token is [`Class::End`].
pub(super) fn tokens(text: &str, first_line: u32, language: Language) -> Vec<Token<'_>> {
    let mut lexer = Lexer {
        rest: text,
        language,
        line: first_line,
        indent: 0,
        open_brackets: 0,
        tokens: Vec::new(),
    };
    lexer.measure_indent();
    while !lexer.rest.is_empty() {
        lexer.next_token();
    }
    lexer.push_spaced(Class::End, "");
    lexer.tokens
}

/// Whether Python's normalisation of names (NFKC) is known to leave this character of a name alone. The ranges hold
/// ASCII, most accented Latin letters, Greek, Cyrillic, and the common Chinese characters.
fn is_normalised(c: char) -> bool {
    matches!(c, '0'..='z' | 'À'..='ı' | 'Ł'..='ň' | 'Ŋ'..='ž' | 'Α'..='ω' | 'Ѐ'..='џ' | '一'..='\u{9fff}')
}

struct Lexer<'a> {
    /// The text that has not been read yet.
    rest: &'a str,
    language: Language,
    /// The number and the indent of the line that is being read.
    line: u32,
    indent: u16,
    /// How many brackets are open. Inside them, the end of a line does not end the statement. In GP only braces have
    /// that effect, and they do not nest, so there it is 0 or 1.
    open_brackets: usize,
    tokens: Vec<Token<'a>>,
}

impl<'a> Lexer<'a> {
    /// Moves past so many bytes, and gives them.
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        let line_ends = taken.bytes().filter(|&byte| byte == b'\n').count();
        self.line = self.line.saturating_add(line_ends as u32);
        taken
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()))
    }

    /// The text that has been taken since `start` was the rest.
    fn taken_since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    fn push(&mut self, class: Class, text: &'a str, is_after_blank: bool) {
        let Self { line, indent, .. } = *self;
        self.tokens.push(Token { class, text, line, indent, is_after_blank });
    }

    /// Adds a token with `is_after_blank` set, whatever stands before it. The parser takes a token with the text `(` and
    /// no blank before it for a call, which shows that a line is no prose. The string `"("` must not count as one.
    fn push_spaced(&mut self, class: Class, text: &'a str) {
        let is_after_blank = true;
        self.push(class, text, is_after_blank);
    }

    /// Measures the blanks at the start of a line, without taking them. A tab goes on to the next multiple of
    /// eight, as in Python, which is `(width | 7) + 1`. A no-break space, U+00A0, counts as one blank.
    fn measure_indent(&mut self) {
        let blanks = self.rest.chars().take_while(|&c| matches!(c, ' ' | '\t' | '\u{a0}'));
        self.indent = blanks.fold(0, |width: u16, c| match c {
            '\t' => (width | 7).saturating_add(1),
            _ => width.saturating_add(1),
        });
    }

    /// Reads what comes after any blanks: a token, a comment, the end of a line, or a whole template.
    fn next_token(&mut self) {
        let is_after_blank = !self.take_while(|c| c.is_whitespace() && c != '\n').is_empty();
        let Some(first) = self.rest.chars().next() else { return };
        if self.skip_comment() {
            return;
        }
        let quotes = if self.is_like_python() { "\"'" } else { "\"" };
        match first {
            '\n' => self.line_end(),
            // A backslash at the end of a line joins the next line to it.
            '\\' if self.rest[1..].trim_start_matches(' ').starts_with('\n') => {
                self.take_while(|c| c != '\n');
                self.take(1);
            }
            '0'..='9' => self.number(is_after_blank),
            _ if quotes.contains(first) => self.string(""),
            _ if is_word_character(first) => {
                let word = self.take_while(is_word_character);
                // The letters before the quote in Python's `r"…"`, `f"…"` or `rb"…"`.
                let is_prefix = word.len() <= 2 && word.chars().all(|c| "rbuftRBUFT".contains(c));
                if is_prefix && self.is_like_python() && self.rest.starts_with(['"', '\'']) {
                    self.string(word);
                } else {
                    self.name(word, is_after_blank);
                }
            }
            _ => self.sign(first, is_after_blank),
        }
    }

    /// Adds the token of a name. Python normalises names, so that `ª = 5` assigns `a`. Three common names of one
    /// character get their normal spelling here. Any other name that Python might respell becomes a damaged token, since
    /// it could be a second spelling of a variable of the script.
    fn name(&mut self, word: &'a str, is_after_blank: bool) {
        let (class, name) = match word {
            _ if !self.language.is_python_or_sage() || word.chars().all(is_normalised) => {
                (Class::Name, word)
            }
            // The script l, the phi symbol and the micro sign become the plain l, and the Greek letters phi and mu.
            "ℓ" => (Class::Name, "l"),
            "ϕ" => (Class::Name, "φ"),
            "µ" => (Class::Name, "μ"),
            _ => (Class::Damaged, word),
        };
        self.push(class, name, is_after_blank);
    }

    /// Whether strings and comments are written as in Python. They are in Sage, and in a list of assignments.
    fn is_like_python(&self) -> bool {
        !matches!(self.language, Language::Gp | Language::Magma)
    }

    /// Takes a comment if one starts here, and says whether it did.
    fn skip_comment(&mut self) -> bool {
        let line_comment = match self.language {
            Language::Gp => "\\\\",
            Language::Magma => "//",
            _ => "#",
        };
        let is_shebang = self.tokens.is_empty() && self.rest.starts_with("#!");
        if self.rest.starts_with(line_comment) || is_shebang {
            self.take_while(|c| c != '\n');
        } else if !self.is_like_python() && self.rest.starts_with("/*") {
            match self.rest[2..].find("*/") {
                Some(length) => _ = self.take("/*".len() + length + "*/".len()),
                None => self.damaged(self.rest.len()),
            }
        } else {
            return false;
        }
        true
    }

    /// Takes so many bytes as a damaged token.
    fn damaged(&mut self, length: usize) {
        self.push_spaced(Class::Damaged, &self.rest[..length]);
        self.take(length);
    }

    /// Takes the end of a line, and adds a token for it if it ends a statement.
    fn line_end(&mut self) {
        let ends_statement = match self.tokens.last() {
            // An empty line has no statement to end.
            None => false,
            Some(last) if last.class == Class::LineEnd => false,
            // In GP, a line that ends in an equals sign, such as `f(x) =`, goes on in the next.
            Some(last) if self.language == Language::Gp && last.class == Class::Sign => {
                self.open_brackets == 0 && !last.text.ends_with('=')
            }
            // Otherwise it ends the statement outside brackets. In Magma it never does, since only a semicolon does.
            Some(_) => self.open_brackets == 0 && self.language != Language::Magma,
        };
        if ends_statement {
            self.push_spaced(Class::LineEnd, "\n");
        }
        self.take(1);
        self.measure_indent();
    }

    /// Takes a word that starts with a digit, with any decimal point in it. In GP, the token's text includes the blanks
    /// between groups of digits.
    fn number(&mut self, is_after_blank: bool) {
        let start = self.rest;
        self.take_while(is_word_character);
        while let Some(next_group) = self.next_group_of_digits() {
            self.take(self.rest.len() - next_group.len());
            self.take_while(is_word_character);
        }
        // The point belongs to the number in `1.5`, but not in `1..5` or in `5.factor()`.
        if let Some(after) = self.rest.strip_prefix('.')
            && !after.starts_with(|c: char| c == '.' || c.is_alphabetic())
        {
            self.take(1);
            self.take_while(is_word_character);
        }
        self.push(Class::Number, self.taken_since(start), is_after_blank);
    }

    /// GP ignores blanks, so `1 000 003` is one number, and a backslash may carry a number on to the next line. If
    /// such a further group of digits follows, this is the text from that group on.
    fn next_group_of_digits(&self) -> Option<&'a str> {
        if self.language != Language::Gp {
            return None;
        }
        let rest = self.rest.trim_start_matches(' ');
        let rest = rest.strip_prefix("\\\n").unwrap_or(rest);
        let rest = rest.trim_start_matches(|c| self.is_dropped_by_gp(c));
        rest.starts_with(|c: char| c.is_ascii_digit()).then_some(rest)
    }

    /// Whether GP ignores this character: any blank, and inside braces also the end of a line.
    fn is_dropped_by_gp(&self, c: char) -> bool {
        c.is_whitespace() && (c != '\n' || self.open_brackets > 0)
    }

    /// Takes the sign that starts with the character `first`, and keeps count of the open brackets.
    fn sign(&mut self, first: char, is_after_blank: bool) {
        let long_sign = (long_signs(self.language).iter())
            .filter(|sign| sign.starts_with(first))
            .find_map(|&sign| Some((sign, self.text_after(sign)?)));
        let (sign, after) = long_sign.unwrap_or(self.rest.split_at(first.len_utf8()));
        self.take(self.rest.len() - after.len());
        match (self.language, sign) {
            // GP's braces only join lines, so they make no tokens.
            (Language::Gp, "{") => {
                self.open_brackets = 1;
                return;
            }
            (Language::Gp, "}") if self.open_brackets > 0 => {
                self.open_brackets = 0;
                return;
            }
            (Language::Gp, _) => {}
            (_, "(" | "[" | "{") => self.open_brackets += 1,
            (_, ")" | "]" | "}") => self.open_brackets = self.open_brackets.saturating_sub(1),
            _ => {}
        }
        self.push(Class::Sign, sign, is_after_blank);
    }

    /// The text after this sign, if the sign comes next. GP ignores blanks even inside a sign, so `+ =` is `+=`.
    fn text_after(&self, sign: &str) -> Option<&'a str> {
        let mut rest = self.rest;
        for character in sign.chars() {
            if self.language == Language::Gp {
                rest = rest.trim_start_matches(|c| self.is_dropped_by_gp(c));
            }
            rest = rest.strip_prefix(character)?;
        }
        Some(rest)
    }

    /// Takes a string, from its opening quote on. `prefix` has the letters before the quote, such as Python's `r`
    /// or `f`.
    fn string(&mut self, prefix: &str) {
        let is_triple = self.is_like_python()
            && (self.rest.starts_with("\"\"\"") || self.rest.starts_with("'''"));
        let quote = self.take(if is_triple { 3 } else { 1 });
        let may_span_lines = match self.language {
            Language::Magma => true,
            Language::Gp => self.open_brackets > 0,
            _ => is_triple,
        };
        // A template may have another inside it, and each opens a bracket. So the limit on brackets bounds the
        // recursion. Beyond that limit, a template is taken as a plain string.
        let is_template = prefix.contains(['f', 'F', 't', 'T']) && self.open_brackets < MAX_NESTING;
        let start = self.rest;
        if is_template {
            self.push_spaced(Class::Sign, TEMPLATE);
        }
        while !self.rest.starts_with(quote) {
            let mut ahead = self.rest.chars();
            match (ahead.next(), ahead.next()) {
                // A string that is never closed is damaged, up to the end of the script or of its line.
                (None, _) => return self.push_spaced(Class::Damaged, start),
                (Some('\n'), _) if !may_span_lines => {
                    return self.push_spaced(Class::Damaged, self.taken_since(start));
                }
                // The braces of `\N{DASH}` hold the name of a character, and no expression.
                (Some('\\'), Some('N')) if is_template && !prefix.contains(['r', 'R']) => {
                    self.take_while(|c| !"}\"'\n".contains(c));
                }
                // An escaped quote does not end the string. But a backslash does not escape a template's brace.
                (Some('\\'), Some(escaped)) if escaped != '{' => {
                    _ = self.take(1 + escaped.len_utf8())
                }
                // In a template, `{{` is a plain brace.
                (Some('{'), Some('{')) => _ = self.take(2),
                (Some('{'), _) if is_template => self.template_field(),
                (Some(c), _) => _ = self.take(c.len_utf8()),
            }
        }
        if is_template {
            self.push_spaced(Class::Sign, ")");
        } else {
            self.push_spaced(Class::Text, self.taken_since(start));
        }
        self.take(quote.len());
    }

    /// Takes an opening brace in a template, and adds the tokens of the expression after it, and a comma. It stops
    /// before the closing brace, or before a format such as the `:x` or the `!r` of `{b:x}` and `{b!r}`. The caller
    /// passes over those as text of the string.
    fn template_field(&mut self) {
        self.take(1);
        // The brace counts as an open bracket, so that the end of a line in the field makes no token.
        let outside = self.open_brackets;
        let inside = outside + 1;
        self.open_brackets = inside;
        loop {
            self.take_while(char::is_whitespace);
            let is_at_end_mark =
                self.rest.starts_with(['}', ':', '!']) && !self.rest.starts_with("!=");
            // Inside further brackets, as in `{v[1:]}`, such a mark belongs to the expression.
            let ends_here = is_at_end_mark && self.open_brackets == inside;
            let has_stray_closing_bracket = self.open_brackets < inside;
            if self.rest.is_empty() || ends_here || has_stray_closing_bracket {
                break;
            }
            self.next_token();
        }
        self.open_brackets = outside;
        self.push_spaced(Class::Sign, ",");
    }
}
