//! What a user should be told about how a curve was read: what a script came to, and where the field's
//! generator may not be the one that its author meant.
//!
//! A *modulus* is the polynomial that defines a field over F_p, and a *letter* names its root, the generator.
//! *Conway's polynomial* is the standard modulus for a field of a given size. Sage and Magma use it only for the sizes
//! that a published table has.

use crate::analysis::is_tabulated;
use crate::curve::Curve;
use crate::input::{Description, Key};

impl Description {
    /// The curve in one line, with long numbers shortened. `None` unless it was read from a script, and also if it
    /// gives no valid curve over its finite field.
    ///
    /// ```
    /// use schoof::input::{Batch, Description};
    ///
    /// let script = "p = 1009\nE = EllipticCurve(GF(p), [2, p + 5])";
    /// let found = Batch::new(script.as_bytes(), &Description::new()).only()?;
    /// assert_eq!(found.reading().unwrap(), "y² = x³ + 2x + 5 over F_1009");
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn reading(&self) -> Option<String> {
        if !self.is_script {
            return None;
        }
        if self.is_over_q {
            // A curve over the rationals is not built here. Its keys are listed with their texts.
            let keys = [Key::Equation, Key::Ainvs, Key::Form, Key::A, Key::B, Key::D];
            let named_text = |key: Key| Some(format!("{} {}", key.name(), self.get(key)?));
            let texts: Vec<String> = keys.into_iter().filter_map(named_text).collect();
            return Some(shortened(&texts.join(", ")) + " over Q");
        }
        let curve = self.curve().ok()?;
        Some(format!("{} over {}", shortened(&curve.equation()), shortened(&field_name(&curve))))
    }

    /// Says why its curve may not be the one that the same words give in Sage or Magma, if that is so. `curve` must
    /// have been built from this description.
    ///
    /// That can happen where a field has a size and no modulus, so that Conway's polynomial is taken.
    pub fn warning(&self, curve: &Curve) -> Option<String> {
        let size = curve.field.size();
        // `curve.field` is the field of the coefficients. If they use no letter, it is F_p whatever q is, so its
        // degree is 1 and no polynomial has been chosen.
        let is_conway = self.has(Key::Q) && !self.has(Key::Modulus) && size.degree > 1;
        if !is_conway {
            return None;
        }
        let letter = curve.letter();
        if !is_tabulated(size.small_p(), size.degree as u32) {
            return Some(format!(
                "{letter} is a root of Conway's polynomial, but for this size Sage and Magma may choose another: give --modulus to be sure"
            ));
        }
        // A printout is Sage's "Finite Field in z4 of size 7^4". If Sage has chosen the modulus, the letter is z
        // followed by the degree. Any other letter was chosen by the user, who may have chosen a modulus too.
        let may_have_own_modulus = self.is_printout && letter != format!("z{}", size.degree);
        may_have_own_modulus.then(|| {
            format!(
                "Sage does not print the field's polynomial, so {letter} is taken for a root of Conway's: if it is not, give --modulus"
            )
        })
    }
}

/// The field in which the curve's points are counted, with its moduli if it has any.
fn field_name(curve: &Curve) -> String {
    let p = curve.p();
    // `curve.field` has the coefficients, and points are counted over its extension of degree `curve.degree`.
    let degree = curve.field.size().degree * curve.degree as usize;
    let moduli = curve.moduli();
    if degree == 1 {
        format!("F_{p}")
    } else if moduli.is_empty() {
        format!("F_{p}^{degree}")
    } else {
        format!("F_{p}^{degree}, where {} = 0", moduli.join(" = "))
    }
}

/// The text without the middle of each long number, and without its own middle if it is still long.
fn shortened(text: &str) -> String {
    const MOST_DIGITS: usize = 20;
    const DIGITS_KEPT: usize = 6;
    const MOST_CHARACTERS: usize = 120;
    let characters: Vec<char> = text.chars().collect();
    // A run is a whole number, or any other single character.
    let runs = characters.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let short: Vec<char> = runs.flat_map(|run| abridged(run, MOST_DIGITS, DIGITS_KEPT)).collect();
    abridged(&short, MOST_CHARACTERS, MOST_CHARACTERS / 3).into_iter().collect()
}

/// The text itself if it has at most `most` characters, and otherwise `kept` of them from each end.
fn abridged(text: &[char], most: usize, kept: usize) -> Vec<char> {
    if text.len() <= most {
        return text.to_vec();
    }
    [&text[..kept], &['…'], &text[text.len() - kept..]].concat()
}
