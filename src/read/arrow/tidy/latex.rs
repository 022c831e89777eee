//! LaTeX source as the text that it prints.

use super::scan::{arrows, has_arrow, lines_at, sample};
use crate::read::arrow::pieces::unquoted;
use crate::read::source::{Edits, Report, Source, quote};

const ARROWS: &str = "to rightarrow longrightarrow Rightarrow Longrightarrow textrightarrow mapsto \
                      longmapsto produces Coloneqq";

/// Commands without arguments, by what they print.
const SIGNS: &[(&str, &str)] = &[
    (" → ", ARROWS),
    (" | ", "mid vert textbar alt lvert rvert |"),
    ("ε", "varepsilon epsilon textepsilon"),
    ("∅", "emptyset varnothing"),
    ("⟨", "langle textlangle"),
    ("⟩", "rangle textrangle"),
    ("<", "lt textless"),
    (">", "gt textgreater"),
    ("...", "dots ldots cdots dotsc dotsb textellipsis"),
    ("{", "{ lbrace"),
    ("}", "} rbrace"),
    ("[", "lbrack"),
    ("]", "rbrack"),
    ("'", "prime"),
    ("*", "ast star"),
    ("∧", "land wedge"),
    ("∨", "lor vee"),
    ("¬", "neg lnot"),
    ("≤", "le leq"),
    ("≥", "ge geq"),
    ("≠", "ne neq"),
    ("\n", "newline cr par item"),
    ("  ", "quad qquad hfill"),
    (" ", ", ; : > enspace thinspace space"),
    (
        "",
        "! ( ) [ ] left right big Big bigl bigr Bigl Bigr bigm middle displaystyle nonumber notag",
    ),
    ("", "noindent centering hline toprule midrule bottomrule maketitle small large footnotesize"),
    ("", "smallskip medskip bigskip tt it bf rm sf sc em ttfamily itshape bfseries scshape"),
];

/// Commands that print one character.
const LETTERS: &str = "lambda λ Lambda Λ Sigma Σ alpha α beta β gamma γ delta δ sigma σ phi φ \
    varphi φ psi ψ times × cdot · div ÷ pm ± cup ∪ cap ∩ circ ∘ oplus ⊕ otimes ⊗ sim ∼ in ∈ top ⊤ \
    bot ⊥ forall ∀ exists ∃ uparrow ↑ dashv ⊣ vdash ⊢ sharp # # # $ $ & & % % _ _";

/// Commands that print their argument in some font.
const FONTS: &str = "text textit textbf texttt textsf textsc textrm textsl textup textnormal emph \
    mathit mathbf mathtt mathsf mathrm mathcal mathbb boldsymbol bm mbox hbox operatorname \
    underline ensuremath mathrel mathbin mathord";

/// Commands whose arguments print nothing that belongs to a rule.
const SILENT: &str = "begin end label tag hspace vspace phantom hphantom color textcolor caption \
    section subsection subsubsection paragraph title author date intertext setlength footnote \
    documentclass usepackage";

fn lists(names: &str, name: &str) -> bool {
    names.split_ascii_whitespace().any(|known| known == name)
}

fn printed(name: &str) -> Option<&'static str> {
    let sign = SIGNS.iter().find(|(_, names)| lists(names, name)).map(|&(sign, _)| sign);
    let mut letters = LETTERS.split_ascii_whitespace();
    sign.or_else(|| {
        std::iter::from_fn(|| letters.next().zip(letters.next()))
            .find_map(|(known, letter)| (known == name).then_some(letter))
    })
}

/// The name of the command whose backslash opens the text.
fn command(text: &str) -> &str {
    let name = &text[1..];
    let length = name.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(name.len());
    &name[..name.ceil_char_boundary(length.max(1).min(name.len()))]
}

fn commands(line: &str) -> impl Iterator<Item = &str> {
    unquoted(line).filter(|&(_, character)| character == '\\').map(|(at, _)| command(&line[at..]))
}

/// Whether `$`, `&` and braces are markup on this line's evidence, and not words.
pub(super) fn is_source(line: &str) -> bool {
    let is_aligned = || {
        let first = arrows(line).next();
        first.is_some_and(|(at, _)| {
            line[..at].trim_end().strip_suffix('&').is_some_and(|left| !left.is_empty())
        })
    };
    let is_maths = || {
        let inside = line.strip_prefix('$').filter(|inside| inside.contains('$'));
        inside.is_some_and(|inside| {
            inside.starts_with(['$', '\\']) || inside.starts_with(char::is_alphabetic)
        }) && has_arrow(line)
    };
    let is_row = || {
        line.strip_suffix("\\\\").is_some_and(|row| {
            arrows(row).next().is_some_and(|(_, end)| {
                row[end..].contains(char::is_alphanumeric) && !row.trim_end().ends_with('|')
            })
        })
    };
    let is_markup = |name| {
        lists(ARROWS, name) && !has_arrow(line)
            || matches!(name, "begin" | "documentclass" | "langle")
    };
    line.contains(['\\', '&', '$'])
        && (commands(line).any(is_markup) || is_row() || is_aligned() || is_maths())
}

