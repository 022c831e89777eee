//! The library's stages one by one, to compare a change with the code before it:
//! `cargo bench -- --save-baseline before`, then `cargo bench -- --baseline before`.
//! scripts/bench_peers.py compares whole runs with other parsers.

use chartwood::Parser;
use chartwood::builtin::Builtin;
use criterion::Criterion;

fn stages(criterion: &mut Criterion, name: &str, text: &str) {
    let load = || Builtin::named(name).unwrap().loader().load().unwrap().grammar;
    let grammar = load();
    let parser = Parser::new(&grammar).unwrap();
    let sentence = parser.tokenize(text);
    assert_eq!(parser.recognize(&sentence), Ok(true));

    let mut group = criterion.benchmark_group(name);
    group.bench_function("load", |bencher| bencher.iter(load));
    group.bench_function("compile", |bencher| bencher.iter(|| Parser::new(&grammar)));
    group.bench_function("tokenize", |bencher| bencher.iter(|| parser.tokenize(text)));
    group.bench_function("recognize", |bencher| bencher.iter(|| parser.recognize(&sentence)));
    group.bench_function("count", |bencher| {
        bencher.iter(|| parser.forest(&sentence).unwrap().count())
    });
    group.bench_function("best", |bencher| bencher.iter(|| parser.best(&sentence, 1)));
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    stages(&mut criterion, "english", "I saw the man with the telescope in the park on the hill.");
    stages(&mut criterion, "catalan", &"a".repeat(200));
    criterion.final_summary();
}
