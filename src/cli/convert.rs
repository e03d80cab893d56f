//! `schoof convert`, which brings a curve and its points to Weierstrass's, Montgomery's or Edwards' form.
//!
//! A curve may have several equations of one form, and each is printed. An Edwards curve is *complete* if its formula
//! for addition works for every pair of points.

use super::algebra::{new_field, point};
use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags};
use super::output::{Format, Layout};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use anyhow::Result;
use clap::{Args, ValueEnum};
use schoof::input::Form;
use schoof::{Converted, report};

const EXAMPLES: &str = "\
Examples:
  schoof convert Ed25519 --to montgomery
  schoof convert Curve25519 --to weierstrass --format json | schoof count
  schoof convert 1009 -13 12 --to edwards --point 1,0";

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// y^2 = x^3 + ax + b
    Weierstrass,
    /// By^2 = x^3 + Ax^2 + x
    Montgomery,
    /// ax^2 + y^2 = 1 + dx^2y^2
    Edwards,
}

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    #[command(flatten)]
    input: InputFlags,
    /// The form to convert to
    #[arg(long, value_enum, value_name = "FORM", ignore_case = true)]
    to: Target,
    /// Also give the image of this point
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    point: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Convert {
    pub fn run(&'static self) -> Result<()> {
        let sources =
            Sources { input: &self.input, flags: self.curve.description(), claims: false };
        let mut columns = vec!["form", "p", "modulus"];
        columns.extend(self.form().coefficients().map(|key| key.name()));
        if self.form() == Form::Edwards {
            columns.push("complete");
        }
        columns.push("generator");
        if self.point.is_some() {
            columns.push("point");
        }
        columns.push("error");
        let layout = Layout { format: self.format, columns };
        Runner::new("convert", self, sources, &self.run, layout).run()
    }

    fn form(&self) -> Form {
        match self.to {
            Target::Weierstrass => Form::Weierstrass,
            Target::Montgomery => Form::Montgomery,
            Target::Edwards => Form::Edwards,
        }
    }
}

impl Handler for Convert {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let point = self.point.as_ref().map(|text| case.description.point(text)).transpose()?;
        let forms = match case.job.convert(case.curve, self.form(), point)? {
            Ok(forms) => forms,
            Err(reason) => {
                return Ok(Answer::no(format!(
                    "the curve has no Montgomery or Edwards form over its field, since {reason}"
                )));
            }
        };
        let line = |form| case.layout.render(|| text(form), || report::converted(form));
        let warning =
            forms.first().and_then(|first| new_field(case.curve, &first.curve, "the results lie"));
        Ok(Answer { warning, ..case.lines(forms.iter().map(line)) })
    }
}

/// The new equation, with the images of the generator and of `--point` under it.
fn text(Converted { curve, generator, point: image, is_complete, .. }: &Converted) -> String {
    let remark = match is_complete {
        Some(true) => "  complete",
        Some(false) => "  not complete",
        None => "",
    };
    let mut text = curve.equation() + remark;
    for (label, location) in [("generator", generator), ("point", image)] {
        if let Some(location) = location {
            text += &format!("\n  {label:<11}{}", point(curve, location));
        }
    }
    text
}
