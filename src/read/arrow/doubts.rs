//! Step 3: signs in the chosen draft that the file means something else.
//!
//! What needs the whole grammar, such as a start symbol that reaches few rules, is checked once
//! every file is read.

use foldhash::HashSet;

use super::compact::is_one_letter_name;
use super::draft::{Alternative, Draft, Item, Part};
use super::file::RuleFile;
use super::reading::{Division, Reading};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{arrow_length, is_linguistic, looks_like_category};
use crate::read::dialect::Dialect;
use crate::read::names::NameTable;
use crate::read::number::{self, Weight};
use crate::read::source::{Report, Span, quote};

/// What is read as the empty string where it only ever stands as a whole alternative.
const EMPTY_NAMES: &[&str] = &["lambda", "∈", "∊", "є", "Є", "ℇ", "ԑ"];

/// What some courses write for the empty string, and others use as a word.
const MAYBE_EMPTY: &[&str] = &[
    "e", "&", "#", "$", "~", "@", "_", "^", "!", ".", "-", "*", "%", "?", "£", "€", "ø", "null",
    "nil", "none", "empty",
];

struct Checker<'a, 'r> {
    file: &'r RuleFile<'a>,
    draft: &'r Draft,
    names: &'r NameTable,
    report: &'r mut Report,
}

/// Reports the doubts, and returns the words that turn out to stand for the empty string.
pub(super) fn check<'a>(
    file: &RuleFile<'a>,
    reading: &Reading,
    draft: &Draft,
    names: &NameTable,
    report: &mut Report,
) -> Vec<&'a str> {
    let mut checker = Checker { file, draft, names, report };
    checker.hash();
    if !file.layout.has_arrows()
        || !file.layout.strays.is_empty()
        || file.layout.dialect == Some(Dialect::Plain)
        || file.layout.declares_dialect && file.is_quoted()
    {
        return Vec::new();
    }
    checker.left_sides(reading.division);
    let empty_words = checker.empty_words();
    checker.undeclared_words(&empty_words);
    if file.is_guessing() {
        checker.lower_case_names();
        checker.fractions();
        checker.stray_signs();
        checker.phrases();
    }
    empty_words
}

fn is_bare(item: &Item) -> bool {
    matches!(item.part, Part::Bare | Part::Word)
}

