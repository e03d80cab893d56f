//! Finds the code in a text that has more than code: Markdown with its prose, or the transcript of a session with its
//! prompts and output. Whatever is not code is blanked, so every line keeps its number.
//!
//! A *fence* is a line of three backquotes or tildes, which opens or closes a block of code in Markdown. Its *label* is
//! the word after them, such as `sage`. A [`Naming`] is a language together with how we know it, as from a label or a
//! prompt. A *constructor* is a call that builds a curve, such as `EllipticCurve(…)`.
//! `Naming::Unnamed` means that the language is not known.

pub(in crate::input::read) use super::transcript::has_prompt;

use super::clauses::{self, Part, SIGN_IS_NEEDED};
use super::comments::BLOCK_MARKS;
use super::transcript::{self, CodeLine};
use crate::input::record::Word;
use crate::input::script::{Naming, has_constructor};
use crate::input::syntax::Language;

/// All the code of a text that is in one language, with the other lines left blank.
pub(super) struct Section {
    pub naming: Naming,
    pub code: String,
}

/// The language that a fence's label, a file's ending, a notebook's kernel or a `#!` line names by this word.
pub(in crate::input::read) fn language_named(word: &str) -> Option<Language> {
    let word = word.to_lowercase();
    // As in `python3` and `sagemath-10.2`.
    let without_version =
        word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-');
    Some(match without_version {
        "sage" | "sagemath" => Language::Sage,
        "python" | "py" | "ipython" | "pycon" => Language::Python,
        "gp" | "pari" | "pari_jupyter" | "parigp" | "pari-gp" | "pari/gp" => Language::Gp,
        "magma" => Language::Magma,
        _ => return None,
    })
}

/// The language that a first line such as `#!/usr/bin/env sage` names. Of several the last counts, since
/// `sage -python` runs Python.
pub(super) fn language_of_first_line(text: &str) -> Option<Language> {
    let command = text.lines().next()?.strip_prefix("#!")?;
    // Each word loses its folders or its dash: `/usr/bin/sage` gives `sage`, and `-python` gives `python`.
    let last_pieces = command.split_whitespace().filter_map(|word| word.rsplit(['/', '-']).next());
    last_pieces.filter_map(language_named).next_back()
}

/// If the line is a fence, its label, which may be empty.
pub(in crate::input::read) fn fence(line: &str) -> Option<&str> {
    let line = line.trim();
    let after_marks = line.strip_prefix("```").or(line.strip_prefix("~~~"))?;
    // A label may be in braces, and have options after it: `{.python}`, `{python, echo=FALSE}`.
    let label_and_options = after_marks.trim_matches(['`', '~', '{', '}', ' ', '.']);
    label_and_options.split([' ', ',']).next()
}

/// The text's code, in one section for each language. `None` if the text has no fences or prompts of its own.
pub(super) fn sections(text: &str) -> Option<Vec<Section>> {
    let lines: Vec<&str> = text.lines().collect();
    if !has_markup(&lines) {
        return None;
    }
    // There is an item for each line of the text, which is `None` if the line is no code.
    let mut code = lines_inside_fences(&lines);
    // If the fences hold no curve, or there are none, the curve may stand anywhere.
    if !code.iter().flatten().any(|line| gives_curve(&line.text)) {
        code = all_lines_but_fences(&lines);
    }
    // Each unbroken run of lines may be a transcript of its own.
    for run in code.split_mut(Option::is_none) {
        let mut run: Vec<&mut CodeLine> = run.iter_mut().flatten().collect();
        transcript::to_script(&mut run);
    }

    // A section gets the naming of its first line. The lines of no known language make one section too.
    let mut sections: Vec<Section> = Vec::new();
    for &CodeLine { naming, .. } in code.iter().flatten() {
        let language = naming.language();
        let is_new_language = sections.iter().all(|section| section.naming.language() != language);
        if is_new_language {
            sections.push(Section { naming, code: code_in(language, &code) });
        }
    }
    Some(sections)
}

