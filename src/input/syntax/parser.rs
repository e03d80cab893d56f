//! What the grammars of all languages share: a cursor in the tokens, operators by precedence, and the handling of a
//! statement that does not parse.
//!
//! Each grammar adds its own methods to [`Parser`], and parses by recursive descent. A *sign* is an operator, a
//! bracket or any other punctuation. A *word* is the text of a name or of a sign. A *fault* is a syntax error.
//!
//! The tree is for a *reader* that works out a script's values without running it. What it cannot work out is *unknown*.

use super::tokens::{Class, Token, is_word_character, tokens};
use super::tree::{Kind, Node, Operator};
use super::{Language, MAX_NESTING, Script};

/// Why a statement does not parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fault(pub &'static str);

/// The usual fault: the next token does not fit the grammar.
pub(super) const UNEXPECTED: Fault = Fault("this statement does not parse");
const TOO_DEEP: Fault = Fault("it is nested too deeply");

/// The result of parsing one part of a statement.
pub(super) type Parsed<T = Node> = Result<T, Fault>;

/// An operator that stands between two operands, such as `+` or `and`.
#[derive(Clone, Copy)]
pub(super) struct Infix {
    pub operator: Operator,
    /// An operator with a higher precedence binds more tightly.
    pub precedence: u8,
    /// How many tokens it takes: two for `not in`.
    pub length: usize,
}

/// What [`Parser::operation`] needs from a language. The value of this type holds any state that the grammar keeps.
pub(super) trait Grammar: Sized {
    /// The operator that starts at the next token, if there is one. No token is taken.
    fn infix(parser: &Parser<'_, Self>) -> Option<Infix>;

    /// Parses one operand with its prefixes and suffixes, such as `-f(x)[0]`.
    fn operand(parser: &mut Parser<'_, Self>) -> Parsed;
}

/// A cursor in the tokens of one script.
pub(super) struct Parser<'a, G> {
    /// The grammar's own state.
    pub grammar: G,
    pub language: Language,
    /// The last is always of the class [`Class::End`], and the cursor does not move past it.
    tokens: Vec<Token<'a>>,
    /// The index of the next token.
    pub at: usize,
    /// How many levels of the tree are open around the next token.
    depth: usize,
    /// How many statements have not parsed so far.
    pub faults: usize,
}

impl<'a, G: Grammar> Parser<'a, G> {
    pub fn new(grammar: G, text: &'a str, first_line: u32, language: Language) -> Self {
        let tokens = tokens(text, first_line, language);
        Self { grammar, language, tokens, at: 0, depth: 0, faults: 0 }
    }

    /// The result of the whole parse, from the script's statements.
    pub fn script(&self, statements: Vec<Node>) -> Script {
        let tree = Node::new(self.tokens[0].line, Kind::Sequence, statements);
        Script { tree, faults: self.faults }
    }

    /// The token at this distance from the cursor: 0 is the next token, 1 the one after it, and −1 the last one
    /// taken. Beyond either end of the script, it is the token at that end.
    pub fn ahead(&self, distance: isize) -> Token<'a> {
        self.tokens[self.at.saturating_add_signed(distance).min(self.tokens.len() - 1)]
    }

    /// The next token, which is not taken.
    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    /// The line of the next token.
    pub fn line(&self) -> u32 {
        self.peek().line
    }

