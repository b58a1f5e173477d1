"""A position in the tokens of one statement.

sqlglot cuts the tokens and parses the conditions. Its parser gives up on a whole statement at one
clause that it does not know, and dumps are full of those, so the clauses are walked here.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple, NoReturn

import sqlglot
from sqlglot import TokenType, exp
from sqlglot.errors import SqlglotError

from ormcore.document import Dialect
from ormcore.relational.catalog import Expression, Name
from ormcore.relational.dialects import SQLGLOT_NAMES, quoted_name

_WORD = re.compile(r"\d*[A-Za-z_\x80-\U0010ffff][\w$#@\x80-\U0010ffff]*")
_DEFAULT_SCHEMAS = ("public", "dbo", "main")
_LEAD = ", "  # sqlglot takes all after a leading command such as RENAME for one string


class Unreadable(Exception):
    """A statement that cannot be read. The text is the cause, as a clause.

    It may name a table or a column, but quotes nothing else, since a script may hold secrets.
    """


class Token(NamedTuple):
    """A word, name, literal or sign, and its place in the statement."""

    text: str
    word: str  # in capitals; empty for what is quoted
    start: int
    end: int
    is_string: bool = False


@dataclass
class Omissions:
    """What the reading of one statement leaves out of it."""

    starts: set[int] = field(default_factory=set)  # of the tokens that are not to be stored
    unread: list[tuple[str, str]] = field(default_factory=list)  # which part, and the cause


class Cursor:
    """A position in a statement's tokens, with the steps that a parser takes from it."""

    def __init__(self, source: str, tokens: list[Token], dialect: Dialect, schema: str) -> None:
        self.source, self.tokens, self.dialect = source, tokens, dialect
        self.schema = schema  # that of names without one
        self.at = 0
        self.omissions = Omissions()  # shared with the cursors over its parts

    @classmethod
    def over(cls, statement: str, dialect: Dialect, schema: str = "") -> "Cursor":
        source, tokens = _LEAD + statement, []
        try:
            found = sqlglot.tokenize(source, SQLGLOT_NAMES[dialect])[1:]
        except SqlglotError:
            raise Unreadable("a quote in it is not closed") from None
        for token in found:
            start, end = token.start, token.end + 1
            is_string = token.token_type.name.endswith("STRING")
            if is_string or token.token_type == TokenType.IDENTIFIER:
                tokens.append(Token(token.text, "", start, end, is_string))
            elif " " not in token.text:
                tokens.append(Token(source[start:end], source[start:end].upper(), start, end))
            else:  # sqlglot makes one token of PRIMARY KEY and the like
                words = re.finditer(r"\S+", source[start:end])
                tokens += [
                    Token(w[0], w[0].upper(), start + w.start(), start + w.end()) for w in words
                ]
        return cls(source, tokens, dialect, schema)

    @property
    def done(self) -> bool:
        return self.at >= len(self.tokens)

    def word(self, ahead: int = 0) -> str:
        at = self.at + ahead
        return self.tokens[at].word if at < len(self.tokens) else ""

    def sees(self, *phrases: str) -> str:
        """The first of some phrases that stands next; empty if none does."""
        for phrase in _by_first_word(phrases).get(self.word(), ()):
            if all(self.word(at) == word for at, word in enumerate(phrase.split())):
                return phrase
        return ""

    def take(self, *phrases: str) -> str:
        """What `sees` gives, having moved past it."""
        phrase = self.sees(*phrases)
        self.at += len(phrase.split())
        return phrase

    def expect(self, phrase: str) -> None:
        if not self.take(phrase):
            self.fail()

    def fail(self) -> NoReturn:
        if self.done:
            raise Unreadable("a part of it is missing")
        raise Unreadable("ormgrid does not know its syntax")

    def next(self) -> Token:
        if self.done:
            self.fail()
        self.at += 1
        return self.tokens[self.at - 1]

    def skip(self) -> None:
        """Moves past a token, or past a parenthesis with all that it holds."""
        depth = 0
        while True:
            if self.done and depth:
                raise Unreadable("a parenthesis in it is not closed")
            word = self.next().word
            depth += (word in ("(", "[")) - (word in (")", "]"))
            if depth <= 0:
                return

    def group(self) -> "Cursor":
        """A cursor over what the parenthesis at this position holds."""
        if self.word() != "(":
            self.fail()
        start = self.at
        self.skip()
        return self._part(start + 1, self.at - 1)

    def items(self) -> list["Cursor"]:
        """A cursor over each of the remaining parts between commas."""
        parts = []
        while not self.done:
            start = self.at
            while not self.done and self.word() != ",":
                self.skip()
            parts.append(self._part(start, self.at))
            self.take(",")
        return [part for part in parts if part.tokens]

    def _part(self, start: int, end: int) -> "Cursor":
        part = Cursor(self.source, self.tokens[start:end], self.dialect, self.schema)
        part.omissions = self.omissions
        return part

    def skip_to(self, *phrases: str) -> str:
        """Moves up to the first of some phrases outside parentheses, or to the end."""
        while not self.done and not self.sees(*phrases):
            self.skip()
        return self.sees(*phrases)

    def omit(self, start: int) -> None:
        """Keeps the tokens from an earlier position up to this one from being stored."""
        self.omissions.starts.update(token.start for token in self.tokens[start : self.at])

    def omit_rest(self, start: int | None = None) -> None:
        start, self.at = self.at if start is None else start, len(self.tokens)
        self.omit(start)

    def report(self, part: str, cause: str = "ormgrid does not know its syntax") -> None:
        """Notes a part that was not read. The rest of the statement still counts."""
        self.omissions.unread.append((part, cause))

    @contextmanager
    def dispensable(self, part: str) -> Iterator[None]:
        """A block whose failure costs only the tokens of this cursor."""
        try:
            yield
        except Unreadable as cause:
            self.report(part, str(cause))
            self.omit_rest(0)

    def kept(self) -> str:
        """The statement without what was omitted, and without the commas left over from that."""
        tokens: list[Token] = []
        omitted = False  # whether something is missing just before this token
        for token in self.tokens:
            if token.start in self.omissions.starts:
                omitted = True
                continue
            before = tokens[-1].word if omitted and tokens else ""
            if before == "," and token.word in (",", ")"):
                tokens.pop()
            if (before, token.word) != ("(", ","):
                tokens.append(token)
            omitted = False
        if omitted and tokens and tokens[-1].word == ",":
            tokens.pop()
        text, end = [], 0
        for token in tokens:
            gap = self.source[end : token.start]
            text += [" " if gap.strip() else gap, self.source[token.start : token.end]]
            end = token.end
        return "".join(text).strip()

    def since(self, start: int) -> str:
        """The text from an earlier position up to this one."""
        passed = self.tokens[start : self.at]
        return self.source[passed[0].start : passed[-1].end] if passed else ""

    def rest(self) -> str:
        start, self.at = self.at, len(self.tokens)
        return self.since(start)

    def sees_name(self) -> bool:
        return not self.done and (not self.word() or bool(_WORD.fullmatch(self.word())))

    def name(self) -> Name:
        if not self.sees_name():
            self.fail()
        token = self.next()
        key = name_key(token.text, not token.word, self.dialect)
        sql = token.text if token.word else quoted_name(token.text, self.dialect)
        return Name(key, token.text, sql)

    def path(self) -> list[Name]:
        """The names between dots."""
        names = [self.name()]
        while self.take("."):
            names.append(self.name())
        return names

    def qualified(self, path: list[Name] | None = None) -> Name:
        """The name of a table or a type. Its key has the schema, unless that is the usual one."""
        *outer, name = path or self.path()
        name = replace(name, has_schema=bool(outer) and self.dialect != "mysql")
        if not outer and self.schema:
            outer = [Name(self.schema, self.schema, quoted_name(self.schema, self.dialect))]
        name = replace(name, sql=".".join(part.sql for part in (*outer, name)))
        is_other = self.dialect != "mysql" or (outer and outer[-1].key == self.schema)
        if outer and outer[-1].key not in _DEFAULT_SCHEMAS and is_other:
            return replace(name, key=f"{outer[-1].key}.{name.key}")
        return name

    def names(self) -> tuple[str, ...]:
        """The keys of the columns in a parenthesis."""
        return tuple(item.name().key for item in self.group().items())


