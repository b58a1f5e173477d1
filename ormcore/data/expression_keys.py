"""Unique indexes on expressions, such as `lower(email)`, which a model has as plain keys."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.data.matching import Match
from ormcore.data.searches import Search
from ormcore.relational.catalog import Key, Table


@dataclass(frozen=True)
class ExpressionKey:
    """A declared key that compares something else than the values of its columns."""

    table: Table  # the view
    key: Key
    constraints: tuple[str, ...]  # what the model has for it

    @property
    def is_known(self) -> bool:
        return len(self.key.terms) == len(self.key.columns) and all(self.key.terms)

    @property
    def sentence(self) -> str:
        names = [self.table.columns[column].name.text for column in self.key.columns]
        parts = ", ".join(map(str.format, self.key.terms, names) if self.is_known else names)
        parts = parts if self.is_known else f"{parts}, as a unique index compares them"
        among = f" where {self.key.where.sql}" if self.key.where else ""
        return f"No two rows of {self.table.name.text}{among} have the same {parts}."

    @property
    def has_default(self) -> bool:
        return any("coalesce(" in term for term in self.key.terms)

    def search(self, match: Match, among: str = "1 = 1") -> Search:
        database, cells = match.views.database, []
        for name, term in zip(self.key.columns, self.key.terms, strict=True):
            column = self.table.columns[name]
            cell, needs_text = f"t1.{column.name.sql}", re.search(r"(er|trim)\(", term)
            is_cast = needs_text and database.kind_of(column) != "text"
            cells.append(term.format(database.as_text(cell) if is_cast else cell))
        # The reader also calls NULLs equal where `coalesce` replaces those of one column.
        is_stated = "NULLS NOT DISTINCT" in self.key.options.upper() or not self.has_default
        tests = [f"{cell} IS NOT NULL" for cell in cells] * (
            not self.key.nulls_equal or not is_stated
        )
        where = " AND ".join([f"({among})", *tests])
        return Search(self.table, where, self.key.columns, groups=", ".join(cells))


def expression_keys(match: Match) -> Iterator[ExpressionKey]:
    """Those whose columns the data has, unless the user has taken them out of the model."""
    if not (declared := match.declared):
        return
    for name, view in match.views.catalog.tables.items():
        for key in declared.tables[name].table.keys:
            if set(key.terms) <= {"{}"} or not set(key.columns) <= set(view.columns):
                continue
            ids = [i for i, found in declared.origins.items() if any(
                origin.table == name and origin.rule is key for origin in found
            )]  # fmt: skip
            kept = tuple(i for i in ids if i in match.schema.constraint)
            if kept or not ids:
                yield ExpressionKey(view, key, kept)
