//! Turning text into a [`Sentence`]: its tokens, and the words and categories that they may be.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use foldhash::HashMap;

use super::nearest::{Outline, nearest};
use super::vocabulary::Vocabulary;
use super::{
    Entry, ExtraRule, Match, Sentence, Token, Tokenizer, chunks, is_final_punctuation, lexicon,
    split, treebank,
};
use crate::grammar::{Category, Grammar, Word, nfc};
use crate::guess::Guesser;
use crate::lists::Lists;

/// Text with more bytes than this for each token allowed is refused without being cut.
const MAX_BYTES_PER_TOKEN: usize = 256;

#[derive(Debug)]
pub(crate) struct Lookup {
    vocabulary: Vocabulary,
    entries: Lists<Entry>,
    tokenizer: Tokenizer,
    /// Present where the input is tagged.
    tags: Option<HashMap<String, Vec<Category>>>,
    guesses: bool,
    max_tokens: usize,
    learnt_guesser: OnceLock<Guesser<Category>>,
    outlines: OnceLock<Vec<Outline>>,
    id: u64,
}

impl Lookup {
    pub(crate) fn new(
        grammar: &Grammar,
        tokenizer: Tokenizer,
        tagged: bool,
        guesses: bool,
        max_tokens: usize,
    ) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let entries = lexicon::entries_by_word(grammar);
        Self {
            vocabulary: Vocabulary::new(grammar),
            tags: tagged.then(|| lexicon::categories_by_tag(grammar, &entries)),
            entries,
            tokenizer,
            guesses,
            max_tokens,
            learnt_guesser: OnceLock::new(),
            outlines: OnceLock::new(),
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        }
    }

    fn grammar(&self) -> &Grammar {
        &self.vocabulary.grammar
    }

    /// The categories that the lexicon gives a word.
    pub(crate) fn entries(&self, word: Word) -> &[Entry] {
        self.entries.get(word.0)
    }

    pub(crate) fn sentence(&self, text: &str) -> Sentence {
        let untagged = |offsets: Range<usize>| Token {
            text: text[offsets.clone()].to_owned(),
            offsets,
            tag: None,
        };
        if text.len() > self.max_tokens.max(16).saturating_mul(MAX_BYTES_PER_TOKEN) {
            let tokens = chunks(text).map(untagged).collect();
            return Sentence { tokens, is_too_long: true, maker: self.id, ..Sentence::default() };
        }
        let is_exact = self.tokenizer == Tokenizer::Whitespace;
        let names_empty_sentence = |text: &str| {
            matches!(text, "ε" | "ϵ" | "𝜀" | "λ" | "Λ") && self.vocabulary.find(text).is_none()
        };
        let tokens = if !is_exact && names_empty_sentence(text.trim()) {
            Vec::new()
        } else if self.tags.is_some() {
            chunks(text).map(|offsets| self.split_tag(untagged(offsets))).collect()
        } else {
            split(text, self.tokenizer, &self.vocabulary, self.guesses)
                .into_iter()
                .map(untagged)
                .collect()
        };
        self.look_up(tokens, is_exact)
    }

    /// A sentence of exactly these tokens, even if one holds a space. Nothing is cut, folded or
    /// left out. Their offsets are those in the text that single spaces would join them into.
    pub(crate) fn sentence_of_tokens(
        &self,
        tokens: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Sentence {
        let mut start = 0;
        let tokens = tokens.into_iter().map(|text| {
            let text = text.as_ref();
            let token = Token { text: text.into(), offsets: start..start + text.len(), tag: None };
            start += text.len() + 1;
            if self.tags.is_some() { self.split_tag(token) } else { token }
        });
        self.look_up(tokens.collect(), true)
    }

    /// The sentence as this lookup sees it, which another's ids would not tell.
    pub(crate) fn adopt<'s>(&self, sentence: &'s Sentence) -> Cow<'s, Sentence> {
        if sentence.maker == self.id {
            Cow::Borrowed(sentence)
        } else {
            let tokens = [&sentence.tokens[..], &sentence.dropped[..]].concat();
            let is_exact = sentence.is_exact || self.tokenizer == Tokenizer::Whitespace;
            Cow::Owned(self.look_up(tokens, is_exact))
        }
    }

    fn split_tag(&self, token: Token) -> Token {
        match token.text.rsplit_once('/') {
            Some((word, tag)) if !word.is_empty() && !tag.is_empty() => {
                if self.tag_categories(tag).is_none() && self.vocabulary.find(&token.text).is_some()
                {
                    return token;
                }
                let offsets = token.offsets.start..token.offsets.start + word.len();
                Token { text: word.to_owned(), offsets, tag: Some(tag.to_owned()) }
            }
            _ => token,
        }
    }

    fn tag_categories(&self, tag: &str) -> Option<&[Category]> {
        self.tags.as_ref()?.get(&*nfc(tag)).map(Vec::as_slice)
    }

    fn guesser(&self) -> Option<&Guesser<Category>> {
        let learnt = || self.learnt_guesser.get_or_init(|| self.grammar().guesser_from_lexicon());
        self.guesses.then(|| self.grammar().guesser().unwrap_or_else(learnt))
    }

    fn find(&self, text: &str, is_first: bool, is_exact: bool) -> Option<Word> {
        // A treebank's model knows better than folding what a capital in mid-sentence means.
        let trusts_capital = !is_first && self.guesses && self.grammar().guesser().is_some();
        if is_exact {
            self.vocabulary.find_exactly(text)
        } else if trusts_capital && text.starts_with(char::is_uppercase) && !text.ends_with('$') {
            self.vocabulary.find_in_case(text)
        } else {
            self.vocabulary.find(text)
        }
    }

    fn look_up(&self, tokens: Vec<Token>, is_exact: bool) -> Sentence {
        let mut sentence = Sentence { maker: self.id, is_exact, ..Sentence::default() };
        if tokens.len() > self.max_tokens.saturating_add(1) {
            return Sentence { tokens, is_too_long: true, ..sentence };
        }
        let first_word = tokens.iter().position(|token| token.text.contains(char::is_alphanumeric));
        let kept = tokens.iter().rposition(|token| !is_final_punctuation(&token.text));
        let droppable = kept
            .filter(|_| !is_exact && !self.vocabulary.is_formal)
            .map_or(tokens.len(), |last| last + 1);
        let reads_quotes = self.vocabulary.is_treebank && !is_exact;
        let quotes = if reads_quotes { treebank::quotes(&tokens) } else { Vec::new() };
        let mut covered = 0;
        for (start, token) in tokens.iter().enumerate() {
            let is_first = Some(start) == first_word;
            let quote = quotes.get(start).and_then(|&quote| self.vocabulary.find_exactly(quote?));
            let word = quote.or_else(|| self.find(&token.text, is_first, is_exact));
            match &token.tag {
                Some(tag) => self.add_tagged(&mut sentence, start, token, tag, word),
                None => word
                    .into_iter()
                    .for_each(|word| self.add_word(&mut sentence, start..start + 1, word, None)),
            }
            self.add_longer_words(&mut sentence, &tokens, start, is_first);
            let is_covered = |sentence: &Sentence, covered: &mut usize| {
                *covered =
                    sentence.matches.last().map_or(0, |last| last.end as usize).max(*covered);
                *covered > start
            };
            let is_guessable = token.tag.is_none() && !token.text.trim().is_empty();
            if !is_covered(&sentence, &mut covered) && is_guessable && start < droppable {
                let guesses =
                    self.guesser().map(|guesser| guesser.guess(&nfc(&token.text), is_first));
                self.add_extra(&mut sentence, start, token, None, guesses.unwrap_or_default());
            }
            if !is_covered(&sentence, &mut covered) {
                sentence.unknown.push(start);
            }
        }
        sentence.tokens = tokens;
        let kept = droppable.max(covered);
        sentence.dropped = sentence.tokens.split_off(kept);
        sentence.unknown.retain(|&index| index < kept);
        sentence.is_too_long = kept > self.max_tokens;
        sentence
    }

    /// Adds a known word with its categories, or with those among `only`.
    fn add_word(
        &self,
        sentence: &mut Sentence,
        span: Range<usize>,
        word: Word,
        only: Option<&[Category]>,
    ) {
        let first = sentence.entries.len();
        let entries = self.entries(word).iter();
        sentence
            .entries
            .extend(entries.filter(|entry| only.is_none_or(|only| only.contains(&entry.category))));
        sentence.matches.push(Match {
            start: span.start as u32,
            end: span.end as u32,
            word: Some(word),
            is_guessed: false,
            entries: first..sentence.entries.len(),
        });
    }

    /// Adds the words that cover several tokens from `start` on. They compete with their parts.
    fn add_longer_words(
        &self,
        sentence: &mut Sentence,
        tokens: &[Token],
        start: usize,
        is_first: bool,
    ) {
        let mut text = Cow::Borrowed(tokens[start].text.as_str());
        let mut since_space = text.len();
        for end in start + 1..tokens.len() {
            if tokens[end - 1].offsets.end != tokens[end].offsets.start {
                if !self.vocabulary.begins_phrase(&text) {
                    return;
                }
                text.to_mut().push(' ');
                since_space = 0;
            }
            since_space += tokens[end].text.len();
            if since_space > self.vocabulary.reach {
                return;
            }
            text.to_mut().push_str(&tokens[end].text);
            if let Some(word) = self.find(&text, is_first, sentence.is_exact) {
                let only = tokens[end]
                    .tag
                    .as_ref()
                    .map(|tag| self.tag_categories(tag).unwrap_or_default());
                self.add_word(sentence, start..end + 1, word, only);
            }
        }
    }

    fn add_tagged(
        &self,
        sentence: &mut Sentence,
        start: usize,
        token: &Token,
        tag: &str,
        word: Option<Word>,
    ) {
        let Some(categories) = self.tag_categories(tag) else {
            // A grammar without a lexicon has its tags as terminals. A word that only occurs
            // inside rules needs no category.
            let inside_rules = word.filter(|&word| self.entries(word).is_empty());
            if let Some(word) = self.vocabulary.find_exactly(tag).or(inside_rules) {
                self.add_word(sentence, start..start + 1, word, None);
            }
            return;
        };
        let is_listed = |word: &Word| {
            self.entries(*word).iter().any(|entry| categories.contains(&entry.category))
        };
        if let Some(word) = word.filter(is_listed) {
            return self.add_word(sentence, start..start + 1, word, Some(categories));
        }
        let guesser = self.grammar().guesser().filter(|_| categories.len() > 1);
        let mut weights =
            guesser.map(|guesser| guesser.guess(&nfc(&token.text), start == 0)).unwrap_or_default();
        weights.retain(|(category, _)| categories.contains(category));
        if weights.is_empty() {
            weights.extend(categories.iter().map(|&category| (category, 1.0)));
        }
        self.add_extra(sentence, start, token, word, weights);
    }

    /// Adds a token under categories that the grammar does not give it.
    fn add_extra(
        &self,
        sentence: &mut Sentence,
        start: usize,
        token: &Token,
        word: Option<Word>,
        weights: Vec<(Category, f64)>,
    ) {
        if weights.is_empty() {
            return;
        }
        let first = sentence.entries.len();
        for (category, weight) in weights {
            let rule = (self.grammar().rules().len() + sentence.extra_rules.len()) as u32;
            let text = format!("{} -> {:?}", self.grammar().name(category), token.text);
            sentence.extra_rules.push(ExtraRule { text, log_weight: weight.ln() });
            sentence.entries.push(Entry { category, rule });
        }
        let (start, entries) = (start as u32, first..sentence.entries.len());
        sentence.matches.push(Match {
            start,
            end: start + 1,
            word,
            is_guessed: token.tag.is_none(),
            entries,
        });
    }

    /// The known words nearest to a token or, where it has a tag, the nearest tags.
    pub(crate) fn suggestions(&self, token: &Token) -> Vec<&str> {
        let grammar = self.grammar();
        if let (Some(tag), Some(tags)) = (&token.tag, &self.tags) {
            let mut tags: Vec<&str> = tags.keys().map(String::as_str).collect();
            tags.sort_unstable();
            let outlines: Vec<Outline> = tags.iter().map(|tag| Outline::of(tag)).collect();
            return nearest(tag, &outlines, |index| tags[index]);
        }
        let outlines = self
            .outlines
            .get_or_init(|| grammar.words().map(|word| Outline::of(grammar.name(word))).collect());
        nearest(&token.text, outlines, |index| grammar.name(Word::from_index(index)))
    }
}
