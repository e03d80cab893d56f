//! GP's loops, and the input lines that may end early.
//!
//! GP writes both as calls, such as `for(i = 1, 9, …)` and `return`. The functions here take nodes that have been
//! parsed already, and rearrange them so that the tree shows how often each part runs: a [`Kind::Branch`] runs at
//! most once, and a [`Kind::Loop`] any number of times.

use crate::input::syntax::tree::{Kind, Node, ScopeKind};

/// If this function may run an argument any number of times: the positions, from 0, of the arguments that name its
/// loop variables. It is `[0]` for `for(i = 1, 9, …)`, `[1]` for `vector(9, i, …)`, and empty for `while(…)`.
///
/// These are the functions that PARI declares with an argument of code.
pub(super) fn variables_of_loop(function: &str) -> Option<&'static [usize]> {
    const WITH_FIRST: &str = "derivnum direuler for forcomposite forell forfactored forpart forprime \
        forprimestep forqfvec forsquarefree forstep forsubgroup forvec intcirc intfuncinit intnum \
        intnumgauss intnumosc intnumromb parploth parplothexport parsum plot ploth plothexport \
        plotrecth prod prodeuler prodinf psploth solve solvestep sum sumalt suminf sumnum sumnumap \
        sumnumlagrange sumnummonien sumnumsidi sumpos";
    const WITH_SECOND: &str = "fordiv fordivfactored foreach forperm forsubset iferr parvector sumdiv \
        sumdivmult vector vectorsmall vectorv";
    let is_among = |list: &str| list.split_whitespace().any(|known| known == function);
    match function {
        "while" | "until" | "alarm" | "trap" => Some(&[]),
        "matrix" => Some(&[2, 3]),
        // The parallel loops have a second variable, whose position differs from one to the next.
        _ if function.starts_with("parfor") => Some(&[0, 1, 2, 3, 4]),
        _ if is_among(WITH_FIRST) => Some(&[0]),
        _ if is_among(WITH_SECOND) => Some(&[1]),
        _ => None,
    }
}

/// The node for a call of a looping function. `variable_positions` is what [`variables_of_loop`] gives for it.
pub(super) fn repetition(line: u32, variable_positions: &[usize], arguments: Vec<Node>) -> Node {
    let first_variable = variable_positions.first().copied().unwrap_or(0);
    let mut variables = Vec::new();
    let mut before_loop = Vec::new();
    let mut in_loop = Vec::new();
    for (position, mut argument) in arguments.into_iter().enumerate() {
        let names_variable = variable_positions.contains(&position);
        if names_variable && let Some(name) = argument.name() {
            // The `i` of `vector(9, i, …)`.
            variables.push(name.to_string());
        } else if names_variable && position == 0 && argument.kind == Kind::Assign {
            // The `i = 1` of `for(i = 1, 9, …)`. Its value is worked out once, before the loop.
            before_loop.extend(argument.children.pop());
            argument.children[0].add_target_names(&mut variables);
        } else if position < first_variable {
            // The `9` of `vector(9, i, …)`, which does not see the variable.
            before_loop.push(argument.inside(Kind::Branch));
        } else {
            in_loop.push(argument.inside(Kind::Branch));
        }
    }
    let repeated = Node::new(line, Kind::Loop, in_loop);
    let mut parts = before_loop;
    parts.push(repeated.inside(Kind::Scope(ScopeKind::Block, variables)));
    Node::other(line, parts)
}

/// The node of a whole input line, changed to allow for its ending early.
///
/// Outside a function, `return` and `break` drop the rest of the line, and GP goes on with the next line. So in
/// `a = 1; if(c, return); b = 2`, the part from the `if` on becomes a branch.
pub(super) fn with_early_end(input_line: Node) -> Node {
    let line = input_line.line;
    let mut statements =
        if input_line.kind == Kind::Sequence { input_line.children } else { vec![input_line] };
    // A `quit` or an `error(…)` that is a statement by itself surely runs, and ends the whole script. So it must not
    // start a branch.
    let may_drop_rest = |statement: &Node| statement.kind != Kind::Stop && may_end_line(statement);
    if let Some(first) = statements.iter().position(may_drop_rest) {
        let rest = statements.split_off(first);
        statements.push(Node::new(line, Kind::Branch, rest));
    }
    Node::only_or_sequence(line, statements)
}

/// Whether running a node that stands in no loop may drop the rest of its input line.
fn may_end_line(node: &Node) -> bool {
    match node.kind {
        // The body of a function does not run where it is defined.
        Kind::Function(_) => false,
        Kind::Return | Kind::Stop => true,
        Kind::Loop => may_leave_more_than_loop(node),
        _ => node.children.iter().any(may_end_line),
    }
}

/// Whether running a loop, or a node inside one, may end more than that loop.
fn may_leave_more_than_loop(node: &Node) -> bool {
    match node.kind {
        Kind::Function(_) => false,
        Kind::Return => true,
        // A bare `break` or `next` concerns only its own loop, but `break(2)` and `error("…")` reach further. The
        // arguments are the children of the node's child.
        Kind::Stop => node.children.iter().any(|call| !call.children.is_empty()),
        _ => node.children.iter().any(may_leave_more_than_loop),
    }
}
