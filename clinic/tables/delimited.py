"""CSV and its relatives."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TextIO

from clinic.tables import limits
from clinic.tables.cells import tidy
from clinic.tables.encodings import first_undecodable_line
from clinic.tables.errors import TableError
from clinic.tables.formulas import unguarded
from clinic.tables.sheet import Lines, Sheet

# On a tie the earlier wins: a comma is the likeliest to be part of a value.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'\ufeff?"?sep=(.)"?[\s,;]*', re.IGNORECASE)
# Excel's hint at the separator, and the fence around a table copied from a chat or a wiki.
_NOT_A_ROW = re.compile(rf"{_DECLARED.pattern}|```\w*\s*", re.IGNORECASE)


def text_sheet(path: Path, encoding: str, recognise: Callable[[str], object] | None) -> Sheet:
    if line := first_undecodable_line(path, encoding):
        raise TableError(
            f"Line {line} is not valid {encoding} text. "
            "Name the file's real encoding, or save it again as CSV UTF-8."
        )
    line_ends = 0
    with path.open(encoding=encoding) as file:
        declared = _DECLARED.fullmatch(file.readline(100))
        file.seek(0)
        while block := file.read(limits.MEGABYTE // 4):
            if "\0" in block.rstrip("\0"):
                line = line_ends + block.partition("\0")[0].count("\n") + 1
                raise TableError(
                    f"The file is not a table, or is damaged: line {line} holds a null byte. "
                    "Save it as CSV, XLSX, XLS or ODS."
                )
            line_ends += block.count("\n")
    if line_ends > limits.LINES:
        raise TableError(
            f"The file has more than the limit of {limits.LINES:,} lines, and may hold at most "
            f"{limits.ROWS:,} rows. Split it into smaller files."
        )
    separator = declared[1] if declared else _choose_separator(path, encoding, recognise)
    lines = partial(_lines, path, encoding, separator)
    if line_ends > limits.ROWS:
        _check_row_count(path, encoding, separator)
    return Sheet(lines, is_text=True)


def _check_row_count(path: Path, encoding: str, separator: str) -> None:
    """Refuse before any real work. A row may span lines, so line ends alone prove nothing."""
    with path.open(encoding=encoding, newline="") as file, suppress(csv.Error):
        rows = filter(any, csv.reader(file, delimiter=separator))
        if next(islice(rows, limits.ROWS + 1, None), None):
            raise limits.too_many_rows()


def _choose_separator(path: Path, encoding: str, recognise: Callable[[str], object] | None) -> str:
    def merit(separator: str) -> tuple[int, int, int]:
        rows: list[list[str]] = []
        with suppress(TableError):
            for _, cells in islice(_lines(path, encoding, separator), limits.HEADER_SEARCH_ROWS):
                rows.append(cells)
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        if not widths or (separator == " " and max(widths.values()) < len(rows)):
            return 0, 0, 0
        known = max(sum(bool(recognise(c)) for c in cells) for cells in rows) if recognise else 0
        return known, widths.total(), max(widths.values())

    best = max(_SEPARATORS, key=merit)
    return best if any(merit(best)) else max(",: ", key=merit)


def _lines(path: Path, encoding: str, separator: str) -> Lines:
    with path.open(encoding=encoding, newline="") as file:
        source: list[str] = []
        reader = csv.reader(_physical(file, source), delimiter=separator, skipinitialspace=True)
        line = 1
        try:
            for cells in reader:
                if len(source) > 1:
                    _check_quotes(source, separator)
                if len(cells) > limits.COLUMNS:
                    raise limits.too_many_columns(line)
                cells = _cleaned(cells, "".join(source))
                if any(cells) and not _NOT_A_ROW.fullmatch(source[0]):
                    yield line, cells
                line = reader.line_num + 1
                source.clear()
        except csv.Error:
            raise TableError(
                f'Line {line} opens a quotation mark (") that is not closed, '
                "or holds a cell that is far too long."
            ) from None


def _physical(file: TextIO, source: list[str]) -> Iterator[str]:
    """The file's lines, each also kept in `source` until its row has been read."""
    while text := file.readline(limits.LINE_CHARACTERS):
        if len(text) == limits.LINE_CHARACTERS:
            raise TableError("The file is not a table: it has a line of over a million characters.")
        # Joined files carry byte-order marks inside; old Windows programs end with Ctrl-Z.
        source.append(text.lstrip("\ufeff").rstrip("\x1a\0"))
        yield source[-1]
    # One more line, so that a quote left open on the last one also spans lines.
    source.append("\n")
    yield "\n"


def _check_quotes(source: list[str], separator: str) -> None:
    """A stray quote swallows the rows after it, so a row that spans lines must be well formed."""
    strict = (re.sub(r'" +', '"', text) for text in source)
    list(csv.reader(strict, delimiter=separator, skipinitialspace=True, strict=True))


def _cleaned(cells: list[str], source: str) -> list[str]:
    cells = list(map(str.strip if source.isascii() else tidy, cells))
    if "'" in source or '="' in source:
        return [unguarded(c).strip() if c.startswith(("'", "=")) else c for c in cells]
    return cells
