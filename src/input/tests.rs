//! Numbers, expressions and descriptions.

use super::*;
use crate::curve::Curve;
use crate::field::with_field;
use crate::testing::seeded;
use num_bigint::BigInt;
use proptest::prelude::*;

fn integer(text: &str, hex: bool) -> Result<BigInt, String> {
    Description::new().with_hex(hex).integer("n", text).map_err(|error| error.to_string())
}

fn parse(flags: &str) -> Result<Curve, String> {
    Curve::parse(
        flags.split(" --").map(|flag| flag.trim_start_matches("--").split_once(' ').unwrap()),
    )
    .map_err(|error| error.to_string())
}

/// The one curve in a text, which is read with these flags.
fn read(text: &str, flags: &Description) -> Result<Curve, String> {
    let description = Batch::new(text.as_bytes(), flags).only();
    description.and_then(|description| description.curve()).map_err(|error| error.to_string())
}

/// Checks that each text, read with these flags, gives the curve of the flags beside it.
fn assert_reads_as(flags: &Description, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let curve = read(text, flags).unwrap_or_else(|message| panic!("{text}: {message}"));
        let expected = parse(expected).unwrap();
        assert!(curve.is_same(&expected) && curve.degree == expected.degree, "{text}");
    }
}

#[test]
fn numbers_are_read_in_every_notation() {
    for (text, value) in [
        ("1_000", 1000),
        ("0xFf", 255),
        ("0b101", 5),
        ("\u{2212}3", -3),
        ("-0x10", -16),
        ("2^10 - 3*(4+1)", 1009),
        ("2**3**2", 512),
        ("-2^2", -4),
        ("10-2-3", 5),
        ("(2^6-1)/7", 9),
        ("0x01 02\n03", 0x010203),
        ("00:ff:01:02", 0xff0102),
        ("=\"97\"", 97),
        ("'97", 97),
        ("2^{10}", 1024),
        ("2¹⁰ − 3×5·2", 994),
        ("(1<<7)-1", 127),
        ("4(2+1)", 12),
        ("97L", 97),
        ("９７", 97),
        ("-97.0", -97),
        ("9.7E+01", 97),
        ("1e6", 1_000_000),
        ("1,009", 1009),
        ("1.000.003", 1_000_003),
        ("1\u{202f}000\u{202f}003", 1_000_003),
        ("-3 % 97", 94),
    ] {
        assert_eq!(integer(text, false), Ok(value.into()), "{text}");
    }
    for (text, value) in [
        ("10", 16),
        ("0B17", 0xb17),
        ("ff 01", 0xff01),
        ("1e5", 0x1e5),
        ("-3", -3),
        ("ff-10", 0xef),
    ] {
        assert_eq!(integer(text, true), Ok(value.into()), "{text}");
    }
}

#[test]
fn an_ambiguous_number_gets_a_message_that_names_the_cause() {
    for (text, hex, cause) in [
        ("FFFFFFFF00000001", false, "looks like hex"),
        ("FFFFFFFF 00000001", false, "looks like hex"),
        ("1.15792E+77", false, "spreadsheet"),
        ("1,15792E+77", false, "spreadsheet"),
        ("1E+77", true, "spreadsheet"),
        ("1.009", false, "thousands"),
        ("1E+06", false, "spreadsheet"),
        ("1e77", false, "spreadsheet"),
        ("2305843009213693952.0", false, "spreadsheet"),
        ("1<<7-1", false, "parentheses"),
        ("10 09", false, "groups"),
        ("12:30", false, "groups"),
        ("97.5", false, "decimal point"),
        ("2^255-19", true, "ambiguous"),
        ("7/2", false, "whole number"),
        ("1/0", false, "divides by zero"),
        ("(1+2", false, "parenthesis"),
        ("", false, "missing"),
    ] {
        assert!(
            integer(text, hex).is_err_and(|message| message.contains(cause)),
            "{text}: {:?}",
            integer(text, hex)
        );
    }
}

#[test]
fn the_limits_of_an_expression_hold_on_both_sides() {
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(integer(&nested(64), false), Ok(1.into()));
    assert_eq!(integer("2^65535 / 2^65534", false), Ok(2.into()));
    for text in [nested(65), nested(50_000), "-".repeat(50_000) + "1", "2^".repeat(50_000) + "1"] {
        assert!(integer(&text, false).unwrap_err().contains("nested"));
    }
    for text in ["9^9^9^9".into(), "2^65536".into(), "2^60000*2^60000".into(), "7".repeat(900_000)]
    {
        assert!(integer(&text, false).unwrap_err().contains("too large"));
    }
    assert!(integer(&("9^20000*0+".repeat(50_000) + "1"), false).unwrap_err().contains("too long"));
}

