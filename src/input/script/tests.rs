//! The orders are PARI's, for the curve that the script's own system builds.

use crate::input::read::tests::{read, read_with};
use crate::input::{Description, Key};

const START: &str = "p = 1009\na = 2\nb = 5\n";
const SAGE: &str = "E = EllipticCurve(GF(p), [a, b])\n";

fn assert_all<'a>(
    cases: impl IntoIterator<Item = (String, &'a str)>,
    fits: fn(&str, &str) -> bool,
) {
    let results =
        cases.into_iter().map(|(script, expected)| (read(&script).join(" "), script, expected));
    let wrong: Vec<_> = results.filter(|(result, _, expected)| !fits(result, expected)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

fn assert_orders<'a>(cases: impl IntoIterator<Item = (String, &'a str)>) {
    assert_all(cases, |result, expected| result == expected);
}

/// One error, with these words in it.
fn assert_refused<'a>(cases: impl IntoIterator<Item = (String, &'a str)>) {
    assert_all(cases, |result, expected| {
        result.split(' ').next().is_some_and(|line| line.ends_with(':'))
            && result.contains(expected)
    });
}

fn whole<'a>((script, expected): (&str, &'a str)) -> (String, &'a str) {
    (script.into(), expected)
}

fn between<'a>((middle, expected): (&str, &'a str)) -> (String, &'a str) {
    (format!("{START}{middle}\n{SAGE}"), expected)
}

#[test]
fn statements_take_effect_in_order() {
    assert_orders(
        [
            ("a, b = b, a", "1010"),
            ("b *= 3", "996"),
            ("b = dict(b=int(9e0))['b']", "1032"),
            ("b = 1/2 % 17", "1032"),
            ("b = 1\nfor k in range(2): b *= 3", "1032"),
            ("b = inverse_mod(-112, p)", "1032"),
            ("b = prod(primes(3, 4)) * int('0 3'.replace(' ', ''), 16)", "1032"),
            ("l = 5\nℓ = 9\nb = l", "1032"),
            ("import sage.all as S\nb = S.Integer(9)", "1032"),
            ("print(f'{(b := 9):>{a}}')", "1032"),
            ("def f():\n    global b\n    b = 9\nf()", "1032"),
            ("square = lambda t, u=0: t * t + u\nb = square(3)", "1032"),
            ("from sage.all import *\nb = 2^13 - 8183", "1032"),
            ("from sage.all import *\nb = -1/112", "1032"),
            ("b = 8\nb = 22 // 4", "979"),
            ("c = (9, 2)\nb, a = c", "1032"),
            ("b = {'b': 9}['b']", "1032"),
            ("b = int('0x9', 16)", "1032"),
            ("b = 1 << 2 + 1\nb += 1", "1032"),
            ("b = pow(3, 2, p)", "1032"),
            ("p = previous_prime(next_prime(p))", "979"),
            ("b = Integer(prod([3, 3]))", "1032"),
            ("if __name__ == '__main__':\n    b = 9", "1032"),
        ]
        .map(between),
    );
}

#[test]
fn what_leaves_the_curve_alone_is_passed_over() {
    let harmless = [
        "from Crypto.Util.number import *",
        "'''\nb = 8\n97 2 3\np,a,b\n'''",
        "print('b = 8')  # b = 8",
        "def f(b):\n    a = 1\n    return a + b\nf(3)",
        "def never():\n    global b\n    b = 8\nrandint(1, 2)",
        "class C:\n    b = 8\n    def f(self): self.a = 1",
        "squares = [b * b for b in range(9)]",
        "f = lambda b=8: b",
        "plot(b=8)",
        "for k in range(3):\n    print(k + b)",
        "def unused(p, a, b):\n    return EllipticCurve(GF(p), [a, b])",
        "key = '''\n-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----\n'''",
    ];
    assert_orders(harmless.map(|middle| between((middle, "979"))));
}

