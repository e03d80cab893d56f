//! The names, lists and functions of a script, and how far each can still be trusted.
//!
//! We go through a script without running it, so a value may be *unknown*. An [`Unknown`] holds the cause and the line.
//!
//! This file has the names and their scopes. Scopes are numbered in the order in which they are opened, and none is
//! ever removed. A name can become unknown with no assignment, in three ways:
//!
//! - Code that we cannot see runs once, as with `exec(text)`. Every name is then unknown until it is assigned again.
//!   We call that a *forgetting*.
//! - The script gets a means to assign any name at any time, as with `globals()`. No name is ever known again.
//! - A function that assigns the name *escapes*: it is handed to something that we do not know, and may run at any time
//!   from then on. That one name is never known again. A list can escape too, and may then change at any time.
//!
//! None of these changes the stored values. They are only noted, and [`Memory::get`] then gives an unknown value.

mod escape;
mod lists;

use super::value::{Unknown, Value};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Node, Signature};
use std::collections::{HashMap, HashSet};

/// The scope of the script's top-level names.
pub(super) const GLOBAL: usize = 0;

/// What a name holds.
struct Binding {
    value: Value,
    /// The length of [`Memory::forgettings`] when it got this value. So if that list now has an entry at this index,
    /// the name has been forgotten since, and the entry says why.
    earlier_forgettings: usize,
    /// How often the name has been assigned. The value that it got when its scope was opened does not count.
    assignments: u32,
}

#[derive(Default)]
struct Scope<'t> {
    /// The scope in which the search for a name goes on.
    parent: usize,
    is_class: bool,
    /// The names that Python's `global` declares here, sorted. The search for one goes straight to [`GLOBAL`].
    globals: &'t [String],
    names: HashMap<String, Binding>,
    /// The names that an escaped function assigns, each with the line that an error message will name.
    assigned_by_escaped: HashMap<String, u32>,
    /// The names that an escaped function uses. It can reach any value that they are given later, too.
    used_by_escaped: HashMap<String, Exposure>,
}

/// How much of a name's value escapes, when an escaped function uses the name. The order is `Members < Whole`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exposure {
    /// The function only looks into the list, as in `c[0]`, so only its members escape.
    Members,
    /// The function may do anything with the value, as in `c.append(1)`, so the value itself escapes.
    Whole,
}

/// A function that the script defines.
#[derive(Clone, Copy)]
pub(super) struct Function<'t> {
    /// Its definition, whose last child is the body.
    pub node: &'t Node,
    pub signature: &'t Signature,
    /// The scope in which it finds the names that are not its own.
    pub scope: usize,
    /// The index, among the lists, of the dictionary of its default values.
    pub defaults: usize,
    /// The first name that it was given.
    pub name: Option<&'t str>,
    /// Its body is being read.
    pub is_running: bool,
    /// Its body has been read for at least one call.
    pub was_called: bool,
    pub has_escaped: bool,
    /// The script had not handed it on. It escaped because unseen code, such as that of `exec`, could find it by name.
    pub escaped_only_to_unseen_code: bool,
}

/// An entry of the [journal](Memory::journal): one assignment to a name.
pub(super) struct Write {
    pub scope: usize,
    pub name: String,
    /// The value from before the assignment, if the name had one.
    pub old: Option<Value>,
    pub line: u32,
}

pub(super) struct Memory<'t> {
    language: Language,
    scopes: Vec<Scope<'t>>,
    /// A [`Value::List`] is an index into this.
    lists: Vec<lists::List>,
    /// The number of members in all the lists together.
    member_count: usize,
    /// A [`Value::Function`] is an index into this.
    pub functions: Vec<Function<'t>>,
    /// The reason for each time that all names were forgotten.
    forgettings: Vec<Unknown>,
    /// Why no name will ever be known again, if that is so.
    lost_for_good: Option<Unknown>,
    /// How many functions there were when all names were last forgotten. Those have all escaped.
    functions_at_last_forgetting: usize,
    /// Code that we cannot see has run, as with `load('lib.sage')`. It may have defined functions, so from now on a call
    /// of an unknown value may assign any name.
    pub has_foreign_code: bool,
    /// The modules that `import *` has taken names from.
    pub opened_modules: HashSet<&'t str>,
    /// The first line on which a function that builds curves escaped, as in `map(EllipticCurve, lists)`.
    pub escaped_constructor: Option<u32>,
    /// The assignments inside the branches, loops and calls that are being read. If such a block may not have run, the
    /// names that it has assigned are made unknown at its end.
    pub journal: Vec<Write>,
}

