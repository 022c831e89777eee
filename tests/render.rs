//! Pictures of parsed sentences, through the public API.

use std::collections::BTreeSet;

use chartwood::explain::{Detail, Layout, Table, TableOptions, TableStyle};
use chartwood::parser::ParserOptions;
use chartwood::render::{self, Group, HtmlReport, Style};
use chartwood::report::Record;
use chartwood::{Forest, Grammar, Parser, Tree};
use roxmltree::{Document, Node};

const ATTACHMENT: &str = "S -> NP VP\nNP -> NP PP | 'we' | 'soup' | 'spoons'
VP -> V NP | VP PP\nPP -> P NP\nV -> 'eat'\nP -> 'with'";
const AMBIGUOUS: &str = "we eat soup with spoons";
const CATALAN: &str = "S -> S S | 'a'";

fn parser(grammar: &str) -> Parser {
    Parser::new(&grammar.parse::<Grammar>().unwrap()).unwrap()
}

fn forest(grammar: &str, sentence: &str) -> Forest {
    parser(grammar).parse(sentence).unwrap()
}

fn trees(grammar: &str, sentence: &str) -> Vec<Tree> {
    let mut trees: Vec<Tree> = forest(grammar, sentence).trees().collect();
    trees.sort_by_key(Tree::to_string);
    trees
}

/// What `read` finds in each element of a class.
fn of_class(svg: &str, class: &str, read: impl Fn(Node<'_, '_>) -> String) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let has_class = |node: &Node<'_, '_>| {
        node.attribute("class").is_some_and(|all| all.split(' ').any(|one| one == class))
    };
    document.descendants().filter(has_class).map(read).collect()
}

fn texts(svg: &str, class: &str) -> Vec<String> {
    of_class(svg, class, |node| node.text().unwrap_or_default().to_owned())
}

/// Each as `NP 2 5`, sorted.
fn constituents(svg: &str, class: &str) -> Vec<String> {
    let data = |node: Node<'_, '_>| {
        ["data-label", "data-start", "data-end"]
            .map(|name| node.attribute(name).unwrap_or_default())
            .join(" ")
    };
    let mut found = of_class(svg, class, data);
    found.retain(|constituent| !constituent.trim().is_empty());
    found.sort();
    found
}

#[test]
fn a_terminal_tree_becomes_an_outline_where_it_does_not_fit() {
    let tree = &trees("S -> N V O\nN -> '雪花'\nV -> 'falls'\nO ->", "雪花 falls")[0];
    let mut style = Style::default();
    assert_eq!(
        render::text(tree, &style),
        "        S\n ┌──────┼────┐\n N      V    O\n │      │    │\n雪花  falls  ε\n"
    );
    style.width = Some(11);
    assert_eq!(render::text(tree, &style), "S\n├╴N ─ 雪花\n├╴V ─ falls\n└╴O ─ ε\n");
}

#[test]
fn only_the_constituents_that_differ_are_marked() {
    let (trees, style) = (trees(ATTACHMENT, AMBIGUOUS), Style::default());
    let together = render::svg(&trees, &style);
    assert_eq!(constituents(&together, "differs"), ["NP 2 5", "VP 1 3"]);
    assert_eq!(texts(&together, "caption"), ["(1)", "(2)"]);
    assert_eq!(constituents(&render::svg_apart(&trees, &style)[1], "differs"), ["VP 1 3"]);
    assert!(constituents(&render::svg(&trees[..1], &style), "differs").is_empty());
}

#[test]
fn a_triangle_covers_its_words() {
    let mut style = Style::default();
    style.triangles = vec!["PP".to_owned(), "S".to_owned()];
    let trees = &trees(ATTACHMENT, AMBIGUOUS)[..1];
    assert_eq!(texts(&render::svg(trees, &style), "word"), ["we", "eat", "soup", "with spoons"]);
    assert!(render::latex(trees, &style).contains("[PP [{with spoons}, roof]]"));
}

#[test]
fn groups_have_titles_notes_and_numbers() {
    let trees = trees("S -> 'a' [0.25] | 'b' [0.75]", "a");
    let groups = [Group::new("a", &trees).numbered_from(7u8), Group::new("c & d", &[])];
    let picture = render::svg_groups(&groups, &Style::default());
    assert_eq!(texts(&picture, "title"), ["a", "c & d"]);
    assert_eq!(texts(&picture, "caption"), ["(7) p = 0.25"]);
    assert_eq!(texts(&picture, "note"), ["no tree"]);
    let mut style = Style::default();
    style.standalone = true;
    let document = render::latex_groups(&groups, &style);
    assert_eq!(document.matches(r"\begin{document}").count(), 1);
    assert!(document.contains(r"c \& d"));
}

