//! The functions that a script defines.
//!
//! We go through a script without running it, and a value that we cannot work out is *unknown*. Where the script
//! calls one of its functions, we *follow* the call: we read the body with the arguments of that call. But a function
//! may also run without a call that we can follow. It may have *escaped*, which means that it was handed to something
//! that we do not know, as in `map(f, values)`. Or the user may mean to call it by hand. Such an *unfollowed* function
//! is read once, after the rest of the script, with its parameters unknown.
//!
//! A *constructor* is a function that builds a curve, such as `EllipticCurve`. A *key* is a name that describes a
//! curve, such as `p` or `b`. The *journal* lists the assignments that may have to be made unknown afterwards, because
//! they may not have run. `mentions` lists the assignments to keys.
//!
//! A function is known by its index in `memory.functions`. The children of its node are `name=value` for each default
//! value, and then the body. The method `self.unfollowed(values, why)` is about any operation that we do not follow:
//! it lets the values escape, and gives an unknown value.

use super::Interpreter;
use super::calls::Arguments;
use super::curves::Standing;
use super::flow::{Frame, SEVERAL_ENDS};
use super::library;
use super::memory::{Function, GLOBAL};
use super::value::{Unknown, Value, shown};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Signature};
use std::collections::{HashMap, HashSet};

/// Why a name is unknown after a function that may or may not have assigned it.
const MAY_CHANGE: &str = "a function may change it";

/// What holds inside an unfollowed function, and in all that it calls.
#[derive(Clone, Copy)]
pub(super) struct Unfollowed {
    /// The function's own scope. All scopes with a smaller number were opened before it. We do not know when the function
    /// runs, so a name of such a scope is known only if it is assigned just once.
    pub scope: usize,
    /// A curve's *standing* says how sure we are that the user means it. If nothing seems to call the function, a
    /// curve in it that cannot be read gets this standing, and its error is not shown beside a curve that is surely
    /// meant. With `None`, the curve counts like any other.
    pub standing_of_refused: Option<Standing>,
}

/// Why the body of a function is read.
enum Occasion {
    /// For a call. It has each parameter's name with its value; if a name comes twice, the later value counts.
    Call(Vec<(String, Value)>),
    /// With no call, after the rest of the script.
    Unfollowed { standing_of_refused: Option<Standing> },
}

impl<'t> Interpreter<'t> {
    /// The value of a definition, such as `def` or `lambda`. Its default values are evaluated now, and its body later.
    pub(super) fn define(&mut self, node: &'t Node, signature: &'t Signature) -> Value {
        let line = node.line;
        let all_but_body = &node.children[..node.children.len() - 1];
        // The defaults have the form of a call's named arguments. They are stored as a dictionary, among the lists.
        let (names, values) = self.arguments(all_but_body, line).named.into_iter().unzip();
        let can_change = false;
        let defaults = self.memory.add_list(values, Some(names), can_change, line);
        // If the function escapes, its whole tree is searched. That is paid for here, from the budget of work.
        let is_paid = self.calculator.spend_on_steps(node.walk().count()).is_ok();
        let defaults = match defaults {
            Value::List(index) if is_paid => index,
            // The budget is spent, or `add_list` had no room. No name is known from here on.
            _ => {
                let unknown = Unknown::new(line, "the script is too long to follow");
                self.give_up(&unknown);
                return Value::Unknown(unknown);
            }
        };
        let scope = self.scope_for_closure(node);
        self.memory.functions.push(Function {
            node,
            signature,
            scope,
            defaults,
            name: None,
            is_running: false,
            was_called: false,
            has_escaped: false,
            escaped_only_to_unseen_code: false,
        });
        Value::Function(self.memory.functions.len() - 1)
    }

