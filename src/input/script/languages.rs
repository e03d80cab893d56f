//! Which language a script is in: Sage, Python, GP or Magma.
//!
//! One text can mean different curves, since `5^3` is 125 in Sage and 6 in Python. Unless something names the
//! language, the script is parsed in each one. The languages that could run it and parse it best each give a *reading*.
//! A reading has no say if it finds no curve, nor on a curve at which the script would fail in its language. A curve is
//! answered only if the other readings agree on it.
//!
//! Python differs from the rest, since it has no constructor of its own and must import Sage's. What is called Python is
//! also often Sage.
//!
//! A *constructor* is a function that builds a curve, such as `EllipticCurve` or `ellinit`. A *fault* is a statement that
//! does not parse. GP is the language of the system PARI, and Sage is Python with a changed syntax and a library.
//! `flags` is what the user has said about the curve outside the script, as with `--p`.

use super::library::{Module, constructors_in, module};
use super::{Carried, Findings, Setting};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::syntax::tree::{Kind, Node};
use crate::input::syntax::{self, Language};
use crate::input::{Description, Key};

/// What is said about the language, outside the script's own code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::input) enum Naming {
    #[default]
    Unnamed,
    /// By the label of a fenced block in Markdown. `python` is the usual label for Sage too.
    Label(Language),
    /// By a file's ending, a `#!` line, a notebook's kernel or a prompt. It is overruled only if that language
    /// cannot run the script.
    Name(Language),
    /// By `--input-format`, which is always believed.
    Flag(Language),
}

impl Naming {
    pub fn language(self) -> Option<Language> {
        match self {
            Self::Unnamed => None,
            Self::Label(language) | Self::Name(language) | Self::Flag(language) => Some(language),
        }
    }
}

/// A script as one language reads it.
pub(in crate::input) struct Reading {
    pub language: Language,
    pub findings: Findings,
    /// The script defines a function or imports something, so it is more than a list such as `p = 97, a = 2, b = 3`.
    pub is_program: bool,
    /// The script has only comments.
    pub is_empty: bool,
}

/// A parse in one language, and how well that fits.
struct Attempt {
    language: Language,
    tree: Node,
    /// How many statements do not parse.
    faults: usize,
    /// It calls a constructor of any of the languages.
    has_constructor: bool,
    /// It calls a constructor that this language has: `ellinit` in GP, and `EllipticCurve` in the others.
    has_own_constructor: bool,
    imports_sage: bool,
}

impl Attempt {
    /// Parses the text in this language. `first_line` is the number that its first line has in the whole input.
    fn new(text: &str, first_line: u32, language: Language) -> Self {
        let syntax::Script { tree, faults } = syntax::parse(text, first_line, language);
        let constructors = constructors_in(&tree);
        // Sage reaches GP's constructor as a method: `pari.ellinit(…)`.
        let is_method = |node: &Node| matches!(&node.kind, Kind::Member(name) if name == "ellinit");
        let has_own_constructor = match language {
            Language::Gp => constructors.contains(&"ellinit"),
            _ => constructors.iter().any(|&name| name != "ellinit") || tree.walk().any(is_method),
        };
        let imports_sage = imports(&tree).any(|path| module(path) == Some(Module::Sage));
        Self {
            language,
            has_constructor: !constructors.is_empty(),
            tree,
            faults,
            has_own_constructor,
            imports_sage,
        }
    }

    /// Whether the language has the constructor that the script calls. A script that calls none could run in any
    /// language. In Python, `EllipticCurve` exists only after an import such as `from sage.all import *`.
    fn could_run(&self) -> bool {
        let lacks_import = self.language == Language::Python && !self.imports_sage;
        !self.has_constructor || self.has_own_constructor && !lacks_import
    }

    /// Whether the text is code. A text with a fault is more likely a list of assignments among prose, unless it has a
    /// constructor, or (in Python and Sage) a function or an import.
    fn looks_like_script(&self) -> bool {
        self.faults == 0
            || self.has_constructor
            || self.language.is_python_or_sage() && self.is_program()
    }

    /// A rank, which is least for the language that fits best. Tuples compare from the left, and false is below true.
    /// So from best to worst, a parse has:
    ///
    /// 1. no fault, and a constructor;
    /// 2. no fault and no constructor, as when that word stands in a string or a comment of this language;
    /// 3. faults, and a constructor;
    /// 4. faults, and no constructor.
    ///
    /// Within 3 and within 4, fewer faults are better.
    fn misfit(&self) -> impl Ord + use<> {
        (self.faults > 0, !self.has_constructor, self.faults)
    }

