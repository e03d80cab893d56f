//! The names of Sage, Python, PARI and Magma that we know. A call of any other gives an unknown value.

use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node};

/// A function whose effect we know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    Curve,
    /// As this system has it.
    CurveFromJ(Language),
    /// PARI's `ellfromj`, which gives only the coefficients.
    CoefficientsFromJ,
    /// The same curve over another field.
    ChangeField,
    /// The same curve over another field, where a number is the degree of an extension.
    ExtendField,
    /// A curve over Q, modulo a prime.
    Reduce,
    /// The points of a curve over Q, modulo a prime.
    CountModulo,

    Field,
    Residues,
    Rationals,
    Polynomials,
    /// The letter of a ring of polynomials.
    Indeterminate,
    /// Sage's `var`, which assigns letters to the names in its string.
    Variables,
    Extension,
    /// PARI's generator of a field.
    Generator,
    /// PARI's choice of an irreducible polynomial.
    Irreducible,
    /// Magma's sequence, with its members in another ring.
    ChangeUniverse,

    Mod,
    /// Sage's integer, whose quotients are fractions.
    Integer,
    /// Python's, whose quotients are floats.
    Int,
    Power,
    /// A power modulo a number, that is surely a plain integer.
    PowerModulo,
    PrimeAbove(Bound),
    PrimeBelow(Bound),
    InverseModulo,
    /// Python's `range`.
    Range,
    /// Sage's list of the primes in a range.
    Primes,
    Product,
    Sum,
    Copy,
    Dictionary,

    /// It keeps and changes none of its arguments.
    Print,
    /// It changes none of its arguments, but may keep their members or call them.
    Read,
    /// It runs code that we cannot see.
    RunCode,
    /// It gives a way to assign any name later.
    Reflect,
    /// Sage's switch between its own syntax and plain Python's.
    Preparser,
    Exit,
}

/// Whether the nearest prime may be the number itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    Inclusive,
    Exclusive,
    /// That depends on whose function it is, and nothing says.
    Either,
}

/// A module of Python's, some of whose functions we know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Module {
    Sage,
    Pari,
    Math,
    /// SymPy and gmpy2.
    Integers,
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// What a name means if the script has not assigned it.
pub(super) fn builtin(name: &str, language: Language) -> Option<Builtin> {
    use Builtin::*;
    const PRINTERS: &str = "print printf print1 pprint show pretty_print latex help len hex bin str repr format \
        type isinstance Str Strprintf strprintf write Sprint Sprintf";
    const READERS: &str = "srange min max abs enumerate zip sorted reversed set any all float round \
        is_prime isprime IsPrime ispseudoprime is_square issquare factor sqrt isqrt gcd lcm log floor \
        kronecker legendre_symbol";
    let is_gp = language == Language::Gp;
    Some(match name {
        "EllipticCurve" | "ellinit" => Curve,
        "EllipticCurve_from_j" => CurveFromJ(Language::Sage),
        "EllipticCurveFromjInvariant" | "EllipticCurveWithjInvariant" => {
            CurveFromJ(Language::Magma)
        }
        "ellfromj" => CoefficientsFromJ,
        "ChangeRing" => ChangeField,
        "BaseChange" | "BaseExtend" => ExtendField,
        "Reduction" => Reduce,
        "ellcard" | "ellap" | "ellsea" | "ellgroup" => CountModulo,
        "GF" | "FiniteField" | "GaloisField" => Field,
        "Zmod" | "Integers" | "IntegerModRing" | "ResidueClassRing" | "IntegerRing" => Residues,
        "Rationals" | "RationalField" => Rationals,
        "PolynomialRing" => Polynomials,
        "polygen" => Indeterminate,
        "ffgen" => Generator,
        "ffinit" => Irreducible,
        "ChangeUniverse" => ChangeUniverse,
        "Mod" | "mod" => Mod,
        "Integer" | "lift" | "BigInt" => Integer,
        "int" | "long" | "mpz" => Int,
        "pow" => Power,
        "power_mod" | "powmod" | "Modexp" => PowerModulo,
        "inverse_mod" | "Modinv" | "InverseMod" => InverseModulo,
        "nextprime" => PrimeAbove(if is_gp { Bound::Inclusive } else { Bound::Either }),
        "next_prime" | "NextPrime" => PrimeAbove(Bound::Exclusive),
        "precprime" => PrimeBelow(Bound::Inclusive),
        "previous_prime" | "prevprime" | "PreviousPrime" => PrimeBelow(Bound::Exclusive),
        "prod" | "product" | "vecprod" => Product,
        "sum" | "vecsum" => Sum,
        "list" | "tuple" | "copy" => Copy,
        "eval" if language != Language::Magma => RunCode,
        "read" | "readvec" | "input" | "alias" | "install" | "extern" if is_gp => RunCode,
        // These put values into the text of the functions that are defined after them.
        "inline" | "uninline" if is_gp => Reflect,
        _ if is_among(name, PRINTERS) => Print,
        _ if is_among(name, READERS) => Read,
        _ if is_gp || language == Language::Magma => return None,
        "dict" => Dictionary,
        "range" => Range,
        "primes" | "prime_range" => Primes,
        "var" => Variables,
        "exec" | "execfile" | "load" | "attach" | "load_session" | "reset" | "restore" => RunCode,
        "globals" | "locals" | "vars" | "get_ipython" | "__builtins__" | "__import__" => Reflect,
        "preparser" => Preparser,
        "exit" | "quit" => Exit,
        _ => return None,
    })
}

