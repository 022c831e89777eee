//! The first mistake in a student's Chomsky normal form.

use std::fmt;

use foldhash::HashSet;
use serde::Serialize;

use super::PracticeError;
use crate::analyse::{
    CompareOptions, Difference, Forms, NormalForm, Side, compare, literal_parser,
};
use crate::coursework::sentence_in_words;
use crate::escape::visible;
use crate::explain::wording::quoted;
use crate::transform::counted;
use crate::tree::TreeNode;
use crate::{Grammar, Setting, Tree};

/// How a student's conversion fared. It displays as a few sentences.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CnfFeedback {
    /// Whether no mistake was found.
    pub is_right: bool,
    /// The first rule that breaks the form, or else a shortest sentence on which the two differ.
    pub mistake: Option<CnfMistake>,
    /// The grammars agree on every sentence of up to this many tokens, where they were compared.
    pub searched_length: Option<u64>,
    /// Whether the languages are finite, and were compared whole.
    pub is_equivalent: bool,
}

/// What is wrong with a conversion.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CnfMistake {
    /// What kind of mistake it is.
    pub kind: CnfMistakeKind,
    /// What is wrong, as a sentence.
    pub message: String,
    /// Why, as sentences.
    pub reasons: Vec<String>,
    /// The line of the student's rule that breaks the form.
    pub line: Option<usize>,
    /// The sentence on which the grammars differ.
    pub tokens: Option<Vec<String>>,
    /// A tree of that sentence in brackets, under the grammar that has it.
    pub tree: Option<String>,
}

/// The kinds of [`CnfMistake`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CnfMistakeKind {
    /// A rule is not in the form.
    Form,
    /// The answer lacks a sentence of the original.
    LostSentence,
    /// The answer has a sentence that the original lacks.
    GainedSentence,
}

impl fmt::Display for CnfFeedback {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(CnfMistake { message, reasons, .. }) = &self.mistake {
            writeln!(out, "{message}")?;
            return reasons.iter().try_for_each(|reason| writeln!(out, "  {reason}"));
        }
        write!(out, "Your grammar is in the form, and ")?;
        match self.searched_length {
            _ if self.is_equivalent => writeln!(out, "has the same sentences as the original."),
            Some(length) => {
                let length = counted(length as usize, "token");
                writeln!(out, "agrees with the original on every sentence of up to {length}.")
            }
            None => writeln!(out, "was not compared; raise {}.", Setting("max_work")),
        }
    }
}

/// Checks that `answer` is in a form, such as [`NormalForm::Cnf`], and has the sentences of
/// `original`. Its new categories may have any names, and its steps any order.
///
/// ```
/// use chartwood::analyse::{CompareOptions, NormalForm};
/// use chartwood::coursework::check_cnf;
///
/// let original = "S -> A 'b'\nA -> 'a' |".parse()?;
/// let answer = "S -> A B\nA -> 'a'\nB -> 'b'".parse()?;
/// let feedback = check_cnf(&original, &answer, NormalForm::Cnf, &CompareOptions::default())?;
/// assert_eq!(feedback.mistake.unwrap().message, r#"Your grammar has lost "b"."#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn check_cnf(
    original: &Grammar,
    answer: &Grammar,
    form: NormalForm,
    options: &CompareOptions,
) -> Result<CnfFeedback, PracticeError> {
    let mut feedback =
        CnfFeedback { is_right: false, mistake: None, searched_length: None, is_equivalent: false };
    if let Some(violation) = Forms::of(answer, 1).get(form).violations.items.first() {
        let place = violation.line.map_or_else(String::new, |line| format!(" (line {line})"));
        let message = format!("{}{place} is not in {form}: {}.", violation.rule, violation.reason);
        let reasons =
            violation.mended_by.map(|step| format!("{step} is the step to {}.", step.purpose()));
        let (kind, reasons, line) = (CnfMistakeKind::Form, Vec::from_iter(reasons), violation.line);
        feedback.mistake =
            Some(CnfMistake { kind, message, reasons, line, tokens: None, tree: None });
        return Ok(feedback);
    }
    let (original, answer) = (&original.expanded()?, &answer.expanded()?);
    let comparison = compare(original, answer, options);
    feedback.mistake = comparison.difference.map(|one| explain(original, answer, one));
    Ok(CnfFeedback {
        is_right: feedback.mistake.is_none(),
        searched_length: comparison.searched_length,
        is_equivalent: comparison.is_equivalent,
        ..feedback
    })
}

