"""Taking a written date apart, without yet deciding whether the day or the month is first."""

import re
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from clinic.tables.cells import unaccented

_MONTHS = (
    "january styczen stycznia ocak i",
    "february luty lutego subat ii",
    "march marzec marca mart iii",
    "april kwiecien kwietnia nisan iv",
    "may maj maja mayis v",
    "june czerwiec czerwca haziran vi",
    "july lipiec lipca temmuz vii",
    "august sierpien sierpnia agustos viii",
    "september wrzesien wrzesnia eylul ix",
    "october pazdziernik pazdziernika ekim x",
    "november listopad listopada kasim xi",
    "december grudzien grudnia aralik xii",
)
_WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "poniedzialek wtorek sroda czwartek piatek sobota niedziela "
    "pazartesi sali carsamba persembe cuma cumartesi pazar"
)


def _with_abbreviations(names: str) -> set[str]:
    return {name[:end] for name in names.split() for end in range(3, 13)}


_MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTHS, 1) for name in _with_abbreviations(names)
}
_FILLERS = _with_abbreviations(_WEEKDAYS) | {"st", "nd", "rd", "th", "of", "the", "at", "r", "roku"}
# Hours from UTC. None for an abbreviation that several zones share: the time stands as written.
_ZONES: dict[str, float | None] = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"msk": 3, "trt": 3, "sast": 2, "sgt": 8, "hkt": 8, "jst": 9, "kst": 9, "awst": 8},
    **{"acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13, "hst": -10},
    **{"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8},
    **{"bst": 1, "adt": -3, "nst": -3.5, "ndt": -2.5},
    **dict.fromkeys(("ist", "cst", "cdt", "ast", "gst")),
}
_TIME = re.compile(
    r"(?:(?<=\d)[t:]|[ ,]+)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?P<part>[.,]\d+)?)?"
    rf" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>{'|'.join(_ZONES)})?"
    r" ?(?:(?P<sign>[+−-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)?(?: \([a-z ]+\))?$"
)
# How programs write. A column of such times has few repeats, so remembering them is no help.
_ISO = re.compile(r"\d{4}-\d\d-\d\d([ T]([01]\d|2[0-3]):\d\d(:\d\d)?)?", re.ASCII)
# Five digits cover 1927 to 2173. Four could as well be a year alone, so they are refused.
_EXCEL_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_EXCEL_EPOCH = datetime(1899, 12, 30, tzinfo=UTC)


class Spelling(NamedTuple):
    year: str
    # The day and then the month when `certain`; otherwise the two as they were written.
    first: int
    second: int
    certain: bool
    clock: time | None = None


@lru_cache(maxsize=4096)
def take_apart(text: str) -> Spelling | None:
    if len(text) > 80:
        return None
    if _ISO.fullmatch(text):
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            clock = moment.time() if text[10:] else None
            return Spelling(text[:4], moment.day, moment.month, True, clock)
    return _in_any_spelling(text)


def _in_any_spelling(text: str) -> Spelling | None:
    plain = text.lower() if text.isascii() else unaccented(text)
    if _EXCEL_SERIAL.fullmatch(plain):
        seconds = round(float(plain.replace(",", ".")) * 86400)
        moment = _EXCEL_EPOCH + timedelta(seconds=seconds)
        return Spelling(str(moment.year), moment.day, moment.month, True, moment.time())
    clock = None
    if match := _TIME.search(plain):
        plain = plain[: match.start()]
        try:
            clock = _clock(match)
        except ValueError:
            return None
    spelling = _day(plain)
    return spelling._replace(clock=clock) if spelling else None


def _clock(match: re.Match[str]) -> time:
    hour = int(match["hour"])
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] == "p" else 0)
    hours = _ZONES.get(match["zone"])
    if match["sign"]:
        hours = int(match["hours"]) + int(match["minutes"] or 0) / 60
        hours = hours if match["sign"] == "+" else -hours
    zone = None if hours is None else timezone(timedelta(hours=hours))
    microsecond = int((match["part"] or ".")[1:7].ljust(6, "0"))
    return time(hour, int(match["minute"]), int(match["second"] or 0), microsecond, zone)


def _day(plain: str) -> Spelling | None:
    if re.search(r"[^a-z0-9 ,./\\'’_–-]", plain):
        return None
    numbers = re.findall(r"\d+", plain)
    words = re.findall(r"[a-z]+", plain)
    months = [word for word in words if word not in _FILLERS]
    # "Paz" is short for October in Polish and for Sunday in Turkish.
    if not months and len(numbers) == 2:
        months = [word for word in words if word in _MONTH_NUMBERS]
    if not months:
        return _in_digits(numbers)
    if len(months) > 1 or months[0] not in _MONTH_NUMBERS or len(numbers) != 2:
        return None
    year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    return Spelling(year, int(day), _MONTH_NUMBERS[months[0]], True)


def _in_digits(numbers: list[str]) -> Spelling | None:
    if len(numbers) == 1 and len(digits := numbers[0]) == 8:
        # No month is 19 or 20, so these two places tell 24031958 from 19580324.
        year_last = digits[4:6] in ("19", "20")
        cuts = (2, 4) if year_last else (4, 6)
        numbers = [digits[: cuts[0]], digits[cuts[0] : cuts[1]], digits[cuts[1] :]]
    if len(numbers) != 3 or len(numbers[1]) > 2:
        return None
    start, middle, end = numbers
    if len(start) == 4 and len(end) <= 2:
        return Spelling(start, int(end), int(middle), True)
    if len(start) <= 2 and len(end) in (2, 4):
        return Spelling(end, int(start), int(middle), False)
    return None
