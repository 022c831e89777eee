//! The HTML report on a corpus or a test.
//!
//! The file holds the sentences first, as data, and the visible page last, so that it can be
//! written as a stream. A script lists a page of sentences at a time.

mod entry;
mod overview;
mod plot;

use std::io::{self, Write};

use super::Style;
use super::canvas::Escaped;
use crate::Tree;
use crate::report::Record;
use overview::Overview;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// A page up to its body. The title is HTML.
fn head(title: &str) -> String {
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n",
        include_str!("report.css"),
    )
}

/// A page in the report's style, without a script. The title and the content are HTML.
pub(crate) fn page(title: &str, content: &str) -> String {
    format!(
        "{}<main>\n<h1>{title}</h1>\n<div class=\"spaced\">\n{content}</div>\n</main>\n</body>\n</html>\n",
        head(title)
    )
}

/// A page with an SVG, and a paragraph for each line of `text`.
pub(crate) fn picture_page(title: &str, svg: &str, text: &str) -> String {
    let lines: String = text.lines().map(|line| format!("<p>{}</p>\n", Escaped(line))).collect();
    page(
        title,
        &format!("<div class=\"card\">\n<div class=\"picture\">{svg}</div>\n{lines}</div>\n"),
    )
}

/// Writes one self-contained page on a run, a sentence at a time and in bounded memory.
///
/// ```
/// use chartwood::render::{HtmlReport, Style};
/// use chartwood::{Grammar, Parser, Tree, report::Record};
///
/// let parser = Parser::new(&"S -> S S | 'a'".parse::<Grammar>()?)?;
/// let sentence = parser.tokenize("a a a");
/// let forest = parser.forest(&sentence)?;
/// let mut record = Record::new("1", "a a a", &sentence);
/// record.count(&forest);
///
/// let mut report = HtmlReport::new(Vec::new(), "My corpus", &Style::default())?;
/// report.add(&record, &forest.trees().take(10).collect::<Vec<Tree>>())?;
/// assert!(String::from_utf8(report.finish()?)?.contains("1 of 1 parsed"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct HtmlReport<W> {
    output: W,
    title: String,
    style: Style,
    overview: Overview,
}

impl<W: Write> HtmlReport<W> {
    /// Begins the page. The title might name the corpus and the grammar.
    pub fn new(mut output: W, title: &str, style: &Style) -> io::Result<Self> {
        let title = Escaped(if title.is_empty() { "Chartwood report" } else { title }).to_string();
        output.write_all(head(&title).as_bytes())?;
        Ok(Self { output, title, style: style.clone(), overview: Overview::default() })
    }

    /// Adds a sentence and the trees to show for it. A record with a judgement makes this the
    /// report of a test.
    pub fn add(&mut self, record: &Record, trees: &[Tree]) -> io::Result<()> {
        self.overview.add(record);
        let lines = entry::lines(record, trees, &self.style)?;
        // In JSON a `<` stands only in a string, where this escape keeps it from ending the element.
        let lines = lines.replace('<', "\\u003c");
        writeln!(self.output, "<script type=\"application/x-ndjson\">{lines}</script>")
    }

    /// Writes the summary, without which the page is blank, and returns the flushed writer.
    pub fn finish(mut self) -> io::Result<W> {
        write!(
            self.output,
            "<main>\n<h1>{}</h1>\n{}{}</main>\n<script type=\"module\">\n{}</script>\n</body>\n</html>\n",
            self.title,
            self.overview.html(),
            include_str!("sentences.html"),
            include_str!("report.js"),
        )?;
        self.output.flush()?;
        Ok(self.output)
    }
}
