//! The options that say which of a sentence's trees `parse` lists.

use chartwood::request::{Amount, Mode, Request};
use num_bigint::BigUint;

use crate::narrowing_args::NarrowingArgs;

fn parse_amount(text: &str) -> Result<Amount, &'static str> {
    match text.parse() {
        Ok(number) => Ok(Amount::AtMost(number)),
        Err(_) if text.eq_ignore_ascii_case("all") => Ok(Amount::All),
        Err(_) => Err("expected a number, or all"),
    }
}

pub fn parse_tree_number(text: &str) -> Result<BigUint, &'static str> {
    text.parse().ok().filter(|number| *number > BigUint::ZERO).ok_or("trees are numbered from 1")
}

#[derive(clap::Args)]
#[command(next_help_heading = "Trees")]
pub struct Selection {
    /// List at most so many trees; 0 only counts [default: 10, or 1 with --best]
    #[arg(short = 'n', long, value_name = "N|all", value_parser = parse_amount)]
    max_trees: Option<Amount>,

    /// Do not count: find the best tree, or with -n the N best
    #[arg(long, group = "mode", conflicts_with = "unweighted")]
    best: bool,

    /// Do not count: find the sentence's probability, and with --best its best trees too
    #[arg(long, conflicts_with_all = ["recognize", "tree", "sample", "unweighted"])]
    total: bool,

    /// Do not count or list: only tell whether the sentence is in the language
    #[arg(long, group = "mode")]
    recognize: bool,

    /// Give tree number K alone, counted from 1
    #[arg(long, group = "mode", value_name = "K", value_parser = parse_tree_number)]
    pub tree: Option<BigUint>,

    /// Draw -n trees at random: by probability with weights, otherwise uniformly
    #[arg(long, group = "mode")]
    sample: bool,

    /// The seed for --sample
    #[arg(long, value_name = "N", default_value_t = 0, requires = "sample")]
    seed: u64,

    /// Where there is no parse, give the best row of constituents that covers the sentence
    #[arg(long)]
    fragments: bool,

    #[command(flatten)]
    narrowing: NarrowingArgs,
}

impl Selection {
    pub fn request(&self) -> Request {
        let mut request = self.narrowing.request();
        request.mode = match self {
            Self { best: true, .. } | Self { total: true, .. } => Mode::Best,
            Self { recognize: true, .. } => Mode::Recognize,
            Self { sample: true, seed, .. } => Mode::Sample(*seed),
            _ => Mode::Count,
        };
        request.max_trees =
            self.max_trees.or((self.total && !self.best).then_some(Amount::AtMost(0)));
        if let Some(number) = &self.tree {
            request.first = number - 1u32;
            request.max_trees = Some(Amount::AtMost(request.limit().min(1)));
        }
        (request.total, request.fragments) = (self.total, self.fragments);
        request
    }
}
