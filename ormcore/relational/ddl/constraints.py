"""Reads keys, foreign keys and checks."""

import re
from dataclasses import replace

from sqlglot import exp

from ormcore.relational.catalog import Check, ForeignKey, Key, Name, TableConstraint
from ormcore.relational.ddl.cursor import Cursor, Unreadable, parse_condition

KINDS = ("PRIMARY KEY", "UNIQUE", "FOREIGN KEY", "CHECK", "EXCLUDE")
_ACTIONS = ("CASCADE", "RESTRICT", "NO ACTION", "SET NULL", "SET DEFAULT")
_FLAGS = (
    "DEFERRABLE", "NOT DEFERRABLE", "INITIALLY DEFERRED", "INITIALLY IMMEDIATE", "NOT VALID",
    "NO INHERIT", "ENFORCED", "NOT ENFORCED", "NOT FOR REPLICATION", "VISIBLE", "INVISIBLE",
    "IGNORED", "NOT IGNORED",
    "MATCH FULL", "MATCH SIMPLE", "MATCH PARTIAL", "NULLS DISTINCT", "NULLS NOT DISTINCT",
)  # fmt: skip
# How an index is stored, which the document need not know.
_SETTINGS = (
    "USING INDEX TABLESPACE", "USING", "WITH FILLFACTOR", "WITH",
    "TABLESPACE", "KEY_BLOCK_SIZE", "FILESTREAM_ON", "ON", "ENGINE_ATTRIBUTE",
    "SECONDARY_ENGINE_ATTRIBUTE", "ALGORITHM", "LOCK",
)  # fmt: skip
# Equal values stay equal under these, and examples never differ by case or padding alone.
_FOLDING = (exp.Lower, exp.Upper, exp.Paren, exp.Collate, exp.MD5)
_COLLATIONS = {
    "binary": "{}", "c": "{}", "posix": "{}", "default": "{}", "nocase": "lower({})",
    "rtrim": "rtrim({})",
}  # fmt: skip
_WHOLE_TEXT = ("text", "varchar")
_AFTER_PART = ("ASC", "DESC", "NULLS", "COLLATE")


def read_constraint(cursor: Cursor, column: str = "") -> TableConstraint:
    """The constraint that stands next, perhaps in a column's definition."""
    name = None
    if cursor.take("CONSTRAINT") and not cursor.sees(*KINDS):
        name = cursor.name()
    if cursor.take("CHECK"):
        cursor.take("NOT FOR REPLICATION")
        condition = parse_condition(cursor.group().rest(), cursor.dialect)
        return Check(condition, name, column, options=read_options(cursor))
    if kind := cursor.take("PRIMARY KEY", "UNIQUE KEY", "UNIQUE INDEX", "UNIQUE", "KEY"):
        return _read_key(cursor, Key((column,), name, primary="UNIQUE" not in kind), bool(column))
    if cursor.sees("EXCLUDE"):
        return _read_exclusion(cursor, name)
    return _read_foreign_key(cursor, column, name)


def _read_exclusion(cursor: Cursor, name: Name | None) -> Key:
    """PostgreSQL's EXCLUDE, as a key with no form here. Rows that differ in its columns pass it."""
    start = cursor.at
    equal: list[str] = []
    others: list[str] = []
    cursor.skip_to("(")
    parts = cursor.group().items()
    for part in parts:
        if part.word(1) == "WITH":
            (equal if part.word(2) == "=" else others).append(part.name().key)
    text = cursor.since(start)
    options = read_options(cursor)
    if cursor.take("WHERE"):
        text += f" WHERE ({cursor.group().rest()})"
    options += read_options(cursor)
    key = Key(tuple(equal or others), name, expression=" ".join(text.split()), options=options)
    return replace(key, part_names=tuple(map(_part_name, parts)))


