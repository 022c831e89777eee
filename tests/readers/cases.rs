//! Tables of grammar texts, each with the rules and the message that it must give.

use chartwood::diagnostic::Diagnostic;
use chartwood::read::{Loaded, Loader};

pub fn loader(text: &str) -> Loader {
    chartwood::Setting::spell_with(|name| format!("--{}", name.replace('_', "-")));
    Loader::new().grammar_text("g.cfg", text)
}

/// The rules on one line, each with its weight if there are any.
pub fn rules(loaded: &Loaded) -> String {
    let printed = format!("{:#}", loaded.grammar);
    let lines = printed.lines().filter(|line| !line.starts_with(['%', '#']));
    lines.collect::<Vec<_>>().join("; ")
}

pub fn joined(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

#[track_caller]
pub fn loaded(loader: Loader) -> Loaded {
    loader.load().unwrap_or_else(|error| panic!("{error}"))
}

/// Each text gives its rules, and a message that holds the third string; or none, if that is empty.
#[track_caller]
pub fn check(cases: &[(&str, &str, &str)]) {
    let faults: Vec<String> = (cases.iter())
        .filter_map(|&(text, expected, remark)| {
            let (found, said) = match loader(text).load() {
                Ok(loaded) => (rules(&loaded), joined(&loaded.diagnostics)),
                Err(error) => (REFUSED.into(), joined(&error.diagnostics)),
            };
            let is_right =
                found == expected && said.contains(remark) && said.is_empty() == remark.is_empty();
            (!is_right)
                .then(|| format!("{text:?}\n  gives {found}\n  not   {expected}\n  says  {said}"))
        })
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

pub const REFUSED: &str = "(refused)";
