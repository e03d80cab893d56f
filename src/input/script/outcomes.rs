//! Which of a script's curves are answered, and the description of each.

use super::Interpreter;
use super::curves::{Curves, Equation, Made, Standing};
use super::findings::Outcome;
use super::numbers::Number;
use super::value::{Unknown, shown};
use crate::input::error::{Result, refuse};
use crate::input::number::{self, X, Z};
use crate::input::{Description, Key};
use std::collections::{BTreeSet, HashSet};

/// Whether a curve is meant in the place of its parent, which is the same curve over a smaller finite field.
/// It is if the parent has no name, or has lost one to it. A function's own variable takes no name from its caller's.
fn takes_over(curve: &Made, parent: &Made) -> bool {
    let was_parents = |(name, scope)| parent.names.get(name).is_some_and(|own| scope <= own);
    parent.names.is_empty() || curve.names.iter().any(was_parents)
}

/// Whether the script may go on using a parent that a curve [takes over](takes_over) from.
fn stays_in_use(parent: &Made, curve: &Made) -> bool {
    let scope = curve.names.values().min();
    let is_alias = |(name, own)| !curve.names.contains_key(name) && Some(own) <= scope;
    parent.may_outlive_name || parent.names.iter().any(is_alias)
}

/// Whether each curve is wanted. Of a curve and the same one over another field, only one is, and if it is not plain
/// which, that one is an error. The line of a curve that loses to its parent over a finite field is added to `left_out`.
fn wanted(made: &mut [Made], flags: &Description, left_out: &mut BTreeSet<u32>) -> Vec<bool> {
    let mut is_kept: Vec<bool> =
        made.iter().map(|curve| curve.standing != Standing::Withdrawn).collect();
    let mut is_replaced = vec![false; made.len()];
    for index in 0..made.len() {
        let curve = &made[index];
        let Some(parent_index) = curve.parent.filter(|_| is_kept[index]) else { continue };
        let parent = &made[parent_index];
        let is_over_q = parent.equation.as_ref().is_ok_and(|equation| equation.field.is_none());
        let replaces_parent = if is_over_q {
            // A curve over Q is what `traces` wants, and with --p the flags say how to reduce it.
            let parent_is_wanted = flags.is_over_q || flags.has_field() && curve.equation.is_err();
            !parent_is_wanted
        } else {
            takes_over(curve, parent)
        };
        is_kept[index] = is_kept[parent_index] && replaces_parent;
        is_replaced[parent_index] |= is_kept[index];
        if is_over_q {
            continue;
        } else if !is_kept[index] {
            left_out.insert(curve.line);
        } else if let Err(error) = &parent.equation {
            made[index].equation = Err(error.clone());
        } else if curve.equation.is_ok() && stays_in_use(parent, curve) {
            made[index].equation = refuse!(
                Ambiguous,
                "the curve of line {} goes to another field here, and may still be used over its own: keep only the one that you want",
                parent.line
            );
        }
    }
    is_kept.into_iter().zip(is_replaced).map(|(kept, replaced)| kept && !replaced).collect()
}

impl Interpreter<'_> {
    /// What became of each curve, and the lines of those that are left out.
    pub(super) fn outcomes(&mut self) -> (Vec<Outcome>, BTreeSet<u32>) {
        self.frame.idle = None;
        if let Some(line) = self.memory.loose_constructor {
            self.refuse_curve(
                line,
                &Unknown::new(line, "the constructor is handed on, and not called"),
            );
        }
        if let Some(why) = self.memory.doubt().filter(|_| self.curves.has_given_up).cloned() {
            self.refuse_curve(why.line, &why);
        }
        let Curves { mut made, mut left_out, .. } = std::mem::take(&mut self.curves);
        let is_wanted = wanted(&mut made, self.setting.flags, &mut left_out);
        let has_sure_curve = made.iter().any(|curve| curve.standing == Standing::Sure);
        let mut outcomes = Vec::new();
        let mut seen = HashSet::new();
        for (index, curve) in made.iter().enumerate() {
            let is_passed_over = curve.standing != Standing::Sure && has_sure_curve;
            if is_passed_over && curve.standing == Standing::Noted {
                left_out.insert(curve.line);
            }
            let is_answered = is_wanted[index] && !is_passed_over;
            let description = is_answered
                .then(|| self.description(curve.equation.as_ref().map_err(Clone::clone)?));
            // A function may be called twice alike, and a curve over Q be counted twice modulo one prime.
            let site = curve.parent.map_or(curve.line, |parent| made[parent].line);
            let texts = |found: &Description| Key::ALL.map(|key| found.get(key).map(String::from));
            let is_new = |found: &Result<Description>| {
                seen.insert((site, found.as_ref().map(texts).map_err(ToString::to_string)))
            };
            outcomes.push(Outcome { line: curve.line, description: description.filter(is_new) });
        }
        (outcomes, left_out)
    }

    pub(super) fn description(
        &self,
        Equation { field, coefficients }: &Equation,
    ) -> Result<Description> {
        let flags = self.setting.flags;
        let mut values = Vec::new();
        for coefficient in coefficients {
            values.push(match (&coefficient.letter, field) {
                (None, _) => coefficient.rational(),
                // Sage's `GF(49, 'z')` does not assign z, but nothing else can be meant.
                (Some(letter), Some(field)) if field.has_letter(letter) => {
                    coefficient.rational().with_letter_moved(X, Z)
                }
                (Some(_), None) if flags.may_have_letters() => coefficient.rational(),
                (Some(letter), _) => return Err(Number::unassigned(letter)),
            });
        }
        let uses_letter = values.iter().any(|value| !value.is_constant());
        let letters = field.as_ref().map(|field| field.letters()).unwrap_or_default();
        let mut found = match field {
            Some(field) if uses_letter && !field.has_known_modulus() => {
                return refuse!(
                    Unsupported,
                    "the curve needs {}, the generator of a field whose modulus each system chooses in its own way: write that modulus out",
                    shown(&letters[0])
                );
            }
            Some(field) => field.description(uses_letter, flags.hex),
            None if flags.has_field() => Description::new(),
            None => {
                return refuse!(
                    Missing,
                    "this curve is over Q: give it a finite field, or use --p"
                );
            }
        };
        let write = |(value, c): (_, &Number)| {
            number::write(value, &letters, c.letter.as_deref().unwrap_or_default(), flags.hex)
        };
        let texts: Vec<String> = values.iter().zip(coefficients).map(write).collect();
        let text = format!("[{}]", texts.join(","));
        // Only the flags can say what a letter means over Q, so there it stays text.
        if field.is_none() && uses_letter {
            found.set(Key::Ainvs, text);
        } else {
            found.set_with_values(Key::Ainvs, text, values);
        }
        Ok(found)
    }
}
