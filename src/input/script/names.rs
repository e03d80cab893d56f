//! What a name stands for, and what an assignment or an import does to it.

use super::Interpreter;
use super::library::{self, Builtin, Module};
use super::memory::{GLOBAL, Write};
use super::numbers::{Number, Sort};
use super::value::{Ring, Unknown, Value, shown};
use crate::input::Key;
use crate::input::number::{self, Dialect};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator};

/// Constants, and functions that GP calls with no parentheses.
const NOT_LETTERS: &str = "I Pi pi e Euler oo random getrand getabstime True False None";

const RENAMED: &str = "inside a class C, Python reads __x as _C__x";

impl<'t> Interpreter<'t> {
    /// A name that is not being called.
    pub(super) fn name_as_operand(&mut self, name: &str, line: u32) -> Value {
        let value = self.look_up(name, line);
        // In GP, the bare name of a function may call it.
        if self.setting.language == Language::Gp || matches!(value, Value::Builtin(Builtin::Exit)) {
            self.memory.escape(&value, line);
        }
        value
    }

    pub(super) fn look_up(&mut self, name: &str, line: u32) -> Value {
        let scope = self.memory.owner(self.frame.scope, name);
        let Some(value) = self.memory.get(scope, name) else { return self.unassigned(name, line) };
        let may_differ =
            scope < self.frame.first_live_scope && !self.memory.has_one_value(scope, name);
        let doubt = match &value {
            _ if may_differ => {
                Unknown::new(line, "it changes, and the function there may run at any time")
            }
            Value::Unknown(unknown) => unknown.clone(),
            Value::List(index) => match self.memory.list(*index) {
                Ok(_) => return value,
                Err(unknown) => unknown,
            },
            _ => return value,
        };
        Value::Unknown(doubt.named(name))
    }

    /// A name that the script has not assigned: one of the library's, the p of the flags, or a letter.
    pub(super) fn unassigned(&mut self, name: &str, line: u32) -> Value {
        let is_replaced = || {
            self.memory.opened_modules.iter().any(|module| library::import_replaces(module, name))
        };
        match (name, library::builtin(name, self.setting.language)) {
            (_, Some(_)) if is_replaced() => Value::unknown(
                line,
                format!("an import has replaced {} by one that we do not follow", shown(name)),
            ),
            (_, Some(builtin)) => Value::Builtin(builtin),
            ("ZZ", _) => Value::Ring(Ring::Integers),
            ("QQ", _) => Value::Ring(Ring::Rationals),
            ("pari", _) => Value::Module(Module::Pari),
            ("sage", _) => Value::Module(Module::Sage),
            _ => self.outside_library(name, line),
        }
    }

    /// A name that neither the script nor the library has.
    fn outside_library(&self, name: &str, line: u32) -> Value {
        let flags = self.setting.flags;
        match (self.memory.doubt(), flags.get(Key::P).filter(|_| name == "p")) {
            (Some(doubt), _) => Value::Unknown(doubt.clone().named(name)),
            (_, Some(text)) => {
                let p = number::integer("p", text, Dialect::integers(flags.hex));
                Value::or_unknown(p.map(|p| Number::whole(p, Sort::Integer)), line)
            }
            _ if library::is_among(name, NOT_LETTERS) => {
                Value::Unknown(Unknown::new(line, "it is no whole number").named(name))
            }
            _ => Number::letter(name, None).into(),
        }
    }

    pub(super) fn imported(&mut self, path: &str, line: u32) -> Value {
        let last = path.rsplit('.').next().unwrap_or_default();
        if let Some(word) = path.split('.').find(|part| library::is_reflective(part)) {
            self.memory.lose_for_good(Unknown::new(line, format!("{word} could assign any name")));
        }
        match library::module(path) {
            Some(module) if last == path => Value::Module(module),
            Some(module) => self.attribute(Value::Module(module), last, line),
            None if path == "sys.exit" => Value::Builtin(Builtin::Exit),
            None => Value::unknown(line, "it comes from a module that we do not read"),
        }
    }

    /// `b += 1` and its like. Python changes a list in place.
    pub(super) fn update(
        &mut self,
        operator: Operator,
        target: &'t Node,
        operand: &'t Node,
    ) -> Value {
        let old = self.evaluate(target);
        let operand = self.evaluate(operand);
        self.memory.escape(&old, target.line);
        let value = self.operate(operator, old, operand, target.line);
        let first_mention = self.mentions.len();
        self.assign(target, value.clone());
        self.mentions[first_mention..].iter_mut().for_each(|mention| mention.is_update = true);
        value
    }

