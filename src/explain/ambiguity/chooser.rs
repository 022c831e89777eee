//! From candidates to choices: each is measured on the forest, unless earlier ones settle it.

use std::cell::RefCell;

use foldhash::HashMap;

use super::candidates::{Candidate, Question, candidates};
use super::mass::{Bracket, Mass, Masses, crosses};
use super::witness::{Known, Level, Sample, Set, Sightings};
use super::{Choice, ChoiceKind, Side};
use crate::explain::wording::{located, with_article};
use crate::forest::{Constraint, Count, Span};
use crate::sorting::Order;
use crate::tokenize::Token;

/// Measuring an attachment or an empty constituent takes a pass over the forest, so only so many
/// may come to nothing.
const MOST_FAILURES: usize = 24;

pub(super) struct Chooser<'t, 'f> {
    pub(super) masses: &'f Masses<'f>,
    pub(super) sample: &'f Sample,
    pub(super) seen: &'f Sightings<'t>,
    /// The labels that the forest has over each span, each once.
    labels: HashMap<Span, Vec<&'f str>>,
    measured: RefCell<HashMap<Bracket<'t>, Mass>>,
}

impl Bracket<'_> {
    pub(super) fn constraint(self, required: bool) -> Constraint {
        let span = self.span.0 as usize..self.span.1 as usize;
        Constraint { required, ..Constraint::require(self.label, span) }
    }
}

