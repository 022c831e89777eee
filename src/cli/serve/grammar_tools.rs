//! What the page shows of a grammar as a whole: its properties, its sentences, and how it fares on
//! judged sentences and on earlier decisions.

use std::time::{Duration, Instant};

use anyhow::Result;
use chartwood::analyse::{CheckOptions, GenerateOptions, check, generate, sample};
use chartwood::decisions::Standing;
use chartwood::explain::{Expectation, Judged, rejection_summary};
use chartwood::{Count, Grammar, Parser};
use serde::Serialize;

use super::compile::threshold;
use super::question::{Decided, Generate};

/// A tenth of the commands' limit, since these are asked for at every keystroke.
const MAX_WORK: u64 = 4_000_000;
const MAX_GENERATED: usize = 1000;
/// A list of sentences is answered in part after this long, and the page asks for the rest.
const BATCH_TIME: Duration = Duration::from_millis(200);

#[derive(Serialize)]
pub struct Properties {
    /// As `chartwood check` prints them.
    text: String,
    ambiguous: Option<String>,
}

pub fn properties(grammar: &Grammar, max_length: u64) -> Properties {
    let mut options = CheckOptions::default();
    (options.max_length, options.max_work) = (max_length, MAX_WORK);
    let report = check(grammar, &options);
    let ambiguous = report.ambiguity.sentence.as_ref().map(|one| one.tokens.join(" "));
    Properties { text: report.to_string(), ambiguous }
}

#[derive(Default, Serialize)]
pub struct Generated {
    sentences: Vec<String>,
    /// Whether there are no others of these lengths.
    is_complete: bool,
    /// Why the list ends early.
    problem: Option<String>,
}

pub fn generated(grammar: &Grammar, asked: &Generate) -> Result<Generated> {
    let (mut options, count) = (GenerateOptions::default(), asked.count.min(MAX_GENERATED));
    (options.min_length, options.max_length) = (asked.min_length, asked.max_length);
    (options.group_words, options.max_work) = (asked.group_words, MAX_WORK);
    let mut found = Generated::default();
    if let Some(seed) = asked.seed {
        let samples = sample(grammar, seed, &options)?.take(count);
        found.sentences = samples.map(|tokens| tokens.join(" ")).collect();
        found.is_complete = found.sentences.is_empty();
        return Ok(found);
    }
    for sentence in generate(grammar, &options) {
        match sentence {
            _ if found.sentences.len() == count => return Ok(found),
            Ok(tokens) => found.sentences.push(tokens.join(" ")),
            Err(error) => return Ok(Generated { problem: Some(error.to_string()), ..found }),
        }
    }
    Ok(Generated { is_complete: true, ..found })
}

/// Results for the first of some items: one at least, and as many as are quickly done.
#[derive(Serialize)]
pub struct Batch<T> {
    results: Vec<T>,
    has_more: bool,
}

fn batch<I, T>(items: impl Iterator<Item = I>, work: impl FnMut(I) -> T) -> Batch<T> {
    let (start, mut items) = (Instant::now(), items.peekable());
    let mut is_first = true;
    let in_time = std::iter::from_fn(|| {
        items.next_if(|_| std::mem::take(&mut is_first) || start.elapsed() < BATCH_TIME)
    });
    Batch { results: in_time.map(work).collect(), has_more: items.peek().is_some() }
}

#[derive(Default, Serialize)]
pub struct Judgement {
    line: usize,
    /// Absent where the line cannot be read.
    text: Option<String>,
    is_starred: bool,
    passed: bool,
    count: Option<Count>,
    /// Why it fails, or why it passes for the wrong reason.
    remark: Option<String>,
}

pub fn judge(parser: &Parser, name: &str, text: &str, skip: usize) -> Batch<Judgement> {
    batch(Judged::read(name, text).skip(skip), |line| match line {
        Ok(judged) => {
            let (line, text) = (judged.line, Some(judged.text.clone()));
            let is_starred = judged.expectation == Expectation::Fails;
            let outcome = judgement(parser, &judged).unwrap_or_else(|refusal| Judgement {
                remark: Some(refusal.to_string()),
                ..Judgement::default()
            });
            Judgement { line, text, is_starred, ..outcome }
        }
        Err(error) => {
            let (line, remark) = (error.line.unwrap_or(1), Some(error.message));
            Judgement { line, remark, ..Judgement::default() }
        }
    })
}

fn judgement(parser: &Parser, judged: &Judged) -> Result<Judgement> {
    let (sentence, expected) = (parser.tokenize(&judged.text), &judged.expectation);
    let needs_count = matches!(expected, Expectation::Trees(_));
    let (passed, count) = if needs_count || !parser.is_crowded(&sentence)? {
        let outcome = judged.check(parser)?;
        (outcome.passed, outcome.forest.map(|forest| forest.count()))
    } else {
        let parses = parser.recognize(&sentence)?;
        (parses == (*expected == Expectation::Parses), (!parses).then(|| 0.into()))
    };
    let fails = count.as_ref().is_some_and(Count::is_zero);
    let remark = match (passed, fails) {
        (false, true) => Some(rejection_summary(parser, &sentence)),
        (false, false) => Some(format!("it parses, but should have {expected}")),
        (true, _) => (sentence.unknown().next().filter(|_| fails))
            .map(|word| format!("it tests no rule, since \"{}\" is unknown", word.text)),
    };
    Ok(Judgement { passed, count, remark, ..Judgement::default() })
}

/// A standing, or why it could not be found.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Replayed {
    Standing(Standing),
    Refused { problem: String },
}

pub fn replay(parser: &Parser, decided: &[Decided], prunes: bool) -> Batch<Replayed> {
    let standing = |Decided { text, decision }: &Decided| -> Result<Standing> {
        let prune = if prunes { threshold(parser, &parser.tokenize(text))? } else { None };
        Ok(decision.replay(parser, text, prune)?)
    };
    batch(decided.iter(), |one| match standing(one) {
        Ok(standing) => Replayed::Standing(standing),
        Err(error) => Replayed::Refused { problem: error.to_string() },
    })
}
