//! The value of each kind of expression.
//!
//! To *follow* an operation is to work out its result. An operation that we do not follow gives an unknown value,
//! and we must also allow for what it might do to its operands. A list or a function *escapes* when it goes where
//! we cannot see: from then on the list may be changed, or the function be called, at any time. There are three
//! cases:
//!
//! | The operation | Example | What escapes |
//! | --- | --- | --- |
//! | only looks at its operands | `v == w` | nothing ([`Interpreter::blame`]) |
//! | may put their members in its result | `v + w` | the members of the operands |
//! | may do anything | `v.append` | the operands themselves ([`Interpreter::unfollowed`]) |
//!
//! All work is paid for in *steps*, from one budget for the whole script.

use super::Interpreter;
use super::library::{self, Module};
use super::numbers::{Number, Sort};
use super::value::{Unknown, Value, shown};
use crate::input::error::InputError;
use crate::input::number;
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator};
use num_bigint::BigInt;

/// Going through this many members of a list costs one step.
const MEMBERS_PER_STEP: usize = 2;

/// Going through this many bytes of a text costs one step.
const BYTES_PER_STEP: usize = 4;

impl<'t> Interpreter<'t> {
    /// The value of a node. It is unknown if the budget runs out.
    pub(super) fn evaluate(&mut self, node: &'t Node) -> Value {
        // Every payment includes one step more than is asked for, and that step pays for the node itself.
        if let Err(unknown) = self.pay(0, node.line) {
            return Value::Unknown(unknown);
        }
        self.frame.depth += 1;
        let value = self.value_of(node);
        self.frame.depth -= 1;
        let steps = self.steps_to_go_through(&value);
        if steps > 0
            && let Err(unknown) = self.pay(steps, node.line)
        {
            return Value::Unknown(unknown);
        }
        value
    }

    /// Whatever gets a list or a text may go through all of it. This is the price of that, which is paid in advance.
    fn steps_to_go_through(&self, value: &Value) -> usize {
        match value {
            Value::List(index) => {
                self.memory.list(*index).map_or(0, |list| list.members.len() / MEMBERS_PER_STEP)
            }
            Value::Text(text) => text.len() / BYTES_PER_STEP,
            Value::Number(number) => {
                number.written.as_ref().map_or(0, |text| text.len() / BYTES_PER_STEP)
            }
            _ => 0,
        }
    }

    /// Takes so many steps from the budget. If they are not there, we give up on the whole script, since the part that
    /// is not read could change anything.
    fn pay(&mut self, steps: usize, line: u32) -> Result<(), Unknown> {
        let Err(error) = self.calculator.spend_on_steps(steps) else { return Ok(()) };
        let unknown = Unknown::from_error(line, error);
        self.give_up(&unknown);
        Err(unknown)
    }

    /// The work of [`Self::evaluate`], without its payments.
    fn value_of(&mut self, node: &'t Node) -> Value {
        let line = node.line;
        match (&node.kind, &node.children[..]) {
            (Kind::Number(word), _) => Value::or_unknown(self.literal(word), line),
            (Kind::Text(text), _) => Value::Text(text.as_str().into()),
            (Kind::Written(text), _) => self.written(text),
            (Kind::Letter(name), _) => Number::letter(name, None).into(),
            (Kind::Name(name), _) => self.name_as_operand(name, line),
            (Kind::Library(path), _) => self.imported(path, line),
            (Kind::Negative, [operand]) => {
                let operand = self.evaluate(operand);
                let minus_one = Number::whole(BigInt::from(-1), Sort::Native).into();
                self.operate(Operator::Multiply, minus_one, operand, line)
            }
            (Kind::Chain(operators), [first, rest @ ..]) => {
                let mut result = self.evaluate(first);
                for (&operator, operand) in operators.iter().zip(rest) {
                    let operand = self.evaluate(operand);
                    result = self.operate(operator, result, operand, line);
                }
                result
            }
            (Kind::List | Kind::Tuple, members)
                if members.iter().all(|member| member.kind != Kind::Spread) =>
            {
                let members = self.evaluate_all(members);
                if node.kind == Kind::Tuple {
                    return self.new_tuple(members, line);
                }
                // A curve in a list stays in use, even if its name is given to another curve. We do not assume that
                // of a tuple, which is mostly taken apart at once, as after `return E, G`.
                self.curves.note_kept(&members);
                self.new_list(members, line)
            }
            (Kind::Dictionary, pairs) => self.dictionary(pairs, line),
            (Kind::Member(name), [owner]) => {
                let owner = self.evaluate(owner);
                self.attribute(owner, name, line)
            }
            (Kind::Index, parts) => {
                let parts = self.evaluate_all(parts);
                self.indexed(&parts, line)
            }
            (Kind::Call, [function, arguments @ ..]) => self.call(function, arguments),
            (Kind::Assign, [targets @ .., source]) => self.assign_to_all(targets, source),
            (Kind::Update(operator), [target, operand]) => self.update(*operator, target, operand),
            (Kind::Read, operands) => {
                let operands = self.evaluate_all(operands);
                self.memory.escape_members_of_each(&operands, line);
                self.blame(&operands, Unknown::new(line, NOT_UNDERSTOOD))
            }
            // Sequences, branches, loops and definitions, and all that we do not follow.
            _ => self.statement(node),
        }
    }

