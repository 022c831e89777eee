from pathlib import Path

import pytest

import chartwood

ATTACHMENT = """
S -> NP VP [1]
VP -> V NP [0.7] | VP PP [0.3]
NP -> 'I' [0.3] | 'owls' [0.3] | 'cafés' [0.2] | NP PP [0.2]
PP -> 'in' NP [1]
V -> 'saw' [1]
"""

AGREEMENT = r"""
S[SEM=<?v(?s)>] -> NP[AGR=?a, SEM=?s] V[AGR=?a, SEM=?v]
NP[AGR=[NUM=sg, PER=3], SEM=<ada>] -> 'Ada'
V[AGR=[NUM=sg], -AUX, SEM=<\x.sing(x)>] -> 'sings'
V[AGR=[NUM=pl], -AUX, SEM=<\x.sing(x)>] -> 'sing'
"""


def parser_of(rules, **options):
    return chartwood.Parser(chartwood.Grammar.from_string(rules), **options)


@pytest.fixture(scope="session")
def attachment():
    return parser_of(ATTACHMENT)


@pytest.fixture(scope="session")
def catalan():
    return parser_of("S -> S S | 'a'")


@pytest.fixture(scope="session")
def agreement():
    return parser_of(AGREEMENT)


@pytest.fixture(scope="session")
def data():
    """The outside data, in a folder `shared` beside the checkout."""
    folder = Path(__file__).parents[3] / "shared/data"
    if not folder.is_dir():
        pytest.skip("no outside data")
    return folder
