//! Python's grammar, with what Sage's preparser adds to it: the statements that have a block.
//!
//! It takes all of Python 3.13, and Python 2's `print`. A long test holds it against Python's own parser, over the
//! standard library.
//!
//! Each method takes the tokens of one construct and gives its node. A parameter `indent` is the indent of the line
//! on which the statement starts. The tree is for a reader that works out a script's values without running it, so
//! it keeps only what that reader needs:
//!
//! - A block that may not run is a [`Kind::Branch`], or a [`Kind::Sequence`] inside a branch or a loop. An `if` is a
//!   [`Kind::Choice`] of its conditions and blocks.
//! - An operation whose result the reader does not work out, or *follow*, is a [`Node::other`] of its operands.
//! - A variable that changes in such a way is assigned an unknown value, by [`Node::forget`].
//!
//! Conditions are never worked out. They are in the tree only for what they may call or assign.
//!
//! The methods of [`Parser`] move a cursor through the tokens. `peek()` is the next token, and `ahead(-1)` the last
//! one taken. `word()` is the text of the next token if that is a name or a sign, and `eat` takes a word if it comes
//! next. `item()` parses one expression, with any `as name` after it, and `items()` one or a tuple of them. Indentation
//! makes no tokens: each token carries the indent of its line.

mod comprehension;
mod definition;
mod expression;
mod simple;

pub(in crate::input) use expression::is_surely_power;

use super::parser::{Fault, Parsed, Parser, UNEXPECTED};
use super::tokens::Class;
use super::tree::{Kind, LOOP_CHANGES_IT, NOT_UNDERSTOOD, Node, Operator};
use super::{Language, Script};

const BAD_INDENT: Fault = Fault("its indent is wrong");

/// The grammar's state: what it has seen so far in the body of the innermost function or class.
#[derive(Default)]
pub(super) struct Python {
    /// The names after `global`.
    globals: Vec<String>,
    /// The names after `nonlocal`.
    nonlocals: Vec<String>,
    /// The body has a `yield`, so a call does not run it at once.
    yields: bool,
}

pub(super) fn parse(text: &str, first_line: u32, language: Language) -> Script {
    let mut parser = Parser::new(Python::default(), text, first_line, language);
    let mut statements = Vec::new();
    // Code that is pasted from a page may start with an indent and lose it later. Each smaller indent starts a new
    // run of statements.
    while !parser.is_at_end() {
        statements.extend(parser.statements());
    }
    parser.script(statements)
}

