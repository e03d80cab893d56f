//! The one place where the input is taken as a whole: to see whether it is a script, and to read it if so.
//!
//! A script must be read to its end before any answer. But *plain lines*, which are curves such as `97 2 3`, must be
//! answered as they come, since the other end of a pipe may wait for the answer. So the reader looks ahead only when it
//! meets a line that a batch of plain lines would not have, and it does so at most once. If the input turns out to be no
//! script, the reader goes on line by line.
//!
//! [`Reader::may_open_script`] decides whether to look ahead, and [`Reader::read_script`] does so. For example:
//!
//! | The input | Looks ahead | The result |
//! | --- | --- | --- |
//! | `97 2 3`, `101 2 3` | Never | Each line is answered as it comes. |
//! | `p = 97`, `a = 2`, `b = 3` | At line 1 | It is a mere list of assignments, so it is read line by line. |
//! | `p = 97`, `E = EllipticCurve(GF(p), [2, 3])` | At line 1 | It is a script, and its curve is answered. |
//! | `import os`, `x = 5` | At line 2 | It is a script with no curve, which is an error. |
//!
//! Lines that have been read and cannot be answered yet, such as comments and `p = 97`, are *kept* in `self.document`.
//! Lines of words above the first curve are also noted in `self.titles`. The kept lines may be the start of the script.
//!
//! A *constructor* is a call that builds a curve, such as `EllipticCurve(GF(97), [2, 3])`. A *prompt* is such as `sage:`.
//! A [`Naming`] is what is said about the script's language: `Flag` by `--input-format`, `Name` by the file's name, or
//! `Unnamed` if nothing is.

use super::document::script::{self, Verdict};
use super::document::{Document, Found, MAX_SCRIPT, line_as_u32, markup, notebook};
use super::kind::{Headers, Kind, Mode};
use super::reader::{Reader, is_part_of_program};
use super::text::{Text, decode};
use super::{Context, Entry, Format, pem};
use crate::input::describe::describe;
use crate::input::error::{ErrorKind, InputError};
use crate::input::number::brackets;
use crate::input::record::Word;
use crate::input::script::{Naming, has_constructor};
use crate::input::statement;
use crate::memory;
use std::io::Cursor;

/// If an input is too long for a script, so many bytes of it are read to see whether it is a list of curves.
const SAMPLE_BYTES: usize = 1 << 17;

/// The most bytes of input that are held at once. Before anything is parsed, each byte may take 32: in the buffer, in
/// the decoded text, and in the list of its lines.
fn longest_input() -> usize {
    (memory::limit() / 32).min(MAX_SCRIPT as u64) as usize
}

/// Whether the line has a mark that opens a string or a comment of several lines.
fn has_block_mark(line: &str) -> bool {
    ["\"\"\"", "'''", "/*"].iter().any(|mark| line.contains(mark))
}

/// Whether the line has an = outside all brackets. A spreadsheet's `=97` and `="97"` do not count.
fn assigns(line: &str) -> bool {
    brackets::outside(line).any(|(at, c)| c == '=' && at > 0 && !line[at + 1..].starts_with('"'))
}

