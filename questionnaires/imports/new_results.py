"""Making the unsaved results, plans and episodes of an import."""

from datetime import datetime, time
from functools import lru_cache
from operator import attrgetter
from typing import Any

from clinic.models import Clinic
from patients.models import Episode, Patient
from questionnaires.active_wording import languages_of_imports
from questionnaires.instruments import Instrument, Measurement
from questionnaires.models import Administration, Plan
from questionnaires.planning.new_plans import restarts_of
from questionnaires.results.diary import visits_of
from questionnaires.results.scoring import apply_score

from .history import History
from .result_rows import Result
from .stand_ins import stand_in
from .sum_scores import SumScores

_NO_SOURCE = "Imported file"
_MOST_REMEMBERED = 2000
_measured_by = attrgetter("score", "language", "wording_source", "wording_id", "instrument_version")


class NewResults:
    def __init__(self, clinic: Clinic, instrument: Instrument) -> None:
        key, zone = instrument.key, clinic.zone
        self._languages = languages_of_imports(clinic, key)
        # The patients' own, taken for rows that name no language.
        self.assumed_languages: set[str] = set()
        # A translation that the clinic added carries its own MDC, which its results must use.
        wordings = clinic.wordings.filter(instrument=key, is_active=True)
        self._with_own_mdc = {w.language: w for w in wordings if w.mdc and w.fits(instrument)}
        completed = Administration.State.COMPLETED.value
        example = Administration(clinic=clinic, instrument=key, state=completed)
        self._result = stand_in(example, wording=None, measurement=property(self._measurement))
        self._measurements: dict[tuple[object, ...], Measurement] = {}
        self._midnight = lru_cache(maxsize=2048)(lambda day: datetime.combine(day, time(), zone))
        self._by_sum = SumScores(instrument)
        self._episode = stand_in(Episode(clinic=clinic))
        schedule = clinic.default_schedules.filter(instrument=key).first() or instrument.schedule
        self._plan = stand_in(
            Plan(
                clinic=clinic,
                instrument=key,
                instrument_version=instrument.version,
                weeks=list(schedule.weeks),
                then_every=schedule.then_every,
            ),
            clinic=clinic,
        )

    def make(self, row: Result, patient: Patient, instrument: Instrument) -> Administration:
        """Scored by `instrument`, which is the version that its plan follows."""
        language = row.language
        if not language:
            language = patient.language if patient.language in self._languages else "en"
            self.assumed_languages.add(language)
        result = self._result(
            instrument_version=instrument.version,
            wording_source=row.wording,
            language=language,
            mode=row.mode,
            date=row.day,
            completed_at=row.at or self._midnight(row.day),
            answers=row.answers,
            answered_by=row.answered_by,
        )
        if row.wording != "built-in" and (wording := self._with_own_mdc.get(language)):
            result.wording, result.wording_id = wording, wording.pk
            result.wording_source = wording.source
        if row.total:
            result.is_total, result.total_source = True, row.total_source or _NO_SOURCE
            result.total_value, result.total_unit = row.total.value, row.total.unit
        if score := self._by_sum.of(row.answers):
            result.score, result.answered = score.value, score.answered
        else:
            apply_score(result)
        return result

    def episode(self, patient: Patient, **values: object) -> Episode:
        return self._episode(patient=patient, patient_id=patient.id, **values)

    def plan_for(self, episode: Episode, history: History) -> Plan:
        """It still needs `progress.recompute`."""
        return self._plan(
            episode=episode,
            episode_id=episode.id,
            restarts=restarts_of(episode),
            visits=visits_of(episode, history.visits),
        )

    def _measurement(self, result: Any) -> Measurement:
        """The model's own, made once for all the results that are alike."""
        key = _measured_by(result)
        if key not in self._measurements:
            if len(self._measurements) > _MOST_REMEMBERED:
                self._measurements.clear()
            self._measurements[key] = vars(Administration)["measurement"].fget(result)
        return self._measurements[key]
