//! One sentence as data for the page's script, whose type definitions describe the fields.
//!
//! Trees are laid out here and only drawn there: as SVG they would take ten times the bytes.

use indexmap::IndexSet;
use serde_json::{Value, json};

use super::plot::Point;
use crate::Tree;
use crate::escape::visible;
use crate::render::numbers::{pruning_in_words, short_count};
use crate::render::sketch::{Role, Sketch};
use crate::render::tree_svg::{baselines, item_width, lay_out};
use crate::render::{Group, Style, probability};
use crate::report::Record;

const MOST_UNDERLINED: usize = 20;

/// A line for the list and a line for the trees, which the script reads only on demand.
pub(super) fn lines(record: &Record, trees: &[Tree], style: &Style) -> serde_json::Result<String> {
    let listing = serde_json::to_string(&listing(record))?;
    let fragments = record.fragments.as_slice();
    let trees = if trees.is_empty() { fragments } else { trees };
    Ok(format!("{listing}\n{}", serde_json::to_string(&drawings(trees, style))?))
}

fn listing(record: &Record) -> Value {
    let shown = |words: &[String]| -> Vec<String> {
        words.iter().map(|word| visible(word).into()).collect()
    };
    let suggestions = |word| record.suggestions.get(word).map_or_else(Vec::new, |near| shown(near));
    let exact = record.count.as_ref().filter(|count| short_count(count).starts_with("about"));
    let mut listing = json!({
        "id": visible(&record.id),
        "text": visible(&record.text),
        "length": record.tokens.len(),
        "status": record.status,
        "count": record.count.as_ref().map(short_count),
        "exactCount": exact,
        "level": Point::of(record).map(|point| point.level),
        "probability": record.total_log_prob.map(probability),
        "pruned": record.pruned.zip(record.probability_kept).map(|(at, kept)| pruning_in_words(at, kept)),
        "hasFragments": record.fragments.is_some().then_some(true),
        "unknown": shown(&record.unknown_words),
        "suggestions": record.unknown_words.iter().map(suggestions).collect::<Vec<_>>(),
        "underlined": underlined(record),
        "guessed": shown(&record.guessed_words),
        "dropped": shown(&record.dropped),
        "reason": record.reason.as_ref().map(|reason| reason.lines().map(visible).collect::<Vec<_>>().join("\n")),
        "expected": record.judgement.as_ref().map(|judgement| visible(&judgement.expected)),
        "passed": record.judgement.as_ref().map(|judgement| judgement.passed),
    });
    if let Value::Object(fields) = &mut listing {
        fields.retain(|_, value| {
            !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty())
        });
    }
    listing
}

/// Where the unknown words lie in the text as shown, in the UTF-16 units that JavaScript counts.
fn underlined(record: &Record) -> Vec<[usize; 2]> {
    let unknown = &record.unknown_words[..record.unknown_words.len().min(MOST_UNDERLINED)];
    let units = |end: usize| Some(visible(record.text.get(..end)?).encode_utf16().count());
    let places =
        record.tokens.iter().zip(&record.offsets).filter(|(token, _)| unknown.contains(token));
    places
        .take(MOST_UNDERLINED)
        .filter_map(|(_, &[start, end])| Some([units(start)?, units(end)?]))
        .collect()
}

#[derive(serde::Serialize)]
struct Drawings {
    texts: Vec<(String, i64)>,
    trees: Vec<Drawing>,
}

#[derive(serde::Serialize)]
struct Drawing {
    caption: String,
    width: i64,
    baselines: Vec<i64>,
    items: Vec<i64>,
}

fn drawings(trees: &[Tree], style: &Style) -> Drawings {
    let group = Group::new("", trees);
    let sketches: Vec<Sketch> =
        Sketch::compared(&group, style).into_iter().map(Sketch::in_plain_text).collect();
    let mut texts: IndexSet<(&str, i64), foldhash::fast::RandomState> = IndexSet::default();
    let mut trees = Vec::new();
    for (index, sketch) in sketches.iter().enumerate() {
        let layout = [lay_out(sketch)];
        let mut items = Vec::new();
        for (item, &x) in sketch.items.iter().zip(&layout[0].centres) {
            let text = texts.insert_full((&item.text, item_width(item))).0;
            let role = match item.role {
                Role::Constituent => 0,
                Role::Word => 1,
                Role::Guessed => 2,
                Role::Empty => 3,
                Role::Covered => 4,
            };
            items.extend([
                text as i64,
                item.depth as i64,
                x,
                2 * role + i64::from(item.differs || item.is_highlighted),
            ]);
        }
        let baselines = baselines(&sketches[index..=index], &layout);
        trees.push(Drawing {
            caption: format!("{} {}", group.caption(index), sketch.meaning).trim().to_owned(),
            width: layout[0].width,
            baselines,
            items,
        });
    }
    Drawings {
        texts: texts.into_iter().map(|(text, width)| (text.to_owned(), width)).collect(),
        trees,
    }
}
