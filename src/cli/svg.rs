//! A chart as SVG: a title, two labelled axes and a legend. It has a background of its own, so any page may show it.

use super::output::printable;
use anyhow::{Result, anyhow};
use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};
use std::fs::File;
use std::io::{self, BufWriter, Write as _};
use std::ops::Range;
use std::path::Path;

// The margins around the area between the axes, in pixels.
const LEFT: f64 = 76.0;
const TOP: f64 = 64.0;
const RIGHT: f64 = 24.0;
const BOTTOM: f64 = 84.0;
const INK: &str = "#1f2328";

/// Okabe and Ito's colours, which most people can tell apart.
pub const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

pub struct Axis {
    pub label: String,
    pub range: Range<f64>,
    /// Its marks are at whole numbers.
    pub is_whole: bool,
}

impl Axis {
    /// Round values, each with its text.
    fn ticks(&self) -> Vec<(f64, String)> {
        const MOST: f64 = 7.0;
        let least =
            ((self.range.end - self.range.start) / MOST).max(if self.is_whole { 1.0 } else { 0.0 });
        let unit = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|k| k * unit)
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * unit);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let multiples =
            (self.range.start / step).ceil() as i64..=(self.range.end / step).floor() as i64;
        multiples
            .map(|k| (k as f64 * step, format!("{:.decimals$}", k as f64 * step).replace('-', "−")))
            .collect()
    }

    /// How far along the axis the value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        (value - self.range.start) / (self.range.end - self.range.start)
    }
}

pub struct Chart {
    /// The width and height of the area between the axes.
    size: [f64; 2],
    axes: [Axis; 2],
    marks: Vec<Mark>,
    legend: Vec<(&'static str, String)>,
}

/// One `path` element of the picture.
struct Mark {
    data: Box<dyn Display>,
    style: String,
}

/// A set of places on a grid, with a bit for each. It is displayed as the data of a path.
/// Millions of points take little memory in this form, since their text goes straight to the file.
struct Dots {
    cells_per_pixel: f32,
    /// The place (x, y) is bit y mod 64 of the word at [x, ⌊y/64⌋].
    words: BTreeMap<[i32; 2], u64>,
}

impl Dots {
    fn insert(&mut self, pixels: [f64; 2]) {
        let [x, y] = pixels.map(|c| (c * f64::from(self.cells_per_pixel)).round() as i32);
        *self.words.entry([x, y.div_euclid(64)]).or_default() |= 1 << y.rem_euclid(64);
    }
}

impl Display for Dots {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pixels = |cells: i32| cells as f32 / self.cells_per_pixel;
        for (&[x, index], word) in &self.words {
            for bit in (0..64).filter(|bit| word >> bit & 1 == 1) {
                write!(out, "M{} {}h0", pixels(x), pixels(64 * index + bit))?;
            }
        }
        Ok(())
    }
}

