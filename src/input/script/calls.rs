//! Calls: of the functions that we know, of methods, and of anything else.

use super::Interpreter;
use super::fields::Field;
use super::library::{self, Builtin, is_among};
use super::memory::GLOBAL;
use super::numbers::{Number, Sort, integer_in};
use super::rings::generator_of;
use super::value::{Ring, Unknown, Value, shown};
use crate::input::error::{ErrorKind, InputError, Result};
use crate::input::number;
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node, Operator};
use crate::integer::is_prime;
use num_bigint::BigInt;
use std::collections::HashSet;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Arguments {
    pub positional: Vec<Value>,
    pub named: Vec<(String, Value)>,
    /// One of them is such as `*rest`, so their places are unknown.
    pub has_spread: bool,
    pub line: u32,
}

impl Arguments {
    pub fn all(&self) -> Vec<Value> {
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value)).cloned().collect()
    }

    /// The argument that has any of these names, which have blanks between them.
    pub fn named(&self, names: &str) -> Option<&Value> {
        self.named.iter().find(|(name, _)| is_among(name, names)).map(|(_, value)| value)
    }

    /// Whether all are positional, and their places are known.
    pub fn is_plain(&self) -> bool {
        !self.has_spread && self.named.is_empty()
    }

    /// Whether their places are known, and each named one has one of these names.
    pub fn has_only(&self, names: &str) -> bool {
        !self.has_spread && self.named.iter().all(|(name, _)| is_among(name, names))
    }
}

impl<'t> Interpreter<'t> {
    pub(super) fn arguments(&mut self, nodes: &'t [Node], line: u32) -> Arguments {
        let mut arguments = Arguments { line, ..Arguments::default() };
        for node in nodes {
            match (&node.kind, &node.children[..]) {
                (Kind::Keyword(name), [value]) => {
                    arguments.named.push((name.clone(), self.evaluate(value)))
                }
                (Kind::Spread, [list]) => {
                    let list = self.evaluate(list);
                    let members = self.memory.members(&list).map(<[Value]>::to_vec);
                    let is_known = members.as_ref().is_some_and(|members| {
                        self.calculator.spend_on_steps(members.len()).is_ok()
                    });
                    arguments.has_spread |= !is_known;
                    arguments.positional.extend(members.unwrap_or(vec![list]));
                }
                (kind, _) => {
                    arguments.has_spread |= *kind == Kind::Spread;
                    arguments.positional.push(self.evaluate(node));
                }
            }
        }
        arguments
    }

    pub(super) fn call(&mut self, function: &'t Node, nodes: &'t [Node]) -> Value {
        let line = function.line;
        let (name, callee) = match (&function.kind, &function.children[..]) {
            (Kind::Name(name), _) => (name.as_str(), self.look_up(name, line)),
            (Kind::Member(name), [owner]) => match self.evaluate(owner) {
                module @ Value::Module(_) => (name.as_str(), self.attribute(module, name, line)),
                _ if name == "exit" && owner.name() == Some("sys") => {
                    ("exit", Value::Builtin(Builtin::Exit))
                }
                owner => return self.call_method(owner, name, nodes, line),
            },
            _ => ("", self.evaluate(function)),
        };
        let consumes =
            matches!(callee, Value::Builtin(Builtin::Copy | Builtin::Product | Builtin::Sum))
                && matches!(nodes, [only] if only.kind == Kind::Call);
        let was_consumed = std::mem::replace(&mut self.frame.is_consumed, consumes);
        let arguments = self.arguments(nodes, line);
        self.frame.is_consumed = was_consumed;
        // A string that is handed to `exec` or the like may build a curve too.
        let has_code = |value: &Value| value.text().is_some_and(library::has_constructor);
        if !matches!(callee, Value::Builtin(Builtin::Print))
            && arguments.positional.iter().any(has_code)
        {
            self.curves.left_out.insert(line);
        }
        let first_curve = self.curves.count();
        let known = match &callee {
            // Sage's `primes` gives each member only once, so it is followed only where it is used up at once.
            Value::Builtin(Builtin::Primes) if name != "prime_range" && !self.frame.is_consumed => {
                None
            }
            Value::Builtin(builtin) => self.builtin(*builtin, name, &arguments),
            Value::Function(index) => self.follow_call(*index, &arguments),
            _ if !arguments.is_plain() => None,
            Value::Ring(Ring::Integers) => self.builtin(Builtin::Integer, name, &arguments),
            Value::Curve(curve) if matches!(arguments.positional.len(), 2 | 3) => {
                Some(self.memory.add_point(*curve, arguments.positional.clone(), line))
            }
            Value::Ring(_) | Value::Polynomials(..) | Value::Curve(_) => {
                match &arguments.positional[..] {
                    [only] => Some(self.convert(&callee, only, line)),
                    _ => None,
                }
            }
            _ => None,
        };
        if !matches!(callee, Value::Builtin(_)) && self.curves.count() == first_curve {
            self.note_unknown_constructor(name, &callee, &arguments, nodes);
        }
        known.unwrap_or_else(|| self.unknown_call(name, callee, &arguments))
    }

