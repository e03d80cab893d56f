//! A [`Record`] is what a reader cuts out of its input for one curve: a list of values, each a [`Word`] and its text.
//!
//! A [`Key`] is one part of a curve's description, such as p or the order, and has exactly one meaning. A word is what a
//! name in the input may stand for: `Prime: 97` gives the word `Synonym(Key::P)` with the text "97". Some words have two
//! meanings, such as `n`. A reader does not choose between them: the module `describe` does, from the whole record.

use super::base::Base;
use super::number::Definition;
use super::{Description, Key};
use crate::curve::PublicKey;

/// What a name in the input stands for, or may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Word {
    /// A key's own name, such as `p`. It always means that key.
    Key(Key),
    /// Another name for a key, such as `prime`. It gives way to the key's own name, and is ignored if its value
    /// cannot be that key's.
    Synonym(Key),
    /// One of the coefficients a₁ … a₆ of a long Weierstrass equation, by its index.
    Invariant(u8),
    /// `q`: the size of the field, or the order of a subgroup.
    Q,
    /// `n`: the order, or the degree of the field.
    N,
    /// `m`: the degree of the field, or something unrelated, such as the message in a script that signs.
    M,
    /// The degree of the field, for certain.
    FieldDegree,
    /// The first, second or third middle exponent of a binary field's modulus, z^m + z^e₁ + z^e₂ + z^e₃ + 1.
    Exponent(u8),
    /// `f`: the modulus of a binary field, or some unrelated function.
    F,
    /// A field by name: `GF(97)`, `binary`.
    Field,
    /// The kind of basis of a binary field: polynomial or normal.
    Basis,
    /// The order of the base point.
    Subgroup,
    /// `h`: the cofactor, or a class number.
    H,
    /// Coordinates of the base point.
    Gx,
    Gy,
    /// A third coordinate, which shows that `gx` and `gy` are projective.
    Gz,
    /// Coordinates of the point that generates the whole group, in a SafeCurves folder.
    X0,
    Y0,
    /// Coordinates of the base point, or columns that a table's author uses for something else.
    X,
    Y,
    /// The point of a key, as OpenSSL prints it.
    PublicKey,
    /// A public key in a notation that is not read, such as `publicKey` or Wycheproof's `wx`.
    UnreadKey,
    /// Base points in a notation that is not read, such as a list `generators`.
    UnreadGenerator,
    /// The name or identifier of a standard curve, if nothing else describes it.
    Standard,
    /// The trace of Frobenius.
    Trace,
    /// A name such as `conductor`, which shows that the curve is over Q.
    OverQ,
    /// A name which shows that the record is an isogeny's, so that `l` is a degree and no order.
    Isogeny,
    /// A name which shows that the record is one of Wycheproof's test vectors, whose numbers are strings in hex.
    Wycheproof,
    /// A remark which says that all the numbers are hex, such as `"radix": 16`. Its text is that remark.
    AllInHex,
    /// A constructor or an equation, perhaps with its field.
    Statement,
}

/// The keys whose own names are never taken for anything else. The name of any other key, such as `c` or `seed`, often
/// means something unrelated, and so does not give a [`Word::Key`].
const UNAMBIGUOUS: [Key; 12] = {
    use Key::*;
    [P, A, B, D, Ainvs, Form, Curve, Modulus, Degree, Name, Order, Cofactor]
};

impl Word {
    /// The word of a whole base point, whatever its name is.
    pub const BASE_POINT: Self = Self::Synonym(Key::Generator);

    /// The word for a name, if we know it. Letter case makes no difference, so `P` is `Key(Key::P)`.
    ///
    /// Blanks, punctuation and a remark in parentheses are ignored too, as in `Prime (p)`. But a key's own name with
    /// such additions is less sure, so `$p$` is only `Synonym(Key::P)`.
    pub fn of(name: &str) -> Option<Self> {
        /// No name in the table is nearly as long as this.
        const LONGEST: usize = 48;
        let name = name.trim();
        if name.len() > LONGEST || name.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        if let Some(key) = Key::named(name).filter(|key| UNAMBIGUOUS.contains(key)) {
            return Some(Self::Key(key));
        }
        // RFC 7748 has these names for the coordinates of the base point of a Montgomery curve.
        match name {
            "U(P)" => return Some(Self::X),
            "V(P)" => return Some(Self::Y),
            _ => {}
        }
        let before_remark = name.strip_suffix(')').and_then(|name| name.split_once('('));
        let bare = before_remark.map_or(name, |(bare, _)| bare);
        let kept = bare.chars().filter(|c| !" _-.$\"'*`{}".contains(*c));
        Self::of_folded(&kept.map(|c| c.to_ascii_lowercase()).collect::<String>())
    }

    /// Whether the name can only mean the base point, as `G` and `generator` do. An author may well use `g`, `gen` and
    /// `base` for something else.
    pub fn surely_names_base_point(name: &str) -> bool {
        let name = name.trim();
        let is_common = name == "g" || matches!(&*name.to_lowercase(), "gen" | "base");
        !is_common && Self::of(name) == Some(Self::BASE_POINT)
    }

