//! Parses a *list* of assignments, as standards, papers and parameter files have them.
//!
//! ```text
//! The curve is y^2 = x^3 + ax + b, where
//!   Prime: 0x61
//!   a = 2 and b = a + 1
//! ```
//!
//! The result is the same kind of tree as a script's, so one interpreter works out both. Each line is tried in three ways:
//!
//! 1. As assignments and equations, in the loose notation that `clauses` cuts up.
//! 2. As simple statements of Python, such as `b += 1`.
//! 3. As a line that we do not understand. It is passed over, but the names that it could assign are *forgotten*: the
//!    tree gives them an unknown value, so that a curve which needs one is refused.
//!
//! The constants of a program in a *foreign* language, which is one that we have no grammar for, are read as a list
//! too: `const p = 97n;`. That is why the parser keeps track of braces, and of the lines under an `if`.
//!
//! These kinds of node are built here. `Kind::Written` is a value that is kept as text, such as `0x61`.
//! `Kind::Sequence` runs its children in order. `Kind::Branch` may or may not run, so what it assigns is unknown
//! after it. After `Kind::Unparsed`, no name is known. `Node::forget` assigns an unknown value, with a reason for the
//! error message. `Word::of(name)` is `Some` for a name that we know to say something about a curve, such as `p` or
//! `order`.

use super::clauses::{self, Part, SIGN_IS_OPTIONAL};
use super::{comments, literal, suspicion, wrapping};
use crate::input::number::{self, Dialect, brackets, formula};
use crate::input::record::Word;
use crate::input::script;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator, Signature};
use crate::input::syntax::{self, Language, MAX_NESTING};
use std::collections::HashSet;

/// Why a name is forgotten after a line of digits.
const MAY_GO_ON: &str = "the number there has no name, and may be the rest of its value";

/// A list's tree, and what the parser has noticed about its text.
pub(super) struct List {
    pub tree: Node,
    /// Some line is more than an assignment or prose, so the text may be a script.
    pub has_code: bool,
    /// Some line looks like one of a foreign language, where `^`, `/` and `%` may mean something else than here.
    pub is_foreign: bool,
    /// Some line is an equation, such as `y^2 = x^3 + 7`.
    pub has_equation: bool,
    /// Some line is such as `aa3a93e7`, and may be the rest of the number above it.
    pub has_loose_digits: bool,
    /// The first line that uses a or b in a way that we do not understand, as `C = quartic(a, b)` does.
    pub unclear_line: Option<u32>,
    /// The lines that give a second, isogenous curve, as RFC 9380 does with `E': y'^2 = …`. It is not counted.
    pub isogenous_lines: Vec<u32>,
}

/// What stands between a pair of braces.
struct Block {
    /// The braces are those of a function, a branch or a loop. Otherwise they only group data, as in `params = {`.
    is_code: bool,
    statements: Vec<Node>,
    /// The names that the block declares, as in `let b = 9;`.
    locals: Vec<String>,
}

struct Parser {
    list: List,
    /// The flag `--hex`.
    hex: bool,
    /// The blocks that are open, from the outermost.
    blocks: Vec<Block>,
    /// The names that have been given a value so far.
    assigned: HashSet<String>,
    /// The name that the last line gave a number, which a line of digits could go on with.
    name_of_last_number: Option<String>,
    /// The indent of the last line that was read as statements.
    last_indent: usize,
    /// The indent of the last `if` or `for` with no braces, as long as the lines that follow may belong to it.
    condition_indent: Option<usize>,
}

/// A long list is parsed a portion at a time. `assigned` has the names that earlier portions have given values.
pub(super) fn parse(text: &str, first_line: u32, hex: bool, assigned: HashSet<String>) -> List {
    let uncommented = comments::without_blocks(text);
    // A comment such as `/* … */` is a sign of a program.
    let has_block_comment = uncommented != text;
    let list = List {
        tree: Node::leaf(first_line, Kind::Sequence),
        has_code: has_block_comment,
        is_foreign: false,
        has_equation: false,
        has_loose_digits: false,
        unclear_line: None,
        isogenous_lines: Vec::new(),
    };
    let mut parser = Parser {
        list,
        hex,
        blocks: Vec::new(),
        assigned,
        name_of_last_number: None,
        last_indent: 0,
        condition_indent: None,
    };
    let lines: Vec<&str> = uncommented.lines().collect();
    let mut next = 0;
    while next < lines.len() {
        next += parser.take_lines(&lines[next..], first_line.saturating_add(next as u32));
    }
    while !parser.blocks.is_empty() {
        parser.close_block(first_line);
    }
    parser.list
}

