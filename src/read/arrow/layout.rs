//! The first pass over a file of rules: its lines, left sides and directives.

use super::head::{self, Head, first_token};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{angled_length, arrow_length, has_features};
use crate::read::names::{NameId, NameTable};
use crate::read::source::{Report, Source, Span, quote};
use crate::read::{Dialect, number};

/// How many lines decide whether a file has arrows at all.
const SAMPLE_LINES: usize = 50;

/// How a line's right side joins what came before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Join {
    NewRule,
    Alternative,
    Continuation,
}

pub(super) struct Line {
    pub(super) number: u32,
    pub(super) join: Join,
    pub(super) lhs: NameId,
    pub(super) left: Span,
    /// Empty unless a weight stands in front.
    pub(super) front: Span,
    pub(super) body: Span,
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub(super) lines: Vec<Line>,
    pub(super) starts: Vec<Span>,
    /// The one that the file declares, or else the user's.
    pub(super) dialect: Option<Dialect>,
    pub(super) declares_dialect: bool,
    /// The first rule's arrow; empty in a file of `count left right` lines.
    pub(super) arrow: &'a str,
    pub(super) has_angled_names: bool,
    pub(super) has_primes: bool,
    pub(super) has_features: bool,
    /// Whether most rules end in a number, so that a `#` before one is the treebank's tag.
    pub(super) ends_in_weights: bool,
    /// The lines that have no arrow and are nothing else either.
    pub(super) strays: Vec<&'a str>,
}

impl<'a> Layout<'a> {
    pub(super) fn scan(
        source: &'a Source,
        dialect: Option<Dialect>,
        names: &mut NameTable,
        report: &mut Report,
    ) -> Self {
        let mut layout = Self { dialect, ..Self::default() };
        let lines = head::filled_lines(source);
        if let Some(name) = head::declared_dialect(source) {
            match name.parse() {
                Ok(dialect) => (layout.dialect, layout.declares_dialect) = (Some(dialect), true),
                Err(error) => report.add(source.at(name), Diagnostic::warning(format!("{error}"))),
            }
        }
        let sample = lines.clone().map(|(.., line)| line).filter(|line| !head::is_comment(line));
        let sample = sample.take(SAMPLE_LINES);
        let share = |test: &dyn Fn(&str) -> bool| sample.clone().filter(|line| test(line)).count();
        let has_arrow = |line: &str, signs| {
            let uncommented = line.split(" #").next().and_then(|rest| rest.split("\t#").next());
            Head::parse(uncommented.unwrap_or(line), signs).is_some_and(|head| head.is_sound())
        };
        let counted = share(&|line| number::parse(first_token(line).0).is_some());
        let arrows = share(&|line| has_arrow(line, false));
        let may_count = matches!(layout.dialect, None | Some(Dialect::WeightFirst));
        let is_counted = may_count && counted > 2 * arrows
            || arrows == 0 && layout.dialect == Some(Dialect::WeightFirst);
        let signs = !is_counted && arrows == 0 && share(&|line| has_arrow(line, true)) > 0;

        let weighted = share(&|line| head::ends_in_weight(line));
        let is_bare = |line: &str| head::ends_in_weight(line) && !line.contains('#');
        layout.ends_in_weights = 2 * weighted > share(&|_| true) && share(&is_bare) > 0;

        let mut scanner = Scanner { source, layout, names, report, indent: 0, is_broken: false };
        for (number, indent, line) in lines {
            if line == ";" && !is_counted {
                scanner.extend(number, Join::Continuation, line);
            } else if head::is_comment(line) || scanner.directive(line) {
            } else if is_counted {
                scanner.counted_line(number, line);
            } else {
                scanner.arrow_line(number, indent, line, signs);
            }
        }
        scanner.drop_numbering();
        scanner.layout
    }

    pub(super) fn has_arrows(&self) -> bool {
        !self.arrow.is_empty()
    }

    /// Reports a feature grammar, once.
    pub(super) fn refuse_features(&mut self, source: &Source, token: &str, report: &mut Report) {
        if !std::mem::replace(&mut self.has_features, true) {
            let fix = format!("pass {} to read it as one", Dialect::Fcfg.option());
            report.error(source.at(token), "this is a feature grammar", fix);
        }
    }
}

struct Scanner<'a, 'r> {
    source: &'a Source,
    layout: Layout<'a>,
    names: &'r mut NameTable,
    report: &'r mut Report,
    /// The indent of the last line that began a rule.
    indent: usize,
    /// Whether that line had an error, which its continuations share.
    is_broken: bool,
}