impl Reader<'_> {
    /// Whether this line is a reason to look at the input as a whole. The first arm that fits decides.
    ///
    /// `kind` is what the line is by itself. `self.mode` is what the lines above it have been: a table with a header
    /// (`Table`), plain lines (`Lines`), assignments or PEM blocks (`Document`), or none of those yet (`Start`).
    pub(super) fn may_open_script(&self, kind: &Kind, text: &str) -> bool {
        // This is `None` if the reader has looked ahead already, or `--input-format` rules out a script.
        let Some(naming) = self.possible_script else { return false };
        match (kind, self.mode) {
            // A table is no script, and neither is the text that OpenSSL prints of a private key.
            (_, Mode::Table) | (Kind::Header(_) | Kind::PrivateText, _) => false,
            // After plain lines, the only reason is an assignment that begins a curve, such as `p = 97`, and has no
            // equation such as `y^2 = x^3 + 7`.
            (Kind::Assignments(parts), Mode::Lines) => {
                self.document.would_begin_curve(text, parts) && !statement::has_equation(text)
            }
            (_, Mode::Lines) => false,
            // A batch has comments too, but those start with a simple #.
            (Kind::Comment, _) => {
                ["#!", "/*", "%"].iter().any(|start| text.trim_start().starts_with(start))
            }
            // A fence of Markdown counts as a blank line. It is a reason if its label names a language, such as `sage`.
            (Kind::Blank, _) => markup::fence(text).and_then(markup::language_named).is_some(),
            _ => matches!(naming, Naming::Flag(_)) || self.looks_like_code(kind, text, naming),
        }
    }

    /// Whether a line that is no comment looks like a line of a script. The first arm that fits decides.
    ///
    /// `Kind::Curve` is a line that seems meant as a whole curve, with its record or the error in it. `Constructor` is a
    /// line that is only such a call. `Assignments` is a line with named values or equations, with or without an =.
    fn looks_like_code(&self, kind: &Kind, text: &str, naming: Naming) -> bool {
        // A line of mere words, such as `Some test curves` or `import os`, stands above this one.
        let follows_words = self.titles.first_line().is_some();
        let leaves_bracket_open = || brackets::excess(text) > 0;
        match kind {
            // A public key, or a `Statement` such as `y^2 = x^3 + 7 mod 97`, may have = in it and is still a whole curve.
            Kind::Curve(Ok(record))
                if record.public_key.is_some() || record.has(Word::Statement) =>
            {
                false
            }
            _ if has_block_mark(text) || markup::has_prompt(text) => true,
            Kind::Curve(_) if text.starts_with(|c: char| c.is_ascii_digit()) => false,
            // Code that starts with a bracket or a name may have been taken for a faulty curve.
            Kind::Curve(_) => assigns(text) || leaves_bracket_open(),
            // A constructor is a line of a batch, unless words such as `import os` or a name such as `x.sage` say otherwise.
            Kind::Constructor(_) => follows_words || naming != Naming::Unnamed,
            Kind::Assignments(_) if text.contains('=') => {
                // An = is a reason, with two exceptions that may stand above a batch: an equation may be a title, and
                // Excel writes `sep=;` above a table.
                let may_head_batch = statement::has_equation(text) || text.starts_with("sep=");
                !may_head_batch || has_constructor(text)
            }
            // `Prime: 97` begins a curve with no equals sign.
            Kind::Assignments(parts) if self.document.would_begin_curve(text, parts) => true,
            // One line such as `Some test curves` may be a title above plain lines. A second line of words is a reason,
            // and so is the punctuation of prose or code.
            _ => {
                follows_words
                    || text.trim_end().ends_with(['.', ':', ';'])
                    || text.contains('=')
                    || leaves_bracket_open()
            }
        }
    }

    /// Looks at all of the input: the lines that have been kept, this line, and the rest.
    /// Returns true if that has dealt with this line: answers are queued, or the input is set to be read again.
    /// Returns false if the reader is to go on as before. Nothing has been taken then, and this line is still to be read.
    pub(super) fn read_script(&mut self, line: u64, text: &str) -> bool {
        let naming = self.possible_script.take().unwrap_or_default();
        let before = self.document.text_before(line);
        let first_line = line - before.lines().count() as u64;
        let mut whole = format!("{before}{text}\n");
        let rest = self.text.peek_rest(longest_input());
        let is_too_long = whole.len() + rest.len() > longest_input();
        let rest = if is_too_long { &rest[..rest.len().min(SAMPLE_BYTES)] } else { rest };
        // Each line is decoded by itself, as it would be if it were taken alone.
        for bytes in rest.split_inclusive(|&byte| byte == b'\n') {
            whole += &decode(bytes.to_vec());
        }
        let verdict = if is_too_long {
            self.context.verdict_on_long_input(&whole, first_line, naming)
        } else {
            self.context.verdict_on_input(&whole, first_line, naming)
        };
        let Some(verdict) = verdict else { return false };
        // The kept lines are part of `whole`, so the verdict answers them too.
        self.document = Document::new(self.context.flags);
        self.titles.clear();
        match self.text.discard_rest() {
            Ok(()) => self.follow_verdict(verdict, whole, first_line),
            Err(error) => self.push(first_line, Err(error)),
        }
        true
    }

    /// Reads the rest of the input as a Jupyter notebook. Its kernel names the language, unless a flag has.
    pub(super) fn read_notebook(&mut self) {
        let flag = self.possible_script.take().filter(|naming| matches!(naming, Naming::Flag(_)));
        match notebook::script(&mut self.text) {
            Ok((code, _)) if code.len() > MAX_SCRIPT => self.push(1, Err(script::too_long())),
            Ok((code, kernel)) => {
                let naming = flag.or(kernel.map(Naming::Name)).unwrap_or_default();
                let verdict = match script::read(&code, 1, naming, self.context.flags) {
                    Verdict::Script(found) if found.is_empty() => Verdict::NoCurve,
                    verdict => verdict,
                };
                self.follow_verdict(verdict, code, 1);
            }
            Err(error) => self.push(1, Err(error)),
        }
    }

    /// Queues a script's curves, or arranges for the `whole` input to be read line by line after all.
    fn follow_verdict(&mut self, verdict: Verdict, whole: String, first_line: u64) {
        match verdict {
            Verdict::Script(found) => self.push_all(found),
            // It is no script. `Some(code)` is what stands inside Markdown's fences or after the prompts, and only that
            // is read line by line. `None` means all of the text, and gets here only from a notebook.
            Verdict::Lines(code) => self.read_again(code.unwrap_or(whole), first_line),
            // A program that builds no curve may hold PEM blocks in a string of several lines. If some line starts with
            // `-----BEGIN `, the input is read again as PEM. An indented BEGIN, or one after a quote, is not enough.
            Verdict::NoCurve if whole.lines().any(|line| line.starts_with(pem::BEGIN)) => {
                self.context.format = Format::Pem;
                self.mode = Mode::Document;
                self.read_again(whole, first_line);
            }
            Verdict::NoCurve => {
                let message = "this script builds no curve that we can see: give EllipticCurve(GF(p), [a, b]), or assign p, a and b";
                self.push(first_line, Err(InputError::new(ErrorKind::Missing, message)));
            }
        }
    }

    /// Makes this text the input, with its lines counted from `first_line`.
    fn read_again(&mut self, text: String, first_line: u64) {
        self.text = Text::new(Cursor::new(text));
        self.text.line = first_line;
    }
}

