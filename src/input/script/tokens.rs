//! From text to tokens. Comments are gone, a string is one token, and each bracket knows its partner.

use super::language::Language;
use crate::input::error::{Result, refuse};
use crate::input::number::{MAX_NESTING, is_word_character, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// Any word that starts with a digit.
    Number,
    /// With its quotes.
    Text,
    /// An operator, a closing bracket, or a bracket with no partner.
    Sign,
    /// An opening bracket, so many tokens before its partner.
    Group(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub line: u32,
    /// If a statement may start here because a line does: its indentation.
    pub indent: Option<u32>,
    pub after_space: bool,
}

impl<'a> Token<'a> {
    pub fn is(&self, text: &str) -> bool {
        self.text == text
    }

    pub fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    pub fn opens(&self, bracket: &str) -> bool {
        matches!(self.kind, Kind::Group(_)) && self.is(bracket)
    }

    /// The number of tokens that it makes up, with any that it encloses.
    pub fn length(&self) -> usize {
        if let Kind::Group(distance) = self.kind { distance + 1 } else { 1 }
    }

    /// What stands between the quotes of a string.
    pub fn content(&self) -> &'a str {
        self.text.trim_start_matches(char::is_alphabetic).trim_matches(['"', '\''])
    }
}

/// The tokens outside all brackets, with their places. A group shows as its opening bracket.
pub(super) fn outermost<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> impl Iterator<Item = (usize, &'t Token<'a>)> + Clone {
    let places = std::iter::successors(Some(0), |&at| Some(at + tokens.get(at)?.length()));
    places.map_while(|at| Some((at, tokens.get(at)?)))
}

/// The place of the first such token outside all brackets.
pub(super) fn find(tokens: &[Token<'_>], text: &str) -> Option<usize> {
    outermost(tokens).find(|(_, token)| token.is(text)).map(|(at, _)| at)
}

/// What the first token encloses.
pub(super) fn inside<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    tokens.first().and_then(|open| tokens.get(1..open.length() - 1)).unwrap_or_default()
}

/// Whether the tokens are one pair of brackets, with what it encloses.
pub(super) fn is_group(tokens: &[Token<'_>]) -> bool {
    tokens.len() > 1 && tokens[0].length() == tokens.len()
}

/// The parts between the separators outside all brackets. An empty last part is left out.
pub(super) fn split<'t, 'a>(tokens: &'t [Token<'a>], separator: &str) -> Vec<&'t [Token<'a>]> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for (at, _) in outermost(tokens).filter(|(_, token)| token.is(separator)) {
        parts.push(&tokens[start..at]);
        start = at + 1;
    }
    if start < tokens.len() {
        parts.push(&tokens[start..]);
    }
    parts
}

/// The tokens as they were written, on one line.
pub(super) fn spelling(tokens: &[Token<'_>]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.after_space && !text.is_empty() {
            text.push(' ');
        }
        text.extend(token.text.split("\\\n").map(str::trim_start));
    }
    text
}

/// Each before any that it starts with.
const SIGNS: [&str; 34] = [
    "**=", "//=", "<<=", ">>=", "^^=", "+:=", "-:=", "*:=", "/:=", "^:=", ":=", "==", "!=", "<=",
    ">=", "->", "=>", "**", "//", "<<", ">>", "^^", "+=", "-=", "*=", "/=", "%=", "^=", "&=", "|=",
    "\\=", "\\/", "&&", "||",
];

struct Lexer<'a> {
    rest: &'a str,
    language: Language,
    tokens: Vec<Token<'a>>,
    /// The brackets that wait for a partner, each with the depth of the groups inside it.
    open: Vec<(usize, usize)>,
    line: u32,
    indent: Option<u32>,
    after_space: bool,
    /// In GP, braces only join lines.
    joins_lines: bool,
    /// No string starts again on this line, since a quote was never closed.
    unquoted_line: Option<u32>,
    has_comment_end: bool,
}

pub(super) fn tokens(text: &str, first_line: u32, language: Language) -> Result<Vec<Token<'_>>> {
    let mut lexer = Lexer {
        rest: text,
        language,
        tokens: Vec::new(),
        open: Vec::new(),
        line: first_line,
        indent: Some(0),
        after_space: false,
        joins_lines: false,
        unquoted_line: None,
        has_comment_end: true,
    };
    while let Some(c) = lexer.rest.chars().next() {
        if c.is_whitespace() {
            lexer.space(c);
        } else if let Some(length) = lexer.comment() {
            lexer.take(length);
            lexer.after_space = true;
        } else {
            lexer.token(c)?;
        }
    }
    Ok(lexer.tokens)
}

