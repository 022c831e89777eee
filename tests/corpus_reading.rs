//! Corpora in every format and encoding, with bad records among the good ones.

use std::io::{self, Read};
use std::sync::mpsc;

use chartwood::read::{Corpus, CorpusFormat, CorpusOptions};

/// Gives a byte at a time, as a slow pipe may.
struct Trickle(std::vec::IntoIter<u8>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.0.next().map(|byte| buffer[0] = byte).map_or(0, |()| 1))
    }
}

/// Each entry as `id=text`, or `id!error`.
fn entries(corpus: Corpus) -> Vec<String> {
    let show = |entry: chartwood::read::Entry| match entry.text {
        Ok(text) => format!("{}={text}", entry.id),
        Err(error) => format!("{}!{error}", entry.id),
    };
    corpus.map(|entry| show(entry.unwrap())).collect()
}

/// The entries begin with these strings, whether the bytes come at once or one by one.
#[track_caller]
fn check(
    options: impl Fn() -> CorpusOptions,
    name: &str,
    bytes: impl AsRef<[u8]>,
    expected: &[&str],
) {
    let bytes = bytes.as_ref().to_vec();
    let found = entries(options().read(name, io::Cursor::new(bytes.clone())).unwrap());
    let is_right = |(found, expected): (&String, &&str)| {
        found == expected || expected.contains('!') && found.starts_with(expected)
    };
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_right),
        "{found:#?}"
    );
    assert_eq!(entries(options().read(name, Trickle(bytes.into_iter())).unwrap()), found);
}

#[track_caller]
fn refusal(options: CorpusOptions, name: &str, text: &'static str) -> String {
    options.read(name, text.as_bytes()).err().expect("a refusal").to_string()
}

#[test]
fn lines_keep_their_numbers_and_their_commas() {
    let expected = ["1=well, well", "3=\"so\"; no", "4=end"];
    for end in ["\n", "\r\n", "\r"] {
        check(
            Corpus::options,
            "a.txt",
            ["well, well", " ", "\"so\";\u{A0}no ", "end"].join(end),
            &expected,
        );
    }
    check(Corpus::options, "a.txt", "", &[]);
}

#[test]
fn every_encoding_gives_the_same_sentences() {
    let text = "a plain line\r\nles élèves rêvent d’été\r\n";
    let wide = |swap: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(swap).collect();
    let marked = format!("\u{FEFF}{text}");
    let files: [Vec<u8>; 6] = [
        text.into(),
        marked.clone().into(),
        wide(u16::to_le_bytes, &marked),
        wide(u16::to_be_bytes, &marked),
        wide(u16::to_le_bytes, text),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ];
    for bytes in files {
        check(Corpus::options, "a", bytes, &["1=a plain line", "2=les élèves rêvent d’été"]);
    }
    let greek = || Corpus::options().encoding("iso-8859-7".parse().unwrap());
    check(greek, "a", b"\xED\xE1\xE9", &["1=ναι"]);
}

#[test]
fn a_guessed_code_page_is_noted() {
    let (send, notes) = mpsc::channel();
    let options = Corpus::options().on_note(move |note| send.send(note.to_string()).unwrap());
    assert_eq!(options.read("a", &b"one\nd\xE9j\xE0\n"[..]).unwrap().count(), 2);
    assert!(notes.recv().unwrap().starts_with("a:2: the file is not UTF-8"));
}

#[test]
fn a_bad_line_costs_only_itself() {
    let expected = [
        "1=é",
        "2!a:2:3: this line has bytes that are not valid UTF-8",
        "3!a:3:2: there is a zero byte",
        "4=ok",
    ];
    check(Corpus::options, "a", b"\xC3\xA9\nno\xFF\na\0\nok", &expected);
    let long = format!("a\n{}\r\nb", "x".repeat(200_000));
    let expected = ["1=a", "2!a:2: the record is longer than the limit of 1 KiB; raise", "3=b"];
    check(|| Corpus::options().max_record_size(1024), "a", long, &expected);
}

