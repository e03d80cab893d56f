//! What people count points for: checking a claimed order, judging a curve, and finding one.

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
mod maps;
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
pub use maps::Location;
pub use points::{ListedPoint, Points};
pub use prescribe::{Constructed, OutsideHasse, Prescription};
pub(crate) use search::Shape;
pub use search::{Family, Found, Goal, Impossibility, Search};
pub use torsion_point::TorsionPoint;
pub use traces::{PrimeTrace, Reduction, Traces};
pub use twists::Twist;
pub use verify::{Argument, Claim, PointFault, Verdict};
