//! A chart as SVG, with a title, two labelled axes and a legend. It has a white background of its own, so it can be
//! read on a dark page too.
//!
//! Callers give values in the units of the axes. The picture is measured in pixels from its top left corner.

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

/// How far below the x-axis the first line of the legend stands.
const LEGEND_DROP: f64 = 68.0;
const LEGEND_LINE_HEIGHT: f64 = 20.0;

/// The colour of the text and the axes.
const INK: &str = "#1f2328";

/// Okabe and Ito's colours, which most people can tell apart.
pub const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

pub struct Axis {
    pub label: String,
    pub range: Range<f64>,
    /// Whether ticks may only be at whole numbers.
    pub is_whole: bool,
}

impl Axis {
    /// The round values to mark on the axis, each with its text. Their distance is 1, 2 or 5 times a power of ten.
    fn ticks(&self) -> Vec<(f64, String)> {
        const MOST_STEPS: f64 = 7.0;
        let Range { start, end } = self.range;
        let least_step = ((end - start) / MOST_STEPS).max(if self.is_whole { 1.0 } else { 0.0 });
        let power_of_ten = 10f64.powf(least_step.log10().floor());
        let round_steps = [1.0, 2.0, 5.0].map(|k| k * power_of_ten);
        let step =
            round_steps.into_iter().find(|&step| step >= least_step).unwrap_or(10.0 * power_of_ten);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let first = (start / step).ceil() as i64;
        let last = (end / step).floor() as i64;
        let values = (first..=last).map(|k| k as f64 * step);
        values.map(|value| (value, format!("{value:.decimals$}").replace('-', "−"))).collect()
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
    /// A colour and a label for each mark.
    legend: Vec<(&'static str, String)>,
}

/// One `path` element of the picture.
struct Mark {
    /// The attribute `d`, which has the shape.
    data: Box<dyn Display>,
    /// The other attributes.
    style: String,
}

/// A set of cells of a grid, with a bit for each cell. Millions of points take little memory in this form.
///
/// It is displayed as the data of a path, with a line of length zero at each cell. Round ends make that line a dot.
struct Dots {
    cells_per_pixel: f32,
    /// The cell (x, y) is bit y mod 64 of the word at [x, ⌊y/64⌋].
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

/// The text, cut to `most` characters and escaped for XML.
fn escaped(text: &str, most: usize) -> String {
    // XML forbids these two characters.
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
    fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [
            LEFT + self.size[0] * self.axes[0].share(x),
            TOP + self.size[1] * (1.0 - self.axes[1].share(y)),
        ]
    }

    /// Adds a mark, and its entry in the legend.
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
            let [left, foot] = self.pixel([range.start, 0.0]);
            let [right, top] = self.pixel([range.end, height]);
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

    /// A line through the points.
    pub fn line(
        &mut self,
        points: impl Iterator<Item = [f64; 2]>,
        colour: &'static str,
        label: String,
    ) {
        let pixels: Vec<String> =
            points.map(|point| self.pixel(point)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        self.path(
            format!("M{}", pixels.join("L")),
            &format!(r#"fill="none" stroke="{colour}" stroke-width="2.5""#),
            colour,
            label,
        );
    }

    /// A dot at each point, with a diameter in pixels. Dots that would fall on one another are drawn once.
    pub fn dots(
        &mut self,
        points: impl Iterator<Item = [f64; 2]>,
        diameter: f64,
        colour: &'static str,
        label: String,
    ) {
        // Dots are tiny when there are very many. Rounding them to whole pixels then bounds the size of the file.
        let cells_per_pixel = if diameter < 2.0 { 1.0 } else { 10.0 };
        let mut dots = Dots { cells_per_pixel, words: BTreeMap::new() };
        for point in points {
            dots.insert(self.pixel(point));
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

    /// The legend as SVG, and the y of its last line. An entry that would pass `width` starts a new line.
    fn legend(&self, width: f64, first_line: f64) -> (String, f64) {
        /// About the width of a character.
        const CHARACTER: f64 = 7.2;
        /// The width of an entry's coloured square, with the gaps around its label.
        const SQUARE_AND_GAPS: f64 = 34.0;
        let mut legend = String::new();
        // Where the next entry goes.
        let mut x = LEFT;
        let mut y = first_line;
        for (colour, label) in &self.legend {
            let entry_width = SQUARE_AND_GAPS + CHARACTER * label.chars().count() as f64;
            if x > LEFT && x + entry_width > width {
                x = LEFT;
                y += LEGEND_LINE_HEIGHT;
            }
            _ = writeln!(
                legend,
                r#"<rect x="{x:.0}" y="{}" width="12" height="12" rx="3" fill="{colour}"/><text x="{:.0}" y="{y}">{}</text>"#,
                y - 11.0,
                x + 18.0,
                escaped(label, 60)
            );
            x += entry_width;
        }
        (legend, y)
    }

    fn write(&self, file: &mut BufWriter<File>, title: &str, subtitle: &str) -> io::Result<()> {
        let [plot_width, plot_height] = self.size;
        let [x_axis, y_axis] = &self.axes;
        let width = LEFT + plot_width + RIGHT;
        // The y of the x-axis.
        let foot = TOP + plot_height;
        let middle = LEFT + plot_width / 2.0;
        let (legend, last_line) = self.legend(width, foot + LEGEND_DROP);
        // The bottom margin has room for one line of the legend, and grows with each further line.
        let height = last_line + BOTTOM - LEGEND_DROP;
        // The divisors are about the width of a character in each font.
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
            TOP + plot_height / 2.0,
            escaped(&y_axis.label, 60),
        );
        out += &self.grid();
        file.write_all(out.as_bytes())?;
        for Mark { data, style } in &self.marks {
            writeln!(file, r#"<path d="{data}" {style}/>"#)?;
        }
        // The axes come after the marks, so that they are drawn on top.
        writeln!(
            file,
            "<path d=\"M{LEFT} {TOP}V{foot}h{plot_width}\" fill=\"none\" stroke=\"{INK}\"/>\n{legend}</svg>"
        )
    }

    /// A grey line and a number for each tick of the axes, as SVG.
    fn grid(&self) -> String {
        let [plot_width, plot_height] = self.size;
        let [x_axis, y_axis] = &self.axes;
        let foot = TOP + plot_height;
        let mut out = String::new();
        for (value, label) in x_axis.ticks() {
            let x = self.pixel([value, 0.0])[0];
            _ = writeln!(
                out,
                r##"<path d="M{x:.1} {TOP}V{foot}" stroke="#e3e6ea"/><text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"##,
                foot + 19.0
            );
        }
        for (value, label) in y_axis.ticks() {
            let y = self.pixel([0.0, value])[1];
            // A long number needs a smaller font to fit in the left margin.
            let size = if label.len() > 6 { 9 } else { 13 };
            _ = writeln!(
                out,
                r##"<path d="M{LEFT} {y:.1}h{plot_width}" stroke="#e3e6ea"/><text x="{}" y="{:.1}" text-anchor="end" font-size="{size}">{label}</text>"##,
                LEFT - 7.0,
                y + 4.0
            );
        }
        out
    }
}

/// Checks that a plot can be saved at this path, so that a mistake shows before a long run and not after it.
/// The check changes no file, and leaves no new one behind.
pub fn check_writable(path: &Path) -> Result<()> {
    let tried = match std::fs::metadata(path) {
        // A pipe or a device is not tried: opening and closing a pipe would end the program that reads from it.
        Ok(found) if !found.is_file() && !found.is_dir() => Ok(()),
        Ok(_) => File::options().append(true).open(path).map(drop),
        // Saving follows a link to a file that does not exist yet, but `create_new` would refuse it.
        Err(_) if path.is_symlink() => Ok(()),
        Err(_) => File::create_new(path).map(drop).and_then(|()| std::fs::remove_file(path)),
    };
    tried.map_err(|error| unwritable(path, error))
}

fn unwritable(path: &Path, error: io::Error) -> anyhow::Error {
    anyhow!("cannot write the plot to {}: {error}", path.display())
}
