//! Inducing a grammar with latent classes: its backbone and lexicon. `crate::latent` learns the rest.

mod backbone;
mod lexicon;
mod tag_groups;
mod unit_chains;
mod word_list;

use std::collections::BTreeMap;
use std::fmt::{self, Write};

pub use word_list::WordList;

use super::sample::Sample;
use super::write::{Listing, distinct, field};
use super::{InducedGrammar, sample_of};
use crate::diagnostic::Diagnostic;
use crate::latent::{self, Corpus, Learnt, PLAIN};
use crate::setting::Setting;
use crate::treebank::Treebank;
use backbone::Backbone;
use word_list::Additions;

/// How a grammar with latent classes is induced. The defaults scored best, for their time, on
/// held-out newspaper text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LatentOptions {
    /// How many grammars are learnt and multiplied, from 1 to [`MAX_GRAMMARS`](Self::MAX_GRAMMARS).
    pub grammars: usize,
    /// How often the classes are split and merged, from 1 to [`MAX_CYCLES`](Self::MAX_CYCLES).
    pub cycles: usize,
    /// The same seed gives the same grammar.
    pub seed: u64,
    /// Whether a sentence that no rules cover is parsed as a row of phrases under the root.
    pub fallback: bool,
    /// Whether `NP-SBJ` stays apart from `NP`.
    pub function_tags: bool,
    /// Words to add to those of the treebank.
    pub words: WordList,
}

impl LatentOptions {
    /// The most grammars in a product.
    pub const MAX_GRAMMARS: usize = 64;
    /// The most cycles. Each can double a category's classes.
    pub const MAX_CYCLES: usize = latent::MAX_CLASSES.ilog2() as usize;
}

impl Default for LatentOptions {
    fn default() -> Self {
        let words = WordList::default();
        Self { grammars: 16, cycles: 4, seed: 1, fallback: true, function_tags: false, words }
    }
}

impl InducedGrammar {
    /// Learns a product of grammars with latent classes, on the threads of rayon's pool. It takes
    /// far longer than [`Self::new`] and parses better. A [`Watch`](crate::Watch) sees its progress.
    ///
    /// ```
    /// use chartwood::treebank::{InducedGrammar, LatentOptions, Treebank};
    ///
    /// let treebank: Treebank = "( (S (NP (N owls)) (VP (V hunt) (NP (N mice)))) )".parse()?;
    /// let induced = InducedGrammar::latent(&treebank, &LatentOptions::default())?;
    ///
    /// let parser = chartwood::Parser::new(&induced.grammar()?)?;
    /// let best = parser.best(&parser.tokenize("mice hunt voles"), 1)?;
    /// assert_eq!(best[0].to_string(), "(TOP (S (NP (N mice)) (VP (V hunt) (NP (N voles)))))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn latent(treebank: &Treebank, options: &LatentOptions) -> Result<Self, Diagnostic> {
        let &LatentOptions { grammars, cycles, seed, .. } = options;
        for (name, value, most) in [
            ("grammars", grammars, LatentOptions::MAX_GRAMMARS),
            ("cycles", cycles, LatentOptions::MAX_CYCLES),
        ] {
            if !(1..=most).contains(&value) {
                return Err(Diagnostic::error(format!("{} goes from 1 to {most}", Setting(name))));
            }
        }
        let sample = sample_of(treebank, options.function_tags)?;
        let backbone = Backbone::new(&sample, options.fallback);
        let additions = options.words.additions(&sample, &backbone)?;
        let corpus = backbone.corpus(&sample, &additions);
        let learnt = latent::learn(&corpus, grammars, cycles, seed);

        let categories = || backbone.categories.iter();
        let names = distinct(categories().map(|category| category.name(&sample)));
        let listing = Listing {
            version: 2,
            comment: format!(
                "Induced from {} trees: {grammars} grammars with latent classes, {cycles} cycles, \
                 seed {seed}.",
                sample.trees
            ),
            names: &names,
            labels: categories().map(|category| category.label(&sample)).collect(),
            starts: &backbone.starts,
            rules: &backbone.rules,
            lexicon: &lexicon::lexicon(&sample, &backbone, &additions),
        };
        Self::written(sample.trees, &listing, &|out| {
            write_classes(out, (&names, &backbone), &corpus, &learnt)?;
            write_words(out, (&names, &sample, &additions), &corpus, &learnt)
        })
    }
}

/// Ends a line with a field from each refinement.
fn end_line(out: &mut String, learnt: &[Learnt], field: impl Fn(&Learnt) -> &String) {
    out.extend(learnt.iter().flat_map(|one| [" ", field(one)]).chain(["\n"]));
}

fn write_classes(
    out: &mut String,
    (names, backbone): (&[String], &Backbone),
    corpus: &Corpus,
    learnt: &[Learnt],
) -> fmt::Result {
    let name = |symbol: u32| &names[backbone.category_of(symbol)];
    writeln!(out, "\n# latent CATEGORY, then for each grammar the packed shares of its classes")?;
    for symbol in 1..corpus.symbols.len() {
        write!(out, "latent {}", name(symbol as u32))?;
        end_line(out, learnt, |one| &one.symbols[symbol]);
    }
    writeln!(out, "\n# like TAG CATEGORY: the tag has the classes of the category")?;
    for (tag, group) in backbone.grouped_tags() {
        writeln!(out, "like {} {}", names[tag], names[group])?;
    }
    writeln!(out, "\n# unary or binary, COUNT LEFT RIGHT..., then the shares of their classes")?;
    for (rule, &([parent, left, right], count)) in corpus.rules.iter().enumerate() {
        match left {
            PLAIN => write!(out, "unary {count} {} {}", name(parent), name(right))?,
            _ => write!(out, "binary {count} {} {} {}", name(parent), name(left), name(right))?,
        }
        end_line(out, learnt, |one| &one.rules[rule]);
    }
    Ok(())
}

fn write_words(
    out: &mut String,
    (names, sample, additions): (&[String], &Sample, &Additions<'_>),
    corpus: &Corpus,
    learnt: &[Learnt],
) -> fmt::Result {
    writeln!(out, "\n# kind TAG NAME WORD...: with this tag, these words are alike")?;
    let mut kinds: BTreeMap<_, String> = BTreeMap::new();
    for (word, readings) in additions {
        for reading in readings.iter().filter(|reading| !reading.kind.is_empty()) {
            write!(
                kinds.entry((&names[reading.tag], reading.kind)).or_default(),
                " {}",
                field(word)
            )?;
        }
    }
    for ((tag, kind), words) in kinds {
        writeln!(out, "kind {tag} {}{words}", field(kind))?;
    }
    writeln!(out, "\n# seen COUNT TAG WORD, then the shares of the tag's classes")?;
    for (index, entry) in corpus.vocabulary.entries.iter().enumerate() {
        let (tag, word) = (&names[entry.tag as usize], field(sample.words.get(entry.word)));
        write!(out, "seen {} {tag} {word}", entry.tokens)?;
        end_line(out, learnt, |one| &one.entries[index]);
    }
    Ok(())
}
