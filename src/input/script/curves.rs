//! The curves of a script: its constructors, and the curves that it makes from them.

use super::calls::Arguments;
use super::findings::{Equation, Made, Outcome};
use super::library::{self, Builtin};
use super::numbers::{Amount, Binding, FREE, Number};
use super::run::{Interpreter, builds_curve};
use super::tokens::{Token, split};
use super::tower::Field;
use super::value::{Unknown, Value};
use crate::input::error::{ErrorKind, InputError, Result, quoted, refuse};
use crate::input::record::Word;
use crate::input::{Description, Key};
use std::collections::HashSet;
use std::sync::Arc;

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

impl Interpreter<'_> {
    fn add_curve(&mut self, line: u32, equation: Result<Equation>, parent: Option<usize>) -> Value {
        let index = self.curves.len();
        let may_be_no_curve = self.is_idle && equation.is_err();
        self.curves.push(Made {
            line,
            equation,
            names: HashSet::new(),
            parent,
            may_be_no_curve,
            is_own_class: false,
        });
        self.new_mention("", Some(Word::Statement), Ok(String::new()), line).curve = Some(index);
        Value::Curve(index)
    }

    pub(super) fn field_of(&self, index: usize) -> Option<Value> {
        Some(Value::Ring(self.curves[index].equation.as_ref().ok()?.field.clone()))
    }

    /// `EllipticCurve(…)` or `ellinit(…)`.
    pub(super) fn construct(&mut self, name: &Token<'_>, arguments: &Arguments) -> Value {
        let equation = match (&arguments.positional[..], arguments.all().find_map(Value::unknown)) {
            ([Value::Curve(index)], _) => return Value::Curve(*index),
            ([Value::Curve(index), field], _) => {
                match self.change_field(*index, field, Builtin::ChangeField, name) {
                    Some(curve) => return curve,
                    None => Err(made_from_another(name.line)),
                }
            }
            (_, Some(unknown)) => Err(unknown.refusal(None)),
            ([list], _) if arguments.named.is_empty() && list.is_list() => {
                self.equation(list, None)
            }
            ([list, field] | [field, list], _) if arguments.named.is_empty() && list.is_list() => {
                self.field_in(field).and_then(|field| self.equation(list, field))
            }
            _ => match arguments
                .all()
                .filter_map(Value::number)
                .find_map(|number| number.free_letters().find(|name| !"xy".contains(name)))
            {
                Some(free) => Err(unassigned(free)),
                None => refuse!(
                    Unsupported,
                    "this call of {} is not understood: write EllipticCurve(GF(p), [a, b]) or ellinit([a, b], p)",
                    name.text
                ),
            },
        };
        self.add_curve(name.line, equation, None)
    }

    /// The field that an argument is. To PARI, a prime or an element stands for its field.
    fn field_in(&self, value: &Value) -> Result<Option<Arc<Field>>> {
        match (value, value.integer()) {
            (Value::Ring(field), _) => Ok(field.clone()),
            (_, Some(p)) => Ok(Some(Arc::new(Field::residues(p)?))),
            (Value::Number(number), _) if number.field.is_some() => Ok(number.field.clone()),
            (Value::Unknown(unknown), _) => Err(unknown.refusal(None)),
            _ => match value.number().and_then(|number| number.free_letters().next()) {
                Some(free) => Err(unassigned(free)),
                None => refuse!(Unsupported, "the curve's field is not understood: write GF(p)"),
            },
        }
    }

    fn equation(&mut self, list: &Value, field: Option<Arc<Field>>) -> Result<Equation> {
        let members = list.members().filter(|members| matches!(members.len(), 2 | 5));
        let Some(coefficients) = members.and_then(|all| {
            all.iter().map(|member| member.number().cloned()).collect::<Option<Vec<_>>>()
        }) else {
            return refuse!(
                Malformed,
                "the curve needs a list of two numbers or of five: write [a, b]"
            );
        };
        // With no field of its own, it takes the largest that a coefficient lies in.
        let own = coefficients.iter().filter_map(|c| c.field.clone());
        let field =
            field.or(own.reduce(|one, other| if other.contains(&one) { other } else { one }));
        self.over(&coefficients, field)
    }

    fn over(&mut self, coefficients: &[Number], field: Option<Arc<Field>>) -> Result<Equation> {
        let mut convert = |c: &Number| match &field {
            Some(field) => self.arithmetic.coerce(c, field),
            None if c.field.is_some() => {
                refuse!(Conflict, "it is over Q, and a coefficient is not")
            }
            None => Ok(c.clone()),
        };
        let converted = coefficients.iter().map(&mut convert).collect::<Result<_>>();
        let advise = |error: InputError| {
            InputError::new(
                error.kind(),
                format!(
                    "a coefficient has no value in the curve's field, since {error}: write its value"
                ),
            )
        };
        Ok(Equation { coefficients: converted.map_err(advise)?, field })
    }

    /// `None` if nothing new is made.
    pub(super) fn change_field(
        &mut self,
        parent: usize,
        field: &Value,
        how: Builtin,
        name: &Token<'_>,
    ) -> Option<Value> {
        let equation = match self.curves[parent].equation.clone() {
            Ok(Equation { field: Some(_), .. }) | Err(_) if how == Builtin::CountModulo => {
                return None;
            }
            Ok(old) => match (old.field.as_ref(), field.integer()) {
                // Magma's BaseExtend(E, n).
                (Some(below), Some(degree)) if name.is("BaseExtend") || name.is("BaseChange") => {
                    below
                        .extended_by_degree(degree.try_into().ok()?, &mut self.arithmetic)
                        .and_then(|field| self.over(&old.coefficients, Some(Arc::new(field))))
                }
                _ => self.field_in(field).and_then(|field| self.over(&old.coefficients, field)),
            },
            Err(error) => Err(error),
        };
        let curve = self.add_curve(name.line, equation, Some(parent));
        Some(match how == Builtin::CountModulo && !name.text.ends_with("eduction") {
            true => Value::Unknown(Unknown::new(name.line, "it is the result of a count")),
            false => curve,
        })
    }

    /// The result of a call that is not understood. It may be meant to make a curve.
    pub(super) fn unknown_call(
        &mut self,
        name: &Token<'_>,
        owner: Option<&Value>,
        arguments: &Arguments,
        tokens: &[Token<'_>],
    ) -> Value {
        let operands = owner.into_iter().chain(arguments.all());
        self.mention_group(&arguments.named, name.is("update") && owner.is_some(), name.line);
        if library::is_named_as_constructor(name.text) {
            self.other_constructor(name, arguments, tokens);
        }
        for operand in operands.clone().filter(|_| library::makes_another_curve(name.text)) {
            match *operand {
                Value::Curve(index) if self.curves[index].names.is_empty() => {
                    self.curves[index].equation = Err(made_from_another(name.line));
                }
                Value::Curve(_) => self.left_out.push(name.line),
                _ => {}
            }
        }
        let cause = format!(
            "{} is not a call that we know with such arguments",
            quoted(name.text).trim_matches('\'')
        );
        let free = operands
            .clone()
            .filter_map(Value::number)
            .find_map(|number| number.free_letters().next());
        let own = match free
            .filter(|_| library::builtin(name.text, false).is_some() && owner.is_none())
        {
            Some(free) => Unknown::new(name.line, "nothing has assigned it").named(free),
            None => Unknown::new(name.line, cause),
        };
        Value::failure(operands, own)
    }

    /// A constructor that we do not know. Given just the keys a and b, it leaves the curve to them.
    fn other_constructor(&mut self, name: &Token<'_>, arguments: &Arguments, tokens: &[Token<'_>]) {
        let keys: Vec<Option<Key>> = (split(tokens, ",").into_iter())
            .map(|part| if let [only] = part { Word::of(only.text)?.parameter() } else { None })
            .collect();
        let has_keys = keys
            .windows(2)
            .any(|pair| pair[0] == Some(Key::A) && matches!(pair[1], Some(Key::B | Key::D)))
            && (keys.contains(&Some(Key::P)) || keys.len() == 2);
        let has_values = arguments
            .positional
            .iter()
            .filter(|value| {
                value.number().is_some_and(|n| n.free_letters().next().is_none()) || value.is_list()
            })
            .count()
            > 1
            || arguments.positional.iter().any(|value| matches!(value, Value::Ring(_)));
        let is_known_kind = library::is_other_constructor(name.text);
        if is_known_kind
            || !has_keys
                && (has_values || self.names.is_outermost() && arguments.positional.len() > 1)
        {
            let error = refuse!(
                Unsupported,
                "{} is not a constructor that we know: write EllipticCurve(GF(p), [a, b]), or give p, a and b alone",
                name.text
            );
            self.add_curve(name.line, error, None);
            self.curves.last_mut().into_iter().for_each(|curve| {
                (curve.may_be_no_curve, curve.is_own_class) =
                    (curve.may_be_no_curve || !is_known_kind, true)
            });
        }
    }

    /// Tokens whose names may not be the script's. `binder` is the word that shows it.
    pub(super) fn unfollowed(&mut self, tokens: &[Token<'_>], binder: &Token<'_>) -> Value {
        let mut unknown = Unknown::new(
            binder.line,
            format!("an expression with {} in it is not followed", quoted(binder.text)),
        );
        self.refuse_constructors(tokens, &unknown);
        unknown.origin = tokens
            .iter()
            .filter(|token| token.is_name())
            .find_map(|name| self.names.get(name.text)?.origin());
        Value::Unknown(unknown)
    }

    pub(super) fn refuse_constructors(&mut self, tokens: &[Token<'_>], unknown: &Unknown) {
        for pair in tokens.windows(2).filter(|pair| builds_curve(pair)) {
            self.add_curve(pair[0].line, Err(unknown.refusal(None)), None);
        }
    }

    /// Notes the name of a curve. If something made from a curve takes over its name, that curve is refused.
    pub(super) fn name_curve(
        &mut self,
        name: &str,
        value: &Value,
        from_itself: Option<&[Token<'_>]>,
        line: u32,
    ) {
        let is_derived = |right: &[Token<'_>]| {
            right.iter().any(|token| token.is_name() && library::makes_another_curve(token.text))
        };
        match (value, value.origin()) {
            (Value::Curve(index), _) => _ = self.curves[*index].names.insert(name.into()),
            (Value::Unknown(_), Some(index)) => {
                let curve = &mut self.curves[index];
                if curve.names.contains(name) || curve.names.is_empty() && is_named_as_curve(name) {
                    curve.equation = curve.equation.clone().and(Err(made_from_another(line)));
                    self.left_out.pop_if(|last| *last == line);
                }
            }
            (Value::Unknown(_), None)
                if is_named_as_curve(name) && from_itself.is_some_and(is_derived) =>
            {
                self.add_curve(line, Err(made_from_another(line)), None);
            }
            _ => {}
        }
    }

    pub(super) fn outcomes(&mut self) -> Vec<Outcome> {
        let curves = std::mem::take(&mut self.curves);
        let mut is_kept = vec![true; curves.len()];
        let mut is_replaced = vec![false; curves.len()];
        for (index, curve) in curves.iter().enumerate() {
            let Some(at) = curve.parent else { continue };
            let parent = &curves[at];
            let is_over_q = parent.equation.as_ref().is_ok_and(|equation| equation.field.is_none());
            let takes_over = parent.names.is_empty() || !parent.names.is_disjoint(&curve.names);
            // A curve over Q is what `traces` wants, and with --p the flags say how to reduce it.
            let is_wanted =
                self.flags.is_over_q || self.flags.has_field() && curve.equation.is_err();
            is_kept[index] = is_kept[at] && if is_over_q { !is_wanted } else { takes_over };
            is_replaced[at] |= is_kept[index];
            if !is_kept[index] && !is_over_q {
                self.left_out.push(curve.line);
            }
        }
        let has_sure_curve = curves.iter().any(|curve| !curve.may_be_no_curve);
        let (mut outcomes, mut seen) = (Vec::new(), HashSet::new());
        for (index, curve) in curves.iter().enumerate() {
            let is_passed_over = curve.may_be_no_curve && has_sure_curve;
            if is_passed_over && curve.is_own_class {
                self.left_out.push(curve.line);
            }
            let description =
                (is_kept[index] && !is_replaced[index] && !is_passed_over).then(|| {
                    curve
                        .equation
                        .clone()
                        .and_then(|equation| self.description(equation, curve.line))
                });
            // A function may be called twice alike, and a curve over Q be counted twice modulo one prime.
            let site = curve.parent.map_or(curve.line, |parent| curves[parent].line);
            let description =
                description.filter(|description| seen.insert((site, format!("{description:?}"))));
            outcomes.push(Outcome { line: curve.line, description });
        }
        outcomes
    }

    fn description(
        &mut self,
        Equation { field, coefficients }: Equation,
        line: u32,
    ) -> Result<Description> {
        let takes_flags = field.is_none() && self.flags.may_have_letters();
        for letter in coefficients.iter().flat_map(Number::free_letters).filter(|_| !takes_flags) {
            match &field {
                Some(field) if field.has_letter(letter) => {
                    _ = field
                        .generator()
                        .map_err(|cause| Unknown::from_error(line, cause).refusal(Some(letter)))?
                }
                _ => return Err(unassigned(letter)),
            }
        }
        let uses_letter = coefficients.iter().any(|c| matches!(c.amount, Amount::Formula(..)));
        let found = match &field {
            Some(field) => field.description(uses_letter, &mut self.arithmetic)?,
            None if self.flags.has_field() => Description::new(),
            None => {
                return refuse!(
                    Missing,
                    "this curve is over Q: give it a finite field, or use --p"
                );
            }
        };
        let mut texts = Vec::new();
        for c in &coefficients {
            let text = self.arithmetic.write(c, Binding::Sum)?;
            texts.push(match field.as_ref().filter(|_| text.contains(FREE)) {
                Some(field) => Number::renamed(&text, &field.letter(0)),
                None => text.replace(FREE, ""),
            });
        }
        Ok(found.with(Key::Ainvs, format!("[{}]", texts.join(","))))
    }
}

fn unassigned(name: &str) -> InputError {
    let name = quoted(name);
    InputError::new(
        ErrorKind::Missing,
        format!(
            "the curve needs {}, which has no value: assign it before the curve",
            name.trim_matches('\'')
        ),
    )
}
