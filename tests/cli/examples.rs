//! Runs the `console` blocks of the README and the docs, and compares what they print.

use crate::*;
use std::path::Path;

/// The contents of the fenced blocks of one language.
pub fn blocks(page: &str, language: &str) -> Vec<String> {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().into())
        .collect()
}

/// Without the times in a table, which differ from run to run.
fn timeless(text: &str) -> Vec<Vec<&str>> {
    let words = text.trim_end().lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
    words
        .map(
            |words| {
                if words.last() == Some(&"ms") { words[..words.len() - 2].to_vec() } else { words }
            },
        )
        .collect()
}

#[test]
#[cfg(unix)]
fn the_examples_print_what_they_show() {
    let (directory, mut examples) = (tempfile::tempdir().unwrap(), 0);
    let docs = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path().display().to_string());
    for page in docs.filter(|page| page.ends_with(".md")).chain(["README.md".into()]) {
        for example in format!("\n{}", blocks(&page, "console").concat()).split("\n$ ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
            let run = Run::of(shell(&format!("exec 2>&1; {line}"), directory.path()), "");
            assert_eq!(timeless(&run.out), timeless(shown), "{page}: {line}");
            examples += 1;
        }
    }
    assert!(examples > 10);
}
