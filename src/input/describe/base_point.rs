//! Takes the base point from the words of a record.
//!
//! `self.record` has the input's texts under the *words* that their author chose, such as `prime` or `n`. To *take* a
//! text is to put it into `self.found`, under a *key* that has just one meaning.
//!
//! The point may stand under `gx` and `gy`, or *whole* under one word such as `G`, or under `x` and `y`. The first of
//! those that the record has is taken. But `G` comes first if the curve is *built*, which means that a DER file or a
//! script's call such as `EllipticCurve(…)` has given it.
//!
//! `self.only(word, name, fits)` is the word's text for which `fits` is true, if there is one. Two different such
//! texts are an error, whose message says `name`. `self.is_number` holds for any text that looks like a number, a
//! formula or a list of them. SEC 1 is the standard that encodes a point as bytes: a tag, x, and perhaps y.
//!
//! A point that is there and cannot be read is no obstacle to counting, but `inspect` and `verify` must not judge the
//! curve as if there were none. So it leaves a [`PointDoubt`]: `Unread` with the reason, or `Rival` with a second text
//! of the point, which must later prove to be the same point.

use super::Reading;
use crate::curve::PublicKey;
use crate::input::description::PointDoubt;
use crate::input::error::{Result, refuse};
use crate::input::number::{self, brackets};
use crate::input::record::{Origin, UNREADABLE, Word};
use crate::input::{Key, hex_bytes};

const UNREAD_GENERATORS: &str =
    "it stands in a list or a group of points: give one point, under the key `generator`";
const UNREAD_KEY: &str = "a public key is read only from PEM, DER, OpenSSH's line, a JSON Web Key with its `kty`, or OpenSSL's text";

