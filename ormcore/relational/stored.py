"""The mapping of a document, from the statements that it keeps of its tables. No file is read."""

from ormcore.document import Dialect, Document
from ormcore.errors import OrmgridError
from ormcore.relational.mapping import Mapping

_last: dict[tuple[Dialect, tuple[str, ...]], Mapping] = {}


def mapping_of(document: Document) -> Mapping | None:
    """The mapping of a document that was read from SQL; None for any other. Do not change it.

    The last one is kept, also from reading the file, so it costs nothing after an edit.
    """
    source = document.source
    if source is None or source.dialect is None:
        return None
    found = _last.get((source.dialect, source.statements))
    if found and found.schema.roles.keys() == (document.imported or found.schema).roles.keys():
        return found
    return remember(read_mapping(document), source.statements)


def remember(mapping: Mapping, statements: tuple[str, ...]) -> Mapping:
    _last.clear()
    _last[mapping.catalog.dialect, statements] = mapping
    return mapping


def read_mapping(document: Document) -> Mapping:
    """A new mapping, for the caller to keep. Raises `OrmgridError` unless the source is SQL."""
    from ormcore.relational.ddl.catalog_builder import CatalogBuilder  # these load sqlglot
    from ormcore.relational.ddl.kinds import kind_of
    from ormcore.relational.modelling.schema import model_catalog

    source = document.source
    if source is None or source.dialect is None:
        raise OrmgridError("This needs a schema that was read from SQL.")
    builder = CatalogBuilder(source.dialect)
    for statement in source.statements:
        for part, cause in builder.apply(statement):
            if part == kind_of(statement):
                raise OrmgridError(f"{part} stored in the document is damaged: {cause}.")
    return model_catalog(builder.catalog, document.schema.name, document.imported)[0]