impl<'a> Lexer<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line = self.line.saturating_add(taken.matches('\n').count() as u32);
        self.rest = rest;
        taken
    }

    fn last_is(&self, signs: &[&str]) -> bool {
        self.tokens.last().is_some_and(|last| signs.contains(&last.text))
    }

    fn space(&mut self, c: char) {
        self.take(c.len_utf8());
        self.after_space = true;
        let goes_on = match self.language {
            Language::Gp => self.joins_lines || self.last_is(&["="]),
            Language::Braces => self.last_is(&["=", "+", "-", "*", "/", "%", "**", ","]),
            _ => false,
        };
        self.indent = match c {
            '\n' if goes_on => None,
            '\n' => {
                // A bracket in prose stays in its paragraph.
                if self.language == Language::Plain && self.indent.is_some() {
                    self.open.clear();
                }
                Some(0)
            }
            '\t' => self.indent.map(|column| (column | 7) + 1),
            _ => self.indent.map(|column| column + 1),
        };
    }

    /// The length of the comment that starts here, or of a sign that only joins lines.
    fn comment(&mut self) -> Option<usize> {
        use Language::*;
        let rest = self.rest;
        let line = || rest.split('\n').next().unwrap_or_default();
        let starts_statement = self.indent.is_some() || self.last_is(&[";"]);
        let is_comment = match (rest.as_bytes(), self.language) {
            ([b'\\', b'\n', ..], _) => return Some(2),
            ([b'{' | b'}', ..], Gp) => {
                self.joins_lines = rest.starts_with('{');
                return Some(1);
            }
            ([b'/', b'*', ..], Plain | Magma | Gp | Braces) if self.has_comment_end => {
                let end = rest[2..].find("*/").map(|end| end + 4);
                self.has_comment_end = end.is_some();
                return end.or((self.language != Plain || starts_statement).then_some(rest.len()));
            }
            // Here it also counts the members of something.
            ([b'#', ..], Magma | Gp) => {
                starts_statement && !rest[1..].starts_with(is_word_character)
            }
            ([b'#', ..] | [b'\\', b'\\', ..], _) | ([b'/', b'/', ..], Magma | Braces) => true,
            ([b'/', b'/', ..], Python | Gp) => starts_statement,
            ([b'/', b'/', ..], Plain) => {
                let is_prose = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
                let mut start = words(rest[2..].split(['\n', '/']).next().unwrap_or_default());
                starts_statement || self.last_is(&[","]) || start.any(is_prose)
            }
            ([b'%', ..], Plain | Gp) => self.indent.is_some(),
            _ => false,
        };
        is_comment.then(|| line().len())
    }

    /// The length of the string that starts after so many letters.
    fn string(&mut self, prefix: usize) -> Option<usize> {
        let text = &self.rest.as_bytes()[prefix..];
        let quote = *text.first()?;
        let is_quote = match (quote, self.language) {
            (b'"', _) | (b'`', Language::Braces) => true,
            (b'\'', Language::Python | Language::Braces) => true,
            // Not an apostrophe.
            (b'\'', Language::Plain) => self.after_space || !self.tokens.last()?.is_name(),
            _ => false,
        };
        if !is_quote || self.unquoted_line == Some(self.line) {
            return None;
        }
        let quotes = if text.starts_with(&[quote; 3]) { &text[..3] } else { &text[..1] };
        let spans_lines = quotes.len() == 3 || quote == b'`' || self.language == Language::Magma;
        let mut at = quotes.len();
        while at < text.len() && (spans_lines || text[at] != b'\n') {
            if text[at..].starts_with(quotes) {
                return Some(prefix + at + quotes.len());
            }
            at += if text[at] == b'\\' { 2 } else { 1 };
        }
        self.unquoted_line = Some(self.line);
        spans_lines.then_some(self.rest.len())
    }

    /// A number goes on over a decimal point, and over a backslash at the end of a line.
    fn number(&self, word: usize) -> usize {
        // In prose a letter may follow its coefficient, as in 36u^4.
        let letters = self.rest[..word].trim_start_matches(|c: char| c.is_ascii_digit());
        let is_letter = letters.len() == 1 && !"abcdefABCDEFLn_".contains(letters);
        if is_letter && self.language == Language::Plain {
            return word - 1;
        }
        let mut rest = self.rest;
        loop {
            rest = rest.trim_start_matches(is_word_character);
            let wrapped = rest.strip_prefix("\\\n").map(|next| next.trim_start_matches(' '));
            rest = match (rest.strip_prefix('.'), wrapped) {
                (Some(next), _) if next.starts_with(|c: char| c.is_ascii_digit()) => next,
                (_, Some(next)) if next.starts_with(|c: char| c.is_ascii_hexdigit()) => next,
                _ => return self.rest.len() - rest.len(),
            };
        }
    }

    fn sign(&self, c: char) -> usize {
        let own: &[&str] = match self.language {
            Language::Python => &[],
            Language::Gp => &["++", "--", "<-"],
            _ => &["++", "--"],
        };
        let mut signs = SIGNS.iter().chain(own);
        signs.find(|sign| self.rest.starts_with(**sign)).map_or(c.len_utf8(), |sign| sign.len())
    }

    fn token(&mut self, c: char) -> Result<()> {
        let word = self.rest.find(|c| !is_word_character(c)).unwrap_or(self.rest.len());
        let is_prefix = word <= 2 && self.rest[..word].chars().all(|c| "rbfuRBFU".contains(c));
        let may_quote = word == 0 || is_prefix && self.language == Language::Python;
        let (kind, length) = match may_quote.then(|| self.string(word)).flatten() {
            Some(length) => (Kind::Text, length),
            None if c.is_ascii_digit() => (Kind::Number, self.number(word)),
            None if word > 0 => (Kind::Name, word),
            None => (Kind::Sign, self.sign(c)),
        };
        let line = self.line;
        let text = self.take(length);
        let (indent, after_space) = (self.indent.take(), std::mem::take(&mut self.after_space));
        self.tokens.push(Token { kind, text, line, indent, after_space });
        match text {
            "(" | "[" | "{" => self.open.push((self.tokens.len() - 1, 0)),
            ")" => self.close("(")?,
            "]" => self.close("[")?,
            "}" => self.close("{")?,
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, bracket: &str) -> Result<()> {
        let Some((at, depth)) = self.open.pop_if(|(at, _)| self.tokens[*at].is(bracket)) else {
            return Ok(());
        };
        if depth == MAX_NESTING {
            return refuse!(TooLarge, "it is nested too deeply: the limit is {MAX_NESTING} levels");
        }
        self.tokens[at].kind = Kind::Group(self.tokens.len() - 1 - at);
        if let Some((_, outer)) = self.open.last_mut() {
            *outer = (*outer).max(depth + 1);
        }
        Ok(())
    }
}
