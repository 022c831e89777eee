//! Any text in LaTeX.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::signs::{Script, accent_command, math_command};
use super::visible;

/// Text that prints as itself in any font encoding.
pub(crate) fn escaped(text: &str) -> String {
    // pdfLaTeX has accented letters, but no combining accents.
    let characters: Vec<char> = visible(text).nfc().collect();
    let script = |character: char| Script::of(character).map(|(script, _)| script);
    let mut result = String::new();
    for run in characters.chunk_by(|&a, &b| script(a) == script(b)) {
        let Some(script) = script(run[0]) else {
            write_on_line(&mut result, run);
            continue;
        };
        let plain: Vec<char> = run.iter().filter_map(|&small| Some(Script::of(small)?.1)).collect();
        let command = if script == Script::Sub { r"\textsubscript{" } else { r"\textsuperscript{" };
        result.push_str(command);
        write_on_line(&mut result, &plain);
        result.push('}');
    }
    result
}

fn write_on_line(result: &mut String, characters: &[char]) {
    let is_greek =
        |character: &char| matches!(character, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}');
    for run in characters.chunk_by(|a, b| is_greek(a) && is_greek(b)) {
        // Letters such as the αβ of a sentential form are signs. A Greek word has an accent.
        match run.iter().map(|&sign| math_command(sign)).collect::<Option<Vec<_>>>() {
            // Two dollars in a row would begin a displayed formula.
            Some(commands) if result.ends_with('$') => {
                *result += &format!("{{}}${}$", commands.join(" "));
            }
            Some(commands) => *result += &format!("${}$", commands.join(" ")),
            None => run.iter().for_each(|&character| write_character(result, character)),
        }
    }
}

fn write_character(result: &mut String, character: char) {
    if let Some(accent) = accent_command(character)
        && let Some(letter) = result.chars().next_back().filter(char::is_ascii_alphabetic)
    {
        result.pop();
        // A `tabbing` environment takes three of the accents' commands for its own use.
        result.push_str(if matches!(accent, '=' | '\'' | '`') { "\\a" } else { "\\" });
        return result.extend([accent, '{', letter, '}']);
    }
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => result.extend(['\\', character]),
        '\\' => result.push_str("\\textbackslash{}"),
        '^' => result.push_str("\\textasciicircum{}"),
        '~' => result.push_str("\\textasciitilde{}"),
        '<' => result.push_str("\\textless{}"),
        '>' => result.push_str("\\textgreater{}"),
        '|' => result.push_str("\\textbar{}"),
        // The default encoding has a straight quote only in its typewriter font, and no guillemets.
        '"' => result.push_str("\\texttt{\\char34}"),
        '«' => result.push_str("{\\fontencoding{T1}\\selectfont\\guillemotleft}"),
        '»' => result.push_str("{\\fontencoding{T1}\\selectfont\\guillemotright}"),
        // Ligatures would make dashes, low quotes and inverted marks of these.
        '-' | ',' if result.ends_with(character) => result.extend(['{', '}', character]),
        '`' if result.ends_with(['!', '?']) => result.push_str("{}`"),
        // The italic and bold letters that come of copying from a typeset formula.
        '\u{1d400}'..='\u{1d7ff}' => match std::iter::once(character).nfkc().next() {
            Some(plain) if plain != character => write_on_line(result, &[plain]),
            _ => result.push(character),
        },
        _ => result.push(character),
    }
}

/// The preamble of a document whose pages are `reading` environments, and which can show this body.
pub(crate) fn preamble(body: &str) -> String {
    let class = "\\documentclass[border=8pt,multi=reading]{standalone}";
    format!("{class}\n{}\\usepackage[linguistics]{{forest}}\n", fonts(body))
}

/// The part of a preamble that lets any engine show this body.
pub(crate) fn fonts(body: &str) -> String {
    let mut text = String::from(
        "\\usepackage{iftex}\n\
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
    text + "\\fi\n"
}
