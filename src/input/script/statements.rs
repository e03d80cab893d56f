//! From tokens to statements, blocks and functions. Only here does each language have a grammar of its own.

use super::language::{Language, is_gp_control};
use super::library::is_among;
use super::tokens::{Token, find, inside, is_group, outermost, spelling, split};
use crate::input::error::{Result, refuse};
use crate::input::number::MAX_NESTING;

pub(super) type Tokens<'t> = &'t [Token<'t>];

pub(super) enum Statement<'t> {
    Simple(Tokens<'t>),
    Block(Block<'t>),
    Function(Function<'t>),
}

/// How often the body of a block runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Runs {
    Once,
    Perhaps,
    Repeatedly,
}

/// A loop, or one arm of a branch.
pub(super) struct Block<'t> {
    pub runs: Runs,
    pub head: Tokens<'t>,
    pub body: Vec<Statement<'t>>,
}

/// A function, or a class.
pub(super) struct Function<'t> {
    pub name: &'t Token<'t>,
    pub parameters: Tokens<'t>,
    pub body: Vec<Statement<'t>>,
    pub is_class: bool,
}

pub(super) fn statements<'t>(tokens: Tokens<'t>, language: Language) -> Result<Vec<Statement<'t>>> {
    let depth = Depth(0);
    match language {
        Language::Plain => Ok(lines(tokens).into_iter().flat_map(simple).collect()),
        Language::Python => python(&lines(tokens), depth),
        Language::Gp => {
            let lines = lines(tokens).into_iter().map(|line| gp(line, depth));
            Ok(lines.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
        }
        Language::Magma => magma(&mut { tokens }, depth),
        Language::Braces => braces(tokens, depth),
    }
}

/// Visits each statement, and then those inside it.
pub(super) fn visit<'s, 't>(
    statements: &'s [Statement<'t>],
    visitor: &mut impl FnMut(&'s Statement<'t>),
) {
    for statement in statements {
        visitor(statement);
        match statement {
            Statement::Simple(_) => {}
            Statement::Block(Block { body, .. }) | Statement::Function(Function { body, .. }) => {
                visit(body, visitor)
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Depth(usize);

impl Depth {
    fn deeper(self) -> Result<Self> {
        if self.0 == MAX_NESTING {
            return refuse!(TooLarge, "it is nested too deeply: the limit is {MAX_NESTING} levels");
        }
        Ok(Self(self.0 + 1))
    }
}

/// Cuts before each token outside all brackets for which `starts` holds.
fn cut<'t>(tokens: Tokens<'t>, mut starts: impl FnMut(usize) -> bool) -> Vec<Tokens<'t>> {
    let places = outermost(tokens).map(|(at, _)| at).filter(|&at| at == 0 || starts(at));
    let places: Vec<usize> = places.chain([tokens.len()]).collect();
    places.windows(2).map(|ends| &tokens[ends[0]..ends[1]]).collect()
}

fn lines<'t>(tokens: Tokens<'t>) -> Vec<Tokens<'t>> {
    cut(tokens, |at| tokens[at].indent.is_some())
}

fn simple<'t>(line: Tokens<'t>) -> impl Iterator<Item = Statement<'t>> {
    split(line, ";").into_iter().filter(|tokens| !tokens.is_empty()).map(Statement::Simple)
}

/// What the first parentheses enclose.
fn parenthesised<'t>(tokens: Tokens<'t>) -> Tokens<'t> {
    find(tokens, "(").map_or(&[], |at| inside(&tokens[at..]))
}

