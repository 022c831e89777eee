//! What must hold of every reader on any input. The property tests and the fuzz targets share it.

use chartwood::Grammar;
use chartwood::diagnostic::Diagnostic;
use chartwood::read::{Corpus, CorpusFormat, Encoding, Loader, decode};

/// The grammar in a form that owes nothing to its printer.
fn content(grammar: &Grammar) -> impl PartialEq + std::fmt::Debug {
    let rules = grammar.rules().map(|rule| {
        let rhs =
            rule.rhs().iter().map(|&symbol| (symbol.as_word().is_some(), grammar.name(symbol)));
        (grammar.name(rule.lhs()), rhs.collect::<Vec<_>>(), rule.is_pattern(), rule.weight())
    });
    let starts = grammar.starts().iter().map(|&start| grammar.name(start));
    (rules.collect::<Vec<_>>(), starts.collect::<Vec<_>>(), grammar.is_weighted())
}

pub fn reads_back(grammar: &Grammar) -> Grammar {
    let text = grammar.to_string();
    let loader = Loader::new().grammar_text("printed", &text).max_nesting(usize::MAX);
    let again = loader.load().unwrap_or_else(|error| panic!("{text}\n{error}")).grammar;
    assert_eq!(content(&again), content(grammar), "{text}");
    assert_eq!(again.to_string(), text);
    again
}

fn renders(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(3) {
        assert!(!diagnostic.render(false).contains('\x1B'), "input reaches the terminal raw");
    }
}

/// The result is an error that can be shown, or a grammar that reads back.
pub fn load(loader: Loader) {
    match loader.load() {
        Ok(loaded) => {
            renders(&loaded.diagnostics);
            reads_back(&loaded.grammar);
        }
        Err(error) => {
            assert!(error.diagnostics[0].is_error());
            renders(&error.diagnostics);
        }
    }
}

pub fn lexicon(text: &str) {
    load(Loader::new().grammar_text("g", "S -> A NP").lexicon_text("words", text));
}

pub fn decoded(bytes: &[u8]) -> Option<String> {
    let text = decode("file", bytes.into(), Encoding::default()).map_err(|error| renders(&[error]));
    text.ok().map(|text| text.text).inspect(|text| assert!(!text.contains(['\r', '\0'])))
}

/// The entries come in the order of their lines, and there are no more than bytes.
pub fn corpus(bytes: &[u8], format: CorpusFormat) {
    let options = Corpus::options().format(format).max_record_size(48);
    let Ok(corpus) = options.read("corpus", std::io::Cursor::new(bytes.to_vec())) else { return };
    let entries: Vec<_> = corpus.take(bytes.len() + 1).map(Result::unwrap).collect();
    assert!(entries.len() <= bytes.len() && entries.is_sorted_by_key(|entry| entry.line));
    renders(&entries.into_iter().filter_map(|entry| entry.text.err()).collect::<Vec<_>>());
}
