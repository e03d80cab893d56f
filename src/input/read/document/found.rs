//! What the reading of a script or a list gives back: a [`Record`] or an error for each curve, and notes for the user.

use crate::input::error::Result;
use crate::input::record::Record;

/// The number of the line on which a curve starts, and the curve's record or the reason why it is refused.
pub(super) type RecordAtLine = (u32, Result<Record>);

pub(in crate::input::read) enum Found {
    /// The values of one curve, or the reason why it is refused.
    Record(Result<Record>),
    /// A remark for the user. It stands for no curve: it is shown in addition to the results, and is no error.
    Note(&'static str),
}

impl Found {
    /// The records, and after them a note for each line in `left_out`. Those are the numbers of the lines on which a
    /// script makes a further curve whose equation we do not work out, as `T = E.quadratic_twist()` does. Such a curve
    /// gets no record, and the note tells the user so. Each item of the result comes with the number of its line.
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
