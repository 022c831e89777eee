//! Any text in LaTeX.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::visible;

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
            text += &format!("  \\fallback{{{character}}}{{{:04X}}}\n", u32::from(character));
        }
        text.push_str("\\else\n  \\usepackage{fontspec}\n  % \\setmainfont{Noto Serif}\n");
    }
    text + "\\fi\n\\usepackage[linguistics]{forest}\n"
}
