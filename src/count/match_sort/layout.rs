//! Writes the traces that the residues leave open as sums from four lists, which is the form that a search needs.
//!
//! The *exact* residues give the trace t modulo some number M. An *Atkin prime* l gives only a set of values for
//! t mod l, which is symmetric about zero. Let m be the product of the Atkin primes in use. Then
//!
//! ```text
//! 2t = centre + M · s,
//! ```
//!
//! where `centre` is a fixed multiple of m, and the *offset* s is a sum of
//!
//! - for each Atkin prime l, a digit times 2m/l, which gives t its class mod l;
//! - a term of the progression …, −3m, −m, m, 3m, … or …, −2m, 0, 2m, …, which is long enough to reach every |t| ≤ 2√q.
//!
//! Working with 2t lets every one of these sets ([`Digits`]) be symmetric about zero.
//!
//! The sets are dealt into four lists, and the progression is cut into pieces to fill the lists up. The search is by
//! baby steps and giant steps: the sums from two lists are the *babies*, which go into a table under a *key* each, and
//! the sums from the other two are the *giants*, which are looked up in it.

use super::digits::Digits;
use super::table::BYTES_PER_KEY;
use crate::count::Residue;
use crate::count::report::chinese_remainder;
use crate::count::task::{hasse_bits, hasse_bound};
use crate::integer::{Congruence, residue};
use crate::memory::{self, Spare};
use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use std::cmp::Reverse;

/// A baby or a giant is a sum from a list of *centres* plus a sum from a list of *steps*. The lists are, in this order:
/// the babies' centres, the babies' steps, the giants' steps, and the giants' centres.
const LISTS: usize = 4;

/// The index of the list of giant centres.
pub(super) const GIANT_CENTRES: usize = 3;

/// A table may have this many keys even if no memory can be spared for it.
const LEAST_KEYS: f64 = 16384.0;

/// The most bits of m. This keeps the stride 2m/l of each Atkin prime well within an `i128`.
const MAX_ATKIN_BITS: f64 = 100.0;

/// The most bits of an offset, which must fit an `i128` with room for the lists to round up. An offset has as many
/// bits as the exact residues leave open, however few sums the Atkin primes allow.
const MAX_OFFSET_BITS: f64 = 120.0;

/// No search through 2^`HOPELESS_BITS` sums is ever begun. If the offsets would overflow, the search is reported to
/// be at least this large, so that SEA's planner takes more primes first.
const HOPELESS_BITS: f64 = 100.0;

/// The most baby steps that the table may hold over a field of q elements. A larger search takes more giant steps instead.
pub(in crate::count) fn most_baby_steps(q: &BigUint) -> f64 {
    /// Up to this many bits of q, a search may have to do all the work with no residues, so it gets a large table.
    const ALONE_BITS: u64 = 128;
    const ALONE_BYTES: u64 = 230 << 20;
    /// Over larger fields the table grows with the square of the bits, as the rest of a count's memory does.
    const BYTES_PER_SQUARED_BIT: u64 = 72;
    const LEAST_BYTES: u64 = 64 << 20;
    /// Up to this many bits of q, no table comes near any limit on memory, so the system is not asked for it.
    const SMALL_BITS: u64 = 64;
    let bits = q.bits();
    let wanted = if bits <= ALONE_BITS {
        ALONE_BYTES
    } else {
        LEAST_BYTES.max(BYTES_PER_SQUARED_BIT * bits.pow(2))
    };
    let bytes = if bits <= SMALL_BITS { wanted } else { wanted.min(memory::limit() / 3) };
    bytes as f64 / BYTES_PER_KEY
}

/// How large a search with given residues would be.
pub(in crate::count) struct Outlook<'a> {
    /// The rows of the Atkin primes that make the search smaller.
    atkin: Vec<&'a Residue>,
    /// log₂ of the number of sums to search through.
    pub bits: f64,
}

