//! The assignments that could be keys of a curve, such as `p`, `b` and `order`, as text.

use super::effects::is_assignment;
use super::findings::{Mention, Place};
use super::language::Language;
use super::numbers::{Binding, FREE};
use super::run::Interpreter;
use super::tokens::{Kind, Token, outermost, spelling};
use super::value::{Unknown, Value};
use crate::input::error::{InputError, Result, quoted};
use crate::input::record::Word;
use crate::input::{Form, Key};

impl Unknown {
    /// Why a curve that needs it is refused.
    pub(super) fn refusal(&self, name: Option<&str>) -> InputError {
        let Self { line, cause, .. } = self;
        let message = match self.name.as_deref().or(name) {
            Some(name) => format!(
                "the curve needs {}, which is unknown after line {line}, since {cause}: give it a plain value",
                quoted(name).trim_matches('\'')
            ),
            None => format!(
                "the curve needs a value on line {line} that is unknown, since {cause}: write the value itself"
            ),
        };
        InputError::new(cause.kind(), message)
    }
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
            place: self.place,
            is_update: false,
            opens_group: false,
            field: None,
            curve: None,
        });
        let last = self.mentions.len() - 1;
        &mut self.mentions[last]
    }

    /// Notes that a name has this value, which may have been `written` as a literal.
    pub(super) fn mention(
        &mut self,
        name: &str,
        value: &Value,
        written: Option<String>,
        line: u32,
    ) -> Option<&mut Mention> {
        /// An equation has no longer names in it.
        const LONGEST_IN_EQUATION: usize = 12;
        let names_form = written.as_ref().is_some_and(|text| text.parse::<Form>().is_ok());
        let word = match value {
            Value::Ring(field) => field.as_ref().map(|_| Word::Field),
            // A' and B' are those of another curve.
            _ if name.ends_with('\'') => return None,
            _ => Word::of(name).or(names_form.then_some(Word::Synonym(Key::Form))),
        };
        let is_coefficient =
            matches!(word.and_then(Word::parameter), Some(Key::P | Key::A | Key::B | Key::D));
        // P, A and B are also the usual names of points.
        let is_point = is_coefficient && value.is_list();
        if is_point || word.is_none() && (self.has_constructor || name.len() > LONGEST_IN_EQUATION)
        {
            return None;
        }
        let text = written.map_or_else(
            || self.write(value, line).map_err(|unknown| unknown.refusal(Some(name))),
            Ok,
        );
        let field = match value {
            Value::Ring(field) => field.as_ref(),
            _ => value.number().and_then(|number| number.field.as_ref()).filter(|_| is_coefficient),
        };
        let field = field.and_then(|field| field.description(false, &mut self.arithmetic).ok());
        let mention = self.new_mention(name, word, text, line);
        mention.field = field.map(Box::new);
        Some(mention)
    }

    fn write(&mut self, value: &Value, line: u32) -> std::result::Result<String, Unknown> {
        /// More than a key lists.
        const LONGEST_LIST: usize = 16;
        match (value, value.members()) {
            (Value::Number(number), _) => {
                // Outside a list of parameters, a letter with no value is a variable that we have not seen.
                let is_prose = self.language() == Language::Plain;
                if let Some(letter) = number
                    .free_letters()
                    .next()
                    .filter(|letter| !is_prose && !"xz".contains(letter))
                {
                    return Err(Unknown::new(line, "nothing has assigned it").named(letter));
                }
                let text = self.arithmetic.write(number, Binding::Sum);
                Ok(text.map_err(|error| Unknown::from_error(line, error))?.replace(FREE, ""))
            }
            (Value::Text(text), _) => Ok(text.to_string()),
            (Value::Ring(_), _) => Ok(String::new()),
            (Value::Unknown(unknown), _) => Err(unknown.clone()),
            (_, Some(members)) if members.len() <= LONGEST_LIST => {
                let texts = members.iter().map(|member| self.write(member, line));
                Ok(format!("[{}]", texts.collect::<std::result::Result<Vec<_>, _>>()?.join(", ")))
            }
            _ => Err(Unknown::new(line, "it is no number")),
        }
    }

    /// An equation that stands as a statement.
    pub(super) fn mention_equation(&mut self, text: &str, tokens: &[Token<'_>]) {
        let is_code = text.contains(['%', '.']) && !text.ends_with('.')
            || self.language() != Language::Plain
                && tokens.iter().any(|token| token.kind == Kind::Text);
        if !is_code && !self.has_constructor {
            self.new_mention("", Some(Word::Statement), Ok(text.into()), tokens[0].line);
        }
    }

    /// `self.b = 3`, `params['b'] = 3` and Sage's `f(x) = x^7 + x + 1`, whose last name may be a key.
    pub(super) fn mention_member(&mut self, tokens: &[Token<'_>]) {
        let Some((at, sign)) = outermost(tokens).find(|(_, token)| is_assignment(token)) else {
            return;
        };
        let name = match &tokens[..at] {
            [.., dot, name] if dot.is(".") && self.language() != Language::Plain => name.text,
            [.., name, close] if close.is("]") && name.kind == Kind::Text => name.content(),
            [f, _, _, _] if f.is("f") && self.language() != Language::Plain => {
                self.new_mention("f", Some(Word::F), Ok(spelling(&tokens[at + 1..])), f.line);
                return;
            }
            _ => return,
        };
        let is_plain = sign.is("=") && !self.has_constructor;
        let value = match is_plain {
            true => self.evaluate(&tokens[at + 1..]),
            false => Value::Unknown(Unknown::new(sign.line, "this statement is not understood")),
        };
        self.mention(name, &value, None, sign.line);
    }

    /// The members of a dictionary, or the named arguments of a call, if they could describe a curve.
    pub(super) fn mention_group(
        &mut self,
        members: &[(String, Value)],
        is_update: bool,
        line: u32,
    ) {
        let is_parameter =
            |(name, _): &&(String, Value)| Word::of(name).and_then(Word::parameter).is_some();
        let parameters = || members.iter().filter(is_parameter);
        let is_own_value = |(name, value): &(String, Value)| match (self.names.get(name), value) {
            (Some(Value::Number(own)), Value::Number(given)) => std::sync::Arc::ptr_eq(&own, given),
            _ => false,
        };
        let says_more = parameters().any(|member| !is_own_value(member));
        let has_value = parameters().any(|(_, value)| value.unknown().is_none());
        if self.has_constructor
            || !is_update && (parameters().count() < 2 || !has_value || !says_more)
        {
            return;
        }
        // Beside loose keys that it uses, it is the same curve, changed.
        let is_update = is_update
            || parameters()
                .any(|member| is_own_value(member) && !member.0.eq_ignore_ascii_case("p"));
        let first = self.mentions.len();
        for (name, value) in members.iter().filter(|(name, _)| Word::of(name).is_some()) {
            if let Some(mention) = self.mention(name, value, None, line) {
                mention.is_update = is_update;
            }
        }
        self.mentions
            .get_mut(first)
            .into_iter()
            .for_each(|mention| mention.opens_group = !is_update);
    }

    /// At the end, the keys that a call or an `exec` may have changed.
    pub(super) fn mention_lost_keys(&mut self) {
        let mut last = std::collections::BTreeMap::new();
        for mention in self.mentions.iter().filter(|mention| mention.place == Place::default()) {
            last.insert(mention.name.clone(), mention.text.is_ok());
        }
        for (name, _) in last.into_iter().filter(|&(_, was_known)| was_known) {
            if let Some(unknown) = self.names.lost(&name) {
                let line = unknown.line;
                self.mention(&name, &Value::Unknown(unknown), None, line);
            }
        }
    }
}
