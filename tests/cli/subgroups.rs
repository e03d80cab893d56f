//! The subgroup that `inspect` judges, and the base points and public keys that lie in it or do not.

use crate::*;

const BLS12_381_R: &str =
    "52435875175126190479447740508185965837690552500527637822603658699938581184513";
const BLS12_381_P: &str = "0x1a0111ea397fe69a4b1ba7b6434bacd764774b84f38512bf6730d2a0f6b0f6241eabfffeb153ffffb9feffffffffaaab";

/// The start of a public key in DER, up to its point.
const ED25519: &str = "302a300506032b6570032100";
const X25519: &str = "302a300506032b656e032100";
const GOST_256_A: &str = "305e301706082a85030701010101300b06092a85030701020101010343000440";

fn facts(input: impl Into<Vec<u8>>) -> Value {
    let run = feed("inspect --effort 0 --format json", input);
    assert_eq!(run.code, 0, "{run:?}");
    run.objects().remove(0)
}

fn has(facts: &Value, weakness: &str) -> bool {
    facts["weaknesses"].as_array().unwrap().contains(&weakness.into())
}

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|i| u8::from_str_radix(&hex[i..i + 2], 16).unwrap()).collect()
}

/// Four are OpenSSL's. The others are RFC 8032's first key, and RFC 7836's base point on its Weierstrass equation.
#[test]
fn a_sound_key_of_each_encoding_is_fit() {
    for key in [
        "302a300506032b656e032100e2a7dce63ccb607fe514ce1c138be0388c365e088a75c08b4bc24ea5eeff3779",
        "3042300506032b656f033900087494055807d99430304cd62f40d5540d3a49c8c131124faae2666aba0997a87c2df807897501e2b836f8d584eaf7f44a1ead652de7a773",
        "3043300506032b6571033a0078dd48acdc039d09aedf0d763146df21da6ecbac71f766293e0d32eb698eb585ff3f451329c5a4784fa34ff4c46c2ad55adecee5a1b139c700",
        "303a301006072a8648ce3d020106052b810400100326000303b0d3b5773c54a0717619b375d15fa1dede2cde658d7ff182fcd6bb286e7380390aea71",
        &format!("{ED25519}d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a"),
        &format!(
            "{GOST_256_A}28aa2d74fe82258bc7022e9396918b65bbb21257422309880d2ce8a54384e3915c2e3232db8a26af40677644530bde5f56e946bbc486578975031aab23948732"
        ),
    ] {
        assert_eq!(facts(bytes(key))["fit"], true, "{key}");
    }
}

/// PARI gives the orders, and says which coordinates have no point.
#[test]
fn a_key_that_is_off_its_curve_neutral_or_outside_the_subgroup_is_not_fit() {
    let number = |start: &str, first_byte: &str| format!("{start}{first_byte:0<64}");
    for (key, fault) in [
        (number(ED25519, "01"), "neutral"),
        (number(ED25519, "02"), "not a point"),
        (number(ED25519, "00"), "outside"),
        (number(ED25519, "03"), "outside"),
        // y = p + 1
        (format!("{ED25519}ee{}7f", "ff".repeat(30)), "not a point"),
        (number(X25519, "01"), "outside"),
        (number(X25519, "02"), "not a point"),
        (format!("{GOST_256_A}{:0<128}", "01"), "not a point"),
        ("3019301306072a8648ce3d020106082a8648ce3d03010703020000".into(), "neutral"),
        ("301a301306072a8648ce3d020106082a8648ce3d0301070303000401".into(), "not a point"),
    ] {
        let report = feed("inspect --effort 0", bytes(&key)).ok();
        let verdict = report.lines().last().unwrap();
        assert!(verdict.starts_with("NOT FIT") && verdict.contains(fault), "{key}: {verdict}");
    }
}

/// Over F_31, y² = x³ + 11 has the group Z/5 × Z/5. By PARI, (2, 9) generates (24, 28), and not (3, 10).
#[test]
fn a_key_of_the_right_order_may_still_lie_outside_the_subgroup() {
    let start = "3034302c06072a8648ce3d02013021020101300c06072a8648ce3d010102011f300604010004010b0403040209020105";
    for (point, is_bad) in [("181c", false), ("030a", true)] {
        let facts = facts(bytes(&format!("{start}03040004{point}")));
        assert_eq!(has(&facts, "bad-public-key"), is_bad, "{point}");
    }
}

