//! The entry points that need both `analysis`, which works on curves, and `input`, which reads them from text.

mod convert;
mod field;
mod inspect;
