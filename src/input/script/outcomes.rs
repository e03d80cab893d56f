//! The last step of reading a script: which of its curves are answered, and the [`Description`] of each.
//!
//! The reading has left a table of all the curves that the script builds. An entry has the curve's equation, or an
//! error if the curve is *refused*. It also has every name that the curve has had, each with the number of the outermost
//! scope in which it had that name. `flags` is what the command line says about the curve, as with `--p`.
//!
//! A curve that is made by a change of field, as in `E.base_extend(K)` or `E.reduction(p)`, is a *child*, and E is its
//! *parent*. Only one of the two is answered:
//!
//! | After `E = EllipticCurve(…)` | The answer is for |
//! | --- | --- |
//! | `E = E.base_extend(K)` | The child, which has taken the parent's name |
//! | `C = E.base_extend(K)` | The parent, with a note that the child is left out |
//! | `if big: E = E.base_extend(K)` | Neither: it is an error, since either may be meant |
//! | `E.reduction(p)`, for E over Q | The child, unless the command asks for a curve over Q |
//!
//! Scopes are numbered in the order in which they are opened, so an outer scope has the smaller number.

use super::Interpreter;
use super::curves::{Curve, Curves, Equation, Standing};
use super::findings::{Findings, Outcome};
use super::numbers::Number;
use super::value::{Unknown, shown};
use crate::input::error::{Result, refuse};
use crate::input::number::{self, Rational, X, Z};
use crate::input::{Description, Key};
use std::collections::{BTreeSet, HashSet};

/// Whether a child is meant instead of its parent, which is over a finite field. It is if the parent has no name, or
/// if the child has taken one of the parent's names.
fn takes_over(child: &Curve, parent: &Curve) -> bool {
    // The child must have the name in the parent's scope or an outer one. In `def up(E): E = E.base_extend(K)`, the
    // function's E is another variable than its caller's E, which still holds the parent.
    let was_name_of_parent = |(name, child_scope)| {
        parent.names.get(name).is_some_and(|parent_scope| child_scope <= parent_scope)
    };
    parent.names.is_empty() || child.names.iter().any(was_name_of_parent)
}

/// Whether the script may go on using a parent, although its child [takes over](takes_over).
fn stays_in_use(parent: &Curve, child: &Curve) -> bool {
    let outermost_of_child = child.names.values().min();
    // After `C = E; C = C.base_extend(K)` the parent still has the name E. A name in a scope further in than all the
    // child's names, such as a local name of the function that built the parent, does not count.
    let remains_with_parent = |(name, scope)| {
        !child.names.contains_key(name)
            && outermost_of_child.is_some_and(|outermost| scope <= outermost)
    };
    // `may_outlive_name` is set after `all = [E]`, and after a branch that may or may not have assigned E anew.
    parent.may_outlive_name || parent.names.iter().any(remains_with_parent)
}

