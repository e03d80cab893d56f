//! What people count points for: checking a claimed order, judging a curve, and finding one.

mod claim;
mod conway;
mod ecm;
mod export;
mod factor;
mod inspect;
mod search;
mod seed;
mod structure;
mod verdict;
mod verify;
mod weakness;

pub use claim::Claim;
pub(crate) use conway::conway_polynomial;
pub use factor::Factors;
pub use inspect::{Embedding, Inspection, Known};
pub(crate) use search::Shape;
pub use search::{Family, Found, Goal, Impossibility, Search};
pub use verdict::{Argument, PointFault, Verdict};
pub use weakness::Weakness;
