//! The names of a script and their values, in the script itself and in each function that is being read.

use super::value::{Unknown, Value};
use std::collections::HashMap;

struct Slot {
    value: Value,
    /// When it was assigned, by the clock of [`Names`].
    time: u64,
    line: u32,
    /// It has had no other value, so a function sees this one whenever it runs.
    is_fixed: bool,
    /// False for a function's own name, before the function has assigned it.
    is_assigned: bool,
}

/// Something that happened at a time of that clock, on a line.
#[derive(Clone, Copy, Default)]
struct Event {
    time: u64,
    line: u32,
}

/// What a function of the script may do to a name that is not its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Risk {
    /// Change its list in place.
    Exposed,
    Assigned,
}

#[derive(Default)]
struct Scope {
    slots: HashMap<String, Slot>,
    /// We do not know when it runs, so of the names outside it only the fixed ones count.
    is_detached: bool,
}

/// Calls and wipes are only noted, and looked at when a name is read. That keeps the work linear.
#[derive(Default)]
pub(in crate::input) struct Names {
    outermost: Scope,
    inner: Vec<Scope>,
    clock: u64,
    at_risk: HashMap<String, Risk>,
    /// A function of the script may assign any name.
    calls_wipe: bool,
    last_call: Event,
    last_wipe: Event,
}

fn can_change(value: &Value) -> bool {
    matches!(value, Value::List(list) if list.can_change)
}

impl Names {
    fn now(&mut self, line: u32) -> Event {
        self.clock += 1;
        Event { time: self.clock, line }
    }

    fn scope(&mut self) -> &mut Scope {
        self.inner.last_mut().unwrap_or(&mut self.outermost)
    }

    pub(super) fn is_outermost(&self) -> bool {
        self.inner.is_empty()
    }

    /// `None` if nothing has assigned it, or could have.
    pub(super) fn get(&self, name: &str) -> Option<Value> {
        let mut is_detached = false;
        for scope in self.inner.iter().rev().chain([&self.outermost]) {
            if let Some(slot) = scope.slots.get(name) {
                return Some(self.current(name, slot, is_detached));
            }
            is_detached |= scope.is_detached;
        }
        None
    }

    /// Why a name of the script itself is unknown, if a call or a wipe has made it so.
    pub(super) fn lost(&self, name: &str) -> Option<Unknown> {
        let was_known = self.outermost.slots.get(name)?.value.unknown().is_none();
        self.get(name)?.unknown().filter(|_| was_known).cloned()
    }

    /// The line after which a name that was never assigned may have a value all the same.
    pub(super) fn doubt(&self, name: &str) -> Option<u32> {
        let is_at_risk = self.at_risk.get(name) == Some(&Risk::Assigned);
        let events = [(true, self.last_wipe), (is_at_risk, self.last_call)];
        events
            .into_iter()
            .find(|(counts, event)| *counts && event.time > 0)
            .map(|(_, event)| event.line)
    }

    fn current(&self, name: &str, slot: &Slot, is_detached: bool) -> Value {
        let is_at_risk = self
            .at_risk
            .get(name)
            .is_some_and(|&risk| risk == Risk::Assigned || can_change(&slot.value));
        let (line, cause) = match &slot.value {
            Value::Unknown(_) | Value::Function(_) if slot.is_fixed || !is_detached => {
                return slot.value.clone();
            }
            _ if self.last_wipe.time > slot.time => {
                (self.last_wipe.line, "that line could assign any name")
            }
            _ if is_at_risk && (self.last_call.time > slot.time || is_detached) => {
                (self.last_call.line, "a function that could change it may run there")
            }
            _ if is_detached && !slot.is_fixed => {
                return Value::Unknown(Unknown {
                    origin: slot.value.origin(),
                    ..Unknown::new(
                        slot.line,
                        "it has had another value before, and the function may run with either",
                    )
                    .named(name)
                });
            }
            value => return value.clone(),
        };
        Value::Unknown(Unknown {
            origin: slot.value.origin(),
            ..Unknown::new(line, cause).named(name)
        })
    }

    pub(super) fn set(&mut self, name: &str, value: Value, line: u32) {
        let time = self.now(line).time;
        let value = match value {
            Value::Unknown(unknown) => Value::Unknown(unknown.named(name)),
            value => value,
        };
        let slots = &mut self.scope().slots;
        let is_fixed = slots.get(name).is_none_or(|old| !old.is_assigned);
        slots.insert(name.into(), Slot { value, time, line, is_fixed, is_assigned: true });
    }

    pub(super) fn forget(&mut self, name: &str, unknown: Unknown) {
        let origin = self.get(name).and_then(|old| old.origin());
        let line = unknown.line;
        self.set(name, Value::Unknown(Unknown { origin, ..unknown }), line);
    }

    pub(super) fn holds_changeable_list(&self, name: &str) -> bool {
        self.get(name).is_some_and(|value| can_change(&value))
    }

    pub(super) fn put_at_risk(&mut self, name: &str, risk: Risk) {
        let known = self.at_risk.entry(name.into()).or_insert(risk);
        *known = risk.max(*known);
    }

    pub(super) fn let_calls_wipe(&mut self) {
        self.calls_wipe = true;
    }

    pub(super) fn note_call(&mut self, line: u32) {
        self.last_call = self.now(line);
        if self.calls_wipe {
            self.last_wipe = self.last_call;
        }
    }

    pub(super) fn note_wipe(&mut self, line: u32) {
        self.last_wipe = self.now(line);
    }

    /// Begins the scope of a function, whose `own` names hide those outside it.
    pub(super) fn enter(&mut self, own: &[&str], unknown: &Unknown, is_detached: bool) {
        let slot = |name: &&str| {
            let value = Value::Unknown(unknown.clone().named(name));
            (
                name.to_string(),
                Slot {
                    value,
                    time: self.clock,
                    line: unknown.line,
                    is_fixed: true,
                    is_assigned: false,
                },
            )
        };
        let slots = own.iter().map(slot).collect();
        self.inner.push(Scope { slots, is_detached });
    }

    pub(super) fn leave(&mut self) {
        self.inner.pop();
    }

    /// Forgets the curves and the functions, which are known only by their places.
    pub(super) fn keep_only_values(&mut self) {
        for slot in self.outermost.slots.values_mut() {
            if slot.value.origin().is_some() || matches!(slot.value, Value::Function(_)) {
                slot.value = Value::Unknown(Unknown::new(slot.line, "other input stands between"));
            }
        }
    }

    /// Hides the names of a caller from the function that it calls.
    pub(super) fn suspend(&mut self) -> Suspended {
        let is_detached = self.inner.iter().any(|scope| scope.is_detached);
        Suspended { scopes: std::mem::take(&mut self.inner), is_detached }
    }

    pub(super) fn resume(&mut self, suspended: Suspended) {
        self.inner = suspended.scopes;
    }
}

pub(super) struct Suspended {
    scopes: Vec<Scope>,
    pub is_detached: bool,
}
