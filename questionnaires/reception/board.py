"""What reception sees of the waiting room: how far each patient is, never what they answered."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from django.utils import timezone
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from clinic.database import plain_sql
from clinic.database.selects import Select
from clinic.models import Clinic
from clinic.page_paths import path_to
from questionnaires.kiosk import limits
from questionnaires.kiosk.models import STEP_FIELDS, Draft, Invitation, Step, Tablet
from questionnaires.models import Administration

from . import board_html

FINISHED_SHOWN = 8
# Today's check-ins, and any personal link that is locked or reached the wrong person.
_AT_THE_DESK = """
    (is_check_in OR is_locked OR interruption = 'wrong_person')
    AND invitation.clinic_id = %s AND expires_at > %s AND NOT is_cancelled"""
_OUTCOMES = f"""
    SELECT invitation.id, patient_id, is_check_in, outcome
    FROM {Invitation._meta.db_table} invitation
    LEFT JOIN {Step._meta.db_table} step ON step.invitation_id = invitation.id
    WHERE {_AT_THE_DESK}"""
_LISTED = Select(
    Invitation,
    "patient",
    only=[f"patient__{name}" for name in ("uid", "given_name", "family_name", "date_of_birth")],
    where="invitation.id IN %s",
)
_BORN_ON = Select(Invitation, "patient", where=f"{_AT_THE_DESK} AND patient.date_of_birth = %s")
_STEPS = Select(
    Step,
    "plan__episode__patient",
    only=(*STEP_FIELDS, "finished_at", "plan__uid", "plan__episode__uid"),
    where="step.invitation_id IN %s ORDER BY step.id",
)
_PAIRED = "clinic_id = %s AND key_hash IS NOT NULL"
_TABLETS = Select(Tablet, where=f"{_PAIRED} ORDER BY name")
_FREE_OR_THEIRS = Select(
    Tablet,
    where=f"""{_PAIRED} AND (
        invitation_id IS NULL OR invitation_id = %s OR touched_at IS NULL OR touched_at <= %s
    ) ORDER BY name""",
)
_PROGRESS = f"""
    SELECT form.plan_id, form.answers, draft.active_at
    FROM {Administration._meta.db_table} form
    JOIN {Draft._meta.db_table} draft ON draft.sitting_id = form.id
    WHERE form.plan_id IN %s AND form.state = 'open'"""


@dataclass(frozen=True)
class Progress:
    answered: int
    total: int
    active_at: datetime


@dataclass(frozen=True)
class Status:
    word: str
    tone: str
    detail: str = ""

    @property
    def wants_tablet(self) -> bool:
        return self.tone in ("none", "warning", "bad")


@dataclass(frozen=True)
class Row:
    invitation: Invitation
    steps: list[Step]
    current: Step | None
    tablet: Tablet | None
    progress: Progress | None
    # The names of others still waiting, whose date of birth would open these forms too.
    same_birthday: list[str] = field(default_factory=list)

    @property
    def forms(self) -> str:
        return ", ".join(map(self.name_of, self.steps))

    def name_of(self, step: Step) -> str:
        """Such as "LEFS", or "LEFS (Knee, left)" when the visit asks it for two problems."""
        plan = step.plan
        if sum(other.plan.instrument == plan.instrument for other in self.steps) > 1:
            return f"{plan.definition.short_name} ({plan.episode.title})"
        return plan.definition.short_name

    @property
    def key(self) -> str:
        return self.invitation.uid.hex

    @property
    def address(self) -> str:
        return path_to("hand_over", self.invitation.uid)

    @property
    def time(self) -> str:
        return f"{timezone.localtime(self.invitation.created_at):%H:%M}"

    @property
    def progress_words(self) -> str:
        assert self.current and self.progress
        return _("%(form)s: %(answered)s of %(total)s") % {
            "form": self.name_of(self.current),
            "answered": self.progress.answered,
            "total": self.progress.total,
        }

    def changes_at(self) -> list[datetime]:
        """When it leaves the board, and when it will be stuck if the patient does nothing more."""
        moments, confirmed_at = [self.invitation.expires_at], self.invitation.confirmed_at
        if self.current and confirmed_at:
            moments.append(self._quiet_since(confirmed_at) + limits.IDLE_WARNING)
        return moments

    @cached_property
    def status(self) -> Status:
        invitation, tablet = self.invitation, self.tablet
        if self.current is None:
            return self._ending()
        if invitation.is_locked:
            return Status(_("Stuck"), "bad", self._on(_("Locked after five wrong dates of birth")))
        if invitation.interruption == Invitation.Interruption.WRONG_PERSON:
            return Status(_("Wrong person"), "bad", self._on(_("Answers discarded")))
        if invitation.interruption == Invitation.Interruption.STOPPED:
            return Status(_("Stopped"), "warning", self._on(_("Left the forms")))
        if tablet and not tablet.is_online:
            return Status(_("Stuck"), "warning", _("%(tablet)s is offline") % {"tablet": tablet})
        if tablet and not tablet.is_confirmed:
            return Status(_("Sent"), "baseline", _("On %(tablet)s") % {"tablet": tablet})
        if invitation.confirmed_at is None:
            return Status(_("Checked in"), "none")
        if self._quiet_since(invitation.confirmed_at) < timezone.now() - limits.IDLE_WARNING:
            return Status(_("Stuck"), "warning", self._on(_("Stopped answering")))
        if invitation.tablet_name and not tablet:
            # They had begun, and the tablet went back to its start before they were let in again.
            return Status(_("Stopped"), "warning", self._on(_("Left the forms")))
        place = _("On %(tablet)s") % {"tablet": tablet} if tablet else ""
        return Status(_("Answering"), "busy", place)

    def _on(self, detail: str) -> str:
        """Adds the tablet that had the forms last, if one did."""
        names = {"detail": detail, "tablet": self.invitation.tablet_name}
        return _("%(detail)s on %(tablet)s") % names if names["tablet"] else detail

    def _quiet_since(self, confirmed_at: datetime) -> datetime:
        earlier = (step.finished_at for step in self.steps)
        answered_at = self.progress.active_at if self.progress else None
        touched_at = self.tablet.touched_at if self.tablet else None
        return max(filter(None, (confirmed_at, answered_at, touched_at, *earlier)))

    def _ending(self) -> Status:
        declined = [step for step in self.steps if step.outcome == Step.Outcome.DECLINED]
        if not self.steps:
            return Status(_("No longer needed"), "none")
        if len(declined) == len(self.steps):
            return Status(_("Declined"), "none")
        names = ", ".join(map(self.name_of, declined))
        return Status(_("Done"), "good", names and _("Declined %(forms)s") % {"forms": names})


@dataclass(frozen=True)
class Board:
    rows: list[Row]
    tablets: list[Tablet]
    # For each patient who has finished a check-in, the outcomes of its forms. `rows` has only the
    # last few of these.
    outcomes: dict[int, set[str]] = field(default_factory=dict)

    @property
    def waiting(self) -> list[Row]:
        return [row for row in self.rows if row.current]

    @property
    def finished(self) -> list[Row]:
        return [row for row in reversed(self.rows) if not row.current][:FINISHED_SHOWN]

    @property
    def free_tablets(self) -> list[Tablet]:
        """Those that are online first. One that is asleep gets its patient when it wakes."""
        free = (tablet for tablet in self.tablets if not tablet.is_in_use)
        return sorted(free, key=lambda tablet: not tablet.is_online)

    @property
    def ready_tablets(self) -> list[Tablet]:
        return [tablet for tablet in self.free_tablets if tablet.is_online]

    def waiting_html(self) -> SafeString:
        return board_html.waiting(self.waiting, self.ready_tablets)

    def tablets_html(self) -> SafeString:
        return board_html.tablets(self.tablets)

    def changes_at(self) -> list[datetime]:
        now = timezone.now()
        return [moment for row in self.rows for moment in row.changes_at() if moment > now]


def board_of(clinic: Clinic, only: Invitation | None = None) -> Board:
    """Five queries, however many are waiting. With `only`, it leaves out others' tablets too."""
    now = timezone.now()
    if only:
        found = _BORN_ON.all(clinic.pk, now, only.patient.date_of_birth)
        tablets = _FREE_OR_THEIRS.all(clinic.pk, only.pk, now - limits.IDLE_LIMIT)
        outcomes: dict[int, set[str]] = {}
    else:
        keys, outcomes = _to_list(clinic, now)
        found, tablets = _LISTED.all(keys), _TABLETS.all(clinic.pk)
    listed = sorted(found, key=lambda invitation: invitation.pk)
    for invitation in listed:
        invitation.patient.clinic = clinic
    held = {tablet.invitation_id: tablet for tablet in tablets if tablet.is_in_use}
    asked = _asked(listed)
    current = {pk: next((s for s in steps if s.is_pending), None) for pk, steps in asked.items()}
    progress = _progress([step.plan_id for step in current.values() if step])
    here = defaultdict(list)
    for each in listed:
        if each.is_check_in and current[each.pk]:
            here[each.patient.date_of_birth].append(each.patient)
    rows = []
    for invitation in listed:
        if only and invitation.pk != only.pk:
            continue
        step, tablet = current[invitation.pk], held.get(invitation.pk)
        if tablet and step is None:
            # Its forms were met in some other way, so it is free, though it has not heard yet.
            tablet.invitation = None
            tablet = None
        so_far = progress.get(step.plan_id) if step else None
        patient = invitation.patient
        twins = [p.name for p in here[patient.date_of_birth] if step and p.pk != patient.pk]
        rows.append(Row(invitation, asked[invitation.pk], step, tablet, so_far, twins))
    return Board(rows, tablets, outcomes)


