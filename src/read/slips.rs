//! Symbols that are probably misspelt, and what they were meant to be.

use super::dialect::Dialect;
use super::nearest::Nearest;
use super::rules::{Rules, listing};
use super::source::{Report, quote};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::grammar::spelling::is_linguistic;

/// The names that have rules, among which a slip's other half is sought.
struct Known<'g> {
    /// Those that nothing uses are the likeliest.
    idle: Nearest<'g>,
    used: Nearest<'g>,
}

impl<'g> Known<'g> {
    fn idle(&mut self, name: &str) -> Option<&'g str> {
        self.idle.find(name).or_else(|| self.idle.find_abbreviation(name))
    }

    fn advice(&mut self, name: &str, otherwise: &str) -> String {
        match self.idle(name).or_else(|| self.used.find(name)) {
            Some(near) => format!("did you mean {}? If not, {otherwise}", quote(near)),
            None => otherwise.into(),
        }
    }
}

/// Warns of such symbols, and says whether some category has no rules.
pub(super) fn check(rules: &Rules, grammar: &Grammar, tagged: bool, report: &mut Report) -> bool {
    let defined = |is_idle: bool| {
        rules.categories().filter(move |&(category, facts)| {
            rules.has_rules(category)
                && is_idle == (!facts.is_used && !grammar.starts().contains(&category))
        })
    };
    let [idle, used] = [true, false]
        .map(|is_idle| Nearest::new(defined(is_idle).map(|(category, _)| grammar.name(category))));
    let mut known = Known { idle, used };
    let mut has_undefined = false;
    for (category, facts) in
        rules.categories().filter(|&(category, _)| !tagged && !rules.has_rules(category))
    {
        let (name, Some(place)) = (grammar.name(category), facts.first_use) else { continue };
        has_undefined = true;
        report.repeated("categories without rules in all", place, || {
            let fix = if name.starts_with(char::is_uppercase) {
                "give it a rule, or words in a lexicon"
            } else {
                "give it a rule, or put it in quotes if it is a word"
            };
            Diagnostic::warning(format!("the category {} has no rules or words", quote(name)))
                .suggest(known.advice(name, fix))
        });
    }
    for (&word, &(place, is_suspect)) in &rules.suspects {
        let name = grammar.name(word);
        if !is_suspect && known.idle.find(name).is_none() {
            continue;
        }
        report.repeated("words that look like categories in all", place, || {
            let is_glued =
                name.matches(char::is_uppercase).all(|one| grammar.category(one).is_some())
                    && (!is_linguistic(name) || name.ends_with('P'));
            let fix = if is_glued && (2..8).contains(&name.chars().count()) {
                format!(
                    "give it a rule, or pass {} if each letter is a symbol",
                    Dialect::Compact.option()
                )
            } else {
                "give it a rule or lexicon entries if it is a category".into()
            };
            Diagnostic::warning(format!("{} has no rules, so it is read as a word", quote(name)))
                .suggest(known.advice(name, &fix))
        });
    }
    let unused: Vec<_> = defined(true).filter(|(_, facts)| !facts.has_grammar_rule).collect();
    if let Some(place) = unused.first().and_then(|(_, facts)| facts.first_rule) {
        let names: Vec<&str> = unused.iter().map(|&(category, _)| grammar.name(category)).collect();
        let used = rules.categories().filter(|(_, facts)| facts.is_used);
        let mut nearest = Nearest::new(used.map(|(category, _)| grammar.name(category)));
        let message =
            format!("no rule uses the lexicon's {}", listing("category", "categories", &names));
        let fix = match nearest.find(names[0]) {
            Some(near) => format!("did you mean {} here?", quote(near)),
            None => "spell each category as the grammar does, or add rules that use it".into(),
        };
        report.add(place, Diagnostic::warning(message).suggest(fix));
    }
    has_undefined
}
