//! Text to tokens, guided by the vocabulary.

use chartwood::grammar::GrammarBuilder;
use chartwood::parser::ParserOptions;
use chartwood::tokenize::{Token, Tokenizer};
use chartwood::{Grammar, Parser};

/// A parser for any sequence of these words, which are separated by `|`.
fn knowing(words: &str, change: impl FnOnce(&mut ParserOptions)) -> Parser {
    let mut builder = GrammarBuilder::new();
    let (sentence, word) = (builder.category("S"), builder.category("W"));
    builder.rule(sentence, &[sentence.into(), word.into()], None);
    builder.rule(sentence, &[], None);
    for text in words.split('|') {
        let terminal = builder.word(text);
        builder.rule(word, &[terminal.into()], None);
    }
    let mut options = ParserOptions::default();
    change(&mut options);
    Parser::with_options(&builder.build().unwrap(), &options).unwrap()
}

fn texts<'t>(tokens: impl IntoIterator<Item = &'t Token>) -> String {
    tokens.into_iter().map(|token| token.text.as_str()).collect::<Vec<_>>().join(" ")
}

/// The tokens, and the unknown ones among them.
fn cut(words: &str, text: &str) -> (String, String) {
    let sentence = knowing(words, |_| {}).tokenize(text);
    for token in sentence.tokens().iter().chain(sentence.dropped()) {
        assert_eq!(text[token.offsets.clone()], token.text);
    }
    (texts(sentence.tokens()), texts(sentence.unknown()))
}

fn count(parser: &Parser, text: &str) -> u64 {
    parser.parse(text).unwrap().count().to_u64().unwrap()
}

#[test]
fn known_words_decide_where_text_is_cut() {
    for (words, text, tokens) in [
        ("six|p.m.|,|then|.", "six p.m., then.", "six p.m. , then ."),
        ("Kim|'s|does|n't", "Kim’s doesn’t", "Kim ’s does n’t"),
        ("can't|ca|n't|go|,", "can't, go", "can't , go"),
        ("dogs|'|should|n't|'ve", "dogs' shouldn't've", "dogs ' should n't 've"),
        ("l'|homme|vient", "l’homme vient", "l’ homme vient"),
        ("well|-|known|ill-known", "well-known ill-known", "well - known ill-known"),
        ("\"|(|)|yes|no|--", "(\"yes\"--no)", "( \" yes \" -- no )"),
        ("id|+|*|(|)", "((id+id))*id", "( ( id + id ) ) * id"),
        ("0|1", "1101", "1 1 0 1"),
        ("ab|cd", "ababcd", "ab ab cd"),
        ("学生|喜欢|音乐|Rust", "学生喜欢Rust音乐。", "学生 喜欢 Rust 音乐"),
        ("ฉัน|กิน|ข้าว", "ฉันกินข้าว", "ฉัน กิน ข้าว"),
        ("snow|falls", "\u{feff}snow\u{a0}\tfalls\u{200b}", "snow falls"),
    ] {
        assert_eq!(cut(words, text), (tokens.to_owned(), String::new()));
    }
}

#[test]
fn an_unknown_word_is_named_whole() {
    for (words, text, unknown) in [
        ("car|pet|the", "the carpet", "carpet"),
        ("a|dog", "a cat", "cat"),
        ("the|,|well", "the well-knwon, the", "well-knwon"),
        ("学生|音乐", "学生讨厌音乐", "讨厌"),
        ("a|b", "aaxyb", "xy"),
        ("a|b", "ab+", "+"),
        ("New York|sleeps", "York sleeps", "York"),
        ("snow", "?", "?"),
    ] {
        assert_eq!(cut(words, text).1, unknown, "{text}");
    }
}

#[test]
fn the_nearest_known_words_are_suggested() {
    let parser = knowing("telescope|microscope|the|then|man", |_| {});
    let sentence = parser.tokenize("teh Telscope xylophone");
    let suggestions: Vec<_> = sentence.unknown().map(|token| parser.suggestions(token)).collect();
    assert_eq!(suggestions, [vec!["the"], vec!["telescope"], vec![]]);
}

