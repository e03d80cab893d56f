//! Magma's grammar: the statements.
//!
//! Each method takes the tokens of one construct and gives its node. The tree is for a reader that works out a
//! script's values without running it, so it keeps only what that reader needs:
//!
//! - A part that may or may not run is a [`Kind::Branch`], and one that may run many times is a [`Kind::Loop`].
//! - An operation whose result the reader does not work out, or *follow*, is a [`Node::other`] of its operands.
//! - A variable that changes in such a way is assigned an unknown value, by [`Node::forget`]. Its second argument is
//!   the reason that the user is given. [`Node::forget_variable`] does the same for the `v` of a node such as `v[1]`.
//!
//! Conditions are never worked out. They are in the tree only for what they may call or assign.
//!
//! The methods of [`Parser`] move a cursor through the tokens. `ahead(0)` is the next token, and `ahead(-1)` the last
//! one taken. `word()` is the text of the next token if that is a name or a sign, and `eat` takes a word if it comes
//! next. `nested` parses one level deeper, and fails beyond a limit.

mod expression;

use super::parser::{Parsed, Parser, UNEXPECTED};
use super::tokens::Class;
use super::tree::{Kind, LOOP_CHANGES_IT, NOT_UNDERSTOOD, Node, Signature};
use super::{Language, Script};
use expression::binary;

/// The words that end a block.
const CLOSERS: [&str; 6] = ["end", "elif", "else", "until", "when", "catch"];

/// The grammar, which keeps no state.
pub(super) struct Magma;

/// Parses a script. A statement with a syntax error gets a node that stands in for it, and the parse goes on.
pub(super) fn parse(text: &str, first_line: u32) -> Script {
    let mut parser = Parser::new(Magma, text, first_line, Language::Magma);
    let mut statements = Vec::new();
    while !parser.is_at_end() {
        let start = parser.at;
        let statement = parser.nested(Parser::statement).unwrap_or_else(|fault| {
            parser.skip_rest_of_statement();
            parser.unparsed(start, fault)
        });
        statements.push(statement);
    }
    parser.script(statements)
}