/// What a member of a module means.
pub(super) fn member_of(module: Module, name: &str) -> Option<Builtin> {
    match (module, name) {
        (Module::Sage, "all") => None,
        (Module::Sage, "ext") => Some(Builtin::Extension),
        (Module::Sage, _) => builtin(name, Language::Sage),
        (Module::Pari, "eval" | "read") => None,
        (Module::Pari, _) => builtin(name, Language::Gp),
        (Module::Math, "prod") => Some(Builtin::Product),
        (Module::Integers, "nextprime") => Some(Builtin::PrimeAbove(Bound::Exclusive)),
        (Module::Integers, "next_prime" | "prevprime" | "powmod" | "mpz" | "prod") => {
            builtin(name, Language::Python)
        }
        _ => None,
    }
}

/// The module that a dotted path starts in.
pub(super) fn module(path: &str) -> Option<Module> {
    Some(match path.split('.').next()? {
        "sage" => Module::Sage,
        "math" => Module::Math,
        "sympy" | "gmpy" | "gmpy2" => Module::Integers,
        package if package.starts_with("passagemath_") => Module::Sage,
        _ => return None,
    })
}

/// Whether `import *` from this module leaves a name of the script's alone. Few modules have such short names.
pub(super) fn import_spares(module_path: &str, name: &str) -> bool {
    const WELL_KNOWN: &str = "math cmath random hashlib itertools functools collections os sys time typing \
        binascii string struct json re base64 secrets fractions operator numpy Crypto Cryptodome \
        cryptography pwn pwnlib tqdm libnum __future__";
    let package = module_path.split('.').next().unwrap_or_default();
    let is_well_known = module(module_path).is_some() || is_among(package, WELL_KNOWN);
    is_well_known && is_among(name, "p q a b c d h k m A B F G K a1 a2 a3 a4 a6 gx gy Gx Gy")
}

/// Whether `import *` from this module gives a function of ours another meaning, such as a float for a result.
pub(super) fn import_replaces(module_path: &str, name: &str) -> bool {
    let replaced = match module_path.split('.').next().unwrap_or_default() {
        "math" | "operator" => "pow mod",
        "itertools" => "product",
        "sympy" => "GF Mod Integer FiniteField product",
        "numpy" | "scipy" | "pylab" | "mpmath" => "pow mod prod product sum copy",
        _ => "",
    };
    is_among(name, replaced)
}

