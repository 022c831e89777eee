//! Patterns over trees: the language, its mistakes, and the command.

#[cfg(feature = "cli")]
mod common;

use chacha20::ChaCha8Rng;
use chartwood::Tree;
use chartwood::search::{Pattern, PatternMistake, words_around};
use chartwood::tree::TreeBuilder;
use rand::{RngExt, SeedableRng};

const OWLS: &str = "(S (NP-SBJ-1 (PRP$ Our) (NNS owls)) (VP (VBD began) (S (NP (-NONE- *-1)) (VP (TO to) \
    (VP (VB hunt) (NP (NP (NNS voles)) (CC and) (NP (CD 12) (NNS mice))))))) (. .))";

/// Each match as `label:words`.
fn found(pattern: &str) -> String {
    let tree: Tree = OWLS.parse().unwrap();
    let matches =
        pattern.parse::<Pattern>().unwrap_or_else(|error| panic!("{pattern}: {error}")).find(&tree);
    let shown = matches
        .iter()
        .map(|found| format!("{}:{}", found.node.label(), words_around(&tree, found.node)[1]));
    shown.collect::<Vec<_>>().join(", ")
}

#[test]
fn labels_are_described_as_in_tregex() {
    for (pattern, expected) in [
        ("TO|CC", "TO:to, CC:and"),
        ("@NP < PRP$", "NP-SBJ-1:Our owls"),
        ("NP < PRP$", ""),
        ("PRP$ $+ NNS", "PRP$:Our"),
        ("PRP$$+NNS", "PRP$:Our"),
        ("/^vb/i", "VBD:began, VB:hunt"),
        ("!NP|VP|NNS > NP", "-NONE-:, CC:and, CD:12"),
        ("@-NONE-", "-NONE-:"),
        ("\".\" > _ROOT_", ".:."),
        ("CD < 12", "CD:12"),
        ("NP<2CC", "NP:voles and 12 mice"),
    ] {
        assert_eq!(found(pattern), expected, "{pattern}");
    }
}

#[test]
fn conditions_combine_and_all_concern_the_first_node() {
    for (pattern, expected) in [
        ("NP < NNS < CD", "NP:12 mice"),
        ("NP < (NNS < CD)", ""),
        ("NP < NNS !< CD", "NP:voles"),
        ("NP < CD | < CC & > S", "NP:12 mice"),
        ("NP [< CD || < CC] > VP", "NP:voles and 12 mice"),
        ("NP ![< NNS | < CC]", "NP:"),
        ("NP <... { CD ; NNS < mice }", "NP:12 mice"),
        ("NP <... { CD }", ""),
        ("(TO < to) | (CC $ NP)", "TO:to, CC:and"),
        ("VB < hunt; CC", "VB:hunt, CC:and"),
        ("TO : CC", "TO:to"),
    ] {
        assert_eq!(found(pattern), expected, "{pattern}");
    }
}

#[test]
fn a_pattern_may_refer_back() {
    for (pattern, expected) in [
        ("NP <, __=first <- =first", "NP:, NP:voles"),
        ("NP <, __=first !<- =first", "NP:voles and 12 mice, NP:12 mice"),
        ("CC $- __=left $+ ~left", "CC:and"),
        ("NNS=noun .. (~noun !== =noun .. NNS)", "NNS:owls"),
        ("__=subject $+ (VP << (@~subject < CD))", "NP-SBJ-1:Our owls, NP:"),
        ("/^NP.*-(\\d)$/#1%index .. /^\\*-(\\d)$/#1%index", "NP-SBJ-1:Our owls"),
        ("/^(VB)(D)/#2%rest .. /^C(.)/#1%rest", "VBD:began"),
        ("NP [< CD=x | < CC=x] <, =x", "NP:12 mice"),
        ("NP [< CD=x <, =x | < CC]", "NP:voles and 12 mice, NP:12 mice"),
    ] {
        assert_eq!(found(pattern), expected, "{pattern}");
    }
}

