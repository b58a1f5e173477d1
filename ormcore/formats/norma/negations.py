"""A unary and its negation: two fact types, of which at most one, or exactly one, holds."""

from collections.abc import Iterator

from ormcore.formats.norma.source import ModelFile
from ormcore.formats.xml import child
from ormcore.schema.constraints import Constraint, Mandatory, RoleSequence, SetComparison
from ormcore.schema.elements import FactType, Reading
from ormcore.schema.model import Schema


def with_negations(source: ModelFile, schema: Schema) -> Schema:
    """The schema with the readings and constraints that its unary patterns leave unwritten."""
    facts, constraints = dict(schema.facts), list(schema.constraints)
    for positive in schema.fact_types:
        element = source.facts[positive.id]
        key = source.target_at(element, "NegatedByUnaryFactType", schema.facts, "fact type")
        if key and key != positive.id and len(positive.roles) == len(facts[key].roles) == 1:
            facts[key] = _worded(facts[key], positive)
            constraints += _unwritten(source, positive, facts[key])
    return schema.but(fact_types=tuple(facts.values()), constraints=tuple(constraints))


def _worded(negative: FactType, positive: FactType) -> FactType:
    if negative.readings or not positive.readings:
        return negative
    text = f"it is false that {positive.readings[0].text}"
    return negative.but(readings=(Reading(roles=negative.role_ids, text=text),))


def _unwritten(source: ModelFile, positive: FactType, negative: FactType) -> Iterator[Constraint]:
    element, roles = source.facts[positive.id], positive.role_ids + negative.role_ids
    pattern = element.get("UnaryPattern", "")
    if child(element, "UnaryNegationExclusionConstraint") is None:
        sequences = tuple(RoleSequence(roles=(role,)) for role in roles)
        key = f"{positive.id}.exclusion"
        yield SetComparison(id=key, name=positive.name, kind="exclusion", sequences=sequences)
    if "Required" in pattern and child(element, "UnaryNegationMandatoryConstraint") is None:
        key, deontic = f"{positive.id}.mandatory", pattern.startswith("Deontic")
        yield Mandatory(id=key, name=positive.name, roles=roles, deontic=deontic)
