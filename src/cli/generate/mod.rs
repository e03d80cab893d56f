//! `schoof generate`, which makes a curve.
//!
//! By default the curve is derived from a seed, so that anyone who has the seed can check that the curve was not
//! picked for a hidden weakness. Seeds are tried one after another until the order is the cofactor times a prime.
//! A curve with a prescribed order is made in [`order`].

mod order;

use super::flags::RunFlags;
use super::output::{CurveFormat, Layout, complain, pem_warning, print};
use super::progress;
use super::status::Status;
use super::tracker::Tracker;
use anyhow::{Context, Result};
use clap::{ArgGroup, Args};
use num_bigint::{BigInt, BigUint};
use schoof::input::{Description, Key};
use schoof::report::{Record, Value};
use schoof::{Counter, Curve, Generated, Recipe, report};

const EXAMPLES: &str = "\
Examples:
  schoof generate --bits 256
  schoof generate --p 2^255-19 --seed 0123456789abcdef0123456789abcdef01234567 --format json
  schoof generate --bits 192 --format pem | openssl ecparam -check -noout
  schoof generate --order 2^127-1
  schoof generate --order 983 --p 1009
  schoof generate --anomalous --bits 256";

#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("wanted").required(true).multiple(true))]
pub struct Generate {
    /// The size of p, which then follows from the seed too
    #[arg(long, value_name = "N", group = "wanted", conflicts_with = "p")]
    bits: Option<u64>,
    /// The prime of the field
    #[arg(short, long, group = "wanted", allow_hyphen_values = true)]
    p: Option<String>,
    /// In place of a random curve, one with exactly this times the cofactor for its order. With no --p, a field is chosen
    #[arg(long, value_name = "N", group = "wanted", conflicts_with_all = ["bits", "a", "twist", "seed"], allow_hyphen_values = true)]
    order: Option<String>,
    /// In place of a random curve, one with p points, which is not fit for use
    #[arg(long, conflicts_with_all = ["order", "a", "cofactor", "twist"])]
    anomalous: bool,
    /// y^2 = x^3 + Ax + b, where b follows from the seed
    #[arg(short, long, default_value = "-3", allow_hyphen_values = true)]
    a: String,
    /// The order is to be this times a prime, or times --order
    #[arg(long, value_name = "H", default_value = "1", allow_hyphen_values = true)]
    cofactor: String,
    /// Ask the same of the quadratic twist
    #[arg(long)]
    twist: bool,
    /// The first seed to try. Zeros in front make it up to 20 bytes [default: a random one; 0 with --anomalous]
    #[arg(long, value_name = "HEX", value_parser = seed_bytes)]
    seed: Option<Box<[u8]>>,
    /// How to write the curve
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: CurveFormat,
    #[command(flatten)]
    run: RunFlags,
}

fn seed_bytes(text: &str) -> Result<Box<[u8]>, &'static str> {
    schoof::input::hex_bytes(text)
        .filter(|bytes| !bytes.is_empty())
        .map(Into::into)
        .ok_or("write the seed in hex digits")
}

/// Reads the flag `--name`, and refuses a negative number. Zero is left for the library to refuse.
fn positive(name: &str, text: &str) -> Result<BigUint> {
    let value = Description::new().integer(name, text)?.to_biguint();
    value.with_context(|| format!("--{name} must be positive"))
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl Generate {
    pub fn run(&self) -> Result<()> {
        if self.order.is_some() || self.anomalous {
            return self.run_for_order();
        }
        let recipe = self.recipe()?;
        let options = self.run.options();
        // The search counts its candidates from 0, and the recipe turns such a count into a seed.
        let seeds = recipe.clone();
        let tracker = &Tracker::start(BigInt::ZERO, options.timeout, move |next| {
            format!("--seed {}", hex(&seeds.seed_at(next)))
        });
        let counter = Counter::new();
        // The seeds have no end, so the bar stays empty and only the pace is shown.
        let made = progress::showing(self.run.quiet, &|| tracker.reading(f64::INFINITY), || {
            counter.job(&options).observed_by(tracker).generate(&recipe)
        });
        match made.map_err(|error| tracker.stopper.explain(error))? {
            Ok(made) => self.print(&made),
            Err(reason) => {
                Status::No.record();
                complain(&format!("no curve can be found: {reason}"));
                Ok(())
            }
        }
    }

    fn recipe(&self) -> Result<Recipe> {
        let seed = self.seed.as_deref();
        let mut recipe = match (&self.p, self.bits) {
            (Some(p), _) => Recipe::over(positive("p", p)?, seed)?,
            (None, bits) => Recipe::with_bits(bits.unwrap_or(0), seed)?,
        };
        // Over a given field, a is a coefficient like any other: it may be p - 3, or a fraction.
        recipe.a = match &self.p {
            Some(p) => {
                let given = Description::new().with(Key::P, p).with(Key::A, &self.a);
                // An element of F_p has one coefficient, or none if it is zero, so the sum is its value.
                given.coefficient(Key::A)?.coefficients().iter().sum()
            }
            None => Description::new().integer("a", &self.a)?,
        };
        recipe.cofactor = positive("cofactor", &self.cofactor)?;
        recipe.twist = self.twist;
        Ok(recipe)
    }

    fn print(&self, made: &Generated) -> Result<()> {
        if self.format == CurveFormat::Pem {
            print_pem(&made.curve, &made.to_pem()?);
        } else {
            self.print_record(report::generated(made), "seed");
        }
        Ok(())
    }

    /// Prints a curve as text, JSON or CSV. `origin` is the key that tells where it comes from: "seed" or "cm_discriminant".
    fn print_record(&self, record: Record, origin: &'static str) {
        let equation: &[&str] =
            if *record.get("ainvs") == Value::Absent { &["p", "a", "b"] } else { &["p", "ainvs"] };
        // The text has lines of the form `key = value`, which `schoof` can read back.
        let line = |key: &str| match record.get(key) {
            Value::Absent => None,
            Value::Tuple(point) => {
                Some(format!("gx = {}\ngy = {}", point[0].to_cell(), point[1].to_cell()))
            }
            seed if key == "seed" => Some(format!("seed = 0x{}", seed.to_cell())),
            value => Some(format!("{key} = {}", value.to_cell().replace('"', ""))),
        };
        // In many files `order` is that of the generator. The trace shows that here it is the number of all the points.
        let keys = [equation, &[origin, "generator", "order", "cofactor", "trace"]].concat();
        let text = keys.into_iter().filter_map(line).collect::<Vec<_>>().join("\n");
        let columns =
            [equation, &[origin, "generator", "cofactor", "q", "order", "trace", "algorithm"]]
                .concat();
        let layout = Layout { format: self.format.into(), columns };
        layout.print_header();
        print(&layout.render(|| text, || record));
    }
}

fn print_pem(curve: &Curve, pem: &str) {
    if let Some(warning) = pem_warning(curve) {
        complain(&warning);
    }
    print(pem);
}