#[test]
fn over_a_binary_field_the_base_point_decides() {
    let curve = "p=2\nmodulus=z^283+z^12+z^7+z^5+1\na=0\nb=1\n";
    assert_eq!(facts(curve)["fit"], true);
    let small = facts(format!("{curve}gx=0\ngy=1\n"));
    assert_eq!((&small["subgroup"]["order"], &small["fit"]), (&"2".into(), &false.into()));
    assert_eq!(small["standard"], "K-283");
    // (1, 0) has order 4.
    for point in ["gx=0x5\ngy=0x7\n", "gx=1\ngy=0\n", "gx=0\ngy=1\nn=3\n"] {
        assert!(has(&facts(format!("{curve}{point}")), "bad-base-point"), "{point}");
    }
}

#[test]
fn a_base_point_beside_a_name_is_the_one_that_is_judged() {
    let standard_x = "0x79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798";
    for (mark, is_other) in [("02", false), ("03", true)] {
        let facts = facts(format!(
            r#"{{"curve": "secp256k1", "generator": "{mark}{}"}}"#,
            &standard_x[2..]
        ));
        assert_eq!((has(&facts, "other-base-point"), &facts["fit"]), (is_other, &true.into()));
    }
    assert_eq!(facts(r#"{"curve": "secp256k1", "gx": 1, "gy": 1}"#)["fit"], false);
}

#[test]
fn a_base_point_that_cannot_be_read_leaves_the_verdict_open() {
    for rest in [
        r#""gx": 9"#,
        r#""gx": 9, "gy": "1/0""#,
        r#""generator": "infinity""#,
        r#""base_point": 1"#,
        r#""generator": ["1", null]"#,
        r#""generator": {"x": ["1", "2"], "y": ["3", "4"]}"#,
        r#""gx": 1, "gy": "0x4218f20ae6c646b363db68605822fb14264ca8d2587fdd6fbc750d587e76a7ee", "G": [1, 1]"#,
    ] {
        let facts = facts(format!(r#"{{"p": "2^256-2^32-977", "a": 0, "b": 7, {rest}}}"#));
        assert!(has(&facts, "unread-base-point") && facts["fit"].is_null(), "{rest}");
    }
}

/// On y² = x³ + 2x + 3 over F_97, (3, 6) has order 5 and (96, 0) has order 2.
#[test]
fn a_scripts_base_point_is_the_last_value_of_its_name() {
    let after = |lines: &str| facts(format!("E = EllipticCurve(GF(97), [2, 3])\n{lines}\n"));
    for (lines, order) in [
        ("G = E(3, 6)\nG = E(96, 0)", "2"),
        ("gx = 3; gy = 6\nG = E(96, 0)", "2"),
        ("other = EllipticCurve(GF(101), [2, 3])\nG = E(96, 0)", "2"),
        ("G = E(96, 0)\ng = gcd(4, 6)", "2"),
    ] {
        assert_eq!(after(lines)["subgroup"]["order"], order, "{lines}");
    }
    for lines in [
        "G = E(3, 6)\nG = 2*G",
        "G = E(3, 6)\nG = load_point()",
        "G = (3, 6)\nG = (96, 0)",
        "x = 96; y = 0\nG = E.lift_x(3)",
        "G = E(0)",
    ] {
        assert!(has(&after(lines), "unread-base-point"), "{lines}");
    }
    for lines in ["G = Point(3, 6)", "G = (3, 6)\nG = double(G)"] {
        let script = format!("import ecc\np = 97\na = 2\nb = 3\n{lines}\n");
        assert!(has(&facts(script), "unread-base-point"), "{lines}");
    }
}

#[test]
fn the_point_of_a_key_is_tested_in_openssls_text() {
    let text = |last: &str| {
        let point = format!("03:{}{last}", "00:".repeat(31));
        format!("Public-Key: (256 bit)\npub:\n    {point}\nASN1 OID: secp256k1\n")
    };
    // 1 + 7 is a square mod p, and 125 + 7 is not.
    assert_eq!(facts(text("01"))["fit"], true);
    assert!(has(&facts(text("05")), "bad-public-key"));

    // P-256 has no point with x = 1. OpenSSL gives that curve two names, and each gets a verdict.
    let named_twice = text("01").replace("secp256k1", "prime256v1\nNIST CURVE: P-256");
    let verdicts = feed("inspect --effort 0 --format json", named_twice).objects();
    assert!(verdicts.len() == 2 && verdicts.iter().all(|facts| has(facts, "bad-public-key")));
}

/// By PARI, y² = x³ + 17x + 31 over F_10007 has 9840 = 41 · 240 points.
#[test]
fn verify_never_passes_over_a_base_point_in_silence() {
    let list = |point: &str| format!("p = 10007\na = 17\nb = 31\n{point}\nn = 41\nh = 240\n");
    for (name, value, code) in [
        ("G", "00", 1),
        ("generator", "00", 1),
        ("G", "O", 2),
        ("G", "0x0412", 2),
        ("G", "12345", 2),
        ("g", "5", 0),
        ("base", "00", 0),
    ] {
        for input in [
            list(&format!("{name} = {value}")),
            format!("p,a,b,n,h,{name}\n10007,17,31,41,240,{value}\n"),
            format!(r#"{{"p": 10007, "a": 17, "b": 31, "n": 41, "h": 240, "{name}": "{value}"}}"#),
        ] {
            let run = feed("verify", input.clone());
            assert_eq!(run.code, code, "{input}: {run:?}");
            assert_eq!(run.out.contains("not checked"), code == 0, "{input}: {run:?}");
        }
    }
    for point in ["E(0)", "E.gens()[0]", "E.lift_x(1)", "E.gens()[0]\nG = 0*G"] {
        let script = format!("E = EllipticCurve(GF(10007), [17, 31])\nn = 9840\nG = {point}\n");
        let run = feed("verify", script);
        assert!(run.err.contains("not checked") && run.ok().contains("not checked"), "{point}");
    }
    assert!(feed("verify --order 9840", list("G = 12345")).ok().contains("not checked"));
    assert_eq!(feed("verify", list("gx = 1\ngy = 7\nG = 00")).code, 2);
}

#[test]
fn a_point_in_a_notation_that_is_not_read_leaves_the_verdict_open() {
    let named = |rest: &str| format!(r#"{{"curve": "secp256k1", {rest}}}"#);
    for input in [
        named(r#""subgroup": {"generator": [1, 2]}"#),
        named(r#""subgroups": [{"x": 1, "y": 2, "order": 5}]"#),
        named(r#""generators": [[1, 2]]"#),
        named(r#""publicKey": "040102""#),
        named(r#""publicKey": {"x": 1, "y": 2}"#),
        named(r#""wx": "01", "wy": "02""#),
        named(r#""gx": 1, "gy": 2, "gz": 2"#),
        r#"{"crv": "secp256k1", "x": "AQ", "y": "Ag"}"#.into(),
        "curve: secp256k1\npub: 040102\n".into(),
        "p = 2^256-2^32-977\na = 0\nb = 7\npubkey = 040102\npubkey = 040103\n".into(),
    ] {
        let facts = facts(input.clone());
        assert!(has(&facts, "unread-base-point") && facts["fit"].is_null(), "{input}");
    }
    for rest in [r#""subgroup": {"order": 5}"#, r#""generators": []"#, r#""pub": 2019, "Px": 1"#] {
        assert_eq!(facts(named(rest))["fit"], true, "{rest}");
    }
}

/// By PARI, secp256k1 has a point with x = 1 and none with x = 5.
#[test]
fn openssls_text_is_dropped_only_if_the_block_below_it_says_as_much() {
    let verdicts = |x: &str, parameters: &str| -> Vec<Value> {
        let point = format!("03:{}{x}", "00:".repeat(31));
        let text = format!("Public-Key: (256 bit)\npub:\n    {point}\nASN1 OID: secp256k1\n");
        let block =
            format!("-----BEGIN EC PARAMETERS-----\n{parameters}\n-----END EC PARAMETERS-----\n");
        let run = feed("inspect --effort 0 --format json", text + &block);
        run.objects().iter().map(|facts| facts["fit"].clone()).collect()
    };
    let secp256k1 = "BgUrgQQACg==";
    let secp112r1 = "BgUrgQQABg==";
    assert_eq!(verdicts("01", secp256k1), [true]);
    assert_eq!(verdicts("05", secp256k1), [false]);
    assert_eq!(verdicts("01", secp112r1), [true, false]);
}

#[test]
fn the_subgroup_of_a_pairing_is_found_with_no_factoring() {
    let g2 =
        facts(format!(r#"{{"p": "{BLS12_381_P}", "modulus": "u^2+1", "a": 0, "b": "4*u+4"}}"#));
    assert_eq!(g2["subgroup"]["order"], BLS12_381_R);
    assert_eq!((&g2["subgroup"]["embedding_degree"], &g2["fit"]), (&"6".into(), &Value::Null));
    assert!(schoof("inspect BW6-761 --effort 0").ok().contains("FIT ONLY FOR PAIRINGS"));
}

/// Over F_p², the order is p(p + 2), and the trace is no longer 1.
#[test]
fn an_anomalous_curve_is_no_better_over_an_extension() {
    let curve = schoof("generate --anomalous --bits 256 --format json").objects().remove(0);
    let [p, a, b, generator] = ["p", "a", "b", "generator"].map(|key| &curve[key]);
    let facts = facts(format!(
        r#"{{"p": {p}, "a": {a}, "b": {b}, "generator": {generator}, "degree": 2}}"#
    ));
    assert!(has(&facts, "anomalous") && facts["anomalous"] == false && facts["fit"] == false);
}

/// MNT4-298 embeds in F_p⁴. Over F_p³ its embedding degree is still 4, but the pairing stays in that small field.
#[test]
fn a_pairing_is_judged_by_the_least_field_that_it_lies_in() {
    assert_eq!(json("inspect MNT4-298 --degree 3 --effort 0")["fit"], false);
}

/// libsecp256k1 has these two.
#[test]
fn the_glv_constants_are_the_published_ones() {
    let decimal =
        |hex: &str| num_bigint::BigUint::parse_bytes(hex.as_bytes(), 16).unwrap().to_string();
    let constants = &json("inspect secp256k1 --effort 0")["endomorphism"];
    assert_eq!(
        constants["beta"],
        decimal("7ae96a2b657c07106e64479eac3434e99cf0497512f58995c1396c28719501ee")
    );
    assert_eq!(
        constants["lambda"],
        decimal("5363ad4cc05c30e0a5261c028812645a122e22ea20816678df02967c1b23bd72")
    );
    // Over F_101 there is no cube root of unity.
    for curve in ["97 2 3", "101 0 1"] {
        assert!(json(&format!("inspect {curve}"))["endomorphism"].is_null(), "{curve}");
    }
}

#[test]
fn a_singular_cubic_is_told_its_kind_and_its_points() {
    // The numbers are by enumeration.
    for (curve, words) in [
        ("--p 7 --ainvs 0,0,0,0,0", "cusp, and 7 "),
        ("--p 7 --ainvs 0,1,0,0,0", "node, and 6 "),
        ("--p 7 --ainvs 0,3,0,0,0", "node, and 8 "),
        ("--q 49 --ainvs 0,3,0,0,0", "node, and 48 "),
        ("--p 3 --ainvs 0,2,0,0,0", "node, and 4 "),
        ("--p 2 --ainvs 1,0,0,0,0", "node, and 1 "),
        ("--p 2 --ainvs 1,1,0,0,0", "node, and 3 "),
    ] {
        assert!(refusal(&format!("count {curve}"), 2).contains(words), "{curve}");
    }
}

/// More effort only adds factors, so it decides them too.
#[test]
#[ignore = "takes a minute"]
fn every_named_curve_gets_a_verdict_with_no_time_for_factoring() {
    for standard in schoof::input::standards() {
        let report = schoof(&format!("inspect {} --effort 0", standard.name())).ok();
        let has_fault =
            ["UNDECIDED", "unsound", "not the standard's"].map(|words| report.contains(words));
        assert_eq!(has_fault, [false; 3], "{report}");
    }
}

/// The curve has j = 0, and so the discriminant −3.
#[test]
fn a_small_discriminant_is_named_though_the_order_is_not_factored() {
    let facts = json("inspect --p 2^256-2^32-977 --ainvs 0,0,1,0,7 --effort 0");
    assert!(has(&facts, "order-unfactored") && has(&facts, "small-discriminant"));
}

#[test]
fn a_subgroup_of_order_two_does_not_make_a_curve_for_pairings() {
    let facts = facts(r#"{"curve": "Curve25519", "gx": 0, "gy": 0}"#);
    assert!(has(&facts, "small-subgroup") && !has(&facts, "small-embedding-degree"));
    assert_eq!(facts["fit"], false);
}

/// OpenSSL wrote these keys. Over the binary field, the first byte goes by y/x and not by y.
#[test]
fn a_hybrid_key_is_bad_if_its_first_byte_does_not_agree_with_it() {
    const P_256: &str = "3059301306072a8648ce3d020106082a8648ce3d030107034200";
    const K_163: &str = "3040301006072a8648ce3d020106052b81040001032c00";
    for (start, right_mark, coordinates) in [
        (
            P_256,
            "07",
            "6f02af2abcf1d7c28c31b7dca5be140f2ab8de170b5e05fbdbc036728f60adacd920044f6f52e051f6178b25919a4372e4121831080897ec0d86717629c438eb",
        ),
        (
            K_163,
            "07",
            "030ee484fa7843f9512a9cfeea30800e17b73896f900538db3cb9d1ed73be5b1bfa7010af718ea361814",
        ),
        (
            K_163,
            "06",
            "0197da63e8332d4d07227b2d2e40b577572166118f054b73462799db472597e6c75eaedbe8f6cb4ab683",
        ),
    ] {
        for mark in ["06", "07"] {
            let facts = facts(bytes(&format!("{start}{mark}{coordinates}")));
            assert_eq!(has(&facts, "bad-public-key"), mark != right_mark, "{mark}{coordinates}");
        }
    }
}

/// The y of secp256k1's base point is even. On K-163, (0, 1) has order 2, and the bit of a point with x = 0 is 0.
#[test]
fn a_hybrid_base_point_is_bad_if_its_first_byte_does_not_agree_with_it() {
    let standard = "79be667ef9dcbbac55a06295ce870b07029bfcdb2dce28d959f2815b16f81798483ada7726a3c4655da4fbfc0e1108a8fd17b448a68554199c47d08ffb10d4b8";
    for (curve, coordinates) in [("secp256k1", standard), ("K-163", &format!("{:084}", 1))] {
        for (mark, is_bad) in [("06", false), ("07", true)] {
            let facts =
                facts(format!(r#"{{"curve": "{curve}", "generator": "{mark}{coordinates}"}}"#));
            assert_eq!(has(&facts, "bad-base-point"), is_bad, "{curve} {mark}");
        }
    }
}

#[test]
fn pem_warns_of_a_base_point_or_an_order_that_it_does_not_keep() {
    for (input, words) in [
        (r#"{"curve": "secp256k1", "gx": 1, "gy": 1}"#, "not on the curve"),
        (r#"{"curve": "Curve25519", "gx": 0, "gy": 0}"#, "does not generate"),
        (r#"{"curve": "secp256k1", "gx": 9, "gy": "1/0"}"#, "cannot be read"),
        (r#"{"p": 97, "a": 2, "b": 3, "order": 101}"#, "claim is wrong"),
        // By PARI, this point has the order 5, on a curve of 30 points.
        (
            r#"{"p": 2, "modulus": "z^5+z^2+1", "ainvs": [1, 0, 1, "z", 1], "gx": "z^4+z", "gy": "z^2"}"#,
            "not carried over",
        ),
    ] {
        let run = feed("inspect --format pem", input);
        assert!(run.err.contains(words), "{run:?}");
        assert!(run.ok().starts_with("-----BEGIN EC PARAMETERS"));
    }
    for input in
        ["secp256k1", "97 2 3", r#"{"p": 97, "a": 2, "b": 3, "gx": 3, "gy": 6, "order": 5}"#]
    {
        assert_eq!(feed("inspect --format pem", input).err, "", "{input}");
    }
}

#[test]
fn a_value_that_cannot_be_a_point_leaves_the_verdict_alone() {
    for more in [r#""publicKey": 33"#, r#""public_key": true"#, r#""generators": 1"#] {
        assert_eq!(facts(format!(r#"{{"curve": "secp256k1", {more}}}"#))["fit"], true, "{more}");
    }
}
