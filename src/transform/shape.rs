//! START, TERM and BIN: the steps that give rules their shape, and keep each tree and its weight.

use super::draft::{Draft, OrderedMap, Result, on_right_sides};
use super::names;
use crate::grammar::{Category, Grammar, Symbol, Word};

pub(super) fn needs_start(grammar: &Grammar) -> bool {
    match grammar.starts() {
        [only] => on_right_sides(grammar)[only.index()],
        _ => true,
    }
}

/// START: `S0 -> S`.
pub(super) fn start(mut draft: Draft<'_>) -> Result<Grammar> {
    draft.new_start(|_| 0.0)?;
    draft.old.rules().try_for_each(|rule| draft.copy(rule))?;
    Ok(draft.finish())
}

/// TERM: `A -> B 'c'` becomes `A -> B N_c` and `N_c -> 'c'`. The first `spared` symbols of each
/// rule stay as they are.
pub(super) fn term(mut draft: Draft<'_>, spared: usize) -> Result<Grammar> {
    let old = draft.old;
    let mut stand_ins: OrderedMap<Word, Category> = OrderedMap::default();
    for rule in old.rules() {
        let mut rhs = rule.rhs().to_vec();
        for symbol in rhs.iter_mut().skip(spared).filter(|_| rule.rhs().len() > 1) {
            if let Symbol::Word(word) = *symbol {
                let name = || draft.named(&names::for_word(old.name(word)));
                *symbol = (*stand_ins.entry(word).or_insert_with(name)).into();
            }
        }
        draft.add(rule.lhs(), &rhs, rule.weight())?;
    }
    for (word, category) in stand_ins {
        draft.add(category, &[word.into()], 1.0)?;
    }
    Ok(draft.finish())
}

/// BIN: `A -> B C D` becomes `A -> B A_1` and `A_1 -> C D`. Rules that end alike share the new
/// categories.
pub(super) fn bin(mut draft: Draft<'_>) -> Result<Grammar> {
    let old = draft.old;
    let mut numbers = vec![0; old.categories().len()];
    let mut tails: OrderedMap<[Symbol; 2], Category> = OrderedMap::default();
    for rule in old.rules() {
        let [first, middle @ .., last] = rule.rhs() else {
            draft.copy(rule)?;
            continue;
        };
        let (mut middle, mut tail) = (middle, *last);
        while let [rest @ .., symbol] = middle
            && let Some(&known) = tails.get(&[*symbol, tail])
        {
            (middle, tail) = (rest, known.into());
        }
        let (stem, number) = (old.name(rule.lhs()), &mut numbers[rule.lhs().index()]);
        let new: Vec<Category> = middle.iter().map(|_| draft.numbered(stem, number)).collect();
        let mut rests = new.iter().map(|&category| Symbol::from(category));
        draft.add(rule.lhs(), &[*first, rests.next().unwrap_or(tail)], rule.weight())?;
        for (&symbol, &category) in middle.iter().zip(&new) {
            tails.insert([symbol, rests.next().unwrap_or(tail)], category);
        }
    }
    for (rhs, category) in tails {
        draft.add(category, &rhs, 1.0)?;
    }
    Ok(draft.finish())
}
