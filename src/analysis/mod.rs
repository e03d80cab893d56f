//! What people count points for: checking a claimed order, judging a curve, finding one, and deriving its
//! constants.
//!
//! - Judging a curve: `verify` proves or refutes a claimed order, and `inspect` finds weaknesses.
//! - Finding a curve: `search` tries the curves of a family, `generate` derives one from a seed, and `prescribe`
//!   builds one that has a given order.
//! - Related curves: `twists`, `convert` (to another form of equation), `isogenies` (their kernels and images), and
//!   `isogeny_maps` (their formulas).
//! - Points: `points` lists them all, and `torsion_point` finds one of a given order.
//! - `traces` counts a curve over Q modulo many primes, `export` writes EC parameters, and `conway` finds the
//!   customary modulus of an extension field.
//!
//! The modules `checks`, `extension`, `location`, `seed` and `structure` are tools that several of the others
//! share.

mod checks;
#[cfg(test)]
mod constants_tests;
mod convert;
mod conway;
mod export;
mod extension;
mod generate;
mod inspect;
mod isogenies;
mod isogeny_maps;
mod location;
mod points;
mod prescribe;
mod search;
mod seed;
mod structure;
mod torsion_point;
mod traces;
mod twists;
mod verify;

pub(crate) use convert::Target;
pub use convert::{Converted, NoMontgomeryForm};
pub(crate) use conway::{conway_polynomial, is_tabulated};
pub use export::Exported;
pub use generate::{Generated, Recipe};
pub(crate) use inspect::Standard;
pub use inspect::{
    Criterion, Embedding, Endomorphism, Inquiry, Inspection, Known, Subgroup, Weakness,
};
pub use isogenies::Isogeny;
pub use isogeny_maps::Maps;
pub use location::Location;
pub use points::{ListedPoint, Points};
pub use prescribe::{Constructed, OutsideHasse, Prescription};
pub(crate) use search::Shape;
pub use search::{Family, Found, Goal, Impossibility, Search};
pub use torsion_point::TorsionPoint;
pub use traces::{PrimeTrace, Reduction, Traces};
pub use twists::Twist;
pub use verify::{Argument, Claim, PointFault, Verdict};
