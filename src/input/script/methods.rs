//! Calls of methods, such as `E.change_ring(F)` and `F.gen()`. The value before the dot is the method's *owner*.
//!
//! To *follow* a method is to work out its result. Many of the methods that we follow are a known function in
//! another spelling: `n.next_prime()` is `next_prime(n)`. A method that we do not follow gives an unknown value.

use super::Interpreter;
use super::fields::Field;
use super::library::{self, Builtin};
use super::numbers::{Number, Sort};
use super::rings::generator_of;
use super::value::Value;
use crate::input::error::{InputError, Result, refuse};
use crate::input::syntax::Language;
use crate::input::syntax::tree::Node;
use num_bigint::BigInt;
use std::sync::Arc;

/// The function that does the work of a method, if it gets the method's owner as its first argument.
fn equivalent_function(owner: &Value, method: &str) -> Option<Builtin> {
    match (owner, method) {
        (Value::Curve(_), "change_ring" | "base_extend") => Some(Builtin::ChangeField),
        (Value::Curve(_), "reduction") => Some(Builtin::Reduce),
        // `E.Np(p)` and `E.ap(p)` count the points of a curve over Q modulo p.
        (Value::Curve(_), "Np" | "ap") => Some(Builtin::CountModulo),
        (Value::Ring(_), "extension") => Some(Builtin::Extension),
        (Value::Number(_), "lift") => Some(Builtin::Integer),
        (Value::Number(_), "next_prime" | "previous_prime") => {
            library::builtin(method, Language::Sage)
        }
        // `Print` stands for any function that only looks at its arguments. Its result is unknown.
        (Value::Text(_), "format") => Some(Builtin::Print),
        (Value::List(_), "copy") => Some(Builtin::Copy),
        // `Read` stands for any function that changes no list, but may return a member. Its result is unknown.
        (Value::List(_), "keys" | "get" | "index" | "count") => Some(Builtin::Read),
        _ => None,
    }
}

impl<'t> Interpreter<'t> {
    /// The value of `owner.name(nodes…)`.
    pub(super) fn call_method(
        &mut self,
        owner: Value,
        name: &str,
        nodes: &'t [Node],
        line: u32,
    ) -> Value {
        let mut arguments = self.arguments(nodes, line);
        // After `pari = cypari2.Pari()` the owner is unknown, but `pari.ellinit(…)` can only be PARI's constructor.
        if owner.is_unknown() && name == "ellinit" {
            return self.construct("ellinit", &arguments);
        }
        // `d.get(key, v)` may give v itself, and the script can then change v through the unknown result.
        if name == "get" {
            self.memory.escape_each(arguments.positional.get(1..).unwrap_or_default(), line);
        }
        let result = match equivalent_function(&owner, name) {
            Some(function) => {
                arguments.positional.insert(0, owner.clone());
                let result = self.builtin(function, name, &arguments);
                // If the call is not followed, the code below needs the arguments without the owner.
                arguments.positional.remove(0);
                result
            }
            // The other methods are followed only if all their arguments are positional.
            None if arguments.is_plain() => {
                self.other_method(&owner, name, &arguments.positional, line)
            }
            None => None,
        };
        if let Some(result) = result {
            return result;
        }

        // We do not follow this method. A call such as `ec.Curve(p, a, b)` may still be meant to build a curve. If it
        // looks so, a curve is recorded with an error in place of its equation.
        self.note_unknown_constructor(name, &owner, &arguments, nodes);
        // A script may give a curve just as a dictionary, `params = {'p': 97, 'a': 1, 'b': 1}`. The arguments of
        // `params.update(a=2, b=3)` are then recorded as changes to that curve, and not as a second curve.
        let is_update = name == "update";
        if is_update {
            self.mention_group(&arguments.named, is_update, line);
        }
        // A reflective method, such as `R.inject_variables()`, assigns variables that are not written in the call.
        // `attribute` is called for its side effect on such a name: it makes every variable unknown from here on.
        // It also serves for `list.reverse(v)`, whose callee must not be taken for the harmless function `list`.
        let is_of_library = matches!(owner, Value::Builtin(_));
        let needs_attribute = is_of_library || library::is_reflective(name);
        let callee = if needs_attribute { self.attribute(owner, name, line) } else { owner };
        self.unknown_call(name, callee, &arguments)
    }

    /// The result of a method that has no [equivalent function](equivalent_function), or `None` if we do not follow it.
    fn other_method(
        &mut self,
        owner: &Value,
        name: &str,
        arguments: &[Value],
        line: u32,
    ) -> Option<Value> {
        /// A search of this many bytes costs one step of the budget.
        const BYTES_PER_STEP: usize = 16;
        // The arms that use `field?` are followed only if the owner is a finite field.
        let field = if let Value::Ring(ring) = owner { ring.field() } else { None };
        Some(match (owner, name, arguments) {
            (Value::Ring(_) | Value::Polynomials(..), "gen", []) => self.letter_of(owner, line),
            (_, "order" | "cardinality", []) => Number::whole(field?.size(), Sort::Integer).into(),
            (_, "characteristic", []) => Number::whole(field?.p.clone(), Sort::Integer).into(),
            (_, "fetch_int" | "from_integer", [number]) => {
                Value::or_unknown(self.element_from_integer(field?, number.integer()?), line)
            }
            // Only a deletion is followed, as in `"FFFF 0001".replace(" ", "")`.
            (Value::Text(text), "replace", [Value::Text(old), Value::Text(new)])
                if new.is_empty() =>
            {
                self.calculator.spend_on_steps(text.len() / BYTES_PER_STEP).ok()?;
                Value::Text(text.replace(&**old, "").into())
            }
            (Value::List(dictionary), "items" | "values", []) => {
                let with_keys = name == "items";
                self.view_of(*dictionary, with_keys, line)?
            }
            // `G.curve()`. A point is stored as a list of coordinates that remembers its curve.
            (Value::List(_), "curve", []) => Value::Curve(self.memory.curve_of_point(owner)?),
            (Value::Curve(_), "point", [point]) => self.convert(owner, point, line),
            (Value::Curve(index), "base_field" | "base_ring", []) => {
                Value::Ring(self.curves.ring_of(*index)?)
            }
            _ => return None,
        })
    }

    /// Sage's `F.from_integer(n)`: the digits of n in base p are the coefficients of a polynomial in the field's
    /// generator z. So in a field of 49 elements, 23 = 3·7 + 2 gives 3z + 2.
    fn element_from_integer(&mut self, field: &Arc<Field>, mut n: BigInt) -> Result<Number> {
        if n < BigInt::ZERO || n >= field.size() {
            return Err(InputError::undefined("the field has no element with that number"));
        }
        if n < field.p {
            return Number::whole(n, Sort::Integer).in_field(field);
        }
        // A simple field has exactly one generator, and a tower of extensions has several.
        if !field.is_simple() {
            return refuse!(
                Unsupported,
                "the elements of a tower are not followed by their numbers"
            );
        }
        let mut digits = Vec::new();
        while n > BigInt::ZERO {
            digits.push(Number::whole(&n % &field.p, Sort::Integer));
            n /= &field.p;
        }
        self.polynomial(&digits, &generator_of(field)?)
    }
}
