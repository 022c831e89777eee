//! Trees from labelled brackets, and from the files, folders and archives of a treebank.

use std::fs;

use chartwood::Tree;
use chartwood::read::Encoding;
use chartwood::tree::BracketMistake;
use chartwood::treebank::{EvalOptions, Evaluation, Leaves, ReadOptions, TreeReader, Treebank};

fn words(tree: &Tree) -> Vec<&str> {
    tree.leaves().map(|leaf| leaf.label()).collect()
}

#[test]
fn brackets_may_be_round_or_square() {
    for text in [
        "(S (NP Kim) (VP left))",
        "\u{feff} ( S\u{a0}(NP\u{a0}Kim)\n\u{a0} (VP left ) ) ",
        "[S[NP Kim][VP left]]",
        "\\Tree [.S [.NP Kim ] [.{VP} left ] ]",
        "[_S [_NP Kim] [_VP left]]",
        "[S [NP [Kim]] [VP [left]]]",
    ] {
        assert_eq!(text.parse::<Tree>().unwrap().to_string(), "(S (NP Kim) (VP left))", "{text}");
    }
    assert_eq!(words(&"[E ( [E n] ) {New York}]".parse().unwrap()), ["(", "n", ")", "New York"]);
    assert_eq!(words(&"(NP[sg] [ a ])".parse().unwrap()), ["[", "a", "]"]);
}

#[test]
fn printed_words_read_back() {
    let tree: Tree = "(S (N New\u{a0}York) (-LRB- -LRB-) (F f-LRB-x-RRB-) (O))".parse().unwrap();
    assert_eq!(words(&tree), ["New York", "(", "f(x)"]);
    assert_eq!(tree.root().children().nth(1).unwrap().label(), "-LRB-");
}

#[test]
fn a_mistake_has_a_kind_and_a_place() {
    for (text, mistake, place) in [
        ("Kim left", BracketMistake::NoTree, (1, 1)),
        ("", BracketMistake::NoTree, (1, 1)),
        ("(S é\n ((N a)))", BracketMistake::NoLabel, (2, 2)),
        ("[S é]]", BracketMistake::ClosesNothing(']'), (1, 6)),
        ("(NP a) é", BracketMistake::AfterTree, (1, 8)),
        ("[S (NP Kim) left]", BracketMistake::MixedShapes, (1, 4)),
    ] {
        let error = text.parse::<Tree>().unwrap_err();
        assert_eq!((error.mistake, (error.line, error.column)), (mistake, place), "{text}");
    }
}

#[test]
fn depth_is_no_limit() {
    let text = "(S\n".repeat(100_000) + "a" + &")".repeat(100_000);
    assert_eq!(text.parse::<Treebank>().unwrap().trees()[0].nodes().len(), 100_001);
}

fn read_with(options: &ReadOptions, bytes: impl Into<Vec<u8>>) -> Treebank {
    let stream = std::io::Cursor::new(bytes.into());
    Treebank::read(TreeReader::new(options).stream("t", stream).unwrap()).unwrap()
}

fn read(bytes: impl Into<Vec<u8>>) -> Treebank {
    read_with(&ReadOptions::default(), bytes)
}

/// The words of each whole tree, and the line of each broken one.
fn outline(treebank: &Treebank) -> (String, Vec<usize>) {
    let sentences: Vec<String> =
        treebank.trees().iter().map(|tree| words(tree).join(" ")).collect();
    (sentences.join(" | "), treebank.broken().iter().map(|error| error.line.unwrap()).collect())
}

#[test]
fn a_broken_tree_costs_only_itself() {
    for (text, whole, broken) in [
        ("(S (N a)\n(S (N b))\n(FRAG (N c))", "b | c", vec![1]),
        ("(S (N a)\n(S (N b))\n(S (N c)))\n(S (N d))", "b | d", vec![1, 3]),
        ("( (S (N a)\n    (V b) )\n( (S (N c)) )", "c", vec![1]),
        ("(S (NP (N a)))\n   (VP (V b)))\n(S (N c))", "c", vec![2]),
        ("(S (N a)) (S ((N b))) (S (N c))", "a | c", vec![1]),
        ("(S (N a))\nstray\nwords\n(S (N b))", "a | b", vec![2]),
        ("(S\n(S (N a))\n(S (N b))\n(S (N c))\n)\n(S (N d))", "a b c | d", vec![]),
        ("(S (N a)\n(VP (V b)))", "a b", vec![]),
    ] {
        assert_eq!(outline(&read(text)), (whole.to_owned(), broken), "{text}");
    }
    assert_eq!(outline(&read(b"(S \xC3\xA9)\n(S\n \xFF)\n(S c)")), ("é | c".into(), vec![3]));
}

#[test]
fn a_tree_may_share_its_line_with_markup() {
    let text = "<DOC>\n<TITLE>(AP) Rain (again)</TITLE>\n<S id=1> (S (N a)) </S><S>(S (SYM <)\n (N b))</S>\n\
                <!-- (S (N no)) -->\n[S [N c]] # (S no)\n</DOC>";
    assert_eq!(outline(&read(text)), ("a | < b | c".into(), vec![]));
}

