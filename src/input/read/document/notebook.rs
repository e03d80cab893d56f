//! Turns a Jupyter notebook into the script that its cells of code make from top to bottom.
//!
//! A notebook is a JSON object. Its `cells` are code or prose, and its `metadata` names the *kernel*, which is the
//! system that ran the code.

use super::markup::language_named;
use crate::input::error::{Result, refuse};
use crate::input::read::text::{Text, decode};
use crate::input::syntax::Language;
use serde_json::Value;

/// The most bytes in a notebook. It is more than a script may have, since a notebook holds the pictures of its output.
const MAX_NOTEBOOK: usize = 64 << 20;

/// Whether the JSON that starts here is a notebook. Nothing is taken from the text.
///
/// Other JSON must be answered as it comes, so we look beyond the first key only if a notebook could start with it.
pub(in crate::input::read) fn opens(text: &mut Text<'_>) -> bool {
    // `peek_until` gives the bytes before the first that passes the test, up to about 1 MiB. Here that is the opening
    // brace and the first key.
    let start = decode(text.peek_until(|byte| b":,}[".contains(&byte)).to_vec());
    let first_key = start.trim_start().strip_prefix('{').map(|key| key.trim().trim_matches('"'));
    let may_be_notebook = match first_key {
        Some("cells" | "nbformat" | "nbformat_minor") => true,
        // A curve on one line may start with this key too. Jupyter puts each key on a line of its own.
        Some("metadata") => start.contains('\n'),
        _ => false,
    };
    if !may_be_notebook {
        return false;
    }
    let mut open_braces = 0;
    let ends_last_line_of_object = |byte: u8| {
        open_braces += isize::from(byte == b'{') - isize::from(byte == b'}');
        byte == b'\n' && open_braces <= 0
    };
    let object = decode(text.peek_until(ends_last_line_of_object).to_vec());
    object.contains("\"cell_type\"") || object.contains("\"nbformat\"")
}

/// Takes the rest of the input as a notebook, and gives its script and the language of its kernel.
///
/// The cells of prose are kept as comments, since they may say which form a curve is in. They come after all the code,
/// so that the line numbers in messages count only the lines of code.
pub(in crate::input::read) fn script(text: &mut Text<'_>) -> Result<(String, Option<Language>)> {
    let bytes: Vec<u8> = std::iter::from_fn(|| text.byte()).take(MAX_NOTEBOOK + 1).collect();
    if bytes.len() > MAX_NOTEBOOK {
        // The rest of the notebook must not be read as more input.
        while text.byte().is_some() {}
        return refuse!(
            TooLarge,
            "the notebook is too long: the limit is 64 MiB, so clear its output"
        );
    }
    let notebook = serde_json::from_str::<Value>(&decode(bytes)).unwrap_or_default();
    let Some(cells) = notebook["cells"].as_array() else {
        return refuse!(
            Malformed,
            "this notebook is damaged, or older than version 4: save it again"
        );
    };
    let kernel = &notebook["metadata"]["kernelspec"];
    let mut language =
        ["name", "language"].iter().find_map(|key| language_named(kernel[key].as_str()?));
    let comment_mark = match language {
        Some(Language::Gp) => "\\\\ ",
        Some(Language::Magma) => "// ",
        _ => "# ",
    };
    let mut code = String::new();
    let mut prose = String::new();
    for cell in cells {
        let source = source_of(cell);
        for line in source.lines() {
            if cell["cell_type"] != "code" {
                prose.extend([comment_mark, line, "\n"]);
                continue;
            }
            match line.trim() {
                // This command of Jupyter's only times the cell.
                "%%time" => {}
                // This one makes a kernel of Python read Sage's syntax.
                "%load_ext sage" => language = Some(Language::Sage),
                _ => code += line,
            }
            code.push('\n');
        }
        // We cannot tell which of a cell's assignments ran before its error. So we add a line that no language
        // parses, since after such a line the interpreter takes every name to be unknown.
        if source.contains('=') && has_failed(cell) {
            code += "%failed =\n";
        }
    }
    Ok((code + &prose, language))
}

/// The text of a cell, which a notebook holds as one string or as an array of lines.
fn source_of(cell: &Value) -> String {
    match &cell["source"] {
        Value::Array(lines) => lines.iter().filter_map(Value::as_str).collect(),
        whole => whole.as_str().unwrap_or_default().into(),
    }
}

/// Whether the cell's saved output has an error in it.
fn has_failed(cell: &Value) -> bool {
    let Some(outputs) = cell["outputs"].as_array() else { return false };
    outputs.iter().any(|output| output["output_type"] == "error")
}
