//! The standard curves, by name, alias or object identifier, and the nearest names to one that is misspelt.
//!
//! The table is `named.txt`. There a curve has one line of names and identifiers, and then an indented line for
//! each parameter, such as `a -3`.

use super::description::{Description, Key};
use super::error::{Result, quoted, refuse};
use std::sync::LazyLock;

/// A curve that can be given by name. It has its parameters and its base point, but no order, which is always computed.
#[derive(Debug)]
pub struct Standard {
    /// The usual name first.
    names: Vec<&'static str>,
    /// Its object identifiers, such as 1.3.132.0.10, by which keys and certificates name it.
    identifiers: Vec<&'static str>,
    pub(super) description: Description,
}

impl Standard {
    /// The usual name.
    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// Its other names.
    pub fn aliases(&self) -> &[&'static str] {
        &self.names[1..]
    }

    /// Its object identifiers.
    pub fn identifiers(&self) -> &[&'static str] {
        &self.identifiers
    }

    /// Its parameters.
    pub fn description(&self) -> &Description {
        &self.description
    }
}

/// All the standard curves, in the order of the table.
pub fn standards() -> &'static [Standard] {
    static ALL: LazyLock<Vec<Standard>> = LazyLock::new(|| parse_table(include_str!("named.txt")));
    &ALL
}

/// The curves of `named.txt`. An indented line adds a parameter to the last curve, and any other line starts a curve.
fn parse_table(table: &'static str) -> Vec<Standard> {
    let mut curves: Vec<Standard> = Vec::new();
    for line in table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some((name, value)) = line.strip_prefix("  ").and_then(|rest| rest.split_once(' '))
            && let Some(key) = Key::named(name)
            && let Some(curve) = curves.last_mut()
        {
            curve.description.set(key, value);
        } else {
            // Only an object identifier has dots in it.
            let (identifiers, names) = line.split(' ').partition(|word| word.contains('.'));
            curves.push(Standard { names, identifiers, description: Description::default() });
        }
    }
    curves
}

/// The name as it is compared: in lower case, and without underscores, spaces or dashes. The dashes include those of
/// typeset text: the non-breaking hyphen, the en dash and the minus sign.
fn folded(name: &str) -> impl Iterator<Item = char> + '_ {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_' | ' ' | '\u{2011}' | '\u{2013}' | '\u{2212}'))
        .map(|c| c.to_ascii_lowercase())
}

/// The curve that has this name, alias or identifier.
pub(super) fn lookup(name: &str) -> Option<&'static Standard> {
    let matches = |known: &&str| folded(known).eq(folded(name.trim()));
    standards().iter().find(|curve| curve.names.iter().chain(&curve.identifiers).any(matches))
}

/// Only so many characters of a misspelt name are compared. No known name is nearly as long.
const LONGEST: usize = 64;

/// A known name, and the number of edits between it and the name that was typed.
struct Suggestion {
    name: &'static str,
    edits: usize,
}

/// For each curve, its name that is nearest to the typed one, by `distance(known, typed)`. The nearest come first.
fn suggestions(typed: &str, distance: impl Fn(&str, &str) -> usize) -> Vec<Suggestion> {
    let typed: String = folded(typed).take(LONGEST).collect();
    let measure =
        |name| Suggestion { name, edits: distance(&String::from_iter(folded(name)), &typed) };
    let nearest =
        |curve: &Standard| curve.names.iter().copied().map(measure).min_by_key(|near| near.edits);
    let mut all: Vec<Suggestion> = standards().iter().filter_map(nearest).collect();
    all.sort_by_key(|near| near.edits);
    all
}

/// Whether the word is a known name, or could be one with a slip in it, as `secp256kl` could.
/// A slip is a character that is added, dropped, changed, or swapped with its neighbour.
pub(super) fn is_misspelt(word: &str) -> bool {
    /// A shorter word would be near some name by chance.
    const SHORTEST: usize = 4;
    /// From this length on, a word may have two slips.
    const LONG_WORD: usize = 8;
    let is_code = word.contains(['(', '{', '=', ';']);
    if is_code || !(SHORTEST..LONGEST).contains(&word.len()) {
        return false;
    }
    let most_slips = if word.len() < LONG_WORD { 1 } else { 2 };
    suggestions(word, strsim::osa_distance)[0].edits <= most_slips
}

/// The curve that has this name, or an error that lists the nearest names.
pub(super) fn find(name: &str) -> Result<&'static Standard> {
    const SUGGESTIONS: usize = 3;
    if let Some(curve) = lookup(name) {
        return Ok(curve);
    }
    // A name that contains what was typed counts as a single edit away, so `brainpool` suggests the Brainpool curves.
    let distance = |known: &str, typed: &str| {
        let is_part = typed.len() > 2 && known.contains(typed);
        if is_part { 1 } else { strsim::osa_distance(known, typed) }
    };
    let near: Vec<&str> =
        suggestions(name, distance).iter().take(SUGGESTIONS).map(|near| near.name).collect();
    refuse!(
        UnknownCurve,
        "no curve is named {}: the nearest names are {} (`schoof curves` lists all)",
        quoted(name),
        near.join(", ")
    )
}