    /// The word at this [distance](Self::ahead) from the cursor. It is empty if the token is no name and no sign,
    /// so that the string `"if"` is never taken for a keyword.
    pub fn word_ahead(&self, distance: isize) -> &'a str {
        let token = self.ahead(distance);
        if matches!(token.class, Class::Name | Class::Sign) { token.text } else { "" }
    }

    /// The word of the next token.
    pub fn word(&self) -> &'a str {
        self.word_ahead(0)
    }

    /// Whether the line or the whole script ends here.
    pub fn is_at_line_end(&self) -> bool {
        matches!(self.peek().class, Class::LineEnd | Class::End)
    }

    pub fn is_at_end(&self) -> bool {
        self.peek().class == Class::End
    }

    /// Takes the next token. At the end of the script, the cursor stays.
    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.at += usize::from(token.class != Class::End);
        token
    }

    /// Takes the rest of the line, with its end.
    pub fn skip_line(&mut self) {
        while !matches!(self.advance().class, Class::LineEnd | Class::End) {}
    }

    /// Takes this word if it comes next, and says whether it did.
    pub fn eat(&mut self, word: &str) -> bool {
        let is_next = self.word() == word;
        self.at += usize::from(is_next);
        is_next
    }

    /// Takes this word, which must come next.
    pub fn expect(&mut self, word: &str) -> Parsed<()> {
        if self.eat(word) { Ok(()) } else { Err(UNEXPECTED) }
    }

    /// Takes a name, which must come next.
    pub fn name(&mut self) -> Parsed<String> {
        if self.peek().class == Class::Name {
            Ok(self.advance().text.into())
        } else {
            Err(UNEXPECTED)
        }
    }

    /// Takes a name, and makes a node of it.
    pub fn name_node(&mut self) -> Parsed {
        Ok(Node::leaf(self.line(), Kind::Name(self.name()?)))
    }

    /// Takes a name, a number or a string.
    pub fn leaf(&mut self) -> Parsed {
        let Token { class, text, line, .. } = self.peek();
        let kind = match class {
            Class::Name => Kind::Name(text.into()),
            // GP allows blanks and escaped line ends between the digits, as in `1 000 003`. They are dropped here.
            Class::Number => Kind::Number(text.split([' ', '\t', '\n', '\\']).collect()),
            // Escapes are not decoded. `Other` is an unknown value, and its text is the reason that the user is given.
            Class::Text if text.contains('\\') => Kind::Other("its string has an escape in it"),
            Class::Text => Kind::Text(text.into()),
            _ => return Err(UNEXPECTED),
        };
        self.advance();
        Ok(Node::leaf(line, kind))
    }

    /// Counts one more level of nesting, until the innermost call of [`Self::nested`] returns. It is for a loop
    /// that makes the tree deeper with no recursion, as that for `f(1)(2)(3)` does.
    pub fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(TOO_DEEP) } else { Ok(()) }
    }

    /// Parses `part` one level deeper, and fails if that is too deep. Every recursion of a grammar goes through
    /// here, so neither the parser nor a walk of its tree can overflow the stack.
    pub fn nested<T>(&mut self, part: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outside = self.depth;
        let parsed = self.deepen().and_then(|()| part(self));
        self.depth = outside;
        parsed
    }

    /// Parses one item or more, with commas between them.
    pub fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses any number of items with commas between them, and takes the `closing` sign. A comma may follow the
    /// last item.
    pub fn items_until<T>(
        &mut self,
        closing: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closing) {
            items.push(item(self)?);
            if self.word() != closing {
                self.expect(",")?;
            }
        }
        Ok(items)
    }

    /// Whether the closing bracket that was just taken has a comma before it, as in `(1,)`.
    pub fn had_trailing_comma(&self) -> bool {
        self.word_ahead(-2) == ","
    }

    /// Parses operands that are joined by operators of at least the precedence `weakest`. The result is a *chain*, whose
    /// operands are combined from left to right, or the operand itself if there is just one. Each right operand takes
    /// all the operators that bind more tightly, so `a + b*c - d` is a chain of `a`, `b*c` and `d`, and `a*b + c` is a
    /// chain of `a`, `b` and `c`.
    pub fn operation(&mut self, weakest: u8) -> Parsed {
        let mut operands = vec![self.nested(G::operand)?];
        let mut operators = Vec::new();
        while let Some(infix) = G::infix(self).filter(|infix| infix.precedence >= weakest) {
            self.at += infix.length;
            // `a^b^c` is `a^(b^c)`, and Magma's conversion `K!L!2` is `K!(L!2)`. So the right operand of these two takes
            // operators of the same precedence too. That of any other takes only higher ones.
            let groups_rightwards = matches!(infix.operator, Operator::Power | Operator::Coerce);
            let precedence = infix.precedence + u8::from(!groups_rightwards);
            let right = self.nested(|parser| parser.operation(precedence))?;
            // `a or b` may not evaluate b, and Python's `a < b < c` may not evaluate c. Such an operand is a
            // `Branch`, a part that may not run.
            let chains_comparisons = infix.operator.is_comparison()
                && operators.last().is_some_and(Operator::is_comparison);
            let may_be_left_out = infix.operator == Operator::Logic || chains_comparisons;
            operands.push(if may_be_left_out { right.inside(Kind::Branch) } else { right });
            operators.push(infix.operator);
        }
        Ok(Node::chain(operands, operators))
    }

    /// Counts a fault, and gives the node for the statement that has it: the tokens from the index `start` to the
    /// cursor. That is normally a [`Kind::Unparsed`], after which the reader takes every variable as unknown. Two
    /// harmless cases get milder nodes: prose does nothing, and `secret = ???` makes only that name unknown.
    pub fn unparsed(&mut self, start: usize, fault: Fault) -> Node {
        self.faults += 1;
        let tokens = &self.tokens[start..self.at];
        let line = self.tokens[start].line;
        if is_prose(tokens) {
            return Node::nothing(line);
        }
        if let Some(name) = name_with_omitted_value(tokens) {
            return Node::forget(Node::named(line, name), fault.0);
        }
        // The names become the node's children, so that the reader can look for one such as `EllipticCurve`. A damaged
        // token, such as a string that is never closed, may hold several.
        let words =
            tokens.iter().filter(|token| matches!(token.class, Class::Name | Class::Damaged));
        let names = words.flat_map(|token| {
            let names = token.text.split(|c| !is_word_character(c));
            names.map(|name| Node::named(token.line, name))
        });
        Node::new(line, Kind::Unparsed(fault.0), names.collect())
    }
}

