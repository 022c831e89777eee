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
