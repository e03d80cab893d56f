//! `schoof count` on one curve.

use crate::*;
use num_bigint::BigUint;
use serde_json::json;

const P256: &str = "ffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551";

fn decimal(hex: &str, cofactor: u8) -> String {
    (BigUint::parse_bytes(hex.as_bytes(), 16).unwrap() * cofactor).to_string()
}

#[test]
fn standard_curves_have_their_published_orders() {
    for (name, order, cofactor) in [
        ("P-256", P256, 1),
        ("secp256k1", "fffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141", 1),
        ("brainpoolP256r1", "a9fb57dba1eea9bc3e660a909d838d718c397aa3b561a6f7901e0e82974856a7", 1),
        ("Curve25519", "1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed", 8),
        ("Ed25519", "1000000000000000000000000000000014def9dea2f79cd65812631a5cf5d3ed", 8),
        ("BN254", "30644e72e131a029b85045b68181585d2833e84879b9709143e1f593f0000001", 1),
        ("K-163", "4000000000000000000020108a2e0cc0d99f8a5ef", 2),
        ("B-163", "40000000000000000000292fe77e70c12a4234c33", 2),
    ] {
        assert_eq!(
            schoof(&format!("count --curve {name}")).ok(),
            decimal(order, cofactor),
            "{name}"
        );
    }
}

#[test]
#[ignore = "takes ten seconds or more"]
fn schoofs_algorithm_counts_p256() {
    assert_eq!(schoof("count --curve P-256 --algorithm schoof").ok(), decimal(P256, 1));
}

#[test]
fn every_back_end_and_thread_count_gives_the_same_order() {
    for backend in backends() {
        for options in ["--threads 1", "--threads 3"] {
            let mut count = command(&format!("count --curve secp128r1 {options}"));
            count.env("SCHOOF_BACKEND", backend);
            assert_eq!(Run::of(count, "").ok(), decimal("fffffffe0000000075a30d1b9038a115", 1));
        }
    }
    let mut unknown = command("count --p 97 --a 2 --b 3");
    unknown.env("SCHOOF_BACKEND", "mmx");
    assert_eq!(Run::of(unknown, "").code, 2);
}

#[test]
fn json_has_the_rows_and_the_base_field() {
    // t = −2 over F_97, so t² − 2q = −190 over its square.
    let answer = json("count --p 97 --a 2 --b 3 --degree 2 -v");
    let keys = ["p", "q", "order", "trace", "algorithm", "base_q", "base_trace"];
    assert_eq!(
        keys.map(|key| answer[key].as_str().unwrap()),
        ["97", "9409", "9600", "-190", "schoof", "97", "-2"]
    );
    assert_eq!(
        answer["residues"][3],
        json!({"l": 7, "modulus": 7, "t": [5], "method": "schoof", "degree": 24, "split": false})
    );
}

#[test]
fn ell_gives_residues_and_no_order() {
    let trace: BigUint = "89188191154553853111372247798585809583".parse().unwrap();
    let answer = json("count --curve P-256 --ell 11,2,7");
    assert!(answer.get("order").is_none());
    assert_eq!(schoof("count --p 97 --a 2 --b 3 --ell 97,5").ok(), "t = 3 mod 5; t = 95 mod 97");
    for (row, l) in answer["residues"].as_array().unwrap().iter().zip([2u32, 7, 11]) {
        assert_eq!(row["t"].to_string(), format!("[{}]", &trace % l));
    }
}

#[test]
fn a_supersingular_curve_without_small_cm_gets_the_closed_form() {
    // j = 1728 is supersingular for p ≡ 3 mod 4, and so is every curve isogenous to it: this one
    // is its image under an isogeny of degree 32. Over F_p² its order is (p + 1)².
    let over_the_square = json(
        "count --p 2^89-1 --modulus z^2+1 --a 131249887918302189212756727*z+532401215345069657653976979 --b 574001713735621269764507980*z+413041889622906718103888485",
    );
    assert_eq!(over_the_square["order"], (BigUint::from(1u8) << 178u8).to_string());
    assert_eq!(over_the_square["algorithm"], "supersingular");
    let prime = json(
        "count --p 320610986810833407590002934594054262811 --a 86829125532067878324951655557434910980 --b 107641426128880911690739554529946024635",
    );
    assert_eq!([&prime["trace"], &prime["algorithm"]], ["0", "supersingular"]);
}

