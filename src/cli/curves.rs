//! `schoof curves`.

use super::output::{Format, Layout, print};
use schoof::input::{Description, Key, standards};
use schoof::report::{Record, Value};

const PARAMETERS: [Key; 6] = [Key::P, Key::Modulus, Key::Form, Key::A, Key::B, Key::D];

/// As JSON or CSV, the list is a batch that `schoof count` reads.
pub fn list(format: Format) {
    let columns =
        ["name", "aliases", "oids"].into_iter().chain(PARAMETERS.map(Key::name)).collect();
    let layout = Layout { format, columns };
    layout.print_header();
    for standard in standards() {
        let (name, aliases, identifiers, description) =
            (standard.name(), standard.aliases(), standard.identifiers(), standard.description());
        let text = || {
            format!(
                "{:<37} {:<13} {}",
                name,
                field(description),
                [aliases, identifiers].concat().join(" ")
            )
        };
        let record = || {
            let names = Record::new()
                .with("name", name)
                .with("aliases", aliases.iter().copied().collect::<Value>())
                .with("oids", identifiers.iter().copied().collect::<Value>());
            PARAMETERS
                .iter()
                .fold(names, |record, &key| record.with_optional(key.name(), description.get(key)))
        };
        print(layout.render(text, record).trim_end());
    }
}

/// The size of the field, in a few words.
fn field(description: &Description) -> String {
    let bits = description
        .get(Key::P)
        .and_then(|p| description.integer("p", p).ok())
        .map_or(0, |p| p.bits());
    // Every modulus in the table starts with z^n.
    match description.get(Key::Modulus).and_then(|modulus| modulus.split(['^', '+']).nth(1)) {
        Some(degree) if bits == 2 => format!("2^{degree}"),
        Some(degree) => format!("({bits}-bit p)^{degree}"),
        None => format!("{bits}-bit p"),
    }
}
