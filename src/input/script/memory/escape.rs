//! What follows when a value *escapes*: when the script hands it to something that we do not know, as in `mystery(c)`.
//!
//! | The value | From then on |
//! | --- | --- |
//! | A list | It may change at any time. Its members escape too. |
//! | One of the script's functions | It may run at any time. The names that it assigns are never known again, and the values of the names that it uses escape too. |
//! | A library function that builds curves | It may build curves that we do not see. |
//! | A library function such as `exec` | No name is ever known again. |
//!
//! Other values, such as numbers, cannot be changed or run. So nothing follows when they escape.
//!
//! We do not run the script, and this is how we know which values can still be trusted. The *library* is the functions
//! of Sage, Python, GP and Magma that we know, each of which is a [`Builtin`]. A list or one of the script's functions
//! is an index into the memory's `lists` or `functions`, so its escape holds under all its names.

use super::{Exposure, Function, GLOBAL, Memory, Scope};
use crate::input::number;
use crate::input::script::library::{self, Builtin};
use crate::input::script::value::{Unknown, Value, shown};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node, Signature, remove_names};
use std::collections::HashSet;

/// Whether anything can follow from the escape of this value.
fn escape_matters(value: &Value) -> bool {
    matches!(value, Value::List(_) | Value::Function(_) | Value::Builtin(_))
}

impl<'t> Memory<'t> {
    /// Lets a value escape on this line, and with it all that can be reached from it.
    pub fn escape(&mut self, value: &Value, line: u32) {
        if !escape_matters(value) {
            return;
        }
        // A list or a function that has escaped before is skipped, so the search ends even if functions call each other.
        let mut waiting = vec![value.clone()];
        while let Some(value) = waiting.pop() {
            match value {
                Value::List(index) if self.lists[index].escaped_on.is_none() => {
                    self.lists[index].escaped_on = Some(line);
                    waiting.extend_from_slice(&self.lists[index].members);
                }
                Value::Function(index) if !self.functions[index].has_escaped => {
                    self.functions[index].has_escaped = true;
                    // The default values of its parameters are stored as a list.
                    waiting.push(Value::List(self.functions[index].defaults));
                    self.allow_for_any_call(self.functions[index], &mut waiting);
                }
                Value::Builtin(Builtin::Curve | Builtin::CurveFromJ(_)) => {
                    self.escaped_constructor.get_or_insert(line);
                }
                // `exec`, `globals` and Sage's `var`, with their like.
                Value::Builtin(Builtin::RunCode | Builtin::Reflect | Builtin::Variables) => {
                    let cause = "what is handed on there could assign any name";
                    self.lose_for_good(Unknown::new(line, cause));
                }
                _ => {}
            }
        }
    }

    pub fn escape_each(&mut self, values: &[Value], line: u32) {
        values.iter().for_each(|value| self.escape(value, line));
    }

    /// Lets the members of a list escape, but not the list itself. That is for an operation such as `sorted(c)`, which
    /// leaves c alone but puts its members into a result that is unknown to us. A value that is no list escapes whole.
    pub fn escape_members(&mut self, value: &Value, line: u32) {
        match value {
            Value::List(index) if self.lists[*index].escaped_on.is_none() => {
                let members = self.lists[*index].members.iter();
                let members: Vec<Value> =
                    members.filter(|member| escape_matters(member)).cloned().collect();
                self.escape_each(&members, line);
            }
            other => self.escape(other, line),
        }
    }

    pub fn escape_members_of_each(&mut self, values: &[Value], line: u32) {
        values.iter().for_each(|value| self.escape_members(value, line));
    }