/// A few isogenies away from j = 1728, over the primes of CSIDH-512 and SIKEp434.
#[test]
fn supersingular_curves_over_smooth_primes_get_the_closed_form() {
    let csidh = json(
        "count --p 5326738796327623094747867617954605554069371494832722337612446642054009560026576537626892113026381253624626941643949444792662881241621373288942880288065659 --a 4915189008504918504850541061597177702651821360687497149180123178402710939695383796245954413148408263303343980462144607492402116756440196221348578226271453 --b 4270628504246850636671936279699027191216403308802475415934109296317894245938765561033854326240939860160771119780477349281788585325180985802338571868479131",
    );
    assert_eq!([&csidh["trace"], &csidh["algorithm"]], ["0", "supersingular"]);
    let sike = json(
        "count --p 2^216*3^137-1 --modulus z^2+1 --a 5581905065502849843948548182149577424300130745283260479337736253262550806444725670141854960259627509009702250538278099897842021937*z+19188636584810107776636611036624015617584905834685849431143890765459870417854953894682386895411439975424500138094400619139767228875 --b 17989846526580238865922247020184847834031764180309676269058135583122218946890395028145083357857625863325770152746940129497079457070*z+9681463755715737383155510501471079713024599318375489915325407557773948052752607161223736486798897173530039192389431781971841278488",
    );
    assert_eq!(sike["order"], (BigUint::from(3u8).pow(274) << 432u16).to_string());
    assert_eq!(sike["algorithm"], "supersingular");
}

#[test]
fn a_closed_form_says_so_and_makes_up_no_rows() {
    assert!(schoof("count --curve secp256k1 -v").ok().contains("--algorithm schoof"));
    assert_eq!(json("count --curve secp256k1 -v")["residues"], json!([]));
}

#[test]
fn bad_usage_exits_2_with_two_lines_at_most() {
    for (arguments, cause) in [
        ("count --p 91 --a 2 --b 3", "not prime"),
        ("count --p 97 --a 2", "--b"),
        ("count --p 97 --a 2 --b 3 --threads 0", "--threads"),
        ("count --p 97 --a 2 --b 3 --timeout soon", "90s"),
        ("count --p 97 --a 2 --b 3 --algoritm sea", "--algorithm"),
        ("count --p 97 --a 2 --b 3 --ell 9", "not prime"),
        ("count --p 97 --a 2 --b 3 extra", "extra"),
        ("count --curve P-256 --algorithm naive", "hours"),
        ("count --curve P-256 --algorithm bsgs", "hours"),
        ("count --curve P-256 --algorithm p-adic", "characteristic"),
        ("count --curve B-163 --algorithm sea", "p-adic"),
        ("count no-such-file", "no-such-file"),
    ] {
        let run = schoof(arguments);
        assert!(
            run.code == 2
                && run.out.is_empty()
                && run.err.contains(cause)
                && run.err.lines().count() <= 2,
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn running_out_of_time_exits_3_with_no_number() {
    let run = schoof("count --curve P-521 --algorithm schoof --timeout 50ms");
    assert_eq!((run.code, run.out.as_str()), (3, ""));
}

#[test]
fn a_private_key_in_an_argument_is_not_echoed() {
    let mut count = command("count");
    count.args(["-----BEGIN PRIVATE KEY-----\nSECRET\n-----END PRIVATE KEY-----"]);
    let run = Run::of(count, "");
    assert!(run.code == 2 && !run.err.contains("SECRET"), "{run:?}");
}

#[test]
fn completions_and_the_manual_name_the_flags() {
    assert!(schoof("completions bash").ok().contains("--twist-cofactor"));
    let manual = schoof("man").ok();
    assert!(manual.contains(".TH schoof") && manual.contains("effort"));
}

#[test]
fn the_row_for_the_characteristic_names_the_hasse_invariant() {
    let answer = json("count 97 2 3 --ell 97");
    assert_eq!(answer["algorithm"], "hasse");
    assert_eq!(
        answer["residues"],
        json!([{"l": 97, "modulus": 97, "t": [95], "method": "hasse", "degree": 144, "split": false}])
    );
}

#[test]
fn the_table_of_sea_has_one_row_for_each_prime_in_order() {
    let table = schoof("count P-192 -v").ok();
    let primes: Vec<u64> =
        table.lines().filter_map(|line| line.split_whitespace().next()?.parse().ok()).collect();
    assert!(primes.len() > 10 && primes.is_sorted_by(|a, b| a < b), "{table}");
}

#[test]
fn arguments_that_are_no_files_are_a_curve() {
    for arguments in [
        "97 2 3",
        "97 -95 3",
        "-p 97 -a 2 -b 3",
        "y^2 = x^3 + 2x + 3 --p 97",
        "p=97 a=2 b=3",
        "--p 97 2 3",
    ] {
        assert_eq!(schoof(&format!("count {arguments}")).ok(), "100");
    }
    let run = schoof("count 97 2");
    assert!(
        run.code == 2 && run.err.contains("no file") && run.err.contains("2 values"),
        "{run:?}"
    );
}