    /// The scope in which a function that is defined here finds the names that are not its own.
    ///
    /// A Python function sees them as they are when it runs. A Magma function keeps copies from when it was defined.
    /// A GP function keeps copies too, but not of global names. The copies go into a new scope, inside the global one.
    fn scope_for_closure(&mut self, function: &'t Node) -> usize {
        let language = self.setting.language;
        if !matches!(language, Language::Gp | Language::Magma) {
            return self.frame.scope;
        }
        let is_copied = |name: &&str| {
            language == Language::Magma || self.memory.owner(self.frame.scope, name) != GLOBAL
        };
        let names: HashSet<&str> =
            function.walk().filter_map(Node::name).filter(is_copied).collect();
        let assigned: HashSet<String> =
            function.children.iter().flat_map(Node::assigned_names).collect();
        let mut copies = Vec::new();
        for name in names {
            let mut value = self.look_up(name, function.line);
            // A copy that the function assigns is unknown. Whether the change lasts until the next call depends on the
            // version of the system.
            if assigned.contains(name) {
                value = self.unfollowed(&[value], Unknown::new(function.line, NOT_UNDERSTOOD));
            }
            copies.push((name, value));
        }
        self.memory.open_scope(GLOBAL, copies, &[])
    }

    /// Reads a function with the arguments of a call, and gives its result. `None` if the call cannot be followed:
    /// the caller then lets the function and the arguments escape.
    pub(super) fn follow_call(&mut self, index: usize, arguments: &Arguments) -> Option<Value> {
        /// No call is followed from inside more nodes than this. Even with the deepest body that the parser allows on
        /// top of them, a thread's stack is far from full.
        const DEEPEST_CALL: usize = 100;
        let function = self.memory.functions[index];
        let parameters = &function.signature.parameters;
        // A function with `*rest` or `yield` is not plain. One that has escaped is read at the end, and all that a call
        // of it could change is unknown already. One that is running would be called recursively.
        let can_follow =
            function.signature.is_plain && !function.has_escaped && !function.is_running;
        // A spread is a `*values` whose members we do not know. A parameter that gets no argument stays unknown.
        let arguments_fit = !arguments.has_spread && arguments.positional.len() <= parameters.len();
        let is_affordable = self.frame.depth <= DEEPEST_CALL && !self.calculator.is_low();
        if !(can_follow && arguments_fit && is_affordable) {
            return None;
        }
        let defaults = self.memory.list(function.defaults).ok()?;
        let defaults =
            defaults.keys.iter().flatten().cloned().zip(defaults.members.iter().cloned());
        let positional = parameters.iter().cloned().zip(arguments.positional.iter().cloned());
        let given = defaults.chain(positional).chain(arguments.named.iter().cloned()).collect();
        self.memory.functions[index].was_called = true;
        Some(self.run_function(index, Occasion::Call(given)))
    }

    /// Reads the body of a function in a frame of its own, and gives its result.
    fn run_function(&mut self, index: usize, occasion: Occasion) -> Value {
        let node = self.memory.functions[index].node;
        let body = &node.children[node.children.len() - 1];
        let start = self.journal_mark();
        let frame = self.frame_for_function(index, occasion);

        let caller = std::mem::replace(&mut self.frame, frame);
        self.memory.functions[index].is_running = true;
        let last_value = self.evaluate(body);
        self.memory.functions[index].is_running = false;
        let Frame { mut returned, is_leaving, .. } = std::mem::replace(&mut self.frame, caller);

        // `returned` has the value of each `return` that was read, and an unknown value for each branch that may leave
        // early. `is_leaving` says that a `return`, a `raise` or the like outside all branches has ended the body.
        // Otherwise the body runs to its end, and gives the value of its last statement.
        if !is_leaving {
            returned.push(last_value);
        }
        if returned.len() == 1 {
            // The function can end in only one way, so its assignments stand. The journal needs them only if the
            // caller itself may not run.
            if !self.frame.is_journalled {
                self.memory.journal.truncate(start.first_write);
            }
            return returned.swap_remove(0);
        }
        // We do not know where it ends, so neither its assignments nor its result are known.
        self.forget_writes(start, MAY_CHANGE);
        self.unfollowed(&returned, Unknown::new(node.line, SEVERAL_ENDS))
    }