impl<'a> Outlook<'a> {
    /// Goes through the Atkin primes from the best to the worst, and takes each one that lowers the number of sums.
    pub fn new(q: &BigUint, residues: &'a [Residue]) -> Self {
        let bits = |n: u64| (n as f64).log2();
        let candidate_bits = |row: &Residue| bits(row.candidates.len() as u64);
        let (exact, mut atkin): (Vec<&Residue>, Vec<&Residue>) =
            residues.iter().partition(|row| row.exact().is_some());
        // The bits of t that the exact residues leave open.
        let open_bits = hasse_bits(q) - exact.iter().map(|row| bits(row.modulus)).sum::<f64>();
        // The best prime has the fewest candidates for its size.
        let cost_per_bit = |row: &Residue| candidate_bits(row) / bits(row.l);
        atkin.sort_by(|a, b| cost_per_bit(a).total_cmp(&cost_per_bit(b)));

        let mut outlook = Self { atkin: Vec::new(), bits: open_bits.max(0.0) };
        // For the primes taken so far: log₂ of the number of ways to choose their digits, and log₂ m.
        let mut digit_bits = 0.0;
        let mut m_bits = 0.0;
        for row in atkin {
            let new_digit_bits = digit_bits + candidate_bits(row);
            let new_m_bits = m_bits + bits(row.l);
            let term_bits = progression_bits(open_bits - new_m_bits, outlook.atkin.len() + 1);
            let new_bits = new_digit_bits + term_bits;
            if new_bits < outlook.bits && new_m_bits < MAX_ATKIN_BITS {
                outlook.atkin.push(row);
                outlook.bits = new_bits;
                digit_bits = new_digit_bits;
                m_bits = new_m_bits;
            }
        }
        if open_bits > MAX_OFFSET_BITS {
            outlook.bits = outlook.bits.max(HOPELESS_BITS);
        }
        outlook
    }
}

/// log₂ of the length of a progression that needs 2^`bits` terms and its [`extra_terms`].
fn progression_bits(bits: f64, atkin_primes: usize) -> f64 {
    /// A power of two that an `f64` can still hold. Beyond it, the extra terms make no difference.
    const MOST_BITS: f64 = 1000.0;
    let terms = bits.min(MOST_BITS).exp2() + extra_terms(atkin_primes) as f64;
    terms.log2().max(bits)
}

/// The terms that the progression needs beyond those that span Hasse's interval. The centre is off by up to half a
/// term either way, and so is the sum of the Atkin digits in each list that has some.
fn extra_terms(atkin_primes: usize) -> u64 {
    atkin_primes.min(LISTS) as u64 + 1
}

/// The candidates for the trace t, as 2t = `centre` + `unit` · s. The offset s is a sum of one member of each set in `lists`.
pub(super) struct Layout {
    pub centre: BigInt,
    /// M, the modulus to which t is known exactly.
    pub unit: BigInt,
    /// The sets of each of the [`LISTS`]. Within a list, the sets of Atkin primes come first.
    pub lists: [Vec<Digits>; LISTS],
    /// The claim on memory for the table of baby steps.
    _memory: Spare,
}