#[test]
fn pictures_can_be_inlined_under_a_strict_policy() {
    let (forest, style) = (forest(ATTACHMENT, AMBIGUOUS), Style::default());
    for picture in
        [render::svg(&trees(ATTACHMENT, AMBIGUOUS), &style), render::forest_svg(&forest, &style)]
    {
        let document = Document::parse(&picture).unwrap();
        assert!(document.root_element().first_element_child().unwrap().has_tag_name("title"));
        for node in document.descendants() {
            assert!(
                !node.has_tag_name("style")
                    && !node.has_attribute("style")
                    && !node.has_attribute("id")
            );
        }
    }
}

#[test]
fn a_small_forest_shows_each_constituent_once() {
    let picture = render::forest_svg(&forest(CATALAN, "a a a"), &Style::default());
    assert_eq!(
        constituents(&picture, "label"),
        ["S 0 1", "S 0 2", "S 0 3", "S 1 2", "S 1 3", "S 2 3"]
    );
    assert_eq!(constituents(&picture, "ambiguous"), ["S 0 3"]);
    assert_eq!(texts(&picture, "analysis").len(), 2);
    assert!(!picture.contains("Cut down"));
}

#[test]
fn a_large_forest_is_cut_down_and_says_so() {
    let forest = forest(CATALAN, &"a ".repeat(30));
    let mut style = Style::default();
    for limit in [0, 30] {
        style.max_nodes = limit;
        let picture = render::forest_svg(&forest, &style);
        let beyond_first_tree = constituents(&picture, "label").len() - 59;
        assert!((limit / 6..=limit).contains(&beyond_first_tree), "{beyond_first_tree}");
        assert!(picture.contains("of 4,525 analyses"));
        assert!(!texts(&picture, "more").is_empty());
    }
}

#[test]
fn a_cut_forest_keeps_the_likeliest_analyses() {
    let grammar = "S -> A [0.1] | B [0.6] | C [0.3]\nA -> 'a' [1]\nB -> 'a' [1]\nC -> 'a' [1]";
    let mut style = Style::default();
    style.max_nodes = 2;
    let picture = render::forest_svg(&forest(grammar, "a"), &style);
    assert_eq!(constituents(&picture, "label"), ["B 0 1", "C 0 1", "S 0 1"]);
}

#[test]
fn forests_may_be_cyclic_empty_or_of_no_words() {
    let style = Style::default();
    let cyclic = forest("S -> S S | 'a' |", "a");
    let picture = render::forest_svg(&cyclic, &style);
    assert_eq!(constituents(&picture, "label"), ["S 0 0", "S 0 1", "S 1 1"]);
    assert_eq!(texts(&picture, "empty").len(), 2);
    assert!(render::forest_dot(&cyclic).contains("infinitely many trees"));
    assert_eq!(constituents(&render::forest_svg(&forest("S ->", ""), &style), "label"), ["S 0 0"]);
    for sentence in ["", "b"] {
        assert_eq!(
            texts(&render::forest_svg(&forest(CATALAN, sentence), &style), "note"),
            ["The forest holds no tree."]
        );
    }
}

#[test]
fn the_categories_of_a_word_stand_side_by_side() {
    let forest = forest("S -> N | V\nN -> 'snow'\nV -> 'snow'", "snow");
    let picture = render::forest_svg(&forest, &Style::default());
    let distinct = |name| {
        let values = of_class(&picture, "label", |node| node.attribute(name).unwrap().to_owned());
        values.into_iter().collect::<BTreeSet<_>>().len()
    };
    assert_eq!((distinct("x"), distinct("y")), (3, 2));
}

/// Each row of a forest's boxes, as its figure and its children: `2: V NP`.
fn rows(svg: &str) -> Vec<String> {
    of_class(svg, "analysis", |row| {
        let labels = row.children().filter_map(|part| part.attribute("data-label"));
        let share = row.children().find(|one| one.has_tag_name("text")).and_then(|one| one.text());
        format!("{}: {}", share.unwrap_or_default(), labels.collect::<Vec<_>>().join(" "))
    })
}

