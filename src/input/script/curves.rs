//! The curves of a script: its constructors, and the curves that it makes from them.

use super::Interpreter;
use super::calls::Arguments;
use super::fields::Field;
use super::findings::Place;
use super::library::{Builtin, makes_another_curve};
use super::loops::Round;
use super::numbers::Number;
use super::value::{Ring, Unknown, Value, shown};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{Rational, Terms, X};
use crate::input::record::Word;
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct Equation {
    /// `None` over Q.
    pub field: Option<Arc<Field>>,
    pub coefficients: Vec<Number>,
}

pub(super) struct Made {
    pub line: u32,
    pub equation: Result<Equation>,
    /// The names that it has been given, each with the outermost scope in which it has had that name.
    pub names: HashMap<String, usize>,
    /// The script may still use it after its name has gone to another curve: it is in a list, or that step may not run.
    pub may_outlive_name: bool,
    /// The same curve over a smaller field, or over Q.
    pub parent: Option<usize>,
    pub standing: Standing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// The script builds it, or may.
    Sure,
    /// It cannot be read, and stands in a function that is never called. Beside other curves it is passed over.
    Idle,
    /// It cannot be read, and comes from the script's own class or from a function that only unseen code could call.
    /// Beside other curves it is left out, with a note.
    Noted,
    /// It comes from an early pass through a loop.
    Withdrawn,
}

#[derive(Default)]
pub(super) struct Curves {
    pub made: Vec<Made>,
    pub left_out: BTreeSet<u32>,
    /// Why no curve is read from here on, such as that the script has ended with text still to come.
    pub barrier: Option<InputError>,
    pub has_given_up: bool,
    /// The last number that a function or a block was given.
    places: usize,
}

/// Whether a variable of this name is meant to hold a curve.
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
        self.made.len()
    }

    pub fn new_place(&mut self) -> usize {
        self.places += 1;
        self.places
    }

    pub fn new_function_place(&mut self) -> Place {
        let number = self.new_place();
        Place { function: number, block: number }
    }

    pub fn withdraw_from(&mut self, first: usize) {
        self.made[first..].iter_mut().for_each(|curve| curve.standing = Standing::Withdrawn);
    }

    pub fn ring_of(&self, index: usize) -> Option<Ring> {
        let equation = self.made[index].equation.as_ref().ok()?;
        Some(equation.field.clone().map_or(Ring::Rationals, Ring::Finite))
    }

    /// Notes that the script may go on using these values, whatever becomes of their names.
    pub fn note_kept<'v>(&mut self, values: impl IntoIterator<Item = &'v Value>) {
        for value in values {
            if let Value::Curve(index) = *value {
                self.made[index].may_outlive_name = true;
            }
        }
    }

    /// Gives a curve a name. So do the steps with no name that led to it, as in `E = E.change_ring(F).base_extend(K)`.
    fn add_name(&mut self, mut index: usize, scope: usize, name: &str) {
        loop {
            let outermost = self.made[index].names.entry(name.into()).or_insert(scope);
            *outermost = scope.min(*outermost);
            let is_step = |curve: &Made| curve.names.is_empty() && curve.parent.is_some();
            match self.made[index].parent {
                Some(parent) if is_step(&self.made[parent]) => index = parent,
                _ => return,
            }
        }
    }

    /// A twist or the like is made from this value. If that is a curve with no name, the user wants the twist.
    pub fn note_made_from(&mut self, source: &Value, line: u32) {
        match *source {
            Value::Curve(index) if self.made[index].names.is_empty() => {
                self.made[index].equation = Err(made_from_another(line))
            }
            Value::Curve(_) | Value::Unknown(Unknown { origin: Some(_), .. }) => {
                self.left_out.insert(line);
            }
            _ => {}
        }
    }
}