    /// Carries out `a = b = source`, and gives the value of `source`.
    fn assign_to_all(&mut self, targets: &'t [Node], source: &'t Node) -> Value {
        let value = self.evaluate(source);
        // `E = E.quadratic_twist()` must be refused, even where we have lost sight of the first E.
        self.note_unseen_curve(targets, source, &value);
        // An assignment that could give a parameter of a curve, such as `b = 3`, adds a record to `mentions`.
        let first_mention = self.mentions.len();
        for target in targets {
            self.assign(target, value.clone());
        }
        // The records of `b = b + 1` are marked as changes to the present curve, so that they start no new one.
        self.mark_updates(first_mention, targets, source);
        value
    }

    pub(super) fn evaluate_all(&mut self, nodes: &'t [Node]) -> Vec<Value> {
        nodes.iter().map(|node| self.evaluate(node)).collect()
    }

    /// Why the value, or one of the first few members of a list, is unknown. `None` if all of those are known.
    pub(super) fn unknown_in(&self, value: &Value) -> Option<Unknown> {
        /// This is more than a curve has coefficients.
        const MEMBERS_SEARCHED: usize = 8;
        let why_unknown = |value: &Value| match value {
            Value::Unknown(unknown) => Some(unknown.clone()),
            // A list that has escaped may have been changed.
            Value::List(index) => self.memory.list(*index).err(),
            _ => None,
        };
        why_unknown(value).or_else(|| {
            self.memory.members(value)?.iter().take(MEMBERS_SEARCHED).find_map(why_unknown)
        })
    }

    /// The unknown result of an operation, with the cause that helps the user most. The first choice is an operand on
    /// which the script itself would fail, such as `1/0`. The second is any unknown operand. The last is `own`, the
    /// operation's own reason.
    pub(super) fn blame(&self, operands: &[Value], own: Unknown) -> Value {
        let unknown_operands = || operands.iter().filter_map(|operand| self.unknown_in(operand));
        let failed_operand = unknown_operands().find(|unknown| unknown.cause.is_undefined());
        let blamed = failed_operand.or_else(|| unknown_operands().next()).unwrap_or(own);

        // The result remembers the curve that it is computed from: an operand may be a curve, a point on one, or an
        // unknown value that comes from one.
        let direct_origin = operands.iter().find_map(|operand| match operand {
            Value::Curve(index) => Some(*index),
            other => self.memory.curve_of_point(other),
        });
        let origin =
            direct_origin.or_else(|| unknown_operands().find_map(|unknown| unknown.origin));
        Value::Unknown(Unknown { origin, ..blamed })
    }

    /// The unknown result of an operation that may do anything with its operands, so that they escape. `own` is the
    /// cause if no operand is [to blame](Self::blame).
    pub(super) fn unfollowed(&mut self, operands: &[Value], own: Unknown) -> Value {
        let line = own.line;
        let result = self.blame(operands, own);
        self.memory.escape_each(operands, line);
        result
    }

