//! Finds the words and the names in a formula, without parsing it.
//!
//! In `3z^2 + 0x1f` the words are `3z`, `2` and `0x1f`, and the only name is `z`.

/// Functions that only change the type of a number, as in `Integer(5)`. PARI's `Mod(5, p)` also takes the modulus.
pub const CASTS: [&str; 6] = ["Mod", "Integer", "ZZ", "int", "mpz", "BigInt"];

/// Whether the name is one of the [`CASTS`] or LaTeX's `frac`, and so stands for no value.
pub fn is_function(name: &str) -> bool {
    CASTS.contains(&name) || name == "frac"
}

pub fn is_word_character(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

/// The runs of letters, digits and underscores.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !is_word_character(c)).filter(|word| !word.is_empty())
}

/// What follows the `0x` or `0X` of a word that starts as a number in hex: `1fz` for `0x1fz`. `None` for any
/// other word, such as the product `0xy`.
pub(super) fn hex_digits_of(word: &str) -> Option<&str> {
    let rest = word.strip_prefix('0')?.strip_prefix(['x', 'X'])?;
    rest.starts_with(|c: char| c.is_ascii_hexdigit()).then_some(rest)
}

/// The words without the digits and underscores in front of them, where anything is left: `3z` gives `z`. A word that
/// starts with `0x` gives nothing, even if a name follows its digits. Bare hex, such as `ff`, counts as a name.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    words(text)
        .filter(|word| !word.starts_with("0x") && hex_digits_of(word).is_none())
        .map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_'))
        .filter(|name| !name.is_empty())
}

/// The text with the name in each word replaced by `rewrite(name)`. The name is what follows the number that the word
/// may start with: `x` in both `3x` and `0x1fx`. Where there is none, as in `0x1f`, `rewrite` gets the empty string, and
/// must give it back. The names of functions, such as `Mod`, stay as they are.
pub fn with_names_rewritten(text: &str, rewrite: impl Fn(&str) -> String) -> String {
    let mut rewritten = String::new();
    // Each piece is a word, which may be empty, and the one character after it.
    for piece in text.split_inclusive(|c| !is_word_character(c)) {
        let word = piece.trim_end_matches(|c| !is_word_character(c));
        let name = match hex_digits_of(word) {
            Some(digits) => digits.trim_start_matches(|c: char| c.is_ascii_hexdigit()),
            None => word.trim_start_matches(|c: char| c.is_ascii_digit()),
        };
        if is_function(name) {
            rewritten += piece;
        } else {
            rewritten += &word[..word.len() - name.len()];
            rewritten += &rewrite(name);
            rewritten += &piece[word.len()..];
        }
    }
    rewritten
}

/// The first name in the text. For a polynomial that is its variable: `z` in `z^2 + 1`, and `alpha` in `2alpha + 1`.
pub fn first_letter(text: &str) -> Option<&str> {
    names(text).next()
}
