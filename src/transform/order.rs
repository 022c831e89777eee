//! The steps of a conversion, and the orders in which courses take them.

use std::fmt;
use std::str::FromStr;

/// One step of a conversion. The first five have the names that Lange and Leiß (2009) gave them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Step {
    /// Adds a start symbol that stands on no right side.
    Start,
    /// Gives each word in a long rule a category of its own.
    Term,
    /// Splits the rules of more than two symbols.
    Bin,
    /// Removes the empty rules.
    Del,
    /// Removes the unit rules.
    Unit,
    /// Removes the categories that take part in no sentence.
    Useless,
    /// Removes left recursion, on the way to Greibach normal form.
    Left,
    /// Substitutes until each rule begins with a word, on the way to Greibach normal form.
    Subst,
}

impl Step {
    /// The steps that an [`Order`] is made of.
    const CHOMSKY: [Self; 6] =
        [Self::Start, Self::Term, Self::Bin, Self::Del, Self::Unit, Self::Useless];

    fn name_and_purpose(self) -> (&'static str, &'static str) {
        match self {
            Self::Start => ("START", "add a start symbol that stands on no right side"),
            Self::Term => ("TERM", "give the words in long rules categories of their own"),
            Self::Bin => ("BIN", "split the rules of more than two symbols"),
            Self::Del => ("DEL", "remove the empty rules"),
            Self::Unit => ("UNIT", "remove the unit rules"),
            Self::Useless => ("USELESS", "remove the categories that take part in no sentence"),
            Self::Left => ("LEFT", "remove left recursion"),
            Self::Subst => ("SUBST", "substitute until every rule begins with a word"),
        }
    }

    /// Its name in capitals, such as `DEL`.
    pub fn name(self) -> &'static str {
        self.name_and_purpose().0
    }

    /// What it does, such as "remove the empty rules".
    pub fn purpose(self) -> &'static str {
        self.name_and_purpose().1
    }
}

impl fmt::Display for Step {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl serde::Serialize for Step {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// Something that is no step toward Chomsky normal form.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is none of the steps start, term, bin, del, unit and useless")]
pub struct UnknownStep(String);

/// Reads the name of a step toward Chomsky normal form, in any case.
impl FromStr for Step {
    type Err = UnknownStep;

    fn from_str(name: &str) -> Result<Self, UnknownStep> {
        let step = Self::CHOMSKY.into_iter().find(|step| step.name().eq_ignore_ascii_case(name));
        step.ok_or_else(|| UnknownStep(name.to_owned()))
    }
}

/// The steps toward Chomsky normal form, in order. The default is START, TERM, BIN, DEL, UNIT,
/// which at worst squares the grammar's size.
///
/// ```
/// use chartwood::transform::{Order, Step};
///
/// assert_eq!("sipser".parse(), Ok(Order::sipser()));
/// assert_eq!("del, unit".parse(), Order::new([Step::Del, Step::Unit]));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    pub(super) steps: Vec<Step>,
    /// Whether what the steps leave undone, or undo, is done after them.
    pub(super) completes: bool,
    /// Whether START adds a symbol even where the old one would do.
    pub(super) always_adds_start: bool,
    pub(super) keeps_empty_string: bool,
}

impl Default for Order {
    fn default() -> Self {
        Self::of(vec![Step::Start, Step::Term, Step::Bin, Step::Del, Step::Unit])
    }
}

impl Order {
    fn of(steps: Vec<Step>) -> Self {
        Self { steps, completes: true, always_adds_start: false, keeps_empty_string: true }
    }

    /// Sipser's order: START, DEL, UNIT, BIN, TERM. As in his book, there is always a new start.
    pub fn sipser() -> Self {
        let steps = vec![Step::Start, Step::Del, Step::Unit, Step::Bin, Step::Term];
        Self { always_adds_start: true, ..Self::of(steps) }
    }

    /// Linz's order: DEL, UNIT, USELESS, TERM, BIN. It has no new start, and loses the empty string.
    pub fn linz() -> Self {
        let steps = vec![Step::Del, Step::Unit, Step::Useless, Step::Term, Step::Bin];
        Self { keeps_empty_string: false, ..Self::of(steps) }
    }

    /// These steps, and then whichever the form still needs: UNIT before DEL, for one, has to run
    /// again. The error is for a step toward Greibach normal form.
    pub fn new(steps: impl IntoIterator<Item = Step>) -> Result<Self, UnknownStep> {
        let steps: Vec<Step> = steps.into_iter().collect();
        match steps.iter().find(|step| !Step::CHOMSKY.contains(step)) {
            Some(step) => Err(UnknownStep(step.to_string())),
            None => Ok(Self::of(steps)),
        }
    }

    /// The same steps and no others, whether or not they end in normal form.
    #[must_use]
    pub fn alone(self) -> Self {
        Self { completes: false, ..self }
    }
}

/// Reads `default`, `sipser`, `linz`, or names of steps with commas or spaces between them.
impl FromStr for Order {
    type Err = UnknownStep;

    fn from_str(text: &str) -> Result<Self, UnknownStep> {
        match text.trim().to_ascii_lowercase().as_str() {
            "default" => Ok(Self::default()),
            "sipser" => Ok(Self::sipser()),
            "linz" => Ok(Self::linz()),
            _ => {
                let names = text.split([',', ' ']).filter(|name| !name.is_empty());
                let steps: Vec<Step> = names.map(str::parse).collect::<Result<_, _>>()?;
                if steps.is_empty() {
                    Err(UnknownStep(text.to_owned()))
                } else {
                    Ok(Self::of(steps))
                }
            }
        }
    }
}