#[test]
fn different_spellings_give_the_same_curve() {
    for (one, other) in [
        ("--p 97 --a -3 --b 1/2", "--p 0x61 --a 94 --b 49"),
        ("--p 97 --ainvs [0, 0, 0, 2, 3]", "--p 97 --a 2 --b 3"),
        ("--p 97 --ainvs (2, 3)", "--p 97 --ainvs (1+1),(3)"),
        ("--p 2 --a 1 --b 1", "--p 2 --ainvs 1,1,0,0,-3"),
        ("--p 2 --modulus t^4+t+1 --a 0b10 --b 0xb", "--p 2 --modulus 0x13 --a z --b z^3+z^4"),
        ("--p 7 --modulus 2*w^2+2 --a 3w --b 1/w", "--p 7 --modulus z^2+1 --a 3*z --b -z"),
        ("--p 7 --modulus x-2 --a x --b x^2", "--p 7 --a 2 --b 4"),
        ("--curve SECP256R1", "--curve 1.2.840.10045.3.1.7"),
        ("--curve x25519", "--p 2^255-19 --form Montgomery --a 486662"),
    ] {
        assert!(parse(one).unwrap().is_same(&parse(other).unwrap()), "{one}");
    }
}

#[test]
fn what_is_no_curve_is_refused_with_its_cause() {
    for (flags, cause) in [
        ("--p 91 --a 1 --b 1", "not prime"),
        ("--p -7 --a 1 --b 1", "not prime"),
        ("--p 49 --a 1 --b 1", "--p 7 with --degree 2"),
        ("--p 2^9941-1 --a 1 --b 1", "4096 bits"),
        ("--p 97 --a -3 --b 2", "discriminant is 0"),
        ("--p 97 --form montgomery --a 2", "discriminant is 0"),
        ("--p 97 --form edwards --a 5 --d 5", "discriminant is 0"),
        ("--p 2 --form edwards --d 1", "odd p"),
        ("--p 97 --a 1/194 --b 1", "denominator"),
        ("--p 5 --modulus z^2+1 --a 1 --b 1", "reducible"),
        ("--p 2 --modulus z^5000+z+1 --a 1 --b 1", "4096 bits"),
        ("--p 2 --modulus z^4+z+1 --a 1 --b 5", "ambiguous"),
        ("--p 2 --degree 163 --a 1 --b 0x20a7", "--modulus"),
        ("--p 7 --modulus z^2+1 --a w --b 1", "letter is z"),
        ("--p 97 --a 2 --b 3 --degree 200000", "2^20"),
        ("--p 97 --a 2 --b 3 --degree 0", "at least 1"),
        ("--p 97 --a 2 --d 3", "--form edwards"),
        ("--p 97 --a 2 --ainvs 2,3", "ainvs"),
        ("--p 97 --ainvs 1,2,3", "3 entries"),
        ("--p 2 --a 1 --b 0x20a7", "--modulus"),
        ("--curve P256k", "P-256"),
        ("--curve P-256 --b 7", "not both"),
    ] {
        assert!(
            parse(flags).is_err_and(|message| message.contains(cause)),
            "{flags}: {:?}",
            parse(flags)
        );
    }
}

#[test]
fn every_standard_curve_has_its_base_point_on_it_and_names_of_its_own() {
    for standard in standards() {
        let curve = standard.description().curve().unwrap();
        let point = curve.base_point.as_ref().unwrap();
        assert!(
            with_field!(&*curve.field, f => curve.locate(f, point).flatten().is_some()),
            "{}",
            standard.name()
        );
        for name in
            standard.aliases().iter().chain(standard.identifiers()).chain([&standard.name()])
        {
            assert!(std::ptr::eq(named::lookup(name).unwrap(), standard), "{name}");
        }
    }
}

