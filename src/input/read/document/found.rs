//! What the reading of a script or a list gives back: a [`Record`] or an error for each curve, and notes for the user.

use crate::input::error::Result;
use crate::input::record::Record;

/// The number of the line on which a curve starts, and the curve's record or the reason why it is refused.
pub(super) type RecordAtLine = (u32, Result<Record>);

pub(in crate::input::read) enum Found {
    /// The values of one curve, or the reason why it is refused.
    Record(Result<Record>),
    /// A remark for the user, which takes the place of no result.
    Note(&'static str),
}

impl Found {
    /// The records, and after them a note for each line in `left_out`. Such a line makes a curve that we do not
    /// count, as `T = E.quadratic_twist()` does. Each item comes with the number of its line.
    pub(super) fn all(
        records: Vec<RecordAtLine>,
        left_out: impl IntoIterator<Item = u32>,
    ) -> Vec<(u64, Self)> {
        const LEFT_OUT: &str =
            "left out another curve, which is made here in a way that is not followed";
        let records = records.into_iter().map(|(line, record)| (line.into(), Self::Record(record)));
        let notes = left_out.into_iter().map(|line| (line.into(), Self::Note(LEFT_OUT)));
        records.chain(notes).collect()
    }
}