def _read_key(cursor: Cursor, key: Key, in_column: bool) -> Key:
    nulls = cursor.take("NULLS NOT DISTINCT", "NULLS DISTINCT")
    cursor.take("CLUSTERED", "NONCLUSTERED HASH", "NONCLUSTERED", "ASC", "DESC", "HASH")
    cursor.take("IF NOT EXISTS")
    if not in_column and not cursor.sees("(", "USING"):
        key = replace(key, name=cursor.name())
    if not in_column and cursor.take("USING"):
        cursor.next()
    if not in_column or cursor.sees("("):
        key = _with_parts(cursor, key)
    options = read_options(cursor, with_comment=not in_column)
    nulls_equal = key.nulls_equal or "NOT" in nulls or cursor.dialect == "sqlserver"
    return replace(key, nulls_equal=nulls_equal, options=options)


def read_index(cursor: Cursor, name: Name | None) -> Key:
    """The unique index whose columns stand next."""
    key = _with_parts(cursor, Key((), name, index=True))
    options = read_options(cursor, with_comment=True)
    equal = "NULLS NOT DISTINCT" in options.upper() or cursor.dialect == "sqlserver"
    key = replace(key, nulls_equal=key.nulls_equal or equal, options=options)
    start = cursor.at
    if cursor.skip_to("WHERE"):
        cursor.omit(start)
        cursor.next()
        start = cursor.at
        cursor.skip_to("WITH", "ON", "FILESTREAM_ON")
        key = replace(key, where=parse_condition(cursor.since(start), cursor.dialect))
        start = cursor.at
    cursor.omit_rest(start)
    return key


def read_plain_index(cursor: Cursor, name: Name | None) -> Key | None:
    """The index that is not unique whose columns stand next; None for one on an expression."""
    start = cursor.at
    try:
        index = _with_parts(cursor, Key((), name, index=True))
    except Unreadable:
        cursor.at = start
        return None
    return None if index.expression else index


def _with_parts(cursor: Cursor, key: Key) -> Key:
    """A key on the columns or expressions in the parenthesis that stands next."""
    start, columns, suffixes, exact = cursor.at, [], [], True
    parts, terms = cursor.group().items(), []
    for part in parts:
        if part.word(1) == "WITHOUT":  # rows that differ in the other columns pass it
            exact = False
        elif _is_column(part):
            columns.append(part.name().key)
            suffixes.append(part.rest())
            terms.append(_collated("{}", suffixes[-1]))
        else:
            while not (part.done or part.sees(*_AFTER_PART) or part.word().endswith("_OPS")):
                part.skip()
            indexed = parse_condition(part.since(0), cursor.dialect)
            terms.append(_collated(_term(indexed.tree), part.rest()))
            tree = _unfolded(indexed.tree)
            if isinstance(tree, exp.Coalesce) and len(indexed.columns) == 1:
                key, tree = replace(key, nulls_equal=True), _unfolded(tree.this)
            exact &= isinstance(tree, exp.Column)
            columns += indexed.columns
            suffixes += [""] * len(indexed.columns)
    return replace(
        key,
        columns=tuple(dict.fromkeys(columns)),
        suffixes=tuple(suffixes),
        terms=tuple(terms),
        part_names=tuple(map(_part_name, parts)),
        expression="" if exact else cursor.since(start),
    )


def _part_name(part: Cursor) -> str:
    """What PostgreSQL calls a part of an index, and so puts into the index's name."""
    part.at = 0
    while part.sees("("):
        inner = part.group()
        if not (part.done or part.sees("::", *_AFTER_PART, "WITH") or part.word().endswith("_OPS")):
            return "expr"
        part = inner
    if part.done or not (part.tokens[0].text[:1].isalpha() or not part.word()):
        return "expr"
    name = part.name().key
    if part.sees("("):
        part.skip()
    return name if part.done or part.word()[:1].isalpha() or part.sees("::") else "expr"


def _is_column(part: Cursor) -> bool:
    """Whether a part of a key is a name, with at most a length, an operator class or an order."""
    if not part.sees_name():
        return False
    if part.word(1) == "(":  # a call, or the length of MySQL's prefix
        return part.dialect == "mysql" and part.word(2).isdecimal()
    if len(part.tokens) == 1:
        return True
    if part.dialect == "postgresql":  # there any other expression stands in parentheses
        return not part.word(1) or part.word(1)[0].isalpha()
    return part.word(1) in _AFTER_PART or part.word(1) == "AUTOINCREMENT"


