//! The lists, tuples and dictionaries of a script: making them, and reading their members.
//!
//! All three are stored in the interpreter's memory in one form, and a [`Value::List`] holds the index of one
//! there. A dictionary is a list that also has a key for each member. Work that grows with the length of a list is
//! paid for from the script's budget, so that no short script can take long to read.
//!
//! The script is read and not run, so some values are *unknown*. A list that can be changed becomes unknown once it is
//! passed to code that we cannot see, and `memory.list` then gives an error for it.

use super::Interpreter;
use super::numbers::{Number, Sort};
use super::value::{Unknown, Value};
use crate::input::error::InputError;
use crate::input::syntax::Language;
use crate::input::syntax::tree::Node;
use crate::integer::is_prime;
use std::collections::HashSet;

impl<'t> Interpreter<'t> {
    /// A list that the script can change in place.
    pub(super) fn new_list(&mut self, members: Vec<Value>, line: u32) -> Value {
        let can_change = true;
        self.memory.add_list(members, None, can_change, line)
    }

    /// A list that cannot be changed in place, so its members stay known whatever it is passed to.
    pub(super) fn new_tuple(&mut self, members: Vec<Value>, line: u32) -> Value {
        let can_change = false;
        self.memory.add_list(members, None, can_change, line)
    }

    /// A dictionary with these keys and values.
    pub(super) fn new_dictionary(&mut self, entries: Vec<(String, Value)>, line: u32) -> Value {
        self.note_parameters(&entries, line);
        let (keys, values) = entries.into_iter().unzip();
        let can_change = true;
        self.memory.add_list(values, Some(keys), can_change, line)
    }

    /// A script may give a curve just as a dictionary, such as `{'p': 97, 'a': 2, 'b': 3}`. If the entries look like
    /// that, this records them as the parameters of a curve.
    fn note_parameters(&mut self, entries: &[(String, Value)], line: u32) {
        // An update would change the parameters of an earlier curve, as `params.update(b=3)` does.
        let is_update = false;
        self.mention_group(entries, is_update, line);
    }

    /// The value of `{key: value, …}`. `nodes` has the first key, its value, the second key, and so on.
    pub(super) fn dictionary(&mut self, nodes: &'t [Node], line: u32) -> Value {
        let mut entries = Vec::new();
        // The keys that are no strings, and their values.
        let mut others = Vec::new();
        for pair in nodes.chunks_exact(2) {
            let key = match pair[0].name() {
                // `Language::List` is a plain list of assignments in no particular language. It may be JavaScript,
                // where `{p: 97}` means `{"p": 97}`.
                Some(name) if self.setting.language == Language::List => Value::Text(name.into()),
                _ => self.evaluate(&pair[0]),
            };
            let value = self.evaluate(&pair[1]);
            match key.text() {
                Some(key) => entries.push((key.to_string(), value)),
                None => others.extend([key, value]),
            }
        }
        // After `E = E.base_extend(K)` we normally count only the new curve. But if the old one is in a dictionary, the
        // script can still reach it, so the user gets an error that asks which is wanted. This marks it for that check.
        self.curves.note_kept(entries.iter().map(|(_, value)| value));
        if others.is_empty() {
            return self.new_dictionary(entries, line);
        }
        // The dictionary is unknown, but its entries with string keys may still describe a curve.
        self.note_parameters(&entries, line);
        let operands: Vec<Value> =
            entries.into_iter().map(|(_, value)| value).chain(others).collect();
        let cause = "only strings are followed as the keys of a dictionary";
        self.unfollowed(&operands, Unknown::new(line, cause))
    }

