"""MODIFY in MySQL and MariaDB: the proof that a column is the one that was read, and its new form.

MODIFY takes a column's whole definition, and resets what that leaves out. After the proof, the
definition is still taken from the live catalogue, so that a gap in the proof can lose nothing.
"""

import re
from collections.abc import Iterator
from functools import partial

from ormcore.formats.sql.migration.engines.mysql_catalog import MARIADB, about, is_in_column
from ormcore.relational.catalog import Column, ColumnType, Table
from ormcore.relational.ddl.cursor import Cursor
from ormcore.relational.ddl.readback import is_own
from ormcore.relational.dialects import quoted_text
from ormcore.relational.rules.alterations import (
    AddLabels,
    Alteration,
    DropNotNull,
    SetNotNull,
)

DIFFERS, HIDDEN = "'differs'", "'hidden'"
"""What the query gives in place of a definition: the column has changed, or may not show whole."""

_text = partial(quoted_text, dialect="mysql")
# A shape has attributes that the catalogue hides, and it shows these defaults only roughly.
_SHAPES = "geom|point|linestring|polygon|vector"
_ROUGH_DEFAULTS = "binary|blob|bit|float|double|timestamp"
_SYNONYMS = {
    "tinyint": "bool|boolean|int1", "smallint": "int2", "mediumint": "int3|middleint",
    "int": "integer|int4", "bigint": "int8", "decimal": "numeric|dec|fixed", "float": "float4",
    "double": "real|float8|double precision", "char": "(national )?char(acter)?|nchar",
    "varchar": "(national )?(char(acter)? varying|varchar)|nvarchar|nchar var(ying|char)",
    "mediumtext": "long|long varchar", "mediumblob": "long varbinary",
}  # fmt: skip
_SIZES = {"decimal": ("10", "0"), "char": ("1",), "binary": ("1",), "bit": ("1",)}
_CHARACTER_SET = ("CHARACTER SET", "CHARSET")
_NOW = r"(?i)\(?(?:current_timestamp|now|localtime(?:stamp)?)\b.*"


def changed_definition(
    table: Table, column: Column, made: list[Alteration], dropped_check: str | None
) -> list[str]:
    """The query for what MODIFY takes, or `DIFFERS` or `HIDDEN`; no row if the changes are made.

    In the catalogue, a '?' stands for any character beyond U+FFFF.
    """
    kind, null = "column_type", "IF(is_nullable = 'YES', 'NULL', 'NOT NULL')"
    needed: list[str] = []
    for change in made:
        if isinstance(change, AddLabels):
            labels = [_text(label) for label in change.labels]
            lacks = {v: f"NOT INSTR(CAST(column_type AS BINARY), {_text(v)})" for v in labels}
            new = ", ".join(f"IF({test}, {_text(f',{v}')}, '')" for v, test in lacks.items())
            kind = f"CONCAT(LEFT(column_type, CHAR_LENGTH(column_type) - 1), {new}, ')')"
            needed += lacks.values()
        elif isinstance(change, SetNotNull):
            null = "'NOT NULL'"
            needed.append("is_nullable = 'YES'")
        elif isinstance(change, DropNotNull):
            null = "'NULL'"
            needed.append("is_nullable = 'NO'")
        elif dropped_check:
            needed.append(is_in_column(dropped_check, column))
    own_check = (
        f"{MARIADB} AND {about(table, 'constraint_schema')} AND constraint_name = column_name"
    )
    if dropped_check:
        own_check += f" AND NOT {is_in_column(dropped_check, column)}"
    same = list(_is_as_read(column))
    if not any(isinstance(change, SetNotNull | DropNotNull) for change in made):
        same += _nullability_tests(table, column)
    default = f"NULLIF(IF({MARIADB}, column_default, QUOTE(column_default)), 'NULL')"
    return [
        "  SELECT CASE",
        f"    WHEN extra <> '' OR data_type REGEXP '{_SHAPES}'",
        f"      OR column_default <> 'NULL' AND data_type REGEXP '{_ROUGH_DEFAULTS}'",
        f"      OR INSTR(CONCAT_WS('', column_type, column_default), '?') THEN {HIDDEN}",
        "    WHEN " + "\n      AND ".join(same),
        f"    THEN CONCAT_WS(' ', {kind},",
        f"      CONCAT('COLLATE ', NULLIF(collation_name, table_collation)), {null},",
        f"      CONCAT('DEFAULT ', {default}),",
        "      CONCAT('COMMENT ', NULLIF(QUOTE(column_comment), QUOTE(''))),",
        "      (SELECT CONCAT('CHECK (', check_clause, ')')"
        " FROM information_schema.check_constraints",
        f"        WHERE {own_check}))",
        f"    ELSE {DIFFERS} END",
        "  FROM information_schema.columns"
        " JOIN information_schema.tables USING (table_schema, table_name)",
        f"  WHERE {about(table)} AND column_name = {_text(column.name.text)}"
        f" AND ({' OR '.join(needed)})",
    ]


