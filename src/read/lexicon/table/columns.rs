//! Which column of a lexicon holds what.

use crate::diagnostic::Diagnostic;
use crate::read::cells::heading_key;
use crate::read::lexicon::Reader;
use crate::read::source::quote;
use crate::read::{LexiconOrder, number};

/// Headings, likeliest first.
const WORD_HEADINGS: &[&str] = &[
    "word",
    "words",
    "wordform",
    "form",
    "token",
    "terminal",
    "terminals",
    "spelling",
    "surface",
    "mot",
    "wort",
    "palabra",
    "parola",
    "palavra",
    "woord",
    "слово",
    "entry",
    "lexicalitem",
    "term",
    "lexeme",
    "lemma",
    "item",
    "text",
];
const CATEGORY_HEADINGS: &[&str] = &[
    "category",
    "categories",
    "cat",
    "pos",
    "partofspeech",
    "partsofspeech",
    "postag",
    "tag",
    "tags",
    "wordclass",
    "lexicalcategory",
    "preterminal",
    "nonterminal",
    "upos",
    "xpos",
    "catégorie",
    "kategorie",
    "wortart",
    "categoría",
    "categoria",
    "категория",
    "class",
    "symbol",
    "label",
    "type",
];
const WEIGHT_HEADINGS: &[&str] =
    &["weight", "probability", "prob", "p", "poids", "gewicht", "peso"];
const COUNT_HEADINGS: &[&str] = &["count", "frequency", "freq"];

/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 20;

pub(super) struct Columns {
    pub(super) word: usize,
    pub(super) categories: Vec<usize>,
    /// The column, and whether it holds counts.
    pub(super) weight: Option<(usize, bool)>,
    /// Under a feature grammar: the column `features`, and those that are headed by a feature.
    pub(super) features: Vec<(usize, Option<String>)>,
    pub(super) width: usize,
    /// Under `words`, a cell may list several.
    pub(super) lists_words: bool,
    pub(super) word_heading: String,
    pub(super) category_heading: String,
}

pub(super) enum Layout {
    Headed(Columns),
    /// The header names categories, and each has its words below it.
    ByCategory(Vec<String>),
    Bare {
        order: LexiconOrder,
        /// The first column after a count, a row number or an empty margin.
        first: usize,
        has_counts: bool,
        /// Rows are category, word and weight.
        has_weights: bool,
    },
}

type Row<'a> = (&'a str, Vec<String>);

fn cell<'r>((_, cells): &'r Row, column: usize) -> &'r str {
    cells.get(column).map_or("", String::as_str)
}

