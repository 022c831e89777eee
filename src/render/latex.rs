//! Trees for LaTeX's `forest` package.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::glyphs::visible;
use super::sketch::{GUESS_MARK, Item, Role, Sketch};
use super::{Group, Style, put};
use crate::Tree;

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

/// The preamble of a document whose pages are `reading` environments, and which can show this body.
pub(crate) fn preamble(body: &str) -> String {
    let mut text = String::from(
        "\\documentclass[border=8pt,multi=reading]{standalone}\n\
         \\usepackage{iftex}\n\
         \\ifPDFTeX\n  \\usepackage[T1]{fontenc}\n  \\IfFileExists{lmodern.sty}{\\usepackage{lmodern}}{}\n",
    );
    let beyond_ascii: BTreeSet<char> =
        body.chars().filter(|character| !character.is_ascii()).collect();
    if !beyond_ascii.is_empty() {
        text.push_str(
            "  % pdfLaTeX shows a character that it lacks by its code. To see the character, use\n  \
             % XeLaTeX or LuaLaTeX, and name a font that has it below.\n  \
             \\newcommand\\fallback[2]{\\ifcsname u8:\\detokenize{#1}\\endcsname\\else\n    \
             \\DeclareUnicodeCharacter{#2}{{\\fboxsep=1pt\\fbox{\\upshape\\tiny #2}}}\\fi}\n",
        );
        for character in beyond_ascii {
            put!(text, "  \\fallback{{{character}}}{{{:04X}}}\n", u32::from(character));
        }
        text.push_str("\\else\n  \\usepackage{fontspec}\n  % \\setmainfont{Noto Serif}\n");
    }
    text + "\\fi\n\\usepackage[linguistics]{forest}\n"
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

/// Text that prints as itself in any font encoding.
pub(crate) fn escaped(text: &str) -> String {
    let mut result = String::new();
    // pdfLaTeX has accented letters, but no combining accents.
    for character in visible(text).nfc() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => result.extend(['\\', character]),
            '\\' => result.push_str("\\textbackslash{}"),
            '^' => result.push_str("\\textasciicircum{}"),
            '~' => result.push_str("\\textasciitilde{}"),
            '<' => result.push_str("\\textless{}"),
            '>' => result.push_str("\\textgreater{}"),
            '|' => result.push_str("\\textbar{}"),
            // The default encoding has a straight quote only in its typewriter font.
            '"' => result.push_str("\\texttt{\\char34}"),
            // Ligatures would make dashes, low quotes and inverted marks of these.
            '-' | ',' if result.ends_with(character) => result.extend(['{', '}', character]),
            '`' if result.ends_with(['!', '?']) => result.push_str("{}`"),
            _ => result.push(character),
        }
    }
    result
}
