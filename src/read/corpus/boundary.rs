//! Whether a sentence ends after a word.
//!
//! The rules are Unicode's (UAX 29), with what that leaves to a language: abbreviations, initials
//! and quoted speech. The lists of words are English.

use unicode_segmentation::UnicodeSegmentation;

use super::abbreviations::Abbreviation;

/// Words that seldom have a capital unless they open a sentence.
const OPENING_WORDS: &str = "A About According After Again All Also Although Among An And Another \
    Any Are As At Because Before Being Besides Both But By Can Could Despite Did Do Does During Each \
    Earlier Even Eventually Every Everybody Everyone Everything Few Finally For From Furthermore \
    Had Has Have He Her Here His How However I If In Indeed Instead Is It Its Just Last Later Let \
    Like Many Maybe Meanwhile Moreover Most Much My Neither Nevertheless No Nobody None Nor Not \
    Nothing Now Of Oh On Once One Only Or Other Others Our Over Perhaps Please Rather Several She \
    Should Since So Some Someone Something Sometimes Soon Still Such That The Their Then There \
    Therefore These They This Those Though Thus To Today Two Under Unless Unlike Until Was We Well \
    Were What When Where Whether Which While Who Why With Within Without Would Yes Yesterday Yet \
    You Your Mr Mrs Ms Dr";

/// Capitalized words that go on from the name of a firm, a state or a day: `Acme Corp. Chairman`.
const NAME_ENDINGS: &str = "Board CEO CFO Chair Chairman Chairwoman Chief Class Director Executive \
    Founder Manager President Secretary Senior Treasurer Vice Gov Rep Sen Co Corp Inc LLC Ltd PLC \
    Jan Feb Mar Apr Jun Jul Aug Sep Sept Oct Nov Dec N S E W NE NW SE SW";

/// What a speaker does after a quotation: `"Stop!" Kim said.`
const VERBS_OF_SAYING: &str = "added adds answered asked asks called cried cries demanded exclaimed \
    muttered replied replies said says screamed shouted shouts snapped whispered wondered yelled";

const OPENERS: [char; 13] = ['"', '\'', '`', '“', '‘', '„', '«', '(', '[', '{', '¿', '¡', '_'];
const CLOSERS: [char; 15] =
    ['"', '\'', '”', '’', '“', '»', '«', ')', ']', '}', '」', '』', '）', '*', '_'];

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

/// A place between two words of a paragraph, which are joined by single spaces.
pub(super) struct Gap<'t> {
    /// The sentence so far.
    pub(super) before: &'t str,
    /// The words that have been read beyond it.
    pub(super) after: &'t str,
    /// Whether the paragraph ends with those.
    pub(super) is_all: bool,
    pub(super) is_line_end: bool,
}

