//! What a statement could change, seen from its tokens alone. It need not be understood.
//!
//! This errs only on the safe side: a name that is listed here may well keep its value.

use super::language::Language;
use super::library;
use super::library::is_among;
use super::statements::{Function, Runs, Statement};
use super::tokens::{Kind, Token, find, inside, is_group, outermost, split};

/// What may stand before a name that is being declared.
pub(super) const DECLARATIONS: &str =
    "const let var static final export pub mut local int long auto";

/// Modules that have no name such as p, a or b to import with `*`.
const LIBRARIES: &str = "sage math random hashlib itertools functools collections os sys time typing \
    binascii string struct json re base64 secrets fractions operator gmpy gmpy2 sympy numpy \
    Crypto Cryptodome cryptography pwn pwnlib tqdm libnum __future__";

/// The short names that those modules do have.
pub(super) const EXPORTED: [&str; 7] = ["e", "i", "n", "r", "I", "N", "R"];

#[derive(Default)]
pub(super) struct Effects<'t> {
    /// Each with its line.
    pub assigned: Vec<(&'t str, u32)>,
    /// Names whose list is changed in place, or is handed to something that could do that.
    pub exposed: Vec<(&'t str, u32)>,
    /// Names that a function declares to be its own, and to be not its own.
    pub own: Vec<&'t str>,
    pub shared: Vec<&'t str>,
    /// The line of a call that could run one of the script's functions.
    pub call: Option<u32>,
    /// The line of something that could assign any name, such as `exec`.
    pub wipe: Option<u32>,
    /// The line where all of a well-known module is imported.
    pub import: Option<u32>,
    /// It has a function with no name, whose effects come whenever that is called.
    pub has_closure: bool,
}

/// Finds effects.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'s> {
    pub language: Language,
    /// Whether the script defines a function of this name.
    pub is_defined: &'s dyn Fn(&str) -> bool,
}

/// What encloses some tokens.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Statement,
    Brackets,
    /// The arguments of a function that changes nothing.
    HarmlessCall,
}

pub(super) fn is_assignment(token: &Token<'_>) -> bool {
    token.kind == Kind::Sign
        && token.text.ends_with('=')
        && !matches!(token.text, "==" | "!=" | "<=" | ">=")
}

/// The names among the tokens, at any depth.
pub(super) fn names<'t>(tokens: &[Token<'t>]) -> impl Iterator<Item = (&'t str, u32)> {
    tokens.iter().filter(|token| token.is_name()).map(|token| (token.text, token.line))
}

