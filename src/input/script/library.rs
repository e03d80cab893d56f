//! What we know about the names of Sage, Python, PARI and Magma. Together they are called *the library*.
//!
//! The first part of the file says which function or module a name stands for. A call of any other name gives an
//! unknown value. The rest has tests that judge a name by its spelling: whether an import may replace it, whether
//! it lets a script assign names unseen, and whether it builds a curve. A *constructor* is a function that builds a
//! curve, such as `EllipticCurve`.
//!
//! A long list of names is written as one string, with blanks between the names.

use crate::input::syntax::Language;
use crate::input::syntax::tree::{Kind, Node};

/// A function whose effect we know. The functions of different systems share a variant if they do the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Builtin {
    /// `EllipticCurve` and `ellinit`.
    Curve,
    /// A constructor that takes a j-invariant, with the system that it belongs to. Each system chooses its own curve.
    CurveFromJ(Language),
    /// PARI's `ellfromj`, which gives only the coefficients.
    CoefficientsFromJ,
    /// `ChangeRing(E, F)`: the same curve over another field.
    ChangeField,
    /// `BaseExtend(E, F)`: as `ChangeField`, but a number in the place of F is the degree of an extension.
    ExtendField,
    /// `Reduction(E, p)`: a curve over Q, modulo a prime.
    Reduce,
    /// `ellcard(E, p)` and its like, which count the points of a curve over Q modulo a prime.
    CountModulo,

    /// `GF(q)`.
    Field,
    /// `Integers(n)` is Z/n, and `Integers()` is Z.
    Residues,
    /// `Rationals()`.
    Rationals,
    /// `PolynomialRing(F)`.
    Polynomials,
    /// Sage's `polygen(F)`: the variable of a ring of polynomials.
    Indeterminate,
    /// Sage's `var('x y')`, which assigns a variable to each name in its string.
    Variables,
    /// Sage's `F.extension(…)` and Magma's `ext<F | …>`.
    Extension,
    /// PARI's `ffgen`: the generator of a field.
    Generator,
    /// PARI's `ffinit`: an irreducible polynomial of its own choice.
    Irreducible,
    /// Magma's `ChangeUniverse(sequence, ring)`, which converts each member into the ring.
    ChangeUniverse,

    /// `Mod(a, n)`: a as a residue mod n.
    Mod,
    /// A conversion to an integer whose quotients are fractions, such as Sage's `Integer`.
    Integer,
    /// A conversion to an integer whose quotients are floats, such as Python's `int`.
    Int,
    /// `pow(a, b)` and `pow(a, b, m)`.
    Power,
    /// `power_mod(a, b, m)`. Unlike that of `pow`, its result is a plain integer in every version of Sage.
    PowerModulo,
    /// `next_prime(n)`.
    PrimeAbove(Bound),
    /// `previous_prime(n)`.
    PrimeBelow(Bound),
    /// `inverse_mod(a, m)`.
    InverseModulo,
    /// Python's `range`.
    Range,
    /// Sage's `primes` and `prime_range`.
    Primes,
    /// `prod(list)`.
    Product,
    /// `sum(list)`.
    Sum,
    /// `list(v)`, `tuple(v)` and `copy(v)`.
    Copy,
    /// `dict(a=2, b=3)`.
    Dictionary,

    /// A function such as `print` or `len`, which neither keeps nor changes its arguments. Its result is unknown.
    Print,
    /// A function such as `sorted` or `zip`, which changes no argument, but may keep the members of a list or call a
    /// function that it is given. Its result is unknown.
    Read,
    /// `min` and `max`. They give a member of their only argument, or else one of their arguments. The result is unknown.
    Pick,
    /// A function such as `exec` or `load`, which runs code that we cannot see.
    RunCode,
    /// A function such as `globals`, through whose result the script can assign any name at any later time.
    Reflect,
    /// Sage's `preparser`, which switches between Sage's syntax and plain Python's.
    Preparser,
    /// `exit` and `quit`.
    Exit,
}

/// Whether the search for the nearest prime may give the number that it starts from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bound {
    /// It may: GP's `nextprime(7)` is 7.
    Inclusive,
    /// It may not: Sage's `next_prime(7)` is 11.
    Exclusive,
    /// We cannot tell. Outside GP, a bare `nextprime` may be PARI's, which is inclusive, or SymPy's, which is not.
    Either,
}

