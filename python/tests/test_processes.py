"""Pickling, threads, signals and the command."""

import json
import multiprocessing
import pickle
import re
import signal
import subprocess
import sys
import threading
import time
import urllib.request

import pytest

import chartwood

COMMAND = [sys.executable, "-m", "chartwood"]


def copy(value):
    return pickle.loads(pickle.dumps(value))


def test_a_grammar_pickles_without_its_file(tmp_path):
    path = tmp_path / "g.cfg"
    path.write_text("S -> S S | 'a' 'b' 'c'")
    grammar = chartwood.Grammar.from_file(path)
    path.unlink()
    for one in (grammar, grammar.cnf().grammar):
        assert str(copy(one)) == str(one)
    assert copy(chartwood.Parser(grammar, tokenizer="chars")).parse("abcabcabc").count == 2


def test_trees_and_forests_pickle_whole(attachment, agreement):
    for forest in (attachment.parse("cafés saw I in owls"), agreement.parse("Ada sings")):
        assert list(copy(forest)) == list(forest)
        for tree in (forest[0], forest[0][1]):
            for name in ("features", "sem", "log_prob", "span", "offsets"):
                assert getattr(copy(tree), name) == getattr(tree, name)
    assert str(copy(attachment.parse("I saw")).explain()) == str(attachment.explain("I saw"))


def test_errors_pickle():
    with pytest.raises(chartwood.GrammarError) as caught:
        chartwood.Grammar.from_string("S -> 'a'\nS -> 'b", dialect="nltk")
    assert (copy(caught.value).line, str(copy(caught.value))) == (2, str(caught.value))


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_multiprocessing(catalan, method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert [one.count for one in pool.map(catalan.parse, ["a a a", "a a a a"])] == [2, 5]


def test_other_threads_run_during_a_parse(catalan):
    parser = chartwood.Parser(catalan.grammar, max_time=0.5, max_memory=2**33)
    ticks, done = [], threading.Event()

    def tick():
        while not done.wait(0.01):
            ticks.append(None)

    thread = threading.Thread(target=tick)
    thread.start()
    with pytest.raises(chartwood.LimitError, match="max_time"):
        parser.parse(["a"] * 700)
    done.set()
    thread.join()
    assert len(ticks) > 3


@pytest.mark.parametrize(
    "work",
    [
        lambda parser: parser.parse(["a"] * 800),
        lambda parser: list(parser.parse_many([["a"] * 800] * 2)),
        lambda parser: list(parser.grammar.generate()),
        lambda parser: chartwood.train(parser, ["a " * 800] * 1000),
    ],
)
def test_a_signal_stops_long_work(catalan, work):
    def interrupt(*_):
        raise KeyboardInterrupt

    parser = chartwood.Parser(catalan.grammar, max_memory=8e9)
    before, began = signal.signal(signal.SIGALRM, interrupt), time.process_time()
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    try:
        with pytest.raises(KeyboardInterrupt):
            work(parser)
    finally:
        signal.signal(signal.SIGALRM, before)
    # To its end, the work would take minutes.
    assert time.process_time() - began < 10
    assert parser.parse("a a a").count == 2


def test_the_command_has_its_statuses_and_its_flags():
    def run(*words):
        return subprocess.run([*COMMAND, "parse", "-g", "catalan", *words], capture_output=True)

    assert json.loads(run("-f", "jsonl", "aaaa").stdout)["count"] == "5"
    assert [run(*words).returncode for words in (["a"], ["b"], ["--nonsense"])] == [0, 1, 2]
    refused = run("--max-tokens", "1", "aa")
    assert b"--max-tokens" in refused.stdout + refused.stderr


def test_the_workbench_answers_and_ends_at_ctrl_c(tmp_path):
    (tmp_path / "chartwood.py").write_text("raise SystemExit('a student has such a file')")
    launch = "import sys; sys.path.remove(''); from chartwood.__main__ import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", launch, "serve", "--port", "0"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", server.stdout.readline())[0]
            question = {
                "source": {"files": [{"role": "grammar", "name": "g", "text": "S -> S S | 'a'"}]},
                "sentence": "a a a a",
                "view": {"name": "readings", "first": "0", "size": 1, "ranked": False},
            }
            request = urllib.request.Request(
                f"{address}/api/answer",
                json.dumps(question).encode(),
                {"Content-Type": "application/json"},
            )
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                request
            ) as reply:
                assert '"count":"5"' in reply.read().decode()
            server.send_signal(signal.SIGINT)
            assert server.wait(30) in (-signal.SIGINT, 0, 130)
        finally:
            server.kill()


def test_importing_needs_no_other_package():
    code = "import sys, chartwood; print({'nltk', 'networkx', 'pandas'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
