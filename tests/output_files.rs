//! Output loses nothing: descriptors, links, interruptions, file names and brackets.

#![cfg(feature = "cli")]

mod common;

use chartwood::tree::TreeBuilder;
use chartwood::{Grammar, Parser, Tree};
use common::Folder;

fn names(folder: &Folder, inside: &str) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path(inside)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[cfg(unix)]
fn shell(folder: &Folder, script: &str) {
    let mut command = std::process::Command::new("sh");
    command.args(["-ec", script, env!("CARGO_BIN_EXE_chartwood")]).current_dir(folder.path(""));
    assert!(command.status().unwrap().success(), "{script}");
}

#[test]
#[cfg(unix)]
fn a_descriptor_is_written_in_place_also_through_a_link() {
    let folder = Folder::with(&[("log", "first\n")]);
    shell(
        &folder,
        r#"run() { "$0" parse -g catalan -f bracket a "$@"; }
        ln -s /dev/stdout link
        run -o /dev/stdout >>log
        run -o link >>log
        run -o /dev/stderr 2>>log
        run -o /dev/fd/3 3>>log
        { echo before; run -o /dev/stdout; echo after; } >shared"#,
    );
    assert_eq!(folder.read("log"), format!("first\n{}", "(S a)\n".repeat(4)));
    assert_eq!(folder.read("shared"), "before\n(S a)\nafter\n");
}

#[test]
#[cfg(unix)]
fn a_link_stays_and_its_file_is_written_even_if_it_is_new() {
    let folder = Folder::with(&[("far/old.mrg", "old")]);
    for name in ["old.mrg", "new.mrg"] {
        std::os::unix::fs::symlink(format!("far/{name}"), folder.path(name)).unwrap();
        assert_eq!(folder.run(&["parse", "-g", "catalan", "a", "-o", name]).status, 0);
        assert!(folder.path(name).is_symlink());
        assert_eq!(folder.read(&format!("far/{name}")), "(S a)\n");
    }
}

#[test]
#[cfg(unix)]
fn an_interruption_leaves_the_old_file_and_no_draft() {
    let folder = Folder::with(&[("out.jsonl", "old")]);
    let mut child =
        folder.command(&["parse", "-g", "catalan", "-i", "-", "-o", "out.jsonl"]).spawn().unwrap();
    let _open_input = child.stdin.take();
    while names(&folder, "").len() < 2 {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    shell(&folder, &format!("kill -INT {0}; kill -TERM {0} || true", child.id()));
    assert!(!child.wait().unwrap().success());
    assert_eq!(
        (names(&folder, ""), folder.read("out.jsonl")),
        (vec!["out.jsonl".into()], "old".into())
    );
}

#[test]
fn ids_give_file_names_that_windows_accepts() {
    let folder = Folder::with(&[("in.csv", "id,text\nCON,a\nnul.x,a\nCOM1,a\nCOM10,a\na:b,a\n")]);
    folder.run(&["parse", "-g", "catalan", "-i", "in.csv", "-o", "out/"]);
    assert_eq!(
        names(&folder, "out"),
        ["COM10.dot", "_COM1.dot", "_CON.dot", "_nul.x.dot", "a_b.dot"]
    );
}

#[test]
fn one_svg_takes_the_forest_of_a_corpus_of_one_sentence() {
    let folder = Folder::with(&[("one.csv", "text\na a a\n"), ("two.csv", "text\na\na a\n")]);
    let draw = |corpus| folder.run(&["forest", "-g", "catalan", "-i", corpus, "-o", "x.svg"]);
    assert_eq!(draw("one.csv").status, 0);
    let picture = folder.read("x.svg");
    assert!(picture.contains("<svg"));
    assert!(draw("two.csv").stderr.contains("give --output a folder"));
    assert_eq!(folder.read("x.svg"), picture);
}

#[test]
fn brackets_read_back_as_the_same_tree() {
    let shape = |tree: &Tree| -> Vec<_> {
        tree.nodes()
            .map(|node| (node.label().to_owned(), node.is_word(), node.children().count()))
            .collect()
    };
    let mut builder = TreeBuilder::new("S");
    builder.open("N").leaf("New York").close().leaf("a").leaf("b").open("O").close();
    builder.open("X").leaf("C:\\").close().open("Y\\").close().leaf("\\");
    let tree = builder.finish(None);
    assert_eq!(tree.to_string(), "(S (N New\u{a0}York) a b (O) (X C:\\ ) (Y\\ ) \\ )");
    assert_eq!(shape(&tree.to_string().parse().unwrap()), shape(&tree));
}

#[test]
fn a_grammar_induced_from_our_brackets_knows_a_word_of_two_tokens() {
    let folder = Folder::with(&[("g.cfg", "S -> N V\nN -> 'New York'\nV -> 'sleeps'")]);
    folder.run(&["parse", "-g", "g.cfg", "New York sleeps", "-o", "trees.mrg"]);
    assert_eq!(folder.run(&["induce", "trees.mrg", "-o", "g.grammar"]).status, 0);
    let run = folder.run(&[
        "parse",
        "-g",
        "g.grammar",
        "--best",
        "--no-guess",
        "-fbracket",
        "New York sleeps",
    ]);
    assert!(run.stdout.contains("(S (N New\u{a0}York) (V sleeps))"), "{run:?}");
}

#[test]
fn a_trees_nodes_keep_their_category_and_rule() {
    let grammar: Grammar = "S -> (D) N* 'fall'\nD -> 'the'\nN -> 'leaves'".parse().unwrap();
    let tree = Parser::new(&grammar).unwrap().parse("leaves fall").unwrap().tree(0u32).unwrap();
    let sources: Vec<_> =
        tree.nodes().map(|node| (node.category(), node.rule().map(|rule| rule.index()))).collect();
    let of = |name| grammar.category(name);
    assert_eq!(sources, [(of("S"), Some(0)), (of("N"), Some(2)), (None, None), (None, None)]);
}

#[test]
#[cfg(unix)]
fn under_nohup_a_hang_up_is_ignored_and_a_kill_leaves_no_draft() {
    let folder = Folder::with(&[]);
    let script = "trap '' HUP; exec \"$0\" parse -g catalan -i - -o out.jsonl";
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_chartwood")]).current_dir(folder.path(""));
    let mut child = command.stdin(std::process::Stdio::piped()).spawn().unwrap();
    let _open_input = child.stdin.take();
    while names(&folder, "").is_empty() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    shell(&folder, &format!("kill -HUP {0}; kill -TERM {0}", child.id()));
    assert_eq!(child.wait().unwrap().code(), Some(128 + 15));
    assert_eq!(names(&folder, ""), [""; 0]);
}
