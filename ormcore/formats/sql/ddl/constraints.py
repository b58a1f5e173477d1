"""Reads keys, foreign keys and checks, and gives them the names that the database would."""

from dataclasses import replace
from itertools import count

from sqlglot import exp

from ormcore.document import Dialect
from ormcore.formats.sql.catalog import Check, ForeignKey, Key, Name, Table, TableConstraint
from ormcore.formats.sql.ddl.cursor import Cursor, parse_condition
from ormcore.formats.sql.dialects import quoted_name

KINDS = ("PRIMARY KEY", "UNIQUE", "FOREIGN KEY", "CHECK", "EXCLUDE")
_ACTIONS = ("CASCADE", "RESTRICT", "NO ACTION", "SET NULL", "SET DEFAULT")
_FLAGS = (
    "DEFERRABLE", "NOT DEFERRABLE", "INITIALLY DEFERRED", "INITIALLY IMMEDIATE", "NOT VALID",
    "NO INHERIT", "ENFORCED", "NOT ENFORCED", "NOT FOR REPLICATION", "VISIBLE", "INVISIBLE",
    "MATCH FULL", "MATCH SIMPLE", "MATCH PARTIAL", "NULLS DISTINCT", "NULLS NOT DISTINCT",
)  # fmt: skip
_WITH_A_VALUE = (
    "ON CONFLICT", "USING INDEX TABLESPACE", "USING", "INCLUDE", "WITH FILLFACTOR", "WITH",
    "TABLESPACE", "KEY_BLOCK_SIZE", "ON",
)  # fmt: skip
# Equal values stay equal under these, and examples never differ by case or padding alone.
_FOLDING = (exp.Lower, exp.Upper, exp.Trim, exp.Cast, exp.Paren, exp.Collate, exp.MD5)
_LONGEST_NAME = 63


def read_constraint(cursor: Cursor, column: str = "") -> TableConstraint | None:
    """The constraint that stands next, perhaps in a column's definition. None if it is off."""
    name = None
    if cursor.take("CONSTRAINT") and not cursor.sees(*KINDS):
        name = cursor.name()
    rule: TableConstraint
    if cursor.take("CHECK"):
        cursor.take("NOT FOR REPLICATION")
        rule = Check(parse_condition(cursor.group().rest(), cursor.dialect), name, column)
        return None if "NOT ENFORCED" in read_options(cursor).upper() else rule
    if kind := cursor.take("PRIMARY KEY", "UNIQUE KEY", "UNIQUE INDEX", "UNIQUE", "KEY"):
        return _read_key(cursor, Key((column,), name, primary="UNIQUE" not in kind), bool(column))
    rule = _read_foreign_key(cursor, column, name)
    return None if "NOT ENFORCED" in rule.options.upper() else rule


def _read_key(cursor: Cursor, key: Key, in_column: bool) -> Key:
    nulls = cursor.take("NULLS NOT DISTINCT", "NULLS DISTINCT")
    cursor.take("CLUSTERED", "NONCLUSTERED", "ASC", "DESC")
    if not in_column and not cursor.sees("(", "USING"):
        key = replace(key, name=cursor.name())
    if not in_column and cursor.take("USING"):
        cursor.next()
    if not in_column or cursor.sees("("):
        key = _with_parts(cursor, key)
    options = read_options(cursor)
    if not in_column and cursor.take("COMMENT"):
        cursor.next()
    nulls_equal = key.nulls_equal or "NOT" in nulls or cursor.dialect == "sqlserver"
    return replace(key, nulls_equal=nulls_equal, options=options)


def read_index(cursor: Cursor, name: Name | None) -> Key:
    """The unique index whose columns stand next."""
    key = _with_parts(cursor, Key((), name, index=True))
    equal = "NULLS NOT DISTINCT" in read_options(cursor).upper() or cursor.dialect == "sqlserver"
    key = replace(key, nulls_equal=key.nulls_equal or equal)
    if not cursor.take("WHERE"):
        return key
    start = cursor.at
    while not cursor.done and not cursor.sees("WITH", "ON"):
        cursor.skip()
    return replace(key, where=parse_condition(cursor.since(start), cursor.dialect))