    fn call_method(&mut self, owner: Value, name: &str, nodes: &'t [Node], line: u32) -> Value {
        let mut arguments = self.arguments(nodes, line);
        let function = match (&owner, name) {
            (Value::Curve(_), "change_ring" | "base_extend") => Some(Builtin::ChangeField),
            (Value::Curve(_), "reduction") => Some(Builtin::Reduce),
            (Value::Curve(_), "Np" | "ap") => Some(Builtin::CountModulo),
            (Value::Ring(_), "extension") => Some(Builtin::Extension),
            (Value::Number(_), "lift") => Some(Builtin::Integer),
            (Value::Number(_), "next_prime" | "previous_prime") => {
                library::builtin(name, Language::Sage)
            }
            (Value::Text(_), "format") => Some(Builtin::Print),
            (Value::List(_), "copy") => Some(Builtin::Copy),
            (Value::List(_), "keys" | "get" | "index" | "count") => Some(Builtin::Read),
            // As in `pari.ellinit(…)`, where `pari` comes from a call.
            (Value::Unknown(_), "ellinit") => return self.construct("ellinit", &arguments),
            _ => None,
        };
        let known = match function {
            Some(function) => {
                arguments.positional.insert(0, owner.clone());
                let value = self.builtin(function, name, &arguments);
                arguments.positional.remove(0);
                value
            }
            None if arguments.is_plain() => {
                self.plain_method(&owner, name, &arguments.positional, line)
            }
            None => None,
        };
        known.unwrap_or_else(|| {
            self.note_unknown_constructor(name, &owner, &arguments, nodes);
            if name == "update" {
                self.mention_group(&arguments.named, true, line);
            }
            let owner = if library::is_reflective(name) {
                self.attribute(owner, name, line)
            } else {
                owner
            };
            self.unknown_call(name, owner, &arguments)
        })
    }

    /// The methods of rings and curves that no function does the work of.
    fn plain_method(
        &mut self,
        owner: &Value,
        name: &str,
        arguments: &[Value],
        line: u32,
    ) -> Option<Value> {
        let field = if let Value::Ring(ring) = owner { ring.field() } else { None };
        Some(match (owner, name, arguments) {
            (Value::Ring(_) | Value::Polynomials(..), "gen", []) => self.letter_of(owner, line),
            (_, "order" | "cardinality", []) => Number::whole(field?.size(), Sort::Integer).into(),
            (_, "characteristic", []) => Number::whole(field?.p.clone(), Sort::Integer).into(),
            (_, "fetch_int" | "from_integer", [digits]) => {
                Value::or_unknown(self.element_with_digits(field?, digits.integer()?), line)
            }
            (Value::Text(text), "replace", [Value::Text(old), Value::Text(new)])
                if new.is_empty() =>
            {
                self.calculator.spend_on_steps(text.len() / 16).ok()?;
                Value::Text(text.replace(&**old, "").into())
            }
            (Value::List(index), "items" | "values", []) => {
                self.view_of(*index, name == "items", line)?
            }
            (Value::List(_), "curve", []) => Value::Curve(self.memory.curve_of_point(owner)?),
            (Value::Curve(_), "point", [point]) => self.convert(owner, point, line),
            (Value::Curve(index), "base_field" | "base_ring", []) => {
                Value::Ring(self.curves.ring_of(*index)?)
            }
            _ => return None,
        })
    }

