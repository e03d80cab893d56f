//! Going through the statements in order: blocks, functions, and the effects of what is not understood.

use super::Source;
use super::effects::{EXPORTED, Effects, Scanner};
use super::findings::{Made, Mention, Place};
use super::language::{Dialect, Language};
use super::library::has_constructor;
use super::names::{Names, Risk};
use super::numbers::Arithmetic;
use super::statements::{Block, Function, Runs, Statement, Tokens, visit};
use super::tokens::{Token, split};
use super::value::{Unknown, Value};
use crate::input::Description;
use crate::input::number::Calculator;
use std::collections::{HashMap, HashSet};

pub(super) struct Interpreter<'t> {
    pub source: &'t Source<'t>,
    pub dialect: Dialect,
    pub flags: &'t Description,
    pub names: &'t mut Names,
    pub arithmetic: Arithmetic,
    pub curves: Vec<Made>,
    pub mentions: Vec<Mention>,
    pub left_out: Vec<u32>,
    pub place: Place,
    /// The last number that a place was given.
    places: usize,
    /// The text has a constructor, so its keys can only be claims.
    pub has_constructor: bool,
    /// A statement has changed a name, and not only given it a value.
    pub has_acted: bool,
    /// How deep the evaluation has gone.
    pub depth: usize,
    /// The name that the last statement gave a number, which a line of digits could go on with.
    pub after_digits: Option<String>,
    /// The value of the last `return`.
    pub returned: Option<Value>,
    /// The function that is being read is never called.
    pub is_idle: bool,
    /// How often each name of a function stands in the text.
    uses: HashMap<&'t str, usize>,
    functions: Vec<Defined<'t>>,
    /// Those that have been defined, and are still to be read.
    pending: Vec<usize>,
}

struct Defined<'t> {
    function: &'t Function<'t>,
    /// It builds a curve, and can be read again for each call, with that call's arguments.
    is_followed: bool,
    /// The calls that have been, by the addresses of their tokens.
    followed_calls: HashSet<usize>,
    length: usize,
    returns: usize,
}

impl<'t> Interpreter<'t> {
    pub fn new(
        source: &'t Source<'t>,
        dialect: Dialect,
        flags: &'t Description,
        names: &'t mut Names,
    ) -> Self {
        Self {
            source,
            dialect,
            flags,
            names,
            arithmetic: Arithmetic {
                calculator: Calculator::for_text(source.text),
                hex: flags.hex,
            },
            curves: Vec::new(),
            mentions: Vec::new(),
            left_out: Vec::new(),
            place: Place::default(),
            places: 0,
            has_constructor: false,
            has_acted: false,
            depth: 0,
            after_digits: None,
            returned: None,
            is_idle: false,
            uses: HashMap::new(),
            functions: Vec::new(),
            pending: Vec::new(),
        }
    }

    pub fn language(&self) -> Language {
        self.dialect.language
    }

