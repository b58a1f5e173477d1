"""Spreadsheets as a schema: an entity type for each sheet, with an identifier and data types.

It has no other rule, and no value of any row.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from ormcore.data.headers import header_words, numbered_thing
from ormcore.data.names import squeezed, words_of
from ormcore.data.parts import POSITION
from ormcore.data.sources.database import Database
from ormcore.data.sources.files import Files
from ormcore.data.sources.notations import is_missing
from ormcore.document import DataMatch, Document, ImportNote
from ormcore.errors import InputError
from ormcore.formats.spreadsheet.identifiers import Identifier, earlier_identifier, identifier_of
from ormcore.language.english import listing
from ormcore.relational.catalog import Catalog, Column, ColumnType, Key, Name, Table
from ormcore.relational.dialects import quoted_text
from ormcore.relational.modelling.schema import model_catalog
from ormcore.schema.elements import DataKind
from ormcore.schema.model import Schema

_NO_HEADER = "its first row looks like data. Put a row with the names of the columns above it."
_VALUE = re.compile(r"[-+$€£]?\d[\d.,' ]*€?|\d+([-/.])\d+\1\d+[ T\d:]*|\S+@\S+\.\w+")
_UNNAMED = re.compile(r"(?i)Column \d+|(?:true|false|yes|no|null|n/?a)(?: \d+)?|[\d:]+")
_VERSION = re.compile(r"(?i)(?:[\s_.-]+(?:v?\d+|q[1-4]|\(\d+\)|copy|final|export))+\Z")
_NAMELESS = re.compile(r"(?i)(?:sheet|book|table|tabelle|mappe|data|export|untitled|\W)*[\W\d]*")
_DATED = {"date", "datum", "on", "at", "born", "due"}
_HEADINGS = (
    "name", "title", "description", "type", "category", "status", "city", "country", "address",
    "email", "phone", "department", "note", "comment", "value", "label", "date", "nom", "nombre",
)  # fmt: skip
_TAKEN = "Its first row is taken as the names of its columns. If it is data, put names above it."
_SHARE_OF_KIND = 0.95  # with fewer numbers or dates than this, a column is one of texts
_MOST_WORDS = 6  # at the top of a sheet's only column; more make it a page of remarks


def read_spreadsheets(
    path: Path, files: Files, earlier: Document | None
) -> tuple[Schema, tuple[DataMatch, ...], tuple[ImportNote, ...]]:
    """The schema of a file or a folder, where each of its facts is, and the import notes."""
    catalog, notes = Catalog("postgresql"), list[ImportNote]()
    sheets = files.catalog.tables
    unfit = {key: cause for key in sheets if (cause := _why_unfit(files, sheets[key]))}
    if len(unfit) == len(sheets):
        place, cause = next(iter(unfit.items()), ("", "it is empty."))
        raise InputError(str(path), cause, place * (place != path.stem))
    notes += [ImportNote(subject=key, message=f"Left out: {unfit[key]}") for key in unfit]
    plain = {key: _VERSION.sub("", key) or key for key in sheets if key not in unfit}
    for key, title in plain.items():
        title = title if list(plain.values()).count(title) == 1 else key
        titled = replace(sheets[key], name=replace(sheets[key].name, text=title))
        catalog.tables[key], remark = _modelled(files, titled, earlier_identifier(earlier, key))
        doubt = _TAKEN * _may_lack_header(files, sheets[key])
        remarks = filter(None, [doubt, remark, *_day_numbers(files, titled)])
        notes += [ImportNote(subject=key, message=each) for each in remarks]
    notes += [ImportNote(subject=key, message=doubt) for key, doubt in files.doubts]
    mapping, _ = model_catalog(catalog, path.resolve().name if path.is_dir() else path.stem)
    matches: list[DataMatch] = []
    for key, model in mapping.tables.items():
        matches.append(DataMatch(element=model.id, table=key))
        matches += [DataMatch(element=f.far, table=key, columns=f.columns) for f in model.fields]
    return mapping.schema, tuple(matches), tuple(notes)


def _why_unfit(database: Database, table: Table) -> str:
    """Why a sheet is no table. Without a header, a row's values would become names in the model."""
    names = list(table.columns)
    step = f"Reading {table.name.text}"
    if len(names) == 1:
        is_among_others = len(database.catalog.tables) > 1
        cells = database.query(f"FROM {table.name.sql} LIMIT {5 * is_among_others}", step)
        if any(len(str(text).split()) > _MOST_WORDS for (text,) in [names, *cells]):
            return "it has a text, and no table."
    values = [name for name in names if _VALUE.fullmatch(name)]
    typed = (key for key, column in table.columns.items() if database.kind_of(column) != "text")
    is_worded = any(key not in values and not _UNNAMED.fullmatch(key) for key in typed)
    if values and not is_worded and not _are_periods(values):
        return _NO_HEADER
    # A name may turn up among its own values by chance, but hardly half of the names do.
    tests = ", ".join(
        f"bool_or(CAST({column.name.sql} AS VARCHAR) = {quoted_text(key, 'postgresql')})"
        for key, column in table.columns.items()
    )
    start = f"(FROM {table.name.sql} LIMIT 1000)"
    (found,) = database.query(f"SELECT {tests} FROM {start}", step)
    if sum(map(bool, found)) >= max(len(names) / 2, 2):
        return _NO_HEADER
    if not _may_lack_header(database, table):
        return ""
    is_list = len(names) == 1 and len(database.catalog.tables) > 1  # as for a drop-down
    rows = database.query(f"SELECT {table.column_list(tuple(names))} FROM {start}", step)
    return _NO_HEADER * (
        is_list or any(found) or any(map(_is_like, names, zip(*rows, strict=True)))
    )


