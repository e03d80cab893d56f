//! Calls of functions: working out the arguments, and choosing who handles the call.
//!
//! To *follow* a call is to work out its result. We follow the functions of the library (`builtins`), some methods
//! (`methods`), the script's own functions (`functions`), and conversions such as `F(3)`. Any other call gives an
//! unknown value.
//!
//! A list or a function that is passed to a call that we do not follow *escapes*: from then on we assume that the
//! list may be changed, or the function be called, at any time.
//!
//! The aim of the reading is to count the curves that the script builds. A curve that we suspect but cannot work out
//! may be *refused*, which gives the user an error. Or its line is put in `curves.left_out`, which gives a note.

use super::Interpreter;
use super::library::{self, Builtin, is_among};
use super::value::{Ring, Unknown, Value, shown};
use crate::input::error::InputError;
use crate::input::syntax::tree::{Kind, Node};

/// The values of the arguments of one call.
#[derive(Default)]
pub(super) struct Arguments {
    pub positional: Vec<Value>,
    /// The arguments that are written as `name=value`.
    pub named: Vec<(String, Value)>,
    /// An argument such as `*rest` stands for values that we could not list. So we do not know which parameter each
    /// positional argument goes to.
    pub has_spread: bool,
    /// The line of the call.
    pub line: u32,
}

impl Arguments {
    /// The values of the positional arguments, and then those of the named ones.
    pub fn all(&self) -> Vec<Value> {
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value)).cloned().collect()
    }

    /// The first argument that has one of these names. Blanks separate the names, as in `"name names"`.
    pub fn named(&self, names: &str) -> Option<&Value> {
        self.named.iter().find(|(name, _)| is_among(name, names)).map(|(_, value)| value)
    }

    /// Whether the call has only positional arguments, and no unknown `*rest`.
    pub fn is_plain(&self) -> bool {
        !self.has_spread && self.named.is_empty()
    }

    /// Whether the call has no unknown `*rest`, and no named arguments other than these. Blanks separate the names.
    pub fn has_only(&self, names: &str) -> bool {
        !self.has_spread && self.named.iter().all(|(name, _)| is_among(name, names))
    }
}