fn python<'t>(mut lines: &[Tokens<'t>], depth: Depth) -> Result<Vec<Statement<'t>>> {
    const HEADS: &str = "if elif else for while try except finally with def class match case";
    let mut statements = Vec::new();
    while let Some((&whole, rest)) = lines.split_first() {
        lines = rest;
        let line = &whole[usize::from(whole[0].is("async") && whole.len() > 1)..];
        let Some(colon) = find(line, ":").filter(|_| is_among(line[0].text, HEADS)) else {
            statements.extend(simple(line));
            continue;
        };
        let (head, same_line) = (&line[..colon], &line[colon + 1..]);
        let mut body: Vec<_> = simple(same_line).collect();
        if same_line.is_empty() {
            let length = lines.iter().take_while(|next| next[0].indent > whole[0].indent).count();
            if length == 0 && !lines.is_empty() {
                return refuse!(
                    Ambiguous,
                    "no line is indented under '{}', so its block has no clear end: indent it as it was",
                    line[0].text
                );
            }
            body = python(&lines[..length], depth.deeper()?)?;
            lines = &lines[length..];
        }
        let runs = match line[0].text {
            "def" | "class" => {
                let (parameters, is_class) = (parenthesised(head), line[0].is("class"));
                let function = Function { name: &line[1], parameters, body, is_class };
                statements.push(Statement::Function(function));
                continue;
            }
            "for" | "while" => Runs::Repeatedly,
            "if" if matches!(&head[1..], [name, sign, main]
                if name.is("__name__") && sign.is("==") && main.content() == "__main__") =>
            {
                Runs::Once
            }
            _ => Runs::Perhaps,
        };
        statements.push(Statement::Block(Block { runs, head, body }));
    }
    Ok(statements)
}

/// A sequence of GP's. The body of a function is all that is left of it.
fn gp<'t>(mut tokens: Tokens<'t>, depth: Depth) -> Result<Vec<Statement<'t>>> {
    let mut statements = Vec::new();
    while let Some(first) = tokens.first() {
        let end = find(tokens, ";").unwrap_or(tokens.len());
        let own = &tokens[..end];
        let after_call = own.get(1).filter(|open| open.opens("(")).map(|open| 1 + open.length());
        let definition = match (after_call, find(own, "->")) {
            (Some(at), _) if own.get(at).is_some_and(|sign| sign.is("=")) => Some((1, at)),
            (_, Some(at)) if at > 2 && own[1].is("=") => Some((2, at)),
            _ => None,
        };
        if let Some((start, sign)) = definition.filter(|_| first.is_name()) {
            let parameters = &own[start..sign];
            let parameters = if is_group(parameters) { inside(parameters) } else { parameters };
            let body = gp(&tokens[sign + 1..], depth.deeper()?)?;
            let function = Function { name: first, parameters, body, is_class: false };
            statements.push(Statement::Function(function));
            break;
        } else if after_call == Some(end) && is_gp_control(first.text) {
            statements.push(gp_control(first, inside(&own[1..]), depth.deeper()?)?);
        } else if !own.is_empty() {
            statements.push(Statement::Simple(own));
        }
        tokens = tokens.get(end + 1..).unwrap_or_default();
    }
    Ok(statements)
}

/// Each argument is an arm. The first argument of a `for` is its head.
fn gp_control<'t>(name: &Token<'t>, inner: Tokens<'t>, depth: Depth) -> Result<Statement<'t>> {
    let mut arguments = split(inner, ",");
    let is_branch = name.text.starts_with("if");
    let mut body = Vec::new();
    let mut head: Tokens<'t> = &[];
    if name.text.contains("for") && arguments.len() > 1 {
        let last = arguments.split_off(arguments.len() - 1);
        // In fordiv(n, d, …) and foreach(v, x, …), a lone name after the first is the variable.
        let has_lone_variable = find(arguments[0], "=").is_none();
        head = arguments.get(usize::from(has_lone_variable)).copied().unwrap_or_default();
        arguments.retain(|argument| !std::ptr::eq(*argument, head));
        arguments.extend(last);
    }
    for argument in arguments {
        let arm = Block { runs: Runs::Perhaps, head: &[], body: gp(argument, depth)? };
        body.push(Statement::Block(arm));
    }
    let runs = if is_branch { Runs::Once } else { Runs::Repeatedly };
    Ok(Statement::Block(Block { runs, head, body }))
}

const MAGMA_ARMS: &str = "elif else when catch";

