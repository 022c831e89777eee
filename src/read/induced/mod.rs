//! The grammar files that `induce` writes. docs/treebanks.md describes them.
//!
//! Every line starts with a keyword and its fields have fixed places, so nothing needs quoting.

mod latent;

use std::str::SplitAsciiWhitespace;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Category, Grammar, GrammarBuilder, Origin, Symbol};
use crate::guess::{Clue, Clues, Guesser};
use crate::latent::{Model, ModelBuilder};

const MAGIC: &str = "%chartwood";
const KIND: &str = "induced-grammar";
/// The newest version of the format. Every older one stays readable.
const VERSION: u32 = 2;

pub(super) fn is_induced(text: &str) -> bool {
    text.trim_start().starts_with(MAGIC)
}

/// What an induced grammar has beside its rules.
pub(super) struct Models {
    guesser: Guesser<Category>,
    latent: Option<Model>,
}

impl Models {
    /// The grammar must have the file's categories and words, under the same ids.
    pub(super) fn add_to(self, grammar: Grammar) -> Grammar {
        self.latent.into_iter().fold(grammar.with_guesser(self.guesser), Grammar::with_latent)
    }
}

/// Adds the file's rules to the builder, and returns the rest.
pub(super) fn read_models(
    name: &str,
    text: &str,
    builder: &mut GrammarBuilder,
) -> Result<Models, Vec<Diagnostic>> {
    let file = builder.file(name);
    let mut reader = Reader::new(builder);
    let mut last = (1, "");
    for (number, line) in (1..).zip(text.lines()) {
        let mut fields = Fields { line, rest: line.split_ascii_whitespace() };
        let Some(keyword) = fields.rest.next().filter(|first| !first.starts_with('#')) else {
            continue;
        };
        last = (number, line);
        let origin = Origin { file, line: number as u32 };
        if let Err(Mistake { field, error }) = reader.line(keyword, &mut fields, origin) {
            // A line that is cut short may look like any kind of mistake.
            let is_cut = !text.ends_with('\n') && offset(text, line) + line.len() == text.len();
            let error = if is_cut && reader.state == State::Body { truncated() } else { error };
            let start = offset(line, field);
            return Err(vec![error.in_line(name, number, line, start..start + field.len())]);
        }
    }
    if reader.state != State::Ended {
        let (number, line) = last;
        return Err(vec![truncated().in_line(name, number, line, line.len()..line.len())]);
    }
    let idle = reader.categories.iter().filter(|(_, declared)| !declared.has_rules);
    if let Some((category, declared)) = idle.min_by_key(|(_, declared)| declared.line) {
        let error = Diagnostic::error(format!("{category} has neither rules nor words"));
        return Err(vec![error.suggest(DAMAGED).at_line(name, declared.line as usize)]);
    }
    let guesser = Guesser::from_counts(reader.clues, reader.classes);
    Ok(Models { guesser, latent: reader.latent.finish() })
}

const DAMAGED: &str = "if the file is damaged, make it again with `chartwood induce`";

fn truncated() -> Diagnostic {
    Diagnostic::error("the induced grammar is cut short: it stops here, before its `end` line")
        .suggest("copy the file again, or make it again with `chartwood induce`")
}

/// Where a part of a text starts in it.
fn offset(whole: &str, part: &str) -> usize {
    part.as_ptr().addr() - whole.as_ptr().addr()
}

struct Mistake<'t> {
    /// The part of the line to point at.
    field: &'t str,
    error: Diagnostic,
}

type Outcome<'t, T = ()> = Result<T, Mistake<'t>>;

fn mistake<'t, T>(field: &'t str, message: impl Into<String>) -> Outcome<'t, T> {
    Err(Mistake { field, error: Diagnostic::error(message).suggest(DAMAGED) })
}

struct Fields<'t> {
    line: &'t str,
    rest: SplitAsciiWhitespace<'t>,
}