#[test]
fn typeset_numbers_have_the_value_that_is_printed() {
    for (text, value) in [
        (r"\mathrm{2^{5}-1}", 31),
        (r"\mathbf{\frac{8}{2}+\text{3}}", 7),
        (r"2^\mathrm{1+2}", 8),
        (r"2\cdot\left(3+4\right)", 14),
        (r"\frac 8 2", 4),
        (r"\(2^{5}\)", 32),
        (r"2\(^{5}\)-1", 31),
        (r"2$^{5}$-1", 31),
        (r"1,\!009", 1009),
        ("2²*3", 12),
        ("2^3²", 512),
    ] {
        assert_eq!(integer(text, false), Ok(value.into()), "{text}");
    }
}

#[test]
fn typesetting_that_could_become_another_number_is_refused() {
    for b in [
        r"2\cdotp",
        r"2\cdots",
        r"\frac12s",
        "$5&3$",
        "$5 & -3$",
        "$2^2$3",
        r"2*\(3+4\)",
        r"\(3+4\)*2",
        r"4\(s+1\)",
        "2²^3",
        "2²**3",
        "2²\u{200b}³",
        "2^5\u{ad}1",
    ] {
        assert!(parse(&format!("--p 1019 --modulus s^2+1 --a 2 --b {b}")).is_err(), "{b}");
    }
}

#[test]
fn a_formula_with_two_readings_is_refused() {
    for (flags, cause) in [
        ("--p 97 --a 2 (0x2) --b 3", "remark"),
        ("--q 49 --a K(3) --b 1", "argument"),
        ("--q 49 --a 3L --b 1", "long integer"),
        ("--q 49 --a 3I --b 1", "i^2+1"),
        ("--p 97 --a 6/2(1+2) --b 3", "divisor"),
        ("--p 7 --modulus z^2+1 --a 1/2z --b 1", "divisor"),
        ("--p 97 --a int(7/2) --b 3", "whole number"),
        ("--p 97 --a 0x1:2:3 --b 3", "whole bytes"),
        ("--p 2 --modulus 0x83 --a 1 --b (1<<4)+1", "binary field"),
        ("--p 7 --modulus z₁²+1 --a 2 --b 3", "parentheses"),
        ("--p 7 --modulus z2+1 --a 2 --b 3", "degree 1"),
        ("--p 7 --modulus conway --a 2 --b 3", "degree 1"),
        ("--p 7 --modulus u^2+1,v3-u --a 2 --b 3", "degree 1"),
    ] {
        let message = parse(flags).err().unwrap_or_default();
        assert!(message.contains(cause), "{flags}: {message}");
    }
    let in_hex = Description::new().with_hex(true).with(Key::P, "7").with(Key::Modulus, "a^2+1");
    for a in ["2a", "2a+1"] {
        let curve = in_hex.clone().with(Key::A, a).with(Key::B, "1").curve();
        assert!(curve.is_err_and(|error| error.kind() == ErrorKind::Ambiguous), "{a}");
    }
}

#[test]
fn a_product_with_one_reading_needs_no_sign() {
    assert_reads_as(
        &Description::new(),
        &[
            ("y^2 = x^3 + 4/2x + 3 mod 97", "--p 97 --a 2 --b 3"),
            ("y^2 = x^3 + 6/3(x+1) + 1 mod 97", "--p 97 --a 2 --b 3"),
            ("y^2 = x(x^2+2) + 3(2)^3 mod 97", "--p 97 --a 2 --b 24"),
            // 0XA is ten, and not 0·X·A.
            ("y^2 = x^3 + ax + 0XA mod 97 where a = 2", "--p 97 --a 2 --b 10"),
        ],
    );
}

#[test]
fn a_denominator_that_cancels_when_two_letters_become_one_gives_no_number() {
    let letters = ["z".to_string()];
    let dialect = number::Dialect { letters: &letters, coordinates: true, ..Default::default() };
    let value = number::evaluate("1/(z-x)", dialect).unwrap();
    assert_eq!(value.fraction(), None);
    let merged = value.with_letter_moved(number::X, number::Z);
    assert!(merged.divides_by_zero());
    assert_eq!(merged.fraction(), None);
    assert_eq!(merged.integer(), None);
}

