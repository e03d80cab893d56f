//! `--q`, towers, and `search --for`. The expected values are PARI's.

use crate::*;

#[test]
fn a_generator_of_a_field_given_by_its_size_is_a_root_of_conways_polynomial() {
    let answer = json("count --q 3^5 --ainvs 0,z,0,0,1");
    assert_eq!([&answer["modulus"], &answer["order"]], ["z^5+2*z+1", "248"]);
}

#[test]
fn coefficients_in_the_prime_field_need_no_modulus() {
    assert_eq!(
        schoof("count --q 3^97 --a 1 --b 2").ok(),
        "19088056323407827075424486287615602692670648964"
    );
}

#[test]
fn a_tower_is_the_field_that_its_steps_flatten_to() {
    assert_eq!(schoof("count --p 7 --modulus u^2+1 --modulus v^2-(u+2) --a v --b u").ok(), "2426");
    let record = r#"{"p": 7, "modulus": ["u^2+1", "v^2-(u+2)"], "a": "v", "b": "u"}"#;
    assert_eq!(feed("count", record).ok(), "2426");
}

#[test]
fn what_is_no_field_is_refused_with_the_reason() {
    assert!(refusal("count --q 12 --a 1 --b 1", 2).contains("a prime or a power of one"));
    assert!(
        refusal("count --p 7 --modulus u^2+1 --modulus v^2-u --a v --b 1", 2).contains("reducible")
    );
    assert!(refusal("count --q 2^1000 --a z --b 1", 2).contains("--modulus"));
}

fn values(arguments: &str, letter: &str) -> Vec<Value> {
    let found = schoof(&format!("search {arguments} --for {letter} --all --format json")).objects();
    found.iter().map(|curve| curve[letter].clone()).collect()
}

#[test]
fn a_letter_is_walked_in_a_coefficient_over_an_extension() {
    assert_eq!(values("--p 101 --modulus z^2+2 --a z --b k --to 30", "k"), ["24"]);
}

#[test]
fn a_letter_is_walked_in_the_prime() {
    let family = "--p 36*u^4+36*u^3+24*u^2+6*u+1 --a 0 --b 2 --to 300";
    assert_eq!(values(family, "u"), ["7", "202", "238"]);
}

#[test]
fn the_coordinates_take_other_letters_if_the_field_has_x_or_y() {
    for letter in ["x", "y"] {
        let curve = format!("--p 7 --modulus {letter}^2+1 --a {letter} --b 1");
        // ψ₃ = 3x⁴ + 6ax² + 12bx − a²
        let steps = schoof(&format!("count {curve} -vv --ell 3")).ok();
        assert!(steps.contains(&format!("3u^4 + (6*{letter})u^2 + 5u + 1")), "{steps}");
        assert!(steps.contains("(1)v)"), "{steps}");
        let isogeny = schoof(&format!("isogenies {curve} --ell 3")).ok();
        let ending = format!("v² = u³ + (5*{letter}+1)u + 1  kernel u + 5*{letter}");
        assert!(isogeny.ends_with(&ending), "{isogeny}");
    }
}
