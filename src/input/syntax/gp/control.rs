//! GP's loops, and the input lines that may end early.
//!
//! GP, the language of PARI, writes both as calls, such as `for(i = 1, 9, …)` and `return`. The functions here
//! rearrange parsed nodes so that the tree shows how often each part runs. A [`Kind::Branch`] runs at most once, and
//! perhaps not to its end. A [`Kind::Loop`] runs any number of times. The reader of the tree, which works out a
//! script's values without running it, takes every variable that either of them assigns as unknown afterwards.
//!
//! A [`Kind::Return`] is GP's `return`. A [`Kind::Stop`] is any of `break`, `next`, `error` and `quit`, and does not
//! record which. If it is written without parentheses, it has no child. Otherwise it has one child, whose children are
//! the arguments: `break(2)` is `Stop[Other[2]]`, and `break()` is `Stop[Other[]]`.

use crate::input::syntax::tree::{Kind, Node, ScopeKind};

/// For a looping function of GP: the positions, from 0, of the arguments that may name its loop variables. It is `[0]`
/// for `for(i = 1, 9, …)`, `[1]` for `vector(9, i, …)`, and empty for `while(…)`. For any other function it is `None`.
///
/// A function counts as looping if it takes code as an argument and decides itself how often that runs. So
/// `iferr(code, E, handler)` is among them, with the variable E. `if` is not, since the caller handles it.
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
        // `matrix(m, n, i, j, …)`.
        "matrix" => Some(&[2, 3]),
        // A parallel loop has two variables, such as i and r in `parfor(i = 1, 9, f(i), r, …)`.
        "parfor" | "parforprime" => Some(&[0, 3]),
        "parforstep" | "parforprimestep" => Some(&[0, 4]),
        "parforeach" => Some(&[1, 3]),
        "parforvec" => Some(&[0, 2]),
        _ if is_among(WITH_FIRST) => Some(&[0]),
        _ if is_among(WITH_SECOND) => Some(&[1]),
        _ => None,
    }
}

/// The node for a call of a looping function. `variable_positions` is what [`variables_of_loop`] gives for it.
///
/// `for(i = 1, n, f(i))` becomes `Other[1, Scope(i)[Loop[Branch[n], Branch[f(i)]]]]`. The `Other` runs its children in
/// order and has an unknown value. In the `Scope`, i is a local name with an unknown value. Bounds such as n are not
/// told from the body. Each argument in the loop is a branch of its own, since a round may skip it or leave it early.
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
            // The `i = 1` of `for(i = 1, 9, …)`. Its children are the target `i` and the value `1`. The value is
            // worked out once, before the loop.
            before_loop.extend(argument.children.pop());
            argument.children[0].add_target_names(&mut variables);
        } else if position < first_variable {
            // An argument before the variable, such as the `9` of `vector(9, i, …)`, runs once and outside the scope.
            // It is a branch because in `iferr(code, E, …)` an error may cut it short. For the other functions that
            // is only cautious.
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
/// `a = 1; if(c, return); b = 2`, the part from the `if` on becomes a branch. The reader of the tree then takes b as
/// unknown, and goes on with the next line too.
pub(super) fn with_early_end(input_line: Node) -> Node {
    let line = input_line.line;
    let mut statements =
        if input_line.kind == Kind::Sequence { input_line.children } else { vec![input_line] };
    // A `Stop` that is a whole statement starts no branch. Outside every branch, the reader takes it for the end of the
    // script, and reports an error for any later curve. That is meant for `quit` and `error(…)`. The `break` of
    // `a = 1; break; b = 2` is the same node and has the same effect, although GP would go on with the next line.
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
        // A `Stop` with an argument, such as `break(2)` or `error("…")`, may reach beyond the loop. One with none is
        // taken for a `break` or a `next` that concerns only this loop. That includes a bare `quit`: if it runs, no
        // later statement does, so the later statements are read as they would run without it.
        Kind::Stop => node.children.iter().any(|arguments| !arguments.children.is_empty()),
        _ => node.children.iter().any(may_leave_more_than_loop),
    }
}
