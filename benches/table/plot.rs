//! Draws time against size on logarithmic axes, one panel for each kind of input.

use super::growth::Series;

/// The input that each panel shows, and what its size counts.
const PANELS: [(&str, &str); 4] = [
    ("S4 proof", "steps"),
    ("S4 chain", "nested boxes"),
    ("S4 tree", "vertices"),
    ("layered calculus", "Horn rules"),
];
const COLOURS: [&str; 6] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9",
];
/// Pixels for a factor of ten.
const DECADE: [f64; 2] = [70.0, 40.0];
const BASELINE: f64 = 280.0;

fn text([x, y]: [f64; 2], anchor: &str, colour: &str, content: &str) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='{colour}'>{content}</text>\n")
}

fn line(points: impl Iterator<Item = [f64; 2]>, style: &str) -> String {
    let points: Vec<String> = points.map(|[x, y]| format!("{x:.1},{y:.1}")).collect();
    format!(
        "<polyline points='{}' fill='none' {style}/>\n",
        points.join(" ")
    )
}

fn height(seconds: f64) -> f64 {
    BASELINE - DECADE[1] * (seconds.log10() + 5.0)
}

pub fn svg(all: &[Series]) -> String {
    let mut body = String::new();
    for (power, name) in (-5..).zip(["10 µs", "0.1 ms", "1 ms", "10 ms", "0.1 s", "1 s", "10 s"]) {
        let y = height(10f64.powi(power));
        body += &(line([[55.0, y], [890.0, y]].into_iter(), "stroke='#ddd'")
            + &text([50.0, y + 4.0], "end", "#333", name));
    }
    for (panel, (input, unit)) in PANELS.into_iter().enumerate() {
        let left = 85.0 + 210.0 * panel as f64;
        let across = |index: usize| left + DECADE[0] * index as f64;
        body += &text(
            [across(1), 20.0],
            "middle",
            "#000",
            &format!("{input}, by {unit}"),
        );
        for (row, (series, colour)) in all
            .iter()
            .filter(|series| series.input == input)
            .zip(COLOURS)
            .enumerate()
        {
            let points = || series.points.iter().enumerate();
            let linear = [
                [across(0), height(series.points[0][1])],
                [across(2), height(series.points[0][1] * 100.0)],
            ];
            body += &line(linear.into_iter(), "stroke='#999' stroke-dasharray='2 3'");
            body += &line(
                points().map(|(index, point)| [across(index), height(point[1])]),
                &format!("stroke='{colour}' stroke-width='2'"),
            );
            body += &text(
                [left, BASELINE + 42.0 + 15.0 * row as f64],
                "start",
                colour,
                &series.operation,
            );
            for (index, point) in points().filter(|_| row == 0) {
                body += &text(
                    [across(index), BASELINE + 18.0],
                    "middle",
                    "#333",
                    &point[0].to_string(),
                );
            }
        }
    }
    body += &text([890.0, 397.0], "end", "#777", "dotted: linear growth");
    let open = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 410' font-family='sans-serif' font-size='12'>";
    format!("{open}\n<rect width='900' height='410' fill='white'/>\n{body}</svg>\n")
}