impl Interpreter<'_> {
    pub(super) fn add_curve(
        &mut self,
        line: u32,
        equation: Result<Equation>,
        parent: Option<usize>,
        standing: Standing,
    ) -> Value {
        let index = self.curves.made.len();
        // A function that may run at any time may also run before the script ends.
        let barrier = self.curves.barrier.clone().filter(|_| self.frame.first_live_scope == 0);
        let equation = match barrier {
            Some(error) => Err(error),
            None if self.frame.round == Round::Conditional => equation.and(refuse!(
                Unsupported,
                "a loop builds this curve only in some of its rounds: list the curves that you want"
            )),
            None => equation,
        };
        let standing = self.frame.idle.filter(|_| equation.is_err()).unwrap_or(standing);
        _ = self.calculator.spend_on_steps(20);
        self.curves.made.push(Made {
            line,
            equation,
            names: HashMap::new(),
            may_outlive_name: false,
            parent,
            standing,
        });
        self.new_mention("", Some(Word::Statement), Ok(String::new()), line).curve = Some(index);
        Value::Curve(index)
    }

    pub(super) fn add_refused(&mut self, line: u32, error: InputError, standing: Standing) {
        self.add_curve(line, Err(error), None, standing);
    }

    /// For a constructor that stands where we cannot evaluate it.
    pub(super) fn refuse_curve(&mut self, line: u32, why: &Unknown) {
        let message = format!(
            "the curve cannot be read, since on line {} {}: correct that line",
            why.line, why.cause
        );
        self.add_refused(line, why.cause.reworded(message), Standing::Sure);
    }

    /// The budget is spent, so the rest of the script is not gone through.
    pub(super) fn give_up(&mut self, why: &Unknown) {
        if !std::mem::replace(&mut self.curves.has_given_up, true) {
            self.memory.lose_for_good(why.clone());
        }
    }

    /// `EllipticCurve(…)` or `ellinit(…)`.
    pub(super) fn construct(&mut self, name: &str, arguments: &Arguments) -> Value {
        let line = arguments.line;
        let all = arguments.all();
        let is_list = |value: &Value| self.memory.members(value).is_some();
        let is_plain = arguments.is_plain();
        let has_unknown = all.iter().any(|value| self.unknown_in(value).is_some());
        let blamed = self.blame(&all, Unknown::new(line, ""));
        let is_magma = self.setting.language == Language::Magma;
        let equation = match (&arguments.positional[..], blamed) {
            ([Value::Curve(index)], _) if is_plain => return Value::Curve(*index),
            ([Value::Curve(index), field], _) if is_plain => {
                let changed = self.change_field(*index, field, Builtin::ChangeField, line);
                return changed.unwrap_or(Value::Curve(*index));
            }
            (_, Value::Unknown(blamed)) if has_unknown => Err(blamed.refusal()),
            ([] | [_], _) if arguments.has_only("j") && !is_plain => {
                return self.construct_from_j(arguments, Language::Sage);
            }
            ([Value::Number(cubic)], _) if is_plain && is_magma && cubic.letter.is_some() => {
                of_cubic(cubic)
            }
            ([list], _) if is_plain && is_list(list) => self.equation(list, None),
            ([list, field] | [field, list], _) if is_plain && is_list(list) => {
                field_in(field).and_then(|field| self.equation(list, field))
            }
            _ => Err(misunderstood_call(name, &all)),
        };
        self.add_curve(line, equation, None, Standing::Sure)
    }

    fn equation(&mut self, list: &Value, field: Option<Arc<Field>>) -> Result<Equation> {
        let coefficients = match self.memory.members(list).map(<[Value]>::len) {
            Some(2 | 5) => self.memory.numbers(list),
            // GP's `ellinit([j], p)`.
            Some(1) if self.setting.language == Language::Gp => {
                let Some([j]) =
                    self.memory.numbers(list).and_then(|all| <[_; 1]>::try_from(all).ok())
                else {
                    return refuse!(Malformed, "the curve's j is no number");
                };
                let j = field.as_ref().map_or(Ok(j.clone()), |field| j.in_field(field))?;
                Some(self.coefficients_from_j(&j, Language::Gp)?)
            }
            _ => None,
        };
        let Some(coefficients) = coefficients else {
            return refuse!(
                Malformed,
                "the curve needs a list of two numbers or of five: write [a, b]"
            );
        };
        // With no field of its own, it takes the largest that a coefficient lies in.
        let own_fields = coefficients.iter().filter_map(|c| c.field().cloned());
        let largest =
            own_fields.reduce(|one, other| if other.contains(&one) { other } else { one });
        over(&coefficients, field.or(largest))
    }

    /// The curve at `parent`, over another field. `None` if nothing new is made.
    pub(super) fn change_field(
        &mut self,
        parent: usize,
        field: &Value,
        how: Builtin,
        line: u32,
    ) -> Option<Value> {
        let reduces = matches!(how, Builtin::CountModulo | Builtin::Reduce);
        // The user has chosen one field, and does not want all those that a loop goes through.
        if reduces && self.frame.round != Round::Outside && self.setting.flags.has_field() {
            return None;
        }
        let mut equation = match self.curves.made[parent].equation.clone() {
            Ok(Equation { field: Some(_), .. }) | Err(_) if reduces => {
                return None;
            }
            Ok(Equation { field: Some(below), coefficients })
                if how == Builtin::ExtendField && field.integer().is_some() =>
            {
                let degree = field.integer()?.max(0.into()).try_into().unwrap_or(u32::MAX);
                let above = below.extended_by_degree(degree, &mut self.calculator);
                above.and_then(|above| over(&coefficients, Some(Arc::new(above))))
            }
            old => old.and_then(|old| over(&old.coefficients, field_in(field)?)),
        };
        if reduces {
            equation = equation.and_then(|equation| self.check_good_reduction(equation));
        }
        let curve = self.add_curve(line, equation, Some(parent), Standing::Sure);
        Some(if how == Builtin::CountModulo {
            Value::unknown(line, "it is the result of a count")
        } else {
            curve
        })
    }

    /// Sage and PARI reduce a minimal model, which may be smooth where the one that is written is not.
    fn check_good_reduction(&mut self, equation: Equation) -> Result<Equation> {
        let bits = equation.field.as_ref().map_or(0, |field| field.p.bits());
        self.calculator.spend_on_power(4 * bits, bits)?;
        match self.description(&equation).and_then(|found| found.curve()) {
            Err(error) if error.kind() == ErrorKind::Singular => refuse!(
                Unsupported,
                "p divides the discriminant of this model, so its reduction is bad or it is not minimal: give a minimal model, or use `schoof traces`"
            ),
            _ => Ok(equation),
        }
    }

    /// The curve that a value is, lies on, or was made from.
    pub(super) fn origin_of(&self, value: &Value) -> Option<usize> {
        match value {
            Value::Curve(index) => Some(*index),
            _ => self.memory.curve_of_point(value).or_else(|| self.unknown_in(value)?.origin),
        }
    }

    /// Notes the name of a curve. If something made from a curve takes over its name, that curve is refused.
    pub(super) fn name_curve(&mut self, scope: usize, name: &str, value: &Value, line: u32) {
        match *value {
            Value::Curve(index) => self.curves.add_name(index, scope, name),
            Value::Unknown(Unknown { origin: Some(index), .. }) => {
                let curve = &mut self.curves.made[index];
                let takes_over = curve.names.contains_key(name)
                    || curve.names.is_empty() && is_named_as_curve(name);
                if takes_over {
                    curve.equation = curve.equation.clone().and(Err(made_from_another(line)));
                    self.curves.left_out.remove(&line);
                }
            }
            _ => {}
        }
    }

    /// Refuses a twist or the like of a curve that we have lost sight of, if it is meant to be the curve: in
    /// `E = E.quadratic_twist()` where we have not seen E built, and in `E = box.curve.quadratic_twist()` where we have.
    pub(super) fn note_unseen_curve(&mut self, targets: &[Node], source: &Node, value: &Value) {
        let ([target], Value::Unknown(Unknown { origin: None, .. })) = (targets, value) else {
            return;
        };
        let Some(name) = target.name().filter(|name| is_named_as_curve(name)) else { return };
        let makes_another = |node: &Node| match &node.kind {
            Kind::Name(word) | Kind::Member(word) => makes_another_curve(word),
            _ => false,
        };
        let uses_own_name = || source.walk().any(|node| node.name() == Some(name));
        let was_curve =
            matches!(self.memory.seen_from(self.frame.scope, name), Some(Value::Curve(_)));
        if source.walk().any(makes_another) && (was_curve || uses_own_name()) {
            self.add_refused(target.line, made_from_another(target.line), Standing::Sure);
        }
    }
}

