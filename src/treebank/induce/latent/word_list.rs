//! Words that the treebank lacks, or has too seldom.

use std::collections::BTreeMap;

use super::backbone::Backbone;
use crate::diagnostic::Diagnostic;
use crate::grammar::{canonical_word, nfc};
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
        let mut rows = Vec::new();
        for (line, content) in (1..).zip(text.lines()).filter(|(_, text)| !text.trim().is_empty()) {
            let mistake = |message: &str| {
                let error =
                    Diagnostic::error(message).in_line(name, line, content, 0..content.len());
                error.suggest("write word,TAG or word,TAG,WEIGHT or word,TAG,WEIGHT,KIND")
            };
            let fields = fields(content);
            let field = |index: usize| fields.get(index).map_or("", |field| field.trim());
            let is_named = |index, name| field(index).eq_ignore_ascii_case(name);
            if rows.is_empty()
                && is_named(0, "word")
                && (is_named(1, "tag") || is_named(1, "category"))
            {
                continue;
            }
            if field(0).is_empty() || field(1).is_empty() || fields.len() > 4 {
                return Err(mistake("expected a word and a tag, and at most two more fields"));
            }
            let weight = match field(2).parse::<f64>() {
                _ if field(2).is_empty() => None,
                Ok(weight) if (1e-100..1e100).contains(&weight) => Some(weight),
                _ => return Err(mistake("the weight must be a number above 0")),
            };
            let [word, kind] = [0, 3].map(|index| canonical_word(field(index)).into_owned());
            rows.push(Row { line, word, tag: nfc(field(1)).into_owned(), weight, kind });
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

/// The fields of one line, so that a stray quote cannot swallow the next.
fn fields(line: &str) -> Vec<String> {
    if !line.contains('"') {
        return line.split(',').map(str::to_owned).collect();
    }
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes());
    let record = reader.into_records().next().and_then(Result::ok);
    record.iter().flatten().map(str::to_owned).collect()
}
