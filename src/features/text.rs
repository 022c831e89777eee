//! Values on one line, in the notation of their grammar: `VP[+FIN,NUM=sg]/NP` or `np(sg,X)`.

use super::table::Shown;
use super::view::is_shown;
use super::{AtomId, Features, Kind};

/// Prolog's operators of two arguments, with their priorities and how they group.
pub(crate) const OPERATORS: &[(&str, u32, Grouping)] = {
    use Grouping::{Left, Neither, Right};
    &[
        (":-", 1200, Neither),
        ("-->", 1200, Neither),
        (";", 1100, Right),
        ("|", 1100, Right),
        ("->", 1050, Right),
        (",", 1000, Right),
        // These three are not Prolog's own, but grammars with meanings declare them.
        ("=>", 950, Right),
        ("<=>", 950, Right),
        ("&", 850, Right),
        ("=", 700, Neither),
        ("\\=", 700, Neither),
        ("==", 700, Neither),
        ("<", 700, Neither),
        (">", 700, Neither),
        ("=<", 700, Neither),
        (">=", 700, Neither),
        ("is", 700, Neither),
        ("+", 500, Left),
        ("-", 500, Left),
        ("/\\", 500, Left),
        ("\\/", 500, Left),
        ("*", 400, Left),
        ("/", 400, Left),
        ("//", 400, Left),
        (":", 200, Right),
        ("^", 200, Right),
    ]
};

/// Which operand of an operator may be another of the same priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    Left,
    Right,
    Neither,
}

impl Grouping {
    /// The highest priority that each operand may have without brackets.
    pub(crate) fn operands(self, priority: u32) -> [u32; 2] {
        [Self::Left, Self::Right].map(|side| priority - u32::from(self != side))
    }
}

/// The highest priority of a Prolog argument: just below that of the comma.
pub(crate) const ARGUMENT: u32 = 999;