#[test]
fn names_give_the_nodes_of_a_match() {
    let (tree, pattern): (Tree, Pattern) =
        (OWLS.parse().unwrap(), "NP ?< CD=number < (NNS < __=noun)".parse().unwrap());
    assert_eq!(pattern.names().collect::<Vec<_>>(), ["number", "noun"]);
    let named: Vec<Vec<_>> = pattern
        .find(&tree)
        .iter()
        .map(|found| found.named.iter().map(|node| node.map(|node| node.label())).collect())
        .collect();
    assert_eq!(named, [[None, Some("voles")], [Some("CD"), Some("mice")]]);
}

#[test]
fn what_is_wrong_or_left_out_is_named_at_its_place() {
    for (pattern, message, offsets) in [
        ("NP <# NN", "head relations", 3..5),
        ("NP % VP", "spelt with `%`", 3..4),
        ("/N(?!P)/", "look-ahead", 0..8),
        ("/[/", "unclosed character class", 0..3),
        ("NP < ,", "double quotes", 5..6),
        ("NP VP", "a relation", 3..5),
        ("NP < (DT", "`)`", 8..8),
        ("NP <0 DT", "from 1", 4..5),
        ("NP !< DT=d", "under `!`", 9..10),
        ("NP=a < DT=a", "another node", 10..11),
        ("NP ?< DT=d $ =d", "sure to have", 14..15),
        ("@NP|@VP", "all the alternatives", 4..5),
        ("", "a node", 0..0),
    ] {
        let error = pattern.parse::<Pattern>().unwrap_err();
        assert!(
            error.to_string().contains(message) && error.offsets == offsets,
            "{pattern}: {error:?}"
        );
    }
    for deep in ["(".repeat(5000), format!("A {}< B", "!".repeat(5000))] {
        assert!(matches!(deep.parse::<Pattern>().unwrap_err().mistake, PatternMistake::TooDeep(_)));
    }
}

#[test]
fn only_references_can_be_slow_and_they_are_announced() {
    let caution = |pattern: &str| pattern.parse::<Pattern>().unwrap().caution();
    assert!(caution("A=a << B=b .. =a").is_none());
    assert!(caution("A=a << B=b .. =a .. ~b").unwrap().message.contains("n^3"));
    // Backtracking would try 20,000 to the 12th ways here.
    let tree: Tree = ("(A ".repeat(20_000) + &")".repeat(20_000)).parse().unwrap();
    let pattern = "A << (".repeat(12) + "A !<< A > (A $ A | > A)" + &")".repeat(12);
    assert_eq!(pattern.parse::<Pattern>().unwrap().find(&tree).len(), 20_000 - 12);
}

/// Each node's way from the root, as the ranks of the children taken.
fn paths(tree: &Tree) -> Vec<Vec<usize>> {
    let mut paths = vec![Vec::new(); tree.nodes().len()];
    for node in tree.nodes() {
        for (rank, child) in node.children().enumerate() {
            paths[child.index()] = [&paths[node.index()][..], &[rank]].concat();
        }
    }
    paths
}

