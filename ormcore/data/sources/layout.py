"""Where the table is in a CSV file as people save it: below a title, and above a total."""

import codecs
import csv
import io
import re
import shutil
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, islice, product, zip_longest
from math import isclose, nan
from pathlib import Path

from ormcore.decoding import decode, skim
from ormcore.errors import InputError

MAX_COLUMNS = 1000

_DELIMITERS = "\t;|,"
ONE_COLUMN = "\x1f"
_HEAD_BYTES, _TAIL_BYTES = 2**18, 2**13
_SAMPLE_ROWS = 1000
_MOST_ABOVE = 20
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|totaal)\W*", re.IGNORECASE)
SUBTOTAL = (
    r"(?i)[\s|]*(?:[^|]* )?(?:(?:sub-?)?totals?|(?:zwischen|gesamt)?summe|ergebnis|(?:sub)?totaal)"
    r"(?:[ :][^|]*)?\|[-\s|(.,$€£]*\d[-\d\s|().,$€£%]*"
)
"""A row's cells, joined by bars: a label such as "Kent Total", and then only numbers."""

_SURELY_TOTAL = re.compile(
    r"(?i).*(sub-?tota|(zwischen|gesamt)summe)|\s*(grand )?(totals?|summe)(\W*$|:| of | for )"
)

Cells = list[str]


@dataclass(frozen=True)
class Layout:
    """How a CSV file is written, as its first and last rows show."""

    delimiter: str
    quote: str  # empty for one column of lines whose quotes are not those of CSV
    needs_copy: bool  # DuckDB reads only UTF-8 with one kind of line end
    rows: list[Cells]  # the first ones, empty ones too
    header: int  # its place among them
    titles: Cells  # the names of the columns, which may stand in two rows
    above: list[Cells]  # the rows before those
    always_filled: list[int]  # if there are subtotals: columns of which each leaves some empty
    footers: list[Cells]  # totals, remarks and units: rows below the header that are no data
    quotes_all: bool  # then "" is no empty text, but a missing value
    is_padded: bool  # whether spaces stand around the delimiters

    @property
    def width(self) -> int:
        return max(map(len, self.rows[self.header :]))


