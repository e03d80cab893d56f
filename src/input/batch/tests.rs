//! Files as people save them.

use super::*;
use crate::input::{Builder, Key};
use crate::testing::seeded;
use base64::prelude::{BASE64_STANDARD, Engine};
use proptest::prelude::*;

/// The order of each curve, the message of each error with its line, and "note" for each note.
fn read_with(bytes: &[u8], flags: &Description) -> Vec<String> {
    let outcome = |Item { line, entry }| match entry {
        Entry::Curve(description) => match Builder::default().build(&description) {
            Ok(subject) => {
                crate::count(&subject.curve, &Default::default()).unwrap().order().to_string()
            }
            Err(error) => format!("{line}: {error}"),
        },
        Entry::Bad(error) => format!("{line}: {error}"),
        Entry::Note(_) => "note".into(),
    };
    Batch::new(bytes, flags, false).map(outcome).collect()
}

fn read(text: impl AsRef<[u8]>) -> Vec<String> {
    read_with(text.as_ref(), &Description::default())
}

/// Whether each result is the order given, or an error that has the words given.
fn assert_reads(results: Vec<String>, expected: &[&str]) {
    let fits = |(result, expected): (&String, &&str)| {
        result == expected || expected.parse::<u64>().is_err() && result.contains(expected)
    };
    assert!(
        results.len() == expected.len() && results.iter().zip(expected).all(fits),
        "{results:?}"
    );
}

const TABLE: &str = "name,p,a,b\ncafé,97,2,3\nother,101,2,3\n";

/// y² = x³ + 2x + 3 over F_97, with the point (3, 6) of order 5.
const EXPLICIT: &[u8] = b"\x30\x24\x02\x01\x01\x30\x0c\x06\x07\x2a\x86\x48\xce\x3d\x01\x01\x02\x01\x61\x30\x06\x04\x01\x02\x04\x01\x03\x04\x03\x04\x03\x06\x02\x01\x05\x02\x01\x14";

fn armoured(label: &str, bytes: &[u8]) -> String {
    format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", BASE64_STANDARD.encode(bytes))
}

macro_rules! same_table {
    ($($name:ident: $bytes:expr,)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(read($bytes), ["100", "96"]);
        }
    )*};
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

same_table! {
    a_table_is_read: TABLE,
    a_byte_order_mark_changes_nothing: format!("\u{feff}{}", "p,a,b\n97,2,3\n101,2,3"),
    utf16_changes_nothing: utf16(&format!("\u{feff}{TABLE}"), u16::to_le_bytes),
    big_endian_utf16_changes_nothing: utf16(&format!("\u{feff}{TABLE}"), u16::to_be_bytes),
    utf16_with_no_mark_changes_nothing: utf16(TABLE, u16::to_le_bytes),
    a_windows_code_page_changes_nothing: encoding_rs::WINDOWS_1252.encode(TABLE).0,
    crlf_changes_nothing: TABLE.replace('\n', "\r\n"),
    bare_carriage_returns_change_nothing: TABLE.replace('\n', "\r"),
    semicolons_change_nothing: format!("sep=;\n{}", TABLE.replace(',', ";")),
    tabs_change_nothing: TABLE.replace(',', "\t"),
    quotes_change_nothing: "\"name\",\"p\",\"a\",\"b\"\n\"x, \"\"y\"\"\",\"97\",\"2\",\"3\"\n\"two\nlines\",\"0x6\n5\",2,3\n",
    title_rows_change_nothing: format!("This is a list of curves,,,\n2024 edition\n\n{TABLE}"),
    empty_rows_change_nothing: TABLE.replace('\n', "\n\n,,,\n"),
    reordered_and_upper_case_headers_change_nothing: "B, Notes , A, P\n3,x,2,97\n3,,2,101\n",
    a_repeated_header_changes_nothing: "p,a,b\n97,2,3\n\u{feff}b;a;p\n3;2;101\n",
    a_name_that_starts_with_a_hash_is_no_comment: "name,p,a,b\n#1,97,2,3\n# note, with, three, commas\n#2,101,2,3\n",
    plain_lines_take_any_separator: "# p a b\n97\t2  3 # one\n\n101, 2; 3\n",
    plain_lines_take_expressions_and_lists: "10^2 - 3, 2, 3\n101 [0, 0, 0, 2, 3]\n",
    json_lines_are_read: "{\"p\":97,\"a\":2,\"b\":\"3\",\"x\":[{}]}\n{\"P\":\"101\",\"ainvs\":[2,\"3\"]}\n",
    indented_json_objects_are_read: "{\n \"p\": 97,\n \"a\": 2, \"b\": 3\n}\n{\n \"p\": 101, \"a\": 2, \"b\": 3\n}\n",
    a_json_array_is_read: "[{\"name\":\"]},\\\"\",\"p\":97,\"a\":2,\"b\":3},\n {\"p\":101,\"a\":2,\"b\":3}]",
    the_output_of_ecgen_is_read: "[\n{\"field\":{\"p\":\"0x61\"},\"a\":\"0x02\",\"b\":\"0x03\",\"subgroups\":[{\"cofactor\":\"0x1\"}]},\n{\"field\":{\"p\":\"0x65\"},\"a\":\"0x02\",\"b\":\"0x03\"}\n]\n",
}

