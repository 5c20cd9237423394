"""Makes writers queue for SQLite's one write lock.

SQLite keeps no queue. A writer that finds the lock taken sleeps for longer after each try, up to
100 ms, so in a rush newcomers overtake it again and again. Here only the first in line asks for
the lock, and one that has just written goes to the back.
"""

import fcntl
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import OperationalError
from django.db.backends.sqlite3 import base

from clinic.database import outages

_TAKES_THE_LOCK = ("BEGIN", "INSERT", "UPDATE", "DELETE")
_SPELL_MS = 3
_line: deque[threading.Event] = deque()
_line_moving = threading.Lock()


class DatabaseWrapper(base.DatabaseWrapper):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._for_good = ExitStack()
        self._for_good.enter_context(self.execute_wrapper(self._execute_in_turn))

    def _execute_in_turn(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        if self.connection.in_transaction or not sql.startswith(_TAKES_THE_LOCK):
            return execute(sql, *rest)
        deadline = time.monotonic() + self.settings_dict["OPTIONS"]["timeout"]
        try:
            with _first_in_line(deadline), _next_writer(deadline):
                if sql.startswith("BEGIN"):
                    return self._begin(partial(execute, sql, *rest), deadline)
                return execute(sql, *rest)
        except TimeoutError:
            raise OperationalError("database is locked") from None

    def _begin(self, begin: Callable[[], Any], deadline: float) -> Any:
        """Wait in short spells. In one long one, the lock could stand free for up to 100 ms."""
        self.connection.execute(f"PRAGMA busy_timeout = {_SPELL_MS}")
        try:
            while True:
                try:
                    return begin()
                except OperationalError as error:
                    if not outages.is_database_away(error) or time.monotonic() >= deadline:
                        raise
        finally:
            timeout = round(1000 * self.settings_dict["OPTIONS"]["timeout"])
            self.connection.execute(f"PRAGMA busy_timeout = {timeout}")


@contextmanager
def _first_in_line(deadline: float) -> Iterator[None]:
    """Wait until every thread of this process that came earlier has got the lock."""
    place = threading.Event()
    try:
        with _line_moving:
            _line.append(place)
            is_first = _line[0] is place
        if not (is_first or place.wait(deadline - time.monotonic())):
            raise TimeoutError
        yield
    finally:
        with _line_moving:
            _line.remove(place)
            if _line:
                _line[0].set()


@contextmanager
def _next_writer(deadline: float) -> Iterator[None]:
    """Compete with the first in line of each other process, for a lock on one file.

    It calls flock itself: `data_folder.lock` would be a third of the cost of saving an answer.
    """
    descriptor = _lock_file(settings.DATA_DIR, os.getpid())
    while not _try_to_lock(descriptor):
        if time.monotonic() >= deadline:
            raise TimeoutError
        time.sleep(0.001)
    try:
        yield
    finally:
        fcntl.flock(descriptor, fcntl.LOCK_UN)


@cache
def _lock_file(folder: Path, _process: int) -> int:
    """Kept open. A forked process opens its own, or it would share its parent's lock."""
    (folder / "locks").mkdir(parents=True, exist_ok=True)
    return os.open(folder / "locks/next-writer", os.O_WRONLY | os.O_CREAT, 0o600)


def _try_to_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
