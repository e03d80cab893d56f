//! Magma's grammar: the expressions. The precedences are those of appendix A to its handbook.
//!
//! Each method takes the tokens of one construct and gives its node. The tree is for a reader that works out a
//! script's values without running it. An operation whose result the reader does not work out, or *follow*, becomes
//! a [`Node::other`] of its operands. A part that may not run is wrapped in a [`Kind::Branch`].
//!
//! An *atom* is an expression with no operator outside brackets: a name, a number, `(a + b)` or `[1, 2]`. A
//! *constructor* is Magma's word for a form with angle brackets, such as `ext<F | 2>`.
//!
//! The methods of [`Parser`] move a cursor through the tokens. `word()` is the text of the next token if that is a name
//! or a sign, and `eat` takes a word if it comes next. `operation(p)` parses operands that are joined by operators of
//! precedence p or higher. `nested` and `deepen` count one more level of nesting, and fail beyond a limit.
//! [`Node::call_of`] is a call of a library function that the reader knows, even if the script reuses its name.

use super::Magma;
use crate::input::syntax::parser::{Grammar, Infix, Parsed, Parser, UNEXPECTED};
use crate::input::syntax::tokens::Class;
use crate::input::syntax::tree::{Kind, Node, Operator, ScopeKind, Signature};

// The precedences, from the weakest. Where Magma has several neighbouring levels of operators that we do not
// follow, they share one here.
const ARROW: u8 = 1;
const LOGIC: u8 = 2;
const COMPARISON: u8 = 3;
const SETS: u8 = 4;
const SUM: u8 = 5;
const PRODUCT: u8 = 6;
const JOINING: u8 = 7;
const POWER: u8 = 8;
const COERCION: u8 = 9;
const IMAGE: u8 = 10;

/// The names of the constructors, with blanks between them. After any other name, `<` starts the generators of a
/// ring, as in `K<z> := …`.
const CONSTRUCTORS: &str = "ext ExtensionField func proc quo sub ideal lideal rideal elt hom iso map pmap car cop \
    rec recformat case ncl Group PermutationGroup MatrixGroup MatrixAlgebra LinearCode Graph";

/// The operator that a word or a sign stands for between two operands, and its precedence. [`Operator::Other`] is any
/// that is not followed, and [`Operator::Coerce`] is the `!` of `K!2`, which converts 2 into the ring K.
pub(super) fn binary(word: &str) -> Option<(Operator, u8)> {
    Some(match word {
        "@" | "@@" => (Operator::Other, IMAGE),
        "!" => (Operator::Coerce, COERCION),
        "!!" => (Operator::Other, COERCION),
        "^" => (Operator::Power, POWER),
        "cat" => (Operator::Other, JOINING),
        "*" => (Operator::Multiply, PRODUCT),
        "/" => (Operator::Divide, PRODUCT),
        "div" => (Operator::FloorDivide, PRODUCT),
        "mod" => (Operator::Remainder, PRODUCT),
        "+" => (Operator::Add, SUM),
        "-" => (Operator::Subtract, SUM),
        "meet" | "sdiff" | "diff" | "join" => (Operator::Other, SETS),
        "adj" | "in" | "notadj" | "notin" | "notsubset" | "subset" | "cmpeq" | "cmpne" | "eq"
        | "ge" | "gt" | "le" | "lt" | "ne" => (Operator::comparison(word), COMPARISON),
        "and" | "or" | "xor" => (Operator::Logic, LOGIC),
        "^^" | "->" => (Operator::Other, ARROW),
        _ => return None,
    })
}

impl Grammar for Magma {
    fn infix(parser: &Parser<'_, Self>) -> Option<Infix> {
        let (operator, precedence) = binary(parser.word())?;
        // The sign is no operator in the update `b +:= 1`, or where it closes `[* 1 *]` or `{@ 1 @}`.
        let has_operand = !matches!(parser.word_ahead(1), ":=" | "]" | "}");
        has_operand.then_some(Infix { operator, precedence, length: 1 })
    }

    fn operand(parser: &mut Parser<'_, Self>) -> Parsed {
        let line = parser.line();
        let prefix = parser.word();
        // The weakest operator that the operand of the prefix takes in: `-a^2` is `-(a^2)`, but `#S + 1` is
        // `(#S) + 1`. `IMAGE + 1` is above every precedence, so that the operand takes in no operator.
        let precedence = match prefix {
            "not" => COMPARISON,
            "-" | "+" => POWER,
            "#" | "~" | "&" | "assigned" | "eval" => IMAGE + 1,
            _ => return parser.atom_with_suffixes(),
        };
        parser.advance();
        // `&*S` is the product of the members of S, and `&+S` is their sum. Any other operator may follow `&` too.
        let reduction = if prefix == "&" { parser.advance().text } else { "" };
        let operand = parser.operation(precedence)?;
        Ok(match (prefix, reduction) {
            ("-", _) => operand.inside(Kind::Negative),
            ("+", _) => operand,
            // `~v` passes v by reference, so the procedure may change it. So v is assigned an unknown value.
            ("~", _) => operand.forget_variable().ok_or(UNEXPECTED)?,
            ("&", "*") => Node::call_of(line, "prod", vec![operand]),
            ("&", "+") => Node::call_of(line, "sum", vec![operand]),
            _ => Node::other(line, vec![operand]),
        })
    }
}