/// Chooses between each child and its parent, and returns for each curve whether it is wanted. Where the choice is not
/// plain, the child is wanted and its equation becomes an error. The lines that need a note are added to `left_out`.
fn choose_wanted(
    curves: &mut [Curve],
    flags: &Description,
    left_out: &mut BTreeSet<u32>,
) -> Vec<bool> {
    // A curve is a candidate unless it loses to its parent or is withdrawn. (A loop's body may be read several times,
    // and the curves of all passes but the last are withdrawn.) A child of its own may still replace a candidate.
    let mut is_candidate: Vec<bool> =
        curves.iter().map(|curve| curve.standing != Standing::Withdrawn).collect();
    let mut is_replaced = vec![false; curves.len()];
    // A parent always comes before its children.
    for index in 0..curves.len() {
        let child = &curves[index];
        let Some(parent_index) = child.parent.filter(|_| is_candidate[index]) else { continue };
        let parent = &curves[parent_index];
        let parent_is_over_q =
            parent.equation.as_ref().is_ok_and(|equation| equation.field.is_none());
        let child_is_meant = if parent_is_over_q {
            // A command such as `schoof traces` wants the curve over Q, and sets `is_over_q`. And if the prime of
            // `E.reduction(p)` is unknown, so that the child is refused, a field from `--p` is used with the parent.
            let parent_is_meant = flags.is_over_q || flags.has_field() && child.equation.is_err();
            !parent_is_meant
        } else {
            takes_over(child, parent)
        };
        let child_wins = is_candidate[parent_index] && child_is_meant;
        is_candidate[index] = child_wins;
        is_replaced[parent_index] |= child_wins;

        // The note and the errors below are only for a choice between two curves over finite fields.
        if parent_is_over_q {
            continue;
        }
        if !child_wins {
            left_out.insert(child.line);
        } else if let Err(error) = &parent.equation {
            // The parent may have been refused only after the child was made, so the child takes its error now.
            curves[index].equation = Err(error.clone());
        } else if child.equation.is_ok() && stays_in_use(parent, child) {
            curves[index].equation = refuse!(
                Ambiguous,
                "the curve of line {} goes to another field here, and may still be used over its own: keep only the one that you want",
                parent.line
            );
        }
    }
    (0..curves.len()).map(|index| is_candidate[index] && !is_replaced[index]).collect()
}

fn has_sure(curves: &[Curve]) -> bool {
    curves.iter().any(|curve| curve.standing == Standing::Sure)
}

/// Withdraws the curves that the script writes down and does not build, if it has a better one. The lines that need a
/// note are added to `left_out`.
fn settle_unbuilt(curves: &mut [Curve], left_out: &mut BTreeSet<u32>) {
    let builds_a_curve = has_sure(curves);
    for curve in curves.iter_mut().filter(|curve| curve.standing == Standing::OnlyDefined) {
        if builds_a_curve {
            left_out.insert(curve.line);
            curve.standing = Standing::Withdrawn;
        } else {
            curve.standing = Standing::Sure;
        }
    }
    if has_sure(curves) {
        for curve in curves.iter_mut().filter(|curve| curve.standing == Standing::NotBuilt) {
            curve.standing = Standing::Withdrawn;
        }
    }
}