    /// The word for a name that has been put in lower case and stripped of its punctuation.
    fn of_folded(name: &str) -> Option<Self> {
        Some(match name {
            "prime" | "primep" | "characteristic" | "fieldp" | "fieldprime" | "primemodulus"
            | "mod" => Self::Synonym(Key::P),
            "fieldsize" | "fieldorder" => Self::Synonym(Key::Q),
            "poly"
            | "polynomial"
            | "irreducible"
            | "irreduciblepolynomial"
            | "reductionpolynomial"
            | "fieldpolynomial"
            | "fieldpoly" => Self::Synonym(Key::Modulus),
            "type" | "shape" | "model" | "kind" | "curvetype" | "curveform" | "curveshape"
            | "curvemodel" => Self::Synonym(Key::Form),
            "curvea" | "coeffa" | "coefficienta" => Self::Synonym(Key::A),
            "curveb" | "coeffb" | "coefficientb" => Self::Synonym(Key::B),
            "ainvariants"
            | "coefficients"
            | "coeffs"
            | "weierstrasscoefficients"
            | "weierstrassequation" => Self::Synonym(Key::Ainvs),
            "label" | "lmfdblabel" | "curveid" => Self::Synonym(Key::Name),
            "cardinality" | "grouporder" | "curveorder" | "npoints" | "numpoints" | "ordern" => {
                Self::Synonym(Key::Order)
            }
            "extensiondegree" | "extdegree" | "extdeg" | "extension" => Self::Synonym(Key::Degree),
            "g" | "base" | "basepoint" | "basepointg" | "gen" | "generatorpoint" => {
                Self::BASE_POINT
            }
            "generators" | "basepoints" => Self::UnreadGenerator,
            "pub" => Self::PublicKey,
            "publickey" | "publickeyhex" | "pubkey" | "publicpoint" | "publickeyx" | "pubx"
            | "wx" => Self::UnreadKey,
            "eq" | "eqn" | "curveequation" => Self::Synonym(Key::Equation),
            "a1" | "a2" | "a3" | "a4" | "a5" | "a6" => Self::Invariant(name.as_bytes()[1] - b'0'),
            "e1" | "e2" | "e3" | "k1" | "k2" | "k3" => Self::Exponent(name.as_bytes()[1] - b'0'),
            "q" => Self::Q,
            "n" => Self::N,
            "m" => Self::M,
            "fielddegree" | "fielddeg" => Self::FieldDegree,
            "f" => Self::F,
            "field" | "fieldtype" | "basefield" => Self::Field,
            "basis" | "basistype" => Self::Basis,
            "l" | "r" | "ℓ" | "subgrouporder" => Self::Subgroup,
            "h" | "cof" => Self::H,
            "gx" | "xg" | "gu" | "genx" | "generatorx" | "basex" | "basepointx" => Self::Gx,
            "gy" | "yg" | "gv" | "geny" | "generatory" | "basey" | "basepointy" => Self::Gy,
            "gz" | "genz" | "generatorz" | "basepointz" => Self::Gz,
            "x" => Self::X,
            "y" => Self::Y,
            "oid" | "asn1oid" | "nistcurve" | "namedcurve" | "curvename" | "crv" => Self::Standard,
            "trace" => Self::Trace,
            "conductor" | "rank" | "lmfdbiso" | "cremonalabel" | "clabel" | "torsion"
            | "regulator" | "sha" => Self::OverQ,
            "eigenvalue" => Self::Isogeny,
            "tcid" => Self::Wycheproof,
            _ => Self::Synonym(Key::named(name)?),
        })
    }

    /// The *parameter* that the word most likely gives: a key of the field or of the equation, or `Key::Curve` for
    /// the name of a standard curve. `None` for any other word, such as an order. The result only tells which part of
    /// a curve the word is about, so `Key::P` also stands for a whole field, and `Key::Ainvs` for a whole equation.
    pub fn parameter(self) -> Option<Key> {
        match self {
            Self::Key(key) | Self::Synonym(key) => {
                (key.is_parameter() || key == Key::Curve).then_some(key)
            }
            // Each of these can give the field with no `p` beside it: `q = 97`, `field = GF(97)`, or the `e1` of a
            // binary field. `e2` and `e3` do not count, since they only add to an `e1`.
            Self::Q | Self::Field | Self::Exponent(1) => Some(Key::P),
            // a₄ and a₆ stand for the whole list of coefficients, since even y² = x³ + a₄x + a₆ has those two.
            Self::Invariant(4 | 6) | Self::Statement => Some(Key::Ainvs),
            _ => None,
        }
    }

    /// Whether its value is a name, and no number.
    pub fn is_label(self) -> bool {
        matches!(
            self,
            Self::Key(Key::Name | Key::Curve | Key::Form)
                | Self::Synonym(Key::Name | Key::Form)
                | Self::Standard
                | Self::Field
                | Self::Basis
        )
    }