    fn is_program(&self) -> bool {
        let defines = |node: &Node| matches!(node.kind, Kind::Function(_));
        self.tree.walk().any(defines) || imports(&self.tree).next().is_some()
    }

    /// Interprets the tree. `length` is that of the text in bytes, and sets the budget of work. `is_guess` says that
    /// the language is only being tried. Then `2^255` is an error in Python, since its writer surely meant a power.
    fn read(&self, length: usize, is_guess: bool, flags: &Description) -> Reading {
        let Self { language, has_constructor, .. } = *self;
        let setting = Setting { language, is_guess, has_constructor, length, flags };
        let findings = super::read(&self.tree, setting, &mut Carried::default());
        Reading {
            language,
            findings,
            is_program: self.is_program(),
            is_empty: self.tree.children.is_empty(),
        }
    }
}

/// The dotted path of each import, such as `sage.all.GF`. In the tree, `from m import *` is an `ImportAll`. Any other
/// import is an assignment whose value, the last child, is a `Library` node with the path.
fn imports(tree: &Node) -> impl Iterator<Item = &str> {
    tree.walk().filter_map(|node| {
        match (&node.kind, node.children.last().map(|value| &value.kind)) {
            (Kind::ImportAll(path), _) | (Kind::Assign, Some(Kind::Library(path))) => {
                Some(path.as_str())
            }
            _ => None,
        }
    })
}

/// Reads the script in each language that fits it. If there is none, the text is no script.
pub(in crate::input) fn readings(
    text: &str,
    first_line: u32,
    naming: Naming,
    flags: &Description,
) -> Vec<Reading> {
    // A named language gives the only reading, if it fits or a flag has named it. Otherwise all are tried.
    // Markdown's label `python` is put on Sage too, so with that label all are tried even if Python fits.
    let may_mean_sage_too = naming == Naming::Label(Language::Python);
    if let Some(language) = naming.language()
        && !may_mean_sage_too
    {
        let named = Attempt::new(text, first_line, language);
        let fits = named.faults == 0 && named.could_run();
        if fits || naming == Naming::Flag(language) {
            let is_guess = false;
            return vec![named.read(text.len(), is_guess, flags)];
        }
    }
    let is_guess = true;
    let attempts = best_attempts(text, first_line, naming);
    attempts.iter().map(|attempt| attempt.read(text.len(), is_guess, flags)).collect()
}

/// Parses the script in every language, and keeps the parses that fit best.
fn best_attempts(text: &str, first_line: u32, naming: Naming) -> Vec<Attempt> {
    let mut languages = vec![Language::Sage, Language::Python, Language::Gp];
    // Magma is tried only if the text has a sign of it, as in `[K | 2, 3]`, `K!2` or `b := 3`.
    if text.contains(['|', '!']) || text.contains(":=") {
        languages.push(Language::Magma);
    }
    let mut attempts: Vec<Attempt> = Vec::new();
    for language in languages {
        let attempt = Attempt::new(text, first_line, language);
        // Python is normally dropped if it calls a constructor without importing Sage. But text that a label or a name
        // calls Python may be an excerpt that leaves out the import. So Python then stays, beside Sage.
        let is_named_python = language == Language::Python && naming.language() == Some(language);
        let could_run = attempt.could_run() || is_named_python && attempt.has_own_constructor;
        if attempt.looks_like_script() && could_run {
            attempts.push(attempt);
        }
        // The worse ones are dropped at once, since a tree takes much memory.
        let least_misfit = attempts.iter().map(Attempt::misfit).min();
        attempts.retain(|attempt| Some(attempt.misfit()) == least_misfit);
    }
    attempts
}

/// The curves of one reading, each with its line. `T` is the form in which the caller holds a curve.
pub(in crate::input) type Curves<T> = Vec<(u32, Result<T>)>;