#[test]
fn a_curve_that_rests_on_an_unknown_name_is_refused_by_name_and_line() {
    let changes = [
        "b = int(input())",
        "b = ?",
        "if p < 100: b = 8",
        "for b in range(n): pass",
        "from secret import b",
        "import base64 as b",
        "del b",
        "with open('f') as b: pass",
        "b = 5 if p else 6",
        "b = 010",
        "b |= 2",
    ];
    assert_refused(
        changes.map(|middle| between((middle, "needs b, which is unknown after line 4"))),
    );
    assert_refused(
        [
            ("def f():\n    global b\n    b = 8\nlater(f)", "b, which is unknown after line 4"),
            ("var('b')", "needs b, which has no value"),
            (
                "from Crypto.Util.number import getPrime\np = getPrime(64)",
                "after line 5, since getPrime",
            ),
            ("g = globals()\np = 1009; a = 2; b = 5\ng['b'] = 9", "globals could assign"),
            ("load('lib.sage')\np = 1009; a = 2; b = 5\nbump()", "bump may come from"),
            ("c = [2, 5]\nd = []\nif p: d = c\nd.reverse()\na, b = c", "needs c"),
            ("c = [2, 5]\nwhile p:\n    a, b = c\n    c[1] += 1", "unknown"),
            ("def f(k):\n    if k: return 1\n    return 2\nb = f(0)", "several ways"),
            ("ª = 9", "does not parse"),
            ("g = primes(2, 4)\nlist(g)\nb = prod(g)", "primes"),
            ("exit()", "ends on line 4"),
            ("load('more.sage')", "unknown after line 4"),
            ("from secret import *", "unknown after line 4"),
            (
                "p = random_prime(2^64)",
                "needs p, which is unknown after line 4, since random_prime",
            ),
            ("c = [2, 5]\nd = c\nd[1] = 9\na, b = c", "needs c"),
            ("b = pow(3, 5, 7) + 9", "goes on reducing"),
            ("from sage.all import *\nb = b ^ 2**2", "--input-format"),
            ("if p < 100:\nb = 8", "indent"),
            ("def EllipticCurve(F, c): return 0", "not a constructor"),
            ("b = int(3)^40 / int(1)", "float"),
            ("preparser(False)", "may change what ^"),
            ("b = k", "needs k, which has no value"),
        ]
        .map(between),
    );
}

#[test]
fn pari_and_magma_have_their_own_rules() {
    assert_orders(
        [
            ("b = 1 << 3 + 1; \\\\ b = 5\nE = ellinit([2, b], nextprime(1009));", "1032"),
            ("c = [9, 2]; f(x) = my(c = 3); c; \nf(1); E = ellinit([c[2], c[1]], 1009)", "1032"),
            ("f(x) = x; b = 9\nb = 5; if(1, E = ellinit([2, b] * Mod(1, 1009)))", "979"),
            ("p = 10\\\n09;\nellinit([2, 5], p); ellinit([2, 9], p)", "979 1032"),
            ("P<x> := PolynomialRing(GF(1009));\nE := EllipticCurve(x^3 + 2*x + 5);", "979"),
            ("E = ellinit([2, 5]); ellap(E, 1009); ellcard(E, 1009)", "979"),
            ("i = ffgen(Mod(1, 1019) * (x^2 + 1)); E = ellinit([i, 5]);", "1039710"),
            ("b := 19 div 2; n := #[1]; a := 2; // b := 5;\nE := EllipticCurve([GF(1009) | a, b]);", "1032"),
            ("b := 5;\nf := function(x)\n b := 9; return b;\nend function;\nE := EllipticCurve([GF(1009)!2, b]);", "979"),
            ("F := GF(1019); P<x> := PolynomialRing(F); K<i> := ext<F | x^2 + 1>;\nE := EllipticCurve([i, 5]);", "1039710"),
        ]
        .map(whole),
    );
    assert_refused(
        [
            ("b = 5;\nb++;\nE = ellinit([2, b], 1009);", "needs b, which is unknown after line 2"),
            ("b = 5;\nf() = b = 9;\nf;\nE = ellinit([2, b], 1009);", "needs b"),
            ("b = 5; vector(3, b, ellinit([2, b], 1009))", "needs b"),
            (
                "b := 5;\nif true then b := 9; end if;\nE := EllipticCurve([GF(1009) | 2, b]);",
                "needs b",
            ),
            ("b := 5;\nBump(~b);\nE := EllipticCurve([GF(1009) | 2, b]);", "needs b"),
            ("b := 5;\nE := EllipticCurve([GF(1009) | 2, b]) where b is 9;", "needs b"),
        ]
        .map(whole),
    );
}

