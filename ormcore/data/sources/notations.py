"""The ways in which files write numbers, dates and truth values, as DuckDB's SQL reads them."""

import re
from dataclasses import dataclass

from ormcore.relational.catalog import ColumnType

_MISSING = "'', 'NULL', 'null', '\\N', 'NA', 'N/A', 'n/a', '#N/A', 'NaN', 'None', '-', '–'"
_CURRENCY = "[$€£¥]"
_SPACES = " '’\u00a0\u202f"


@dataclass(frozen=True)
class Notation:
    """One way to write one type of value. In its SQL, {0} stands for the text."""

    type: str  # as PostgreSQL names it
    value: str  # NULL for a text that is not written so
    rival: str = ""  # what tells it from another reading of the same text: a mark or an order

    @property
    def column_type(self) -> ColumnType:
        return ColumnType(self.type, self.type)

    def read(self, text: str) -> str:
        return self.value.replace("{0}", text)

    def fits(self, text: str) -> str:
        """The condition that a text is written so, or stands for a missing value."""
        return f"CASE WHEN {self.read(text)} IS NOT NULL THEN true ELSE {is_missing(text)} END"


def is_missing(text: str) -> str:
    return f"({text} IS NULL OR trim({text}) IN ({_MISSING}))"


def _matching(pattern: str, value: str) -> str:
    escaped = pattern.replace("'", "''")
    return f"CASE WHEN regexp_full_match({{0}}, '\\s*(?:{escaped})\\s*') THEN {value} END"


def _number(mark: str, is_whole: bool) -> Notation:
    """No 0 leads it, and no +, since those are codes and telephone numbers."""
    between = f"[{',' if mark == '.' else '.'}{_SPACES}]"
    whole = rf"(?:0|[1-9]\d{{,17}}|[1-9]\d?\d?(?:(?:{between}\d\d\d?)*{between}\d\d\d))"
    digits = whole.replace("{,", "{0,")
    if not is_whole:
        digits = rf"(?:{digits}(?:[{mark}]\d{{1,18}})?|[{mark}]\d{{1,18}})"
    money = rf"(?:{_CURRENCY}\pZ?)?[-−]?{digits}(?:\pZ?{_CURRENCY})?"
    bare = f"regexp_replace(translate({{0}}, '(−', '--'), '[^-0-9{mark}]', '', 'g')"
    stored = "BIGINT" if is_whole else "DECIMAL(38, 18)"
    value = _matching(
        rf"[-−]?{money}|\({money}\)", f"TRY_CAST(replace({bare}, ',', '.') AS {stored})"
    )
    return Notation("bigint" if is_whole else "numeric", value, mark)


