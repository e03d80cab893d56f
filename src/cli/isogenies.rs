//! `schoof isogenies`.

use super::flags::{CurveFlags, InputFlags, RunFlags};
use super::output::{Format, Layout};
use super::runner::{Answer, Case, Handler, Runner};
use super::sources::Sources;
use super::status::Status;
use anyhow::Result;
use clap::Args;
use schoof::{Isogeny, report};

const EXAMPLES: &str = "\
Examples:
  schoof isogenies 97 2 3 --ell 2,3,5
  schoof isogenies secp256k1 --ell 3 --format json | schoof count";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Isogenies {
    #[command(flatten)]
    input: InputFlags,
    /// The degrees, which are primes
    #[arg(long, value_name = "L", value_delimiter = ',', required = true)]
    ell: Vec<u64>,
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
        let columns = vec!["l", "p", "modulus", "a", "b", "j", "kernel", "eigenvalue", "error"];
        let layout = Layout { format: self.format, columns };
        Runner {
            name: "isogenies",
            handler: self,
            sources,
            run: &self.run,
            options: self.run.options(),
            layout,
        }
        .run()
    }
}

impl Handler for Isogenies {
    fn answer(&self, case: &Case<'_>) -> Result<Answer> {
        let mut degrees = self.ell.clone();
        degrees.sort_unstable();
        degrees.dedup();
        let mut all = Vec::new();
        for l in degrees {
            all.extend(case.job.isogenies(case.curve, l)?);
        }
        let Some(Isogeny { domain, .. }) = all.first() else {
            let warning = Some("the curve has no such isogeny over its field".into());
            return Ok(Answer { text: String::new(), status: Status::No, warning });
        };
        // Kernels and coefficients mean nothing without the model and the field that they belong to.
        let is_as_given = case.curve.degree() == 1 && domain.equation() == case.curve.equation();
        let warning = (!is_as_given).then(|| {
            let field = domain
                .moduli()
                .iter()
                .map(|modulus| format!(", where {modulus} = 0"))
                .collect::<String>();
            format!("the isogenies start from the model {}{field}", domain.equation())
        });
        let line = |isogeny| case.layout.render(|| text(isogeny), || report::isogeny(isogeny));
        let mut text = all.iter().map(line).collect::<Vec<_>>().join("\n");
        if case.batched && self.format == Format::Text {
            text.push('\n');
        }
        Ok(Answer { warning, ..text.into() })
    }
}

fn text(Isogeny { degree, image, kernel, eigenvalue, .. }: &Isogeny) -> String {
    let term = |(power, c)| {
        let c = image.write(c);
        let factor = match &*c {
            "0" => return None,
            _ if power == 0 => return Some(c),
            "1" => String::new(),
            _ if c.bytes().all(|c| c.is_ascii_digit()) => c,
            _ => format!("({c})"),
        };
        Some(if power == 1 { format!("{factor}x") } else { format!("{factor}x^{power}") })
    };
    let terms: Vec<String> = kernel.iter().rev().enumerate().rev().filter_map(term).collect();
    format!(
        "l = {degree}  eigenvalue {eigenvalue}  image {}  kernel {}",
        image.equation(),
        terms.join(" + ")
    )
}