    /// The values of a dictionary as a list, each in a pair with its key if `with_keys`. `None` if a key comes twice.
    fn view_of(&mut self, index: usize, with_keys: bool, line: u32) -> Option<Value> {
        let dictionary = self.memory.list(index).ok()?;
        let keys = dictionary.keys.clone()?;
        let mut entries = dictionary.members.clone();
        self.calculator.spend_on_steps(4 * keys.len()).ok()?;
        if keys.iter().collect::<HashSet<_>>().len() < keys.len() {
            return None;
        }
        if with_keys {
            for (key, entry) in keys.into_iter().zip(&mut entries) {
                let pair = vec![Value::Text(key.into()), entry.clone()];
                *entry = self.memory.add_list(pair, None, false, line);
            }
        }
        Some(self.memory.add_view(index, entries, line))
    }

    /// A call whose result we do not know. `callee` is the function, or the owner of the method.
    fn unknown_call(&mut self, name: &str, callee: Value, arguments: &Arguments) -> Value {
        let line = arguments.line;
        let mut operands = arguments.all();
        let is_known = matches!(callee, Value::Builtin(_) | Value::Ring(Ring::Integers));
        if self.memory.has_foreign_code && matches!(callee, Value::Unknown(_)) {
            self.memory.forget_all(Unknown::new(
                line,
                format!("{} may come from code that we cannot see", shown(name)),
            ));
        }
        // A function of the library's fails because of its arguments. Any other is itself the cause.
        let unassigned = operands.iter().find_map(|operand| operand.number()?.letter.clone());
        let own = match (unassigned, is_known) {
            (Some(letter), true) => {
                let error = InputError::undefined("nothing has assigned it");
                Unknown::from_error(line, error).named(&letter)
            }
            (None, true) => {
                Unknown::new(line, format!("{} is not followed with such arguments", shown(name)))
            }
            (_, false) if name.is_empty() => Unknown::new(line, "this call is not followed"),
            (_, false) => {
                Unknown::new(line, format!("{} is not a function that we follow", shown(name)))
            }
        };
        if is_known {
            self.memory.escape_members_of_each(&operands, line);
            return self.blame(&operands, own);
        }
        operands.insert(0, callee);
        // A count over an extension is that of another curve.
        if library::makes_another_curve(name) || arguments.named("extension_degree").is_some() {
            operands.iter().for_each(|operand| self.curves.note_made_from(operand, line));
        }
        let origin = operands.iter().find_map(|operand| self.origin_of(operand));
        self.memory.escape_each(&operands, line);
        Value::Unknown(Unknown { origin, ..own })
    }