impl Parser {
    /// Reads the statement that starts on `lines[0]`, whose number is `line`. Returns how many lines it took.
    fn take_lines(&mut self, lines: &[&str], line: u32) -> usize {
        let written = lines[0];
        // `code` is the line without its prompt, bullet, comment, and any word such as `const`.
        let mut code = clauses::code(written);
        self.list.is_foreign |= clauses::is_declaration(written);
        if code.is_empty() || self.take_line_of_hashing_suite(written, line) {
            return 1;
        }
        // Hex below a number may or may not be the rest of that number, so the number's name is forgotten.
        if self.is_loose_hex(written, code)
            && let Some(name) = self.name_of_last_number.take()
        {
            self.list.has_loose_digits = true;
            self.add_line(
                vec![Node::forget(Node::named(line, &name), MAY_GO_ON)],
                written,
                code,
                line,
            );
            return 1;
        }
        if let Some(after_brace) = code.strip_prefix('}') {
            self.close_block(line);
            code = after_brace.trim();
        }

        if let Some((joined, count)) = join_continued_lines(lines)
            && let Some(statements) = self.statements(joined.trim(), line)
        {
            self.add_line(statements, written, code, line);
            return count;
        }
        // `code` has lost a `// …` as a comment. This says whether it could have been Python's division instead.
        let may_divide = comments::may_hide_division(written, |name| self.assigned.contains(name));
        let mut statements = match self.statements(code, line) {
            Some(statements) => statements,
            None => self.pass_over(code, line),
        };
        // After `b = num // den`, b is unknown.
        if may_divide {
            for name in statements.last().map(Node::assigned_names).unwrap_or_default() {
                let cause = "its // may divide, or start a comment";
                statements.push(Node::forget(Node::named(line, &name), cause));
            }
        }
        self.add_line(statements, written, code, line);
        if code.ends_with('{') {
            self.open_block(code, line);
        }
        1
    }

    /// Whether the line is hex that could also be a name or a string, such as `aa3a93e7`. Short hex may be a word or a
    /// heading, as `added` and `E2` are, so it counts only if it is indented further than the line above. Hex that
    /// starts with a decimal digit does not count here, since `statements` deals with it.
    fn is_loose_hex(&self, written: &str, code: &str) -> bool {
        /// The standards print hex in groups of so many digits.
        const DIGITS_OF_A_GROUP: usize = 8;
        let text = code.trim_end_matches([',', ';', '.', '\\', ' ']);
        let first_word = number::words(text).next().unwrap_or_default();
        let starts_with_name = Word::of(first_word).is_some() || self.assigned.contains(first_word);
        let is_long = text.bytes().filter(u8::is_ascii_hexdigit).count() >= DIGITS_OF_A_GROUP;
        clauses::is_digits(text)
            && !is_number_alone(code)
            && !starts_with_name
            && !wrapping::is_assignment(text)
            && (is_long || indent_of(written) > self.last_indent)
    }

    /// Adds the statements of one line to the tree. `written` is the whole line, and `code` is the line without its
    /// prompt, comment and the like.
    fn add_line(&mut self, mut statements: Vec<Node>, written: &str, code: &str, line: u32) {
        let indent = indent_of(written);
        self.last_indent = indent;
        // A brace on the line after an `if` opens that `if`'s block, and is left to `open_block`.
        let starts_with_brace = code.starts_with('{');
        let is_under_condition =
            !starts_with_brace && self.condition_indent.is_some_and(|above| indent > above);
        if !is_under_condition && !starts_with_brace {
            self.condition_indent = suspicion::opens_condition(code).then_some(indent);
        }
        let statement = if is_under_condition {
            Node::new(line, Kind::Branch, statements)
        } else if statements.len() == 1 {
            statements.swap_remove(0)
        } else {
            Node::new(line, Kind::Sequence, statements)
        };

        let names = statement.assigned_names();
        if clauses::is_declaration(written)
            && let Some(block) = self.blocks.last_mut()
        {
            block.locals.extend_from_slice(&names);
        }
        self.assigned.extend(names);
        self.innermost_statements().push(statement);
    }

