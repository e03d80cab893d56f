//! The grammar of GP, PARI's language.
//!
//! GP has no statements. A line is a *sequence* of expressions with semicolons between them, and `if` and `for` are
//! functions that choose when their arguments run.
//!
//! Each method takes the tokens of one construct and gives its node. The tree is for a reader that works out a
//! script's values without running it, so it keeps only what that reader needs:
//!
//! - A part that may or may not run is a [`Kind::Branch`], and one that may run many times is a [`Kind::Loop`].
//! - An operation whose result the reader does not work out, or *follow*, is a [`Node::other`] of its operands.
//! - A variable that changes in such a way is assigned an unknown value, by [`Node::forget_variable`].
//!
//! The methods of [`Parser`] move a cursor through the tokens. `word()` is the text of the next token if that is a
//! name or a sign, `ahead(-1)` is the last token taken, `eat` takes a word if it comes next, and `inside(kind)` makes
//! a node the only child of a new one. A *fault* is a syntax error. A script of unknown language is parsed by several
//! grammars, and their faults help to choose among them. So this one rejects a few forms that are valid GP, but typical
//! of Python.

mod control;

use super::parser::{Fault, Grammar, Infix, Parsed, Parser, UNEXPECTED};
use super::tokens::Class;
use super::tree::{Kind, Node, Operator, ScopeKind, Signature};
use super::{Language, Script};
use control::{repetition, variables_of_loop, with_early_end};

// The precedences, from the weakest.
const LOGIC: u8 = 1;
const COMPARISON: u8 = 2;
const SUM: u8 = 3;
const PRODUCT: u8 = 4;
const POWER: u8 = 5;

/// The grammar, which keeps no state.
struct Gp;

/// Parses a script line by line. A line with a fault gets a node that stands in for it, and the parse goes on.
pub(super) fn parse(text: &str, first_line: u32) -> Script {
    let mut parser = Parser::new(Gp, text, first_line, Language::Gp);
    let mut lines = Vec::new();
    while !parser.is_at_end() {
        let start = parser.at;
        let parsed = parser.input_line();
        parser.skip_line();
        lines.push(parsed.unwrap_or_else(|fault| parser.unparsed(start, fault)));
    }
    parser.script(lines)
}

/// The arithmetic operator that a sign stands for, and its precedence.
fn arithmetic(sign: &str) -> Option<(Operator, u8)> {
    Some(match sign {
        "^" => (Operator::Power, POWER),
        "*" => (Operator::Multiply, PRODUCT),
        "/" => (Operator::Divide, PRODUCT),
        "\\" => (Operator::FloorDivide, PRODUCT),
        // The quotient rounded to the nearest integer, which is not followed.
        "\\/" => (Operator::Other, PRODUCT),
        "%" => (Operator::Remainder, PRODUCT),
        "<<" => (Operator::ShiftLeft, PRODUCT),
        ">>" => (Operator::ShiftRight, PRODUCT),
        "+" => (Operator::Add, SUM),
        "-" => (Operator::Subtract, SUM),
        _ => return None,
    })
}

impl Grammar for Gp {
    fn infix(parser: &Parser<'_, Self>) -> Option<Infix> {
        let (operator, precedence) = match parser.word() {
            "&&" | "||" => (Operator::Logic, LOGIC),
            "<" | ">" | "<=" | ">=" | "==" | "===" | "!=" | "<>" => {
                (Operator::comparison(parser.word()), COMPARISON)
            }
            sign => arithmetic(sign)?,
        };
        Some(Infix { operator, precedence, length: 1 })
    }

