//! NLTK's notation and plain CSV lexicons.

use super::loader::Options;
use super::{Dialect, LoadError, Loaded, LoadedFile, Text, induced};
use crate::diagnostic::Diagnostic;
use crate::grammar::{GrammarBuilder, Origin};

pub(super) fn assemble(
    grammars: &[(String, Text)],
    lexicons: &[(String, Text)],
    options: &Options,
) -> Result<Loaded, LoadError> {
    let fail = |error: Diagnostic| LoadError { diagnostics: vec![error] };
    let mut builder = GrammarBuilder::new();
    let mut guesser = None;
    for start in &options.starts {
        let start = builder.category(start);
        builder.start(start);
    }
    for (name, Text { text, .. }) in grammars {
        if induced::is_induced(text) {
            guesser = Some(
                induced::read(name, text, &mut builder)
                    .map_err(|diagnostics| LoadError { diagnostics })?,
            );
            continue;
        }
        let file = builder.file(name);
        let mut lhs = None;
        for (index, line) in text.lines().map(str::trim).enumerate() {
            let origin = Origin { file, line: index as u32 + 1 };
            let bad = |message: &str| fail(Diagnostic::error(message).at_line(name, index + 1));
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            if let Some(starts) = line.strip_prefix("%start") {
                for start in starts.split_whitespace().filter(|_| options.starts.is_empty()) {
                    let start = builder.category(start);
                    builder.start(start);
                }
                continue;
            }
            let mut rest = match line.strip_prefix('|') {
                Some(rest) => rest,
                None => {
                    let (left, right) = line.split_once("->").ok_or_else(|| bad("no arrow"))?;
                    lhs = Some(builder.category(left.trim()));
                    right
                }
            };
            let lhs = lhs.ok_or_else(|| bad("no left side"))?;
            let (mut rhs, mut weight) = (Vec::new(), None);
            loop {
                rest = rest.trim_start();
                match rest.chars().next() {
                    next @ (None | Some('#' | '|')) => {
                        let _ =
                            builder.rule_at(lhs, &std::mem::take(&mut rhs), weight.take(), origin);
                        if next != Some('|') {
                            break;
                        }
                        rest = &rest[1..];
                    }
                    Some(quote @ ('\'' | '"')) => {
                        let (word, after) =
                            rest[1..].split_once(quote).ok_or_else(|| bad("open quote"))?;
                        if !word.is_empty() {
                            rhs.push(builder.word(word).into());
                        }
                        rest = after;
                    }
                    Some('[') => {
                        let (number, after) =
                            rest[1..].split_once(']').ok_or_else(|| bad("open bracket"))?;
                        weight = Some(number.parse().map_err(|_| bad("bad weight"))?);
                        rest = after;
                    }
                    Some(_) => {
                        let end = rest.find(char::is_whitespace).unwrap_or(rest.len());
                        if &rest[..end] != "ε" {
                            rhs.push(builder.category(&rest[..end]).into());
                        }
                        rest = &rest[end..];
                    }
                }
            }
        }
    }
    for (name, Text { text, .. }) in lexicons {
        let file = builder.file(name);
        let mut reader = csv::ReaderBuilder::new()
            .flexible(true)
            .has_headers(false)
            .comment(Some(b'#'))
            .from_reader(text.as_bytes());
        for row in reader.records().flatten().filter(|row| row.len() > 1 && &row[1] != "category") {
            let (word, category) = (builder.word(&row[0]), builder.category(&row[1]));
            let origin = Origin { file, line: row.position().map_or(1, |at| at.line() as u32) };
            let _ = builder.rule_at(
                category,
                &[word.into()],
                row.get(2).and_then(|cell| cell.parse().ok()),
                origin,
            );
        }
    }
    let mut grammar =
        builder.build().map_err(|error| fail(Diagnostic::error(error.to_string())))?;
    if options.normalize {
        grammar = grammar.normalized();
    }
    if let Some(guesser) = guesser {
        grammar = grammar.with_guesser(guesser);
    }
    let file = |(name, text): &(String, Text), notation: &str, dialect| LoadedFile {
        name: name.clone(),
        notation: notation.into(),
        dialect,
        encoding: text.encoding.to_string(),
    };
    let files = grammars
        .iter()
        .map(|f| file(f, "arrow rules", Some(Dialect::Nltk)))
        .chain(lexicons.iter().map(|f| file(f, "lexicon table", None)))
        .collect();
    Ok(Loaded { grammar, diagnostics: Vec::new(), files })
}
