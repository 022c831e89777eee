"""Keeping the native threads supplied with sentences, in bounded memory."""

from __future__ import annotations

from . import _native
from ._values import text_or_tokens

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ._types import Sentence

# How many sentences each thread may be ahead of the caller.
_LEAST_AHEAD, _MOST_AHEAD = 2, 256
# About how many nodes the forests that wait for the caller may have together.
_WAITING_NODES = 4_000_000


def answers(
    parser: _native.Parser,
    request: _native.Request,
    sentences: Iterable[Sentence],
    jobs: int,
    keep_forests: bool,
) -> Iterator[tuple[str | list[str], _native.Answer, BaseException | None]]:
    """Each sentence with its answer, and with the error that refused it."""
    if isinstance(sentences, str):
        raise TypeError("expected many sentences, not one str; put it in a list")
    unread, failure = iter(sentences), None
    stream = _native.Stream(parser, request, jobs, keep_forests)
    sent: list[str | list[str]] = []
    ahead, largest, has_ended = _LEAST_AHEAD * jobs, 1, False
    try:
        while True:
            try:
                while not has_ended and len(sent) < ahead:
                    sentence = text_or_tokens(next(unread))
                    stream.send(sentence)
                    sent.append(sentence)
            except StopIteration:
                has_ended = True
            except Exception as error:  # noqa: BLE001
                # The sentences before it get their answers first.
                has_ended, failure = True, error
            if not sent:
                break
            for answer, size, refusal in stream.take():
                largest = max(size, largest - largest // 16)
                fitting = min(ahead + 1, _MOST_AHEAD * jobs, _WAITING_NODES // largest)
                ahead = max(fitting, _LEAST_AHEAD * jobs)
                yield sent.pop(0), answer, refusal
    finally:
        stream.close()
    if failure:
        raise failure
