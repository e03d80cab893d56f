//! The grammar of a formula as people write it: in a flag, a cell, an equation or a list of assignments.
//!
//! It has `+ - * / ^ ** % <<`, parentheses, and products with no sign, as in `3xy`. Where one name ends and
//! the next begins depends on which names there are, so this grammar reads the text itself and has no tokens.
//!
//! ```text
//! sum     = product {("+" | "-") product}  |  product "<<" signed
//! product = signed {("*" | "/" | "%") signed  |  power}
//! signed  = {"+" | "-"} power
//! power   = atom [("^" | "**") signed]
//! atom    = "(" sum ")"  |  "\frac" atom atom  |  cast "(" sum ["," sum] ")"  |  number  |  name
//! ```
//!
//! The [`Dialect`] says which names there are, and whether bare digits are hex. A *cast* is a function that only
//! changes the type of a number, such as `Integer(5)`. Only the cast `Mod(5, 97)` has a second argument.
//! A *word* is a run of letters, digits and underscores. To *refuse* a text is to return an error for the user.
//!
//! The result is a tree of [`Node`]s, and no value is worked out here. A leaf is a `Number` or a `Name`, with its text.
//! A `Chain` has operands as its children, and one operator between each two. A `Negative` has one child, and a `Call`
//! has the function's name and then the arguments. Parentheses leave no node. `Node::chain` of a single operand is that
//! operand itself, and `node.inside(kind)` is a new node with `node` as its only child.

use super::appearance::is_hex;
use super::dialect::{Dialect, Meaning};
use super::rational::{X, Y};
use super::words::{CASTS, hex_digits_of, is_word_character};
use crate::input::error::{ErrorKind, InputError, Result, quoted, refuse};
use crate::input::syntax::MAX_NESTING;
use crate::input::syntax::tree::{Kind, Node, Operator};

/// The tree of a text that is [tidy](super::tidy) already. Every node gets `line`, the line of the input that
/// messages about it name. A word that the dialect does not know becomes one name, and is refused only when its value is
/// needed.
pub fn parse(text: &str, line: u32, dialect: Dialect<'_>) -> Result<Node> {
    let mut parser = Parser { rest: text, line, dialect, depth: 0 };
    let formula = parser.sum()?;
    if parser.rest.trim().is_empty() { Ok(formula) } else { Err(parser.unexpected()) }
}

