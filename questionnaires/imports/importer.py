"""The steps that every import takes: read the rows, plan each patient's changes, write them all."""

import pickle
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import groupby, islice
from operator import itemgetter
from typing import Any, ClassVar

from django.db import IntegrityError, connection, transaction
from django.db.models import Model

from clinic import audit
from clinic.audit import Actor
from clinic.errors import Refusal
from clinic.models import Clinic
from clinic.tables import DateColumn, Row
from patients.models import Episode
from patients.signals import episode_changed
from questionnaires.results.progress import lock_episode

from . import records, write_lock
from .batches import batches
from .models import DIARY, Import
from .source import Source
from .staging import Staging
from .versions import versions

# More than this would hold SQLite's one write lock for minutes.
MOST_CHANGES_ON_SQLITE = 250_000
_PATIENTS_AT_ONCE = 500
# One step over many rows is faster than many steps over one.
_ROWS_AT_ONCE = 100
_PREVIEW_ROWS = 8
# Bringing a changed episode's plans up to date takes as long as writing this many rows.
_ROWS_AN_EPISODE = 30

# Record numbers, each with what its rows in the file say.
Groups = dict[str, list[Any]]


class Importer(ABC):
    # What is written, parents first.
    models: ClassVar[list[type[Model]]]
    action: ClassVar[str]
    preview_header: ClassVar[list[str]]
    table: str

    def __init__(self, clinic: Clinic, actor: Actor, source: Source) -> None:
        self.clinic = clinic
        self.actor = actor
        self.source = source
        self.problems = source.problems
        self.today = clinic.today()
        self.preview: list[list[str]] = []
        self.dates: dict[str, DateColumn] = {}
        self.staging = Staging(source.scratch, self.models)
        self._scratch = source.scratch
        self._scratch.execute("CREATE TABLE entry (owner, line, content)")
        self._scratch.execute("CREATE TABLE tally (owner, kind, n, PRIMARY KEY (owner, kind))")
        self._scratch.execute("CREATE TABLE version (owner PRIMARY KEY, seen)")
        self._scratch.execute("CREATE TABLE changed (owner, episode, UNIQUE (owner, episode))")
        self._last_import = self._latest_import()
        # Whether the rows without a problem are stored even if others have one.
        self.skips_bad_rows = False
        # Called inside the transaction that stores.
        self.on_store: Callable[[], None] = lambda: None
        self.record: Import | None = None

    @abstractmethod
    def read(self, row: Row) -> tuple[str, Any] | None:
        """The row's record number and what it says, or None if it is of no further use."""

    @abstractmethod
    def shown(self, number: str, entry: Any) -> list[str]:
        """An entry as the preview shows it; empty to leave it out."""

    @abstractmethod
    def plan(self, groups: Groups) -> Iterator[tuple[str, Mapping[str, int]]]:
        """Stage each patient's writes, and yield their record number with counts by kind."""

    @abstractmethod
    def remarks(self) -> list[str]:
        """What was decided about the file as a whole."""

    @abstractmethod
    def summary(self, *, done: bool) -> str:
        """The counts, in a sentence that names no patient."""

    @property
    def counts(self) -> Counter[str]:
        return Counter(dict(self._scratch.execute("SELECT kind, sum(n) FROM tally GROUP BY kind")))

    @property
    def changes(self) -> int:
        counts = self.counts
        return counts["new"] + counts["updated"]

    @property
    def is_refused(self) -> bool:
        return bool(self.problems) and not self.skips_bad_rows

    def verify(self) -> None:
        """Refuse the file as a whole, if reading all its rows has shown a reason to."""
        for column in self.dates.values() if self.skips_bad_rows else ():
            if column.contradiction:
                raise Refusal(f"No row's date can be trusted: {column.contradiction[1]}")

    def packed(self, entry: Any) -> Any:
        """An entry as it waits on disk, and `unpacked` the reverse."""
        return entry

    def unpacked(self, packed: Any) -> Any:
        return packed

    def after_writing(self) -> None:  # noqa: B027
        """Anything else that belongs in the transaction that stores."""

    def refresh_later(self, owner: str, episode_id: int) -> None:
        """Have a stored episode's plans follow it once the staged writes are made."""
        self._scratch.execute("REPLACE INTO changed VALUES (?, ?)", (owner, episode_id))

    def check(self, progress: Callable[[int], None] = lambda percent: None) -> None:
        """Find every problem and prepare every write. Changes nothing."""
        source = self.source
        # How many rows there are is not yet known, so this part of the bar only ever slows.
        source.load(self.dates, lambda rows: progress(20 * rows // (rows + 30_000)))
        self._refuse_too_many()
        source.settle(self.dates)
        for batch in batches(self._read_all(progress), _ROWS_AT_ONCE):
            self._scratch.executemany("INSERT INTO entry VALUES (?, ?, ?)", [*self._pieces(batch)])
        self._scratch.execute("CREATE INDEX by_owner ON entry (owner, line)")
        self.verify()
        done = 0
        for groups in self._groups():
            self._plan(groups)
            done += sum(map(len, groups.values()))
            progress(40 + 50 * done // source.size)
        source.notes += self.remarks()
        if self.skips_bad_rows:
            self.preview = [row for row in self.preview if not self.problems.is_on(int(row[0]))]
        if connection.vendor == "sqlite" and self.changes > MOST_CHANGES_ON_SQLITE:
            raise _too_many(self.changes)

    def store(self) -> None:
        """Write everything; or nothing, if `problems` has or gains any that are not skipped."""
        if self.is_refused or not self.changes:
            return
        (episodes,) = self._scratch.execute("SELECT count(*) FROM changed").fetchone()
        seconds = write_lock.seconds_for(self.changes + _ROWS_AN_EPISODE * episodes)
        try:
            with transaction.atomic(), write_lock.sharing_the_lock(seconds) as check_time:
                Clinic.objects.select_for_update(no_key=True).get(pk=self.clinic.pk)
                self.staging.lock()
                self._plan_again(self._changed_meanwhile())
                if not self.is_refused:
                    self._write(check_time)
        except IntegrityError:
            raise _overtaken() from None

    def _write(self, check_time: Callable[[], None]) -> None:
        before = records.last_keys(self.models)
        stamp = self.staging.write(check_time)
        for (episode_id,) in self._scratch.execute("SELECT episode FROM changed"):
            check_time()
            episode_changed.send(Episode, episode=lock_episode(episode_id))
        self.record = self.clinic.imports.create(
            actor=audit.member_of(self.actor),
            table=self.table,
            summary=self.summary(done=True)[:200],
            stored_at=stamp,
            added=records.added_since(self.clinic, before, stamp),
            updated=self.counts["updated"],
        )
        self.after_writing()
        self.on_store()
        audit.record(self.clinic, self.actor, self.action, detail=self.record.summary)

    def _refuse_too_many(self) -> None:
        """Before the long work of checking, so that nobody waits for a refusal."""
        size = self.source.size // (1 + len(self.source.shape.later_visits))
        if (
            self.table == DIARY
            or connection.vendor != "sqlite"
            or size <= write_lock.ROWS_WHILE_IN_USE
        ):
            return
        # Rows may repeat what is stored, so only the surplus is sure to be new.
        stored = self.clinic.patients if self.table == "patients" else self.clinic.administrations
        new = size - stored.count()
        if new > MOST_CHANGES_ON_SQLITE:
            raise _too_many(new)
        if new > write_lock.ROWS_WHILE_IN_USE and write_lock.patients_are_answering():
            raise Refusal(
                f"Patients are answering now, and storing {size:,} rows on SQLite would keep them "
                "waiting. Import the file when the clinic is closed, or split it into files of "
                f"{write_lock.ROWS_WHILE_IN_USE:,} rows."
            )

    def _pieces(self, batch: list[tuple[str, int, Any]]) -> Iterator[tuple[str, int, bytes]]:
        """A patient's rows mostly come together, and are then kept as one piece."""
        for number, run in groupby(batch, itemgetter(0)):
            _, lines, entries = zip(*run, strict=True)
            yield number, lines[0], pickle.dumps([self.packed(entry) for entry in entries])

    def _read_all(self, progress: Callable[[int], None]) -> Iterator[tuple[str, int, Any]]:
        for done, row in enumerate(self.source.rows()):
            if done % 500 == 0:
                progress(20 + 20 * done // self.source.size)
            if found := self.read(row):
                if len(self.preview) < _PREVIEW_ROWS and (shown := self.shown(*found)):
                    self.preview.append([str(row.line), *shown])
                yield found[0], row.line, found[1]

    def _groups(self, *only: str) -> Iterator[Groups]:
        where = "WHERE owner = ?" if only else ""
        query = f"SELECT owner, content FROM entry {where} ORDER BY owner, line"
        rows = groupby(self._scratch.execute(query, only), itemgetter(0))
        groups = (
            (owner, [self.unpacked(each) for _, blob in runs for each in pickle.loads(blob)])
            for owner, runs in rows
        )
        while batch := dict(islice(groups, _PATIENTS_AT_ONCE)):
            yield batch

    def _plan(self, groups: Groups) -> None:
        # Taken first: a write that slips in before the planning then still shows as a change.
        seen = versions(self.clinic, groups)
        rows = [(owner, seen.get(owner)) for owner in groups]
        self._scratch.executemany("REPLACE INTO version VALUES (?, ?)", rows)
        tallies = [(owner, *n) for owner, counts in self.plan(groups) for n in counts.items()]
        self._scratch.executemany("INSERT INTO tally VALUES (?, ?, ?)", tallies)

    def _plan_again(self, owners: list[str]) -> None:
        self.staging.discard(owners)
        for owner in owners:
            self._scratch.execute("DELETE FROM tally WHERE owner = ?", [owner])
            self._scratch.execute("DELETE FROM changed WHERE owner = ?", [owner])
            for groups in self._groups(owner):
                self._plan(groups)

    def _latest_import(self) -> Import | None:
        return self.clinic.imports.exclude(table=DIARY).order_by("pk").last()

    def _changed_meanwhile(self) -> list[str]:
        """The patients whose stored rows are no longer those that their writes were planned on."""
        if self._latest_import() != self._last_import:
            raise _overtaken()
        changed = []
        planned = self._scratch.execute("SELECT owner, seen FROM version")
        while seen := dict(planned.fetchmany(_PATIENTS_AT_ONCE)):
            now = versions(self.clinic, seen)
            if any(version is not None and owner not in now for owner, version in seen.items()):
                # Erased, merged or renumbered. The file must not bring them back.
                raise _overtaken()
            changed += [owner for owner, version in seen.items() if now.get(owner) != version]
        return changed


def _too_many(count: int) -> Refusal:
    return Refusal(
        f"The file would add {count:,} records. On SQLite one import may add "
        f"{MOST_CHANGES_ON_SQLITE:,}, so that patients are not kept waiting. Split it."
    )


def _overtaken() -> Refusal:
    return Refusal(
        "The clinic's patients changed while the file was being read, perhaps through another "
        "import. Nothing was stored. Import the file again."
    )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