/// The error for a constructor whose arguments fit none of its forms. A letter other than an equation's x and y
/// is the likely cause.
fn misunderstood_call(name: &str, arguments: &[Value]) -> InputError {
    let mut letters = arguments.iter().filter_map(|value| value.number()?.letter.as_deref());
    if let Some(letter) = letters.find(|letter| !matches!(*letter, "x" | "y")) {
        return Number::unassigned(letter);
    }
    let message = format!(
        "this call of {} is not understood: write EllipticCurve(GF(p), [a, b]) or ellinit([a, b], p)",
        shown(name)
    );
    InputError::new(ErrorKind::Unsupported, message)
}

/// Magma's `EllipticCurve(f)`, which is y² = f(x) for a monic cubic f.
fn of_cubic(cubic: &Number) -> Result<Equation> {
    let Rational { top, bottom } = cubic.rational();
    let mut by_power = vec![Terms::new(); 4];
    for (mut monomial, c) in top {
        let power = std::mem::take(&mut monomial[X]) as usize;
        by_power.resize(by_power.len().max(power + 1), Terms::new());
        by_power[power].insert(monomial, c);
    }
    let coefficient = |top: &Terms| {
        Number::new(Rational { top: top.clone(), bottom: bottom.clone() }, cubic.sort.clone(), None)
    };
    let has_plain_bottom = bottom.iter().flatten().all(|(monomial, _)| monomial[X] == 0);
    match &by_power[..] {
        [a6, a4, a2, leading]
            if has_plain_bottom && coefficient(leading).lifted() == Some(1.into()) =>
        {
            let none = Terms::new();
            over(&[&none, a2, &none, a4, a6].map(coefficient), cubic.field().cloned())
        }
        _ => refuse!(
            Unsupported,
            "the curve's polynomial must be a monic cubic: or write EllipticCurve([K | a, b])"
        ),
    }
}

/// The field that an argument is, or `None` for Q. To PARI, a prime or an element stands for its field.
fn field_in(value: &Value) -> Result<Option<Arc<Field>>> {
    match value {
        Value::Ring(ring) => Ok(ring.field().cloned()),
        Value::Unknown(unknown) => Err(unknown.refusal()),
        Value::Number(number) => match (number.integer(), number.field(), &number.letter) {
            (_, _, Some(letter)) => Err(Number::unassigned(letter)),
            (Some(p), ..) => Ok(Some(Arc::new(Field::residues(p)?))),
            (_, Some(field), _) => Ok(Some(field.clone())),
            _ => refuse!(Unsupported, "the curve's field is not understood: write GF(p)"),
        },
        _ => refuse!(Unsupported, "the curve's field is not understood: write GF(p)"),
    }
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
