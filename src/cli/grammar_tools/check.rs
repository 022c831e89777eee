//! `chartwood check`.

use std::io::Write;

use chartwood::analyse::{CheckOptions, DEFAULT_MAX_WORK, Report, check};
use chartwood::diagnostic::{Diagnostic, Severity};
use chartwood::read::LoadedFile;

use super::{Format, Source, count_or_all};
use crate::Answer;
use crate::output::OutputArgs;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  chartwood check -g homework.cfg
  chartwood check -g homework.cfg --max-length 16 --format json")]
pub struct Check {
    /// Look for an ambiguous sentence of up to this many tokens
    #[arg(long, value_name = "N", default_value_t = CheckOptions::default().max_length)]
    max_length: u64,

    /// Stop that search after this many steps
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_WORK)]
    max_work: u64,

    /// Cut each list off after this many entries
    #[arg(long, value_name = "N|all", value_parser = count_or_all)]
    #[arg(default_value_t = CheckOptions::default().max_listed)]
    max_listed: usize,

    #[command(flatten)]
    grammar: Source,

    #[command(flatten)]
    output: OutputArgs<Format>,
}

#[derive(serde::Serialize)]
struct Record<'a> {
    files: &'a [LoadedFile],
    diagnostics: &'a [Diagnostic],
    #[serde(flatten)]
    report: &'a Report,
}

impl Check {
    pub fn run(self) -> anyhow::Result<Answer> {
        let format = self.output.format()?;
        let loaded = self.grammar.load()?;
        let mut output = self.output.open(&self.grammar.inputs())?;
        let mut options = CheckOptions::default();
        options.max_length = self.max_length;
        options.max_work = self.max_work;
        options.max_listed = self.max_listed;
        let report = &check(&loaded.grammar, &options);
        let (files, diagnostics) = (&loaded.files, &loaded.diagnostics);
        if format == Format::Json {
            output.json_line(&Record { files, diagnostics, report })?;
        } else {
            writeln!(output, "Files")?;
            for LoadedFile { name, notation, encoding, .. } in files {
                writeln!(output, "  {name:14}  {notation}; {encoding}")?;
            }
            for diagnostic in diagnostics.iter().take(self.max_listed) {
                writeln!(output, "  {}", in_one_line(diagnostic))?;
            }
            if let rest @ 1.. = diagnostics.len().saturating_sub(self.max_listed) {
                writeln!(output, "  {:16}... and {rest} more (--max-listed shows more)", "")?;
            }
            write!(output, "\n{report}")?;
        }
        output.finish()?;
        Ok(Answer::Done)
    }
}

fn in_one_line(diagnostic: &Diagnostic) -> String {
    let label = if diagnostic.severity == Severity::Note { "note" } else { "warning" };
    let place = match (&diagnostic.file, diagnostic.line) {
        (Some(file), Some(line)) => format!("{file}:{line}: "),
        (Some(file), None) => format!("{file}: "),
        (None, _) => String::new(),
    };
    format!("{label:16}{place}{}", diagnostic.message)
}
