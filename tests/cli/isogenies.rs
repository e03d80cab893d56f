//! `isogenies`.

use crate::*;

/// RFC 9380, sections 8.7 and 8.8.1, hashes through these.
#[test]
fn the_curves_that_hashing_uses_are_among_the_images() {
    let cases = [
        (
            "secp256k1 --ell 3",
            4,
            "0x3f8731abdd661adca08a5558f0f5d272e953d363cb6f0e5d405447c01a444533",
        ),
        (
            "BLS12-381 --ell 11",
            12,
            "0x144698a3b8e9433d693a02c96d4982b0ea985383ee66a8d8e8981aefd881ac98936f8da0e0f97f5cf428082d584c1d",
        ),
    ];
    for (arguments, count, a) in cases {
        let a = num_bigint::BigUint::parse_bytes(&a.as_bytes()[2..], 16).unwrap().to_string();
        let isogenies = schoof(&format!("isogenies {arguments} --format json")).objects();
        assert_eq!(isogenies.len(), count);
        assert!(isogenies.iter().any(|isogeny| isogeny["a"] == a), "{arguments}");
    }
}

#[test]
fn the_output_is_a_batch_of_curves_with_the_same_order_and_no_claim() {
    for curve in [
        "97 2 3",
        "--p 7 --modulus z^2+1 --a z --b 1",
        "--q 49 --a 1 --b 1",
        "--p 1009 --form montgomery --a 6",
    ] {
        let order = json(&format!("count {curve}"))["order"].clone();
        for format in ["json", "csv"] {
            let images =
                schoof(&format!("isogenies {curve} --ell 2,3,5,11,13 --format {format}")).ok();
            let run = feed("inspect --format json", images);
            assert_eq!((run.code, &*run.err), (0, ""));
            assert!(
                run.objects().len() > 1
                    && run.objects().iter().all(|image| image["order"] == order),
                "{curve}"
            );
        }
    }
}

#[test]
fn no_isogeny_is_exit_code_1_and_a_case_out_of_reach_is_named() {
    refusal("isogenies 7 3 1 --ell 11", 1);
    for (arguments, words) in [
        ("B-163 --ell 3", "p > 3"),
        ("97 2 3 --ell 2,97", "degree 97"),
        ("97 2 3 --ell 9", "not prime"),
        ("7 3 1 --ell 1999", "too large"),
    ] {
        assert!(refusal(&format!("isogenies {arguments}"), 2).contains(words), "{arguments}");
    }
}