    pub fn scan<T>(&self, work: impl FnOnce(Scanner<'_>) -> T) -> T {
        work(Scanner {
            language: self.language(),
            is_defined: &|name| self.uses.contains_key(name),
        })
    }

    pub fn run_script(&mut self, tokens: Tokens<'t>, statements: &'t [Statement<'t>]) {
        visit(statements, &mut |statement| {
            if let Statement::Function(function) = statement {
                self.uses.insert(function.name.text, 0);
            }
        });
        // A string may call a function too.
        for word in tokens.iter().flat_map(|token| crate::input::number::words(token.text)) {
            self.uses.entry(word).and_modify(|count| *count += 1);
        }
        self.uses.retain(|_, count| *count > 0);
        self.has_constructor = builds_curve(tokens);
        self.note_risks(statements);
        self.run(statements);
        self.mention_lost_keys();
        self.read_pending(0);
    }

    /// Notes, before anything runs, what each function could do to names that are not its own.
    fn note_risks(&mut self, statements: &'t [Statement<'t>]) {
        let mut risky = Vec::new();
        let mut is_decorated = false;
        visit(statements, &mut |statement| {
            match statement {
                Statement::Function(function) => {
                    let name = function.name.text;
                    if self.uses.get(name) != Some(&1)
                        || name.starts_with("__")
                        || is_decorated
                        || function.is_class
                    {
                        risky.push(self.scan(|scanner| scanner.of_function(function)));
                    }
                }
                Statement::Simple(tokens) => {
                    let effects = self.scan(|scanner| scanner.of_tokens(tokens));
                    risky.extend(Some(effects).filter(|effects| effects.has_closure));
                }
                Statement::Block(_) => {}
            }
            is_decorated = matches!(statement, Statement::Simple([at, ..]) if at.is("@"));
        });
        for effects in risky {
            let own: HashSet<&str> = effects.own.iter().copied().collect();
            for (names, risk) in
                [(&effects.assigned, Risk::Assigned), (&effects.exposed, Risk::Exposed)]
            {
                for (name, _) in names.iter().filter(|(name, _)| !own.contains(name)) {
                    self.names.put_at_risk(name, risk);
                }
            }
            if effects.wipe.is_some() {
                self.names.let_calls_wipe();
            }
        }
    }

    /// Makes unknown what the effects could change.
    pub fn suffer(&mut self, effects: &Effects<'_>, cause: &str) {
        if let Some(line) = effects.call {
            self.names.note_call(line);
        }
        if let Some(line) = effects.wipe {
            self.names.note_wipe(line);
        }
        for &(name, line) in &effects.assigned {
            self.forget(name, Unknown::new(line, cause));
        }
        for &(name, line) in &effects.exposed {
            if self.names.holds_changeable_list(name) {
                self.forget(name, Unknown::new(line, "its list could be changed there"));
            }
        }
        for (line, name) in
            effects.import.into_iter().flat_map(|line| EXPORTED.map(|name| (line, name)))
        {
            if self.names.get(name).is_some() {
                self.forget(name, Unknown::new(line, "the import may replace it"));
            }
        }
    }

    pub fn forget(&mut self, name: &str, unknown: Unknown) {
        let line = unknown.line;
        let had_value = self.names.get(name).is_some_and(|old| old.unknown().is_none());
        self.names.forget(name, unknown.clone());
        if had_value {
            self.mention(name, &Value::Unknown(unknown), None, line);
        }
    }

    fn run(&mut self, statements: &'t [Statement<'t>]) {
        for statement in statements {
            match statement {
                Statement::Simple(tokens) => self.simple(tokens),
                Statement::Block(block) => self.block(block),
                Statement::Function(function) => self.define(function),
            }
        }
    }

    fn block(&mut self, block: &'t Block<'t>) {
        let mut effects = Effects::default();
        self.scan(|scanner| scanner.add_head(block.runs, block.head, &mut effects));
        if block.runs != Runs::Repeatedly {
            self.suffer(&effects, "this statement is not understood");
        }
        if block.runs == Runs::Once {
            return self.run(&block.body);
        }
        self.scan(|scanner| scanner.add_statements(&block.body, &mut effects));
        let cause = if block.runs == Runs::Perhaps {
            "a branch may change it"
        } else {
            "a loop changes it"
        };
        if block.runs == Runs::Repeatedly {
            self.suffer(&effects, cause);
        }
        // Only its effects on the names outside are keys of the block around it.
        let known: Vec<_> =
            effects.assigned.iter().filter(|(name, _)| self.names.get(name).is_some()).collect();
        let outer = self.place;
        self.places += 1;
        self.place.block = self.places;
        self.evaluate_if_it_builds(block.head);
        self.run(&block.body);
        self.suffer(&effects, cause);
        self.place = outer;
        for &(name, line) in known {
            self.mention(name, &Value::Unknown(Unknown::new(line, cause)), None, line);
        }
    }

