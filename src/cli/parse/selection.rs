//! Which of a sentence's trees `parse` lists, and the cheapest way to them.

use std::error::Error;

use chartwood::report::{Record, Status};
use chartwood::tokenize::Sentence;
use chartwood::{Count, Forest, Parser, Tree};
use num_bigint::BigUint;

use crate::constraint_args::ConstraintArgs;

const DEFAULT_TREES: usize = 10;
/// More trees than this are not gathered, but written as they are found.
const MOST_HELD: usize = 1000;

#[derive(Clone, Copy)]
enum Amount {
    AtMost(usize),
    All,
}

fn parse_amount(text: &str) -> Result<Amount, &'static str> {
    match text.parse() {
        Ok(number) => Ok(Amount::AtMost(number)),
        Err(_) if text.eq_ignore_ascii_case("all") => Ok(Amount::All),
        Err(_) => Err("expected a number, or all"),
    }
}

fn parse_tree_number(text: &str) -> Result<BigUint, &'static str> {
    text.parse().ok().filter(|number| *number > BigUint::ZERO).ok_or("trees are numbered from 1")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Trees")]
pub struct Selection {
    /// List at most so many trees; 0 only counts [default: 10, or 1 with --best]
    #[arg(short = 'n', long, value_name = "N|all", value_parser = parse_amount)]
    max_trees: Option<Amount>,

    /// Do not count: find the best tree, or with -n the N best
    #[arg(long, group = "mode")]
    pub best: bool,

    /// Do not count or list: only tell whether the sentence is in the language
    #[arg(long, group = "mode")]
    recognize: bool,

    /// Give tree number K alone, counted from 1
    #[arg(long, group = "mode", value_name = "K", value_parser = parse_tree_number)]
    pub tree: Option<BigUint>,

    /// Draw -n trees at random: by probability with weights, otherwise uniformly
    #[arg(long, group = "mode")]
    pub sample: bool,

    /// The seed for --sample
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sample")]
    seed: u64,

    /// Ignore the weights, so that samples are uniform and any tree number is quick
    #[arg(long, conflicts_with = "best")]
    unweighted: bool,

    #[command(flatten)]
    constraints: ConstraintArgs,
}

/// The trees to list.
pub enum Listing {
    Held(Vec<Tree>),
    /// Too many to hold: [`Selection::list`] gives them one at a time.
    Lazy(Box<Forest>),
}

impl Default for Listing {
    fn default() -> Self {
        Self::Held(Vec::new())
    }
}

impl Selection {
    fn amount(&self) -> Amount {
        match self.max_trees {
            _ if self.recognize => Amount::AtMost(0),
            Some(amount) => amount,
            None => Amount::AtMost(if self.best { 1 } else { DEFAULT_TREES }),
        }
    }

    /// The most trees for a sentence.
    pub fn limit(&self) -> usize {
        match self.amount() {
            Amount::AtMost(limit) => limit,
            Amount::All => usize::MAX,
        }
    }

    pub fn check(&self) -> anyhow::Result<()> {
        anyhow::ensure!(
            !(self.sample && self.limit() == usize::MAX),
            "samples never end; give -n a number"
        );
        Ok(())
    }

    /// `can_stream` says whether the format can write trees without holding them.
    pub fn answer(
        &self,
        parser: &Parser,
        id: String,
        text: String,
        can_stream: bool,
    ) -> (Record, Listing) {
        let sentence = parser.tokenize(&text);
        let mut record = Record::new(id, text, &sentence);
        let listing =
            self.find(parser, &sentence, &mut record, can_stream).unwrap_or_else(|error| {
                record.refuse(error);
                Listing::default()
            });
        (record, listing)
    }

    fn find(
        &self,
        parser: &Parser,
        sentence: &Sentence,
        record: &mut Record,
        can_stream: bool,
    ) -> Result<Listing, Box<dyn Error>> {
        let (limit, counts) = (self.limit(), !self.best && !self.recognize);
        if !counts && self.constraints.is_empty() && limit <= MOST_HELD {
            let trees = if limit == 0 { Vec::new() } else { parser.best(sentence, limit)? };
            if trees.is_empty() && (limit > 0 || !parser.recognize(sentence)?) {
                record.reject(parser, sentence);
            }
            return Ok(Listing::Held(trees));
        }

        let forest = self.constraints.forest(parser, sentence, record)?;
        let forest = if self.unweighted { forest.unweighted() } else { forest };
        if counts {
            record.count(&forest);
        }
        if record.status != Status::Parsed || limit == 0 {
            return Ok(Listing::default());
        }
        if let Some(number) = &self.tree {
            return Ok(Listing::Held(vec![forest.tree(number - 1u32)?]));
        }
        let trees = self.list(&forest)?;
        if limit <= MOST_HELD || (!self.sample && forest.count() <= Count::from(MOST_HELD as u64)) {
            Ok(Listing::Held(trees.collect()))
        } else if can_stream {
            drop(trees);
            Ok(Listing::Lazy(Box::new(forest)))
        } else {
            Err(format!("this format takes at most {MOST_HELD} trees of a sentence; lower -n, or use --format bracket").into())
        }
    }

    pub fn list<'f>(
        &self,
        forest: &'f Forest,
    ) -> Result<impl Iterator<Item = Tree> + use<'f>, chartwood::forest::TreeError> {
        if matches!(self.amount(), Amount::All) {
            forest.all_trees()?;
        }
        let trees = match (self.sample, self.best) {
            (true, _) => forest.samples(self.seed)?,
            (_, true) => forest.best_first(),
            _ => forest.trees(),
        };
        Ok(trees.take(self.limit()))
    }
}
