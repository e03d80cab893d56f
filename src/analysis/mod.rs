//! What people count points for: checking a claimed order, judging a curve, and finding one.

mod claim;
mod conway;
mod export;
mod extension;
mod factor;
mod generate;
mod inspect;
mod points;
mod search;
mod seed;
mod structure;
mod traces;
mod verdict;
mod verify;

pub use claim::Claim;
pub(crate) use conway::{conway_polynomial, is_tabulated};
pub use factor::Factors;
pub use generate::{Generated, Recipe};
pub use inspect::{Criterion, Embedding, Inquiry, Inspection, Known, Weakness};
pub use points::{ListedPoint, Points};
pub(crate) use search::Shape;
pub use search::{Family, Found, Goal, Impossibility, Search};
pub use traces::{PrimeTrace, Reduction, Traces};
pub use verdict::{Argument, PointFault, Verdict};
