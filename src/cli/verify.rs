//! `schoof verify`.

use super::args::{CurveFlags, RunFlags};
use super::count::identity;
use super::output::{Format, Layout};
use super::runner::{Answer, Case, Runner};
use super::status::{Failure, Status};
use clap::Args;
use schoof::internal::{Argument, Key, Verdict, verify};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  schoof verify --p 127 --a 0 --b 1 --order 108
  openssl ecparam -name secp521r1 -param_enc explicit | schoof verify";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// Batches, as for count. The claim is the `order` key or column, times `cofactor` if there is one, or the last value of a plain line
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The number of points that is claimed
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    order: Option<String>,
    /// The claim is --order times this
    #[arg(long, value_name = "H")]
    cofactor: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Verify {
    pub fn run(&self) -> Result<Status, Failure> {
        let mut flags = self.curve.description();
        self.order.iter().for_each(|order| flags.set(Key::Order, order));
        self.cofactor.iter().for_each(|cofactor| flags.set(Key::Cofactor, cofactor));
        let columns = vec!["name", "p", "q", "claim", "holds", "argument", "order", "error"];
        let layout = &Layout { format: self.format, columns };
        let handle = |case: &Case<'_>| answer(case, layout);
        Runner {
            name: "verify",
            flags,
            files: &self.files,
            run: &self.run,
            layout,
            rows: None,
            claims: true,
            handle: &handle,
        }
        .run()
    }
}

fn answer(case: &Case<'_>, layout: &Layout) -> Result<Answer, Failure> {
    let claim = case.description.claim()?;
    let Verdict { holds, argument } = verify(&case.subject.curve, &claim, &case.job)?;
    let (name, reason) = match &argument {
        Argument::OutsideHasse => (
            "hasse",
            "the claim lies outside Hasse's interval, more than 2 sqrt(q) from q + 1".into(),
        ),
        Argument::PointSurvives { on_twist: false } => {
            ("point", "the claim does not kill a point of the curve".into())
        }
        Argument::PointSurvives { on_twist: true } => {
            ("twist-point", "2q + 2 less the claim does not kill a point of the twist".into())
        }
        Argument::PointOrders { modulus, with_twist } => (
            "point-orders",
            format!(
                "the orders of points on the curve{} fix the order modulo a number of {} bits, wider than Hasse's interval",
                if *with_twist { " and its twist" } else { "" },
                modulus.bits()
            ),
        ),
        Argument::Counted(count) => (
            "count",
            format!(
                "points could not decide, and a count ({}) gives {}",
                count.base().route.name(),
                count.order()
            ),
        ),
    };
    let text = layout.render(
        || format!("{}: {reason}", if holds { "right" } else { "wrong" }),
        || {
            let mut fields = identity(case.subject);
            fields
                .number("claim", &claim)
                .set("holds", holds)
                .set("argument", name)
                .set("reason", reason.as_str());
            match &argument {
                Argument::Counted(count) => fields.number("order", &count.order()),
                _ => fields.set("order", holds.then(|| claim.to_string())),
            };
            fields
        },
    );
    Ok(Answer { text, status: if holds { Status::Done } else { Status::No } })
}
