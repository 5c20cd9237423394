"""Reads what a device posts from a patient's form."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from questionnaires.instruments import Answer, Instrument, plain
from questionnaires.models import Administration

from . import form_tickets, limits
from .form_tickets import Ticket


class Action(StrEnum):
    SAVE = "save"
    SEND = "send"
    SEND_WITH_BLANKS = "send_with_blanks"
    DECLINE = "decline"
    DECLINE_ALL = "decline_all"
    LEAVE = "leave"
    NOT_ME = "not_me"
    # Posted as `restart=pl`, with the language to start again in.
    RESTART = "restart"


@dataclass(frozen=True)
class Change:
    index: int
    points: Answer | None
    # When it was given. None from a page without JavaScript, whose answers are given now.
    stamp: int | None


def is_from_a_form(data: Mapping[str, Any]) -> bool:
    """Whether a page's post carries answers or a way out. Naming activities carries neither."""
    return "ticket" in data and ("action" in data or "naming" not in data)


def action_in(data: Mapping[str, Any]) -> Action:
    if Action.RESTART in data:
        return Action.RESTART
    try:
        return Action(data.get("action", Action.SEND))
    except ValueError:
        return Action.SAVE


def changes_in(data: Mapping[str, Any], instrument: Instrument) -> tuple[list[Change], list[int]]:
    """The answers `q1`…`qN` with their stamps `t1`…`tN`, and the items whose value is no answer."""
    changes, faulty = [], []
    for number in range(1, len(instrument.items) + 1):
        if (value := data.get(f"q{number}")) is None:
            continue
        allowed = {"": None} | {plain(answer): answer for answer in instrument.answers_of(number)}
        if value in allowed:
            changes.append(Change(number - 1, allowed[value], _stamp_in(data, f"t{number}")))
        else:
            faulty.append(number)
    return changes, faulty


def activities_in(data: Mapping[str, Any], instrument: Instrument) -> list[str]:
    """What is typed so far in `activity1`…`activityN`, or nothing if this post does not say."""
    if not (instrument.patient_names_items and "activity1" in data):
        return []
    typed = (data.get(f"activity{number}", "") for number in range(1, len(instrument.items) + 1))
    # PostgreSQL cannot store a NUL.
    return [text.replace("\0", "")[: limits.ACTIVITY_LENGTH] for text in typed]


def answered_by_in(data: Mapping[str, Any]) -> str:
    """Who the patient says is answering, or blank if this post does not say."""
    who: str = data.get("answered_by", "")
    return who if who and who in Administration.AnsweredBy.values else ""


def acted_at(data: Mapping[str, Any], ticket: Ticket) -> datetime:
    """When the patient did this, which on a dropped connection is long before it arrives."""
    now, stamp = form_tickets.stamp_now(), _stamp_in(data, "at")
    return form_tickets.moment_of(now if stamp is None else min(max(stamp, ticket.shown), now))


def _stamp_in(data: Mapping[str, Any], name: str) -> int | None:
    text = data.get(name, "")
    return int(text) if re.fullmatch(r"[0-9]{1,15}", text) else None