impl Gap<'_> {
    /// Whether a sentence ends here, or `None` if that depends on words still to come.
    pub(super) fn ends_sentence(&self) -> Option<bool> {
        let word = self.before.rsplit(' ').next().unwrap_or_default();
        if word.ends_with(char::is_alphanumeric) || word.ends_with(',') {
            return Some(false);
        }
        // An emoji or a closing quote that stands apart goes with the stop before it.
        let mut words = self.before.rsplit(' ').take(8);
        let stopped = words.find(|word| !is_trailer(word)).unwrap_or_default();
        let unclosed = without_closers(stopped);
        let stem = unclosed.trim_end_matches(['.', '!', '?', '…', '‼', '⁉']);
        let (stop, is_closed) = (&unclosed[stem.len()..], unclosed.len() < stopped.len());
        let stem = stem.trim_start_matches(OPENERS);
        if stop.is_empty() {
            if ends_with_other_stop(unclosed) {
                return Some(self.is_line_end || !self.next_is_trailer()?);
            }
            let ends_in_emoji = word.ends_with(is_pictograph) && !stopped.is_empty();
            return Some(ends_in_emoji && self.next_opens_sentence()? && self.next(0)? != "I");
        }
        let abbreviation = Abbreviation::of(stem).filter(|_| stop == ".");
        // Where nothing is in doubt, a pipe's reader should not have to wait for another line.
        let is_plain_word = !stem.is_empty() && stem.chars().all(char::is_lowercase);
        let is_plain_stop = matches!(stop, "." | "?" | "!") && word == unclosed;
        if self.is_line_end && is_plain_word && is_plain_stop && abbreviation.is_none() {
            return Some(true);
        }
        let next = self.next(0)?;
        if self.next_is_trailer()? || next.starts_with([',', ';', ':', '?', '!']) {
            return Some(false);
        }
        if next.chars().all(|character| character == '.') {
            // A stop before `. . .` is taken as one of four dots.
            return Some(next.is_empty());
        }
        let is_ellipsis = stop.ends_with("..") || stop.ends_with('…') || self.ends_in_spaced_dots();
        let first = self.after.chars().take(8).find(|character| character.is_alphanumeric());
        let is_small_next = first.is_some_and(char::is_lowercase) && !is_name_in_camel_case(next);
        let is_number_next = first.is_some_and(char::is_numeric);
        let is_capital_next = first.is_some_and(char::is_alphabetic) && !is_small_next;
        let is_dash_next = next.starts_with(['-', '–', '—']);
        Some(match abbreviation {
            _ if is_ellipsis => is_capital_next && next != "I" && self.has_words(),
            _ if stop == "." && self.is_item_number(stem) => false,
            Some(Abbreviation::Leading) if !is_closed => false,
            Some(Abbreviation::BeforeNumber) if is_number_next && !is_closed => false,
            Some(Abbreviation::BeforeNumber) if is_closed || is_capital_next => !is_small_next,
            Some(Abbreviation::BeforeNumber) => is_small_next && self.is_uncased(),
            Some(_) if !is_capital_next => false,
            Some(_) if is_closed => !stopped.ends_with([')', ']']) || self.is_bracketed(),
            Some(Abbreviation::InName) => self.ends_after_name(stem)?,
            Some(_) if next.starts_with('(') => self.next_opens_sentence()?,
            Some(_) => !is_among(NAME_ENDINGS, next.trim_end_matches(['.', ','])),
            // Unicode's rule SB8: a small letter continues the sentence, unless all are small.
            None if is_small_next && stop == "." => {
                stem.is_empty() || self.is_uncased() || stopped.ends_with(['"', '”'])
            }
            None if is_small_next => !is_closed && self.is_uncased(),
            None if stop == "." => true,
            None if is_closed && stopped.ends_with([')', ']']) => self.is_bracketed(),
            None if is_closed => !is_dash_next && !self.speaker_follows()?,
            None => !is_dash_next || !self.next(1)?.starts_with(char::is_lowercase),
        })
    }

    /// A word after the gap, counted from 0. Past the paragraph's end it is empty.
    fn next(&self, index: usize) -> Option<&str> {
        let word = self.after.split(' ').filter(|word| !word.is_empty()).nth(index);
        word.or(self.is_all.then_some(""))
    }

    fn next_is_trailer(&self) -> Option<bool> {
        let next = self.next(0)?;
        let closes_quote = || self.before.rsplit('"').take(64).count().is_multiple_of(2);
        Some(is_trailer(next) && (next != "\"" || closes_quote()))
    }

    fn next_opens_sentence(&self) -> Option<bool> {
        let next = self.next(0)?.trim_start_matches(OPENERS);
        let letters = next.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        // `A.` is one more initial, and `A-list` no article.
        let goes_on = next[letters.len()..].starts_with(['.', '-', '&']) && letters.len() == 1;
        Some(is_among(OPENING_WORDS, letters) && !goes_on)
    }

    /// Before a capital: `the U.S. Army` goes on, and `in the U.S. They` does not.
    fn ends_after_name(&self, stem: &str) -> Option<bool> {
        let previous = self.before.rsplit(' ').nth(1).unwrap_or_default();
        let next = self.next(0)?;
        Some(match stem {
            "v" => false,
            _ if previous.is_empty() => false,
            // The pronoun, or the numeral of `World War I`, unless it is among initials.
            "I" if previous.starts_with(char::is_lowercase) || previous == "War" => {
                !next.ends_with('.') || next.len() > 2
            }
            // A letter that names a thing is no initial.
            _ if stem.len() == 1 && names_by_letter(previous) => !next.starts_with('('),
            _ => self.next_opens_sentence()? || next.starts_with(['"', '“', '`']),
        })
    }

    /// Whether `Kim said` or the like comes next, which belongs with the quotation before it.
    fn speaker_follows(&self) -> Option<bool> {
        for index in 0..3 {
            let word = self.next(index)?;
            if !word.starts_with(char::is_uppercase) {
                let verb = word.trim_end_matches(['.', ',', ';']);
                let quotes_anew = self.next(index + 1)?.starts_with(OPENERS) && word.ends_with(',');
                return Some(index > 0 && is_among(VERBS_OF_SAYING, verb) && !quotes_anew);
            }
        }
        Some(false)
    }

    fn ends_in_spaced_dots(&self) -> bool {
        self.before.ends_with(". .")
    }

    fn has_words(&self) -> bool {
        self.before.contains(char::is_alphanumeric)
    }

    /// Whether the sentence began with a small letter, as all do in text without capitals.
    fn is_uncased(&self) -> bool {
        let first = self.before.chars().take(32).find(|character| character.is_alphabetic());
        first.is_some_and(char::is_lowercase) && !is_name_in_camel_case(self.before)
    }

    /// Whether the sentence as a whole is in brackets, and not just a remark within it.
    fn is_bracketed(&self) -> bool {
        self.before.starts_with(['(', '[']) || !self.before.contains(['(', '['])
    }

    /// Whether the sentence so far is only a number in a list, such as `2.`, `3.1.` or `IV.`
    fn is_item_number(&self, stem: &str) -> bool {
        let is_number = stem.split('.').all(|part| part.len() <= 3 && part.parse::<u16>().is_ok());
        let is_roman = ["IVX", "ivx"].iter().any(|digits| stem.chars().all(|c| digits.contains(c)));
        !stem.is_empty() && self.before.len() == stem.len() + 1 && (is_number || is_roman)
    }
}