#[test]
fn a_bad_record_is_an_error_in_its_place() {
    assert_reads(
        read("97 2 3\n97 2\nno curve\n91 2 3\n97 1,009\n101 2 3"),
        &["100", "2: expected", "3: expected", "4: p", "5: expected", "96"],
    );
    assert_reads(
        read("p,a,b\n\"1,009\",2,3\n1,009,2,3\n1.15792E+77,2,3\nFFFFFFFB,2,3\n97,2\n\"97,2,3"),
        &["thousands", "4 cells", "spreadsheet", "hex", "b is missing", "never closed"],
    );
    assert_reads(
        read("{\"p\":97,\"a\":2\n{\"p\":97,\"a\":2,\"b\":3}\n{\"p\":97,\"a\":2,\"b\":3,\"b\":4}"),
        &["1: this is not valid JSON", "100", "twice"],
    );
    assert_reads(
        read("[{\"p\":97,\"a\":2,\"b\":3},\n7,\n{\"p\":1e3,"),
        &["100", "2: expected a JSON object", "3: the JSON array is cut short"],
    );
    assert_reads(read("p,a,b\n97,(3),3\n97,(1+1),3"), &["negative", "100"]);
    assert_reads(read("p,a,b,A\n97,2,3,4"), &["two columns"]);
    assert_reads(read(format!("{}\n97 2 3", "7".repeat(3 << 20))), &["1 MiB", "100"]);
}

#[test]
fn prose_is_a_title_only_above_records() {
    assert_reads(read("Some test curves\n97 2 3"), &["note", "100"]);
    assert_reads(read("Some test curves\n"), &["1: expected"]);
    assert_reads(read("97 2 x\n97 2 3"), &["1: b", "100"]);
}

#[test]
fn flags_give_defaults() {
    let flags = Description::default().with(Key::P, "97");
    assert_eq!(read_with(b"2 3\n101 2 3\n[2,3]\na,b\n2,3\n", &flags), ["100", "96", "100", "100"]);
    assert_eq!(read_with(b"3\n", &flags.with(Key::A, "2")), ["100"]);
    let mut hex = Description::default();
    hex.hex = true;
    assert_eq!(read_with(b"61 2 3\n{\"p\":101,\"a\":2,\"b\":3}", &hex), ["100", "96"]);
}

#[test]
fn json_numbers_of_any_size_are_exact() {
    // Supersingular, since 2^89 − 1 ≡ 3 mod 4.
    assert_eq!(
        read("{\"p\":618970019642690137449562111,\"a\":1,\"b\":0}"),
        ["618970019642690137449562112"]
    );
}

