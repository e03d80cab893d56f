//! Loops. A *round* is one run of a loop's body.
//!
//! A `for` over a short, known list is *unrolled*: each round is read with its own values. So
//! `for b in [5, 9]: EllipticCurve(GF(p), [2, b])` gives two curves.
//!
//! We do not run the script, so in any other loop we do not know the rounds. Its body is read as a *branch*: a block
//! that may or may not run, after which the names that it assigns are *unknown*. A curve in it can then be read only
//! if it is the same in every round. Otherwise it is *refused*, which means that the user gets an error for it.
//!
//! A list *escapes* when it goes to code that we cannot see, as in `shuffle(c)`. That code may change it at any time,
//! so the list is unknown from then on, and `memory.members` gives `None` for it.
//!
//! A *constructor* is a function that builds a curve, such as `EllipticCurve`. A *key* is a name that describes a
//! curve, such as `p` or `b`, and a *mention* is the record of an assignment to a key or of a constructor's call.

use super::Interpreter;
use super::value::Value;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node};

/// The most rounds that are unrolled, in all the loops of a script together.
const MOST_ROUNDS: usize = 2000;

/// Where a statement stands with regard to unrolled loops.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Round {
    /// It is in no unrolled loop.
    #[default]
    Outside,
    /// It is in an unrolled loop, and every round runs it.
    Unconditional,
    /// It is in an unrolled loop, and some rounds may skip it, as in `for b in range(9): if is_good(b): …`.
    /// A curve here is refused. We do not work out conditions, so we would also answer for the rounds that skip it.
    Conditional,
}

/// The value of any loop. Only a comprehension has one that a script can use, and we do not build its list.
///
/// An unknown value can remember the curve that it was computed from. That curve is refused if the value seems to
/// replace it, as in `E = f(EllipticCurve(…))`. This value remembers none, so that the curves of
/// `Es = [EllipticCurve(…) for …]` are answered.
fn value_of_loop(line: u32) -> Value {
    Value::unknown(line, NOT_UNDERSTOOD)
}

impl<'t> Interpreter<'t> {
    /// Python's `for target in source: body`.
    pub(super) fn for_each(&mut self, node: &'t Node) -> Value {
        let line = node.line;
        // The parser always gives these three children. The second is `target = <unknown>`, so that it and the body
        // together are one round with an unknown member. Its own first child is the target.
        let [source, assignment_of_unknown, body] = &node.children[..] else {
            return value_of_loop(line);
        };
        // A call such as `primes(9)` gives an iterator, which is empty once it has been gone through. The flag tells
        // the call that its result is used only here, and so may be taken for a list.
        let was_iterated_at_once = self.frame.is_iterated_at_once;
        self.frame.is_iterated_at_once = source.kind == Kind::Call;
        let list = self.evaluate(source);
        self.frame.is_iterated_at_once = was_iterated_at_once;

        // Unrolling serves to find the curve of each round, so it is done only if the script has a constructor. With a
        // `break` or the like, we could not tell which rounds run.
        if let Some(rounds) = self.memory.members(&list).map(<[Value]>::len)
            && self.unrolled_rounds + rounds <= MOST_ROUNDS
            && self.setting.has_constructor
            && self.pay_for_search(body)
            && !may_end_early(body)
        {
            let target = &assignment_of_unknown.children[0];
            self.unroll(target, &list, rounds, body);
            let is_list_still_known = self.memory.members(&list).is_some();
            if is_list_still_known {
                return value_of_loop(line);
            }
            // The body may have changed the list, as with `append`. The rounds so far stand, and any number may follow.
        }
        // The body gets the members through a target that is unknown to us, so we will not see what it does to them.
        self.memory.escape_members(&list, line);
        let assignment_and_body = &node.children[1..];
        self.loop_of_unknown_rounds(assignment_and_body, line)
    }

    /// Pays for the search of [`may_end_early`] through the body, from the budget that limits the work on a script.
    /// Returns false if too little is left for such optional work.
    fn pay_for_search(&mut self, body: &Node) -> bool {
        !self.calculator.is_low() && self.calculator.spend_on_steps(body.walk().count()).is_ok()
    }

    /// Reads the body once for each of the list's `rounds` members. It stops as soon as the list is no longer known.
    fn unroll(&mut self, target: &'t Node, list: &Value, rounds: usize, body: &'t Node) {
        self.unrolled_rounds += rounds;
        let outer_round = self.frame.round;
        // Inside another unrolled loop, the state stays as it is: what some outer rounds skip is still conditional.
        if outer_round == Round::Outside {
            self.frame.round = Round::Unconditional;
        }
        for round in 0..rounds {
            let Some(members) = self.memory.members(list) else { break };
            self.assign(target, members[round].clone());
            self.evaluate(body);
        }
        self.frame.round = outer_round;
    }

    /// Reads a loop that may run any number of times, in up to three passes through its body:
    ///
    /// 1. The first pass finds the names that the loop assigns, and leaves them unknown.
    /// 2. The second starts with those names unknown, and so finds the lists that later rounds could change. If the
    ///    body is `f(c); f = shuffle` and f was `print` before, only this pass lets c escape. It is needed if the body
    ///    assigns a name from outside it, or builds a curve.
    /// 3. The third sees only values that hold in every round. It is needed only if the body builds a curve.
    ///
    /// Each pass adds its curves and mentions anew. The curves of all passes but the last are withdrawn, and so never
    /// answered.
    pub(super) fn loop_of_unknown_rounds(&mut self, body: &'t [Node], line: u32) -> Value {
        for pass in 1.. {
            let first_curve = self.curves.count();
            let first_mention = self.mentions.len();
            let has_written = self.run_branch(body, line, "a loop changes it").has_written;
            let has_built_curve = self.curves.count() > first_curve;
            let passes_needed = if has_built_curve {
                3
            } else if has_written {
                2
            } else {
                1
            };
            let is_last_pass = pass >= passes_needed;

            let keeps_mentions = if self.setting.has_constructor {
                // The mentions go with the curves, which are those of the last pass.
                is_last_pass
            } else {
                // With no constructor, the keys give the curve. At its end, a pass mentions as unknown each key that it
                // has assigned and that had a value before it. In the first pass, those are the keys from before the
                // loop. In a later one they include the loop's own variables, such as the b of `for b in …`, which
                // would pass for a key of the script. So the last pass's mentions are dropped, unless it is the first.
                pass == 1 || !is_last_pass
            };
            if !keeps_mentions {
                self.mentions.truncate(first_mention);
            }
            if is_last_pass {
                break;
            }
            self.curves.withdraw_from(first_curve);
        }
        value_of_loop(line)
    }
}

/// Whether the body has a `break`, a `continue`, a `raise` or a `return` anywhere in it.
fn may_end_early(body: &Node) -> bool {
    body.walk().any(|node| matches!(node.kind, Kind::Stop | Kind::Return))
}