#[test]
fn a_no_break_space_splits_no_word() {
    let gold = read("(S (NP (CD 10\u{202f}000) (N owls)) (VP (V hunt)))");
    assert_eq!(words(&gold.trees()[0]), ["10 000", "owls", "hunt"]);
    let scores = Evaluation::new(&gold, &gold, &EvalOptions::default()).unwrap();
    assert_eq!((scores.all.words, scores.all.brackets.gold), (3, 3));
}

#[test]
fn lemmas_are_told_from_phrases_of_two_words() {
    let lemmas = "(S (sn (d Los el) (n búhos búho)) (sn.e *0*) (v cazan cazar) (F . .))";
    let treebank = read(lemmas);
    assert_eq!(words(&treebank.trees()[0]), ["Los", "búhos", "*0*", "cazan", "."]);
    assert!(treebank.diagnostics()[0].message.contains("lemma"));
    let mut options = ReadOptions::default();
    options.leaves = Leaves::Words;
    assert_eq!(words(&read_with(&options, lemmas).trees()[0]).len(), 9);
    for phrases in ["(S (NP the owl) (VP hunts voles))", "(S (A a a) (B b b))"] {
        assert_eq!(words(&read(phrases).trees()[0]).len(), 4);
    }
}

#[test]
fn a_broken_tree_keeps_the_rest_in_step_with_their_gold_trees() {
    let gold = read("(S (X (N a)))\n(S (X (N b))\n(S (X (N c)))\n(S (X (N d)))");
    let test = read("(S (X (N a)))\n(S (X (N b)))\n(S (X (N c))))\n(S (X (N d)))");
    let scores = Evaluation::new(&gold, &test, &EvalOptions::default()).unwrap().all;
    assert_eq!((scores.sentences, scores.failed, scores.complete), (3, 1, 2));
}

#[test]
fn a_folder_has_one_guess_at_its_encoding() {
    let folder = tempfile::tempdir().unwrap();
    let sentences = ["да", "сова ловит мышей в ночном лесу", "мыши прячутся под старыми корнями"];
    for (index, sentence) in sentences.iter().enumerate() {
        let tree = format!("(S (X x) {sentence})");
        fs::write(
            folder.path().join(format!("{index}.mrg")),
            encoding_rs::WINDOWS_1251.encode(&tree).0,
        )
        .unwrap();
    }
    fs::write(folder.path().join("3.mrg"), "(S (X x) ёж)").unwrap();
    let mut treebank = Treebank::new();
    treebank.add_path(&folder, Encoding::default(), 1000).unwrap();
    assert_eq!(outline(&treebank).0, format!("x {} | x ёж", sentences.join(" | x ")));
    assert_eq!(treebank.diagnostics().len(), 1);
}

/// A zip archive of deflated files.
fn zipped(files: &[(&str, &str)]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for (name, text) in files {
        let packed = miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 6);
        let sizes = [
            rawzip::crc32(text.as_bytes()),
            packed.len() as u32,
            text.len() as u32,
            name.len() as u32,
        ];
        let about =
            [&[20, 0, 0, 0, 8, 0, 0, 0, 33, 0][..], sizes.map(u32::to_le_bytes).as_flattened()]
                .concat();
        let offset = (body.len() as u32).to_le_bytes();
        directory.extend(
            [&b"PK\x01\x02\x14\0"[..], &about, &[0; 10], &offset, name.as_bytes()].concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &about, name.as_bytes(), &packed].concat());
    }
    let end = [files.len() as u32 * 0x10001, directory.len() as u32, body.len() as u32]
        .map(u32::to_le_bytes);
    [&body, &directory, &b"PK\x05\x06\0\0\0\0"[..], end.as_flattened(), &[0, 0]].concat()
}

#[test]
fn an_archive_is_read_as_a_folder() {
    let archive = zipped(&[
        ("bank/merged/2.mrg", "(S (N b))"),
        ("bank/merged/1.mrg", "(S (N a))"),
        ("bank/parsed/1.prd", "(S a)"),
        ("bank/README", "(S (N sample))"),
        ("bank/tagged/1.pos", "[ a/N ]"),
        ("bank/tagged/2.pos", "(/( [ b/N ] )/)"),
    ]);
    let treebank = read(archive.clone());
    assert_eq!(outline(&treebank).0, "a | b");
    assert!(treebank.diagnostics()[1].message.starts_with("this file and 1 more are left out"));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bank.zip");
    fs::write(&path, &archive).unwrap();
    let mut part = Treebank::new();
    part.add_path(path.join("bank/parsed"), Encoding::default(), 10_000).unwrap();
    assert_eq!(part.trees()[0].to_string(), "(S a)");

    let mut damaged = archive;
    damaged[49] ^= 1;
    let error = Treebank::new().add_bytes("bank.zip", damaged, Encoding::default()).unwrap_err();
    assert!(error.to_string().starts_with("bank.zip/bank/merged/2.mrg: cannot read"), "{error}");
}

#[test]
fn an_archive_cannot_unpack_past_the_limit() {
    let archive = zipped(&[("a.mrg", &"(S a)\n".repeat(10_000))]);
    let mut options = ReadOptions::default();
    options.max_size = 1000;
    let reader = TreeReader::new(&options).stream("a.zip", std::io::Cursor::new(archive)).unwrap();
    assert!(Treebank::read(reader).unwrap_err().message.contains("larger than the limit"));
}