/// A module of Python's, some of whose functions we know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Module {
    Sage,
    /// The object `pari`, whose methods are GP's functions.
    Pari,
    Math,
    /// SymPy and gmpy2.
    Integers,
}

/// Whether the word is in the list, which has blanks between its words.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

/// The function that a name stands for in this language, if the script has not assigned the name itself.
pub(super) fn builtin(name: &str, language: Language) -> Option<Builtin> {
    use Builtin::*;
    const PRINTERS: &str = "print printf print1 pprint show pretty_print latex help len hex bin str repr format \
        type isinstance Str Strprintf strprintf write Sprint Sprintf";
    const READERS: &str = "srange abs enumerate zip sorted reversed set any all float round \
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
        // Magma's `eval` cannot assign the script's names.
        "eval" if language != Language::Magma => RunCode,
        "read" | "readvec" | "input" | "alias" | "install" | "extern" if is_gp => RunCode,
        // GP's `inline(x)` puts the value of x into the text of every function that is defined later. We do not model
        // that, so we treat it as we do `globals`: no variable is known from there on.
        "inline" | "uninline" if is_gp => Reflect,
        "min" | "max" => Pick,
        _ if is_among(name, PRINTERS) => Print,
        _ if is_among(name, READERS) => Read,
        // The names below are only Python's and Sage's.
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

/// The function that `module.name` stands for.
pub(super) fn member_of(module: Module, name: &str) -> Option<Builtin> {
    match (module, name) {
        // `sage.all` is a module, and not Python's function `all`.
        (Module::Sage, "all") => None,
        // Sage has no such function, but our parser of Magma turns `ext<F | 2>` into a call of `sage.all.ext`.
        (Module::Sage, "ext") => Some(Builtin::Extension),
        (Module::Sage, _) => builtin(name, Language::Sage),
        // The code that these run has PARI's variables, and cannot assign Python's.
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

/// The module that a dotted path such as `sage.all.GF` starts in, if we know it.
pub(super) fn module(path: &str) -> Option<Module> {
    Some(match path.split('.').next()? {
        "sage" => Module::Sage,
        "math" => Module::Math,
        "sympy" | "gmpy" | "gmpy2" => Module::Integers,
        package if package.starts_with("passagemath_") => Module::Sage,
        _ => return None,
    })
}

/// Whether the script's variable `name` surely keeps its value through `from module_path import *`. We trust that
/// only for well-known modules, and for the usual names of a curve's parameters, which those modules do not define.
pub(super) fn import_spares(module_path: &str, name: &str) -> bool {
    const WELL_KNOWN: &str = "math cmath random hashlib itertools functools collections os sys time typing \
        binascii string struct json re base64 secrets fractions operator numpy Crypto Cryptodome \
        cryptography pwn pwnlib tqdm libnum __future__";
    let package = module_path.split('.').next().unwrap_or_default();
    let is_well_known = module(module_path).is_some() || is_among(package, WELL_KNOWN);
    is_well_known && is_among(name, "p q a b c d h k m A B F G K a1 a2 a3 a4 a6 gx gy Gx Gy")
}

/// Whether `from module_path import *` replaces the function `name` that we know by a different one. For example,
/// `math.pow` gives a float, and `itertools.product` does not multiply.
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

/// Whether an attribute or a module of this name lets the script assign its variables indirectly, as `sys.modules`
/// does.
pub(super) fn is_reflective(word: &str) -> bool {
    const WORDS: &str = "modules __globals__ __main__ builtins __builtin__ _getframe currentframe f_globals f_locals \
        getmodule import_module inject_variables inject_variable inject_coefficients user_globals";
    is_among(word, WORDS)
}

/// Tests whether this node could assign a variable that is not written in it, as the `exec` of `exec(code)` could. If
/// so, the result names the culprit for a message, such as "exec". The node's children are not looked at.
/// `is_library` says whether a name still has the library's meaning, and not one that the script has given it.
pub(super) fn assigns_unseen(
    node: &Node,
    language: Language,
    is_library: impl Fn(&str) -> bool,
) -> Option<&str> {
    match &node.kind {
        Kind::Unparsed(_) => Some("a statement that does not parse"),
        // The word after a dot, as in `sys.modules`.
        Kind::Member(word) => Some(&**word).filter(|word| is_reflective(word)),
        // The dotted path of an import. `load` is Sage's function, which runs another file.
        Kind::Library(path) => path.split('.').find(|part| is_reflective(part) || *part == "load"),
        Kind::Name(name) => {
            let can_assign =
                matches!(builtin(name, language), Some(Builtin::RunCode | Builtin::Reflect));
            (can_assign && is_library(name)).then_some(name)
        }
        _ => None,
    }
}

/// The constructors that we read.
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

/// Whether the text has the name of a constructor with a parenthesis after it. That may still be inside a comment
/// or a string, which only a parse can tell.
pub(in crate::input) fn has_constructor(text: &str) -> bool {
    let is_called = |name| text.split(name).skip(1).any(|rest| rest.trim_start().starts_with('('));
    CONSTRUCTORS.into_iter().any(is_called)
}

/// The constructors that the tree names, each once. One that the script replaces, as by `def EllipticCurve(…)` or by an
/// import from a module that we do not know, is left out.
pub(super) fn constructors_in(tree: &Node) -> Vec<&'static str> {
    let is_known_import =
        |node: &Node| matches!(&node.kind, Kind::Library(path) if module(path).is_some());
    let mut used = Vec::new();
    let mut redefined = Vec::new();
    for node in tree.walk() {
        // In the tree, a definition and an import are both assignments. `from sage.all import GF` assigns the node
        // `Library("sage.all.GF")` to `GF`.
        if let (Kind::Assign, [target, value]) = (&node.kind, &node.children[..])
            && !is_known_import(value)
        {
            redefined.extend(target.name().filter(|name| is_constructor(name)));
        }
        let word = match &node.kind {
            Kind::Name(word) | Kind::Member(word) => word,
            Kind::Library(path) if module(path).is_some() => {
                path.rsplit('.').next().unwrap_or_default()
            }
            _ => continue,
        };
        if let Some(constructor) = CONSTRUCTORS.into_iter().find(|&known| known == word)
            && !used.contains(&constructor)
        {
            used.push(constructor);
        }
    }
    used.retain(|name| !redefined.contains(name));
    used
}

/// An input with no constructor may give a curve just by assigning its *keys*, as in `p = 97, a = 2, b = 3`. That is
/// taken to mean y² = x³ + ax + b. This tests whether passing a or b to the function leaves that meaning beyond doubt,
/// as `print(a, b)` does. A call such as `montgomery(a, b)` may show that they belong to another equation.
pub(in crate::input) fn leaves_keys_alone(function: &str) -> bool {
    builtin(function, Language::Sage).is_some()
        || is_named_as_constructor(function)
        // The keywords are here because `if (a …)` looks like a call too.
        || is_among(function, "ZZ QQ E assert if while for println toString dict update")
}

/// Whether the name suggests a function or a method that makes a new curve from a given one, as `quadratic_twist`
/// does. A test such as `is_isogenous` makes none.
pub(super) fn makes_another_curve(name: &str) -> bool {
    const PARTS: [&str; 10] = [
        "twist", "isogen", "codomain", "change", "extend", "model", "reduc", "descend", "velu",
        "quotient",
    ];
    let name = name.to_lowercase();
    !name.starts_with("is_") && PARTS.iter().any(|part| name.contains(part))
}

/// Whether the name of a function that we do not know suggests that it builds a curve, as `WeierstrassCurve` does.
pub(super) fn is_named_as_constructor(name: &str) -> bool {
    (name.starts_with(char::is_uppercase) && name.ends_with("Curve"))
        || is_among(name, "CurveFp CurveFP EC ECC")
        || is_other_constructor(name)
}

/// Whether the name is shaped like those of Sage's and Magma's further constructors, such as
/// `EllipticCurve_from_c4c6`. Most of them we do not read.
pub(super) fn is_other_constructor(name: &str) -> bool {
    ["EllipticCurve_from", "EllipticCurve_with", "EllipticCurveFrom", "EllipticCurveWith"]
        .iter()
        .any(|start| name.starts_with(start))
        || is_among(
            name,
            "HyperellipticCurve SupersingularEllipticCurve special_supersingular_curve",
        )
}
