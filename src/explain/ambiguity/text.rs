//! Choices in words, with the flags that make them.

use std::fmt;

use super::{Ambiguity, Choice, ChoiceKind, Side};
use crate::Setting;
use crate::escape::visible;
use crate::explain::wording::{counted, listed};
use crate::forest::{Constraint, Pruning};

impl Side {
    /// [`Self::keep`] as options of the command, quoted for a shell: `--require NP:2-7`.
    pub fn flags(&self) -> String {
        self.keep.iter().map(flag).collect::<Vec<_>>().join(" ")
    }
}

fn flag(constraint: &Constraint) -> String {
    let label = constraint.label.as_ref().map(|label| format!("{label}:")).unwrap_or_default();
    let mut value = format!("{label}{}-{}", constraint.start, constraint.end);
    if !value.chars().all(|character| character.is_alphanumeric() || "-_:./,+@".contains(character))
    {
        value = format!("'{}'", value.replace('\'', r"'\''"));
    }
    format!("--{} {value}", if constraint.required { "require" } else { "forbid" })
}

/// Never 0% or 100% for what is merely close.
fn percentage(probability: f64) -> String {
    match 100.0 * probability {
        percent if 0.0 < percent && percent < 0.05 => "under 0.1%".to_owned(),
        percent if (99.95..100.0).contains(&percent) => "over 99.9%".to_owned(),
        percent => format!("{percent:.1}%"),
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let readings = self.shows_count.then(|| counted(&self.count, "reading"));
        let sizes: Vec<String> =
            readings.into_iter().chain(self.probability.map(percentage)).collect();
        write!(formatter, "{} ({})", visible(&self.description), sizes.join(", "))
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rest = self.has_more_sides.then(|| "otherwise".to_owned());
        let sides: Vec<String> = self.sides.iter().map(Side::to_string).chain(rest).collect();
        write!(formatter, "{} {}", self.description, listed(&sides, "or"))
    }
}

impl fmt::Display for Ambiguity {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let readings = counted(&self.count, "reading");
        match (self.best_probability, &self.cycle, self.count.to_u64()) {
            (Some(best), ..) => writeln!(
                formatter,
                "The best reading has {} of the sentence's probability.",
                percentage(best)
            )?,
            (_, Some(cycle), _) => {
                writeln!(formatter, "Infinitely many readings, through the cycle {cycle}.")?
            }
            (.., Some(1)) if self.pruning.is_none() => {
                writeln!(formatter, "{readings}: there is no choice to make.")?
            }
            _ => writeln!(formatter, "{readings}.")?,
        }
        if let Some(Pruning { threshold, kept, .. }) = self.pruning {
            let kept = percentage(kept);
            writeln!(
                formatter,
                "Pruned at {threshold}: what is left has {kept} of the sentence's probability."
            )?;
        }
        for (choice, number) in self.choices.iter().zip(1..) {
            writeln!(formatter, "\n{number}. {}", choice.description)?;
            for (index, side) in choice.sides.iter().enumerate() {
                writeln!(formatter, "   {} {side}", if index == 0 { "  " } else { "or" })?;
                if !side.keep.is_empty() {
                    writeln!(formatter, "         {}", visible(&side.flags()))?;
                }
            }
            if choice.has_more_sides {
                writeln!(formatter, "   or otherwise, in readings that are not listed")?;
            }
            if choice.kind == ChoiceKind::Rule {
                writeln!(
                    formatter,
                    "   These readings have the same constituents, so no constraint tells them apart."
                )?;
            }
        }
        if self.has_more_choices {
            writeln!(
                formatter,
                "\nThere are more choices, which come up as these are made; {} lists more.",
                Setting("max_choices")
            )?;
        }
        Ok(())
    }
}