fn names_by_letter(noun: &str) -> bool {
    is_among(
        "appendix class exhibit grade group hepatitis plan series type vitamin",
        &noun.to_lowercase(),
    )
}

/// As `iPhone` and `eBay`, which keep their small letter when they open a sentence.
fn is_name_in_camel_case(text: &str) -> bool {
    text.chars().nth(1).is_some_and(char::is_uppercase) && text.starts_with(char::is_lowercase)
}

/// Emoji and their modifiers, by their blocks.
fn is_pictograph(character: char) -> bool {
    matches!(u32::from(character), 0x2600..=0x27bf | 0x2b50 | 0x200d | 0xfe0f | 0x1f000..=0x1faff)
}

/// Whether a word cannot open a sentence: closing marks, emoji, a smiley or a footnote's number.
fn is_trailer(word: &str) -> bool {
    let closes = |c: char| is_pictograph(c) || (CLOSERS.contains(&c) && !"“«*_".contains(c));
    !word.is_empty()
        && (word.chars().all(closes)
            || without_footnotes(word).is_empty()
            || matches!(word, ":)" | ":-)" | ";)" | ";-)" | ":(" | ":-(" | ":D" | ":P"))
}

/// Without `[12]` or `[3][4]` at its end.
fn without_footnotes(mut word: &str) -> &str {
    while let Some((rest, number)) = word.strip_suffix(']').and_then(|word| word.rsplit_once('['))
        && number.starts_with(|first: char| first.is_ascii_digit())
    {
        word = rest;
    }
    word
}

fn without_closers(word: &str) -> &str {
    without_footnotes(word).trim_end_matches(|c| CLOSERS.contains(&c) || is_pictograph(c))
}

/// Whether a character may be another script's full stop, such as `。` or `।`.
fn may_be_other_stop(character: char) -> bool {
    !(character.is_ascii() || character.is_alphanumeric() || ('‐'..='…').contains(&character))
}

fn ends_with_other_stop(word: &str) -> bool {
    let last = word.chars().next_back().filter(|&last| may_be_other_stop(last));
    last.is_some_and(|last| format!("A{last} A").split_sentence_bounds().count() > 1)
}

/// A run of text without spaces, cut after each sentence that ends inside it, as in Chinese.
pub(super) fn unspaced_sentences(run: &str) -> impl Iterator<Item = &str> {
    let mut ends: Vec<usize> = Vec::new();
    if run.contains(may_be_other_stop) {
        let bounds = run.split_sentence_bound_indices().map(|(at, _)| at);
        ends.extend(bounds.filter(|&at| ends_with_other_stop(without_closers(&run[..at]))));
    }
    let mut start = 0;
    ends.into_iter()
        .chain([run.len()])
        .map(move |end| &run[std::mem::replace(&mut start, end)..end])
}
