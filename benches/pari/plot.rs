//! Time against bits, on two logarithmic axes.

const TICKS: [(f64, &str); 8] = [
    (1e-5, "0.01 ms"),
    (1e-4, "0.1 ms"),
    (1e-3, "1 ms"),
    (1e-2, "10 ms"),
    (0.1, "0.1 s"),
    (1.0, "1 s"),
    (10.0, "10 s"),
    (100.0, "100 s"),
];

fn x(bits: u32) -> f64 {
    80.0 + (f64::from(bits).log2() - 5.0) * 122.0
}

fn y(seconds: f64) -> f64 {
    40.0 + (2.0 - seconds.log10()) * 36.0
}

/// Each series is pairs of bits and seconds.
pub fn svg(ours: &[(u32, f64)], theirs: &[(u32, f64)]) -> String {
    let mut parts = vec![
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="660" height="380" font-family="sans-serif" font-size="13">"#.to_string(),
        r#"<rect width="660" height="380" fill="white"/>"#.into(),
        r#"<text x="330" y="22" text-anchor="middle" font-size="15">Time for one random curve over a prime field, on one core</text>"#.into(),
        r#"<text x="330" y="370" text-anchor="middle">bits of p</text>"#.into(),
    ];
    for (seconds, label) in TICKS {
        parts.push(format!(r#"<path d="M70 {0:.0}H590" stroke="gainsboro"/><text x="62" y="{1:.0}" text-anchor="end">{label}</text>"#, y(seconds), y(seconds) + 4.0));
    }
    parts.extend(ours.iter().map(|&(bits, _)| {
        format!(r#"<text x="{:.0}" y="348" text-anchor="middle">{bits}</text>"#, x(bits))
    }));
    for (points, name, colour) in [(theirs, "PARI/GP", "chocolate"), (ours, "schoof", "steelblue")]
    {
        let places: Vec<(f64, f64)> =
            points.iter().map(|&(bits, seconds)| (x(bits), y(seconds))).collect();
        let line: Vec<String> = places.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        parts.push(format!(
            r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
            line.join(" ")
        ));
        parts.extend(
            places.iter().map(|(x, y)| {
                format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" fill="{colour}"/>"#)
            }),
        );
        parts.extend(places.last().map(|(x, y)| {
            format!(r#"<text x="{:.0}" y="{:.0}" fill="{colour}">{name}</text>"#, x + 8.0, y - 4.0)
        }));
    }
    parts.join("\n") + "\n</svg>\n"
}