impl<'a> Reader<'a, '_> {
    /// How many rows come before the entries, and how those are laid out.
    pub(super) fn layout(&mut self, rows: &[Row<'a>]) -> (usize, Layout) {
        let has_category = |(_, cells): &Row| cells.iter().any(|cell| self.mentioned.is_in(cell));
        for (index, row) in rows.iter().enumerate().take(MAX_TITLE_ROWS) {
            if let Some(columns) = self.header(row, &rows[index + 1..]) {
                if let Some((column, true)) = columns.weight {
                    let note = Diagnostic::note(format!(
                        "the column {} is read as counts, which rank the readings",
                        quote(cell(row, column))
                    ))
                    .suggest("give it another heading to leave it out");
                    self.report.add(self.source.at(row.0), note);
                }
                let is_count = |heading: &&String| COUNT_HEADINGS.contains(&&*heading_key(heading));
                if let Some(heading) =
                    row.1.iter().find(is_count).filter(|_| columns.weight.is_none())
                {
                    let warning = Diagnostic::warning(format!(
                        "the column {} is left out, because some of its cells are not numbers",
                        quote(heading)
                    ));
                    self.report
                        .add(self.source.at(row.0), warning.suggest("write each count in digits"));
                }
                return (index + 1, Layout::Headed(columns));
            }
            if row.1.len() > 1 && row.1.iter().any(|cell| self.mentioned.has(cell)) {
                let is_all_categories = row
                    .1
                    .iter()
                    .all(|cell| self.mentioned.has(cell) && cell.starts_with(char::is_uppercase));
                if is_all_categories
                    && self.order.is_none()
                    && rows.get(index + 1).is_some_and(|next| !has_category(next))
                {
                    return (index + 1, Layout::ByCategory(row.1.clone()));
                }
                break;
            }
        }
        let titles = rows.iter().take(MAX_TITLE_ROWS).take_while(|row| row.1.len() < 2).count();
        let titles = if titles == rows.len() { 0 } else { titles };
        rows[..titles].iter().for_each(|row| self.stray_line(row.0, true, ""));
        (titles, self.bare_layout(&rows[titles..]))
    }

    fn header(&self, row: &Row, below: &[Row]) -> Option<Columns> {
        let headings = &row.1[..row.1.len().min(256)];
        // `Category 2` is one more column of categories.
        let key =
            |heading: &String| heading_key(heading).trim_end_matches(char::is_numeric).to_owned();
        let keys: Vec<String> = headings.iter().map(key).collect();
        let find =
            |names: &[&str]| names.iter().find_map(|name| keys.iter().position(|key| key == name));
        let filled = |column: usize| {
            below.iter().filter(|row| self.mentioned.is_in(cell(row, column))).count()
        };
        let weight = find(WEIGHT_HEADINGS).map(|column| (column, false));
        let is_numeric = |&column: &usize| {
            below.iter().all(|row| {
                let digits = cell(row, column).replace(['.', ',', ' ', '\'', '’'], "");
                digits.is_empty()
                    || number::is_integer(&digits)
                    || number::parse(cell(row, column)).is_some()
            })
        };
        let weight =
            weight.or(find(COUNT_HEADINGS).filter(is_numeric).map(|column| (column, true)));
        // With one heading known, the other column shows by its content, unless this is an entry.
        let is_entry = || headings.iter().any(|heading| self.mentioned.is_in(heading));
        let (word, category) = match (find(WORD_HEADINGS), find(CATEGORY_HEADINGS)) {
            (Some(word), Some(category)) => (word, category),
            (Some(word), None) if !is_entry() => {
                let others = (0..headings.len()).rev().filter(|&column| column != word);
                let is_heading = |&column: &usize| {
                    2 * filled(column) > below.len()
                        && below.iter().all(|row| cell(row, column) != headings[column])
                };
                (word, others.max_by_key(|&column| filled(column)).filter(is_heading)?)
            }
            (None, Some(category)) if !is_entry() && 2 * filled(category) > below.len() => {
                let is_free = |&column: &usize| {
                    column != category
                        && keys[column] != "id"
                        && weight.is_none_or(|(taken, _)| taken != column)
                };
                ((0..headings.len()).find(is_free)?, category)
            }
            _ => return None,
        };
        // Of `Category` and `POS`, the grammar shows which is meant.
        let named =
            (0..keys.len()).filter(|&column| CATEGORY_HEADINGS.contains(&keys[column].as_str()));
        let category = if filled(category) > 0 {
            category
        } else {
            named.into_iter().find(|&column| filled(column) > 0).unwrap_or(category)
        };
        let alike = (0..keys.len()).filter(|&column| {
            column == category || keys[column] == keys[category] && !keys[column].is_empty()
        });
        let categories: Vec<usize> = alike.collect();
        let others = (0..keys.len()).filter(|at| *at != word && !categories.contains(at));
        let features = others.filter_map(|column| match self.mentioned.features.as_ref()? {
            names if names.contains(&*headings[column]) => {
                Some((column, Some(headings[column].clone())))
            }
            _ => {
                matches!(&*keys[column], "features" | "feature" | "feats").then_some((column, None))
            }
        });
        Some(Columns {
            features: features.collect(),
            word,
            weight,
            width: row.1.len(),
            lists_words: matches!(keys[word].as_str(), "words" | "terminals"),
            word_heading: headings[word].clone(),
            category_heading: headings[categories[0]].clone(),
            categories,
        })
    }

    fn bare_layout(&mut self, rows: &[Row<'a>]) -> Layout {
        let is_number = |text: &str| number::parse(text).is_some();
        let column = |column: usize| rows.iter().map(move |row| cell(row, column));
        let has_front = !rows.is_empty()
            && rows.iter().all(|row| row.1.len() > 2 && is_number(cell(row, 0)))
            && !column(2).all(is_number);
        let has_counts = has_front && !number::is_numbering(column(0));
        let margin = (0..8).take_while(|&index| column(index).all(str::is_empty)).count();
        let first = usize::from(has_front) + margin;
        // BitPar's cells are `N 7`.
        let name = |text| match str::split_once(text, ' ') {
            Some((name, rest)) if rest.starts_with(|c: char| c.is_ascii_digit()) => name,
            _ => text,
        };
        let sides = column(first).zip(column(first + 1).map(name));
        let order = self.order(sides, rows.first().map_or(&self.source.text, |row| row.0));
        let has_weights = rows.iter().all(|row| row.1.len() <= first + 3)
            && column(first + 2).all(|text| text.is_empty() || is_number(text))
            && rows
                .iter()
                .any(|row| is_number(cell(row, first + 2)) && !is_number(cell(row, first + 1)));
        Layout::Bare { order, first, has_counts, has_weights }
    }
}
