"""The entries of the lists that the canvas opens."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from ormcore.forest.offers import offers
from ormcore.forest.tree import Link, Tree
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.readings import fact_phrase, role_phrase
from ormcore.schema.derived import derived_fact_type
from ormcore.schema.model import Schema

Value = TypeVar("Value")


@dataclass(frozen=True)
class Choice(Generic[Value]):
    value: Value
    text: str
    heading: str = ""  # of the section that it is in


def role_choices(schema: Schema, tree: Tree, node: int) -> list[Choice[Link]]:
    headings = {"own": "", "inherited": "Inherited from {}", "related": "Only as {}"}
    return [
        Choice(
            offer.link,
            _link_text(schema, offer.link),
            headings[offer.origin].format(schema.name_of(offer.via)),
        )
        for offer in offers(schema, tree, node)
    ]


def _link_text(schema: Schema, link: Link) -> str:
    """Where a reading alone does not say which role is meant, the role is named too."""
    fact = schema.fact_of[link.role]
    phrase = fact_phrase(schema, fact.id, link.role)
    twins = sum(role.player == schema.player[link.role] for role in fact.roles) > 1
    starts = any(reading.roles[0] == link.role for reading in fact.readings)
    if link.reverse or (twins and not starts):
        return role_phrase(schema, link.role)
    return phrase


def external_choices(view: Schema) -> list[Choice[str]]:
    return [
        Choice(constraint.id, verbalize_constraint(view, constraint))
        for constraint in view.constraints
        if derived_fact_type(view, constraint)
    ]
