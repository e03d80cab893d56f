//! Which language a script is in. Its lines vote.
//!
//! The languages disagree on `#`, `//`, `^`, `<<`, the first index of a list and the scope of a name.

use super::library::is_among;
use crate::input::number::{brackets, is_word_character, words};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    /// No line says: a list of parameters, or prose. What languages disagree on is unknown here.
    Plain,
    /// Sage too.
    Python,
    Magma,
    Gp,
    /// C, JavaScript and their like, as far as their blocks and their assignments go.
    Braces,
}

/// GP's statements of control, which look like calls.
pub(super) fn is_gp_control(name: &str) -> bool {
    const LOOPS: &str = "for forprime forstep fordiv forvec forcomposite forprimestep forell foreach \
        forfactored forsquarefree forpart forperm forsubset parfor parforprime while until";
    name == "if" || name == "iferr" || is_among(name, LOOPS)
}

/// The word that a line starts with, and the rest.
fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find(|c| !is_word_character(c)).unwrap_or(line.len()));
    (word, rest.trim_start())
}

fn is_dotted_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| is_word_character(c) || c == '.')
}

/// The language whose statement of control, definition or import this line starts.
fn of_keyword(line: &str) -> Option<Language> {
    let (word, rest) = first_word(line);
    let code = rest.split('#').next().unwrap_or_default().trim_end();
    let second = first_word(rest);
    let has_colon = code.ends_with(':') || code.contains(": ") && !code.contains(":=");
    // Prose has two words in a row, and code has not.
    let is_code = || {
        let is_word = |part: &&str| {
            part.chars().all(char::is_alphabetic) && !is_among(part, "in is not and or as")
        };
        let parts: Vec<&str> = code.split(':').next().unwrap_or_default().split(' ').collect();
        !parts.windows(2).any(|pair| pair.iter().all(is_word))
    };
    let has_word = |wanted: &str| words(rest).any(|word| word == wanted);
    Some(match word {
        "import" if code.split([',', ';']).all(|part| first_word(part.trim()).1.len() < 40) => {
            let module = code.split([' ', ',', ';']).next().filter(|name| is_dotted_name(name))?;
            let after = code[module.len()..].trim_start();
            (after.is_empty() || after.starts_with([',', ';']) || after.starts_with("as "))
                .then_some(Language::Python)?
        }
        "from" if code.split(' ').nth(1) == Some("import") => Language::Python,
        "def" | "async" if code.contains('(') => Language::Python,
        "class" if code.ends_with(':') && second.1.starts_with([':', '(']) => Language::Python,
        "try" | "else" if code == ":" => Language::Python,
        "with" if has_colon && code.contains('(') && is_code() && has_word("as") => {
            Language::Python
        }
        "if" | "while" if has_colon && is_code() && !code.contains(" = 0:") => Language::Python,
        "for" if has_colon && has_word("in") && is_code() => Language::Python,
        "end" if is_among(second.0, "if for while function procedure try case") => Language::Magma,
        "if" | "while" | "for" if code.ends_with(" then") || code.ends_with(" do") => {
            Language::Magma
        }
        "function" | "fn" | "func" | "class" if code.ends_with('{') => Language::Braces,
        "if" | "while" | "for" if rest.starts_with('(') && !is_gp_call(rest) => Language::Braces,
        "my" | "local" if rest.starts_with('(') => Language::Gp,
        _ if is_gp_control(word) && rest.starts_with('(') => Language::Gp,
        _ => return None,
    })
}

/// GP has the body inside the parentheses, and C after them.
fn is_gp_call(rest: &str) -> bool {
    brackets::group(rest).is_none_or(|(inner, after)| {
        brackets::split(inner, &[',']).len() > 1 && !after.trim_start().starts_with('{')
    })
}

