//! Choosing the start symbols.

use super::names::NameTable;
use super::nearest::Nearest;
use super::rules::Rules;
use super::source::{Place, Report, quote};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::category_name;
use crate::grammar::{Category, Grammar};
use crate::lists::Lists;

const START: Setting = Setting("start");
const USUAL_STARTS: [&str; 4] = ["S", "START", "TOP", "ROOT"];

/// A start symbol that a file declares.
pub(super) struct Declared<'a> {
    pub(super) place: Place<'a>,
    /// A printed grammar of the empty language has a start without rules.
    pub(super) may_lack_rules: bool,
}

/// The starts that the user names; else those that the files declare. In an `induced` grammar, a
/// label names all the categories into which it is split.
pub(super) fn choose(
    named: &[String],
    induced: Option<&Grammar>,
    declared: &[Declared],
    (rules, names): (&mut Rules, &NameTable),
    report: &mut Report,
) -> Vec<Category> {
    let defined = names.ids().filter(|&id| names.is_defined(id)).map(|id| names.get(id));
    let mut nearest = None;
    let mut missing = |name: &str| {
        let nearest = nearest.get_or_insert_with(|| Nearest::new(defined.clone()));
        let near = nearest.find(name).or_else(|| nearest.find(&format!("<{name}>")));
        let fix = near.map_or("name a category that has rules".into(), |near| {
            format!("did you mean {}?", quote(near))
        });
        (format!("the start symbol {} has no rules", quote(name)), fix)
    };
    let mut starts = Vec::new();
    for name in named {
        let splits = induced.map(|grammar| labelled(grammar, name)).unwrap_or_default();
        if !splits.is_empty() {
            starts.extend(splits);
            continue;
        }
        match with_rules(rules, name).or_else(|| with_rules(rules, &category_name(name))) {
            Some(start) => starts.push(start),
            None => {
                let (message, fix) = missing(name);
                report.push(Diagnostic::error(message).suggest(fix));
            }
        }
    }
    for &Declared { place, may_lack_rules } in declared.iter().filter(|_| named.is_empty()) {
        let name = category_name(place.source.get(place.span));
        if with_rules(rules, &name).is_none() {
            let (message, fix) = missing(&name);
            if may_lack_rules {
                let make = || Diagnostic::warning(message).suggest(fix);
                report.repeated("start symbols without rules in all", place, make);
            } else {
                report.error(place, message, fix);
            }
        }
        starts.push(rules.builder.category(&name));
    }
    starts
}

fn labelled(grammar: &Grammar, label: &str) -> Vec<Category> {
    grammar.categories().filter(|&category| grammar.label(category) == Some(label)).collect()
}

fn with_rules(rules: &Rules, name: &str) -> Option<Category> {
    rules.builder.find_category(name).filter(|&category| rules.has_rules(category))
}

/// The first rule's left side, unless one of the usual start symbols stands above it.
pub(super) fn infer(rules: &Rules, report: &mut Report) -> Option<Category> {
    let first = rules.facts.first()?.lhs;
    let usual = USUAL_STARTS.iter().filter_map(|&name| Some((name, with_rules(rules, name)?)));
    let usual: Vec<(&str, Category)> = usual.collect();
    if usual.iter().all(|&(_, category)| category == first) {
        return Some(first);
    }
    let ids = rules.edges.iter().flat_map(|&(from, to)| [from as usize, to.index()]);
    let size = ids
        .chain(usual.iter().map(|(_, category)| category.index()))
        .fold(first.index(), usize::max)
        + 1;
    let children = Lists::new(size, rules.edges.iter().copied());
    let reaches = |from: Category, to: Category| {
        let (mut seen, mut pending) = (vec![false; size], vec![from]);
        while let Some(category) = pending.pop() {
            let unseen = |child: &&Category| !std::mem::replace(&mut seen[child.index()], true);
            pending.extend(children.get(category.0).iter().filter(unseen));
        }
        seen[to.index()]
    };
    let (mut start, mut taken) = (first, None);
    for &(name, candidate) in &usual {
        // Recursion puts each of two symbols above the other; then a usual name prevails.
        let is_usual = usual.iter().any(|&(_, category)| category == start);
        if candidate != start
            && reaches(candidate, start)
            && !(is_usual && reaches(start, candidate))
        {
            (start, taken) = (candidate, Some(name));
        }
    }
    let apart = || usual.iter().find(|&&(_, other)| other != first && !reaches(first, other));
    let note = match taken {
        Some(name) => Diagnostic::note(format!(
            "the start symbol is `{name}`, which stands above the first rule's left side"
        ))
        .suggest(format!("to choose another, pass {START} or add a %start line")),
        None => match apart() {
            Some((name, _)) => Diagnostic::note("the start symbol is the first rule's left side")
                .suggest(format!(
                    "if it should be `{name}`, pass {START} {name} or add `%start {name}`"
                )),
            None => return Some(start),
        },
    };
    report.add(rules.first_rule(start)?, note);
    Some(start)
}
