//! Recognises what a line of input is: a curve, a header, assignments, a comment and so on.
//!
//! The answer depends on the whole line, on the flags, and on the [`Mode`] that the lines before it have
//! set. It never depends on a later line, so a curve on one line can be answered at once.
//!
//! A *plain line* is a curve whose values have no names, such as `97 2 3`. A *constructor* is a call that builds a curve,
//! such as `ellinit([2, 3], 97)`. A *document* is a text with assignments such as `p = 97`, or with PEM blocks.

mod json_start;

use super::document::clauses::{self, Part};
use super::plain::Plain;
use super::table::Header;
use super::{Context, Format, catalogue, pem, public_key};
use crate::input::error::{Result, refuse};
use crate::input::number::brackets;
use crate::input::record::{Record, Word};
use crate::input::{Key, named, script, statement};

/// The starts of the lines with which `openssl ec -text` and its like begin to print a private key.
const PRIVATE_TEXT: [&str; 3] = ["Private-Key", "priv:", "RSA Private-Key"];

/// What the input has shown itself to be so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// Nothing yet. Words may be a title.
    Start,
    /// A curve on each line. Words are an error.
    Lines,
    /// Rows under a header.
    Table,
    /// Assignments, or PEM blocks. Words are passed over.
    Document,
}

/// Whether a line such as `p a b` may be recognised as the header of a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Headers {
    Allowed,
    /// The input is surely a document, so such a line is code or prose.
    RuledOut,
}

/// What one line is.
pub(super) enum Kind {
    /// Nothing, or only layout: the empty cells `,,,`, a rule `---`, or a fence of Markdown.
    Blank,
    Comment,
    /// The first line of a PEM block.
    PemBlock,
    /// The first line of what OpenSSL prints of a private key.
    PrivateText,
    /// The names of a table's columns.
    Header(Header),
    /// A row under the header.
    Row,
    /// A line of a list or a script, such as `p = 97; a = 2`, with the assignments and equations that it is made of.
    /// There are no parts if the line has a constructor in it.
    Assignments(Vec<Part>),
    /// A line that is only a constructor. The record is right only if no earlier line has assigned a name.
    Constructor(Record),
    /// A whole curve, or what is meant as one.
    Curve(Result<Record>),
    /// Anything else, such as a title.
    Words,
}

