//! The top of the report: verdict, coverage, ambiguity and unknown words.

use super::plot::Plot;
use crate::render::canvas::Escaped;
use crate::render::numbers::short_count;
use crate::render::put;
use crate::report::{Record, Status, Summary};

const MOST_WORDS: usize = 40;
const STATUSES: [(Status, &str); 4] = [
    (Status::Parsed, "parsed"),
    (Status::NoParse, "with no parse"),
    (Status::UnknownWords, "with unknown words"),
    (Status::Refused, "refused"),
];

#[derive(Debug, Default)]
pub(super) struct Overview {
    summary: Summary,
    plot: Plot,
    counted: u64,
    judged: u64,
    passed: u64,
}

fn number(value: u64) -> String {
    short_count(&value.into())
}

pub(super) fn sentences(value: u64) -> String {
    format!("{} sentence{}", number(value), if value == 1 { "" } else { "s" })
}

/// Rounded down, so that 100% means all.
fn percent(part: u64, whole: u64) -> String {
    (1000 * part)
        .checked_div(whole)
        .map_or("–".to_owned(), |tenths| format!("{}%", tenths as f64 / 10.0))
}

fn write_tile(mut html: &mut String, class: &str, heading: &str, figure: &str, detail: &str) {
    put!(html, "<div class=\"card {class}\"><h2>{heading}</h2><p class=\"figure\">{figure}</p>");
    put!(html, "<p class=\"muted\">{detail}</p></div>\n");
}

fn write_words(mut html: &mut String, heading: &str, words: &[(&str, u64)]) {
    let commonest = if words.len() > MOST_WORDS {
        format!(": the {MOST_WORDS} commonest")
    } else {
        String::new()
    };
    put!(html, "<h2>{heading}{commonest}</h2>\n<p class=\"words\">\n");
    for &(word, holders) in words.iter().take(MOST_WORDS) {
        put!(
            html,
            "<button data-word=\"{0}\" title=\"In {1}\"><bdi>{0}</bdi>",
            Escaped(word),
            sentences(holders)
        );
        put!(html, " <span class=\"muted\">{}</span></button>\n", number(holders));
    }
    html.push_str(if words.is_empty() {
        "<span class=\"muted\">None.</span></p>\n"
    } else {
        "</p>\n"
    });
}

impl Overview {
    pub(super) fn add(&mut self, record: &Record) {
        self.summary.add(record);
        self.plot.add(record);
        self.counted += u64::from(record.count.as_ref().is_some_and(|count| !count.is_zero()));
        if let Some(judgement) = &record.judgement {
            self.judged += 1;
            self.passed += u64::from(judgement.passed);
        }
    }

    pub(super) fn html(&self) -> String {
        let mut html = format!(
            "<section class=\"tiles\">\n{}</section>\n{}",
            self.tiles(),
            self.coverage_bar()
        );
        html.push_str(
            "<section class=\"panels\">\n<div class=\"card\"><h2>Ambiguity against length</h2>\n",
        );
        put!(html, "{}</div>\n<div class=\"card\">", self.plot.html());
        write_words(&mut html, "Unknown words", &self.summary.unknown_words(MOST_WORDS + 1));
        let guessed = self.summary.guessed_words(MOST_WORDS + 1);
        if !guessed.is_empty() {
            write_words(&mut html, "Guessed words", &guessed);
        }
        html + "</div>\n</section>\n"
    }

    fn tiles(&self) -> String {
        let mut html = String::new();
        let share = |part, whole, what| format!("{} of {} {what}", number(part), number(whole));
        if self.judged > 0 {
            let (class, figure) = match self.judged - self.passed {
                0 => ("passed", "All passed".to_owned()),
                failed => ("failed", format!("{} failed", number(failed))),
            };
            write_tile(
                &mut html,
                class,
                "Test",
                &figure,
                &share(self.passed, self.judged, "passed"),
            );
        }
        let (all, parsed) = (self.summary.sentences(), self.summary.with_status(Status::Parsed));
        write_tile(&mut html, "", "Coverage", &percent(parsed, all), &share(parsed, all, "parsed"));
        if self.counted > 0 {
            let ambiguous = self.summary.ambiguous();
            let detail = share(ambiguous, self.counted, "with several readings");
            write_tile(&mut html, "", "Ambiguous", &percent(ambiguous, self.counted), &detail);
        }
        html
    }

    fn coverage_bar(&self) -> String {
        let (mut bar, mut legend) = (String::new(), String::new());
        for (status, name) in STATUSES {
            let holders = self.summary.with_status(status);
            if holders > 0 {
                put!(bar, "<span class=\"{status}\" style=\"flex-grow:{holders}\"></span>");
                put!(legend, "<li class=\"{status}\">{} {name}</li>", number(holders));
            }
        }
        format!("<div class=\"bar\">{bar}</div>\n<ul class=\"legend\">{legend}</ul>\n")
    }
}
