//! The names, lists and functions of a script, and how far each can still be trusted.

use super::library::{self, Builtin};
use super::numbers::Number;
use super::value::{Unknown, Value, shown};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node, Signature, remove_names};
use std::collections::{HashMap, HashSet};

/// The scope of the script's own names.
pub(super) const GLOBAL: usize = 0;

/// Lists that would take their members beyond this are unknown.
const MOST_MEMBERS: usize = 1 << 20;

struct Binding {
    value: Value,
    /// How often [`Memory::forget_all`] had been called when it got its value.
    era: usize,
    assignments: u32,
}

#[derive(Default)]
struct Scope<'t> {
    parent: usize,
    is_class: bool,
    /// Names that skip the scopes between this one and the script's.
    globals: &'t [String],
    names: HashMap<String, Binding>,
    /// The names that an escaped function assigns, with its line. They are unknown for good.
    at_risk: HashMap<String, u32>,
    /// The names that an escaped function uses, and what that means for any value that they are given.
    exposed: HashMap<String, Exposure>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exposure {
    /// The function only looks into it, as in `c[0]`, so only its members escape.
    Members,
    Whole,
}

pub(super) struct List {
    pub members: Vec<Value>,
    /// `None` unless it is a dictionary.
    pub keys: Option<Vec<String>>,
    can_change: bool,
    source: Option<Source>,
    /// The line on which it escaped.
    escape: Option<u32>,
}

/// What a list has been taken from.
#[derive(Clone, Copy)]
enum Source {
    /// It is the coordinates of a point of this curve.
    Curve(usize),
    /// It is a view of this dictionary, as `d.items()` is, and changes with it.
    Dictionary(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Function<'t> {
    pub node: &'t Node,
    pub signature: &'t Signature,
    /// The scope whose names it sees.
    pub scope: usize,
    /// A dictionary of its default values.
    pub defaults: usize,
    /// The first name that it was given.
    pub name: Option<&'t str>,
    pub is_running: bool,
    pub was_called: bool,
    pub has_escaped: bool,
    /// It has escaped only in that unseen code, such as that of `exec`, could have found it.
    pub is_only_in_reach: bool,
}

/// An assignment that may not have happened, with the value from before it.
pub(super) struct Write {
    pub scope: usize,
    pub name: String,
    pub old: Option<Value>,
    pub line: u32,
}

pub(super) struct Memory<'t> {
    language: Language,
    scopes: Vec<Scope<'t>>,
    lists: Vec<List>,
    /// In all the lists together.
    member_count: usize,
    pub functions: Vec<Function<'t>>,
    /// Why all names were forgotten, for each time that they were.
    eras: Vec<Unknown>,
    /// Why no name will ever be known again.
    lost_for_good: Option<Unknown>,
    /// The functions before this one have all escaped.
    first_private_function: usize,
    /// Code that we have not seen has run in the script's own scope, so any unknown function may assign any name.
    pub has_foreign_code: bool,
    /// The modules that `import *` has taken names from.
    pub opened_modules: HashSet<&'t str>,
    /// The line on which a constructor escaped.
    pub loose_constructor: Option<u32>,
    /// The assignments inside the branches, loops and calls that are under way.
    pub journal: Vec<Write>,
}

impl<'t> Memory<'t> {
    pub fn new(language: Language, globals: Vec<(String, Value)>) -> Self {
        let bound = |(name, value)| (name, Binding { value, era: 0, assignments: 1 });
        let names = globals.into_iter().map(bound).collect();
        Self {
            language,
            scopes: vec![Scope { names, ..Scope::default() }],
            lists: Vec::new(),
            member_count: 0,
            functions: Vec::new(),
            eras: Vec::new(),
            lost_for_good: None,
            first_private_function: 0,
            has_foreign_code: false,
            opened_modules: HashSet::new(),
            loose_constructor: None,
            journal: Vec::new(),
        }
    }

    /// The number that the next scope will get.
    pub fn next_scope(&self) -> usize {
        self.scopes.len()
    }

