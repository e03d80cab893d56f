//! From the text of a script to its tree, in each language that we read.
//!
//! The text is cut into tokens once, and a grammar sees nothing but those tokens. It knows no value
//! and no function, and it says nothing about curves. Each grammar writes the same small [`tree`], so
//! what comes after it need not know how a language spells a loop.

mod gp;
mod magma;
mod parser;
mod python;
#[cfg(test)]
mod tests;
mod tokens;
pub(super) mod tree;

pub(super) use python::is_surely_power;
use tree::Node;

/// The most brackets, blocks and operators that may stand inside one another. The limit keeps every recursion over
/// a tree far from the end of the stack.
pub(super) const MAX_NESTING: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    /// Python after Sage's preparser, where `^` is a power and `1/2` is a fraction.
    Sage,
    Python,
    /// The language of PARI's calculator.
    Gp,
    Magma,
    /// A list of assignments, as standards print them. It is parsed as Sage is, but an operation on which real
    /// languages disagree, such as the index in `v[1]`, gives an unknown value.
    List,
}

impl Language {
    /// The language's name, for messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sage => "Sage",
            Self::Python => "Python",
            Self::Gp => "GP",
            Self::Magma => "Magma",
            Self::List => "a list of assignments",
        }
    }

    pub fn is_python_or_sage(self) -> bool {
        matches!(self, Self::Sage | Self::Python)
    }
}

/// The result of a parse.
pub(super) struct Script {
    /// The sequence of all statements. One that does not parse is a node of the kind [`tree::Kind::Unparsed`], with two
    /// exceptions: a line of prose is a node that does nothing, and `secret = ???` assigns an unknown value.
    pub tree: Node,
    /// How many statements do not parse. Those two exceptions count too.
    pub faults: usize,
}

/// Parses a text whose first line has the number `first_line`. It never fails, but goes on after a statement that
/// does not parse. The time and the memory are linear in the length of the text.
pub(super) fn parse(text: &str, first_line: u32, language: Language) -> Script {
    match language {
        Language::Gp => gp::parse(text, first_line),
        Language::Magma => magma::parse(text, first_line),
        Language::Sage | Language::Python | Language::List => {
            python::parse(text, first_line, language)
        }
    }
}