#[test]
fn the_grammar_chooses_among_overlapping_words_without_spaces() {
    let grammar: Grammar =
        "S -> V N N\nV -> '研究'\nN -> '生命' | '起源' | '研究生' | '命'".parse().unwrap();
    let forest = Parser::new(&grammar).unwrap().parse("研究生命起源").unwrap();
    assert_eq!(
        forest.trees().map(|tree| tree.to_string()).collect::<Vec<_>>(),
        ["(S (V 研究) (N 生命) (N 起源))"]
    );
}

#[test]
fn an_entry_of_several_words_competes_with_its_parts() {
    let parser = knowing("New York|new|york|New York City|city|St. Louis|Washington, D.C.", |_| {});
    assert_eq!(count(&parser, "new  YORK"), 2);
    assert_eq!(count(&parser, "New York City"), 3);
    assert_eq!(count(&parser, "St. Louis Washington, D.C."), 1);
}

#[test]
fn exact_case_comes_before_folded_case() {
    let grammar: Grammar =
        "S -> Name | Verb | Noun\nName -> 'Mark'\nVerb -> 'mark'\nNoun -> 'Straße' | 'café'"
            .parse()
            .unwrap();
    let parser = Parser::new(&grammar).unwrap();
    for (text, tree) in [
        ("Mark", "(S (Name Mark))"),
        ("MARK", "(S (Verb MARK))"),
        ("STRASSE", "(S (Noun STRASSE))"),
        ("CAFE\u{301}", "(S (Noun CAFE\u{301}))"),
    ] {
        assert_eq!(
            parser.parse(text).unwrap().trees().map(|tree| tree.to_string()).collect::<Vec<_>>(),
            [tree]
        );
    }
}

#[test]
fn only_unknown_final_punctuation_is_left_out() {
    let sentence = knowing("snow|falls|?", |_| {}).tokenize("snow falls?!");
    assert_eq!(
        (texts(sentence.tokens()), texts(sentence.dropped())),
        ("snow falls ?".into(), "!".into())
    );
    assert_eq!(cut("snow|falls", "snow. falls").1, ".");
}

#[test]
fn the_other_tokenizers_do_as_they_say() {
    let whitespace =
        knowing("snow|falls|New York", |options| options.tokenizer = Tokenizer::Whitespace);
    assert_eq!(["snow New York", "Snow", "snow ."].map(|text| count(&whitespace, text)), [1, 0, 0]);
    let chars = knowing("s|n|o|w|snowman", |options| options.tokenizer = Tokenizer::Chars);
    assert_eq!(texts(chars.tokenize("sn ow").tokens()), "s n o w");
}

#[test]
fn words_to_be_guessed_stay_whole() {
    let parser = knowing("3|5|.|,|-|well|known|'s|$|ran|'", |options| options.guess = Some(true));
    for (text, tokens) in [
        ("3.5, well-known Zoë's $5.", "3.5 , well-known Zoë 's $ 5 ."),
        ("CREATOR'S Dunkin' '5 Zed's .", "CREATOR'S Dunkin' '5 Zed 's ."),
        ("Prof. Zed ran. Zed ran", "Prof. Zed ran . Zed ran"),
        ("'80s US$ 3\\/4 Inc.-based 10:30 1,000 .", "'80s US$ 3\\/4 Inc.-based 10:30 1,000 ."),
    ] {
        assert_eq!(texts(parser.tokenize(text).tokens()), tokens);
    }
}

#[test]
fn a_tag_gives_a_word_its_category() {
    let grammar: Grammar = "S -> N V | N V 'to' V\nN -> 'snow'\nV -> 'snow'".parse().unwrap();
    let mut options = ParserOptions::default();
    options.tagged = true;
    let parser = Parser::with_options(&grammar, &options).unwrap();
    let counts = ["snow/N snow/V", "snow/V snow/V", "1/2/N snow", "a/N b/V to/TO c/V"]
        .map(|text| count(&parser, text));
    assert_eq!(counts, [1, 0, 1, 1]);
    assert_eq!(texts(parser.tokenize("snow/N falls/VERB").unknown()), "falls");
}

