//! Python's grammar: comprehensions, such as `[f(x) for x in v if x > 0]`. Here `f(x)` is the *element*.
//!
//! The tree is for a reader that works out a script's values without running it. The value of a comprehension is
//! unknown to that reader, so it becomes a [`Node::other`]. Inside that node is a loop, which shows what the
//! comprehension may call, assign or build. A list that is only gone through is wrapped in a [`Kind::Read`], which
//! says that the list does not change. A bare operand of [`Node::other`] counts as possibly kept or changed.
//!
//! There are two kinds of loop. The children of a [`Kind::Loop`] run any number of times. A [`Kind::Each`] is a `for`
//! statement, with exactly three children: the list, an assignment of an unknown value to the variables, and the body.
//! If the reader knows the list, it may read that body once for each member. A *round* is one run of the body.

use super::Python;
use super::expression::OR;
use crate::input::syntax::parser::{Parsed, Parser};
use crate::input::syntax::tree::{Kind, LOOP_CHANGES_IT, Node, ScopeKind};

/// A comprehension with more variables than this never becomes a [`Kind::Each`]. The limit bounds the time that
/// [`Comprehension::is_like_for_statement`] takes to compare each name in the list with each variable.
const MOST_VARIABLES: usize = 16;

/// The parts of a comprehension.
struct Comprehension {
    line: u32,
    /// The list after the first `in`. Python works it out at once, and outside the scope of the variables.
    first_source: Node,
    /// The names that its `for` clauses assign.
    variables: Vec<String>,
    /// What runs in each round: the assignments to the variables, the later lists, the conditions, and last the element.
    round: Vec<Node>,
}

impl Comprehension {
    /// Whether it is the same as a `for` statement in a scope of its own. It must have one `for` and no `if`, so that a
    /// round is just an assignment and the element. And its list must not use the name of a variable, as that of
    /// `[x + 1 for x in x]` does, since the scope would hide the outer name.
    fn is_like_for_statement(&self) -> bool {
        let is_variable = |name: &str| self.variables.iter().any(|variable| variable == name);
        self.round.len() == 2
            && self.variables.len() <= MOST_VARIABLES
            && !self.first_source.walk().filter_map(Node::name).any(is_variable)
    }
}

/// A loop of this kind, in a scope in which the variables are local.
fn scoped_loop(line: u32, kind: Kind, children: Vec<Node>, variables: Vec<String>) -> Node {
    Node::new(line, kind, children).inside(Kind::Scope(ScopeKind::Block, variables))
}

impl Parser<'_, Python> {
    /// Whether the element of a comprehension has just ended, so that `for` or `async for` comes next.
    pub(super) fn starts_comprehension(&self) -> bool {
        matches!(self.word(), "for" | "async")
    }

    /// A comprehension in square brackets or braces, from its first `for` on.
    pub(super) fn comprehension(&mut self, element: Node) -> Parsed {
        let parts = self.clauses(element)?;
        let is_like_for_statement = parts.is_like_for_statement();
        let Comprehension { line, first_source, variables, mut round } = parts;
        if is_like_for_statement {
            // The reader can go through such a loop round by round, as for `[EllipticCurve(F, [1, b]) for b in v]`.
            // The list becomes the first child of that loop. A node with no children stays in its place, as the first
            // operand of the result. A message about an unknown result names the line of its first unknown operand,
            // which is thus the line of the list.
            let place_of_list = Node::leaf(first_source.line, Kind::Read);
            round.insert(0, first_source);
            let repeated = scoped_loop(line, Kind::Each, round, variables);
            return Ok(Node::other(line, vec![place_of_list, repeated]));
        }
        let repeated = scoped_loop(line, Kind::Loop, round, variables);
        Ok(Node::other(line, vec![first_source.inside(Kind::Read), repeated]))
    }

    /// A comprehension in parentheses, from its first `for` on. Its loop may run at any later time, so the loop becomes
    /// the body of a function with no parameters. The reader allows for a call at any time of a function that is an
    /// operand of [`Node::other`].
    pub(super) fn generator(&mut self, element: Node) -> Parsed {
        let Comprehension { line, first_source, variables, round } = self.clauses(element)?;
        let repeated = scoped_loop(line, Kind::Loop, round, variables);
        let function = repeated.inside(Kind::Function(Box::default()));
        Ok(Node::other(line, vec![first_source.inside(Kind::Read), function]))
    }

    /// The `for` and `if` clauses that follow the element. Their expressions are parsed by `operation(OR)`, which takes
    /// every binary operator but not `a if c else b`, since an `if` here starts the next clause.
    fn clauses(&mut self, element: Node) -> Parsed<Comprehension> {
        let line = element.line;
        let mut first_source = None;
        let mut variables = Vec::new();
        let mut round = Vec::new();
        loop {
            self.eat("async");
            if self.eat("if") {
                round.push(self.operation(OR)?);
            } else if self.eat("for") {
                let target = self.loop_target()?;
                target.add_target_names(&mut variables);
                let source = self.operation(OR)?;
                if first_source.is_none() {
                    first_source = Some(source);
                } else {
                    round.push(source.inside(Kind::Read));
                }
                // This assigns an unknown value to the target. The constant is the reason that the user is given.
                round.push(Node::forget(target, LOOP_CHANGES_IT));
            } else {
                break;
            }
        }
        // The element is kept in the unknown result, through which the script may change it.
        round.push(Node::other(line, vec![element]));
        // The list is missing only after a stray `async` that no `for` follows.
        let first_source = first_source.unwrap_or_else(|| Node::unknown(line));
        Ok(Comprehension { line, first_source, variables, round })
    }
}