#[test]
fn an_endless_line_is_refused_before_it_ends() {
    let mut corpus = Corpus::options().read("a", io::repeat(b'x')).unwrap();
    assert!(
        corpus.next().unwrap().unwrap().text.unwrap_err().to_string().contains("max_record_size")
    );
}

#[test]
fn a_record_is_yielded_without_reading_past_it() {
    struct Stalls(Option<&'static str>);
    impl Read for Stalls {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.take().ok_or(io::Error::other("read too far"))?.as_bytes().read(buffer)
        }
    }
    for (format, text) in [
        (CorpusFormat::Lines, "a.\n"),
        (CorpusFormat::Lines, "a.\r"),
        (CorpusFormat::Csv, "text\na.\n"),
        (CorpusFormat::Jsonl, "{\"text\":\"a.\"}\n"),
        (CorpusFormat::Text, "a.\n"),
    ] {
        let mut corpus = Corpus::options().format(format).read("pipe", Stalls(Some(text))).unwrap();
        assert_eq!(corpus.next().unwrap().unwrap().text.unwrap(), "a.");
        assert!(corpus.next().unwrap().unwrap_err().message.contains("read too far"));
        assert!(corpus.next().is_none());
    }
}

#[test]
fn tables_as_spreadsheets_save_them() {
    for (name, table) in [
        ("a.csv", "id,text\nx,\"Fog, then rain\"\ny,It clears"),
        (
            "a.CSV",
            "My sentences;;\r\n;;\r\n Sentence ;Notes; ID\r\nFog, then rain;;x\r\n;;\r\n It clears ;a, b;y\r\n",
        ),
        ("a.csv", "sep=;\nid;text\nx;Fog, then rain\ny;It clears"),
        ("a.csv", "Sentences, set 2\nid, text\nx, \"Fog, then rain\" \ny, \"It clears\""),
        ("a.csv", "id\ttext\nx\tFog, then rain\ny\tIt clears"),
        ("a.tsv", "sent_id\ttext\nx\tFog, then rain\ny\tIt clears"),
    ] {
        check(Corpus::options, name, table, &["x=Fog, then rain", "y=It clears"]);
    }
    check(
        Corpus::options,
        "a.csv",
        "text\nFog, then rain\n\n\"A \"\"dry\"\"\nday\"",
        &["1=Fog, then rain", "2=A \"dry\"\nday"],
    );
    check(Corpus::options, "a.csv", "Fog lifts\n\"Rain, too\"", &["1=Fog lifts", "2=Rain, too"]);
    check(
        Corpus::options,
        "a.tsv",
        "id\ttext\n1\t\"No,\" she said\n2\t\"Wait\n3\tgo\"",
        &["1=\"No,\" she said", "2=\"Wait", "3=go\""],
    );
}

#[test]
fn columns_by_name_or_number() {
    let named = || Corpus::options().text_column("Review Body").id_column("key");
    check(named, "pipe", "key,text,review_body\n7,no,yes", &["7=yes"]);
    check(
        || Corpus::options().text_column("2").id_column("1"),
        "a.tsv",
        "k\tyes\nl\tagain",
        &["k=yes", "l=again"],
    );
    check(|| Corpus::options().text_column("2"), "a.csv", "id,body\nk,yes", &["k=yes"]);
    let unknown = refusal(Corpus::options(), "a.csv", "key,review\n1,fine");
    assert!(unknown.contains("text_column") && unknown.contains("key | review"), "{unknown}");
    assert!(
        refusal(Corpus::options().id_column("key"), "a.csv", "text\nfine").contains("id_column")
    );
    assert!(refusal(named().format(CorpusFormat::Lines), "a", "x").contains("input_format"));
}