/// Whether an attribute or a module leads to the script's own names, as `sys.modules` does.
pub(super) fn is_reflective(word: &str) -> bool {
    const WORDS: &str = "modules __globals__ __main__ builtins __builtin__ _getframe currentframe f_globals f_locals \
        getmodule import_module inject_variables inject_variable inject_coefficients user_globals";
    is_among(word, WORDS)
}

/// If this node could assign a name that does not stand in it: the word that shows it.
pub(super) fn assigns_unseen(
    node: &Node,
    language: Language,
    is_library: impl Fn(&str) -> bool,
) -> Option<&str> {
    match &node.kind {
        Kind::Unparsed(_) => Some("a statement that does not parse"),
        Kind::Member(word) => Some(&**word).filter(|word| is_reflective(word)),
        Kind::Library(path) => path.split('.').find(|part| is_reflective(part) || *part == "load"),
        Kind::Name(name) => {
            let acts = matches!(builtin(name, language), Some(Builtin::RunCode | Builtin::Reflect));
            (acts && is_library(name)).then_some(name)
        }
        _ => None,
    }
}

const CONSTRUCTORS: [&str; 5] = [
    "EllipticCurve",
    "EllipticCurve_from_j",
    "EllipticCurveFromjInvariant",
    "EllipticCurveWithjInvariant",
    "ellinit",
];

pub(super) fn is_constructor(name: &str) -> bool {
    CONSTRUCTORS.contains(&name)
}

/// Whether one line of text seems to call a constructor. Only a parse can be sure.
pub(in crate::input) fn has_constructor(text: &str) -> bool {
    let is_called = |name| text.split(name).skip(1).any(|rest| rest.trim_start().starts_with('('));
    CONSTRUCTORS.into_iter().any(is_called)
}

/// The constructors that stand in the tree, other than one that the script defines or imports for itself.
pub(super) fn constructors_in(tree: &Node) -> Vec<&'static str> {
    let is_known_import =
        |node: &Node| matches!(&node.kind, Kind::Library(path) if module(path).is_some());
    let mut used = Vec::new();
    let mut redefined = Vec::new();
    for node in tree.walk() {
        let word = match (&node.kind, &node.children[..]) {
            (Kind::Name(word) | Kind::Member(word), _) => word,
            (Kind::Library(path), _) if module(path).is_some() => {
                path.rsplit('.').next().unwrap_or_default()
            }
            (Kind::Assign, [target, value]) if !is_known_import(value) => {
                redefined.extend(target.name().filter(|name| is_constructor(name)));
                continue;
            }
            _ => continue,
        };
        used.extend(
            CONSTRUCTORS.into_iter().find(|&known| known == word && !used.contains(&known)),
        );
    }
    used.retain(|name| !redefined.contains(name));
    used
}

/// Whether a call of this function on a and b says nothing against their being those of y² = x³ + ax + b.
pub(in crate::input) fn leaves_keys_alone(function: &str) -> bool {
    builtin(function, Language::Sage).is_some()
        || is_named_as_constructor(function)
        || is_among(function, "ZZ QQ E assert if while for println toString dict update")
}

/// Whether a function or a method, given a curve, is named as one that makes another.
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
        || is_among(name, "CurveFp CurveFP EC ECC")
        || is_other_constructor(name)
}

/// Whether it is one of Sage's or Magma's that we do not read.
pub(super) fn is_other_constructor(name: &str) -> bool {
    ["EllipticCurve_from", "EllipticCurve_with", "EllipticCurveFrom", "EllipticCurveWith"]
        .iter()
        .any(|start| name.starts_with(start))
        || is_among(
            name,
            "HyperellipticCurve SupersingularEllipticCurve special_supersingular_curve",
        )
}
