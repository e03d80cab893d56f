//! Looks for lines which say that a curve is over an extension of F_p, such as `# over GF(p^2)`.
//!
//! The keys `p`, `a` and `b` alone give a curve over F_p, so beside such a line they would count the wrong group. But
//! the description of a pairing curve has extensions that are only for its twist and its pairing, and those cast no
//! doubt. Comments and prose are searched as well as code.

use crate::input::{number, statement};

/// A field, as a line names it.
#[derive(PartialEq)]
enum Field {
    Prime,
    /// It has the digits of the characteristic if the name has them, as `GF(101^2)` does and `GF(p^2)` does not.
    Extension(Option<String>),
}

/// What the lines of a text say about the fields of its curves.
pub(super) struct FieldRemarks {
    /// The number of each line that says which field a curve is over, with that field.
    fields: Vec<(u32, Field)>,
}

impl FieldRemarks {
    /// Collects the lines such as `the curve is over GF(p^2)`. A text with none may still define an extension, as in
    /// `Fp2 = Fp(i)`, and the first such line then counts as a remark, unless the text is about a pairing. A text
    /// about a pairing that puts any curve over the prime field gives no remarks, since its extensions are for the
    /// twist.
    pub fn of(text: &str, first_line: u32) -> Self {
        const OF_PAIRINGS: [&str; 7] =
            ["pairing", "embedding", "twist", "bls12", "g1", "g2", "fp12"];
        let lower = text.to_lowercase();
        let is_about_pairing = number::words(&lower).any(|word| OF_PAIRINGS.contains(&word));
        let mut fields = Vec::new();
        let mut definition = None;
        for (index, line) in text.lines().enumerate() {
            let number = first_line.saturating_add(index as u32);
            // The name of every field has an F, and "extension" may stand with no name.
            if !line.contains(['f', 'F', '𝔽']) && !line.contains("extension") {
                continue;
            }
            let line = number::tidy(line).to_lowercase().replace('𝔽', "f").replace(" ^ ", "^");
            if let Some(field) = field_of_curve(&line, is_about_pairing) {
                fields.push((number, field));
            } else if definition.is_none() {
                definition = defined_extension(&line).map(|field| (number, field));
            }
        }
        if !is_about_pairing && fields.is_empty() {
            fields.extend(definition);
        } else if is_about_pairing && fields.iter().any(|(_, field)| *field == Field::Prime) {
            fields.clear();
        }
        Self { fields }
    }

    /// The line that puts a curve over an extension, if one does. The curve has this `p`, and its keys end on
    /// `last_line`. The nearest remark on or above that line counts, or else the first one below it. A remark that
    /// writes out another characteristic than `p` is about another curve, and gives `None`.
    pub fn line_of_extension(&self, p: &str, last_line: u32) -> Option<u32> {
        let remarks_above = self.fields.partition_point(|(line, _)| *line <= last_line);
        // With no remark above, this index is 0, which is that of the first remark below.
        let (line, field) = self.fields.get(remarks_above.saturating_sub(1))?;
        let Field::Extension(characteristic) = field else { return None };
        characteristic.as_ref().is_none_or(|digits| digits == p).then_some(*line)
    }
}

/// The field in a line such as `the curve is defined over gf(p^2)`, `# over fp2` or `g1 lies in e(fp)`. `None` if the
/// line does not speak of the curve's own field. Here and below, the text is in lower case.
fn field_of_curve(line: &str, is_about_pairing: bool) -> Option<Field> {
    /// With one of these before "over", the line is about something else than the curve's own field.
    const OTHER_SUBJECTS: &str = "twist twists twisted g2 g_2 embedding pairing order points torsion subgroup \
        supersingular isomorphic isogenous endomorphism endomorphisms splits extension tower not \
        attack mov log logarithm dlp";
    let mut pieces = line.split([' ', ',', ':', ';', '.']);
    if pieces.any(|piece| ["e(fp)", "e(f_p)", "e(gf(p))", "e/fp", "e/f_p"].contains(&piece)) {
        return Some(Field::Prime);
    }
    let (before, after) = line.split_once("over ")?;
    // "A supersingular curve over" and "a twisted Edwards curve over" are about the curve itself.
    let before = before.replace("supersingular curve", "curve").replace("twisted edwards", "");
    let before = before.replace("supersingular elliptic", "").replace("prime order", "");
    let subject: Vec<&str> = number::words(&before).collect();
    // The first test finds an "over" that only ends a word, as in "moreover". `e'` is a second curve, such as a
    // twist.
    let is_other_subject = before.ends_with(number::is_word_character)
        || before.contains("e'")
        || OTHER_SUBJECTS.split(' ').any(|word| subject.contains(&word));
    let names_curve = subject.iter().any(|word| ["curve", "e"].contains(word));
    // As in `# over GF(p^2)`, `We work over …` and `FourQ is defined over …`.
    let implies_curve = subject.len() <= 1 || matches!(subject.last(), Some(&("defined" | "work")));
    if is_other_subject || !(names_curve || implies_curve && !is_about_pairing) {
        return None;
    }
    // The longest usual phrase is "the quadratic extension field".
    after.split_whitespace().take(4).find_map(|word| match word.trim_end_matches(['.', ',']) {
        "extension" => Some(Field::Extension(None)),
        "prime" => Some(Field::Prime),
        name => field_named(name),
    })
}

/// The extension that a line such as `fp2 = fp(i)` or `k = gf(p)[u]/(u^2 + 1)` defines.
fn defined_extension(line: &str) -> Option<Field> {
    let (before, after) = line.split_once('=')?;
    let after = after.replace(' ', "");
    // For `gf(p)[u]/(u^2+1)`, `ground` is `gf`, and `rest` is all after the first bracket.
    let (ground, rest) = after.split_once(['[', '('])?;
    let name = before.trim_end_matches([' ', ':']).rsplit(' ').next()?;
    if let Some(field @ Field::Extension(_)) = field_named(name)
        && (ground == "gf" || field_named(ground).is_some())
    {
        return Some(field);
    }
    // A ring in two letters, such as `fp[x, y]/(…)`, is that of the curve's functions.
    let is_quotient = rest.split_once("]/").is_some_and(|(letters, _)| !letters.contains(','));
    let is_over_field = after.split('[').next().and_then(field_named).is_some();
    (is_quotient && is_over_field && rest.contains('^')).then_some(Field::Extension(None))
}

/// The field that a word such as `gf(p)`, `fp2`, `f_(p^k)` or `gf(101^2)` names.
fn field_named(word: &str) -> Option<Field> {
    let bare = word.replace("**", "^").replace(['(', ')', '{', '}', '_', '$', '`'], "");
    let bare = bare.trim_end_matches(['.', ',', ':', ';']);
    let size = bare.strip_prefix("gf").or(bare.strip_prefix('f'))?;
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    if size == "p" || is_digits(size) {
        return Some(Field::Prime);
    }
    let (base, degree) = match size.split_once('^') {
        Some(power) => power,
        // In `fp2`, the base is one character, and the degree follows it with no `^`.
        None => size.split_at_checked(1).filter(|(_, k)| statement::is_degree_after_fp(k))?,
    };
    // `GF(2^255-19)` is a prime field, and `F_p^*` is no field.
    let is_degree = is_digits(degree) && degree != "1" || ["k", "m", "n"].contains(&degree);
    let is_base = ["p", "q"].contains(&base) || is_digits(base);
    (is_degree && is_base).then(|| Field::Extension(is_digits(base).then(|| base.into())))
}
