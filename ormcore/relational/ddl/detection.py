"""Tells the dialect of a script from its content."""

import re

from ormcore.decoding import skim
from ormcore.document import Dialect
from ormcore.relational.ddl.statements import Content

SQLITE_HEADER = b"SQLite format 3\0"

_SAMPLE_BYTES = 2**19
_DATA_OR_TEXT = (
    rb"(?is)FROM stdin;.*?(?:\n\\\.|\Z)|\bVALUES\s*\([^\n]*|--[^\n]*|/\*(?!!).*?\*/|'[^'\n]*'"
)
_BANNERS: dict[Dialect, bytes] = {
    "postgresql": rb"PostgreSQL database (?:cluster )?dump",
    "mysql": rb"(?:MySQL|MariaDB|phpMyAdmin SQL) dump",
}
# For each dialect: what no other one has, then what the others seldom have.
_MARKERS: dict[Dialect, tuple[str, str]] = {
    "postgresql": (
        r"::\s*\w \b(?:big|small)serial\b \b(?:jsonb|bytea|timestamptz|citext|inet|tsvector)\b"
        r" \bAS\s+ENUM\b \bCREATE\s+(?:EXTENSION|DOMAIN)\b \bTABLE\s+ONLY\b \bOWNER\s+TO\b"
        r" \bplpgsql\b \bCOMMENT\s+ON\b \w\[\] \bpublic\"?\. \bnextval\( \bNULLS\s+NOT\b"
        r" \bAS\s+IDENTITY\b \bFROM\s+stdin\b \bTIME\s+ZONE\b \bgen_random_uuid\b"
        r" \bserial\s+(?:PRIMARY|NOT)\b",
        r"\bserial\b \buuid\b \bnow\(\) \bcharacter\s+varying\b \bADD\s+(?:CONSTRAINT|FOREIGN)\b",
    ),
    "mysql": (
        r"\bAUTO_INCREMENT\b \bENGINE\s*= /\*!\d ^DELIMITER\b \bUNIQUE\s+KEY\b \bCHARSET\b"
        r" \s(?<!AS\s)ENUM\s*\( \bON\s+UPDATE\s+CURRENT_ [(,]\s*(?:KEY|INDEX)\s*\S*\s*\(\D"
        r" \bMODIFY\b \bCHARACTER\s+SET\b \bDROP\s+(?:CHECK|FOREIGN\s+KEY|PRIMARY\s+KEY)\b",
        r"` \bunsigned\b \b(?:tiny|medium|long)(?:text|blob)\b \btinyint\b \bint\(\d ^\#"
        r" \bADD\s+(?:CONSTRAINT|FOREIGN)\b \bdatetime\b",
    ),
    "sqlserver": (
        r"^\s*GO\s*$ \bdbo\]?\. (?<!AS\s)\bIDENTITY\b \b(?:NON)?CLUSTERED\b \(\s*max\s*\)"
        r" \b(?:uniqueidentifier|datetime2|datetimeoffset)\b \bgetdate\( \bOBJECT_ID\(",
        r"\[[a-z_] \bnvarchar\b \bbit\b \bADD\s+(?:CONSTRAINT|FOREIGN)\b",
    ),
    "sqlite": (
        r"\bAUTOINCREMENT\b \bPRAGMA\b \bWITHOUT\s+ROWID\b \)\s*STRICT\b \bsqlite_ \bNOCASE\b"
        r" \ABEGIN\s+TRANSACTION;"
        r" \bVIRTUAL\s+TABLE\b \b(?:NULL|KEY|UNIQUE)\s+ON\s+CONFLICT\b \b(?:datetime|strftime)\(\D",
        r"\bINTEGER\s+(?:NOT\s+NULL\s+)?PRIMARY\s+KEY\b \bblob\b \bdatetime\b"
        r" \]\s+INTEGER\b \bEXISTS\s+\[\w+\];",
    ),
}


def detect_dialect(data: Content) -> Dialect | None:
    """The dialect that a script most looks like; None if nothing in it points to one."""
    for dialect, banner in _BANNERS.items():
        if re.search(rb"(?im)^--\s*" + banner, data[:500]):
            return dialect
    sample = _sample(data)
    scores = {
        name: 4 * _count(sure, sample) + _count(likely, sample)
        for name, (sure, likely) in _MARKERS.items()
    }
    scores["sqlite"] += 2 * _refers_ahead(sample)
    if re.search(r"(?i)\bADD\s+(?:CONSTRAINT|FOREIGN|PRIMARY)\b|\bALTER\s+COLUMN\b", sample):
        scores["sqlite"] = 0
    order: tuple[Dialect, ...] = ("postgresql", "sqlite", "mysql", "sqlserver")  # for a tie
    best = max(order, key=scores.__getitem__)
    return best if scores[best] else None


def is_likely_only(dialect: Dialect, data: Content) -> bool:
    """Whether a script is taken for a dialect, though it has nothing that only that one has."""
    is_taken = (detect_dialect(data) or "postgresql") == dialect
    return is_taken and not _count(_MARKERS[dialect][0], _sample(data))


def _sample(data: Content) -> str:
    return skim(re.sub(_DATA_OR_TEXT, b" ", data[:_SAMPLE_BYTES]))


def _count(markers: str, sample: str) -> int:
    return sum(bool(re.search(marker, sample, re.I | re.M)) for marker in markers.split())


def _refers_ahead(script: str) -> bool:
    """Whether a table is referred to before it is created, which only SQLite allows as a rule."""
    referred: set[str] = set()
    pattern = r"(?:(references)|create\s+table(?:\s+if\s+not\s+exists)?)\s+([^\s(,)]+)"
    for is_reference, name in re.findall(pattern, script.lower()):
        if is_reference:
            referred.add(name)
        elif name in referred:
            return True
    return False
