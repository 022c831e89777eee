//! Searching one sentence, and putting its matches into a format, on the working threads.

use chartwood::Tree;
use chartwood::render::{self, Style, csv_cell};
use chartwood::search::{Key, Match, Pattern, words_around};
use chartwood::tree::TreeNode;
use serde_json::{Value, json};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Format;
use super::sources::Sentence;
use crate::messages::printable;

/// What has a row in the output.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    Matches,
    Sentences,
    /// Each value of a key, or without one each file.
    Table(Option<Key>),
    Count,
}

pub struct Plan {
    pub pattern: Pattern,
    pub format: Format,
    pub listing: Listing,
    /// The index of the name whose node is shown.
    pub shown: Option<usize>,
    pub readings: usize,
    pub context: usize,
    /// The most matches to list.
    pub limit: Option<u64>,
    pub style: Style,
}

pub enum Row {
    Text(String),
    /// A value of the table, with the match's share.
    Value(String, f64),
    Picture(Picture),
}

pub struct Picture {
    pub id: String,
    pub title: String,
    pub tree: [Tree; 1],
    pub highlighted: [usize; 1],
}

pub struct Searched {
    pub has_trees: bool,
    pub matches: usize,
    pub rows: Vec<Row>,
}

fn percent(share: f64) -> String {
    format!("{:5.1}%", 100.0 * share)
}

impl Plan {
    pub fn gives_shares(&self) -> bool {
        self.readings > 1
    }

    pub fn search(&self, sentence: &Sentence) -> Searched {
        let findings = self.pattern.find_among(&sentence.trees);
        let shown = findings.matches.iter().filter_map(|found| {
            Some((found, self.shown.map_or(Some(found.node), |name| found.named[name])?))
        });
        // One row past the limit shows that there are more.
        let most = self.limit.map_or(usize::MAX, |limit| (limit as usize).saturating_add(1));
        let rows = match self.listing {
            Listing::Count => Vec::new(),
            Listing::Sentences => {
                vec![Row::Text(self.sentence_row(sentence, findings.matches.len(), findings.share))]
            }
            Listing::Table(key) => {
                let value = |found, node| {
                    key.map_or_else(|| sentence.file.clone(), |key| key.of(found, node))
                };
                shown.map(|(found, node)| Row::Value(value(found, node), found.share)).collect()
            }
            Listing::Matches => shown
                .take(most)
                .map(|(found, node)| self.row(sentence, found, node, findings.share))
                .collect(),
        };
        Searched { has_trees: !sentence.trees.is_empty(), matches: findings.matches.len(), rows }
    }

    /// The names of the columns of CSV.
    pub fn headings(&self) -> Vec<String> {
        let (own, shares) = match self.listing {
            Listing::Count => ("count", ""),
            Listing::Table(_) => ("value count percent", "expected"),
            Listing::Sentences => ("file line id matches text", "share"),
            Listing::Matches => (
                "file line id label start end before words after bracket",
                "reading share sentence_share",
            ),
        };
        let shares = shares.split_whitespace().filter(|_| self.gives_shares());
        let names = self.pattern.names().filter(|_| self.listing == Listing::Matches);
        let of_names = names.flat_map(|name| [format!("{name}_label"), format!("{name}_words")]);
        own.split(' ').chain(shares).map(String::from).chain(of_names).collect()
    }