/// Up to the word that ends a block or an arm, which is left to be taken.
fn magma<'t>(rest: &mut Tokens<'t>, depth: Depth) -> Result<Vec<Statement<'t>>> {
    let mut statements = Vec::new();
    while let Some(first) = rest.first() {
        let ends = first.is("end") || first.is("until") || is_among(first.text, MAGMA_ARMS);
        if ends && depth.0 > 0 {
            break;
        }
        let keyword = match rest {
            [_, sign, keyword, ..] if sign.is(":=") => keyword,
            _ => first,
        };
        if keyword.is("function") || keyword.is("procedure") {
            let open = find(rest, "(").unwrap_or(rest.len() - 1);
            let name = if keyword.is(first.text) { &rest[open.saturating_sub(1)] } else { first };
            let parameters = inside(&rest[open..]);
            *rest = &rest[open + rest[open].length()..];
            let body = magma(rest, depth.deeper()?)?;
            through(rest, ";");
            statements.push(Statement::Function(Function {
                name,
                parameters,
                body,
                is_class: false,
            }));
        } else if is_among(first.text, "if for while repeat try case") {
            statements.push(magma_block(rest, depth.deeper()?)?);
        } else {
            // People leave out the semicolon between two assignments.
            let own = through(rest, ";");
            let starts = |at: usize| {
                own[at].indent.is_some()
                    && own.get(at + 1).is_some_and(|sign| sign.is(":="))
                    && !is_among(own[at - 1].text, ", where")
            };
            statements.extend(cut(own, starts).into_iter().flat_map(simple));
        }
    }
    Ok(statements)
}

/// Takes the tokens up to this one, and passes over it.
fn through<'t>(rest: &mut Tokens<'t>, end: &str) -> Tokens<'t> {
    let taken = &rest[..find(rest, end).unwrap_or(rest.len())];
    *rest = rest.get(taken.len() + 1..).unwrap_or_default();
    taken
}

fn magma_block<'t>(rest: &mut Tokens<'t>, depth: Depth) -> Result<Statement<'t>> {
    let repeats = is_among(rest[0].text, "for while repeat");
    let mut arms = Vec::new();
    loop {
        let head = match rest[0].text {
            "if" | "elif" => through(rest, "then"),
            "for" | "while" => through(rest, "do"),
            "case" | "when" => through(rest, ":"),
            "catch" if rest.len() > 1 => through(rest, rest[1].text),
            keyword => through(rest, keyword),
        };
        let body = magma(rest, depth)?;
        let runs = if repeats { Runs::Repeatedly } else { Runs::Perhaps };
        arms.push(Statement::Block(Block { runs, head, body }));
        if !rest.first().is_some_and(|next| is_among(next.text, MAGMA_ARMS)) {
            // `end if`, or `until` with its condition.
            arms.extend(simple(through(rest, ";")));
            return Ok(Statement::Block(Block { runs: Runs::Once, head: &[], body: arms }));
        }
    }
}

fn braces<'t>(tokens: Tokens<'t>, depth: Depth) -> Result<Vec<Statement<'t>>> {
    let starts = |at: usize| {
        let (before, token) = (&tokens[at - 1], &tokens[at]);
        let goes_on = !token.is_name() && !token.is("++") && !token.is("--")
            || before.is(")") && token.indent > Some(0) && !token.is("return")
            || before.is("else");
        before.is(";") || before.is("}") && token.is_name() || token.indent.is_some() && !goes_on
    };
    let mut statements = Vec::new();
    for own in cut(tokens, starts) {
        let brace = outermost(own).find(|(_, token)| token.opens("{")).map(|(at, _)| at);
        let head = &own[..brace.unwrap_or(own.len())];
        if is_among(own[0].text, "if else for while do switch case default try catch loop") {
            let body = match brace {
                Some(at) if !own[0].is("switch") && is_last_group(&own[at..]) => {
                    braces(inside(&own[at..]), depth.deeper()?)?
                }
                _ => Vec::new(),
            };
            let head = if body.is_empty() { own } else { head };
            statements.push(Statement::Block(Block { runs: Runs::Repeatedly, head, body }));
        } else if let Some(at) = brace.filter(|&at| is_last_group(&own[at..]) && defines(head)) {
            let end = find(head, "=").or(find(head, "(")).unwrap_or(head.len().min(2));
            statements.push(Statement::Function(Function {
                name: &own[end.saturating_sub(1)],
                parameters: parenthesised(head),
                body: braces(inside(&own[at..]), depth.deeper()?)?,
                is_class: false,
            }));
        } else {
            statements.extend(simple(own));
        }
    }
    Ok(statements)
}

fn is_last_group(tokens: Tokens<'_>) -> bool {
    tokens[tokens[0].length()..].iter().all(|token| token.is(";"))
}

/// Whether what stands before a brace is the head of a function or a class.
fn defines(head: Tokens<'_>) -> bool {
    let text = spelling(head);
    text.ends_with(')')
        || text.ends_with("=>")
        || head.iter().any(|token| is_among(token.text, "class fn func impl namespace"))
}
