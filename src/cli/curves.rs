//! `schoof curves`, which lists the standard curves that can be given by name.

use super::output::{Format, Layout, print};
use schoof::input::{Description, Key, standards};
use schoof::report::listings;

/// Prints a line for each curve. As JSON or CSV, the list can be given to `schoof count` as its input.
pub fn list(format: Format) {
    let layout = Layout { format, columns: listings::standard_columns() };
    layout.print_header();
    for standard in standards() {
        let text = || {
            let name = standard.name();
            let field = field(standard.description());
            let other_names = [standard.aliases(), standard.identifiers()].concat().join(" ");
            format!("{name:<37} {field:<13} {other_names}")
        };
        print(layout.render(text, || listings::standard(standard)).trim_end());
    }
}

/// The size of the field in a few words: "256-bit p", "2^163" or "(381-bit p)^2".
fn field(description: &Description) -> String {
    let bits = description
        .get(Key::P)
        .and_then(|p| description.integer("p", p).ok())
        .map_or(0, |p| p.bits());
    // Every modulus in the table starts with z^n+…, so the degree n stands between the first ^ and the first +.
    let degree = description.get(Key::Modulus).and_then(|modulus| modulus.split(['^', '+']).nth(1));
    // No standard has p = 3, the only other prime of two bits.
    let is_binary = bits == 2;
    match degree {
        Some(degree) if is_binary => format!("2^{degree}"),
        Some(degree) => format!("({bits}-bit p)^{degree}"),
        None => format!("{bits}-bit p"),
    }
}