#[test]
fn a_bad_row_costs_only_itself() {
    let table = "id,text\n1,\"open\n2,fine\n3,one, too many\n4\n5,\"also fine\"\n6,";
    let expected = [
        "1!a.csv:2:3: this quote is never closed",
        "2=fine",
        "3!a.csv:4: the row has 3 cells",
        "4!a.csv:5: the row ends",
        "5=also fine",
        "6=",
    ];
    check(Corpus::options, "a.csv", table, &expected);
}

#[test]
fn json_lines() {
    let records = "{\"id\": 7, \"text\": \"a\"}\n\n{\"Sentence\": \"b\"}\n{\"id\": \"k\", \"text\": 3}\n{oops\n{\"tokens\": [\"c\", \"d\"]}\n\"e\"";
    let expected = [
        "7=a",
        "2=b",
        "k!a.jsonl:4: the text is not",
        "4!a.jsonl:5:2: this line is not valid JSON",
        "5=c d",
        "6=e",
    ];
    check(Corpus::options, "a.jsonl", records, &expected);
    check(
        || Corpus::options().text_column("doc.body"),
        "pipe",
        "{\"doc\": {\"body\": \"a\"}}",
        &["1=a"],
    );
    let long_id = "{\"id\": 123456789012345678901234567890, \"text\": \"a\"}";
    check(Corpus::options, "a.jsonl", long_id, &["123456789012345678901234567890=a"]);
    assert!(
        refusal(Corpus::options(), "a.jsonl", "{\"review\": \"a\"}").contains("it has: review")
    );
    assert!(
        refusal(Corpus::options(), "a.json", "[{\"text\": \"a\"}]").contains("one whole object")
    );
}

#[test]
fn running_text_is_split_into_sentences() {
    let sentences = [
        "Dr. Okafor met J. R. Lund at 6 p.m. on the U.S. coast.",
        "\"Stop!\" she said.",
        "Was it 3.5 km, e.g. Route No. 9?",
        "See example.org/a?b for more...",
        "He said \"Go.\"",
        "dogs bark.",
        "cats sleep.",
    ];
    let expected: Vec<String> =
        (1..).zip(sentences).map(|(id, text)| format!("{id}={text}")).collect();
    let expected: Vec<&str> = expected.iter().map(String::as_str).collect();
    let prose = || Corpus::options().format(CorpusFormat::Text);
    for gap in [" ", "\n", "  \r\n"] {
        check(prose, "a", sentences.join(" ").replace(' ', gap), &expected);
    }
    check(|| prose().max_record_size(64), "a", sentences.join(" "), &expected);
    check(
        prose,
        "a",
        "A title\n\n下雨了。天\n晴了！好",
        &["1=A title", "2=下雨了。", "3=天晴了！", "4=好"],
    );
    let corpus = prose().read("a", &b"One. Two\ngoes on. Three."[..]).unwrap();
    assert_eq!(corpus.map(|entry| entry.unwrap().line).collect::<Vec<_>>(), [1, 1, 2]);
}

#[test]
fn a_file_tells_its_progress() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "one\ntwo\n").unwrap();
    let mut corpus = Corpus::open(&file).unwrap();
    corpus.next();
    assert_eq!((corpus.bytes_read(), corpus.total_bytes()), (4, Some(8)));
    assert_eq!(std::thread::spawn(move || corpus.count()).join().unwrap(), 1);
}

fn notes(name: &str, bytes: impl Into<Vec<u8>>) -> Vec<String> {
    let (send, notes) = mpsc::channel();
    let options = Corpus::options().on_note(move |note| send.send(note.to_string()).unwrap());
    options.read(name, io::Cursor::new(bytes.into())).unwrap().for_each(drop);
    notes.try_iter().collect()
}

