//! The code in a text that has more: Markdown's prose, and a transcript's prompts and output. Every line keeps its place.

use super::clauses::{self, Part};
use super::suspicion::starts_with_keyword;
use crate::input::number::brackets;
use crate::input::record::Word;
use crate::input::script::{Naming, has_constructor};
use crate::input::syntax::Language;

/// All the code of a text that is in one language, with the other lines left blank.
pub(super) struct Section {
    pub naming: Naming,
    pub code: String,
}

/// The language that a fence's label, a file's ending, a kernel or a `#!` line names by this word.
pub(in crate::input::read) fn language_named(word: &str) -> Option<Language> {
    let word = word.to_lowercase();
    Some(match word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-') {
        "sage" | "sagemath" => Language::Sage,
        "python" | "py" | "ipython" | "pycon" => Language::Python,
        "gp" | "pari" | "pari_jupyter" | "parigp" | "pari-gp" | "pari/gp" => Language::Gp,
        "magma" => Language::Magma,
        _ => return None,
    })
}

/// The last language that its `#!` line names, since `sage -python` is Python.
pub(super) fn language_of_first_line(text: &str) -> Option<Language> {
    let command = text.lines().next()?.strip_prefix("#!")?;
    command
        .split_whitespace()
        .filter_map(|word| language_named(word.rsplit(['/', '-']).next()?))
        .next_back()
}