impl Interpreter<'_> {
    /// Ends the reading, and decides what becomes of each curve.
    pub(super) fn into_findings(mut self) -> Findings {
        self.refuse_unseen_curves();
        let Curves { mut table, mut left_out, .. } = std::mem::take(&mut self.curves);
        // This comes first, so that after `if False: E = E.base_extend(K)` the child does not replace its parent.
        settle_unbuilt(&mut table, &mut left_out);
        let has_sure_curve = has_sure(&table);
        let is_wanted = choose_wanted(&mut table, self.setting.flags, &mut left_out);
        let mut outcomes = Vec::new();
        let mut answered = HashSet::new();
        for (index, curve) in table.iter().enumerate() {
            // A curve that is not `Sure` may not be meant, like one that cannot be read in a function that nothing
            // calls. Its error is shown only if the script has no sure curve. Otherwise a `Doubtful` one gets a note.
            let is_passed_over = has_sure_curve && curve.standing != Standing::Sure;
            if is_passed_over && curve.standing == Standing::Doubtful {
                left_out.insert(curve.line);
            }
            // Every curve gets an outcome, so that the indices stay those of the table. `None` means no answer.
            let mut outcome = Outcome { line: curve.line, description: None };
            if is_wanted[index] && !is_passed_over {
                let description = match &curve.equation {
                    Ok(equation) => self.description(equation),
                    Err(error) => Err(error.clone()),
                };
                // One line may give the same curve twice, as when its function is called twice alike. A child counts
                // under its parent's line. So GP's `ellap(E, 7)` and `ellcard(E, 7)`, which each make the child of E
                // over F_7, are one curve even on different lines.
                let line = curve.parent.map_or(curve.line, |parent| table[parent].line);
                let texts = match &description {
                    Ok(description) => {
                        Ok(Key::ALL.map(|key| description.get(key).map(String::from)))
                    }
                    Err(error) => Err(error.to_string()),
                };
                let is_new = answered.insert((line, texts));
                if is_new {
                    outcome.description = Some(description);
                }
            }
            outcomes.push(outcome);
        }
        Findings { curves: outcomes, left_out, mentions: self.mentions }
    }

    /// Adds a refused curve for each way in which the script may build curves that we have not seen.
    fn refuse_unseen_curves(&mut self) {
        // As in `map(EllipticCurve, lists)`.
        if let Some(line) = self.memory.escaped_constructor {
            let why = Unknown::new(line, "the constructor is handed on, and not called");
            self.refuse_curve(line, &why);
        }
        // The budget of work ran out before the end of the script. All names became unknown then, if not before, and
        // `doubt` has the cause and the line of that.
        if self.curves.has_given_up
            && let Some(why) = self.memory.doubt().cloned()
        {
            self.refuse_curve(why.line, &why);
        }
    }

    /// The equation in the form that flags would give it: the field as for `--p`, `--q` and `--modulus`, and the list
    /// of coefficients as for `--ainvs`.
    ///
    /// A coefficient may be a polynomial in the *generators* of an extension field, such as z after `F.<z> = GF(49)`.
    /// A generator is a root of the field's *modulus*, so such a coefficient has no meaning if we do not know that.
    pub(super) fn description(&self, equation: &Equation) -> Result<Description> {
        let Equation { field, coefficients } = equation;
        let flags = self.setting.flags;
        let values: Vec<Rational> = coefficients
            .iter()
            .map(|coefficient| self.value_of_coefficient(coefficient, equation))
            .collect::<Result<_>>()?;
        let uses_generator = values.iter().any(|value| !value.is_constant());
        let generators = field.as_ref().map(|field| field.letters()).unwrap_or_default();
        let mut description = match field {
            Some(field) if uses_generator && !field.has_known_modulus() => {
                return refuse!(
                    Unsupported,
                    "the curve needs {}, the generator of a field whose modulus each system chooses in its own way: write that modulus out",
                    shown(&generators[0])
                );
            }
            Some(field) => field.description(uses_generator, flags.hex),
            // The script names no finite field, so the description has none, and that of the flags applies.
            None if flags.has_field() => Description::new(),
            None => {
                return refuse!(
                    Missing,
                    "this curve is over Q: give it a finite field, or use --p"
                );
            }
        };
        let mut texts = Vec::new();
        for (value, coefficient) in values.iter().zip(coefficients) {
            // The name in the coefficient that the script has not assigned, if there is one.
            let letter = coefficient.letter.as_deref().unwrap_or_default();
            texts.push(number::write(value, &generators, letter, flags.hex));
        }
        let text = format!("[{}]", texts.join(","));
        if field.is_none() && uses_generator {
            // The generator is one of the field that the flags give, so the text is evaluated later, in that field.
            // In the other case the values are final, and are stored beside the text.
            description.set(Key::Ainvs, text);
        } else {
            description.set_with_values(Key::Ainvs, text, values);
        }
        Ok(description)
    }

    /// The value of one of the equation's coefficients, as a quotient of two polynomials. If it has a name in it that
    /// the script has not assigned (its `letter`), it is an error unless that name can mean a generator of the field.
    fn value_of_coefficient(&self, coefficient: &Number, equation: &Equation) -> Result<Rational> {
        let Some(unassigned) = &coefficient.letter else { return Ok(coefficient.rational()) };
        match &equation.field {
            // Sage's `GF(49, 'z')` does not assign z, but nothing else can be meant. A polynomial has its variables at
            // fixed indices: X for the unassigned name, and Z for the generator. So we put the second for the first.
            Some(field) if field.has_letter(unassigned) => {
                Ok(coefficient.rational().with_letter_moved(X, Z))
            }
            // `EllipticCurve([z, 1])`, where `--modulus` or `--q` gives the field.
            None if self.setting.flags.may_have_letters() => Ok(coefficient.rational()),
            _ => Err(Number::unassigned(unassigned)),
        }
    }
}
