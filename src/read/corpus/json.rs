//! JSON Lines.

use serde_json::{Map, Value};

use super::lines::{Line, Lines};
use super::loose_json::repaired;
use super::record::{Columns, ID_NAMES, OPENING_LINES, Record, TEXT_NAMES};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::cells::heading_key;
use crate::read::text::tidy;

pub(super) struct Json(Columns);

impl Json {
    /// Bad records are refused one by one, however many there are: a stream may be any part of a
    /// corpus. Only a whole file that is plainly something else is refused at once: one JSON
    /// document, or a few records that all have their text under another name.
    pub(super) fn open(
        lines: &mut Lines,
        columns: Columns,
        is_whole_file: bool,
    ) -> Result<Self, Diagnostic> {
        lines.is_verbatim = true;
        let (json, mut opening) = (Self(columns), Vec::new());
        while is_whole_file && opening.len() < OPENING_LINES {
            let Some(line) = lines.next_filled()? else {
                let first = opening.into_iter().next().map(|line| json.record(&lines.name, line));
                return first.and_then(|record| record.text.err()).map_or(Ok(json), Err);
            };
            let source = line.text.as_deref().unwrap_or_default().trim();
            let is_document = matches!(source, "[" | "{" | "[{") || source.starts_with("[{\"");
            if opening.is_empty() && is_document {
                let error = Diagnostic::error("the file is one JSON document").suggest(ONE_A_LINE);
                return Err(error.at_line(&lines.name, line.number));
            }
            let is_misnamed = json.lacks_only_the_name(source);
            opening.push(line);
            if !is_misnamed {
                break;
            }
        }
        lines.put_back(opening);
        Ok(json)
    }

    /// Whether a record has text, but not the fields that are asked for.
    fn lacks_only_the_name(&self, source: &str) -> bool {
        let Ok(Value::Object(fields)) = parse(source) else { return false };
        let Columns { text, id } = &self.0;
        let is_text = |(key, value): (&String, &Value)| {
            !ID_NAMES.contains(&&*heading_key(key)) && !value.is_number() && !value.is_null()
        };
        (field(&fields, text.as_deref(), TEXT_NAMES).is_none() && fields.iter().any(is_text))
            || (id.is_some() && field(&fields, id.as_deref(), ID_NAMES).is_none())
    }

    pub(super) fn next(&self, lines: &mut Lines) -> Result<Option<Record>, Diagnostic> {
        Ok(lines.next_filled()?.map(|line| self.record(&lines.name, line)))
    }

    fn record(&self, name: &str, line: Line) -> Record {
        let Line { number, text: Ok(source), .. } = line else { return line.into() };
        let mut id = None;
        let text = match parse(&source) {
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
        let text = text.and_then(|text| match text.contains('\0') {
            true => Err(Diagnostic::error("the text has a zero byte, or half of a surrogate pair")),
            false => Ok(tidy(text)),
        });
        Record { id, line: number, source: None, text: text.map_err(|e| e.at_line(name, number)) }
    }

    fn text(
        &self,
        fields: &Fields,
        source: &str,
        id: &mut Option<String>,
    ) -> Result<String, Diagnostic> {
        let missing = |wanted: &str, setting: Setting| {
            let names: Vec<&str> = fields.keys().take(12).map(String::as_str).collect();
            Diagnostic::error(format!("the record has no field `{wanted}`"))
                .suggest(format!("name one with {setting}; it has: {}", names.join(", ")))
        };
        *id = match (field(fields, self.0.id.as_deref(), ID_NAMES), &self.0.id) {
            (None, Some(wanted)) => return Err(missing(wanted, Setting("id_column"))),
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
            None => return Err(missing(wanted.unwrap_or("text"), Setting("text_column"))),
            Some(Value::Array(tokens)) => {
                let tokens: Option<Vec<&str>> = tokens.iter().map(Value::as_str).collect();
                tokens.map(|tokens| tokens.join(" "))
            }
            Some(other) => other.as_str().map(String::from),
        };
        text.ok_or_else(|| Diagnostic::error("the text is not a string or a list of strings"))
    }
}

/// The line's value or, if no repair helps, what is wrong with it as it stands.
fn parse(source: &str) -> Result<Value, serde_json::Error> {
    serde_json::from_str(source)
        .or_else(|error| serde_json::from_str(&repaired(source)).map_err(|_| error))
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
