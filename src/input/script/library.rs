//! The functions of Sage, Python, PARI and Magma that we know by name.

/// A function whose value we can work out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    Curve,
    /// The same curve over another field.
    ChangeField,
    /// The points of a curve over Q, modulo a prime.
    CountModulo,
    Field,
    Residues,
    Rationals,
    Polynomials,
    /// The letter of a ring of polynomials.
    Indeterminate,
    Extension,
    /// PARI's generator of a field.
    Generator,
    Mod,
    Integer,
    Power,
    /// The nearest prime that lies at least this far above, or below.
    PrimeAbove(u8),
    PrimeBelow(u8),
    Product,
    Sum,
    Copy,
}

pub(super) fn builtin(name: &str, is_gp: bool) -> Option<Builtin> {
    use Builtin::*;
    Some(match name {
        "EllipticCurve" | "ellinit" => Curve,
        "change_ring" | "base_extend" | "ChangeRing" | "BaseChange" | "BaseExtend" => ChangeField,
        "reduction" | "Reduction" | "Np" | "ap" | "ellcard" | "ellap" | "ellsea" | "ellgroup" => {
            CountModulo
        }
        "GF" | "FiniteField" | "GaloisField" => Field,
        "Zmod" | "Integers" | "IntegerModRing" | "ResidueClassRing" => Residues,
        "Rationals" | "RationalField" | "IntegerRing" => Rationals,
        "PolynomialRing" => Polynomials,
        "polygen" => Indeterminate,
        "extension" => Extension,
        "ffgen" => Generator,
        "Mod" | "mod" => Mod,
        "Integer" | "ZZ" | "int" | "long" | "mpz" | "BigInt" | "lift" => Integer,
        "pow" | "power_mod" | "powmod" | "Modexp" => Power,
        // PARI's may return their argument, and nobody else's do.
        "nextprime" if is_gp => PrimeAbove(0),
        "next_prime" | "nextprime" | "NextPrime" => PrimeAbove(1),
        "precprime" => PrimeBelow(0),
        "previous_prime" | "prevprime" | "PreviousPrime" => PrimeBelow(1),
        "prod" | "vecprod" => Product,
        "sum" | "vecsum" => Sum,
        "list" | "tuple" => Copy,
        _ => return None,
    })
}

pub(in crate::input) fn has_constructor(text: &str) -> bool {
    let is_called = |name| text.split(name).skip(1).any(|rest| rest.trim_start().starts_with('('));
    is_called("EllipticCurve") || is_called("ellinit")
}

/// Whether the function changes none of its arguments, and calls none of the script's functions.
pub(super) fn is_harmless(name: &str) -> bool {
    const READERS: &str = "print printf print1 pprint show len range hex str repr format type isinstance \
        is_prime isprime IsPrime ispseudoprime factor min max abs enumerate zip sorted reversed set \
        assert if while my sqrt isqrt gcd lcm log floor Str";
    builtin(name, false).is_some() || is_among(name, READERS)
}

pub(super) fn may_assign_anything(name: &str) -> bool {
    is_among(
        name,
        "exec execfile eval globals locals vars load attach read reset restore alias load_session",
    )
}

/// Whether a function or a method, given a curve, makes another.
pub(super) fn makes_another_curve(name: &str) -> bool {
    const PARTS: [&str; 10] = [
        "twist", "isogen", "codomain", "change", "extend", "model", "reduc", "descend", "velu",
        "quotient",
    ];
    let name = name.to_lowercase();
    !name.starts_with("is_") && PARTS.iter().any(|part| name.contains(part))
}

/// Whether a function that we do not know is named as one that makes a curve.
pub(super) fn is_named_as_constructor(name: &str) -> bool {
    name.starts_with(char::is_uppercase) && name.ends_with("Curve")
        || is_among(name, "CurveFp CurveFP EC ECC ellfromj")
        || is_other_constructor(name)
}

/// Whether it is one of Sage's or Magma's that we do not read.
pub(super) fn is_other_constructor(name: &str) -> bool {
    ["EllipticCurve_from", "EllipticCurve_with", "EllipticCurveFrom", "EllipticCurveWith"]
        .iter()
        .any(|start| name.starts_with(start))
        || is_among(name, "HyperellipticCurve SupersingularEllipticCurve")
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}
