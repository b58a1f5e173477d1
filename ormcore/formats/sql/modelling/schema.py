"""The schema of a catalog: first the fields, then the elements, then the constraints."""

from ormcore.document import ImportNote
from ormcore.formats.sql.catalog import Catalog
from ormcore.formats.sql.modelling.checks import add_checks
from ormcore.formats.sql.modelling.elements import read_elements
from ormcore.formats.sql.modelling.fields import lay_out, value_type_id
from ormcore.formats.sql.modelling.keys import add_keys
from ormcore.formats.sql.modelling.mapping import Mapping, Origin
from ormcore.formats.sql.modelling.references import add_reference_rules
from ormcore.formats.sql.modelling.rules import Rules
from ormcore.schema.constraints import Uniqueness, ValueConstraint, ValueRange
from ormcore.schema.model import Schema


def model_catalog(catalog: Catalog, name: str) -> tuple[Schema, Mapping, list[ImportNote]]:
    """The schema of some tables, where its facts are stored, and what the user should know."""
    mapping, notes = lay_out(catalog)
    tables = [Rules(mapping, model) for model in mapping.tables.values()]
    for rules in tables:
        _add_columns(rules)
        add_keys(rules)  # it may add unaries, so it comes before the elements
        add_checks(rules)
        for text in rules.table.other_rules:
            rules.unenforced(text, ())
        notes += _partly_null_keys(rules)
    elements = read_elements(mapping, name)
    for rules in tables:
        add_reference_rules(rules, elements)
    found = {key: rules.constraints[key] for rules in tables for key in sorted(rules.constraints)}
    return elements.but(constraints=tuple(found.values())), mapping, notes


def _add_columns(rules: Rules) -> None:
    """A column holds one value, which it must have if it is NOT NULL, and one of an enum's."""
    model = rules.model
    for field in model.fields:
        if field.linked or field.kind == "supertype":
            continue
        rules.add(Uniqueness(id=f"{field.id}:single", roles=(field.near,)))
        if not field.is_unary and not model.optional_columns(field):
            rules.mandatory([field], Origin(field.table, "not null", field.columns))
        stated = rules.table.columns[field.columns[0]].type
        is_own = field.player == value_type_id(rules.mapping, model, field.columns[0])
        if stated.name == "enum" and not stated.array and is_own:
            labels = (label for label in stated.arguments if label)
            if ranges := tuple(ValueRange(low=label, high=label) for label in labels):
                listed = ValueConstraint(
                    id=f"{field.player}:enum", subject=field.player, ranges=ranges
                )
                rules.add(listed, Origin(field.table, "enum", field.columns))


def _partly_null_keys(rules: Rules) -> list[ImportNote]:
    """SQL does not check a foreign key with a NULL in it, unless it says MATCH FULL."""
    loose = [
        key
        for field, key in rules.model.references
        if len(rules.model.optional_columns(field)) > 1 and not key.match_full
    ]
    return [
        ImportNote(
            subject=rules.table.name.text,
            message=f"The database also accepts a row with only some of {', '.join(key.columns)} "
            f"set, and does not look it up in {key.target.text}. The examples set all or none.",
        )
        for key in loose
    ]
