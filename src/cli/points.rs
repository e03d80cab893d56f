//! `schoof points`, which lists all the points of a small curve with their orders, and can draw them.
//!
//! The library gives each coordinate as a number below the field's size q. In an extension field, the digits of that
//! number in base p are the coefficients of the element. `--order` is handled in [`point_of_order`].

use super::algebra::new_field;
use super::flags::{CurveFlags, InputFlags, RunFlags};
use super::one_by_one::{Place, one_by_one};
use super::output::{Format, Layout, Lines, Pace, complain};
use super::point_of_order::{self, PointOfOrder};
use super::runner::Runner;
use super::sources::Sources;
use super::svg::{Axis, COLOURS, Chart};
use anyhow::Result;
use clap::Args;
use num_traits::ToPrimitive;
use schoof::input::Description;
use schoof::report::listings;
use schoof::{Counter, ListedPoint};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  schoof points 23 1 1
  schoof points 'y^2 = x^3 + 2x + 3 mod 97' --plot points.svg
  schoof points Curve25519 --order 8";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Points {
    #[command(flatten)]
    input: InputFlags,
    /// Draw the points, coloured by their orders
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Print one point of exactly this order, on a curve of any size
    #[arg(long, value_name = "N", allow_hyphen_values = true, conflicts_with = "plot")]
    order: Option<String>,
    /// How to write the results
    #[arg(long, value_enum, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    curve: CurveFlags,
    #[command(flatten)]
    run: RunFlags,
}

impl Points {
    pub fn run(&'static self) -> Result<()> {
        let sources =
            Sources { input: &self.input, flags: self.curve.description(), claims: false };
        if let Some(order) = &self.order {
            let handler = Box::leak(Box::new(PointOfOrder { order }));
            let layout = Layout { format: self.format, columns: point_of_order::COLUMNS.into() };
            return Runner::new("points", handler, sources, &self.run, layout).run();
        }
        let single = sources.single()?;
        let counter = Counter::new();
        let columns = if single.is_some() {
            listings::POINT_COLUMNS.into()
        } else {
            listings::batch_columns(&listings::POINT_COLUMNS)
        };
        let layout = Layout { format: self.format, columns };
        one_by_one(
            &sources,
            "points --p 23 --a 1 --b 1",
            single,
            &layout,
            self.run.quiet,
            |description, place| self.list(description, place, &counter, &layout),
        )
    }

    /// Prints the points of one curve, and draws them if `--plot` was given.
    fn list(
        &self,
        description: &Description,
        place: &Place<'_>,
        counter: &Counter,
        layout: &Layout,
    ) -> Result<()> {
        if self.plot.is_some() {
            place.check_plot()?;
        }
        let job = counter.job(&self.run.options());
        let curve = description.curve_for(&job)?;
        if let Some(warning) = description.warning(&curve) {
            complain(&warning);
        }
        let points = job.points(&curve)?;
        if let Some(path) = &self.plot {
            draw(&points, path)?;
        }
        if let Some(remark) = new_field(&curve, points.curve(), "the points lie") {
            complain(&remark);
        }
        place.begin();
        let name = place.name(curve.name());
        let is_prime_field = points.curve().moduli().is_empty();
        let write = |number: u32| {
            if is_prime_field {
                number.to_string()
            } else {
                points.curve().write(&points.element(number))
            }
        };
        let mut lines = Lines::new();
        for ListedPoint { coordinates, order, .. } in points.iter() {
            let coordinates = coordinates.map(|point| point.map(write));
            let text = || match &coordinates {
                Some([x, y]) => format!("({x}, {y})  order {order}"),
                None => format!("infinity  order {order}"),
            };
            let record = || listings::point(name.as_deref(), coordinates.as_ref(), order);
            lines.text += &layout.render(text, record);
            lines.text.push('\n');
            if lines.is_due(Pace::Fast) {
                lines.flush();
            }
        }
        // Only a curve of a batch has a name here. A blank line parts it from the next curve.
        if name.is_some() && self.format == Format::Text {
            lines.text.push('\n');
        }
        lines.flush();
        Ok(())
    }
}

/// Saves a plot of the points, with a colour for each order.
fn draw(points: &schoof::Points, path: &Path) -> Result<()> {
    /// The width and height of the area between the axes, in pixels.
    const SIDE: f64 = 480.0;
    let curve = points.curve();
    let count = points.iter().len();
    let q = curve.q().to_f64().unwrap_or(0.0);
    let moduli = curve.moduli();
    // The coordinates go from 0 to q − 1, and the margin keeps the dots off the axes.
    let margin = q / 60.0;
    let axis = |name: &str| Axis {
        label: if moduli.is_empty() {
            name.into()
        } else {
            format!("{name}, with its coefficients as digits in base {}", curve.p())
        },
        range: -0.5 - margin..q - 0.5 + margin,
        is_whole: true,
    };
    let mut chart = Chart::new([SIDE, SIDE], [axis("x"), axis("y")]);
    let finite_points =
        || points.iter().filter_map(|point| Some((point.coordinates?, point.order)));
    let mut orders = BTreeSet::new();
    // `collect` would first copy the order of every point into a list.
    orders.extend(finite_points().map(|(_, order)| order));
    // There are about q points, so this keeps the total area of the dots about the same for every q.
    let diameter = (110.0 / q.sqrt()).clamp(1.0, 12.0);
    // The highest orders have the most points, so they get their colours first. If the colours run out, all the
    // remaining orders share the last one.
    for (i, (&order, colour)) in orders.iter().rev().zip(COLOURS).enumerate() {
        let takes_lower_orders = i + 1 == COLOURS.len() && orders.len() > COLOURS.len();
        let has_this_colour = |own: u32| own == order || (takes_lower_orders && own < order);
        let dots = finite_points()
            .filter(|&(_, own)| has_this_colour(own))
            .map(|(point, _)| point.map(f64::from));
        let label = format!("order {order}{}", if takes_lower_orders { " or less" } else { "" });
        chart.dots(dots, diameter, colour, label);
    }
    let hidden = match count - finite_points().count() {
        0 => String::new(),
        hidden => format!(", {hidden} of them at infinity and not shown"),
    };
    let field = if moduli.is_empty() {
        format!("mod {}", curve.p())
    } else {
        format!("over the field of {} elements", curve.q())
    };
    chart.save(
        &format!("{} {field}", curve.name().map_or_else(|| curve.equation(), Into::into)),
        &format!("{count} points{hidden}"),
        path,
    )
}