#[test]
fn a_loop_over_a_known_list_gives_each_curve_unless_it_may_skip_some() {
    let rounds = |condition: &str| {
        format!(
            "for p, b in [(1009, 5), (1009, 9)]:\n    {condition}E = EllipticCurve(GF(p), [2, b])\n"
        )
    };
    assert_orders([(rounds(""), "979 1032")]);
    assert_orders([whole((
        "Es = [EllipticCurve(GF(1009), [2, b]) for b in range(5, 10, 4)]",
        "979 1032",
    ))]);
    assert_refused([(rounds("if b > 7: "), "some of its rounds")]);
}

#[test]
fn a_line_that_fails_may_not_have_assigned_its_names() {
    let transcript = "sage: b = 5\nsage: 1/0; b = 9\nTraceback (most recent call last):\n...\nsage: EllipticCurve(GF(1009), [2, b])";
    assert_refused(
        [
            (transcript, "needs b"),
            (&transcript.replace("1/0", "assert b == 3"), "needs b"),
            (
                &transcript.replace("Traceback (most recent call last)", "ZeroDivisionError"),
                "needs b",
            ),
            ("b = 5;\n1/0; b = 9;\nellinit([2, b], 1009)", "divides by zero"),
        ]
        .map(whole),
    );
}

#[test]
fn a_language_that_is_named_is_the_one_that_is_read() {
    // With b = 125 the curve has 980 points, and with b = 6 it has 1017.
    let script = "from sage.all import *\nE = EllipticCurve(GF(1009), [2, 5^3])\n";
    let notebook = |kernel: &str| {
        format!(
            r#"{{"cells": [{{"cell_type": "code", "source": {script:?}}}], "metadata": {{"kernelspec": {{"name": "{kernel}"}}}}}}"#
        )
    };
    let prompted = |prompt: &str| script.lines().map(|line| format!("{prompt} {line}\n")).collect();
    assert_orders([
        (format!("#!/usr/bin/env sage\n{script}"), "980"),
        (format!("#!/usr/bin/env -S sage -python\n{script}"), "1017"),
        (notebook("sagemath-10.4"), "980"),
        (notebook("python3"), "1017"),
        (prompted("sage:"), "980"),
        (prompted(">>>"), "1017"),
        (
            format!("```sage\n{script}```\n```gp\nv = [2, 6];\nellinit([v[1], v[2]], 1009)\n```\n"),
            "980 1017",
        ),
    ]);
    assert_refused([
        (script.into(), "--input-format"),
        (format!("```python\n{script}```\n"), "--input-format"),
    ]);
}

#[test]
fn a_curve_from_its_j_is_the_one_that_its_system_takes() {
    assert_orders(
        [
            ("E = EllipticCurve(GF(103), j=5)", "96"),
            ("E = ellinit(ellfromj(Mod(5, 103)))", "112"),
            ("E = ellinit([5], 103)", "112"),
            ("E := EllipticCurveFromjInvariant(GF(103)!5);", "96"),
            ("E := EllipticCurveWithjInvariant(GF(103)!0);", "117"),
            ("E = EllipticCurve_from_j(GF(103)(1728))", "104"),
            ("F.<a> = GF(8)\nE = EllipticCurve(j=a)", "12"),
        ]
        .map(whole),
    );
}

