//! Runs the `console` blocks of the manual, each page in a scratch folder of its own.
//!
//! A line `$ chartwood ...` is followed by all that it prints, where `...` alone on a line stands
//! for any lines. `$ cat FILE` shows a file, or makes it if there is none yet, and `$ echo $?`
//! shows the last exit status. `UPDATE_DOCS=1` rewrites the output that differs.
#![cfg(feature = "cli")]

mod common;

use std::io::Read;
use std::path::Path;
use std::process::Stdio;

use common::Folder;

/// Splits a command at spaces outside quotes.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in command.chars() {
        match (quote, character) {
            (None, ' ') => words.extend(word.take()),
            (None, '"' | '\'') => (quote, word) = (Some(character), word.or(Some(String::new()))),
            (None, '|' | '<' | '>' | ';' | '&' | '\\') => panic!("this needs a shell: {command}"),
            (Some(open), _) if open == character => quote = None,
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.into_iter().chain(word).collect()
}

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skip| matches(rest, &printed[skip..])),
        ([a, shown @ ..], [b, printed @ ..]) => {
            a.trim_end() == b.trim_end() && matches(shown, printed)
        }
        _ => shown.is_empty() && printed.is_empty(),
    }
}

struct Terminal {
    folder: Folder,
    status: i32,
}

impl Terminal {
    fn run(&mut self, command: &str, shown: &[&str]) -> String {
        let words = words(command);
        match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["echo", "$?"] => self.status.to_string(),
            ["cat", file] => {
                if !self.folder.path(file).exists() {
                    self.folder.write(file, shown.join("\n") + "\n");
                }
                self.folder.read(file)
            }
            ["chartwood", args @ ..] => {
                let (mut reader, writer) = std::io::pipe().unwrap();
                let mut child = (self.folder.command(args).stdin(Stdio::null()))
                    .stdout(writer.try_clone().unwrap())
                    .stderr(writer)
                    .spawn()
                    .unwrap();
                let mut printed = String::new();
                reader.read_to_string(&mut printed).unwrap();
                self.status = child.wait().unwrap().code().expect("killed by a signal");
                printed
            }
            _ => panic!("only chartwood, cat and echo $? can run: {command}"),
        }
    }
}

/// The page with the real output wherever it shows another, and a report on each such place.
fn corrected(page: &str) -> (String, Vec<String>) {
    let mut terminal = Terminal { folder: Folder::with(&[]), status: 0 };
    let (mut text, mut faults, mut is_console) = (String::new(), Vec::new(), false);
    let mut lines = page.lines().zip(1..).peekable();
    while let Some((line, number)) = lines.next() {
        text.extend([line, "\n"]);
        is_console = if line.starts_with("```") { line == "```console" } else { is_console };
        let Some(command) = line.strip_prefix("$ ").filter(|_| is_console) else { continue };
        let is_output =
            |(line, _): &(&str, usize)| !line.starts_with("$ ") && !line.starts_with("```");
        let shown: Vec<&str> = std::iter::from_fn(|| Some(lines.next_if(is_output)?.0)).collect();
        let output = terminal.run(command, &shown);
        let printed: Vec<&str> = output.lines().collect();
        let is_right = matches(&shown, &printed);
        faults.extend((!is_right).then(|| format!("{number}: {command} prints:\n{output}")));
        text.extend(
            if is_right { shown } else { printed }.into_iter().flat_map(|line| [line, "\n"]),
        );
    }
    (text, faults)
}

#[test]
fn the_manual_shows_real_output() {
    let mut all_faults = String::new();
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = std::fs::read_dir(root.join("docs")).unwrap().map(|file| file.unwrap().path());
    let pages = files.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let mut commands = 0;
    for path in pages.chain([root.join("README.md")]) {
        let page = path.file_name().unwrap().to_string_lossy().into_owned();
        let original = std::fs::read_to_string(&path).unwrap();
        commands += original.matches("```console").count();
        let (text, faults) = corrected(&original);
        if !faults.is_empty() && std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, text).unwrap();
        }
        all_faults.extend(faults.iter().map(|fault| format!("{page}:{fault}\n")));
    }
    assert!(all_faults.is_empty(), "{all_faults}");
    assert!(commands > 20, "the manual was not found");
}

#[test]
fn wrong_output_is_noticed() {
    let page = |output: &str| {
        format!("```console\n$ cat g\nS -> 'a'\n$ chartwood derive -g g a\n{output}\n```\n")
    };
    assert!(corrected(&page("...\nS ⇒ a")).1.is_empty());
    assert_eq!(corrected(&page("...\nS ⇒ b")).1.len(), 1);
    assert_eq!(corrected(&page("Leftmost derivation in 1 step:")).1.len(), 1);
}
