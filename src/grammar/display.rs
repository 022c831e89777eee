//! Grammars and rules as text that reads back the same, and that NLTK reads where it can.

use std::fmt::{self, Formatter, Write};

use super::{Category, Grammar, PatternOp, Rule, Symbol};
use crate::grammar::spelling::{arrow_length, is_epsilon};

/// Characters that reading a file would change or drop.
fn is_fragile(character: char) -> bool {
    character.is_control()
        || character.is_whitespace() && character != ' '
        || matches!(character, '\u{AD}' | '\u{200B}' | '\u{FEFF}')
}

/// Writes text between `« »` or `< >`, the two places where `\u{...}` is an escape.
fn write_escaped(out: &mut Formatter, text: &str, [open, close]: [char; 2]) -> fmt::Result {
    out.write_char(open)?;
    if text.is_empty() {
        out.write_str("\\u{}")?;
    }
    for (at, character) in text.char_indices() {
        let is_loose_space =
            character == ' ' && (at == 0 || at + 1 == text.len() || text[..at].ends_with(' '));
        let is_special = open == '<' && ("|\"".contains(character) || at == 0 && character == '=');
        let is_escape = text[at..].starts_with("\\u{");
        if is_fragile(character)
            || is_loose_space
            || is_special
            || is_escape
            || character == open
            || character == close
            || open == '<' && arrow_length(&text[at..]).is_some()
            || open == '<'
                && at + character.len_utf8() == text.len()
                && "-=–—−‐‑".contains(character)
        {
            write!(out, "\\u{{{:x}}}", character as u32)?;
        } else {
            out.write_char(character)?;
        }
    }
    out.write_char(close)
}

fn write_word(out: &mut Formatter, word: &str) -> fmt::Result {
    match ['\'', '"'].into_iter().find(|&quote| !word.contains(quote)) {
        Some(quote) if !word.is_empty() && !word.contains(is_fragile) => {
            write!(out, "{quote}{word}{quote}")
        }
        _ => write_escaped(out, word, ['«', '»']),
    }
}

/// Whether a category's name reads back without `< >`, even if it has no rules.
fn is_plain_name(name: &str, in_pattern: bool) -> bool {
    let is_inner = |(at, c): (usize, char)| match c {
        '_' | '-' | '^' | '$' | '@' | '.' | ':' | '=' | '&' | '!' | '~' | '`' => true,
        '/' => !in_pattern && !name.starts_with("//"),
        '<' | '>' | '%' => at > 0,
        '\'' | '’' | '′' => name[..at].ends_with(|c: char| c.is_alphanumeric() || c == '\''),
        '|' => {
            !in_pattern
                && name.starts_with(char::is_uppercase)
                && name[at..].starts_with("|<")
                && name[at + 2..]
                    .split(['<', '|'])
                    .next()
                    .is_some_and(|inside| inside.contains('>'))
        }
        '+' => at > 0 && name[at + 1..].starts_with(char::is_alphanumeric),
        ',' => !in_pattern && (name.len() == 1 || at + 1 < name.len()),
        _ => c.is_alphanumeric() || unicode_normalization::char::is_combining_mark(c),
    };
    !name.is_empty()
        && name.char_indices().all(is_inner)
        && !is_epsilon(name)
        && arrow_length(name).is_none()
}

#[derive(Clone, Copy)]
struct Context<'a> {
    grammar: &'a Grammar,
    /// By category, whether its rules are printed too. Then even `eps` reads back as its name.
    has_rules: &'a [bool],
}

fn write_symbol(
    out: &mut Formatter,
    context: Context,
    symbol: Symbol,
    in_pattern: bool,
) -> fmt::Result {
    let name = context.grammar.name(symbol);
    let has_rules = |category: Category| context.has_rules.get(category.index()) == Some(&true);
    let lacks_rules = |category: Category| context.has_rules.get(category.index()) == Some(&false);
    match symbol {
        Symbol::Word(_) => write_word(out, name),
        // The reader divides a name at its commas, unless it has rules.
        Symbol::Category(category)
            if name.len() > 1 && name.contains(',') && lacks_rules(category) =>
        {
            write_escaped(out, name, ['<', '>'])
        }
        Symbol::Category(_) if is_plain_name(name, in_pattern) => out.write_str(name),
        Symbol::Category(category)
            if is_epsilon(name) && name.starts_with(char::is_alphabetic) && has_rules(category) =>
        {
            out.write_str(name)
        }
        Symbol::Category(_) => write_escaped(out, name, ['<', '>']),
    }
}

