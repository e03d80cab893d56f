//! Cooperative cancellation of long computations.

/// The computation was asked to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cancelled;

/// Asked between the steps of every long loop whether to go on.
pub(crate) trait Watch: Sync {
    fn check(&self) -> Result<(), Cancelled>;
}

/// For work that always runs to its end.
pub(crate) struct Unwatched;

impl Watch for Unwatched {
    fn check(&self) -> Result<(), Cancelled> {
        Ok(())
    }
}