impl Parser<'_, Python> {
    /// The statements from here on, up to the first line that is indented less than the first of them.
    fn statements(&mut self) -> Vec<Node> {
        let indent = self.peek().indent;
        let mut statements = Vec::new();
        while !self.is_at_end() && self.peek().indent >= indent {
            let start = self.at;
            let parsed =
                if self.peek().indent == indent { self.statement() } else { Err(BAD_INDENT) };
            match parsed {
                Ok(statement) => statements.push(statement),
                Err(fault) => self.recover(start, fault, indent, &mut statements),
            }
        }
        statements
    }

    /// Goes on after a syntax error in the statement that starts at the token `start`. It skips the rest of the
    /// line, and adds a node for what did not parse. If a block is indented under that line, it may or may not run,
    /// so it is added as a branch.
    fn recover(&mut self, start: usize, fault: Fault, indent: u16, statements: &mut Vec<Node>) {
        // An error such as a missing block is found only after the line has been taken. Then the next must stay.
        let has_taken_line_end = self.at > start && self.ahead(-1).class == Class::LineEnd;
        if !has_taken_line_end {
            self.skip_line();
        }
        statements.push(self.unparsed(start, fault));
        if !self.is_at_end() && self.peek().indent > indent {
            let line = self.line();
            // This fails only if the nesting is too deep. Then nothing is added, and the caller reports each line of the
            // block as wrongly indented.
            let block = self.nested(|parser| Ok(parser.statements()));
            statements.extend(block.map(|block| Node::new(line, Kind::Branch, block)));
        }
    }

    /// One statement with all its blocks, or one line of statements that have none.
    fn statement(&mut self) -> Parsed {
        let line = self.line();
        let indent = self.peek().indent;
        let parts = match self.word() {
            "if" => return Ok(Node::new(line, Kind::Choice, self.conditional(indent)?)),
            "while" | "for" => self.repetition(indent)?,
            "try" => self.try_statement(indent)?,
            "with" => self.with_statement(indent)?,
            "match" if self.opens_match() => self.match_statement(indent)?,
            // `async for` and `async with` are read as `for` and `with`.
            "async" if self.word_ahead(1) != "def" => {
                self.advance();
                return self.nested(Self::statement);
            }
            "def" | "async" | "class" | "@" => return self.definition(indent),
            _ => return self.simple_line(),
        };
        Ok(Node::new(line, Kind::Sequence, parts))
    }

    /// A colon and the block after it, as a node of this kind. The block is either the rest of the line, as in
    /// `if c: b = 3`, or the lines below that are indented further.
    fn block(&mut self, indent: u16, kind: Kind) -> Parsed {
        let line = self.line();
        self.expect(":")?;
        if !self.is_at_line_end() {
            return Ok(self.simple_line()?.inside(kind));
        }
        // The end of the line.
        self.advance();
        if self.is_at_end() || self.peek().indent <= indent {
            return Err(BAD_INDENT);
        }
        self.nested(|parser| Ok(Node::new(line, kind, parser.statements())))
    }

    /// Takes a keyword such as `else`, if it goes on with the statement that has this indent.
    fn eat_clause(&mut self, keyword: &str, indent: u16) -> bool {
        self.peek().indent == indent && self.eat(keyword)
    }

    /// The conditions and blocks of an `if`, with its `elif` and `else`.
    fn conditional(&mut self, indent: u16) -> Parsed<Vec<Node>> {
        self.expect("if")?;
        let condition = self.item()?;
        // `if __name__ == "__main__"` holds whenever the script is run.
        let is_equality = condition.kind == Kind::Chain(vec![Operator::comparison("==")]);
        let is_always_taken = matches!(&condition.children[..], [left, right]
            if is_equality && left.name() == Some("__name__")
                && right.kind == Kind::Text("__main__".into()));
        let body =
            self.block(indent, if is_always_taken { Kind::Sequence } else { Kind::Branch })?;
        let mut parts = vec![condition, body];
        while self.eat_clause("elif", indent) {
            parts.push(self.item()?.inside(Kind::Branch));
            parts.push(self.block(indent, Kind::Branch)?);
        }
        parts.extend(self.optional_clause("else", indent)?);
        Ok(parts)
    }

    /// The block of a clause such as `else:`, as a branch. `None` if that clause does not come next.
    fn optional_clause(&mut self, keyword: &str, indent: u16) -> Parsed<Option<Node>> {
        self.eat_clause(keyword, indent).then(|| self.block(indent, Kind::Branch)).transpose()
    }

    /// A `while` or a `for` loop, and then its `else` block if it has one.
    ///
    /// A `while` is a [`Kind::Loop`], whose children run any number of times: the condition and the body. A `for` is a
    /// [`Kind::Each`], whose children are the list, an assignment of an unknown value to the target, and the body.
    fn repetition(&mut self, indent: u16) -> Parsed<Vec<Node>> {
        let line = self.line();
        let mut repeated = if self.advance().text == "while" {
            self.item()?.inside(Kind::Loop)
        } else {
            let target = Node::forget(self.loop_target()?, LOOP_CHANGES_IT);
            Node::new(line, Kind::Each, vec![self.items()?, target])
        };
        repeated.children.push(self.block(indent, Kind::Sequence)?);
        let mut parts = vec![repeated];
        parts.extend(self.optional_clause("else", indent)?);
        Ok(parts)
    }

    /// The parts of a `try`. An exception may end any of its blocks early, so each is a branch.
    fn try_statement(&mut self, indent: u16) -> Parsed<Vec<Node>> {
        self.expect("try")?;
        let mut parts = vec![self.block(indent, Kind::Branch)?];
        while self.eat_clause("except", indent) {
            // `except*` is read as `except`.
            self.eat("*");
            if self.word() != ":" {
                parts.push(self.items()?.inside(Kind::Branch));
            }
            parts.push(self.block(indent, Kind::Branch)?);
        }
        parts.extend(self.optional_clause("else", indent)?);
        parts.extend(self.optional_clause("finally", indent)?);
        Ok(parts)
    }

    /// The contexts and the block of a `with`. A context may swallow an exception, which ends the block early, so
    /// the block is a branch. Only under a single `with open(…)` do we know that this cannot happen.
    fn with_statement(&mut self, indent: u16) -> Parsed<Vec<Node>> {
        self.expect("with")?;
        let opens_file = self.word() == "open";
        let contexts = self.items()?;
        let runs_whole = opens_file && contexts.kind != Kind::Tuple;
        let body = self.block(indent, if runs_whole { Kind::Sequence } else { Kind::Branch })?;
        // Entering a context is an operation that is not followed.
        Ok(vec![Node::other(contexts.line, vec![contexts]), body])
    }

    /// Whether the `match` that comes next is the keyword, and not a variable. It is if its line ends in a colon.
    fn opens_match(&self) -> bool {
        let is_line_end =
            |&distance: &isize| matches!(self.ahead(distance).class, Class::LineEnd | Class::End);
        (1..).find(is_line_end).is_some_and(|end| self.word_ahead(end - 1) == ":")
    }

    /// The subject of a `match`, and then a branch for each `case`.
    fn match_statement(&mut self, indent: u16) -> Parsed<Vec<Node>> {
        self.expect("match")?;
        let mut parts = vec![Node::other(self.line(), vec![self.items()?])];
        self.expect(":")?;
        // The end of the line, which `opens_match` has seen after the colon.
        self.advance();
        let case_indent = self.peek().indent;
        while case_indent > indent && self.eat_clause("case", case_indent) {
            let line = self.line();
            let mut case = self.pattern()?;
            if self.eat("if") {
                case.push(self.item()?);
            }
            case.push(self.block(case_indent, Kind::Sequence)?);
            parts.push(Node::new(line, Kind::Branch, case));
        }
        Ok(parts)
    }

    /// Takes the pattern of a `case`, and gives an assignment of an unknown value for each name that it captures.
    /// In `Point(x=a, y=Color.RED)` that is only `a`: the other names are a class, keywords, and parts of a dotted
    /// name.
    fn pattern(&mut self) -> Parsed<Vec<Node>> {
        let mut captures = Vec::new();
        let mut open_brackets = 0;
        while open_brackets > 0 || !matches!(self.word(), ":" | "if") {
            let is_capture = self.peek().class == Class::Name
                && self.word_ahead(-1) != "."
                && !matches!(self.word_ahead(1), "(" | "." | "=")
                && !matches!(self.word(), "_" | "as" | "None" | "True" | "False");
            match self.word() {
                _ if self.is_at_line_end() => return Err(UNEXPECTED),
                "(" | "[" | "{" => open_brackets += 1,
                ")" | "]" | "}" => open_brackets -= 1,
                name if is_capture => {
                    captures.push(Node::forget(Node::named(self.line(), name), NOT_UNDERSTOOD))
                }
                _ => {}
            }
            self.advance();
        }
        Ok(captures)
    }
}