fn write_pattern(out: &mut Formatter, context: Context, ops: &[PatternOp]) -> fmt::Result {
    enum Step {
        Op(usize),
        Text(&'static str),
    }
    let (mut operands, mut roots) = (Vec::with_capacity(ops.len()), Vec::new());
    for (index, op) in ops.iter().enumerate() {
        let arity = match *op {
            PatternOp::Symbol(_) => 0,
            PatternOp::Sequence(count) | PatternOp::Choice(count) => count,
            PatternOp::Optional | PatternOp::Star | PatternOp::Plus => 1,
        };
        operands.push(roots.split_off(roots.len().saturating_sub(arity)));
        roots.push(index);
    }
    let schedule = |steps: &mut Vec<Step>,
                    parts: &[usize],
                    [open, between, close]: [&'static str; 3]| {
        steps.push(Step::Text(close));
        for (position, &part) in parts.iter().enumerate().rev() {
            steps.extend([Step::Op(part), Step::Text(if position == 0 { open } else { between })]);
        }
    };
    let mut steps = Vec::new();
    schedule(&mut steps, &roots, ["", " ", ""]);
    while let Some(step) = steps.pop() {
        let index = match step {
            Step::Op(index) => index,
            Step::Text(text) => {
                out.write_str(text)?;
                continue;
            }
        };
        let parts = &operands[index][..];
        let is_atom = matches!(parts, &[only] if matches!(ops[only], PatternOp::Symbol(_) | PatternOp::Choice(2..)));
        match ops[index] {
            PatternOp::Symbol(symbol) => write_symbol(out, context, symbol, true)?,
            _ if parts.is_empty() => out.write_str("ε")?,
            PatternOp::Sequence(_) | PatternOp::Choice(1) => {
                schedule(&mut steps, parts, ["", " ", ""])
            }
            PatternOp::Choice(_) => schedule(&mut steps, parts, ["{", " | ", "}"]),
            PatternOp::Optional => schedule(&mut steps, parts, ["(", "", ")"]),
            PatternOp::Star if is_atom => schedule(&mut steps, parts, ["", "", "*"]),
            PatternOp::Plus if is_atom => schedule(&mut steps, parts, ["", "", "+"]),
            PatternOp::Star => schedule(&mut steps, parts, ["{", "", "}*"]),
            PatternOp::Plus => schedule(&mut steps, parts, ["{", "", "}+"]),
        }
    }
    Ok(())
}

/// An empty right side is written as nothing, which NLTK reads, and with `{:#}` as `ε`.
impl fmt::Display for Rule<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write(out, Context { grammar: self.grammar, has_rules: &[] })
    }
}

impl Rule<'_> {
    fn write(&self, out: &mut Formatter<'_>, context: Context) -> fmt::Result {
        if let Some(features) = self.grammar.features() {
            return self.write_with(features, write_word, out);
        }
        write_symbol(out, context, self.lhs().into(), false)?;
        out.write_str(" ->")?;
        if let Some(pattern) = self.pattern() {
            out.write_char(' ')?;
            return write_pattern(out, context, pattern);
        }
        if self.rhs().is_empty() && out.alternate() {
            return out.write_str(" ε");
        }
        self.rhs().iter().try_for_each(|&symbol| {
            out.write_char(' ')?;
            write_symbol(out, context, symbol, false)
        })
    }
}

impl Grammar {
    /// Whether the printed rules alone show their notation: some word is quoted, and every other
    /// token has rules of its own.
    fn reads_back_unaided(&self, has_rules: &[bool]) -> bool {
        let used = self.rules().flat_map(|rule| rule.rhs());
        let mut categories = used
            .clone()
            .filter_map(|symbol| symbol.as_category())
            .chain(self.starts().iter().copied());
        self.automata().is_empty()
            && used.clone().any(|symbol| symbol.as_word().is_some())
            && categories.all(|category| has_rules[category.index()])
            && self.categories().all(|category| {
                !has_rules[category.index()] || is_plain_name(self.name(category), false)
            })
    }
}

/// A grammar file: the start symbols, then a rule a line, with its weight if the grammar has any.
/// `{:#}` writes an empty right side as `ε`.
impl fmt::Display for Grammar {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(features) = self.features() {
            return self.write_with(features, out);
        }
        let mut has_rules = vec![false; self.categories().len()];
        self.rules().for_each(|rule| has_rules[rule.lhs().index()] = true);
        let context = Context { grammar: self, has_rules: &has_rules };
        if !self.reads_back_unaided(&has_rules) {
            out.write_str("# dialect: nltk\n")?;
        }
        for &start in self.starts() {
            out.write_str("%start ")?;
            write_symbol(out, context, start.into(), false)?;
            out.write_char('\n')?;
        }
        for rule in self.written_rules() {
            rule.write(out, context)?;
            if self.is_weighted() {
                // A float never displays with an exponent, which NLTK would not read.
                write!(out, " [{}]", rule.weight().abs())?;
            }
            out.write_char('\n')?;
        }
        Ok(())
    }
}
