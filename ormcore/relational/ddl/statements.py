"""Cuts a script into statements, and passes over its data without decoding or parsing it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from mmap import mmap
from typing import Literal

from ormcore.document import Dialect

Content = bytes | mmap

Kind = Literal["definition", "data", "triggers", "functions", "views", "unclosed", "undoing"]

_HARD_SPACE = "\xa0".encode()  # it comes with a script that was pasted from a web page
_MOST_PASTED = 2**21
_PLAIN = rb"'[^']*'"
_ESCAPED = rb"'[^'\\]*(?:\\.[^'\\]*)*'"
_QUOTED: dict[Dialect, bytes] = {
    "postgresql": rb"(?<=\W[eE])" + _ESCAPED + b"|" + _PLAIN + rb'|"[^"]*"',
    "mysql": _ESCAPED + rb'|"[^"\\]*(?:\\.[^"\\]*)*"|`[^`]*`',
    "sqlserver": _PLAIN + rb'|"[^"]*"|\[[^\]\n]*(?:\]\][^\]\n]*)*\]',
    "sqlite": _PLAIN + rb'|"[^"]*"|`[^`]*`|\[[^\]\n]*\]',
}
_FLAT_COMMENT = rb"--[^\n]*|/\*.*?\*/"
_NESTING_COMMENT = rb"--[^\n]*|/\*(?:[^*/]|\*(?!/)|/(?!\*)|/\*(?:[^*]|\*(?!/))*\*/)*\*/|/\*.*?\*/"
_COMMENT: dict[Dialect, bytes] = {
    "postgresql": _NESTING_COMMENT,
    "mysql": _FLAT_COMMENT + rb"|\#[^\n]*",
    "sqlserver": _NESTING_COMMENT,
    "sqlite": _FLAT_COMMENT,
}
# The half of a dbmate, goose or sql-migrate file that undoes the other.
_TOOL = rb"--[ \t]*(?:migrate:|\+goose |\+migrate )"
_UNDOING = re.compile(rb"(?is)" + _TOOL + rb"down\b[^\n]*(.*?)(?=" + _TOOL + rb"up\b|\Z)")
_RUN_BY_MYSQL = rb"/\*!(?:500\d\d\s*CREATE|\d*\s*ALTER\s+TABLE)"
_NO_COMMENT = rb"(?!" + _RUN_BY_MYSQL + b"|" + _TOOL + rb"down\b)"
_GAP = rb"(?:[\s;\x1a]+|\xef\xbb\xbf|" + _NO_COMMENT + rb"(?:%s)){0,99}"
_INCLUDE = re.compile(rb"(?i)(?:\\ir?|\\include\w*|\.read|:r)[ \t][^\n]*")
_DOLLAR = rb"(?<![\w$])\$(?:[A-Za-z_]\w*)?\$"
_GO = rb"GO(?:[ \t]+\d+)?[ \t;]*(?:--[^\n]*)?\r?(?:\n|\Z)"
_NEXT_DEFINITION = rb"(?:CREATE\s+(?:UNIQUE\s+)?(?:TABLE|INDEX)|ALTER\s+TABLE)\b"
# T-SQL needs no semicolons. All these words are reserved there.
_NEXT_IN_TSQL = (
    rb"(?:CREATE|ALTER(?!\s+COLUMN)|DROP\s+(?:TABLE|INDEX|VIEW|PROC\w*)|INSERT|EXEC|EXECUTE|PRINT"
    rb"|TRUNCATE|MERGE"
    rb"|IF|BEGIN|USE|DECLARE|GRANT|COMMIT|SET(?!\s+(?:NULL|DEFAULT|\())"
    rb"|SELECT|(?:UPDATE|DELETE)(?!\s+(?:CASCADE|SET|NO)\b)"
    rb"|(?:END|ELSE)(?=[ \t;]*\r?(?:\n|\Z)(?!\s*[,)])))\b"
)
_NEW_SCHEMA = re.compile(rb"(?i)CREATE\s+SCHEMA\s+(?!IF\s)")
_ROUTINE = re.compile(
    rb"(?is)(?:/\*!500\d\d\s*CREATE.{0,300}?\b|(?:CREATE|ALTER)\s+(?:(?:OR\s+\w+|TEMP\w*|CONSTRAINT"
    rb"|MATERIALIZED|RECURSIVE|SQL\s+SECURITY\s+\w+|(?:DEFINER|ALGORITHM)\s*=\s*\S+)\s+)*)"
    rb"(?:(TRIGGER|RULE)|(VIEW)|FUNCTION|PROC|PROCEDURE|EVENT|AGGREGATE)\b"
)
_DEFINER = re.compile(
    rb"(?is)(?>.{0,300}?\b(?:FUNCTION|PROC|PROCEDURE)\s+(?:[^\s(]+\.)?[`\"\[]?(\w+))"
    rb".*?\b(?:ALTER\s+TABLE|CREATE\s+UNIQUE|CREATE\s+TABLE)\s+(?!\#)"
)
_DATA = re.compile(rb"(?i)(?:INSERT|REPLACE|COPY|UPDATE|DELETE|MERGE|LOAD|BULK)\b")
_INLINE_DATA = re.compile(rb"(?i)\\?COPY\b[^;]*\bFROM\s+stdin\b")
_TABLE = rb"""((?:(?:"[^"]+"|`[^`]+`|\[[^\]]+\]|[\w$\x80-\xff]+)\.?)+)"""
_FILLING = re.compile(
    rb"(?is)(?:(?:LOAD\b.{0,500}?\bINTO\s+TABLE|BULK\s+INSERT|\\?COPY(?=[^;]*?\sFROM\s)|(?:INSERT"
    rb"|REPLACE|MERGE)(?:\s+(?:OR\s+\w+|IGNORE|DELAYED|\w+_PRIORITY|INTO))*)\s+)" + _TABLE
    + rb"(?:\s*(?:\([^()]*\)\s*)?SELECT\s[^';]*?\sFROM\s+" + _TABLE + rb"(?!\s*\())?"
)  # fmt: skip
_EMPTYING = re.compile(rb"(?i)DELETE\s+(?:FROM\s+)?" + _TABLE + rb"\s*\Z")
_END_OF_DATA = re.compile(rb"\n\\\.")
_AFTER_OPEN_QUOTE = re.compile(rb"(?i);[ \t\r]*\n\s*(?=" + _NEXT_DEFINITION + b")")
_BLOCK_WORD = re.compile(
    rb"(?i)\b(?:END\s+(?:IF|LOOP|WHILE|REPEAT)|(END)(?:\s+CASE)?|(BEGIN|CASE))\b"
)
_GUARD = re.compile(rb"(?i)(?:IF|BEGIN|ELSE)\b")
_DELIMITER = re.compile(rb"(?i)DELIMITER[ \t]+(\S+)")
_CLIENT_COMMAND = re.compile(rb"(?i)[\\.:][a-z][^\n]*|" + _GO)


@dataclass(frozen=True)
class Statement:
    """A statement. Its text is without comments, but for "undoing", a whole down half.

    Of data it only says which table is filled or emptied. Of a function it is the name, if the
    function changes tables.
    """

    kind: Kind
    text: bytes
    line: int


def statements(data: Content, dialect: Dialect) -> Iterator[Statement]:
    """The statements of a script in UTF-8 or a code page."""
    if len(data) < _MOST_PASTED and data.find(_HARD_SPACE) >= 0:
        pattern = _compiled(b"(" + _QUOTED[dialect] + b"|%s)|" + _HARD_SPACE, dialect)
        data = pattern.sub(lambda found: found[1] or b" ", data[:])
    gap = _compiled(_GAP, dialect)
    at, counted, line, delimiter = 0, 0, 1, b";"
    while at < len(data):
        if (start := _end_of_match(gap, data, at)) > at:
            at = start
        elif found := _UNDOING.match(data, at):
            line, counted = line + _count_lines(data, counted, at), at
            yield Statement("undoing", found[1], line)
            at = found.end()
        elif found := _CLIENT_COMMAND.match(data, at) or _DELIMITER.match(data, at):
            line, counted = line + _count_lines(data, counted, at), at
            if _INLINE_DATA.match(found[0]):
                last = _END_OF_DATA.search(data, found.end())
                at = last.end() if last else len(data)
                yield Statement("data" if last else "unclosed", _effect(data, start, at), line)
                continue
            if _INCLUDE.match(data, at):
                yield Statement("definition", found[0].strip(), line)
            at, delimiter = found.end(), found[1] if found.groups() else delimiter
        elif data[at : at + len(delimiter)] == delimiter:
            at += len(delimiter)
        else:
            line, counted = line + _count_lines(data, counted, at), at
            kind, end, at = _statement_at(data, at, dialect, delimiter)
            if kind in ("definition", "triggers", "views"):
                yield Statement(kind, _uncommented(data[start:end], dialect), line)
            elif kind == "functions":
                definer = _DEFINER.match(data, start, end)
                yield Statement(kind, definer[1] if definer else b"", line)
            else:
                yield Statement(kind, _effect(data, start, at) if kind == "data" else b"", line)


def routine_kind(statement: str) -> str:
    """ "triggers" or "views" for a statement that makes one; empty for any other."""
    routine = _ROUTINE.match(statement[:500].encode())
    return "" if not routine else "triggers" if routine[1] else "views" if routine[2] else ""


def _effect(data: Content, start: int, end: int) -> bytes:
    """Which table a statement fills or empties, as ROWS IN or TRUNCATE; empty if none."""
    if filling := _FILLING.match(data, start, end):
        if _INLINE_DATA.match(data, start, end):
            last = data[max(start, end - 200) : end]
            if re.search(rb"(?i)\bstdin\b[^\n]*\n\\\.\Z", last):  # a dump of an empty table
                return b""
        return b"ROWS IN " + filling[1] + (b" FROM " + filling[2] if filling[2] else b"")
    emptying = _EMPTYING.match(data, start, end)
    return b"TRUNCATE " + emptying[1] if emptying else b""


def _statement_at(data: Content, at: int, dialect: Dialect, stop: bytes) -> tuple[Kind, int, int]:
    """The kind of a statement, where it ends, and where to go on."""
    if routine := _ROUTINE.match(data, at):
        end = _end_of_routine(data, at, dialect, stop, is_view=bool(routine[2]))
        return "triggers" if routine[1] else "views" if routine[2] else "functions", end, end
    following = _NEXT_IN_TSQL + b"|" + _GO if dialect == "sqlserver" else _NEXT_DEFINITION
    if dialect in ("postgresql", "sqlserver") and _NEW_SCHEMA.match(data, at):
        following = rb"(?!CREATE|GRANT|SELECT)(?:" + following + b")"  # these may be its elements
    end, closed = _end_of(data, at, dialect, stop, following)
    if _INLINE_DATA.match(data, at, end):
        last = _END_OF_DATA.search(data, end)
        return "data" if last else "unclosed", end, last.end() if last else len(data)
    if _DATA.match(data, at):
        return "data" if closed else "unclosed", end, end
    if _GUARD.match(data, at) and dialect == "sqlserver":
        words = _compiled(_QUOTED[dialect] + rb"|%s|\b(CREATE|ALTER|DROP|EXEC\w*)\b", dialect)
        end = next((word.start() for word in words.finditer(data, at, end) if word[1]), end)
    elif data[at : at + 2].upper() != b"DO" and (cut := _AFTER_OPEN_QUOTE.search(data, at, end)):
        end = cut.start()  # a stray quote must not swallow the statements after it
    return "definition", end, end


def _end_of(
    data: Content, at: int, dialect: Dialect, stop: bytes, following: bytes
) -> tuple[int, bool]:
    """Where a statement ends, and whether all its quotes are closed."""
    body, closed = _body_pattern(dialect, stop, following), True
    while at < len(data):
        if (end := _end_of_match(body, data, at)) > at:
            at = end
        elif data[at : at + 1] == b"'":
            at, closed = at + 1, False
        elif dialect == "postgresql" and (tag := re.compile(_DOLLAR).match(data, at)):
            closing = data.find(tag[0], tag.end())
            at, closed = max(closing, at) + len(tag[0]), closed and closing >= 0
        else:
            break
    return at, closed


@lru_cache(maxsize=32)
def _body_pattern(dialect: Dialect, stop: bytes, following: bytes) -> re.Pattern[bytes]:
    """A stretch without the end of a statement. Its bound keeps the matcher's stack small."""
    ends = [re.escape(stop), b"'", rb"\n[ \t]*(?:" + following + b")"]
    ends += [_DOLLAR] if dialect == "postgresql" else []
    plain = rb"""[^-'"`\[/\#$\n""" + re.escape(stop[:1]) + b"]+"
    other = b"(?!" + b"|".join(ends) + b")."
    parts = b"|".join((plain, _QUOTED[dialect], _COMMENT[dialect], other))
    return re.compile(b"(?:" + parts + b"){0,2000}", re.I | re.S)


def _end_of_routine(data: Content, at: int, dialect: Dialect, stop: bytes, is_view: bool) -> int:
    """A routine has semicolons of its own. It runs to its END, or in T-SQL to that of its batch."""
    if dialect == "sqlserver":
        return _end_of(data, at, dialect, stop if is_view else b"\0", _GO)[0]
    texts = _compiled(_QUOTED[dialect] + b"|%s|" + _DOLLAR + b".*" + _DOLLAR, dialect)
    depth, first_end = 0, 0
    while at < len(data):
        end = _end_of(data, at, dialect, stop, b"(?!)")[0]
        first_end = first_end or end
        for word in _BLOCK_WORD.finditer(texts.sub(b" ", data[at:end])):
            depth += bool(word[2]) - bool(word[1])
        if depth <= 0 or stop != b";" or is_view:
            return end
        at = end + 1
    return first_end


def _uncommented(text: bytes, dialect: Dialect) -> bytes:
    """A text without comments, but for what MySQL runs in them."""
    is_view = re.match(rb"(?i)/\*!50001\s*CREATE\s+TABLE", text)  # a dump's stand-in for one
    if dialect == "mysql" and b"/*!" in text and not is_view:
        run = _compiled(rb"/\*!\d*(.*?)\*/|(%s|" + _QUOTED[dialect] + b")", dialect)
        text = run.sub(lambda found: found[2] or b" " + found[1] + b" ", text)
    pattern = _compiled(b"(" + _QUOTED[dialect] + b")|%s", dialect)
    return pattern.sub(lambda found: found[1] or b" ", text).strip()


@lru_cache(maxsize=32)
def _compiled(pattern: bytes, dialect: Dialect) -> re.Pattern[bytes]:
    """A pattern in which %s stands for a comment."""
    return re.compile(pattern % _COMMENT[dialect], re.I | re.S)


def _end_of_match(pattern: re.Pattern[bytes], data: Content, at: int) -> int:
    found = pattern.match(data, at)
    return found.end() if found else at


def _count_lines(data: Content, start: int, end: int) -> int:
    step = 2**22
    return sum(data[at : min(at + step, end)].count(b"\n") for at in range(start, end, step))