    /// A scope inside `parent`, whose own names start with these values.
    pub fn open_scope(
        &mut self,
        parent: usize,
        names: impl IntoIterator<Item = (&'t str, Value)>,
        globals: &'t [String],
        is_class: bool,
    ) -> usize {
        let era = self.eras.len();
        let bound =
            |(name, value): (&str, Value)| (name.into(), Binding { value, era, assignments: 0 });
        let names = names.into_iter().map(bound).collect();
        // Nothing inside a class sees the names of the class.
        let parent = if self.scopes[parent].is_class { self.scopes[parent].parent } else { parent };
        self.scopes.push(Scope { parent, is_class, globals, names, ..Scope::default() });
        self.scopes.len() - 1
    }

    /// The scope that a name belongs to, when it is seen from this one.
    pub fn owner(&self, mut scope: usize, name: &str) -> usize {
        while scope != GLOBAL && !self.scopes[scope].names.contains_key(name) {
            let Scope { parent, globals, .. } = self.scopes[scope];
            let is_global = globals.binary_search_by(|global| global.as_str().cmp(name)).is_ok();
            scope = if is_global { GLOBAL } else { parent };
        }
        scope
    }

    /// The value of a name of this scope. `None` if nothing has assigned it.
    pub fn get(&self, scope: usize, name: &str) -> Option<Value> {
        let Scope { names, at_risk, .. } = &self.scopes[scope];
        if let Some(&line) = at_risk.get(name) {
            let unknown = Unknown::new(line, "a function that may run at any time changes it");
            return Some(Value::Unknown(unknown.named(name)));
        }
        let Binding { value, era, .. } = names.get(name)?;
        // If a later era has begun, all names were forgotten after this one got its value.
        Some(match self.lost_for_good.as_ref().or(self.eras.get(*era)) {
            // We take the libraries on trust, whether they are imported or not.
            Some(doubt) if !matches!(value, Value::Builtin(_) | Value::Module(_)) => {
                Value::Unknown(doubt.clone().named(name))
            }
            _ => value.clone(),
        })
    }

    /// The value that a name has in this scope, whichever scope owns it.
    pub fn seen_from(&self, scope: usize, name: &str) -> Option<Value> {
        self.get(self.owner(scope, name), name)
    }

    /// Why a name that nothing has assigned may have a value all the same.
    pub fn doubt(&self) -> Option<&Unknown> {
        self.lost_for_good.as_ref().or(self.eras.last())
    }

    pub fn has_one_value(&self, scope: usize, name: &str) -> bool {
        self.scopes[scope].names.get(name).is_none_or(|binding| binding.assignments <= 1)
    }

    /// Gives a name of this scope a value, and returns the one that it had.
    pub fn set(&mut self, scope: usize, name: &str, value: Value, line: u32) -> Option<Value> {
        let Scope { names, at_risk, exposed, .. } = &mut self.scopes[scope];
        let is_lost = at_risk.contains_key(name) || self.lost_for_good.is_some();
        let exposure = if is_lost { Some(Exposure::Whole) } else { exposed.get(name).copied() };
        let assignments = names.get(name).map_or(1, |old| old.assignments.saturating_add(1));
        let binding = Binding { value: value.clone(), era: self.eras.len(), assignments };
        let old = names.insert(name.into(), binding);
        match exposure {
            Some(Exposure::Whole) => self.escape(&value, line),
            Some(Exposure::Members) => self.escape_members(&value, line),
            None => {}
        }
        old.map(|old| old.value)
    }

    pub fn names_of(&self, scope: usize) -> Vec<(String, Value)> {
        let names = self.scopes[scope].names.keys();
        names.filter_map(|name| Some((name.clone(), self.get(scope, name)?))).collect()
    }

    /// The script's own names whose values need nothing else in this memory. Of very many, none are kept.
    pub fn plain_globals(&self) -> Vec<(String, Value)> {
        const MOST: usize = 4096;
        let mut globals = self.names_of(GLOBAL);
        globals.retain(|(_, value)| {
            matches!(value, Value::Number(_) | Value::Text(_) | Value::Ring(_))
        });
        if globals.len() > MOST { Vec::new() } else { globals }
    }

    /// Something may have assigned any name, and kept any function.
    pub fn forget_all(&mut self, why: Unknown) {
        let line = why.line;
        self.eras.push(why);
        let first = std::mem::replace(&mut self.first_private_function, self.functions.len());
        for function in &mut self.functions[first..] {
            function.is_only_in_reach = !function.has_escaped;
        }
        for index in first..self.functions.len() {
            self.escape(&Value::Function(index), line);
        }
    }

    /// Something may assign any name at any time from now on.
    pub fn lose_for_good(&mut self, why: Unknown) {
        if self.lost_for_good.is_none() {
            self.lost_for_good = Some(why.clone());
            self.forget_all(why);
        }
    }

    pub fn add_list(
        &mut self,
        members: Vec<Value>,
        keys: Option<Vec<String>>,
        can_change: bool,
        line: u32,
    ) -> Value {
        if self.member_count + members.len() > MOST_MEMBERS && !members.is_empty() {
            self.escape_each(&members, line);
            return Value::unknown(line, "the script's lists are too long");
        }
        self.member_count += members.len();
        self.lists.push(List { members, keys, can_change, source: None, escape: None });
        Value::List(self.lists.len() - 1)
    }

    fn add_list_from(&mut self, source: Source, members: Vec<Value>, line: u32) -> Value {
        let list = self.add_list(members, None, false, line);
        if let Value::List(index) = list {
            self.lists[index].source = Some(source);
        }
        list
    }

    pub fn add_point(&mut self, curve: usize, coordinates: Vec<Value>, line: u32) -> Value {
        self.add_list_from(Source::Curve(curve), coordinates, line)
    }

    pub fn add_view(&mut self, dictionary: usize, entries: Vec<Value>, line: u32) -> Value {
        self.add_list_from(Source::Dictionary(dictionary), entries, line)
    }

    pub fn curve_of_point(&self, value: &Value) -> Option<usize> {
        let Value::List(index) = *value else { return None };
        if let Some(Source::Curve(curve)) = self.lists[index].source { Some(curve) } else { None }
    }

    /// An error if it may have been changed.
    pub fn list(&self, index: usize) -> Result<&List, Unknown> {
        match &self.lists[index] {
            List { can_change: true, escape: Some(line), .. } => {
                Err(Unknown::new(*line, "its list could be changed there"))
            }
            view @ List { source: Some(Source::Dictionary(dictionary)), .. } => {
                self.list(*dictionary).and(Ok(view))
            }
            list => Ok(list),
        }
    }

    /// The members of a list or a tuple that can still be trusted.
    pub fn members(&self, value: &Value) -> Option<&[Value]> {
        let Value::List(index) = *value else { return None };
        self.list(index).ok().filter(|list| list.keys.is_none()).map(|list| &list.members[..])
    }

    /// The members of a list or a tuple, if all are numbers.
    pub fn numbers(&self, list: &Value) -> Option<Vec<Number>> {
        self.members(list)?.iter().map(|member| member.number().cloned()).collect()
    }

    pub fn escape_each(&mut self, values: &[Value], line: u32) {
        values.iter().for_each(|value| self.escape(value, line));
    }

    pub fn escape_members_of_each(&mut self, values: &[Value], line: u32) {
        values.iter().for_each(|value| self.escape_members(value, line));
    }

    /// For an operation that may keep the members of a list, and leaves the list itself alone.
    pub fn escape_members(&mut self, value: &Value, line: u32) {
        match value {
            Value::List(index) if self.lists[*index].escape.is_none() => {
                let can_escape = |member: &&Value| {
                    matches!(member, Value::List(_) | Value::Function(_) | Value::Builtin(_))
                };
                let members: Vec<Value> =
                    self.lists[*index].members.iter().filter(can_escape).cloned().collect();
                self.escape_each(&members, line);
            }
            other => self.escape(other, line),
        }
    }

    /// The value goes where we cannot follow it, and so does all that can be reached from it.
    pub fn escape(&mut self, value: &Value, line: u32) {
        let mut waiting = match value {
            Value::List(_) | Value::Function(_) | Value::Builtin(_) => vec![value.clone()],
            _ => return,
        };
        while let Some(value) = waiting.pop() {
            match value {
                Value::List(index) if self.lists[index].escape.is_none() => {
                    self.lists[index].escape = Some(line);
                    waiting.extend_from_slice(&self.lists[index].members);
                }
                Value::Function(index) if !self.functions[index].has_escaped => {
                    self.functions[index].has_escaped = true;
                    waiting.push(Value::List(self.functions[index].defaults));
                    self.allow_for_any_call(self.functions[index], &mut waiting);
                }
                Value::Builtin(Builtin::Curve | Builtin::CurveFromJ(_)) => {
                    self.loose_constructor.get_or_insert(line);
                }
                Value::Builtin(Builtin::RunCode | Builtin::Reflect | Builtin::Variables) => {
                    let cause = "what is handed on there could assign any name";
                    self.lose_for_good(Unknown::new(line, cause));
                }
                _ => {}
            }
        }
    }

    /// Gives up on the names that the function assigns, and adds the values that it can reach to `reached`.
    fn allow_for_any_call(&mut self, function: Function<'t>, reached: &mut Vec<Value>) {
        let Signature { parameters, locals, .. } = function.signature;
        let own: HashSet<&str> = parameters.iter().chain(locals).map(String::as_str).collect();
        let is_builtin = |name: &str| self.seen_from(function.scope, name).is_none();
        let only_read =
            only_looked_into(function.node, |name| !own.contains(name) && is_builtin(name));
        for node in function.node.walk() {
            if let Some(name) = node.name().filter(|name| !own.contains(name)) {
                let is_only_read = only_read.contains(&std::ptr::from_ref(node));
                let exposure = if is_only_read { Exposure::Members } else { Exposure::Whole };
                // A `global` may point the name past the scope that would own it.
                for scope in [self.owner(function.scope, name), GLOBAL] {
                    self.expose(scope, name, exposure, reached);
                }
            }
            for (scope, name) in self.outer_writes(node, function.scope) {
                self.scopes[scope].at_risk.entry(name).or_insert(node.line);
            }
            let is_library = |name: &str| !own.contains(name) && self.get(GLOBAL, name).is_none();
            if let Some(word) = library::assigns_unseen(node, self.language, is_library) {
                let cause = format!(
                    "{} could assign any name, in a function that may run at any time",
                    shown(word)
                );
                self.lose_for_good(Unknown::new(node.line, cause));
            }
        }
    }

    fn expose(&mut self, scope: usize, name: &str, exposure: Exposure, reached: &mut Vec<Value>) {
        let Scope { names, exposed, .. } = &mut self.scopes[scope];
        if exposed.get(name).is_some_and(|&earlier| earlier >= exposure) {
            return;
        }
        exposed.insert(name.into(), exposure);
        match names.get(name).map(|binding| &binding.value) {
            Some(Value::List(index)) if exposure == Exposure::Members => {
                reached.extend_from_slice(&self.lists[*index].members)
            }
            value => reached.extend(value.cloned()),
        }
    }

    /// If the node is a function, or Sage's `var`: the names that it assigns outside itself, each with its scope.
    fn outer_writes(&self, node: &Node, seen_from: usize) -> Vec<(usize, String)> {
        match (&node.kind, &node.children[..]) {
            (Kind::Function(signature), [.., body]) => {
                let mut names = body.assigned_names();
                remove_names(&mut names, &signature.parameters);
                remove_names(&mut names, &signature.locals);
                let globals: HashSet<&String> = signature.globals.iter().collect();
                let scope_of = |name: &String| {
                    if globals.contains(name) { GLOBAL } else { self.owner(seen_from, name) }
                };
                names.into_iter().map(|name| (scope_of(&name), name)).collect()
            }
            (Kind::Call, [function, Node { kind: Kind::Text(letters), .. }, ..])
                if function.name() == Some("var") =>
            {
                crate::input::number::words(letters).map(|letter| (GLOBAL, letter.into())).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The addresses of the nodes in a function whose lists it cannot change or keep: those that it takes a member from,
/// goes through, prints or builds a curve from.
fn only_looked_into(function: &Node, is_builtin: impl Fn(&str) -> bool) -> HashSet<*const Node> {
    let only_reads = |name: &str| {
        is_builtin(name)
            && matches!(
                library::builtin(name, Language::Sage),
                Some(Builtin::Print | Builtin::Read | Builtin::Curve)
            )
    };
    let mut read = HashSet::new();
    for node in function.walk() {
        let operands = match (&node.kind, &node.children[..]) {
            (Kind::Index, [list, ..]) => std::slice::from_ref(list),
            (Kind::Read, operands) => operands,
            (Kind::Call, [callee, arguments @ ..]) if callee.name().is_some_and(&only_reads) => {
                arguments
            }
            _ => &[],
        };
        read.extend(operands.iter().map(std::ptr::from_ref));
    }
    for target in function.walk().flat_map(Node::targets) {
        target.walk().for_each(|part| _ = read.remove(&std::ptr::from_ref(part)));
    }
    read
}