impl Reading<'_> {
    /// Takes the base point, and notes any doubt about it. An error does not stop a count: the caller keeps it until
    /// the order or the point is asked for.
    pub(super) fn take_base_point(&mut self) -> Result<()> {
        // `Ok(None)` if no text is written as a point. An error is first noted as a doubt, and returned at the end.
        let point = self.base_point();
        // A list such as `generators`, whose points we do not read. An empty one has no point to miss. If there is no
        // other point, the list counts as an unread base point. Beside a base point, it is only further points.
        let has_generators =
            self.record.all(Word::UnreadGenerator).any(|text| text != "[]" && may_be_point(text));
        // The record's flag says that a value stood under a name that can only mean the base point: `G`, but not `g`
        // or `base`. The flag in `found` also asks that the record still has such a value, and that it is up to date.
        // If it is set, `verify` gives an error for a point that it cannot read, and otherwise says "not checked".
        self.found.states_base_point = self.record.states_base_point
            && self.record.has(Word::BASE_POINT)
            && !self.record.has_lost_base_point;
        self.found.point_doubt = match &point {
            // A script has given G a value that is not worked out, as in `G = 8*G`. Any `point` may be out of date.
            _ if self.record.has_lost_base_point => Some(PointDoubt::Unread(
                "its last value in the script is not known: write G = E(x, y) with plain numbers"
                    .into(),
            )),
            Err(error) => Some(PointDoubt::Unread(error.to_string())),
            Ok(None) if has_generators => Some(PointDoubt::Unread(UNREAD_GENERATORS.into())),
            // As with `G = random`: the word is there, but its text is no point.
            Ok(None) => self.record.has(Word::BASE_POINT).then(|| {
                PointDoubt::Unread("it is not written as x, y or as SEC 1 encodes a point".into())
            }),
            // If `gx` and `gy` were taken and `G` has another text, that is a rival, and the two are compared once the
            // field is known. For a built curve `G` itself was taken: there is no rival, and `gx` and `gy` are ignored.
            Ok(Some(taken)) => {
                let rival = self.whole_point()?.filter(|whole| whole != taken);
                rival.map(|whole| PointDoubt::Rival(whole.into()))
            }
        };
        if let Some(point) = point? {
            self.found.set(Key::Generator, point);
            if has_generators {
                // The base point is known, but `inspect` must say that other points of the input were not read.
                self.found.unread_point = Some(UNREAD_GENERATORS);
            }
        }
        Ok(())
    }

    /// Takes the point of a key or a certificate from the text that OpenSSL prints of it, and notes a key that is
    /// written in any other way.
    pub(super) fn take_public_key(&mut self) {
        let is_printed_point = |text: &&str| number::is_hex_bytes(text) && starts_as_sec1(text);
        let text = self.record.all(Word::PublicKey).find(is_printed_point);
        self.found.public_key = text.and_then(hex_bytes).map(PublicKey::Sec1);
        let has_unread_pub = text.is_none() && self.record.all(Word::PublicKey).any(may_be_point);
        if has_unread_pub || self.record.all(Word::UnreadKey).any(may_be_point) {
            self.found.unread_point = Some(UNREAD_KEY);
        }
    }

    /// The text under a word such as `G`, if it is written as a point.
    fn whole_point(&self) -> Result<Option<&str>> {
        self.only(Word::BASE_POINT, "the base point", |text| self.is_point(text))
    }

    /// The text of the base point, or `None` if no word has a text that is written as a point.
    fn base_point(&self) -> Result<Option<String>> {
        let by_coordinates = self.pair(Word::Gx, Word::Gy)?;
        let is_projective = self.record.all(Word::Gz).any(|z| self.integer(z) != Some(1.into()));
        if by_coordinates.is_some() && is_projective {
            return refuse!(
                Unsupported,
                "the base point has a coordinate z that is not 1: give its affine x and y"
            );
        }
        let whole = self.whole_point()?.map(String::from);
        let is_built = self.record.built.is_some();
        let point = if is_built { whole.or(by_coordinates) } else { by_coordinates.or(whole) };
        if point.is_some() {
            return Ok(point);
        }
        if self.record_has_any(&[Word::Gx, Word::Gy]) {
            return refuse!(
                Missing,
                "the base point needs a number for both gx and gy: give them, or leave both out"
            );
        }
        // Only `x` and `y` are left, and those names do not say that they are a base point. In a table with a column
        // `order` they may be some other point, or no point. So that the order is not judged by them, they are ignored.
        // They are also ignored in a script whose G has an unknown last value, since the point is G and not (x, y).
        let is_table_of_orders = self.record.origin == Origin::Table && self.found.has(Key::Order);
        if is_table_of_orders || self.record.has_lost_base_point {
            return Ok(None);
        }
        self.pair(Word::X, Word::Y)
    }

    /// The text `x,y`, if both of these words have a coordinate.
    fn pair(&self, x: Word, y: Word) -> Result<Option<String>> {
        let coordinate = |word| self.only(word, "the base point", |text| self.is_coordinate(text));
        let x = coordinate(x)?;
        let y = coordinate(y)?;
        Ok(x.zip(y).map(|(x, y)| format!("{x},{y}")))
    }

    /// Whether the text is a number or a formula. Over an extension field, elements are polynomials in a letter such
    /// as z, so a single letter will do too.
    fn is_coordinate(&self, text: &str) -> bool {
        let is_letter = text.trim().len() == 1 && text.contains(char::is_alphabetic);
        // The field may be an extension if the record or the command line gives a modulus or the size q.
        let field_has_letters = self.found.may_have_letters() || self.flags.may_have_letters();
        self.is_number(text) || is_letter && field_has_letters
    }

    /// Whether the text is a whole point: `(x, y)`, `(x : y : 1)`, or the bytes of SEC 1 in hex.
    fn is_point(&self, text: &str) -> bool {
        let parts = brackets::split(brackets::inside(text).unwrap_or(text), &[',', ':']);
        // SEC 1 encodes the neutral point as `00`. That counts only under a name that can only mean the base point,
        // such as `G`. Under `base` it is likelier to be a plain number.
        let is_neutral = self.record.states_base_point && matches!(text, "00" | "0x00");
        // A pair such as `(3, 6)` passes `is_number`. A pair of bare letters, such as `(z, z)`, does not.
        if self.is_number(text) {
            parts.len() > 1 || starts_as_sec1(text) || is_neutral
        } else {
            parts.len() > 1 && parts.into_iter().all(|part| self.is_coordinate(part))
        }
    }
}

/// Whether the text under a word such as `pub` may be a point, and not the year `2019`, a size or `true`. This is a guess
/// from its look. A point may start with 0, as SEC 1's `040102` and `0x…` do, or have a bracket or a comma. It may
/// be a long word, such as base64. Or it may be a value that is no text, such as a JSON object, which is `UNREADABLE`.
fn may_be_point(text: &str) -> bool {
    const LONG: usize = 20;
    let is_long_word = text.len() >= LONG && !text.contains(' ');
    text.starts_with('0') || text.contains(['(', '[', ',']) || is_long_word || text == UNREADABLE
}

/// Whether the text starts with the tag of a compressed, an uncompressed or a hybrid point of SEC 1.
fn starts_as_sec1(text: &str) -> bool {
    /// Anything shorter is likelier to be a plain number.
    const SHORTEST: usize = 9;
    let tag = text.trim_start_matches("0x").get(..2);
    text.len() >= SHORTEST && matches!(tag, Some("02" | "03" | "04" | "06" | "07"))
}
