"""Which tables and columns of a database hold the facts of a model."""

from dataclasses import dataclass, field, replace

from ormcore.data.in_use import is_from_sheets
from ormcore.data.orm_matching import OrmMatcher
from ormcore.data.parts import corrections_for
from ormcore.data.sources.database import Database
from ormcore.data.table_matching import (
    Corrections,
    Slot,
    TableMatcher,
    designed_for,
    element_of,
    slot_of,
)
from ormcore.data.views import Views
from ormcore.document import DataMatch, Document
from ormcore.errors import InputError
from ormcore.relational.mapping import Mapping
from ormcore.relational.rmap.membership import instances_of
from ormcore.relational.rules.selects import NotStored, Select
from ormcore.relational.stored import mapping_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


@dataclass(frozen=True)
class Match:
    """A model laid over an open database.

    Tables and columns have the keys of `declared` if there is one, and else the database's.
    """

    schema: Schema
    views: Views
    mapping: Mapping  # of the facts that the database holds, onto the views
    declared: Mapping | None = None  # of a model that was read from SQL
    slots: dict[str, list[Slot]] = field(default_factory=dict)  # by what may meet a table

    def pairs(self) -> tuple[DataMatch, ...]:
        """The table of each type and the columns of each role, in the form of corrections."""
        found: list[DataMatch] = []
        for key, model in self.mapping.tables.items():
            table, columns = self.views.stored[key].name.key, model.table.columns
            found.append(DataMatch(element=element_of(model), table=table))
            for part in model.fields:
                names = tuple(columns[column].name.text for column in part.columns)
                found.append(DataMatch(element=slot_of(part).role, table=table, columns=names))
        return tuple(found)


def match(document: Document, database: Database) -> Match:
    """Matches by name, but for the document's corrections. A stale one is an `InputError`.

    The names are those of the model, or those that `ormgrid ddl` gives it if they meet more.
    """
    corrections = corrections_for(document, database)
    for each in corrections.values():
        if not fits(each, database):
            named = ".".join([each.table or "", *each.columns[:1]])
            cause = f"the document matches something to {named}, which is not there."
            raise InputError(database.location, cause)
    schema = document.schema
    if declared := mapping_of(document):
        tables = TableMatcher(declared, database, corrections)
        own = Match(schema, *tables.under_own_keys(), declared, tables.slots)
        if tables.is_complete or corrections:
            return own
    else:
        names = OrmMatcher(schema, database, corrections)
        own = Match(schema, *names.result(), slots=names.slots)
    return _without_untold(_or_designed(own, document, corrections))


def fits(correction: DataMatch, database: Database) -> bool:
    """Whether a database has the table and the columns that a correction names."""
    if correction.table is None:
        return True
    table = database.catalog.tables.get(correction.table)
    return table is not None and set(correction.columns) <= set(table.columns)


def _or_designed(own: Match, document: Document, corrections: Corrections) -> Match:
    schema, database = own.schema, own.views.database
    if is_from_sheets(document):
        return own
    tables = TableMatcher(designed_for(schema, database, corrections), database, corrections)
    if own.declared and not tables.is_complete:
        return own
    designed = Match(schema, *tables.under_stored_keys(schema), slots=tables.slots)
    ours, theirs = (_columns_met(each) for each in (designed, own))
    return designed if ours > theirs or (ours == theirs and tables.is_complete) else own


def _columns_met(match: Match) -> int:
    return len({(pair.table, column) for pair in match.pairs() for column in pair.columns})


def _without_untold(match: Match) -> Match:
    """A subtype is in its supertype's table only if the columns there tell which rows it has."""
    mapping = match.mapping

    def is_told(type_id: str) -> bool:
        try:
            Select(mapping).join(join_of(match.schema, instances_of(type_id)))
        except NotStored:
            return False
        return True

    models = {
        key: replace(model, absorbed={t: told for t, told in model.absorbed.items() if is_told(t)})
        for key, model in mapping.tables.items()
    }
    return replace(match, mapping=replace(mapping, tables=models))