/// The text with no markup in it, cut to `most` characters.
fn escaped(text: &str, most: usize) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], " ");
    let short = if text.chars().count() > most {
        text.chars().take(most - 1).chain(['…']).collect()
    } else {
        text
    };
    short.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Chart {
    pub fn new(size: [f64; 2], axes: [Axis; 2]) -> Self {
        Self { size, axes, marks: Vec::new(), legend: Vec::new() }
    }

    /// The position of a point in the picture, in pixels.
    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            LEFT + self.size[0] * self.axes[0].share(x),
            TOP + self.size[1] * (1.0 - self.axes[1].share(y)),
        ]
    }

    fn path(
        &mut self,
        data: impl Display + 'static,
        style: &str,
        colour: &'static str,
        label: String,
    ) {
        self.marks.push(Mark { data: Box::new(data), style: style.into() });
        self.legend.push((colour, label));
    }

    /// A bar from the x-axis for each range and height.
    pub fn bars(
        &mut self,
        bars: impl Iterator<Item = (Range<f64>, f64)>,
        colour: &'static str,
        label: String,
    ) {
        let bar = |(range, height): (Range<f64>, f64)| {
            let [left, foot] = self.place([range.start, 0.0]);
            let [right, top] = self.place([range.end, height]);
            format!("M{left:.1} {foot:.1}V{top:.1}H{right:.1}V{foot:.1}Z")
        };
        let data: String = bars.map(bar).collect();
        self.path(
            data,
            &format!(r#"fill="{colour}" fill-opacity="0.75" stroke="white" stroke-width="0.5""#),
            colour,
            label,
        );
    }

    pub fn line(
        &mut self,
        points: impl Iterator<Item = [f64; 2]>,
        colour: &'static str,
        label: String,
    ) {
        let places: Vec<String> =
            points.map(|point| self.place(point)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        self.path(
            format!("M{}", places.join("L")),
            &format!(r#"fill="none" stroke="{colour}" stroke-width="2.5""#),
            colour,
            label,
        );
    }

    /// Dots that would fall on one another are drawn once.
    pub fn dots(
        &mut self,
        points: impl Iterator<Item = [f64; 2]>,
        diameter: f64,
        colour: &'static str,
        label: String,
    ) {
        let cells_per_pixel = if diameter < 2.0 { 1.0 } else { 10.0 };
        let mut dots = Dots { cells_per_pixel, words: BTreeMap::new() };
        for point in points {
            dots.insert(self.place(point));
        }
        self.path(
            dots,
            &format!(r#"stroke="{colour}" stroke-width="{diameter:.1}" stroke-linecap="round""#),
            colour,
            label,
        );
    }

    pub fn save(&self, title: &str, subtitle: &str, path: &Path) -> Result<()> {
        let write = |file: File| {
            let mut file = BufWriter::new(file);
            self.write(&mut file, title, subtitle)?;
            file.flush()
        };
        File::create(path).and_then(write).map_err(|error| unwritable(path, error))
    }

    fn write(&self, file: &mut BufWriter<File>, title: &str, subtitle: &str) -> io::Result<()> {
        /// About the width of a character of the legend.
        const CHARACTER: f64 = 7.2;
        let [wide, high] = self.size;
        let [x_axis, y_axis] = &self.axes;
        let width = LEFT + wide + RIGHT;
        let foot = TOP + high;
        let middle = LEFT + wide / 2.0;
        let mut legend = String::new();
        // Where the next entry of the legend goes.
        let mut x = LEFT;
        let mut y = foot + 68.0;
        for (colour, label) in &self.legend {
            let room = 34.0 + CHARACTER * label.chars().count() as f64;
            if x > LEFT && x + room > width {
                x = LEFT;
                y += 20.0;
            }
            _ = writeln!(
                legend,
                r#"<rect x="{x:.0}" y="{}" width="12" height="12" rx="3" fill="{colour}"/><text x="{:.0}" y="{y}">{}</text>"#,
                y - 11.0,
                x + 18.0,
                escaped(label, 60)
            );
            x += room;
        }
        let height = y + BOTTOM - 68.0;
        let title = escaped(title, (width / 10.0) as usize);
        let subtitle = escaped(subtitle, (width / 7.5) as usize);
        let mut out = format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="sans-serif" font-size="13" fill="{INK}">
<title>{title}</title>
<rect width="{width}" height="{height}" rx="8" fill="white"/>
<text x="{0}" y="26" text-anchor="middle" font-size="16" font-weight="bold">{title}</text>
<text x="{0}" y="47" text-anchor="middle">{subtitle}</text>
<text x="{middle}" y="{1}" text-anchor="middle">{2}</text>
<text transform="translate(16 {3}) rotate(-90)" text-anchor="middle">{4}</text>
"##,
            width / 2.0,
            foot + 42.0,
            escaped(&x_axis.label, 70),
            TOP + high / 2.0,
            escaped(&y_axis.label, 60),
        );
        for (value, label) in x_axis.ticks() {
            let x = self.place([value, 0.0])[0];
            _ = writeln!(
                out,
                r##"<path d="M{x:.1} {TOP}V{foot}" stroke="#e3e6ea"/><text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"##,
                foot + 19.0
            );
        }
        for (value, label) in y_axis.ticks() {
            let y = self.place([0.0, value])[1];
            let size = if label.len() > 6 { 9 } else { 13 };
            _ = writeln!(
                out,
                r##"<path d="M{LEFT} {y:.1}h{wide}" stroke="#e3e6ea"/><text x="{}" y="{:.1}" text-anchor="end" font-size="{size}">{label}</text>"##,
                LEFT - 7.0,
                y + 4.0
            );
        }
        file.write_all(out.as_bytes())?;
        for Mark { data, style } in &self.marks {
            writeln!(file, r#"<path d="{data}" {style}/>"#)?;
        }
        writeln!(
            file,
            "<path d=\"M{LEFT} {TOP}V{foot}h{wide}\" fill=\"none\" stroke=\"{INK}\"/>\n{legend}</svg>"
        )
    }
}

/// Fails now, where saving would fail after a long run. It leaves no new file behind.
pub fn check_writable(path: &Path) -> Result<()> {
    let tried = match std::fs::metadata(path) {
        // Closing a pipe would end what reads from it.
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
        Ok(_) => File::options().append(true).open(path).map(drop),
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => File::create_new(path).map(drop).and_then(|()| std::fs::remove_file(path)),
    };
    tried.map_err(|error| unwritable(path, error))
}

fn unwritable(path: &Path, error: io::Error) -> anyhow::Error {
    anyhow!("cannot write the plot to {}: {error}", path.display())
}
