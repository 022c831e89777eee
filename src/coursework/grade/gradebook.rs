//! The marks of a class, as text, CSV and HTML.

use std::fmt;

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::{Assignment, Mark, Status};
use crate::escape::{csv_record, visible};
use crate::explain::wording::listed;
use crate::render::{Escaped, page};
use crate::transform::counted;

/// A longer name does not push the other rows' text to the right.
const MAX_ALIGNED_WIDTH: usize = 40;

/// A row for each submission. It displays as a table for a terminal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Gradebook {
    /// What was asked, as a sentence.
    pub requirements: String,
    /// How many judged sentences there are.
    pub judged: usize,
    /// The rows.
    pub marks: Vec<Mark>,
}

impl Status {
    /// `pass`, `fail` or `error`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::Fail => "fail",
            Self::Error => "error",
        }
    }
}

impl Mark {
    /// The counterexample's text, and the grammar that has it.
    fn counterexample_fields(&self) -> [String; 2] {
        let Some(found) = &self.counterexample else { return Default::default() };
        let text = if found.tokens.is_empty() { "ε".to_owned() } else { found.tokens.join(" ") };
        [text, if found.is_in_reference { "reference" } else { "submission" }.to_owned()]
    }

    fn form_field(&self) -> String {
        field(self.is_in_form.map(|is| if is { "yes" } else { "no" }))
    }
}

fn field(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

impl Gradebook {
    /// The marks that were given for an assignment.
    pub fn new(assignment: &Assignment, marks: Vec<Mark>) -> Self {
        let (judged, options) = (assignment.judged.len(), &assignment.compare);
        let apart = if options.ignore_empty { ", the empty one apart" } else { "" };
        let length = counted(options.max_length as usize, "token");
        let asked = [
            assignment.form.map(|form| format!("be in {form}")),
            (assignment.reference.as_ref()).map(|_| {
                format!("have the reference's sentences (searched up to {length}{apart})")
            }),
            (judged > 0).then(|| format!("agree with {}", counted(judged, "judged sentence"))),
        ];
        let asked: Vec<String> = asked.into_iter().flatten().collect();
        Self { requirements: format!("A grammar must {}.", listed(&asked, "and")), judged, marks }
    }

    fn count(&self, status: Status) -> usize {
        self.marks.iter().filter(|mark| mark.status == status).count()
    }

    /// Such as `5 files: 3 pass, 1 fail, 1 error`.
    pub fn totals(&self) -> String {
        let counts = [Status::Pass, Status::Fail, Status::Error]
            .map(|status| format!("{} {}", self.count(status), status.name()));
        format!("{}: {}", counted(self.marks.len(), "file"), counts.join(", "))
    }

    /// A header and a record for each mark. A field that does not apply is empty.
    pub fn csv(&self) -> String {
        let mut text = String::from(
            "file,status,counterexample,only_in,searched_length,form,judged_passed,judged,reason,warnings\n",
        );
        for mark in &self.marks {
            let [counterexample, only_in] = mark.counterexample_fields();
            let record = [
                mark.file.clone(),
                mark.status.name().to_owned(),
                counterexample,
                only_in,
                field(mark.searched_length),
                mark.form_field(),
                field(mark.judged_passed),
                field(mark.judged_passed.map(|_| self.judged)),
                mark.reasons.join(" "),
                mark.warnings.join("; "),
            ];
            text += &csv_record(&record);
        }
        text
    }

    /// A page in one file, without the columns that are empty throughout.
    pub fn html(&self) -> String {
        let class = |status| match status {
            Status::Pass => "passed",
            Status::Fail => "failed",
            Status::Error => "unknown_words",
        };
        let cells = |mark: &Mark| {
            let [counterexample, only_in] = mark.counterexample_fields();
            let reasons = mark.reasons.iter().map(|text| format!("<p>{}</p>", Escaped(text)));
            let warnings = (mark.warnings.iter())
                .map(|text| format!("<p class=\"muted\">Warning: {}</p>", Escaped(text)));
            [
                format!("<bdi>{}</bdi>", Escaped(&mark.file)),
                format!(
                    "<span class=\"verdict {}\">{}</span>",
                    class(mark.status),
                    mark.status.name()
                ),
                field(mark.counterexample.as_ref().map(|_| {
                    format!(
                        "<code>{}</code><p class=\"muted\">only in the {only_in}</p>",
                        Escaped(&counterexample)
                    )
                })),
                field(mark.searched_length.map(|length| counted(length as usize, "token"))),
                mark.form_field(),
                field(mark.judged_passed.map(|passed| format!("{passed} of {}", self.judged))),
                reasons.chain(warnings).collect(),
            ]
        };
        let header = ["File", "Status", "Counterexample", "Agrees up to", "Form", "Judged", "Why"];
        let rows: Vec<[String; 7]> = self.marks.iter().map(cells).collect();
        let row = |tag: &str, fields: &[String; 7]| {
            let used = (0..header.len()).filter(|&at| rows.iter().any(|row| !row[at].is_empty()));
            let fields: String = used.map(|at| format!("<{tag}>{}</{tag}>", fields[at])).collect();
            format!("<tr>{fields}</tr>\n")
        };
        let tiles = [Status::Pass, Status::Fail, Status::Error].map(|status| {
            let (class, count, name) = (class(status), self.count(status), status.name());
            format!("<div class=\"card {class}\"><div class=\"figure\">{count}</div>{name}</div>")
        });
        let body = format!(
            "<p class=\"muted\">{}</p>\n<div class=\"tiles\">{}</div>\n\
             <div class=\"card\"><table class=\"marks\">\n<thead>{}</thead>\n<tbody>\n{}</tbody></table></div>\n",
            Escaped(&self.requirements),
            tiles.concat(),
            row("th", &header.map(str::to_owned)),
            rows.iter().map(|fields| row("td", fields)).collect::<String>(),
        );
        page("Marks", &body)
    }
}

impl fmt::Display for Gradebook {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widths = self.marks.iter().map(|mark| visible(&mark.file).width());
        let width = widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
        for mark in &self.marks {
            let file = visible(&mark.file);
            let padding = width.saturating_sub(file.width());
            let mut head = format!("{file}{:padding$}  {:5}", "", mark.status.name());
            let agreement =
                mark.searched_length.filter(|_| mark.status == Status::Pass).map(|length| {
                    format!(
                        "It agrees with the reference up to {}.",
                        counted(length as usize, "token")
                    )
                });
            let warnings = mark.warnings.iter().map(|warning| format!("Warning: {warning}"));
            let lines: Vec<String> =
                mark.reasons.iter().cloned().chain(agreement).chain(warnings).collect();
            if lines.is_empty() {
                writeln!(out, "{}", head.trim_end())?;
            }
            for line in lines {
                writeln!(out, "{head}  {}", visible(&line))?;
                head = " ".repeat(width + 7);
            }
        }
        writeln!(out, "\n{}", self.totals())
    }
}
