//! The assignments that could be keys of a curve, such as `p`, `b` and `order`, as text.

use super::Interpreter;
use super::calls::Arguments;
use super::curves::Standing;
use super::findings::{Mention, Place};
use super::library;
use super::memory::GLOBAL;
use super::numbers::Number;
use super::value::{Ring, Unknown, Value, shown};
use crate::input::error::{ErrorKind, InputError, Result};
use crate::input::record::Word;
use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node};
use crate::input::{Form, Key, number};
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

fn key_of(name: &str) -> Option<Key> {
    Word::of(name)?.parameter()
}

impl Interpreter<'_> {
    pub(super) fn new_mention(
        &mut self,
        name: &str,
        word: Option<Word>,
        text: Result<String>,
        line: u32,
    ) -> &mut Mention {
        self.mentions.push(Mention {
            name: name.into(),
            word,
            text,
            line,
            place: self.frame.place,
            is_update: false,
            opens_group: false,
            field: None,
            curve: None,
            origin: None,
        });
        let last = self.mentions.len() - 1;
        &mut self.mentions[last]
    }

    /// Notes that a name of this scope gets this value.
    pub(super) fn mention_assignment(
        &mut self,
        scope: usize,
        name: &str,
        value: &Value,
        line: u32,
    ) {
        let is_of_block = scope != GLOBAL && self.frame.place.function == 0;
        if !self.frame.is_followed && !is_of_block || self.setting.has_constructor {
            self.mention(name, value, line);
        } else if scope == GLOBAL {
            // Nothing says whether the curve is the one before the call, or after it.
            let changed = Value::unknown(line, "a function changes it");
            if let Some(mention) = self.mention(name, &changed, line) {
                mention.place = Place::default();
            }
        }
    }

    /// Notes the value under this name. `None` if it could be no key, and no part of an equation.
    fn mention(&mut self, name: &str, value: &Value, line: u32) -> Option<&mut Mention> {
        /// An equation has no longer names in it.
        const LONGEST_IN_EQUATION: usize = 12;
        let written = value.text().or(value.number().and_then(|number| number.written.as_deref()));
        let names_form = written.is_some_and(|text| text.parse::<Form>().is_ok());
        let word = match value {
            Value::Ring(ring) => ring.field().map(|_| Word::Field),
            Value::Function(_) | Value::Builtin(_) | Value::Module(_) => return None,
            // As in `g = ffgen(…)`, which is no base point.
            Value::Number(number)
                if number.field().is_some() && Word::of(name) == Some(Word::BASE_POINT) =>
            {
                None
            }
            _ => Word::of(name).or(names_form.then_some(Word::Synonym(Key::Form))),
        };
        let is_coefficient =
            matches!(word.and_then(Word::parameter), Some(Key::P | Key::A | Key::B | Key::D));
        // P, A and B are also the usual names of points.
        let is_point =
            is_coefficient && (matches!(value, Value::List(_)) || written.is_some_and(is_pair));
        let is_for_equation =
            self.setting.language == Language::List && name.len() <= LONGEST_IN_EQUATION;
        if is_point || word.is_none() && !is_for_equation {
            return None;
        }
        let field = match value {
            Value::Ring(Ring::Finite(field)) => Some(field),
            _ => value.number().and_then(Number::field).filter(|_| is_coefficient),
        };
        let field = field.map(|field| {
            Box::new(field.description(false, self.setting.flags.hex).without_values())
        });
        let text = match written {
            Some(written) => Ok(written.into()),
            None => {
                self.text_of(value, word, line).map_err(|unknown| unknown.named(name).refusal())
            }
        };
        let origin = self.origin_of(value);
        let mention = self.new_mention(name, word, text, line);
        mention.field = field;
        mention.origin = origin;
        Some(mention)
    }

    fn text_of(
        &mut self,
        value: &Value,
        word: Option<Word>,
        line: u32,
    ) -> std::result::Result<String, Unknown> {
        /// More than a key lists.
        const LONGEST_LIST: usize = 16;
        if let Some(unknown) = self.unknown_in(value) {
            return Err(unknown);
        }
        match (value, self.memory.members(value).map(<[Value]>::to_vec)) {
            (Value::Number(number), _) => {
                self.text_of_number(number, word).map_err(|error| Unknown::from_error(line, error))
            }
            (Value::Text(text), _) => Ok(text.to_string()),
            (Value::Ring(_), _) => Ok(String::new()),
            (_, Some(members))
                if members.len() <= LONGEST_LIST
                    && !members.iter().any(|member| matches!(member, Value::List(_))) =>
            {
                let texts = members.iter().map(|member| self.text_of(member, word, line));
                Ok(format!("[{}]", texts.collect::<std::result::Result<Vec<_>, _>>()?.join(", ")))
            }
            _ => Err(Unknown::new(line, "it is no number")),
        }
    }

    fn text_of_number(&mut self, number: &Number, word: Option<Word>) -> Result<String> {
        number.check_exact()?;
        let letter = number.letter.as_deref().unwrap_or_default();
        // In a script, a letter with no value is a variable that we have not seen, unless it is a usual one or a label.
        let is_usual = matches!(letter, "" | "x" | "z") || word.is_some_and(Word::is_label);
        if !is_usual && self.setting.language != Language::List {
            return Err(InputError::undefined(&format!("nothing has assigned {}", shown(letter))));
        } else if number.uses_generator()
            && !number.field().is_some_and(|field| field.has_known_modulus())
        {
            return Err(InputError::new(
                ErrorKind::Unsupported,
                "each system chooses the modulus of its field in its own way",
            ));
        }
        let value = number.rational();
        let bits = value.terms().map(|(_, c)| c.bits() + 64).sum();
        self.calculator.spend_on_power(1, bits)?;
        let letters = number.field().map(|field| field.letters()).unwrap_or_default();
        Ok(number::write(&value, &letters, letter, self.setting.flags.hex))
    }

    /// Marks the mentions from this one on, if their assignment uses the names that it assigns, as `a, b = b, a` does.
    pub(super) fn mark_updates(&mut self, first: usize, targets: &[Node], source: &Node) {
        if first == self.mentions.len() {
            return;
        }
        let mut assigned = Vec::new();
        targets.iter().for_each(|target| target.add_target_names(&mut assigned));
        let assigned: HashSet<&str> = assigned.iter().map(String::as_str).collect();
        let is_update = source.walk().filter_map(Node::name).any(|name| assigned.contains(name));
        self.mentions[first..].iter_mut().for_each(|mention| mention.is_update = is_update);
    }

    pub(super) fn mention_equation(&mut self, text: &str, line: u32) {
        self.new_mention("", Some(Word::Statement), Ok(text.into()), line);
    }

    /// `self.b = 3` and `params['b'] = 3`, whose last name may be a key.
    pub(super) fn mention_member(&mut self, target: &Node, value: &Value) {
        let name = match (&target.kind, target.children.last().map(|index| &index.kind)) {
            (Kind::Member(name), _) | (Kind::Index, Some(Kind::Text(name))) => name,
            _ => return,
        };
        if !self.setting.has_constructor && !self.frame.is_followed {
            self.mention(name, value, target.line);
        }
    }

    /// The members of a dictionary, or the named arguments of a call, if they could describe a curve.
    pub(super) fn mention_group(
        &mut self,
        members: &[(String, Value)],
        is_update: bool,
        line: u32,
    ) {
        let parameters = || members.iter().filter(|(name, _)| key_of(name).is_some());
        // As in `f(p=p)`, where a member only repeats the variable of its name.
        let is_own_value = |(name, value): &(String, Value)| {
            let own = self.memory.seen_from(self.frame.scope, name);
            match (own, value) {
                (Some(Value::Number(own)), Value::Number(given)) => Arc::ptr_eq(&own, given),
                _ => false,
            }
        };
        let says_more = parameters().any(|member| !is_own_value(member));
        let has_value = parameters().any(|(_, value)| !value.is_unknown());
        let is_curve = is_update || parameters().count() >= 2 && has_value && says_more;
        if self.setting.has_constructor || self.frame.is_followed || !is_curve {
            return;
        }
        // Beside loose keys that it uses, it is the same curve, changed.
        let is_update = is_update
            || parameters().any(|member| is_own_value(member) && key_of(&member.0) != Some(Key::P));
        let first = self.mentions.len();
        for (name, value) in members.iter().filter(|(name, _)| Word::of(name).is_some()) {
            if let Some(mention) = self.mention(name, value, line) {
                mention.is_update = is_update;
            }
        }
        if let Some(mention) = self.mentions.get_mut(first) {
            mention.opens_group = !is_update;
        }
    }

    /// For a call of a function that is not the library's, and has built no curve that we can see. It may be meant to.
    pub(super) fn note_unknown_constructor(
        &mut self,
        name: &str,
        callee: &Value,
        arguments: &Arguments,
        nodes: &[Node],
    ) {
        let line = arguments.line;
        if matches!(callee, Value::Ring(_) | Value::Polynomials(..) | Value::Curve(_)) {
            return;
        } else if name != "update" {
            self.mention_group(&arguments.named, false, line);
        }
        if library::is_named_as_constructor(name) || library::is_constructor(name) {
            self.other_constructor(name, arguments, nodes);
        }
    }

    /// A constructor that we do not know. Given just the keys a and b, it leaves the curve to them.
    fn other_constructor(&mut self, name: &str, arguments: &Arguments, nodes: &[Node]) {
        let keys: Vec<Option<Key>> = nodes.iter().map(|node| key_of(node.name()?)).collect();
        let has_coefficients =
            keys.windows(2).any(|pair| matches!(pair, [Some(Key::A), Some(Key::B | Key::D)]));
        let has_keys = has_coefficients && (keys.contains(&Some(Key::P)) || keys.len() == 2);
        let is_value = |value: &&Value| {
            matches!(value, Value::List(_))
                || value.number().is_some_and(|number| number.letter.is_none())
        };
        let has_values = arguments.positional.iter().filter(is_value).count() > 1
            || arguments.positional.iter().any(|value| matches!(value, Value::Ring(_)));
        let is_in_script = self.frame.place.function == 0 && arguments.positional.len() > 1;
        let is_surely_curve = library::is_other_constructor(name)
            || self.setting.has_constructor && library::is_constructor(name);
        let may_be_curve = !has_keys && !self.frame.is_followed && (has_values || is_in_script);
        if !is_surely_curve && !may_be_curve {
            return;
        }
        let standing = if is_surely_curve { Standing::Sure } else { Standing::Noted };
        let message = format!(
            "{} is not a constructor that we know here: write EllipticCurve(GF(p), [a, b]), or give p, a and b alone",
            shown(name)
        );
        self.add_refused(
            arguments.line,
            InputError::new(ErrorKind::Unsupported, message),
            standing,
        );
    }

    /// At the end, the keys that something unseen may have changed since they were assigned.
    pub(super) fn mention_lost_keys(&mut self) {
        let own = self.mentions.iter().filter(|mention| mention.place == Place::default());
        let was_known: BTreeMap<String, bool> =
            own.map(|mention| (mention.name.clone(), mention.text.is_ok())).collect();
        for (name, _) in was_known.into_iter().filter(|&(_, was_known)| was_known) {
            let Some(value) = self.memory.get(GLOBAL, &name) else { continue };
            let is_changeable_list = matches!(value, Value::List(_)) && key_of(&name).is_some();
            if (value.is_unknown() || is_changeable_list)
                && let Some(unknown) = self.unknown_in(&value)
            {
                let line = unknown.line;
                self.mention(&name, &Value::Unknown(unknown), line);
            }
        }
    }
}

/// Whether the text is such as `(3, 6)`.
fn is_pair(text: &str) -> bool {
    number::brackets::inside(text).is_some_and(|inner| {
        inner.contains(", ") || inner.contains(',') && !number::has_thousands(inner, ',')
    })
}
