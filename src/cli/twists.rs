//! `schoof twists`, which lists the twists of a curve with their orders. The twists are the curves over the same
//! field that have the same j-invariant, up to isomorphism.

use super::algebra::other_model;
use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags, with_given};
use super::output::{Format, Layout};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use anyhow::{Result, bail};
use clap::Args;
use schoof::input::{Description, Key};
use schoof::{Curve, Job, Twist, report};

const EXAMPLES: &str = "\
Examples:
  schoof twists secp256k1
  schoof twists --p 2^127-1 --j 8000
  schoof twists 97 2 3 --format json | schoof inspect";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Twists {
    #[command(flatten)]
    input: InputFlags,
    /// In place of a curve, with a field: the curves that have this j-invariant
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["arguments", "a", "b", "d", "ainvs", "form", "curve"])]
    j: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Twists {
    pub fn run(&'static self) -> Result<()> {
        // With `--j` there is one curve, and standard input must not be read. The runner decides that by whether the
        // flags give a whole curve, so j is put in as a placeholder for a and b. `Handler::curve` below ignores both.
        let flags = with_given(self.curve.description(), [(Key::A, &self.j), (Key::B, &self.j)]);
        if self.j.is_some() && !flags.missing().is_empty() {
            bail!("--j needs a field: give --p or --q");
        }
        let sources = Sources { input: &self.input, flags, claims: false };
        let columns = vec!["p", "modulus", "a", "b", "j", "order", "trace", "error"];
        let layout = Layout { format: self.format, columns };
        Runner::new("twists", self, sources, &self.run, layout).run()
    }
}

impl Handler for Twists {
    fn curve(&self, description: &Description, job: &Job<'_>) -> Result<Curve> {
        Ok(match &self.j {
            Some(j) => job.curve_with_j(&self.curve.description(), j)?,
            None => description.curve_for(job)?,
        })
    }

    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let twists = case.job.twists(case.curve)?;
        let model = twists.first().and_then(|first| other_model(case.curve, &first.curve));
        let line = |twist: &Twist| {
            let Twist { curve, order, trace, .. } = twist;
            let text = || format!("{}  order {order}  trace {trace}", curve.equation());
            case.layout.render(text, || report::twist(twist))
        };
        let warning = model.map(|model| format!("the twists start from the model {model}"));
        Ok(Answer { warning, ..case.lines(twists.iter().map(line)) })
    }
}