    /// A line of CSV or of JSON Lines, with the values in the order of the headings.
    pub fn record(&self, values: Vec<Value>) -> String {
        if self.format != Format::Csv {
            let member = |(name, value): (String, Value)| format!("{}:{value}", json!(name));
            let members: Vec<String> =
                self.headings().into_iter().zip(values).map(member).collect();
            return format!("{{{}}}\n", members.join(","));
        }
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) => csv_cell(text).into_owned(),
            number => number.to_string(),
        };
        let mut row = csv::WriterBuilder::new().buffer_capacity(512).from_writer(Vec::new());
        row.write_record(values.iter().map(cell)).expect("memory takes any bytes");
        String::from_utf8_lossy(&row.into_inner().unwrap_or_default()).into_owned()
    }

    fn sentence_row(&self, sentence: &Sentence, matches: usize, share: f64) -> String {
        let Sentence { file, line, id, trees, .. } = sentence;
        let words = || trees.first().map(|tree| words_around(tree, tree.root())[1].clone());
        let text = sentence.text.clone().or_else(words).unwrap_or_default();
        if self.format == Format::Pretty {
            let share = if self.gives_shares() { percent(share) + " " } else { String::new() };
            let result =
                if trees.is_empty() { "no parse".to_owned() } else { format!("{share}{matches}") };
            return printable(&format!("{file}:{line}: {result}  {text}")) + "\n";
        }
        // Of a sentence without a parse, nothing is known.
        let known = |value: Value| if trees.is_empty() { Value::Null } else { value };
        let mut values =
            vec![json!(file), json!(line), json!(id), known(json!(matches)), json!(text)];
        values.extend(self.gives_shares().then(|| known(json!(share))));
        self.record(values)
    }

    fn row(
        &self,
        sentence: &Sentence,
        found: &Match<'_>,
        node: TreeNode<'_>,
        sentence_share: f64,
    ) -> Row {
        let Sentence { file, line, id, .. } = sentence;
        let share = if self.gives_shares() { percent(found.share) + " " } else { String::new() };
        let around = |node| words_around(found.tree, node);
        Row::Text(match self.format {
            Format::Bracket => format!("{node}\n"),
            Format::Pretty => printable(&format!("{file}:{line}: {share}{node}")) + "\n",
            Format::Concordance => {
                let words = self.concordance(around(node).map(|words| printable(&words)));
                format!("{share}{words}  {}:{line}\n", printable(file))
            }
            Format::Csv | Format::Jsonl => {
                let mut values = vec![json!(file), json!(line), json!(id), json!(node.label())];
                values.extend([json!(node.span().start), json!(node.span().end)]);
                values
                    .extend(around(node).into_iter().chain([node.to_string()]).map(Value::String));
                if self.gives_shares() {
                    values.extend([
                        json!(found.reading + 1),
                        json!(found.share),
                        json!(sentence_share),
                    ]);
                }
                for &named in &found.named {
                    values.push(json!(named.map(TreeNode::label)));
                    values.push(json!(named.map(|named| around(named)[1].clone())));
                }
                self.record(values)
            }
            Format::Tree | Format::Svg | Format::Dot | Format::Latex => {
                let title = format!("{file}:{line} {}", share.trim()).trim_end().to_owned();
                let (tree, highlighted) = ([found.tree.clone()], [node.index()]);
                return Row::Picture(Picture { id: id.clone(), title, tree, highlighted });
            }
        })
    }

    /// The match in square brackets, which line up from row to row.
    fn concordance(&self, [before, words, after]: [String; 3]) -> String {
        let fitting = |characters: &mut dyn Iterator<Item = char>| {
            let mut columns = 0;
            let fits = |character: &char| {
                columns += character.width().unwrap_or(0);
                columns <= self.context
            };
            characters.take_while(fits).map(char::len_utf8).sum::<usize>()
        };
        let before = &before[before.len() - fitting(&mut before.chars().rev())..];
        let after = &after[..fitting(&mut after.chars())];
        let padding = " ".repeat(self.context.saturating_sub(before.width()));
        let (on, off) = if self.style.color { ("\x1b[1m", "\x1b[0m") } else { ("", "") };
        format!("{padding}{before} {on}[{words}]{off} {after}").trim_end().to_owned()
    }

    pub fn draw(&self, pictures: &[Picture]) -> String {
        let groups: Vec<_> = (pictures.iter())
            .map(|picture| {
                render::Group::new(&picture.title, &picture.tree).highlighting(&picture.highlighted)
            })
            .collect();
        let as_text = |picture: &Picture| {
            let mut style = self.style.clone();
            style.highlighted = picture.highlighted.to_vec();
            format!("{}\n{}\n", printable(&picture.title), render::text(&picture.tree[0], &style))
        };
        match self.format {
            Format::Svg => render::svg_groups(&groups, &self.style),
            Format::Dot => render::dot_groups(&groups, &self.style),
            Format::Latex => render::latex_groups(&groups, &self.style),
            _ => pictures.iter().map(as_text).collect(),
        }
    }
}
