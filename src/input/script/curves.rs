//! The table of the curves that a script builds, with the names that it gives them.
//!
//! We go through the script without running it, and a value that we cannot work out is *unknown*. Each curve gets an
//! entry, even one whose equation we cannot tell. Such a curve is *refused*: its entry holds an error, which the user
//! gets in place of an answer. A [`Value::Curve`] is an index into the table. Which entries are answered is decided at
//! the end, in `outcomes`.
//!
//! The names show which curve the user means. `E.quadratic_twist()` makes another curve from E, its *twist*, which we
//! do not work out. After `T = E.quadratic_twist()` we still answer for E, with a note that another curve is left out.
//! After `E = E.quadratic_twist()` the user means the twist, so E is refused. To see this, an unknown value remembers
//! its *origin*: the index of the curve that it was computed from.

use super::Interpreter;
use super::fields::Field;
use super::library::makes_another_curve;
use super::loops::Round;
use super::numbers::Number;
use super::value::{Ring, Unknown, Value};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::syntax::tree::{Kind, Node};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// A Weierstrass equation, and the field that it is over.
#[derive(Clone)]
pub(super) struct Equation {
    /// The finite field, or `None` if the curve is over the rational numbers Q.
    pub field: Option<Arc<Field>>,
    /// Either `[a, b]` for y² = x³ + ax + b, or `[a₁, a₂, a₃, a₄, a₆]` for y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆.
    pub coefficients: Vec<Number>,
}

/// The equation with these coefficients, each taken into the field. With no field, it is over Q.
pub(super) fn over(coefficients: &[Number], field: Option<Arc<Field>>) -> Result<Equation> {
    let convert = |coefficient: &Number| match &field {
        Some(field) => coefficient.in_field(field),
        None if coefficient.field().is_some() => {
            refuse!(Conflict, "it lies in a finite field, and the curve is over Q")
        }
        None => coefficient.check_exact().map(|()| coefficient.clone()),
    };
    let advise = |error: InputError| {
        error.reworded(format!(
            "a coefficient has no value in the curve's field, since {error}: write its value"
        ))
    };
    let coefficients = coefficients.iter().map(convert).collect::<Result<_>>().map_err(advise)?;
    Ok(Equation { field, coefficients })
}

/// One entry of the table.
pub(super) struct Curve {
    pub line: u32,
    /// The equation, or why the curve is refused.
    pub equation: Result<Equation>,
    /// Each name that it has ever been given, with the number of the outermost scope in which it has had that name.
    /// Scopes are numbered in the order in which they are opened, so an outer scope has the smaller number.
    pub names: HashMap<String, usize>,
    /// The script may still use it after its name has gone to another curve. That is so for E after `all = [E]`, and
    /// after `if big: E = E.base_extend(K)`.
    pub may_outlive_name: bool,
    /// The curve that it was made from by a change of field, such as E for `E.base_extend(K)` or `E.reduction(p)`.
    pub parent: Option<usize>,
    pub standing: Standing,
}

/// How sure we are that the user means a curve. A script that has a [`Sure`](Self::Sure) curve gets no answer and no
/// error for the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// The usual case: the script builds the curve, or may.
    Sure,
    /// The curve cannot be read, and stands in a function that nothing calls. It is passed over in silence.
    NeverCalled,
    /// The curve cannot be read, and may not be meant. It comes from a call that only looks like a constructor, such as
    /// `MyCurve(97, 2, 3)`, or from a function that we see no call of, but that unseen code could call. It is passed
    /// over with a note.
    Doubtful,
    /// The curve stands in a block that surely does not run, such as that of `if False:`. Beside a sure curve it is
    /// withdrawn. Otherwise it is all that the user can mean, and is answered.
    NotBuilt,
    /// The curve can be read, and stands in a function that nothing calls. Beside a sure curve it is left out, with a
    /// note. Otherwise the user must mean to call the function, and the curve becomes sure.
    OnlyDefined,
    /// The body of a loop may be read several times, and each pass adds its curves again. This entry is from a pass
    /// before the last. It is never answered.
    Withdrawn,
}

#[derive(Default)]
pub(super) struct Curves {
    /// In the order in which they are built.
    pub table: Vec<Curve>,
    /// The lines that make a further curve which is not answered, such as `T = E.quadratic_twist()`. The user gets a
    /// note for each.
    pub left_out: BTreeSet<u32>,
    /// Once this is set, each curve that the script goes on to build is refused with this error. A statement such as
    /// `exit()` at the top level sets it.
    pub barrier: Option<InputError>,
    /// The reading of a script has a budget of work. It ran out before the end, so the table may lack curves.
    pub has_given_up: bool,
}