#[test]
fn a_sentence_that_reads_like_a_heading_is_no_header() {
    check(
        Corpus::options,
        "a.csv",
        "Fog lifts\nText.\ninput\nRain",
        &["1=Fog lifts", "2=Text.", "3=input", "4=Rain"],
    );
    check(Corpus::options, "a.csv", "Sentence!\nRain", &["1=Sentence!", "2=Rain"]);
    let second = || Corpus::options().text_column("2").id_column("1");
    check(second, "a.csv", "7,input\n8,Rain", &["7=input", "8=Rain"]);
    check(second, "a.csv", "a,Text.\nb,Rain", &["a=Text.", "b=Rain"]);
    assert!(
        refusal(Corpus::options(), "a.csv", "a,Fog lifts\nb,input\nc,Rain").contains("text_column")
    );
}

#[test]
fn rows_above_a_header_are_never_left_out_in_silence() {
    assert!(
        notes("a.csv", "Week 2\nid,text\n1,Rain")[0]
            .starts_with("a.csv:2: this row is taken as the header")
    );
    assert!(notes("a.csv", "example\nRain")[0].contains("not as a sentence"));
    assert_eq!(notes("a.csv", "sep=;\nid;text\n1;Rain"), [""; 0]);
}

#[test]
fn quoted_cells_of_a_header_may_hold_anything() {
    for table in [
        "id,\"notes\n(private)\",text\nx,,Rain",
        "\"who\r\n\r\nwrote it\";text;id\r\nme;Rain;x",
        "id,\"a;b;c;d;e\",text\nx,,Rain",
        "A 12\" record\nid,text\nx,\"Rain\"",
    ] {
        check(Corpus::options, "a.csv", table, &["x=Rain"]);
    }
}

#[test]
fn unicode_line_separators_end_no_record() {
    check(
        Corpus::options,
        "a.csv",
        "id,text\nx,Fog\u{2028}lifts\u{85}now\ny,Rain",
        &["x=Fog lifts now", "y=Rain"],
    );
    check(
        Corpus::options,
        "a.jsonl",
        "{\"text\": \"Fog\u{2028}lifts\u{85}now\"}",
        &["1=Fog\nlifts\nnow"],
    );
}

#[test]
fn a_field_that_nobody_reads_costs_no_record() {
    let deep = "[".repeat(300) + &"]".repeat(300);
    for odd in ["NaN", "[-Infinity, Infinity]", "1e999", "\"\\ud83d\"", "\"a\tb\"", &deep] {
        let record = format!("\u{feff}{{\"odd\": {odd}, \"text\": \"NaN \\\"\\ud83e\\udd89\"}}\n");
        check(Corpus::options, "a.jsonl", record.repeat(2), &["1=NaN \"🦉", "2=NaN \"🦉"]);
    }
    check(Corpus::options, "a.jsonl", "{\"text\": \"\\ud83e\"}", &["1!a.jsonl:1: the text has"]);
}

#[test]
fn bad_opening_records_cost_only_themselves() {
    for bad in ["{oops\n", "{\"review\": \"a\"}\n"] {
        let records = bad.repeat(30) + "{\"text\": \"Rain\"}";
        let found = entries(Corpus::options().read("a.jsonl", io::Cursor::new(records)).unwrap());
        assert_eq!((found.len(), found[30].as_str()), (31, "31=Rain"));
        check(|| Corpus::options().format(CorpusFormat::Jsonl), "pipe", bad, &["1!pipe:1"]);
    }
    check(Corpus::options, "part-0.jsonl", "{\"id\": 4}", &["4!part-0.jsonl:1: the record has no"]);
    let body = || Corpus::options().text_column("body");
    check(body, "pipe", "oops\n{\"body\": \"Rain\"}", &["1!pipe:1", "2=Rain"]);
}

#[test]
fn one_line_in_a_code_page_garbles_no_other() {
    let bytes = [
        &b"d\xE9j\xE0\n"[..],
        "filler\n".repeat(10_000).as_bytes(),
        "élève\n".as_bytes(),
        b"\xE9t\xE9",
    ]
    .concat();
    let found = entries(Corpus::options().read("a", io::Cursor::new(bytes)).unwrap());
    assert_eq!([&found[0], &found[10_001], &found[10_002]], ["1=déjà", "10002=élève", "10003=été"]);
}

