//! The two plots of a report, as inline SVG.

use itertools::Itertools;

use super::Report;
use crate::markup::escape;

const SIZE: f64 = 400.0;
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const DASHES: [&str; 3] = ["none", "7 3", "2 3"];

/// Whole powers of ten around some times.
#[derive(Clone, Copy)]
struct Decades(f64, f64);

impl Decades {
    fn around(times: impl Iterator<Item = f64>) -> Self {
        let (low, high) =
            times.map(|time| time.max(1e-6).log10()).minmax().into_option().unwrap_or_default();
        Self(low.floor(), high.floor() + 1.0)
    }

    fn place(self, time: f64) -> f64 {
        SIZE * (time.max(1e-6).log10() - self.0) / (self.1 - self.0)
    }

    fn ticks(self) -> Vec<(f64, String)> {
        (self.0 as i32..=self.1 as i32)
            .map(|e| (self.place(10f64.powi(e)), format!("1e{e}")))
            .collect()
    }
}

fn chart(width: u32, ticks: [Vec<(f64, String)>; 2], labels: [&str; 2], body: &str) -> String {
    let across = ticks[0].iter().map(|(x, text)| {
        format!(r##"<path d="M{x:.1} 0v{SIZE}" stroke="#ddd"/><text x="{x:.1}" y="416" text-anchor="middle">{text}</text>"##)
    });
    let up = ticks[1].iter().map(|(y, text)| (SIZE - y, text)).map(|(y, text)| {
        format!(r##"<path d="M0 {y:.1}h{SIZE}" stroke="#ddd"/><text x="-6" y="{y:.1}" dy="4" text-anchor="end">{text}</text>"##)
    });
    format!(
        r##"<svg width="{width}" height="460" viewBox="-60 -10 {width} 460" role="img">{}<rect width="{SIZE}" height="{SIZE}" fill="none" stroke="#888"/><text x="200" y="438" text-anchor="middle">{}</text><text transform="translate(-46 200) rotate(-90)" text-anchor="middle">{}</text>{body}</svg>
"##,
        across.chain(up).join(""),
        escape(labels[0]),
        escape(labels[1]),
    )
}

/// For each heuristic, the time that its k quickest problems take together.
pub(super) fn survival(report: &Report) -> String {
    let sums = |times: &[Option<f64>]| {
        let sorted = times.iter().flatten().sorted_by(|a, b| a.total_cmp(b));
        sorted.scan(0.0, |sum, time| Some(std::mem::replace(sum, *sum + time) + time)).collect_vec()
    };
    let curves = report.times.iter().map(|(name, times)| (name, sums(times))).collect_vec();
    let (decades, count) = (
        Decades::around(curves.iter().flat_map(|curve| curve.1.clone())),
        report.problems.len().max(1),
    );
    let x = |k: usize| SIZE * k as f64 / count as f64;
    let lines = curves.iter().enumerate().map(|(i, (name, sums))| {
        let points = sums.iter().enumerate().map(|(k, &sum)| format!("{:.1},{:.1}", x(k + 1), SIZE - decades.place(sum))).join(" ");
        let pen = format!(r#"fill="none" stroke-width="1.5" stroke="{}" stroke-dasharray="{}""#, COLOURS[i % 7], DASHES[i / 7 % 3]);
        let (y, name) = (8 + 18 * i, escape(name));
        format!(r#"<polyline points="{points}" {pen}><title>{name}</title></polyline><path d="M415 {y}h28" {pen}/><text x="450" y="{y}" dy="4">{name}</text>"#)
    });
    let ticks = (0..=4).map(|i| count * i / 4).dedup().map(|k| (x(k), k.to_string())).collect();
    chart(
        640,
        [ticks, decades.ticks()],
        ["problems completed", "seconds in all"],
        &lines.format("").to_string(),
    )
}

/// A point for each problem. One that a heuristic does not finish lies on the far edge.
pub(super) fn versus(report: &Report) -> Option<String> {
    let (a, b) = report.versus.as_ref()?;
    let (first, second) = (report.times.get(a)?, report.times.get(b)?);
    let decades = Decades::around(first.iter().chain(second).flatten().copied());
    let place = |time: &Option<f64>| time.map_or(SIZE, |time| decades.place(time));
    let points = itertools::izip!(first, second, &report.problems).map(|(x, y, name)| {
        let (x, y, name) = (place(x), SIZE - place(y), escape(name));
        format!(r##"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="#0072b2" opacity=".5"><title>{name}</title></circle>"##)
    });
    let body = format!(r##"<path d="M0 {SIZE}L{SIZE} 0" stroke="#888"/>{}"##, points.format(""));
    Some(chart(
        480,
        [decades.ticks(), decades.ticks()],
        [&format!("seconds with {a}"), &format!("seconds with {b}")],
        &body,
    ))
}