def _asked(invitations: list[Invitation]) -> dict[int, list[Step]]:
    by_key = {each.pk: each for each in invitations}
    asked: dict[int, list[Step]] = {pk: [] for pk in by_key}
    for step in _STEPS.all(list(by_key)):
        step.invitation = by_key[step.invitation_id]
        if step.outcome or step.is_pending:
            asked[step.invitation_id].append(step)
    return asked


def _to_list(clinic: Clinic, now: datetime) -> tuple[list[int], dict[int, set[str]]]:
    """The invitations with a form unmet and the last few without, and `Board.outcomes`."""
    met: dict[tuple[int, int, bool], set[str]] = defaultdict(set)
    for pk, patient, is_check_in, outcome in plain_sql.raw_rows(_OUTCOMES, clinic.pk, now):
        met[pk, patient, is_check_in].add(outcome)
    ended = sorted(each for each, outcomes in met.items() if all(outcomes))
    listed = met.keys() - ended[:-FINISHED_SHOWN]
    return [each[0] for each in listed], {each[1]: met[each] for each in ended if each[2]}


def _progress(plan_ids: list[int]) -> dict[int, Progress]:
    found = {}
    for plan_id, stored, active_at in plain_sql.raw_rows(_PROGRESS, plan_ids):
        answers = json.loads(stored)
        answered = len(answers) - answers.count(None)
        found[plan_id] = Progress(answered, len(answers), plain_sql.in_utc(active_at))
    return found
