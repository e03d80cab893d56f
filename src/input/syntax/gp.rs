//! The grammar of GP, PARI's language.
//!
//! GP has no statements. A line is a sequence of expressions, and `if` and `for` are functions that
//! choose when their arguments run.

use super::parser::{Fault, Grammar, Infix, Parsed, Parser, UNEXPECTED};
use super::tokens::Class;
use super::tree::{Kind, Node, Operator, ScopeKind, Signature};
use super::{Language, Script};

// The precedences, from the weakest.
const LOGIC: u8 = 1;
const COMPARISON: u8 = 2;
const SUM: u8 = 3;
const PRODUCT: u8 = 4;
const POWER: u8 = 5;

/// For a function that runs an argument any number of times: the places of the arguments that name its variables,
/// as `i` or, in the first place, as `i = 1`. These are the functions with code in their prototype in PARI.
fn variables_of_loop(function: &str) -> Option<&'static [usize]> {
    const WITH_FIRST: &str = "derivnum direuler for forcomposite forell forfactored forpart forprime \
        forprimestep forqfvec forsquarefree forstep forsubgroup forvec intcirc intfuncinit intnum \
        intnumgauss intnumosc intnumromb parploth parplothexport parsum plot ploth plothexport \
        plotrecth prod prodeuler prodinf psploth solve solvestep sum sumalt suminf sumnum sumnumap \
        sumnumlagrange sumnummonien sumnumsidi sumpos";
    const WITH_SECOND: &str = "fordiv fordivfactored foreach forperm forsubset iferr parvector sumdiv \
        sumdivmult vector vectorsmall vectorv";
    let is_among = |list: &str| list.split_whitespace().any(|known| known == function);
    match function {
        "while" | "until" | "alarm" | "trap" => Some(&[]),
        "matrix" => Some(&[2, 3]),
        _ if function.starts_with("parfor") => Some(&[0, 1, 2, 3, 4]),
        _ if is_among(WITH_FIRST) => Some(&[0]),
        _ if is_among(WITH_SECOND) => Some(&[1]),
        _ => None,
    }
}

struct Gp;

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