impl Parser<'_, Magma> {
    /// Whether a constructor such as `ext<` starts at the next token.
    pub(super) fn is_at_constructor(&self) -> bool {
        self.word_ahead(1) == "<"
            && CONSTRUCTORS.split_whitespace().any(|known| known == self.word())
    }

    /// A whole expression, with any `select` and `where`.
    pub(super) fn expression(&mut self) -> Parsed {
        let line = self.line();
        let mut value = self.operation(ARROW)?;
        // `condition select a else b`.
        if self.eat("select") {
            let chosen = self.nested(Self::expression)?.inside(Kind::Branch);
            self.expect("else")?;
            let otherwise = self.nested(Self::expression)?.inside(Kind::Branch);
            value = Node::new(line, Kind::Choice, vec![value, chosen, otherwise]);
        }
        // `x^2 where x is 3` gives x a value for that expression alone. That is not followed: the 3 is evaluated, and
        // then `x^2` in a scope where x is a local name with an unknown value.
        while self.eat("where") {
            let names = self.separated(Self::name)?;
            _ = self.eat("is") || self.eat(":=");
            self.deepen()?;
            let parts =
                vec![self.operation(ARROW)?, value.inside(Kind::Scope(ScopeKind::Block, names))];
            value = Node::new(line, Kind::Other("a `where` is not followed"), parts);
        }
        Ok(value)
    }

    /// An atom, with the calls, indices and members that follow it.
    fn atom_with_suffixes(&mut self) -> Parsed {
        let mut node = self.atom()?;
        loop {
            let line = node.line;
            let opening = self.word();
            if !matches!(opening, "(" | "[" | "." | "`") {
                return Ok(node);
            }
            self.advance();
            self.deepen()?;
            node = match opening {
                "(" => {
                    let mut call = node.inside(Kind::Call);
                    self.arguments(&mut call.children)?;
                    call
                }
                "[" => {
                    let indices = self.items_until("]", Self::expression_or_range)?;
                    let index = Node::only_or_other(line, indices);
                    Node::new(line, Kind::Index, vec![node, index])
                }
                // `F.1` is the first generator of F. With any other index, as in `F.i`, it is not followed.
                "." if self.peek().class == Class::Number => {
                    node.inside(Kind::Member(self.advance().text.into()))
                }
                "." => Node::other(line, vec![node, self.nested(Self::atom)?]),
                // An attribute, which is written r`name.
                _ => node.inside(Kind::Member(self.name()?)),
            };
        }
    }

    /// Adds the arguments of a call, from after its opening parenthesis, and takes the closing one. Options follow
    /// a colon, as in `NextPrime(n : Proof := false)`.
    fn arguments(&mut self, arguments: &mut Vec<Node>) -> Parsed<()> {
        if !matches!(self.word(), ")" | ":") {
            arguments.extend(self.separated(Self::expression)?);
        }
        if !self.eat(":") {
            return self.expect(")");
        }
        arguments.extend(self.items_until(")", |parser| {
            let name = parser.name_node()?;
            let option = Kind::Keyword(name.name().unwrap_or_default().into());
            // An option may be written as its name alone.
            let value = if parser.eat(":=") { parser.expression()? } else { name };
            Ok(value.inside(option))
        })?);
        Ok(())
    }

    /// An expression, or a range such as `1..9 by 2`. A range is a [`Kind::Spread`] of its bounds and its step: it
    /// stands for any number of members.
    fn expression_or_range(&mut self) -> Parsed {
        let mut parts = vec![self.expression()?];
        while self.eat("..") || self.eat("by") {
            parts.push(self.expression()?);
        }
        Ok(if parts.len() == 1 {
            parts.swap_remove(0)
        } else {
            Node::new(self.line(), Kind::Spread, parts)
        })
    }

    fn atom(&mut self) -> Parsed {
        let line = self.line();
        let word = self.word();
        match word {
            _ if self.is_at_constructor() => self.constructor(),
            // An expression in parentheses. A tuple `<1, 2>` and a permutation `(1, 2)` are not followed.
            "(" | "<" => {
                self.advance();
                let inner =
                    self.items_until(if word == "(" { ")" } else { ">" }, Self::expression)?;
                let is_grouping = word == "(" && inner.len() == 1;
                Ok(if is_grouping {
                    // A sequence of statements has the value of its last child, which here is the only one.
                    Node::new(line, Kind::Sequence, inner)
                } else {
                    Node::other(line, inner)
                })
            }
            "[" | "{" => self.collection(),
            // `$` is the structure that is being defined, and `$$` is the function that is being defined.
            "$" | "$$" => Ok(Node::unknown(self.advance().line)),
            "function" | "procedure" => {
                self.advance();
                self.function(word)
            }
            // `exists(x){y : y in S | …}` assigns what it finds to x, so x is assigned an unknown value. The others
            // have the same form. With no `(x)`, the target is an empty tuple, and nothing is assigned.
            "exists" | "forall" | "random" | "rep" if matches!(self.word_ahead(1), "(" | "{") => {
                self.advance();
                let names = if self.eat("(") {
                    self.items_until(")", Self::name_node)?
                } else {
                    Vec::new()
                };
                let found = Node::other(line, vec![self.collection()?]);
                Ok(Node::assign(Node::new(line, Kind::Tuple, names), found))
            }
            _ => self.leaf(),
        }
    }

    /// A sequence such as `[1, 2]`, `[K | 1, 2]`, `[1..9]` or `[f(x) : x in S | x gt 0]`, or a set or a list of the
    /// same shapes. The *universe* K is the ring that the members are converted into.
    fn collection(&mut self) -> Parsed {
        let line = self.line();
        let closing = if self.advance().text == "[" { "]" } else { "}" };
        // A list `[* 1 *]` or an indexed set `{@ 1 @}` has a mark inside each of its brackets.
        let is_decorated = self.eat("*") || self.eat("@");
        let mut members = Vec::new();
        let mut universe = None;
        while !matches!(self.word(), "]" | "}" | ":" | "*" | "@") {
            members.push(self.expression_or_range()?);
            if members.len() == 1 && universe.is_none() && self.eat("|") {
                universe = members.pop();
            } else if !self.eat(",") {
                break;
            }
        }
        // The `: x in S | x gt 0` of a comprehension.
        let mut variables = Vec::new();
        if self.eat(":") {
            members.extend(self.ranges(&mut variables)?);
            if self.eat("|") {
                members.push(self.expression()?);
            }
        }
        // The `*` or `@` before the closing bracket.
        if is_decorated {
            self.advance();
        }
        self.expect(closing)?;
        // Only a sequence that lists its members is followed. Anything else becomes a `Loop`, whose children run any
        // number of times and whose value is unknown. It stands in a scope where the variables are local.
        let is_listed_sequence = closing == "]" && !is_decorated && variables.is_empty();
        if !is_listed_sequence {
            members.extend(universe);
            let repeated = Node::new(line, Kind::Loop, members);
            return Ok(repeated.inside(Kind::Scope(ScopeKind::Block, variables)));
        }
        // A `Tuple` is a list that the reader never changes in place.
        let sequence = Node::new(line, Kind::Tuple, members);
        Ok(match universe {
            Some(universe) => Node::call_of(line, "ChangeUniverse", vec![sequence, universe]),
            None => sequence,
        })
    }

    /// A constructor `name<… | …>`. We follow the function `func<x | x^2>` and the extension field `ext<F | 2>`.
    fn constructor(&mut self) -> Parsed {
        let line = self.line();
        let name = self.advance().text;
        // The `<`.
        self.advance();
        if matches!(name, "func" | "proc") {
            let signature = self.parameters("|")?;
            let body = Node::only_or_other(line, self.items_until(">", Self::expression)?);
            return Ok(body.inside(Kind::Function(Box::new(signature))));
        }
        let mut parts = vec![self.expression()?];
        if !matches!(name, "ext" | "ExtensionField") {
            return self.other_constructor(line, parts);
        }
        // In `ExtensionField<k, x | x^2 + 1>`, x is the variable of the polynomial. So the part after the bar
        // becomes a scope that first assigns x a `Letter`, which is such a variable. The scope has the value of its last
        // child, the polynomial or the degree. The result is the call `ext(k, scope)`.
        let letters = if self.eat(",") { vec![self.name()?] } else { Vec::new() };
        self.expect("|")?;
        let mut polynomial = Node::leaf(line, Kind::Scope(ScopeKind::Block, letters.clone()));
        for letter in letters {
            polynomial.children.push(Node::assign(
                Node::named(line, &letter),
                Node::leaf(line, Kind::Letter(letter)),
            ));
        }
        polynomial.children.push(self.expression()?);
        self.expect(">")?;
        parts.push(polynomial);
        Ok(Node::call_of(line, "ext", parts))
    }

    /// The rest of a constructor that we do not follow, after the `parts` that have been parsed. It may have
    /// variables of its own, as in `map<S -> T | x :-> x^2>`, and may evaluate its parts at any later time. So the
    /// parts become the body of a function, and each that is a bare name becomes a parameter. That function is the
    /// operand of a [`Node::other`], so the reader allows for a call of it at any time.
    fn other_constructor(&mut self, line: u32, mut parts: Vec<Node>) -> Parsed {
        while !self.eat(">") {
            if !["|", ",", ":", ":=", "=", "->"].iter().any(|separator| self.eat(separator)) {
                parts.push(self.expression()?);
            }
        }
        let parameters = parts.iter().filter_map(Node::name).map(String::from).collect();
        let signature = Signature { parameters, ..Signature::default() };
        let function = Node::other(line, parts).inside(Kind::Function(Box::new(signature)));
        Ok(Node::other(line, vec![function]))
    }
}
