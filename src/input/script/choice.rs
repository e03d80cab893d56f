//! An `if` with all its blocks, and the few conditions that we decide.
//!
//! We go through a script without running it, and every block of an `if` is read as if it might run. A condition is
//! decided for one purpose only: to leave out the curves of a block that surely does not run. In
//!
//! ```text
//! p = 1009
//! if p % 4 == 3: E = EllipticCurve(GF(p), [1, 0])
//! else:          E = EllipticCurve(GF(p), [0, 1])
//! ```
//!
//! only the second curve is counted. The variables that any block assigns are still unknown after the `if`.

use super::Interpreter;
use super::numbers::{Number, Sort};
use super::value::{Unknown, Value};
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, NOT_UNDERSTOOD, Node, Operator};
use num_bigint::BigInt;
use std::slice::from_ref;

impl<'t> Interpreter<'t> {
    /// Reads an `if`. Its children are a condition, a block, a condition, a block, and so on. A last block with no
    /// condition is the `else`. The value is always unknown.
    pub(super) fn choice(&mut self, node: &'t Node) -> Value {
        let mut values = Vec::new();
        let mut earlier_condition_holds = false;
        for clause in node.children.chunks(2) {
            let (condition, block) = match clause {
                [condition, block] => (Some(condition), block),
                _ => (None, &clause[0]),
            };
            let truth = condition.and_then(|condition| self.truth_of(condition));
            values.extend(condition.map(|condition| self.evaluate(condition)));

            let first_curve = self.curves.count();
            values.push(self.evaluate(block));
            if earlier_condition_holds || truth == Some(false) {
                self.curves.mark_not_built_from(first_curve);
            }
            earlier_condition_holds |= truth == Some(true);
        }
        // The result takes the cause of an unknown part, and remembers a curve that it may stand for.
        self.blame(&values, Unknown::new(node.line, NOT_UNDERSTOOD))
    }

    /// Whether a condition holds, if it is `True`, `False`, a known integer, or one comparison of two known integers.
    fn truth_of(&mut self, condition: &'t Node) -> Option<bool> {
        // Elsewhere these words are ordinary variables.
        let truth_words = match self.setting.language {
            Language::Magma => Some(["false", "true"]),
            language => language.is_python_or_sage().then_some(["False", "True"]),
        };
        match (&condition.kind, &condition.children[..]) {
            // The condition of an `elif` is a branch, since it may not be reached. Parentheses may give a sequence.
            (Kind::Branch | Kind::Sequence, [only]) => self.truth_of(only),
            (Kind::Name(word), _) if truth_words.is_some_and(|[no, _]| word == no) => Some(false),
            (Kind::Name(word), _) if truth_words.is_some_and(|[_, yes]| word == yes) => Some(true),
            // A chain is combined from left to right, so `p % 4 == 3` is one chain, whose last operator compares.
            (Kind::Chain(operators), [left @ .., right]) => match &operators[..] {
                [of_left @ .., Operator::Compare(relation)] => {
                    let left = self.plain_integer(left, of_left)?;
                    let right = self.plain_integer(from_ref(right), &[])?;
                    Some((*relation)?.holds(left.cmp(&right)))
                }
                _ => self.is_nonzero(condition),
            },
            _ => self.is_nonzero(condition),
        }
    }

    fn is_nonzero(&mut self, expression: &'t Node) -> Option<bool> {
        Some(self.plain_integer(from_ref(expression), &[])? != BigInt::ZERO)
    }

    /// The value of these operands with these operators between them, if it is a known integer. A condition is evaluated
    /// a second time when it is read, so an operand that could have an effect, such as a call, is not evaluated here.
    fn plain_integer(&mut self, operands: &'t [Node], operators: &[Operator]) -> Option<BigInt> {
        let has_no_effect = |node: &Node| {
            matches!(
                node.kind,
                Kind::Number(_) | Kind::Name(_) | Kind::Negative | Kind::Chain(_) | Kind::Sequence
            )
        };
        if !operands.iter().flat_map(Node::walk).all(has_no_effect) {
            return None;
        }
        let (first, rest) = operands.split_first()?;
        let value = self.chain(first, operators, rest, first.line);
        // A residue or a float would be compared by other rules.
        let is_plain = |number: &&Number| matches!(number.sort, Sort::Native | Sort::Integer);
        value.number().filter(is_plain)?.integer()
    }
}
