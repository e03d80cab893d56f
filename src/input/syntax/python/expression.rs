//! Python's grammar, with what Sage's preparser adds to it: the expressions.
//!
//! Each method takes the tokens of one construct and gives its node. The tree is for a reader that works out a
//! script's values without running it. An operation whose result the reader does not work out, or *follow*, becomes
//! a [`Node::other`] of its operands. A part that may not run is wrapped in a [`Kind::Branch`].
//!
//! From the smallest to the largest, the constructs are:
//!
//! - An *atom* has no operator outside brackets: `p`, `97`, `(a + b)`, `[1, 2]`.
//! - An *expression* is atoms joined by operators, or a `lambda`, or `a if c else b`.
//! - An *item* is whatever may stand between commas: an expression, or a form such as `*rest`.
//!
//! The methods of [`Parser`] move a cursor through the tokens. `ahead(0)` or `peek()` is the next token, and
//! `ahead(-1)` the last one taken. `word()` is the text of the next token if that is a name or a sign, and `eat` takes a
//! word if it comes next. `operation(p)` parses operands that are joined by operators of precedence p or higher.
//! `nested` and `deepen` count one more level of nesting, and fail beyond a limit.
//!
//! The language is Python, Sage, or a *list* of assignments as standards print them, which is parsed as Sage is.

use super::Python;
use super::definition::FunctionForm;
use crate::input::syntax::Language;
use crate::input::syntax::parser::{Grammar, Infix, Parsed, Parser, UNEXPECTED};
use crate::input::syntax::tokens::{Class, TEMPLATE};
use crate::input::syntax::tree::{Kind, Node, Operator};

// The precedences, from the weakest.
pub(super) const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const BIT_OR: u8 = 4;
const XOR: u8 = 5;
const BIT_AND: u8 = 6;
const SHIFT: u8 = 7;
const SUM: u8 = 8;
const PRODUCT: u8 = 9;
const POWER: u8 = 10;

/// The words that can be no variable.
const KEYWORDS: [&str; 32] = [
    "and", "as", "assert", "async", "await", "break", "class", "continue", "def", "del", "elif",
    "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is", "lambda",
    "nonlocal", "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
];

/// The operator that a sign stands for, and its precedence. [`Operator::Other`] is any that is not followed.
pub(super) fn arithmetic(sign: &str, language: Language) -> Option<(Operator, u8)> {
    let xor = (Operator::Xor { looks_like_power: false }, XOR);
    Some(match (sign, language) {
        ("^", Language::Python) => xor,
        // Only Sage has `^^` for exclusive or, and `A \ b` to solve a linear system.
        ("^^" | "\\", Language::Python) => return None,
        ("^^", _) => xor,
        ("^" | "**", _) => (Operator::Power, POWER),
        ("*", _) => (Operator::Multiply, PRODUCT),
        ("/", _) => (Operator::Divide, PRODUCT),
        ("//", _) => (Operator::FloorDivide, PRODUCT),
        ("%", _) => (Operator::Remainder, PRODUCT),
        ("@" | "\\", _) => (Operator::Other, PRODUCT),
        ("+", _) => (Operator::Add, SUM),
        ("-", _) => (Operator::Subtract, SUM),
        // `1 << 7 - 1` is 127 in GP and 64 in Python. A list of assignments may be meant either way, so its shifts
        // are not followed.
        ("<<" | ">>", Language::List) => (Operator::Other, SHIFT),
        ("<<", _) => (Operator::ShiftLeft, SHIFT),
        (">>", _) => (Operator::ShiftRight, SHIFT),
        ("&", _) => (Operator::Other, BIT_AND),
        ("|", _) => (Operator::BitOr, BIT_OR),
        _ => return None,
    })
}

/// Whether `base^exponent`, for these two words, is surely meant as a power. Nobody means Python's exclusive or by
/// `2^255`, `10^18`, `p^2` or `p^k`. But `2^3`, with one digit, and `p^255`, with three, are left in doubt.
pub(in crate::input) fn is_surely_power(base: &str, exponent: &str) -> bool {
    let is_decimal = !exponent.is_empty() && exponent.bytes().all(|c| c.is_ascii_digit());
    match base {
        "p" | "q" => {
            (is_decimal && exponent.len() <= 2) || matches!(exponent, "n" | "m" | "k" | "d")
        }
        "2" | "10" => is_decimal && exponent.len() > 1,
        _ => false,
    }
}