/// The sentences come back, however the text that they make is wrapped.
#[track_caller]
fn cuts_into(sentences: &[&str]) {
    for gap in [" ", "\n"] {
        let text = sentences.join(" ").replace(' ', gap);
        let corpus = Corpus::options().format(CorpusFormat::Text).read("a", io::Cursor::new(text));
        let found: Vec<_> = corpus.unwrap().map(|entry| entry.unwrap().text.unwrap()).collect();
        assert_eq!(found, sentences);
    }
}

#[test]
fn the_stop_of_an_abbreviation_ends_a_sentence_only_before_a_new_one() {
    cuts_into(&[
        "A.B. Marsh drew it.",
        "She farms in Ore. and votes there.",
        "The U.K. Treasury agreed.",
    ]);
    cuts_into(&[
        "They moved to the U.K.",
        "It rained.",
        "Ask Birch Corp. President Lee.",
        "He sold Birch Corp.",
        "Profits fell.",
    ]);
    cuts_into(&[
        "He said no.",
        "See Fig. 3 and vol. 2.",
        "So do I.",
        "Take vitamin C.",
        "Owls hunt.",
    ]);
    cuts_into(&["The Xyzzy Mfrs. and others met at 9 a.m. Monday.", "iPods sold well."]);
}

#[test]
fn quotes_dashes_and_dots_stay_with_their_sentence() {
    cuts_into(&[
        "“Is it far?” Ann asked.",
        "‘No.’",
        "He shrugged (why not?) and left.",
        "(It was late.)",
    ]);
    cuts_into(&[
        "Well… maybe not.",
        "We waited . . . and waited . . .",
        "Nobody came!",
        "Why? — she wondered.",
    ]);
    cuts_into(&["Owls nest here.[12]", "Voles do not.[13][14]", "« Oui. »", "They hunt."]);
}

#[test]
fn addresses_and_emoji_break_nothing() {
    cuts_into(&[
        "Write to a.b@example.org or see https://example.org/A.B?Q=1.",
        "Thanks! 🦉🦉",
        "Good night 🌙",
        "We left.",
    ]);
}

#[test]
fn headings_and_list_items_stand_alone() {
    let text = "# Kit\nYou need:\n- a torch\n- a map\n\n1. Go out\n2. Look up. It\n\nis\n- we hope - clear.";
    let expected = [
        "1=# Kit",
        "2=You need:",
        "3=- a torch",
        "4=- a map",
        "5=1. Go out",
        "6=2. Look up.",
        "7=It is - we hope - clear.",
    ];
    check(|| Corpus::options().format(CorpusFormat::Text), "a", text, &expected);
}

#[test]
fn a_sentence_of_running_text_knows_where_it_stands() {
    let text = "\u{feff}Élans\u{a0}graze.  Owls\r\n  hunt vo\u{ad}les. Dusk falls.\r\n";
    for limit in [1000, 20] {
        let options = Corpus::options().format(CorpusFormat::Text).max_record_size(limit);
        let spans =
            options.read("a", text.as_bytes()).unwrap().map(|entry| entry.unwrap().source.unwrap());
        let found: Vec<_> = spans
            .map(|at| {
                (
                    [at.line, at.column, at.end_line, at.end_column],
                    &text[at.start as usize..at.end as usize],
                )
            })
            .collect();
        let expected = [
            ([1, 1, 1, 13], "Élans\u{a0}graze."),
            ([1, 15, 2, 15], "Owls\r\n  hunt vo\u{ad}les."),
            ([2, 16, 2, 27], "Dusk falls."),
        ];
        assert_eq!(found, expected);
    }
}