fn arithmetic(sign: &str) -> Option<(Operator, u8)> {
    Some(match sign {
        "^" => (Operator::Power, POWER),
        "*" => (Operator::Multiply, PRODUCT),
        "/" => (Operator::Divide, PRODUCT),
        "\\" => (Operator::FloorDivide, PRODUCT),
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
            "<" | ">" | "<=" | ">=" | "==" | "===" | "!=" | "<>" => (Operator::Compare, COMPARISON),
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
        let operand = parser.operation(POWER)?;
        Ok(match prefix {
            "-" => operand.inside(Kind::Negative),
            "+" => operand,
            // A function may assign to what is passed by reference.
            "&" | "~" => operand.forget_variable().ok_or(UNEXPECTED)?,
            _ => operand.inside(Kind::Read),
        })
    }
}

impl Parser<'_, Gp> {
    /// Up to the end of the line, which it leaves.
    fn input_line(&mut self) -> Parsed {
        let line = self.line();
        let is_timer = self.word() == "#" && self.ahead(1).class != Class::Name;
        match (self.word(), self.word_ahead(1)) {
            ("\\", command) if command.starts_with('r') => {
                Ok(Node::call_of(line, "load", Vec::new()))
            }
            ("\\", "q") => Ok(Node::leaf(line, Kind::Stop)),
            // Help, and the commands that change a setting or print.
            ("\\" | "?", _) => Ok(Node::leaf(line, Kind::Sequence)),
            // GP would take `# b = 5` for the length of an assignment, but it is meant as Python's comment.
            ("#", _) if self.word_ahead(2) == "=" => Err(UNEXPECTED),
            _ if is_timer => Ok(Node::leaf(line, Kind::Sequence)),
            _ => {
                let sequence = self.sequence()?;
                if self.is_at_line_end() { Ok(with_early_end(sequence)) } else { Err(UNEXPECTED) }
            }
        }
    }

    /// Expressions with semicolons between them. A declaration holds until the sequence ends.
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
        Ok(if parts.len() == 1 {
            parts.swap_remove(0)
        } else {
            Node::new(line, Kind::Sequence, parts)
        })
    }

    fn starts_declaration(&self) -> bool {
        matches!(self.word(), "my" | "local") && self.word_ahead(1) == "("
    }

    /// `my(a, b = 1)` or `local(…)`, and the rest of the sequence.
    fn declarations(&mut self) -> Parsed {
        let line = self.line();
        let keyword = self.word();
        let mut names = Vec::new();
        let mut parts = Vec::new();
        while self.starts_declaration() && self.word() == keyword {
            self.at += 2;
            for declared in self.items_until(")", Self::expression)? {
                let target = declared.targets().first().unwrap_or(&declared);
                let known = names.len();
                target.add_target_names(&mut names);
                if names.len() == known {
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

    /// What follows an operand that could be a target. An assignment may stand wherever an operand may.
    fn assignment_to(&mut self, target: Node) -> Parsed {
        let line = target.line;
        let sign = self.word();
        let update = sign.strip_suffix('=').and_then(arithmetic).map(|(operator, _)| operator);
        if sign == "->" {
            self.advance();
            let is_bracketed = target.kind == Kind::Sequence;
            let parameters = if is_bracketed { target.children } else { vec![target] };
            return self.function(line, parameters);
        }
        if !matches!(sign, "=" | "++" | "--") && update.is_none() {
            return Ok(target);
        }
        self.advance();
        let operand = match (sign, &target.kind) {
            ("++" | "--", _) => return target.forget_variable().ok_or(UNEXPECTED),
            ("=", Kind::Call) => {
                let mut parameters = target.children;
                let name = parameters.remove(0);
                name.name().ok_or(UNEXPECTED)?;
                return Ok(Node::assign(name, self.function(line, parameters)?));
            }
            _ => self.expression()?,
        };
        let has_only_names = target.children.iter().all(|part| part.name().is_some());
        match (&target.kind, update) {
            (Kind::Name(_), Some(operator)) => {
                Ok(Node::new(line, Kind::Update(operator), vec![target, operand]))
            }
            (Kind::Name(_) | Kind::Tuple, None) if has_only_names => {
                Ok(Node::assign(target, operand))
            }
            // A vector is a value, so a change to a part of it is a change to the one variable.
            (Kind::Index, _) => {
                Ok(Node::other(line, vec![operand, target.forget_variable().ok_or(UNEXPECTED)?]))
            }
            _ => Err(UNEXPECTED),
        }
    }

    /// Its body is the rest of the sequence. The parameters have been parsed as arguments.
    fn function(&mut self, line: u32, parameters: Vec<Node>) -> Parsed {
        let mut signature = Signature { is_plain: true, ..Signature::default() };
        let mut children = Vec::new();
        let mut body = Vec::new();
        for mut parameter in parameters {
            // `~v` is passed by reference, and the caller has said so too.
            if matches!(parameter.kind, Kind::Other(_)) && parameter.children.len() == 2 {
                parameter = parameter.children.swap_remove(0);
            }
            let default =
                if parameter.kind == Kind::Assign { parameter.children.pop() } else { None };
            let target = if default.is_some() { &parameter.children[0] } else { &parameter };
            let name = target.root().name().ok_or(UNEXPECTED)?.to_string();
            signature.is_plain &= target.kind != Kind::Index;
            match default {
                Some(literal @ Node { kind: Kind::Number(_), .. }) => {
                    children.push(literal.inside(Kind::Keyword(name.clone())))
                }
                // Any other default is worked out at each call that needs it.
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
            self.deepen()?;
            node = match opening {
                "(" => self.call(node)?,
                "[" => {
                    let mut indices = self.items_until("]", Self::index)?;
                    let is_plain = indices.len() == 1 && self.word_ahead(-2) != ",";
                    let index =
                        if is_plain { indices.swap_remove(0) } else { Node::other(line, indices) };
                    Node::new(line, Kind::Index, vec![node, index])
                }
                "." => node.inside(Kind::Member(self.name()?)),
                _ => Node::other(line, vec![node]),
            };
        }
    }

    /// `i`, `1..3`, `^2` or nothing.
    fn index(&mut self) -> Parsed {
        let line = self.line();
        if matches!(self.word(), "," | ".." | "^") {
            if !self.eat("..") && self.eat("^") {
                return Ok(Node::other(line, vec![self.expression()?]));
            }
            return Ok(Node::unknown(line));
        }
        self.expression_or_range()
    }

    fn expression_or_range(&mut self) -> Parsed {
        let first = self.expression()?;
        if !self.eat("..") {
            return Ok(first);
        }
        Ok(Node::new(first.line, Kind::Spread, vec![first, self.expression()?]))
    }

    fn argument(&mut self) -> Parsed {
        let mut pieces = vec![self.sequence()?];
        // `print` and its like join what stands side by side, as in "p = " p.
        while self.peek().class == Class::Text
            || self.ahead(-1).class == Class::Text && self.peek().class == Class::Name
        {
            pieces.push(self.expression()?);
        }
        Ok(Node::only_or_other(self.line(), pieces))
    }

    /// After the opening parenthesis.
    fn call(&mut self, function: Node) -> Parsed {
        let line = function.line;
        let mut arguments = self.items_until(")", Self::argument)?;
        let name = function.name().unwrap_or_default();
        if let Some(places) = variables_of_loop(name) {
            return Ok(repetition(line, places, arguments));
        }
        let assignments = arguments.iter().filter(|argument| argument.kind == Kind::Assign).count();
        // Before an equals sign, they are the defaults of a definition.
        let has_named_arguments = assignments > 1 && self.word() != "=";
        Ok(match name {
            "if" => {
                let mut arguments = arguments.into_iter();
                let mut parts = Vec::from_iter(arguments.next());
                parts.extend(arguments.map(|branch| branch.inside(Kind::Branch)));
                Node::other(line, parts)
            }
            "return" => arguments.pop().unwrap_or(Node::unknown(line)).inside(Kind::Return),
            "break" | "next" | "error" | "quit" => Node::other(line, arguments).inside(Kind::Stop),
            // Its assignments hold only in parallel code.
            "export" => Node::new(line, Kind::Branch, arguments),
            "kill" => Node::forget(Node::new(line, Kind::Tuple, arguments), "it is deleted"),
            // GP could run these, but only Python is written so.
            _ if matches!(function.kind, Kind::Member(_)) || has_named_arguments => {
                return Err(Fault("this is no call of GP's"));
            }
            _ => {
                arguments.insert(0, function);
                Node::new(line, Kind::Call, arguments)
            }
        })
    }

    fn atom(&mut self) -> Parsed {
        let line = self.line();
        let opening = self.word();
        if self.peek().class != Class::Sign {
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
                let is_parameters = self.word() == "->";
                if is_parameters || inner.len() == 1 {
                    Ok(Node::new(line, Kind::Sequence, inner))
                } else {
                    Err(UNEXPECTED)
                }
            }
            "[" => self.vector(line),
            "'" => Ok(Node::leaf(line, Kind::Letter(self.name()?))),
            // An earlier result, such as %3; or a number such as .5.
            "%" | "." => {
                while self.eat("`") {}
                self.at += usize::from(self.peek().class == Class::Number);
                Ok(Node::leaf(line, Kind::Other("an earlier result or a float is not followed")))
            }
            _ => Err(UNEXPECTED),
        }
    }

    /// After the opening bracket: a vector, a matrix, a range, or a comprehension such as `[x^2 | x <- v, x > 0]`.
    fn vector(&mut self, line: u32) -> Parsed {
        let mut members = Vec::new();
        let mut own_names = Vec::new();
        let mut is_plain = true;
        while !self.eat("]") {
            if self.eat(";") || self.eat("|") {
                is_plain = false;
            } else if !is_plain && self.word_ahead(1) == "<" && self.word_ahead(2) == "-" {
                own_names.push(self.name()?);
                self.at += 2;
            } else {
                members.push(self.expression_or_range()?);
                if !matches!(self.word(), "]" | ";" | "|") {
                    self.expect(",")?;
                }
            }
        }
        if is_plain {
            return Ok(Node::new(line, Kind::Tuple, members));
        }
        Ok(Node::new(line, Kind::Loop, members).inside(Kind::Scope(ScopeKind::Block, own_names)))
    }
}

/// Outside a function, `return` and `break` drop the rest of the input line, and GP goes on with the next one.
/// So a line becomes a branch, from the first statement on that may drop its rest.
fn with_early_end(line: Node) -> Node {
    let number = line.line;
    let mut statements = if line.kind == Kind::Sequence { line.children } else { vec![line] };
    // `quit` and `error` end the whole script, if they surely run.
    let may_drop_rest =
        |statement: &Node| statement.kind != Kind::Stop && may_end_line(statement, false);
    if let Some(first) = statements.iter().position(may_drop_rest) {
        let rest = statements.split_off(first);
        statements.push(Node::new(number, Kind::Branch, rest));
    }
    if statements.len() == 1 {
        statements.swap_remove(0)
    } else {
        Node::new(number, Kind::Sequence, statements)
    }
}

fn may_end_line(node: &Node, is_in_loop: bool) -> bool {
    match node.kind {
        Kind::Function(_) => false,
        Kind::Return => true,
        // With no argument, `break` and `next` concern only their loop.
        Kind::Stop => !is_in_loop || node.children.iter().any(|call| !call.children.is_empty()),
        _ => {
            let is_in_loop = is_in_loop || node.kind == Kind::Loop;
            node.children.iter().any(|child| may_end_line(child, is_in_loop))
        }
    }
}

/// A call of a function that runs its arguments any number of times, with its variables at these places.
fn repetition(line: u32, places: &[usize], arguments: Vec<Node>) -> Node {
    let mut own_names = Vec::new();
    let mut before = Vec::new();
    let mut repeated = Vec::new();
    for (place, mut argument) in arguments.into_iter().enumerate() {
        let names_variable = places.contains(&place);
        if let Some(name) = argument.name().filter(|_| names_variable) {
            own_names.push(name.to_string());
        } else if argument.kind == Kind::Assign && place == 0 && names_variable {
            before.extend(argument.children.pop());
            argument.children[0].add_target_names(&mut own_names);
        } else if place < places.first().copied().unwrap_or(0) {
            before.push(argument.inside(Kind::Branch));
        } else {
            repeated.push(argument.inside(Kind::Branch));
        }
    }
    let repeated = Node::new(line, Kind::Loop, repeated);
    before.push(repeated.inside(Kind::Scope(ScopeKind::Block, own_names)));
    Node::other(line, before)
}
