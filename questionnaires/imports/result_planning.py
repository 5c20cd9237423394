"""Turning one patient's rows into episodes, plans and results, and staging them."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime, time
from operator import attrgetter
from typing import TYPE_CHECKING

from clinic.tables import TableError, name_key, quoted
from patients.choices import DischargeReason
from patients.models import Episode
from questionnaires.models import Administration
from questionnaires.results import progress, schedules

from .episode_rows import Place
from .history import History
from .placement import Placement
from .result_rows import Result
from .stored_results import check_no_rival, not_yet_stored

if TYPE_CHECKING:
    from .result_import import ResultImporter

_COMPLETED = Administration.State.COMPLETED.value


@dataclass
class _Draft:
    """An episode, and what the file has for it."""

    episode: Episode
    results: list[Administration] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    activities: list[str] = field(default_factory=list)
    is_dormant: bool = False


class PatientResults:
    def __init__(self, importer: "ResultImporter", history: History) -> None:
        self.importer, self.history = importer, history
        self.source, self.instrument = importer.source, importer.instrument
        self.patient = history.patient
        self.counts: Counter[str] = Counter()
        self._placement = Placement(
            self.patient,
            self.instrument,
            history.episodes,
            set(history.plans),
            importer.therapists,
            history.last_results,
            importer.gap_days,
            importer.new_results.episode,
        )
        self._drafts = {episode.uid: _Draft(episode) for episode in history.episodes}
        for plan in history.plans.values():
            self._drafts[plan.episode.uid].activities = plan.activities

    def stage(self, rows: list[Result]) -> Counter[str]:
        """Both steps. Returns how many of each kind of thing it did."""
        self.stage_episodes(rows)
        return self.stage_results()

    def stage_episodes(self, rows: list[Result]) -> None:
        """The first step: find or open each row's episode, and report what is wrong with it."""
        ordered, placement = self._distinct(rows), self._placement
        fresh, known, unclaimed = not_yet_stored(ordered, self.history, placement)
        self.counts.update(repeated=len(rows) - len(ordered), same=len(known))
        for row, episode in known:
            self._drafts[episode.uid].places.append(placement.as_of(row.day, row.place))
        for row in fresh:
            try:
                self._add(row, unclaimed)
            except TableError as error:
                self.source.refuse(row.line, "date", str(error))
        for draft in self._drafts.values():
            if draft.places:
                self._finish(draft)

    def stage_results(self) -> Counter[str]:
        """The second: judge the results. Returns the counts of both steps."""
        for draft in self._drafts.values():
            if draft.results:
                self._stage_plan(draft)
        return +self.counts

    def _distinct(self, rows: list[Result]) -> list[Result]:
        """In order of time, without any row that repeats an earlier one."""
        if len({row.day for row in rows}) == len(rows):
            return sorted(rows, key=attrgetter("day"))
        zone = self.importer.clinic.zone
        distinct = {(r.day, r.at, r.place, r.name, r.total, *r.answers): r for r in reversed(rows)}
        return sorted(
            distinct.values(),
            key=lambda r: (r.day, r.at or datetime.combine(r.day, time(), zone), r.line),
        )

    def _add(self, row: Result, unclaimed: dict[date, list[Administration]]) -> None:
        if row.day < self.patient.date_of_birth:
            raise TableError("This is before the patient was born.")
        place = self._placement.as_of(row.day, row.place)
        episode = self._placement.episode_for(row.day, place)
        check_no_rival(row, episode, unclaimed)
        plan = self.history.plans.get(episode.id)
        instrument = plan.definition if plan else self.instrument
        if instrument is not self.instrument and instrument.scale != self.instrument.scale:
            raise TableError(
                f"This date's episode follows an earlier version of the {instrument.short_name}, "
                "which is scored differently. Give the row an episode of its own."
            )
        draft = self._drafts.get(episode.uid) or self._drafts.setdefault(
            episode.uid, _Draft(episode)
        )
        if instrument.patient_names_items and not row.total:
            if not self._rates_the_same(row, draft):
                return
            row = row._replace(
                answers=row.answers + [None] * (len(draft.activities) - len(row.answers))
            )
        if draft.results and draft.results[-1].date == row.day and not row.at:
            self.source.note(f"Line {row.line} is a second result on one day. Both are kept.")
        draft.results.append(self.importer.new_results.make(row, self.patient, instrument))
        draft.places.append(place)
        if episode.id is None and place.discharged_on:
            # At once, so that the patient's next rows find it closed.
            self.importer.fill_in(episode, place, None)

    def _rates_the_same(self, row: Result, draft: _Draft) -> bool:
        """A change between ratings of different activities would mean nothing."""
        is_named = len(row.activities) >= len(row.answers) and all(row.activities)
        named = draft.activities = draft.activities or (row.activities if is_named else [])
        if named and len(row.answers) > len(named):
            raise TableError(
                f"This episode rates {len(named)} activities, and this row {len(row.answers)}. "
                "Give the row an episode of its own."
            )
        first = next((each.answers for each in draft.results if each.answers), row.answers)
        if not named and len(first) != len(row.answers) and any(a is not None for a in row.answers):
            raise TableError(
                f"This episode's first row rates {len(first)} activities, and this one "
                f"{len(row.answers)}. Name the activities, or give the row an episode of its own."
            )
        pairs = enumerate(zip(row.activities, named, strict=False), 1)
        differing = [(n, a, b) for n, (a, b) in pairs if a and name_key(a) != name_key(b)]
        for number, given, rated in differing:
            self.source.refuse(
                row.line,
                f"activity{number}",
                f"This episode rates {quoted(rated)} here, not {quoted(given)}. Name them "
                "alike if they are the same, or else give the row an episode of its own.",
            )
        return not differing

    def _finish(self, draft: _Draft) -> None:
        """Settle the episode's details and discharge, and stage it."""
        episode, patient, importer, counts = draft.episode, self.patient, self.importer, self.counts
        is_new, last_on = episode.id is None, self._placement.last_results.get(episode.uid)
        changed = sum(importer.fill_in(episode, p, last_on) for p in dict.fromkeys(draft.places))
        # An episode that staff have opened or taken up again is theirs, however old its results.
        is_dormant = (is_new or self.history.dormant.get(episode.uid, False)) and episode.is_open
        is_dormant = is_dormant and schedules.is_old(last_on, importer.today)
        if is_dormant and last_on and importer.close_old:
            episode.discharged_on = max(last_on, episode.opened_on)
            episode.discharge_reason = DischargeReason.OTHER.value
            counts["closed"] += 1
            changed, is_dormant = True, False
        if is_new:
            counts["episodes"] += 1
            counts["dormant"] += is_dormant
            importer.staging.insert(patient.record_number, episode, parent="patient")
            is_quiet = is_dormant or patient.is_deceased or not episode.is_open
            counts["invited"] |= (patient.email_consent or patient.text_consent) and not is_quiet
        elif changed:
            counts["updated"] += 1
            importer.stage_change(episode)
        draft.is_dormant = is_dormant

    def _stage_plan(self, draft: _Draft) -> None:
        owner, staging, new = self.patient.record_number, self.importer.staging, draft.results
        plan, series = self.history.plans.get(draft.episode.id), new
        before = vars(plan).copy() if plan else {}
        if plan:
            old = [
                r for r in self.history.results if r.plan_id == plan.pk and r.state == _COMPLETED
            ]
            series = sorted([*old, *new], key=attrgetter("date", "completed_at"))
        else:
            plan = self.importer.new_results.plan_for(draft.episode, self.history)
            plan.is_dormant = draft.is_dormant
        plan.activities = plan.activities or draft.activities
        for result in progress.recompute(plan, series):
            if result.id:
                staging.update(owner, result, ["change", "mdc", "verdict"])
        if plan.id is None:
            staging.insert(owner, plan, parent="episode")
        else:
            staging.update(owner, plan, [f for f, was in before.items() if vars(plan)[f] != was])
        for result in new:
            result.plan, result.plan_id = plan, plan.id
        staging.insert_all(owner, new, parent="plan")
        self.counts["new"] += len(new)
        self.counts["unscored"] += sum(result.score is None for result in new)
        self.counts["prorated"] += sum(result.prorated for result in new)
        self.counts["totals"] += sum(result.is_total for result in new)
