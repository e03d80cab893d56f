//! Python's grammar: functions and classes.
//!
//! In the tree a definition is an assignment, so `def f(x): …` assigns a [`Kind::Function`] to `f`. The tree is for
//! a reader that works out a script's values without running it. That reader must know which names are local to a
//! function, and whether the function is *plain*: each parameter takes one argument, and a call runs the body at
//! once. A class has an unknown value, but its body is kept, since it runs when the class is defined.
//!
//! [`Node::other`] is an operation that evaluates its children and has an unknown value. The parser's field `grammar`
//! is a [`Python`], which records the `global`, `nonlocal` and `yield` of the innermost function or class as its body
//! is parsed.

use super::Python;
use crate::input::syntax::parser::{Fault, Parsed, Parser, UNEXPECTED};
use crate::input::syntax::tokens::Class;
use crate::input::syntax::tree::{Kind, Node, ScopeKind, Signature, remove_names};

/// How a function is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FunctionForm {
    Def,
    AsyncDef,
    Lambda,
}

impl Python {
    /// The local names of a function or a class: those that its body assigns, unless they are `global` or `nonlocal`.
    /// `self` is the state that has been recorded for that body.
    fn local_names(&self, body: &Node) -> Vec<String> {
        let mut names = body.assigned_names();
        remove_names(&mut names, &self.globals);
        remove_names(&mut names, &self.nonlocals);
        names
    }
}

impl Parser<'_, Python> {
    /// A `def` or a `class`, with its decorators. `indent` is the indent of its first line.
    pub(super) fn definition(&mut self, indent: u16) -> Parsed {
        // What else runs when the definition does: decorators, base classes, and an annotation that assigns.
        let mut extras = Vec::new();
        while self.eat("@") {
            extras.push(self.item()?);
            self.line_end()?;
        }
        let form = if self.eat("async") { FunctionForm::AsyncDef } else { FunctionForm::Def };
        let keyword = self.advance().text;
        let name = self.name_node()?;
        self.type_parameters()?;
        let defined = match keyword {
            "def" => {
                self.expect("(")?;
                self.function(form, |parser| parser.body_of_def(indent, &mut extras))?
            }
            "class" => {
                if self.eat("(") {
                    extras.extend(self.items_until(")", Self::argument)?);
                }
                Node::other(name.line, vec![self.body_of_class(indent)?])
            }
            _ => return Err(UNEXPECTED),
        };
        if extras.is_empty() {
            return Ok(Node::assign(name, defined));
        }
        // A decorator may replace the function by anything, so the name gets an unknown value. It gets one with any
        // other extra too: a class is unknown in any case, and an annotation that assigns is rare.
        extras.push(defined);
        let decorated = Node::other(name.line, extras);
        Ok(Node::assign(name, decorated))
    }

    /// What follows the parameters of a `def`: any annotation such as `-> int`, and the block. An annotation that
    /// assigns a name, as `-> (n := 1)` does, is added to `extras`.
    fn body_of_def(&mut self, indent: u16, extras: &mut Vec<Node>) -> Parsed {
        if self.eat("->") {
            let annotation = self.expression()?;
            if !annotation.assigned_names().is_empty() {
                extras.push(annotation);
            }
        }
        let mut body = self.block(indent, Kind::Sequence)?;
        // A sequence has the value of its last statement, but a function that reaches its end must not return that.
        // So an unknown value comes last, in place of Python's `None`.
        body.children.push(Node::unknown(body.line));
        Ok(body)
    }

    /// The block of a class, as a scope in which the names that the block assigns are local.
    fn body_of_class(&mut self, indent: u16) -> Parsed {
        let (body, declared) =
            self.with_own_state(|parser| parser.block(indent, Kind::Sequence))?;
        // A scope, unlike a function's signature, has no place to record `global` names. So this is a syntax error.
        if !declared.globals.is_empty() {
            return Err(Fault("a `global` in the body of a class is not followed"));
        }
        let locals = declared.local_names(&body);
        Ok(body.inside(Kind::Scope(ScopeKind::Class, locals)))
    }

    /// Parses the body of a function or a class with a fresh state. It gives the body, and the state that has recorded
    /// the body's `global`, `nonlocal` and `yield`.
    fn with_own_state(&mut self, body: impl FnOnce(&mut Self) -> Parsed) -> Parsed<(Node, Python)> {
        let outer = std::mem::take(&mut self.grammar);
        let body = body(self);
        let declared = std::mem::replace(&mut self.grammar, outer);
        Ok((body?, declared))
    }

    /// Skips any type parameters, as in `def first[T: int = int](…)`. They assign nothing that the script could use.
    pub(super) fn type_parameters(&mut self) -> Parsed<()> {
        if self.eat("[") {
            self.items_until("]", |parser| {
                parser.item()?;
                while parser.eat(":") || parser.eat("=") {
                    parser.item()?;
                }
                Ok(())
            })?;
        }
        Ok(())
    }

    /// A function, from its first parameter on. `body` parses what follows the `)` of a `def` or the `:` of a `lambda`.
    /// The node's children are the default values, and then the body.
    pub(super) fn function(
        &mut self,
        form: FunctionForm,
        body: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let line = self.line();
        let mut signature =
            Signature { is_plain: form != FunctionForm::AsyncDef, ..Signature::default() };
        let mut defaults = Vec::new();
        let closing = if form == FunctionForm::Lambda { ":" } else { ")" };
        self.items_until(closing, |parser| parser.parameter(form, &mut signature, &mut defaults))?;

        let (body, declared) = self.with_own_state(body)?;
        signature.locals = declared.local_names(&body);
        signature.globals = declared.globals;
        signature.globals.sort_unstable();
        // A call of a function with `yield` only makes a generator, and does not run the body.
        signature.is_plain &= !declared.yields;
        let mut children = defaults;
        children.push(body);
        Ok(Node::new(line, Kind::Function(Box::new(signature)), children))
    }

    /// Adds one parameter, such as `n: int = 5` or `*rest`, to the signature. Its default value goes to `defaults`,
    /// inside a [`Kind::Keyword`] that has the parameter's name.
    fn parameter(
        &mut self,
        form: FunctionForm,
        signature: &mut Signature,
        defaults: &mut Vec<Node>,
    ) -> Parsed<()> {
        let has_mark = self.eat("*") || self.eat("**") || self.eat("/");
        // A bare `*` or `/` only says which parameters may be passed by name.
        if has_mark && self.peek().class != Class::Name {
            return Ok(());
        }
        let name = self.name()?;
        // In a lambda, a colon ends the parameters.
        if form != FunctionForm::Lambda && self.eat(":") {
            // The annotation is dropped from the tree, so it must not assign anything.
            let annotation = self.item()?;
            if !annotation.assigned_names().is_empty() {
                return Err(UNEXPECTED);
            }
        }
        if self.eat("=") {
            defaults.push(self.expression()?.inside(Kind::Keyword(name.clone())));
        }
        // `*rest` and `**options` take any number of arguments.
        signature.is_plain &= !has_mark;
        signature.parameters.push(name);
        Ok(())
    }
}