/// Whether a variable of this name is meant to hold a curve, as `E`, `E2` and `my_curve` are.
fn is_named_as_curve(name: &str) -> bool {
    name.starts_with('E') || name == "e" || name.to_lowercase().contains("curve")
}

fn made_from_another(line: u32) -> InputError {
    let message = format!(
        "line {line} makes another curve from this one, in a way that is not followed: give that curve's own coefficients"
    );
    InputError::new(ErrorKind::Unsupported, message)
}

impl Curves {
    pub fn count(&self) -> usize {
        self.table.len()
    }

    /// Withdraws the curve at index `first`, and all later ones.
    pub fn withdraw_from(&mut self, first: usize) {
        for curve in &mut self.table[first..] {
            curve.standing = Standing::Withdrawn;
        }
    }

    /// Notes that the script builds neither the curve at index `first` nor any later one in the table so far.
    pub fn mark_not_built_from(&mut self, first: usize) {
        for curve in &mut self.table[first..] {
            if matches!(curve.standing, Standing::Sure | Standing::OnlyDefined) {
                curve.standing = Standing::NotBuilt;
            }
        }
    }

    /// The field that a curve is over. `None` if the curve is refused.
    pub fn ring_of(&self, index: usize) -> Option<Ring> {
        let equation = self.table[index].equation.as_ref().ok()?;
        Some(equation.field.clone().map_or(Ring::Rationals, Ring::Finite))
    }

    /// Notes that the script may go on using the curves among these values, whatever becomes of their names.
    pub fn note_kept<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) {
        for value in values {
            if let Value::Curve(index) = *value {
                self.table[index].may_outlive_name = true;
            }
        }
    }

    /// Gives a curve a name. The nameless changes of field that led to it get the name too: in
    /// `E = E.change_ring(F).base_extend(K)`, the name E passes through the curve over F to the curve over K.
    fn add_name(&mut self, mut index: usize, scope: usize, name: &str) {
        let is_nameless_step = |curve: &Curve| curve.names.is_empty() && curve.parent.is_some();
        loop {
            let outermost = self.table[index].names.entry(name.into()).or_insert(scope);
            *outermost = scope.min(*outermost);
            match self.table[index].parent {
                Some(parent) if is_nameless_step(&self.table[parent]) => index = parent,
                _ => return,
            }
        }
    }

    /// Notes that this line makes another curve from `source`, in a way that we do not work out, such as a twist.
    /// A source with no name is refused. Any other curve, or a value that comes from one, only gets the line a note.
    pub fn note_made_from(&mut self, source: &Value, line: u32) {
        match *source {
            // In `EllipticCurve(…).quadratic_twist()`, the user wants only the twist.
            Value::Curve(index) if self.table[index].names.is_empty() => {
                self.table[index].equation = Err(made_from_another(line))
            }
            Value::Curve(_) | Value::Unknown(Unknown { origin: Some(_), .. }) => {
                self.left_out.insert(line);
            }
            _ => {}
        }
    }
}

