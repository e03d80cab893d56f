//! Python's grammar, with what Sage's preparser and IPython add to it: the *simple* statements, which have no
//! block.
//!
//! Each method takes the tokens of one construct and gives its node. The tree is for a reader that works out a
//! script's values without running it. An operation whose result the reader does not work out, or *follow*, becomes
//! a [`Node::other`] of its operands. An import becomes an assignment of a [`Kind::Library`], which names a module or
//! a member of one by its dotted path. [`Node::forget`] assigns an unknown value, with a reason for the user.
//!
//! The methods of [`Parser`] move a cursor, `at`, through the tokens. `ahead(0)` or `peek()` is the next token,
//! `ahead(1)` the one after it, and `ahead(-1)` the last one taken. `word()` is the text of the next token if that is a
//! name or a sign, and `eat` takes a word if it comes next. `items()` parses one expression, or a tuple such as `a, b`.
//! A *fault* is a syntax error.

use super::{Python, expression};
use crate::input::syntax::Language;
use crate::input::syntax::parser::{Fault, Parsed, Parser, UNEXPECTED};
use crate::input::syntax::tokens::{Class, TEMPLATE};
use crate::input::syntax::tree::{Kind, Node, Operator};

impl Parser<'_, Python> {
    /// Takes the end of the line, which must come next.
    pub(super) fn line_end(&mut self) -> Parsed<()> {
        if !self.is_at_line_end() {
            return Err(UNEXPECTED);
        }
        self.advance();
        Ok(())
    }

    /// One line of simple statements with semicolons between them, and the end of that line.
    pub(super) fn simple_line(&mut self) -> Parsed {
        let line = self.line();
        if self.is_at_harmless_command() {
            self.skip_line();
            return Ok(Node::nothing(line));
        }
        self.skip_timer();
        if self.is_rest_of_number() {
            return Err(Fault(
                "a number stands alone here, and may be the rest of the one before it",
            ));
        }
        let mut statements = vec![self.simple()?];
        while self.eat(";") && !self.is_at_line_end() {
            statements.push(self.simple()?);
        }
        self.line_end()?;
        Ok(Node::only_or_sequence(line, statements))
    }

    /// Whether the line is a command of IPython's that assigns no variable, such as `%matplotlib inline` or `!ls`.
    fn is_at_harmless_command(&self) -> bool {
        const HARMLESS: [&str; 7] = ["matplotlib", "display", "pip", "timeit", "who", "ls", "pwd"];
        self.word() == "!" || (self.word() == "%" && HARMLESS.contains(&self.word_ahead(1)))
    }

    /// Takes a `%time` or a `time` in front of a statement, as in `time E.order()`. The statement runs as usual.
    fn skip_timer(&mut self) {
        if self.word() == "%" && self.word_ahead(1) == "time" {
            self.at += 2;
        } else if self.word() == "time" && self.is_before_plain_name() {
            self.at += 1;
        }
    }

    /// Whether the next token is followed by a name that is no keyword, as `time` is in `time E.order()`. Then it
    /// cannot be a variable, as `time` is in `time = 5` or `time in v`.
    fn is_before_plain_name(&self) -> bool {
        self.ahead(1).class == Class::Name && !self.is_keyword(1)
    }

    /// Whether this line holds only digits, and the line before it ends in a long number. A narrow page may have broken
    /// one number in two, and Python would silently take the first half for the whole.
    fn is_rest_of_number(&self) -> bool {
        const LONG_NUMBER_DIGITS: usize = 16;
        // The token at −1 is the end of the line before, which `fills_line` checks. With fewer than two tokens taken,
        // there is none at −2.
        let last_of_line_before = self.ahead(-2);
        let follows_long_number = self.at >= 2
            && last_of_line_before.class == Class::Number
            && last_of_line_before.text.len() >= LONG_NUMBER_DIGITS;
        // The digits may be hex. But a word with no decimal digit, such as `face`, is taken for a name, and so is a name
        // of two characters, such as `a6`.
        let word = self.peek().text;
        let is_digits = word.chars().all(|c| c.is_ascii_hexdigit())
            && word.contains(|c: char| c.is_ascii_digit())
            && !(word.len() == 2 && self.peek().class == Class::Name);
        let fills_line = self.ahead(-1).class == Class::LineEnd
            && matches!(self.ahead(1).class, Class::LineEnd | Class::End);
        follows_long_number && is_digits && fills_line
    }

    /// One simple statement.
    fn simple(&mut self) -> Parsed {
        let line = self.line();
        let keyword = self.word();
        let has_operand = matches!(self.ahead(1).class, Class::Name | Class::Number | Class::Text);
        // Whether the first word acts as a keyword here. `print` and `type` may be ordinary names too.
        let is_keyword_statement = match keyword {
            // Python 2's `print p`. In `print(p)` and `print in v`, it is a name. `is_keyword(1)` says whether the word
            // after it is reserved, as `in` is. `TEMPLATE` is the token that opens an f-string, as in `print f"{p}"`.
            "print" => (has_operand && !self.is_keyword(1)) || self.word_ahead(1) == TEMPLATE,
            // The alias `type Point = tuple`. In `type(p)`, it is the name of a function.
            "type" => self.is_before_plain_name(),
            "pass" | "break" | "continue" | "return" | "raise" | "assert" | "del" | "global"
            | "nonlocal" | "import" | "from" => true,
            _ => false,
        };
        if !is_keyword_statement {
            return self.assignment();
        }
        self.advance();
        let is_bare = self.is_at_line_end() || self.word() == ";";
        Ok(match keyword {
            "pass" => Node::nothing(line),
            // After a `Stop` and its children, the rest of the block does not run.
            "break" | "continue" | "raise" if is_bare => Node::leaf(line, Kind::Stop),
            "return" if is_bare => Node::unknown(line).inside(Kind::Return),
            "return" => self.items()?.inside(Kind::Return),
            "raise" => {
                let mut operands = vec![self.items()?];
                if self.eat("from") {
                    operands.push(self.expression()?);
                }
                Node::other(line, operands).inside(Kind::Stop)
            }
            "print" => Node::call_of(line, "print", vec![self.items()?]),
            // In `assert condition, message`, the message is evaluated only if the condition fails. So it is a
            // `Branch`, a part that may not run. The condition is never checked. A `Read` evaluates its children and,
            // unlike `Node::other`, is known not to change them: a list v is still known after `assert v`.
            "assert" => {
                let mut parts = vec![self.expression()?];
                if self.eat(",") {
                    parts.push(self.expression()?.inside(Kind::Branch));
                }
                Node::new(line, Kind::Read, parts)
            }
            "del" => Node::forget(self.items()?, "it is deleted"),
            "type" => {
                let name = self.name_node()?;
                self.type_parameters()?;
                self.expect("=")?;
                Node::assign(name, Node::other(line, vec![self.expression()?]))
            }
            // These make no node. The names are recorded, so that they do not count as local to the function around.
            "global" | "nonlocal" => {
                let names = self.separated(Self::name)?;
                let Python { globals, nonlocals, .. } = &mut self.grammar;
                let declared = if keyword == "global" { globals } else { nonlocals };
                declared.extend(names);
                Node::nothing(line)
            }
            "import" => Node::new(line, Kind::Sequence, self.separated(Self::imported_module)?),
            "from" => self.import_from()?,
            _ => return Err(UNEXPECTED),
        })
    }

    /// A path such as `sage.rings.integer`.
    fn dotted_name(&mut self) -> Parsed<String> {
        let mut path = self.name()?;
        while self.eat(".") {
            path = path + "." + &self.name()?;
        }
        Ok(path)
    }

    /// One of the modules after `import`. `import a.b` assigns the package `a` to the name `a`, and
    /// `import a.b as c` assigns the module `a.b` to `c`.
    fn imported_module(&mut self) -> Parsed {
        let package = self.peek();
        let path = self.dotted_name()?;
        let library = |path: String| Node::leaf(package.line, Kind::Library(path));
        if self.eat("as") {
            return Ok(Node::assign(self.name_node()?, library(path)));
        }
        Ok(Node::assign(Node::named(package.line, package.text), library(package.text.into())))
    }

    /// What follows the `from` of `from module import a, b as c`, or of `from module import *`. The first becomes
    /// the assignments `a = Library("module.a")` and `c = Library("module.b")`.
    fn import_from(&mut self) -> Parsed {
        const LONGEST_PATH: usize = 100;
        let line = self.line();
        let mut module = String::new();
        // The dots of a relative import, as in `from ..util import f`.
        while self.word().starts_with('.') {
            module += self.advance().text;
        }
        if self.word() != "import" {
            module += &self.dotted_name()?;
        }
        self.expect("import")?;
        if self.eat("*") {
            return Ok(Node::leaf(line, Kind::ImportAll(module)));
        }
        // The path is copied for each imported name, so a huge one is cut short. No module that we know has so long
        // a path.
        module.truncate(module.floor_char_boundary(LONGEST_PATH));
        let imported = |parser: &mut Self| {
            let name = parser.name()?;
            let library = Node::leaf(line, Kind::Library(format!("{module}.{name}")));
            let alias = if parser.eat("as") { parser.name()? } else { name };
            Ok(Node::assign(Node::named(line, &alias), library))
        };
        let names =
            if self.eat("(") { self.items_until(")", imported) } else { self.separated(imported) };
        Ok(Node::new(line, Kind::Sequence, names?))
    }

    /// An assignment of any kind, or an expression.
    fn assignment(&mut self) -> Parsed {
        let line = self.line();
        // The languages of this grammar are Python, Sage, and a list of assignments, which is parsed as Sage is.
        let may_be_sage = self.language != Language::Python;
        if may_be_sage && self.word_ahead(1) == "." && self.word_ahead(2) == "<" {
            return self.ring_with_letters();
        }
        let first = self.items()?;
        if let Some(operator) = self.updating_operator() {
            self.advance();
            let operand = self.items()?;
            let update = Node::new(line, Kind::Update(operator), vec![first, operand]);
            return if update.children[0].is_target() { Ok(update) } else { Err(UNEXPECTED) };
        }
        // The annotation in `p: int = 97`.
        if self.eat(":") {
            self.skip_annotation()?;
        }
        if first.kind == Kind::Call && may_be_sage && self.eat("=") {
            return self.symbolic_function(first);
        }
        // In `a = b = 1`, every part but the last is a target. A single part is just an expression.
        let mut parts = vec![first];
        while self.eat("=") {
            parts.push(self.items()?);
        }
        // IPython's `E.order?` asks for help.
        while parts.len() == 1 && self.eat("?") {}
        let (_, targets) = parts.split_last().ok_or(UNEXPECTED)?;
        match targets {
            [] => Ok(parts.swap_remove(0)),
            _ if targets.iter().all(Node::is_target) => Ok(Node::new(line, Kind::Assign, parts)),
            _ => Err(UNEXPECTED),
        }
    }

    /// Takes the `int` of `p: int = 97`. The tree has no annotations, so one that could matter is a fault.
    fn skip_annotation(&mut self) -> Parsed<()> {
        let annotation = self.item()?;
        // To Python, `p: 97` is an annotation that assigns nothing. But it is meant as an assignment, so it must
        // not be passed over silently.
        if matches!(annotation.kind, Kind::Number(_)) {
            return Err(UNEXPECTED);
        }
        let assigns_or_builds_curve =
            |node: &Node| node.kind == Kind::Assign || node.name() == Some("EllipticCurve");
        if annotation.walk().any(assigns_or_builds_curve) {
            return Err(Fault("an annotation that acts is not followed"));
        }
        Ok(())
    }

    /// If a sign such as `+=` comes next: its operator.
    fn updating_operator(&self) -> Option<Operator> {
        let sign = self.word().strip_suffix('=')?;
        let (operator, _) = expression::arithmetic(sign, self.language)?;
        Some(operator)
    }

    /// Sage's `F.<z> = GF(49)`, which assigns a ring and its generators. The names of the generators, here z, are
    /// the *letters*.
    fn ring_with_letters(&mut self) -> Parsed {
        let ring = self.name_node()?;
        self.at += 2; // The signs `.` and `<`.
        let mut letters = vec![self.name()?];
        while self.eat(",") && self.peek().class == Class::Name {
            letters.push(self.name()?);
        }
        // With no blank, as in `F.<z>=GF(49)`, the two signs are one token.
        if !self.eat(">=") {
            self.expect(">")?;
            self.expect("=")?;
        }
        Ok(Node::assign(ring.inside(Kind::WithLetters(letters)), self.items()?))
    }

    /// Sage's `f(x) = x^2 + 1`, from after its equals sign. `head` is `f(x)`, which has been parsed as a call with
    /// the children f and x. The statement first makes x a [`Kind::Letter`], the variable of a polynomial, whatever
    /// value x had. Then it assigns the right side to f.
    fn symbolic_function(&mut self, head: Node) -> Parsed {
        let line = head.line;
        let mut parts = Vec::new();
        for variable in &head.children[1..] {
            let letter = Kind::Letter(variable.name().ok_or(UNEXPECTED)?.into());
            parts.push(Node::assign(variable.clone(), Node::leaf(line, letter)));
        }
        let name = head.children[0].name().ok_or(UNEXPECTED)?;
        parts.push(Node::assign(Node::named(line, name), self.items()?));
        Ok(Node::new(line, Kind::Sequence, parts))
    }
}