#[test]
fn every_part_of_a_statement_counts() {
    assert_reads_as(
        &Description::new(),
        &[
            ("E(F_49): y^2 = x^3 + 2x + 3 mod 7", "--q 49 --a 2 --b 3"),
            ("E(F_97): y^2 = x^3 + 2x + 3 mod 97", "--p 97 --a 2 --b 3"),
            ("E(F_q): y^2 = x^3 + 2x + 3 mod 97", "--p 97 --a 2 --b 3"),
            ("A curve over GF(49) defined by y^2 = x^3 + 2x + 3", "--q 49 --a 2 --b 3"),
            ("y^2 = x^3 + 2x + 3 over a Galois field with 49 elements", "--q 49 --a 2 --b 3"),
            ("y^2 = x^3 + 2x + 3 over GF(7, 2)", "--q 49 --a 2 --b 3"),
            (r#"{"p": 7, "field": "GF(p, 2)", "a": 2, "b": 3}"#, "--q 49 --a 2 --b 3"),
            ("x^2 = y^3 + 0x2y + 3 mod 97", "--p 97 --a 2 --b 3"),
        ],
    );
    // (X + z)³ + X + 1 = X³ + 3zX² − 2X + 1 − z, since z² = −1.
    assert_reads_as(
        &Description::new().with(Key::P, "7").with(Key::Modulus, "z^2+1"),
        &[("Y^2 = (X+z)^3 + X + 1", "--p 7 --modulus z^2+1 --ainvs 0,3z,0,-2,1-z")],
    );
}

#[test]
fn a_statement_whose_field_or_end_is_in_doubt_is_refused() {
    for text in [
        "y^2 = x^3 + 2x + 3 mod 97 of order 101",
        "y^2 = x^3 + 2x + 3 over GF(97) with 101 elements",
        "y^2 = x^3 + 2x + 3 over the quadratic extension of the field with 7 elements",
        "y^2 = x^3 + 2x + 3 over GF(7, n)",
        "E(F_49): y^2 = x^3 + 2x + 3 over F_7",
        "E/F_97: y^2 = x^3 + 2x + 31...",
        r#"{"field": "GF(49)", "field_size": 7, "a": 2, "b": 3}"#,
        r#"{"p": 7, "field": "a splitting field of size 49", "a": 2, "b": 3}"#,
    ] {
        assert!(read(text, &Description::new()).is_err(), "{text}");
    }
}

#[test]
fn a_point_with_a_third_coordinate_needs_brackets() {
    let field = Description::new().with(Key::P, "10007");
    assert_eq!(field.point("(3 : 6 : 1)"), field.point("3,6"));
    assert!(field.point("1,009,1").is_err());
}

#[test]
fn numbers_of_json_and_python_stay_decimal_under_the_hex_flag() {
    let hex = Description::new().with_hex(true);
    assert_reads_as(
        &hex,
        &[
            ("{'p': 97L, 'a': 2, 'b': 3}", "--p 97 --a 2 --b 3"),
            ("{'p': 90+7, 'a': -12, 'b': 3}", "--p 97 --a -12 --b 3"),
            ("{'p': 97, 'ainvs': [2, 1/10]}", "--p 97 --a 2 --b 68"),
            (r#"{"p": 97, "a": "10", "b": 1e1}"#, "--p 97 --a 16 --b 10"),
        ],
    );
    for b in ["1e77", "1e+5", "1e-3", "25e2"] {
        assert!(read(&format!(r#"{{"p": 97, "a": 2, "b": {b}}}"#), &hex).is_err(), "{b}");
    }
}

#[test]
fn digits_beside_bare_hex_are_refused_whatever_their_sign_or_key() {
    for coefficients in [r#""a": "-10", "b": "3""#, r#""a4": "10", "a6": "3""#] {
        let text = format!(r#"{{"p": "1FFFFFFFFFFFFFFF", {coefficients}}}"#);
        let message = read(&text, &Description::new()).err().unwrap_or_default();
        assert!(message.contains("hex or decimal"), "{text}: {message}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn no_text_in_a_flag_panics(
        key in prop::sample::select(vec!["p", "a", "ainvs", "modulus", "degree", "curve", "form"]),
        text in prop_oneof!["\\PC{0,12}", "[-+*/^() ,.:_0-3abexzé\\[\\]\u{2212}]{0,14}"],
        p in prop::sample::select(vec!["2", "7"]),
        hex: bool,
    ) {
        let mut description = Description::default().with(Key::P, p).with(Key::Modulus, "z^3+z+1");
        if key != "ainvs" {
            description = description.with(Key::A, "1").with(Key::B, "z");
        }
        let built = description.with_hex(hex).with(Key::named(key).unwrap(), text).curve();
        prop_assert!(built.err().is_none_or(|error| error.to_string().lines().count() == 1));
    }
}
