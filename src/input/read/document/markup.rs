//! The code in a text that has more: Markdown's prose, and a transcript's prompts and output. Every line keeps its place.

use crate::input::number::brackets;
use crate::input::record::Word;
use crate::input::script::clauses::{self, Part};
use crate::input::script::{has_constructor, is_code};

/// What follows the fence that this line is.
fn fence(line: &str) -> Option<&str> {
    let line = line.trim();
    line.strip_prefix("```")
        .or(line.strip_prefix("~~~"))
        .map(|tag| tag.trim_matches(['`', '~', '{', '}', ' ']))
}

/// Whether the line opens a fence of a language that we read.
pub(in crate::input::read) fn opens_code(line: &str) -> bool {
    const LANGUAGES: [&str; 8] =
        ["python", "python3", "py", "sage", "sagemath", "magma", "gp", "pari"];
    fence(line).is_some_and(|tag| LANGUAGES.contains(&&*tag.to_lowercase()))
}

/// What follows the prompt that this line starts with.
fn after_prompt(line: &str) -> Option<&str> {
    const PROMPTS: [&str; 9] =
        ["sage: ", "....: ", "....:", ">>> ", "... ", "gp > ", "? ", "> ", "...: "];
    let line = line.trim_start();
    // IPython's "In [3]: ", and PARI's "(12:30) gp > ".
    let numbered = line.strip_prefix("In [").and_then(|rest| rest.split_once("]: "));
    let timed = line.strip_prefix('(').and_then(|rest| rest.split_once(") gp > "));
    numbered
        .or(timed)
        .map(|(_, code)| code)
        .or(PROMPTS.iter().find_map(|prompt| line.strip_prefix(prompt)))
}

/// Whether only a program, or its transcript, has such a line.
pub(in crate::input::read) fn is_program_line(line: &str, has_names: bool) -> bool {
    let is_session = line.trim_start().starts_with("sage: ");
    opens_code(line) || is_session || is_code(after_prompt(line).unwrap_or(line), has_names)
}

/// The code, and the lines that give an isogenous curve with primes on its letters.
pub(super) fn code(text: &str, first_line: u32) -> (String, Vec<u32>) {
    let mut lines: Vec<&str> = text.lines().collect();
    // In a program's own strings, a fence or a prompt is only an example.
    let starts_first = |lines: &[&str], starts: fn(&str) -> Option<&str>| {
        lines
            .iter()
            .find(|line| starts(line).is_some() || is_code(line, false))
            .is_some_and(|line| starts(line).is_some())
    };
    if starts_first(&lines, fence) {
        keep_fences(&mut lines);
    }
    if starts_first(&lines, after_prompt) {
        keep_input(&mut lines);
    }
    let (mut code, mut isogenous) = (String::new(), Vec::new());
    for (i, line) in lines.into_iter().enumerate() {
        // RFC 9380 gives the modulus as "(1, I) is the basis for F, where I^2 + 1 == 0 in F".
        let basis = line
            .split_once("is the basis for F, where ")
            .filter(|(start, _)| !start.contains(['#', '/']));
        match basis.and_then(|(_, rest)| rest.split_once("== 0")) {
            Some((modulus, _)) => code.extend(["modulus = ", modulus]),
            None if line.contains("y'^2") && line.trim_start().starts_with(['*', '-', 'E']) => {
                isogenous.push(first_line.saturating_add(i as u32));
            }
            None => code += line.strip_prefix("%time ").unwrap_or(line),
        }
        code.push('\n');
    }
    (code, isogenous)
}

/// Blanks the fences, and the prose and the output too if the curve is in the code.
fn keep_fences(lines: &mut [&str]) {
    const OUTPUT: [&str; 8] = ["text", "txt", "output", "console", "sh", "bash", "shell", "json"];
    let mut tag: Option<&str> = None;
    let mut tags = Vec::new();
    for line in lines.iter_mut() {
        if let Some(own) = fence(line) {
            tag = if tag.is_none() { Some(own) } else { None };
            *line = "";
        }
        tags.push(tag);
    }
    let is_code = |tag: Option<&str>| tag.is_some_and(|tag| !OUTPUT.contains(&tag));
    let fenced =
        || lines.iter().zip(&tags).filter(|(_, tag)| is_code(**tag)).map(|(line, _)| *line);
    let gives_equation = |line: &str| {
        clauses::parts(clauses::code(line), false).iter().any(|part| {
            matches!(part, Part::Assignment { name, .. } if Word::of(name).is_some_and(Word::gives_equation))
        })
    };
    if fenced().any(|line| has_constructor(line) || gives_equation(line)) {
        lines
            .iter_mut()
            .zip(tags)
            .filter(|(_, tag)| !is_code(*tag))
            .for_each(|(line, _)| *line = "");
    }
}

/// Takes off the prompts, and blanks what was printed. A line with no prompt is input if nothing could have printed it.
fn keep_input(lines: &mut [&str]) {
    let (mut may_print, mut open_brackets) = (false, 0);
    for line in lines {
        match after_prompt(line) {
            Some(code) => {
                let prints = !code.contains('=') && code.contains('(') || code.contains("print");
                let is_value = !code.contains(['=', ':', ' ']);
                may_print = prints || is_value || may_print && line.trim_start().starts_with('.');
                open_brackets = brackets::excess(code);
                *line = code;
            }
            None if open_brackets > 0 => open_brackets += brackets::excess(line),
            None if may_print && !line.contains(" defined by ") && !has_constructor(line) => {
                // A script that follows the transcript may have changed any name.
                *line =
                    if line.contains(['=', '+']) && !line.starts_with('%') && is_code(line, true) {
                        line
                    } else {
                        ""
                    };
            }
            None => {}
        }
    }
}