    /// `d.items()` if `with_keys`, and otherwise `d.values()`, for the dictionary with this index in the memory. The
    /// result is a tuple that stays known only as long as d does. `None` if d is no known dictionary, if it repeats a
    /// key, or if the budget runs out.
    pub(super) fn view_of(&mut self, index: usize, with_keys: bool, line: u32) -> Option<Value> {
        const STEPS_PER_ENTRY: usize = 4;
        let dictionary = self.memory.list(index).ok()?;
        let keys = dictionary.keys.clone()?;
        let mut entries = dictionary.members.clone();
        self.calculator.spend_on_steps(STEPS_PER_ENTRY * keys.len()).ok()?;
        // We store both entries of `{'a': 1, 'a': 2}`, where Python has only one.
        let has_repeated_key = keys.iter().collect::<HashSet<_>>().len() < keys.len();
        if has_repeated_key {
            return None;
        }
        if with_keys {
            for (key, entry) in keys.into_iter().zip(&mut entries) {
                *entry = self.new_tuple(vec![Value::Text(key.into()), entry.clone()], line);
            }
        }
        Some(self.memory.add_view(index, entries, line))
    }

    /// `list[index]`, for the list or the dictionary that has the number `list` in the memory. `None` if that is no
    /// longer known, if a list's index is no small integer, or if a dictionary does not have the key.
    pub(super) fn member_at(&mut self, list: usize, index: &Value, line: u32) -> Option<Value> {
        let list = self.memory.list(list).ok()?;
        if let Some(keys) = &list.keys {
            // If a key is written twice, its last value counts.
            let position = keys.iter().rposition(|key| Some(&**key) == index.text())?;
            return Some(list.members[position].clone());
        }
        let index = i64::try_from(index.integer()?).ok()?;
        let position = match self.setting.language {
            // GP and Magma count from 1.
            Language::Gp | Language::Magma => index.saturating_sub(1),
            // `v[-1]` is the last member.
            Language::Sage | Language::Python if index < 0 => index + list.members.len() as i64,
            Language::Sage | Language::Python => index,
            Language::List => {
                return Some(Value::unknown(line, "languages differ on where an index starts"));
            }
        };
        let member = usize::try_from(position).ok().and_then(|position| list.members.get(position));
        let member = member.ok_or_else(|| InputError::undefined("the list has no such member"));
        Some(Value::or_unknown(member.cloned(), line))
    }

    /// The members of a list or a tuple. `None` if they are not known, or if the budget has no room for the copy.
    pub(super) fn copy_of_members(&mut self, list: &Value) -> Option<Vec<Value>> {
        let members = self.memory.members(list)?;
        self.calculator.spend_on_steps(members.len()).ok()?;
        Some(members.to_vec())
    }

    /// Python's `range(bounds…)`, if it is short.
    pub(super) fn range(&mut self, bounds: &[Value], line: u32) -> Option<Value> {
        let integers = self.integers_in_range(bounds)?.into_iter();
        let members = integers.map(|n| Number::whole(n.into(), Sort::Native).into()).collect();
        Some(self.new_tuple(members, line))
    }

    /// Sage's `prime_range(end)` or `prime_range(start, end)`, if the range is short.
    pub(super) fn primes_in_range(&mut self, bounds: &[Value], line: u32) -> Option<Value> {
        // A third argument is no step here, but `integers_in_range` would take it for one.
        if bounds.len() > 2 {
            return None;
        }
        let integers = self.integers_in_range(bounds)?.into_iter();
        let primes = integers.filter(|&n| u64::try_from(n).is_ok_and(|n| is_prime(&n.into())));
        let members = primes.map(|p| Number::whole(p.into(), Sort::Integer).into()).collect();
        Some(self.new_list(members, line))
    }

    /// The integers of `range(bounds…)`. `None` for a long range, a step that is not positive, or any other arguments.
    fn integers_in_range(&mut self, bounds: &[Value]) -> Option<Vec<i64>> {
        const LONGEST: usize = 1000;
        let bounds: Vec<i64> =
            bounds.iter().map(|bound| bound.integer()?.try_into().ok()).collect::<Option<_>>()?;
        let range = match bounds[..] {
            [end] => (0..end).step_by(1),
            [start, end] => (start..end).step_by(1),
            [start, end, step] if step > 0 => (start..end).step_by(step.try_into().ok()?),
            _ => return None,
        };
        // One more than the limit is enough to show that the range is too long.
        let integers: Vec<i64> = range.take(LONGEST + 1).collect();
        self.calculator.spend_on_steps(integers.len()).ok()?;
        (integers.len() <= LONGEST).then_some(integers)
    }
}
