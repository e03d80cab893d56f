//! One statement with no block in it: an assignment, an expression, or a line of prose.

use super::clauses::{self, Part};
use super::effects::{DECLARATIONS, is_assignment, names};
use super::language::Language;
use super::library::is_among;
use super::numbers::{Amount, Binding, Number};
use super::run::{Interpreter, builds_curve};
use super::tokens::{self, Kind, Token, inside, is_group, outermost, spelling, split};
use super::value::{Unknown, Value};
use crate::input::number;
use crate::input::record::Word;
use std::collections::HashSet;
use std::sync::Arc;

const NOT_UNDERSTOOD: &str = "this statement is not understood";

/// The left side of an assignment.
enum Target<'a> {
    Name(&'a str),
    /// `a, b` or `[a, b]`.
    Several(Vec<&'a str>),
    /// `F.<z>` or `F<z>`: a field or a ring, and its letter.
    WithLetter(&'a str, &'a str),
}

impl<'a> Target<'a> {
    fn of(tokens: &[Token<'a>]) -> Option<Self> {
        let listed = split(
            if is_group(tokens) && !tokens[0].is("{") { inside(tokens) } else { tokens },
            ",",
        );
        let name =
            |part: &&[Token<'a>]| matches!(part, [name] if name.is_name()).then(|| part[0].text);
        Some(match tokens {
            [name, ..] if !name.is_name() && !is_group(tokens) => return None,
            [name] => Self::Name(name.text),
            [name, colon, kind] if colon.is(":") && kind.is_name() && kind.text.len() > 1 => {
                Self::Name(name.text)
            }
            [name, .., open, letter, close]
                if open.is("<") && close.is(">") && tokens.len() <= 5 =>
            {
                Self::WithLetter(name.text, letter.text)
            }
            _ if tokens.iter().any(|token| token.is(",")) => {
                Self::Several(listed.iter().map(name).collect::<Option<_>>()?)
            }
            _ => return None,
        })
    }
}

impl Interpreter<'_> {
    pub(super) fn simple(&mut self, mut tokens: &[Token<'_>]) {
        while let [first, second, ..] = tokens
            && (is_among(first.text, DECLARATIONS) || first.is("time"))
            && (second.is_name() || second.opens("[") && second.after_space)
        {
            tokens = &tokens[1..];
        }
        let after_digits = self.after_digits.take();
        match tokens {
            [my, group @ ..] if (my.is("my") || my.is("local")) && is_group(group) => {
                return split(inside(group), ",").into_iter().for_each(|part| self.simple(part));
            }
            [first, ..]
                if first.indent.is_some()
                    && first.kind == Kind::Number
                    && clauses::is_digits(&spelling(tokens)) =>
            {
                let cause = "the number there has no name, and may be the rest of its value";
                return after_digits
                    .iter()
                    .for_each(|name| self.forget(name, Unknown::new(first.line, cause)));
            }
            [] => return,
            _ => {}
        }
        if self.assignment(tokens).is_none() {
            self.other(tokens);
        }
    }

    /// `None` if it is no assignment of a kind that is understood. Nothing has happened then.
    fn assignment(&mut self, tokens: &[Token<'_>]) -> Option<()> {
        let signs: Vec<usize> =
            outermost(tokens).filter(|(_, token)| is_assignment(token)).map(|(at, _)| at).collect();
        let (&last, line) = (signs.last()?, tokens[0].line);
        let right = &tokens[last + 1..];
        if signs.iter().any(|&at| !tokens[at].is("=") && !tokens[at].is(":=")) {
            return (last == 1 && tokens[0].is_name())
                .then(|| self.step(&tokens[0], &tokens[1], right));
        }
        let starts = [0].into_iter().chain(signs.iter().map(|at| at + 1));
        let targets = starts.zip(&signs).map(|(start, &end)| Target::of(&tokens[start..end]));
        let targets: Vec<Target<'_>> = targets.collect::<Option<_>>()?;
        if let [Target::Name(name)] = targets[..] {
            self.assign_written(name, right, line);
            return Some(());
        }
        let is_unpacked = matches!(targets[..], [Target::Several(_)]);
        let effects = self.scan(|scanner| scanner.of_value(right, is_unpacked));
        self.suffer(&effects, NOT_UNDERSTOOD);
        let mut value = self.evaluate(right);
        if targets.len() > 1 && matches!(&value, Value::List(list) if list.can_change) {
            value = Value::Unknown(Unknown::new(line, "its list has two names"));
        }
        for target in targets {
            match target {
                Target::Name(name) => self.assign(name, value.clone(), None, right, line),
                Target::Several(names) => self.unpack(&names, &value, right, line),
                Target::WithLetter(name, letter) => {
                    let (ring, generator) = self.with_letter(&value, letter, line);
                    self.assign(name, ring, None, right, line);
                    self.names.set(letter, generator, line);
                }
            }
        }
        Some(())
    }

    fn unpack(&mut self, targets: &[&str], value: &Value, right: &[Token<'_>], line: u32) {
        let members = value.members().filter(|members| members.len() == targets.len());
        let used: HashSet<&str> = names(right).map(|(name, _)| name).collect();
        let (first, is_update) =
            (self.mentions.len(), targets.iter().any(|name| used.contains(name)));
        let unknown = Value::failure([value], Unknown::new(line, NOT_UNDERSTOOD));
        for (i, name) in targets.iter().enumerate() {
            let member = members.map_or(&unknown, |members| &members[i]);
            self.assign(name, member.clone(), None, &[], line);
        }
        self.has_acted |= is_update;
        self.mentions[first..].iter_mut().for_each(|mention| mention.is_update = is_update);
    }

    /// `b += 1` and its like.
    fn step(&mut self, name: &Token<'_>, sign: &Token<'_>, right: &[Token<'_>]) {
        let effects = self.scan(|scanner| scanner.of_tokens(right));
        self.suffer(&effects, NOT_UNDERSTOOD);
        let operator = Token { text: sign.text.trim_end_matches([':', '=']), ..*sign };
        let (old, change) = (self.evaluate(&[*name]), self.evaluate(right));
        let value = self.operate(&operator, &old, &change, false);
        self.assign(name.text, value, None, &[*name], name.line);
    }

    /// One name gets a value. If that is a literal, its key keeps the text as it was written.
    fn assign_written(&mut self, name: &str, right: &[Token<'_>], line: u32) {
        let effects = self.scan(|scanner| scanner.of_tokens(right));
        self.suffer(&effects, NOT_UNDERSTOOD);
        let is_plain = self.language() == Language::Plain;
        let written = clauses::plain(&spelling(right));
        let tidied = number::tidy(&written);
        let mut value = match tokens::tokens(&tidied, line, self.language()) {
            Ok(tokens) if is_plain && !tidied.contains(['\'', '"']) => self.evaluate(&tokens),
            _ => self.evaluate(right),
        };
        let is_literal = self.is_literal(name, right, &written);
        if is_literal && is_plain && (value.number().is_none() || clauses::is_digits(&written)) {
            value = self.literal(&written, value);
        }
        let is_joined = self.source.joined.contains(&line);
        if is_joined && !is_plain {
            value = Value::Unknown(Unknown::new(
                line,
                "the next line may go on with it, though the language does not let it",
            ));
        }
        /// Nobody breaks a shorter number in two.
        const WRAPPED_DIGITS: usize = 16;
        if is_literal
            && clauses::is_digits(&written)
            && (is_plain || written.len() >= WRAPPED_DIGITS)
        {
            self.after_digits = Some(name.into());
        }
        let written = (is_literal && (is_plain || !is_joined)).then_some(written);
        self.assign(name, value, written, right, line);
    }

    /// Whether the text means the same with no script around it.
    fn is_literal(&self, name: &str, tokens: &[Token<'_>], written: &str) -> bool {
        let word = Word::of(name);
        let is_bound =
            |name: &str| self.names.get(name).is_some() || self.names.doubt(name).is_some();
        let has_call = tokens
            .windows(2)
            .any(|pair| pair[0].is_name() && pair[1].length() > 1 && !pair[1].after_space);
        match tokens {
            [text] if text.kind == Kind::Text => true,
            [number] if number.kind == Kind::Number => {
                self.language() == Language::Plain || !is_octal(number.text)
            }
            _ if self.language() != Language::Plain
                || tokens.iter().any(|token| token.is("//")) =>
            {
                false
            }
            [only] if is_bound(only.text) && !word.is_some_and(Word::is_label) => false,
            _ if word.is_some_and(Word::is_label) => !has_call && !written.is_empty(),
            _ if word.is_none() && written.parse::<crate::input::Form>().is_ok() => true,
            _ if clauses::is_digits(written) && written.len() > 1 => true,
            _ => {
                let tidied = number::tidy(written);
                let is_own_letter =
                    |name: &&str| *name == "x" && word.is_some_and(Word::is_modulus);
                let has_name =
                    number::names(&tidied).filter(|name| !is_own_letter(name)).any(is_bound);
                let is_letter =
                    written.chars().count() == 1 && written.starts_with(char::is_alphabetic);
                !has_name && !has_call && (number::looks_numeric(written) || is_letter)
            }
        }
    }

    /// A number in a spelling that no language has, such as hex in groups.
    fn literal(&self, written: &str, evaluated: Value) -> Value {
        let dialect = number::Dialect::integers(self.flags.hex);
        let is_one_number = !written.contains(['^', '*', '<']);
        let amount = match is_one_number.then(|| number::evaluate(written, dialect)) {
            Some(Ok(value)) => Amount::Exact(value),
            _ if clauses::is_digits(written) => Amount::Formula(written.into(), Binding::Sum),
            _ => return evaluated,
        };
        Value::Number(Arc::new(Number {
            spelling: Some(written.into()),
            ..Number::new(amount, None)
        }))
    }

    fn assign(
        &mut self,
        name: &str,
        value: Value,
        written: Option<String>,
        right: &[Token<'_>],
        line: u32,
    ) {
        let is_update = written.is_none() && names(right).any(|(used, _)| used == name);
        self.has_acted |= is_update;
        self.name_curve(name, &value, is_update.then_some(right), line);
        if let Some(mention) = self.mention(name, &value, written, line) {
            mention.is_update = is_update;
        }
        self.names.set(name, value, line);
    }

    /// A statement that no language takes for a plain assignment. Prose may, and otherwise only its effects count.
    fn other(&mut self, tokens: &[Token<'_>]) {
        const CONTROL: &str = "if then else while until unless when lambda return assert print";
        let line = tokens[0].line;
        let has_control = tokens[0].is("for")
            || outermost(tokens).any(|(_, token)| is_among(token.text, CONTROL));
        let parts = match has_control || builds_curve(tokens) {
            true => Vec::new(),
            false => {
                clauses::parts(clauses::code(&spelling(tokens)), self.language() == Language::Plain)
            }
        };
        let is_member = |name: &str| {
            self.language() != Language::Plain && !name.chars().all(number::is_word_character)
        };
        let assigned: HashSet<&str> = (parts.iter())
            .filter_map(
                |part| if let Part::Assignment { name, .. } = part { Some(&**name) } else { None },
            )
            .collect();
        let mut effects = self.scan(|scanner| scanner.of_tokens(tokens));
        effects.assigned.retain(|(name, _)| !assigned.contains(name));
        let parts: Vec<&Part> = parts
            .iter()
            .filter(|part| !matches!(part, Part::Assignment { name, .. } if is_member(name)))
            .collect();
        self.has_acted |= !effects.assigned.is_empty() && parts.is_empty();
        self.suffer(&effects, NOT_UNDERSTOOD);
        self.mention_member(tokens);
        if parts.is_empty() {
            let is_return = tokens[0].is("return");
            let value = self.evaluate(&tokens[usize::from(is_return)..]);
            self.returned = Some(value).filter(|_| is_return).or(self.returned.take());
        }
        for part in parts {
            match part {
                Part::Equation(text) => self.mention_equation(text, tokens),
                Part::Assignment { name, value } => {
                    match tokens::tokens(value, line, self.language()) {
                        Ok(right) => self.assign_written(name, &right, line),
                        Err(error) => self.forget(name, Unknown::from_error(line, error)),
                    }
                }
            }
        }
    }
}

/// To Python 2 and to C, 010 is 8.
pub(super) fn is_octal(digits: &str) -> bool {
    digits.starts_with('0')
        && digits.trim_start_matches('0').len() > 1
        && digits.bytes().all(|c| c.is_ascii_digit())
}