impl<'a, 'r> Checker<'a, 'r> {
    fn text(&self, item: &Item) -> &'a str {
        self.file.source.get(item.span)
    }

    fn say(&mut self, span: Span, diagnostic: Diagnostic) {
        self.report.add(self.file.source.place(span), diagnostic);
    }

    /// The other alternatives for the same category.
    fn siblings(
        &self,
        rule: &'r Alternative,
    ) -> impl Iterator<Item = &'r [Item]> + Clone + use<'r> {
        let others = self
            .draft
            .rules()
            .filter(|(other, _)| other.lhs == rule.lhs && other.span != rule.span);
        others.map(|(_, items)| items)
    }

    fn hash(&mut self) {
        let Some((span, is_word)) = self.file.tokens.doubtful_hash else { return };
        let warning = match is_word {
            _ if self.file.is_quoted() || is_word && self.names.defines("#") => return,
            true => Diagnostic::warning("this `#` is read as a word")
                .suggest("if it begins a comment, write some words after it"),
            false => Diagnostic::warning("this `#` is read as the start of a comment").suggest(
                format!("if it is a word, write it as '#' and pass {}", Dialect::Plain.option()),
            ),
        };
        self.say(span, warning);
    }

    /// `s -> asb`, which only capitals would show to be compact.
    fn lower_case_names(&mut self) {
        let is_letter = |name: &str| name.len() == 1 && name.starts_with(char::is_lowercase);
        let holds_name = |item: &&Item| {
            item.part == Part::Bare
                && self
                    .text(item)
                    .matches(char::is_alphabetic)
                    .take(64)
                    .any(|letter| self.names.defines(letter))
        };
        if self.draft.alternatives.iter().all(|rule| is_letter(self.names.get(rule.lhs)))
            && let Some(item) = self.draft.items.iter().find(holds_name)
        {
            let note = Diagnostic::note(format!("{} is read as one word", quote(self.text(item))));
            self.say(
                item.span,
                note.suggest(format!(
                    "pass {} if each letter is a symbol",
                    Dialect::Compact.option()
                )),
            );
        }
    }

    /// Numbers such as `0.25` that most categories have as words.
    fn fractions(&mut self) {
        let is_fraction = |item: &&Item| {
            let text = self.text(item).trim_matches(['<', '>']);
            (is_bare(item) || item.part == Part::Undefined)
                && text.contains('.')
                && !text.ends_with('.')
                && number::parse(text).is_some_and(|value| value <= 1.0)
        };
        let categories = |has_fraction: bool| {
            let rules = self.draft.rules().filter(|(rule, items)| {
                !has_fraction
                    || rule.weight == Weight::Absent && items.iter().any(|item| is_fraction(&item))
            });
            rules.map(|(rule, _)| rule.lhs).collect::<HashSet<_>>().len()
        };
        if let Some(item) = self
            .draft
            .items
            .iter()
            .find(is_fraction)
            .filter(|_| 2 * categories(true) > categories(false).max(2))
        {
            let warning =
                Diagnostic::warning(format!("{} is not read as a weight", quote(self.text(item))));
            self.say(
                item.span,
                warning.suggest(
                    "write a weight at the end of its alternative, as in S -> NP VP [0.5]",
                ),
            );
        }
    }

    /// Refuses `AB -> BA` and `aB -> ab`, but not the names `Ca` and `NP`.
    fn left_sides(&mut self, division: Division) {
        let (names, draft, source) = (self.names, self.draft, self.file.source);
        let is_symbol = |letter: &str| {
            names.defines(letter) || draft.items.iter().any(|item| source.get(item.span) == letter)
        };
        let has_letter_names = || {
            draft.alternatives.first().is_some_and(|rule| is_one_letter_name(names.get(rule.lhs)))
        };
        let mut seen = HashSet::default();
        let mut refused = Vec::new();
        for (rule, items) in draft.rules().filter(|_| !self.file.is_quoted() && has_letter_names())
        {
            let name = names.get(rule.lhs);
            let capitals = name.matches(char::is_uppercase).count();
            if matches!(name, "ε" | "ϵ") && seen.insert(rule.lhs) {
                self.report.error(
                    self.file.source.place(rule.left),
                    "the left side is the empty string",
                    "a context-free rule has one category on its left",
                );
            }
            if capitals == 0
                || name.len() > 8
                || is_one_letter_name(name)
                || !name.chars().all(char::is_alphanumeric)
                || !seen.insert(rule.lhs)
            {
                continue;
            }
            let is_unused = || draft.items.iter().all(|item| item.part != Part::Category(rule.lhs));
            let are_symbols = || name.matches(|_| true).all(is_symbol);
            let is_several = match name.starts_with(char::is_uppercase) {
                _ if division != Division::Compact => {
                    // `AB -> A B` names a pair.
                    let is_pair =
                        items.iter().map(|item| source.get(item.span)).eq(name.matches(|_| true));
                    (is_unused() || division == Division::Names && capitals > 1)
                        && are_symbols()
                        && !is_linguistic(name)
                        && !is_pair
                }
                false => true,
                true if capitals > 1 => {
                    name.matches(char::is_uppercase).any(is_symbol) || is_unused()
                }
                // `Ca -> a` is how Chomsky normal form names a word.
                true => {
                    self.file.source.get(rule.span).len() > 1
                        && items.iter().any(is_bare)
                        && are_symbols()
                }
            };
            refused.extend(is_several.then_some(rule.left));
        }
        for left in refused {
            let fix = "if it is one category, give it a name such as X_1";
            self.report.error(
                self.file.source.place(left),
                "the left side is more than one symbol, so this rule is not context-free",
                fix,
            );
        }
    }

    /// Finds the words such as `lambda` and `e` that stand only as whole alternatives.
    fn empty_words(&mut self) -> Vec<&'a str> {
        let (draft, declared) = (self.draft, &self.file.declarations.words);
        let is_in = |list: &[&str], word: &str| {
            list.iter()
                .any(|known| *known == word || word.len() > 2 && known.eq_ignore_ascii_case(word))
        };
        let (mut found, mut seen) = (Vec::new(), Vec::new());
        for (rule, items) in draft.rules() {
            let [item @ Item { part: Part::Bare | Part::Word | Part::Undefined, .. }] = items
            else {
                continue;
            };
            let word = self.text(item);
            let is_name = is_in(EMPTY_NAMES, word);
            if !(is_name || is_in(MAYBE_EMPTY, word))
                || declared.contains(word)
                || seen.contains(&word)
            {
                continue;
            }
            let lone = |items: &[Item]| {
                if let [only] = items {
                    Some(self.text(only)).filter(|_| is_bare(only))
                } else {
                    None
                }
            };
            let lone_siblings: Vec<&str> = self.siblings(rule).filter_map(lone).collect();
            let siblings = self.siblings(rule).count();
            let is_sign = |text: &&str| !text.contains(char::is_alphanumeric);
            // `Op -> + | &` and `Letter -> c | d | e` are lists of their like.
            let is_listed = match word {
                _ if is_sign(&word) => {
                    siblings == lone_siblings.len()
                        && lone_siblings.iter().all(is_sign)
                        && (siblings > 0 || !is_name)
                }
                "e" => {
                    lone_siblings.len() > 2
                        || lone_siblings.contains(&"d")
                        || siblings == 0 && self.names.get(rule.lhs).contains(['E', 'e'])
                }
                _ => lone_siblings.len() > 2,
            };
            let is_beside_others = draft.rules().any(|(_, items)| {
                items.len() > 1 && items.iter().any(|item| self.text(item) == word)
            });
            let has_epsilon =
                draft.rules().any(|(_, items)| matches!(items, [Item { part: Part::Empty, .. }]));
            seen.extend(
                (!is_listed || is_beside_others || lone_siblings.len() > 2).then_some(word),
            );
            let plain = Dialect::Plain.option();
            if is_beside_others || is_listed && !is_name || has_epsilon && !is_name {
            } else if is_name && !is_listed || !declared.is_empty() {
                found.push(word);
                if !is_name
                    || siblings > 0
                        && siblings == lone_siblings.len()
                        && lone_siblings.iter().all(|word| word.len() > 1)
                {
                    let note =
                        Diagnostic::note(format!("{} is read as the empty string", quote(word)));
                    self.say(
                        item.span,
                        note.suggest(format!(
                            "write ε to confirm this, or pass {plain} if it is a word"
                        )),
                    );
                }
            } else if item.part != Part::Undefined {
                let warning = Diagnostic::warning(format!(
                    "{} is read as a word, not as the empty string",
                    quote(word)
                ));
                self.say(item.span, warning.suggest(format!("write ε for the empty string; to confirm the word, add the line `Terminals:` with all the words, or pass {plain}")));
            }
        }
        found
    }

    fn undeclared_words(&mut self, empty_words: &[&str]) {
        let declared = &self.file.declarations.words;
        let is_undeclared = |item: &&Item| {
            item.part == Part::Bare
                && !declared.contains(self.text(item))
                && !empty_words.contains(&self.text(item))
        };
        if let Some(item) =
            self.draft.items.iter().filter(|_| !declared.is_empty()).find(is_undeclared)
        {
            let warning = Diagnostic::warning(format!(
                "{} is read as a word, but is not among the declared ones",
                quote(self.text(item))
            ));
            self.say(
                item.span,
                warning.suggest("add it to them, or give it a rule if it is a category"),
            );
        }
    }

    /// Words that are rather the signs of a notation that is not read.
    fn stray_signs(&mut self) {
        let mut said = Vec::new();
        for (_, items) in self.draft.rules() {
            for (index, item) in items
                .iter()
                .enumerate()
                .filter(|(_, item)| is_bare(item) || item.part == Part::Comma)
            {
                let word = self.text(item);
                let is_category =
                    |at: usize| items.get(at).is_some_and(|item| is_linguistic(self.text(item)));
                let is_between = index > 0 && index + 1 < items.len();
                let fix = match word {
                    _ if self.file.declarations.words.contains(word) => continue,
                    "+" if is_between && (is_category(index - 1) || is_category(index + 1)) => {
                        "if it only joins symbols, write a space"
                    }
                    "/" | "or"
                        if is_between
                            && !self.file.layout.has_angled_names
                            && items.len() == 3
                            && [0, 2].iter().all(|&at| {
                                is_bare(&items[at]) && self.text(&items[at]).len() > 2
                            }) =>
                    {
                        "if it divides alternatives, write |"
                    }
                    "..." | "…" | "etc" | "etc." if items.len() == 1 || is_between => {
                        "if it stands for more alternatives, write them out; a range is written 0 | 1 | ... | 9"
                    }
                    _ if word.starts_with('\\') && word[1..].starts_with(char::is_alphabetic) => {
                        "if it is a command or an escape, write what it stands for"
                    }
                    _ if word.starts_with('`') && word.ends_with('\'') => {
                        "if it is in quotes, write 'word'"
                    }
                    _ if arrow_length(word) == Some(word.len()) && word.len() > 2 => {
                        "put each rule on a line of its own"
                    }
                    _ => continue,
                };
                let is_punctuation_rule = items.len() == 1
                    && self.draft.rules().any(|(rule, own)| {
                        own.as_ptr() == items.as_ptr()
                            && !self.names.get(rule.lhs).contains(char::is_alphanumeric)
                    });
                if !said.contains(&fix) && !is_punctuation_rule {
                    said.push(fix);
                    let warning = Diagnostic::warning(format!("{} is read as a word", quote(word)));
                    self.say(
                        item.span,
                        warning.suggest(format!(
                            "{fix}; pass {} to confirm the word",
                            Dialect::Plain.option()
                        )),
                    );
                }
            }
        }
    }

    /// `N -> dog cat`, where a category has nothing but words.
    fn phrases(&mut self) {
        let is_word = |item: &Item| {
            item.part == Part::Bare
                && self.text(item).starts_with(char::is_alphabetic)
                && !looks_like_category(self.text(item))
        };
        let phrasal: HashSet<_> = self
            .draft
            .rules()
            .filter(|(_, items)| !items.iter().all(is_word))
            .map(|(rule, _)| rule.lhs)
            .collect();
        let root = self.draft.alternatives.first().map(|rule| rule.lhs);
        let is_phrase = |(rule, items): &(&Alternative, &[Item])| {
            let is_spaced = items.windows(2).all(|pair| pair[0].span.end < pair[1].span.start);
            items.len() > 1
                && is_spaced
                && !phrasal.contains(&rule.lhs)
                && Some(rule.lhs) != root
                && items.iter().any(|item| self.text(item).chars().nth(1).is_some())
        };
        if let Some((_, items)) = self.draft.rules().find(is_phrase) {
            let span = items[0].span.to(items[items.len() - 1].span);
            let note = Diagnostic::note(format!(
                "{} is read as one sequence of {} words",
                quote(self.file.source.get(span)),
                items.len()
            ));
            self.say(
                span,
                note.suggest(format!(
                    "if they are alternatives, put | between them; pass {} to confirm the sequence",
                    Dialect::Plain.option()
                )),
            );
        }
    }
}