    /// Whether the word may give the polynomial that defines the field.
    pub fn is_modulus(self) -> bool {
        self == Self::F || self.parameter() == Some(Key::Modulus)
    }

    /// Whether a list of assignments has gone on to its next curve when this word comes a second time, as a second
    /// `p = …` shows.
    pub fn starts_curve(self) -> bool {
        // The form and Edwards' coefficient c do not count, since their names, such as `type` and `c`, are common in
        // any text.
        self.parameter().is_some_and(|key| key != Key::Form && key != Key::C)
            || matches!(self, Self::Standard | Self::Key(Key::Name) | Self::Synonym(Key::Name))
    }

    /// Whether one curve may have the word many times, as a list of test vectors has `pubkey = …`.
    pub fn may_repeat(self) -> bool {
        matches!(self, Self::UnreadKey | Self::UnreadGenerator)
    }

    /// Whether the word gives a coefficient, the equation or the whole curve. Its record is then meant as a curve.
    pub fn gives_equation(self) -> bool {
        matches!(
            self.parameter(),
            Some(Key::A | Key::B | Key::D | Key::Ainvs | Key::Equation | Key::Curve)
        )
    }
}

/// Where a record comes from, as far as that changes what its words mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// A line that is a curve by itself, such as `97 2 3` or an equation.
    Line,
    /// A row of a table, which may have columns of its author's own.
    Table,
    Json,
    /// Assignments, a script, or a folder of values.
    Assignments,
    /// EC parameters, a public key or a row of ECTester's or ecgen's. The flags add nothing to its field or equation.
    Parameters,
}

/// Stands in for a value that is present and cannot be put as text, such as a JSON object where a number should be.
/// It reads as no number, point or name, so whatever needs the value fails.
pub(super) const UNREADABLE: &str = "…";

/// One value of a record, as it was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Value {
    pub word: Word,
    pub text: String,
    pub base: Base,
}

/// All that the input says about one curve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Record {
    pub origin: Origin,
    /// A word may come more than once. An empty text, such as that of an empty cell, counts as no value.
    pub values: Vec<Value>,
    /// The names that a script has assigned, for the equation to use.
    pub definitions: Vec<Definition>,
    /// The text of the file `primes` of a SafeCurves folder, which lists known primes.
    pub primes: Option<String>,
    /// The point of a key or a certificate.
    pub public_key: Option<PublicKey>,
    /// The curve, if a script's constructor or a DER file has given it as numbers. `values` then only add to it, with
    /// such things as its name, its order and its base point.
    pub built: Option<Box<Description>>,
    /// The record comes from a program, and not from a mere list of assignments.
    pub is_script: bool,
    /// The last value that a script gives its base point is unknown, as after `G = 8*G`. So any point among `values`
    /// may be out of date.
    pub has_lost_base_point: bool,
    /// A value stands under a name that [can only mean the base point](Word::surely_names_base_point).
    pub states_base_point: bool,
    /// The text around the record speaks of p^m, which shows that `m` is the degree of the field.
    pub says_power_of_p: bool,
}

impl Record {
    pub fn new(origin: Origin) -> Self {
        Self {
            origin,
            values: Vec::new(),
            definitions: Vec::new(),
            primes: None,
            public_key: None,
            built: None,
            is_script: false,
            has_lost_base_point: false,
            states_base_point: false,
            says_power_of_p: false,
        }
    }

    pub fn push(&mut self, word: Word, text: impl Into<String>) {
        self.values.push(Value { word, text: text.into(), base: Base::Unstated });
    }

    /// The record with one more value, under the key's own name.
    pub fn with(mut self, key: Key, text: impl Into<String>) -> Self {
        self.push(Word::Key(key), text);
        self
    }

    /// The record with one more value, if there is a text.
    pub fn with_optional(self, key: Key, text: Option<impl Into<String>>) -> Self {
        if let Some(text) = text { self.with(key, text) } else { self }
    }

    /// The texts of a word that are not empty.
    pub fn all(&self, word: Word) -> impl Iterator<Item = &str> {
        self.values
            .iter()
            .filter(move |value| value.word == word && !value.text.is_empty())
            .map(|value| &*value.text)
    }

    /// The first text of a word that is not empty.
    pub fn get(&self, word: Word) -> Option<&str> {
        self.all(word).next()
    }

    pub fn has(&self, word: Word) -> bool {
        self.get(word).is_some()
    }
}

/// The modulus of a binary field, from the exponents of its terms. The term 1 is always added, and an exponent 0 is
/// skipped. So both 7, 1 and 7, 1, 0 give `z^7+z^1+1`.
pub(super) fn binary_modulus<T: std::fmt::Display + PartialEq + Default>(
    exponents: impl IntoIterator<Item = T>,
) -> String {
    let terms = exponents.into_iter().filter(|k| *k != T::default()).map(|k| format!("z^{k}+"));
    terms.chain(["1".into()]).collect()
}
