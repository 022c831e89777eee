//! The rounds of `train`, as they come.

use std::fmt::Write as _;
use std::io::Write;

use anyhow::Result;
use chartwood::render::probability;
use chartwood::train::{Round, Training};
use indicatif::{ProgressBar, ProgressStyle};

use crate::messages;
use crate::output::Format;

pub struct Report {
    format: Format,
    shows_counts: bool,
    /// Where the rounds go, if anywhere.
    stream: Option<Box<dyn Write>>,
}

#[derive(serde::Serialize)]
struct Record {
    #[serde(flatten)]
    round: Round,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Vec<RuleRecord>>,
}

#[derive(serde::Serialize)]
struct RuleRecord {
    rule: String,
    weight: f64,
    expected_count: f64,
}

impl Report {
    pub fn new(format: Format, shows_counts: bool, is_stdout_taken: bool, quiet: bool) -> Self {
        let stream: Option<Box<dyn Write>> = match is_stdout_taken {
            false => Some(Box::new(std::io::stdout())),
            true if quiet && !shows_counts => None,
            true => Some(Box::new(std::io::stderr())),
        };
        Self { format, shows_counts, stream }
    }

    pub fn round(
        &mut self,
        training: &Training,
        round: Round,
        before: Option<Round>,
    ) -> Result<()> {
        let Some(stream) = &mut self.stream else { return Ok(()) };
        let rules = self.shows_counts.then(|| {
            let used = training.counts().filter(|&(_, count)| count > 0.0);
            used.map(|(rule, expected_count)| RuleRecord {
                rule: format!("{rule:#}"),
                weight: rule.weight(),
                expected_count,
            })
            .collect()
        });
        let text = match self.format {
            Format::Json => serde_json::to_string(&Record { round, rules })? + "\n",
            Format::Pretty => pretty(&Record { round, rules }, before)?,
        };
        // A reader that stops early, as `head` does, must not cost the trained grammar.
        match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => self.stream = None,
            other => other?,
        }
        Ok(())
    }
}

fn pretty(Record { round, rules }: &Record, before: Option<Round>) -> Result<String> {
    let mut text = format!("round {}: log likelihood {:.6}", round.round, round.log_likelihood);
    if round.log_prior.is_some() {
        write!(text, ", with the prior {:.6}", round.objective())?;
    }
    match before.map(|before| round.objective() - before.objective()) {
        // Rounding must not show as a fall.
        Some(gain) if gain.abs() < 5e-7 => text.push_str(" (no change)"),
        Some(gain) => write!(text, " ({gain:+.6})")?,
        None => {
            let examples = crate::treebank::counted(round.examples, "example", "examples");
            write!(
                text,
                " ({examples}, {})",
                crate::treebank::counted(round.tokens, "token", "tokens")
            )?;
        }
    }
    text.push('\n');
    if let Some(rules) = rules {
        writeln!(text, "{:>10}  {:>10}  rule", "weight", "expected")?;
        for RuleRecord { rule, weight, expected_count } in rules {
            let (weight, rule) = (probability(weight.ln()), messages::printable(rule));
            writeln!(text, "{weight:>10}  {expected_count:>10.4}  {rule}")?;
        }
    }
    Ok(text)
}

pub fn bar(round: usize) -> ProgressBar {
    let style = ProgressStyle::with_template("round {prefix} {wide_bar} {percent}%, {eta} left");
    ProgressBar::new(1)
        .with_prefix(round.to_string())
        .with_style(style.expect("the template is well formed"))
}