struct Parser<'a> {
    /// The text that has not been taken yet.
    rest: &'a str,
    line: u32,
    dialect: Dialect<'a>,
    /// How many calls of [`Self::nested`] are under way.
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Takes this sign if it comes next, and says whether it did.
    fn eat(&mut self, sign: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(sign) else { return false };
        self.rest = rest;
        true
    }

    /// Takes whichever of these signs comes next.
    fn operator(&mut self, signs: &[(&str, Operator)]) -> Option<Operator> {
        signs.iter().find(|(sign, _)| self.eat(sign)).map(|&(_, operator)| operator)
    }

    /// The error for a text whose rest does not fit the grammar.
    fn unexpected(&self) -> InputError {
        let message = match self.rest.trim() {
            "" => "a number is missing at the end".into(),
            rest => format!(
                "cannot read {}: use whole numbers, + - * / ^ and parentheses",
                quoted(rest)
            ),
        };
        InputError::new(ErrorKind::Malformed, message)
    }

    /// Parses a part that lies one level deeper. The limit keeps the stack from overflowing.
    fn nested(&mut self, part: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        if self.depth == MAX_NESTING {
            return refuse!(TooLarge, "it is nested too deeply: the limit is {MAX_NESTING} levels");
        }
        self.depth += 1;
        let node = part(self);
        self.depth -= 1;
        node
    }

    fn sum(&mut self) -> Result<Node> {
        const SIGNS: [(&str, Operator); 2] = [("+", Operator::Add), ("-", Operator::Subtract)];
        let mut terms = vec![self.product()?];
        let mut operators = Vec::new();
        while let Some(operator) = self.operator(&SIGNS) {
            operators.push(operator);
            terms.push(self.product()?);
        }
        if self.eat("<<") {
            terms.push(self.exponent()?);
            // Python and C read 1<<7-1 as 1<<6, and PARI as 127. So a shift may have no + or - before it, and no +, -
            // or * after it.
            if !operators.is_empty() || self.rest.trim_start().starts_with(['+', '-', '*']) {
                return refuse!(
                    Ambiguous,
                    "languages differ on whether << comes before + and -: write parentheses, as in (1<<127)-1"
                );
            }
            operators.push(Operator::ShiftLeft);
        }
        Ok(Node::chain(terms, operators))
    }

    fn product(&mut self) -> Result<Node> {
        const SIGNS: [(&str, Operator); 3] =
            [("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)];
        let mut factors = vec![self.signed()?];
        let mut operators = Vec::new();
        loop {
            // A name or a parenthesis may follow its coefficient directly, as in 3z^2 and 4(z+1).
            let next = self.rest.trim_start();
            if next.starts_with('(') || self.dialect.name_at(next).is_some() {
                let factor = self.power()?;
                self.check_not_call(&factors[factors.len() - 1], &factor)?;
                if matches!(operators.last(), Some(Operator::Divide | Operator::Remainder)) {
                    self.check_not_in_divisor(&factor)?;
                }
                operators.push(Operator::Multiply);
                factors.push(factor);
            } else if let Some(operator) = self.operator(&SIGNS) {
                operators.push(operator);
                factors.push(self.signed()?);
            } else {
                return Ok(Node::chain(factors, operators));
            }
        }
    }

    /// Refuses two factors with no sign between them that are likelier to be something else: a cast such as
    /// `K(1/2)`, a subscript such as `z_(1)`, or a number with a remark, such as OpenSSL's `97 (0x61)`. The tree
    /// keeps no parentheses, so for `97 (0x61)` the node `right` is just the number. `is_names` says whether a word
    /// splits wholly into known names, as `xy` does.
    fn check_not_call(&self, mut left: &Node, right: &Node) -> Result<()> {
        // `-K(1/2)` is judged as `K(1/2)` is.
        while let (Kind::Negative, [operand]) = (&left.kind, &left.children[..]) {
            left = operand;
        }
        let is_doubtful = match left.name() {
            // An unknown name gets a better message when its value is needed.
            Some(name) if !self.dialect.is_names(name) => false,
            // A known name before an expression with no name in it: `K(1/2)` or `z_(1)`, but not `z(z + 1)`.
            Some(_) => right.walk().all(|node| node.name().is_none()),
            // Anything else before a single number: `97 (0x61)`, but not `2(3 + 4)`.
            None => matches!(right.kind, Kind::Number(_)),
        };
        if is_doubtful {
            return refuse!(
                Ambiguous,
                "a number in parentheses may be a factor, an argument or a remark: write * before it if it is a factor"
            );
        }
        Ok(())
    }

    /// Refuses a factor that follows a divisor with no sign: `1/2z` may be z/2 or 1/(2z). But `1/2x` is x/2,
    /// since no equation of a curve divides by a coordinate.
    fn check_not_in_divisor(&self, factor: &Node) -> Result<()> {
        // `Letter(X | Y)` is the meaning of the coordinates x and y, which only an equation has.
        let mut names = factor.walk().filter_map(Node::name);
        if names.any(|name| matches!(self.dialect.name_at(name), Some((_, Meaning::Letter(X | Y)))))
        {
            return Ok(());
        }
        refuse!(
            Ambiguous,
            "a factor with no sign may belong to the divisor before it: write 1/2*z or 1/(2z), and not 1/2z"
        )
    }

    fn signed(&mut self) -> Result<Node> {
        if self.eat("-") {
            Ok(self.nested(Self::signed)?.inside(Kind::Negative))
        } else if self.eat("+") {
            self.nested(Self::signed)
        } else {
            self.power()
        }
    }

    fn power(&mut self) -> Result<Node> {
        let base = self.atom()?;
        if self.eat("^") || self.eat("**") {
            return Ok(Node::chain(vec![base, self.exponent()?], vec![Operator::Power]));
        }
        Ok(base)
    }

    /// Takes what follows `^` or `<<`, where bare digits are always decimal.
    fn exponent(&mut self) -> Result<Node> {
        let outside = self.dialect;
        self.dialect = outside.for_exponent();
        let exponent = self.nested(Self::signed);
        self.dialect = outside;
        exponent
    }

    /// Takes the closing parenthesis that must come next.
    fn close(&mut self) -> Result<()> {
        if self.eat(")") {
            Ok(())
        } else if self.rest.trim().is_empty() {
            refuse!(Malformed, "a closing parenthesis is missing")
        } else {
            Err(self.unexpected())
        }
    }

    fn atom(&mut self) -> Result<Node> {
        if self.eat("(") {
            let inner = self.nested(Self::sum)?;
            self.close()?;
            Ok(inner)
        } else if self.eat("\\frac") {
            let top = self.nested(Self::argument_of_frac)?;
            let bottom = self.nested(Self::argument_of_frac)?;
            Ok(Node::chain(vec![top, bottom], vec![Operator::Divide]))
        } else {
            self.word()
        }
    }

    /// Takes one argument of `\frac`. Its braces have become parentheses when the text was tidied. With no braces,
    /// LaTeX takes only one character, so `\frac12z` is not 12/z. Such a longer word is refused.
    fn argument_of_frac(&mut self) -> Result<Node> {
        if self.next_word().chars().count() > 1 {
            return refuse!(
                Ambiguous,
                "write both parts of a \\frac in braces, as in \\frac{{1}}{{2}}"
            );
        }
        self.atom()
    }

    /// The word that comes next, which is not taken. It is empty if a sign comes next.
    fn next_word(&self) -> &'a str {
        self.rest.trim_start().split(|c| !is_word_character(c)).next().unwrap_or_default()
    }

    /// Takes the number, the cast or the name that the next word starts with.
    fn word(&mut self) -> Result<Node> {
        self.rest = self.rest.trim_start();
        let word = self.next_word();
        if word.is_empty() {
            return Err(self.unexpected());
        }
        if word.starts_with(|c: char| c.is_ascii_digit()) {
            // Where a is a known name, `2a` may be 0x2a or 2 · a.
            if self.dialect.may_be_hex_or_product(word) {
                return refuse!(
                    Ambiguous,
                    "with --hex, {} may be a number or a product: write 0x or *",
                    quoted(word)
                );
            }
            return Ok(self.number(word));
        }
        if CASTS.contains(&word) && self.rest[word.len()..].starts_with('(') {
            return self.cast(word);
        }
        self.word_with_letter_first(word)
    }

    /// Takes the start of a word that may be a product of names, or a number in hex. The first row that fits decides:
    ///
    /// | The word | Example | It is |
    /// | --- | --- | --- |
    /// | Under --hex: all hex digits, and starts with a name that the input defines | `ab`, after `a = 2` | Refused |
    /// | Known names only, and not a number under --hex | `xy` | A product of names |
    /// | Two or more hex digits | `ff` | A number |
    /// | Under --hex: starts with a hex digit | `fx` | A number, and then perhaps names |
    /// | Any other | `foo` | One unknown name |
    fn word_with_letter_first(&mut self, word: &str) -> Result<Node> {
        // `has_letter` is true for a generator of the field, and for the name that `--for` varies. Such a word is never
        // a number, even if it is `a`. `is_hex` says that the word has only hex digits and underscores.
        let could_be_hex = is_hex(word) && !self.dialect.has_letter(word);
        let is_hex_by_flag = could_be_hex && self.dialect.hex;
        // `name_at` gives the length and the meaning of the longest known name that the word starts with.
        match self.dialect.name_at(word) {
            Some((_, Meaning::Defined(_))) if is_hex_by_flag => refuse!(
                Ambiguous,
                "with --hex, {} may be a number or a name: write 0x instead",
                quoted(word)
            ),
            // Of `xy` only the x is taken. The y is then a factor with no sign.
            Some((length, _)) if self.dialect.is_names(word) && !is_hex_by_flag => {
                Ok(self.take(length, Kind::Name))
            }
            // Without --hex, reading this number will fail with the advice to add 0x.
            _ if could_be_hex && word.len() > 1 => Ok(self.number(word)),
            // With --hex, `fx` is fifteen times x.
            _ if self.dialect.hex && word.starts_with(|c: char| c.is_ascii_hexdigit()) => {
                Ok(self.number(word))
            }
            _ => Ok(self.take(word.len(), Kind::Name)),
        }
    }

    /// Takes the next `length` bytes of the text, as a leaf of this kind.
    fn take(&mut self, length: usize, kind: fn(String) -> Kind) -> Node {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        Node::leaf(self.line, kind(taken.into()))
    }

    /// Takes a call of one of the [`CASTS`]. The caller has seen that the text starts with `function` and a `(`.
    fn cast(&mut self, function: &str) -> Result<Node> {
        let mut call = self.take(function.len(), Kind::Name).inside(Kind::Call);
        self.eat("(");
        call.children.push(self.nested(Self::sum)?);
        if function == "Mod" && self.eat(",") {
            call.children.push(self.nested(Self::sum)?);
        }
        self.close()?;
        Ok(call)
    }

    /// Takes the number that the word starts with. Names may follow it, as in 3z and 0x1fxy.
    fn number(&mut self, word: &str) -> Node {
        // All that follows a leading 0x, or `None` if the word has no such prefix.
        let after_prefix = hex_digits_of(word);
        let radix = if self.dialect.hex || after_prefix.is_some() { 16 } else { 10 };
        let is_digit = |c: char| c == '_' || c.is_digit(radix);
        let after_digits = after_prefix.unwrap_or(word).trim_start_matches(is_digit);
        let names_follow = after_digits.len() < word.len() && self.dialect.is_names(after_digits);
        // Any other ending, as in `97L` or `1e6`, stays in the number, and is judged when its value is read.
        let length = if names_follow { word.len() - after_digits.len() } else { word.len() };
        self.take(length, Kind::Number)
    }
}