/// Whether the text has a fence or a prompt, and the first of them is not just a piece of a script.
fn has_markup(lines: &[&str]) -> bool {
    let is_markup =
        |line: &&str| fence(line).is_some() || transcript::naming_of_prompt(line).is_some();
    let Some(first) = lines.iter().position(is_markup) else { return false };
    let lines_above = &lines[..first];

    // In a script's docstring or comment, a fence or a prompt is only an example.
    let opens_comment = |line: &&str| BLOCK_MARKS.iter().any(|(opening, _)| line.contains(opening));
    let may_be_example = lines_above.iter().any(opens_comment);
    // A script may have a line that starts with `?` or `>`: in GP `? ellinit` asks for help, and a long comparison may
    // be broken before its `>`. An assignment with no prompt above that line shows that the text is such a script.
    let has_doubtful_prompt =
        lines[first].trim_start().starts_with(['?', '>']) && !lines[first].contains(">>>");
    let is_code = has_doubtful_prompt && lines_above.iter().any(|line| line.contains('='));
    !may_be_example && !is_code
}

/// An item for each line: the line itself if it is in a fenced block of code, and otherwise `None`.
fn lines_inside_fences(lines: &[&str]) -> Vec<Option<CodeLine>> {
    // The language for a block with no label: that of the last block that named one, and at first the text's first label.
    let first_language = lines.iter().find_map(|line| language_named(fence(line)?));
    let mut default_naming = first_language.map_or(Naming::Unnamed, Naming::Label);
    // The label of the block that is open. It is `None` in the prose between blocks.
    let mut open_label = None;
    let mut code = Vec::new();
    for run in lines.split_inclusive(|line| fence(line).is_some()) {
        // A run is a block or a stretch of prose, and then the fence that ends it, unless the text ends first.
        let ending_fence = run.last().and_then(|line| fence(line));
        let body = if ending_fence.is_some() { &run[..run.len() - 1] } else { run };
        match open_label.and_then(|label| naming_of_block(label, body, default_naming)) {
            Some(naming) => {
                if naming.language().is_some() {
                    default_naming = naming;
                }
                code.extend(body.iter().map(|&line| Some(CodeLine { naming, text: line.into() })));
            }
            None => code.extend(body.iter().map(|_| None)),
        }
        if ending_fence.is_some() {
            code.push(None);
        }
        open_label = if open_label.is_some() { None } else { ending_fence };
    }
    code
}

/// What is known of the language of a fenced block. `None` if the block is no code.
fn naming_of_block(label: &str, body: &[&str], default_naming: Naming) -> Option<Naming> {
    /// A block with one of these labels is output, unless it has prompts in it.
    const LABELS_OF_OUTPUT: [&str; 8] =
        ["text", "txt", "output", "console", "sh", "bash", "shell", "json"];
    if let Some(language) = language_named(label) {
        Some(Naming::Label(language))
    } else if LABELS_OF_OUTPUT.contains(&label) && !body.iter().any(|line| has_prompt(line)) {
        None
    } else if label.is_empty() && !cannot_be_in(default_naming.language(), body) {
        Some(default_naming)
    } else {
        Some(Naming::Unnamed)
    }
}

/// Whether a block's constructor shows that it is not in this language. GP has `ellinit`, and the others have
/// `EllipticCurve`. Of those others, only Magma assigns with `:=`.
fn cannot_be_in(language: Option<Language>, body: &[&str]) -> bool {
    let has = |piece: &str| body.iter().any(|line| line.contains(piece));
    match language {
        Some(Language::Gp) => has("EllipticCurve("),
        Some(Language::Magma) => has("ellinit(") || (has("EllipticCurve(") && !has(":=")),
        _ => has("ellinit(") || (has("EllipticCurve(") && has(":=")),
    }
}

/// An item for each line: `None` for a fence, and any other line as code of no known language.
fn all_lines_but_fences(lines: &[&str]) -> Vec<Option<CodeLine>> {
    let as_code = |line: &str| CodeLine { naming: Naming::Unnamed, text: line.into() };
    lines.iter().map(|line| fence(line).is_none().then(|| as_code(line))).collect()
}

/// Whether the line has a constructor, or assigns a coefficient or a whole curve.
fn gives_curve(line: &str) -> bool {
    let assigns_coefficient = |part: &Part| match part {
        Part::Assignment { name, .. } => Word::of(name).is_some_and(Word::gives_equation),
        Part::Equation(_) => false,
    };
    has_constructor(line)
        || clauses::parts(clauses::code(line), SIGN_IS_NEEDED).iter().any(assigns_coefficient)
}

/// The lines that are in this language as one text, with a blank line for each other line.
fn code_in(language: Option<Language>, lines: &[Option<CodeLine>]) -> String {
    let mut code = String::new();
    for line in lines {
        if let Some(line) = line
            && line.naming.language() == language
        {
            code += &line.text;
        }
        code.push('\n');
    }
    code
}
