"""CSV, Parquet and Excel files, or a folder of them, as the tables of a temporary DuckDB."""

import csv
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice, zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from ormcore.data.sources.database import Database, Limits, QueryFailed, Record
from ormcore.data.sources.layout import SUBTOTAL, Layout, filled, layout_of, plain_copy
from ormcore.data.sources.notations import (
    NOTATIONS,
    PLAIN_DATE,
    PLAIN_INTEGER,
    Notation,
    is_missing,
    stored_type,
)
from ormcore.data.sources.workbooks import rows_of
from ormcore.decoding import decode
from ormcore.errors import InputError
from ormcore.progress import Progress
from ormcore.relational.catalog import Catalog, Column, ColumnType, Name, Table
from ormcore.relational.data_types import data_type_for
from ormcore.relational.dialects import quoted_text
from ormcore.schema.elements import DataKind

TEXTS = (".csv", ".tsv", ".tab")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
ENDINGS = (*TEXTS, ".parquet", *WORKBOOKS)

_TEXT = ColumnType("text", "text")
_SAMPLE_ROWS = 500
_MOST_THREADS = 4  # each takes memory outside DuckDB's own limit
_MISFIT = "ormgrid: not of its type"
_CASTS: dict[DataKind, tuple[str, str]] = {
    "integer": ("DECIMAL(38, 18)", "numeric"), "counter": ("DECIMAL(38, 18)", "numeric"),
    "decimal": ("DECIMAL(38, 18)", "numeric"), "money": ("DECIMAL(38, 18)", "numeric"),
    "float": ("DOUBLE", "double precision"), "boolean": ("BOOLEAN", "boolean"),
    "date": ("DATE", "date"), "datetime": ("TIMESTAMP", "timestamp"), "time": ("TIME", "time"),
}  # fmt: skip
_FAMILIES = ({"integer", "counter", "decimal", "money", "float"}, {"date", "datetime"})