impl<'a> Scanner<'a, '_> {
    fn error(&mut self, at: &str, message: impl Into<String>, fix: impl Into<String>) {
        self.is_broken = true;
        self.report.error(self.source.at(at), message, fix);
    }

    fn directive(&mut self, line: &'a str) -> bool {
        let Some(mut list) = head::start_list(line) else { return false };
        if list.is_empty() {
            self.error(line, "%start names no symbol", "write, for example: %start S");
        }
        while !list.is_empty() && !list.starts_with('#') {
            let token = first_token(list).0;
            let angled = angled_length(list).filter(|&length| length >= token.len());
            let name = angled.map_or(token, |length| &list[..length]);
            list = list[name.len()..].trim_ascii_start();
            let name =
                name.strip_suffix([',', ';']).filter(|rest| !rest.is_empty()).unwrap_or(name);
            self.layout.starts.push(self.source.span(name));
        }
        true
    }

    fn begin(&mut self, number: u32, head: &Head<'a>) {
        let left = head.left;
        let lhs = match self.layout.lines.last() {
            Some(last) if self.source.get(last.left) == left => last.lhs,
            _ => {
                if has_features(left) {
                    self.layout.refuse_features(self.source, left, self.report);
                }
                self.layout.has_angled_names |= angled_length(left) == Some(left.len());
                self.layout.has_primes |= left.ends_with(['\'', '’']);
                self.names.intern(left)
            }
        };
        self.names.add_left_side(lhs);
        self.is_broken = false;
        let front = head.front.map(|front| self.source.span(front)).unwrap_or_default();
        let (left, body) = (self.source.span(left), self.source.span(head.body));
        self.layout.lines.push(Line { number, join: Join::NewRule, lhs, left, front, body });
    }

    fn extend(&mut self, number: u32, join: Join, body: &str) {
        match self.layout.lines.last() {
            _ if self.is_broken || body == ";" && self.layout.lines.is_empty() => {}
            None => self.error(
                body,
                "there is no rule for this to continue",
                "begin with a left side and an arrow",
            ),
            Some(&Line { lhs, left, .. }) => {
                let (front, body) = (Span::default(), self.source.span(body));
                self.layout.lines.push(Line { number, join, lhs, left, front, body });
            }
        }
    }

    fn counted_line(&mut self, number: u32, line: &'a str) {
        const FORM: &str = "write a count, the left side and the right side, such as: 1 S NP VP";
        let (front, rest) = first_token(line);
        let (left, body) = first_token(rest);
        let word = first_token(body).0;
        let is_sign = !word.is_empty() && !word.contains(char::is_alphanumeric);
        let is_tag = word == "#" || left == "#" && (is_sign || rest[1..].starts_with('\t'));
        if number::parse(front).is_none() {
            self.error(front, "this line does not begin with a count, as the others do", FORM);
        } else if left.is_empty() || left.starts_with('#') && !is_tag {
            self.error(front, "this count has no rule", FORM);
        } else {
            let body = &body
                [arrow_length(body).filter(|&n| n == first_token(body).0.len()).unwrap_or(0)..];
            self.begin(number, &Head { front: Some(front), left, arrow: "", body });
        }
    }

    fn arrow_line(&mut self, number: u32, indent: usize, line: &'a str, signs: bool) {
        if let Some(body) = line.strip_prefix('|') {
            return self.extend(number, Join::Alternative, body);
        }
        let head = Head::parse(line, signs);
        if let Some(head) = head.as_ref().filter(|head| head.is_sound()) {
            if self.layout.arrow.is_empty() {
                self.layout.arrow = head.arrow;
            }
            self.indent = indent;
            return self.begin(number, head);
        }
        let last = self.layout.lines.last().map(|last| self.source.get(last.body));
        let awaits_more = last.is_some_and(|body| {
            let is_bnf = self.layout.has_angled_names || self.layout.arrow == "::=" || signs;
            let is_open = body.is_empty() || body.ends_with(['|', ',']) || is_bnf;
            body.ends_with('\\') || is_open && indent > self.indent && head.is_none()
        });
        match head {
            _ if awaits_more => self.extend(number, Join::Continuation, line),
            Some(head) if head.left.is_empty() => self.extend(number, Join::Alternative, head.body),
            Some(head) => self.bad_left_side(head.left),
            None => self.line_without_arrow(line),
        }
    }

    fn bad_left_side(&mut self, left: &'a str) {
        if has_features(left) {
            self.is_broken = true;
            self.layout.refuse_features(self.source, left, self.report);
        } else if head::ends_in_weight(left) && left.contains('.') {
            self.error(
                left,
                "a weight stands on the left side",
                "write it at the end: S -> NP VP [0.5]",
            );
        } else if left.contains(char::is_whitespace) {
            let is_name = left
                .split_whitespace()
                .all(|part| part.chars().filter(|c| c.is_lowercase()).count() > 1);
            let fix = match is_name {
                true => {
                    "a context-free rule has one category on its left; join the parts of a name with _"
                }
                false => "a context-free rule has one category on its left",
            };
            self.error(left, "the left side is more than one symbol", fix);
        } else {
            let fix = format!(
                "put the category on the left, as in N -> 'snow', or pass a lexicon with {}",
                Setting("lexicon")
            );
            self.error(left, "the left side is a quoted word", fix);
        }
    }

    fn line_without_arrow(&mut self, line: &'a str) {
        if let Some((name, weight)) = head::weighted_start(line) {
            self.layout.starts.push(self.source.span(name));
            if number::parse(weight) != Some(1.0) {
                let make = || {
                    Diagnostic::warning("a start symbol's own weight is not used").suggest(
                        "add a symbol above the start symbols, with a weighted rule for each",
                    )
                };
                self.report.repeated("weighted start symbols in all", self.source.at(weight), make);
            }
        } else if let Some(name) = head::start_sentence(line) {
            self.layout.starts.push(self.source.span(name));
        } else if line.starts_with('%') {
            let name = first_token(line).0;
            self.error(
                name,
                format!("unknown directive {}", quote(name)),
                "the only one is %start; a comment begins with #",
            );
        } else if !head::is_decoration(line) {
            self.is_broken = true;
            self.layout.strays.push(line);
        }
    }

    /// Numbers in front of arrow rules that count up are labels, not weights.
    fn drop_numbering(&mut self) {
        let Self { source, layout, .. } = self;
        let rules = layout.lines.iter().filter(|line| line.join == Join::NewRule);
        if layout.has_arrows()
            && layout.dialect != Some(Dialect::WeightFirst)
            && number::is_numbering(rules.map(|line| source.get(line.front)))
        {
            let note = Diagnostic::note("the numbers in front of the rules are read as labels")
                .suggest(format!("if they are counts, pass {}", Dialect::WeightFirst.option()));
            self.report.add(source.place(layout.lines[0].front), note);
            layout.lines.iter_mut().for_each(|line| line.front = Span::default());
        }
    }
}
