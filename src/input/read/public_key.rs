//! Public keys that name their curve: the lines of OpenSSH's files, and JSON Web Keys.
//!
//! No part of a key ever goes into a message, since it may be a private one.

use crate::curve::PublicKey;
use crate::input::error::{Result, refuse};
use crate::input::record::{Origin, Record};
use crate::input::{Key, named};
use base64::prelude::{BASE64_STANDARD, BASE64_URL_SAFE_NO_PAD, Engine};

/// The record of a key: the name of a standard curve, and a point on it.
fn record(curve: &str, point: PublicKey) -> Result<Record> {
    if named::lookup(curve).is_none() {
        return refuse!(
            UnknownCurve,
            "this key is on no curve that we know: `schoof curves` lists them"
        );
    }
    Ok(Record {
        public_key: Some(point),
        ..Record::new(Origin::Parameters).with(Key::Curve, curve)
    })
}

/// The record of a line such as `ssh-ed25519 AAAAC3Nz… ann@host`, from a `.pub` file, `authorized_keys` or
/// `known_hosts`. Options or hosts may stand before the key's type. `None` if it is no such line.
pub(super) fn of_ssh_line(line: &str) -> Option<Result<Record>> {
    /// How the name of a key's type starts.
    const TYPES: [&str; 3] = ["ecdsa-sha2-", "ssh-", "sk-"];
    // A key starts with a length below 256, whose three zero bytes are AAAA in base64.
    if line.starts_with('#') || !line.contains("AAAA") {
        return None;
    }
    // A blank inside quotes ends no word, since an option may be `command="echo ssh-rsa AAAA"`.
    let mut is_quoted = false;
    let mut previous = ' ';
    let ends_word = |c: char| {
        is_quoted ^= c == '"' && previous != '\\';
        previous = c;
        c.is_whitespace() && !is_quoted
    };
    let words: Vec<&str> = line.split(ends_word).filter(|word| !word.is_empty()).collect();
    // The key is the first pair of neighbouring words that are a type and base64.
    let (key_type, base64) =
        words.iter().zip(words.iter().skip(1)).find(|(key_type, base64)| {
            TYPES.iter().any(|start| key_type.starts_with(start)) && base64.starts_with("AAAA")
        })?;
    Some(ssh_key(key_type, base64))
}

/// The first strings of a key, or as many as are whole. Each comes after its length in four bytes (RFC 4251, section 5).
fn first_strings(mut bytes: &[u8]) -> Vec<&[u8]> {
    /// The type, the nonce of a certificate, the curve and the point.
    const MOST_NEEDED: usize = 4;
    let mut strings = Vec::new();
    while strings.len() < MOST_NEEDED
        && let Some((length, rest)) = bytes.split_first_chunk()
        && let Some((string, rest)) = rest.split_at_checked(u32::from_be_bytes(*length) as usize)
    {
        strings.push(string);
        bytes = rest;
    }
    strings
}

/// A key is a row of strings. The first repeats its type, and a certificate has a nonce next. Then ECDSA has the curve
/// and the point (RFC 5656), and EdDSA has the point alone (RFC 8709).
fn ssh_key(key_type: &str, base64: &str) -> Result<Record> {
    let bytes = BASE64_STANDARD.decode(base64).unwrap_or_default();
    let mut strings = first_strings(&bytes);
    // The type `sk-ssh-ed25519-cert-v01@openssh.com` is a certificate for a security key of the algorithm `ssh-ed25519`.
    let mut algorithm = key_type.trim_end_matches("@openssh.com").trim_start_matches("sk-");
    if let Some(certified) = algorithm.strip_suffix("-cert-v01") {
        algorithm = certified;
        // Without its nonce, a certificate starts as a key does.
        if strings.len() > 1 {
            strings.remove(1);
        }
    }
    let repeats_type = strings.first() == Some(&key_type.as_bytes());
    let curve_of_ecdsa = algorithm.strip_prefix("ecdsa-sha2-");
    match (algorithm, curve_of_ecdsa, &strings[..]) {
        ("ssh-rsa", ..) => refuse!(Unsupported, "this holds an RSA key, which has no curve"),
        ("ssh-dss", ..) => refuse!(Unsupported, "this holds a DSA key, which has no curve"),
        ("ssh-ed25519" | "ssh-ed448", _, [_, point, ..]) if repeats_type => {
            record(&algorithm["ssh-".len()..], PublicKey::Edwards(point.to_vec()))
        }
        (_, Some(curve), [_, inner_curve, point, ..])
            if repeats_type && *inner_curve == curve.as_bytes() =>
        {
            record(curve.trim_start_matches("nist"), PublicKey::Sec1(point.to_vec()))
        }
        _ => refuse!(
            Malformed,
            "this OpenSSH key is damaged or cut short, or has no curve that we know"
        ),
    }
}

/// The record of a JSON Web Key of the type `EC` (RFC 7518, section 6.2) or `OKP` (RFC 8037), such as
/// `{"kty": "EC", "crv": "P-256", "x": …, "y": …}`. `member(name)` gives the text that the object has under that name.
pub(super) fn of_web_key<'a>(member: impl Fn(&str) -> Option<&'a str>) -> Result<Record> {
    // `d` is a private key, and `k` a symmetric one.
    if member("d").is_some() || member("k").is_some() {
        return refuse!(
            PrivateKey,
            "this JSON Web Key is a private key, which is never read or shown: leave out its `d`"
        );
    }
    let coordinate =
        |name: &str| BASE64_URL_SAFE_NO_PAD.decode(member(name)?.trim_end_matches('=')).ok();
    match (member("kty"), member("crv"), coordinate("x"), coordinate("y")) {
        // SEC 1 writes a point as the byte 4, x and y. Coordinates of unequal lengths would be split in the wrong place.
        (Some("EC"), Some(curve), Some(x), Some(y)) if x.len() == y.len() => {
            record(curve, PublicKey::Sec1([vec![4], x, y].concat()))
        }
        (Some("OKP"), Some(curve @ ("X25519" | "X448")), Some(x), _) => {
            record(curve, PublicKey::Montgomery(x))
        }
        // An Edwards point is encoded by its y, though the member is named `x`.
        (Some("OKP"), Some(curve @ ("Ed25519" | "Ed448")), Some(y), _) => {
            record(curve, PublicKey::Edwards(y))
        }
        (Some("EC" | "OKP"), ..) => refuse!(
            Malformed,
            "this JSON Web Key is damaged: it needs a known `crv`, and whole coordinates in base64url"
        ),
        _ => {
            refuse!(Unsupported, "this JSON Web Key has no curve: its `kty` is neither EC nor OKP")
        }
    }
}