/// A relation between two nodes, straight from its definition.
fn holds(relation: &str, tree: &Tree, paths: &[Vec<usize>], a: usize, b: usize) -> bool {
    let holds = |relation, a, b| holds(relation, tree, paths, a, b);
    let mut all = 0..paths.len();
    let children = |path: &[usize]| {
        paths
            .iter()
            .filter(|other| other.len() == path.len() + 1 && other.starts_with(path))
            .count()
    };
    let (own, other) = (&paths[a], &paths[b]);
    let is_below = other.len() > own.len() && other.starts_with(own);
    let every_step = |test: fn(usize, usize) -> bool| {
        is_below && (own.len()..other.len()).all(|at| test(other[at], children(&other[..at])))
    };
    let is_child = is_below && other.len() == own.len() + 1;
    let leaves =
        || (0..paths.len()).filter(|&node| children(&paths[node]) == 0 && holds("<<", a, node));
    let is_link = |node: usize| tree.nodes().nth(node).unwrap().label() == "A";
    match relation {
        "<" => is_child,
        "<<" => is_below,
        "<2" => is_child && every_step(|rank, _| rank == 1),
        "<-2" => is_child && every_step(|rank, count| rank + 2 == count),
        "<<," => every_step(|rank, _| rank == 0),
        "<<-" => every_step(|rank, count| rank + 1 == count),
        "<<:" => every_step(|_, count| count == 1),
        "<," | "<-" | "<:" => is_child && holds(&format!("<{relation}"), a, b),
        "<=" => a == b || is_child,
        "<<<" => leaves().any(|leaf| leaf == b),
        "<<<2" => leaves().nth(1) == Some(b),
        "<<<-2" => leaves().nth_back(1) == Some(b),
        "<+(A)" => {
            is_below
                && all.all(|node| is_link(node) || !holds("<<", a, node) || !holds("<<", node, b))
        }
        ".." => a < b && !is_below,
        "." => holds("..", a, b) && !all.any(|node| holds("..", a, node) && holds("..", node, b)),
        ".+(A)" => {
            holds(".", a, b)
                || all.any(|node| is_link(node) && holds(".", a, node) && holds(".+(A)", node, b))
        }
        "$" => a != b && own.len() == other.len() && own[..own.len() - 1] == other[..own.len() - 1],
        "$++" => holds("$", a, b) && a < b,
        "$+" => holds("$", a, b) && holds(".", a, b),
        converse => holds(
            &converse
                .replace('>', "<")
                .replace("$--", "$++")
                .replace("$-", "$+")
                .replacen(",,", "..", 1)
                .replacen(",+", ".+", 1),
            b,
            a,
        ),
    }
}

#[test]
fn every_relation_agrees_with_its_definition() {
    let relations = "< << <2 <-2 <<, <<- <<: <, <- <: <= <<< <<<2 <<<-2 <+(A) .. . .+(A) $ $++ $+ \
                     > >> >2 >-2 >>, >>- >>: >, >- >: >+(A) ,, , ,+(A) $-- $-";
    let mut dice = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let mut builder = TreeBuilder::new("A");
        for _ in 0..18 {
            let label = ["A", "B"][dice.random_range(0..2usize)];
            match dice.random_range(0..5) {
                0 | 1 => builder.open(label),
                2 => builder.leaf(label),
                _ => builder.close(),
            };
        }
        let tree = builder.finish(None);
        let paths = paths(&tree);
        for relation in relations.split_whitespace() {
            let first_partner = |a: usize| {
                let mut partners =
                    tree.nodes().filter(|node| node.label() == "B").map(|node| node.index());
                partners.find(|&b| match relation {
                    "," => holds(".", &tree, &paths, b, a),
                    _ => holds(relation, &tree, &paths, a, b),
                })
            };
            let expected: Vec<_> =
                (0..paths.len()).filter_map(|a| Some((a, first_partner(a)?))).collect();
            // The second pattern says the same by way of a reference.
            for pattern in [format!("__ {relation} B=b"), format!("__ : B=b {relation} =b")] {
                let matches = pattern.parse::<Pattern>().unwrap().find(&tree);
                let pairs: Vec<_> = matches
                    .iter()
                    .map(|found| (found.node.index(), found.named[0].unwrap().index()))
                    .collect();
                assert_eq!(pairs, expected, "{pattern} in {tree}");
            }
        }
    }
}

#[cfg(feature = "cli")]
mod command {
    use super::common::Folder;

    const TREES: &str = "( (S (NP (N owls)) (VP (V hunt) (NP (N voles) (, ,) (N mice)))) )\n(())\n\
                         (S (NP (N =bats))\n   (VP (V Hunt)))\n";
    const GRAMMAR: &str = "S -> V NP [0.75] | V NP PP [0.25]\nNP -> 'voles' [0.5] | NP PP [0.5]\n\
                           PP -> 'outside' [1]\nV -> 'hunt' [1]";

    fn search(args: &[&str]) -> super::common::Run {
        let files = [
            ("t.mrg", TREES),
            ("g.cfg", GRAMMAR),
            ("s.txt", "hunt voles outside\nvoles\nhunt voles"),
        ];
        Folder::with(&files).run(&[&["search"], args].concat())
    }

