"""Importing past results on one instrument."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from clinic.audit import Actor
from clinic.models import AuditEvent, Clinic
from clinic.tables import Row, TableError
from patients.models import Episode
from questionnaires import instruments
from questionnaires.instruments import Instrument, Text, plain
from questionnaires.models import Administration, Plan
from questionnaires.results import schedules

from .answers import Scale
from .history import histories
from .importer import Groups, counted
from .items import Items
from .known_patients import KnownPatients
from .new_results import NewResults
from .placement import GAP_DAYS
from .result_planning import PatientResults
from .result_rows import Result, ResultRows
from .source import Source


class ResultImporter(KnownPatients):
    models = [Episode, Plan, Administration, AuditEvent]
    action = "results.import"
    preview_header = ["Line", "Record number", "Patient", "Date", "Points", "Score"]

    def __init__(
        self,
        clinic: Clinic,
        actor: Actor,
        source: Source,
        instrument: Instrument,
        gap_days: int = GAP_DAYS,
        close_old: bool = False,
    ) -> None:
        """`close_old` discharges each episode that would be dormant, at its last result."""
        super().__init__(clinic, actor, source)
        self.table = instrument.key
        self.gap_days, self.close_old = gap_days, close_old
        self.instrument = instrument
        scale = Scale(instrument, texts=texts_for(clinic, instrument))
        self._rows = ResultRows(clinic, source, Items(source, scale))
        self.dates = self._rows.dates
        self.new_results = NewResults(clinic, instrument)

    def read(self, row: Row) -> tuple[str, Result | int] | None:
        found = self._rows.read(row)
        if found and isinstance(found[1], Result):
            self._all_named &= found[1].claim is not None
        return found

    def packed(self, entry: Result | int) -> object:
        """A plain tuple is pickled in half the time."""
        return entry if isinstance(entry, int) else tuple(entry)

    def unpacked(self, packed: Any) -> Result | int:
        return packed if isinstance(packed, int) else Result._make(packed)

    def verify(self) -> None:
        super().verify()
        # In an LEFS coded 1 to 5, the rows that happen to hold no 5 would be 20 points too high.
        if self.skips_bad_rows and (doubts := self._rows.items.scale.notes()):
            raise TableError(doubts[0])
        self.source.warnings += self._rows.items.warnings()

    def shown(self, number: str, entry: Result | int) -> list[str]:
        if isinstance(entry, int):
            return []
        day = f"{entry.day.day} {entry.day:%b %Y}"
        if total := entry.total:
            unit = f" {total.unit}" if len(self.instrument.units) > 1 else ""
            return [number, "", day, f"Total: {plain(total.value)}{unit}", plain(total.score)]
        score = instruments.score(self.instrument, entry.answers)
        shown = plain(score.value) + (", prorated" if score.prorated else "")
        points = " ".join(plain(points) or "–" for points in entry.answers)
        return [number, "", day, points, shown or "None"]

    def plan(self, groups: Groups) -> Iterator[tuple[str, Mapping[str, int]]]:
        known = histories(self.clinic, groups, self.instrument.key)
        self.refuse_strangers({n: rows for n, rows in groups.items() if n not in known})
        patients = {number: PatientResults(self, history) for number, history in known.items()}
        # Each step is taken for all of them in turn, which is faster than patient by patient.
        for number, each in patients.items():
            rows = [entry for entry in groups[number] if isinstance(entry, Result)]
            each.stage_episodes(
                [r for r in rows if not r.claim or self.is_about(each.patient, r.line, r.claim)]
            )
        for number, each in patients.items():
            yield number, each.stage_results()

    def summary(self, *, done: bool) -> str:
        counts, noun = self.counts, f"{self.instrument.short_name} result"
        parts = [f"{counted(counts['new'], noun)} {'added' if done else 'to add'}"]
        if counts["episodes"]:
            parts.append(counted(counts["episodes"], "new episode"))
        if updated := counts["updated"]:
            parts.append(f"{counted(updated, 'episode')} {'updated' if done else 'to update'}")
        if counts["same"]:
            parts.append(f"{counts['same']:,} already there")
        return f"{', '.join(parts)}."

    def remarks(self) -> list[str]:
        counts, notes = self.counts, self._rows.items.notes()
        skipped = self._rows.skipped + Counter({"repeating an earlier row": counts["repeated"]})
        noun = "visit" if self.source.shape.later_visits else "row"
        notes += [f"Passed over {counted(n, noun)} {why}." for why, n in skipped.items()]
        if self.is_refused:
            return notes
        old = f"with no result in the last {schedules.DORMANT_AFTER.days} days"
        if closed := counts["closed"]:
            notes.append(f"Closed at the last result: {counted(closed, 'episode')} {old}.")
        if dormant := counts["dormant"]:
            notes.append(
                f"Left open, with nothing due and no messages: {counted(dormant, 'episode')} "
                f"{old}. You can choose to close them (--close-old)."
            )
        if counts["totals"] and not self.instrument.is_total_only:
            notes.append(f"Marked as totals, with no items: {counted(counts['totals'], 'result')}.")
        if counts["prorated"]:
            notes.append(f"Prorated for blanks: {counted(counts['prorated'], 'result')}.")
        if counts["unscored"]:
            notes.append(f"Too many blanks for a score: {counted(counts['unscored'], 'result')}.")
        if counts["invited"]:
            notes.append(
                f"{counted(counts['invited'], 'patient')} who agreed to e-mail or texts will have "
                "a new open episode, and so be invited to answer when a form is due. If their "
                'treatment has ended, give its date in a column "Discharge date".'
            )
        assumed = sorted(self.new_results.assumed_languages)
        if assumed and len({t.language for t in self.instrument.thresholds}) > 1:
            notes.append(
                "The MDC depends on the form's language. Where the file gives none, the "
                f"patient's own is taken: {', '.join(assumed)}."
            )
        return notes


def texts_for(clinic: Clinic, instrument: Instrument) -> list[Text]:
    """Every wording that the clinic has had, since an old file may be in any of them."""
    wordings = clinic.wordings.filter(instrument=instrument.key)
    return [wording.text for wording in wordings if wording.fits(instrument)]