#[test]
fn a_field_is_the_one_that_its_system_builds() {
    assert_orders(
        [
            ("F.<z> = GF(5^4)\nE = EllipticCurve(F, [z, 1])", "594"),
            ("F = GF(5^4, 'gen')\nE = EllipticCurve([F.gen(), 1])", "594"),
            ("F = GF(5).extension(4, 'w')\nE = EllipticCurve([F.from_integer(5), 1])", "594"),
            ("F.<z> = GF(2^7, modulus=[1, 1, 0, 0, 0, 0, 0, 1])\nE = EllipticCurve([1, 1, 0, 0, F.fetch_int(0x1b)])", "110"),
            // Sage reduces an integer mod 2, however it is written.
            ("F.<z> = GF(2^7)\nE = EllipticCurve(F, [1, 1, 0, 0, 0x1b])", "142"),
            ("F=GF(7)\nF.<a>=GF(7^2)\nE=EllipticCurve(F,[1,3])", "60"),
            ("g = ffgen(ffinit(101, 3), 'g);\nE = ellinit([2, 3], g);", "1031904"),
            ("K<i> := ExtensionField<GF(103), x | x^2 + 1>;\nE := EllipticCurve([K | i + 2, 5]);", "10574"),
            ("F = GF((1009, 2))\nE = EllipticCurve([2, 5]).change_ring(F)", "1019139"),
            ("p = 1009\nq = p^2\nn = 2\nE = EllipticCurve(GF(p), [2, 5])", "979"),
        ]
        .map(whole),
    );
    assert_refused(
        [
            ("F.<z> = GF(11003^5)\nE = EllipticCurve(F, [z, 1])", "needs z"),
            ("F.<z> = GF(7^4, modulus='primitive')\nE = EllipticCurve(F, [z, 1])", "needs z"),
            ("Elliptic Curve defined by y^2 = x^3 + z*x + 1 over Finite Field in z of size 11003^5", "--modulus"),
            ("p = 1009\nE = EllipticCurve([2, 5])", "over Q"),
            ("g = ffgen(7^3); E = ellinit([g, 1]);", "chooses"),
            ("E = EllipticCurve([-432, 8208]).reduction(3)", "minimal"),
        ]
        .map(whole),
    );
}