    /// Opens a scope for a function's parameters and local names, and makes the frame in which its body is read.
    fn frame_for_function(&mut self, index: usize, occasion: Occasion) -> Frame {
        let Function { node, signature, scope: outer_scope, name, .. } =
            self.memory.functions[index];
        let line = node.line;
        let cause = format!("it belongs to the function {}", name.map_or("there".into(), shown));
        let mut own = self.unassigned_names(&signature.parameters, line, &cause);
        own.extend(self.unassigned_names(&signature.locals, line, &cause));
        let scope = self.memory.open_scope(outer_scope, own, &signature.globals);
        // The other fields, such as `depth` and `unfollowed`, pass from the caller to the function.
        let mut frame = Frame {
            scope,
            place: self.new_function_place(),
            is_journalled: true,
            is_leaving: false,
            is_iterated_at_once: false,
            returned: Vec::new(),
            ..self.frame
        };
        match occasion {
            Occasion::Call(given) => {
                frame.is_followed = true;
                for (name, value) in given {
                    self.memory.set(scope, &name, value, line);
                }
            }
            Occasion::Unfollowed { standing_of_refused } => {
                frame.unfollowed = Some(Unfollowed { scope, standing_of_refused });
            }
        }
        frame
    }

    /// After the rest of the script, reads the functions that may run without a call that we have followed.
    pub(super) fn read_unfollowed_functions(&mut self, script: &'t Node) {
        let occurrences = count_names(script);
        let has_constructor =
            |function: &Function<'_>| !library::constructors_in(function.node).is_empty();
        // Reading a function defines the functions inside it, which are then read in the next batch.
        let mut first = 0;
        while first < self.memory.functions.len() {
            // The batch holds copies, which keep `has_escaped` as it is now. So it does not count if a function escapes
            // while another of the batch is read: that other one may never run. But `was_called` is looked up afresh.
            let mut batch: Vec<(usize, Function<'_>)> = (first..self.memory.functions.len())
                .map(|index| (index, self.memory.functions[index]))
                .collect();
            first = self.memory.functions.len();
            // A `main()` with no constructor comes first, since it may call a `make(b)` that has one. Then `make` has
            // been read with its real arguments, and need not be read with unknown ones.
            batch.sort_by_cached_key(|(_, function)| has_constructor(function));
            for (index, function) in batch {
                let all_calls_were_followed =
                    self.memory.functions[index].was_called && !function.has_escaped;
                // A script with no constructor gives its curve by keys, which may be a function's local names. A
                // followed call records no mention of those, so in such a script every function is read here.
                if !all_calls_were_followed || !self.setting.has_constructor {
                    self.read_unfollowed(index, standing_of_refused(&function, &occurrences));
                }
            }
        }
    }

    /// Reads one function with its parameters unknown, and then makes unknown the outer names that it has assigned.
    fn read_unfollowed(&mut self, index: usize, standing_of_refused: Option<Standing>) {
        // The function may never run, so its assignments must stay in the journal, to be forgotten below.
        self.frame.is_journalled = true;
        let start = self.journal_mark();
        self.run_function(index, Occasion::Unfollowed { standing_of_refused });
        // Forgetting a key would record it as changed. But the script's keys keep the values that they had at its end.
        let mention_count = self.mentions.len();
        self.forget_writes(start, MAY_CHANGE);
        self.mentions.truncate(mention_count);
    }
}

/// How often each word stands in the script, as a name or as the member in `owner.member`.
fn count_names(script: &Node) -> HashMap<&str, usize> {
    let mut occurrences = HashMap::new();
    for node in script.walk() {
        if let Kind::Name(word) | Kind::Member(word) = &node.kind {
            *occurrences.entry(word.as_str()).or_default() += 1;
        }
    }
    occurrences
}

/// The standing of a curve that cannot be read, in this unfollowed function. `None` if the script has handed the function
/// on to be called, so that the curve counts like any other. Beside a curve that is surely meant, a `NeverCalled` one
/// is passed over in silence, and a `Doubtful` one with a note. `occurrences` comes from [`count_names`].
fn standing_of_refused(
    function: &Function<'_>,
    occurrences: &HashMap<&str, usize>,
) -> Option<Standing> {
    // Every method escapes with its class. But if its name stands only in its definition, nothing seems to call it,
    // unless it is one such as `__init__`, which Python calls by itself.
    let is_unused = |name: &str| occurrences.get(name) == Some(&1) && !name.starts_with("__");
    if !function.has_escaped {
        Some(Standing::NeverCalled)
    } else if function.escaped_only_to_unseen_code || function.name.is_some_and(is_unused) {
        // In the first case the script never handed it on, but code such as that of `exec` could call it by name.
        Some(Standing::Doubtful)
    } else {
        None
    }
}
