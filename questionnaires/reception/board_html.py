"""The HTML of the board's waiting patients and tablets.

It is made here because a template's loop took half of the page's time with 200 of each.
Keys, tones and addresses are our own. All that is read by a person is escaped.
"""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from questionnaires.kiosk.models import Tablet

if TYPE_CHECKING:
    from .board import Row


def waiting(rows: Iterable["Row"], ready: Sequence[Tablet]) -> SafeString:
    return mark_safe("\n".join(_row(row, ready) for row in rows))


def tablets(listed: Iterable[Tablet]) -> SafeString:
    return mark_safe(
        "\n".join(f"<li><span>{escape(each.name)}</span>{state_of(each)}</li>" for each in listed)
    )


def state_of(tablet: Tablet) -> SafeString:
    if not tablet.key_hash:
        return _badge("none", _("Not paired"))
    if not tablet.is_online:
        return _badge("warning", _("Offline"))
    if tablet.is_in_use:
        return _badge("busy", _("Online, in use"))
    return _badge("good", _("Online, free"))


def _badge(tone: str, words: str) -> SafeString:
    return mark_safe(f'<span class="status status-{tone}">{escape(words)}</span>')


def _row(row: "Row", ready: Sequence[Tablet]) -> str:
    key, address, status = row.key, row.address, row.status
    since = row.time if row.invitation.is_check_in else _("by personal link")
    twins = progress = ""
    if row.same_birthday:
        warning = _("Same birthday as %(names)s") % {"names": ", ".join(row.same_birthday)}
        twins = f' <span class="same-birthday">{escape(warning)}</span>'
    if row.progress:
        progress = (
            f'<progress max="{row.progress.total}" value="{row.progress.answered}" '
            f'aria-labelledby="progress-{key}"></progress> '
            f'<span class="muted" id="progress-{key}">{escape(row.progress_words)}</span>'
        )
    return (
        f'<li data-row="{key}"><div><a href="{address}" id="open-{key}">'
        f"<strong>{escape(row.invitation.patient.name)}</strong></a> "
        f'<span class="muted">{escape(row.forms)} · {escape(since)}</span>{twins}</div> '
        f"<div>{_badge(status.tone, status.word)} "
        f'<span class="muted">{escape(status.detail)}</span></div> <div>{progress}</div> '
        f'<div class="actions">{_buttons(row, address, ready)}</div></li>'
    )


def _buttons(row: "Row", address: str, ready: Sequence[Tablet]) -> str:
    start = f'<button type="submit" form="act" formaction="{address}"'
    if row.invitation.is_locked:
        return (
            f'{start} class="btn btn-sm btn-primary" id="release-{row.key}" name="release">'
            f"{escape(_('Release'))}</button>"
        )
    return " ".join(
        f'{start} class="btn btn-sm btn-outline-primary" id="send-{row.key}-{tablet.uid}" '
        f'name="tablet" value="{tablet.uid}">'
        f"{escape(_('Send to %(tablet)s') % {'tablet': tablet})}</button>"
        for tablet in (ready[:2] if row.status.wants_tablet else ())
    )
