//! Properties of every reader, and a seeded mutation fuzzer over them and the expression parser.

use super::tests::{EXPLICIT, SPELLINGS, armoured, utf16};
use super::*;
use crate::curve::Curve;
use crate::input::Key;
use crate::testing::seeded;
use fastrand::Rng;
use proptest::prelude::*;
use std::time::{Duration, Instant};

/// The inputs that mutations start from: some of every kind.
fn samples() -> Vec<Vec<u8>> {
    let others = [
        "name;p;a;b\n\"x;y\";97;\"2\";3\r\n#1;101;2;3\r",
        "[{\"p\":97,\"ainvs\":[2,\"3\"]},{\"field\":{\"m\":4,\"e1\":1},\"a\":1,\"b\":\"0x3\"}]",
        "p = 2^7-1\nF.<i> = GF(p^2, modulus=x^2+1)\nE = EllipticCurve(F, [i, 4(i+1)])\nG = E(1, 2)\nn = 5\nh = 2\n",
        "0x7,0x1,0x0,0x0,0x1,0x1b,0x2,0x3,0x37,0x2\n11 a 1 [0,-1,1,-10,-20] 0 5\nP-192 12345\n",
        "def f(k, *r):\n  global b\n  for b in [k]: c[0] += pow(b, 2, p)\n  return EllipticCurve(K, [K.gen(), K.fetch_int(k)])\nK = GF(7).extension(2)\nE = f(9)\n",
        "f(x) = {my(b = 2); if(x, b++, for(i = 1, 2, b--))};\nE = ellinit([1, 2] * Mod(1, nextprime(9))); \\\\ end\n",
        "K<z> := ext<GF(7) | 2>; f := function(x) if x then b +:= 1; else return 2; end if; end function;\nE := EllipticCurve([K | z, 1]);",
        "```py\nsage: p = 97\n```\nconst a = 2n;\nfunction f(b) {\n if (b) { a++; } else a = 1;\n}\nlet b = 3;\n",
        "from sage.all import *\n@d\nclass C(B):\n  def f(s, k=[1]): yield f'{k!r:>{w}}'\nmatch c:\n  case [b, *_] if b: del p\nR.<x> = GF(7)[]\nEs = [EllipticCurve(GF(7^2, 'i', x^2+1), j=j) for j in (1..3)]\n",
        "v = [x^2 | x <- [1..3], x > 1]; g = ffgen(ffinit(3, 2), 'g);\nh(~w, k = 2) = local(b); w[k]++;\nE = ellinit(ellfromj(g^0), g); apply(t -> t', v)\n",
        "S := [* x : x in [1..9 by 2] | exists(t){y : y in {@ x @}} *] where n is 3; case n: when 1: b := &+S; end case;\nE := BaseExtend(EllipticCurve([GF(7)!1, 1]), 2);",
        "x,[y]:22 ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAAQE= z\n{\"kty\":\"EC\",\"crv\":\"P-192\",\"x\":\"AA\",\"y\":\"AQ\"}\n",
        "{\"cells\":[{\"cell_type\":\"code\",\"source\":[\"E_23(1, 4)\"]}]}",
        "(1<<7)-1, \\frac{1}{2}·3², 1e3 % 7\n",
    ];
    let texts = SPELLINGS.iter().chain(&others).map(|text| text.as_bytes().to_vec());
    let encoded = [
        armoured("EC PARAMETERS", EXPLICIT).into_bytes(),
        EXPLICIT.to_vec(),
        utf16("p,a,b\n97,2,3\n", u16::to_le_bytes),
    ];
    texts.chain(encoded).collect()
}

/// A sample with one to five random edits. Each inserts a piece, or puts it in the place of a few bytes.
fn mutated(samples: &[Vec<u8>], rng: &mut Rng) -> Vec<u8> {
    const PIECES: [&str; 30] = [
        "\n", "\r", " ", ",", ";", "\"", "'", "(", ")", "[", "]", "{", "}", ":", "=", "^", "0x",
        "-", "#", "\\", "é", "²", "p", "a", "x", "y^2", "99999", "GF(", " mod ", "\u{feff}",
    ];
    let mut bytes = samples[rng.usize(..samples.len())].clone();
    for _ in 0..rng.usize(1..6) {
        let at = rng.usize(..=bytes.len());
        let other = &samples[rng.usize(..samples.len())];
        let end = bytes.len().min(at + rng.usize(..12));
        let from = rng.usize(..other.len());
        let piece = match rng.u8(..6) {
            // A random byte, nothing, a stretch of another sample, some bytes repeated, or one of `PIECES`.
            0 => vec![rng.u8(..)],
            1 => Vec::new(),
            2 => other[from..other.len().min(from + rng.usize(..60))].to_vec(),
            3 => bytes[at..end].repeat(if rng.u8(..50) == 0 { 3000 } else { 3 }),
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        let replaced = if rng.bool() { at..at } else { at..end };
        bytes.splice(replaced, piece);
    }
    bytes
}

fn random_flags(rng: &mut Rng) -> Description {
    match rng.u8(..6) {
        0 => Description::new().with(Key::P, "97"),
        1 => Description::new().with(Key::P, "2").with(Key::Modulus, "z^7+z+1"),
        2 => Description::new().with_hex(true),
        _ => Description::new(),
    }
}

/// Gives the bytes in pieces of random sizes.
struct Trickle<'a> {
    bytes: &'a [u8],
    rng: Rng,
}

