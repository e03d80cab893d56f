//! `generate --order` and `--anomalous`, and `search --divisor`.

use crate::*;

const SECP256K1_P: &str =
    "115792089237316195423570985008687907853269984665640564039457584007908834671663";
const SECP256K1_N: &str =
    "115792089237316195423570985008687907852837564279074904382605163141518161494337";

#[test]
fn the_other_half_of_secp256k1s_cycle_has_its_equation_and_no_warning() {
    let run = schoof(&format!("generate --order {SECP256K1_P} --p {SECP256K1_N} --format json"));
    let made = &run.objects()[0];
    assert_eq!([&made["a"], &made["b"], &made["cm_discriminant"]], ["0", "7", "-3"]);
    assert_eq!(run.err, "");
}

#[test]
fn verify_accepts_each_format() {
    let cases = [
        "--order 2^61-1 --cofactor 12",
        "--order 3 --cofactor 3 --p 7",
        "--anomalous --bits 80 --seed 07",
    ];
    let no_pem = ["--order 5 --p 2", "--order 5 --p 3", "--order 1", "--order 10^12 --cofactor 3"];
    for (flags, format) in cases
        .iter()
        .chain(&no_pem)
        .flat_map(|flags| ["text", "json", "csv", "pem"].map(|format| (flags, format)))
    {
        let arguments = format!("generate {flags} --format {format}");
        if format == "pem" && no_pem.contains(flags) {
            assert!(refusal(&arguments, 2).contains("EC parameters need"));
            continue;
        }
        let run = schoof(&arguments);
        assert!(run.err.contains("NOT FIT"), "{run:?}");
        assert!(feed("verify", run.ok()).ok().starts_with("right"), "{arguments}");
    }
}

#[test]
fn the_curve_depends_on_neither_threads_nor_the_back_end() {
    for flags in ["--order 268435399 --p 268435459", "--order 2^107-1"] {
        let expected = schoof(&format!("generate {flags} --threads 1")).ok();
        for backend in backends() {
            let mut command = command(&format!("generate {flags} --threads 5"));
            command.env("SCHOOF_BACKEND", backend);
            assert_eq!(Run::of(command, "").ok(), expected);
        }
    }
}

#[test]
fn what_cannot_be_made_is_refused_with_its_reason() {
    assert!(refusal("generate --order 946 --p 1009", 1).contains("from 947 to 1073"));
    assert!(refusal("generate --order 2^127+12345 --p 2^127-1", 2).contains("leave out --p"));
    assert!(refusal("generate --order (2^127-1)*(2^107-1) --timeout 200ms", 3).contains("stopped"));
    for flags in [
        "--order 0",
        "--order 7 --p 9",
        "--order 89 --seed 01",
        "--anomalous --p 1009 --seed 01",
        "--anomalous --bits 2",
    ] {
        refusal(&format!("generate {flags}"), 2);
    }
}

#[test]
fn a_search_for_a_divisor_finds_just_the_multiples() {
    for (p, divisor, twist) in [
        (1009, 16, false),
        (1009, 24, false),
        (1009, 35, false),
        (1019, 8, true),
        (1019, 5, true),
        (1009, 1, false),
    ] {
        let flags = format!(
            "search --p {p} --a -3 --to 400 --all --divisor {divisor}{}",
            if twist { " --twist" } else { "" }
        );
        let fits = |order: &u64| {
            order.is_multiple_of(divisor) && (!twist || (2 * p + 2 - order).is_multiple_of(divisor))
        };
        let expected: Vec<_> = (1..=400)
            .filter_map(|b| {
                Some(format!("b = {b}  order = {}", enumerate(p, p - 3, b).filter(fits)?))
            })
            .collect();
        assert_eq!(schoof(&flags).ok(), expected.join("\n"), "{flags}");
    }
    assert!(refusal("search --p 1009 --a -3 --divisor 8 --twist", 1).contains("2q + 2"));
    assert!(refusal("search --p 1009 --a -3 --divisor 600", 1).contains("Hasse"));
}

/// Here the shortcuts are all in use: halving, rows for single primes, and the lowest digits of a lift.
#[test]
fn over_larger_fields_a_search_for_a_divisor_agrees_with_plain_counts() {
    let families = [
        ("--p 2^107-1 --a 2", 8),
        ("--p 2^107-1 --a 2", 11),
        ("--p 2^107-1 --form montgomery", 32),
        ("--p 3 --modulus z^13+2z+1 --ainvs 0,z^k+1,0,0,z --for k", 18),
        ("--p 1000003 --modulus z^2+1 --a z", 4),
    ];
    for (family, divisor) in families {
        let orders = |divisor: u128| -> Vec<u128> {
            let found =
                schoof(&format!("search {family} --to 60 --all --divisor {divisor} --format json"))
                    .objects();
            found.iter().map(|curve| curve["order"].as_str().unwrap().parse().unwrap()).collect()
        };
        let expected: Vec<u128> =
            orders(1).into_iter().filter(|order| order.is_multiple_of(divisor)).collect();
        assert!(!expected.is_empty(), "{family}");
        assert_eq!(orders(divisor), expected, "{family}");
    }
}
