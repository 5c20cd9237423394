"""A schedule's days, and which visit each one's form belongs to."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import chain, count, pairwise
from typing import NamedTuple

# Ours. Many patients book one visit at a time, so the last one in the diary may not be the nearest.
LAST_BOOKED_WITHIN = timedelta(days=6)
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)


class Turn(NamedTuple):
    """A scheduled day, with the first and last days that are nearer to it than to any other."""

    first: date
    day: date
    last: date

    def nearest_visit(self, visits: Sequence[date]) -> date:
        """The earlier of two that are as near, and the day itself if none is near enough."""
        near = [visit for visit in visits if self.first <= visit <= self.last]
        if not near or max(visits) < self.day - LAST_BOOKED_WITHIN:
            return self.day
        return min(near, key=lambda visit: (abs(visit - self.day), visit))


def turns(start: date, weeks: Sequence[int], then_every: int) -> Iterator[Turn]:
    """In order, and without end unless `then_every` is 0."""
    later = count(max(weeks, default=0) + then_every, then_every) if then_every else ()
    first = start
    for week, following in pairwise(chain(weeks, later, [None])):
        day = start + _WEEK * (week or 0)
        # The last day reaches as far forward as it does back.
        reach = day - first if following is None else _DAY * ((following - (week or 0)) * 7 // 2)
        yield Turn(first, day, day + reach)
        first = day + reach + _DAY
