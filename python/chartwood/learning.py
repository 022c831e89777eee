"""Learning grammars, and scoring their trees."""

from __future__ import annotations

from . import _native
from ._values import from_json, strings, text_or_tokens, threads
from .errors import warn
from .grammar import Grammar, _Sources
from .parser import Parser
from .reports import Report
from .tree import Tree, as_tree
from .treebank import each_tree

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ._types import Sentence
    from .treebank import Trees

_MOST_ROUNDS = 100
# Training has settled when a round gains less than this share of the objective.
_LEAST_GAIN = 1e-6


def _natives(trees: Trees) -> list[_native.Tree]:
    return [tree._alone() for tree in each_tree(trees)]


def _learnt(text: str, *, tagged: bool = False) -> Grammar:
    sources = _Sources(tagged=tagged, max_file_size=2**30)
    sources.grammars = [("<learnt>", text)]
    return sources.load(warns=False)


def induce(
    trees: Trees,
    *,
    vertical: int | None = None,
    horizontal: int | None = None,
    splits: bool = True,
    smoothing: bool = True,
    fallback: bool = True,
    function_tags: bool = False,
    latent: bool = False,
    grammars: int | None = None,
    cycles: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
) -> Grammar:
    """Learns a probabilistic grammar from a path or from trees, as `chartwood induce` does.

    `grammars`, `cycles` and `seed` go with `latent`, and the first four options without it.
    """
    if latent and (vertical, horizontal, splits, smoothing) != (None, None, True, True):
        raise ValueError("vertical, horizontal, splits and smoothing do not go with latent")
    if not latent and (grammars, cycles, seed) != (None, None, None):
        raise ValueError("grammars, cycles and seed need latent=True")
    options = {
        "vertical": vertical,
        "horizontal": horizontal,
        "splits": splits,
        "smoothing": smoothing,
        "fallback": fallback,
        "function_tags": function_tags,
        "latent": latent,
        "grammars": grammars,
        "cycles": cycles,
        "seed": seed,
        "jobs": threads(jobs),
    }
    return _learnt(_native.induce(_natives(trees), options))


def train(
    grammar: Grammar | Parser,
    corpus: Iterable[Sentence | Tree],
    iterations: int | None = None,
    *,
    smoothing: float = 0.0,
    brackets: bool = False,
    random_start: int | None = None,
    jobs: int | None = None,
    on_round: Callable[[int, float], object] | None = None,
) -> Grammar:
    """Re-estimates the weights on sentences or trees, as `chartwood train` does.

    Args:
        grammar: a grammar, or a parser, whose tokenizer and limits are then used.
        iterations: by default, as many as the likelihood takes to settle, up to 100.
        brackets: whether sentences mark constituents, as in "I saw [NP the man]".
        random_start: a seed with which to perturb the weights first.
        on_round: called with each round's number and log likelihood, from round 0.
    """
    if isinstance(corpus, str):
        raise TypeError("expected many sentences, not one str; put it in a list")
    if iterations is not None and iterations < 0:
        raise ValueError(f"iterations must be at least 0, not {iterations}")
    parser = grammar if isinstance(grammar, Parser) else Parser(grammar)
    examples = [_example(one) for one in corpus]
    training = _native.Training(
        parser._native, examples, brackets, smoothing, random_start, threads(jobs)
    )
    before = None
    for number in range((_MOST_ROUNDS if iterations is None else iterations) + 1):
        log_likelihood, objective = training.next_round()
        if number == 0:
            for position, cause in training.left_out():
                warn(message=f"the example at index {position} is left out: {cause}")
        if on_round:
            on_round(number, log_likelihood)
        has_settled = before is not None and objective - before <= _LEAST_GAIN * abs(objective)
        if has_settled and iterations is None:
            break
        before = objective
    return _learnt(training.text(), tagged=bool(parser._options["tagged"]))


def _example(example: Sentence | Tree) -> str | _native.Tree:
    if isinstance(example, Tree) or hasattr(example, "label"):
        return as_tree(example)._alone()
    return " ".join(strings(text_or_tokens(example)))


def evaluate(
    gold: Trees,
    test: Trees,
    *,
    cutoff: int | None = None,
    delete_labels: str | Iterable[str] = (),
) -> Report:
    """Scores trees against gold trees, as evalb does. `None` stands for a failed parse.

    The report has `precision`, `recall` and `f1` as percentages, and the other fields of
    `chartwood eval --format json`.
    """
    labels = strings(delete_labels)
    text, data, notes = _native.evaluate(_natives(gold), _natives(test), cutoff, labels)
    warn(notes)
    return Report(text, from_json(data))
