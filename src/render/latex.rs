//! Trees for LaTeX's `forest` package.

use super::sketch::{GUESS_MARK, Item, Role, Sketch};
use super::{Group, Style, put};
use crate::Tree;
use crate::escape::latex::{escaped, preamble};
use crate::escape::visible;

/// Indenting stops here, so that a deep tree's size stays linear.
const MOST_INDENTS: usize = 32;

/// Writes a `forest` environment for each tree or, with [`Style::standalone`], a document with a
/// page for each. A fragment needs `\usepackage[linguistics]{forest}`.
pub fn latex(trees: &[Tree], style: &Style) -> String {
    latex_groups(&[Group::new("", trees)], style)
}

/// Writes several sentences as [`latex`] does. In a fragment, titles and captions are comments.
pub fn latex_groups(groups: &[Group<'_>], style: &Style) -> String {
    let mut body = String::new();
    for group in groups {
        let heading = [group.title, group.note().unwrap_or_default()];
        if group.trees.is_empty() {
            write_figure(&mut body, &heading, "", "", style);
        }
        for (index, tree) in group.trees.iter().enumerate() {
            let forest = forest_environment(&Sketch::new(tree, style));
            write_figure(&mut body, &heading, &forest, &group.caption(index), style);
        }
    }
    if !style.standalone {
        return format!("% Needs \\usepackage[linguistics]{{forest}}\n{body}");
    }
    if groups.is_empty() {
        write_figure(&mut body, &["no sentence"], "", "", style);
    }
    format!("{}\\begin{{document}}\n{body}\n\\end{{document}}\n", preamble(&body))
}

fn write_figure(
    mut text: &mut String,
    heading: &[&str],
    forest: &str,
    caption: &str,
    style: &Style,
) {
    let heading = heading.iter().copied().filter(|line| !line.is_empty());
    let caption = Some(caption).filter(|caption| !caption.is_empty());
    text.push('\n');
    if style.standalone {
        text.push_str("\\begin{reading}\\begin{tabular}{@{}c@{}}\n");
        heading.for_each(|line| put!(text, "{{{}}}\\\\[1ex]\n", escaped(line)));
        text.push_str(forest);
        caption.into_iter().for_each(|line| put!(text, "\\\\{{\\small {}}}\n", escaped(line)));
        text.push_str("\\end{tabular}\\end{reading}\n");
    } else {
        heading.chain(caption).for_each(|line| put!(text, "% {}\n", visible(line)));
        text.push_str(forest);
    }
}

fn forest_environment(sketch: &Sketch) -> String {
    let mut text = String::from("\\begin{forest}");
    let mut follows_category = false;
    for (index, item) in sketch.items.iter().enumerate() {
        if follows_category {
            text.push(' ');
        } else {
            put!(text, "\n{:1$}", "", 2 * (item.depth.min(MOST_INDENTS) + 1));
        }
        put!(text, "[{}", content(item));
        let next_depth = sketch.items.get(index + 1).map_or(0, |next| next.depth);
        text.extend((next_depth..=item.depth).map(|_| ']'));
        follows_category = sketch.only_leaf(item).is_some();
    }
    text + "\n\\end{forest}\n"
}

fn content(item: &Item) -> String {
    let text = escaped(&item.text);
    match item.role {
        Role::Empty => "$\\varepsilon$".to_owned(),
        Role::Guessed => format!("{{{text}\\textsuperscript{{{GUESS_MARK}}}}}"),
        Role::Covered => format!("{{{text}}}, roof"),
        _ if !text.is_empty() && text.chars().all(char::is_alphanumeric) => text,
        // Braces keep `forest` from reading brackets, commas and equals signs.
        _ => format!("{{{text}}}"),
    }
}