def _is_as_read(column: Column) -> Iterator[str]:
    """The tests that the column's row in the catalogue passes, if nobody has changed it."""
    yield _type_test(column.type)
    yield _collation_test(column)
    yield _default_test(column)
    yield _equals("column_comment", re.sub("[^\0-\uffff]", "?", column.comment))


def _nullability_tests(table: Table, column: Column) -> list[str]:
    """A CHECK of an earlier migration is read as NOT NULL, which the catalogue does not say."""
    name = column.name.key
    if any(is_own(c, "not_null") and name in c.condition.columns for c in table.checks):
        return []
    return [f"is_nullable = '{'NO' if column.not_null or name in table.primary_key else 'YES'}'"]


def _equals(field: str, *texts: str) -> str:
    return f"CAST({field} AS BINARY) IN ({', '.join(map(_text, dict.fromkeys(texts)))})"


def _shown(text: str) -> str:
    """A literal as the catalogue spells it."""
    return _text(text).replace("\n", "\\n").replace("\r", "\\r")


def _type_test(stated: ColumnType) -> str:
    """The width of an integer is left out, since it stores nothing and only MariaDB shows it."""
    name = next((n for n, s in _SYNONYMS.items() if re.fullmatch(s, stated.name)), stated.name)
    sign = " unsigned" * stated.unsigned + " zerofill" * ("ZEROFILL" in stated.sql.upper())
    sizes = stated.arguments
    if name in ("enum", "set"):
        return _equals("column_type", f"{name}({','.join(_shown(v.rstrip(' ')) for v in sizes)})")
    if name.endswith("int") or name == "year":
        return f"REGEXP_REPLACE(column_type, '[(].*[)]', '') = {_text(name + sign)}"
    if name == "json":
        return f"column_type = IF({MARIADB}, 'longtext', 'json')"
    if name == "float" and len(sizes) == 1:  # in bits
        name, sizes = "double" if sizes[0].isdecimal() and int(sizes[0]) > 24 else name, ()
    elif "time" in name and sizes == ("0",):
        sizes = ()
    sizes += _SIZES.get(name, ())[len(sizes) :]
    size = f"({','.join(sizes)})" if sizes else ""
    return f"column_type = {_text(name + size + sign)}"


def _clause(column: Column, *starts: str) -> Cursor | None:
    """A cursor on the value of the last clause that has one of some starts."""
    for clause in reversed(column.clauses):
        if (cursor := Cursor.over(clause, "mysql")).take(*starts):
            cursor.take("=")
            return cursor
    return None


def _collation_test(column: Column) -> str:
    def named(cursor: Cursor) -> str:
        return _text(re.sub(r"^utf8(?=_|$)", "utf8mb3", cursor.next().text.lower()))

    if collation := _clause(column, "COLLATE"):
        return f"IFNULL(collation_name = {named(collation)}, TRUE)"
    if column.type.name == "json":
        return "IFNULL(collation_name = 'utf8mb4_bin', TRUE)"
    characters = _clause(column, *_CHARACTER_SET)
    is_national = re.match("national|nchar|nvarchar", column.type.name)
    own = named(characters) if characters else "'utf8mb3'" if is_national else ""
    if _clause(column, "BINARY"):
        own = own or "SUBSTRING_INDEX(table_collation, '_', 1)"
        return f"collation_name = CONCAT({own}, '_bin')"
    if not own:
        return "IFNULL(collation_name = table_collation, TRUE)"
    usual = "SELECT default_collate_name FROM information_schema.character_sets"
    return f"collation_name = ({usual} WHERE character_set_name = {own})"


def _default_test(column: Column) -> str:
    """MariaDB shows a default as SQL, and MySQL as its value."""
    cursor = _clause(column, "DEFAULT")
    if cursor is None or cursor.sees("NULL"):
        return f"(column_default IS NULL OR {MARIADB} AND column_default = 'NULL')"
    last, written = cursor.tokens[-1], cursor.rest()
    if re.fullmatch(_NOW, written):
        return "column_default LIKE 'current\\_timestamp%'"
    value = last.text if last.is_string else {"TRUE": "1", "FALSE": "0"}.get(last.word, written)
    is_number = re.search("int|dec|numeric|fixed|bool|year", column.type.name)
    if is_number and re.fullmatch(r"[-+]?\d+(\.\d*)?", value):
        return f"column_default <> 'NULL' AND CAST(column_default AS DECIMAL(65, 30)) = {value}"
    if "date" in column.type.name or "time" in column.type.name:  # it is shown padded with zeros
        bare = _text(re.sub("[-0 :.]*$", "", value))
        return f"REGEXP_REPLACE(REPLACE(column_default, '''', ''), '[-0 :.]+$', '') = {bare}"
    return _equals("column_default", value, _shown(value))
