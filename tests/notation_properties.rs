//! A random grammar, written in any notation, either reads back the same or draws a message.

use std::collections::BTreeSet;

use chartwood::read::Loader;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol<'a> {
    Category(&'a str),
    Word(&'a str),
}

/// Each category with its alternatives.
type Rules = Vec<(&'static str, Vec<Vec<Symbol<'static>>>)>;

/// Categories and words as they go together: in automata theory, linguistics and compilers.
const VOCABULARIES: [([&str; 4], [&str; 5]); 6] = [
    (["S", "A", "B", "C"], ["a", "b", "c", "0", "1"]),
    (["S", "T", "U", "V"], ["p", "q", "x", "y", "e"]),
    (["S_0", "X1", "X2", "S'"], ["a", "b", "c", "d", "x"]),
    (["S", "NP", "VP", "Det"], ["bees", "hum", "the", "Sam", "a"]),
    (["S", "N", "V", "D"], ["cats", "Sad", "run", "Dan", "it"]),
    (["expr", "term", "unit", "rest"], ["id", "+", "*", "while", "7"]),
];

/// Grammars in which every category is reached and derives words, so that none needs a remark.
fn grammar() -> impl Strategy<Value = Rules> {
    use prop::collection::vec;
    let category = (vec(0..5usize, 0..3), vec(vec(0..9usize, 1..4), 0..3), 0..5usize);
    (select(&VOCABULARIES[..]), vec(category, 1..5)).prop_map(|((names, words), categories)| {
        let count = categories.len();
        let symbol = |index: usize| match index {
            0..4 => Symbol::Category(names[index % count]),
            _ => Symbol::Word(words[index - 4]),
        };
        let rules = categories.into_iter().enumerate().map(|(index, (ending, others, word))| {
            let mut alternatives: Vec<Vec<Symbol>> = Vec::new();
            alternatives
                .extend((index + 1 < count).then(|| vec![symbol(4 + word), symbol(index + 1)]));
            alternatives.extend(others.iter().map(|rhs| rhs.iter().copied().map(symbol).collect()));
            alternatives.push(ending.iter().map(|word| symbol(4 + word)).collect());
            let mut seen = BTreeSet::from([vec![symbol(index)]]);
            alternatives.retain(|rhs| seen.insert(rhs.clone()));
            (names[index], alternatives)
        });
        rules.collect()
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Symbols {
    Spaced,
    Glued,
    Quoted,
    Angled(char, char),
    Joined(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Surroundings {
    None,
    Headings,
    BareLists,
    Tuple,
    Latex,
    Python,
    Markdown,
    Comment,
}

#[derive(Clone, Debug)]
struct Notation {
    symbols: Symbols,
    arrow: &'static str,
    /// Empty where each alternative has a line.
    bar: &'static str,
    empty: &'static str,
    closer: &'static str,
    /// With `W` for the number.
    weight: &'static str,
    surroundings: Surroundings,
}

fn notation() -> impl Strategy<Value = Notation> {
    use {Surroundings as In, Symbols::*};
    const SYMBOLS: &[Symbols] = &[
        Spaced,
        Spaced,
        Glued,
        Glued,
        Quoted,
        Angled('<', '>'),
        Angled('⟨', '⟩'),
        Joined(", "),
        Joined(" + "),
    ];
    const SURROUNDINGS: &[Surroundings] = &[
        In::None,
        In::None,
        In::None,
        In::Headings,
        In::BareLists,
        In::Tuple,
        In::Latex,
        In::Python,
        In::Markdown,
        In::Comment,
    ];
    let signs = (
        select(&[" -> ", "->", " → ", " ::= "][..]),
        select(&[" | ", " | ", "|", " ∣ ", "｜", "\n  | ", "", "", " / ", ", "][..]),
        select(&["ε", "ε", "λ", "epsilon", "lambda", "∈"][..]),
        select(&["", "", "", "", ";", "."][..]),
        select(&["", "", "", "", "", " [W]", " W", " ; W", " # W", ", W"][..]),
    );
    (select(SYMBOLS), signs, select(SURROUNDINGS)).prop_map(
        |(symbols, (arrow, bar, empty, closer, weight), surroundings)| {
            // Weights go with a line for each rule, and no sign has two jobs.
            let (bar, closer) = if weight.is_empty() { (bar, closer) } else { ("", "") };
            let bar = if symbols == Joined(bar) { " | " } else { bar };
            Notation { symbols, arrow, bar, empty, closer, weight, surroundings }
        },
    )
}

impl Notation {
    fn symbol(&self, symbol: Symbol) -> String {
        match (symbol, self.symbols) {
            (Symbol::Word(word), Symbols::Quoted) => format!("'{word}'"),
            (Symbol::Category(name), Symbols::Angled(open, close)) => {
                format!("{open}{name}{close}")
            }
            (Symbol::Word(text) | Symbol::Category(text), _) => text.into(),
        }
    }

    fn lines(&self, rules: &Rules) -> Vec<String> {
        let is_letters = words(rules)
            .iter()
            .all(|word| word.len() == 1 && word.starts_with(char::is_alphanumeric))
            && rules
                .iter()
                .all(|(name, _)| !name.ends_with(char::is_alphabetic) || name.len() == 1);
        let gap = match self.symbols {
            // Alone, `S -> be` is a word, and `S -> a + S` arithmetic.
            Symbols::Glued if is_letters && rules.len() > 1 => "",
            Symbols::Joined(sign)
                if sign != " + " || rules.iter().any(|&(name, _)| name == "NP") =>
            {
                sign
            }
            _ => " ",
        };
        let lines = rules.iter().flat_map(|(name, alternatives)| {
            let weight =
                self.weight.replace('W', &format!("{:?}", 1.0 / alternatives.len() as f64));
            let written = alternatives.iter().map(|rhs| {
                let symbols: Vec<String> = rhs.iter().map(|&symbol| self.symbol(symbol)).collect();
                format!(
                    "{}{weight}",
                    if rhs.is_empty() { self.empty.into() } else { symbols.join(gap) }
                )
            });
            let written: Vec<String> = written.collect();
            let sides = if self.bar.is_empty() { written } else { vec![written.join(self.bar)] };
            sides
                .into_iter()
                .map(|side| format!("{}{}{side}", self.symbol(Symbol::Category(name)), self.arrow))
        });
        lines.collect()
    }

    fn write(&self, rules: &Rules) -> String {
        let lines = self.lines(rules);
        let body: String = lines.iter().map(|line| format!("{line}{}\n", self.closer)).collect();
        let names: Vec<String> =
            rules.iter().map(|(name, _)| self.symbol(Symbol::Category(name))).collect();
        let words: Vec<String> =
            words(rules).into_iter().map(|word| self.symbol(Symbol::Word(word))).collect();
        let (start, names, words) = (&names[0], names.join(", "), words.join(", "));
        match self.surroundings {
            Surroundings::Headings => {
                format!("Variables: {names}\nTerminals: {words}\nStart: {start}\nRules:\n{body}")
            }
            Surroundings::BareLists => format!("{names}\n{words}\n{start}\n{body}"),
            Surroundings::Tuple if self.weight.is_empty() => {
                format!("G = ({{{names}}}, {{{words}}}, P, {start})\nP = {{{}}}", lines.join(",\n"))
            }
            Surroundings::Latex => {
                let commands = [
                    (self.arrow, " &\\to "),
                    ("|", "\\mid "),
                    ("ε", "\\varepsilon "),
                    ("#", "\\#"),
                    ("⟨", "\\langle "),
                    ("⟩", "\\rangle "),
                    ("\n", " \\\\\n"),
                ];
                let body =
                    commands.iter().fold(body, |text, (sign, command)| text.replace(sign, command));
                format!("\\begin{{align*}}\n{body}\\end{{align*}}")
            }
            Surroundings::Python => {
                format!("import nltk\ng = nltk.CFG.fromstring(\"\"\"\n{body}\"\"\")")
            }
            Surroundings::Markdown => format!("The grammar is this.\n```\n{body}```"),
            Surroundings::Comment => format!("(* a grammar *)\n{body}"),
            Surroundings::None | Surroundings::Tuple => body,
        }
    }
}

fn words(rules: &Rules) -> BTreeSet<&'static str> {
    let symbols = rules.iter().flat_map(|(_, alternatives)| alternatives).flatten();
    symbols
        .filter_map(|&symbol| if let Symbol::Word(word) = symbol { Some(word) } else { None })
        .collect()
}

/// Whether the text reads back as the rules, and whether it draws a message.
fn outcome(rules: &Rules, notation: &Notation) -> (bool, bool) {
    let Ok(loaded) = Loader::new().grammar_text("g", notation.write(rules)).load() else {
        return (false, true);
    };
    let grammar = &loaded.grammar;
    let read = grammar.rules().map(|rule| {
        let rhs = rule.rhs().iter().map(|&symbol| match symbol.as_word() {
            Some(word) => Symbol::Word(grammar.name(word)),
            None => Symbol::Category(grammar.name(symbol)),
        });
        (grammar.name(rule.lhs()), rhs.collect::<Vec<_>>(), rule.weight(), rule.is_pattern())
    });
    let written = rules.iter().flat_map(|(name, alternatives)| {
        let weight = if notation.weight.is_empty() { 1.0 } else { 1.0 / alternatives.len() as f64 };
        alternatives.iter().map(move |rhs| (*name, rhs.clone(), weight, false))
    });
    let is_same = read.eq(written) && grammar.name(grammar.starts()[0]) == rules[0].0;
    (is_same, !loaded.diagnostics.is_empty())
}

#[test]
fn every_notation_reads_back_or_draws_a_message() {
    const CASES: usize = 1500;
    let config = ProptestConfig { rng_seed: RngSeed::Fixed(13), ..ProptestConfig::default() };
    let mut runner = proptest::test_runner::TestRunner::new(config);
    let (mut same, mut quiet, mut misread) = (0, 0, Vec::new());
    for _ in 0..CASES {
        let (rules, notation) = proptest::strategy::ValueTree::current(
            &(grammar(), notation()).new_tree(&mut runner).unwrap(),
        );
        let (is_same, has_message) = outcome(&rules, &notation);
        same += usize::from(is_same);
        quiet += usize::from(is_same && !has_message);
        if !is_same && !has_message {
            misread.push(format!("{:?}", notation.write(&rules)));
        }
    }
    misread.sort_by_key(String::len);
    assert!(
        misread.is_empty(),
        "{} misread in silence:\n{}",
        misread.len(),
        misread[..misread.len().min(40)].join("\n")
    );
    // A reader that refused or remarked on everything would pass the test above.
    assert!(
        10 * same > 8 * CASES && 3 * quiet > CASES,
        "{same} read back, {quiet} without a remark"
    );
}