enum Step<'t> {
    /// An entry, and the highest priority of operator that needs no brackets there.
    Value(Features<'t>, u32),
    Text(&'t str),
}

/// With `is_bare`, symbols have no quotes and formulas no angle brackets, outside any structure.
/// That is how NLTK prints a value.
pub(super) fn write(value: Features<'_>, is_bare: bool) -> String {
    let (table, mut text) = (value.table, String::new());
    let is_bare = is_bare && !matches!(value.entry().shown, Shown::Node(Kind::Structure));
    let mut steps = vec![Step::Value(value, ARGUMENT)];
    while let Some(step) = steps.pop() {
        let (value, priority) = match step {
            Step::Value(value, priority) => (value, priority),
            Step::Text(piece) => {
                text.push_str(piece);
                continue;
            }
        };
        let (entry, own) = (value.entry(), value.own_text());
        match entry.shown {
            Shown::Symbol if !is_bare || table.is_prolog => quote(&mut text, own, table.is_prolog),
            Shown::Formula if !is_bare => text.extend(["<", own, ">"]),
            Shown::Repeat(_) => text.push_str(&format!("->({})", entry.tag)),
            Shown::Node(kind) => {
                if entry.is_repeated {
                    text.push_str(&format!("({})", entry.tag));
                }
                let pieces = match (kind, table.is_prolog) {
                    (Kind::Term, _) | (Kind::Structure, true) => term(value, priority, &mut text),
                    (Kind::Structure, false) => structure(value),
                    _ => sequence(value, kind),
                };
                steps.extend(pieces.into_iter().rev());
            }
            _ => text.push_str(own),
        }
    }
    text
}

/// An atom as Prolog reads it.
pub(crate) fn prolog_atom(name: &str) -> String {
    let mut text = String::new();
    quote(&mut text, name, true);
    text
}

fn quote(text: &mut String, symbol: &str, is_prolog: bool) {
    let is_word = symbol.chars().all(|c| c.is_alphanumeric() || c == '_');
    let is_plain = match is_prolog {
        true => is_word && symbol.starts_with(char::is_lowercase) || symbol == "[]",
        false => {
            is_word
                && symbol.contains(|c: char| !c.is_ascii_digit())
                && !matches!(symbol, "True" | "False")
        }
    };
    if is_plain {
        return text.push_str(symbol);
    }
    let escaped = symbol.replace('\\', "\\\\").replace('\'', "\\'").replace('\n', "\\n");
    text.extend(["'", &escaped, "'"]);
}

fn structure(value: Features<'_>) -> Vec<Step<'_>> {
    let (mut inside, mut slash) = (Vec::new(), Vec::new());
    for part in value.parts().filter_map(is_shown) {
        let (entry, feature) = (part.entry(), part.feature_name());
        let written = Step::Value(part, ARGUMENT);
        if entry.feature == AtomId::SLASH {
            slash.extend([Step::Text("/"), written]);
            continue;
        }
        inside.push(Step::Text(if inside.is_empty() { "[" } else { "," }));
        match entry.shown {
            Shown::Boolean(is_true) => {
                inside.extend([Step::Text(if is_true { "+" } else { "-" }), Step::Text(feature)]);
            }
            Shown::Repeat(_) => inside.extend([Step::Text(feature), written]),
            _ => inside.extend([Step::Text(feature), Step::Text("="), written]),
        }
    }
    // As a feature's value, a name without brackets would be an atom.
    let is_category = matches!(value.entry().feature, AtomId::SLASH) || value.is_root();
    let close = match inside.is_empty() {
        false => "]",
        true if is_category && !value.own_text().is_empty() => "",
        true => "[]",
    };
    let name = [Step::Text(value.own_text())];
    name.into_iter().chain(inside).chain([Step::Text(close)]).chain(slash).collect()
}

fn sequence(value: Features<'_>, kind: Kind) -> Vec<Step<'_>> {
    let marks = match kind {
        Kind::Tuple => ["(", ", ", ")"],
        Kind::Concatenation => ["(", " + ", ")"],
        Kind::Set if value.parts().next().is_none() => ["{/", "", "}"],
        Kind::Set => ["{", ", ", "}"],
        Kind::Union => ["{", " + ", "}"],
        _ => ["[", ", ", "]"],
    };
    between(value.parts(), marks)
}

fn between<'t>(
    parts: impl Iterator<Item = Features<'t>>,
    [open, separator, close]: [&'t str; 3],
) -> Vec<Step<'t>> {
    // A member that is not shown still keeps its place.
    let member = |part| is_shown(part).map_or(Step::Text("_"), |part| Step::Value(part, ARGUMENT));
    let parts = parts.flat_map(|part| [Step::Text(separator), member(part)]).skip(1);
    [Step::Text(open)].into_iter().chain(parts).chain([Step::Text(close)]).collect()
}

/// A Prolog term. Its functor goes straight into `text`.
fn term<'t>(value: Features<'t>, limit: u32, text: &mut String) -> Vec<Step<'t>> {
    let parts: Vec<Features<'t>> = value.parts().collect();
    let functor = value.own_text();
    let operator = OPERATORS.iter().find(|(name, ..)| *name == functor);
    match (&parts[..], operator) {
        (&[first, mut rest], _) if functor == "[|]" => {
            let mut members = vec![first];
            while rest.own_text() == "[|]"
                && !rest.entry().is_repeated
                && let [member, tail] = rest.parts().collect::<Vec<_>>()[..]
            {
                members.push(member);
                rest = tail;
            }
            let mut steps = between(members.into_iter(), ["[", ",", ""]);
            if rest.own_text() != "[]" {
                steps.extend([Step::Text("|"), Step::Value(rest, ARGUMENT)]);
            }
            steps.push(Step::Text("]"));
            steps
        }
        (&[left, right], Some(&(name, priority, grouping))) => {
            let [open, close] = if priority > limit { ["(", ")"] } else { ["", ""] };
            let [before, after] = grouping.operands(priority);
            // A space keeps the operator apart from a sign or a letter beside it.
            let is_signed = right.own_text().starts_with('-');
            let space = if priority >= 700 && name != "," || is_signed { " " } else { "" };
            let operator = [space, name, space].map(Step::Text);
            let left = [Step::Text(open), Step::Value(left, before)];
            let right = [Step::Value(right, after), Step::Text(close)];
            left.into_iter().chain(operator).chain(right).collect()
        }
        _ => {
            quote(text, functor, true);
            if parts.is_empty() { Vec::new() } else { between(parts.into_iter(), ["(", ",", ")"]) }
        }
    }
}
