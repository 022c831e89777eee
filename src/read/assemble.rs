//! From files to one grammar.
//!
//! What a token means depends on every file: it is a category if any of them gives it a rule. So
//! all left sides are found first, then the right sides are cut into tokens, then the lexicons
//! are read, and only then is each file's notation settled and its rules built.

use super::arrow::{self, Declarations, RuleFile};
use super::dialect::Notation;
use super::features::{FeatureFile, FeatureReader};
use super::format::Format;
use super::jflap::Jflap;
use super::lexicon::{Lexicon, Mentioned};
use super::names::NameTable;
use super::options::Options;
use super::rules::Rules;
use super::source::{Place, Report, Source};
use super::{Dialect, induced, slips, start, weights};
use crate::diagnostic::Diagnostic;
use crate::grammar::{BuildError, Grammar, GrammarBuilder, RuleId};

enum GrammarFile<'a> {
    Rules(RuleFile<'a>),
    Jflap(Jflap<'a>),
    Features(FeatureFile<'a>),
    Induced,
}

/// The grammar and each file's notation, unless there is an error in the report.
pub(super) fn assemble(
    grammars: &mut [Source],
    lexicons: &mut [Source],
    options: &Options,
    report: &mut Report,
) -> Option<(Grammar, Vec<Notation>)> {
    let tidied: Vec<_> = grammars.iter_mut().map(|source| tidy(source, options, report)).collect();
    let are_read = lexicons.iter_mut().all(|source| arrow::tidy_lexicon(source, report));
    let tidied = tidied.into_iter().collect::<Option<Vec<_>>>().filter(|_| are_read)?;
    let (grammars, lexicons) = (&*grammars, &*lexicons);
    let (mut rules, mut names) = (Rules::default(), NameTable::default());
    let induced_notation = || Notation { description: "induced grammar".into(), dialect: None };
    let mut base = None;
    if let Some((source, models)) = read_induced(grammars, &mut rules.builder, report)? {
        if grammars.len() + lexicons.len() == 1 && options.starts.is_empty() {
            let grammar = build(rules.builder, |_| None, report)?;
            return Some((finish(grammar, Some(models), options), vec![induced_notation()]));
        }
        let grammar = build(rules.builder.clone(), |_| None, report)?;
        rules.enter(source, false);
        rules.adopt(&grammar);
        grammar.categories().for_each(|category| _ = names.add_category(grammar.name(category)));
        base = Some((grammar, models));
    }
    let base_grammar = base.as_ref().map(|(grammar, _)| grammar);

    let mut features = FeatureReader::new(options);
    let scan =
        |(source, tidied)| scan(source, tidied, (&mut names, &mut features), options, report);
    let mut files: Vec<_> = grammars.iter().zip(tidied).map(scan).collect();
    if base.is_some() && features.is_in_use() {
        report.push(Diagnostic::error(
            "an induced grammar cannot be combined with a feature grammar",
        ));
    }
    for file in &mut files {
        if let GrammarFile::Rules(file) = file {
            file.tokenize(&mut names, report);
        }
    }
    let mut words = Vec::new();
    if !lexicons.is_empty() {
        let mentioned = Mentioned::new(&names, base_grammar, features.feature_names());
        let read =
            |source| Lexicon::read(source, &mentioned, &mut names, options.lexicon_order, report);
        words.extend(lexicons.iter().map(read));
    }

    let (mut notations, mut declared) = (Vec::new(), Vec::new());
    for (source, file) in grammars.iter().zip(files) {
        rules.enter(source, false);
        notations.push(match file {
            GrammarFile::Induced => induced_notation(),
            GrammarFile::Jflap(file) => {
                declared.extend(file.start());
                file.emit(&names, &mut rules, report);
                Notation { description: "JFLAP grammar".into(), dialect: Some(Dialect::Jflap) }
            }
            GrammarFile::Features(file) => {
                declared.extend(file.starts());
                file.emit(&mut rules, report)
            }
            GrammarFile::Rules(file) => {
                declared.extend(file.starts());
                arrow::read(&file, &names, &mut rules, options, report)
            }
        });
    }
    if rules.facts.is_empty() && declared.is_empty() && !report.has_errors() {
        let error = Diagnostic::error("the grammar has no rules")
            .suggest("write one rule a line, such as: S -> NP VP");
        report
            .push(grammars.iter().take(1).fold(error, |error, source| error.in_file(&source.name)));
    }
    for (source, lexicon) in lexicons.iter().zip(words) {
        rules.enter(source, true);
        notations.push(lexicon.emit(&names, base_grammar, (&mut rules, &mut features), report));
    }
    if report.has_errors() {
        return None;
    }

    let named = features.start_names(&options.starts, report);
    let mut starts = start::choose(&named, base_grammar, &declared, (&mut rules, &names), report);
    if starts.is_empty() && base.is_none() && !report.has_errors() {
        starts.extend(start::infer(&rules, report));
    }
    starts.iter().for_each(|&start| rules.builder.start(start));
    let mut sums = weights::settle(&mut rules, report);
    let builder = std::mem::take(&mut rules.builder);
    let shapes = builder.shapes().to_vec();
    let place = |rule: RuleId| rules.first_rule(rules.facts.get(rule.index())?.lhs);
    let grammar = build(builder, place, report).filter(|_| !report.has_errors())?;
    let mut grammar = features.finish(grammar, &shapes, report)?;
    let has_undefined = slips::check(&rules, &grammar, options.tagged, report);
    if base.is_none() && !options.tagged && !has_undefined {
        start::check_sentences(&rules, &grammar, report);
    }
    // With features, weights may sum to 1 for each choice of values.
    if options.normalize || base.is_some() || grammar.has_features() {
        sums.clear();
    }
    weights::warn_of_sums(&sums, &grammar, &rules, report);
    if base.is_some() && !options.starts.is_empty() {
        // The induced file has given the builder its own start, so the rules move to a new one.
        let plain = grammar.without_patterns();
        let mut builder = GrammarBuilder::with_symbols_of(&plain);
        starts.iter().for_each(|&start| builder.start(start));
        plain
            .rules()
            .for_each(|rule| _ = builder.rule(rule.lhs(), rule.rhs(), Some(rule.weight())));
        grammar = build(builder, |_| None, report)?;
    }
    Some((finish(grammar, base.map(|(_, models)| models), options), notations))
}

/// Reads the induced grammar among the files, if there is one. `None` after an error.
fn read_induced<'a>(
    grammars: &'a [Source],
    builder: &mut GrammarBuilder,
    report: &mut Report,
) -> Option<Option<(&'a Source, induced::Models)>> {
    let mut found = grammars.iter().filter(|source| induced::is_induced(&source.text));
    let Some(source) = found.next() else { return Some(None) };
    if let Some(second) = found.next() {
        let error = Diagnostic::error("two induced grammars cannot be combined")
            .suggest("induce one grammar from both treebanks");
        report.push(error.in_file(&second.name));
        return None;
    }
    let result = induced::read_models(&source.name, &source.text, builder);
    let models = result.map_err(|errors| errors.into_iter().for_each(|error| report.push(error)));
    Some(Some((source, models.ok()?)))
}

/// A file's format and what it declares, unless it is refused.
fn tidy(
    source: &mut Source,
    options: &Options,
    report: &mut Report,
) -> Option<(Format, Declarations)> {
    if !induced::is_induced(&source.text) {
        arrow::unwrap(source, report);
    }
    match Format::of(source, options.dialect) {
        Format::Rules => Some((Format::Rules, arrow::tidy(source, options.dialect, report)?)),
        format => Some((format, Declarations::default())),
    }
}

fn scan<'a>(
    source: &'a Source,
    (format, declarations): (Format, Declarations),
    (names, features): (&mut NameTable, &mut FeatureReader),
    options: &Options,
    report: &mut Report,
) -> GrammarFile<'a> {
    match format {
        Format::Induced => GrammarFile::Induced,
        Format::Jflap => GrammarFile::Jflap(Jflap::scan(source, names, report)),
        Format::Features(dialect) => {
            GrammarFile::Features(features.scan(source, dialect, names, report))
        }
        Format::Rules => {
            GrammarFile::Rules(RuleFile::scan(source, declarations, options, names, report))
        }
    }
}

fn build<'a>(
    builder: GrammarBuilder,
    place: impl Fn(RuleId) -> Option<Place<'a>>,
    report: &mut Report,
) -> Option<Grammar> {
    let complain = |error: BuildError| {
        let place = match error {
            BuildError::BadWeight { rule, .. } | BuildError::PatternTooComplex { rule, .. } => {
                place(rule)
            }
            _ => None,
        };
        let error = Diagnostic::error(error.to_string());
        report.push(place.iter().fold(error, |error, place| place.locate(error)));
    };
    builder.build().map_err(complain).ok()
}

fn finish(mut grammar: Grammar, models: Option<induced::Models>, options: &Options) -> Grammar {
    if options.normalize {
        grammar = grammar.normalized();
    }
    models.into_iter().fold(grammar, |grammar, models| models.add_to(grammar))
}