#[test]
fn ec_parameters_are_read_in_der_and_pem() {
    let pem = armoured("EC PARAMETERS", EXPLICIT);
    assert_eq!(read(EXPLICIT), ["100"]);
    assert_eq!(
        read(format!("Field Type: prime-field\nPrime: 97 (0x61)\n    00:61:02\n{pem}{pem}")),
        ["100", "100"]
    );
    // secp112r1, by its identifier.
    assert_eq!(read(b"\x06\x05\x2b\x81\x04\x00\x06"), ["4451685225093714776491891542548933"]);
    assert_reads(read(&pem[..pem.len() - 30]), &["cut short"]);
    assert_reads(read(&EXPLICIT[..20]), &["damaged"]);
}

#[test]
fn a_normal_basis_is_refused() {
    let field = b"\x30\x1b\x06\x07\x2a\x86\x48\xce\x3d\x01\x02\x30\x10\x02\x01\x05\x06\x09\x2a\x86\x48\xce\x3d\x01\x02\x03\x01\x05\x00";
    assert_reads(
        read([b"\x30\x33\x02\x01\x01", &field[..], &EXPLICIT[19..]].concat()),
        &["normal basis"],
    );
}

#[test]
fn a_private_key_is_never_echoed() {
    let der = b"\x30\x0d\x02\x01\x01\x04\x08SECRET42";
    let key = armoured("EC PRIVATE KEY", der);
    let text = "Private-Key: (64 bit)\npriv:\n    53:45:43:52:45:54\n";
    for input in [
        &der[..],
        key.as_bytes(),
        &key.as_bytes()[..40],
        text.as_bytes(),
        (text.to_owned() + &key).as_bytes(),
    ] {
        assert_eq!(
            read(input),
            [format!("{}: {}", if input.len() > 100 { 4 } else { 1 }, InputError::private_key())]
        );
    }
    assert_eq!(read(armoured("EC PARAMETERS", EXPLICIT) + &key), ["100", "note"]);
    assert!(!read("{\"kty\":\"EC\",\"d\":\"SECRET\"}")[0].contains("SECRET"));
}

fn samples() -> Vec<Vec<u8>> {
    let json =
        "[{\"p\":97,\"ainvs\":[2,\"3\"]},{\"field\":{\"m\":4,\"e1\":1},\"a\":1,\"b\":\"0x3\"}]";
    let texts =
        [TABLE, "97 2 3\n101;\"2\";[3]\n", json, &json[1..], &armoured("EC PARAMETERS", EXPLICIT)];
    texts
        .map(|text| text.as_bytes().to_vec())
        .into_iter()
        .chain([EXPLICIT.to_vec(), utf16(TABLE, u16::to_le_bytes)])
        .collect()
}

/// Reading ends, with every item on a line that the input has.
fn survives(bytes: &[u8], claims: bool) {
    let flags = Description::default();
    for (i, Item { line, entry }) in Batch::new(bytes, &flags, claims).enumerate() {
        assert!(i <= bytes.len() && line <= bytes.len() as u64 + 1);
        if let Entry::Curve(description) = entry {
            drop((Builder::default().build(&description), description.claim()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]
    #[test]
    fn no_bytes_panic(bytes in prop_oneof![
        prop::collection::vec(any::<u8>(), 0..60),
        "[pab0-3 ,;\t\n\r\"#\\[\\]{}:é-]{0,40}".prop_map(String::into_bytes),
    ], claims: bool) {
        survives(&bytes, claims);
    }

    #[test]
    fn no_damaged_file_panics(
        mut bytes in prop::sample::select(samples()),
        edits in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), 0..3), 1..4),
        claims: bool,
    ) {
        for (place, byte, kind) in edits {
            let place = place.index(bytes.len());
            match kind {
                0 => bytes[place] = byte,
                1 => bytes.insert(place, byte),
                _ => drop(bytes.remove(place)),
            }
        }
        survives(&bytes, claims);
    }
}