    /// Searches the syntax tree of an escaped function for all that a call of it could do. The outer names that it
    /// assigns are marked, so that they are unknown from now on. The values that it can reach are added to `reached`,
    /// for the caller to let escape. `function.scope` is the scope in which it finds the names that are not its own.
    fn allow_for_any_call(&mut self, function: Function<'t>, reached: &mut Vec<Value>) {
        let Signature { parameters, locals, .. } = function.signature;
        let own: HashSet<&str> = parameters.iter().chain(locals).map(String::as_str).collect();
        let only_read = only_looked_into(function.node, |name| {
            !own.contains(name) && self.seen_from(function.scope, name).is_none()
        });
        for node in function.node.walk() {
            // It uses a name from outside.
            if let Some(name) = node.name().filter(|name| !own.contains(name)) {
                let is_only_read = only_read.contains(&std::ptr::from_ref(node));
                let exposure = if is_only_read { Exposure::Members } else { Exposure::Whole };
                // Under a `global` declaration it is the top-level name, so we allow for both meanings.
                for scope in [self.owner(function.scope, name), GLOBAL] {
                    self.expose(scope, name, exposure, reached);
                }
            }
            // It assigns names from outside. The walk starts with the function's own node, which gives the assignments
            // of its body. A function inside it gives those of its own body when the walk comes to it.
            for (scope, name) in self.outer_writes(node, function.scope) {
                self.scopes[scope].assigned_by_escaped.entry(name).or_insert(node.line);
            }
            // It could assign any name, as with `exec`.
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

    /// Notes that an escaped function uses a name of `scope`, and adds to `reached` what it can reach of the value that
    /// the name has now. That is the whole value, or with `Exposure::Members` only the members of a list. By the note in
    /// `used_by_escaped`, [`Memory::set`] does the same for each value that the name gets later.
    fn expose(&mut self, scope: usize, name: &str, exposure: Exposure, reached: &mut Vec<Value>) {
        let Scope { names, used_by_escaped, .. } = &mut self.scopes[scope];
        // As much has escaped already, or more: the order is `Members < Whole`.
        if used_by_escaped.get(name).is_some_and(|&earlier| earlier >= exposure) {
            return;
        }
        used_by_escaped.insert(name.into(), exposure);
        match names.get(name).map(|binding| &binding.value) {
            Some(Value::List(index)) if exposure == Exposure::Members => {
                reached.extend_from_slice(&self.lists[*index].members)
            }
            value => reached.extend(value.cloned()),
        }
    }

    /// The names that a node assigns outside itself, each with the scope that it belongs to when used in `seen_from`.
    /// Two kinds of node have any: a function, and a call of Sage's `var`, since `var('a b')` assigns a and b.
    fn outer_writes(&self, node: &Node, seen_from: usize) -> Vec<(usize, String)> {
        match (&node.kind, &node.children[..]) {
            // The children before the body are the default values. `signature.globals` are the names of a `global`.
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
            // The children of a call are the function, and then its arguments.
            (Kind::Call, [function, Node { kind: Kind::Text(names), .. }, ..])
                if function.name() == Some("var") =>
            {
                number::words(names).map(|name| (GLOBAL, name.into())).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The operands in a function that it only looks into, such as c in `c[0]`, `print(c)` and `EllipticCurve(F, c)`. Such a
/// use cannot change a list or keep it. The result has the addresses of these nodes, and not their names, since the
/// function may look into c in one place and change it in another.
///
/// `is_library` says whether a name such as `print` still has the library's meaning.
fn only_looked_into(function: &Node, is_library: impl Fn(&str) -> bool) -> HashSet<*const Node> {
    // `Print` is `print`, `len` and their like, `Read` is `sorted`, `zip` and their like, and `Curve` is `EllipticCurve`
    // or `ellinit`. Sage's names serve for all languages here.
    let only_reads = |name: &str| {
        is_library(name)
            && matches!(
                library::builtin(name, Language::Sage),
                Some(Builtin::Print | Builtin::Read | Builtin::Curve)
            )
    };
    let mut read = HashSet::new();
    for node in function.walk() {
        let operands = match (&node.kind, &node.children[..]) {
            (Kind::Index, [list, ..]) => std::slice::from_ref(list),
            // An operation that changes none of its operands, such as `not c`.
            (Kind::Read, operands) => operands,
            (Kind::Call, [callee, arguments @ ..]) if callee.name().is_some_and(&only_reads) => {
                arguments
            }
            _ => &[],
        };
        read.extend(operands.iter().map(std::ptr::from_ref));
    }
    // In the target of an assignment, as in `c[0] = 9`, an index does change the list.
    for part in function.walk().flat_map(Node::targets).flat_map(Node::walk) {
        read.remove(&std::ptr::from_ref(part));
    }
    read
}