@cache
def _by_first_word(phrases: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for phrase in phrases:
        found.setdefault(phrase.split()[0], []).append(phrase)
    return found


def name_key(text: str, quoted: bool, dialect: Dialect) -> str:
    """What all spellings of a name share. Only PostgreSQL tells case apart, and only in quotes."""
    return text if quoted and dialect == "postgresql" else text.lower()


def parse_condition(sql: str, dialect: Dialect) -> Expression:
    """A condition, in whose tree each column carries its key as `meta["key"]`."""
    try:
        tree = sqlglot.parse_one(f"({sql})", SQLGLOT_NAMES[dialect]).unnest()
    except (SqlglotError, RecursionError):
        return Expression(sql, None, ())
    keys = []
    for column in tree.find_all(exp.Column, bfs=False):
        column.meta["key"] = name_key(column.name, bool(column.this.args.get("quoted")), dialect)
        keys.append(column.meta["key"])
    return Expression(sql, tree, tuple(dict.fromkeys(keys)))


def with_column_renamed(condition: Expression, old: str, new: Name, dialect: Dialect) -> Expression:
    if old not in condition.columns:
        return condition
    return parse_condition(renamed_in(condition.sql, old, new, dialect), dialect)


def renamed_in(sql: str, old: str, new: Name, dialect: Dialect) -> str:
    """An expression with another name for a column."""
    cursor = Cursor.over(sql, dialect)
    sql = cursor.source
    for at, token in reversed(list(enumerate(cursor.tokens))):
        fits = not token.is_string and cursor.word(at + 1) != "("
        fits &= not at or cursor.word(at - 1) != "::"
        if fits and name_key(token.text, not token.word, dialect) == old:
            sql = sql[: token.start] + new.sql + sql[token.end :]
    return sql.removeprefix(_LEAD)
