//! The standard curves, by name, alias or object identifier.

use super::error::{quoted, refuse};
use super::{Description, InputError, Key};
use std::sync::LazyLock;

pub struct Standard {
    /// The usual name first.
    pub names: Vec<&'static str>,
    pub identifiers: Vec<&'static str>,
    pub description: Description,
}

/// All of them, in the order of the table.
pub fn standards() -> &'static [Standard] {
    static ALL: LazyLock<Vec<Standard>> = LazyLock::new(|| {
        let mut all: Vec<Standard> = Vec::new();
        for line in include_str!("named.txt")
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            let parameter = line.strip_prefix("  ").and_then(|line| line.split_once(' '));
            match (
                parameter.and_then(|(key, value)| Some((Key::named(key)?, value))),
                all.last_mut(),
            ) {
                (Some((key, value)), Some(curve)) => curve.description.set(key, value),
                _ => {
                    let (identifiers, names) = line.split(' ').partition(|word| word.contains('.'));
                    all.push(Standard { names, identifiers, description: Description::default() });
                }
            }
        }
        all
    });
    &ALL
}

/// Letter case, dashes, underscores and spaces make no difference to a name.
fn folded(name: &str) -> impl Iterator<Item = char> + '_ {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_' | ' ' | '\u{2011}' | '\u{2013}' | '\u{2212}'))
        .map(|c| c.to_ascii_lowercase())
}

pub(super) fn lookup(name: &str) -> Option<&'static Standard> {
    let matches = |known: &&str| folded(known).eq(folded(name.trim()));
    standards().iter().find(|curve| curve.names.iter().chain(&curve.identifiers).any(matches))
}

pub(super) fn find(name: &str) -> Result<&'static Standard, InputError> {
    const SUGGESTIONS: usize = 3;
    /// No known name is nearly as long as this.
    const COMPARED: usize = 64;
    if let Some(curve) = lookup(name) {
        return Ok(curve);
    }
    let wanted: String = folded(name).take(COMPARED).collect();
    // A name that contains what was typed counts as a single edit away.
    let distance = |known: &str| match folded(known).collect::<String>() {
        known if wanted.len() > 2 && known.contains(&wanted) => 1,
        known => strsim::damerau_levenshtein(&known, &wanted),
    };
    let nearest = |curve: &'static Standard| {
        curve.names.iter().map(|&name| (distance(name), name)).min_by_key(|pair| pair.0)
    };
    let mut near: Vec<(usize, &str)> = standards().iter().filter_map(nearest).collect();
    near.sort_by_key(|pair| pair.0);
    let near: Vec<&str> = near.iter().take(SUGGESTIONS).map(|pair| pair.1).collect();
    refuse!(
        "no curve is named {}: the nearest names are {} (`schoof curves` lists all)",
        quoted(name),
        near.join(", ")
    )
}