pub(super) fn plain_text(source: &Source, report: &mut Report) -> Edits {
    let mut edits = Edits::default();
    let text = source.text.as_str();
    // A printed grammar opens with `%start`, and its names may hold `$` and `&`.
    if !text.starts_with("%start ") && sample(source).any(is_source) {
        let body = text.split_once("\\begin{document}").map_or(text, |(preamble, body)| {
            edits.remove(source, &text[..preamble.len() + "\\begin{document}".len()]);
            body
        });
        for line in body.lines() {
            Line { source, edits: &mut edits, report, line, groups: Vec::new() }.translate();
        }
        return edits;
    }
    // In plain rules, only the commands and the dollars around them are LaTeX.
    for line in lines_at(text, memchr::memchr_iter(b'\\', text.as_bytes())) {
        for name in commands(line).filter(|name| name.len() > 1) {
            let Some(sign) = printed(name).filter(|sign| !sign.trim().is_empty()) else { continue };
            let range = source.span(name).range();
            let (from, to) = (range.start - 1, range.end);
            let before = text[..from].trim_end_matches(' ').strip_suffix('$').map(str::len);
            let after = text[to..]
                .trim_start_matches(' ')
                .strip_prefix('$')
                .map(|rest| text.len() - rest.len());
            let (from, to) = before.zip(after).unwrap_or((from, to));
            edits.replace(source, &text[from..to], sign);
        }
    }
    edits
}

struct Line<'a, 'r> {
    source: &'a Source,
    edits: &'r mut Edits,
    report: &'r mut Report,
    line: &'a str,
    /// What the closing brace of each open group prints.
    groups: Vec<&'static str>,
}

impl<'a> Line<'a, '_> {
    fn translate(&mut self) {
        let line = self.line;
        let is_rule = has_arrow(line)
            || commands(line).any(|name| matches!(printed(name), Some(" → " | " | ")));
        let mut end = 0;
        for (at, _) in line.char_indices() {
            if at < end {
                continue;
            }
            let (before, rest) = (&line[..at], &line[at..]);
            let (length, text) = match rest.as_bytes() {
                [b'%', ..] => (rest.len(), ""),
                // Formulas side by side may each be a rule.
                [b'$', b' ', b'$', ..] => (3, "  "),
                [b'$', ..] => (1, ""),
                [b'&' | b'~', ..] => (1, " "),
                [b'`', b'`', ..] if rest.contains("''") => {
                    let length = rest.find("''").unwrap_or(2);
                    self.edits.replace(self.source, &rest[length..length + 2], "”");
                    (2, "“")
                }
                [b'`', ..] if rest.bytes().take(64).any(|byte| byte == b'\'') => (1, "‘"),
                [b'_', b'{', _, b'}', ..] => {
                    self.groups.push("");
                    (2, "_")
                }
                [b'_', b'{', ..] => {
                    self.groups.push("}");
                    (2, "_{")
                }
                [b'^', b'*' | b'+' | b'?' | b'{' | b'\\', ..] => (1, ""),
                [b'{', ..] => {
                    self.groups.push("");
                    (1, "")
                }
                [b'}', ..] => (1, self.groups.pop().unwrap_or_default()),
                [b'\\', ..] => self.command(before, rest, is_rule),
                _ => continue,
            };
            self.edits.replace(self.source, &rest[..length], text);
            end = at + length;
        }
    }

    /// How much of the text a command takes up, and what it prints.
    fn command(&mut self, before: &str, text: &'a str, is_rule: bool) -> (usize, &'static str) {
        let name = command(text);
        let mut rest = &text[1 + name.len()..];
        let printed = match name {
            "\\" => {
                let gap = rest.strip_prefix('[').filter(|gap| {
                    gap.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
                });
                rest = gap.and_then(|gap| gap.split_once(']')).map_or(rest, |(_, after)| after);
                "\n"
            }
            "" | " " => " ",
            _ if lists(SILENT, name) => {
                rest = rest.trim_start_matches('*');
                // `\begin{array}{lcl}` has two arguments, and the second of `\textcolor` is text.
                let is_table =
                    ["{array", "{tabular", "{alignat"].iter().any(|name| rest.starts_with(name));
                for _ in 0..=usize::from(name == "setlength" || name == "begin" && is_table) {
                    rest = after_group(after_group(rest, ['[', ']']), ['{', '}']);
                }
                ""
            }
            _ if lists(FONTS, name) && rest.starts_with('{') => {
                // `\text{NP}\text{VP}` is two names, but `\mathtt{a}S` stays compact.
                let after = after_group(rest, ['{', '}']);
                let is_name = rest.len() - after.len() > 3 && !before.ends_with(['_', '{']);
                let touches_next = after.starts_with(char::is_alphanumeric)
                    || after.starts_with('\\') && lists(FONTS, command(after));
                self.groups.push(if is_name && touches_next { " " } else { "" });
                rest = &rest[1..];
                let follows_name =
                    before.ends_with(char::is_alphanumeric) && !before.ends_with("\\langle");
                if is_name && follows_name { " " } else { "" }
            }
            _ => printed(name).unwrap_or_else(|| {
                if is_rule {
                    let message =
                        format!("the LaTeX command {} is not known", quote(&text[..=name.len()]));
                    self.report.error(
                        self.source.at(&text[..=name.len()]),
                        message,
                        "write what it prints",
                    );
                }
                " "
            }),
        };
        (text.len() - rest.len(), printed)
    }
}

/// What follows the group in brackets that opens the text, if one does.
fn after_group(text: &str, [open, close]: [char; 2]) -> &str {
    if !text.starts_with(open) {
        return text;
    }
    let mut depth = 0;
    // A bound keeps a line of unclosed groups from taking quadratic time.
    let end = text.char_indices().take(1000).find(|&(_, character)| {
        depth += i32::from(character == open) - i32::from(character == close);
        depth == 0
    });
    end.map_or(text, |(at, _)| &text[at + 1..])
}