    pub(super) fn assign(&mut self, target: &'t Node, value: Value) {
        let line = target.line;
        match (&target.kind, &target.children[..]) {
            (Kind::Name(name), _) => {
                if let Value::Function(index) = value {
                    self.memory.functions[index].name.get_or_insert(name);
                }
                self.bind(self.memory.owner(self.frame.scope, name), name, value, line);
            }
            (Kind::WithLetters(letters), [ring]) => {
                let (named_ring, generator) = match &letters[..] {
                    [letter] => self.with_letter(&value, Some(letter), line),
                    _ => {
                        let unknown = self.unfollowed(
                            &[value],
                            Unknown::new(line, "a ring with several letters is not followed"),
                        );
                        (unknown.clone(), unknown)
                    }
                };
                self.assign(ring, named_ring);
                for letter in letters {
                    let scope = self.memory.owner(self.frame.scope, letter);
                    self.bind_quietly(scope, letter, generator.clone(), line);
                }
            }
            (Kind::List | Kind::Tuple | Kind::Spread, parts) => {
                let is_plain = target.kind != Kind::Spread
                    && parts.iter().all(|part| part.kind != Kind::Spread);
                let members = self
                    .memory
                    .members(&value)
                    .filter(|members| is_plain && members.len() == parts.len());
                let members = members.map(<[Value]>::to_vec).unwrap_or_else(|| {
                    self.memory.escape_members(&value, line);
                    vec![self.blame(&[value], Unknown::new(line, NOT_UNDERSTOOD)); parts.len()]
                });
                parts.iter().zip(members).for_each(|(part, member)| self.assign(part, member));
            }
            // A member of a list or of an object.
            (_, parts) => {
                self.mention_member(target, &value);
                let mut operands = self.evaluate_all(parts);
                if let Some(Value::Module(_)) = operands.first() {
                    self.memory.lose_for_good(Unknown::new(line, "the library is changed there"));
                }
                operands.push(value);
                self.unfollowed(&operands, Unknown::new(line, NOT_UNDERSTOOD));
            }
        }
    }

    /// Gives a name of this scope a value, which may be a key's or a curve's.
    pub(super) fn bind(&mut self, scope: usize, name: &str, value: Value, line: u32) {
        self.name_curve(scope, name, &value, line);
        self.mention_assignment(scope, name, &value, line);
        self.bind_quietly(scope, name, value, line);
    }

    fn may_be_renamed(&self, name: &str) -> bool {
        let is_private = name.starts_with('_') && name.contains("__") && !name.ends_with("__");
        is_private && self.setting.language.is_python_or_sage()
    }

    /// Gives a name of this scope a value, and does not take that for a key or for the name of a curve.
    pub(super) fn bind_quietly(&mut self, scope: usize, name: &str, value: Value, line: u32) {
        let value = match value {
            _ if self.may_be_renamed(name) => {
                self.unfollowed(&[value], Unknown::new(line, RENAMED).named(name))
            }
            Value::Unknown(unknown) => Value::Unknown(unknown.named(name)),
            known => known,
        };
        let old = self.memory.set(scope, name, value, line);
        if self.frame.is_journalled {
            self.memory.journal.push(Write { scope, name: name.into(), old, line });
        }
    }

    pub(super) fn import_all(&mut self, module: &'t str, line: u32) {
        let is_new = self.memory.opened_modules.insert(module);
        let replaced = Unknown::new(line, "the import could replace it");
        // A module that does not spare even p is none that we know.
        if !library::import_spares(module, "p") {
            return self.memory.forget_all(replaced);
        }
        let globals = self.memory.names_of(GLOBAL);
        if self.calculator.spend_on_steps(globals.len() + self.memory.opened_modules.len()).is_err()
        {
            return self.give_up(&replaced);
        }
        for (name, value) in globals {
            let is_library = matches!(value, Value::Builtin(_) | Value::Module(_));
            let is_spared = library::import_spares(module, &name)
                || is_library && !(is_new && library::import_replaces(module, &name));
            if !is_spared && !value.is_unknown() {
                self.memory.escape(&value, line);
                self.bind(GLOBAL, &name, Value::Unknown(replaced.clone()), line);
            }
        }
    }
}