def _moments(shape: str, formats: list[str], rival: str = "") -> list[Notation]:
    def parsed(endings: list[str]) -> str:
        listed = ", ".join(f"'{day}{ending}'" for day in formats for ending in endings)
        return f"try_strptime(trim({{0}}), [{listed}])"

    clocks = ["", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"]
    return [
        Notation("date", _matching(shape, f"CAST({parsed([''])} AS DATE)"), rival),
        Notation("timestamp", _matching(f"(?:{shape})(?: .*)?", parsed(clocks)), rival),
    ]


def _short_date(shape: str, written: str, rival: str = "") -> Notation:
    """A date whose year has two digits, and lies from 1950 to 2049."""
    text = r"regexp_replace(trim({0}), '(\D)([0-4]\d)$', '\120\2')"
    text = rf"regexp_replace({text}, '(\D)([5-9]\d)$', '\119\2')"
    value = f"CAST(try_strptime({text}, '{written}') AS DATE)"
    return Notation("date", _matching(shape, value), rival)


def _round_trip(stored: str) -> str:
    """The value, if the text is just as DuckDB writes it. That is quicker than a pattern."""
    value = f"TRY_CAST({{0}} AS {stored})"
    return f"CASE WHEN CAST({value} AS VARCHAR) = {{0}} THEN {value} END"


_ISO = r"\d{4}-\d\d-\d\d"
_SHORT = r"\d\d?[-/]\d\d?[-/]\d{4}"
_SHORTEST = r"\d\d?/\d\d?/\d\d"
_TRUTHS = " ".join(
    f"WHEN '{yes}' THEN true WHEN '{no}' THEN false"
    for yes, no in (
        ("true", "false"), ("yes", "no"), ("wahr", "falsch"), ("ja", "nein"), ("vrai", "faux"),
        ("oui", "non"),
    )
)  # fmt: skip

PLAIN_INTEGER = Notation("bigint", _round_trip("BIGINT"))
PLAIN_DATE = Notation("date", _matching(_ISO, "TRY_CAST({0} AS DATE)"))
_SINGLE = (  # the narrowest first
    PLAIN_INTEGER,
    Notation(  # as pandas writes whole numbers once one is missing
        "bigint",
        _matching(r"-?(?:0|[1-9]\d{0,17})(?:\.0)?", "TRY_CAST(split_part({0}, '.', 1) AS BIGINT)"),
        ".",
    ),
    Notation(
        "numeric",
        _matching(r"-?(?:0|[1-9]\d{0,11})(?:\.\d{1,6})?", "TRY_CAST({0} AS DECIMAL(18, 6))"),
        ".",
    ),
    _number(".", True),
    _number(",", True),
    _number(".", False),
    _number(",", False),
    Notation(
        "double precision",
        _matching(
            r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?|-?\d(?:\.\d+)?[eE][-+]\d+|-?\d\.\d+[eE]\d+",
            "TRY_CAST({0} AS DOUBLE)",
        ),
        ".",
    ),
    PLAIN_DATE,
    Notation(
        "timestamp",
        _matching(
            rf"{_ISO}(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?)?", "TRY_CAST(trim({0}) AS TIMESTAMP)"
        ),
    ),
    Notation(
        "timestamp",
        _matching(
            rf"{_ISO}(?:[ T][\d:.]+(?:Z|[-+][\d:]+)?)?",
            "CAST(TRY_CAST(trim({0}) AS TIMESTAMPTZ) AS TIMESTAMP)",
        ),
    ),
    *_moments(r"\d{4}[-/.]\d\d?[-/.]\d\d?", ["%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d"]),
    *_moments(r"\d\d?\.\d\d?\.\d{4}", ["%d.%m.%Y"]),
    *_moments(_SHORT, ["%d/%m/%Y", "%d-%m-%Y"], "day first"),
    *_moments(_SHORT, ["%m/%d/%Y", "%m-%d-%Y"], "month first"),
    *_moments(
        r"\d\d?[- ]\pL+[- ]\d{4}|\pL+ \d\d?, \d{4}",
        ["%d %b %Y", "%d-%b-%Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y"],
    ),
    _short_date(r"\d\d\.\d\d\.\d\d", "%d.%m.%Y"),
    _short_date(r"\d\d?-\pL{3}-\d\d", "%d-%b-%Y"),
    _short_date(_SHORTEST, "%d/%m/%Y", "day first"),
    _short_date(_SHORTEST, "%m/%d/%Y", "month first"),
    Notation(  # as a workbook holds it
        "numeric",
        _matching(
            r"-?\d{1,3}(?:[.,]\d\d?)?\pZ?%",
            "TRY_CAST(regexp_replace(replace({0}, ',', '.'), '[^-0-9.]', '', 'g') "
            "AS DECIMAL(9, 2)) * 0.01",
        ),
    ),
    Notation("time", _matching(r"\d\d?:\d\d(?::\d\d)?", "TRY_CAST({0} AS TIME)")),
    Notation("boolean", f"CASE lower(trim({{0}})) {_TRUTHS} END"),
)
_CLEAR_DATES = (n.value for n in _SINGLE if n.type == "date" and not n.rival)
NOTATIONS = (*_SINGLE, Notation("date", f"coalesce({', '.join(_CLEAR_DATES)})"))
"""The last is for a column that several people have typed, each in their own way."""


def stored_type(name: str) -> ColumnType:
    """The type of a Parquet column, given DuckDB's name for it."""
    first = re.split(r"[ (_]", name.lower())[0]
    if name.endswith("]") or first in ("struct", "map", "union"):
        return ColumnType("json", "json")
    known = {"varchar": "text", "double": "double precision", "blob": "bytea", "decimal": "numeric"}
    plain = "bigint" if re.search("int(eger)?$", first) else known.get(first, first)
    return ColumnType(plain, plain)
