//! Reading a sentence with some of its constituents in brackets.

use super::Omission;
use super::example::Labels;
use crate::forest::Constraint;
use crate::parser::Parser;
use crate::tokenize::Sentence;

/// The sentence without its brackets, and a constraint for each of them.
pub(super) fn read(
    text: &str,
    parser: &Parser,
    labels: &Labels<'_>,
) -> Result<(Sentence, Vec<Constraint>), Omission> {
    let is_square = text.match_indices(['[', ']']).any(|(at, _)| !text[..at].ends_with('\\'));
    let (opener, closer) = if is_square { ('[', ']') } else { ('(', ')') };
    let unpaired =
        |rest: &str| Omission::UnpairedBracket(text[..text.len() - rest.len()].chars().count());
    // Each bracket has its label, and the bytes of `plain` that it encloses.
    let (mut plain, mut open, mut brackets) = (String::new(), Vec::new(), Vec::new());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let rest = characters.as_str();
        if character == '\\' && rest.starts_with(['[', ']', '(', ')']) {
            plain.extend(characters.next());
        } else if character == opener {
            let length =
                rest.find(|next: char| next.is_whitespace() || next == opener || next == closer);
            let (first, after) = rest.split_at(length.unwrap_or(rest.len()));
            // In `[A]`, the A can only be a word.
            let label =
                Some(first).filter(|&first| labels.has(first) && !after.starts_with(closer));
            characters = if label.is_some() { after.chars() } else { characters };
            plain.push(' ');
            open.push((label, plain.len(), rest));
        } else if character == closer {
            let (label, start, _) = open.pop().ok_or_else(|| unpaired(rest))?;
            brackets.push((label, start..plain.len()));
            plain.push(' ');
        } else {
            plain.push(character);
        }
    }
    if let Some((_, _, rest)) = open.pop() {
        return Err(unpaired(rest));
    }

    let sentence = parser.tokenize(&plain);
    let position =
        |byte: usize| sentence.tokens().partition_point(|token| token.offsets.start < byte);
    let mut constraints: Vec<Constraint> = (brackets.into_iter())
        .map(|(label, bytes)| {
            Constraint::require(label, position(bytes.start)..position(bytes.end))
        })
        .filter(|constraint| constraint.start < constraint.end)
        .collect();
    constraints.dedup();
    Ok((sentence, constraints))
}
