//! The workbench's server, over HTTP. scripts/check_workbench.py drives the page itself.
#![cfg(feature = "workbench")]

mod common;

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Child;

use common::Folder;
use serde_json::{Value, json};

const CATALAN: &str = "S -> S S | 'a'";
const ATTACHMENT: &str = "S -> NP VP\nVP -> 'saw' NP | VP PP\nPP -> 'on' NP
NP -> NP PP | 'we' | 'owls' | 'roofs'";

struct Server {
    process: Child,
    address: String,
    /// Its working directory.
    folder: Folder,
}

struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Server {
    fn start(args: &[&str]) -> Self {
        Self::start_in(Folder::with(&[]), args)
    }

    fn start_in(folder: Folder, args: &[&str]) -> Self {
        let mut command = folder.command(&[&["serve", "--port", "0"], args].concat());
        let mut process = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let address = line.split('/').nth(2).expect("an address").to_owned();
        Self { process, address, folder }
    }

    /// Sends a request with exactly these headers, and its length.
    fn send(&self, target: &str, headers: &[&str], body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        let headers: String = headers.iter().map(|header| format!("{header}\r\n")).collect();
        let framing = format!("Connection: close\r\nContent-Length: {}", body.len());
        let request = format!("{target} HTTP/1.1\r\n{headers}{framing}\r\n\r\n{body}");
        stream.write_all(request.as_bytes()).unwrap();
        stream
    }

    fn get(&self, path: &str) -> Response {
        receive(self.send(&format!("GET {path}"), &[&format!("Host: {}", self.address)], ""))
    }

    fn post(&self, question: &Value) -> TcpStream {
        let headers = [&format!("Host: {}", self.address), "Content-Type: application/json"];
        self.send("POST /api/answer", &headers, &question.to_string())
    }

    fn ask(&self, question: &Value) -> Value {
        let response = receive(self.post(question));
        assert_eq!(response.status, 200, "{}", response.body);
        serde_json::from_str(&response.body).unwrap()
    }

    fn workspaces(&self) -> Value {
        serde_json::from_str::<Value>(&self.get("/api/start").body).unwrap()["workspaces"].take()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

fn receive(mut stream: TcpStream) -> Response {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
}

fn question(grammar: &str, sentence: &str) -> Value {
    json!({
        "source": {"files": [{"role": "grammar", "name": "rules.cfg", "text": grammar}]},
        "sentence": sentence,
        "view": {"name": "readings", "first": "0", "size": 6, "ranked": true},
    })
}

fn with(mut question: Value, field: &str, value: Value) -> Value {
    question[field] = value;
    question
}

/// Takes many times as long as any other question here, in any build.
fn heavy_question() -> Value {
    question(CATALAN, &"a ".repeat(300))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no string"))
}

#[test]
fn every_asset_is_served_on_loopback_under_a_strict_policy() {
    let server = Server::start(&[]);
    assert!(server.address.starts_with("127.0.0.1:"));
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/src/cli/serve/assets");
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if name != "types.js" {
            let response = server.get(&format!("/{}", name.replace("index.html", "")));
            assert_eq!(response.body, std::fs::read_to_string(entry.path()).unwrap(), "{name}");
            assert!(response.head.contains("default-src 'none'; script-src 'self';"));
        }
    }
}

#[test]
fn other_hosts_and_origins_are_refused() {
    let server = Server::start(&[]);
    let status = |headers: &[&str]| receive(server.send("GET /api/start", headers, "")).status;
    let host = format!("Host: {}", server.address);
    assert_eq!(status(&[&host, &format!("Origin: http://{}", server.address)]), 200);
    assert_eq!(status(&["Host: localhost:9", "Origin: http://localhost:9"]), 200);
    for other in ["example.test", "127.0.0.1.example.test", "localhost:80@example.test", ""] {
        assert_eq!(status(&[&format!("Host: {other}")]), 403, "{other}");
    }
    for other in ["http://example.test", "http://127.0.0.1:9", "null"] {
        assert_eq!(status(&[&host, &format!("Origin: {other}")]), 403, "{other}");
    }
    assert_eq!(status(&[]), 403);
    let as_form = server.send("POST /api/answer", &[&host, "Content-Type: text/plain"], "");
    assert_eq!(receive(as_form).status, 415);
}

#[test]
fn no_file_is_read_by_name() {
    let folder = Folder::with(&[("rules.cfg", "S -> 'private'")]);
    let server = Server::start_in(folder, &["--no-guess"]);
    for path in ["/rules.cfg", "/../rules.cfg", "/%2e%2e/rules.cfg"] {
        assert_eq!(server.get(path).status, 404);
    }
    let mut named = question("S -> 'public'", "private");
    named["source"]["example"] = json!("rules.cfg");
    assert_eq!(server.ask(&named)["sentence"]["count"], "0");
}

#[test]
fn the_command_line_fills_the_editors_and_sets_the_options() {
    let rules = "S -> NP 'hunt'\nNP -> N";
    let folder = Folder::with(&[("rules.cfg", rules), ("words.csv", "word,category\nowls,N")]);
    let server = Server::start_in(
        folder,
        &["-g", "rules.cfg", "-l", "words.csv", "--start", "NP", "--max-time", "600"],
    );
    let workspaces = server.workspaces();
    assert_eq!(workspaces[0]["files"][0]["text"], rules);
    let count = |workspace: &Value, sentence: &str| {
        let [files, example, learnt] = ["files", "example", "learnt"].map(|key| &workspace[key]);
        let source = json!({"files": files, "example": example, "learnt": learnt});
        server.ask(&with(question("", sentence), "source", source))["sentence"]["count"].take()
    };
    assert_eq!(count(&workspaces[0], "owls"), "1");
    assert_eq!(count(&workspaces[0], "owls hunt"), "0");
    for example in &workspaces.as_array().unwrap()[1..] {
        let count = count(example, text(&example["sentences"][0]));
        assert_ne!(text(&count), "0", "{}", example["title"]);
    }

    assert_eq!(server.folder.read("rules.cfg"), rules);
}

#[test]
fn a_missing_file_or_a_taken_port_is_an_error() {
    let folder = Folder::with(&[]);
    let run = folder.run(&["serve", "--port", "0", "-g", "absent.cfg"]);
    assert!(run.status == 2 && run.stderr.contains("absent.cfg"), "{run:?}");
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let run = folder.run(&["serve", "--port", &taken.local_addr().unwrap().port().to_string()]);
    assert!(run.status == 2 && run.stderr.contains("is taken"), "{run:?}");
}

#[test]
fn errors_have_their_line_and_failures_their_reason() {
    let server = Server::start(&["--no-guess"]);
    let answer = server.ask(&question("S -> N 'hunt'\nN 'owls'", "owls hunt"));
    assert_eq!(answer["grammar"]["diagnostics"][0]["severity"], "error");
    assert_eq!(answer["grammar"]["diagnostics"][0]["line"], 2);
    assert!(answer["sentence"].is_null());
    let answer = server.ask(&question(ATTACHMENT, "we saw owsl"));
    assert_eq!(answer["rejection"]["unknown_words"][0]["suggestions"][0], "owls");
}

#[test]
fn each_side_of_a_choice_narrows_the_count() {
    let server = Server::start(&[]);
    let asked = question(ATTACHMENT, "we saw owls on roofs on roofs");
    let answer = server.ask(&asked);
    assert_eq!(answer["sentence"]["count"], "5");
    let sides = answer["ambiguity"]["choices"][0]["sides"].as_array().unwrap();
    assert!(sides.len() >= 2);
    for side in sides {
        let count = |meets: bool| -> u32 {
            let picks = json!([{"constraints": side["keep"], "meets": meets}]);
            let answer = server.ask(&with(asked.clone(), "picks", picks));
            text(&answer["sentence"]["count"]).parse().unwrap()
        };
        assert_eq!(count(true).to_string(), side["count"]);
        assert_eq!(count(true) + count(false), 5);
    }
}

#[test]
fn the_last_of_very_many_weighted_readings_can_be_reached() {
    let server = Server::start(&[]);
    let mut asked = question("S -> S S [0.5] | 'a' [0.5]", &"a ".repeat(40));
    assert_eq!(server.ask(&asked)["readings"]["ranked"], true);
    asked["view"]["first"] = json!("680425371729975800388");
    let last = server.ask(&asked)["readings"].take();
    assert_eq!(last["ranked"], false);
    assert_eq!(last["trees"].as_array().unwrap().len(), 2);
    assert_ne!(last["trees"][0]["svg"], last["trees"][1]["svg"]);
    asked["view"]["first"] = json!("680425371729975800390");
    assert!(text(&server.ask(&asked)["problem"]).contains("no such reading"));
}

#[test]
fn markup_in_a_word_is_escaped_in_every_picture() {
    let server = Server::start(&["--tokenizer", "whitespace"]);
    let asked = with(question("S -> '<script>'", "<script>"), "format", json!("svg"));
    let table = json!({"name": "table", "cnf": false, "layout": "pyramid"});
    for view in [asked["view"].clone(), table, json!({"name": "forest", "detail": 50})] {
        let answer = server.ask(&with(asked.clone(), "view", view));
        let svg = text(&answer["file"]);
        assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"), "{svg}");
    }
}

#[test]
fn each_limit_is_met_with_its_reason() {
    let server = Server::start(&["--max-file-size", "1KiB", "--max-memory", "1MiB"]);
    let problem = |question: Value| text(&server.ask(&question)["problem"]).to_owned();
    assert!(problem(question(CATALAN, &"a ".repeat(301))).contains("--max-tokens"));
    assert!(problem(question(CATALAN, &"a ".repeat(200))).contains("--max-memory"));
    let page = json!({"name": "readings", "first": "0", "size": 1000, "ranked": true});
    assert!(problem(with(question(CATALAN, "a"), "view", page)).contains("a page holds"));
    let table = json!({"name": "table", "cnf": false, "layout": "pyramid"});
    assert!(
        problem(with(question(CATALAN, &"a ".repeat(61)), "view", table)).contains("60 tokens")
    );
    let optional: String = (0..30).map(|number| format!("\nA{number} -> 'a' |")).collect();
    let slots: String = (0..30).map(|number| format!(" A{number}")).collect();
    let doubling = question(&format!("S ->{slots}{optional}"), "");
    assert!(
        problem(with(doubling, "view", json!({"name": "cnf", "order": "sipser"}))).contains("DEL")
    );

    // One byte too many, so that the server has read it all when it hangs up.
    let limit = 2 * 1024 + (64 << 10);
    let small = Server::start(&["--max-file-size", "1KiB", "-g", "catalan"]);
    let response = receive(small.post(&json!(" ".repeat(limit - 1))));
    assert_eq!((response.status, response.body.contains("--max-file-size")), (413, true));
    assert_eq!(receive(small.post(&json!(" ".repeat(limit - 2)))).status, 400);
}

#[test]
fn work_ends_when_its_time_is_up() {
    let response = receive(Server::start(&["--max-time", "0.01"]).post(&heavy_question()));
    assert_eq!((response.status, response.body.contains("--max-time")), (422, true));
}

#[test]
fn a_light_question_overtakes_a_heavy_one() {
    let server = Server::start(&["--max-time", "600"]);
    let mut heavy = server.post(&heavy_question());
    assert_eq!(server.ask(&question(CATALAN, "a a a"))["sentence"]["count"], "2");
    heavy.set_nonblocking(true).unwrap();
    assert_eq!(heavy.read(&mut [0]).unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn an_abandoned_question_gives_up_its_turn() {
    let server = Server::start(&["--jobs", "1", "--max-time", "600"]);
    for _ in 0..10 {
        let heavy = server.post(&heavy_question());
        assert_eq!(server.get("/").status, 200);
        drop(heavy);
    }
    assert_eq!(server.ask(&question(CATALAN, "a a a"))["sentence"]["count"], "2");
}

fn view(grammar: &str, sentence: &str, view: Value) -> Value {
    with(question(grammar, sentence), "view", view)
}

#[test]
fn a_body_may_come_in_chunks_and_nonsense_is_refused() {
    let server = Server::start(&[]);
    let raw = |request: String| {
        let mut stream = TcpStream::connect(&server.address).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        receive(stream)
    };
    let head = "POST /api/answer HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n";
    let body = question(CATALAN, "a a a").to_string();
    let chunks = [&body[..9], &body[9..], ""].map(|one| format!("{:x}\r\n{one}\r\n", one.len()));
    let response = raw(format!("{head}Transfer-Encoding: chunked\r\n\r\n{}", chunks.concat()));
    assert!(response.body.contains(r#""count":"2""#), "{}", response.body);
    assert_eq!(raw(format!("{head}Content-Length: many\r\n\r\n")).status, 400);
    assert_eq!(raw(format!("{head}Content-Length: {}\r\n\r\n", u64::MAX)).status, 413);
    assert_eq!(raw("hello\r\n\r\n".into()).status, 400);
    assert_eq!(server.get("/api/answer").status, 405);
    assert_eq!(server.get("/?from=bookmark").status, 200);
}

#[test]
fn an_own_grammar_takes_no_options_from_the_command_line() {
    let server = Server::start(&["--guess"]);
    let mut asked = question("S -> N V\nN -> 'owls' | 'bats'\nV -> 'hunt' | 'sleep'", "wugs hunt");
    assert_eq!(server.ask(&asked)["sentence"]["count"], "1");
    asked["source"]["is_own"] = json!(true);
    assert_eq!(server.ask(&asked)["sentence"]["count"], "0");
    asked["source"]["settings"] = json!({"start": ["N"], "dialect": "nltk"});
    assert_eq!(server.ask(&with(asked, "sentence", json!("owls")))["sentence"]["count"], "1");
}

#[test]
fn typed_brackets_are_drawn_and_checked() {
    let server = Server::start(&[]);
    let drawing = |grammar, tree| server.ask(&question(grammar, tree))["drawing"].take();
    let allowed = drawing(ATTACHMENT, "[S [NP we] [VP saw [NP owls]]]");
    assert_eq!(allowed["check"]["is_allowed"], true);
    let swapped = drawing(ATTACHMENT, "(S (VP saw (NP owls)) (NP we))");
    assert_eq!(swapped["check"]["faults"][0]["label"], "S");
    assert!(text(&drawing("", "[S [NP Kim] [VP left]]")["svg"]).contains("Kim"));
    assert!(text(&server.ask(&question(ATTACHMENT, "[S [NP we]"))["problem"]).contains("closed"));
}

#[test]
fn the_table_follows_the_conversion_and_downloads_as_shown() {
    let server = Server::start(&[]);
    let grammar = "S -> 'a' S 'b' | 'a' 'b'\nIdle -> 'a'";
    let table = |more: Value| {
        let mut asked = json!({"name": "table", "cnf": true, "layout": "pyramid"});
        asked.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        view(grammar, "a b", asked)
    };
    let cells = |more| server.ask(&table(more))["table"]["cells"].to_string();
    assert_ne!(cells(json!({})), cells(json!({"order": "linz"})));
    assert!(!cells(json!({})).contains("Idle"));
    assert!(cells(json!({"keep_useless": true})).contains("Idle"));
    let entries = |more| {
        let answer = server.ask(&with(table(more), "format", json!("svg")));
        text(&answer["file"]).matches(r#"<tspan class="label"#).count()
    };
    assert_eq!(entries(json!({"cnf": false})), 2);
    assert_eq!(entries(json!({"cnf": false, "only_parses": true})), 1);
    assert_eq!(entries(json!({"filled": 1})), 1);
}

#[test]
fn practice_tells_the_first_mistake_and_keeps_the_answer_back() {
    let server = Server::start(&[]);
    let cells = json!([{"start": 0, "end": 1, "text": "S"}, {"start": 1, "end": 2, "text": "-"}]);
    let table = json!({"name": "table", "cnf": false, "layout": "pyramid", "practice": cells});
    let answer = server.ask(&view(CATALAN, "a a", table));
    assert_eq!(answer["table_feedback"]["mistake"]["message"], "[1,2] lacks S.");
    assert_eq!(answer["table"]["cells"], json!([]));
    let attempt = json!({"text": "S -> 'a'", "ignore_empty": false});
    let cnf = json!({"name": "cnf", "order": "default", "practice": attempt});
    let answer = server.ask(&view(CATALAN, "", cnf));
    assert_eq!(answer["cnf_practice"]["feedback"]["mistake"]["tokens"], json!(["a", "a"]));
    assert!(answer["cnf"].is_null());
}

#[test]
fn only_a_crowded_chart_is_pruned_and_only_on_request() {
    let server = Server::start(&["--max-time", "600"]);
    let rules = (0..512).map(|n| format!("X{} -> X{} X{} [0.01]\n", n / 64, n / 8 % 8, n % 8));
    let words = (0..8).map(|n| format!("X{n} -> 'a' [{}]\n", 0.1f64.powi(n + 1)));
    let crowded: String = rules.chain(words).collect();
    let summary = |grammar: &str, prune: bool| {
        let derivation = json!({"name": "derivation", "reading": "0", "rightmost": false});
        let asked = view(grammar, &"a ".repeat(12), derivation);
        server.ask(&with(asked, "prune", json!(prune)))["sentence"].take()
    };
    let (whole, pruned) = (summary(&crowded, false), summary(&crowded, true));
    assert!(whole["pruning"].is_null());
    assert!(pruned["pruning"]["probability_kept"].as_f64().unwrap() < 1.0);
    assert_ne!(pruned["count"], whole["count"]);
    assert_eq!(pruned["probability"], whole["probability"]);
    assert!(summary("S -> S S [0.5] | 'a' [0.5]", true)["pruning"].is_null());
}

#[test]
fn a_huge_forest_is_not_written_as_dot() {
    let server = Server::start(&["--max-time", "600"]);
    let asked = view(CATALAN, &"a ".repeat(110), json!({"name": "forest", "detail": 50}));
    let answer = server.ask(&with(asked, "format", json!("dot")));
    assert!(text(&answer["problem"]).contains("more than 200000 nodes"));
}

#[test]
fn decisions_outlive_the_server_and_export_as_a_treebank() {
    let folder = Folder::with(&[("corpus.txt", "a a\na a a\n")]);
    let args = ["-g", "catalan", "-i", "corpus.txt", "--decisions", "work.decisions"];
    let mut server = Server::start_in(folder, &args);
    let open = json!({"verdict": "open", "discriminants": [], "tokens": [], "seen": null});
    let decide = |sentence: &str, verdict: Value| {
        let (sentence, after) =
            (json!({"text": sentence, "repeat": 0}), with(open.clone(), "verdict", verdict));
        let step = json!({"sentence": sentence, "before": open, "after": after}).to_string();
        let headers = ["Host: localhost", "Content-Type: application/json"];
        receive(server.send("POST /api/decide", &headers, &step))
    };
    let tree = "(S (S a) (S a))";
    assert!(decide("a a", json!({"chosen": tree})).body.contains(r#""is_made":true"#));
    assert!(decide("a a", json!("no_tree")).body.contains(r#""is_made":false"#));
    assert_eq!(decide("corpus.txt", json!("no_tree")).status, 400);
    assert_eq!(server.get("/api/treebank").body, format!("{tree}\n"));
    server.process.kill().unwrap();

    let export = |to| server.folder.run(&[&["serve"], &args[..], &["--export", to]].concat());
    assert_eq!(export("-").stdout, format!("{tree}\n"));
    assert_eq!(export("work.decisions").status, 2);
    let run = server.folder.run(&["serve", "-p0", "-i", "corpus.txt", "--decisions", "corpus.txt"]);
    assert!(run.status == 2 && run.stderr.contains("no file of decisions"), "{run:?}");
    assert_eq!(server.folder.read("corpus.txt"), "a a\na a a\n");
}
