//! Choosing the start symbols.

use super::names::NameTable;
use super::nearest::Nearest;
use super::rules::Rules;
use super::source::{Place, Report, quote};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::category_name;
use crate::grammar::{Category, Grammar, RuleId};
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

/// Which categories stand on the right sides of which.
struct Children(Lists<Category>, usize);

impl Children {
    fn new(rules: &Rules) -> Self {
        let size = rules.categories().count();
        Self(Lists::new(size, rules.edges.iter().copied()), size)
    }

    /// Marks the categories that `from` reaches, itself too, and that are not marked yet.
    fn mark(&self, from: Category, reached: &mut [bool]) {
        reached[from.index()] = true;
        let mut pending = vec![from];
        while let Some(category) = pending.pop() {
            let unseen = |child: &&Category| !std::mem::replace(&mut reached[child.index()], true);
            pending.extend(self.0.get(category.0).iter().filter(unseen));
        }
    }

    fn reached(&self, from: Category) -> Vec<bool> {
        let mut reached = vec![false; self.1];
        self.mark(from, &mut reached);
        reached
    }

    fn reaches(&self, from: Category, to: Category) -> bool {
        self.reached(from)[to.index()]
    }
}

/// The first rule's left side, unless one of the usual start symbols stands above it.
pub(super) fn infer(rules: &Rules, report: &mut Report) -> Option<Category> {
    let first = rules.facts.first()?.lhs;
    let usual = USUAL_STARTS.iter().filter_map(|&name| Some((name, with_rules(rules, name)?)));
    let usual: Vec<(&str, Category)> = usual.collect();
    let is_usual = |category: Category| usual.iter().any(|&(_, other)| other == category);
    let children = Children::new(rules);
    let (mut start, mut taken) = (first, None);
    for &(name, candidate) in &usual {
        // Recursion puts each of two symbols above the other; then a usual name prevails.
        if candidate != start
            && children.reaches(candidate, start)
            && !(is_usual(start) && children.reaches(start, candidate))
        {
            (start, taken) = (candidate, Some(name));
        }
    }
    let reached = children.reached(start);
    let written: Vec<Category> = rules
        .categories()
        .filter(|(_, facts)| facts.has_grammar_rule)
        .map(|(category, _)| category)
        .collect();
    let count =
        |reached: &[bool]| written.iter().filter(|category| reached[category.index()]).count();
    // The last category that no earlier one reaches is above all, if any is.
    let (mut covered, mut top) = (reached.clone(), start);
    for &category in &written {
        if !covered[category.index()] {
            children.mark(category, &mut covered);
            top = category;
        }
    }
    let apart =
        usual.iter().map(|&(_, category)| category).find(|category| !reached[category.index()]);
    // An `S` is the start even where, as in exercises, a useless category uses it.
    let is_above = count(&children.reached(top)) > count(&reached)
        && !(is_usual(start)
            && children.reaches(top, start)
            && 2 * count(&reached) > written.len());
    let name = |category: Category| rules.builder.name(category);
    let note = match (taken, apart.or(is_above.then_some(top))) {
        (Some(name), _) => Diagnostic::note(format!(
            "the start symbol is `{name}`, which stands above the first rule's left side"
        ))
        .suggest(format!("to choose another, pass {START} or add a %start line")),
        (None, Some(other)) => Diagnostic::note(format!(
            "the start symbol is the first rule's left side, {}, which does not reach {}",
            quote(name(start)),
            quote(name(other))
        ))
        .suggest(format!(
            "if it should be {0}, pass {START} {0} or add the line `%start {0}`",
            name(other)
        )),
        (None, None) if 2 * count(&reached) < written.len() => Diagnostic::note(format!(
            "the start symbol {} reaches only {} of the {} categories that have rules",
            quote(name(start)),
            count(&reached),
            written.len()
        ))
        .suggest(format!(
            "check the names on its right sides, or choose another with {START} or a %start line"
        )),
        (None, None) => return Some(start),
    };
    report.add(rules.first_rule(start)?, note);
    Some(start)
}

/// Warns of a grammar without sentences, which is more often a misreading than meant.
pub(super) fn check_sentences(rules: &Rules, grammar: &Grammar, report: &mut Report) {
    // Rules mostly come top down, so a few sweeps from the bottom settle it without an index.
    let mut productive = vec![false; grammar.categories().len()];
    let has_sentences =
        |productive: &[bool]| grammar.starts().iter().any(|start| productive[start.index()]);
    for _ in 0..4 {
        for rule in
            (0..grammar.rules().len()).rev().map(|index| grammar.rule(RuleId::from_index(index)))
        {
            if !productive[rule.lhs().index()] {
                let mut children = rule.rhs().iter().filter_map(|symbol| symbol.as_category());
                productive[rule.lhs().index()] = children.all(|child| productive[child.index()]);
            }
        }
        if has_sentences(&productive) {
            return;
        }
    }
    let start = grammar.starts()[0];
    if let Some(place) = rules.first_rule(start).filter(|_| !has_sentences(&grammar.productive())) {
        let message = format!(
            "the grammar has no sentences: no derivation from {} ever ends",
            quote(grammar.name(start))
        );
        report.add(
            place,
            Diagnostic::warning(message).suggest(
                "each recursive category needs an alternative that leads to words, or to ε",
            ),
        );
    }
}