#[test]
fn five_readings_fit_a_window_and_each_can_be_lit() {
    let forest = forest(ATTACHMENT, "we eat soup with spoons with spoons");
    let picture = render::forest_svg(&forest, &Style::default());
    let mut figures = rows(&picture);
    figures.retain(|row| !row.starts_with(':'));
    figures.sort();
    let expected =
        ["1: NP PP", "1: NP PP", "1: V NP", "1: VP PP", "1: VP PP", "2: V NP", "2: VP PP"];
    assert_eq!(figures, expected);
    let document = Document::parse(&picture).unwrap();
    let size = ["width", "height"].map(|name| document.root_element().attribute(name).unwrap());
    assert!(size[0].parse::<u32>().unwrap() <= 1280 && size[1].parse::<u32>().unwrap() <= 640);

    let whole = |tree: Tree| {
        let phrases = tree.nodes().filter(|node| !node.is_word());
        phrases
            .map(|one| format!("{} {} {}", one.label(), one.span().start, one.span().end))
            .collect()
    };
    let trees: BTreeSet<BTreeSet<String>> = forest.trees().map(whole).collect();
    let has = |group: &Node<'_, '_>, reading: &str| {
        group.attribute("data-readings").is_some_and(|all| all.split(' ').any(|one| one == reading))
    };
    let mut lit = BTreeSet::new();
    for pointed in document.descendants().filter(|node| node.has_attribute("data-reading")) {
        let reading = pointed.attribute("data-reading").unwrap();
        assert!(has(&pointed, reading));
        let groups = document.descendants().filter(|group| has(group, reading));
        let labels =
            groups.flat_map(|group| group.children()).filter(|one| one.has_tag_name("text"));
        let constituent = |label: Node<'_, '_>| {
            let data = ["data-label", "data-start", "data-end"].map(|name| label.attribute(name));
            Some(data.into_iter().collect::<Option<Vec<_>>>()?.join(" "))
        };
        lit.insert(labels.filter_map(constituent).collect::<BTreeSet<_>>());
    }
    assert_eq!(lit, trees);
}

#[test]
fn rows_are_flat_and_have_their_probabilities() {
    let grammar = "S -> A B C [1]\nA -> 'x' [0.6] | 'x' 'x' [0.2]\nB -> 'x' [0.5] | 'x' 'x' [0.5]
        C -> 'y' [1]";
    let forest = forest(grammar, "x x x y");
    let picture = render::forest_svg(&forest, &Style::default());
    assert_eq!(rows(&picture), ["75%: A B C", "25%: A B C"]);
    let pruned = forest.pruned(0.5);
    for picture in [render::forest_svg(&pruned, &Style::default()), render::forest_dot(&pruned)] {
        assert!(picture.contains("Pruned at 0.5: these trees have 75%"), "{picture}");
    }
}

#[test]
fn an_induced_grammar_has_one_node_for_a_label_and_span() {
    let parser = parser(include_str!("stored/induced-v1.grammar"));
    let tree: Tree = include_str!("stored/induced-v1.mrg").lines().next().unwrap().parse().unwrap();
    let forest = parser.forest(&parser.lookup(tree.leaves().map(|word| word.label()))).unwrap();
    let mut style = Style::default();
    style.max_nodes = 1000;
    let drawn = constituents(&render::forest_svg(&forest, &style), "label");
    assert!(drawn.len() > tree.nodes().len() / 2);
    assert!(drawn.windows(2).all(|pair| pair[0] != pair[1]), "{drawn:?}");
}

#[test]
fn highlights_show_in_every_format_and_without_colour() {
    let trees = &trees(ATTACHMENT, "we eat soup")[..];
    let mut style = Style::default();
    (style.highlighted, style.black_and_white) = (vec![3], true);
    assert!(render::text(&trees[0], &style).contains("[VP]"));
    assert!(render::latex(trees, &style).contains("[VP, draw, rounded corners, fill=black!10"));
    assert_eq!(texts(&render::svg(trees, &style), "highlighted").len(), 1);
    let group = [Group::new("", trees).highlighting(&[1, 2])];
    assert_eq!(render::dot_groups(&group, &style).matches("shape=box").count(), 3);

    let forest = forest(ATTACHMENT, AMBIGUOUS);
    let pictures = [
        render::svg(&forest.trees().collect::<Vec<_>>(), &style),
        render::dot(trees, &style),
        render::forest_svg(&forest, &style),
        render::forest_dot_with(&forest, &style),
    ];
    for picture in pictures {
        for colour in picture.split("\"#").skip(1).filter_map(|rest| rest.split('"').next()) {
            assert_eq!(colour, colour[..colour.len() / 3].repeat(3));
        }
    }
}