    /// `None` if it is not understood with these arguments.
    fn builtin(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) -> Option<Value> {
        use Builtin::*;
        let line = arguments.line;
        let shown_name = if name.is_empty() { "this expression".into() } else { shown(name) };
        let unknown = || Unknown::new(line, format!("the value of {shown_name} is not followed"));
        match builtin {
            Curve => return Some(self.construct(name, arguments)),
            CurveFromJ(system) => return Some(self.construct_from_j(arguments, system)),
            Dictionary if arguments.positional.is_empty() && !arguments.has_spread => {
                self.mention_group(&arguments.named, false, line);
                let (keys, values) = arguments.named.iter().cloned().unzip();
                return Some(self.memory.add_list(values, Some(keys), true, line));
            }
            Print => return Some(self.blame(&arguments.all(), unknown())),
            Read => {
                let operands = arguments.all();
                self.memory.escape_members_of_each(&operands, line);
                return Some(self.blame(&operands, unknown()));
            }
            Reflect if name == "vars" && !arguments.positional.is_empty() => return None,
            RunCode | Reflect | Variables | Exit | Preparser => {
                self.act_on_names(builtin, name, arguments);
                return Some(self.unfollowed(&arguments.all(), unknown()));
            }
            Field | Extension | Polynomials | Indeterminate | Residues | Rationals | Generator
            | Irreducible => {
                return self.ring(builtin, arguments);
            }
            // A proof changes no prime.
            PrimeAbove(_) | PrimeBelow(_) if arguments.has_only("proof Proof") => {}
            Integer | Int if arguments.has_only("base") => {}
            _ if arguments.is_plain() => {}
            _ => return None,
        }
        let number = match (builtin, &arguments.positional[..]) {
            (ChangeField | ExtendField | Reduce | CountModulo, [Value::Curve(index), field]) => {
                return self.change_field(*index, field, builtin, line);
            }
            (CoefficientsFromJ, [Value::Number(j)]) => {
                let coefficients = self.coefficients_from_j(j, Language::Gp);
                let as_list = |all: Vec<Number>| {
                    let members = all.into_iter().map(Value::from).collect();
                    self.memory.add_list(members, None, false, line)
                };
                return Some(Value::or_unknown(coefficients.map(as_list), line));
            }
            (Copy, [list]) => {
                let members = self.copy_of_members(list)?;
                return Some(self.memory.add_list(members, None, true, line));
            }
            (ChangeUniverse, [list, ring]) => {
                let members = self.copy_of_members(list)?;
                let members =
                    members.iter().map(|member| self.convert(ring, member, line)).collect();
                return Some(self.memory.add_list(members, None, false, line));
            }
            (Mod, [Value::Number(value), modulus]) => {
                super::fields::Field::residues(modulus.integer()?)
                    .and_then(|ring| value.in_field(&Arc::new(ring)))
            }
            (Integer | Int, [value, base @ ..]) => {
                let sort = if builtin == Int && self.setting.language != Language::List {
                    Sort::Native
                } else {
                    Sort::Integer
                };
                let base = base.first().or(arguments.named("base"));
                match (value, base) {
                    (Value::Text(digits), _) => {
                        let base = base.map_or(Some(BigInt::ZERO), Value::integer)?;
                        self.calculator.spend_on_power(1, 4 * digits.len() as u64).ok()?;
                        integer_in(digits, base.try_into().ok()?)
                            .map(|value| Number::whole(value, sort))
                    }
                    (Value::Number(number), None)
                        if number.field().is_none_or(|field| field.is_prime()) =>
                    {
                        Ok(Number::whole(number.lifted()?, sort))
                    }
                    _ => return None,
                }
            }
            (Power, [Value::Number(base), Value::Number(exponent)]) => {
                self.apply(Operator::Power, base, exponent)
            }
            (Power | PowerModulo, [Value::Number(base), exponent, modulus]) => {
                let modulus = modulus.integer()?;
                let power = self.power_modulo(&base.integer()?, &exponent.integer()?, &modulus);
                let is_native = |value: &Value| {
                    value.number().is_some_and(|number| matches!(number.sort, Sort::Native))
                };
                let sort = match builtin {
                    _ if arguments.positional.iter().all(is_native) => Sort::Native,
                    // Sage's `power_mod` may keep the type of its base.
                    PowerModulo if is_native(&arguments.positional[0]) => Sort::Native,
                    Power if self.setting.language.is_python_or_sage() => {
                        Sort::MaybeReduced(modulus)
                    }
                    _ => Sort::Integer,
                };
                power.map(|power| Number::whole(power, sort))
            }
            (InverseModulo, [value, modulus]) => {
                let inverse =
                    self.power_modulo(&value.integer()?, &BigInt::from(-1), &modulus.integer()?);
                inverse.map(|inverse| Number::whole(inverse, Sort::Integer))
            }
            (Range | Primes, bounds) => return self.range(bounds, builtin == Primes, line),
            (PrimeAbove(bound), [start]) => self.nearest_prime(start.integer()?, 1, bound),
            (PrimeBelow(bound), [start]) => self.nearest_prime(start.integer()?, -1, bound),
            (Product | Sum, [list]) => {
                let members = self.memory.numbers(list)?;
                let operator = if builtin == Sum { Operator::Add } else { Operator::Multiply };
                let neutral = Number::whole(u8::from(builtin == Product).into(), Sort::Native);
                members
                    .iter()
                    .try_fold(neutral, |total, member| self.apply(operator, &total, member))
            }
            _ => return None,
        };
        Some(Value::or_unknown(number, line))
    }