    /// The value of `owner.name`, where no call follows.
    pub(super) fn attribute(&mut self, owner: Value, name: &str, line: u32) -> Value {
        // Through `sys.modules` or `f.__globals__`, the script could assign any name at any later time.
        if library::is_reflective(name) {
            self.memory.lose_for_good(Unknown::new(line, format!("{name} could assign any name")));
        }
        if let Value::Module(module) = owner
            && let Some(builtin) = library::member_of(module, name)
        {
            return Value::Builtin(builtin);
        }
        // The generator of a ring F is `F.1` in Magma, and `F.0` in Sage.
        let first_generator = if self.setting.language == Language::Magma { "1" } else { "0" };
        match (&owner, name) {
            (Value::Ring(_) | Value::Polynomials(..), _) if name == first_generator => {
                self.letter_of(&owner, line)
            }
            // `sage.all.ZZ` is what `ZZ` means in a script that has not assigned that name.
            (Value::Module(Module::Sage), "ZZ" | "QQ" | "pari") => self.unassigned(name, line),
            // Sage starts with `x` as a variable.
            (Value::Module(Module::Sage), "x") => Number::letter(name, None).into(),
            // `sage.all` and `sage.all_cmdline` have the same members as `sage` has here.
            (Value::Module(Module::Sage), _) if name.starts_with("all") => owner,
            _ => {
                // The method may be called later, as in `map(E.reduction, primes)`.
                if library::makes_another_curve(name) {
                    self.curves.note_made_from(&owner, line);
                }
                let cause = format!("{} is not one of the names that we follow", shown(name));
                self.unfollowed(&[owner], Unknown::new(line, cause))
            }
        }
    }

    /// The value of `left operator right`, for values of any kind.
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        left: Value,
        right: Value,
        line: u32,
    ) -> Value {
        if operator == Operator::Multiply
            && let Some(product) = self
                .scaled_vector(&left, &right, line)
                .or_else(|| self.scaled_vector(&right, &left, line))
        {
            return product;
        }
        match (operator, &left, &right) {
            // A comparison, or a format such as `"%d" % n`, only looks at its operands.
            (Operator::Compare, ..) | (Operator::Remainder, Value::Text(_), _) => {
                self.blame(&[left, right], Unknown::new(line, NOT_UNDERSTOOD))
            }
            // Magma's `K!2`.
            (Operator::Coerce, ..) => self.convert(&left, &right, line),
            (_, Value::Number(left), Value::Number(right)) => {
                Value::or_unknown(self.apply(operator, left, right), line)
            }
            // Magma's `[K | 2, 3]` also parses as Python, but would fail there.
            (Operator::BitOr, Value::Ring(_), _) => Value::Unknown(Unknown::from_error(
                line,
                InputError::undefined("only Magma has | after a field"),
            )),
            // The result of `v or w` is one of the operands itself.
            (Operator::Logic | Operator::Other, ..) => {
                self.unfollowed(&[left, right], Unknown::new(line, NOT_UNDERSTOOD))
            }
            // An operation such as `v + w` leaves its lists as they are, but its unknown result holds their members.
            _ => {
                let operands = [left, right];
                self.memory.escape_members_of_each(&operands, line);
                self.blame(&operands, Unknown::new(line, "this operation is not followed"))
            }
        }
    }

    /// GP's product of a vector and a number, as in `[2, 3] * Mod(1, p)`. `None` for other operands, and in other
    /// languages.
    fn scaled_vector(&mut self, vector: &Value, factor: &Value, line: u32) -> Option<Value> {
        if self.setting.language != Language::Gp {
            return None;
        }
        let factor = factor.number()?;
        let members = self.memory.numbers(vector)?;
        let products = members
            .iter()
            .map(|member| Value::or_unknown(self.apply(Operator::Multiply, member, factor), line))
            .collect();
        Some(self.new_tuple(products, line))
    }

    /// The value of `owner[index]`. `parts` has the owner, and then the index unless the brackets are empty.
    fn indexed(&mut self, parts: &[Value], line: u32) -> Value {
        let known = match parts {
            // Sage's ring of polynomials, as in `R.<t> = F[]`. The assignment then gives the variable its real name.
            [Value::Ring(ring)] => Some(Value::Polynomials(ring.clone(), "x".into())),
            // `F['t']`, but not `F['s, t']`.
            [Value::Ring(ring), Value::Text(name)] if number::words(name).eq([&**name]) => {
                Some(Value::Polynomials(ring.clone(), name.clone()))
            }
            [Value::List(list), index] => self.member_at(*list, index, line),
            _ => None,
        };
        known.unwrap_or_else(|| {
            self.memory.escape_members_of_each(parts, line);
            self.blame(parts, Unknown::new(line, "this index is not followed"))
        })
    }
}