    pub fn evaluate_if_it_builds(&mut self, tokens: &[Token<'_>]) {
        if builds_curve(tokens) {
            self.evaluate(tokens);
        }
    }

    fn define(&mut self, function: &'t Function<'t>) {
        // Default values are worked out here, and may keep a list.
        let defaults = self.scan(|scanner| scanner.of_tokens(function.parameters));
        self.suffer(&Effects { assigned: Vec::new(), ..defaults }, "");
        if function.is_class {
            self.names.note_call(function.name.line);
        }
        let (mut builds, mut length, mut returns) = (false, 0, 0);
        visit(&function.body, &mut |statement| {
            if let Statement::Simple(tokens) | Statement::Block(Block { head: tokens, .. }) =
                statement
            {
                builds |= builds_curve(tokens);
                length += tokens.len();
                returns +=
                    tokens.iter().filter(|token| token.is("return") || token.is("yield")).count();
            }
        });
        // Magma's functions keep the values that they were defined with.
        let sees_caller = matches!(self.language(), Language::Python | Language::Gp);
        let is_followed = builds && sees_caller && !function.is_class && self.names.is_outermost();
        self.pending.push(self.functions.len());
        self.names.set(
            function.name.text,
            Value::Function(self.functions.len()),
            function.name.line,
        );
        self.functions.push(Defined {
            function,
            is_followed,
            followed_calls: HashSet::new(),
            length,
            returns,
        });
    }

    /// Reads the functions that were defined from this one on, with their parameters unknown.
    fn read_pending(&mut self, first: usize) {
        let mut pending = self.pending.split_off(first);
        // Those that may call the others come first.
        pending.sort_by_key(|&index| self.functions[index].is_followed);
        for index in pending {
            let Defined { function, followed_calls, .. } = &self.functions[index];
            let calls = self.uses.get(function.name.text).map_or(1, |uses| uses - 1);
            if calls == 0 || calls > followed_calls.len() {
                let is_idle = calls == 0 && !function.name.text.starts_with("__");
                let was_idle = std::mem::replace(&mut self.is_idle, is_idle);
                self.read_function(function, Vec::new(), true);
                self.is_idle = was_idle;
            }
        }
    }

    fn read_function(
        &mut self,
        function: &'t Function<'t>,
        arguments: Vec<(&str, Value)>,
        is_detached: bool,
    ) {
        let line = function.name.line;
        let own = self.scan(|scanner| scanner.of_function(function)).own;
        let unknown =
            Unknown::new(line, format!("it belongs to the function {}", function.name.text));
        self.names.enter(&own, &unknown, is_detached);
        for (name, value) in arguments {
            self.names.set(name, value, line);
        }
        self.places += 1;
        let outer =
            std::mem::replace(&mut self.place, Place { function: self.places, block: self.places });
        let first = self.pending.len();
        self.run(&function.body);
        // The methods of a class do not see its names.
        if function.is_class {
            self.names.leave();
            self.read_pending(first);
        } else {
            self.read_pending(first);
            self.names.leave();
        }
        self.place = outer;
    }

    /// Reads a function that builds a curve, with the arguments of this call. `None` if it is not followed.
    pub fn follow_call(
        &mut self,
        index: usize,
        call: &Token<'_>,
        positional: &[Value],
        named: &[(String, Value)],
    ) -> Option<Value> {
        /// What reading one token again costs, and how much of the depth a function takes.
        const TOKEN_BYTES: usize = 500;
        const DEPTH: usize = 32;
        let Defined { function, is_followed, length, returns, .. } = self.functions[index];
        let parameters = split(function.parameters, ",");
        let is_plain =
            parameters.iter().all(|parameter| parameter.first().is_some_and(Token::is_name));
        if !is_followed || !is_plain || self.depth > 2 * DEPTH {
            return None;
        }
        self.arithmetic
            .calculator
            .spend_on_bytes((length + parameters.len()) * TOKEN_BYTES)
            .ok()?;
        self.functions[index].followed_calls.insert(std::ptr::from_ref(call).addr());
        let by_place =
            parameters.iter().map(|parameter| parameter[0].text).zip(positional.iter().cloned());
        let arguments =
            by_place.chain(named.iter().map(|(name, value)| (&**name, value.clone()))).collect();
        let caller = self.names.suspend();
        self.depth += DEPTH;
        self.returned = None;
        self.read_function(function, arguments, caller.is_detached);
        self.depth -= DEPTH;
        self.names.resume(caller);
        // Only a curve is taken from it, for the name that it will be given.
        self.returned.take().filter(|value| matches!(value, Value::Curve(_)) && returns <= 1)
    }
}

pub(super) fn builds_curve(tokens: &[Token<'_>]) -> bool {
    let is_constructor =
        |name: &Token<'_>| name.is_name() && has_constructor(&format!("{}(", name.text));
    tokens.windows(2).any(|pair| pair[1].is("(") && is_constructor(&pair[0]))
}