impl<'t> Memory<'t> {
    /// A memory in which only these top-level names have values.
    pub fn new(language: Language, globals: Vec<(String, Value)>) -> Self {
        let mut global_scope = Scope::default();
        for (name, value) in globals {
            let binding = Binding { value, earlier_forgettings: 0, assignments: 1 };
            global_scope.names.insert(name, binding);
        }
        Self {
            language,
            scopes: vec![global_scope],
            lists: Vec::new(),
            member_count: 0,
            functions: Vec::new(),
            forgettings: Vec::new(),
            lost_for_good: None,
            functions_at_last_forgetting: 0,
            has_foreign_code: false,
            opened_modules: HashSet::new(),
            escaped_constructor: None,
            journal: Vec::new(),
        }
    }

    /// The number that the next scope will get.
    pub fn next_scope(&self) -> usize {
        self.scopes.len()
    }

    /// Opens a scope inside `parent`, and returns its number. `own` has its names, with the values that they start with.
    /// `globals` has the names that it declares to be top-level ones, sorted.
    pub fn open_scope(
        &mut self,
        mut parent: usize,
        own: Vec<(&'t str, Value)>,
        globals: &'t [String],
    ) -> usize {
        // A method does not see the names of its class, and nor does any other scope inside the class.
        if self.scopes[parent].is_class {
            parent = self.scopes[parent].parent;
        }
        let earlier_forgettings = self.forgettings.len();
        let mut scope = Scope { parent, globals, ..Scope::default() };
        for (name, value) in own {
            scope.names.insert(name.into(), Binding { value, earlier_forgettings, assignments: 0 });
        }
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    /// Opens the scope of a class's body, whose names are `own`, and returns its number.
    pub fn open_class_scope(&mut self, parent: usize, own: Vec<(&'t str, Value)>) -> usize {
        let scope = self.open_scope(parent, own, &[]);
        self.scopes[scope].is_class = true;
        scope
    }

    /// The scope that a name belongs to, when it is used in `scope`. A name that no scope has is a top-level one.
    pub fn owner(&self, mut scope: usize, name: &str) -> usize {
        while scope != GLOBAL && !self.scopes[scope].names.contains_key(name) {
            let Scope { parent, globals, .. } = self.scopes[scope];
            let is_global = globals.binary_search_by(|global| global.as_str().cmp(name)).is_ok();
            scope = if is_global { GLOBAL } else { parent };
        }
        scope
    }

    /// The value of a name that belongs to `scope`. `None` if nothing has assigned it.
    pub fn get(&self, scope: usize, name: &str) -> Option<Value> {
        let Scope { names, assigned_by_escaped, .. } = &self.scopes[scope];
        if let Some(&line) = assigned_by_escaped.get(name) {
            let unknown = Unknown::new(line, "a function that may run at any time changes it");
            return Some(Value::Unknown(unknown.named(name)));
        }
        let Binding { value, earlier_forgettings, .. } = names.get(name)?;
        let forgotten_since = self.forgettings.get(*earlier_forgettings);
        // We assume that unseen code does not replace a function or a module that we know, such as Sage's `GF`. So a
        // name that holds one, as after `from sage.all import GF`, stays known.
        let is_from_library = matches!(value, Value::Builtin(_) | Value::Module(_));
        Some(match self.lost_for_good.as_ref().or(forgotten_since) {
            Some(why) if !is_from_library => Value::Unknown(why.clone().named(name)),
            _ => value.clone(),
        })
    }

    /// The value that a name has when it is used in `scope`, whichever scope it belongs to.
    pub fn seen_from(&self, scope: usize, name: &str) -> Option<Value> {
        self.get(self.owner(scope, name), name)
    }

    /// If unseen code may have assigned any name, even one that the script has not: the reason.
    pub fn doubt(&self) -> Option<&Unknown> {
        self.lost_for_good.as_ref().or(self.forgettings.last())
    }

    /// Whether a name that belongs to `scope` has been assigned at most once.
    pub fn has_one_value(&self, scope: usize, name: &str) -> bool {
        self.scopes[scope].names.get(name).is_none_or(|binding| binding.assignments <= 1)
    }

    /// Gives a value to a name that belongs to `scope`, and returns the value that was stored for it, even if
    /// [`Self::get`] would have called that unknown. If code that we do not see can reach the name, the new value
    /// escapes, and `line` is recorded as the place of that.
    pub fn set(&mut self, scope: usize, name: &str, value: Value, line: u32) -> Option<Value> {
        let Scope { names, assigned_by_escaped, used_by_escaped, .. } = &mut self.scopes[scope];
        let assignments = names.get(name).map_or(1, |old| old.assignments.saturating_add(1));
        let earlier_forgettings = self.forgettings.len();
        let binding = Binding { value: value.clone(), earlier_forgettings, assignments };
        let old = names.insert(name.into(), binding);

        // If the name is never known again, we will not see what is done to the value through it.
        let is_lost = assigned_by_escaped.contains_key(name) || self.lost_for_good.is_some();
        let exposure =
            if is_lost { Some(Exposure::Whole) } else { used_by_escaped.get(name).copied() };
        match exposure {
            Some(Exposure::Whole) => self.escape(&value, line),
            Some(Exposure::Members) => self.escape_members(&value, line),
            None => {}
        }
        old.map(|old| old.value)
    }

    /// The names that belong to `scope`, with their values, in no fixed order.
    pub fn names_of(&self, scope: usize) -> Vec<(String, Value)> {
        let names = self.scopes[scope].names.keys();
        names.filter_map(|name| Some((name.clone(), self.get(scope, name)?))).collect()
    }

    /// The top-level names that hold a number, a string or a ring. Those values have no index into this memory, so they
    /// can be given to [`Self::new`] for the next part of a long text. With very many names, the result is empty, since
    /// every part would have to copy them all.
    pub fn self_contained_globals(&self) -> Vec<(String, Value)> {
        const MOST_CARRIED: usize = 4096;
        let mut globals = self.names_of(GLOBAL);
        globals.retain(|(_, value)| {
            matches!(value, Value::Number(_) | Value::Text(_) | Value::Ring(_))
        });
        if globals.len() > MOST_CARRIED { Vec::new() } else { globals }
    }

    /// Notes that unseen code has run. It may have assigned any name, so each is unknown until it is assigned again.
    /// It may also have kept any function, so all escape.
    pub fn forget_all(&mut self, why: Unknown) {
        let line = why.line;
        self.forgettings.push(why);
        let new_functions = self.functions_at_last_forgetting..self.functions.len();
        self.functions_at_last_forgetting = self.functions.len();
        // All are marked before any escapes. One that escapes takes with it the functions that it calls, and those
        // would then look as if the script had handed them on.
        for function in &mut self.functions[new_functions.clone()] {
            function.escaped_only_to_unseen_code = !function.has_escaped;
        }
        for index in new_functions {
            self.escape(&Value::Function(index), line);
        }
    }

    /// Notes that something may assign any name at any time from now on. All functions escape too. Only the first
    /// reason is kept.
    pub fn lose_for_good(&mut self, why: Unknown) {
        if self.lost_for_good.is_none() {
            self.lost_for_good = Some(why.clone());
            self.forget_all(why);
        }
    }
}
