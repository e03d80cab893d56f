//! What a name stands for, and what an assignment or an import does to it.
//!
//! A name is looked for among those that the script has assigned, and then in the *library*: the functions of Sage,
//! Python, GP and Magma that we know. Any other name is a *letter*, the variable of a polynomial, as x is in `x^2 + 1`.
//!
//! We do not run the script. To *follow* an operation is to work out its result, and any other result is *unknown*.
//! A value *escapes* when it goes where we cannot see what is done with it: a list may then change, and a function
//! may run, at any time. `self.blame(values, why)` gives an unknown value, whose cause is that of an unknown one among
//! the values, or else `why`. `self.unfollowed(values, why)` does the same, and also lets the values escape.
//!
//! `memory.forget_all` makes the script's variables unknown until they are assigned again, and `memory.lose_for_good`
//! does so for ever. A *key* is a name that describes a curve, such as `p` or `b`, and a *mention* is the record of an
//! assignment to one.

use super::Interpreter;
use super::library::{self, Builtin, Module};
use super::memory::{GLOBAL, Write};
use super::numbers::{Number, Sort};
use super::value::{Ring, Unknown, Value, shown};
use crate::input::Key;
use crate::input::number::{self, Dialect};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator};

/// Names that have a value without an assignment, and so are no letters: constants, and functions that GP calls with no
/// parentheses.
const NOT_LETTERS: &str = "I Pi pi e Euler oo random getrand getabstime True False None";

impl<'t> Interpreter<'t> {
    /// The value of a name that has no parentheses after it.
    pub(super) fn name_as_operand(&mut self, name: &str, line: u32) -> Value {
        let value = self.look_up(name, line);
        // In GP, `f;` calls the function f. We do not follow such a call, so the function escapes. A GP list stays
        // known, since `escape` makes unknown only the lists that can be changed in place, as Python's can. In GP no
        // two variables share a list, and our parser turns `v[1] = 5` into the assignment of an unknown value to all
        // of v.
        if self.setting.language == Language::Gp {
            self.memory.escape(&value, line);
        }
        value
    }

    /// The value that a name has here.
    pub(super) fn look_up(&mut self, name: &str, line: u32) -> Value {
        // `frame.scope` is the innermost scope, and `owner` finds the scope around it that the name belongs to.
        let scope = self.memory.owner(self.frame.scope, name);
        let Some(value) = self.memory.get(scope, name) else { return self.unassigned(name, line) };
        // If we see no call of a function, we read its body last, after the rest of the script. During that reading,
        // the field `frame.unfollowed` (not the method of that name) is `Some`, and has the function's own scope. By
        // then each name outside the function has its last value, but the function may really run while the name has
        // an earlier one. So such a name is known only if it is assigned just once.
        // Scopes are numbered in the order in which they are opened, so a smaller number means outside the function.
        let is_read_at_unknown_time =
            self.frame.unfollowed.is_some_and(|function| scope < function.scope);
        if is_read_at_unknown_time && !self.memory.has_one_value(scope, name) {
            let cause = "it changes, and the function there may run at any time";
            return Value::Unknown(Unknown::new(line, cause).named(name));
        }
        let unknown = match &value {
            Value::Unknown(unknown) => Some(unknown.clone()),
            // A list that may have been changed since it was built is unknown too.
            Value::List(index) => self.memory.list(*index).err(),
            _ => None,
        };
        // An unknown value takes the name, so that an error can say which variable is at fault.
        unknown.map_or(value, |unknown| Value::Unknown(unknown.named(name)))
    }

