"""Writes the audit log."""

from typing import Literal

from clinic.database import plain_sql
from clinic.models import Addressable, AuditEvent, Clinic, Membership

# A member of staff, or the kind of caller that has no sign-in.
Actor = Membership | Literal["patient", "command", "api", "system"]
_COLUMNS = [field.attname for field in AuditEvent._meta.concrete_fields if not field.primary_key]
_INSERT = (
    f'INSERT INTO "{AuditEvent._meta.db_table}" ({", ".join(_COLUMNS)}) '
    f"VALUES ({', '.join(['%s'] * len(_COLUMNS))})"
)


def record(
    clinic: Clinic,
    actor: Actor,
    action: str,
    subject: Addressable | None = None,
    *,
    patient: Addressable | None = None,
    detail: str = "",
) -> None:
    """Log `action`, named noun.verb. `detail` must hold nothing about a patient."""
    made = event(clinic, actor, action, subject, patient=patient, detail=detail)
    plain_sql.execute(_INSERT, *(getattr(made, column) for column in _COLUMNS))


def event(
    clinic: Clinic,
    actor: Actor,
    action: str,
    subject: Addressable | None = None,
    *,
    patient: Addressable | None = None,
    detail: str = "",
) -> AuditEvent:
    """What `record` would log, unsaved, for a bulk writer."""
    return AuditEvent(
        clinic=clinic,
        actor=member_of(actor),
        source=actor if isinstance(actor, str) else "staff",
        action=action,
        subject_type=(subject._meta.model_name or "") if subject else "",
        subject_uid=subject.uid if subject else None,
        patient_uid=patient.uid if patient else None,
        detail=detail[:200],
    )


def member_of(actor: Actor) -> Membership | None:
    return None if isinstance(actor, str) else actor
