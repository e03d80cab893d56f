//! The value of each kind of expression.

use super::Interpreter;
use super::library::{self, Module};
use super::numbers::{Number, Sort};
use super::value::{Unknown, Value, shown};
use crate::input::error::InputError;
use crate::input::number::{self, Dialect, X, Z};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator};
use num_bigint::BigInt;

impl<'t> Interpreter<'t> {
    pub(super) fn evaluate(&mut self, node: &'t Node) -> Value {
        // Every charge has a fixed part, so this pays for the node itself.
        if let Some(unknown) = self.pay(0, node.line) {
            return unknown;
        }
        self.frame.depth += 1;
        let value = self.value_of(node);
        self.frame.depth -= 1;
        // Whatever takes a list or a text may go through all of it.
        let steps = match &value {
            Value::List(index) => self.memory.list(*index).map_or(0, |list| list.members.len() / 2),
            Value::Text(text) => text.len() / 4,
            Value::Number(number) => number.written.as_ref().map_or(0, |text| text.len() / 4),
            _ => 0,
        };
        if steps == 0 { value } else { self.pay(steps, node.line).unwrap_or(value) }
    }

    /// `None` if the budget has room for so many steps. Otherwise we give up, since what is left out could change anything.
    fn pay(&mut self, steps: usize, line: u32) -> Option<Value> {
        let unknown = Unknown::from_error(line, self.calculator.spend_on_steps(steps).err()?);
        self.give_up(&unknown);
        Some(Value::Unknown(unknown))
    }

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
                let first = self.evaluate(first);
                operators.iter().zip(rest).fold(first, |left, (&operator, right)| {
                    let right = self.evaluate(right);
                    self.operate(operator, left, right, line)
                })
            }
            (Kind::List | Kind::Tuple, members)
                if members.iter().all(|member| member.kind != Kind::Spread) =>
            {
                let members = self.evaluate_all(members);
                // A tuple is mostly there to be taken apart, as in `return E, G`.
                if node.kind == Kind::List {
                    self.curves.note_kept(&members);
                }
                self.memory.add_list(members, None, node.kind == Kind::List, line)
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
            (Kind::Assign, [targets @ .., source]) => {
                let value = self.evaluate(source);
                self.note_unseen_curve(targets, source, &value);
                let first_mention = self.mentions.len();
                targets.iter().for_each(|target| self.assign(target, value.clone()));
                self.mark_updates(first_mention, targets, source);
                value
            }
            (Kind::Update(operator), [target, operand]) => self.update(*operator, target, operand),
            (Kind::Read, operands) => {
                let operands = self.evaluate_all(operands);
                self.memory.escape_members_of_each(&operands, line);
                self.blame(&operands, Unknown::new(line, NOT_UNDERSTOOD))
            }
            _ => self.control(node),
        }
    }

    pub(super) fn evaluate_all(&mut self, nodes: &'t [Node]) -> Vec<Value> {
        nodes.iter().map(|node| self.evaluate(node)).collect()
    }

    /// The value, or the first of its first few members, that is unknown.
    pub(super) fn unknown_in(&self, value: &Value) -> Option<Unknown> {
        /// More than a curve has coefficients.
        const SEARCHED: usize = 8;
        let itself = |value: &Value| match value {
            Value::Unknown(unknown) => Some(unknown.clone()),
            Value::List(index) => self.memory.list(*index).err(),
            _ => None,
        };
        itself(value).or_else(|| self.memory.members(value)?.iter().take(SEARCHED).find_map(itself))
    }

    /// The unknown result of an operation. Its cause is that of an operand that is an error, or else of any unknown
    /// operand, or else `own`.
    pub(super) fn blame(&self, operands: &[Value], own: Unknown) -> Value {
        let unknown_operands = || operands.iter().filter_map(|operand| self.unknown_in(operand));
        let blamed = unknown_operands().min_by_key(|unknown| !unknown.cause.is_undefined());
        let curves = operands.iter().filter_map(|operand| match operand {
            Value::Curve(index) => Some(*index),
            other => self.memory.curve_of_point(other),
        });
        let origin = curves.chain(unknown_operands().filter_map(|unknown| unknown.origin)).next();
        Value::Unknown(Unknown { origin, ..blamed.unwrap_or(own) })
    }

    /// The result of an operation that we do not follow. Its operands escape.
    pub(super) fn unfollowed(&mut self, operands: &[Value], own: Unknown) -> Value {
        let line = own.line;
        let result = self.blame(operands, own);
        self.memory.escape_each(operands, line);
        result
    }

    /// A value of a list of assignments. Its key keeps the text, which only the field can give a meaning to.
    fn written(&mut self, text: &str) -> Value {
        let hex = self.setting.flags.hex;
        let tidied = number::tidy(text);
        let letter = number::first_letter(&tidied).filter(|_| !number::is_hex(&tidied));
        let letters = Vec::from_iter(letter.map(String::from));
        let dialect = Dialect { letters: &letters, ..Dialect::integers(hex) };
        match number::evaluate_within(text, dialect, &mut self.calculator) {
            Ok(value) => {
                let sort = if value.bottom.is_some() { Sort::Fraction } else { Sort::Integer };
                let number =
                    Number::new(value.with_letter_moved(Z, X), sort, letter.map(Into::into));
                number.written_as(text).into()
            }
            Err(_) => Value::Text(text.into()),
        }
    }

    /// `owner.name`, with no call.
    pub(super) fn attribute(&mut self, owner: Value, name: &str, line: u32) -> Value {
        if library::is_reflective(name) {
            self.memory.lose_for_good(Unknown::new(line, format!("{name} could assign any name")));
        }
        let first_generator = if self.setting.language == Language::Magma { "1" } else { "0" };
        if let Value::Module(module) = owner
            && let Some(builtin) = library::member_of(module, name)
        {
            return Value::Builtin(builtin);
        }
        match (&owner, name) {
            (Value::Ring(_) | Value::Polynomials(..), _) if name == first_generator => {
                self.letter_of(&owner, line)
            }
            (Value::Module(Module::Sage), "ZZ" | "QQ" | "pari") => self.unassigned(name, line),
            (Value::Module(Module::Sage), "x") => Number::letter(name, None).into(),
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
            (Operator::Compare, ..) | (Operator::Remainder, Value::Text(_), _) => {
                self.blame(&[left, right], Unknown::new(line, NOT_UNDERSTOOD))
            }
            (Operator::Coerce, ..) => self.convert(&left, &right, line),
            (_, Value::Number(left), Value::Number(right)) => {
                Value::or_unknown(self.apply(operator, left, right), line)
            }
            (Operator::BitOr, Value::Ring(_), _) => Value::Unknown(Unknown::from_error(
                line,
                InputError::undefined("only Magma has | after a field"),
            )),
            (Operator::Logic | Operator::Other, ..) => {
                self.unfollowed(&[left, right], Unknown::new(line, NOT_UNDERSTOOD))
            }
            // The sum of two lists is a new one, with the same members.
            _ => {
                let operands = [left, right];
                self.memory.escape_members_of_each(&operands, line);
                self.blame(&operands, Unknown::new(line, "this operation is not followed"))
            }
        }
    }

    /// GP multiplies each member, as in `[2, 3] * Mod(1, p)`. `None` for anything else.
    fn scaled_vector(&mut self, vector: &Value, factor: &Value, line: u32) -> Option<Value> {
        let factor = factor.number().filter(|_| self.setting.language == Language::Gp)?;
        let members = self.memory.numbers(vector)?;
        let products = members
            .iter()
            .map(|member| Value::or_unknown(self.apply(Operator::Multiply, member, factor), line))
            .collect();
        Some(self.memory.add_list(products, None, false, line))
    }

    fn dictionary(&mut self, pairs: &'t [Node], line: u32) -> Value {
        let mut members = Vec::new();
        let mut other_keys = Vec::new();
        for pair in pairs.chunks_exact(2) {
            // JavaScript needs no quotes around a key.
            let bare_key = pair[0].name().filter(|_| self.setting.language == Language::List);
            let key =
                bare_key.map_or_else(|| self.evaluate(&pair[0]), |key| Value::Text(key.into()));
            let value = self.evaluate(&pair[1]);
            match key.text() {
                Some(key) => members.push((key.to_string(), value)),
                None => other_keys.extend([key, value]),
            }
        }
        self.mention_group(&members, false, line);
        self.curves.note_kept(members.iter().map(|(_, value)| value));
        let (keys, mut values): (Vec<String>, Vec<Value>) = members.into_iter().unzip();
        if other_keys.is_empty() {
            return self.memory.add_list(values, Some(keys), true, line);
        }
        values.append(&mut other_keys);
        self.unfollowed(
            &values,
            Unknown::new(line, "only strings are followed as the keys of a dictionary"),
        )
    }

    /// `parts` has the list or the ring, and then the index if there is one.
    fn indexed(&mut self, parts: &[Value], line: u32) -> Value {
        let letter = |name: &str| number::words(name).eq([name]).then(|| name.into());
        let known = match parts {
            [Value::Ring(ring)] => Some(Value::Polynomials(ring.clone(), "x".into())),
            [Value::Ring(ring), Value::Text(name)] => {
                letter(name).map(|name| Value::Polynomials(ring.clone(), name))
            }
            [Value::List(list), index] => self.member_at(*list, index, line),
            _ => None,
        };
        known.unwrap_or_else(|| {
            self.memory.escape_members_of_each(parts, line);
            self.blame(parts, Unknown::new(line, "this index is not followed"))
        })
    }

    fn member_at(&mut self, list: usize, index: &Value, line: u32) -> Option<Value> {
        let list = self.memory.list(list).ok()?;
        if let Some(keys) = &list.keys {
            let place = keys.iter().rposition(|key| Some(&**key) == index.text())?;
            return Some(list.members[place].clone());
        }
        let index = i64::try_from(index.integer()?).ok()?;
        let place = match self.setting.language {
            Language::Gp | Language::Magma => index.saturating_sub(1),
            Language::Sage | Language::Python if index < 0 => index + list.members.len() as i64,
            Language::Sage | Language::Python => index,
            Language::List => {
                return Some(Value::unknown(line, "languages differ on where an index starts"));
            }
        };
        let member = usize::try_from(place).ok().and_then(|place| list.members.get(place)).cloned();
        let outside =
            || Unknown::from_error(line, InputError::undefined("the list has no such member"));
        Some(member.unwrap_or_else(|| Value::Unknown(outside())))
    }
}
