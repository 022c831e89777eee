//! Which readings fit a file, and what is odd about the rules that each gives.

use super::brackets::Looks;
use super::separators::Separators;
use crate::grammar::spelling::{is_epsilon, looks_like_category};
use crate::read::arrow::compact::{KEYWORDS, Splitter};
use crate::read::arrow::draft::{Draft, Item, Part};
use crate::read::arrow::file::RuleFile;
use crate::read::arrow::reading::{Division, Reading, Separator};
use crate::read::names::{NameId, NameTable};
use crate::read::source::Span;

/// Something in a reading that its author is unlikely to have meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// A category that has rules is never used.
    UnusedCategory,
    /// No derivation from the first category ends.
    NoSentences,
    /// A capital is a category without rules.
    UndefinedCategory,
    /// A word is written as categories are: `AB`, `aSb`.
    NameAsWord,
    /// A word has a category or the empty string in it, or is a string such as `ab`.
    GluedWord,
    /// A word is not among those that the file declares.
    UndeclaredWord,
    /// An ordinary word is cut into its letters.
    SpeltWord,
    /// Some symbols are glued, and others have spaces between them.
    MixedSpacing,
    /// A bracket or sign is a word where it looks like an operator, or the reverse.
    SignAgainstItsLooks,
    /// A `,`, `/` or `+` has a role that it seldom has in such a place.
    Separator,
}

pub(super) struct Oddity {
    pub(super) kind: Kind,
    pub(super) span: Span,
    /// From 1, for what some authors do write, to 4, for what none do.
    pub(super) weight: usize,
}

pub(super) struct Judge<'a, 'r> {
    pub(super) file: &'r RuleFile<'a>,
    pub(super) separators: Separators<'a, 'r>,
    names: &'r NameTable,
    looks: &'r Looks<'a>,
    /// The sample with whole words, and brackets as words.
    plain: &'r Draft,
    /// `None` where words are quoted, so that nothing is glued.
    splitter: Option<Splitter>,
    has_one_letter_names: bool,
}

/// Letters that formal languages use, and that spell few words.
fn is_formal(text: &str) -> bool {
    text.chars().all(|c| matches!(c, 'a'..='d' | 'x'..='z' | '0'..='2'))
}

/// Whether letters are spelt as an ordinary word: `cats`, `Alice`, but not `Sab` or `pq`.
fn is_ordinary(letters: &str) -> bool {
    let tail = letters.strip_prefix(char::is_uppercase).unwrap_or(letters);
    tail.chars().nth(1).is_some()
        && tail.chars().all(|c| c.is_alphabetic() && !c.is_uppercase())
        && (letters.contains(|c| "aeiouyAEIOU".contains(c)) || !letters.is_ascii())
        && !is_formal(tail)
}

/// The stretches of an alternative that have no space in them.
fn runs(items: &[Item]) -> impl Iterator<Item = &[Item]> {
    items.chunk_by(|one, next| one.span.end == next.span.start)
}

fn is_spaced(draft: &Draft) -> bool {
    draft.rules().any(|(_, items)| runs(items).nth(1).is_some())
}

/// Whether a category derives any words, given that those without rules here do.
fn is_productive(root: NameId, draft: &Draft) -> bool {
    let mut waiting: foldhash::HashSet<NameId> =
        draft.alternatives.iter().map(|rule| rule.lhs).collect();
    // Only a small grammar's choice hangs on this, so a deep one gets the benefit of the doubt.
    for _ in 0..16 {
        let before = waiting.len();
        for (rule, items) in draft.rules() {
            let is_optional = || items.iter().any(|item| matches!(item.part, Part::Operator(_)));
            if !items
                .iter()
                .any(|item| matches!(item.part, Part::Category(name) if waiting.contains(&name)))
                || is_optional()
            {
                waiting.remove(&rule.lhs);
            }
        }
        if waiting.len() == before || !waiting.contains(&root) {
            return !waiting.contains(&root);
        }
    }
    true
}

