//! `schoof isogenies`, which lists the isogenies of prime degree l from a curve.
//!
//! An isogeny is a map onto another curve, its *image*, that respects the addition of points. Its *kernel* is given
//! by the polynomial whose roots are the x-coordinates of the points that go to infinity. Frobenius multiplies those
//! points by a number mod l, the *eigenvalue*.

use super::algebra::{other_model, polynomial};
use super::batch::Answer;
use super::flags::{CurveFlags, InputFlags, RunFlags};
use super::output::{Format, Layout};
use super::runner::{Case, Handler, Runner};
use super::sources::Sources;
use anyhow::Result;
use clap::Args;
use schoof::input::{Batch, Description, Key};
use schoof::{Curve, InputError, Isogeny, report};
use std::path::Path;

const EXAMPLES: &str = "\
Examples:
  schoof isogenies 97 2 3 --ell 2,3,5
  schoof isogenies secp256k1 --ell 3 --format json | schoof count
  schoof isogenies 97 2 3 --ell 3 --maps
  schoof isogenies secp256k1 --ell 3 --format json | schoof isogenies --ell 3 --onto secp256k1";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Isogenies {
    #[command(flatten)]
    input: InputFlags,
    /// The degrees, which are primes
    #[arg(long, value_name = "L", value_delimiter = ',', required = true)]
    ell: Vec<u64>,
    /// Also give each map, as (x, y) -> (x_num/x_den, y * y_num/y_den)
    #[arg(long)]
    maps: bool,
    /// Give only the maps onto this curve: a name, a line such as '97 2 3', an equation over the same field, or a file
    #[arg(long, value_name = "CURVE", allow_hyphen_values = true)]
    onto: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Isogenies {
    pub fn run(&'static self) -> Result<()> {
        let sources =
            Sources { input: &self.input, flags: self.curve.description(), claims: false };
        let mut columns = vec!["l", "p", "modulus", "a", "b", "j", "kernel", "eigenvalue"];
        if self.has_maps() {
            columns.extend(["from", "x_num", "x_den", "y_num", "y_den"]);
        }
        columns.push("error");
        let layout = Layout { format: self.format, columns };
        Runner::new("isogenies", self, sources, &self.run, layout).run()
    }

    fn has_maps(&self) -> bool {
        self.maps || self.onto.is_some()
    }

    /// One isogeny, in the format that was asked for.
    fn line(&self, case: &Case<'_>, isogeny: &Isogeny) -> Result<String> {
        if !self.has_maps() {
            return Ok(case.layout.render(|| text(isogeny), || report::isogeny(isogeny)));
        }
        let maps = isogeny.maps()?;
        let with_maps = || {
            let parts = [
                ("x_num", &maps.x_num),
                ("x_den", &maps.x_den),
                ("y_num", &maps.y_num),
                ("y_den", &maps.y_den),
            ];
            let lines = parts
                .map(|(name, part)| format!("\n  {name}  {}", polynomial(&isogeny.image, part)));
            text(isogeny) + &lines.concat()
        };
        Ok(case.layout.render(with_maps, || report::isogeny_with_maps(isogeny, &maps)))
    }
}

impl Handler for Isogenies {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let target = match &self.onto {
            Some(text) => Some(target(case, text, self.curve.equation.hex).map_err(about_onto)?),
            None => None,
        };
        let mut degrees = self.ell.clone();
        degrees.sort_unstable();
        degrees.dedup();
        let mut all = Vec::new();
        for l in degrees {
            all.extend(match &target {
                Some(target) => case.job.isogenies_onto(case.curve, l, target)?,
                None => case.job.isogenies(case.curve, l)?,
            });
        }
        let Some(Isogeny { domain, image, .. }) = all.first() else {
            return Ok(Answer::no("the curve has no such isogeny over its field".into()));
        };
        // The maps may go between other equations than those that the user gave. A warning then names those equations.
        let start =
            other_model(case.curve, domain).map(|model| format!("start from the model {model}"));
        let ends_elsewhere = target.is_some_and(|target| target.equation() != image.equation());
        let end = ends_elsewhere.then(|| format!("end on the model {}", image.equation()));
        let remarks: Vec<String> = start.into_iter().chain(end).collect();
        let lines =
            all.iter().map(|isogeny| self.line(case, isogeny)).collect::<Result<Vec<_>>>()?;
        let warning =
            (!remarks.is_empty()).then(|| format!("the isogenies {}", remarks.join(", and ")));
        Ok(Answer { warning, ..case.lines(lines) })
    }
}

/// Reads the curve of `--onto`, from a file if `text` names one. If it gives no field, it takes that of the case's curve.
fn target(case: &Case<'_>, text: &str, hex: bool) -> Result<Curve, InputError> {
    let mut field = Description::field_of(case.curve).with_hex(hex);
    // `field_of` writes the modulus in decimal, which --hex would misread.
    if hex && let Some(modulus) = case.description.get(Key::Modulus) {
        field = field.with(Key::Modulus, modulus);
    }
    let path = Path::new(text);
    let batch = if path.exists() {
        Batch::open(path, &field)?
    } else {
        Batch::new(text.as_bytes(), &field)
    };
    batch.only()?.curve_for(&case.job)
}

/// Puts "--onto: " before the message. The error stays inside as the cause, since it decides the exit code.
fn about_onto(error: InputError) -> anyhow::Error {
    let message = format!("--onto: {error}");
    anyhow::Error::new(error).context(message)
}

fn text(Isogeny { degree, image, kernel, eigenvalue, .. }: &Isogeny) -> String {
    format!(
        "l = {degree}  eigenvalue {eigenvalue}  image {}  kernel {}",
        image.equation(),
        polynomial(image, kernel)
    )
}
