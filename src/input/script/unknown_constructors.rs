//! Calls that may build a curve in a way that we do not know, such as `Curve(p, a, b + 4)` with the script's own class.
//!
//! A script with no call that we know, such as `EllipticCurve(…)`, is answered from its *keys*: its variables p, a, b
//! and the like. That would be the wrong curve for the call above. So such a call is recorded as a *refused* curve: one
//! for which the user gets an error.
//!
//! Its [`Standing`] says how sure we are that the call builds a curve. The error of a `Sure` one is always shown. A
//! `Doubtful` one gets only a note if the script also has a sure curve.

use super::Interpreter;
use super::calls::Arguments;
use super::curves::Standing;
use super::keys::parameter_named;
use super::library;
use super::value::{Value, shown};
use crate::input::Key;
use crate::input::error::{ErrorKind, InputError};
use crate::input::syntax::tree::Node;

impl Interpreter<'_> {
    /// Looks at a call that has built no curve that we can see, in case it is meant to. It records the named arguments
    /// as keys if they describe a curve, and adds a refused curve if the call looks like a constructor.
    ///
    /// `name` is the word before the parenthesis. `callee` is the function, or the owner of the method. `arguments` has
    /// the values of the arguments, and `nodes` has their syntax trees.
    pub(super) fn note_unknown_constructor(
        &mut self,
        name: &str,
        callee: &Value,
        arguments: &Arguments,
        nodes: &[Node],
    ) {
        // `F(2)`, `E(0, 1)` and the methods of rings and curves do not build a curve from keys.
        if matches!(callee, Value::Ring(_) | Value::Polynomials(..) | Value::Curve(_)) {
            return;
        }
        // The named arguments of `Curve(p=97, a=2, b=3)` are keys. Those of `d.update(b=3)` are recorded by our caller.
        if name != "update" {
            let is_update = false;
            self.mention_group(&arguments.named, is_update, arguments.line);
        }
        if let Some(standing) = self.standing_of_call(name, arguments, nodes) {
            let message = format!(
                "{} is not a constructor that we know here: write EllipticCurve(GF(p), [a, b]), or give p, a and b alone",
                shown(name)
            );
            let error = InputError::new(ErrorKind::Unsupported, message);
            self.add_refused(arguments.line, error, standing);
        }
    }

    /// How sure it is that the call builds a curve which we cannot read. `None` if we need not think so.
    fn standing_of_call(
        &self,
        name: &str,
        arguments: &Arguments,
        nodes: &[Node],
    ) -> Option<Standing> {
        // As in Sage's `EllipticCurve_from_cubic(…)`, which we do not read, or in `lib.EllipticCurve(…)` for an unknown
        // `lib`. A script that defines its own `EllipticCurve` does not count as having that constructor.
        let is_surely_curve = library::is_other_constructor(name)
            || self.setting.has_constructor && library::is_constructor(name);
        if is_surely_curve {
            return Some(Standing::Sure);
        }
        // A name such as `MyCurve` or `ECC`, or the script's own `EllipticCurve`.
        let has_name_of_constructor =
            library::is_named_as_constructor(name) || library::is_constructor(name);
        // Inside a function that is being read for a call, the values are that call's and not the script's keys.
        if !has_name_of_constructor || self.frame.is_followed || passes_keys_unchanged(nodes) {
            return None;
        }
        // Two known values or a ring are enough, wherever the call stands: `Curve(97, 2, 3)` or `Curve(GF(p), c)`.
        // A number with a `letter` is not known: it has a name in it that the script has not assigned.
        let positional = &arguments.positional;
        let is_list_or_constant = |value: &&Value| {
            matches!(value, Value::List(_))
                || value.number().is_some_and(|number| number.letter.is_none())
        };
        let has_known_values = positional.iter().filter(is_list_or_constant).count() > 1
            || positional.iter().any(|value| matches!(value, Value::Ring(_)));
        // Outside any function or class, where `place.function` is 0, even unknown arguments such as those of
        // `Curve(f(), g())` are likely a curve's.
        let is_top_level_call = self.frame.place.function == 0 && positional.len() > 1;
        (has_known_values || is_top_level_call).then_some(Standing::Doubtful)
    }
}

/// Whether the arguments are the keys themselves, as in `Curve(p, a, b)`, `Curve(a, d, p)` or `Curve(a, b)`. The call
/// is then taken to build the same curve as the keys give. It needs a directly before b (or d, the second coefficient
/// of an Edwards curve), and either p somewhere or no further argument.
fn passes_keys_unchanged(arguments: &[Node]) -> bool {
    let keys: Vec<Option<Key>> =
        arguments.iter().map(|argument| parameter_named(argument.name()?)).collect();
    let has_coefficients =
        keys.windows(2).any(|pair| matches!(pair, [Some(Key::A), Some(Key::B | Key::D)]));
    has_coefficients && (keys.contains(&Some(Key::P)) || keys.len() == 2)
}
