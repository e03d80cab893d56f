//! What people count points for: checking a claimed order, judging a curve, and finding one.

mod ecm;
mod export;
mod factor;
mod inspect;
mod search;
mod structure;
mod verify;

pub use export::explicit_parameters;
pub use factor::Factors;
pub use inspect::{Embedding, Inspection, Known, inspect, subgroup_order};
pub use search::{Goal, screen};
pub use verify::{Argument, Verdict, verify};