    #[test]
    fn matches_come_in_every_form() {
        let run = search(&["VP", "t.mrg"]);
        assert!(run.stdout.ends_with("\nt.mrg:3: (VP (V Hunt))\n"), "{run:?}");
        assert_eq!(run.stderr, "2 matches in 2 of 3 sentences; 1 without a parse\n");
        assert_eq!(search(&["-c", "-j1", "__ !> __", "t.mrg"]).stdout, "2\n");
        assert_eq!(search(&["-f", "bracket", "-m", "1", "V", "t.mrg"]).stdout, "(V hunt)\n");
        assert_eq!(
            search(&["-f", "concordance", "--context", "5", "V . NP", "t.mrg"]).stdout,
            " owls [hunt] voles  t.mrg:1\n"
        );
        assert_eq!(
            search(&["VP < V=verb", "t.mrg", "--show", "verb", "--count-by", "words"]).stdout,
            "      2 100.0%  hunt\n"
        );
        assert_eq!(
            search(&["-f", "csv", "V $+ NP=object | !$ NP", "t.mrg"]).stdout,
            "file,line,id,label,start,end,before,words,after,bracket,object_label,object_words\n\
             t.mrg,1,1,V,1,2,owls,hunt,\"voles , mice\",(V hunt),NP,\"voles , mice\"\n\
             t.mrg,3,3,V,1,2,'=bats,Hunt,,(V Hunt),,\n"
        );
    }

    #[test]
    fn a_picture_marks_the_match() {
        for format in ["tree", "svg", "dot", "latex"] {
            let draw = |pattern| search(&["-f", format, pattern, "t.mrg"]).stdout;
            assert!(draw("V . NP").contains("voles"));
            assert_ne!(draw("V . NP"), draw("N < owls"), "{format}");
        }
    }

    #[test]
    fn several_readings_give_shares_of_the_probability() {
        // The readings weigh 0.75 * 0.5 * 0.5 and 0.25 * 0.5.
        let share = |row: &serde_json::Value, field: &str| {
            (row[field].as_f64().unwrap() * 1e6).round() / 1e6
        };
        let rows =
            search(&["-g", "g.cfg", "-n", "5", "-f", "jsonl", "NP [< PP | $+ PP > S]", "s.txt"])
                .json_lines();
        let shares: Vec<_> =
            rows.iter().map(|row| [share(row, "share"), share(row, "sentence_share")]).collect();
        assert_eq!(shares, [[0.6, 1.0], [0.4, 1.0]]);

        let folder = Folder::with(&[("g.cfg", GRAMMAR)]);
        let parsed = folder
            .run_with_input(&["parse", "-g", "g.cfg", "-f", "jsonl"], "hunt voles outside\nvoles")
            .stdout;
        let rows = folder
            .run_with_input(
                &["search", "-n", "all", "--by-sentence", "-f", "jsonl", "S < PP"],
                &parsed,
            )
            .json_lines();
        assert_eq!((share(&rows[0], "share"), rows[1]["share"].is_null()), (0.4, true));
        assert_eq!(folder.run_with_input(&["search", "--count", "S < PP"], &parsed).stdout, "0\n");
    }

    #[test]
    fn a_broken_tree_is_named_and_spoils_a_count_unless_it_is_skipped() {
        let folder =
            Folder::with(&[("t.mrg", "(S (N a))\n(S (N b)\n(S (N c))"), ("s.txt", "owls hunt")]);
        let run = folder.run(&["search", "-c", "N", "t.mrg"]);
        assert!(
            run.status == 2
                && run.stdout.is_empty()
                && run.stderr.contains("t.mrg:2:1")
                && run.stderr.contains("--skip-broken"),
            "{run:?}"
        );
        assert_eq!(folder.run(&["search", "-c", "N", "t.mrg", "--skip-broken"]).stdout, "2\n");
        assert!(folder.run(&["search", "N", "s.txt"]).stderr.contains("parse them with -g"));
    }

    #[test]
    fn any_number_of_threads_writes_the_same_rows() {
        let folder = Folder::with(&[("t.mrg", &TREES.repeat(500))]);
        let run = |jobs| folder.run(&["search", "-f", "csv", "-j", jobs, "/^N/", "t.mrg"]).stdout;
        assert_eq!((run("1").lines().count(), run("1")), (3501, run("4")));
    }
}