impl Context<'_> {
    /// The kind of a line. The tests go from the surest signs to the weakest, and the first that fits decides.
    pub(super) fn recognise(&self, line: &str, mode: Mode, headers: Headers) -> Kind {
        let trimmed = line.trim();
        if is_empty_row(trimmed) {
            return Kind::Blank;
        }
        // A short cut for the lines of a large batch.
        if mode != Mode::Table
            && matches!(self.format, Format::Auto | Format::Lines)
            && is_only_numbers(trimmed)
        {
            return self.plain_line(trimmed);
        }
        if let Some(kind) = key_or_block(trimmed) {
            return kind;
        }
        if is_fence_or_rule(trimmed) || mode != Mode::Table && is_end_of_list(trimmed) {
            return Kind::Blank;
        }
        if let Some(header) = self.header(line, mode, headers) {
            return Kind::Header(header);
        }
        if mode == Mode::Table {
            return Kind::Row;
        }
        // C's `#define P 97` is no comment. As words, it gets an error if the input has no curve.
        if trimmed.starts_with("#define ") {
            return Kind::Words;
        }
        if trimmed.starts_with('#') || clauses::code(trimmed).is_empty() {
            return Kind::Comment;
        }
        match self.format {
            // These formats have curves only in rows and in blocks, which have been recognised above.
            Format::Table | Format::Pem => Kind::Words,
            // A script is read as a whole, and not by its lines.
            format if mode == Mode::Start && format.language().is_some() => Kind::Words,
            // JSON is taken before it is cut into lines, so this line is none.
            Format::Json | Format::Python => Kind::Curve(refuse!(
                Malformed,
                "expected JSON, which starts with a brace or a bracket"
            )),
            _ => self.curve_or_assignments(trimmed, mode),
        }
    }

    /// Whether a line below the start of a private key's text still belongs to that text.
    /// It does unless it looks like other input, such as `97 2 3`, `p = 97`, a header or JSON.
    pub(super) fn continues_private_text(&self, line: &str, mode: Mode) -> bool {
        let trimmed = line.trim();
        if trimmed.starts_with(['{', '[']) {
            return false;
        }
        // OpenSSL prints labels such as `ASN1 OID: prime256v1`, and bytes such as `53:45:43`.
        let is_label_or_bytes = trimmed.contains(':') && !trimmed.contains('=');
        // The last byte may stand alone on its line, and a secret may have been pasted as one word.
        let may_be_secret =
            trimmed.chars().all(char::is_alphanumeric) && named::lookup(trimmed).is_none();
        is_label_or_bytes
            || may_be_secret
            || matches!(
                self.recognise(line, mode, Headers::Allowed),
                Kind::Blank | Kind::Comment | Kind::PrivateText | Kind::Words
            )
    }

    /// The record of an element of a JSON array that is not an object, such as `"P-256"` or `[97, 2, 3]`.
    /// It is read as a plain line is.
    pub(super) fn record_of_array_element(&self, text: &str) -> Result<Record> {
        let of_lines = Context { format: Format::Lines, ..*self };
        match of_lines.recognise(text, Mode::Lines, Headers::Allowed) {
            Kind::Curve(record) => record,
            _ => Err(self.words_error()),
        }
    }

    /// The header that the line is, if a table may start here.
    fn header(&self, line: &str, mode: Mode, headers: Headers) -> Option<Header> {
        // If the user has said that the input is a table, its first line that is no comment is expected to be the header.
        let is_expected = match self.format {
            Format::Table => mode == Mode::Start && !line.trim_start().starts_with('#'),
            Format::Auto if headers == Headers::Allowed => false,
            _ => return None,
        };
        Header::of(line, self.flags, is_expected)
    }

    /// The kind of a line that is no comment, and no part of a table or a key.
    fn curve_or_assignments(&self, line: &str, mode: Mode) -> Kind {
        // The code is the line without a prompt such as `sage:` before it, or a comment after it.
        let code = clauses::code(line);
        if script::has_constructor(code) {
            return self.line_with_constructor(code);
        }
        if catalogue::curve_over_q(line, self.flags).is_some() || self.is_only_values(code, mode) {
            return self.plain_line(line);
        }
        // `q 97` is an assignment too, though it has no equals sign.
        let sign_is_optional = true;
        let parts = clauses::parts(code, sign_is_optional);
        match (&parts[..], self.format) {
            ([Part::Equation(_)], Format::Lines) => Kind::Curve(Ok(self.statement(code))),
            ([Part::Equation(_)], Format::Auto) if self.is_self_contained(code) => {
                Kind::Curve(Ok(self.statement(code)))
            }
            ([], Format::Assignments) => Kind::Words,
            ([], _) | (_, Format::Lines) => self.plain_line(line),
            _ => Kind::Assignments(parts),
        }
    }

    /// A line with a constructor is a curve by itself, or else a line of a script, as `E = ellinit([a, b], p)` is.
    fn line_with_constructor(&self, code: &str) -> Kind {
        let record = self.statement(code);
        // If an order is wanted and this line has none, a later line may assign it.
        let lacks_order = self.lines_end_in_order && !record.has(Word::Key(Key::Order));
        match self.format {
            Format::Lines => Kind::Curve(Ok(record)),
            Format::Auto if is_lone_constructor(code) && !lacks_order => Kind::Constructor(record),
            _ => Kind::Assignments(Vec::new()),
        }
    }

    /// Whether the line starts with a value, and has no assignment and no equation.
    fn is_only_values(&self, code: &str, mode: Mode) -> bool {
        /// The longest names of coefficients that are also hex numbers, such as `a4`.
        const LONGEST_HEX_NAME: usize = 2;
        let first = code.split([' ', '\t', ',']).next().unwrap_or_default();
        // Under --hex, "b 5" is two numbers. But in a document it assigns 5 to b.
        let may_be_name = mode == Mode::Document && first.len() <= LONGEST_HEX_NAME;
        self.is_numeric(first)
            && !may_be_name
            && !code.contains('=')
            && !statement::has_equation(code)
    }

    /// The kind of a line whose values have no names, such as `97 2 3` or `P-256`.
    fn plain_line(&self, line: &str) -> Kind {
        match self.plain(line) {
            Plain::Curve(record) => Kind::Curve(record),
            Plain::Words => Kind::Words,
        }
    }
}

/// Whether the line has only blanks, or the separators and quotes of empty cells.
fn is_empty_row(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c))
}

/// Whether the line is like `97 -3 2` or `97,2,3`.
fn is_only_numbers(line: &str) -> bool {
    line.bytes().all(|c| c.is_ascii_digit() || b" ,-".contains(&c))
        && line.starts_with(|c: char| c.is_ascii_digit())
}

/// The kind of a line that belongs to a key of OpenSSH's or OpenSSL's, or to a PEM block.
fn key_or_block(line: &str) -> Option<Kind> {
    if let Some(record) = public_key::of_ssh_line(line) {
        Some(Kind::Curve(record))
    } else if line.contains(pem::BEGIN) {
        Some(Kind::PemBlock)
    } else if PRIVATE_TEXT.iter().any(|start| line.starts_with(start)) {
        Some(Kind::PrivateText)
    } else if line.starts_with(pem::END) {
        let error = refuse!(Malformed, "a PEM block ends here, and its BEGIN line is missing");
        Some(Kind::Curve(error))
    } else {
        None
    }
}

/// Whether the line is Markdown's fence around code, or a rule such as `---` or `|---|---|`.
fn is_fence_or_rule(line: &str) -> bool {
    let is_rule = line.len() >= "---".len() && line.chars().all(|c| "-=|:+ ".contains(c));
    line.starts_with("```") || line.starts_with("~~~") || is_rule
}

/// Whether the line only closes brackets, as `]);` does.
fn is_end_of_list(line: &str) -> bool {
    line.chars().all(|c| "]),;\\".contains(c))
}

/// Whether the code starts with a constructor that ends on this line, and nothing after a semicolon assigns
/// a name or builds another curve.
fn is_lone_constructor(code: &str) -> bool {
    let (_, after_semicolon) = code.split_once(';').unwrap_or_default();
    (code.starts_with("EllipticCurve") || code.starts_with("ellinit"))
        && brackets::excess(code) == 0
        && !after_semicolon.contains('=')
        && !script::has_constructor(after_semicolon)
}