fn bare_words(draft: &Draft) -> impl Iterator<Item = Span> + Clone {
    draft.items.iter().filter(|item| item.part == Part::Bare).map(|item| item.span)
}

impl<'a, 'r> Judge<'a, 'r> {
    pub(super) fn new(
        file: &'r RuleFile<'a>,
        names: &'r NameTable,
        looks: &'r Looks<'a>,
        plain: &'r Draft,
    ) -> Self {
        let has_one_letter_names = file.has_one_letter_names(names);
        let may_be_glued = |span| file.source.get(span).contains(char::is_uppercase);
        let may_be_compact =
            !file.is_quoted() && (has_one_letter_names || bare_words(plain).any(may_be_glued));
        let splitter = may_be_compact.then(|| Splitter::new(names, file.declarations.words.iter()));
        let separators = Separators::new(file, names, plain);
        Self { file, separators, names, looks, plain, splitter, has_one_letter_names }
    }

    /// The divisions that fit the file, in the order that decides a tie.
    pub(super) fn divisions(&self) -> Vec<Division> {
        let words = || bare_words(self.plain).map(|span| self.file.source.get(span));
        let mut divisions = vec![Division::Literal];
        if !self.looks.operators.is_empty() || !self.looks.unclear.is_empty() {
            divisions.insert(usize::from(!self.file.is_quoted()), Division::Pattern);
        }
        let Some(splitter) = &self.splitter else { return divisions };
        let is_spaced = is_spaced(self.plain);
        if self.has_one_letter_names {
            // `S -> (S) | ab` has shown that it glues its symbols.
            let is_glued = |items: &[Item]| {
                items.len() > 1 && items.iter().any(|item| matches!(item.part, Part::Category(_)))
            };
            let glues = !is_spaced && self.plain.rules().any(|(_, items)| is_glued(items));
            divisions.insert(if glues { 0 } else { divisions.len() }, Division::Compact);
        } else if words().any(|word| {
            !is_ordinary(word) && splitter.split(word).take(64).any(|(_, name)| name.is_some())
        }) {
            let mut parts = words().flat_map(|word| word.split([',', '/']));
            if (!is_spaced || self.separators.fitting(Division::Names).next().is_some())
                && parts.any(|word| splitter.glued_names(word).is_some())
            {
                divisions.push(Division::Names);
            }
            divisions.push(Division::Compact);
        }
        divisions
    }

    pub(super) fn oddities(&self, reading: &Reading, draft: &Draft) -> Vec<Oddity> {
        let mut found = Vec::new();
        let mut add = |kind, span, weight| {
            found.extend((weight > 0).then_some(Oddity { kind, span, weight }))
        };
        if reading.division == Division::Compact {
            self.of_letters(draft, &mut add);
        } else {
            self.of_words(draft, &mut add);
        }
        self.of_names(draft, &mut add);
        let against = if reading.division == Division::Pattern {
            &self.looks.words
        } else {
            &self.looks.operators
        };
        let is_separator =
            |sign: &str| reading.separator == Some(Separator::Symbols('+')) && sign.contains('+');
        for sign in against.iter().filter(|sign| !is_separator(sign)) {
            add(Kind::SignAgainstItsLooks, self.file.source.span(sign), 2);
        }
        self.separators
            .oddities(reading, draft, &mut |span, weight| add(Kind::Separator, span, weight));
        found
    }

    /// What any reading can get wrong.
    fn of_names(&self, draft: &Draft, add: &mut dyn FnMut(Kind, Span, usize)) {
        // Exercises have such grammars too, so this only helps to tell what a sign is for.
        let has_separators = self.separators.fitting(Division::Compact).next().is_some();
        let used = draft.items.iter().filter_map(|item| match item.part {
            Part::Category(name) => Some(name),
            _ => None,
        });
        let roots =
            draft.alternatives.first().map(|rule| rule.lhs).into_iter().chain(self.names.find("S"));
        let mut seen: foldhash::HashSet<_> = used.chain(roots).collect();
        for rule in draft.alternatives.iter().filter(|rule| seen.insert(rule.lhs)) {
            add(Kind::UnusedCategory, rule.left, 1);
        }
        if let Some(first) = draft
            .alternatives
            .first()
            .filter(|first| has_separators && !is_productive(first.lhs, draft))
        {
            add(Kind::NoSentences, first.left, 4);
        }
        if !self.file.declarations.words.is_empty() {
            bare_words(draft).for_each(|span| add(Kind::UndeclaredWord, span, 2));
        }
    }