/// Merges the readings into one list: the curves that they all agree on, and an error for each of the others.
///
/// We assume that the script works in its own language. So if it would fail at a curve in one language, that language's
/// version of the curve is ignored. For example, `GF(2^5 - 1)` is `GF(6)` in Python, which is no field. `build` finds
/// such failures: it tries to make the curve, and gives an error if the field is none or the curve is singular.
pub(in crate::input) fn agreed<T: Clone + PartialEq>(
    mut readings: Vec<(Language, Curves<T>)>,
    build: impl Fn(&T) -> Result<()>,
) -> Curves<T> {
    // A reading that finds no curve has no say. If the rest are all equal, there is nothing to compare.
    readings.retain(|(_, curves)| !curves.is_empty());
    readings.dedup_by(|(_, one), (_, other)| one == other);
    if readings.len() <= 1 {
        return readings.pop().map(|(_, curves)| curves).unwrap_or_default();
    }
    let would_fail = |curve: &Result<T>| match curve {
        Ok(curve) => build(curve).is_err_and(|error| stops_script(&error)),
        Err(error) => stops_script(error),
    };
    let lines_of = |curves: &Curves<T>| curves.iter().map(|&(line, _)| line).collect::<Vec<_>>();
    let lines = lines_of(&readings[0].1);

    if readings.iter().any(|(_, curves)| lines_of(curves) != lines) {
        // The readings have their curves on different lines, so those cannot be compared one by one. If just one
        // reading would fail nowhere, it is taken whole. Otherwise the result is a single error.
        let error = disagreement(readings[0].0, readings[1].0);
        readings.retain(|(_, curves)| !curves.iter().any(|(_, curve)| would_fail(curve)));
        return match &readings[..] {
            [(_, only)] => only.clone(),
            _ => vec![(lines[0], Err(error))],
        };
    }
    let mut agreed = Vec::new();
    for (index, line) in lines.into_iter().enumerate() {
        let versions = readings.iter().map(|(language, curves)| (*language, &curves[index].1));
        let possible: Vec<_> = versions.filter(|(_, curve)| !would_fail(curve)).collect();
        // If the script would fail here in every language, the first reading shows how.
        let first_version = || readings[0].1[index].1.clone();
        agreed.push((line, common_version(&possible).unwrap_or_else(first_version)));
    }
    agreed
}

/// Whether the script's own system would stop at this error too. Any other error only shows a limit of ours.
/// An "undefined" error is one such as a division by zero, or the use of a name that nothing has assigned.
fn stops_script(error: &InputError) -> bool {
    error.is_undefined() || matches!(error.kind(), ErrorKind::NotAField | ErrorKind::Singular)
}

/// The one result for a curve, from its *versions*: what each language makes of it, a curve or an error.
///
/// - With no version, it is `None`.
/// - If the first version is an error, it is that error, whatever the others are.
/// - If all are the same curve, it is that curve.
/// - Otherwise a later version is another curve or an error. The result is an error that names the two languages.
fn common_version<T: Clone + PartialEq>(versions: &[(Language, &Result<T>)]) -> Option<Result<T>> {
    let &(language, first) = versions.first()?;
    let differing = versions.iter().find(|(_, other)| other.as_ref().ok() != first.as_ref().ok());
    Some(match differing {
        Some(&(other_language, _)) if first.is_ok() => Err(disagreement(language, other_language)),
        _ => first.clone(),
    })
}

/// The error for two languages that give different curves. `one` comes first in the order of [`best_attempts`].
fn disagreement(one: Language, other: Language) -> InputError {
    let hint = if other == Language::Python {
        " (where ^ is exclusive or, and / gives a float)"
    } else {
        ""
    };
    let message = format!(
        "the script may be in {} or in {}{hint}, and they may build different curves: name its language with --input-format",
        one.name(),
        other.name()
    );
    InputError::new(ErrorKind::Ambiguous, message)
}

/// The field and the coefficients of a text that is one call of a constructor, such as `EllipticCurve(GF(97), [2, 3])`.
/// The text is read as a script in an unnamed language, and it is an error unless that gives exactly one curve.
///
/// `p` is the text of a prime that the same record gives apart from the call, as a table's column `p` does. It is passed
/// to the script as if it were the flag `--p`, and replaces that flag.
pub(in crate::input) fn constructor(
    text: &str,
    flags: &Description,
    p: Option<&str>,
) -> Result<Description> {
    let flags = match p {
        Some(p) => flags.clone().with(Key::P, p),
        None => flags.clone(),
    };
    // The call may end a sentence or a clause.
    let text = text.trim_end_matches(['.', ',']);
    let first_line = 1;
    let mut all = Vec::new();
    for reading in readings(text, first_line, Naming::Unnamed, &flags) {
        let outcomes = reading.findings.curves.into_iter();
        // An outcome with no description is a curve that gets no answer, such as a repeat of an earlier one.
        let curves = outcomes.filter_map(|outcome| Some((outcome.line, outcome.description?)));
        all.push((reading.language, curves.collect()));
    }
    let curves = agreed(all, |description: &Description| description.curve().map(drop));
    match <[_; 1]>::try_from(curves) {
        Ok([(_, only)]) => only,
        Err(_) => {
            refuse!(Malformed, "expected one constructor, such as EllipticCurve(GF(97), [2, 3])")
        }
    }
}