#[test]
fn a_sentence_from_another_parser_is_looked_up_again() {
    let sentence = knowing("many|other|words|snow", |_| {}).tokenize("snow snow");
    assert_eq!(knowing("snow", |_| {}).recognize(&sentence), Ok(true));
}

#[test]
fn the_symbols_of_a_formal_language_are_taken_exactly() {
    for (words, good, bad) in [
        ("p|q", "ppq", ["PPQ", "ppq."]),
        ("id|+", "id+id", ["ID+id", "id+id!"]),
        ("while|do|skip|x|done", "while x do skip", ["WHILE x", "skip."]),
    ] {
        let parser = knowing(words, |_| {});
        assert_eq!([good, bad[0], bad[1]].map(|text| count(&parser, text)), [1, 0, 0], "{words}");
    }
    assert_eq!(count(&knowing("猫|睡觉", |_| {}), "猫睡觉。"), 1);
}

#[test]
fn epsilon_is_the_empty_sentence_unless_it_is_a_word() {
    assert_eq!([cut("p|q", "ε").0, cut("snow", " λ ").0, cut("λ|x", "λ").0], ["", "", "λ"]);
}

/// A parser whose grammar knows the Penn Treebank's punctuation, and little else.
fn treebank_parser() -> Parser {
    use chartwood::treebank::{InduceOptions, InducedGrammar};
    let tagged = "PRP I|VBP do|RB n't|MD can|RB not|DT no|NN No.|CD 1|VBD said|NNS dogs|POS '|POS 's|$ $|NN %|\
                  `` ``|'' ''|: --|: ...|, ,|. .|. ?|-LRB- -LRB-|-RRB- -RRB-|NNP U.S.|TO to|VBG going";
    let leaves: String = tagged.split('|').map(|pair| format!("({pair})")).collect();
    let treebank = format!("(S {leaves})").parse().unwrap();
    let text = InducedGrammar::new(&treebank, &InduceOptions::default()).unwrap().to_string();
    Parser::new(&text.parse().unwrap()).unwrap()
}

#[test]
fn raw_text_comes_out_in_penn_tokens() {
    let parser = treebank_parser();
    for (text, tokens) in [
        ("\"I don't.\"", "\" I do n't . \""),
        ("I said no.", "I said no ."),
        ("(No. 1, I said Zed.)", "( No. 1 , I said Zed . )"),
        ("J.K. Zed of Calif. left the U.S.", "J.K. Zed of Calif. left the U.S."),
        ("I cannot—I’m gonna…", "I can not — I ’m gon na …"),
        ("$5.50, -3% in 1990–95?!", "$ 5.50 , -3 % in 1990–95 ?!"),
        (
            "<a.b_c+d@example.org>, (https://example.org/a_(b)?c=1).",
            "< a.b_c+d@example.org > , ( https://example.org/a_(b)?c=1 ) .",
        ),
        ("@zed said #owls👍🏽 :-)", "@zed said #owls 👍🏽 :-)"),
        ("I said no. 🦉", "I said no . 🦉"),
    ] {
        assert_eq!(texts(parser.tokenize(text).tokens()), tokens);
    }
}

#[test]
fn typed_marks_get_the_tags_of_a_treebank_and_stay_as_typed() {
    let parser = treebank_parser();
    let text = "\"I said 'no'\" — «dogs’ [€1]» . . . “‘no’”";
    let sentence = parser.tokenize(text);
    assert_eq!(texts(sentence.guessed()), "");
    let tree = parser.best(&sentence, 1).unwrap().remove(0);
    let tags = tree.nodes().filter(|node| node.children().any(|child| child.is_word()));
    assert_eq!(
        tags.map(|tag| tag.label()).collect::<Vec<_>>().join(" "),
        "`` PRP VBD `` DT '' '' : `` NNS POS -LRB- $ CD -RRB- '' : `` `` DT '' ''"
    );
    let typed: String = tree.leaves().map(|leaf| leaf.label()).collect();
    assert_eq!(typed.replace(' ', ""), text.replace(' ', ""));
}
