"""The entries of the lists that the canvas opens."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ormcore.forest.tree import Link, Tree
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase, role_phrase
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema
from ormcore.tables.headers.columns import column_offers, hides_subtypes
from ormcore.tables.model import Column

Value = TypeVar("Value")


@dataclass(frozen=True)
class Choice(Generic[Value]):
    """An entry of a list, and the value that picking it gives."""

    value: Value
    text: str
    heading: str = ""  # of the section that it is in


def role_choices(schema: Schema, tree: Tree, column: Column) -> list[Choice[Link | None]]:
    """What a column can be extended by. None stands for a column of its subtypes."""
    headings = {"own": "", "inherited": "Inherited from {}", "related": "Only as {}"}
    choices: list[Choice[Link | None]] = [
        Choice(
            offer.link,
            _link_text(schema, offer.link),
            headings[offer.origin].format(schema.name_of(offer.via)),
        )
        for offer in column_offers(schema, tree, column)
    ]
    if column.node is not None and hides_subtypes(schema, tree, column.node):
        names = ", ".join(map(schema.name_of, schema.subtypes(column.type)))
        choices.insert(sum(not c.heading for c in choices), Choice(None, f"Its subtypes: {names}"))
    return choices


def _link_text(schema: Schema, link: Link) -> str:
    """Where a reading alone does not say which role is meant, the role is named too."""
    fact = schema.fact_of[link.role]
    phrase = fact_phrase(schema, fact.id, link.role)
    player_repeats = sum(role.player == schema.player[link.role] for role in fact.roles) > 1
    starts = any(reading.roles[0] == link.role for reading in fact.readings)
    if link.reverse or (player_repeats and not starts):
        return role_phrase(schema, link.role)
    return phrase


def external_choices(view: Schema) -> list[Choice[str]]:
    """The external uniqueness constraints that can be opened as tables."""
    return [
        Choice(constraint.id, verbalize_constraint(view, constraint))
        for constraint in view.constraints
        if derived_fact_type(view, constraint)
    ]
