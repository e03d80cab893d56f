//! Loops: those whose rounds we can go through one by one, and all the others.

use super::Interpreter;
use super::value::Value;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node};

/// The most rounds that are read one by one, in all the loops of a script together.
const MOST_ROUNDS: usize = 2000;

/// Whether we are in a loop whose rounds are read one by one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Round {
    #[default]
    Outside,
    Straight,
    /// We are in a part that some rounds may skip. A search would get an answer for each curve that it passes over, so no curve is read here.
    Conditional,
}

impl<'t> Interpreter<'t> {
    /// Python's `for`. Over a short list that is known, each round is read with its own values.
    pub(super) fn for_each(&mut self, node: &'t Node) -> Value {
        let line = node.line;
        let [source, forget_target, body] = &node.children[..] else {
            return Value::unknown(line, NOT_UNDERSTOOD);
        };
        let was_consumed =
            std::mem::replace(&mut self.frame.is_consumed, source.kind == Kind::Call);
        let list = self.evaluate(source);
        self.frame.is_consumed = was_consumed;
        if let Some(count) = self.memory.members(&list).map(<[Value]>::len)
            && self.rounds + count <= MOST_ROUNDS
            && self.setting.has_constructor
            && self.is_straight(body)
        {
            self.rounds += count;
            let outer = self.frame.round;
            self.frame.round = outer.max(Round::Straight);
            // The body may change the list, which is then no longer known.
            for round in 0..count {
                let Some(members) = self.memory.members(&list) else { break };
                self.assign(&forget_target.children[0], members[round].clone());
                self.evaluate(body);
            }
            self.frame.round = outer;
            if self.memory.members(&list).is_some() {
                return Value::unknown(line, NOT_UNDERSTOOD);
            }
        }
        self.memory.escape_members(&list, line);
        self.repeatedly(&node.children[1..], line)
    }

    /// Whether every round runs the body to its end.
    fn is_straight(&mut self, body: &Node) -> bool {
        let is_paid = !self.calculator.is_low()
            && self.calculator.spend_on_steps(body.walk().count()).is_ok();
        is_paid && !body.walk().any(|node| matches!(node.kind, Kind::Stop | Kind::Return))
    }

    /// A first pass finds the names that the loop assigns. A second, with those unknown, finds all that escapes.
    /// Only then are the values those of every round, so a loop that builds a curve gets a third.
    pub(super) fn repeatedly(&mut self, body: &'t [Node], line: u32) -> Value {
        let first_mention = self.mentions.len();
        let mut passes = 0;
        loop {
            let first_curve = self.curves.count();
            let kept_mentions = self.mentions.len();
            let (_, has_written) = self.run_branch(body, line, "a loop changes it");
            passes += 1;
            let has_built = self.curves.count() > first_curve;
            let needs_another_pass = has_built && passes < 3 || has_written && passes < 2;
            if !needs_another_pass {
                // The keys of the first pass say which names the loop has changed.
                if passes > 1 && !self.setting.has_constructor {
                    self.mentions.truncate(kept_mentions);
                }
                // It is a list of whatever the rounds make, and no curve that is made from another.
                return Value::unknown(line, NOT_UNDERSTOOD);
            }
            self.curves.withdraw_from(first_curve);
            if self.setting.has_constructor {
                self.mentions.truncate(first_mention);
            }
        }
    }
}
