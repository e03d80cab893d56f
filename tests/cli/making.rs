//! `schoof generate`.

use crate::*;

#[test]
fn the_seed_of_p256_gives_p256() {
    let made = json(
        "generate --p 2^256-2^224+2^192+2^96-1 --seed c49d360886e704936a6678e1139d26b7819f7e90",
    );
    assert_eq!(
        made["b"],
        "41058363725152142129326129780047268409114441015993725554835256314039467401291"
    );
    assert_eq!(
        made["order"],
        "115792089210356248762697446949407573529996955224135760342422259061068512044369"
    );
}

#[test]
fn a_seed_gives_one_curve_on_any_threads_and_so_does_the_seed_that_worked() {
    let made = json("generate --bits 96 --seed 01 --threads 1");
    for again in ["01 --threads 3".into(), made["seed"].to_string().replace('"', "")] {
        let again = json(&format!("generate --bits 96 --seed {again}"));
        for key in ["p", "b", "seed", "generator", "order"] {
            assert_eq!(again[key], made[key]);
        }
    }
}

#[test]
fn verify_accepts_whatever_is_printed() {
    for goal in ["--bits 64", "--bits 48 --cofactor 4 --twist", "--p 1000033 --a 5 --cofactor 3"] {
        for format in ["text", "json", "csv", "pem"] {
            let printed = schoof(&format!("generate {goal} --seed 02 --format {format}")).ok();
            let verdict = feed("verify --format json", printed.as_str()).objects().remove(0);
            assert_eq!([&verdict["holds"], &verdict["seed_holds"]], [true, true], "{printed}");
        }
    }
}

#[test]
fn without_a_seed_each_curve_is_new() {
    assert_ne!(json("generate --bits 64")["p"], json("generate --bits 64")["p"]);
}

#[test]
fn the_end_of_the_time_names_the_seed_to_go_on_with() {
    assert!(refusal("generate --bits 521 --twist --seed 01 --timeout 200ms", 3).contains("--seed"));
}

#[test]
fn what_cannot_be_made_is_refused_at_once() {
    refusal("generate --bits 64 --a 0", 1);
    refusal("generate --bits 16 --cofactor 2^20", 1);
    for arguments in [
        "--bits 5",
        "--p 1000001",
        "--bits 64 --seed xyz",
        "--bits 64 --cofactor 0",
        "--bits 64 --p 1000003",
    ] {
        refusal(&format!("generate {arguments}"), 2);
    }
}