impl<'t> Interpreter<'t> {
    /// Evaluates the arguments of a call, from left to right.
    pub(super) fn arguments(&mut self, nodes: &'t [Node], line: u32) -> Arguments {
        let mut arguments = Arguments { line, ..Arguments::default() };
        for node in nodes {
            match (&node.kind, &node.children[..]) {
                (Kind::Keyword(name), [value]) => {
                    arguments.named.push((name.clone(), self.evaluate(value)))
                }
                // `f(*v)` passes the members of v, if we know them and the budget of work can pay for them. If we do
                // not know them, v itself goes among the arguments, so that it escapes with them.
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
                    // A range such as Sage's `1..5` is a spread too, and is never expanded.
                    arguments.has_spread |= *kind == Kind::Spread;
                    arguments.positional.push(self.evaluate(node));
                }
            }
        }
        arguments
    }

    /// The value of `function(nodes…)`.
    pub(super) fn call(&mut self, function: &'t Node, nodes: &'t [Node]) -> Value {
        let line = function.line;
        // The name is the last word before the parenthesis. It is empty in a call such as `GF(7)(3)`.
        let (name, callee) = match (&function.kind, &function.children[..]) {
            (Kind::Name(name), _) => (name.as_str(), self.look_up(name, line)),
            (Kind::Member(name), [owner]) => match self.evaluate(owner) {
                // `math.prod(…)` calls a function of a module, and no method.
                module @ Value::Module(_) => (name.as_str(), self.attribute(module, name, line)),
                // `sys` is no module that we know, so its value is unknown, and `sys.exit` is told by its spelling.
                _ if name == "exit" && owner.name() == Some("sys") => {
                    ("exit", Value::Builtin(Builtin::Exit))
                }
                owner => return self.call_method(owner, name, nodes, line),
            },
            _ => ("", self.evaluate(function)),
        };
        let arguments = self.arguments_for(&callee, nodes, line);
        self.note_curve_in_string(&callee, &arguments);

        let curves_before = self.curves.count();
        let result = self.result_of_call(&callee, name, &arguments);
        let has_built_curve = self.curves.count() != curves_before;
        // A call such as `MyCurve(p, a, b)` may be meant to build a curve that we cannot see. If it looks so, a refused
        // curve is added.
        if !matches!(callee, Value::Builtin(_)) && !has_built_curve {
            self.note_unknown_constructor(name, &callee, &arguments, nodes);
        }
        result.unwrap_or_else(|| self.unknown_call(name, callee, &arguments))
    }

    /// Evaluates the arguments for `callee`. `list`, `prod` and `sum` go through their argument once, and do not keep
    /// it. So in `list(primes(50))`, the flag `is_iterated_at_once` is set while the inner call is evaluated.
    /// [`Self::result_of_call`] needs it for `primes`.
    fn arguments_for(&mut self, callee: &Value, nodes: &'t [Node], line: u32) -> Arguments {
        let goes_through_argument =
            matches!(callee, Value::Builtin(Builtin::Copy | Builtin::Product | Builtin::Sum));
        let is_argument_a_call = matches!(nodes, [only] if only.kind == Kind::Call);
        let was_consumed = self.frame.is_iterated_at_once;
        self.frame.is_iterated_at_once = goes_through_argument && is_argument_a_call;
        let arguments = self.arguments(nodes, line);
        self.frame.is_iterated_at_once = was_consumed;
        arguments
    }

    /// A call such as `exec("E = EllipticCurve(…)")` may build a curve from a string. We do not read that curve, so
    /// the user is told that its line is left out. A string that is only printed builds nothing.
    fn note_curve_in_string(&mut self, callee: &Value, arguments: &Arguments) {
        let only_prints = matches!(callee, Value::Builtin(Builtin::Print));
        let mut strings = arguments.positional.iter().filter_map(Value::text);
        if !only_prints && strings.any(library::has_constructor) {
            self.curves.left_out.insert(arguments.line);
        }
    }

    /// The result of calling `callee`, or `None` if we do not follow this call.
    fn result_of_call(
        &mut self,
        callee: &Value,
        name: &str,
        arguments: &Arguments,
    ) -> Option<Value> {
        let line = arguments.line;
        match callee {
            // Sage's `primes` gives an iterator, which is empty the second time that it is read. So we can take it
            // for a list only where it is used up at once. `prime_range` gives a real list.
            Value::Builtin(Builtin::Primes)
                if name != "prime_range" && !self.frame.is_iterated_at_once =>
            {
                None
            }
            Value::Builtin(builtin) => self.builtin(*builtin, name, arguments),
            Value::Function(index) => self.follow_call(*index, arguments),
            _ if !arguments.is_plain() => None,
            // `ZZ(x)` is `Integer(x)`.
            Value::Ring(Ring::Integers) => self.builtin(Builtin::Integer, name, arguments),
            // `E(x, y)` and `E(x, y, z)` are points.
            Value::Curve(curve) if matches!(arguments.positional.len(), 2 | 3) => {
                Some(self.memory.add_point(*curve, arguments.positional.clone(), line))
            }
            // `F(3)`, `R([1, 0, 1])` and `E([x, y])` are conversions.
            Value::Ring(_) | Value::Polynomials(..) | Value::Curve(_) => {
                let [only] = &arguments.positional[..] else { return None };
                Some(self.convert(callee, only, line))
            }
            _ => None,
        }
    }

    /// Allows for all that a call which we do not follow might do, and gives its unknown result. `callee` is the
    /// function or, for a method such as `E.twist()`, its owner `E`.
    pub(super) fn unknown_call(
        &mut self,
        name: &str,
        callee: Value,
        arguments: &Arguments,
    ) -> Value {
        let line = arguments.line;
        let mut operands = arguments.all();
        // A function of the library, or `ZZ`, with arguments that we cannot use. It changes no list, but its result
        // may hold the members of one. If an argument is unknown, that argument is the cause.
        if matches!(callee, Value::Builtin(_) | Value::Ring(Ring::Integers)) {
            self.memory.escape_members_of_each(&operands, line);
            // The result may even be a later argument itself, as that of `sum([], v)` is.
            self.memory.escape_each(operands.get(1..).unwrap_or_default(), line);
            return self.blame(&operands, unusable_arguments(name, &operands, line));
        }

        // After `load("other.sage")`, an unknown function may come from that file, and assign any name of the script.
        if self.memory.has_foreign_code && callee.is_unknown() {
            let cause = format!("{} may come from code that we cannot see", shown(name));
            self.memory.forget_all(Unknown::new(line, cause));
        }
        operands.insert(0, callee);
        // `E.quadratic_twist()` makes another curve, and `E.cardinality(extension_degree=2)` counts another. This line
        // is then left out. If E has no name, as in `EllipticCurve(…).quadratic_twist()`, only the other curve can be
        // wanted, so E is refused.
        if library::makes_another_curve(name) || arguments.named("extension_degree").is_some() {
            for operand in &operands {
                self.curves.note_made_from(operand, line);
            }
        }
        // The result remembers which curve it comes from, so that `E = step(E)` can refuse the E that it replaces.
        let origin = operands.iter().find_map(|operand| self.origin_of(operand));
        self.memory.escape_each(&operands, line);
        let cause = if name.is_empty() {
            "this call is not followed".into()
        } else {
            format!("{} is not a function that we follow", shown(name))
        };
        Value::Unknown(Unknown { origin, ..Unknown::new(line, cause) })
    }
}

/// Why a function that we know has no result for these arguments. In `next_prime(n)` with no value for `n`, the name
/// `n` has been read as the variable of a polynomial, and the message says that nothing has assigned it.
fn unusable_arguments(function: &str, arguments: &[Value], line: u32) -> Unknown {
    match arguments.iter().find_map(|argument| argument.number()?.letter.as_deref()) {
        Some(unassigned) => {
            let error = InputError::undefined("nothing has assigned it");
            Unknown::from_error(line, error).named(unassigned)
        }
        None => {
            Unknown::new(line, format!("{} is not followed with such arguments", shown(function)))
        }
    }
}