impl Grammar for Python {
    fn infix(parser: &Parser<'_, Self>) -> Option<Infix> {
        // How many tokens the operator has.
        let length = match (parser.word(), parser.word_ahead(1)) {
            ("not", "in") | ("is", "not") => 2,
            _ => 1,
        };
        let (operator, precedence) = match parser.word() {
            "or" => (Operator::Logic, OR),
            "and" => (Operator::Logic, AND),
            // Without `in`, `not` is only a prefix.
            "not" if length == 1 => return None,
            "<" | ">" | "<=" | ">=" | "==" | "!=" | "<>" | "in" | "is" | "not" => {
                (Operator::comparison(parser.word()), COMPARISON)
            }
            // If the language is only a guess, an exclusive or that looks like a power shows that it is not Python.
            "^" if parser.language == Language::Python => {
                let looks_like_power = is_surely_power(parser.ahead(-1).text, parser.ahead(1).text);
                (Operator::Xor { looks_like_power }, XOR)
            }
            sign => arithmetic(sign, parser.language)?,
        };
        Some(Infix { operator, precedence, length })
    }

    fn operand(parser: &mut Parser<'_, Self>) -> Parsed {
        let line = parser.line();
        let prefix = parser.word();
        // The weakest operator that the operand of the prefix takes in: `not a < b` is `not (a < b)`, and `-a**2`
        // is `-(a**2)`.
        let precedence = match prefix {
            "not" => COMPARISON,
            "-" | "+" | "~" | "await" => POWER,
            _ => return parser.atom_with_suffixes(),
        };
        parser.advance();
        let operand = parser.operation(precedence)?;
        Ok(match prefix {
            "-" => operand.inside(Kind::Negative),
            "+" => operand,
            // A `Read` has an unknown value like `Node::other`, but is known not to change its operand.
            "not" => operand.inside(Kind::Read),
            _ => Node::other(line, vec![operand]),
        })
    }
}