impl Scanner<'_> {
    pub fn of_tokens<'t>(&self, tokens: &[Token<'t>]) -> Effects<'t> {
        let mut effects = Effects::default();
        self.scan(tokens, Within::Statement, &mut effects);
        effects
    }

    /// For the right side of an assignment. If it is `unpacked`, a list there is only read.
    pub fn of_value<'t>(&self, tokens: &[Token<'t>], unpacked: bool) -> Effects<'t> {
        if unpacked && tokens.len() == 1 { Effects::default() } else { self.of_tokens(tokens) }
    }

    pub fn add_statements<'t>(&self, statements: &[Statement<'t>], effects: &mut Effects<'t>) {
        for statement in statements {
            match statement {
                Statement::Simple(tokens) => self.scan(tokens, Within::Statement, effects),
                Statement::Block(block) => {
                    self.add_head(block.runs, block.head, effects);
                    self.add_statements(&block.body, effects);
                }
                Statement::Function(function) => {
                    effects.assigned.push((function.name.text, function.name.line));
                }
            }
        }
    }

    pub fn add_head<'t>(&self, runs: Runs, head: &[Token<'t>], effects: &mut Effects<'t>) {
        let is_variable =
            runs == Runs::Repeatedly && self.language == Language::Gp && head.len() == 1;
        if is_variable || head.first().is_some_and(|first| first.is("case")) {
            effects.assigned.extend(names(head));
        }
        self.scan(head, Within::Statement, effects);
    }

    /// The effects of a function's body, and the names that are its own.
    pub fn of_function<'t>(&self, function: &Function<'t>) -> Effects<'t> {
        let mut effects = Effects::default();
        self.add_statements(&function.body, &mut effects);
        for parameter in split(function.parameters, ",") {
            let declared = &parameter[..find(parameter, "=").unwrap_or(parameter.len())];
            effects.own.extend(names(declared).map(|(name, _)| name));
        }
        if matches!(self.language, Language::Python | Language::Magma) {
            let shared: std::collections::HashSet<&str> = effects.shared.iter().copied().collect();
            let assigned = effects.assigned.iter().map(|&(name, _)| name);
            effects.own.extend(assigned.filter(|name| !shared.contains(name)));
        }
        effects
    }

    fn scan<'t>(&self, tokens: &[Token<'t>], within: Within, effects: &mut Effects<'t>) {
        if within == Within::Statement && self.scan_keyword(tokens, effects) {
            return;
        }
        // Each token outside all brackets, with what it encloses.
        let parts: Vec<&[Token<'t>]> =
            outermost(tokens).map(|(at, token)| &tokens[at..at + token.length()]).collect();
        let is_python = matches!(self.language, Language::Python | Language::Plain);
        let (mut is_loop_variable, mut is_parameter) = (false, false);
        for (i, part) in parts.iter().enumerate() {
            let (token, next) = (&part[0], parts.get(i + 1).map(|part| &part[0]));
            let before = i.checked_sub(1).map(|i| &parts[i][0]);
            // Elsewhere a loop in brackets keeps its variable to itself.
            let leaks = within == Within::Statement || self.language == Language::Braces;
            match token.text {
                "lambda" | ":" => is_parameter = token.is_name(),
                "for" => is_loop_variable = leaks,
                "in" | "of" | "to" | ";" | ":=" | "=" if is_loop_variable => {
                    is_loop_variable = false
                }
                _ if is_loop_variable => effects.assigned.extend(names(part)),
                _ => {}
            }
            if is_assignment(token) {
                let is_named_argument = match self.language {
                    Language::Magma => within != Within::Statement,
                    _ => is_python && within != Within::Statement && token.is("="),
                };
                if !is_named_argument && !is_parameter {
                    self.add_targets(&parts[..i], within == Within::Statement, effects);
                }
            } else if token.is("++") || token.is("--") {
                self.add_targets(&parts[..i], false, effects);
                effects.assigned.extend(names(parts.get(i + 1).copied().unwrap_or_default()));
            } else if token.is("as") || !is_python && (token.is("&") || token.is("~")) {
                effects.assigned.extend(names(parts.get(i + 1).copied().unwrap_or_default()));
            } else if is_among(token.text, "-> => lambda function") {
                effects.has_closure = true;
            } else if token.kind == Kind::Text && token.text.starts_with(['f', 'F', '`']) {
                // An expression in a string.
                effects.call = effects.call.or(token.text.contains('(').then_some(token.line));
                effects.wipe = effects.wipe.or(token.text.contains(":=").then_some(token.line));
            } else if token.is_name() {
                self.scan_name(token, [before, next], within, effects);
            } else if part.len() > 1 {
                let is_method = i > 1 && parts[i - 2][0].is(".");
                let callee = before.filter(|_| token.is("("));
                self.scan_group(part, callee, is_method, effects);
            }
        }
    }

    fn scan_name<'t>(
        &self,
        name: &Token<'t>,
        [before, next]: [Option<&Token<'t>>; 2],
        within: Within,
        effects: &mut Effects<'t>,
    ) {
        let is_one_of = |token: Option<&Token<'_>>, list: &str| {
            token.is_some_and(|token| is_among(token.text, list))
        };
        // GP calls a function that is only named, and so may whatever is given one.
        if (self.is_defined)(name.text) {
            effects.call = effects.call.or(Some(name.line));
        }
        if is_one_of(before, DECLARATIONS) {
            effects.own.push(name.text);
        }
        let is_only_read = is_one_of(next, "[ + * = ==")
            || is_one_of(before, "in + * . == % print")
            || within == Within::HarmlessCall && !is_one_of(next, ".");
        if !is_only_read {
            effects.exposed.push((name.text, name.line));
        }
    }

    fn scan_group<'t>(
        &self,
        group: &[Token<'t>],
        callee: Option<&Token<'t>>,
        is_method: bool,
        effects: &mut Effects<'t>,
    ) {
        let (inner, line) = (inside(group), group[0].line);
        let Some(callee) = callee.filter(|callee| callee.is_name() || callee.length() > 1) else {
            return self.scan(inner, Within::Brackets, effects);
        };
        let is_own = (self.is_defined)(callee.text);
        let is_harmless = !is_own && library::is_harmless(callee.text);
        if !is_harmless || is_method && !callee.is("format") {
            effects.call = effects.call.or(Some(line));
        }
        let declared = || split(inner, ",").into_iter().filter_map(|part| names(part).next());
        match callee.text {
            _ if is_own => {}
            "inject_variables" | "setattr" => effects.wipe = effects.wipe.or(Some(line)),
            _ if is_method => {}
            "my" => effects.own.extend(declared().map(|(name, _)| name)),
            "local" | "global" | "kill" => effects.assigned.extend(declared()),
            "var" => {
                let strings = inner.iter().filter(|token| token.kind == Kind::Text);
                let words = strings.flat_map(|text| crate::input::number::words(text.content()));
                effects.assigned.extend(words.map(|name| (name, line)));
            }
            "eval" | "read" if self.language == Language::Python => {}
            "load" if inner.iter().any(|file| file.content().ends_with(".sobj")) => {}
            name if library::may_assign_anything(name) => {
                effects.wipe = effects.wipe.or(Some(line))
            }
            _ => {}
        }
        self.scan(
            inner,
            if is_harmless { Within::HarmlessCall } else { Within::Brackets },
            effects,
        );
    }

    /// Statements that a keyword explains. False for any other.
    fn scan_keyword<'t>(&self, tokens: &[Token<'t>], effects: &mut Effects<'t>) -> bool {
        let [first, second, ..] = tokens else { return false };
        let rest = &tokens[1..];
        match first.text {
            "global" | "nonlocal" if second.is_name() => {
                effects.shared.extend(names(rest).map(|(name, _)| name));
            }
            "del" | "delete" | "read" | "readi" | "import"
                if second.kind != Kind::Sign && !second.is("(") =>
            {
                effects.assigned.extend(names(rest));
            }
            "from" if self.language == Language::Python => {
                let imported = &tokens[find(tokens, "import").map_or(0, |at| at + 1)..];
                let is_library = is_among(second.text, LIBRARIES);
                if !imported.iter().any(|token| token.is("*")) {
                    let is_renamed = imported.iter().any(|token| token.is("as"));
                    let is_ours =
                        |name: &str| is_library && !is_renamed && library::is_harmless(name);
                    effects.assigned.extend(names(imported).filter(|(name, _)| !is_ours(name)));
                } else if is_library && !imported.is_empty() && !tokens.iter().any(|t| t.is("abc"))
                {
                    effects.import = Some(first.line);
                } else {
                    effects.wipe = Some(first.line);
                }
            }
            "load" | "attach" | "restore" if second.kind == Kind::Text => {
                effects.wipe = Some(first.line)
            }
            "%" | "\\" if is_among(second.text, "r run load attach store reset") => {
                effects.wipe = Some(first.line);
            }
            _ => return false,
        }
        true
    }

    /// The names that are assigned, from the parts before an assignment sign.
    fn add_targets<'t>(
        &self,
        mut parts: &[&[Token<'t>]],
        takes_list: bool,
        effects: &mut Effects<'t>,
    ) {
        // Magma's `x div:= 2`, and the letters of `F.<z>`.
        if let [start @ .., last] = parts
            && self.language == Language::Magma
            && is_among(last[0].text, "div mod cat join")
        {
            parts = start;
        }
        if parts.last().is_some_and(|last| last[0].is(">")) {
            while let [start @ .., last] = parts {
                parts = start;
                effects.assigned.extend(names(last));
                if last[0].is("<") || is_assignment(&last[0]) {
                    break;
                }
            }
            parts = parts.split_last().filter(|(dot, _)| dot[0].is(".")).map_or(parts, |cut| cut.1);
        }
        loop {
            // From the last index or attribute back to the name that has it.
            let whole = parts.len();
            loop {
                parts = match parts {
                    // In GP an arrow starts the body of a function.
                    [.., arrow, _] if arrow[0].is("->") && self.language != Language::Braces => {
                        break;
                    }
                    [start @ .., dot, _] if is_among(dot[0].text, ". -> `") => start,
                    [.., owner, index]
                        if index[0].opens("[")
                            && (owner[0].is_name() || owner.len() > 1)
                            && !is_among(owner[0].text, DECLARATIONS) =>
                    {
                        &parts[..parts.len() - 1]
                    }
                    _ => break,
                };
            }
            let is_member = parts.len() < whole;
            let [start @ .., target] = parts else { return };
            let before = start.last().map(|part| &part[0]);
            // In an equation, an operator stands before it.
            let is_operand =
                before.is_some_and(|sign| is_among(sign.text, "+ - / ^ ** mod")) && start.len() > 1;
            let is_call = is_group(target)
                && before.is_some_and(|name| name.is_name() && !is_among(name.text, DECLARATIONS));
            if is_call && self.language != Language::Plain {
                effects.has_closure = true;
                effects.assigned.extend(names(start[start.len() - 1]).chain(names(target)));
            } else if !is_operand && !is_call {
                let in_place = is_member && self.language == Language::Python;
                let list = if in_place { &mut effects.exposed } else { &mut effects.assigned };
                list.extend(names(target));
            }
            parts = match start {
                [start @ .., comma, star] if comma[0].is(",") && star[0].is("*") => start,
                [start @ .., comma] if comma[0].is(",") && takes_list => {
                    // In `a = 1, b = 2`, the 1 is no target.
                    if start.len() > 1
                        && is_assignment(&start[start.len() - 2][0])
                        && self.language != Language::Python
                    {
                        return;
                    }
                    start
                }
                // `b: int = 5`
                [start @ .., colon] if colon[0].is(":") && start.len() <= 2 => start,
                _ => return,
            };
        }
    }
}