def layout_of(path: Path, file: str, delimiter: str | None = None) -> Layout:
    """Raises `InputError` for a file that is empty or no text."""
    with path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        size = stream.seek(0, io.SEEK_END)
        stream.seek(max(size - _TAIL_BYTES, 0) // 2 * 2)
        tail = stream.read()
    mark = head[:2] if head[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else b""
    if size > len(head):  # it may end within a character
        head = head[
            : max(head.rfind(b"\n"), head.rfind(b"\r")) // (2 if mark else 1) * (2 if mark else 1)
        ]
    text = decode(head, file)
    if not text.strip():
        raise InputError(file, "it is empty.")
    csv.field_size_limit(max(csv.field_size_limit(), _HEAD_BYTES))
    stated = re.match(r'"?sep=(.)"?\n', text)
    delimiter = delimiter or (stated[1] if stated else _delimiter(text))
    quote = '"' * (delimiter != ONE_COLUMN or _is_quoted_well(text))
    marks = _marks_in(path)
    if quote and marks['"'] % 2:
        _refuse_open_quote(path, file, delimiter, "utf-16" if mark else "utf-8-sig")
    is_mixed = bool(marks["\r"] and marks["\n"]) and not marks["\r"] == marks["\n"] == marks["\r\n"]
    rows = _rows(text, delimiter) if quote else [[line] for line in text.split("\n")]
    rows = [[] for _ in range(bool(stated))] + rows[bool(stated) :]
    header = _header(rows)
    if not filled(rows[header]):
        raise InputError(file, "it is empty.")
    if max(map(len, rows)) > MAX_COLUMNS:
        raise InputError(file, f"it has more than {MAX_COLUMNS:,} columns, which is the limit.")
    first, header, titles = _stacked(rows, header)
    is_whole = size <= _TAIL_BYTES and len(rows) < _SAMPLE_ROWS
    last = "\n".join(skim(mark + tail).split("\n")[1:][-_MOST_ABOVE:])
    footers = _footers(rows[header + 1 :] if is_whole else _rows(last, delimiter), titles)
    body = [row for row in rows[header + 1 :] if filled(row) and row not in footers]
    if size <= _HEAD_BYTES and len(rows) < _SAMPLE_ROWS:
        footers += _bare_total(body)
    footers += _units(rows[header + 1 :])
    ending = [] if is_whole else _rows(last, delimiter)[-3:]
    body = [row for row in body if row not in footers]
    always_filled = _beside_subtotals(body, [row for row in ending if row not in body + footers])
    names = filled(rows[header])
    quotes_all = all(f'"{name}"' in text for name in names[:3] if '"' not in name)
    is_padded = any(name != name.strip() for name in names)
    return Layout(
        delimiter, quote, bool(mark) or is_mixed, rows, header, titles, rows[:first],
        always_filled, footers, quotes_all, is_padded,
    )  # fmt: skip


def plain_copy(path: Path, copy: Path) -> Path:
    """Writes a file again as UTF-8 with one kind of line end."""
    with path.open("rb") as raw:
        is_utf16 = raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    with (
        path.open(encoding="utf-16" if is_utf16 else "utf-8", errors="surrogateescape") as source,
        copy.open("w", encoding="utf-8", errors="surrogateescape", newline="") as target,
    ):
        try:
            shutil.copyfileobj(source, target)
        except UnicodeError:
            raise InputError(str(path), "it is not valid UTF-16. Save it as UTF-8.") from None
    return copy


def _marks_in(path: Path) -> Counter[str]:
    """How many quotes and line ends a file has."""
    marks = Counter[str]()
    with path.open("rb") as raw:
        while block := raw.read(2**20) + raw.readline(2**20):
            for mark in (b'"', b"\r", b"\n", b"\r\n"):
                marks[mark.decode()] += block.count(mark) if mark[:1] in block else 0
    return marks


def _units(rows: list[Cells]) -> list[Cells]:
    """The first of some rows, if all that it has is a short word over each of some numbers."""
    first, *others = [row for row in rows[:50] if filled(row)] or [[]]

    def is_unit(at: int, cell: str) -> bool:
        below = [text for row in others for text in filled(row[at : at + 1])]
        is_word = len(cell) <= 12 and not re.search(r"\d", cell)
        return is_word and len(below) > 1 and all(map(_is_value, below))

    is_units = all(is_unit(at, cell) for at, cell in enumerate(first) if cell.strip())
    return [first] if len(first) > 1 and is_units and not first[0].strip() else []


def filled(row: Cells) -> Cells:
    return [cell for cell in row if cell.strip()]


def _is_quoted_well(text: str) -> bool:
    try:
        list(islice(csv.reader(io.StringIO(text), delimiter=ONE_COLUMN, strict=True), _SAMPLE_ROWS))
    except csv.Error:
        return False
    return True


def _refuse_open_quote(path: Path, file: str, delimiter: str, encoding: str) -> None:
    """DuckDB would take the rest of the file for one cell, without a word."""
    with path.open(encoding=encoding, errors="replace", newline="") as stream:
        reader, line = csv.reader(stream, delimiter=delimiter, strict=True), 0
        try:
            for _ in reader:
                line = reader.line_num
        except csv.Error:
            raise InputError(file, "a quote is not closed.", f"line {line + 1}") from None


def _rows(text: str, delimiter: str) -> list[Cells]:
    return list(islice(csv.reader(io.StringIO(text), delimiter=delimiter), _SAMPLE_ROWS))


def _delimiter(text: str) -> str:
    """The one that gives most rows the same number of cells, and a row of names above them."""

    def agreement(delimiter: str) -> float:
        rows = [row for row in _rows(text, delimiter)[:200] if filled(row)]
        widths = Counter(map(len, rows))
        if max(widths, default=0) < 2:
            return 0
        header = rows[_header(rows)]
        fitting = sum(1 < len(row) <= len(header) for row in rows) + widths[len(header)]
        is_named = len(header) > 1 and not all(map(_is_value, filled(header)))
        if delimiter == "," and len(rows[0]) == 1 and _is_value(header[-1]):
            return 0  # one column of numbers with decimal commas
        return fitting / len(rows) * (1 if is_named else 0.5) * (len(header) > 1)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) >= 0.8 else ONE_COLUMN


def _is_value(cell: str) -> bool:
    return bool(re.fullmatch(r"[\W\d]*\d[\W\d]*", cell))


def _header(rows: list[Cells]) -> int:
    """The place of the first row that fills most columns, unless an empty row sets it apart."""
    counts = [len(filled(row)) for row in rows]
    used = sorted(filter(None, counts))
    if not used:
        return 0
    usual = used[len(used) // 2]
    wide = [at for at, n in enumerate(counts[:_MOST_ABOVE]) if n > usual / 2 and n >= min(usual, 2)]
    for at in wide:
        is_apart = counts[at + 1 : at + 2] == [0] and any(later > at for later in wide)
        is_narrower = counts[at] < max(counts[at : at + 4]) or usual == 1
        below = next((rows[later] for later in wide if later > at), [])
        heads_more = len(filled(below)) > counts[at] and not any(map(_is_value, below))
        has_value = any(map(_is_value, rows[at]))
        if not ((is_apart and is_narrower and usual > 1) or (heads_more and has_value)):
            return at
    return wide[0] if wide else counts.index(next(filter(None, counts)))


def _stacked(rows: list[Cells], header: int) -> tuple[int, int, Cells]:
    """The first and the last row of a header, and its names: Customer above No is Customer No."""
    for at in (at for at in (header, header - 1) if 0 <= at < len(rows) - 2):
        pairs = [(a.strip(), b.strip()) for a, b in zip_longest(*rows[at : at + 2], fillvalue="")]
        top, low = [a for a, _ in pairs], [b * (a != b) for a, b in pairs]
        if any(_is_value(cell) or cell.endswith(":") for cell in top + low):
            continue
        groups = [next(filter(None, top[n::-1]), "") for n in range(len(top))]
        names = [f"{g} {b}".strip() if b else a for g, a, b in zip(groups, top, low, strict=True)]
        # A merged cell has its text in its first column, and a name of its own below each.
        spread = {n for n, group in enumerate(groups) if group and low[n] and not top[n]}
        merged = spread | {n - 1 for n in spread}
        alone = [n for n, name in enumerate(top) if name and n not in merged]
        if not spread or not all(low[n] for n in merged) or len(filled(top)) < 2:
            continue
        below = [[*row, *[""] * len(top)] for row in rows[at + 2 : at + 50] if filled(row)]
        is_tall = bool(alone) and all(not low[n] and any(r[n] for r in below) for n in alone)
        if at == header:
            is_stacked = is_tall or any(
                all(_is_value(row[n]) for row in below) for n in merged if below[1:]
            )
        else:  # a title above a header adds nothing, unless it tells equal names apart
            is_stacked = is_tall or len(set(filled(low))) < len(set(filled(names)))
        if is_stacked:
            return at, at + 1, names
    return header, header, rows[header]


def _beside_subtotals(body: list[Cells], ending: list[Cells]) -> list[int]:
    """The columns that all rows fill but those that sum up others; none without such rows."""
    labelled = [row for row in body + ending if re.fullmatch(SUBTOTAL, "|".join(row))]
    others = [row for row in body + ending if row not in labelled and filled(row)[1:]]
    # Total Wine is a shop, unless it adds up. The rows before a long file's last ones are unknown.
    is_summed = any(
        row in ending or _SURELY_TOTAL.match(filled(row)[0]) or _adds_up(body, body.index(row))
        for row in labelled
    )
    if not is_summed or len(others) < 2:
        return []
    always = [at for at in range(len(others[0])) if all(filled(r[at : at + 1]) for r in others)]
    return always * any(not filled(row[at : at + 1]) for row in labelled for at in always)


def _adds_up(body: list[Cells], place: int) -> bool:
    """Whether a row has the sum of the rows just above it, in some column."""
    for at, mark in product(range(len(body[place])), ".,"):
        total = _amount(body[place][at], mark)
        above = (
            _amount(cell, mark) for row in body[:place][::-1] for cell in filled(row[at : at + 1])
        )
        if total and any(isclose(part, total, abs_tol=0.005) for part in accumulate(above)):
            return True
    return False


def _amount(cell: str, mark: str) -> float:
    """The number in a cell with this decimal mark; NaN, which equals nothing, if it has none."""
    try:
        return float(re.sub(rf"[^-\w{mark}]", "", cell).replace(",", "."))
    except ValueError:
        return nan


def _bare_total(body: list[Cells]) -> list[Cells]:
    """The last row, if all that it has is the sums of some columns."""

    def is_sum(at: int, mark: str) -> bool:
        cells = (cell for row in body for cell in filled(row[at : at + 1]))
        *parts, total = (_amount(cell, mark) for cell in cells)
        return sum(map(bool, parts)) > 2 and isclose(sum(parts), total, abs_tol=0.005)

    if not body or body[-1][0].strip():
        return []
    places = (at for at, cell in enumerate(body[-1]) if cell.strip())
    return body[-1:] * all(is_sum(at, ".") or is_sum(at, ",") for at in places)


def _footers(rows: list[Cells], header: Cells) -> list[Cells]:
    """A last row of totals, and remarks in one cell that an empty row sets apart."""
    width, found = len(filled(header)), list[Cells]()
    remarks: list[Cells] = []
    for row in reversed(rows if width > 1 else []):
        cells = filled(row)
        if not cells:
            found, remarks = found + remarks, []
        elif _TOTAL.fullmatch(cells[0].strip()) and all(map(_is_value, cells[1:])):
            return [*found, *remarks, row]
        elif cells == ["```"]:
            found.append(row)
        elif len(cells) == 1 and " " in cells[0].strip():
            remarks.append(row)
        else:
            return found
    return []
