"""Taking a long stream a few at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Each = TypeVar("Each")


def batches(stream: Iterable[Each], size: int) -> Iterator[list[Each]]:
    """As `itertools.batched`, which Python 3.11 lacks."""
    rest = iter(stream)
    while batch := list(islice(rest, size)):
        yield batch