def _term(tree: exp.Expr | None) -> str:
    """An indexed expression as one of `Key.terms`."""
    if isinstance(tree, exp.Column):
        return "{}"
    if tree is None or not (isinstance(tree.this, exp.Expr) and (inner := _term(tree.this))):
        return ""
    if isinstance(tree, exp.Lower | exp.Upper):
        return f"{tree.key}({inner})"
    if isinstance(tree, exp.Trim) and not tree.expression:
        side = {"LEADING": "l", "TRAILING": "r"}.get(str(tree.args.get("position")).upper(), "")
        return f"{side}trim({inner})"
    if isinstance(tree, exp.Collate):
        return _collated(inner, f"COLLATE {tree.expression.sql()}")
    if isinstance(tree, exp.Coalesce) and len(tree.expressions) == 1:
        default = tree.expressions[0]
        text = (default.this if isinstance(default, exp.Cast) else default).sql()
        return f"coalesce({inner}, {text})" * bool(re.fullmatch(r"-?\d+|'[\w :.-]*'", text))
    is_text = type(tree) is exp.Cast and tree.to.is_type(*_WHOLE_TEXT) and not tree.to.expressions
    return inner * (is_text or isinstance(tree, exp.Paren | exp.MD5))


def _collated(term: str, suffix: str) -> str:
    """A term under the collation that a suffix names, if it names one."""
    named = re.search(r"(?i)\bCOLLATE\s+(\S+)", suffix)
    name = named[1].rpartition(".")[2].strip("\"'`").lower() if named else "binary"
    return term and _COLLATIONS.get(name, "").format(term)


def _unfolded(tree: exp.Expr | None) -> exp.Expr | None:
    """An expression without the functions around it that keep different examples different."""
    while True:
        to_text = (
            type(tree) is exp.Cast and tree.to.is_type(*_WHOLE_TEXT) and not tree.to.expressions
        )
        trims = isinstance(tree, exp.Trim) and not tree.expression
        if tree is None or not (to_text or trims or isinstance(tree, _FOLDING)):
            return tree
        tree = tree.this


def _read_foreign_key(cursor: Cursor, column: str, name: Name | None) -> ForeignKey:
    columns: tuple[str, ...] = (column,)
    period = False
    if cursor.take("FOREIGN KEY") and not cursor.sees("REFERENCES"):
        cursor.take("IF NOT EXISTS")
        if not cursor.sees("("):
            cursor.name()  # that of MySQL's index
        columns, period = _read_columns(cursor)
    cursor.expect("REFERENCES")
    target = cursor.qualified()
    target_columns = _read_columns(cursor)[0] if cursor.sees("(") else ()
    options = read_options(cursor)
    full = "MATCH FULL" in options.upper() and cursor.dialect == "postgresql"  # others ignore it
    return ForeignKey(columns, target, target_columns, name, full, options, bool(column), period)


def _read_columns(cursor: Cursor) -> tuple[tuple[str, ...], bool]:
    """The columns of a foreign key, and whether one is a period."""
    parts = cursor.group().items()
    periods = [part.take("PERIOD") for part in parts if part.tokens[1:]]
    return tuple(part.name().key for part in parts), any(periods)


def read_options(cursor: Cursor, with_comment: bool = False) -> str:
    """What follows a constraint or an index, without the settings for its storage."""
    options = []
    while not cursor.sees("ON UPDATE CURRENT_TIMESTAMP", "WITH SYSTEM", "WITH VALUES"):
        start = cursor.at
        if cursor.take("ON DELETE", "ON UPDATE"):
            if not cursor.take(*_ACTIONS):
                cursor.fail()
            if cursor.sees("("):
                cursor.skip()
        elif cursor.take("ON CONFLICT", "INCLUDE"):
            cursor.skip()
        elif cursor.take(*_SETTINGS) or (with_comment and cursor.take("COMMENT")):
            cursor.take("=")
            cursor.skip()
            if cursor.sees("("):
                cursor.skip()
            cursor.omit(start)
            continue
        elif not cursor.take(*_FLAGS):
            break
        options.append(" ".join(cursor.since(start).split()))
    return " ".join(options)
