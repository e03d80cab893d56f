//! `schoof generate`.

use super::flags::RunFlags;
use super::output::{CurveFormat, Layout, complain, pem_warning, print};
use super::progress;
use super::status::Status;
use super::tracker::Tracker;
use anyhow::{Context, Result};
use clap::{ArgGroup, Args};
use num_bigint::BigInt;
use schoof::input::{Description, Key};
use schoof::{Counter, Generated, Recipe, report};

const EXAMPLES: &str = "\
Examples:
  schoof generate --bits 256
  schoof generate --p 2^255-19 --seed 0123456789abcdef0123456789abcdef01234567 --format json
  schoof generate --bits 192 --format pem | openssl ecparam -check -noout";

#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("field").required(true))]
pub struct Generate {
    /// The size of p, which then follows from the seed too
    #[arg(long, value_name = "N", group = "field")]
    bits: Option<u64>,
    /// The prime of the field
    #[arg(short, long, group = "field", allow_hyphen_values = true)]
    p: Option<String>,
    /// y^2 = x^3 + Ax + b, where b follows from the seed
    #[arg(short, long, default_value = "-3", allow_hyphen_values = true)]
    a: String,
    /// The order is to be this times a prime
    #[arg(long, value_name = "H", default_value = "1", allow_hyphen_values = true)]
    cofactor: String,
    /// Ask the same of the quadratic twist
    #[arg(long)]
    twist: bool,
    /// The first seed to try. Zeros in front make it up to 20 bytes [default: a random one]
    #[arg(long, value_name = "HEX", value_parser = bytes)]
    seed: Option<Box<[u8]>>,
    /// How to write the curve
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: CurveFormat,
    #[command(flatten)]
    run: RunFlags,
}

fn bytes(text: &str) -> Result<Box<[u8]>, &'static str> {
    schoof::input::hex_bytes(text)
        .filter(|bytes| !bytes.is_empty())
        .map(Into::into)
        .ok_or("write the seed in hex digits")
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Generate {
    pub fn run(&self) -> Result<()> {
        let (recipe, options) = (self.recipe()?, self.run.options());
        let seeds = recipe.clone();
        let tracker = &Tracker::start(BigInt::ZERO, options.timeout, move |next| {
            format!("--seed {}", hex(&seeds.seed_at(next)))
        });
        let counter = Counter::new();
        let made = progress::showing(self.run.quiet, &|| tracker.reading(f64::INFINITY), || {
            counter.job(&options).observed_by(tracker).generate(&recipe)
        });
        match made.map_err(|error| tracker.stopper.explain(error))? {
            Ok(made) => self.print(&made),
            Err(reason) => {
                Status::No.earn();
                complain(&format!("no curve can be found: {reason}"));
                Ok(())
            }
        }
    }

    fn recipe(&self) -> Result<Recipe> {
        let (numbers, seed) = (Description::new(), self.seed.as_deref());
        let positive = |name: &str, text: &str| {
            numbers
                .integer(name, text)?
                .to_biguint()
                .with_context(|| format!("--{name} must be positive"))
        };
        let mut recipe = match (&self.p, self.bits) {
            (Some(p), _) => Recipe::over(positive("p", p)?, seed)?,
            (None, bits) => Recipe::with_bits(bits.unwrap_or(0), seed)?,
        };
        // Over a given field, a is a coefficient like any other: it may be p - 3, or a fraction.
        recipe.a = match &self.p {
            Some(p) => numbers
                .clone()
                .with(Key::P, p)
                .with(Key::A, &self.a)
                .coefficient(Key::A)?
                .coefficients()
                .iter()
                .sum(),
            None => numbers.integer("a", &self.a)?,
        };
        (recipe.cofactor, recipe.twist) = (positive("cofactor", &self.cofactor)?, self.twist);
        Ok(recipe)
    }

    fn print(
        &self,
        made @ Generated { curve, count, seed, generator: [x, y], prime, .. }: &Generated,
    ) -> Result<()> {
        if self.format == CurveFormat::Pem {
            pem_warning(curve).inspect(|warning| complain(warning));
            print(&made.to_pem()?);
            return Ok(());
        }
        let ([.., a, b], seed, cofactor) =
            (curve.a_invariants().map(|c| curve.write(&c)), hex(seed), count.order() / prime);
        // The trace shows a reader of this text that the order is the whole one, with the cofactor in it.
        let text = || {
            let (p, order, trace) = (curve.p(), count.order(), count.trace());
            format!(
                "p = {p}\na = {a}\nb = {b}\nseed = 0x{seed}\ngx = {x}\ngy = {y}\norder = {order}\ncofactor = {cofactor}\ntrace = {trace}"
            )
        };
        let layout = Layout {
            format: self.format.into(),
            columns: vec![
                "p",
                "a",
                "b",
                "seed",
                "generator",
                "cofactor",
                "q",
                "order",
                "trace",
                "algorithm",
            ],
        };
        layout.print_header();
        print(&layout.render(text, || report::generated(made)));
        Ok(())
    }
}