impl Read for Trickle<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        let most = out.len().min(self.rng.usize(1..6));
        self.bytes.read(&mut out[..most])
    }
}

/// Checks on mutated inputs that nothing panics or hangs, that the items are the same however the bytes arrive,
/// that they do not outnumber the bytes, and that each message is one line of bounded length.
fn fuzz(seed: u64, cases: usize) {
    let samples = samples();
    let rng = &mut Rng::with_seed(seed);
    let options = crate::Options { timeout: Some(Duration::from_millis(50)), ..Default::default() };
    let counter = crate::Counter::new();
    for _ in 0..cases {
        let bytes = mutated(&samples, rng);
        let flags = random_flags(rng);
        let claims = rng.bool();
        let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]).into_owned();
        let items = |input: Box<dyn Read + Send + '_>| -> Vec<Item> {
            let batch = Batch::new(input, &flags);
            if claims { batch.with_claims() } else { batch }.take(bytes.len() + 2).collect()
        };
        let rng_of_pieces = rng.fork();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let whole = items(Box::new(&bytes[..]));
            assert_eq!(whole, items(Box::new(Trickle { bytes: &bytes, rng: rng_of_pieces })));
            assert!(whole.len() <= bytes.len() + 1);
            for Item { line, entry } in whole.into_iter().take(20) {
                let error = match entry {
                    Entry::Curve(description) => description
                        .curve_for(&counter.job(&options))
                        .and_then(|_| description.claim())
                        .err(),
                    Entry::Bad(error) => Some(error),
                    Entry::Note(_) => None,
                };
                assert!(line <= bytes.len() as u64 + 1);
                assert!(error.is_none_or(|error| error.to_string().lines().count() == 1
                    && error.to_string().len() < 4000));
            }
        }));
        assert!(outcome.is_ok(), "{shown:?} with {flags:?}");
    }
}

#[test]
fn mutated_inputs_are_read_alike_in_any_pieces() {
    fuzz(1, 5000);
}