/// Whether only a program has such a line. `has_names` says that an assignment has come before it.
pub(in crate::input) fn is_code(line: &str, has_names: bool) -> bool {
    const STEPS: [&str; 9] = ["++", "--;", "+=", "-=", "*=", "/=", "%=", "<<=", "+:="];
    let line = line.trim();
    let (word, rest) = first_word(line);
    let starts_call = || {
        let callee = line.split('(').next().unwrap_or_default();
        let ends_in_call = line.trim_end_matches(';').ends_with(')') && !line.contains('=');
        is_dotted_name(callee) && (callee.contains('.') || word == "print") && ends_in_call
    };
    let is_unpacking = brackets::group(line).is_some_and(|(names, after)| {
        names.contains(',')
            && after.trim_start().starts_with('=')
            && !names.contains(|c: char| "^\"'".contains(c))
    });
    // `c[2]++`, `f(3);` or `f(x) = my(y); …`
    let acts = word.starts_with(char::is_alphabetic)
        && brackets::group(rest).is_some_and(|(_, after)| {
            let after = after.trim_start();
            STEPS.iter().chain(&["--"]).any(|step| after.starts_with(step))
                || after.starts_with(';') && !super::has_constructor(line)
                || after.starts_with('=')
                    && ["my(", "local(", "= {"].iter().any(|s| after.contains(s))
        });
    of_keyword(line).is_some()
        || has_names && acts
        || is_unpacking
        || ["#!", "/*", "\"\"\"", "'''", "r\"\"\"", "#include"].iter().any(|s| line.starts_with(s))
        || line.ends_with("\"\"\"")
        || !word.is_empty() && has_names && STEPS.iter().any(|step| rest.starts_with(step))
        || has_names && (starts_call() || line.contains("/*") || line.ends_with("'''"))
}

/// A language, and what is known about its flavour.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub language: Language,
    /// Python may run it without Sage's preparser. Then `^` is exclusive or, and `/` rounds.
    pub may_be_bare_python: bool,
}

impl Dialect {
    pub fn of(text: &str) -> Self {
        use Language::*;
        let mut votes = [Python, Magma, Gp, Braces].map(|language| (language, 0usize));
        for (language, weight) in text.lines().filter_map(|line| vote(line.trim())) {
            votes.iter_mut().filter(|(own, _)| *own == language).for_each(|vote| vote.1 += weight);
        }
        let winner = votes.into_iter().rev().max_by_key(|&(_, count)| count);
        let language = winner.filter(|&(_, count)| count > 0).map_or(Plain, |winner| winner.0);
        let first = text.lines().next().unwrap_or_default();
        let is_run_by = |program: &str| first.starts_with("#!") && first.contains(program);
        let is_sage = text.contains(".<")
            || text.contains("^^")
            || is_run_by("sage") && !is_run_by("python")
            || text.contains("EllipticCurve(") && !text.contains("from sage");
        let may_be_bare_python =
            language == Python && !is_sage && (is_run_by("python") || text.contains("**"));
        Self { language, may_be_bare_python }
    }
}

fn vote(line: &str) -> Option<(Language, usize)> {
    /// A constructor names its system, which outweighs any hint.
    const SURE: usize = 1000;
    if line.starts_with("\\\\") {
        return Some((Language::Gp, 1));
    }
    let code = ["# ", "//", "\\\\"]
        .iter()
        .fold(line, |line, mark| line.split(mark).next().unwrap_or_default())
        .trim_end();
    let (word, _) = first_word(code);
    let has = |sign: &str| code.contains(sign);
    if line.starts_with('#') && !has("EllipticCurve([") {
        return line.starts_with("#include").then_some((Language::Braces, 1));
    }
    Some(match of_keyword(code) {
        Some(language) => (language, 2),
        None if has(":=") && (has(";") || has("EllipticCurve")) => (Language::Magma, SURE),
        None if has("EllipticCurve([") && (has("|") || has("!")) => (Language::Magma, 2),
        None if has("ellinit") && !has(".ellinit") => (Language::Gp, 3),
        None if has("EllipticCurve") || has(".<") => (Language::Python, 2),
        None if is_among(word, "const let var") && has("=") && has(";") => (Language::Braces, 1),
        None if word == "print" && !has(";") && has("(") => (Language::Python, 1),
        None => return None,
    })
}