    fn copy_of_members(&mut self, list: &Value) -> Option<Vec<Value>> {
        let members = self.memory.members(list)?;
        self.calculator.spend_on_steps(members.len()).ok()?;
        Some(members.to_vec())
    }

    /// The numbers of a short range, or the primes among them.
    fn range(&mut self, bounds: &[Value], only_primes: bool, line: u32) -> Option<Value> {
        const LONGEST: usize = 1000;
        let bounds: Vec<i64> =
            bounds.iter().map(|bound| bound.integer()?.try_into().ok()).collect::<Option<_>>()?;
        let numbers = match bounds[..] {
            [end] => (0..end).step_by(1),
            [start, end] => (start..end).step_by(1),
            [start, end, step] if step > 0 && !only_primes => {
                (start..end).step_by(step.try_into().ok()?)
            }
            _ => return None,
        };
        let length = numbers.clone().take(LONGEST + 1).count();
        self.calculator.spend_on_steps(length).ok().filter(|()| length <= LONGEST)?;
        let sort = if only_primes { Sort::Integer } else { Sort::Native };
        let is_wanted =
            |n: &i64| !only_primes || u64::try_from(*n).is_ok_and(|n| is_prime(&n.into()));
        let members =
            numbers.filter(is_wanted).map(|n| Number::whole(n.into(), sort.clone()).into());
        Some(self.memory.add_list(members.collect(), None, only_primes, line))
    }

    /// The functions that do something to the script itself.
    fn act_on_names(&mut self, builtin: Builtin, name: &str, arguments: &Arguments) {
        let line = arguments.line;
        let actor = if name.is_empty() { "what is loaded there".into() } else { shown(name) };
        let anything = Unknown::new(line, format!("{actor} could assign any name"));
        let texts: Option<Vec<&str>> = arguments.positional.iter().map(Value::text).collect();
        match (builtin, texts) {
            (Builtin::Exit, _) => self.leave(line),
            (Builtin::Preparser, _) => {
                let message = format!("line {line} may change what ^ and / mean: leave it out");
                self.curves.barrier = Some(InputError::new(ErrorKind::Ambiguous, message));
            }
            (Builtin::Reflect, _) => self.memory.lose_for_good(anything),
            (Builtin::Variables, Some(texts)) => {
                for letter in texts.into_iter().flat_map(number::words) {
                    self.bind(GLOBAL, letter, Number::letter(letter, None).into(), line);
                }
            }
            _ => {
                self.memory.has_foreign_code |= builtin == Builtin::RunCode;
                self.memory.forget_all(anything);
            }
        }
    }

    /// The element whose coordinates are the digits of this number in base p.
    fn element_with_digits(&mut self, field: &Arc<Field>, mut digits: BigInt) -> Result<Number> {
        let size = if field.is_simple() { field.size() } else { field.p.clone() };
        if digits < BigInt::ZERO || digits >= size {
            return Err(InputError::undefined("the field has no element with that number"));
        } else if digits < field.p {
            return Number::whole(digits, Sort::Integer).in_field(field);
        }
        let mut coefficients = Vec::new();
        while digits > BigInt::ZERO {
            coefficients.push(Number::whole(&digits % &field.p, Sort::Integer));
            digits /= &field.p;
        }
        self.polynomial(&coefficients, &generator_of(field)?)
    }
}
