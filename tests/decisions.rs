//! Treebanking decisions: their file, and their replay under another grammar.

use std::fs;
use std::path::Path;

use chartwood::decisions::{
    Decision, DecisionError, DecisionFile, Discriminant, Key, Standing, Verdict,
};
use chartwood::{Grammar, Parser};
use serde_json::json;

const RULES: &str = "S -> NP VP\nVP -> V NP | VP PP\nPP -> P NP\nV -> 'saw'\nP -> 'on'
NP -> NP PP | 'we' | 'owls' | 'roofs'";
const SENTENCE: &str = "we saw owls on roofs";
const LOW: &str = "(S (NP we) (VP (V saw) (NP (NP owls) (PP (P on) (NP roofs)))))";

fn parser(rules: &str) -> Parser {
    Parser::new(&rules.parse::<Grammar>().unwrap()).unwrap()
}

fn requiring(label: &str, start: usize, end: usize) -> Discriminant {
    let constraints = [json!({"required": true, "label": label, "start": start, "end": end})];
    let pick = json!({"constraints": constraints, "meets": true});
    serde_json::from_value(json!({"text": label, "is_kept": true, "pick": pick})).unwrap()
}

fn decision(verdict: Verdict, discriminants: &[Discriminant]) -> Decision {
    let narrow = |forest: chartwood::Forest, one: &Discriminant| {
        forest.constrained(&one.pick.constraints).unwrap()
    };
    let left = discriminants.iter().fold(parser(RULES).parse(SENTENCE).unwrap(), narrow);
    let mut decision = Decision::on(&left);
    (decision.verdict, decision.discriminants) = (verdict, discriminants.to_vec());
    decision
}

fn chosen() -> Decision {
    decision(Verdict::Chosen(LOW.into()), &[requiring("NP", 2, 5)])
}

#[test]
fn replay_tells_what_needs_another_look() {
    let standing =
        |decision: &Decision, rules: &str| decision.replay(&parser(rules), SENTENCE, None).unwrap();
    let with = |rule: &str| format!("{RULES}\n{rule}");
    assert_eq!(standing(&chosen(), RULES), Standing::Holds);
    assert_eq!(standing(&chosen(), &with("VP -> V NP PP")), Standing::Holds);
    assert_eq!(standing(&chosen(), &with("NP -> NP P NP")), Standing::NewReadings);
    assert_eq!(standing(&chosen(), &RULES.replace("NP PP | ", "")), Standing::TreeLost);
    assert_eq!(standing(&chosen(), &RULES.replace("NP", "DP")), Standing::TreeLost);

    let none = decision(Verdict::NoTree, &[]);
    assert_eq!(standing(&none, RULES), Standing::Holds);
    assert_eq!(standing(&none, &RULES.replace("PP", "Adjunct")), Standing::NewReadings);
    let begun = decision(Verdict::Open, &[requiring("NP", 2, 5)]);
    assert_eq!(standing(&begun, &with("NP -> NP P NP")), Standing::Holds);
    assert_eq!(standing(&begun, &RULES.replace("NP", "DP")), Standing::ChoicesFail);
    let mut moved = chosen();
    moved.tokens.push(".".into());
    assert_eq!(standing(&moved, RULES), Standing::OtherTokens);
}

#[test]
fn two_writers_add_up_their_choices_and_never_overwrite_a_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let open = || DecisionFile::open(folder.path().join("work")).unwrap();
    let (mut one, mut other, fresh) = (open(), open(), Decision::default());
    let keys = Key::of_corpus([SENTENCE, SENTENCE]);
    let choices = [requiring("NP", 2, 5), requiring("PP", 3, 5)];
    one.record(&keys[0], &fresh, decision(Verdict::Open, &choices[..1])).unwrap();
    let both = other.record(&keys[0], &fresh, decision(Verdict::Open, &choices[1..])).unwrap();
    assert_eq!(both.discriminants, choices);

    one.record(&keys[1], &fresh, chosen()).unwrap();
    assert_eq!(other.record(&keys[1], &fresh, chosen()).unwrap(), chosen());
    let refused = other.record(&keys[1], &fresh, decision(Verdict::NoTree, &[]));
    assert!(matches!(refused, Err(DecisionError::Conflict)));
    assert_eq!(open().get(&keys[0]), Some(&both));
    assert_eq!(open().treebank(&keys), format!("{LOW}\n"));
}

#[test]
fn a_line_cut_short_at_any_byte_costs_only_itself() {
    let folder = tempfile::tempdir().unwrap();
    let (path, fresh) = (folder.path().join("work"), Decision::default());
    let keys = Key::of_corpus(["first", "zwölf \"雪\"", "third"]);
    let mut file = DecisionFile::open(&path).unwrap();
    file.record(&keys[0], &fresh, chosen()).unwrap();
    let first = fs::read(&path).unwrap().len();
    file.record(&keys[1], &fresh, chosen()).unwrap();
    let bytes = fs::read(&path).unwrap();
    for end in first..bytes.len() {
        fs::write(&path, &bytes[..end]).unwrap();
        let mut file = DecisionFile::open(&path).unwrap();
        let kept = 1 + usize::from(end == bytes.len() - 1);
        assert_eq!(file.sentences(), kept, "{end}");
        if end % 100 == 0 || kept == 2 {
            file.record(&keys[2], &fresh, chosen()).unwrap();
            assert_eq!(DecisionFile::open(&path).unwrap().sentences(), kept + 1);
        }
    }
    fs::remove_file(&path).unwrap();
    file.record(&keys[2], &fresh, chosen()).unwrap();
    assert_eq!(DecisionFile::open(&path).unwrap().sentences(), 3);
}

#[test]
fn a_damaged_or_newer_file_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("work");
    let header = |version| json!({"format": "chartwood-decisions", "version": version});
    for (text, line, cause) in [
        (format!("{}\n\n{{\"sentence\"\n", header(1)), 3, "damaged"),
        (format!("{}\n", header(2)), 1, "version 2"),
        ("we saw owls".to_owned(), 1, "no file of decisions"),
    ] {
        fs::write(&path, text).unwrap();
        let Err(DecisionError::File(error)) = DecisionFile::open(&path) else { panic!("{cause}") };
        assert!(error.line == Some(line) && error.message.contains(cause), "{error}");
    }
}

#[test]
fn version_1_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/decisions-v1.jsonl");
    let file = DecisionFile::open(path).unwrap();
    let keys = Key::of_corpus([SENTENCE, "we saw owls", "we saw owls on roofs on roofs"]);
    assert_eq!(file.treebank(&keys), format!("{LOW}\n"));
    assert_eq!(file.get(&keys[1]).unwrap().verdict, Verdict::NoTree);
    assert_eq!(file.get(&keys[2]).unwrap().discriminants.len(), 1);
    for key in &keys {
        let standing = file.get(key).unwrap().replay(&parser(RULES), &key.text, None);
        assert_eq!(standing, Ok(Standing::Holds), "{}", key.text);
    }
}
