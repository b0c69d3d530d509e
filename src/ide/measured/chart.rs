//! The heap over time, as stacked areas in SVG.

use std::time::Duration;

use super::describe::{seconds, size};
use crate::profile::Profile;

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 320.0;
/// Room for the labels of the axes.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 28.0;
/// About how many labels an axis gets.
const TICKS: f64 = 5.0;
/// The space between a label and the edge of the plot or of the picture.
const LABEL_GAP: f64 = 8.0;
/// How far the baseline of a label lies below its middle.
const BASELINE_DROP: f64 = 4.0;
/// How far the vertical axis reaches, as a multiple of the heap's peak.
const HEADROOM: f64 = 1.05;
/// The least length of the time axis, so that a profile with one sample can be scaled.
const MIN_SECONDS: f64 = 1e-3;

/// One area of the chart. Its texts are HTML.
pub struct Layer {
    pub sizes: Vec<u64>,
    pub colour: &'static str,
    pub tooltip: String,
    /// Where a click leads.
    pub link: Option<String>,
}

/// The first layer is drawn lowest.
pub fn svg(profile: &Profile, layers: &[Layer]) -> String {
    let duration = profile.times.iter().max().map_or(0.0, Duration::as_secs_f64).max(MIN_SECONDS);
    let peak = (profile.peak() as f64 * HEADROOM).max(1.0);
    let x = |time: f64| LEFT + time / duration * (WIDTH - LEFT - RIGHT);
    let y = |bytes: f64| HEIGHT - BOTTOM - bytes / peak * (HEIGHT - TOP - BOTTOM);

    let mut svg = format!(
        "<svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"Live heap over time\">\n"
    );
    for bytes in ticks(peak) {
        let right = WIDTH - RIGHT;
        let y = y(bytes);
        svg += &format!("<path class=\"grid\" d=\"M{LEFT} {y:.1}H{right}\"/>");
        svg += &label(LEFT - LABEL_GAP, y + BASELINE_DROP, "end", &size(bytes as u64));
    }
    for time in ticks(duration) {
        svg +=
            &label(x(time), HEIGHT - LABEL_GAP, "middle", &seconds(Duration::from_secs_f64(time)));
    }

    let outline = |heights: &[f64]| -> Vec<String> {
        let points = profile.times.iter().zip(heights);
        points
            .map(|(time, bytes)| format!("{:.1},{:.1}", x(time.as_secs_f64()), y(*bytes)))
            .collect()
    };
    let mut floor = vec![0.0; profile.times.len()];
    for layer in layers {
        let ceiling: Vec<_> =
            floor.iter().zip(&layer.sizes).map(|(below, size)| below + *size as f64).collect();
        // Along the top from left to right, and back along the bottom.
        let mut points = outline(&ceiling);
        points.extend(outline(&floor).into_iter().rev());
        let area = format!(
            "<polygon fill=\"{}\" points=\"{}\"><title>{}</title></polygon>",
            layer.colour,
            points.join(" "),
            layer.tooltip
        );
        svg += &match &layer.link {
            Some(link) => format!("<a href=\"{link}\">{area}</a>\n"),
            None => area + "\n",
        };
        floor = ceiling;
    }
    svg + "</svg>\n"
}

fn label(x: f64, y: f64, anchor: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
}

/// Round numbers from zero up to `limit`, a step of 1, 2 or 5 times a power of ten apart.
fn ticks(limit: f64) -> impl Iterator<Item = f64> {
    let power = 10f64.powf((limit / TICKS).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
    let step = steps.into_iter().find(|step| limit / step <= TICKS + 1.0).unwrap_or(10.0 * power);
    (0..).map(move |count| f64::from(count) * step).take_while(move |tick| *tick <= limit)
}
