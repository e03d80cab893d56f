//! Turns a *transcript*, which is a copy of a session with Sage, Python, GP or Magma, back into the script that was typed.
//!
//! ```text
//! sage: b = 5                 b = 5
//! sage: b + 1         →       b + 1
//! 6
//! ```
//!
//! The prompts are taken off and the output is blanked, so every line keeps its number. A prompt may also show the
//! language: a [`Naming`] is a language together with how we know it. It is `Name` if a prompt shows the language,
//! and `Unnamed` if nothing does.

use super::clauses;
use super::suspicion::starts_with_keyword;
use crate::input::number::brackets;
use crate::input::script::{Naming, has_constructor};
use crate::input::syntax::Language;

/// A line that may be code, with what is known of its language.
pub(super) struct CodeLine {
    pub naming: Naming,
    pub text: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Prompt {
    /// A prompt that starts a command, such as `sage: `, and the language that it shows.
    Start(Naming),
    /// A prompt that goes on with the command above, such as `....: `.
    Continuation,
}

/// The prompt that the line starts with, and the code after it.
fn split_prompt(line: &str) -> Option<(Prompt, &str)> {
    let of = |language| Prompt::Start(Naming::Name(language));
    let of_any_language = Prompt::Start(Naming::Unnamed);
    let line = line.trim_start();
    // IPython's `In [3]: `, which serves both Python and Sage.
    if let Some((_, code)) = line.strip_prefix("In [").and_then(|rest| rest.split_once("]: ")) {
        return Some((of_any_language, code));
    }
    // GP's prompt with the time of day, `(12:30) gp > `.
    if let Some((_, code)) = line.strip_prefix('(').and_then(|rest| rest.split_once(") gp > ")) {
        return Some((of(Language::Gp), code));
    }
    let prompts = [
        ("sage: ", of(Language::Sage)),
        (">>> ", of(Language::Python)),
        ("gp > ", of(Language::Gp)),
        ("? ", of(Language::Gp)),
        // This is Magma's prompt, but an email quotes code of any language in the same way.
        ("> ", of_any_language),
        ("....: ", Prompt::Continuation),
        ("....:", Prompt::Continuation),
        ("... ", Prompt::Continuation),
        ("...: ", Prompt::Continuation),
    ];
    prompts.into_iter().find_map(|(written, prompt)| Some((prompt, line.strip_prefix(written)?)))
}

pub(in crate::input::read) fn has_prompt(line: &str) -> bool {
    split_prompt(line).is_some()
}

/// If the line has a prompt that starts a command, what that prompt says of the language.
pub(super) fn naming_of_prompt(line: &str) -> Option<Naming> {
    match split_prompt(line)? {
        (Prompt::Start(naming), _) => Some(naming),
        (Prompt::Continuation, _) => None,
    }
}

/// Takes off the prompts, and blanks the output. If no command starts with a prompt, the lines stay as they are.
///
/// A line with no prompt is output if the command above it may print. Otherwise it is kept as code, since a copy often
/// loses some of its prompts.
pub(super) fn to_script(lines: &mut [&mut CodeLine]) {
    let Some(mut naming) = lines.iter().find_map(|line| naming_of_prompt(&line.text)) else {
        return;
    };
    put_failed_commands_in_branches(lines);
    let mut last_command = String::new();
    let mut may_print = false;
    let mut open_brackets = 0;
    for line in lines {
        if let Some((prompt, code)) = split_prompt(&line.text) {
            // A new command owes nothing to the one before it.
            if let Prompt::Start(of_prompt) = prompt {
                naming = of_prompt;
                may_print = false;
                open_brackets = 0;
            }
            may_print |= !is_silent(&line.text, code, naming) || code.contains("print");
            open_brackets += brackets::excess(code);
            last_command = code.into();
            line.text.clone_from(&last_command);
        } else if open_brackets > 0 {
            // The command is not finished, so this line is code.
            open_brackets += brackets::excess(&line.text);
        } else if may_print || line.text.trim_start().starts_with("Traceback") {
            may_print = true;
            line.text = in_place_of_output(&line.text, &last_command);
        }
        if naming != Naming::Unnamed {
            line.naming = naming;
        }
    }
}

/// Whether a command shows no value of its own. `code` is what follows the prompt on `line`.
fn is_silent(line: &str, code: &str, naming: Naming) -> bool {
    let ends_in_semicolon = code.trim_end().ends_with(';');
    match naming.language() {
        // The prompt `> ` shows no language, but may be Magma's. Magma runs nothing until the semicolon comes.
        None if line.trim_start().starts_with("> ") && !ends_in_semicolon => true,
        // GP shows even the value of an assignment, unless a semicolon follows it.
        Some(Language::Gp) => ends_in_semicolon,
        // Python shows nothing for `b = 5` or `def f():`. But `b = 5; b` shows a value.
        _ => {
            let is_one_statement = code.contains(['=', ':']) && !code.contains(';');
            is_one_statement || code.starts_with("from ") || code.starts_with("import ")
        }
    }
}

/// A command that has printed an error may have stopped anywhere. So `sage: b = f(5)` is rewritten as
/// `sage: if 1: b = f(5)`, because the interpreter takes all that a branch assigns to be unknown after it.
fn put_failed_commands_in_branches(lines: &mut [&mut CodeLine]) {
    // The lines are taken from the last, so that an error is seen before the command that caused it.
    let mut error_follows = false;
    for line in lines.iter_mut().rev() {
        if !has_prompt(&line.text) {
            error_follows |= reports_error(&line.text);
        } else if error_follows {
            error_follows = false;
            if let Some(branch) = as_branch(&line.text) {
                line.text = branch;
            }
        }
    }
}

/// Whether a line of output is part of an error message of Python's or of GP's.
fn reports_error(line: &str) -> bool {
    let first_word = line.trim_start().split([':', ' ']).next().unwrap_or_default();
    line.contains("Traceback") || first_word.starts_with("***") || first_word.ends_with("Error")
}

/// The line with an `if` between its prompt and its command. `None` if the command cannot be put in an `if` of one line.
fn as_branch(line: &str) -> Option<String> {
    let (prompt, code) = split_prompt(line)?;
    let written_prompt = &line[..line.len() - code.len()];
    let opens_block = starts_with_keyword(code.trim_start()) && code.contains(':');
    if opens_block || brackets::excess(code) != 0 {
        return None;
    }
    match prompt {
        Prompt::Start(Naming::Name(Language::Gp)) => {
            // A comment would hide the closing parenthesis.
            let before_comment = code.split("\\\\").next().unwrap_or(code);
            Some(format!("{written_prompt}if(1, {before_comment})"))
        }
        // After `>` the language is not known, so neither is the way to write an `if`.
        Prompt::Start(_) if written_prompt.trim() == ">" => None,
        Prompt::Start(_) => Some(format!("{written_prompt}if 1: {code}")),
        Prompt::Continuation => None,
    }
}

/// The code that takes the place of a line which `command` may have printed. That is nothing, unless the line looks
/// like an assignment: `b = 9` may also be input that has lost its prompt.
fn in_place_of_output(line: &str, command: &str) -> String {
    let name = line.split(['=', ':', '+', '-', '*']).next().unwrap_or_default().trim();
    if !clauses::is_name(name) {
        return String::new();
    }
    // As in `b = 9`, `b := 9`, `b += 1` and `b++;`.
    let after_name = &line.trim_start()[name.len()..];
    let assigns = after_name.trim_start_matches([' ', ':', '+', '-', '*']).starts_with(['=', ';']);
    if !assigns {
        return String::new();
    }
    // No system prints a line such as `E = EllipticCurve(…)`, so it is input.
    if has_constructor(line) {
        return line.into();
    }
    // After `print('b =', 9)`, the line `b = 9` is surely output.
    let command_prints_name = command.contains("print")
        && ["'", "\""].iter().any(|quote| command.contains(&format!("{quote}{name}")));
    if command_prints_name {
        return String::new();
    }
    // We cannot tell whether the name has changed. `???` is a value in no language, so this makes the name unknown.
    format!("{name} := ???")
}