/// The name in a statement such as `secret = ???`, whose author has left the value out. The statement must be one line
/// that could neither assign another name nor call anything, so that only this one name becomes unknown.
fn name_with_omitted_value<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let [name, sign, value @ ..] = tokens else { return None };
    let is_assignment = name.class == Class::Name && matches!(sign.text, "=" | ":=");
    let is_harmless =
        |token: &Token<'_>| token.line == name.line && !token.text.contains(['=', '(', '{']);
    // Only the last token may be a semicolon.
    let is_one_statement = value.iter().rev().skip(1).all(|token| token.text != ";");
    (is_assignment && is_one_statement && value.iter().all(is_harmless)).then_some(name.text)
}

/// Whether the tokens are one line of prose, such as `The curve (see below) is this`, which could change nothing in any
/// language: it starts with no keyword, and has no sign that assigns or calls.
fn is_prose(tokens: &[Token<'_>]) -> bool {
    // `%` starts a command of IPython, and `\` one of GP.
    const COMMANDS: [&str; 20] = [
        "if", "elif", "else", "for", "while", "def", "class", "try", "except", "with", "import",
        "from", "del", "global", "return", "end", "load", "read", "%", "\\",
    ];
    let Some(first) = tokens.first() else { return true };
    let is_harmless = |token: &Token<'_>| {
        // Braces may hold a block, and `~v` and `&v` pass a variable by reference.
        let may_assign =
            token.text.contains(['=', '{', '}', '~']) || ["++", "--", "&"].contains(&token.text);
        // Prose has a blank before a parenthesis, and a call has none.
        let may_call = token.text == "(" && !token.is_after_blank;
        let is_on_first_line = token.line == first.line && !token.text.trim_end().contains('\n');
        is_on_first_line && !may_assign && !may_call
    };
    !COMMANDS.contains(&first.text) && tokens.iter().all(is_harmless)
}