impl Interpreter<'_> {
    /// Adds a curve to the table, and returns the value that stands for it. The arguments become the fields of the
    /// [`Curve`], but the place in the script may turn `equation` into an error, or lower the `standing`.
    pub(super) fn add_curve(
        &mut self,
        line: u32,
        equation: Result<Equation>,
        parent: Option<usize>,
        mut standing: Standing,
    ) -> Value {
        const STEPS_PER_CURVE: usize = 20;
        let equation = self.check_position(equation);
        // `frame.unfollowed` is set while we read a function without a call of it. If nothing seems to call that
        // function, its `standing_of_refused` is `NeverCalled` or `Doubtful`, and a refused curve gets that standing.
        // A curve that can be read is only defined, if nothing can call the function.
        if equation.is_err()
            && let Some(function) = self.frame.unfollowed
        {
            standing = function.standing_of_refused.unwrap_or(standing);
        } else if let Some(function) = self.frame.unfollowed
            && function.standing_of_refused == Some(Standing::NeverCalled)
        {
            standing = Standing::OnlyDefined;
        }
        // The curve is recorded even if the budget has no room for it.
        _ = self.calculator.spend_on_steps(STEPS_PER_CURVE);
        let index = self.curves.count();
        self.curves.table.push(Curve {
            line,
            equation,
            names: HashMap::new(),
            may_outlive_name: false,
            parent,
            standing,
        });
        // This records where the curve stands among assignments such as `order = 100`, to match them with it later.
        self.mention_curve(index, line);
        Value::Curve(index)
    }

    /// Refuses a curve because of where it stands: after a barrier, or where some rounds of a loop may skip it.
    fn check_position(&self, equation: Result<Equation>) -> Result<Equation> {
        // A function with no known call is read after all else, but it may well run before the barrier.
        let is_read_in_order = self.frame.unfollowed.is_none();
        if is_read_in_order && let Some(barrier) = &self.curves.barrier {
            return Err(barrier.clone());
        }
        // As in `for b in range(9): if is_good(b): EllipticCurve(…)`. We do not work out conditions, so we cannot tell
        // which values of b give a curve.
        if equation.is_ok() && self.frame.round == Round::Conditional {
            return refuse!(
                Unsupported,
                "a loop builds this curve only in some of its rounds: list the curves that you want"
            );
        }
        equation
    }

    pub(super) fn add_refused(&mut self, line: u32, error: InputError, standing: Standing) {
        self.add_curve(line, Err(error), None, standing);
    }

    /// Adds a refused curve for a line that we cannot evaluate, such as one that does not parse. `why` has the cause,
    /// and the line on which that arose.
    pub(super) fn refuse_curve(&mut self, line: u32, why: &Unknown) {
        let message = format!(
            "the curve cannot be read, since on line {} {}: correct that line",
            why.line, why.cause
        );
        self.add_refused(line, why.cause.reworded(message), Standing::Sure);
    }

    /// Notes that the budget of work is spent. What goes unread could assign any name, so none is known any more.
    pub(super) fn give_up(&mut self, why: &Unknown) {
        if !self.curves.has_given_up {
            self.curves.has_given_up = true;
            self.memory.lose_for_good(why.clone());
        }
    }

    /// The index of the curve that a value is, is a point of, or was computed from. For a list that is no point, it is
    /// the origin of the first unknown value among its first few members.
    pub(super) fn origin_of(&self, value: &Value) -> Option<usize> {
        match value {
            Value::Curve(index) => Some(*index),
            _ => self.memory.curve_of_point(value).or_else(|| self.unknown_in(value)?.origin),
        }
    }

    /// Notes what `name = value` means for the curves, where the name belongs to `scope`. If the value is a curve, that
    /// gains the name. If it is unknown and takes the place of its origin, the origin is refused.
    pub(super) fn name_curve(&mut self, scope: usize, name: &str, value: &Value, line: u32) {
        match *value {
            Value::Curve(index) => self.curves.add_name(index, scope, name),
            Value::Unknown(Unknown { origin: Some(index), .. }) => {
                let origin = &mut self.curves.table[index];
                // As in `E = step(E)`.
                let takes_its_name = origin.names.contains_key(name);
                // As in `E = step(EllipticCurve(…))`.
                let is_meant_instead = origin.names.is_empty() && is_named_as_curve(name);
                if takes_its_name || is_meant_instead {
                    if origin.equation.is_ok() {
                        origin.equation = Err(made_from_another(line));
                    }
                    // The error makes a note on this line needless.
                    self.curves.left_out.remove(&line);
                }
            }
            _ => {}
        }
    }

    /// Catches `E = ….quadratic_twist()` where we have lost track of the curve on the right, so that the value has no
    /// origin for [`Self::name_curve`] to refuse. A new refused curve is added instead.
    ///
    /// It is called for every assignment, before the name gets its value. `targets` are the left sides (`a = b = 1` has
    /// two), `source` is the tree of the right side, and `value` is its value.
    pub(super) fn note_unseen_curve(&mut self, targets: &[Node], source: &Node, value: &Value) {
        let [target] = targets else { return };
        let Value::Unknown(Unknown { origin: None, .. }) = value else { return };
        let Some(name) = target.name().filter(|name| is_named_as_curve(name)) else { return };
        // The test is on the spelling of a function's or a method's name: it has a part such as "twist" or "isogen".
        let makes_another = |node: &Node| match &node.kind {
            Kind::Name(word) | Kind::Member(word) => makes_another_curve(word),
            _ => false,
        };
        // As in `E = box.curve.quadratic_twist()`, where E has been a curve until now.
        let was_curve =
            matches!(self.memory.seen_from(self.frame.scope, name), Some(Value::Curve(_)));
        // As in `E = E.quadratic_twist()`, where we have not seen E built.
        let uses_own_name = || source.walk().any(|node| node.name() == Some(name));
        if source.walk().any(makes_another) && (was_curve || uses_own_name()) {
            self.add_refused(target.line, made_from_another(target.line), Standing::Sure);
        }
    }
}
