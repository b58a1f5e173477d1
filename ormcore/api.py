"""The Python API. It deals in names and plain data, so the inner models stay free to change."""

import json
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from ormcore.data.in_use import own_rows
from ormcore.document import DEFAULT_SIZE
from ormcore.errors import OrmgridError
from ormcore.export.as_json import as_json
from ormcore.findings.as_data import as_data
from ormcore.findings.check import check
from ormcore.findings.finding import in_order
from ormcore.findings.problems import problems, unchecked_rows
from ormcore.formats.load import load
from ormcore.formats.locations import model_location
from ormcore.grid_edits import new_grid
from ormcore.limits import MAX_GRID_SIZE
from ormcore.naming import types_named
from ormcore.prover.explain.outline import checked_outline
from ormcore.relational.dialects import dialect_named
from ormcore.review.agenda.summaries import sheets_named
from ormcore.review.as_data import questions_as_data
from ormcore.tables.grid import fill_grid

if TYPE_CHECKING:
    from ormcore.data.sources.database import Database

Location = str | PathLike[str]


class Model:
    """A model in any format that ormgrid reads. An unusable file raises `OrmgridError`."""

    def __init__(
        self, path: Location, *, dialect: str | None = None, password: str | None = None
    ) -> None:
        """`path` names a file, a folder or a server, and `password` is that server's.

        `dialect` names that of a SQL script, where its content is not to decide.
        """
        self._path = model_location(path, password)
        self._document = load(self._path, dialect_named(dialect) if dialect else None)

    def type_names(self) -> list[str]:
        """The names of the object types, in the order of the file."""
        return [object_type.name for object_type in self._document.schema.object_types]

    def examples(
        self,
        root: str,
        *,
        depth: int = 1,
        size: int = DEFAULT_SIZE,
        data: Location | None = None,
        password: str | None = None,
    ) -> dict[str, Any]:
        """The grid at a type: one entry of "grids" in `ormgrid examples --format json`.

        With `data` it has real rows, as with `--data`, and `password` is their server's.
        """
        if depth < 1 or not 1 <= size <= MAX_GRID_SIZE:
            raise OrmgridError(f"The depth is 1 or more, and the size from 1 to {MAX_GRID_SIZE}.")
        schema = self._document.schema
        spec = new_grid(schema, types_named(schema, root, str(self._path))[0], depth, size)
        if data is None:
            filled = [fill_grid(schema, spec)]
        else:
            from ormcore.data.grids.grid import real_grids

            with _opened(data, password) as database:
                filled = real_grids(self._document, database, [spec])
        grid: dict[str, Any] = json.loads(as_json(filled))["grids"][0]
        return grid

    def check(self, *, data: Location | None = None, password: str | None = None) -> dict[str, Any]:
        """The sizes and the findings, as in `ormgrid check --format json`.

        `data` names real rows to check too, as `--data` does, and `password` is its server's.
        """
        report = check(self._document.schema)
        findings = problems(self._document, report)
        if (data := self._rows(data)) is None:
            return as_data(report, in_order([*findings, *unchecked_rows(self._document)]))
        from ormcore.findings.rows import check_data

        with _opened(data, password) as database:
            rows = check_data(self._document, database)
        return as_data(report, in_order([*findings, *rows.findings])) | {"data": rows.as_data()}

    def questions(
        self,
        *,
        everything: bool = False,
        top: int | None = None,
        sheets: Iterable[str] = (),
        data: Location | None = None,
        password: str | None = None,
    ) -> list[dict[str, Any]]:
        """The open questions of a review: "questions" in `ormgrid questions --format json`.

        The arguments are its `--all`, `--top`, `--sheet` and `--data`, and that server's password.
        """
        if top is not None and top < 1:
            raise OrmgridError("The number of questions is 1 or more.")
        names = [sheets] if isinstance(sheets, str) else sheets
        types = sheets_named(self._document, names, str(self._path))
        if (data := self._rows(data)) is None:
            return questions_as_data(self._document, everything, top, types)
        with _opened(data, password) as database:
            return questions_as_data(self._document, everything, top, types, database=database)

    def compare(
        self, new: "Model | Location", *, data: Location | None = None, password: str | None = None
    ) -> dict[str, Any]:
        """How a newer model differs in meaning from this one: `ormgrid compare --format json`.

        `data` and `password` name real rows, as for `check`.
        """
        from ormcore.compare.engine import compare
        from ormcore.compare.report.as_data import report_as_data
        from ormcore.compare.report.content import Report

        other = new if isinstance(new, Model) else Model(new)
        documents = self._document, other._document
        report = Report(self._path.name, other._path.name, compare(*documents))
        if data is not None:
            from ormcore.compare.report.real_rows import refused_rows

            with _opened(data, password) as database:
                report = replace(report, refused=refused_rows(*documents, report.outcome, database))
        return report_as_data(report)

    def sentences(self) -> list[str]:
        """The rules and descriptions that `ormgrid verbalize` prints. Their wording may improve."""
        sections = checked_outline(self._document.schema)
        return [sentence for section in sections for sentence in section.sentences]

    def _rows(self, data: Location | None) -> Location | None:
        """A model that was made from a spreadsheet has rows of its own."""
        return own_rows(self._document) if data is None else data


def _opened(data: Location, password: str | None) -> "Database":
    from ormcore.data.sources.opening import open_data

    return open_data(data, password=password)