class Files(Database):
    """Each file or sheet is a table. The files themselves are only read."""

    dialect = "postgresql"
    is_files = True
    errors = (duckdb.Error,)

    def __init__(self, path: Path, limits: Limits, progress: Progress) -> None:
        super().__init__(str(path), limits, progress)
        self._path = path
        self._scratch = TemporaryDirectory(prefix=f"ormgrid-{os.getpid()}-")
        self._as_typed: dict[tuple[str, str], str] = {}  # by table and column
        self._shown: dict[str, set[str]] = {}  # by table: the decimal mark and order that it has
        self.doubts: list[tuple[str, str]] = []  # a table, and why a column of it stays text
        self.parts: dict[str, tuple[str, tuple[str, ...]]] = {}  # by table: its whole, and its key
        self._own: Catalog | None = None  # as it was before any addition
        megabytes = limits.megabytes * 2 // 5
        # In a file, tables are compressed, which leaves the memory to the queries.
        is_large = _size(path) > megabytes * 2**20 // 4
        self._connection = duckdb.connect(
            Path(self._scratch.name, "ormgrid_tables.duckdb") if is_large else ":memory:",
            config={
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
                "python_enable_replacements": False,
                "memory_limit": f"{megabytes}MiB",
                "threads": min(os.cpu_count() or 1, _MOST_THREADS, limits.megabytes // 512 or 1),
                "temp_directory": self._scratch.name,
            },
        )
        self._connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")
        self._connection.execute("PRAGMA disable_checkpoint_on_shutdown")

    def read_tables(self) -> None:
        try:
            for path in self._files():
                if path.suffix.lower() == ".parquet":
                    self._add_parquet(path)
                    continue
                for name, text, file, delimiter in self._texts(path):
                    self._add_text(name, text, file, layout_of(text, file, delimiter))
        except OSError as error:
            raise InputError(str(error.filename or self._path), f"{error.strerror}.") from None

    def cells(self, most: int, delimiter: str | None) -> tuple[list[tuple[int, list[str]]], Layout]:
        """The first rows of a CSV file as typed, titles and all, each with its line number."""
        path, file = self._path, self._path.name
        layout = layout_of(path, file, delimiter)
        source = self._csv(path, layout, skip=0, width=max(map(len, layout.rows)) + 1)
        rows = self._load(f"SELECT * FROM {source} LIMIT {most}", path, file)
        # DuckDB passes over empty lines, and does not say where it is.
        lines = enumerate(decode(path.read_bytes(), file).split("\n"), 1)
        blank, found = f"{layout.delimiter}{layout.quote} \t", []
        for row in ([cell or "" for cell in row] for row in rows):
            if "".join(row).strip(blank):
                found.append((next((at for at, line in lines if line.strip(blank)), 0), row))
                list(islice(lines, "".join(row).count("\n")))
        return found, layout

    def read_as(self, table: Table, column: Column, kind: DataKind) -> tuple[str, ColumnType]:
        own, cell = self.kind_of(column), column.name.sql
        if kind in (own, "unspecified") or any({own, kind} <= family for family in _FAMILIES):
            return cell, column.type
        typed = self._as_typed.get((table.name.key, column.name.key), f"CAST({cell} AS VARCHAR)")
        if kind not in _CASTS:
            return typed, _TEXT
        stored, name = _CASTS[kind]
        cast = f"TRY_CAST({typed} AS {stored})"
        if own == "text" and (notation := self._commonest(table, column, kind)):
            cast = f"coalesce(TRY_CAST({notation.read(cell)} AS {stored}), {cast})"
        return cast, ColumnType(name, name)

    def _commonest(self, table: Table, column: Column, kind: DataKind) -> Notation | None:
        """How most cells write a kind of value, in a column where some cells do not."""
        family = next((family for family in _FAMILIES if kind in family), {kind})
        options = [
            n for n in NOTATIONS if data_type_for(n.column_type, self.dialect).kind in family
        ]
        counts = ", ".join(f"COUNT({notation.read(column.name.sql)})" for notation in options)
        (read,) = self.query(
            f"SELECT {counts} FROM {table.name.sql}", f"Reading {column.name.text}"
        )
        best = tuple(n for n, count in zip(options, read, strict=True) if count == max(read) > 0)
        if len(rivals := _rivals(best)) > 1:
            if len(settled := rivals & self._shown.get(table.name.key, set())) != 1:
                fix = "1234.5" if "." in rivals else "year-month-day"
                cause = f"nothing shows whether {_doubt(rivals)}. Write the values as {fix}."
                raise InputError(self.location, cause, f"{table.name.text}.{column.name.text}")
            best = tuple(notation for notation in best if notation.rival in settled)
        return best[0] if best else None

    def forget_additions(self) -> None:
        """Goes back to the files' own tables. Other connections to them never see an addition."""
        self._own = self._own or self.catalog
        self.catalog = replace(self._own, tables=dict(self._own.tables))
        self._as_typed, self.parts = dict(self._as_typed), {}

    def add_positions(self, key: str, column: str) -> None:
        """Gives a table a last column that numbers its rows from 1."""
        table, number = self.catalog.tables[key], self.quoted(column)
        if column not in table.columns:
            view = self.quoted(f"ormgrid numbered {list(self.catalog.tables).index(key)}")
            rows = f"SELECT *, row_number() OVER () AS {number} FROM {table.name.sql}"
            self.query(f"CREATE OR REPLACE TEMP VIEW {view} AS {rows}", f"Numbering {key}")
            added = Column(Name(column, column, number), ColumnType("bigint", "bigint"))
            columns = table.columns | {column: added}
            self.catalog.tables[key] = Table(replace(table.name, sql=view), columns)

    def add_part(self, wanted: str, whole: str, key: Sequence[str], others: Sequence[str]) -> str:
        """Adds a table with a row for each value of some columns, and gives its key.

        In the other columns a row has the value that is the most common beside its own.
        """
        table = self.catalog.tables[whole]
        stored = self.quoted(f"ormgrid part {len(self.parts)}")
        name = replace(self._name(wanted), sql=stored)
        columns = {column: table.columns[column] for column in (*key, *others)}
        typed = {c: self._as_typed[whole, c] for c in columns if (whole, c) in self._as_typed}
        cells = [*(columns[c].name.sql for c in columns if c not in key), *typed.values()]
        listed = table.column_list(tuple(key))
        usual = "".join(f", mode({cell} ORDER BY {cell}) AS {cell}" for cell in cells)
        named = " AND ".join(f"{columns[column].name.sql} IS NOT NULL" for column in key)
        rows = f"SELECT {listed}{usual} FROM {table.name.sql} WHERE {named} GROUP BY {listed}"
        create = f"CREATE OR REPLACE TEMP TABLE {stored} AS {rows} ORDER BY {listed}"
        self.query(create, f"Collecting each {wanted}", timed=False)
        self._as_typed |= {(name.key, column): cell for column, cell in typed.items()}
        self._shown = self._shown | {name.key: self._shown.get(whole, set())}
        self.catalog.tables[name.key] = Table(name, columns)
        self.parts[name.key] = (whole, tuple(key))
        return name.key

    def abandon(self) -> None:
        super().abandon()
        self._scratch.cleanup()

    def _files(self) -> list[Path]:
        if not self._path.is_dir():
            return [self._path]
        listed = (path for path in self._path.iterdir() if not path.name.startswith((".", "~$")))
        found = sorted(path for path in listed if path.suffix.lower() in ENDINGS and path.is_file())
        if not found:
            raise InputError(self.location, "it has no CSV, Parquet or Excel files.")
        self.notes += [f"{path.name} is empty." for path in found if not path.stat().st_size]
        return [path for path in found if path.stat().st_size]

    def _texts(self, path: Path) -> Iterator[tuple[str, Path, str, str | None]]:
        """For each table of a file: its name, its CSV file, what to call that, its delimiter."""
        if path.suffix.lower() not in WORKBOOKS:
            yield path.stem, path, str(path), None
            return
        from python_calamine import CalamineError, CalamineWorkbook

        copy = Path(self._scratch.name, "sheet.csv")
        try:
            book = CalamineWorkbook.from_path(path)
            sheets = [s for s in map(book.get_sheet_by_name, book.sheet_names) if s.start]
            for sheet in sheets:
                self.progress(f"Reading {path.name}, {sheet.name}")
                with copy.open("w", encoding="utf-8", newline="") as stream:
                    csv.writer(stream).writerows(rows_of(sheet))
                is_unnamed = len(sheets) == 1 and re.fullmatch(r"\D+1|Sheet", sheet.name)
                yield path.stem if is_unnamed else sheet.name, copy, f"{path}, {sheet.name}", ","
        except CalamineError as error:
            raise InputError(str(path), f"this workbook cannot be read: {error}.") from None
        finally:
            copy.unlink(missing_ok=True)

    def _name(self, wanted: str) -> Name:
        text = _distinct([*self.catalog.tables, wanted])[-1]
        return Name(text, text, self.quoted(text))

    def _add_parquet(self, path: Path) -> None:
        name, step = self._name(path.stem), f"Reading {path.name}"
        try:
            self.query(f"CREATE VIEW {name.sql} AS FROM read_parquet({_literal(path)})", step)
        except QueryFailed:
            raise InputError(str(path), "it is damaged, or is no Parquet file.") from None
        columns = self.query(f"DESCRIBE {name.sql}", step)
        self.add_table(name, ((row[0], stored_type(row[1]), False) for row in columns))

    def _csv(self, path: Path, layout: Layout, skip: int, width: int) -> str:
        if layout.needs_copy:
            path = plain_copy(path, Path(self._scratch.name, "plain.csv"))
        columns = ", ".join(f"c{at}: 'VARCHAR'" for at in range(width))
        return (
            f"read_csv({_literal(path)}, auto_detect = false, header = false, skip = {skip}, "
            f"delim = {quoted_text(layout.delimiter, 'postgresql')}, "
            f"quote = '{layout.quote}', escape = '{layout.quote}', "
            f"columns = {{{columns}}}, allow_quoted_nulls = {layout.quotes_all}, "
            "compression = 'none', hive_partitioning = false, null_padding = true, parallel = true)"
        )

    def _load(self, sql: str, path: Path, file: str) -> list[Record]:
        """Runs a statement that reads a CSV file, and says in plain words what is wrong in it."""
        try:
            return self.query(sql, f"Reading {Path(file).name}", timed=False)
        except QueryFailed as failure:
            cause = failure.cause
        if _MISFIT in cause or "Out of Memory" in cause:
            raise QueryFailed(file, cause.partition("\n")[0])
        if "parallel = true" in sql:  # a cell of several lines needs one reader
            return self._load(sql.replace("parallel = true", "parallel = false"), path, file)
        line = re.search(r"Line: (\d+)", cause)
        place = f"line {line[1]}" if line else ""
        if "Expected Number of Columns" in cause:
            raise InputError(file, "it has more cells than the header has names.", place)
        if re.search("unicode|utf-8 encoded", cause, re.IGNORECASE):
            raise InputError(file, "it is not valid UTF-8. Save the file as UTF-8.", place)
        fault = "a quote is not closed, or text follows a closing one."
        raise InputError(file, f"{fault} Save it again as CSV.", place)

    def _add_text(self, wanted: str, path: Path, file: str, layout: Layout) -> None:
        name, header, width = self._name(wanted), layout.titles, layout.width
        source = self._rows_of(path, layout)
        below = layout.rows[layout.header + 1 :]
        titles = [" ".join(cell.split()) for cell in header] + [""] * (width - len(header))
        used = [at for at in range(width) if titles[at] or any(filled(r[at:][:1]) for r in below)]
        if used[-1] >= len(header):
            at = next(
                at
                for at, row in enumerate(layout.rows)
                if at > layout.header and filled(row[len(header) :])
            )
            raise InputError(file, "it has more cells than the header has names.", f"line {at + 1}")
        names = _distinct([titles[at] or f"Column {at + 1}" for at in used])
        cells = dict(zip((f"c{at}" for at in used), names, strict=True))
        self._load(
            f"CREATE OR REPLACE TEMP TABLE ormgrid_head AS {source} LIMIT {_SAMPLE_ROWS}",
            path,
            file,
        )
        options = self._fitting(
            "FROM temp.ormgrid_head", dict.fromkeys(cells, NOTATIONS), path, file
        )
        # The first rows nearly always settle the types. If not, all rows do.
        is_settled = all(o is not None and len(_rivals(o)) < 2 for o in options.values())
        for is_final in (False, True)[not is_settled :]:
            if is_final:
                wide = {c: NOTATIONS if o is None else o for c, o in options.items()}
                options = self._fitting(source, wide, path, file)
            chosen = self._chosen(name, options, cells, layout, file)
            try:
                self._create(name, cells, chosen, source, path, file)
                break
            except QueryFailed as failure:
                if is_final or _MISFIT not in failure.cause:
                    raise
        types = (n.column_type if n else _TEXT for n in chosen.values())
        self.add_table(name, ((text, t, False) for text, t in zip(names, types, strict=True)))
        skipped = [row for row in (*layout.above, *layout.footers) if filled(row)]
        self.notes += [f"{Path(file).name}: skipped its subtotals."] * bool(layout.always_filled)
        self.notes += [
            f"{Path(file).name}: skipped “{filled(r)[0][:40]}”, which is outside the table."
            for r in skipped
        ]

    def _rows_of(self, path: Path, layout: Layout) -> str:
        """The query for the cells of a table's rows, as c0, c1 and so on."""
        cells = [f"c{at}" for at in range(layout.width)]
        some = " OR ".join(f"{cell} > ' ' AND trim({cell}) <> ''" for cell in cells[1:])
        tests = [f"CASE WHEN c0 >= '!' THEN true ELSE trim(c0) <> '' OR {some or 'false'} END"]
        header = layout.rows[layout.header]
        for row in [*layout.footers, *[header] * (len(header) > 1)]:  # pages repeat the header
            pairs = zip_longest(cells, row[: len(cells)], fillvalue="")
            same = (f"coalesce({c}, '') = {quoted_text(text, 'postgresql')}" for c, text in pairs)
            tests.append(f"NOT ({' AND '.join(same)})")
        if layout.always_filled:
            gaps = " OR ".join(f"coalesce(trim(c{at}), '') = ''" for at in layout.always_filled)
            is_sum = f"regexp_full_match(concat_ws('|', {', '.join(cells)}), '{SUBTOTAL}')"
            tests.append(f"CASE WHEN {gaps} THEN NOT {is_sum} ELSE true END")
        shown = (f"nullif(trim({c}), '') AS {c}" if layout.is_padded else c for c in cells)
        source = self._csv(path, layout, layout.header + 1, layout.width)
        return f"SELECT {', '.join(shown)} FROM {source} WHERE {' AND '.join(tests)}"

    def _fitting(
        self, source: str, options: dict[str, tuple[Notation, ...]], path: Path, file: str
    ) -> dict[str, tuple[Notation, ...] | None]:
        """For each column, the notations in which all its cells are; None if it has no values."""
        tests = [is_missing("cell")]
        for notation in NOTATIONS:
            places = [str(at) for at, some in enumerate(options.values()) if notation in some]
            is_open = f"place IN ({', '.join(['-1', *places])})"
            tests.append(f"CASE WHEN {is_open} THEN {notation.fits('cell')} END")
        cells = f"unnest(range({len(options)})) AS place, unnest([{', '.join(options)}]) AS cell"
        every = ", ".join(f"bool_and({test})" for test in tests)
        query = f"SELECT {every} FROM (SELECT {cells} FROM ({source}))"
        query += " GROUP BY place ORDER BY place"
        found: dict[str, tuple[Notation, ...] | None] = dict.fromkeys(options)
        for cell, (is_empty, *fits) in zip(options, self._load(query, path, file), strict=False):
            found[cell] = None if is_empty else tuple(compress(NOTATIONS, fits))
        return found

    def _chosen(
        self,
        name: Name,
        options: dict[str, tuple[Notation, ...] | None],
        names: dict[str, str],
        layout: Layout,
        file: str,
    ) -> dict[str, Notation | None]:
        """One notation for each column. Where two fit, the other columns say which is meant."""
        rivals = {cell: _rivals(found or ()) for cell, found in options.items()}
        shown = {rival for found in rivals.values() if len(found) == 1 for rival in found}
        shown |= {"."} if layout.delimiter == "," and "," not in shown else set()
        self._shown[name.key] = shown
        chosen: dict[str, Notation | None] = {}
        for cell, found in options.items():
            if len(both := rivals.get(cell, set())) > 1:
                settled = both & shown
                found = tuple(n for n in found or () if {n.rival} == settled)
                if not found:
                    note = f"{names[cell]} is read as text: nothing shows whether {_doubt(both)}."
                    self.notes.append(f"{Path(file).name}: {note}")
                    self.doubts.append((name.key, note))
            chosen[cell] = found[0] if found else None
        return chosen

    def _create(
        self,
        name: Name,
        names: dict[str, str],
        chosen: dict[str, Notation | None],
        source: str,
        path: Path,
        file: str,
    ) -> None:
        columns = []
        spare = _distinct([*names.values(), *(f"{text} as typed" for text in names.values())])
        for (cell, text), other in zip(names.items(), spare[len(names) :], strict=True):
            plain = f"CASE WHEN {cell} NOT IN ('NULL', '\\N') THEN {cell} END"
            self._as_typed.pop((name.key, text), None)
            if (notation := chosen[cell]) is None:
                columns.append(f"{plain} AS {self.quoted(text)}")
                continue
            otherwise = f"CASE WHEN NOT {is_missing(cell)} THEN error('{_MISFIT}') END"
            columns.append(f"coalesce({notation.read(cell)}, {otherwise}) AS {self.quoted(text)}")
            if notation not in (PLAIN_INTEGER, PLAIN_DATE):  # 1.10 may turn out to be a code
                self._as_typed[name.key, text] = self.quoted(other)
                columns.append(f"{plain} AS {self.quoted(other)}")
        self._load(
            f"CREATE TABLE {name.sql} AS SELECT {', '.join(columns)} FROM ({source})", path, file
        )

    def _cause(self, error: Exception) -> str:
        return str(error) if "CSV" in str(error) else super()._cause(error)

    def _execute(self, sql: str) -> list[Record]:
        return self._connection.execute(sql).fetchall()

    def _interrupt(self) -> None:
        self._connection.interrupt()

    def _disconnect(self) -> None:
        self._connection.close()
        self._scratch.cleanup()


def _size(path: Path) -> int:
    """The bytes of a file, or of those in a folder. What cannot be read is reported later."""
    try:
        files = path.iterdir() if path.is_dir() else [path]
        return sum(f.stat().st_size for f in files if f.suffix.lower() in ENDINGS and f.is_file())
    except OSError:
        return 0


def _rivals(fitting: tuple[Notation, ...]) -> set[str]:
    """The decimal marks or orders of a date that fit, unless the first notation needs none."""
    return {notation.rival for notation in fitting} if fitting and fitting[0].rival else set()


def _doubt(rivals: set[str]) -> str:
    marks, orders = "a point or a comma is the decimal mark", "the day or the month comes first"
    return marks if "." in rivals else orders


def _literal(path: Path) -> str:
    """A path for DuckDB, which would take some characters for a pattern."""
    return quoted_text(re.sub(r"([*?\[])", r"[\1]", str(path.resolve())), "postgresql")


def _distinct(names: list[str]) -> list[str]:
    """The names, with a number after each that repeats another in any case."""
    taken: dict[str, str] = {}
    for name in names:
        numbered = (f"{name} {n}" if n > 1 else name for n in range(1, len(names) + 2))
        free = next(text for text in numbered if text.casefold() not in taken)
        taken[free.casefold()] = free
    return list(taken.values())
