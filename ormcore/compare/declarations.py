"""What two SQL schemas declare differently, where their models cannot tell.

A model knows no collation, default or trigger, and takes `jsonb` and `inet` for texts alike.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ormcore.compare.results import OTHER, Difference, Side
from ormcore.compare.rules import Findings, RuleCheck
from ormcore.compare.tables import TablePairs
from ormcore.language.english import listing
from ormcore.relational.catalog import Column, ColumnType, Key, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.mapping import Field, TableModel
from ormcore.schema.constraints import Conditional
from ormcore.schema.constraints.conditions import Has
from ormcore.schema.elements import DataType

_SYNONYMS = {
    name: names[0]
    for names in (
        ("integer", "int", "int4", "serial", "serial4"),
        ("bigint", "int8", "bigserial", "serial8"),
        ("smallint", "int2", "smallserial", "serial2"),
        ("varchar", "character varying", "char varying"),
        ("char", "character", "bpchar"),
        ("numeric", "decimal", "dec"),
        ("double precision", "double", "float8"),
        ("real", "float4"),
        ("timestamp", "timestamp without time zone"),
        ("timestamptz", "timestamp with time zone"),
        ("time", "time without time zone"),
        ("timetz", "time with time zone"),
        ("varbit", "bit varying"),
    )
    for name in names
}
_PLAIN_TEXTS = {"postgresql": ("text", "varchar"), "sqlite": ("text", "varchar")}
_COLLATION = re.compile(r"(?i)\bCOLLATE\s*=?\s*(\S+)")
_ACTION = re.compile(r"(?i)\bON\s+(?:DELETE|UPDATE)\s+(?:CASCADE|SET\s+NULL|SET\s+DEFAULT)")
_FOLDED = re.compile(r"(?i)\b(?:lower|upper)\s*\(|\bnocase\b")


def check_declarations(pairs: TablePairs, checks: Sequence[RuleCheck], found: Findings) -> None:
    """Adds to what was found between two models. `pairs` leads from the old one to the new."""
    dialect = pairs.source.catalog.dialect
    for old, new in pairs.pairs.values():
        names = _column_pairs(pairs, old, new)
        _check_case(checks[0], old, new, names)
        _check_case(checks[1], new, old, {b: a for a, b in names.items()})
        found.differences += _retargeted(pairs, old, new, names)
        if dialect == pairs.target.catalog.dialect:
            for one, other in names.items():
                _check_column(pairs, (old, one), (new, other), found)
        found.notes += _actions(old.table, new.table, names)
        for side, own, theirs in (("old", old, new), ("new", new, old)):
            if extra := sorted({*own.table.triggers} - {*theirs.table.triggers}):
                found.undecided.append(
                    f"Triggers are not read, and only the {side} schema has {listing(extra)} on "
                    f"{own.table.name.text}."
                )


def _column_pairs(pairs: TablePairs, old: TableModel, new: TableModel) -> dict[str, str]:
    """The new name of each old column that is still there."""
    names = {name: name for name in old.table.columns if name in new.table.columns}
    by_role = {field.far or field.near: field for field in new.fields}
    for field in old.fields:
        theirs = by_role.get(pairs.way.ids.get(field.far or field.near, ""))
        if theirs and len(field.columns) == len(theirs.columns) == 1:
            names.setdefault(field.columns[0], theirs.columns[0])
    return names


def _check_column(
    pairs: TablePairs, old: tuple[TableModel, str], new: tuple[TableModel, str], found: Findings
) -> None:
    dialect = pairs.source.catalog.dialect
    tables = old[0].table, new[0].table
    was, now = tables[0].columns[old[1]], tables[1].columns[new[1]]
    fields: dict[Side, Field | None] = {"old": old[0].owner(old[1]), "new": new[0].owner(new[1])}
    subjects = {side: (field.fact,) for side, field in fields.items() if field}
    name = f"{tables[1].name.text}.{now.name.text}"

    def change(said: str) -> None:
        found.differences.append(Difference(said, subjects=subjects))

    types = [data_type_for(column.type, dialect) for column in (was, now)]
    places = {(each,) for field in fields.values() if field for each in (field.fact, field.player)}
    shown = [
        each
        for each in found.differences
        if each.constraints and each.constraints[0].startswith("domain:")
        if each.subjects.get("old") in places
    ]
    if dialect == "sqlite" and was.type.sql == now.type.sql and types[0].kind == types[1].kind:
        # There a CHECK on a text makes the reader pass over its length, which has not changed.
        found.differences[:] = (each for each in found.differences if each not in shown)
    elif not shown and not _is_judged(*types):
        meant = [_meant(column.type, dialect) for column in (was, now)]
        if meant[0] != meant[1] and all(meant):
            change(f"{name} was declared {was.type.sql}, and is now {now.type.sql}.")
    collations = _collation(was, tables[0]), _collation(now, tables[1])
    # A dump spells out the server's default, which there ignores case.
    may_agree = not all(collations) and re.search(r"_ci(_|$)", "".join(collations))
    if collations[0] != collations[1] and types[1].kind == "text" and not may_agree:
        before, after = (each or "the default" for each in collations)
        said = f"The collation of {name} was {before}, and is now {after}."
        if any(new[1] in key.columns for key in tables[1].keys):
            change(f"{said} It decides which values its key takes for the same.")
        elif _own_collation(was) != _own_collation(now):
            found.notes.append(said)
    defaults = [_default(column) for column in (was, now)]
    if defaults[0] != defaults[1]:
        before, after = (each or "none" for each in defaults)
        found.notes.append(f"The default of {name} was {before}, and is now {after}.")


def _is_judged(one: DataType, other: DataType) -> bool:
    """Whether the models tell all that differs between two data types, as they do of a size."""
    if (one.kind, one.fixed_length) != (other.kind, other.fixed_length):
        return False
    return one.kind == "boolean" or (one != other and one.kind != "binary")


def _meant(stated: ColumnType, dialect: str) -> tuple[object, ...]:
    """What is equal for two spellings of one type. Empty for an enum, whose labels are a rule."""
    name = _SYNONYMS.get(stated.name, stated.name)
    if name == "enum" and not stated.array:
        return ()
    if dialect == "postgresql" and name == "float":
        name = "double precision"
    sizes = stated.arguments if re.search("time|binary|bit|set", name) else ()  # not in the model
    return "text" if name in _PLAIN_TEXTS.get(dialect, ()) else name, stated.array, sizes


def _own_collation(column: Column) -> str:
    if any(clause.upper() == "BINARY" for clause in column.clauses):
        return "binary"
    found = (_COLLATION.match(clause) for clause in column.clauses)
    return next((_collation_name(each[1]) for each in found if each), "")


def _collation_name(written: str) -> str:
    """One name for the many that MySQL has for comparing byte by byte."""
    name = re.sub(r"""[`"']""", "", written).lower().replace("utf8mb3_", "utf8_")
    return "binary" if name.endswith("_bin") else name


def _collation(column: Column, table: Table) -> str:
    has_charset = any(re.match(r"(?i)CHAR(ACTER\s+)?SET", clause) for clause in column.clauses)
    inherited = None if has_charset else _COLLATION.search(table.options)
    return _own_collation(column) or (_collation_name(inherited[1]) if inherited else "")


def _default(column: Column) -> str:
    """A default without what a dump adds to it. A counter is no value."""
    text = re.sub(r"::[\w .\"]+(\[\])?$", "", column.default)
    text = re.sub(r"^'(-?[\d.]+)'$", r"\1", text)
    text = text if "'" in text else re.sub(r"current_timestamp(\(\))?", "now()", text.lower())
    return "" if column.numbered or text == "null" else text


def _retargeted(
    pairs: TablePairs, old: TableModel, new: TableModel, names: dict[str, str]
) -> Iterator[Difference]:
    """Foreign keys that have passed to another key of the same table."""
    theirs = {key.columns: (field, key) for field, key in new.references}
    for field, key in old.references:
        other = theirs.get(tuple(names.get(name, "") for name in key.columns))
        targets = pairs.pairs.get(key.target.key)
        if not (other and targets) or targets[1].table.name.key != other[1].target.key:
            continue
        kept, now = _column_pairs(pairs, *targets), other[1].target_columns
        if tuple(kept.get(name) for name in key.target_columns) != now:
            yield Difference(
                f"{new.table.name.text} ({', '.join(other[1].columns)}) referred to "
                f"{key.target.text} ({', '.join(key.target_columns)}), and now refers to "
                f"{other[1].target.text} ({', '.join(now)}).",
                subjects={"old": (field.fact,), "new": (other[0].fact,)},
            )


def _actions(old: Table, new: Table, names: dict[str, str]) -> Iterator[str]:
    theirs = {key.columns: key for key in new.foreign_keys}
    for key in old.foreign_keys:
        if other := theirs.get(tuple(names.get(name, "") for name in key.columns)):
            was, now = (
                " ".join(sorted(" ".join(a.upper().split()) for a in _ACTION.findall(k.options)))
                or "no action"
                for k in (key, other)
            )
            if was != now:
                named = f"{new.name.text} ({', '.join(other.columns)})"
                yield f"The foreign key of {named} had {was}, and now has {now}."


def _ignores_case(key: Key) -> bool:
    return bool(_FOLDED.search(" ".join([key.expression, *key.suffixes]))) or bool(
        {"lower", "upper"} & {*key.part_names} - {*key.columns}
    )


def _check_case(
    check: RuleCheck, own: TableModel, theirs: TableModel, names: dict[str, str]
) -> None:
    """A model takes a key on `lower(email)` for one on `email`, so the tables have to tell."""
    for key in (k for k in own.table.keys if _ignores_case(k) and k.where is None):
        columns = tuple(names.get(name, "") for name in key.columns)
        rivals = [k for k in theirs.table.keys if {*k.columns} <= {*columns} and k.where is None]
        texts = [theirs.table.columns[name] for name in columns if name]
        if not rivals or any(map(_ignores_case, rivals)) or any(map(_is_caseless, texts)):
            continue  # without a key there, the same text twice has been shown
        listed = ", ".join(key.columns)
        said = f"No two rows of {own.table.name.text} agree in {listed}, in upper or lower case."
        fields = theirs.fields_of(columns)
        example = None
        known = check.way.target.roles
        if fields and all(f.near in known and f.far in known and not f.linked for f in fields):
            unique = tuple(Has(subject=field.near, value_role=field.far) for field in fields)
            rule = Conditional(id="", about=theirs.id, unique=unique, ignore_case=True)
            example = check.difference_by(rule)
        holder = OTHER[check.side]
        found = example or Difference(f"Only the {holder} schema has a key that ignores case.")
        mine = tuple(field.fact for field in own.fields_of(key.columns))
        subjects = {**found.subjects, holder: mine}
        check.found.differences.append(replace(found, rule=said, subjects=subjects))


def _is_caseless(column: Column) -> bool:
    return column.type.name == "citext" or _own_collation(column).endswith(("nocase", "_ci"))
