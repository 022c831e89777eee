//! Brackets that are typed in place of a sentence: their picture, and what the grammar says of them.

use anyhow::{Result, anyhow, bail};
use chartwood::coursework::{Drawing, Picture, TreeCheck};
use chartwood::render::{self, Style};
use chartwood::{Grammar, Parser};
use serde::Serialize;

use super::question::{Format, Question};
use super::readings::MAX_DRAWN_NODES;

#[derive(Serialize)]
pub struct Drawn {
    svg: Option<String>,
    nodes: usize,
    /// Absent while the grammar has an error.
    check: Option<TreeCheck>,
}

/// The tree, if the question's sentence is meant as one. It needs no grammar.
pub fn read(question: &Question, parser: Option<&Parser>) -> Option<Result<Drawing>> {
    let grammar = match parser {
        Some(parser) => parser.grammar().clone(),
        None => "S -> 'a'".parse::<Grammar>().ok()?,
    };
    (!question.in_corpus && Drawing::is_meant(&question.sentence, &grammar)).then(|| {
        let drawing = Drawing::read(&question.sentence)
            .map_err(|error| anyhow!("at character {}, {}", error.column, error.mistake))?;
        Ok(match parser {
            Some(parser) => drawing.checked(parser)?,
            None => drawing,
        })
    })
}

pub fn words(drawing: &Drawing) -> String {
    drawing.tree.leaves().map(|word| word.label()).collect::<Vec<_>>().join(" ")
}

/// The page lists the faults itself, so this picture has no caption.
pub fn show(Drawing { tree, check, .. }: Drawing, mut style: Style) -> Drawn {
    let faults = check.iter().flat_map(|check| &check.faults);
    (style.notation, style.highlighted) = (true, faults.map(|fault| fault.node).collect());
    let nodes = tree.nodes().len();
    Drawn { svg: (nodes <= MAX_DRAWN_NODES).then(|| render::svg(&[tree], &style)), nodes, check }
}

pub fn file(drawing: &Drawing, style: &Style, format: Format) -> Result<String> {
    let picture = match format {
        Format::Svg => Picture::Svg,
        Format::Dot => Picture::Dot,
        Format::Latex => Picture::Latex,
        Format::Grammar => bail!("a tree comes as svg, dot or latex"),
    };
    Ok(drawing.picture(picture, style))
}