impl Layout {
    pub fn new(q: &BigUint, residues: &[Residue]) -> Self {
        let mut atkin = Outlook::new(q, residues).atkin;
        let known = chinese_remainder(residues);
        let m: i128 = atkin.iter().map(|row| i128::from(row.l)).product();
        // The class mod Mm that t would have if all the Atkin digits were zero.
        let class = atkin.iter().fold(known.clone(), |class, row| class.and(0, row.l));
        let period = BigInt::from(class.modulus.clone());
        let periods_in_interval = hasse_bound(q) * 2u8 / period;
        let terms =
            periods_in_interval.to_u64().unwrap_or(u64::MAX >> 1) + extra_terms(atkin.len());
        let digit_choices: f64 = atkin.iter().map(|row| row.candidates.len() as f64).product();
        let sums = digit_choices * terms as f64;

        // A key serves a baby sum and its negative, but only one giant sum. So k keys of babies leave sums/2k giants,
        // and the total is least for k = √(sums/2).
        let wanted_keys = (sums / 2.0).sqrt().min(most_baby_steps(q));
        let memory = Spare::up_to((wanted_keys * BYTES_PER_KEY).ceil() as u64);
        let affordable_keys = (memory.bytes() as f64 / BYTES_PER_KEY).max(LEAST_KEYS);
        let baby_sums = 2.0 * wanted_keys.min(affordable_keys);
        let mut room = ideal_lengths(baby_sums, sums / baby_sums);

        // The largest set goes first, and each goes to the list with the most room left.
        let mut lists: [Vec<Digits>; LISTS] = Default::default();
        atkin.sort_by_key(|row| Reverse(row.candidates.len()));
        for row in atkin {
            let roomiest = (0..LISTS).max_by(|&i, &j| room[i].total_cmp(&room[j])).unwrap_or(0);
            room[roomiest] /= row.candidates.len() as f64;
            lists[roomiest].push(Digits::atkin(row, &known.modulus, m));
        }

        // The pieces of the progression work like the places of a number: each steps over all that the earlier ones cover.
        let mut terms_covered = 1;
        for Piece { list, len } in cut_progression(terms, room) {
            if len > 1 {
                lists[list].push(Digits::progression(m * i128::from(terms_covered), len));
                terms_covered *= len;
            }
        }
        let centre = centre(class, terms_covered);
        Self { centre, unit: known.modulus.into(), lists, _memory: memory }
    }

    /// About how many sums of each list a search computes: all the giant centres, and half of each other list.
    pub fn computed_lengths(&self) -> [u64; LISTS] {
        std::array::from_fn(|list| {
            let sums: u64 = self.lists[list].iter().map(|set| set.len() as u64).product();
            if list == GIANT_CENTRES { sums } else { sums.div_ceil(2) }
        })
    }

    /// The trace t that an offset stands for.
    pub fn trace(&self, offset: i128) -> BigInt {
        (&self.centre + &self.unit * offset) >> 1
    }
}

/// The best number of sums for each list, if the babies and the giants are to have so many sums in all.
///
/// A search computes only half of each list but the giant centres. These lengths make it compute equally many
/// centres and steps.
fn ideal_lengths(baby_sums: f64, giant_sums: f64) -> [f64; LISTS] {
    [baby_sums.sqrt(), baby_sums.sqrt(), (2.0 * giant_sums).sqrt(), (giant_sums / 2.0).sqrt()]
}

/// Twice the middle of `terms` consecutive members of `class`, which are chosen to lie as near to zero as they can.
fn centre(class: Congruence, terms: u64) -> BigInt {
    let mut twice_middle: BigUint = class.residue << 1;
    if terms.is_multiple_of(2) {
        // An even number of terms has no middle one, so the middle lies halfway between two members.
        twice_middle += &class.modulus;
    }
    let modulus = class.modulus << 1;
    Congruence { residue: residue(&BigInt::from(twice_middle), &modulus), modulus }.centred()
}

/// The part of the progression that goes to one list.
struct Piece {
    /// The index of the list.
    list: usize,
    /// The number of terms.
    len: u64,
}

/// A piece for each list, such that the product of their lengths is at least `terms`.
///
/// Each length is near the list's `room`, the factor by which it should still grow. The list with the most room
/// comes last, and takes whatever is left.
fn cut_progression(terms: u64, mut room: [f64; LISTS]) -> [Piece; LISTS] {
    let mut by_room: [usize; LISTS] = std::array::from_fn(|list| list);
    by_room.sort_by(|&i, &j| room[i].total_cmp(&room[j]));
    let roomiest = by_room[LISTS - 1];
    let mut terms_left = terms;
    by_room.map(|list| {
        let len = if list == roomiest {
            terms_left
        } else {
            (room[list].round() as u64).clamp(1, terms_left)
        };
        // Lists 0 and 1 make the babies, and lists 2 and 3 the giants. A list's partner makes up for its rounding,
        // which keeps the balance between babies and giants.
        let partner = list ^ 1;
        room[partner] *= room[list] / len as f64;
        terms_left = terms_left.div_ceil(len);
        Piece { list, len }
    })
}