#[test]
#[ignore = "takes as many minutes as SCHOOF_MINUTES says, or five"]
fn mutated_inputs_are_read_alike_for_long() {
    let minutes = std::env::var("SCHOOF_MINUTES").map_or(5, |minutes| minutes.parse().unwrap());
    let start = Instant::now();
    let mut seeds = 2..;
    while start.elapsed().as_secs() < 60 * minutes {
        fuzz(seeds.next().unwrap(), 10_000);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    // On Linux, this line has the peak of the memory that the process has used.
    let peak = status.lines().find(|line| line.starts_with("VmHWM")).unwrap_or_default();
    println!("{} inputs; {peak}", (seeds.start - 2) * 10_000);
}

/// Each piece could make a careless parser recurse or loop. No such input may hang, crash or give a curve.
#[test]
fn long_inputs_of_one_repeated_piece_end() {
    let pieces = [
        "(",
        "[",
        "{",
        "{\"a\":",
        "\"",
        "a = a + a\n",
        "a=1,",
        "a = b = ",
        "x^2*",
        "GF(",
        "\\frac",
        "a = (\n",
        "> ",
        "ff:",
        "-----BEGIN ",
        "1,",
        "if a:\n",
        "f(x) = ",
        "def f(): g(a)\nf()\n",
        "E = E.twist(",
        "x := function(",
        "for i in ",
        "a.b[0]",
        "<a>=",
        "/* ' \" ",
        "f'{",
        "lambda: ",
        "my(a); ",
        "c = [c, c]\n",
        "for i in c:\n c = [1]\n",
        "```\n",
        "sage: ",
        "if (a) {\n",
    ];
    let starts = [
        "",
        "p = 97\na = 1\n",
        "y^2 = ",
        "import a\n",
        "a := 1;\n",
        "my(a)\n",
        "p,a,b\n",
        "EllipticCurve(",
    ];
    for (start, piece) in starts.iter().flat_map(|start| pieces.map(|piece| (start, piece))) {
        let input = start.to_string() + &piece.repeat(50_000 / piece.len());
        let flags = Description::new().with(Key::P, "97");
        let curves = Batch::new(input.as_bytes(), &flags)
            .filter(|item| matches!(&item.entry, Entry::Curve(found) if found.curve().is_ok()));
        assert_eq!(curves.count(), 0, "{start}{piece}");
    }
}

fn only_curve(text: &str) -> Result<Curve> {
    Batch::new(text.as_bytes(), &Description::new()).only()?.curve()
}

proptest! {
    #![proptest_config(seeded(300))]
    #[test]
    fn a_curve_written_in_any_kind_reads_back_the_same(
        p in prop::sample::select(vec![5i128, 97, 1009, 1_000_003, (1 << 61) - 1, i128::MAX]),
        a in any::<i64>(), b in any::<i64>(), small in 0..3,
    ) {
        let [a, b] = [a, b].map(|c| i128::from(c) % if small == 0 { 1000 } else { i128::MAX });
        let Ok(curve) = Curve::new(p, a, b) else { return Ok(()) };
        let [hex_a, hex_b] = [a, b].map(|c| format!("{:#x}", c.rem_euclid(p)));
        for text in [
            format!("{p} {a} {b}"),
            format!("{p:#x},{hex_a},{hex_b}"),
            format!("({p}, {a}, {b})"),
            format!("{p} [{a},{b}]"),
            format!("b;note;P;a\n{b};none;{p};{a}"),
            format!("{{\"p\":{p},\"a\":\"{a}\",\"b\":{b}}}"),
            format!("{{'curves': [{{'field': {{'p': {p:#x}}}, 'params': {{'a': {{'raw': '{hex_a}'}}, 'b': {b}}}}}]}}"),
            format!("y^2 = x^3 {a:+}x {b:+} (mod {p})"),
            format!("{b} + x**3 = y**2 - ({a})*x over GF({p})"),
            format!("EllipticCurve(GF({p}), [{a}, {b}])"),
            format!("ellinit([0, 0, 0, {a}, {b}], {p})"),
            format!("P: {p}\nA: {hex_a}\nB: {hex_b}"),
            format!("u = {a}\nprime = {p}; a = u\nb = {b} % prime\nprint(u)"),
        ] {
            prop_assert!(only_curve(&text).is_ok_and(|read| read.is_same(&curve)), "{}: {:?}", text, only_curve(&text));
        }
    }

    #[test]
    fn a_known_key_is_used_or_refused(
        (p, key, value) in prop::sample::select(vec![
            (1009, "form", "montgomery"), (1009, "shape", "montgomery"), (1009, "type", "mont"), (1009, "model", "Hessian"),
            (1009, "type", "montgomry"), (1009, "a1", "1"), (1009, "a2", "5"), (1009, "d", "5"), (1009, "degree", "2"),
            (1009, "q", "1018081"), (1009, "poly", "z^2+11"), (1009, "modulus", "z^2+11"), (1009, "field", "GF(1009^2)"),
            (1009, "equation", "y^2 = x^3 + a*x^2 + b"), (1009, "curve", "P-256"), (1009, "ainvs", "[1,2,3,4,5]"),
            (2, "m", "7"), (2, "n", "7"), (2, "n", "3"), (2, "poly", "z^7+z+1"), (2, "poly", "0x83"), (2, "f", "x^7+x+1"),
            (2, "q", "128"), (2, "basis", "normal"), (3, "m", "5"),
        ]),
        kind in 0..3, first: bool,
    ) {
        let mut pairs = [("p", p.to_string()), ("a", "1".into()), ("b", "1".into()), (key, value.into())];
        pairs.rotate_right(first.into());
        let row = |cell: fn(&(&str, String)) -> String, separator: &str| pairs.iter().map(cell).collect::<Vec<_>>().join(separator);
        // As JSON, as a table, or as assignments.
        let text = match kind {
            0 => format!("{{{}}}", row(|(key, value)| format!("\"{key}\":\"{value}\""), ",")),
            1 => row(|(key, _)| key.to_string(), ";") + "\n" + &row(|(_, value)| value.clone(), ";"),
            _ => row(|(key, value)| format!("{key} = {value}"), "\n"),
        };
        // Each extra key changes the curve or its field. To read the plain curve would be to ignore that key.
        let plain = Curve::new(p, 1, 1).unwrap();
        prop_assert!(!only_curve(&text).is_ok_and(|read| read.is_same(&plain) && read.q() == plain.q()), "{}", text);
    }
}