#[test]
fn features_are_matrices_with_tags_and_the_meaning_stands_below() {
    let grammar = r"S[SEM=<?v(?n)>] -> N[AGR=?a, SEM=?n] V[AGR=?a, SEM=?v]
        N[AGR=[NUM=sg], SEM=<kim>] -> 'Kim'
        V[AGR=[PER=3], TENSE=past, SEM=<\x.(-stay(x) & all y.know(y,x))>] -> 'left'";
    let (trees, mut style) = (trees(grammar, "Kim left"), Style::default());
    let picture = render::svg(&trees, &style);
    assert_eq!(texts(&picture, "feature"), ["AGR", "NUM", "PER", "AGR", "NUM", "PER", "TENSE"]);
    assert_eq!(texts(&picture, "tag").concat().replace('\n', ""), "11");
    assert_eq!(texts(&picture, "meaning"), ["(¬stay(kim) ∧ ∀y.know(y,kim))"]);
    assert_eq!(render::latex(&trees, &style).matches(r"\fbox{\tiny 1}").count(), 2);
    style.features = Some(vec!["TENSE".to_owned()]);
    let text = render::text(&trees[0], &style);
    assert!(text.contains(" V[TENSE=past]\n") && !text.contains("NUM"), "{text}");
    assert!(text.ends_with("(-stay(kim) & all y.know(y,kim))\n"), "{text}");
    assert!(render::dot(&trees, &style).contains("V[TENSE=past]"));
}

#[test]
fn latex_spells_out_scripts_and_signs() {
    let tree: Tree = "(S₀ (X̄ αβ) (N⁺ ∅→λ) (N λόγος))".parse().unwrap();
    let fragment = render::latex(&[tree], &Style::default());
    let spelled = [
        r"S\textsubscript{0}",
        r"\a={X}",
        r"$\alpha \beta$",
        r"$\emptyset${}$\rightarrow$",
        "λόγος",
    ];
    assert!(spelled.iter().all(|one| fragment.contains(one)), "{fragment}");
}

#[test]
fn a_picture_stops_at_the_limit_on_memory() {
    let mut options = ParserOptions::default();
    options.max_memory = 2 << 20;
    let parser = Parser::with_options(&"S -> 'a' S | 'a'".parse().unwrap(), &options).unwrap();
    let table = Table::new(&parser, &parser.tokenize(&"a ".repeat(100)), &TableOptions::default());
    let refusal = parser.limited(|| render::table_svg(&table.unwrap(), &TableStyle::default()));
    assert!(refusal.unwrap_err().to_string().starts_with("the picture would take more than 2 MiB"));
}

#[test]
fn a_long_rule_is_drawn_flat() {
    let picture =
        render::forest_svg(&forest("S -> A A A A\nA -> 'a'", "a a a a"), &Style::default());
    assert_eq!(constituents(&picture, "label").len(), 5);
}

#[test]
fn every_layout_of_a_table_marks_the_symbols_on_a_parse() {
    let parser = parser(ATTACHMENT);
    let mut options = TableOptions::default();
    options.detail = Detail::Ways;
    let table = |text| Table::new(&parser, &parser.tokenize(text), &options).unwrap();
    let mut style = TableStyle::default();
    style.backpointers = true;
    for layout in [Layout::Pyramid, Layout::Triangle, Layout::Sets] {
        style.layout = layout;
        let picture = render::table_svg(&table(AMBIGUOUS), &style);
        // The one symbol on no parse is the S over "we eat soup".
        assert_eq!((texts(&picture, "label").len(), texts(&picture, "in-parse").len()), (11, 10));
        assert!(texts(&picture, "note").contains(&"VP → VP PP (k = 3)".to_owned()));
        assert!(render::table_svg(&table(""), &style).contains("Rejected"));
    }
}

#[test]
fn a_report_sums_up_and_keeps_markup_out() {
    let parser = parser(CATALAN);
    let mut report = HtmlReport::new(Vec::new(), "<b>", &Style::default()).unwrap();
    for text in ["a", "a a a", "</script><b><!--"] {
        let sentence = parser.tokenize(text);
        let forest = parser.forest(&sentence).unwrap();
        let mut record = Record::new(text, text, &sentence);
        record.count(&forest);
        if forest.is_empty() {
            record.reject(&parser, &sentence);
        }
        record.judge("a parse", !forest.is_empty());
        report.add(&record, &forest.trees().collect::<Vec<_>>()).unwrap();
    }
    let page = String::from_utf8(report.finish().unwrap()).unwrap();
    for figure in ["66.6%", "2 of 3 parsed", "1 of 2 with several readings", "1 failed"] {
        assert!(page.contains(figure), "{figure}");
    }
    assert_eq!(page.matches("<circle").count(), 3);
    assert_eq!(page.matches("</script>").count(), 4);
    assert!(!page.contains("<b>") && !page.contains("<!--"));
}