/// The label of the fence that this line is.
pub(in crate::input::read) fn fence(line: &str) -> Option<&str> {
    let line = line.trim();
    let after = line.strip_prefix("```").or(line.strip_prefix("~~~"))?;
    Some(
        after
            .trim_matches(['`', '~', '{', '}', ' ', '.'])
            .split([' ', ','])
            .next()
            .unwrap_or_default(),
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Prompt {
    /// It starts a statement, and may name the language.
    First(Naming),
    /// It goes on with one.
    More,
}

/// The prompt that this line starts with, and what follows it.
fn prompt(line: &str) -> Option<(Prompt, &str)> {
    let named = |language| Prompt::First(Naming::Name(language));
    let unnamed = Prompt::First(Naming::Unnamed);
    let line = line.trim_start();
    let prompts = [
        ("sage: ", named(Language::Sage)),
        (">>> ", named(Language::Python)),
        ("gp > ", named(Language::Gp)),
        ("? ", named(Language::Gp)),
        // Magma's, which is also how a letter quotes.
        ("> ", unnamed),
        ("....: ", Prompt::More),
        ("....:", Prompt::More),
        ("... ", Prompt::More),
        ("...: ", Prompt::More),
    ];
    // IPython's "In [3]: ", and PARI's "(12:30) gp > ".
    let numbered =
        line.strip_prefix("In [").and_then(|rest| Some((unnamed, rest.split_once("]: ")?.1)));
    let timed = line
        .strip_prefix('(')
        .and_then(|rest| Some((named(Language::Gp), rest.split_once(") gp > ")?.1)));
    numbered
        .or(timed)
        .or(prompts.into_iter().find_map(|(sign, prompt)| Some((prompt, line.strip_prefix(sign)?))))
}

pub(in crate::input::read) fn has_prompt(line: &str) -> bool {
    prompt(line).is_some()
}

/// `None` if the text has no markup of its own. In a script's strings and comments, a fence or a prompt is only an example.
pub(super) fn sections(text: &str) -> Option<Vec<Section>> {
    let lines: Vec<&str> = text.lines().collect();
    let starts_markup =
        |line: &&str| fence(line).is_some() || matches!(prompt(line), Some((Prompt::First(_), _)));
    let first = lines.iter().position(starts_markup)?;
    let opens_comment =
        |line: &&str| ["\"\"\"", "'''", "/*"].iter().any(|mark| line.contains(mark));
    // In a script of GP's, `? ellinit` asks for help; and a long comparison may be broken before its `>`.
    let may_be_code =
        lines[first].trim_start().starts_with(['?', '>']) && !lines[first].contains(">>>");
    if lines[..first].iter().any(|line| opens_comment(line) || may_be_code && line.contains('=')) {
        return None;
    }
    let mut code = fenced_lines(&lines);
    for run in code.chunk_by_mut(|one, next| one.is_some() == next.is_some()) {
        take_off_prompts(run);
    }
    let mut sections: Vec<Section> = Vec::new();
    for naming in code.iter().flatten().map(|(naming, _)| *naming) {
        if sections.iter().all(|section| section.naming.language() != naming.language()) {
            let own = code
                .iter()
                .map(|line| line.as_ref().filter(|(own, _)| own.language() == naming.language()));
            let code = own.flat_map(|line| [line.map_or("", |(_, text)| text), "\n"]).collect();
            sections.push(Section { naming, code });
        }
    }
    Some(sections)
}

/// A line of code with its language. `None` stands for any other line.
type Code = Option<(Naming, String)>;

/// The lines inside the fences of code. If those have no curve, it may stand in the prose, so then all lines but the fences are kept.
fn fenced_lines(lines: &[&str]) -> Vec<Code> {
    const OUTPUT: [&str; 8] = ["text", "txt", "output", "console", "sh", "bash", "shell", "json"];
    let first_label = lines.iter().find_map(|line| language_named(fence(line)?));
    let mut last_naming = first_label.map_or(Naming::Unnamed, Naming::Label);
    let mut code: Vec<Code> = Vec::new();
    // The label of the fence that is open.
    let mut label = None;
    for run in lines.split_inclusive(|line| fence(line).is_some()) {
        let next_fence = run.last().and_then(|line| fence(line));
        let body = &run[..run.len() - usize::from(next_fence.is_some())];
        let naming = match (label, label.and_then(language_named)) {
            (None, _) => None,
            (_, Some(language)) => Some(Naming::Label(language)),
            (Some(label), _)
                if OUTPUT.contains(&label) && !body.iter().any(|line| has_prompt(line)) =>
            {
                None
            }
            // A fence with no label goes on with the one before it, unless it is plainly in another language.
            (Some(""), _) if !is_other_language(body, last_naming) => Some(last_naming),
            _ => Some(Naming::Unnamed),
        };
        last_naming = naming.filter(|naming| naming.language().is_some()).unwrap_or(last_naming);
        code.extend(body.iter().map(|&line| Some((naming?, line.into()))));
        code.extend(next_fence.map(|_| None));
        label = next_fence.filter(|_| label.is_none());
    }
    if code.iter().flatten().any(|(_, line)| gives_curve(line)) {
        return code;
    }
    lines
        .iter()
        .map(|&line| fence(line).is_none().then(|| (Naming::Unnamed, line.into())))
        .collect()
}

fn is_other_language(body: &[&str], naming: Naming) -> bool {
    let has = |sign: &str| body.iter().any(|line| line.contains(sign));
    let is_gp = naming.language() == Some(Language::Gp);
    let is_magma = naming.language() == Some(Language::Magma);
    has("ellinit(") && !is_gp || has("EllipticCurve(") && (is_gp || has(":=") != is_magma)
}

fn gives_curve(line: &str) -> bool {
    let gives_equation = |part: &Part| matches!(part, Part::Assignment { name, .. } if Word::of(name).is_some_and(Word::gives_equation));
    has_constructor(line) || clauses::parts(clauses::code(line), false).iter().any(gives_equation)
}

/// Takes off the prompts, and blanks what was printed. A line with no prompt is input if nothing could have printed it.
fn take_off_prompts(lines: &mut [Code]) {
    let named_by = |line: &str| match prompt(line)? {
        (Prompt::First(naming), _) => Some(naming),
        (Prompt::More, _) => None,
    };
    let Some(mut naming) = lines.iter().flatten().find_map(|(_, line)| named_by(line)) else {
        return;
    };
    stop_at_errors(lines);
    let mut command = String::new();
    let mut may_print = false;
    let mut open_brackets = 0;
    for (own_naming, line) in lines.iter_mut().flatten() {
        naming = named_by(line).unwrap_or(naming);
        if let Some((prompt, code)) = prompt(line) {
            may_print = !is_silent(line, code, naming)
                || code.contains("print")
                || may_print && prompt == Prompt::More;
            open_brackets =
                brackets::excess(code) + if prompt == Prompt::More { open_brackets } else { 0 };
            command = code.into();
            line.clone_from(&command);
        } else if open_brackets > 0 {
            open_brackets += brackets::excess(line);
        } else if may_print || line.trim_start().starts_with("Traceback") {
            may_print = true;
            *line = as_printed(line, &command);
        }
        if naming != Naming::Unnamed {
            *own_naming = naming;
        }
    }
}

/// Whether a command shows no value of its own. `code` is what follows the prompt on this line.
fn is_silent(line: &str, code: &str, naming: Naming) -> bool {
    let has_semicolon = code.trim_end().ends_with(';');
    match naming.language() {
        // Magma runs nothing until the semicolon comes.
        None if line.trim_start().starts_with("> ") && !has_semicolon => true,
        Some(Language::Gp) => has_semicolon,
        _ => {
            let is_statement = code.contains(['=', ':']) && !code.contains(';');
            is_statement || code.starts_with("from ") || code.starts_with("import ")
        }
    }
}

/// Whether a line of output is part of an error message of Python's or of GP's.
fn reports_error(line: &str) -> bool {
    let first_word = line.trim_start().split([':', ' ']).next().unwrap_or_default();
    line.contains("Traceback") || first_word.starts_with("***") || first_word.ends_with("Error")
}

/// A command that has printed an error may have stopped anywhere, so it is made a branch.
fn stop_at_errors(lines: &mut [Code]) {
    let mut has_failed = false;
    for (_, line) in lines.iter_mut().flatten().rev() {
        let Some((kind, code)) = prompt(line) else {
            has_failed |= reports_error(line);
            continue;
        };
        let sign = &line[..line.len() - code.len()];
        let opens_block = starts_with_keyword(code.trim_start()) && code.contains(':');
        let is_simple = brackets::excess(code) == 0 && !opens_block;
        if std::mem::take(&mut has_failed) && is_simple {
            *line = match kind {
                Prompt::First(Naming::Name(Language::Gp)) => {
                    format!("{sign}if(1, {})", code.split("\\\\").next().unwrap_or(code))
                }
                Prompt::First(_) if sign.trim() != ">" => format!("{sign}if 1: {code}"),
                _ => continue,
            };
        }
    }
}

/// What stands in the place of a line that this command may have printed. If it looks like code, it may also be input that
/// has lost its prompt, so the name that it assigns is unknown after it.
fn as_printed(line: &str, command: &str) -> String {
    let name = line.split(['=', ':', '+', '-', '*']).next().unwrap_or_default().trim();
    let assigns = clauses::is_name(name)
        && line.trim_start()[name.len()..]
            .trim_start_matches([' ', ':', '+', '-', '*'])
            .starts_with(['=', ';']);
    let is_explained = command.contains("print")
        && ["'", "\""].iter().any(|quote| command.contains(&format!("{quote}{name}")));
    if assigns && has_constructor(line) {
        line.into()
    } else if assigns && !is_explained {
        format!("{name} := ???")
    } else {
        String::new()
    }
}