    /// Takes two kinds of line that only RFC 9380 (hashing to curves) has. False for any other line.
    fn take_line_of_hashing_suite(&mut self, written: &str, line: u32) -> bool {
        // "(1, I) is the basis for F, where I^2 + 1 == 0 in F" gives the modulus, unless a `#` or a `/` before it
        // shows that it is in a comment.
        if let Some((before, after)) = written.split_once("is the basis for F, where ")
            && !before.contains(['#', '/'])
            && let Some((modulus, _)) = after.split_once("== 0")
        {
            let value = Node::leaf(line, Kind::Written(modulus.trim().into()));
            self.innermost_statements().push(Node::assign(Node::named(line, "modulus"), value));
            return true;
        }
        // "* E': y'^2 = x'^3 + A' * x' + B'" gives an isogenous curve.
        if written.contains("y'^2") && written.trim_start().starts_with(['*', '-', 'E']) {
            self.list.isogenous_lines.push(line);
            return true;
        }
        false
    }

    /// The statements of the innermost open block, or of the list itself if no block is open.
    fn innermost_statements(&mut self) -> &mut Vec<Node> {
        self.blocks.last_mut().map_or(&mut self.list.tree.children, |block| &mut block.statements)
    }

    /// `head` is the line that ends in the opening brace.
    fn open_block(&mut self, head: &str, line: u32) {
        // As in `params = {` and `make({`.
        let is_value = head.trim_end_matches('{').trim_end().ends_with(['=', ':', '(', '[', ',']);
        // A brace alone on its line opens data too, unless an `if` or the like stands above it.
        let stands_alone = head == "{" && self.condition_indent.is_none();
        let is_data = is_value || stands_alone;
        self.condition_indent = None;
        // A block becomes several levels of the tree, so fewer blocks are allowed than levels.
        if self.blocks.len() < MAX_NESTING / 2 {
            self.blocks.push(Block {
                is_code: !is_data,
                statements: Vec::new(),
                locals: Vec::new(),
            });
        } else {
            let too_deep = Node::leaf(line, Kind::Unparsed("it is nested too deeply"));
            self.innermost_statements().push(too_deep);
        }
    }

    /// Adds the innermost block to the statements around it.
    fn close_block(&mut self, line: u32) {
        let Some(Block { is_code, statements, locals }) = self.blocks.pop() else { return };
        if !is_code {
            return self.innermost_statements().extend(statements);
        }
        // We cannot tell when a block of code runs. So it becomes a function that is handed to an unknown operation,
        // and the interpreter assumes that such a function may run at any time.
        let line = statements.first().map_or(line, |first| first.line);
        let signature = Box::new(Signature { locals, ..Signature::default() });
        let function =
            Node::new(line, Kind::Sequence, statements).inside(Kind::Function(signature));
        self.innermost_statements().push(Node::other(line, vec![function]));
    }

    /// The statements in the code of a line, or `None` if the line is not understood.
    fn statements(&mut self, code: &str, line: u32) -> Option<Vec<Node>> {
        // The name is cleared for the next line. `value` sets it anew if this line assigns digits.
        let name_of_last_number = self.name_of_last_number.take();
        // A number may go on over the end of a page.
        if wrapping::is_header_or_footer(code) {
            self.name_of_last_number.clone_from(&name_of_last_number);
        }
        if is_number_alone(code) {
            // After `b = 123`, a line `456` may or may not be more digits of b.
            let Some(name) = name_of_last_number else { return Some(Vec::new()) };
            return Some(vec![Node::forget(Node::named(line, &name), MAY_GO_ON)]);
        }
        let Some(parts) = plain_parts(code) else { return self.python_statements(code, line) };
        let mut statements = Vec::new();
        for part in parts {
            match part {
                Part::Assignment { name, value } => {
                    statements.extend(self.assignment(name, &value, line))
                }
                Part::Equation(text) => {
                    self.list.has_equation = true;
                    statements.push(Node::leaf(line, Kind::Equation(text)));
                }
            }
        }
        Some(statements)
    }

    /// The statements of a line such as `a, b = b, a`, `b += 1` or `print(p)`. `None` if the line is not understood.
    fn python_statements(&mut self, code: &str, line: u32) -> Option<Vec<Node>> {
        let tree = self.parse_as_python(code, line)?;
        let is_comparison = |node: &Node| match &node.kind {
            Kind::Chain(operators) => operators.iter().any(Operator::is_comparison),
            _ => false,
        };
        // A program has no use for a bare comparison, so `y^3 == x^3 + b` is an equation that we do not understand.
        // With a `%` in it, the line is taken for a program's test of a point, and is kept as code.
        if tree.children.iter().any(is_comparison) && code.contains("==") && !code.contains('%') {
            self.list.has_equation = true;
            return None;
        }
        self.list.has_code |= tree.walk().any(|node| {
            matches!(node.kind, Kind::Assign | Kind::Update(_) | Kind::Call | Kind::ImportAll(_))
        });
        Some(tree.children)
    }