def _with_parts(cursor: Cursor, key: Key) -> Key:
    """A key on the columns or expressions in the parenthesis that stands next."""
    start, columns, suffixes, exact = cursor.at, [], [], True
    for part in cursor.group().items():
        is_prefix = part.word(2).isdecimal() and part.word(3) == ")"  # MySQL's name(10)
        if not part.sees("(") and (is_prefix or part.word(1) not in ("(", "||", "+", "->>", "::")):
            columns.append(part.name().key)
            suffixes.append(part.rest())
            continue
        while not part.done and not part.sees("ASC", "DESC", "NULLS", "COLLATE"):
            if part.word().endswith("_OPS"):
                break
            part.skip()
        indexed = parse_condition(part.since(0), cursor.dialect)
        tree = indexed.tree
        while isinstance(tree, _FOLDING):
            tree = tree.this
        if isinstance(tree, exp.Coalesce) and len(indexed.columns) == 1:
            key, tree = replace(key, nulls_equal=True), tree.this
        exact &= isinstance(tree, exp.Column)
        columns += indexed.columns
        suffixes += [""] * len(indexed.columns)
    return replace(
        key,
        columns=tuple(dict.fromkeys(columns)),
        suffixes=tuple(suffixes),
        expression="" if exact else cursor.since(start),
    )


def _read_foreign_key(cursor: Cursor, column: str, name: Name | None) -> ForeignKey:
    columns: tuple[str, ...] = (column,)
    if cursor.take("FOREIGN KEY") and not cursor.sees("REFERENCES"):
        if not cursor.sees("("):
            cursor.name()  # that of MySQL's index
        columns = cursor.names()
    cursor.expect("REFERENCES")
    target = cursor.qualified()
    target_columns = cursor.names() if cursor.sees("(") else ()
    options = read_options(cursor)
    return ForeignKey(
        columns, target, target_columns, name, "MATCH FULL" in options.upper(), options
    )


def read_options(cursor: Cursor) -> str:
    """What follows a constraint or an index and does not change which rows it allows."""
    start = cursor.at
    while True:
        if cursor.sees("ON UPDATE CURRENT_TIMESTAMP"):
            break
        if cursor.take("ON DELETE", "ON UPDATE"):
            if not cursor.take(*_ACTIONS):
                cursor.fail()
            if cursor.sees("("):
                cursor.skip()
        elif cursor.take(*_WITH_A_VALUE):
            cursor.take("=")
            cursor.skip()
        elif not cursor.take(*_FLAGS):
            break
    return cursor.since(start)


def with_default_name(rule: TableConstraint, table: Table, dialect: Dialect) -> TableConstraint:
    """A constraint with the name by which it can be dropped, where that can be foreseen."""
    if rule.name or (isinstance(rule, Check) and (rule.of_domain or dialect == "mysql")):
        return rule
    if dialect == "postgresql":
        candidates = (_postgresql_name(rule, table, str(number or "")) for number in count())
    elif dialect == "mysql" and isinstance(rule, ForeignKey):
        candidates = (f"{table.name.text}_ibfk_{number}" for number in count(1))
    elif dialect == "mysql" and isinstance(rule, Key) and rule.columns:
        stem = "primary" if rule.primary else rule.columns[0]
        candidates = (stem + (f"_{number}" if number > 1 else "") for number in count(1))
    else:
        return rule
    taken = {other.name.key for other in table.constraints if other.name} | {*table.index_names}
    name = next(name for name in candidates if name not in taken)
    key = name if dialect == "postgresql" else name.lower()
    return replace(rule, name=Name(key, name, quoted_name(name, dialect)))


def _postgresql_name(rule: TableConstraint, table: Table, number: str) -> str:
    if isinstance(rule, Check):
        columns = rule.condition.columns
        middle, label = columns[0] if len(columns) == 1 else "", "check"
    elif isinstance(rule, Key) and rule.primary:
        middle, label = "", "pkey"
    else:
        label = "fkey" if isinstance(rule, ForeignKey) else "idx" if rule.index else "key"
        middle = "_".join(rule.columns)
    first = table.name.key.rpartition(".")[2]
    while len("_".join(filter(None, (first, middle, label + number))).encode()) > _LONGEST_NAME:
        first, middle = (first[:-1], middle) if len(first) > len(middle) else (first, middle[:-1])
    return "_".join(filter(None, (first, middle, label + number)))
