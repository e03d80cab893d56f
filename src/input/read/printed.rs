//! Compares the text that `openssl -text` prints with the PEM block below it.
//!
//! The text mostly repeats the block, and then only the block is answered. But two files may have been joined, so that
//! the text has another curve or another key.

use crate::curve::{Curve, StatedPoint};
use crate::input::describe::describe;
use crate::input::record::{Record, Word};
use crate::input::{Description, Key};

/// Returns whether the text's record needs no answer of its own. If all that it adds to the block is a public key, as
/// `pub: 04:…` does above EC parameters, that key is added to the block's record.
pub(super) fn merge_into_block(text: &Record, block: Option<&mut Record>) -> bool {
    let described = |record: &Record| describe(record.clone(), &Description::new()).ok();
    // Such lines as the `Modulus: …` of an RSA certificate make a record, but no whole curve.
    let Some(printed) = described(text).filter(|printed| printed.missing().is_empty()) else {
        return true;
    };
    let encoded = block.as_deref().and_then(described);
    let encoded_curve = encoded.as_ref().and_then(|encoded| encoded.curve().ok());
    let Ok(printed_curve) = printed.curve() else {
        // If the block is faulty too, its error serves for both. OpenSSL also has names of curves that we lack.
        return encoded_curve.is_none() || printed.is_only_a_name();
    };
    let (Some(block), Some(encoded), Some(curve)) = (block, encoded, encoded_curve) else {
        return false;
    };
    let repeats_claim = !printed.has(Key::Order) || has_same_order(&printed, &encoded);
    if !curve.is_same(&printed_curve)
        || !has_same_base_point(&printed_curve, &curve)
        || !repeats_claim
    {
        return false;
    }
    if !text.has(Word::PublicKey) {
        return true;
    }
    let Some(key) = &curve.public_key else {
        block
            .values
            .extend(text.values.iter().filter(|value| value.word == Word::PublicKey).cloned());
        return true;
    };
    // One of the two may be compressed, so the points are compared and not their bytes.
    let f = &*curve.field.general();
    let model = curve.model_over(f);
    printed.public_key.is_some_and(|own| own.locate(f, &model) == key.locate(f, &model))
}

/// Whether both claim the same order and cofactor.
fn has_same_order(one: &Description, other: &Description) -> bool {
    let numbers = |description: &Description| {
        description.readable_claim().ok().map(|claim| (claim.order, claim.cofactor))
    };
    numbers(one) == numbers(other)
}

/// Whether the base point of `printed`, if it has one, is that of `encoded`. The two are the same curve.
fn has_same_base_point(printed: &Curve, encoded: &Curve) -> bool {
    let f = &*encoded.field.general();
    let located = |point: &StatedPoint| encoded.locate(f, point);
    printed.base_point.as_ref().is_none_or(|own| {
        encoded.base_point.as_ref().is_some_and(|other| located(own) == located(other))
    })
}