    /// The tree of a line or a value by Python's grammar. `None` if it does not parse, or if the list is in a foreign
    /// language that may give it another meaning.
    fn parse_as_python(&mut self, code: &str, line: u32) -> Option<Node> {
        let syntax::Script { tree, faults } = syntax::parse(code, line, Language::List);
        if faults > 0 || self.may_mean_something_else(code) {
            return None;
        }
        self.note_unknown_calls(code, line);
        self.list.has_code |= tree
            .walk()
            .any(|node| matches!(node.kind, Kind::Dictionary | Kind::Loop | Kind::Function(_)));
        Some(tree)
    }

    /// Whether the formula is such as `5 ^ 3` in a foreign language, where it may be 6 and not 125.
    fn may_mean_something_else(&self, formula: &str) -> bool {
        self.list.is_foreign && suspicion::differs_between_languages(formula)
    }

    /// Notes a call such as `quartic(a, b)`, which may show that a and b are not those of y² = x³ + ax + b.
    fn note_unknown_calls(&mut self, code: &str, line: u32) {
        let is_known = |function: &str| {
            script::leaves_keys_alone(function) || self.assigned.contains(function)
        };
        if suspicion::passes_a_or_b_to_unknown_function(code, is_known) {
            self.list.unclear_line.get_or_insert(line);
        }
    }

    /// The statements for `name = text`. If the text is not understood, they forget the name.
    fn assignment(&mut self, name: String, text: &str, line: u32) -> Vec<Node> {
        // `A'` and `B'` are the coefficients of a second curve, which is not counted.
        if name.ends_with('\'') {
            return Vec::new();
        }
        let target = Node::named(line, &name);
        let statements = match self.value(&name, text, line) {
            Some(value) => vec![Node::assign(target, value)],
            // After `params = {`, the members follow on lines of their own.
            None if text.ends_with(['{', '[', '(']) => vec![Node::forget(target, NOT_UNDERSTOOD)],
            None => {
                // The value may be one of GP's or Magma's, such as `K!2` or `n div 4`.
                self.list.has_code |= text.contains(|c: char| "()[]!%/^".contains(c))
                    || text.contains(" div ")
                    || text.contains(" mod ");
                // The value may assign other names too, as that of `a = b++` does.
                let mut statements = self.pass_over(text, line);
                statements.push(Node::forget(target, NOT_UNDERSTOOD));
                statements
            }
        };
        self.assigned.insert(name);
        statements
    }

    /// The tree of the value in `name = text`, or `None` if it is not understood.
    fn value(&mut self, name: &str, text: &str, line: u32) -> Option<Node> {
        // OpenSSL's `pub: 04:5f:…` keeps its colons. They tell it from a program's `pub = 0x045f…`, which may be no point.
        if Word::of(name) == Some(Word::PublicKey) && number::is_hex_bytes(text) {
            return Some(Node::leaf(line, Kind::Written(text.into())));
        }
        let value = literal::without_marks(text);
        let is_quoted = text.starts_with(['"', '\'']);
        let is_ambiguous = self.may_mean_something_else(&value);
        // No language works out what is inside quotes, so `"1/2"` is never ambiguous.
        if literal::is_literal(name, &value, is_quoted, &self.assigned)
            && (is_quoted || !is_ambiguous)
        {
            self.name_of_last_number = clauses::is_digits(&value).then(|| name.into());
            return Some(Node::leaf(line, Kind::Written(value)));
        }
        if is_ambiguous { None } else { self.computed_value(&value, line) }
    }

    /// The tree of a value that uses other names or calls a function: `2a + 1`, `next_prime(1000)`.
    fn computed_value(&mut self, value: &str, line: u32) -> Option<Node> {
        /// No real formula uses names so many times. The limit bounds the time that a parse takes.
        const MOST_NAMES: usize = 64;
        let tidied = number::tidy(value);
        // The grammar of formulas is tried first, since it takes `2a`. But it would take the call `K(2)` for a product.
        let has_call = suspicion::calls(&tidied).next().is_some();
        if !has_call {
            let names: HashSet<&str> = number::names(&tidied)
                .filter(|name| self.assigned.contains(*name))
                .take(MOST_NAMES)
                .collect();
            // The grammar is told which names have values, so that it can take them for variables.
            let letters: Vec<String> = names.into_iter().map(String::from).collect();
            let dialect = Dialect { letters: &letters, ..Dialect::integers(self.hex) };
            if let Ok(formula) = formula::parse(&tidied, line, dialect) {
                return Some(formula);
            }
        }
        let [only_expression] = self.parse_as_python(value, line)?.children.try_into().ok()?;
        Some(only_expression)
    }