#[test]
fn a_curve_made_from_another_is_refused_if_it_takes_its_name() {
    let after = |(end, expected): (&str, &'static str)| (format!("{START}{SAGE}{end}\n"), expected);
    assert_orders(
        [("T = E.quadratic_twist()", "979 note"), ("E = E.base_extend(GF(p^2))", "1019139")]
            .map(after),
    );
    let changes = [
        "E = E.quadratic_twist()",
        "f = E.isogeny(P)\nE = f.codomain()",
        "for _ in range(3):\n    E = step(E)",
    ];
    assert_refused(changes.map(|end| after((end, "makes another curve"))));
}

#[test]
fn a_change_of_field_replaces_a_curve_only_if_it_surely_takes_its_one_name() {
    let after = |(end, expected): (&str, &'static str)| (format!("{START}{SAGE}{end}\n"), expected);
    assert_orders(
        [
            ("E = E.change_ring(GF(p)).base_extend(GF(p^2))", "1019139"),
            ("def up(E):\n    E = E.base_extend(GF(p^2))\nup(E)", "979 note"),
            ("def up(E):\n    E = E.base_extend(GF(p^2))\n    return E\nE = up(E)", "1019139"),
            ("P = E(0, 1)\nK = P.curve().base_extend(GF(p^2))", "979 note"),
            ("twist = E.quadratic_twist", "979 note"),
        ]
        .map(after),
    );
    assert_refused(
        [
            ("if big: E = E.base_extend(GF(p^2))", "may still be used"),
            ("C = E\nC = C.base_extend(GF(p^2))", "may still be used"),
            ("all = [E]\nE = E.base_extend(GF(p^2))", "may still be used"),
            ("P = E(0, 1)\nE = P.curve().quadratic_twist()", "makes another curve"),
        ]
        .map(after),
    );
    let either =
        "E = EllipticCurve([2, 5])\nif k: E = E.reduction(101)\nelse: E = E.reduction(103)";
    assert_refused([whole((either, "makes another curve"))]);
}

#[test]
fn an_extension_of_an_impossible_degree_is_refused() {
    let script =
        |degree: &str| format!("C := BaseChange(EllipticCurve([GF(1009) | 2, 5]), {degree});\n");
    assert_refused([(script("-1"), "no field has this size"), (script("2^40"), "above the limit")]);
}

#[test]
fn a_constructor_names_its_unassigned_argument() {
    assert_refused([("E = EllipticCurve(xy)\n".into(), "needs xy, which has no value")]);
}

#[test]
fn a_curve_over_a_finite_field_cannot_go_to_q() {
    let script = format!("{START}{SAGE}E = E.change_ring(QQ)\n");
    assert_refused([(script, "it lies in a finite field, and the curve is over Q")]);
}

#[test]
fn a_loop_goes_through_primes_and_dictionaries() {
    let table = "d = {'one': 5, 'two': 9}\n";
    let body = format!("    {SAGE}");
    assert_orders([
        (format!("{START}for p in primes(1000, 1010):\n{body}"), "979"),
        (format!("{START}{table}for name, b in d.items():\n{body}"), "979 1032"),
    ]);
    let changed = format!("{START}{table}view = d.values()\nd['one'] = 6\nfor b in view:\n{body}");
    assert_refused([(changed, "needs b")]);
}

#[test]
fn gp_may_leave_a_line_early_and_keeps_some_assignments_apart() {
    let script = |middle: &str| format!("b = 5;\n{middle}\nE = ellinit([2, b], 1009);\n");
    assert_orders([
        (script("b = 9; for(i = 1, 3, if(i, break));"), "1032"),
        (script("b = 9; if(b > 20, error(\"large\"));"), "1032"),
        (script("b = 9; return; b = 5;"), "1032"),
    ]);
    let doubtful = [
        "if(b, return); b = 9;",
        "if(b, next); b = 9;",
        "for(i = 1, 3, return); b = 9;",
        "export(b = 9);",
        "inline(b = 9);\nuninline();",
        "g() = b;\nf(b) = local(b = 9); g();\nb = f(4);",
    ];
    assert_refused(doubtful.map(|middle| (script(middle), "needs b")));
}

#[test]
fn a_function_that_builds_a_curve_is_read_for_each_call() {
    let make = "def make(b):\n    return EllipticCurve(GF(1009), [2, b])\n";
    assert_orders([(format!("{make}E = make(5)\nF = make(b=9)"), "979 1032")]);
    assert_orders([(format!("{make}E = make(5)\neval('make(9)')"), "979 note")]);
    assert_refused([(format!("{make}list(map(make, [5]))"), "needs b"), (make.into(), "needs b")]);
}

#[test]
fn keys_with_no_constructor_are_read_only_where_nothing_casts_doubt() {
    let after = |(end, expected): (&str, &'static str)| (format!("{START}{end}\n"), expected);
    let harmless = [
        "# y^2 = x^3 + ax + b, by the Montgomery ladder",
        "E = Curve(p, a, b)",
        "m = 42\nprint(m)",
        "P = mul(7, G)",
    ];
    assert_orders(harmless.map(|end| after((end, "979"))));
    assert_orders([("a, b = b, a", "1010"), ("E = Curve(p=p, a=a, b=9)", "1032")].map(after));
    assert_refused(
        [
            ("b++", "needs b"),
            ("def slope(x, y): return (3*x*x + 2*a*x + 1) * pow(2*b*y, -1, p)", "--form"),
            ("y^3 = x^3 + a*x*y + b", "line 4 uses a or b"),
            ("C = quartic(x^4 + a*x + b)", "line 4"),
            ("const k = 5 ^ 3;\nconst b = k;", "needs k"),
            ("degree = twice(1)", "needs degree"),
            ("b = 9", "second value"),
            ("if p > 3:\n    b = 9", "needs b"),
            ("# twisted Edwards", "--form"),
            ("def on_curve(x, y): return (b*y*y - x*x*x - a*x*x - x) % p == 0", "--form"),
            ("# y^2 = x^3 - a*x + b", "--form"),
            ("E = Curve(p, a, b + 4)", "not a constructor"),
            ("m = 2", "degree"),
            ("function f() {\n  b = 9;\n}\nf();", "needs b"),
        ]
        .map(after),
    );
    assert_refused([whole(("p = 1009\na = ?\nb = 5\n", "needs a, which is unknown after line 2"))]);
}

#[test]
fn code_is_found_among_prose_and_output() {
    let notebook = r#"{"cells": [{"cell_type": "markdown", "source": "b = 8"},
        {"cell_type": "code", "source": ["b = 5\n", "E = EllipticCurve(GF(1009), [2, b])"]}], "nbformat": 4}"#;
    let markdown = "# Notes\n\nWe take the usual names.\nHere p, a, b\n1. Let b = 8\n```sage\nb = 5\n```\nThen b = 9:\n```\nE = EllipticCurve(GF(1009), [2, b])\n```\n";
    let transcript =
        "sage: b = 5\nsage: print('b =', 9)\nb = 9\nsage: EllipticCurve(GF(1009), [2, b])\n";
    assert_orders([notebook, markdown, transcript].map(|script| whole((script, "979"))));
}

#[test]
fn equations_may_have_any_letters_and_a_label() {
    let suite = "*  E: K * t^2 = s^3 + J * s^2 + s, where\n   -  J = 6\n   -  K = 1\n*  p: 2^10 - 15\n*  m: 1\n*  L: 48\n*  h_eff: 8\n";
    let extension = "* E: y^2 = x^3 + 4 * (1 + I)\n* base field F is GF(p^m), where\n  - p: 1019\n  - m: 2\n  - (1, I) is the basis for F, where I^2 + 1 == 0 in F\n* E': y'^2 = x'^3 + A' * x' + B', where\n  - A' = 240 * I\n  - B': 7\n";
    assert_orders(
        [
            ("v^2 = u^3 + 6u^2 + u mod 1009", "1040"),
            ("E = y^2 = x^3 + 2x + 5 mod 1009", "979"),
            ("C over F_1009: y^2 = x^3 + 2x + 5", "979"),
            ("v^2 + w^2 = 4(1 + 11v^2w^2) mod 1009", "1056"),
            ("E₂₃(1, 4)", "29"),
            ("k = 5\np = 1009\ny^2 = x^3 + 2x + k\nk = 9\ny^2 = x^3 + 2x + k\n", "979 1032"),
            (suite, "1040"),
            (extension, "1036324 note"),
        ]
        .map(whole),
    );
}

#[test]
fn m_is_the_degree_or_refused_but_in_a_table() {
    assert_refused([whole((r#"{"p": 1009, "m": 2, "a": 2, "b": 5}"#, "degree"))]);
    assert_orders(
        [
            ("p,m,a,b\n1009,2,2,5", "979"),
            (r#"{"p":1009,"m":2,"a":2,"b":5,"order":1019139}"#, "1019139"),
        ]
        .map(whole),
    );
}

#[test]
fn flags_give_the_field_of_a_curve_over_q() {
    let flags = Description::new().with(Key::P, "1009");
    assert_eq!(read_with(b"E = EllipticCurve([2, 10/2])\nprint(E.rank())", &flags), ["979"]);
    assert_eq!(read_with(b"E = ellinit([2, 5], p);", &flags), ["979"]);
}

#[test]
fn the_limits_are_refused_at_once() {
    let blocks: String = (0..100).map(|depth| format!("{}if p:\n", " ".repeat(depth))).collect();
    assert_refused(
        [
            (format!("b = {}1{}", "(".repeat(100), ")".repeat(100)), "nested too deeply"),
            (format!("b = {}1", "-".repeat(9999)), "nested too deeply"),
            (blocks + &" ".repeat(100) + "pass", "nested too deeply"),
            ("b = b * b\n".repeat(60), "too large"),
            ("b = x\n".to_string() + &"b = b * b\n".repeat(60), "too large"),
            ("k = 1\n".repeat(3 << 20), "16 MiB"),
            (format!("c = [{}]\n{}", "1, ".repeat(20_000), "max(c)\n".repeat(20_000)), "too long"),
            ("b = next_prime(2^60000)".into(), "too long"),
        ]
        .iter()
        .map(|(middle, expected)| between((middle, *expected))),
    );
}

#[test]
fn a_long_list_is_read_in_parts() {
    let list = "u = 3\n".to_string()
        + &"# a comment that makes the list longer\np = 97\na = 2\nb = u\n\n".repeat(20_000);
    let flags = Description::new();
    let is_right = |item: crate::input::Item| matches!(item.entry, crate::input::Entry::Curve(found) if found.get(Key::B) == Some("3"));
    assert_eq!(
        crate::input::Batch::new(list.as_bytes(), &flags).map(is_right).collect::<Vec<_>>(),
        [true; 20_000]
    );
}

#[test]
fn a_statement_in_gp_is_no_line_of_numbers() {
    let script = |middle: &str| format!("p = 1009;\nc = [2, 5];\n{middle}\nE = ellinit(c, p)\n");
    assert_orders([(script("d = [1, 2];\nd[2]++;"), "979"), (script("isprime(p);"), "979")]);
    assert_refused([(script("c[2]++;"), "c"), (script("apply(x -> c = x, [[1, 2]]);"), "c")]);
}

#[test]
fn a_short_name_below_a_long_number_is_not_the_rest_of_that_number() {
    assert_orders([between(("a6 = 12345678901234567890\na6", "979"))]);
}

#[test]
fn a_list_that_is_changed_through_its_type_or_through_a_result_is_unknown() {
    let after = |change: &str| {
        (format!("v = [4, 5]\n{change}\nE = EllipticCurve(GF(1009), v)\n"), "needs v")
    };
    assert_refused([
        after("list.reverse(v)"),
        after("list.__setitem__(v, 0, 9)"),
        after("min(v, v)[0] = 9"),
        after("max([], default=v)[0] = 9"),
        after("sum([], v)[0] = 9"),
        after("{'a': 1}.get('b', v)[0] = 9"),
    ]);
    assert_orders([(after("m = max(v)").0, "984")]);
}

/// Over F_1009, y² = x³ + x has 1040 points, and y² = x³ + 1 has 948.
#[test]
fn the_curve_of_a_block_that_surely_does_not_run_is_left_out() {
    let sage = |condition: &str, orders| {
        let curve = |coefficients| format!("    E = EllipticCurve(GF(p), {coefficients})\n");
        (
            format!("p = 1009\nif {condition}:\n{}else:\n{}", curve("[1, 0]"), curve("[0, 1]")),
            orders,
        )
    };
    assert_orders([
        sage("p % 4 == 3", "948"),
        sage("p % 4 != 3", "1040"),
        sage("(p <= 1009)", "1040"),
        sage("p - 1009", "948"),
        sage("False", "948"),
        // These are not decided, so both curves may be built.
        sage("is_prime(p)", "1040 948"),
        sage("1 < 2 < p", "1040 948"),
        sage("Mod(p, 4) == 5", "1040 948"),
        whole((
            "p = 1009;\nif(p < 9, E = ellinit([2, 5], p), p > 9, E = ellinit([0, 1], p), E = ellinit([1, 0], p));",
            "948",
        )),
        whole((
            "p := 1009;\nif p eq 3 then\nE := EllipticCurve([GF(p) | 1, 0]);\nelse\nE := EllipticCurve([GF(p) | 0, 1]);\nend if;",
            "948",
        )),
        (format!("{START}{SAGE}if False: E = E.base_extend(GF(p**2))\n"), "979"),
        (format!("{START}if False: {SAGE}"), "979"),
        (format!("{START}def unused(): return EllipticCurve(GF(p), [0, 1])\n{SAGE}"), "979 note"),
    ]);
}

#[test]
fn a_bound_an_exponent_or_an_import_that_may_change_the_curve_is_seen() {
    assert_refused([
        whole(("b = 3;\nparfor(i = 1, b, i, r, b = 7);\nE = ellinit([2, b], 101);\n", "needs b")),
        whole(("b = pow(2, 1, 5)^(pow(2, 2, 5) + 3)\nE = EllipticCurve(GF(5), [1, b])\n", "")),
        whole(("alias(b, a);\na = 2;\nb = 7;\nE = ellinit([a, 3], 1009);\n", "needs a")),
        between(("from sympy import *\nfrom sage.all import GF\nfrom sympy import *", "")),
    ]);
}
