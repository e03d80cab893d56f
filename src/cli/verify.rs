//! `schoof verify`, which proves a claimed number of points right or wrong.

use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags, with_given};
use super::output::{Format, Layout};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use super::status::Status;
use anyhow::Result;
use clap::Args;
use schoof::input::Key;
use schoof::report::{self, Value};

const EXAMPLES: &str = "\
In a file, the claim is `order` or `n`, times `cofactor` or `h`; on a plain line it is the last value.

Examples:
  schoof verify 127 0 1 108
  schoof verify 97 2 3 --order 5 --generator 3,6
  openssl ecparam -name secp521r1 -param_enc explicit | schoof verify";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    #[command(flatten)]
    input: InputFlags,
    /// The number of points that is claimed, whatever the input says
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    order: Option<String>,
    /// The claim is --order times this
    #[arg(long, value_name = "H")]
    cofactor: Option<String>,
    /// A point that is claimed to have the order N exactly. The cofactor may then be left out
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    generator: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Verify {
    pub fn run(&'static self) -> Result<()> {
        let claim = [
            (Key::Order, &self.order),
            (Key::Cofactor, &self.cofactor),
            (Key::Generator, &self.generator),
        ];
        let sources = Sources {
            input: &self.input,
            flags: with_given(self.curve.description(), claim),
            claims: true,
        };
        let columns = vec!["name", "p", "q", "claim", "holds", "argument", "order", "error"];
        let layout = Layout { format: self.format, columns };
        Runner::new("verify", self, sources, &self.run, layout).run()
    }
}

impl Handler for Verify {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let verdict = case.job.verify(case.curve, &case.description.claim()?)?;
        let word = if verdict.holds { "right" } else { "wrong" };
        let status = if verdict.holds { Status::Done } else { Status::No };
        let record = report::verdict(case.curve, &verdict);
        let warning = match record.get("warning") {
            Value::Text(warning) => Some(warning.to_string()),
            _ => None,
        };
        let text = case.layout.render(|| format!("{word}: {verdict}"), || record);
        Ok(Answer { text, status, warning })
    }
}