    /// Notes what it can about code that is not understood, and gives statements that forget the names it could assign.
    fn pass_over(&mut self, code: &str, line: u32) -> Vec<Node> {
        self.note_unknown_calls(code, line);
        if suspicion::is_equation_in_a_or_b(code) {
            self.list.unclear_line.get_or_insert(line);
        }
        let targets = suspicion::targets(code);
        let has_keyword = suspicion::starts_with_keyword(code);
        // GP's commands start with a backslash, as `\p 100` does.
        let has_marks_of_code = code.ends_with([':', ';', '{']) || code.starts_with('\\');
        self.list.has_code |= !targets.is_empty() || has_keyword || has_marks_of_code;
        // As in `if (p > 3)` and `return b;`. Prose that starts with "if" or "for" seldom ends so.
        let is_control_statement = has_keyword && code.ends_with([':', ')', ';']);
        self.list.is_foreign |= is_control_statement || code.ends_with('{');

        // Only a name that has a value can be out of date. Any other stays unassigned.
        let with_values = targets.into_iter().filter(|name| self.assigned.contains(*name));
        with_values.map(|name| Node::forget(Node::named(line, name), NOT_UNDERSTOOD)).collect()
    }
}

/// Whether the code is such as `456` or `3bce3c3e 27d2604b`, which cannot be a name.
fn is_number_alone(code: &str) -> bool {
    code.starts_with(|c: char| c.is_ascii_digit()) && clauses::is_digits(code)
}

fn indent_of(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// If the first line leaves a bracket open or ends in a backslash, it is joined with the lines that finish it. Gives the
/// joined code and the number of its lines. `None` if the first line is complete, opens a block, or is never finished.
fn join_continued_lines(lines: &[&str]) -> Option<(String, usize)> {
    const MOST_LINES: usize = 64;
    let mut joined = String::new();
    let mut open_brackets = 0;
    for (index, line) in lines.iter().take(MOST_LINES).enumerate() {
        let is_first = index == 0;
        // On a later line, `- ` is a minus and no bullet, so only the comment is taken off.
        let code = if is_first { clauses::code(line) } else { comments::before_comment(line) };
        let opens_block = is_first && code.ends_with('{');
        if opens_block || line.trim().is_empty() {
            return None;
        }
        open_brackets += brackets::excess(code);
        joined.extend([code.trim_end_matches('\\'), " "]);
        let is_finished = open_brackets <= 0 && !code.ends_with('\\');
        if is_finished {
            return if is_first { None } else { Some((joined, index + 1)) };
        }
    }
    None
}

/// The assignments and equations of a line, if they are all that it has. `None` for prose, and for other code.
fn plain_parts(code: &str) -> Option<Vec<Part>> {
    // The colons of `if p: b = 9` and `f = lambda t: t` would be taken for signs of assignment.
    let has_lambda = code.contains("lambda ") && code.contains(':');
    if suspicion::starts_with_keyword(code) || has_lambda {
        return None;
    }
    let parts = clauses::parts(code, SIGN_IS_OPTIONAL);
    // `a = 2; swap()` has two statements and only one part.
    let statements = brackets::split(code, &[';']).into_iter().filter(|text| !text.is_empty());
    let covers_line = !parts.is_empty() && parts.len() >= statements.count();
    (covers_line && parts.iter().all(is_plain)).then_some(parts)
}

/// Whether the part is what it seems to be, and no piece of other code.
fn is_plain(part: &Part) -> bool {
    match part {
        // The name is a variable's or one that we know, such as `Field Type`. It is not `a, b` or `v[0]`.
        Part::Assignment { name, value } => {
            !value.is_empty() && (clauses::is_name(name) || Word::of(name).is_some())
        }
        // A program's test of a point has a remainder or a member in it: `P.y^2 % p == …`. A full stop is harmless.
        Part::Equation(text) => {
            let has_member = text.contains('.') && !text.ends_with('.');
            !text.contains('%') && !has_member
        }
    }
}
