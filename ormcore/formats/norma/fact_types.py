"""Ordinary fact types with their readings, and the negations of unaries."""

from collections.abc import Iterator

from ormcore.formats.norma.notes import read_derivation
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.source import ORDINARY_FACTS, ModelFile, name_of
from ormcore.formats.xml import Element, child, children, tag_of, text_at
from ormcore.schema.constraints import Constraint, Mandatory, RoleSequence, SetComparison
from ormcore.schema.elements import FactType, Reading, Role
from ormcore.schema.integrity import reading_fits
from ormcore.schema.model import Schema


def read_fact_types(
    source: ModelFile, roles: RoleTable, element_notes: dict[str, str]
) -> list[FactType]:
    """The fact types other than links and subtype facts."""
    facts = []
    for key, own in roles.of_fact.items():
        element = source.facts[key]
        players = (source.objects.get(roles.player[role]) for role in own)
        name = name_of(element) or "".join(name_of(p) for p in players if p is not None)
        if (tag := tag_of(element)) not in ORDINARY_FACTS:
            source.note(name, f"<{tag}> is an unknown kind of fact type, read as an ordinary one.")
        facts.append(
            FactType(
                id=key,
                name=name or "Unnamed",
                roles=tuple(
                    Role(id=role, player=roles.player[role], name=name_of(source.roles[role]))
                    for role in own
                ),
                readings=tuple(_readings(source, roles, element, own)),
                derivation=read_derivation(source, element),
                note=element_notes.get(key, ""),
            )
        )
    return facts


def _readings(
    source: ModelFile, roles: RoleTable, fact: Element, own: list[str]
) -> Iterator[Reading]:
    for order in children(fact, "ReadingOrders", "ReadingOrder"):
        listed = [r for holder in children(order, "RoleSequence") for r in source.listed(holder)]
        sequence = tuple(role for role in listed if role not in roles.boolean)
        for element in children(order, "Readings", "Reading"):
            reading = Reading(roles=sequence, text=" ".join(text_at(element, "Data").split()))
            if reading_fits(own, reading):
                yield reading
            else:
                cause = "does not have one place for each role, and is left out"
                source.note(name_of(fact), f"The reading “{reading.text}” {cause}.")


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
