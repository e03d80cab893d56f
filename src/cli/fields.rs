//! The JSON keys and CSV columns that several subcommands share.

use super::output::Fields;
use super::runner::Case;
use schoof::input::Key;
use schoof::{Count, Curve};

/// Those of [`of_count`] that CSV shows.
pub const COLUMNS: [&str; 6] = ["name", "p", "q", "order", "trace", "algorithm"];

/// The keys that say which curve it is.
pub fn of_curve(curve: &Curve) -> Fields {
    let mut fields = Fields::default();
    curve.name().inspect(|&name| _ = fields.set("name", name));
    fields.number("p", curve.p()).number("q", &curve.q());
    fields
}

pub fn of_count(curve: &Curve, count: &Count) -> Fields {
    let mut fields = of_curve(curve);
    fields
        .number("order", &count.order())
        .number("trace", count.trace())
        .set("algorithm", count.route().name());
    fields
}

/// With `--degree`, the field that the coefficients lie in too.
pub fn of_case(case: &Case<'_>, count: &Count) -> Fields {
    let mut fields = of_count(case.curve, count);
    if case.description.get(Key::Q).is_some() {
        add_modulus(&mut fields, case.curve);
    }
    if has_base(case) {
        fields.number("base_q", case.curve.base_q()).number("base_trace", count.base_trace());
    }
    fields
}

pub fn has_base(case: &Case<'_>) -> bool {
    case.description.get(Key::Degree).is_some() || case.curve.degree() > 1
}

/// Unless the field is F_p: its polynomial, or those of its tower.
pub fn add_modulus(fields: &mut Fields, curve: &Curve) {
    match &curve.moduli()[..] {
        [] => fields,
        [only] => fields.set("modulus", &**only),
        tower => fields.set("modulus", tower),
    };
}
