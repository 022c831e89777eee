//! Words that the treebank lacks, or has too seldom.

use std::collections::BTreeMap;

use super::backbone::Backbone;
use crate::diagnostic::Diagnostic;
use crate::grammar::{canonical_word, nfc};
use crate::read::cells::{Cells, Quotes, commonest_delimiter, named_column};
use crate::treebank::induce::sample::Sample;

/// Words with their tags, to widen the lexicon of a grammar with latent classes.
///
/// A list is CSV, with the columns `word,tag,weight,kind`. The header and the last two columns may
/// be left out. Weights say which of a word's tags are common. Words of one *kind*, such as the
/// verbs that take a clause, lend each other what the treebank shows of them.
///
/// ```
/// let mut options = chartwood::treebank::LatentOptions::default();
/// options.words.add_text("more.csv", "vole,NN\nclaims,VBZ,3,clausal\nclaims,NNS,2")?;
/// # Ok::<(), chartwood::diagnostic::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct WordList {
    files: Vec<(String, Vec<Row>)>,
}

#[derive(Clone, Debug)]
struct Row {
    line: usize,
    word: String,
    tag: String,
    weight: Option<f64>,
    kind: String,
}

/// One of a listed word's tags.
pub(super) struct Reading<'l> {
    /// Its category.
    pub(super) tag: usize,
    pub(super) weight: Option<f64>,
    /// Empty where the list names none.
    pub(super) kind: &'l str,
}

pub(super) type Additions<'l> = BTreeMap<&'l str, Vec<Reading<'l>>>;

impl WordList {
    /// Adds a list, under the name that messages give it. Repeated entries add up.
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<(), Diagnostic> {
        let lines = (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty());
        let mut cells = Cells::new(commonest_delimiter(text));
        let (mut rows, mut header) = (Vec::new(), None);
        for (line, content) in lines {
            let mistake = |message: &str| {
                let error =
                    Diagnostic::error(message).in_line(name, line, content, 0..content.len());
                error.suggest("write word,TAG or word,TAG,WEIGHT or word,TAG,WEIGHT,KIND")
            };
            if cells.split(content, Quotes::Lenient).is_err() {
                return Err(mistake("expected a word and a tag, but a quote is never closed"));
            }
            if cells.width() == 0 {
                continue;
            }
            if rows.is_empty() && header.is_none() {
                header = named_columns(&cells);
                if let Some(known) = header {
                    let is_unknown =
                        |&at: &usize| !known.contains(&Some(at)) && !cells.get(at).is_empty();
                    if let Some(at) = (0..cells.width()).find(is_unknown) {
                        let heading = cells.get(at);
                        return Err(mistake(&format!("a list has no column \"{heading}\"")));
                    }
                    continue;
                }
            }
            let columns = header.unwrap_or([0, 1, 2, 3].map(Some));
            let width = columns.into_iter().flatten().max().map_or(0, |last| last + 1);
            let [word, tag, weight, kind] =
                columns.map(|column| column.map_or("", |column| cells.get(column)));
            if word.is_empty() || tag.is_empty() || cells.width() > width {
                return Err(mistake(&format!(
                    "expected a word and a tag, in at most {width} cells"
                )));
            }
            let weight = match weight.parse::<f64>() {
                _ if weight.is_empty() => None,
                Ok(weight) if (1e-100..1e100).contains(&weight) => Some(weight),
                _ => return Err(mistake("the weight must be a number above 0")),
            };
            let [word, kind] = [word, kind].map(|text| canonical_word(text).into_owned());
            rows.push(Row { line, word, tag: nfc(tag).into_owned(), weight, kind });
        }
        self.files.push((name.to_owned(), rows));
        Ok(())
    }

    pub(super) fn additions(
        &self,
        sample: &Sample,
        backbone: &Backbone,
    ) -> Result<Additions<'_>, Diagnostic> {
        let mut additions = Additions::new();
        for (name, rows) in &self.files {
            for Row { line, word, tag, weight, kind } in rows {
                let Some(tag) = sample.labels.find(tag).and_then(|label| backbone.tag(label))
                else {
                    let error = Diagnostic::error(format!("the treebank has no tag {tag}"));
                    return Err(error.suggest("use the treebank's tags").at_line(name, *line));
                };
                let readings = additions.entry(word).or_default();
                match readings.iter_mut().find(|reading| reading.tag == tag) {
                    Some(first) => {
                        first.weight = first.weight.into_iter().chain(*weight).reduce(|a, b| a + b);
                        first.kind = if first.kind.is_empty() { kind } else { first.kind };
                    }
                    None => readings.push(Reading { tag, weight: *weight, kind }),
                }
            }
        }
        Ok(additions)
    }
}

/// Where the word, tag, weight and kind stand, if this row is a header.
fn named_columns(cells: &Cells) -> Option<[Option<usize>; 4]> {
    let find = |names: &[&str]| named_column(cells, None, names);
    let (word, tag) = (find(&["word"])?, find(&["tag", "category", "pos"])?);
    let weight = find(&["weight", "count", "frequency", "freq", "probability", "prob"]);
    Some([Some(word), Some(tag), weight, find(&["kind"])])
}