fn explain(original: &Grammar, answer: &Grammar, difference: Difference) -> CnfMistake {
    let (tokens, is_lost) = (difference.tokens, difference.only_in == Side::First);
    let (has, lacks) = if is_lost { (original, answer) } else { (answer, original) };
    let sentence = sentence_in_words(&tokens);
    let (kind, message) = match is_lost {
        true => (CnfMistakeKind::LostSentence, format!("Your grammar has lost {sentence}.")),
        false => (
            CnfMistakeKind::GainedSentence,
            format!("Your grammar derives {sentence}, and the original does not."),
        ),
    };
    let forest = literal_parser(has).and_then(|parser| parser.parse(&tokens.join(" ")).ok());
    let tree = forest.and_then(|forest| forest.best_first().next());
    let mut reasons = Vec::new();
    if tokens.is_empty() {
        reasons.extend(is_lost.then(|| {
            let ignore = Setting("ignore_empty");
            format!(
                "Give the start symbol an empty rule or, if your course drops it, use {ignore}."
            )
        }));
    } else if let Some(tree) = &tree {
        let owner = if is_lost { "The original" } else { "It" };
        reasons.push(format!("{owner} gives it the tree {}.", visible(&tree.to_string())));
        reasons.extend(
            first_divergence(tree, lacks, &tokens).map(|node| blame(node, &tokens, is_lost)),
        );
    }
    let tree = tree.as_ref().map(Tree::to_string);
    CnfMistake { kind, message, reasons, line: None, tokens: Some(tokens), tree }
}

/// The smallest constituent whose category both grammars have, but which `other` does not derive.
/// A conversion keeps the words that each category derives, so that is where this one went wrong.
fn first_divergence<'t>(
    tree: &'t Tree,
    other: &Grammar,
    tokens: &[String],
) -> Option<TreeNode<'t>> {
    let parser = literal_parser(other)?;
    let found = parser.constituents(&parser.tokenize(&tokens.join(" "))).ok()?;
    let found: HashSet<_> = found.into_iter().collect();
    let diverges = |node: &TreeNode<'_>| {
        let (start, end) = (node.span().start as u32, node.span().end as u32);
        let category = other.category(node.label()).filter(|_| !node.is_word() && start < end);
        category.is_some_and(|category| !found.contains(&(category, start, end)))
    };
    tree.nodes().rev().filter(diverges).min_by_key(|node| node.span().len())
}

fn blame(node: TreeNode<'_>, tokens: &[String], is_lost: bool) -> String {
    let (label, words) = (visible(node.label()), quoted(&tokens[node.span()].join(" ")));
    let spelled = |child: TreeNode<'_>| match child.is_word() {
        true => format!("'{}'", visible(child.label())),
        false => visible(child.label()).into_owned(),
    };
    let rule = format!("{label} -> {}", node.children().map(spelled).collect::<Vec<_>>().join(" "));
    if !is_lost {
        return format!(
            "Your {label} derives {words}, by {rule}. The original's {label} does not."
        );
    }
    let mut reason = format!("Its {label} derives {words}, by {rule}. Your {label} does not.");
    let (empty, others): (Vec<_>, Vec<_>) = node.children().partition(|one| one.span().is_empty());
    if let Some(empty) = empty.first() {
        let empty = visible(empty.label());
        reason += &format!(" {empty} is empty there, so DEL has to add that rule without it.");
    }
    if let [only] = others[..]
        && !only.is_word()
    {
        reason += &format!(" UNIT has to give {label} the rules of {}.", visible(only.label()));
    }
    reason
}