    /// What is odd where words are whole.
    fn of_words(&self, draft: &Draft, add: &mut dyn FnMut(Kind, Span, usize)) {
        let is_spaced = is_spaced(draft);
        let mut has_formal_word = false;
        for span in bare_words(draft) {
            let word = self.file.source.get(span);
            let is_letter = word.chars().nth(1).is_none();
            if looks_like_category(word) {
                add(
                    Kind::NameAsWord,
                    span,
                    1 + usize::from(self.has_one_letter_names && is_letter || !is_spaced),
                );
            }
            if is_letter {
                continue;
            }
            let has_empty =
                word.matches(|c: char| !c.is_ascii()).any(is_epsilon) && !is_ordinary(word);
            add(Kind::GluedWord, span, self.glued_category(word) + usize::from(has_empty));
            if self.has_one_letter_names
                && is_spaced
                && is_formal(word)
                && !std::mem::replace(&mut has_formal_word, true)
            {
                add(Kind::GluedWord, span, 1);
            }
        }
    }

    /// How surely a word is rather a category with other symbols: `Sam` hardly, `aS` surely.
    fn glued_category(&self, word: &str) -> usize {
        let symbols = self.splitter.iter().flat_map(|splitter| splitter.split(word)).take(64);
        let capitals = symbols.filter(|(text, _)| text.starts_with(char::is_uppercase));
        let (count, defined) = capitals.fold((0, 0), |(count, defined), (_, id)| {
            (count + 1, defined + usize::from(id.is_some()))
        });
        match word.chars().count() {
            _ if count == 0 || defined < count => 0,
            length if is_ordinary(word) => usize::from(length == 3),
            _ if looks_like_category(word) => 1,
            length => 1 + usize::from(length == 2),
        }
    }

    /// What is odd where each character is a symbol.
    fn of_letters(&self, draft: &Draft, add: &mut dyn FnMut(Kind, Span, usize)) {
        let source = self.file.source;
        let has_words = draft
            .items
            .iter()
            .any(|item| matches!(item.part, Part::Bare | Part::Word | Part::Class));
        let is_solid = |item: &Item| source.get(item.span).starts_with(char::is_alphanumeric);
        let (mut is_mixed_unsaid, mut undefined) = (is_spaced(draft), foldhash::HashSet::default());
        for (_, items) in draft.rules() {
            for item in items.iter().filter(|item| {
                item.part == Part::Undefined && undefined.insert(source.get(item.span))
            }) {
                add(Kind::UndefinedCategory, item.span, if has_words { 1 } else { 2 });
            }
            for run in runs(items)
                .flat_map(|run| run.split(|item| !is_solid(item)))
                .filter(|run| run.len() > 1)
            {
                let span = run[0].span.to(run[run.len() - 1].span);
                let has_keyword = run.iter().any(|item| KEYWORDS.contains(&source.get(item.span)));
                if is_ordinary(source.get(span)) && !has_keyword {
                    add(Kind::SpeltWord, span, (run.len() - 1).min(4));
                }
                // Between spaces, `NP` is a name.
                let is_name = runs(items).nth(1).is_some()
                    && run
                        .iter()
                        .all(|item| matches!(item.part, Part::Category(_) | Part::Undefined));
                add(
                    Kind::MixedSpacing,
                    span,
                    if is_name { 4 } else { usize::from(std::mem::take(&mut is_mixed_unsaid)) },
                );
            }
        }
    }
}