    /// The value of a name that the script has not assigned.
    pub(super) fn unassigned(&mut self, name: &str, line: u32) -> Value {
        // `opened_modules` are those of each `from module import *`. After that of `math`, `pow` is another function.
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

    /// The value of a name that neither the script nor the library has.
    fn outside_library(&self, name: &str, line: u32) -> Value {
        let flags = self.setting.flags;
        if let Some(doubt) = self.memory.doubt() {
            // Code that we cannot see, such as that of `exec`, may have assigned it.
            Value::Unknown(doubt.clone().named(name))
        } else if let Some(text) = flags.get(Key::P).filter(|_| name == "p") {
            // `--p 1009` supplies the p of `ellinit([2, 5], p)`.
            let p = number::integer("p", text, Dialect::integers(flags.hex));
            Value::or_unknown(p.map(|p| Number::whole(p, Sort::Integer)), line)
        } else if library::is_among(name, NOT_LETTERS) {
            Value::Unknown(Unknown::new(line, "it is no whole number").named(name))
        } else {
            Number::letter(name, None).into()
        }
    }

    /// Runs `b += 1` or its like.
    pub(super) fn update(
        &mut self,
        operator: Operator,
        target: &'t Node,
        operand: &'t Node,
    ) -> Value {
        let old = self.evaluate(target);
        let operand = self.evaluate(operand);
        // Python's `c += [1]` changes the list in place, so its other names must not keep the old members.
        self.memory.escape(&old, target.line);
        let value = self.operate(operator, old, operand, target.line);
        // A key that comes again may start a new curve. The mark `is_update` says that it changes the same curve.
        let first_mention = self.mentions.len();
        self.assign(target, value.clone());
        self.mentions[first_mention..].iter_mut().for_each(|mention| mention.is_update = true);
        value
    }

    /// Runs `target = value`.
    pub(super) fn assign(&mut self, target: &'t Node, value: Value) {
        let line = target.line;
        match (&target.kind, &target.children[..]) {
            (Kind::Name(name), _) => {
                // A `def` is an assignment too. The function keeps the first name that it is given.
                if let Value::Function(index) = value {
                    self.memory.functions[index].name.get_or_insert(name);
                }
                self.bind(self.memory.owner(self.frame.scope, name), name, value, line);
            }
            (Kind::WithLetters(letters), [ring]) => self.assign_ring(ring, letters, value, line),
            // `[a, b] = …`, `a, b = …`, or the `*rest` inside such a target.
            (Kind::List | Kind::Tuple | Kind::Spread, _) => self.unpack(target, value),
            _ => self.assign_member(target, value),
        }
    }

    /// Runs `F.<z> = value` or Magma's `F<z> := value`, which assign the ring to F and its generator to z. `target` is
    /// F, and `letters` are the names in the angle brackets.
    fn assign_ring(&mut self, target: &'t Node, letters: &[String], value: Value, line: u32) {
        let (ring, generator) = match letters {
            [letter] => self.with_letter(&value, Some(letter), line),
            _ => {
                let why = Unknown::new(line, "a ring with several letters is not followed");
                let unknown = self.unfollowed(&[value], why);
                (unknown.clone(), unknown)
            }
        };
        self.assign(target, ring);
        // The a of `F.<a> = GF(49)` is not the curve's coefficient a, so it is bound with no mention.
        for letter in letters {
            let scope = self.memory.owner(self.frame.scope, letter);
            self.bind_quietly(scope, letter, generator.clone(), line);
        }
    }

    /// Runs `a, b = value`. With a `*rest` among the parts, or a value that is no known list of the right length,
    /// all the parts become unknown.
    fn unpack(&mut self, target: &'t Node, value: Value) {
        let line = target.line;
        let parts = &target.children;
        let has_spread =
            target.kind == Kind::Spread || parts.iter().any(|part| part.kind == Kind::Spread);
        let members = match self.memory.members(&value) {
            Some(members) if !has_spread && members.len() == parts.len() => members.to_vec(),
            _ => {
                // The script can reach the members through the parts, which are unknown to us.
                self.memory.escape_members(&value, line);
                let unknown = self.blame(&[value], Unknown::new(line, NOT_UNDERSTOOD));
                vec![unknown; parts.len()]
            }
        };
        for (part, member) in parts.iter().zip(members) {
            self.assign(part, member);
        }
    }

    /// Runs `c[1] = value` or `self.b = value`. We do not change lists or objects: the owner and the value escape
    /// instead.
    fn assign_member(&mut self, target: &'t Node, value: Value) {
        let line = target.line;
        // `self.b = 3` and `params['b'] = 3` may count as a mention of the key b.
        self.mention_member(target, &value);
        // The children of the target are the owner (c or self), and then the index if there is one.
        let mut operands = self.evaluate_all(&target.children);
        // As in `sage.all.GF = f`.
        if let Some(Value::Module(_)) = operands.first() {
            self.memory.lose_for_good(Unknown::new(line, "the library is changed there"));
        }
        operands.push(value);
        self.memory.escape_each(&operands, line);
    }

    /// Gives a value to a name of `scope`, and notes it if the name is a key or the value is a curve.
    pub(super) fn bind(&mut self, scope: usize, name: &str, value: Value, line: u32) {
        self.name_curve(scope, name, &value, line);
        self.mention_assignment(scope, name, &value, line);
        self.bind_quietly(scope, name, value, line);
    }

    /// Gives a value to a name of `scope`, and does not take the name for a key or for the name of a curve.
    pub(super) fn bind_quietly(&mut self, scope: usize, name: &str, value: Value, line: u32) {
        let value = match value {
            _ if self.may_be_mangled(name) => {
                let why = Unknown::new(line, "inside a class C, Python reads __x as _C__x");
                self.unfollowed(&[value], why.named(name))
            }
            Value::Unknown(unknown) => Value::Unknown(unknown.named(name)),
            known => known,
        };
        let old = self.memory.set(scope, name, value, line);
        // Inside a branch, a loop or a call, the journal lists the names that may have to be made unknown at its end.
        if self.frame.is_journalled {
            self.memory.journal.push(Write { scope, name: name.into(), old, line });
        }
    }

    /// Whether the name is such as `__x` or `_C__x`. Inside a class C, Python renames the first to the second. So the
    /// two may be one variable, and we treat both as unknown.
    fn may_be_mangled(&self, name: &str) -> bool {
        let is_private = name.starts_with('_') && name.contains("__") && !name.ends_with("__");
        is_private && self.setting.language.is_python_or_sage()
    }

    /// The value that an import gives. For `from sage.all import GF`, the path is `sage.all.GF`.
    pub(super) fn imported(&mut self, path: &str, line: u32) -> Value {
        // A *reflective* module or member gives access to the script's own names, as after `import __main__`.
        if let Some(word) = path.split('.').find(|part| library::is_reflective(part)) {
            self.memory.lose_for_good(Unknown::new(line, format!("{word} could assign any name")));
        }
        // `library::module` looks only at the first part of the path, and is `None` for a package that we do not
        // know.
        match (library::module(path), path.rsplit_once('.')) {
            // The path has no dot, as in `import math`.
            (Some(module), None) => Value::Module(module),
            // The parts in the middle are ignored: `sage.all.GF` and `sage.rings.all.GF` both give Sage's `GF`.
            (Some(module), Some((_, last))) => self.attribute(Value::Module(module), last, line),
            // We do not know the package `sys`, but we must know that this one function ends the script.
            (None, _) if path == "sys.exit" => Value::Builtin(Builtin::Exit),
            (None, _) => Value::unknown(line, "it comes from a module that we do not read"),
        }
    }

    /// Runs `from module import *`, which makes unknown each name of the script's that the module may have too.
    pub(super) fn import_all(&mut self, module: &'t str, line: u32) {
        self.memory.opened_modules.insert(module);
        let why = Unknown::new(line, "the import could replace it");
        // `import_spares(module, name)` says that the import surely leaves the script's `name` alone. It is true if
        // the module is a well-known one, such as `math`, and the name is a usual one for a parameter, such as p, a
        // or b. "p" always passes the second test, so this call only asks whether the module is well known.
        let is_known_module = library::import_spares(module, "p");
        if !is_known_module {
            // Any other module may define any name.
            return self.memory.forget_all(why);
        }
        let globals = self.memory.names_of(GLOBAL);
        // The whole script has a budget of work, so that no input takes long. This import is charged a step for each
        // top-level name and each opened module. If the budget is spent, `give_up` makes all names unknown for ever.
        let steps = globals.len() + self.memory.opened_modules.len();
        if self.calculator.spend_on_steps(steps).is_err() {
            return self.give_up(&why);
        }
        for (name, value) in globals {
            // A name that holds a function or a module of the library keeps it, unless the module has another of that
            // name, as SymPy has its own GF.
            let is_from_library = matches!(value, Value::Builtin(_) | Value::Module(_));
            let gets_other_meaning = library::import_replaces(module, &name);
            let stays =
                library::import_spares(module, &name) || is_from_library && !gets_other_meaning;
            if !stays && !value.is_unknown() {
                // The name may also have kept its value, and we will no longer see what is done through it.
                self.memory.escape(&value, line);
                self.bind(GLOBAL, &name, Value::Unknown(why.clone()), line);
            }
        }
    }
}
