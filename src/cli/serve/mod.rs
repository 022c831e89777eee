//! `chartwood serve`: the workbench in the browser.
//!
//! The server (`http`, `routes`) hands each question to a process of its own kind (`pool`, `worker`), which
//! it can end at any time. There the grammar is compiled (`compile`) and the answer made (`answer`).
//! The server itself keeps only the decisions on a corpus (`corpus`).

mod answer;
mod assets;
mod compile;
mod corpus;
mod coursework;
mod drawing;
mod grammar_tools;
mod guard;
mod http;
mod pool;
mod question;
mod readings;
mod routes;
mod worker;
mod workspace;

use std::io::{ErrorKind, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::Answer;
use crate::corpus_args::CorpusArgs;
use crate::grammar_args::GrammarArgs;
use crate::output::Output;
use crate::parser_args::ParserArgs;

const DEFAULT_PORT: u16 = 8470;
/// How many ports after the default are tried. The browser keeps edits by address, so a port that
/// comes again is better than a random one.
const SPARE_PORTS: u16 = 20;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Open the workbench: edit a grammar in the browser, and see its parses as you type
    #[command(after_help = "Examples:
  chartwood serve
  chartwood serve -g rules.cfg -l words.csv --port 9000
  chartwood serve homework.chartwood
  chartwood serve -g rules.cfg -i corpus.txt --decisions corpus.decisions
  chartwood serve -i corpus.txt --decisions corpus.decisions --export trees.mrg

The files fill the page's editors and are never written to. Only --decisions is.")]
    Serve(ServeArgs),
}

// Limits are lower than in other commands: a question is asked at every keystroke.
#[derive(clap::Args)]
#[command(
    mut_arg("max_tokens", |arg| arg.default_value("300")),
    mut_arg("max_memory", |arg| arg.default_value("512MiB")),
    mut_arg("max_time", |arg| arg.default_value("10")),
    mut_arg("max_file_size", |arg| arg.default_value("16MiB")),
    mut_arg("input", |arg| arg.requires("decisions").help("A corpus to treebank, or - for standard input"))
)]
pub struct ServeArgs {
    /// An exercise, or work that the page saved, to open
    #[arg(value_name = "FILE", conflicts_with = "input")]
    saved: Option<PathBuf>,

    /// Judged sentences, to show beside the editor
    #[arg(long, value_name = "FILE")]
    judged: Option<PathBuf>,

    /// The port on 127.0.0.1; 0 takes any free one [default: 8470, or the next that is free]
    #[arg(short, long, value_name = "N")]
    port: Option<u16>,

    /// How many answers are worked on at once
    #[arg(short, long, value_name = "N", default_value_t = 4)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..))]
    jobs: u8,

    /// Answer the server's questions on standard input
    #[arg(long, hide = true)]
    worker: bool,

    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    parser: ParserArgs,

    #[command(flatten)]
    corpus: CorpusArgs,

    /// The file that keeps the decisions on the corpus; it is made if there is none
    #[arg(long, value_name = "FILE", requires = "input", help_heading = "Corpus")]
    decisions: Option<PathBuf>,

    /// Write the chosen trees to this file, or - for standard output, and open no workbench
    #[arg(long, value_name = "FILE", requires = "decisions", help_heading = "Corpus")]
    export: Option<PathBuf>,
}

impl Command {
    pub fn run(self) -> Result<Answer> {
        let Self::Serve(args) = self;
        match (&args.decisions, &args.export) {
            _ if args.worker => worker::run(&args)?,
            (Some(decisions), Some(target)) => export(&args, decisions, target)?,
            _ => serve(&args)?,
        }
        Ok(Answer::Done)
    }
}

fn export(args: &ServeArgs, decisions: &Path, target: &Path) -> Result<()> {
    let trees = corpus::Treebanking::open(args, decisions)?.treebank();
    let inputs = args.grammar.paths().into_iter().chain(args.corpus.path()).chain([decisions]);
    let mut output = Output::open(Some(target), &inputs.map(Path::to_owned).collect::<Vec<_>>())?;
    output.write_all(trees.as_bytes())?;
    output.finish()
}

fn serve(args: &ServeArgs) -> Result<()> {
    let start = workspace::Start::new(args)?;
    let max_time = args.parser.options().max_time.unwrap_or_default();
    let pool = pool::Pool::new(args.jobs.into(), max_time)?;
    let listener = listen(args.port)?;
    let open = |decisions| corpus::Treebanking::open(args, decisions);
    let treebanking = args.decisions.as_deref().map(open).transpose()?;
    let routes = routes::Routes { start, pool, treebanking };
    let mut output = Output::open(None, &[])?;
    writeln!(output, "The workbench is at http://{}/", listener.local_addr()?)?;
    output.finish()?;
    if !args.grammar.quiet() {
        crate::messages::plain("Press Ctrl-C to stop it.");
    }
    http::serve(&listener, |request| routes.respond(request).unwrap_or_else(|refusal| refusal));
    Ok(())
}

fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let Some(port) = port else {
        let usual = (DEFAULT_PORT..=DEFAULT_PORT + SPARE_PORTS).find_map(|port| bind(port).ok());
        return usual.map_or_else(|| bind(0), Ok).context("cannot listen on 127.0.0.1");
    };
    bind(port).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => anyhow::anyhow!("port {port} is taken; --port 0 finds a free one"),
        _ => anyhow::Error::new(error).context(format!("cannot listen on port {port}")),
    })
}
