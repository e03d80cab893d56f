//! Records the assignments that could describe a curve.
//!
//! A *key* is a name such as `p`, `b` or `order`, and a [`Word`] says which key a name may be. The keys that define the
//! curve itself, such as p, a and b, are its *parameters*. Each assignment to a key is recorded as a [`Mention`], with
//! the value written out as text: `p = 2^7 - 1` gives the name "p" and the text "127".
//!
//! In a script with no *constructor*, which is a call such as `EllipticCurve(…)`, the mentions are all that tells the
//! curve. In a script with one, they give only what is said about its curve, such as the order and the base point.
//!
//! A later step groups the mentions into curves. A key that comes again may start the next curve there, unless its
//! mention is marked as an *update*, as that of `b += 1` is. Mentions are also kept apart by their [`Place`], which has
//! the numbers of the function and the block around them. Both are 0, the default, at the top level of the script.
//!
//! We do not run the script, so a value may be *unknown*. Its mention then holds an error in place of the text.
//! `Language::List` is no programming language, but a plain list of assignments such as `p = 97, a = 2, b = 3`.

use super::Interpreter;
use super::findings::{Mention, Place};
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

/// The parameter that a name stands for, if any.
pub(super) fn parameter_named(name: &str) -> Option<Key> {
    Word::of(name)?.parameter()
}

/// The text of a string, or of a number that has kept the way in which it was written. A number keeps that where its
/// value does not say everything: over a field of 2^n elements, `0x1b` means the polynomial with those bits, not 27.
fn as_written(value: &Value) -> Option<&str> {
    value.text().or(value.number().and_then(|number| number.written.as_deref()))
}

/// Which key `name = value` may set. The value can overrule the name.
fn word_for(name: &str, value: &Value) -> Option<Word> {
    match value {
        // `K = GF(97)` gives the field, whatever its name. The other rings, Z and Q, set no key.
        Value::Ring(ring) => ring.field().map(|_| Word::Field),
        // The name g mostly means the base point. But GP's `g = ffgen(…)` is an element of a field.
        Value::Number(number)
            if number.field().is_some() && Word::of(name) == Some(Word::BASE_POINT) =>
        {
            None
        }
        _ => {
            // `family = "Edwards"` gives the form of the equation, even under a name that is no key.
            let names_form = as_written(value).is_some_and(|text| text.parse::<Form>().is_ok());
            Word::of(name).or(names_form.then_some(Word::Synonym(Key::Form)))
        }
    }
}

/// Whether the text is two values in brackets, such as `(3, 6)`, and not one number such as `(1,009)`.
fn is_pair(text: &str) -> bool {
    number::brackets::inside(text).is_some_and(|inner| {
        inner.contains(", ") || inner.contains(',') && !number::has_thousands(inner, ',')
    })
}

