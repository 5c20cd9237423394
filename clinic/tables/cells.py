"""What the text of one cell means: nothing, a number, or a name to compare."""

import math
import re
import unicodedata
from functools import lru_cache

from clinic.tables.errors import TableError, quoted

# "None" is absent on purpose: as an answer it can mean "no difficulty".
MISSING_MARKS = frozenset(
    {"", ".", "-", "--", "---", "–", "—", "?", "na", "n/a", "n.a.", "n.a", "nan", "null", "\\n"}
    | {"<na>", "#n/a", "#null!", "missing", "blank", "(blank)", "unk", "unknown", "nask", "asku"}
    | {"not answered", "no answer", "not applicable", "skipped"}
    | {"brak", "brak danych", "b/d", "b.d.", "nd", "n/d", "#n/d", "#n/d!", "#yok", "boş"}
)

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad\u202a\u202c"))
_SPACES = dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " ")
_TIDY = _INVISIBLE | _SPACES
_UNACCENTED = str.maketrans({"ł": "l", "ı": "i", "ø": "o", "đ": "d"})

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?", re.ASCII | re.IGNORECASE)
_GROUPED = re.compile(r"([+-]?\d{1,3}([ ,.'’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_FRACTION = re.compile(r"([+-]?)(?:(\d{1,9}) +)?(\d{1,9})/([1-9]\d{0,8})", re.ASCII)
_PLAIN = str.maketrans({"½": " 1/2", "¼": " 1/4", "¾": " 3/4", "⁄": "/", "−": "-"})
_PLAIN |= str.maketrans(dict(zip("０１２３４５６７８９．，－＋", "0123456789.,-+", strict=True)))


def tidy(text: str) -> str:
    """Drop what nobody can see, and spell each accented letter one way."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_TIDY))
    return text.strip()


def is_missing(text: str) -> bool:
    return text.lower() in MISSING_MARKS


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_UNACCENTED))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def name_key(text: str) -> str:
    """Letters and digits alone, so that "Record No." and "record_no" compare equal."""
    return "".join(filter(str.isalnum, unaccented(text)))


def parse_number(text: str) -> float | None:
    """The cell's number, or None for a missing mark. A lone comma or point is a decimal mark."""
    if is_missing(text):
        return None
    plain = text.translate(_PLAIN).strip()
    number = math.nan
    if _DECIMAL.fullmatch(plain):
        number = float(plain.replace(",", "."))
    elif match := _GROUPED.fullmatch(plain):
        number = float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
    elif match := _FRACTION.fullmatch(plain):
        number = int(match[2] or 0) + int(match[3]) / int(match[4])
        number = -number if match[1] == "-" else number
    if not math.isfinite(number):
        raise TableError(f"{quoted(text)} is not a number.")
    return number