def _may_lack_header(database: Database, table: Table) -> bool:
    """Whether a sheet has only texts, and nothing at the top that is known to name a column."""
    words = {word for key in table.columns for word in words_of(key)}
    return not (
        any(database.kind_of(column) != "text" for column in table.columns.values())
        or any(numbered_thing(key) is not None for key in table.columns)
        or words & {*_HEADINGS, *words_of(table.name.text)}
    )


def _is_like(name: str, cells: tuple[object, ...]) -> bool:
    """Whether a name has digits just where most cells below it have, as P-1 above P-22."""

    def shape(text: object) -> str:
        return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", str(text)))

    own = shape(name)
    is_coded = "0" in own and not _UNNAMED.fullmatch(name)
    return is_coded and sum(shape(cell) == own for cell in cells) > len(cells) / 2


def _are_periods(names: list[str]) -> bool:
    """Whether some headers are years, a run of dates, or count up, as in a cross table."""
    if all(re.fullmatch(r"(?:19|20)\d\d(?:[-/]\d\d)?", name) for name in names):
        return True
    if all(name.isdecimal() and len(name) < 4 for name in names):
        return len(names) > 2 and all(int(b) == int(a) + 1 for a, b in pairwise(names))
    return len(names) > 3 and all(re.fullmatch(r"\d+([-/.])\d+\1\d+", name) for name in names)


def _modelled(database: Database, sheet: Table, earlier: tuple[str, ...]) -> tuple[Table, str]:
    """The table to make a type of, and what the user should know of its identifier."""
    table = Table(sheet.name)
    for key, column in sheet.columns.items():
        name = replace(column.name, text=key.replace("#", " nr"))
        table.columns[key] = Column(name, _meant_type(database, sheet, column))
    identifier = identifier_of(database, sheet)
    if earlier and earlier != identifier.columns and set(earlier) <= set(sheet.columns):
        identifier = Identifier(earlier, is_guess=False)  # rows that repeat it are faults to show
    columns = identifier.columns or (POSITION,)
    table.constraints.append(Key(columns, primary=True))
    if not identifier.columns:
        number = Column(Name(POSITION, "row", ""), ColumnType("bigint"), numbered="always")
        table.columns = {POSITION: number, **table.columns}
        return table, "No column is named or filled like an identifier, so its rows are numbered."
    table = _named_by(table, columns[0]) if not columns[1:] else table
    remark = f"{listing(columns)} is taken as its identifier, as no two rows agree in it."
    if columns[1:]:
        remark = f"{listing(columns)} are taken as its identifier, as no two rows agree in both."
    return table, remark * identifier.is_guess


def _day_numbers(database: Database, table: Table) -> Iterator[str]:
    """A remark on each column whose dates seem to have been saved as Excel counts them."""
    for key, column in table.columns.items():
        if database.kind_of(column) == "integer" and _DATED & set(header_words(key)):
            query = f"SELECT bool_and({column.name.sql} BETWEEN 20000 AND 60000)"
            if database.query(f"{query} FROM {table.name.sql}", f"Reading {key}")[0][0]:
                yield f"{key} is read as numbers. If they are dates, format them so and save again."


def _named_by(table: Table, key: str) -> Table:
    """Order No makes Order(.no) of a sheet of orders, and of one that is only called Sheet1."""
    thing, words, column = numbered_thing(key), header_words(key), table.columns[key]
    if not thing or thing not in (words[:-1], words[1:]):
        return table
    if _NAMELESS.fullmatch(table.name.text):
        table = replace(table, name=replace(table.name, text=" ".join(thing)))
    if squeezed(" ".join(thing)) in squeezed(table.name.text):
        mode = words[-1] if thing == words[:-1] else words[0]
        table.columns[key] = replace(column, name=replace(column.name, text=mode))
    return table


def _meant_type(database: Database, table: Table, column: Column) -> ColumnType:
    """A few slips do not turn dates or amounts into texts: `check` is to point at them."""
    if database.kind_of(column) != "text" or numbered_thing(column.name.text) is not None:
        return column.type
    cell, step = column.name.sql, f"Reading {column.name.text}"
    source = f"FROM {table.name.sql} WHERE NOT {is_missing(cell)}"
    shapes = (r"^\W*\d", r"^\s*(?:\+|0\d+\s*$)")
    tests = ", ".join(f"COUNT_IF(regexp_matches({cell}, '{shape}'))" for shape in shapes)
    ((filled, digits, codes),) = database.query(f"SELECT COUNT(*), {tests} {source}", step)
    kinds: tuple[DataKind, ...] = ("date", "decimal")
    for kind in kinds if filled and digits >= _SHARE_OF_KIND * filled and not codes else ():
        with suppress(InputError):  # nothing shows how they are written
            value, stated = database.read_as(table, column, kind)
            if kind == "date":  # a cast would also take 1-2-3
                value = f"CASE WHEN year({value}) > 999 THEN 1 END"
            ((read,),) = database.query(f"SELECT COUNT({value}) {source}", step)
            if _SHARE_OF_KIND * filled <= read < filled:
                return stated
    return column.type
