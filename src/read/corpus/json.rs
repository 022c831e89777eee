//! JSON Lines.

use serde_json::{Map, Value};

use super::lines::{Line, Lines};
use super::{Columns, ID_NAMES, OPENING_LINES, Record, TEXT_NAMES};
use crate::diagnostic::Diagnostic;
use crate::read::cells::heading_key;
use crate::read::text::tidy;

pub(super) struct Json(Columns);

impl Json {
    /// Fails if none of the opening records can be read: then the options are at fault.
    pub(super) fn open(lines: &mut Lines, columns: Columns) -> Result<Self, Diagnostic> {
        let json = Self(columns);
        let (mut opening, mut first_error) = (Vec::new(), None);
        while let Some(line) = lines.next_filled()? {
            let copy = Line { number: line.number, text: line.text.clone() };
            opening.push(line);
            match json.record(&lines.name, copy) {
                Record { text: Err(error), .. } => drop(first_error.get_or_insert(error)),
                _ => first_error = None,
            }
            if first_error.is_none() || opening.len() == OPENING_LINES {
                break;
            }
        }
        lines.put_back(opening);
        first_error.map_or(Ok(json), Err)
    }

    pub(super) fn next(&self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        Ok(lines.next_filled()?.map(|line| self.record(&lines.name, line)))
    }

    fn record(&self, name: &str, line: Line) -> Record {
        let Line { number, text: Ok(source) } = line else { return line.into() };
        let mut id = None;
        let text = match serde_json::from_str(&source) {
            Ok(Value::Object(fields)) => self.text(&fields, &source, &mut id),
            Ok(Value::String(text)) => Ok(text),
            Ok(_) => Err(Diagnostic::error("this line is not a JSON object").suggest(ONE_A_LINE)),
            Err(error) => {
                let message = error.to_string();
                let cause = message.split(" at line ").next().unwrap_or_default();
                let offset = error.column().saturating_sub(1);
                Err(Diagnostic::error(format!("this line is not valid JSON: {cause}"))
                    .suggest(ONE_A_LINE)
                    .in_line(name, number, &source, offset..offset))
            }
        };
        Record { id, line: number, text: text.map(tidy).map_err(|e| e.at_line(name, number)) }
    }

    fn text(
        &self,
        fields: &Fields,
        source: &str,
        id: &mut Option<String>,
    ) -> Result<String, Diagnostic> {
        let missing = |wanted: &str, flag: &str| {
            let names: Vec<&str> = fields.keys().take(12).map(String::as_str).collect();
            Diagnostic::error(format!("the record has no field `{wanted}`"))
                .suggest(format!("name one with {flag}; it has: {}", names.join(", ")))
        };
        *id = match (field(fields, self.0.id.as_deref(), ID_NAMES), &self.0.id) {
            (None, Some(wanted)) => return Err(missing(wanted, "--id-column")),
            (None | Some(Value::Null), _) => None,
            (Some(Value::String(id)), _) => Some(id.clone()),
            // Past 64 bits, a number has been rounded: its digits are still in the line.
            (Some(Value::Number(id)), _) if id.is_f64() => {
                let mut literals = source.split([':', ',', '}']).map(str::trim);
                let literal = literals.find(|literal| literal.parse().ok() == id.as_f64());
                Some(literal.map_or_else(|| id.to_string(), String::from))
            }
            (Some(other), _) => Some(other.to_string()),
        };
        let wanted = self.0.text.as_deref();
        let text = match field(fields, wanted, TEXT_NAMES) {
            None => return Err(missing(wanted.unwrap_or("text"), "--text-column")),
            Some(Value::Array(tokens)) => {
                let tokens: Option<Vec<&str>> = tokens.iter().map(Value::as_str).collect();
                tokens.map(|tokens| tokens.join(" "))
            }
            Some(other) => other.as_str().map(String::from),
        };
        text.ok_or_else(|| Diagnostic::error("the text is not a string or a list of strings"))
    }
}

const ONE_A_LINE: &str = "JSON Lines has one whole object on each line";

type Fields = Map<String, Value>;

fn field<'a>(fields: &'a Fields, wanted: Option<&str>, usual: &[&str]) -> Option<&'a Value> {
    let Some(wanted) = wanted else {
        return fields.get(usual[0]).or_else(|| {
            let rank = |key: &str| {
                let key = heading_key(key);
                usual.iter().position(|&name| name == key)
            };
            let ranked = fields.iter().filter_map(|(key, value)| Some((rank(key)?, value)));
            Some(ranked.min_by_key(|&(rank, _)| rank)?.1)
        });
    };
    let nested = || {
        let (outer, inner) = wanted.split_once('.')?;
        inner.split('.').try_fold(fields.get(outer)?, |value, key| value.get(key))
    };
    let in_any_case = || Some(fields.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted))?.1);
    fields.get(wanted).or_else(nested).or_else(in_any_case)
}
