//! The plot of ambiguity against length.

use std::collections::BTreeMap;

use crate::Count;
use crate::render::put;
use crate::report::Record;

/// Counts this close share a dot, so that the plot's size does not follow the corpus's.
const LEVELS_PER_DECADE: i64 = 20;
const NO_TREE: i64 = -1;
const INFINITE: i64 = i32::MAX as i64;

const WIDTH: f64 = 600.0;
const HEIGHT: f64 = 290.0;
const LEFT: f64 = 68.0;
const RIGHT: f64 = WIDTH - 16.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = HEIGHT - 54.0;
/// The room for the row of sentences without a tree, and for the row of infinite ones.
const BAND: f64 = 28.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Point {
    length: usize,
    /// Rises with the count.
    pub(super) level: i64,
}

impl Point {
    /// Where a sentence stands, if its trees were counted.
    pub(super) fn of(record: &Record) -> Option<Self> {
        let level = match record.count.as_ref()? {
            Count::Infinite => INFINITE,
            count if count.is_zero() => NO_TREE,
            count => (count.log10() * LEVELS_PER_DECADE as f64).round() as i64,
        };
        Some(Self { length: record.tokens.len(), level })
    }
}

/// How many sentences stand at each point.
#[derive(Debug, Default)]
pub(super) struct Plot(BTreeMap<Point, u64>);

/// The step of 1, 2 or 5 times a power of ten that reaches `most` in at most `steps`.
fn round_step(most: i64, steps: i64) -> i64 {
    let mut candidates = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
    candidates.find(|step| step * steps >= most).unwrap_or(most)
}

impl Plot {
    pub(super) fn add(&mut self, record: &Record) {
        if let Some(point) = Point::of(record) {
            *self.0.entry(point).or_default() += 1;
        }
    }

    pub(super) fn html(&self) -> String {
        let (Some(longest), Some(&crowd)) = (self.0.keys().next_back(), self.0.values().max())
        else {
            return "<p class=\"muted\">No trees were counted.</p>\n".to_owned();
        };
        let levels = || self.0.keys().map(|point| point.level);
        let band = |level| if levels().any(|other| other == level) { BAND } else { 0.0 };
        let highest = levels().filter(|&level| level != INFINITE).max().unwrap_or(0);
        let decades = ((highest + LEVELS_PER_DECADE - 1) / LEVELS_PER_DECADE).max(1);
        let longest = longest.length.max(1) as i64;
        let (top, bottom) = (TOP + band(INFINITE), BOTTOM - band(NO_TREE));
        let x = |length: i64| LEFT + (RIGHT - LEFT) * length as f64 / longest as f64;
        let y = |level: i64| match level {
            NO_TREE => BOTTOM,
            INFINITE => TOP,
            _ => bottom - (bottom - top) * level as f64 / (decades * LEVELS_PER_DECADE) as f64,
        };

        let mut svg = format!(
            "<svg id=\"plot\" viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" \
             aria-label=\"Readings against sentence length\">\n"
        );
        let powers = (0..=decades)
            .step_by(round_step(decades, 6) as usize)
            .map(|power| power * LEVELS_PER_DECADE);
        for level in
            powers.chain([NO_TREE, INFINITE].into_iter().filter(|&level| band(level) > 0.0))
        {
            let (y, label) = (y(level), axis_label(level));
            put!(svg, "<path d=\"M{LEFT} {y:.1}H{RIGHT}\"/>");
            put!(
                svg,
                "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>\n",
                LEFT - 12.0,
                y + 4.0
            );
        }
        for length in (0..=longest).step_by(round_step(longest, 10) as usize) {
            put!(svg, "<text x=\"{:.1}\" y=\"{}\">{length}</text>\n", x(length), BOTTOM + 26.0);
        }
        put!(svg, "<text x=\"{}\" y=\"{}\">tokens</text>\n", (LEFT + RIGHT) / 2.0, HEIGHT - 6.0);
        put!(
            svg,
            "<text transform=\"translate(12 {}) rotate(-90)\">readings</text>\n",
            (TOP + BOTTOM) / 2.0
        );
        for (&Point { length, level }, &sentences) in &self.0 {
            let radius = 3.5 + 6.5 * ((sentences - 1) as f64 / crowd.max(10) as f64).sqrt();
            let class = if level == NO_TREE { "no_parse" } else { "parsed" };
            put!(
                svg,
                "<circle class=\"{class}\" cx=\"{:.1}\" cy=\"{:.1}\" ",
                x(length as i64),
                y(level)
            );
            put!(svg, "r=\"{radius:.1}\" data-length=\"{length}\" data-level=\"{level}\">");
            put!(
                svg,
                "<title>Length {length}: {}</title></circle>\n",
                super::overview::sentences(sentences)
            );
        }
        svg + "</svg>\n"
    }
}

fn axis_label(level: i64) -> String {
    match (level, level / LEVELS_PER_DECADE) {
        (NO_TREE, _) => "none".to_owned(),
        (INFINITE, _) => "∞".to_owned(),
        (_, power @ ..=3) => 10u32.pow(power as u32).to_string(),
        (_, power) => format!("10<tspan dy=\"-5\" font-size=\"9\">{power}</tspan>"),
    }
}
