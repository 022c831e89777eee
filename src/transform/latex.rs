//! A conversion as a worked solution in LaTeX.

use super::display::{alternative_weight, sentence};
use super::{Change, Conversion, Listed, ListedRule, Stage, Step};
use crate::escape::latex::{escaped, fonts};

/// A line of alternatives is broken after about so many characters.
const LINE_WIDTH: usize = 44;

/// `S0`, `S_1` and `N_a` get the subscripts that they have on a blackboard.
fn category(name: &str) -> String {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
    let (stem, index) = name.split_once('_').unwrap_or((stem, &name[stem.len()..]));
    // `S1` and `S_1` are different categories, so only the 0 of a new start is lowered by itself.
    if stem.is_empty() || index.is_empty() || !(name.contains('_') || index == "0") {
        return format!("\\textit{{{}}}", escaped(name));
    }
    format!("\\textit{{{}}}\\textsubscript{{{}}}", escaped(stem), escaped(index))
}

/// A word, which comes in quotes, is set in typewriter type.
fn symbol(symbol: &str) -> String {
    let unquoted = |quote| symbol.strip_prefix(quote)?.strip_suffix(quote);
    match unquoted('\'').or_else(|| unquoted('"')) {
        Some(word) => format!("\\texttt{{{}}}", escaped(word)),
        None => category(symbol),
    }
}

fn alternative(rule: &ListedRule) -> String {
    let symbols: Vec<String> = rule.rhs.iter().map(|one| symbol(one)).collect();
    let rhs = if symbols.is_empty() { escaped("ε") } else { symbols.join("\\,") };
    rhs + &alternative_weight(rule)
}

/// A `tabbing` environment, which unlike a table can run over several pages.
fn rules(rules: &Listed<ListedRule>) -> String {
    let widest = rules.items.iter().map(|rule| &rule.lhs).max_by_key(|lhs| lhs.chars().count());
    let widest = category(widest.map_or("", |lhs| lhs));
    let mut lines = Vec::new();
    for group in rules.items.chunk_by(|a, b| (&a.lhs, a.change) == (&b.lhs, b.change)) {
        let mark = match group[0].change {
            Change::Kept => "",
            Change::Removed => "$-$",
            Change::Added => "$+$",
        };
        let mut line = format!("\\>{mark}\\>{}\\>$\\rightarrow$\\>", category(&group[0].lhs));
        let mut used = 0;
        for (index, rule) in group.iter().enumerate() {
            let width = rule.rhs.join(" ").chars().count() + alternative_weight(rule).len() + 2;
            if index > 0 && used + width > LINE_WIDTH {
                lines.push(std::mem::replace(&mut line, "\\>\\>\\>$\\;\\mid$\\>".to_owned()));
                used = 0;
            } else if index > 0 {
                line.push_str(" $\\mid$ ");
            }
            line += &alternative(rule);
            used += width;
        }
        lines.push(line);
    }
    lines.extend(rules.omission().map(|omission| format!("\\>\\>{}", escaped(&omission))));
    format!(
        "\\begin{{tabbing}}\n\\quad\\=$+$\\quad\\={widest}\\quad\\=$\\rightarrow$\\enspace\\=\\kill\n{}\n\\end{{tabbing}}\n",
        lines.join("\\\\\n")
    )
}

fn set(set: &Listed<String>) -> String {
    let names = set.items.iter().map(|name| category(name));
    let members: Vec<String> = names.chain(set.omission().map(|text| escaped(&text))).collect();
    if members.is_empty() { escaped("∅") } else { format!("\\{{{}\\}}", members.join(", ")) }
}

fn unit_pairs(pairs: &Listed<[String; 2]>) -> String {
    let groups = pairs.items.chunk_by(|a, b| a[0] == b[0]).map(|group| {
        let targets: Vec<String> = group.iter().map(|[_, target]| category(target)).collect();
        format!("{} $\\Rightarrow^*$ {}", category(&group[0][0]), targets.join(", "))
    });
    let groups: Vec<String> = groups.chain(pairs.omission().map(|text| escaped(&text))).collect();
    if groups.is_empty() { "none".to_owned() } else { groups.join("; ") }
}

fn section(heading: &str, remarks: &[String], stage: &Stage) -> String {
    let mut text = format!("\\medskip\\noindent\\textbf{{{heading}}}\\par\\nopagebreak\n");
    let mut lines: Vec<String> = remarks.iter().map(|remark| escaped(remark)).collect();
    let sets = [
        ("Nullable", &stage.nullable),
        ("Unproductive", &stage.unproductive),
        ("Then unreachable", &stage.unreachable),
    ];
    lines.extend(
        sets.iter().filter_map(|(name, one)| Some(format!("{name}: {}", set(one.as_ref()?)))),
    );
    lines.extend(stage.unit_pairs.iter().map(|pairs| format!("Unit pairs: {}", unit_pairs(pairs))));
    let is_unchanged = stage.step.is_some() && stage.added + stage.removed == 0;
    lines.extend(is_unchanged.then(|| "Nothing changes.".to_owned()));
    text.extend(lines.iter().map(|line| format!("\\noindent {line}\\par\n")));
    if is_unchanged { text } else { text + &rules(&stage.rules) }
}

impl Conversion {
    /// The worked solution as a LaTeX fragment that needs no package, or as a whole document. A `+`
    /// or `-` marks the rules that a step added or removed.
    pub fn latex(&self, standalone: bool) -> String {
        let start = |stage: &Stage| {
            let starts: Vec<String> = stage.starts.iter().map(|name| category(name)).collect();
            format!("with start {}", starts.join(", "))
        };
        let given = format!("The grammar as given, {}", start(&self.input));
        let mut sections = vec![section(&given, &self.input.remarks, &self.input)];
        for (stage, number) in self.steps.iter().zip(1..) {
            let name = stage.step.map_or("", Step::name);
            let heading = format!("Step {number}. {name}: {}", stage.purpose);
            sections.push(section(&heading, &stage.remarks, stage));
        }
        let notes: Vec<String> = self.notes.iter().map(|note| sentence(note)).collect();
        sections.push(section(&format!("Result, {}", start(&self.result)), &notes, &self.result));
        document(sections.join("\n"), standalone)
    }

    /// The result's rules alone, as [`Self::latex`] writes them.
    pub fn result_latex(&self, standalone: bool) -> String {
        document(rules(&self.result.rules), standalone)
    }
}

fn document(body: String, standalone: bool) -> String {
    if !standalone {
        return body;
    }
    format!(
        "\\documentclass{{article}}\n{}\\begin{{document}}\n{body}\\end{{document}}\n",
        fonts(&body)
    )
}