impl Interpreter<'_> {
    /// Adds a mention at the place that is being read, and returns it for the caller to fill in.
    fn new_mention(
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

    /// Records that the curve with this index is built here, so that the keys around it can be matched with it.
    /// `Word::Statement` is the word of a mention that gives a whole curve or equation, and assigns no name.
    pub(super) fn mention_curve(&mut self, index: usize, line: u32) {
        self.new_mention("", Some(Word::Statement), Ok(String::new()), line).curve = Some(index);
    }

    /// Records an equation such as `y^2 = x^3 + 7`, in a list of assignments.
    pub(super) fn mention_equation(&mut self, text: &str, line: u32) {
        self.new_mention("", Some(Word::Statement), Ok(text.into()), line);
    }

    /// Records that a name of `scope` gets this value, if it may be a key.
    ///
    /// In a script with no constructor, a working variable must not be taken for a parameter of the curve. So there we
    /// leave out the local names of a top-level block, and those of a function that is being read for a call.
    pub(super) fn mention_assignment(
        &mut self,
        scope: usize,
        name: &str,
        value: &Value,
        line: u32,
    ) {
        // The name is not global, yet we are in no function or class. So it is with b in `[b * b for b in range(9)]`.
        let belongs_to_block = scope != GLOBAL && self.frame.place.function == 0;
        // The script has called one of its functions, as in `add(P, Q)`, and the assignment is inside that call.
        let is_inside_call = self.frame.is_followed;
        if self.setting.has_constructor || !(belongs_to_block || is_inside_call) {
            self.mention(name, value, line);
        } else if scope == GLOBAL {
            // The call changes a top-level key. Nothing says whether the curve is the one before the call or after it,
            // so the key is recorded as unknown, at the top level.
            let changed = Value::unknown(line, "a function changes it");
            if let Some(mention) = self.mention(name, &changed, line) {
                mention.place = Place::default();
            }
        }
    }

    /// Records `self.b = 3` or `params['b'] = 3` as an assignment to b.
    pub(super) fn mention_member(&mut self, target: &Node, value: &Value) {
        // `Member` holds the name after the dot. The last child of an `Index` is what stands in the brackets.
        let name = match (&target.kind, target.children.last().map(|index| &index.kind)) {
            (Kind::Member(name), _) | (Kind::Index, Some(Kind::Text(name))) => name,
            _ => return,
        };
        if self.members_may_be_keys() {
            self.mention(name, value, target.line);
        }
    }

    /// Whether the members of objects and dictionaries may give the curve. They may not if the script has a
    /// constructor, or inside a call of one of the script's functions.
    fn members_may_be_keys(&self) -> bool {
        !self.setting.has_constructor && !self.frame.is_followed
    }

    /// Records the members of a dictionary, or the named arguments of a call, if together they could describe a curve:
    /// `{'p': 97, 'a': 2, 'b': 3}`. `is_update` says that they change earlier keys, as in `params.update(b=3)`.
    pub(super) fn mention_group(
        &mut self,
        members: &[(String, Value)],
        is_update: bool,
        line: u32,
    ) {
        let parameters = || members.iter().filter(|(name, _)| parameter_named(name).is_some());
        let is_repeated = |(name, value): &(String, Value)| self.repeats_variable(name, value);
        // Neither `plot(b=8)` nor `f(p=p, a=a)` tells a curve.
        let tells_curve = parameters().count() >= 2
            && parameters().any(|(_, value)| !value.is_unknown())
            && !parameters().all(is_repeated);
        if !self.members_may_be_keys() || !(is_update || tells_curve) {
            return;
        }
        // `Curve(p=p, a=a, b=9)` is the curve of the script's variables, with b changed. But `Curve(p=p, a=1, b=9)`
        // shares only the field with that curve, and is a new one.
        let changes_earlier_curve = is_update
            || parameters().any(|member @ (name, _)| {
                is_repeated(member) && parameter_named(name) != Some(Key::P)
            });
        let first = self.mentions.len();
        for (name, value) in members.iter().filter(|(name, _)| Word::of(name).is_some()) {
            if let Some(mention) = self.mention(name, value, line) {
                mention.is_update = changes_earlier_curve;
            }
        }
        // The first mention of a new group is marked, so that the later step can see where the group begins.
        if let Some(mention) = self.mentions.get_mut(first) {
            mention.opens_group = !changes_earlier_curve;
        }
    }

    /// Whether a member's value was taken from the variable of the same name, as in `f(p=p)`. An equal number that is
    /// written out does not count. Reading a variable clones its `Arc`, so the test is whether the pointers are equal.
    fn repeats_variable(&self, name: &str, value: &Value) -> bool {
        match (self.memory.seen_from(self.frame.scope, name), value) {
            (Some(Value::Number(variable)), Value::Number(member)) => {
                Arc::ptr_eq(&variable, member)
            }
            _ => false,
        }
    }

    /// Marks the mentions of an assignment as updates if its right side, `source`, uses a name that its left sides,
    /// `targets`, assign, as in `b = b + 1` and `a, b = b, a`. Its mentions are those from the index `first` on.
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

    /// At the end of the script, records as unknown each top-level key that was known at its last mention and is not
    /// now. That happens with no assignment: in `b = 5; exec(text)`, the text may have changed b.
    pub(super) fn mention_lost_keys(&mut self) {
        let mut last_was_known = BTreeMap::new();
        for mention in self.mentions.iter().filter(|mention| mention.place == Place::default()) {
            last_was_known.insert(mention.name.clone(), mention.text.is_ok());
        }
        for (name, _) in last_was_known.into_iter().filter(|&(_, was_known)| was_known) {
            let Some(value) = self.memory.get(GLOBAL, &name) else { continue };
            // As in `ainvs = [2, 5]; shuffle(ainvs)`, where the name still holds its list, but the members are unknown.
            let is_list_of_parameters =
                matches!(value, Value::List(_)) && parameter_named(&name).is_some();
            if (value.is_unknown() || is_list_of_parameters)
                && let Some(unknown) = self.unknown_in(&value)
            {
                let line = unknown.line;
                self.mention(&name, &Value::Unknown(unknown), line);
            }
        }
    }

    /// Records `name = value`, and returns the mention. `None` if it could be no key, and no part of an equation.
    fn mention(&mut self, name: &str, value: &Value, line: u32) -> Option<&mut Mention> {
        /// A name of more bytes than this is taken not to be part of an equation.
        const LONGEST_IN_EQUATION: usize = 12;
        if matches!(value, Value::Function(_) | Value::Builtin(_) | Value::Module(_)) {
            return None;
        }
        let written = as_written(value);
        let word = word_for(name, value);
        let is_p_or_coefficient =
            matches!(word.and_then(Word::parameter), Some(Key::P | Key::A | Key::B | Key::D));
        // Letter case makes no difference to a key, but `P = (3, 6)` is a point and not the prime.
        let is_point = is_p_or_coefficient
            && (matches!(value, Value::List(_)) || written.is_some_and(is_pair));
        // A list of assignments may have `k = 5`, and then `y^2 = x^3 + k`.
        let may_be_in_equation =
            self.setting.language == Language::List && name.len() <= LONGEST_IN_EQUATION;
        if is_point || word.is_none() && !may_be_in_equation {
            return None;
        }
        // `F = GF(97)` tells the field, and so does a coefficient that lies in it, as in `b = F(3)`.
        let field = match value {
            Value::Ring(Ring::Finite(field)) => Some(field),
            Value::Number(number) if is_p_or_coefficient => number.field(),
            _ => None,
        };
        let field = field.map(|field| {
            // The field is kept only as the texts that `--p`, `--q` and `--modulus` would have. So the names of its
            // generators (its "letters") and the values that have been worked out for those texts are left out.
            let uses_letter = false;
            Box::new(field.description(uses_letter, self.setting.flags.hex).without_values())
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

    /// The value as text, such as "127" or "[2, 5]", or why it has none. `word` is the key that it is for, which only
    /// decides whether an unassigned name may stand in it: see [`Self::text_of_number`].
    fn text_of(
        &mut self,
        value: &Value,
        word: Option<Word>,
        line: u32,
    ) -> std::result::Result<String, Unknown> {
        /// No key takes a longer list.
        const LONGEST_LIST: usize = 16;
        if let Some(unknown) = self.unknown_in(value) {
            return Err(unknown);
        }
        match (value, self.memory.members(value).map(<[Value]>::to_vec)) {
            (Value::Number(number), _) => {
                self.text_of_number(number, word).map_err(|error| Unknown::from_error(line, error))
            }
            (Value::Text(text), _) => Ok(text.to_string()),
            // A field goes into `Mention::field` instead.
            (Value::Ring(_), _) => Ok(String::new()),
            (_, Some(members))
                if members.len() <= LONGEST_LIST
                    && !members.iter().any(|member| matches!(member, Value::List(_))) =>
            {
                let mut texts = Vec::new();
                for member in &members {
                    texts.push(self.text_of(member, word, line)?);
                }
                Ok(format!("[{}]", texts.join(", ")))
            }
            _ => Err(Unknown::new(line, "it is no number")),
        }
    }

    /// A number written out. It may be a polynomial in the generators of its field, such as z after `F.<z> = GF(49)`.
    /// It may also have one name in it that the script has not assigned, which is kept in `number.letter`.
    fn text_of_number(&mut self, number: &Number, word: Option<Word>) -> Result<String> {
        /// What is charged for writing a term, besides the bits of its coefficient.
        const BITS_PER_TERM: u64 = 64;
        number.check_exact()?;
        let unassigned = number.letter.as_deref().unwrap_or_default();
        // `unassigned` is empty if there is no such name. The x of `modulus = x^2 + 1` needs no value, and nor does a
        // label, as in `name = secp256k1`. But in a script, `b = k` is an error if nothing has assigned k.
        let needs_no_value = matches!(unassigned, "" | "x" | "z")
            || word.is_some_and(Word::is_label)
            || self.setting.language == Language::List;
        if !needs_no_value {
            let cause = format!("nothing has assigned {}", shown(unassigned));
            return Err(InputError::undefined(&cause));
        }
        // A generator is a root of the field's modulus. If we do not know that polynomial, we cannot tell which element
        // the number is.
        let has_known_modulus = || number.field().is_some_and(|field| field.has_known_modulus());
        if number.uses_generator() && !has_known_modulus() {
            return Err(InputError::new(
                ErrorKind::Unsupported,
                "each system chooses the modulus of its field in its own way",
            ));
        }
        let value = number.rational();
        // The work on a script has a budget. Writing out the digits is charged as one product of numbers of that size,
        // which is the price of a power with an exponent of one bit.
        let bits = value.terms().map(|(_, coefficient)| coefficient.bits() + BITS_PER_TERM).sum();
        self.calculator.spend_on_power(1, bits)?;
        let generators = number.field().map(|field| field.letters()).unwrap_or_default();
        Ok(number::write(&value, &generators, unassigned, self.setting.flags.hex))
    }
}