impl Context<'_> {
    /// What to do with the input as a script. `None` if the reader should go on line by line from where it is.
    ///
    /// `script::read` says that by `Lines(None)`, which becomes `None` here. `Lines(Some(code))` is passed on, since it
    /// asks for another text to be read in place of the input.
    fn verdict_on_input(&self, whole: &str, first_line: u64, naming: Naming) -> Option<Verdict> {
        if naming == Naming::Unnamed && self.mixes_constructors_with_lines(whole) {
            return None;
        }
        let verdict = script::read(whole, line_as_u32(first_line), naming, self.flags);
        // The verdict may be the error that the script does not fit in memory. If there is a constructor, that error
        // stands. Falling back on the rows below could give other curves than the constructor would make of them.
        if verdict.lacks_memory() && has_constructor(whole) {
            return Some(verdict);
        }
        let is_list_of_rows = !verdict.has_curve() && self.lists_rows(whole);
        let is_no_script = matches!(verdict, Verdict::Lines(None)) || is_list_of_rows;
        if is_no_script { None } else { Some(verdict) }
    }

    /// The error for an input that is too long for a script, of which `start` is a sample.
    /// `None` if it is a list of curves, which may have any length and is read line by line.
    fn verdict_on_long_input(
        &self,
        start: &str,
        first_line: u64,
        naming: Naming,
    ) -> Option<Verdict> {
        // The bound that the input exceeds comes from the memory limit, and is below the fixed bound for scripts.
        let lacks_memory = longest_input() < MAX_SCRIPT;
        // With more memory, a text with = or a constructor might be read as a script, and give other curves than its
        // lines do. The curves must not depend on the memory, so such a text gets the error even if it looks like a list.
        let may_be_script = lacks_memory && (start.contains('=') || has_constructor(start));
        if !matches!(naming, Naming::Flag(_)) && !may_be_script && self.starts_long_list(start) {
            return None;
        }
        let error = if lacks_memory { script::too_long_for_memory() } else { script::too_long() };
        // The error is given as a script whose only answer it is.
        Some(Verdict::Script(vec![(first_line, Found::Record(Err(error)))]))
    }

    /// Whether the start of an input that is too long for a script has several curves, when it is read line by line.
    fn starts_long_list(&self, start: &str) -> bool {
        /// The trial stops after so many curves, errors and notes.
        const MOST_ITEMS: usize = 64;
        let mut trial = Reader::new(*self, Text::new(start.as_bytes()), Naming::Unnamed);
        // The trial must not look ahead for a script in its turn.
        trial.possible_script = None;
        while trial.ready.len() < MOST_ITEMS && trial.advance() {}
        trial.end();
        trial.ready.iter().filter(|item| matches!(item.entry, Entry::Curve(_))).count() > 1
    }

    /// Whether the text assigns a list whose rows are curves, as the LMFDB's downloads do: `data = [`, and then a row.
    fn lists_rows(&self, text: &str) -> bool {
        let opens_list = |line: &str| {
            line.contains('=') && line.trim_end().trim_end_matches(['\\', '*']).ends_with('[')
        };
        let is_curve = |line: &str| {
            matches!(self.recognise(line, Mode::Lines, Headers::Allowed), Kind::Curve(Ok(_)))
        };
        text.lines()
            .zip(text.lines().skip(1))
            .any(|(line, next)| opens_list(line) && is_curve(next))
    }

    /// Whether the text is a batch with a few lines of script in it, such as `E = ellinit([2, 3], 97)` above `101 2 3`.
    /// It must have a constructor, and a line that is a curve by itself. And it must have nothing that could make
    /// that line a part of a block, a string or a program's output.
    fn mixes_constructors_with_lines(&self, text: &str) -> bool {
        let may_enclose_lines = |line: &str| {
            line.starts_with(char::is_whitespace) && !line.trim().is_empty()
                || markup::fence(line).is_some()
                || markup::has_prompt(line)
                || brackets::excess(line) != 0
                || line.ends_with('\\')
                || line.contains("print")
                || has_block_mark(line)
        };
        let is_curve_by_itself =
            |line: &str| match self.recognise(line, Mode::Document, Headers::Allowed) {
                Kind::Curve(record) if is_part_of_program(line, &record) => false,
                Kind::Curve(record) => {
                    record.and_then(|record| describe(record, self.flags)?.curve()).is_ok()
                }
                Kind::PemBlock => true,
                // A JSON object on one line.
                _ => line.starts_with("{\""),
            };
        has_constructor(text)
            && !text.lines().any(may_enclose_lines)
            && text.lines().any(is_curve_by_itself)
    }
}
