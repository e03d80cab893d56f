//! The lists, tuples and dictionaries of a script. All three are a [`List`], and so are the coordinates of a point.
//!
//! A [`Value::List`] is only an index into the memory, so after `d = c` both names stand for one list. We never change
//! a list. If the script may, as with `d[1] = 9` or `shuffle(d)`, the list is marked as *escaped*. We do not run the
//! script, so its members are then *unknown* to us, under all its names.

use super::Memory;
use crate::input::script::numbers::Number;
use crate::input::script::value::{Unknown, Value};

/// The most members that all lists may have together. A list that would go beyond this is unknown.
const MOST_MEMBERS: usize = 1 << 20;

pub(in crate::input::script) struct List {
    pub members: Vec<Value>,
    /// For a dictionary, the key of each member. Otherwise `None`.
    pub keys: Option<Vec<String>>,
    /// The script's language can change it in place. If not, as for a tuple, it stays known after it has escaped.
    can_change: bool,
    source: Option<Source>,
    /// The line on which it escaped, if it has.
    pub(super) escaped_on: Option<u32>,
}

/// What a list has been taken from.
#[derive(Clone, Copy)]
enum Source {
    /// It is the coordinates of a point of the curve with this index.
    Curve(usize),
    /// It is a view of the dictionary with this index, as `d.items()` is, and changes with it.
    Dictionary(usize),
}

impl Memory<'_> {
    /// Adds a list, or with `keys` a dictionary, and returns the value that stands for it. `can_change` says whether the
    /// script's language can change it in place.
    pub fn add_list(
        &mut self,
        members: Vec<Value>,
        keys: Option<Vec<String>>,
        can_change: bool,
        line: u32,
    ) -> Value {
        self.add(List { members, keys, can_change, source: None, escaped_on: None }, line)
    }

    /// Adds a point such as `E(0, 1)`, as a tuple that remembers its curve.
    pub fn add_point(&mut self, curve: usize, coordinates: Vec<Value>, line: u32) -> Value {
        self.add_tuple_from(Source::Curve(curve), coordinates, line)
    }

    /// Adds a view such as `d.items()`, as a tuple that is known only as long as its dictionary is.
    pub fn add_view(&mut self, dictionary: usize, entries: Vec<Value>, line: u32) -> Value {
        self.add_tuple_from(Source::Dictionary(dictionary), entries, line)
    }

    fn add_tuple_from(&mut self, source: Source, members: Vec<Value>, line: u32) -> Value {
        let source = Some(source);
        self.add(List { members, keys: None, can_change: false, source, escaped_on: None }, line)
    }

    fn add(&mut self, list: List, line: u32) -> Value {
        if self.member_count + list.members.len() > MOST_MEMBERS {
            // The script can still reach the members through the list, which is unknown to us.
            self.escape_each(&list.members, line);
            return Value::unknown(line, "the script's lists are too long");
        }
        self.member_count += list.members.len();
        self.lists.push(list);
        Value::List(self.lists.len() - 1)
    }

    /// If the value is a point: the index of its curve.
    pub fn curve_of_point(&self, value: &Value) -> Option<usize> {
        let Value::List(index) = *value else { return None };
        if let Some(Source::Curve(curve)) = self.lists[index].source { Some(curve) } else { None }
    }

    /// The list with this index, or why it is unknown if the script may have changed it.
    pub fn list(&self, index: usize) -> Result<&List, Unknown> {
        let list = &self.lists[index];
        if list.can_change
            && let Some(line) = list.escaped_on
        {
            return Err(Unknown::new(line, "its list could be changed there"));
        }
        if let Some(Source::Dictionary(dictionary)) = list.source {
            // A view is unknown as soon as its dictionary is.
            self.list(dictionary)?;
        }
        Ok(list)
    }

    /// The members, if the value is a list or a tuple that is still known. `None` for a dictionary.
    pub fn members(&self, value: &Value) -> Option<&[Value]> {
        let Value::List(index) = *value else { return None };
        self.list(index).ok().filter(|list| list.keys.is_none()).map(|list| &list.members[..])
    }

    /// The members of a list or a tuple, if it is still known and all are numbers.
    pub fn numbers(&self, list: &Value) -> Option<Vec<Number>> {
        self.members(list)?.iter().map(|member| member.number().cloned()).collect()
    }
}