impl Parser<'_, Python> {
    /// Whether a keyword stands so many tokens after the next one.
    pub(super) fn is_keyword(&self, distance: isize) -> bool {
        KEYWORDS.contains(&self.word_ahead(distance))
    }

    pub(super) fn expression(&mut self) -> Parsed {
        let line = self.line();
        if self.eat("lambda") {
            return self.nested(|parser| parser.function(FunctionForm::Lambda, Self::expression));
        }
        let value = self.operation(OR)?;
        if !self.eat("if") {
            return Ok(value);
        }
        let condition = self.operation(OR)?;
        self.expect("else")?;
        let otherwise = self.nested(Self::expression)?;
        let parts = vec![condition, value.inside(Kind::Branch), otherwise.inside(Kind::Branch)];
        Ok(Node::new(line, Kind::Choice, parts))
    }

    /// An expression, or one of the other forms that may stand between commas.
    pub(super) fn item(&mut self) -> Parsed {
        let line = self.line();
        // `*rest` or `**options`. A `Spread` stands for any number of members or arguments.
        if self.eat("*") || self.eat("**") {
            return Ok(self.expression()?.inside(Kind::Spread));
        }
        // `yield`, `yield a, b` or `yield from v`.
        if self.eat("yield") {
            // This marks the function around as a generator, whose body does not run when it is called.
            self.grammar.yields = true;
            self.eat("from");
            if !self.starts_item() {
                return Ok(Node::unknown(line));
            }
            return Ok(Node::other(line, vec![self.nested(Self::items)?]));
        }
        // `n := 1`. At the start of a line, that is Magma's assignment, and must not parse as Python: the language of a
        // script is guessed from which grammar it fits.
        let starts_line = self.at == 0 || self.ahead(-1).class == Class::LineEnd;
        if self.word_ahead(1) == ":=" && !starts_line {
            let name = self.name_node()?;
            self.advance();
            return Ok(Node::assign(name, self.expression()?));
        }
        let value = if self.word() == ".." { Node::unknown(line) } else { self.expression()? };
        // Sage's range `1..5`. Either bound may be missing, as in `[1, 3, .., 9]`.
        if self.language != Language::Python && self.word() == ".." {
            let mut bounds = vec![value];
            while self.eat("..") && self.starts_item() {
                bounds.push(self.expression()?);
            }
            return Ok(Node::new(line, Kind::Spread, bounds));
        }
        // `open(f) as name`, after `with` or `except`. The name gets an unknown value. It is parsed as an operation
        // because it may be any target, such as `(a, b)`.
        if self.eat("as") {
            return Ok(Node::assign(self.operation(BIT_OR)?, Node::other(line, vec![value])));
        }
        Ok(value)
    }

    /// Whether an item may start at the next token. It is false where a list of items ends, as after the comma of
    /// `(1,)`.
    fn starts_item(&self) -> bool {
        let ends = matches!(self.word(), ")" | "]" | "}" | "," | ":" | ";" | "=" | "in" | "for");
        !ends && !self.is_at_line_end()
    }

    /// One item, or a tuple of them with no parentheses.
    pub(super) fn items(&mut self) -> Parsed {
        self.bare_tuple(Self::item)
    }

    /// What `item` parses, or a tuple of several such with commas between them and no parentheses.
    fn bare_tuple(&mut self, item: fn(&mut Self) -> Parsed) -> Parsed {
        let first = item(self)?;
        if self.word() != "," {
            return Ok(first);
        }
        let mut tuple = first.inside(Kind::Tuple);
        while self.eat(",") && self.starts_item() {
            tuple.children.push(item(self)?);
        }
        Ok(tuple)
    }

    /// The variables between `for` and `in`, such as `i, (a, b)`. The `in` is taken too.
    pub(super) fn loop_target(&mut self) -> Parsed {
        let target = self.bare_tuple(|parser| {
            let is_spread = parser.eat("*");
            // This precedence is above that of a comparison, so `in` is not read as an operator.
            let part = parser.operation(BIT_OR)?;
            Ok(if is_spread { part.inside(Kind::Spread) } else { part })
        })?;
        self.expect("in")?;
        if target.is_target() { Ok(target) } else { Err(UNEXPECTED) }
    }

    /// An atom, with the calls, indices and members that follow it.
    fn atom_with_suffixes(&mut self) -> Parsed {
        let mut node = self.atom()?;
        loop {
            let opening = self.word();
            if !matches!(opening, "(" | "[" | ".") {
                return Ok(node);
            }
            self.advance();
            self.deepen()?;
            node = match opening {
                "(" => {
                    let mut call = node.inside(Kind::Call);
                    call.children.extend(self.items_until(")", Self::argument)?);
                    call
                }
                "[" => {
                    let mut indexed = node.inside(Kind::Index);
                    if self.word() != "]" {
                        indexed.children.push(self.bare_tuple(Self::slice)?);
                    }
                    self.expect("]")?;
                    indexed
                }
                // Sage's `F.0` is the first generator of the ring F.
                _ if self.peek().class == Class::Number => {
                    node.inside(Kind::Member(self.advance().text.into()))
                }
                _ => node.inside(Kind::Member(self.name()?)),
            };
        }
    }

    /// One argument of a call: `name=value`, an item, or a generator such as that of `sum(x for x in v)`.
    pub(super) fn argument(&mut self) -> Parsed {
        if self.word_ahead(1) == "=" {
            let name = self.name()?;
            self.advance();
            return Ok(self.expression()?.inside(Kind::Keyword(name)));
        }
        let value = self.item()?;
        if self.starts_comprehension() { self.generator(value) } else { Ok(value) }
    }

    /// One index, or a slice such as `1:-1`, which is not followed.
    fn slice(&mut self) -> Parsed {
        let line = self.line();
        let mut bounds = Vec::new();
        let mut has_colon = false;
        loop {
            if self.starts_item() {
                bounds.push(self.item()?);
            }
            // The caller, `bare_tuple`, would stop at the colon of `m[0, :]`, since no item starts with one. So the
            // comma is dropped, and the whole is read as `m[0:]`, which is not followed either.
            if self.word() == "," && self.word_ahead(1) == ":" {
                self.advance();
            }
            if !self.eat(":") {
                break;
            }
            has_colon = true;
        }
        if has_colon { Ok(Node::other(line, bounds)) } else { bounds.pop().ok_or(UNEXPECTED) }
    }

    fn atom(&mut self) -> Parsed {
        let line = self.line();
        match self.word() {
            "(" | "[" | "{" => self.brackets(),
            // Python's `Ellipsis`.
            "..." => Ok(Node::unknown(self.advance().line)),
            // A float such as `.5`.
            "." if self.ahead(1).class == Class::Number => {
                self.advance();
                Ok(Node::leaf(line, Kind::Number(format!(".{}", self.advance().text))))
            }
            _ if self.is_keyword(0) => Err(UNEXPECTED),
            _ if self.starts_string() => self.strings(),
            _ => self.leaf(),
        }
    }

    /// Whether a string comes next. [`TEMPLATE`] is the token that opens an f-string.
    fn starts_string(&self) -> bool {
        self.peek().class == Class::Text || self.word() == TEMPLATE
    }

    /// A string, or several that stand side by side and so are joined, as `"FFFF" "0001"` are.
    fn strings(&mut self) -> Parsed {
        let line = self.line();
        let mut joined = String::new();
        // An f-string, or a string with an escape, makes the whole text unknown.
        let mut is_known = true;
        let mut fields = Vec::new();
        while self.starts_string() {
            // The lexer turns `f"{a} and {b}"` into the sign `TEMPLATE` and the tokens `a, b,)`.
            if self.eat(TEMPLATE) {
                is_known = false;
                fields.extend(self.items_until(")", Self::template_field)?);
            } else if let Kind::Text(text) = self.leaf()?.kind {
                joined += &text;
            } else {
                // `leaf` gives no `Text` for a string with a backslash in it.
                is_known = false;
            }
        }
        if is_known {
            return Ok(Node::leaf(line, Kind::Text(joined)));
        }
        // A call of `print` has just the right effect: its value is unknown, and it neither keeps nor changes a field.
        // With `Node::other`, a list v would be unknown after `f"{v}"`.
        Ok(Node::call_of(line, "print", fields))
    }

    /// The expression between one pair of braces in an f-string.
    fn template_field(&mut self) -> Parsed {
        let mut value = self.item()?;
        // The lexer adds a comma after each field, so the tuple in `{a,}` gives two commas in a row.
        if self.word() == "," && self.word_ahead(1) == "," {
            self.advance();
        }
        if self.starts_comprehension() {
            value = self.generator(value)?;
        }
        // `{p=}` prints the name with the value.
        self.eat("=");
        Ok(value)
    }

    /// A tuple, a list, a set, a dictionary or a comprehension; or an expression in parentheses.
    fn brackets(&mut self) -> Parsed {
        let line = self.line();
        let closing = match self.advance().text {
            "(" => ")",
            "[" => "]",
            _ => "}",
        };
        let mut members = Vec::new();
        // How many entries are of the form `key: value`. Each adds two members.
        let mut pairs = 0;
        while !self.eat(closing) {
            members.push(self.item()?);
            if closing == "}" && self.eat(":") {
                members.push(self.item()?);
                pairs += 1;
            }
            if self.starts_comprehension() {
                let element = Node::other(line, members);
                let whole = if closing == ")" {
                    self.generator(element)
                } else {
                    self.comprehension(element)
                };
                return self.expect(closing).and(whole);
            } else if self.word() != closing {
                self.expect(",")?;
            }
        }
        // `(a)` is just a, but `(a,)` and `(1..5)` are tuples.
        let is_lone =
            members.len() == 1 && !self.had_trailing_comma() && members[0].kind != Kind::Spread;
        Ok(match closing {
            ")" if is_lone => members.swap_remove(0),
            ")" => Node::new(line, Kind::Tuple, members),
            "]" => Node::new(line, Kind::List, members),
            // Every entry between the braces is a pair, as also in `{}`.
            _ if members.len() == 2 * pairs => Node::new(line, Kind::Dictionary, members),
            // A set, or a dictionary with `**others` in it.
            _ => Node::other(line, members),
        })
    }
}
