"""Instances that their identifier fails to name or tell apart, because parts of it are missing."""

from collections.abc import Iterator

from ormcore.checker.evidence import Fact, Violation
from ormcore.schema.constraints import Uniqueness
from ormcore.schema.identification import Part, ref_sch
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.schema.population import Population

MISSING_PARTS = "missing parts"


def indistinguishable(
    schema: Schema, population: Population, rule: Uniqueness
) -> Iterator[Violation]:
    """The instances that have no part of an external identifier, and those alike in every part."""
    if schema.is_internal(rule.roles):
        return
    for identified in _identified_by(schema, rule.id):
        scheme = ref_sch(schema, identified)
        if scheme is None or scheme.kind != "pairs":
            continue
        parts = [_part_facts(schema, population, part) for part in scheme.parts]
        alike: dict[tuple[frozenset[str], ...], list[str]] = {}
        for key in dict.fromkeys(population.instances.get(identified, ())):
            alike.setdefault(tuple(frozenset(part.get(key, ())) for part in parts), []).append(key)
        for held, keys in alike.items():
            if not any(held):
                yield from (Violation(rule.id, (), (key,), MISSING_PARTS) for key in keys)
            elif len(keys) > 1:
                facts = (f for key in keys for part in parts for f in part.get(key, {}).values())
                yield Violation(rule.id, tuple(dict.fromkeys(facts)), tuple(keys), MISSING_PARTS)


@cached_per_structure
def _identified_by(schema: Schema, rule_id: str) -> list[str]:
    return [each.id for each in schema.object_types if each.identifier == rule_id]


def _part_facts(schema: Schema, population: Population, part: Part) -> dict[str, dict[str, Fact]]:
    """For each instance, what it has as this part, with the fact that says so."""
    fact_id = part.fact or ""
    rows, owners = population.facts.get(fact_id, ()), population.objects.get(fact_id, ())
    if part.near is not None:
        owners = tuple(row[schema.position[part.near]] for row in rows)
    found: dict[str, dict[str, Fact]] = {}
    for owner, row in zip(owners, rows, strict=False):
        held = row[schema.position[part.far]] if part.far else "yes"
        found.setdefault(owner, {})[held] = (fact_id, row)
    return found
