//! The value of each kind of expression, in a script that we read without running it.
//!
//! The aim is to find the curves that the script builds. Where we cannot be sure of a curve, it is *refused*: the user
//! gets an error for it, and no count.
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
//! A *letter* is the variable of a polynomial. A [`Number`] may be a polynomial, such as `x^2 + 1`.
//!
//! All work is paid for in *steps*, from one budget for the whole script, so that no script takes long to read.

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
        // The node itself costs one step, which is what `pay(0, …)` takes.
        if let Err(unknown) = self.pay(0, node.line) {
            return Value::Unknown(unknown);
        }
        // Calls of the script's own functions are followed only down to a certain depth of nodes.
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
            // A number may carry the text that it was written as, such as `0x1b`.
            Value::Number(number) => {
                number.written.as_ref().map_or(0, |text| text.len() / BYTES_PER_STEP)
            }
            _ => 0,
        }
    }

    /// Takes `steps` + 1 steps from the budget: the calculator adds one to every payment.
    ///
    /// If the budget has too few, the error is the unknown value to use in place of the result. We then give up on
    /// the whole script: every variable is unknown from here on, since the part that is not read could assign it.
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
            // In an input that is only a list of assignments, such as `p = 97, b = 2^7 - 1`, the parser leaves a right
            // side as text if it uses no assigned name. `written` makes it a number if it can, and otherwise a string.
            (Kind::Written(text), _) => self.written(text),
            // GP's `'x`, which is the letter x even if the script has assigned a value to `x`.
            (Kind::Letter(name), _) => Number::letter(name, None).into(),
            (Kind::Name(name), _) => self.name_as_operand(name, line),
            // What an import assigns, by its dotted path, such as `math.prod`.
            (Kind::Library(path), _) => self.imported(path, line),
            // `-a` is worked out as (−1)·a. `Sort::Native` is Python's `int`, so the product has the type of a.
            (Kind::Negative, [operand]) => {
                let operand = self.evaluate(operand);
                let minus_one = Number::whole(BigInt::from(-1), Sort::Native).into();
                self.operate(Operator::Multiply, minus_one, operand, line)
            }
            // `a + b - c`, from left to right. The parser has already dealt with precedence.
            (Kind::Chain(operators), [first, rest @ ..]) => {
                self.chain(first, operators, rest, line)
            }
            // A spread is `*rest` or a range such as `1..5`. A list with one goes to the last arm, and is unknown.
            (Kind::List | Kind::Tuple, members)
                if members.iter().all(|member| member.kind != Kind::Spread) =>
            {
                let members = self.evaluate_all(members);
                if node.kind == Kind::Tuple {
                    return self.new_tuple(members, line);
                }
                // After `E = E.base_extend(K)` we normally count only the new curve. But if `all = [E]` came first,
                // the script can still reach the old one, so we cannot tell which is wanted and refuse the new one.
                // `note_kept` marks the curves in this list for that check. Those in a tuple are not marked, since a
                // tuple is mostly taken apart at once, as after `return E, G`.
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
            // `b += 1`.
            (Kind::Update(operator), [target, operand]) => self.update(*operator, target, operand),
            // An operation that we do not follow but that changes no operand, such as `not a`, `assert a` or GP's
            // length `#v`. It is the second case in the table at the top.
            (Kind::Read, operands) => {
                let operands = self.evaluate_all(operands);
                self.memory.escape_members_of_each(&operands, line);
                self.blame(&operands, Unknown::new(line, NOT_UNDERSTOOD))
            }
            // Sequences, branches, loops and definitions, and all that we do not follow.
            _ => self.statement(node),
        }
    }

    /// The value of `first + rest[0] - rest[1]`, or the like with other operators, combined from left to right.
    pub(super) fn chain(
        &mut self,
        first: &'t Node,
        operators: &[Operator],
        rest: &'t [Node],
        line: u32,
    ) -> Value {
        let mut result = self.evaluate(first);
        for (&operator, operand) in operators.iter().zip(rest) {
            let operand = self.evaluate(operand);
            result = self.operate(operator, result, operand, line);
        }
        result
    }

    /// Carries out `a = b = source`, and gives the value of `source`.
    fn assign_to_all(&mut self, targets: &'t [Node], source: &'t Node) -> Value {
        let value = self.evaluate(source);
        // In `E = box.curve.quadratic_twist()` the value is unknown, and we cannot trace it to any curve. If E has held
        // a curve until now, to count that old curve in silence would mislead. This call recognises such a line by
        // the words in it, and adds a refused curve, so that the user gets an error.
        self.note_unseen_curve(targets, source, &value);
        // A script may also give curves just by assigning their parameters, as in `p = 97; a = 2; b = 3`. So `assign`
        // appends a record of each such assignment to `mentions`, and the records are later grouped into curves.
        let first_mention = self.mentions.len();
        for target in targets {
            self.assign(target, value.clone());
        }
        // In that grouping, a second `b = 4` starts a second curve, but `b = b + 1` only changes the b of the first.
        // So the new records are marked as updates if `source` uses a name that is assigned here.
        self.mark_updates(first_mention, targets, source);
        value
    }

    pub(super) fn evaluate_all(&mut self, nodes: &'t [Node]) -> Vec<Value> {
        nodes.iter().map(|node| self.evaluate(node)).collect()
    }

    /// Why the value, or one of the first few members of a list, is unknown. `None` if all of those are known.
    pub(super) fn unknown_in(&self, value: &Value) -> Option<Unknown> {
        /// A curve has at most five coefficients, so a list of them is searched in full.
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

        // The *origin* of the result is the index of the curve that it is computed from. If the script then assigns
        // the result to that curve's own name, it has replaced the curve by something unknown, and the curve is
        // refused. An operand may be a curve, a point on one, or an unknown value that has an origin.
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
        // Through `sys.modules` or `f.__globals__`, the script could assign any name at any later time. So from here on
        // every variable is unknown, even after a new assignment.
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
            // Sage predefines `x` as a letter.
            (Value::Module(Module::Sage), "x") => Number::letter(name, None).into(),
            // We treat `sage`, `sage.all` and `sage.all_cmdline` as one module.
            (Value::Module(Module::Sage), _) if name.starts_with("all") => owner,
            _ => {
                // A method that makes a new curve may be called later, as in `map(E.reduction, primes)`. We will not see
                // that curve, so the user gets a note that it is left out, or an error if the owner has no name.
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
            (Operator::Compare(_), ..) | (Operator::Remainder, Value::Text(_), _) => {
                self.blame(&[left, right], Unknown::new(line, NOT_UNDERSTOOD))
            }
            // Magma's `K!2`, which converts 2 into the ring K.
            (Operator::Coerce, ..) => self.convert(&left, &right, line),
            (_, Value::Number(left), Value::Number(right)) => {
                Value::or_unknown(self.apply(operator, left, right), line)
            }
            // Magma's `[K | 2, 3]` also parses as Python, but would fail there. An "undefined" error says that the
            // script itself would fail, which counts against Python when we have to guess the script's language.
            (Operator::BitOr, Value::Ring(_), _) => Value::Unknown(Unknown::from_error(
                line,
                InputError::undefined("only Magma has | after a field"),
            )),
            // The result of `v or w` is one of the operands itself, so they escape. `Other` is an operator such as
            // `@`, of which we know nothing.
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
        // Every vector of GP is stored as a tuple, which is a list that stays known when it escapes. That is right
        // because GP passes and assigns vectors by value, so no other code can change this one.
        Some(self.new_tuple(products, line))
    }

    /// The value of `owner[index]`. `parts` has the owner, and then the index unless the brackets are empty.
    fn indexed(&mut self, parts: &[Value], line: u32) -> Value {
        let known = match parts {
            // Sage's ring of polynomials, as in `R.<t> = F[]`. The letter x is a placeholder, which that assignment
            // replaces by t.
            [Value::Ring(ring)] => Some(Value::Polynomials(ring.clone(), "x".into())),
            // The string must be exactly one word: `F['t']`, but not `F['s, t']`.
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