impl Parser<'_, Magma> {
    /// Whether the next token is the first of its line. Magma has no tokens for the ends of lines.
    fn is_at_line_start(&self) -> bool {
        self.line() > self.ahead(-1).line
    }

    /// After a syntax error, takes the tokens up to the next semicolon or the end of the line, and at least one.
    fn skip_rest_of_statement(&mut self) {
        while !self.is_at_end() {
            if self.advance().text == ";" || self.is_at_line_start() {
                break;
            }
        }
    }

    /// One statement, with its semicolon. That may be missing at the end of a line, where people forget it.
    fn statement(&mut self) -> Parsed {
        // `time` before a statement only prints how long the statement takes.
        self.eat("time");
        let keyword = self.word();
        let is_named = self.ahead(1).class == Class::Name;
        let statement = match keyword {
            ";" => return Ok(Node::nothing(self.advance().line)),
            "if" | "case" | "try" | "for" | "while" | "repeat" => self.control()?,
            // `function f(x) …` means `f := function(x) …`.
            "function" | "procedure" if is_named => {
                self.advance();
                let name = self.name_node()?;
                Node::assign(name, self.function(keyword)?)
            }
            "return" | "break" | "continue" | "quit" | "exit" | "error" | "print" | "printf"
            | "fprintf" | "vprint" | "vprintf" | "assert" | "delete" | "local" | "forward"
            | "load" | "iload" | "clear" | "restore" | "read" | "readi" => self.command()?,
            _ => self.assignment()?,
        };
        let ends_line = self.is_at_end() || self.is_at_line_start();
        if self.eat(";") || ends_line { Ok(statement) } else { Err(UNEXPECTED) }
    }

    /// The statements up to one of the [`CLOSERS`], which is not taken, as a node of this kind.
    fn block(&mut self, kind: Kind) -> Parsed {
        let mut block = Node::leaf(self.line(), kind);
        while !CLOSERS.contains(&self.word()) && !self.is_at_end() {
            block.children.push(self.nested(Self::statement)?);
        }
        Ok(block)
    }

    /// A statement that has blocks: `if`, `case`, `try`, `for`, `while` or `repeat`. Each block becomes a branch.
    fn control(&mut self) -> Parsed {
        let line = self.line();
        let keyword = self.advance().text;
        if keyword == "repeat" {
            let body = self.block(Kind::Branch)?;
            self.expect("until")?;
            return Ok(Node::new(line, Kind::Loop, vec![body, self.expression()?]));
        }
        let mut parts = self.head(keyword, line)?;
        parts.push(self.block(Kind::Branch)?);
        while !self.eat("end") {
            parts.extend(self.head_of_clause(line)?);
            parts.push(self.block(Kind::Branch)?);
        }
        // The statement ends in `end if`, `end for` and so on.
        self.expect(keyword)?;
        let kind = match keyword {
            "for" | "while" => Kind::Loop,
            "if" => Kind::Choice,
            _ => Kind::Sequence,
        };
        Ok(Node::new(line, kind, parts))
    }

    /// What stands between this keyword and its first block, such as `n gt 0 then` after `if`.
    fn head(&mut self, keyword: &str, line: u32) -> Parsed<Vec<Node>> {
        let parts = match keyword {
            "try" => return Ok(Vec::new()),
            "for" => {
                // `for random x in S do` takes random members of S.
                self.eat("random");
                let mut variables = Vec::new();
                let sources = self.ranges(&mut variables)?;
                let forget = |name: &String| Node::forget(Node::named(line, name), LOOP_CHANGES_IT);
                // The variables become unknown, and then the expressions of their ranges are evaluated.
                variables.iter().map(forget).chain(sources).collect()
            }
            _ => vec![self.expression()?],
        };
        self.expect(match keyword {
            "if" => "then",
            "case" => ":",
            _ => "do",
        })?;
        Ok(parts)
    }

    /// What stands before a later block: `elif c then`, `when 1, 2:`, `else` or `catch e`. Only `else` gives no node.
    fn head_of_clause(&mut self, line: u32) -> Parsed<Option<Node>> {
        match self.advance().text {
            "elif" | "when" => {
                let conditions = self.separated(Self::expression)?;
                // `elif` ends in `then`, and `when` in a colon.
                _ = self.eat("then") || self.eat(":");
                Ok(Some(Node::new(line, Kind::Branch, conditions)))
            }
            "else" => {
                // In a `case`, it may be written `else:`.
                self.eat(":");
                Ok(None)
            }
            "catch" => Ok(Some(Node::forget(self.name_node()?, NOT_UNDERSTOOD))),
            _ => Err(UNEXPECTED),
        }
    }

    /// The variables of a loop or a comprehension, with their ranges: `i in S, j, k in T`, `i -> x in S` or
    /// `i := 1 to 9 by 2`. It adds the names to `variables`, and gives the expressions, such as S and T.
    /// In `i -> x in S`, i is the index of the member x.
    pub(super) fn ranges(&mut self, variables: &mut Vec<String>) -> Parsed<Vec<Node>> {
        let mut sources = Vec::new();
        loop {
            variables.push(self.name()?);
            if self.eat("in") || self.eat(":=") {
                sources.push(self.expression()?);
                while self.eat("to") || self.eat("by") {
                    sources.push(self.expression()?);
                }
            }
            if !self.eat(",") && !self.eat("->") {
                return Ok(sources);
            }
        }
    }

    /// A statement that is a keyword and then a list of operands, such as `print a, b` or `return E`.
    fn command(&mut self) -> Parsed {
        let line = self.line();
        let keyword = self.advance().text;
        // `error if c, "text"` stops the script only if c holds.
        let is_conditional = keyword == "error" && self.eat("if");
        let mut operands = Vec::new();
        while self.word() != ";" && !self.is_at_end() {
            operands.push(self.expression()?);
            // A colon separates operands too, as in `vprint Flag: "text"`.
            if !self.eat(",") && !self.eat(":") {
                break;
            }
        }
        Ok(match keyword {
            "return" if operands.len() == 1 => Node::new(line, Kind::Return, operands),
            // Several results, or none, are not followed.
            "return" => Node::other(line, operands).inside(Kind::Return),
            // After a `Stop` and its children, the rest of the block does not run.
            "break" | "continue" | "quit" | "exit" | "error" if !is_conditional => {
                Node::other(line, operands).inside(Kind::Stop)
            }
            // Each of these may change any variable, so it becomes a call of Sage's `load`, after which every
            // variable is unknown.
            "load" | "iload" | "clear" | "restore" => Node::call_of(line, "load", Vec::new()),
            // Each of these leaves the variables that it names with no value that we know.
            "delete" | "local" | "forward" | "read" | "readi" => {
                let forgotten = operands.into_iter().filter_map(Node::forget_variable);
                Node::new(line, Kind::Sequence, forgotten.collect())
            }
            // The printing commands, `assert` and `error if` only evaluate their operands.
            _ => Node::other(line, operands),
        })
    }

    /// `a := 1`, `a +:= 1`, `a, b := f(x)` or `v[1] := 2`. With no `:=`, it is a list of expressions that Magma
    /// prints.
    fn assignment(&mut self) -> Parsed {
        let line = self.line();
        let mut targets = self.separated(Self::target_or_expression)?;
        // The operator of an update such as `a +:= 1`.
        let update = binary(self.word()).filter(|_| self.word_ahead(1) == ":=");
        if update.is_some() {
            self.advance();
        }
        if !self.eat(":=") {
            return Ok(Node::other(line, targets));
        }
        let mut values = self.separated(Self::expression)?;
        let is_single = targets.len() == 1 && values.len() == 1;
        if is_single && matches!(targets[0].kind, Kind::Name(_) | Kind::WithLetters(_)) {
            // The children of an assignment or an update are the target and then the value.
            targets.append(&mut values);
            let kind = update.map_or(Kind::Assign, |(operator, _)| Kind::Update(operator));
            return Ok(Node::new(line, kind, targets));
        }
        // `a, b := f(x)` and `v[1] := 2` are not followed. The values are evaluated, and then each variable on the
        // left becomes unknown.
        for target in targets {
            values.push(match target.kind {
                Kind::WithLetters(_) => Node::forget(target, NOT_UNDERSTOOD),
                _ => target.forget_variable().ok_or(UNEXPECTED)?,
            });
        }
        Ok(Node::other(line, values))
    }

    /// An expression, or a target such as `K<z>`, which names a ring and its generator. In `R<[x]>`, x names the
    /// sequence of all the generators. Such a target is a [`Kind::WithLetters`], and the names in its angle brackets are
    /// the *letters*. A constructor such as `ext<F | 2>` has angle brackets too, but is an expression.
    fn target_or_expression(&mut self) -> Parsed {
        if self.word_ahead(1) != "<" || self.is_at_constructor() {
            return self.expression();
        }
        let ring = self.name_node()?;
        self.advance();
        let letters = self.items_until(">", |parser| {
            let is_sequence = parser.eat("[");
            let letter = parser.name()?;
            if is_sequence {
                parser.expect("]")?;
            }
            Ok(letter)
        })?;
        Ok(ring.inside(Kind::WithLetters(letters)))
    }

    /// A function from its parameters to `end function`, or a procedure to `end procedure`. `keyword` says which.
    pub(super) fn function(&mut self, keyword: &str) -> Parsed {
        self.expect("(")?;
        let signature = self.parameters(")")?;
        let mut body = self.block(Kind::Sequence)?;
        // A sequence has the value of its last statement, but a function that reaches its end must not return that.
        // So an unknown value comes last.
        body.children.push(Node::unknown(body.line));
        self.expect("end")?;
        self.expect(keyword)?;
        // In Magma, every name that a function assigns is local to it.
        let locals = body.assigned_names();
        Ok(body.inside(Kind::Function(Box::new(Signature { locals, ..signature }))))
    }

    /// The parameters of a function, and the `closing` sign. A function is not *plain*, so that its calls are not
    /// followed, if it has a reference (`~v`), options (`: Proof := true`), or any number of arguments (`...`).
    pub(super) fn parameters(&mut self, closing: &str) -> Parsed<Signature> {
        let mut signature = Signature { is_plain: true, ..Signature::default() };
        while !self.eat(closing) {
            match self.word() {
                "," => _ = self.advance(),
                // `...` comes as the two tokens `..` and `.`. The default value after `:=` is parsed and dropped.
                "~" | ":" | ".." | "." | ":=" => {
                    signature.is_plain = false;
                    if self.advance().text == ":=" {
                        self.expression()?;
                    }
                }
                _ => signature.parameters.push(self.name()?),
            }
        }
        Ok(signature)
    }
}
