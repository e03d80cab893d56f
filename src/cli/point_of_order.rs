//! `schoof points --order`, which finds one point of exactly the given order on each curve.

use super::algebra::{new_field, point};
use super::batch::Answer;
use super::runner::{Case, Handler};
use anyhow::{Result, bail};
use schoof::{CountError, report};

pub struct PointOfOrder {
    /// The text of `--order`.
    pub order: &'static str,
}

/// The columns of CSV.
pub const COLUMNS: [&str; 9] =
    ["name", "x", "y", "order", "p", "modulus", "equation", "generator", "error"];

impl Handler for PointOfOrder {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let Some(order) = case.description.integer("order", self.order)?.to_biguint() else {
            bail!("the order of a point must be positive");
        };
        let found = case.job.point_of_order(case.curve, &order).map_err(|error| match error {
            CountError::Unfactored(_) => {
                let advice = format!("{error}: give a longer --timeout");
                anyhow::Error::new(error).context(advice)
            }
            other => other.into(),
        })?;
        let Some(found) = found else {
            return Ok(Answer::no(format!(
                "the curve has no point of order {order} over its field"
            )));
        };
        let text = || format!("{}  order {order}", point(&found.curve, &found.location));
        let text = case.layout.render(text, || report::torsion_point(&found));
        let warning = new_field(case.curve, &found.curve, "the point lies");
        Ok(Answer { warning, ..text.into() })
    }
}