impl<'t> Fields<'t> {
    fn expect(&mut self, what: &str) -> Outcome<'t, &'t str> {
        let end = &self.line[self.line.len()..];
        self.rest.next().map_or_else(|| mistake(end, format!("expected {what} here")), Ok)
    }

    fn number(&mut self) -> Outcome<'t, f64> {
        let field = self.expect("a number")?;
        match field.parse() {
            Ok(number) if (0.0..f64::INFINITY).contains(&number) => Ok(number),
            _ => mistake(field, "expected a number from 0 up"),
        }
    }

    /// The remaining fields, of which there must be at least one.
    fn for_each(
        &mut self,
        what: &str,
        mut action: impl FnMut(&'t str, &mut Self) -> Outcome<'t>,
    ) -> Outcome<'t> {
        let mut next = Some(self.expect(what)?);
        while let Some(field) = next {
            action(field, self)?;
            next = self.rest.next();
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Header,
    Body,
    Ended,
}

struct Declared {
    id: Category,
    line: u32,
    is_shown: bool,
    has_rules: bool,
}

struct Reader<'t, 'b> {
    builder: &'b mut GrammarBuilder,
    state: State,
    has_start: bool,
    categories: HashMap<&'t str, Declared>,
    class_numbers: HashMap<&'t str, u32>,
    classes: Vec<Vec<(Category, f64)>>,
    /// The categories that belong to a class.
    guessable: HashSet<Category>,
    clues: Clues,
    version: u64,
    /// Those that `word` lines have named.
    words: HashMap<&'t str, u32>,
    latent: ModelBuilder,
    kinds: u32,
}

impl<'t, 'b> Reader<'t, 'b> {
    fn new(builder: &'b mut GrammarBuilder) -> Self {
        let (categories, class_numbers, classes, guessable, clues) = Default::default();
        let (state, has_start) = (State::Header, false);
        let (version, words, latent, kinds) = Default::default();
        Self {
            builder,
            state,
            has_start,
            categories,
            class_numbers,
            classes,
            guessable,
            clues,
            version,
            words,
            latent,
            kinds,
        }
    }

    fn line(&mut self, keyword: &'t str, fields: &mut Fields<'t>, origin: Origin) -> Outcome<'t> {
        match (self.state, keyword) {
            (State::Header, _) => self.header(fields),
            (State::Ended, _) => mistake(keyword, "nothing may follow the `end` line"),
            (_, "category") => self.category(fields, origin.line),
            (_, "start") => self.start(fields),
            (_, "rule") => self.rule(fields, origin),
            (_, "word") => self.word(fields, origin),
            (_, "class") => self.class(fields),
            (_, "clue") => self.clue(fields),
            (_, "latent" | "like" | "unary" | "binary" | "kind" | "seen") if self.version > 1 => {
                self.latent_line(keyword, fields)
            }
            (_, "end") if !self.has_start => mistake(keyword, "there is no `start` line"),
            (_, "end") => {
                self.state = State::Ended;
                Ok(())
            }
            _ => mistake(keyword, "expected category, start, rule, word, class, clue or end"),
        }?;
        fields.rest.next().map_or(Ok(()), |extra| mistake(extra, "expected the end of the line"))
    }

    fn header(&mut self, fields: &mut Fields<'t>) -> Outcome<'t> {
        let kind = fields.expect(KIND)?;
        let version = fields.expect("a version number")?;
        match version.parse::<u64>() {
            _ if kind != KIND => return mistake(kind, format!("expected {KIND}")),
            Ok(0) | Err(_) => return mistake(version, "expected a version number"),
            Ok(number) if number > VERSION.into() => {
                let error = Diagnostic::error(format!(
                    "this induced grammar has format version {number}, which is newer than this \
                     release of Chartwood: it reads up to version {VERSION}"
                ));
                let error = error.suggest("upgrade Chartwood, or induce the grammar again");
                return Err(Mistake { field: version, error });
            }
            Ok(number) => (self.state, self.version) = (State::Body, number),
        }
        Ok(())
    }

    fn declared(&mut self, name: &'t str) -> Outcome<'t, &mut Declared> {
        let undeclared = || mistake(name, format!("no `category` line above declares {name}"));
        self.categories.get_mut(name).map_or_else(undeclared, Ok)
    }

    fn category(&mut self, fields: &mut Fields<'t>, line: u32) -> Outcome<'t> {
        let (name, label) = (fields.expect("a category")?, fields.rest.next());
        let id = self.builder.category(name);
        self.builder.label(id, label);
        let declared = Declared { id, line, is_shown: label.is_some(), has_rules: false };
        match self.categories.insert(name, declared) {
            Some(first) => mistake(name, format!("line {} declares {name} already", first.line)),
            None => Ok(()),
        }
    }

    fn start(&mut self, fields: &mut Fields<'t>) -> Outcome<'t> {
        let name = fields.expect("a category")?;
        let &mut Declared { id, is_shown, .. } = self.declared(name)?;
        if !is_shown {
            return mistake(name, "a start category needs a label");
        }
        self.builder.start(id);
        self.has_start = true;
        Ok(())
    }

    fn add(&mut self, lhs: &'t str, rhs: &[Symbol], weight: f64, origin: Origin) -> Outcome<'t> {
        let declared = self.declared(lhs)?;
        declared.has_rules = true;
        let id = declared.id;
        self.builder.rule_at(id, rhs, Some(weight), origin).map(drop).or_else(|first| {
            let line = self.builder.origin(first).line;
            mistake(lhs, format!("this rule for {lhs} repeats the one on line {line}"))
        })
    }

    fn rule(&mut self, fields: &mut Fields<'t>, origin: Origin) -> Outcome<'t> {
        let (weight, lhs) = (fields.number()?, fields.expect("a category")?);
        let arrow = fields.expect("->")?;
        if arrow != "->" {
            return mistake(arrow, "expected ->");
        }
        let mut rhs = Vec::new();
        fields.for_each("a category", |name, _| {
            rhs.push(self.declared(name)?.id.into());
            Ok(())
        })?;
        self.add(lhs, &rhs, weight, origin)
    }

    fn word(&mut self, fields: &mut Fields<'t>, origin: Origin) -> Outcome<'t> {
        let text = fields.expect("a word")?;
        let word = self.builder.word(text);
        if self.version > 1 {
            self.words.insert(text, word.index() as u32);
        }
        fields.for_each("a category", |name, fields| {
            self.add(name, &[word.into()], fields.number()?, origin)
        })
    }

    fn class(&mut self, fields: &mut Fields<'t>) -> Outcome<'t> {
        let class = fields.expect("a class")?;
        if self.class_numbers.insert(class, self.classes.len() as u32).is_some() {
            return mistake(class, format!("the class {class} is declared already"));
        }
        let mut members = Vec::new();
        fields.for_each("a category", |name, fields| {
            let id = self.declared(name)?.id;
            if !self.guessable.insert(id) {
                return mistake(name, format!("{name} belongs to a class already"));
            }
            members.push((id, fields.number()?));
            Ok(())
        })?;
        self.classes.push(members);
        Ok(())
    }

    fn clue(&mut self, fields: &mut Fields<'t>) -> Outcome<'t> {
        let (shape, ending) = (fields.expect("a shape")?, fields.expect("an ending")?);
        let Ok(shape) = shape.parse() else {
            return mistake(shape, "expected a shape, such as lower or capital+hyphen");
        };
        let Some(clue) = ending.strip_prefix('-').and_then(|ending| Clue::new(shape, ending))
        else {
            return mistake(ending, "expected a short ending, such as -ing");
        };
        fields.for_each("a class", |name, fields| {
            let Some(&class) = self.class_numbers.get(name) else {
                return mistake(name, format!("no `class` line above declares {name}"));
            };
            self.clues.add(clue, class, fields.number()?);
            Ok(())
        })
    }
}