    fn operand(parser: &mut Parser<'_, Self>) -> Parsed {
        let prefix = parser.word();
        if !matches!(prefix, "-" | "+" | "!" | "#" | "&" | "~") {
            let operand = parser.atom_with_suffixes()?;
            return parser.assignment_to(operand);
        }
        parser.advance();
        // Only a power binds more tightly than a prefix: `-a^2` is `-(a^2)`.
        let operand = parser.operation(POWER)?;
        Ok(match prefix {
            "-" => operand.inside(Kind::Negative),
            "+" => operand,
            // `&v` and `~v` pass v by reference, so the function may change it. It is a fault if v is no variable.
            "&" | "~" => operand.forget_variable().ok_or(UNEXPECTED)?,
            // The negation `!a`, and the length `#v`. A `Read` has an unknown value, and does not change its operand.
            _ => operand.inside(Kind::Read),
        })
    }
}

impl Parser<'_, Gp> {
    /// One line of input. The caller skips whatever is left of the line, such as the file name after `\r`.
    fn input_line(&mut self) -> Parsed {
        let line = self.line();
        match (self.word(), self.word_ahead(1)) {
            // `\r file` runs a file. It becomes a call of Sage's `load`, after which every variable is unknown.
            ("\\", command) if command.starts_with('r') => {
                Ok(Node::call_of(line, "load", Vec::new()))
            }
            // `\q` quits. Nothing after a `Stop` runs.
            ("\\", "q") => Ok(Node::leaf(line, Kind::Stop)),
            // The other commands, such as `\p 100`, change a setting or print. `?ellinit` asks for help.
            ("\\" | "?", _) => Ok(Node::nothing(line)),
            // GP would take `# b = 5` for the length of an assignment, but it is meant as Python's comment.
            ("#", _) if self.word_ahead(2) == "=" => Err(UNEXPECTED),
            // `#` switches the timer on or off, and `##` prints the last time.
            ("#", _) if self.ahead(1).class != Class::Name => Ok(Node::nothing(line)),
            _ => {
                let sequence = self.sequence()?;
                if self.is_at_line_end() { Ok(with_early_end(sequence)) } else { Err(UNEXPECTED) }
            }
        }
    }

    /// Expressions with semicolons between them, up to a comma, a closing bracket or the end of the line.
    fn sequence(&mut self) -> Parsed {
        let line = self.line();
        let mut parts = Vec::new();
        while !self.is_at_line_end() && !matches!(self.word(), "," | ")" | "]") {
            if self.starts_declaration() {
                parts.push(self.nested(Self::declarations)?);
            } else if !self.eat(";") {
                parts.push(self.expression()?);
                if !self.eat(";") {
                    break;
                }
            }
        }
        Ok(Node::only_or_sequence(line, parts))
    }

    fn starts_declaration(&self) -> bool {
        matches!(self.word(), "my" | "local") && self.word_ahead(1) == "("
    }

    /// `my(a, b = 1)` or `local(…)`, and the rest of the sequence, which is the scope of the declared names.
    /// Several declarations in a row with the same keyword make one scope. The names of `my` are seen only by the code
    /// that is written in the scope, and those of `local` also by the functions that it calls.
    fn declarations(&mut self) -> Parsed {
        let line = self.line();
        let keyword = self.word();
        let mut names = Vec::new();
        let mut parts = Vec::new();
        while self.starts_declaration() && self.word() == keyword {
            self.at += 2; // The keyword and its parenthesis.
            for declared in self.items_until(")", Self::expression)? {
                // The `b` of `b = 1`, or a bare `a`.
                let target = declared.targets().first().unwrap_or(&declared);
                let names_before = names.len();
                target.add_target_names(&mut names);
                let declares_nothing = names.len() == names_before;
                if declares_nothing {
                    return Err(UNEXPECTED);
                }
                if declared.kind == Kind::Assign {
                    parts.push(declared);
                }
            }
            self.eat(";");
        }
        parts.push(self.sequence()?);
        let kind = if keyword == "my" { ScopeKind::Block } else { ScopeKind::Dynamic };
        Ok(Node::new(line, Kind::Scope(kind, names), parts))
    }

    fn expression(&mut self) -> Parsed {
        self.operation(LOGIC)
    }

    /// The assignment or the definition that starts with the operand `target`, which has just been parsed. If none
    /// follows, it is that operand alone. In GP an assignment may stand wherever an operand may, as in `1 + a = 2`.
    fn assignment_to(&mut self, target: Node) -> Parsed {
        let line = target.line;
        // `x -> x^2` or `(x, y) -> x*y`.
        if self.eat("->") {
            let is_bracketed = target.kind == Kind::Sequence;
            let parameters = if is_bracketed { target.children } else { vec![target] };
            return self.function(line, parameters);
        }
        if self.eat("++") || self.eat("--") {
            return target.forget_variable().ok_or(UNEXPECTED);
        }
        // `f(x, y) = x*y`, whose left side has been parsed as a call with the children f, x and y.
        if target.kind == Kind::Call && self.eat("=") {
            let mut parameters = target.children;
            let name = parameters.remove(0);
            if name.name().is_none() {
                return Err(UNEXPECTED);
            }
            return Ok(Node::assign(name, self.function(line, parameters)?));
        }

        // The operator of an update such as `a += 1`.
        let update =
            self.word().strip_suffix('=').and_then(arithmetic).map(|(operator, _)| operator);
        if self.word() != "=" && update.is_none() {
            return Ok(target);
        }
        self.advance();
        let value = self.expression()?;
        // A name has no children, so this holds for it too.
        let has_only_names = target.children.iter().all(|part| part.name().is_some());
        match (&target.kind, update) {
            (Kind::Name(_), Some(operator)) => {
                Ok(Node::new(line, Kind::Update(operator), vec![target, value]))
            }
            // `a = 1` or `[a, b] = v`.
            (Kind::Name(_) | Kind::Tuple, None) if has_only_names => {
                Ok(Node::assign(target, value))
            }
            // `v[1] = 2` makes v unknown. No other variable changes, since GP copies a vector when it is assigned.
            (Kind::Index, _) => {
                Ok(Node::other(line, vec![value, target.forget_variable().ok_or(UNEXPECTED)?]))
            }
            _ => Err(UNEXPECTED),
        }
    }

    /// A function whose body is the rest of the sequence. Its `parameters` come before the sign that shows them to be
    /// parameters, so they have been parsed as ordinary expressions.
    ///
    /// The node's children are a [`Kind::Keyword`] for each default value that is a number, and then the body. The
    /// function is *plain* if each parameter takes one argument. The reader follows only the calls of plain functions.
    fn function(&mut self, line: u32, parameters: Vec<Node>) -> Parsed {
        let mut signature = Signature { is_plain: true, ..Signature::default() };
        let mut children = Vec::new();
        let mut body = Vec::new();
        for mut parameter in parameters {
            // `~v` has been parsed by `forget_variable`, into an operation whose first of two children is v. The mark
            // can be dropped, since a caller must write `~` too, and that makes the caller's variable unknown.
            let is_reference =
                matches!(parameter.kind, Kind::Other(_)) && parameter.children.len() == 2;
            if is_reference {
                parameter = parameter.children.swap_remove(0);
            }
            // `x = 1` gives x a default value. The children of that assignment are x and 1.
            let default =
                if parameter.kind == Kind::Assign { parameter.children.pop() } else { None };
            let target = if default.is_some() { &parameter.children[0] } else { &parameter };
            let name = target.root().name().ok_or(UNEXPECTED)?.to_string();
            // `v[..]` takes any number of arguments. It has been parsed as an index, whose `root` is v.
            if target.kind == Kind::Index {
                signature.is_plain = false;
            }
            match default {
                Some(literal @ Node { kind: Kind::Number(_), .. }) => {
                    children.push(literal.inside(Kind::Keyword(name.clone())))
                }
                // GP works out any other default at each call that needs it, so it is a branch in the body.
                Some(formula) => body.push(formula.inside(Kind::Branch)),
                None => {}
            }
            signature.parameters.push(name);
        }
        body.push(self.sequence()?);
        children.push(Node::new(line, Kind::Sequence, body));
        Ok(Node::new(line, Kind::Function(Box::new(signature)), children))
    }

    /// An atom, with the calls, indices, members and signs that follow it.
    fn atom_with_suffixes(&mut self) -> Parsed {
        let mut node = self.atom()?;
        loop {
            let line = node.line;
            let opening = self.word();
            if !matches!(opening, "(" | "[" | "." | "~" | "!" | "'" | "#") {
                return Ok(node);
            }
            self.advance();
            // Each suffix makes the tree one level deeper, which counts towards the limit on nesting.
            self.deepen()?;
            node = match opening {
                "(" => self.call(node)?,
                "[" => {
                    let mut indices = self.items_until("]", Self::index)?;
                    // Only `v[i]` is followed, and not a matrix's entry `m[i, j]` or its row `m[i, ]`.
                    let is_plain = indices.len() == 1 && !self.had_trailing_comma();
                    let index =
                        if is_plain { indices.swap_remove(0) } else { Node::other(line, indices) };
                    Node::new(line, Kind::Index, vec![node, index])
                }
                "." => node.inside(Kind::Member(self.name()?)),
                // The transpose `v~`, the factorial `n!`, the derivative `f'` and the primorial `n#`.
                _ => Node::other(line, vec![node]),
            };
        }
    }

    /// One of the indices between brackets: `i`, a range `1..3`, or a form that is not followed.
    fn index(&mut self) -> Parsed {
        let line = self.line();
        // The empty first index of the column `m[, j]`, or the dots of a parameter `v[..]`.
        if self.word() == "," || self.eat("..") {
            return Ok(Node::unknown(line));
        }
        // `v[^2]` is v without its second member.
        if self.eat("^") {
            return Ok(Node::other(line, vec![self.expression()?]));
        }
        self.expression_or_range()
    }

    /// An expression, or a range such as `1..3`. A range is a [`Kind::Spread`] of its bounds: it stands for any number
    /// of members.
    fn expression_or_range(&mut self) -> Parsed {
        let first = self.expression()?;
        if !self.eat("..") {
            return Ok(first);
        }
        Ok(Node::new(first.line, Kind::Spread, vec![first, self.expression()?]))
    }

    /// One argument of a call, which may be a whole sequence.
    fn argument(&mut self) -> Parsed {
        let mut pieces = vec![self.sequence()?];
        while self.is_at_joined_piece() {
            pieces.push(self.expression()?);
        }
        Ok(Node::only_or_other(self.line(), pieces))
    }

    /// `print` and its like join strings and expressions that stand side by side, as in `print("p = " p)`. This says
    /// whether another such piece comes next: a string, or a name after a string.
    fn is_at_joined_piece(&self) -> bool {
        let next = self.peek().class;
        next == Class::Text || (next == Class::Name && self.ahead(-1).class == Class::Text)
    }

    /// A call of `function`, from after its opening parenthesis. The functions that steer the script get their own
    /// nodes.
    fn call(&mut self, function: Node) -> Parsed {
        let line = function.line;
        let mut arguments = self.items_until(")", Self::argument)?;
        let name = function.name().unwrap_or_default();
        if let Some(variables) = variables_of_loop(name) {
            return Ok(repetition(line, variables, arguments));
        }
        let assignments = arguments.iter().filter(|argument| argument.kind == Kind::Assign).count();
        // `f(a=2, b=3)` looks like Python's named arguments, unless it starts the definition `f(a=2, b=3) = …`.
        let has_named_arguments = assignments > 1 && self.word() != "=";
        Ok(match name {
            // The first argument always runs, and each of the others may.
            "if" => {
                let mut arguments = arguments.into_iter();
                let mut parts = Vec::from_iter(arguments.next());
                parts.extend(arguments.map(|branch| branch.inside(Kind::Branch)));
                Node::new(line, Kind::Choice, parts)
            }
            "return" => arguments.pop().unwrap_or(Node::unknown(line)).inside(Kind::Return),
            // After a `Stop`, the rest of the sequence does not run. `control` relies on this shape: the arguments are
            // the children of its only child. `error()` gets one, which tells it from a `break()` that ends only its loop.
            "error" if arguments.is_empty() => {
                Node::other(line, vec![Node::unknown(line)]).inside(Kind::Stop)
            }
            "break" | "next" | "error" | "quit" => Node::other(line, arguments).inside(Kind::Stop),
            // The assignments in `export(a = 1)` hold only in parallel code. As a branch, they leave a unknown.
            "export" => Node::new(line, Kind::Branch, arguments),
            // `kill(a)` deletes a, so a is assigned an unknown value. The text is the reason that the user is given.
            "kill" => Node::forget(Node::new(line, Kind::Tuple, arguments), "it is deleted"),
            // GP could run `E.order()` and `f(a=2, b=3)`, but only Python is written so. The fault shows that the
            // script is not in GP.
            _ if matches!(function.kind, Kind::Member(_)) || has_named_arguments => {
                return Err(Fault("this is no call of GP's"));
            }
            _ => {
                arguments.insert(0, function);
                Node::new(line, Kind::Call, arguments)
            }
        })
    }

    /// An expression with no operator outside brackets: a name, a number, a string, `(a + b)`, `[1, 2]` or `'x`.
    fn atom(&mut self) -> Parsed {
        let line = self.line();
        let opening = self.word();
        if self.peek().class != Class::Sign {
            // GP calls `return` and its like even with no parentheses.
            let is_bare = self.word_ahead(1) != "(";
            let leaf = self.leaf()?;
            return Ok(match opening {
                "return" if is_bare => Node::unknown(line).inside(Kind::Return),
                "break" | "next" | "quit" if is_bare => Node::leaf(line, Kind::Stop),
                _ => leaf,
            });
        }
        self.advance();
        match opening {
            "(" => {
                let inner = self.items_until(")", Self::expression)?;
                // Parentheses hold exactly one expression, unless they hold the parameters of `(x, y) -> …`.
                let is_parameters = self.word() == "->";
                if is_parameters || inner.len() == 1 {
                    // A sequence has the value of its last child. `assignment_to` takes the children as parameters.
                    Ok(Node::new(line, Kind::Sequence, inner))
                } else {
                    Err(UNEXPECTED)
                }
            }
            "[" => self.vector(line),
            // `'x` is the variable x of a polynomial, even if the script has assigned a value to x.
            "'" => Ok(Node::leaf(line, Kind::Letter(self.name()?))),
            // An earlier result, such as %, %3 or %``; or a float such as .5.
            "%" | "." => {
                while self.eat("`") {}
                if self.peek().class == Class::Number {
                    self.advance();
                }
                Ok(Node::leaf(line, Kind::Other("an earlier result or a float is not followed")))
            }
            _ => Err(UNEXPECTED),
        }
    }

    /// What follows an opening bracket: a vector `[1, 2]`, a range `[1..9]`, a matrix `[1, 2; 3, 4]`, or a comprehension
    /// `[x^2 | x <- v, x > 0]`. The last two are not followed, and become a loop, whose value is unknown.
    /// The loop holds all their expressions, in a scope where the variables before `<-` are local.
    fn vector(&mut self, line: u32) -> Parsed {
        let mut members = Vec::new();
        let mut variables = Vec::new();
        let mut is_vector = true;
        while !self.eat("]") {
            if self.eat(";") || self.eat("|") {
                is_vector = false;
            } else if !is_vector && self.word_ahead(1) == "<" && self.word_ahead(2) == "-" {
                variables.push(self.name()?);
                self.at += 2; // The two signs of `<-`.
            } else {
                members.push(self.expression_or_range()?);
                if !matches!(self.word(), "]" | ";" | "|") {
                    self.expect(",")?;
                }
            }
        }
        if is_vector {
            return Ok(Node::new(line, Kind::Tuple, members));
        }
        Ok(Node::new(line, Kind::Loop, members).inside(Kind::Scope(ScopeKind::Block, variables)))
    }
}