impl<'t, 'f: 't> Chooser<'t, 'f> {
    pub(super) fn new(masses: &'f Masses<'f>, sample: &'f Sample, seen: &'f Sightings<'t>) -> Self {
        let forest = masses.forest;
        let mut labels: HashMap<Span, Vec<&str>> = HashMap::default();
        for node in forest.ids() {
            labels.entry(forest.span(node)).or_default().extend(forest.label(node));
        }
        for labels in labels.values_mut() {
            labels.order();
            labels.dedup();
        }
        Self { masses, sample, seen, labels, measured: RefCell::default() }
    }

    /// The first `most` choices, and whether the witnesses have more.
    pub(super) fn choose(&self, most: usize) -> (Vec<Choice>, bool) {
        let mut known = Known::default();
        known.insert(self.sample.all());
        let (mut choices, mut failures): (Vec<Choice>, usize) = (Vec::new(), 0);
        for Candidate { question, sides, is_word_class, .. } in candidates(self.sample, self.seen) {
            // A word's class is worth saying even where the other choices imply it.
            if !is_word_class && sides.iter().all(|&side| known.contains(side)) {
                continue;
            }
            if let (Question::Label(brackets), true) = (&question, is_word_class)
                && choices.iter_mut().any(|choice| self.fold_into(choice, brackets))
            {
                continue;
            }
            crate::watch::progress("finding the choices", choices.len(), most);
            if choices.len() == most {
                return (choices, true);
            }
            let choice = match question {
                Question::Label(brackets) => Some(self.label(&brackets)),
                Question::Presence(one) if one.span.0 < one.span.1 => self.presence(one),
                _ if failures >= MOST_FAILURES => None,
                Question::Presence(bracket) => self.empty_presence(bracket),
                Question::Attachment(span) => self.attachment(span),
            };
            failures += usize::from(choice.is_none());
            let Some(choice) = choice else { continue };
            if is_word_class || choice.sides.iter().any(|side| !known.contains(side.witnesses)) {
                choice.sides.iter().for_each(|side| known.insert(side.witnesses));
                choices.push(choice);
            }
        }
        (choices, false)
    }

    pub(super) fn tokens(&self) -> &'f [Token] {
        self.masses.forest.tokens()
    }

    fn having(&self, bracket: Bracket<'t>) -> Mass {
        self.measured
            .borrow_mut()
            .entry(bracket)
            .or_insert_with(|| self.masses.having(bracket))
            .clone()
    }

    /// False only where it is sure that some reading lacks the bracket.
    pub(super) fn could_be_certain(&self, bracket: Bracket<'t>) -> bool {
        self.having(bracket).count == self.masses.total().count
            && !self.masses.is_endlessly_crossed(bracket.span)
    }

    /// The bracket over a span, with a label if that makes no difference, and its count.
    pub(super) fn named(&self, span: Span) -> (Bracket<'t>, Count) {
        let any = Bracket { span, label: None };
        let count = self.having(any).count;
        let labels = self.labels.get(&span).map_or(&[][..], Vec::as_slice);
        let highest = self.seen.labels.get(&(span, Level::Highest)).into_iter().flatten();
        let mut labelled =
            highest.chain(labels.first()).map(|&label| Bracket { span, label: Some(label) });
        let is_same = |one: &Bracket<'t>| {
            labels.len() == 1 || (count != Count::Infinite && self.having(*one).count == count)
        };
        (labelled.find(is_same).unwrap_or(any), count)
    }

    pub(super) fn side(
        &self,
        description: String,
        mass: &Mass,
        keep: Vec<Constraint>,
        witnesses: Set,
    ) -> Side {
        let probability = self.masses.probability(mass.log_weight);
        Side {
            description,
            count: mass.count.clone(),
            probability,
            keep,
            reject: Vec::new(),
            witnesses,
            shows_count: true,
        }
    }

    fn label(&self, brackets: &[Bracket<'t>]) -> Choice {
        let side = |&bracket: &Bracket<'t>| {
            let name = bracket.label.unwrap_or_default().to_owned();
            self.side(
                name,
                &self.having(bracket),
                vec![bracket.constraint(true)],
                self.seen.brackets[&bracket],
            )
        };
        let span = brackets[0].span;
        let description = format!("{} is", located(self.tokens(), span));
        Choice::new(
            ChoiceKind::Category,
            span,
            description,
            brackets.iter().map(side).collect(),
            false,
        )
    }

    /// Adds a word's class to the sides of a choice that parts the readings in just the same way.
    fn fold_into(&self, choice: &mut Choice, brackets: &[Bracket<'t>]) -> bool {
        let twin = |side: &Side| {
            let is_twin = |one: &&Bracket<'t>| {
                self.seen.brackets[one] == side.witnesses && self.having(**one).count == side.count
            };
            brackets.iter().find(is_twin).copied()
        };
        let twins: Option<Vec<Bracket<'t>>> = choice.sides.iter().map(twin).collect();
        let is_sure = self.sample.has_every_bracket;
        let Some(twins) = twins.filter(|twins| is_sure && twins.len() == brackets.len()) else {
            return false;
        };
        for (side, twin) in choice.sides.iter_mut().zip(twins) {
            let word = located(self.tokens(), twin.span);
            side.description += &format!(", and {word} is {}", twin.label.unwrap_or_default());
        }
        true
    }

    fn presence(&self, bracket: Bracket<'t>) -> Option<Choice> {
        let (name, with) = (bracket.label?, self.seen.brackets[&bracket]);
        let (forbid, without) = (bracket.constraint(false), self.sample.all() ^ with);
        let has = self.side(
            with_article(name),
            &self.having(bracket),
            vec![bracket.constraint(true)],
            with,
        );
        let count = match (&self.masses.total().count, &has.count) {
            (Count::Finite(total), Count::Finite(part)) => Count::Finite(total - part),
            (_, Count::Infinite) if !self.masses.is_endlessly_crossed(bracket.span) => {
                self.narrowed(&forbid)?.count
            }
            _ => Count::Infinite,
        };
        let mut lacks = self.side(
            format!("not {}", with_article(name)),
            &Mass { count, log_weight: 0.0 },
            vec![forbid],
            without,
        );
        lacks.probability = has.probability.map(|share| 1.0 - share);

        // The constituent that most often shuts this one out says what the other side is like.
        let rivals =
            self.seen.brackets.iter().filter(|(other, _)| crosses(other.span, bracket.span));
        let rival =
            rivals.max_by(|a, b| self.sample.weight(*a.1).total_cmp(&self.sample.weight(*b.1)));
        if let Some((rival, &set)) = rival {
            let link = if set == without && self.sample.is_complete { "and" } else { "as where" };
            let (words, label) = (located(self.tokens(), rival.span), with_article(rival.label?));
            lacks.description += &format!(", {link} {words} is {label}");
        }
        let description = format!("{} is", located(self.tokens(), bracket.span));
        Some(Choice::new(
            ChoiceKind::Constituent,
            bracket.span,
            description,
            vec![has, lacks],
            false,
        ))
    }

    /// An empty constituent can stand in a tree twice, so inside and outside sums do not count its
    /// trees. Nor can it be required: its side is kept by forbidding what stands in for it.
    fn empty_presence(&self, bracket: Bracket<'t>) -> Option<Choice> {
        let with = self.seen.brackets[&bracket];
        let without = self.sample.all() ^ with;
        let (name, forbid) = (bracket.label?, bracket.constraint(false));
        let lacks =
            self.side(format!("no empty {name}"), &self.narrowed(&forbid)?, vec![forbid], without);
        let description = format!("an empty {name}");
        let stand_in = self.seen.brackets.iter().find(|(_, set)| **set == without);
        let has = match (stand_in, &self.masses.total().count, &lacks.count) {
            (Some((other, _)), ..) => {
                let forbid = other.constraint(false);
                self.side(description, &self.narrowed(&forbid)?, vec![forbid], with)
            }
            (None, Count::Finite(total), Count::Finite(part)) => {
                let mass = Mass { count: Count::Finite(total - part), log_weight: 0.0 };
                let all = self.masses.probability(self.masses.total().log_weight);
                let probability = all.zip(lacks.probability).map(|(all, share)| all - share);
                Side { probability, ..self.side(description, &mass, Vec::new(), with) }
            }
            _ => return None,
        };
        let place = match bracket.span.0 {
            0 => "at the start".to_owned(),
            end => format!("after {}", located(self.tokens(), (end - 1, end))),
        };
        Some(Choice::new(
            ChoiceKind::Constituent,
            bracket.span,
            format!("{place} there is"),
            vec![has, lacks],
            false,
        ))
    }

    /// By a copy of the forest, for the few sets that inside and outside sums do not give.
    fn narrowed(&self, constraint: &Constraint) -> Option<Mass> {
        let forest = self.masses.forest.constrained(std::slice::from_ref(constraint)).ok()?;
        Some(Mass { count: forest.count(), log_weight: forest.log_probability().unwrap_or(0.0) })
    }
}
