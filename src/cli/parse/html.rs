//! `parse --format html`.

use std::path::Path;

use anyhow::Result;
use chartwood::Tree;
use chartwood::render::{HtmlReport, Style};
use chartwood::report::Record;

use crate::batch::{BatchArgs, Sink};
use crate::destination::Destination;
use crate::grammar_args::GrammarArgs;
use crate::output::Output;

pub struct Report(HtmlReport<Output>);

impl Report {
    pub fn new(
        output: Output,
        grammar: &GrammarArgs,
        batch: &BatchArgs,
        style: &Style,
    ) -> Result<Self> {
        let name =
            |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let grammars: Vec<String> = grammar.grammars().iter().map(|path| name(path)).collect();
        let grammars = if grammars.is_empty() { "english".to_owned() } else { grammars.join(", ") };
        let title =
            format!("{} under {grammars}", batch.path().map_or("Sentences".to_owned(), name));
        Ok(Self(HtmlReport::new(output, &title, style)?))
    }
}

impl Sink<Vec<Tree>> for Report {
    fn accept(&mut self, record: &Record, trees: Option<Vec<Tree>>) -> Result<()> {
        Ok(self.0.add(record, &trees.unwrap_or_default())?)
    }

    fn destination(&mut self) -> Option<&mut Destination> {
        None
    }

    fn finish(self) -> Result<()> {
        self.0.finish()?.finish()
    }
}
